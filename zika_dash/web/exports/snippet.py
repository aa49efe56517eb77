"""Python that gives the numbers on screen. A user's text enters it only through `repr`."""

import datetime
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from keyword import iskeyword

from zika_dash.compute.stochastic import EXTINCTION_PATHS
from zika_dash.definition.interventions import Intervention
from zika_dash.definition.loading import is_built_in
from zika_dash.errors import InputError
from zika_dash.resources import VERSION
from zika_dash.web.state.context import PageContext
from zika_dash.web.state.page_state import State
from zika_dash.web.tabs import goal, sensitivity
from zika_dash.web.tabs.comparison import compared
from zika_dash.words import date_of


def python_snippet(context: PageContext) -> str:
    state, model = context.state, context.model
    ours = is_built_in(model)
    paths = context.simulated.paths if context.simulated else EXTINCTION_PATHS
    how = f"seed={state.seed}, method={context.stochastic.method(state.values)!r}"
    lines = [
        f"# Written by Zika Dash {VERSION}",
        "import zika_dash",
        "",
        f"model = zika_dash.load({model.id if ours else model.id + '.toml'!r})"
        + "  # from Export, Model file" * model.edited,
        f"scenario = {_scenario(state, every=True)}",
        f"days = {state.days}",
        "until = None  # the end of the outbreak" if model.burns_out else "until = days",
        "",
        "quantities = scenario.quantities()",
        "outcomes = scenario.outcomes(until)",
        "solution = scenario.solve(days)",
        f"extinction = scenario.extinction({paths}, {how})",
        'print(quantities, outcomes, extinction, sep="\\n")',
        *_for_the_tab(context, how),
    ]
    return "\n".join(lines) + "\n"


def _for_the_tab(context: PageContext, how: str) -> Iterator[str]:
    state = context.state
    if state.timed:
        yield 'print(*scenario.periods(), sep="\\n")'
    if state.pins:
        yield "\nscenarios = {"
        seen: set[str] = set()
        for i, (title, each) in enumerate(compared(context), 1):
            seen.add(name := f"{title} ({i})" if title in seen else str(title))
            yield f"    {name!r}: {_scenario(each.state)},"
        yield f"}}\ncomparison = zika_dash.compare(scenarios, until, seed={state.seed})"
        yield "print(comparison)"
    if state.tab == "chance":
        yield f"\nensemble = scenario.ensemble({state.paths}, days, {how})"
    elif state.tab == "forecast":
        with suppress(InputError):
            yield from list(_forecast(context))
    elif state.tab == "decide" and context.model.sliders:
        lever, quantity, below = goal.question(context)
        yield f"\nprint(scenario.needed({lever!r}, {quantity!r}, below={below!r}, days=until))"
    elif state.tab == "sensitivity":
        quantity = sensitivity.quantity(context)
        yield f"\nprint(scenario.elasticities({quantity!r}, until))"
        if ranges := dict(state.ranges):
            yield f"ranges = {ranges!r}"
            yield f"spread = scenario.uncertainty({quantity!r}, ranges, until, seed={state.seed})"
            yield "print(spread.intervals, spread.total_order, spread.partial_rank)"


def _forecast(context: PageContext) -> Iterator[str]:
    state, outlook = context.state, context.outlook
    place = replace(state, values=outlook.values, schedule=outlook.schedule)
    assert context.upload
    options = f"weeks={outlook.weeks}, last={outlook.last}, seed={state.seed}"
    if survey := outlook.survey[0]:
        options += f", serosurvey={tuple(survey)!r}"
    yield f"\ncases = zika_dash.read_cases({context.upload.name!r})  # with any choices you made"
    yield f"ahead = {_scenario(place)}.forecast(cases, {options})"
    yield 'print(ahead.quantiles([0.05, 0.5, 0.95]), ahead.intervals, *ahead.warnings, sep="\\n")'
    if outlook.plan:
        changes = "".join(_change(one, None) for one in outlook.plan)
        yield f"print(ahead.averted(ahead.scenario{changes}))"


def _scenario(scenario: State, *, every: bool = False) -> str:
    defaults = scenario.model.defaults
    values = {
        n: v if v % 1 else int(v) for n, v in scenario.values.items() if every or v != defaults[n]
    }
    # A parameter may be called lambda, which Python allows only as a key.
    parts = [f"**{{{n!r}: {v!r}}}" if iskeyword(n) else f"{n}={v!r}" for n, v in values.items()]
    listed = "".join(f"\n    {part}," for part in parts) + "\n" if every else ", ".join(parts)
    text = f"model.scenario({listed})"
    if start := scenario.schedule.start:
        text += f".starting({start.isoformat()!r})"
    for season in scenario.schedule.seasons:
        shape = f"swing={season.swing!r}, peak={season.peak!r}"
        shape = f"monthly={list(season.monthly)!r}" if season.monthly else shape
        text += f".seasonal({season.parameter!r}, {shape})"
    return text + "".join(_change(one, start) for one in scenario.timed)


def _change(one: Intervention, start: datetime.date | None) -> str:
    amount = f"{'times' if one.relative else 'to'}={one.value!r}"
    ends = (
        f", {key}={str(date_of(day, start)) if start and dated else day!r}"
        for key, day, dated in zip(("start", "end"), (one.start, one.end), one.dated, strict=True)
        if day < math.inf
    )
    return f".intervene({one.parameter!r}, {amount}{''.join(ends)})"
