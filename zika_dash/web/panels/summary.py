"""The scenario in words and a few figures: the reading and the key figures."""

import math
from typing import Any

from markupsafe import Markup

from zika_dash.analysis.comparison import needs_simulation
from zika_dash.analysis.consistency import drifting
from zika_dash.compute.stochastic import EXTINCTION_PATHS
from zika_dash.definition.loading import is_built_in
from zika_dash.definition.model import AFFECTED, INFECTED_PEOPLE, INFECTIONS
from zika_dash.web.state.context import PageContext
from zika_dash.web.state.page_state import EDIT
from zika_dash.web.state.plans import on_day
from zika_dash.web.typesetting.markup import element
from zika_dash.web.typesetting.widgets import attributes, expected, term
from zika_dash.words import _, count, fixed, local, number, odds, percent, plural

_NO_EFFECT = 5e-4  # as a share


def reading(context: PageContext) -> str:
    return " ".join([outlook(context), *consequences(context)]).strip()


def amount(context: PageContext, name: str, value: float) -> str:
    return expected(value) if name in (INFECTIONS, AFFECTED) else context.names.amount(name, value)


def consequences(context: PageContext) -> list[str]:
    """What an outbreak would do. The file's sentences speak of values that hold for ever."""
    if context.state.timed:
        return [*_effect(context), *(_lull(context) or _lull(context.baseline)), *_drift(context)]
    results, readings = context.results, context.model.file.readings
    told = [one.text(results) for one in readings if one.holds(results)]
    return [*told, *_lull(context), *_drift(context)]


def _drift(context: PageContext) -> list[str]:
    """Waning, say, unsettles the state at which thresholds are measured. Ours have notes for it."""
    if is_built_in(context.model) or not (names := drifting(context.results)):
        return []
    if context.results.changing() or needs_simulation(context.results):
        return [_("R0 is that of day 0: even without the virus, {name} changes.", name=names[0])]
    text = _(
        "But even without the virus {name} changes, so R0 and the chance of dying out hold only "
        'on day 0. To follow that chance through time, write unsettled = "1" under [extinction].'
    )
    return [text.format(name=names[0])]


def _lull(context: PageContext) -> list[str]:
    day, infected = context.whole_run["lull"]
    if math.isnan(day):
        return []
    text = plural(
        "Most infections follow a lull {when}, with {n} person infected. An outbreak can end there "
        "by chance, and stay far smaller.",
        "Most infections follow a lull {when}, with {n} infected. An outbreak can end there by "
        "chance, and stay far smaller.",
        infected,
        n=number(infected, 1 + (infected >= 10)),
        when=on_day(context.state, day),
    )
    return [text]


def _effect(context: PageContext) -> list[str]:
    """What the plan does, against the same scenario without it."""
    wordings = {
        INFECTIONS: (
            _("The plan cuts an outbreak's infections by {share}, from {without} to {now}."),
            _("The plan raises an outbreak's infections by {share}, from {without} to {now}."),
            _("The plan leaves an outbreak's infections at {now}."),
        ),
        AFFECTED: (
            _("Affected births fall from {without} to {now}."),
            _("Affected births rise from {without} to {now}."),
            _("Affected births stay at {now}."),
        ),
    }
    sentences = []
    for name in filter(context.model.outcomes.__contains__, wordings):
        now, without = context.results[name], context.baseline.results[name]
        change = (now - without) / (without or now or 1)
        wording = wordings[name][2 if abs(change) < _NO_EFFECT else int(change > 0)]
        facts = {"now": expected(now), "without": expected(without), "share": percent(abs(change))}
        sentences.append(wording.format(**facts))
    if sentences and (extent := context.extent or context.baseline.extent):
        sentences.append(_("Counted {extent}.", extent=extent))
    return sentences


def outlook(context: PageContext) -> str:
    """Whether there will be an outbreak."""
    model, results = context.model, context.results
    if not model.infected:
        return ""
    start = results.initial_for_chance()
    seeds = sum(round(start[name]) for name in model.infected)
    if seeds == 0:
        return _("Nobody is infected at the start, so the chance of an outbreak is 0.")
    extinction, steady = (
        float(results.dying_out({})),
        not (context.state.timed or results.changing()),
    )
    if needs_simulation(results):
        if context.simulated is None:
            return _("The chance of an outbreak has to be simulated here.")
        extinction = context.simulated.estimate
    elif steady and math.isclose(results["R0"], 1):
        return _("Each case leads to exactly one more: the very edge of an outbreak.")
    elif steady and results["R0"] < 1:
        return _(
            "Imported cases die out: each leads to {n} more.", n=number(results["R0_human"], 2)
        )
    elif extinction == 1:
        return _("Imported cases die out.")
    often = odds(1 - extinction)
    if (
        needs_simulation(results)
        and context.simulated
        and context.simulated.paths < EXTINCTION_PATHS
    ):
        often += " " + plural(
            "(a rough figure, from only {n} simulation)",
            "(a rough figure, from only {n} simulations)",
            context.simulated.paths,
        )
    if seeds > 1:
        return _("These {n} infections start an outbreak {often}.", n=count(seeds), often=often)
    if not any(round(start[name]) for name in model.sums[INFECTED_PEOPLE]):
        return _("One infected mosquito starts an outbreak {often}.", often=often)
    if context.state.by_date:
        when = on_day(context.state, 0)
        return _("One case imported {when} starts an outbreak {often}.", when=when, often=often)
    return _("One imported case starts an outbreak {often}.", often=often)


