"""The backward equation of a branching process whose rates change with time.

For the chance u that one infected individual's line lasts, each way of moving on adds
rate · (u after − u), and each way of infecting adds rate · (1 − u) · u of the new case
(Bacaër and Ait Dads 2014). The rates are held at their values in the middle of each day.
"""

import math
from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from zika_dash.definition.model import INFECTIONS, Definition, per_model
from zika_dash.engine.native import Floats, Integers, call, inlined, jit
from zika_dash.engine.network import INFECTED, OFFSET, STAGES, Network
from zika_dash.engine.seasons import month_at, set_constants
from zika_dash.engine.system import System

# The columns of a table of terms. A rate is TIMES the slope of FLOW along the compartment ALONG,
# or where that is -1, TIMES the flow's own rate for each individual.
PARENT, CHILD, FLOW, ALONG, TIMES, KIND = range(6)
MOVE, BIRTH, INFECTED_PERSON = range(3)

COLUMNS = 5  # of `ahead` and `marks`: a constant, so that the loops over them are unrolled

_NUDGE = 1e-7  # individuals
_MAX_STEPS = 3e8  # terms × steps: a few seconds


def survival(system: System, healthy: Floats, ahead: Integers, marks: Floats, days: int) -> Floats:
    """As [day of arrival, compartment, column], for `days` days from 0; nan if it is too much work.

    `healthy` is the trajectory without the virus. A line counts as lasting if it is alive on day
    `ahead[column]`, or if it has a mark, which each infection of a person gets with the chance
    `marks[column]`.
    """
    network, size, model = system.network, len(system.start), system.model
    stages, offsets = network.compartments[[STAGES, OFFSET]]
    terms = _terms_of(model)(tuple(stages.tolist()), tuple(offsets.tolist()))
    entries = np.where(stages > 0, offsets, np.arange(size))
    out = np.empty((days, size, COLUMNS))
    work = np.zeros((4, len(system.first_state) + 1, COLUMNS))
    slopes = np.zeros((size + 1, len(model.flows)))
    vectors = (np.empty(network.constants.shape[1]), np.empty(size), np.empty(len(terms)))
    done = _integrate_back(
        network, terms, entries, healthy, ahead, marks, out, work, slopes, *vectors
    )
    return out if done else np.full(out.shape, np.nan)


@per_model
def _terms_of(model: Definition) -> Callable[[tuple[int, ...], tuple[int, ...]], Integers]:
    return lru_cache(maxsize=16)(partial(_terms, model))


def _terms(model: Definition, stages: tuple[int, ...], offsets: tuple[int, ...]) -> Integers:
    """A parent or child is an entry of the state vector. Child -1 is not infected."""

    def entries(name: str | None) -> list[int]:
        if name is None or name not in model.infected:
            return [-1]
        c = model.index[name]
        return list(range(offsets[c], offsets[c] + stages[c])) or [c]

    terms: list[tuple[int, ...]] = []
    for f, flow in enumerate(model.flows):
        child = entries(flow.target)[0]
        if flow.source and flow.source in model.infected:
            c, parents = model.index[flow.source], entries(flow.source)
            children = [*parents[1:], child] if flow.target else [-1] * len(parents)
            rate = (f, -1, stages[c] if flow.target else 1) if stages[c] else (f, c, 1)
            terms += [(*pair, *rate, MOVE) for pair in zip(parents, children, strict=True)]
        elif child >= 0:
            kind = INFECTED_PERSON if f in model.totals.get(INFECTIONS, ()) else BIRTH
            read = {part for n in flow.rate.names for part in model.observables.get(n, ())}
            for name in filter(read.__contains__, model.infected):
                terms += [(i, child, f, model.index[name], 1, kind) for i in entries(name)]
    return np.array(terms, dtype=np.int64).reshape(-1, KIND + 1)


