"""The frame of a model page. Its empty parts are filled by each redraw."""

import json

from dash import html
from dash.development.base_component import Component

from zika_dash.web import link
from zika_dash.web.charts.slots import SLOTS
from zika_dash.web.controls import rail, text_box
from zika_dash.web.link import State
from zika_dash.web.pages.frame import disclaimer
from zika_dash.web.widgets import attributes
from zika_dash.words import _


def page(state: State, *, compiling: bool) -> Component:
    file = state.model.file
    words = {
        "loading": _("Computing…"),
        "compiling": _("Compiling the models. This happens once, and takes under half a minute."),
        "offline": _("The server is not answering, so these charts are out of date. Trying again…"),
        "slow": _("Still computing. These charts show the values before."),
        "stale": _("These charts show the last values that could be used."),
    }
    data = attributes(data_model=state.model.id, data_words=json.dumps(words))
    main = [
        html.Div(id="notice", role="alert"),
        html.H1(_(file.question or file.title)),
        html.P(words["compiling" if compiling else "loading"], id="reading"),
        html.Dl(id="figures"),
        html.Div([_tabs(state), html.Span(id="caution")], className="tabs"),
        html.Div(
            [
                html.P(id="preset"),
                html.Div([_number(state, "paths"), _number(state, "seed"), _new_seed()], id="dice"),
                html.Div([_slot(i) for i in range(SLOTS)], className="charts"),
                html.Div(
                    [html.Div(id=part) for part in ("structure", "values", "background")],
                    className="manual",
                ),
            ],
            id="panel",
            role="tabpanel",
        ),
        html.Div(id="notes"),
        disclaimer(),
    ]
    status = html.Div(id="status", role="status")
    return html.Div([rail(state), html.Main(main), status], className="instrument", **data)


def _tabs(state: State) -> Component:
    titles = {"explore": _("Explore"), "chance": _("Chance"), "model": _("Model")}
    tabs = [
        html.Button(
            titles[tab],
            type="button",
            role="tab",
            **attributes(data_tab=tab, aria_selected=tab == state.tab, aria_controls="panel"),
        )
        for tab in link.TABS
    ]
    return html.Div(tabs, role="tablist")


def _number(state: State, name: str) -> Component:
    label = _(link.NUMBERS[name].label)
    box = text_box(name, str(getattr(state, name)), label)
    problem = html.P(id=f"problem-{name}", className="problem", role="alert")
    shown = html.Span(label, **attributes(aria_hidden=True))
    return html.Div([shown, box, problem], **attributes(data_number=name))


def _new_seed() -> Component:
    return html.Button(_("Draw a new seed"), id="new-seed", type="button")


def _slot(i: int) -> Component:
    return html.Section(
        [
            html.Header(id=f"head-{i}"),
            html.Ul(id=f"key-{i}", className="key"),
            html.Div(id=f"chart-{i}", className="plot"),
            html.Button(_("Reset zoom"), type="button", className="unzoom"),
            html.Div(id=f"foot-{i}", className="foot"),
        ],
        className="card",
    )
