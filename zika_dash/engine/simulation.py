"""Stochastic runs: the choice of method, the limits on work, and the threads."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Literal

import numpy as np

from zika_dash.engine import ode
from zika_dash.engine.native import Floats
from zika_dash.engine.network import PERSON, System
from zika_dash.engine.paths import WORK, run_paths
from zika_dash.engine.walker import new_walker
from zika_dash.words import YEAR

Method = Literal["exact", "approximate"]
Turn = Callable[[], AbstractContextManager[object]]

MAX_EXACT_RATE = 150  # events a day, over the busiest year, up to which `auto` is exact
APPROXIMATE_RATE = 60  # the least work that a day of the approximate method takes, in events
CHUNK_WORK = 400_000  # about 5 ms: how much a thread does before it can be stopped


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def yearly_events(system: System) -> Floats:
    """The events that an exact path can expect in each of its first ten years."""
    # Stages add no events, and one of each makes the ODE cheap.
    single = {c.stages: 1.0 for c in system.model.compartments.values() if c.stages}
    if single:
        system = System(system.model, {**system.values, **single})
    yearly: Floats = np.diff(ode.trajectory(system, 10 * YEAR, 1e-4)[::YEAR, -1])
    return yearly


def whole_start(system: System) -> Floats:
    """The start in whole individuals, rounded so that people and vectors each keep their total."""
    start = np.zeros_like(system.start)
    person = system.network.compartments[PERSON] == 1
    for group in (person, ~person):
        start[group] = np.diff(np.floor(np.cumsum(system.start[group]) + 0.5 + 1e-9), prepend=0)
    return start


def output_days(days: int, stride: int) -> Floats:
    return np.append(np.arange(0.0, days, stride), days)


@dataclass(frozen=True)
class Job:
    """What to run. With nothing to record, each path stops when its fate is known."""

    system: System
    method: Method
    seed: int
    days: int
    max_work: float  # for each path, in events
    record: Sequence[str] = ()
    stride: int = 1


@dataclass(frozen=True)
class Effort:
    """How hard to work. Only `budget` can change a result, and only by running fewer paths."""

    workers: int | None = None
    budget: float = np.inf  # in events
    turn: Turn = nullcontext  # entered around each chunk; it may wait, or raise to stop the run


def simulate(job: Job, paths: int, effort: Effort) -> tuple[Floats, Floats]:
    """The records (observable × path × time) and the facts (path × column) of the first paths."""
    model = job.system.model
    weights = np.zeros((len(job.record), len(model.compartments)))
    for row, name in zip(weights, job.record, strict=True):
        np.add.at(row, [model.index[member] for member in model.observables[name]], 1)
    times = len(output_days(job.days, job.stride)) if job.record else 0
    out, facts = np.empty((len(weights), paths, times)), np.empty((paths, 4))
    start = job.system.state(whole_start(job.system))
    workers = min(effort.workers or cores(), paths)
    walkers = [new_walker(job.system) for _worker in range(workers)]

    def drain(worker: int, chunks: list[tuple[int, int]]) -> None:
        try:
            while True:
                try:
                    low, high = chunks.pop()
                except IndexError:
                    return
                with effort.turn():
                    run_paths(
                        job.system.network,
                        walkers[worker],
                        start,
                        job.method == "approximate",
                        job.seed,
                        low,
                        high,
                        float(job.max_work),
                        job.stride,
                        job.days,
                        weights,
                        out,
                        facts,
                    )
        finally:
            chunks.clear()  # an error or Ctrl-C in one thread stops the others too

    # Each round learns the cost of a path from those before it. Counting work in events, never
    # in seconds, keeps the number of paths the same on every machine.
    done, goal, size = 0, min(paths, 4), 1
    with ThreadPoolExecutor(workers) as pool:
        while goal > done:
            chunks = [(low, min(low + size, goal)) for low in range(done, goal, size)][::-1]
            helpers = [pool.submit(drain, w, chunks) for w in range(1, min(workers, len(chunks)))]
            drain(0, chunks)
            for helper in helpers:
                helper.result()
            done = goal
            cost = facts[:done, WORK].mean() + 100
            goal = int(min(paths, 16 * done, effort.budget / cost))
            goal = done if goal < min(paths, 1.2 * done) else goal
            size = max(1, int(CHUNK_WORK / cost))
    return out[:, :done], facts[:done]
