"""The model, fitted to a file of case counts."""

import datetime
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from zika_dash.analysis.estimates import CAVEATS, Estimates
from zika_dash.api.window import date_of_count, describe_fitted, window
from zika_dash.compute import fits
from zika_dash.compute.scheduler import LaterError
from zika_dash.definition.parameter import DAYS
from zika_dash.errors import InputError
from zika_dash.web.charts import card
from zika_dash.web.charts.card import Card, Json, band, faded, line, points
from zika_dash.web.state import link
from zika_dash.web.state.context import PageContext
from zika_dash.web.state.layout import by_interest
from zika_dash.web.state.page_state import State
from zika_dash.web.typesetting.widgets import (
    adder,
    attributes,
    box,
    button,
    field,
    people_box,
    table,
    term,
)
from zika_dash.words import _, format_date, number, percent

if TYPE_CHECKING:
    from zika_dash.files.cases import Cases


def _cases(context: PageContext) -> "Cases":
    assert context.upload
    cases = context.upload.cases
    assert cases
    return cases


def fitted(context: PageContext) -> tuple[int, Estimates]:
    """The index of the first count that was fitted, and the fit."""
    state = context.state
    if state.fit_population is None:
        raise InputError(_("Give the population, and the fit follows."))
    first, series = window(_cases(context), state.fit_first or None, state.fit_last or None)
    how = (date_of_count(_cases(context), first), state.fit_population, state.fit_free, context.job)
    # On the page a timed change is a plan, and must not be taken for what happened.
    return first, fits.fit(context.model, context.values, state.schedule.baseline, series, *how)


def _times(cases: "Cases", first: int, length: int) -> list[Any]:
    if cases.start is None:
        return list(range(first + 1, first + length + 1))
    step = datetime.timedelta(cases.step_days)
    return [str(cases.start + i * step) for i in range(first, first + length)]