def key_figures(context: PageContext) -> list[Markup]:
    """With a plan, each says whether it includes it."""
    model = context.model
    special = {model.file.reproduction_number: _reproduction, "P0": _extinction, "peak_size": _peak}
    names = [n for n in model.key_measures if n in special or n not in ("R0", "R0_human")]
    return [special.get(name, _quantity)(context, name) for name in names]


def _quantity(context: PageContext, name: str, *more: object) -> Markup:
    model, names, value = context.model, context.names, float(context.results[name])
    detail = list(more) or [_(names.quantity(name).unit)]
    if model.needs_days(name):
        can_grow = context.results.dying_out({}) != 1
        ending = _("by the end, if it takes off") if can_grow else _("by the end")
        detail = [context.extent or ending]
    if context.state.timed and model.follows_plan(name):
        without = _(
            "{value} without it", value=amount(context, name, context.baseline.results[name])
        )
        detail = [
            ", ".join(filter(None, [without, context.extent if model.needs_days(name) else ""]))
        ]
    if not math.isfinite(value):
        why = names.rich(context.results.why_undefined(name))
        detail = [*more, element("span", why, className="reason")]
    return _tile(context, name, value, detail, planned=model.follows_plan(name))


def _reproduction(context: PageContext, name: str) -> Markup:
    model, names, other = context.model, context.names, "R0" if name == "R0_human" else "R0_human"
    value = float(context.results[other])
    shown = element("span", names.amount(other, value), **_data(other, value))
    beneath = [term(other, names.rich(names.titled(other)), names.meaning(other)), ": ", shown]
    # With no vectors the two are one number.
    same = len(model.people) == len(model.compartments)
    return _quantity(context, name, element("span", beneath, hidden=same))


def _extinction(context: PageContext, name: str) -> Markup:
    simulated, results = context.cross_check, context.results
    if simulated is None and context.state.tab == EDIT:
        detail = element("span")
    elif simulated is None:
        detail = element(
            "span", _("simulating…") if context.job.provisional else _("too large to simulate")
        )
    else:
        outward = (math.floor(1000 * simulated.low), math.ceil(1000 * simulated.high))
        low, high = (fixed(end / 10, 1).removesuffix(local(".0")) for end in outward)
        text = _("simulated {estimate} ({low}–{high})")
        if context.job.provisional and simulated.paths < EXTINCTION_PATHS:
            text = _("simulating… {estimate} so far")
        text = text.format(estimate=percent(simulated.estimate), low=low, high=high)
        data = _data("P0_simulated", simulated.estimate)
        detail = element(
            "span", text, title=context.describe_simulated(), className="simulated", **data
        )
    if not context.state.timed:
        return _quantity(context, name, detail)
    without = float(results[name])
    beneath = [
        element("span", _("{value} without it", value=percent(without)), **_data(name, without))
    ]
    planned = float(results.dying_out({}))
    return _tile(context, name, planned, [*beneath, detail], planned=True, key="P0_planned")


def _peak(context: PageContext, name: str) -> Markup:
    day, size = context.trajectory["peak"]
    if context.waves_may_follow:
        day, size = context.results["peak_day"], context.results[name]
    when = on_day(context.state, day)
    if day == context.state.days and context.extent:
        when = context.extent
    detail = element("span", when, **attributes(data_quantity="peak_day", data_value=str(int(day))))
    return _tile(context, name, float(size), [detail], planned=True)


def _tile(
    context: PageContext,
    name: str,
    value: float,
    detail: list[Any],
    *,
    planned: bool,
    key: str = "",
) -> Markup:
    names = context.names
    title: list[Any] = [term(name, names.rich(names.titled(name)), names.meaning(name))]
    marks = [_("with the plan") if planned else _("without the plan")] * bool(context.state.timed)
    if name in ("R0", "R0_human") and context.state.schedule.is_seasonal(context.results):
        marks.insert(0, _("yearly mean"))
    if marks:
        title.append(
            element("span", ", ".join(marks), className="mark planned" if planned else "mark")
        )
    shown = element("dd", amount(context, name, value), **_data(key or name, value))
    return element("div", [element("dt", title), shown, element("dd", detail, className="detail")])


def _data(name: str, value: float) -> dict[str, Any]:
    return attributes(data_quantity=name, data_value=repr(value) if math.isfinite(value) else "")
