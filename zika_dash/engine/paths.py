"""The compiled driver of stochastic paths, exact or approximate."""

import math

from zika_dash.engine.codegen import DRAWN, DRAWS, LEFT, OUT_OF_DRAWS, OUTBREAK_AT, TIME_UP
from zika_dash.engine.leaping import leap, plan
from zika_dash.engine.native import Floats, Integers, call, inlined, jit
from zika_dash.engine.network import INFECTED, PERSON, SOURCE, STAGES, TARGET, Network
from zika_dash.engine.random import refill, start_stream, uniform
from zika_dash.engine.walker import (
    COUNTED,
    FULL,
    Walker,
    enter_period,
    enter_stages,
    next_leaver,
    pass_on,
    stages_of,
    unschedule,
)

OUTBREAK_SIZE = 20  # people infected at once
UNDECIDED, EXTINCT, OUTBREAK = range(3)
FATE, CUT_OFF, WORK, INFECTIONS = range(4)  # the columns of `facts`
RESTART_COST = 4  # entering the event loop, in events
STEP_COST = 15


@jit
def run_paths(
    network: Network,
    walker: Walker,
    start: Floats,
    approximate: bool,
    seed: int,
    first_path: int,
    end_path: int,
    max_work: float,
    stride: int,
    days: int,
    members: Integers,
    out: Floats,
    facts: Floats,
) -> None:
    """Run the paths from `first_path` up to `end_path`, each filling its row of `facts`.

    `out[i, path]` gets the sum of the compartments in `members[i]`, which ends at -1, every
    `stride` days and on the last. With no members, a path stops as soon as its fate is known.
    Time always advances a day at a time, so that a path depends on neither `days` nor `stride`.
    """
    for path in range(first_path, end_path):
        _begin(network, walker, start, approximate, seed, path)
        fate, work, day, column = _judge(network, walker), 0.0, 0, 0
        while work <= max_work:
            if len(members) == 0:
                if fate != UNDECIDED:
                    break
            elif day == min(column * stride, days):
                _record(walker, members, out, path, column)
                column += 1
            if day == days:
                break
            until_known = len(members) == 0
            t, day = float(day), day + 1
            while t < day:
                change = network.ends[walker.period[0]]
                until = min(change, day)
                fate, work = _advance(
                    network, walker, approximate, t, until - t, fate, work, max_work, until_known
                )
                t = until
                if t == change:
                    enter_period(network, walker, walker.period[0] + 1, t, not approximate)
        for i in range(len(members)):
            for rest in range(column, out.shape[2]):
                out[i, path, rest] = math.nan
        facts[path, FATE], facts[path, CUT_OFF] = fate, work > max_work
        facts[path, WORK] = min(work, max_work)
        facts[path, INFECTIONS] = _infections(network, walker)


@inlined
def _begin(
    network: Network, walker: Walker, start: Floats, approximate: bool, seed: int, path: int
) -> None:
    start_stream(walker.stream, seed, path)
    walker.clock[DRAWN], walker.clock[OUTBREAK_AT] = DRAWS, OUTBREAK_SIZE
    for i in range(len(start)):
        walker.state[i] = start[i]
    for f in range(len(walker.fired)):
        walker.fired[f], walker.exact[f] = 0.0, 1.0
    for c in range(network.compartments.shape[1]):
        walker.sizes[c] = 0
        if network.compartments[STAGES, c]:
            walker.exact[walker.onward[c]] = 0.0
            walker.sizes[c] = COUNTED
    enter_period(network, walker, 0, 0.0, not approximate)


@inlined
def _advance(
    network: Network,
    walker: Walker,
    approximate: bool,
    t: float,
    left: float,
    fate: int,
    work: float,
    max_work: float,
    until_known: bool,
) -> tuple[int, float]:
    """An approximate step is half a step of exact events, a leap, and the other half."""
    while left > 0 and work <= max_work:
        step = plan(network, walker, t, left) if approximate else left
        halves = 2 if approximate else 1
        for half in range(halves):
            if half:
                work += STEP_COST + leap(network, walker, t, step)
                fate = _judge(network, walker) if fate == UNDECIDED else fate
            end = t + step / halves
            while t < end and work <= max_work:
                if until_known and fate != UNDECIDED:
                    return fate, work
                t, cost = _exact_events(network, walker, t, end)
                work += cost
                fate = _judge(network, walker) if fate == UNDECIDED else fate
        left -= step
    return fate, work


@inlined
def _exact_events(network: Network, walker: Walker, t: float, end: float) -> tuple[float, float]:
    """Run the generated loop until `end`, or until it needs us. Returns the time and the work."""
    clock, staged = walker.clock, walker.heaps.shape[1] > 0
    if clock[DRAWN] == DRAWS:
        refill(walker.stream, walker.draws)
        clock[DRAWN] = 0
    leaver, leaves = next_leaver(network, walker) if staged else (-1, math.inf)
    if leaver == FULL:
        return t, math.inf
    stop, drawn = min(end, leaves), clock[DRAWN]
    clock[LEFT] = stop - t
    constants = network.constants[walker.period[0]]
    arrays = (walker.state, constants, walker.exact, walker.fired, walker.draws, clock)
    f = call(network.events, arrays)
    t = stop - clock[LEFT]
    work = RESTART_COST + (clock[DRAWN] - drawn) / 2
    if not staged or f == OUT_OF_DRAWS or (f == TIME_UP and leaves > end):
        return t, work
    if f == TIME_UP:
        f = pass_on(network, walker, leaver)
    elif stages_of(network, network.flows[SOURCE, f]):
        source = network.flows[SOURCE, f]
        unschedule(walker, source, int(uniform(walker.stream) * walker.sizes[source]))
    enter_stages(network, walker, network.flows[TARGET, f], 1.0, t)
    return t, work + RESTART_COST


@inlined
def _judge(network: Network, walker: Walker) -> int:
    infected = people = 0.0
    for c in range(network.compartments.shape[1]):
        count = walker.state[c] * network.compartments[INFECTED, c]
        infected += count
        people += count * network.compartments[PERSON, c]
    if infected > 0 and people < OUTBREAK_SIZE:
        return UNDECIDED
    walker.clock[OUTBREAK_AT] = -1.0
    return OUTBREAK if infected > 0 else EXTINCT


@inlined
def _record(walker: Walker, members: Integers, out: Floats, path: int, column: int) -> None:
    for i in range(len(members)):
        total, m = 0.0, 0
        while members[i, m] >= 0:
            total += walker.state[members[i, m]]
            m += 1
        out[i, path, column] = total


@inlined
def _infections(network: Network, walker: Walker) -> float:
    """New infections of people: every arrival in an infected compartment from outside them."""
    compartments, total = network.compartments, 0.0
    for f in range(network.flows.shape[1]):
        source, target = network.flows[SOURCE, f], network.flows[TARGET, f]
        arrives = target >= 0 and compartments[INFECTED, target] and compartments[PERSON, target]
        if arrives and not (source >= 0 and compartments[INFECTED, source]):
            total += walker.fired[f]
    return total
