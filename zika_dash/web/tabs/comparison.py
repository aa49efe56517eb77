"""Pinned scenarios side by side: what differs, and what it changes."""

import math
from typing import Any

from dash import html
from dash.development.base_component import Component

from zika_dash.analysis.comparison import (
    AVERTED,
    consequences,
    differing,
    needs_simulation,
    tabulate,
)
from zika_dash.analysis.quantities import CUT_SHORT, LAST_DAY, Results, defined
from zika_dash.definition.model import AFFECTED, INFECTIONS
from zika_dash.definition.population import people
from zika_dash.web.charts.card import MUTED, Card, colour_of
from zika_dash.web.charts.timeline import lay_out
from zika_dash.web.charts.trajectory import add_pins, compartment_menu, curve
from zika_dash.web.panels import pins, summary
from zika_dash.web.state import link
from zika_dash.web.state.context import PageContext
from zika_dash.web.state.plans import describe, seasons_and_date, when
from zika_dash.web.typesetting.notation import Verbatim
from zika_dash.web.typesetting.widgets import attributes, table, term
from zika_dash.words import DASH, _, count, format_day, number


def compared(context: PageContext) -> list[tuple[Verbatim, PageContext]]:
    """The pins, or else the scenario without its plan; then the present one unless it is pinned."""
    if not context.state.pins:
        return [
            (Verbatim(_("Without the plan")), context.baseline),
            (Verbatim(_("With the plan")), context),
        ]
    is_pinned = any(map(context.state.is_at, context.state.pins))
    return [*context.pinned, *([] if is_pinned else [(Verbatim(_("Your scenario")), context)])]


def draw_table(made: Card, context: PageContext) -> None:
    made.title, made.wide, made.can_log = _("What differs, and what it changes"), True, False
    if not context.state.is_comparing:
        hint = _("Pin this scenario, change something, and see the two side by side.")
        made.lead = [html.P([hint, " ", pins.pin_button(context.state)], className="aside")]
        return
    limits = [note for note in context.model.file.notes if note.limit]
    rich = context.names.rich
    beside = [
        html.P([html.Strong(rich(_(n.title) + ". ")), rich(n.text(context.results))])
        for n in limits
    ]
    results = results_compared(context)
    aside = html.Div([html.H3(_("Limits of this model")), *beside]) if beside else None
    made.lead = [html.Div([side_by_side(context, results), aside], className="beside")]
    made.caption = explain(context)
    titles, found = [title for title, _each in compared(context)], tabulate(context.model, results)
    made.rows = [["scenario", "quantity", "value"]]
    made.rows += [
        [t, name, defined(row[i])] for i, t in enumerate(titles) for name, row in found.items()
    ]


def explain(context: PageContext) -> str:
    sentences = [_("Counts are for an outbreak that takes off.")]
    if extents := [each.extent for _name, each in compared(context) if each.extent]:
        sentences.append(_("Counted {extent}.", extent=min(extents, key=len)))
    else:
        sentences.append(_("Each is followed to its end."))
    if simulated := [each for _name, each in compared(context) if needs_simulation(each.results)]:
        sentences.append("* " + simulated[0].describe_simulated(interval=False))
    return " ".join(sentences)


