"""What a forecast is given: the file, the population, a serosurvey, and the priors."""

from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from zika_dash.analysis.forecast.cautions import TOTALS
from zika_dash.analysis.forecast.hidden import Settings
from zika_dash.analysis.forecast.prior import quantiles
from zika_dash.analysis.forecast.weekly import FEWEST_WEEKS, WEEK
from zika_dash.definition.parameter import WEEKS_AHEAD
from zika_dash.web.charts.card import Card
from zika_dash.web.state.context import PageContext
from zika_dash.web.state.outlook import population_of
from zika_dash.web.tabs import case_file
from zika_dash.web.typesetting.widgets import attributes, box, field, menu, people_box, table
from zika_dash.words import _, about, percent, plural

EXAMPLE = "assets/simulated-outbreak.csv"  # still under way, unlike the fit's
_MOST_LEFT_OUT = 104  # weeks in the menu


def draw_file(made: Card, context: PageContext) -> None:
    case_file.draw_file(made, context, EXAMPLE)
    made.wide |= not population_of(context.state)


def form(context: PageContext) -> Component:
    state, cases = context.state, context.outlook.cases
    people = people_box(_("Population"), population := population_of(state))
    weeks = {str(n): str(n) for n in range(1, int(WEEKS_AHEAD.max) + 1)}
    most = min(len(cases.counts) * cases.step_days // WEEK - FEWEST_WEEKS, _MOST_LEFT_OUT)
    omitted = {
        str(n): plural("{n} week", "{n} weeks", n)
        for n in sorted({0, *range(most + 1), state.forecast_omit})
    }

    def choice(key: str, label: str, options: dict[str, str], chosen: int) -> Component:
        return html.Label([label, menu(label, options, str(chosen), data_key=key)])

    kind = "field" if population else "field wanted"
    parts = [
        field("fit.population", [html.Label([_("Population"), people])], className=kind),
        choice("forecast.weeks", _("Weeks ahead"), weeks, state.forecast_weeks),
        choice("forecast.omit", _("Leave out the last"), omitted, state.forecast_omit),
    ]
    return html.Div(parts, className="form wide-boxes")


def draw_size(made: Card, context: PageContext) -> None:
    made.title, made.can_log, outlook = _("How large is it?"), False, context.outlook
    made.lead = [html.Div(), html.Div(), *_survey(context)]  # its boxes stay while it computes
    warnings = [html.P(text, className="warning") for text in outlook.cautions[TOTALS]]
    made.lead[:2] = [size_table(context), html.Div(warnings)]


def size_table(context: PageContext) -> Component:
    found, rows = context.outlook.posterior.intervals, []
    labels = {"attack_rate": _("Attack rate, by the end"), "reporting": _("Share reported")}
    for name, label in labels.items():
        estimate, low, high = (f"{about(100 * end)}%" for end in found[name])
        data = attributes(data_forecast=name, data_value=repr(found[name].estimate))
        rows.append(
            [label, html.Strong(estimate, **data), _("{low} to {high}", low=low, high=high)]
        )
    return table(["", _("Estimate"), "95%"], rows, "numbers first-left")


def _survey(context: PageContext) -> list[Component]:
    outlook = context.outlook
    positive, tested, date = outlook.survey_texts
    when = _("on the date") if outlook.schedule.start else _("on day")
    boxes = [
        html.Label([box(_("The number positive"), positive), _("positive of")]),
        html.Label([box(_("The number tested"), tested), _("tested")]),
        html.Label([when, box(_("The date"), date, className="date")]),
    ]
    return [
        html.H3(_("A serosurvey, if you have one")),
        field("forecast.survey", boxes, "{0}/{1}@{2}", className="field survey"),
        html.P(outlook.survey[1], className="warning", role="status"),
    ]


def draw_priors(made: Card, context: PageContext) -> None:
    made.title, made.can_log = _("What it assumes"), False
    made.lead = [priors_table(context)]
    made.caption = priors_caption(context)


def priors_caption(context: PageContext) -> str:
    assert context.model.file.priors
    return _(
        "These priors hold before any count is seen. Transmission, by way of {rate}, may then "
        "wander by about {wander} a week, and the share reported by about {drift}. All else is "
        "taken as known.",
        rate=context.model.file.priors.transmission,
        wander=percent(Settings().wander),
        drift=percent(Settings().drift),
    )


def priors_table(context: PageContext) -> Component:
    names, priors = context.names, context.model.file.priors
    assert priors
    rows: list[list[Any]] = []

    def add(label: str, ends: Any, source: str, *, share: bool) -> None:
        median, low, high = (f"{about(100 * min(x, 1))}%" if share else about(x) for x in ends)
        title = [names.rich(label), html.Small(_(source)) if source else None]
        rows.append([title, median, _("{low} to {high}", low=low, high=high)])

    for label, one in (
        (names.titled("R0_human"), priors.R0_human),
        (_("Share reported"), priors.reporting),
    ):
        ends = one.median * np.exp(1.96 * one.spread * np.array([0, -1, 1]))
        add(label, ends, one.source, share=one is priors.reporting)
    for name, doubt in priors.parameters.items():
        ends = quantiles(context.model.parameters[name], doubt, context.values[name])
        add(names.titled(name), ends, doubt.source, share=context.model.parameters[name].share)
    return table(["", _("Median"), _("95% interval")], rows, "numbers first-left priors")
