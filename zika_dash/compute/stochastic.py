"""Cached simulations, within a budget of work.

While a slider moves, each gets a few milliseconds and is called a draft. Afterwards it gets all
its paths, unless they would pass the limit or the server is busy; then it says how many it ran.
"""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from zika_dash.analysis import chance
from zika_dash.analysis.chance import ExtinctionCounts, Simulator
from zika_dash.compute.scheduler import Job, Priority
from zika_dash.compute.store import Arrays, Store, key_for
from zika_dash.definition.model import Definition, per_model
from zika_dash.definition.schedule import Schedule
from zika_dash.engine.executor import Executor
from zika_dash.engine.simulation import Method, simulate
from zika_dash.engine.system import System
from zika_dash.engine.workspace import slowness

Values = Mapping[str, float]

EXTINCTION_PATHS = 10_000
PATH_WORK = 150_000  # events for each path asked for
EXTINCTION_WORK = 8_000  # the same, for a path that stops once it dies out or takes off
LEAST_WORK = 1.5e8  # the budget of an ensemble, however few its paths
DRAFT_WORK = 250_000
SLOWEST = 5  # an interpreted model that is more times as slow as this gets smaller budgets
FEWEST_PATHS = 8
CHART_TIMES = 366


class Stochastic:
    """One request's simulations. Each answer is None while there is not even a draft."""

    def __init__(self, store: Store, model: Definition, schedule: Schedule, job: Job) -> None:
        self._store = store
        self._model = model
        self._schedule = schedule
        self._job = job

    def method(self, values: Values) -> Method:
        return self._simulator(values).method

    def ensemble(
        self, values: Values, days: int, name: str, paths: int, seed: int
    ) -> Arrays | None:
        def run(simulator: Simulator, executor: Executor, share: float) -> Arrays:
            stride = -(-days // CHART_TIMES)
            simulation = simulator.ensemble(seed, days, [name], executor.budget / 4, stride)
            return chance.summarise(simulation, math.ceil(paths * share), self._spared(executor))

        budget = max(LEAST_WORK, PATH_WORK * paths)
        return self._run(("ensemble", days, name, paths, seed), values, days, budget, run)

    def path(self, values: Values, days: int, seed: int) -> Arrays | None:
        """One path of every compartment: the first that becomes an outbreak."""

        def run(simulator: Simulator, executor: Executor, _share: float) -> Arrays:
            names, stride = list(self._model.compartments), -(-days // (2 * CHART_TIMES))
            simulation = simulator.ensemble(seed, days, names, executor.budget / 4, stride)
            return chance.first_outbreak(simulation, executor)

        return self._run(("path", days, seed), values, days, LEAST_WORK, run)

    def extinction(
        self, values: Values, seed: int, paths: int = EXTINCTION_PATHS, *, drafted: bool = True
    ) -> ExtinctionCounts | None:
        """Extinction. The rows of a table are too many to be `drafted`."""

        def run(simulator: Simulator, executor: Executor, share: float) -> Arrays:
            simulation = simulator.extinction(seed)
            _records, facts = simulate(simulation, math.ceil(paths * share), self._spared(executor))
            return {"tally": np.array(ExtinctionCounts.of(facts))}

        budget = EXTINCTION_WORK * max(paths, 1000)
        found = self._run(
            ("extinction", paths, seed), values, chance.DAYS_TO_DECIDE, budget, run, drafted
        )
        return None if found is None else ExtinctionCounts(*map(int, found["tally"]))

    def _run(
        self,
        what: Sequence[object],
        values: Values,
        days: int,
        budget: float,
        run: Callable[[Simulator, Executor, float], Arrays],
        drafted: bool = True,
    ) -> Arrays | None:
        job, store = self._job, self._store
        if not job.simulates:
            job.provisional = True
            return None
        key = key_for(self._model.digest, dict(values), self._schedule.pairs, what)
        if (found := store.peek(key)) is not None:
            return found
        if job.priority is Priority.DRAFT and not drafted:
            job.provisional = True
            return None
        simulator = self._simulator(values)
        shortfall = max(1, slowness(self._model) / SLOWEST)
        budget, draft = budget / shortfall, DRAFT_WORK / shortfall
        simulator.refuse_beyond(budget, FEWEST_PATHS, days)
        affordable = drafted and 4 * simulator.cost(days) < draft
        if job.priority is Priority.FULL and not (job.overloaded and affordable):
            job.busy |= job.share < 1
            executor = job.executor(max(budget * job.share, FEWEST_PATHS * simulator.cost(days)))
            key = key if job.share == 1 else key_for(key, job.share)
            return store.fetch(key, lambda: run(simulator, executor, job.share), job.check)
        job.busy |= job.overloaded
        job.provisional |= not (job.overloaded and affordable)
        if not affordable:
            return None
        executor = Executor(workers=1, budget=draft)
        return store.fetch(key_for(key, "draft", job.dragged), lambda: run(simulator, executor, 1))

    def _spared(self, executor: Executor) -> Executor:
        """A frame is on show for some 30 ms, so it runs half of a draft's paths, each as far."""
        return replace(executor, budget=executor.budget / 2) if self._job.dragged else executor

    def _simulator(self, values: Values) -> Simulator:
        return _simulators(self._model)(tuple(values.items()), self._schedule)


@per_model
def _simulators(model: Definition) -> Callable[[Hashable, Schedule], Simulator]:
    return lru_cache(maxsize=8 if model.edited else 128)(
        lambda values, schedule: Simulator(System.of(model, dict(values), schedule))
    )