def _time_axis(cases: "Cases") -> Json:
    daily = cases.step_days == 1
    if cases.start is None:
        return card.axis(_("Day") if daily else _("Week"), 0, len(cases.counts) + 1)
    before, *inside, after = _times(cases, -1, len(cases.counts) + 2)
    ticks = inside[:: -(-len(inside) // 3)]
    texts = [format_date(datetime.date.fromisoformat(tick)) for tick in ticks]
    title = {"text": _("Date") if daily else _("Week beginning")}
    marks = {"tickvals": ticks, "ticktext": texts, "hoverformat": "%Y-%m-%d", "tickangle": 0}
    return {"type": "date", "title": title, "range": [before, after], **marks}


def draw_cases(made: Card, context: PageContext) -> None:
    cases = _cases(context)
    made.title = _("Reported cases, and the fit")
    counts = np.array(cases.counts, dtype=float)
    bars = {"type": "bar", "x": _times(cases, 0, len(counts)), "y": counts, "name": _("Reported")}
    made.traces = [bars | {"marker": {"color": faded(card.MUTED, 0.55)}}]
    try:
        first, found = fitted(context)
        low, high, expected = (y[found.skipped :] for y in (found.low, found.high, found.expected))
        x = _times(cases, first + found.skipped, len(expected))
        made.traces += band(x, low, high, _("95% prediction"), faded(card.ACCENT, 0.16))
        made.traces.append(line(x, expected, _("Fitted"), card.ACCENT, width=2.5))
        made.caption = _("The curve is the model's new onsets, times the share reported.")
        if max(cases.spans) > 1:
            made.note(_("A count that follows a gap covers the gap too."))
    except LaterError:
        made.caption, context.job.provisional = _("Fitting…"), True
    except InputError:
        pass  # the estimates say why, and the counts are still worth seeing
    title = _("Reported cases a day") if cases.step_days == 1 else _("Reported cases a week")
    y_axis = card.value_axis(title, made.traces, log=made.log)
    made.layout = {"xaxis": _time_axis(cases), "yaxis": y_axis, "hovermode": "x unified"}


def draw_residuals(made: Card, context: PageContext) -> None:
    made.title, made.can_log = _("What the fit misses"), False
    cases, (first, found) = _cases(context), fitted(context)
    x = _times(cases, first, len(found.residuals))
    made.traces = [points(x, found.residuals, _("Residual"), card.ACCENT, "diamond")]
    made.caption = _("In a good fit they scatter evenly about 0, mostly between the dashed lines.")
    reach = 1.1 * max(3, np.nanmax(np.abs(found.residuals)))
    made.layout = {
        "xaxis": _time_axis(cases),
        "yaxis": card.axis(_("Deviance residual"), -reach, reach, hoverformat=".2f"),
        "shapes": [card.level(0), *(card.level(at, dash="dash") for at in (-2, 2))],
    }


def draw_estimates(made: Card, context: PageContext) -> None:
    made.title, made.can_log = _("Estimates"), False
    made.lead = [_form(context)]
    found = fitted(context)[1]
    use = html.A(
        _("Use these values"),
        href=f"?{link.write(_carried_over(context, found))}",
        className="chip" if found.warnings else "chip primary",
        **attributes(data_preset=""),
    )
    made.tools = [use]
    heading = html.P(_("Fitted to {counts}.", counts=describe(context)), className="aside")
    made.lead += [*_warnings(context, found), heading, *_estimates(context, found)]
    made.caption = " ".join(map(_, CAVEATS))
    if context.state.timed:
        made.note(_("Timed changes are left out of the fit."))


def _carried_over(context: PageContext, found: Estimates) -> State:
    """The page with the fitted curve, on its dates, and with the warnings."""
    from zika_dash.analysis.fitting.timing import LEAD, moved

    state = context.state
    span = LEAD + _cases(context).step_days * (len(found.expected) - found.skipped)
    return replace(
        state,
        values=found.values,
        schedule=moved(context.model, state.schedule, found.schedule.start),
        days=int(min(max(state.days, span), DAYS.max)),
        fit_warnings=found.doubts,
        tab="explore",
        figure="",
    )


def describe(context: PageContext) -> str:
    """The counts that were fitted."""
    return describe_fitted(_cases(context), *fitted(context))


def _warnings(context: PageContext, found: Estimates) -> list[Component]:
    return [html.P(context.names.rich(text), className="warning") for text in found.warnings]


def _form(context: PageContext) -> Component:
    from zika_dash.analysis.fitting import fit_table

    state, names, cases = context.state, context.names, _cases(context)
    times = [str(time) for time in _times(cases, 0, len(cases.counts))]
    others = {
        "fit.free=" + ",".join([*state.fit_free, name]): names.plain(names.titled(name))
        for name in by_interest(context.model, context.model.rates)
        if name not in (*state.fit_free, fit_table(context.model).parameter)
    }
    parts = [
        field(
            "fit.population", [_("Population"), people_box(_("Population"), state.fit_population)]
        ),
        field("fit.first", [_("From"), box(_("From"), state.fit_first, placeholder=times[0])]),
        field("fit.last", [_("To"), box(_("To"), state.fit_last, placeholder=times[-1])]),
        adder(_("Also estimate…"), others),
    ]
    for name in state.fit_free:
        rest = {"fit.free": ",".join(other for other in state.fit_free if other != name)}
        label = _("Remove {name}", name=names.plain(name))
        parts.append(button([names.rich(name), " ×"], rest, aria_label=label))
    return html.Div(parts, className="form wide-boxes")


def report(context: PageContext, found: Estimates) -> list[Component]:
    """The table of estimates, the cross-check and the warnings."""
    return [*_estimates(context, found), *_warnings(context, found)]


def _estimates(context: PageContext, found: Estimates) -> list[Component]:
    names, rows = context.names, []
    own = {"reporting": _("Share reported"), "seed": _("Infected 42 days before the first case")}
    for name, interval in found.intervals.items():
        estimate, low, high = map(percent if name == "reporting" else number, interval)
        label = own.get(name) or names.rich(names.titled(name))
        if name in context.model.measures:
            label = term(f"fitted-{name}", label, names.meaning(name))
            estimate, low, high = (names.amount(name, end) for end in interval)
        data = attributes(data_fitted=name, data_value=repr(interval.estimate))
        rows.append([label, html.Strong(estimate, **data), f"{low} – {high}"])
    parts = [table(["", _("Estimate"), _("95% interval")], rows, "numbers first-left")]
    if found.growth_rate and (curve := found.fitted_growth_rate) is not None:
        rate, slowest, fastest = found.growth_rate
        check = _(
            "Cross-check: early growth is {rate} a day in the counts ({low} to {high}), and "
            "{fitted} in the fitted curve.",
            rate=percent(rate),
            low=percent(slowest),
            high=percent(fastest),
            fitted=percent(curve),
        )
        parts.append(html.P(check, className="aside"))
    return parts
