"""Cached simulations, within a budget of work.

While a slider moves, each gets a few milliseconds and is called a draft. Afterwards it gets all
its paths, unless they would pass the limit or the server is busy; then it says how many it ran.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache

import numpy as np

from zika_dash.analysis import chance
from zika_dash.analysis.chance import Planner, Tally
from zika_dash.compute.store import Arrays, Store, key_for
from zika_dash.compute.traffic import Care, Work
from zika_dash.definition.interventions import Intervention
from zika_dash.definition.model import Definition
from zika_dash.engine.effort import Effort
from zika_dash.engine.network import System
from zika_dash.engine.simulation import Method, simulate

Values = Mapping[str, float]

FATE_PATHS = 10_000
PATH_WORK = 150_000  # events for each path asked for
FATE_WORK = 8_000  # the same, for a path that stops once its fate is known
LEAST_WORK = 1.5e8  # the budget of an ensemble, however few its paths
DRAFT_WORK = 250_000
FEWEST_PATHS = 8
CHART_TIMES = 366


class Stochastic:
    """One request's simulations. Each answer is None while there is not even a draft."""

    def __init__(
        self, store: Store, model: Definition, timed: tuple[Intervention, ...], work: Work
    ) -> None:
        self._store = store
        self._model = model
        self._timed = timed
        self._work = work

    def method(self, values: Values) -> Method:
        return self._planner(values).method

    def ensemble(
        self, values: Values, days: int, name: str, paths: int, seed: int
    ) -> Arrays | None:
        def run(planner: Planner, effort: Effort, share: float) -> Arrays:
            stride = -(-days // CHART_TIMES)
            job = planner.ensemble(seed, days, [name], effort.budget / 4, stride)
            return chance.summarise(job, math.ceil(paths * share), effort)

        budget = max(LEAST_WORK, PATH_WORK * paths)
        return self._run(("ensemble", days, name, paths, seed), values, days, budget, run)

    def path(self, values: Values, days: int, seed: int) -> Arrays | None:
        """One path of every compartment: the first that becomes an outbreak."""

        def run(planner: Planner, effort: Effort, _share: float) -> Arrays:
            names, stride = list(self._model.compartments), -(-days // (2 * CHART_TIMES))
            job = planner.ensemble(seed, days, names, effort.budget / 4, stride)
            return chance.first_outbreak(job, effort)

        return self._run(("path", days, seed), values, days, LEAST_WORK, run)

    def fates(
        self, values: Values, seed: int, paths: int = FATE_PATHS, *, drafted: bool = True
    ) -> Tally | None:
        """Extinction. The rows of a table are too many to be `drafted`."""

        def run(planner: Planner, effort: Effort, share: float) -> Arrays:
            job = planner.extinction(seed)
            return {"tally": np.array(Tally.of(simulate(job, math.ceil(paths * share), effort)[1]))}

        budget = FATE_WORK * max(paths, 1000)
        found = self._run(("fates", paths, seed), values, chance.DAYS_TO_FATE, budget, run, drafted)
        return None if found is None else Tally(*map(int, found["tally"]))

    def _run(
        self,
        what: Sequence[object],
        values: Values,
        days: int,
        budget: float,
        run: Callable[[Planner, Effort, float], Arrays],
        drafted: bool = True,
    ) -> Arrays | None:
        work, store = self._work, self._store
        key = key_for(self._model.digest, dict(values), [*map(str, self._timed)], what)
        if (found := store.peek(key)) is not None:
            return found
        if work.care is Care.DRAFT and not drafted:
            work.provisional = True
            return None
        planner = self._planner(values)
        planner.refuse_beyond(budget, FEWEST_PATHS, days)
        affordable = drafted and 4 * planner.cost(days) < DRAFT_WORK
        if work.care is Care.FULL and not (work.lean and affordable):
            work.busy |= work.share < 1
            effort = work.effort(max(budget * work.share, FEWEST_PATHS * planner.cost(days)))
            key = key if work.share == 1 else key_for(key, work.share)
            return store.fetch(key, lambda: run(planner, effort, work.share), work.check)
        work.busy |= work.lean
        work.provisional |= not (work.lean and affordable)
        if not affordable:
            return None
        effort = Effort(workers=1, budget=DRAFT_WORK)
        return store.fetch(key_for(key, "draft"), lambda: run(planner, effort, 1))

    def _planner(self, values: Values) -> Planner:
        return _planner(self._model, tuple(values.items()), self._timed)


@lru_cache(maxsize=256)
def _planner(
    model: Definition, values: tuple[tuple[str, float], ...], timed: tuple[Intervention, ...]
) -> Planner:
    return Planner(System.of(model, dict(values), timed))
