"""Stochastic runs: what one is, what it will cost, and how its paths are shared out."""

import ast
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np

from zika_dash.definition.model import Definition
from zika_dash.definition.values import whole_seed
from zika_dash.engine import ode
from zika_dash.engine.executor import Executor
from zika_dash.engine.lanes import LANES
from zika_dash.engine.native import Floats
from zika_dash.engine.network import OFFSET, PERSON, STAGES, lay
from zika_dash.engine.paths import WORK, run_paths
from zika_dash.engine.system import System
from zika_dash.engine.workspace import MAX_HEAP, Workspace, new_workspace, slowness
from zika_dash.errors import InputError
from zika_dash.words import YEAR

Method = Literal["exact", "approximate"]

MAX_EXACT_RATE = 150  # events a day, over the busiest year, up to which `auto` is exact
APPROXIMATE_RATE = 60  # the least work that a day of the approximate method takes, in events
CHUNK_WORK = 2_500_000  # about 12 ms: how much a thread does before it can be stopped


def events_so_far(system: System) -> Floats:
    """The events that an exact path can expect by each day of its first ten years."""
    if system.staged:  # stages add no events, and one of each makes the ODE cheap
        table = system.network.compartments.copy()
        table[STAGES] = table[STAGES] > 0
        table[OFFSET] = len(system.start) + np.cumsum(table[STAGES]) - table[STAGES]
        network = system.network._replace(compartments=table)
        system = system._replace(network=network, first_state=lay(table, system.start))
    events = np.linspace(1e100, 2e100, 10 * YEAR + 1)  # for days on which the ODE has run away
    for days in (10 * YEAR, YEAR, 30, 1):
        with suppress(InputError):
            events[: days + 1] = ode.trajectory(system, days, 1e-4, (ode.EVENTS,))[:, -1]
            break
    return events


def whole_start(system: System) -> Floats:
    """The start in whole individuals, rounded so that people and vectors each keep their total."""
    seeds = {name: float(whole_seed(system.values[name])) for name in system.model.seeds}
    if (values := {**system.values, **seeds}) != system.values:
        system = System.of(system.model, values, system.schedule)
    start = np.zeros_like(system.start)
    person = system.network.compartments[PERSON] == 1
    for group in (person, ~person):
        start[group] = np.diff(np.floor(np.cumsum(system.start[group]) + 0.5 + 1e-9), prepend=0)
    return start


def output_days(days: int, stride: int) -> Floats:
    return np.append(np.arange(0.0, days, stride), days)


@dataclass(frozen=True)
class Simulation:
    """What to run. With nothing to record, each path stops once it dies out or takes off."""

    system: System
    method: Method
    seed: int
    days: int
    max_work: float  # for each path, in events
    record: Sequence[str] = ()
    stride: int = 1


def _end_with_the_virus(model: Definition, names: Sequence[str]) -> bool:
    """Whether these sums stay 0 once nobody is infected: no birth or import brings it back."""
    infected = {name for name, parts in model.observables.items() if {*parts} <= {*model.infected}}

    def vanishes(node: ast.expr) -> bool:
        match node:
            case ast.BinOp(left, ast.Mult(), right):
                return vanishes(left) or vanishes(right)
            case ast.BinOp(left, ast.Add(), right):
                return vanishes(left) and vanishes(right)
            case ast.BinOp(top, ast.Div(), _):
                return vanishes(top)
        return isinstance(node, ast.Name) and node.id in infected

    inflows = (flow for flow in model.flows if flow.target in infected)
    return {*names} <= infected and all(vanishes(flow.rate.tree) for flow in inflows)


def simulate(simulation: Simulation, paths: int, executor: Executor) -> tuple[Floats, Floats]:
    """The records (observable × path × time) and the facts (path × column) of the first paths."""
    model = simulation.system.model
    members = np.full((len(simulation.record), 1 + max(map(len, model.observables.values()))), -1)
    for row, parts in zip(
        members, map(model.observables.__getitem__, simulation.record), strict=True
    ):
        row[: len(parts)] = [model.index[part] for part in parts]
    times = len(output_days(simulation.days, simulation.stride)) if simulation.record else 0
    out, facts = np.empty((len(members), paths, times)), np.empty((paths, 4))
    system, start = simulation.system, whole_start(simulation.system)
    approximate = simulation.method == "approximate"
    until_clear = _end_with_the_virus(model, simulation.record)
    limits = (float(simulation.max_work), simulation.stride, simulation.days, until_clear)
    workspaces: dict[int, Workspace] = {}

    def run(thread: int, low: int, high: int) -> None:
        workspace = workspaces.pop(thread, None) or new_workspace(system, start, paths)
        while low < high:
            slots, _chains, heap, _columns = workspace.heaps.shape
            some = facts[low : min(high, low + slots)]
            how = (approximate, simulation.seed, low, *limits)
            if run_paths(system.network, workspace, *how, members, out, some):
                low += len(some)
            else:
                del workspace  # before its successor takes its memory
                workspace = new_workspace(system, start, paths, min(4 * heap, MAX_HEAP))
        workspaces[thread] = workspace

    # Each round learns the cost of a path from those before it. Counting work in events, never
    # in seconds, keeps the number of paths the same on every machine.
    done, goal, size = 0, min(paths, LANES), LANES
    while goal > done:
        executor.run_in_chunks(run, range(done, goal), size, paths)
        done = goal
        cost = facts[:done, WORK].mean() + 100
        goal = min(paths, int(min(16 * done, executor.budget / cost)) // LANES * LANES)
        goal = done if goal < min(paths, 1.2 * done) else goal
        turns = math.ceil(
            max(1, goal - done) * cost * slowness(model) / CHUNK_WORK / executor.threads
        )
        size = LANES * math.ceil((goal - done) / (turns * executor.threads * LANES))
    return out[:, :done], facts[:done]
