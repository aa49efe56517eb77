"""Cached simulations, within a budget of work.

While a slider moves, each gets a few milliseconds and is called a draft. Afterwards it gets all
its paths, unless they would pass the limit; then it runs as many as fit, and says how many.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from enum import Enum
from functools import lru_cache

import numpy as np

from zika_dash.analysis import chance
from zika_dash.analysis.chance import Planner, Tally
from zika_dash.compute.store import Arrays, Store, key_for
from zika_dash.definition.model import Definition
from zika_dash.engine.network import System
from zika_dash.engine.simulation import Effort, Method, Turn, simulate

Values = Mapping[str, float]

MAX_PATHS = 10_000
FATE_PATHS = 10_000
PATH_WORK = 150_000  # events for each path asked for
FATE_WORK = 8_000  # the same, for a path that stops once its fate is known
LEAST_WORK = 1.5e8  # the budget of an ensemble, however few its paths
DRAFT_WORK = 300_000
FEWEST_PATHS = 8
CHART_TIMES = 366


class Care(Enum):
    NONE = "none"  # only what is cached
    DRAFT = "draft"
    FULL = "full"


class Stochastic:
    """One request's simulations. Each answer is None while there is not even a draft."""

    def __init__(
        self, store: Store, model: Definition, care: Care, turn: Turn = nullcontext
    ) -> None:
        self._store = store
        self._model = model
        self._care = care
        self._turn = turn
        self.provisional = False  # whether full care would give more

    def method(self, values: Values) -> Method:
        return self._planner(values).method

    def ensemble(
        self, values: Values, days: int, name: str, paths: int, seed: int
    ) -> Arrays | None:
        budget = max(LEAST_WORK, PATH_WORK * paths)

        def run(planner: Planner, effort: Effort) -> Arrays:
            stride = -(-days // CHART_TIMES)
            job = planner.ensemble(seed, days, [name], effort.budget / 4, stride)
            return chance.summarise(job, paths, effort)

        return self._run(("ensemble", days, name, paths, seed), values, days, budget, run)

    def path(self, values: Values, days: int, seed: int) -> Arrays | None:
        """One path of every compartment: the first that becomes an outbreak."""

        def run(planner: Planner, effort: Effort) -> Arrays:
            names, stride = list(self._model.compartments), -(-days // (2 * CHART_TIMES))
            job = planner.ensemble(seed, days, names, effort.budget / 4, stride)
            return chance.first_outbreak(job, effort)

        return self._run(("path", days, seed), values, days, LEAST_WORK, run)

    def fates(
        self, values: Values, seed: int, paths: int = FATE_PATHS, *, one_of: int = 1
    ) -> Tally | None:
        """Extinction. The `one_of` rows of a table share the budget of a draft."""

        def run(planner: Planner, effort: Effort) -> Arrays:
            tally = Tally.of(simulate(planner.extinction(seed), paths, effort)[1])
            return {"tally": np.array(tally)}

        budget = FATE_WORK * paths
        found = self._run(("fates", paths, seed), values, chance.DAYS_TO_FATE, budget, run, one_of)
        return None if found is None else Tally(*map(int, found["tally"]))

    def _run(
        self,
        what: Sequence[object],
        values: Values,
        days: int,
        budget: float,
        run: Callable[[Planner, Effort], Arrays],
        one_of: int = 1,
    ) -> Arrays | None:
        key = key_for(self._model.digest, dict(values), what)
        if (found := self._store.peek(key)) is not None:
            return found
        if self._care is Care.NONE:
            self.provisional = True
            return None
        planner = self._planner(values)
        planner.refuse_beyond(budget, FEWEST_PATHS, days)
        if self._care is Care.FULL:
            return self._store.fetch(key, lambda: run(planner, Effort(None, budget, self._turn)))
        self.provisional = True
        if 4 * planner.cost(days) > DRAFT_WORK / one_of:
            return None
        effort = Effort(workers=1, budget=DRAFT_WORK / one_of)
        return self._store.fetch(key_for(key, "draft", one_of), lambda: run(planner, effort))

    def _planner(self, values: Values) -> Planner:
        return _planner(self._model, tuple(values.items()))


@lru_cache(maxsize=64)
def _planner(model: Definition, values: tuple[tuple[str, float], ...]) -> Planner:
    return Planner(System(model, dict(values)))
