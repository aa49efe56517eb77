"""The sidebar: presets, and a control for every parameter."""

import json
import math
import re
from dataclasses import replace
from typing import Any

from dash import html
from dash.development.base_component import Component

from zika_dash.definition.model import Definition
from zika_dash.definition.parameter import DAYS, Parameter
from zika_dash.definition.population import people, population_parameter, span
from zika_dash.definition.presentation import Preset
from zika_dash.web.charts.card import Json
from zika_dash.web.state import link
from zika_dash.web.state.context import PageContext
from zika_dash.web.state.layout import headline
from zika_dash.web.state.levers import LEVER, at_rest, levers
from zika_dash.web.state.page_state import NUMBERS, State, from_setup
from zika_dash.web.typesetting.notation import notation
from zika_dash.web.typesetting.widgets import action, as_typed, attributes, box
from zika_dash.words import _, duration, exact, number


def sidebar(state: State) -> Component:
    model, size = state.model, population_parameter(state.model)
    seasons = _("Seasons and dates")
    groups: dict[str, list[Component]] = {seasons: []}
    for name, parameter in model.parameters.items():
        if name not in (*headline(model), size):
            group = _(parameter.group) or _("Other parameters")
            groups.setdefault(group, []).append(_control(state, name, parameter))
    groups[seasons].append(html.Div(id="seasons"))
    leading = [_control(state, name, model.parameters[name]) for name in headline(model)]
    others = [
        *(
            [_control(state, size, model.parameters[size])]
            if size and size not in headline(model)
            else []
        ),
        _control(state, "days", DAYS),
        html.Div(_presets(model), className="presets"),
        html.Div(id="periods"),
        *(html.Details([html.Summary(name), *items]) for name, items in groups.items()),
    ]
    fold = action(_("Sliders"), "sliders", aria_expanded=True, className="fold")
    return html.Aside(
        [
            fold,
            _levers(state),
            html.Div(leading, className="headline"),
            html.Div(others, className="others"),
        ],
        className="rail",
        **attributes(aria_label=_("Parameters")),
    )


def _levers(state: State) -> Component | None:
    """The plan of the Forecast tab, which the other tabs hide."""
    if not levers(state.model):
        return None
    sliders = []
    for name, lever in levers(state.model).items():
        value = state.levers.get(name, at_rest(state.model, state.values, name))
        label, times = _(lever.label or name), state.model.file.interventions[name].times
        if times is not None:
            label = (_("{name}, cut by") if times < 1 else _("{name}, raised by")).format(
                name=label
            )
        shown = lever.model_copy(update={"label": label, "source": ""})
        sliders.append(_control(state, f"lever-{name}", shown, value, LEVER + name))
    rest = html.H2(_("The place, before any plan"))
    return html.Div([html.Div(id="plan-dates"), *sliders, rest], className="levers")


def preset_link(model: Definition, name: str, page: str = "", lang: str = "") -> Component:
    preset = model.file.presets[name]
    about: dict[str, Any] = {"title": notation(model).plain(_(preset.caption)), "className": "chip"}
    return html.A(_(preset.label), **about, **_to_preset(model, name, page, lang))


def _to_preset(model: Definition, name: str, page: str = "", lang: str = "") -> dict[str, Any]:
    state = replace(from_setup(model, model.file.presets[name]), figure=name, lang=lang)
    adds = "merge" if model.file.presets[name].adds and not page else None
    return attributes(href=f"{page}?{link.write(state)}", data_preset=name, data_action=adds)


def _presets(model: Definition) -> list[Component]:
    presets, rich = model.file.presets, notation(model).rich
    defaults = link.write(State(model, model.defaults))
    reset = html.A(_("Reset"), href=f"?{defaults}", className="reset", **attributes(data_preset=""))
    chips = [preset_link(model, name) for name, preset in presets.items() if not preset.paper]
    figures = [
        html.A([html.Strong(_(preset.label)), " ", rich(_about(preset))], **_to_preset(model, name))
        for name, preset in presets.items()
        if preset.paper
    ]
    if figures:
        title = html.Summary(_("The paper's figures"))
        chips.append(html.Details([title, html.Div(figures)], className="menu figures"))
    return [
        html.Div([html.H2(_("Presets")) if chips else None, reset]),
        html.Div(chips, className="chips"),
    ]


def _about(preset: Preset) -> str:
    """The first sentence of a caption, without the "Figure 2:" that its label already says."""
    return re.sub(r"^\w+ \d+: ", "", _(preset.caption)).partition(". ")[0].removesuffix(".")