def side_by_side(context: PageContext, results: list[Results], *, links: bool = True) -> Component:
    model, names = context.model, context.names
    titles, contexts = zip(*compared(context), strict=True)
    rows: list[list[Any]] = [
        [names.rich(names.titled(name)), *(names.amount(name, r[name], 4) for r in results)]
        for name in differing(model, results)
    ]
    if len({each.state.schedule.baseline for each in contexts}) > 1:
        calendars = (seasons_and_date(each.state) or [DASH] for each in contexts)
        rows.append(
            [_("Seasons and dates"), *([html.Div(names.rich(t)) for t in c] for c in calendars)]
        )
    towns = [count(people(r)) for r in results]
    if len(set(towns)) > 1:
        rows.append([_("People on day 0"), *towns])
    if any(each.state.timed for each in contexts):
        changes = (
            [describe(each.state, one) for one in each.state.timed] or [DASH] for each in contexts
        )
        rows.append([_("Plan"), *([html.Div(names.rich(t)) for t in c] for c in changes)])
    for name, values in consequences(model, results).items():
        label: Any = (
            _("Infections averted") if name == AVERTED[INFECTIONS] else _("Affected births averted")
        )
        if name not in AVERTED.values():
            label = term(f"compared-{name}", names.rich(names.titled(name)), names.meaning(name))
        rows.append(
            [label, *(_cell(each, name, v) for each, v in zip(contexts, values, strict=True))]
        )
    head = [_heading(context, title, each) for title, each in zip(titles, contexts, strict=True)]
    return table(["", *(head if links else titles)], rows, "numbers compared-table")


def results_compared(context: PageContext) -> list[Results]:
    return [_with_chance(each) for _title, each in compared(context)]


def _with_chance(context: PageContext) -> Results:
    """The results, with the chance of dying out simulated where the theory does not apply."""
    if not needs_simulation(context.results):
        return context.results
    simulated = context.simulated.estimate if context.simulated else math.nan
    return context.results.given({"outbreak_chance": 1 - simulated})


def _heading(context: PageContext, title: str, each: PageContext) -> Any:
    if context.state.is_at(each.state) or not context.state.pins:
        return title
    more = attributes(data_preset="")
    return html.A(title, href=f"?{link.write(each.state)}", title=_("Go to this scenario"), **more)


def _cell(context: PageContext, name: str, value: float) -> Component:
    if name in AVERTED.values():  # what is only the solver's noise must not show as an effect
        text = number(round(value, 0 if name == AVERTED[INFECTIONS] else 3) + 0.0)
    else:
        text = summary.amount(context, name, value)
    parts: list[Any] = [text]
    if name == "outbreak_chance" and needs_simulation(context.results):
        parts = [text + "*"]
    elif name in (INFECTIONS, AFFECTED, "peak_size") and _still_rising(context, name):
        parts.append(html.Div(_("still rising"), className="aside"))
    elif name == "peak_day" and context.state.by_date and math.isfinite(value):
        parts = [format_day(value, context.state.schedule.start)]
    elif name in ("R0", "R0_human") and context.state.timed:
        parts = [_("without the plan: {value}", value=text)]
        for period in context.periods:
            if period.changed and (then := period.thresholds[name]) is not None:
                days = when(context.state, period.start, period.end)
                during = f"{days}: {context.names.amount(name, then)}"
                parts.append(html.Div(during))
    return html.Span(parts, **attributes(data_compared=name, data_value=repr(value)))


def _still_rising(context: PageContext, name: str) -> bool:
    results = context.results
    return bool(
        results[CUT_SHORT] and (name != "peak_size" or results["peak_day"] == results[LAST_DAY])
    )


def draw_curves(made: Card, context: PageContext) -> None:
    made.title, made.tools = _("Each scenario, day by day"), [compartment_menu(context)]
    _overlay(made, context, context.state.shown)


def draw_total(made: Card, context: PageContext) -> None:
    births = AFFECTED in context.model.outcomes
    made.title = _("Affected births so far") if births else _("Infections so far")
    _overlay(made, context, AFFECTED if births else INFECTIONS)


def _overlay(made: Card, context: PageContext, name: str) -> None:
    add_pins(made, context, name)
    for title, each in compared(context)[len(context.pinned) :]:
        if each is context:
            made.traces.append(curve(each, name, title, colour_of(context.model, name), width=2.5))
        else:
            made.traces.append(curve(each, name, title, MUTED, dash="dash"))
    lay_out(
        made, context, [name], context.names.label(name) if name in context.model.outcomes else ""
    )
    if any(each.trajectory["cut_short"] for _title, each in compared(context)):
        made.note(_("The outbreak goes on past the time shown."))