@jit
def _integrate_back(
    network: Network,
    terms: Integers,
    entries: Integers,
    healthy: Floats,
    ahead: Integers,
    marks: Floats,
    out: Floats,
    work: Floats,
    slopes: Floats,
    constants: Floats,
    sizes: Floats,
    rates: Floats,
) -> bool:
    """By the classical Runge–Kutta method, in steps no longer than the shortest stay."""
    u, trial, change, after = work[0], work[1], work[2], work[3]
    period, spent, infected = len(network.ends) - 1, 0.0, network.compartments[INFECTED]
    for day in range(len(healthy) - 2, -1, -1):
        for j in range(COLUMNS):
            for i in range(len(u) - 1 if day + 1 == ahead[j] else 0):
                u[i, j] = 1.0
        t = day + 1.0
        while t > day:
            while period > 0 and network.ends[period - 1] >= t:
                period -= 1
            since = max(float(day), network.ends[period - 1] if period > 0 else 0.0)
            share = (since + t) / 2 - day
            set_constants(network, period, month_at(network, since), day + share, constants)
            for c in range(len(sizes)):
                between = (1 - share) * healthy[day, c] + share * healthy[day + 1, c]
                sizes[c] = 0.0 if infected[c] else between
            fastest = _term_rates(network, terms, constants, sizes, slopes, rates, trial)
            steps = max(1.0, math.ceil(min((t - since) * fastest, _MAX_STEPS)))
            spent += steps * len(terms)
            if not spent <= _MAX_STEPS:
                return False
            h = (t - since) / steps
            for _step in range(int(steps)):
                for stage in range(4):
                    _change(terms, rates, marks, u if stage == 0 else trial, change)
                    reach = h if stage == 2 else h / 2
                    weight = h / 6 if stage in (0, 3) else h / 3
                    for i in range(len(u)):
                        for j in range(COLUMNS):
                            so_far = after[i, j] if stage else u[i, j]
                            after[i, j] = so_far + weight * change[i, j]
                            trial[i, j] = u[i, j] + reach * change[i, j]
                u, after = after, u
            t = since
        for c in range(len(sizes) if day < len(out) else 0):
            for j in range(COLUMNS):
                out[day, c, j] = u[entries[c], j] * infected[c]
    return True


@inlined
def _term_rates(
    network: Network,
    terms: Integers,
    constants: Floats,
    sizes: Floats,
    slopes: Floats,
    rates: Floats,
    leaving: Floats,
) -> float:
    """Fill `rates`, and return the highest total for one parent."""
    call(network.rates, (sizes, constants, slopes[-1]))
    for c in range(len(sizes)):
        if network.compartments[INFECTED, c]:
            sizes[c] = _NUDGE
            call(network.rates, (sizes, constants, slopes[c]))
            sizes[c] = 0.0
            for f in range(slopes.shape[1]):
                slopes[c, f] = (slopes[c, f] - slopes[-1, f]) / _NUDGE
    for i in range(len(leaving)):
        leaving[i, 0] = 0.0
    fastest = 0.0
    for k in range(len(terms)):
        rates[k] = max(0.0, terms[k, TIMES] * slopes[terms[k, ALONG], terms[k, FLOW]])
        leaving[terms[k, PARENT], 0] += rates[k]
        fastest = max(fastest, leaving[terms[k, PARENT], 0])
    return fastest


@inlined
def _change(terms: Integers, rates: Floats, marks: Floats, u: Floats, change: Floats) -> None:
    for i in range(len(u)):
        for j in range(COLUMNS):
            change[i, j] = 0.0
    for k in range(len(terms)):
        i, child, kind, rate = terms[k, PARENT], terms[k, CHILD], terms[k, KIND], rates[k]
        if kind == MOVE:
            for j in range(COLUMNS):
                change[i, j] += rate * (u[child, j] - u[i, j])
        elif rate > 0:
            for j in range(COLUMNS):
                mark = marks[j] if kind == INFECTED_PERSON else 0.0
                change[i, j] += rate * (1 - u[i, j]) * (u[child, j] + mark * (1 - u[child, j]))