def _control(
    state: State,
    name: str,
    parameter: Parameter,
    value: float | None = None,
    key: str | None = None,
) -> Component:
    """`value` and the link's `key` are given for what is no parameter of the model."""
    names = notation(state.model)
    if value is None:
        value = state.days if name == "days" else state.values[name]
    label = _(parameter.label) if parameter.label else ""
    symbol = names.symbols.get(name)
    title: list[Any] = [label or names.rich(name)]
    if label and symbol and not symbol.words:
        title += [" ", html.Var(names.rich(name))]
    about = " ".join(
        filter(None, [_(parameter.help) if parameter.help else "", _source(parameter)])
    )
    head: list[Component] = [html.Span(title, id=f"label-{name}", className="name")]
    if about:
        more = attributes(aria_expanded=False, aria_label=_("About {name}", name=label or name))
        head.append(html.Button("?", type="button", className="why", **more))
    named = attributes(aria_labelledby=f"label-{name}")
    if parameter.switch:
        head.append(html.Button(role="switch", **named, **attributes(aria_checked=bool(value))))
        body: list[Component] = []
    else:
        head.append(text_box(as_typed(value, share=parameter.share and bool(key)), label or name))
        thumb = html.Div(role="slider", tabIndex=0, className="thumb", **named)
        body = [html.Div([html.Div(className="crossing"), thumb], className="track")]
        body.append(html.P(className="hint"))
        if name in headline(state.model):
            about_play = _("Play {name} through its range", name=label or name)
            head.insert(
                -1, action("▶", "play", aria_label=about_play, aria_pressed=False, title=about_play)
            )
    # The population's control asks for a place of that size, and so moves other values too.
    sets = link.RESIZE if name == population_parameter(state.model) else key
    scale = {"span": parameter.span, "log": parameter.log, "integer": parameter.integer}
    scale |= {"min": parameter.min, "max": parameter.max, "value": value}
    return html.Div(
        [
            html.Div(head, className="head"),
            *body,
            html.P(names.rich(about), className="about"),
            html.P(id=f"problem-{name}", className="problem", role="alert"),
        ],
        className="control",
        **attributes(data_parameter=name, data_scale=json.dumps(scale), data_sets=sets),
    )


def _source(parameter: Parameter) -> str:
    return _("Source: {source}.", source=_(parameter.source)) if parameter.source else ""


def text_box(text: str, label: str) -> Component:
    return html.Label([html.Span(label, className="unseen"), box(label, text)], className="box")


def readouts(context: PageContext, held: str | None, *, alone: bool) -> dict[str, Json]:
    """What each control should now show. In a drag, only those that the `held` one can change; or
    that one `alone`, without its mark of R0 = 1.
    """
    model, state = context.model, context.state
    shown: dict[str, Json] = {}
    for name, parameter in model.parameters.items():
        if held and name != held and (alone or not _follows(model, name, held)):
            continue
        value = context.values[name]
        if name == population_parameter(model) and parameter.integer:
            value = round(people(context.results))
        shown[name] = {
            "span": span(model, context.values, name),
            "value": value,
            "text": as_typed(value),
            "hint": _hint(context, parameter, value),
        }
    for name in headline(model) if model.infected and not alone else ():
        if name in model.sliders and name in model.parameters_behind(frozenset(["R0"])):
            at = context.deterministic.crossing(context.values, name)
            if not math.isnan(at):
                title = _("R₀ crosses 1 at {value}", value=number(at, 4))
                shown[name]["crossing"] = {"value": at, "text": _("R₀ = 1"), "title": title}
    for name in NUMBERS:
        value = getattr(state, name)
        hint = duration(value) if name == "days" else ""
        shown[name] = {"value": value, "text": exact(value), "hint": hint}
    for readout in shown.values():
        amount, hint = number(readout["value"], 4), readout["hint"]
        readout["spoken"] = hint if hint.startswith(amount) else f"{amount}, {hint}".strip(", ")
    return shown


def _follows(model: Definition, name: str, held: str) -> bool:
    size, hint = population_parameter(model), model.parameters[name].hint
    behind = model.parameters_behind(hint.names) if hint else ()
    return size in (name, held) or name in headline(model) or held in behind


def _hint(context: PageContext, parameter: Parameter, value: float) -> str:
    """The value with its unit, then what it means: "0.1 per day: infectious for 10 days"."""
    unit = _(parameter.unit) if parameter.unit else ""
    amount = f"{number(value)} {unit}" if unit and not parameter.integer else ""
    meaning = context.names.plain(parameter.hint(context.results)) if parameter.hint else ""
    return ": ".join(filter(None, [amount, meaning])) or unit
