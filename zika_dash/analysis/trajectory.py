"""What a deterministic run shows: its peak, and when it stops being believable."""

import math
from functools import reduce

import numpy as np

from zika_dash.analysis.births import affected_so_far
from zika_dash.definition.model import AFFECTED, BIRTHS, INFECTED_PEOPLE, INFECTIONS, Definition
from zika_dash.definition.parameter import DAYS
from zika_dash.definition.values import Scope
from zika_dash.engine import ode
from zika_dash.engine.native import Floats, Integers
from zika_dash.engine.network import PERSON
from zika_dash.engine.paths import OUTBREAK_SIZE
from zika_dash.engine.system import System
from zika_dash.lazy import lazy
from zika_dash.words import YEAR

_FIRST_WAVE = 3  # infected people
_ROWS = 10 * YEAR + 1  # an outbreak that lasts longer is integrated a second time


def observe(model: Definition, run: Floats, name: str) -> Floats:
    """A compartment, sum or total, from an array whose last axis is compartments, then totals."""
    if name not in model.observables:
        return run[..., len(model.compartments) + model.running_totals.index(name)]
    # One column at a time: a copy of them all would hand the interpreter to another thread.
    columns = [run[..., model.index[member]] for member in model.observables[name]]
    return reduce(np.add, columns) if columns else np.zeros(run.shape[:-1])


def full_run(system: System, days: int, tolerance: float = ode.TOLERANCE) -> Floats:
    """A trajectory with every running total."""
    return Course(system, tolerance).run(days)


class Course:
    """One scenario's ODE. The integration that finds its end also gives its days."""

    def __init__(self, system: System, tolerance: float) -> None:
        self.system, self._tolerance, self._totals = system, tolerance, tuple(system.model.totals)
        self._longest = np.empty((0, 0))

    @lazy
    def ending(self) -> ode.Ending:
        ending = ode.outbreak_end(self.system, self._tolerance, self._totals, _ROWS)
        if len(ending.run) > max(1, len(self._longest)):
            self._keep(ending.run)
        return ending

    def last_day(self, days: int) -> int:
        """The day by which the outbreak is over, if it ends within the limits; or else `days`."""
        end = self.ending.time if self.system.model.burns_out else math.inf
        return max(1, math.ceil(min(end, DAYS.max))) if end < math.inf else days

    def run(self, days: int) -> Floats:
        """A trajectory with every running total."""
        if days >= len(self._longest):
            self._keep(ode.trajectory(self.system, days, self._tolerance, self._totals))
        return self._longest[: days + 1]

    def _keep(self, run: Floats) -> None:
        if self.system.model.file.pregnancies:
            infections = observe(self.system.model, run, INFECTIONS)
            run = np.column_stack([run, affected_so_far(self.system, infections)])
        self._longest = run


def cut_short(system: System, run: Floats) -> bool:
    """Whether more time would add to the peak or the totals of a full run."""
    model, recent = system.model, max(0, len(run) - 31)
    rising = False
    for name, least in ((INFECTIONS, 0.1), (AFFECTED, 1e-3)):
        if name in model.running_totals:
            total = observe(model, run, name)
            rising |= total[-1] - total[recent] > max(least, 1e-3 * total[-1])
    infected = [model.index[name] for name in model.infected]
    before, now = (sum(run.item(day, c) for c in infected) for day in (recent, -1))
    # A change that is still to come or to end can let a held-down outbreak go.
    pending = max(system.network.ends[:-1], default=0) >= recent
    return bool(rising or now > before > 0.01 or (pending and now >= 1))


def outcomes(course: Course, days: int, *, to_end: bool) -> Floats:
    """The model's outcomes in order, with nan for those that a formula gives. Then the days that
    they cover, and 1 if that cuts them short.
    """
    system, last = course.system, course.last_day(days) if to_end else days
    model, run = system.model, course.run(last)
    people = observe(model, run, INFECTED_PEOPLE)
    found = dict(zip(model.running_totals, run[-1, len(system.start) :].tolist(), strict=True))
    day = peak_day(people)
    found |= {"peak_day": day, "peak_size": people[day]}
    given = model.file.population and model.file.population(Scope(model, system.values))
    if population := given or system.start @ system.network.compartments[PERSON]:
        found["attack_rate"] = found[INFECTIONS] / population
    if found.get(BIRTHS):
        found["affected_per_1000"] = 1000 * found.get(AFFECTED, 0) / found[BIRTHS]
    short = last in (days, DAYS.max) and cut_short(system, run)
    return np.array([*(found.get(name, np.nan) for name in model.outcomes), last, short])


def peak_day(series: Floats) -> int:
    """The first day at the highest level."""
    return int(series.argmax())


def spurious_wave(model: Definition, run: Floats) -> float:
    """The day on which a wave first rises from less than one infected individual, or nan."""
    infected = run[:, [model.index[name] for name in model.infected]].sum(axis=1)
    had_cases = np.maximum.accumulate(infected) >= 1
    was_gone = np.maximum.accumulate(had_cases & (infected < 0.5))
    returns = was_gone & (infected >= 1)
    return float(np.argmax(returns)) if returns.any() else math.nan


def lull(model: Definition, run: Floats) -> Floats:
    """The day and the infected people of a low that most of the outbreak follows; or two nans.

    So few that chance can end the outbreak there, after a first wave that counts as its start.
    """
    if not (model.burns_out and INFECTIONS in model.running_totals):
        return np.full(2, np.nan)
    people, infections = observe(model, run, INFECTED_PEOPLE), observe(model, run, INFECTIONS)
    people = people[: np.searchsorted(infections, infections[-1] / 2) + 1]
    earlier = np.maximum.accumulate(people)
    low = (earlier >= _FIRST_WAVE) & (people < np.minimum(earlier / 2, OUTBREAK_SIZE))
    if not low.any():
        return np.full(2, np.nan)
    day = np.argmin(np.where(low, people, np.inf))
    return np.array([day, people[day]])


def thin(series: Floats, most: int) -> Integers:
    """At most about `most` days that keep the outline of a series: every local high and low."""
    if len(series) <= most:
        return np.arange(len(series))
    # The first outbreak is short beside a long horizon, so the early days are kept closer.
    early = np.geomspace(1, len(series) - 1, most // 3).astype(np.int64)
    width = -(-len(series) // (most // 3))
    blocks = np.pad(series, (0, -len(series) % width), mode="edge").reshape(-1, width)
    starts = width * np.arange(len(blocks))
    kept = [[0, len(series) - 1], early, starts + blocks.argmax(1), starts + blocks.argmin(1)]
    return np.unique(np.concatenate(kept))
