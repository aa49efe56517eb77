"""The memory in which one thread runs stochastic paths, and the code generated for them."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from zika_dash.definition.model import Definition, per_model
from zika_dash.engine import codegen
from zika_dash.engine.events import tiers_of, write_events
from zika_dash.engine.group import (
    CHAIN_COLUMNS,
    COUNTED,
    DUE,
    EXACT,
    FEW,
    FIRST,
    HEAP,
    NEXT,
    ONWARD,
    PACE,
    SIZE,
    STAGE_COUNT,
    STATE,
    TOTAL,
    Group,
    heap_row,
    staged,
)
from zika_dash.engine.interpreter import length_of
from zika_dash.engine.lanes import LANES, Lanes
from zika_dash.engine.leaping import DRAW_ROWS, write_choice, write_leap
from zika_dash.engine.native import Floats, Integers
from zika_dash.engine.network import STAGES
from zika_dash.engine.random import Stream
from zika_dash.engine.system import System

TOGETHER = 1024  # paths that go through the days side by side, unless their heaps are large
FIRST_HEAP, MAX_HEAP = 750, 2_000_000  # individuals; the second also bounds all paths' together
FEW_STAGES = 8  # up to which an event for each change of stage is cheaper than a heap
PACE_CLASSES = 128
STEPS_AN_EVENT = 80  # of the interpreter, in the time of a compiled event


class Workspace(NamedTuple):
    """Kernels allocate nothing. `group.py` has the layouts."""

    events: int  # addresses of the generated functions' tables
    choice: int
    leap: int
    start: Floats  # a path's rows on day 0
    groups: Floats  # two sets of group × row × lane: sorting copies from one to the other
    step: Floats
    constants: Floats  # of the present period, in the middle of the present day
    rates: Floats  # by flow
    settings: Floats
    chains: Integers
    streams: Stream  # by slot: four words for its heaps, and two to start its lane's stream
    heaps: Floats  # by slot and chain
    classes: Integers  # by path: how busy it is
    places: Integers  # by such a class: where its next path goes


def new_workspace(system: System, start: Floats, paths: int, heap: int = FIRST_HEAP) -> Workspace:
    """For at most `paths` at a time from the compartments in `start`, with heaps of that size."""
    model, stages = system.model, system.network.compartments[STAGES]
    names, flows = staged(model), len(model.flows)
    groups = max(1, TOGETHER * FIRST_HEAP // (heap * LANES))
    slots = max(1, min(paths, groups * LANES, MAX_HEAP // heap))
    first = np.concatenate([np.zeros(STATE), start, np.zeros(2 * len(names) + stages.sum())])
    chains, row = np.empty((len(names), CHAIN_COLUMNS), np.int64), len(first) - stages.sum()
    for chain, name in zip(chains, names, strict=True):
        f = next(f for f, flow in enumerate(model.flows) if flow.source == name and flow.target)
        c, target = model.index[name], model.index[str(model.flows[f].target)]
        chain[[TOTAL, NEXT, HEAP]] = STATE + c, STATE + target, heap_row(model, name)
        chain[[FIRST, STAGE_COUNT, ONWARD]] = row, stages[c], f
        first[chain[HEAP] + SIZE], first[chain[HEAP] + DUE] = COUNTED, np.inf
        chain[FEW], first[row] = stages[c] if stages[c] <= FEW_STAGES else 0, start[c]
        row += stages[c]
    step = _apart(EXACT + flows + DRAW_ROWS * flows * max(1, stages.max()), LANES)
    step[:] = 0
    step[EXACT : EXACT + flows] = 1
    events, choice, leap = (table.ctypes.data for table in _functions(model))
    return Workspace(
        events,
        choice,
        leap,
        start=first,
        groups=_apart(2, -(-slots // LANES), len(first), LANES),
        step=step,
        constants=_apart(system.network.constants.shape[1]),
        rates=_apart(flows),
        settings=_apart(PACE + len(names)),
        chains=chains,
        streams=_apart(slots, 6).view(np.uint64),
        heaps=np.empty((slots, len(names), heap, 3)),
        classes=_apart(slots).view(np.int64),
        places=_apart(PACE_CLASSES).view(np.int64),
    )


def _apart(*shape: int) -> Floats:
    """Room that begins a cache line, and shares none with another thread's."""
    size = math.prod(shape)
    memory = np.empty(size + 40)
    skip = 16 + -memory.ctypes.data % 64 // 8
    return memory[skip : skip + size].reshape(shape)


@per_model
def _functions(model: Definition) -> list[Integers]:
    """Their tables, which must last as long as the model."""

    def written(write: Callable[[Group], Lanes], *arguments: Any) -> Lanes:
        return write(Group(model, *arguments))

    return [
        codegen.generated(model, write.__name__, partial(written, write), tiers_of(model))
        for write in (write_events, write_choice, write_leap)
    ]


def slowness(model: Definition) -> float:
    """About how many times as long an event takes as in a compiled model of the usual size."""
    return sum(map(length_of, _functions(model))) / STEPS_AN_EVENT if model.edited else 1
