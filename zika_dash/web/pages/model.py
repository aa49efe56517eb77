"""The frame of a model page. Its empty parts are filled by each redraw."""

import json
from typing import Any

from dash import html
from dash.development.base_component import Component

from zika_dash.definition.model import Definition, per_model
from zika_dash.definition.parameter import DAYS
from zika_dash.web.pages.editor import editor
from zika_dash.web.pages.frame import address, authorship, disclaimer
from zika_dash.web.panels.controls import sidebar, text_box
from zika_dash.web.panels.lesson import step_link
from zika_dash.web.state.carried import COPY
from zika_dash.web.state.layout import SLOTS
from zika_dash.web.state.page_state import NUMBERS, State, tabs_of
from zika_dash.web.typesetting.markup import to_html
from zika_dash.web.typesetting.notation import notation
from zika_dash.web.typesetting.widgets import action, attributes, button, menu
from zika_dash.words import YEAR, _, duration, exact, language

_SPANS = (90, YEAR, 2 * YEAR, 5 * YEAR, 20 * YEAR)


def page(
    state: State, name: str, realistic: Component | None, editor_page: str, *, compiling: bool
) -> Component:
    """`realistic` is a link to a page whose values describe a real place."""
    model = state.model
    words = {
        "loading": _("Computing…"),
        "compiling": _("Compiling the models. This happens once, and takes under half a minute."),
        "offline": _("The server is not answering, so these charts are out of date. Trying again…"),
        "slow": _("Still computing. These charts show the values before."),
        "stale": _("These charts show the last values that could be used."),
        "failed": _("The server is not answering; try again in a moment."),
        "large": _("This is larger than the server accepts."),
        "largeCases": " ".join(
            [
                _("The file is over the limit of {n} MB.", n=100),
                _("Save only the places, years and columns that you need, as CSV."),
            ]
        ),
        "reading": _("Reading the file…"),
        "search": _("Search"),
        "found": _("{n} of {total} shown"),
        "pasted": _("Pasted cells"),
    }
    data = attributes(data_model=name, data_words=json.dumps(words))
    dice = [_number(state, "paths"), _number(state, "seed"), action(_("Draw a new seed"), "seed")]
    panel = [
        *(_beside_the_text() if model.edited else _edit_a_copy(state, editor_page)),
        html.P(id="preset"),
        html.P(_("Already done, and so part of the forecast:"), className="done"),
        html.Div(id="timed"),
        html.Div(id="pins"),
        html.Div(dice, id="dice"),
        html.Label(id="chooser"),
        html.Div([_slot(i) for i in range(SLOTS)], className="charts"),
        html.Div([html.Div(id="structure"), html.Div(id="manual")], className="manual"),
    ]
    main = [
        html.Div(id="notice", role="alert"),
        html.Div(_heading(model), id="heading", className="heading"),
        html.P(authorship(), id="authorship") if model.edited else None,
        html.P(_caveat(model, realistic), id="caveat"),
        html.Div(id="lesson", **attributes(aria_live="polite")),
        html.P(words["compiling" if compiling else "loading"], id="reading"),
        html.Dl(id="figures"),
        html.Div(
            [html.Div(_tabs(state), role="tablist", id="tabs"), html.Div(id="beside-tabs")],
            className="tabs",
        ),
        html.Div(panel, id="panel", role="tabpanel"),
        html.Div(id="notes"),
        disclaimer(),
        *_overlays(),
    ]
    parts = [editor(model) if model.edited else None, sidebar(state), html.Main(main)]
    return html.Div(parts, className="instrument", **data)


def following_the_text(state: State) -> dict[str, object]:
    """The parts of the frame that an edit can change, and the text itself."""
    model = state.model
    parts = {
        "heading": _heading(model),
        "caveat": _caveat(model, None),
        "tabs": _tabs(state),
        "moved": _beside_the_charts(state),
    }
    whole = {"text": model.source.decode(), "title": _(model.file.title)}
    return {name: str(to_html(part)) for name, part in parts.items()} | {
        "model": whole | {"rail": _rail(model, language.get())}
    }


