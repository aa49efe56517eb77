"""The plan: a row for each timed change, and the thresholds of each period."""

import math
from typing import Any

from dash import html
from dash.development.base_component import Component

from zika_dash.definition.interventions import CUT, MAX_INTERVENTIONS, RAISE, Intervention
from zika_dash.definition.model import Definition, per_model
from zika_dash.definition.population import scaling
from zika_dash.web.charts.timeline import month_starts, plan_colour
from zika_dash.web.state.context import PageContext
from zika_dash.web.state.layout import by_interest
from zika_dash.web.state.page_state import State
from zika_dash.web.state.plans import action, when
from zika_dash.web.typesetting.markup import element
from zika_dash.web.typesetting.widgets import adder, box, field, menu, number_box, remover, table
from zika_dash.words import DASH, YEAR, _, exact, format_day, local


def add_menu(context: PageContext) -> Component | None:
    """The link's reader gives the change that is chosen a value that helps."""
    model, state = context.model, context.state
    if not model.rates or len(state.timed) == MAX_INTERVENTIONS:
        return None
    options = {}
    for name in _changeable(model):
        label = context.names.titled(name)
        if offer := model.file.interventions.get(name):
            label = action(state, Intervention(name, offer.amount, offer.to is None, 0, math.inf))
        options[f"timed.{len(state.timed) + 1}={name}"] = context.names.plain(label)
    return adder(_("Add to the plan…"), options)


@per_model
def _changeable(model: Definition) -> list[str]:
    """Not what sets the size of the place, since more of that only dilutes the infected."""
    offers = model.file.interventions
    rates = sorted(by_interest(model, model.rates), key=lambda name: name not in offers)
    return [name for name in rates if name in offers or name not in scaling(model)]


def editor(context: PageContext) -> list[object]:
    state = context.state
    parts: list[object] = [_row(context, one, i) for i, one in enumerate(state.timed)]
    if parts and state.by_date:
        parts.append(_usual_dates(state))
    return parts


def _row(context: PageContext, one: Intervention, i: int) -> Component:
    state, names, key = context.state, context.names, f"timed.{i + 1}"
    title = action(state, one)
    parts = [
        html.I(className="swatch area", style={"color": plan_colour(i)}),
        html.Span(names.rich(title), className="name"),
        html.Span(_amount(state, one)),
        _day_box(state, _("from") if state.by_date else _("from day"), one.start),
        _day_box(state, _("until"), one.end),
        remover(names.plain(title), key),
    ]
    return field(key, parts, one.parameter + ":{0}{1}@{2}..{3}", className="field change")


def _amount(state: State, one: Intervention) -> list[Any]:
    """A change that the file words as a cut or a rise is given as one, and not by its factor."""
    offer, value = state.model.file.interventions.get(one.parameter), one.value
    share = state.model.parameters[one.parameter].share and not one.relative
    ways, way = {"": _("set to"), "x": _("times")}, "x" * one.relative
    if offer and offer.times is not None:
        ways = {"": _("set to"), CUT: _("cut by"), RAISE: _("raised by")}
        if one.relative:
            way, value, share = CUT if value <= 1 else RAISE, round(abs(1 - value), 13), True
    return [menu(_("How it changes"), ways, way), number_box(_("Value"), value, share=share)]


def _day_box(state: State, label: str, day: float) -> Component:
    """It takes a day or a date, whichever it shows."""
    text = "" if day == math.inf else local(exact(day))
    if text and state.by_date and not day % 1:
        text = format_day(day, state.schedule.start)
    more = {"list": "usual-dates", "className": "date"} if state.by_date else {}
    return html.Label([label, box(label, text, data_decimal="", placeholder=_("the end"), **more)])


def _usual_dates(state: State) -> object:
    """The first and the fifteenth of each month, to pick with a click."""
    starts = month_starts(state.schedule.start, 2 * YEAR - 1)[:-1]
    days = [day + later for day in starts.tolist() for later in (0, 14) if day + later >= 0]
    options = [element("option", value=format_day(day, state.schedule.start)) for day in days]
    return element("datalist", options, id="usual-dates")


def periods(context: PageContext) -> list[Component]:
    if not (context.state.timed and context.model.infected):
        return []
    names, shown, rows = context.names, ("R0", "R0_human", "P0"), []
    for period in context.periods:
        values = ((name, period.thresholds[name]) for name in shown)
        cells = (DASH if value is None else names.amount(name, value) for name, value in values)
        rows.append([when(context.state, period.start, period.end), *cells])
    head = ["", names.rich("R0"), names.rich("R0_human"), _("Dies out")]
    about = _("Each period's rates, as if they had settled in the baseline's population.")
    parts = [table(head, rows, "numbers first-left"), html.P(about, className="hint")]
    return [html.Details([html.Summary(_("Thresholds under the plan")), *parts])]