def _beside_the_charts(state: State) -> list[Any]:
    """What the Edit tab needs of the sliders, which it hides."""
    spans = {str(days): duration(days) for days in sorted({*_SPANS, state.days})}
    label, defaults = _(DAYS.label), state.model.defaults
    time = html.Label([label, " ", menu(label, spans, str(state.days), data_key="days")])
    if not (moved := {n: value for n, value in state.values.items() if value != defaults[n]}):
        return [time]
    settings = ", ".join(f"{name} = {exact(value)}" for name, value in moved.items())
    back = button(_("Use the text's values"), {name: exact(defaults[name]) for name in moved})
    return [time, _("Sliders differ from the text: {values}.", values=settings), back]


@per_model
def _rail(model: Definition, _language: str) -> str:
    return str(to_html(sidebar(State(model, model.defaults))))


def _heading(model: Definition) -> list[Component | None]:
    file = model.file
    lesson = step_link(model, _("Take the lesson"), 1, kind="chip primary") if file.lesson else None
    return [html.H1(_(file.question or file.title)), lesson]


def _caveat(model: Definition, realistic: Component | None) -> list[Any]:
    caveat = model.file.caveat
    return [notation(model).rich(_(caveat)), " ", realistic] if caveat else []


def _beside_the_text() -> list[Component]:
    stale = _("The text has a mistake, so these are the results of the last one that had none.")
    return [html.P(stale, id="mistaken"), html.P(id="moved")]


def _edit_a_copy(state: State, editor_page: str) -> list[Component]:
    if not editor_page:
        return []
    to = address(editor_page, state.lang, **{COPY: state.model.id})
    start = html.A(_("Edit a copy"), href=to, className="chip primary")
    about = _("Change its flows or add a compartment, and see at once what follows.")
    return [html.P([start, " ", about], className="edit-copy")]


def _overlays() -> list[Component]:
    progress = [
        html.Progress(max="1", **attributes(aria_label=_("Computing…"))),
        action(_("Cancel"), "cancel"),
        html.Span(_("Stopped before the end.")),
        action(_("Resume"), "resume"),
    ]
    close = action("×", "close", aria_label=_("Close"), className="remove")
    return [
        html.Div(id="status", role="status"),
        html.Div(progress, id="progress"),
        html.Dialog([close, html.Div(id="shown")], **attributes(aria_labelledby="dialog-title")),
    ]


def _tabs(state: State) -> list[Component]:
    return [
        html.Button(
            _(title),
            type="button",
            role="tab",
            **attributes(data_tab=tab, aria_selected=tab == state.tab, aria_controls="panel"),
        )
        for tab, title in tabs_of(state.model).items()
    ]


def _number(state: State, name: str) -> Component:
    label = _(NUMBERS[name].label)
    box = text_box(str(getattr(state, name)), label)
    problem = html.P(id=f"problem-{name}", className="problem", role="alert")
    shown = html.Span(label, **attributes(aria_hidden=True))
    return html.Div([shown, box, problem], **attributes(data_option=name))


def _slot(i: int) -> Component:
    items = [
        action(_("Fill the screen"), "enlarge"),
        action(_("Data as a table"), "export", data_what="table", className="of-chart"),
        action(_("Data as CSV"), "export", data_what="csv"),
        action(_("Chart as SVG"), "picture", data_format="svg", className="of-chart"),
        action(_("Chart as PNG"), "picture", data_format="png", className="of-chart"),
    ]
    more = html.Summary("⋯", title=_("More"), **attributes(aria_label=_("More")))
    top = [
        html.Div(id=f"head-{i}", className="title"),
        html.Details([more, html.Div(items)], className="menu"),
        action("×", "enlarge", aria_label=_("Close"), className="remove shrink"),
    ]
    return html.Section(
        [
            html.Div(top, className="head"),
            html.Div(id=f"lead-{i}", className="lead-in"),
            html.Ul(id=f"key-{i}", className="key"),
            html.Div(id=f"chart-{i}", className="plot", role="img"),
            action(_("Reset zoom"), "unzoom", className="unzoom"),
            html.P(id=f"foot-{i}", className="foot"),
        ],
        className="card",
    )
