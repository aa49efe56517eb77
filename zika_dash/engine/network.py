"""A model and its parameter values in the form that kernels read."""

import hashlib
import importlib.util
import os
import sys
import tempfile
import threading
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import numpy as np

from zika_dash.definition.model import Definition
from zika_dash.definition.values import Scope
from zika_dash.engine import codegen
from zika_dash.engine.native import Floats, Integers
from zika_dash.resources import kernel_folder

OUTSIDE = -1  # the source of a birth and the target of a death
SOURCE, TARGET = range(2)  # the rows of `Network.flows`
STAGES, OFFSET, INFECTED, PERSON = range(4)  # the rows of `Network.compartments`

_compiling = threading.Lock()


class Network(NamedTuple):
    """A state vector holds the compartments, and from each OFFSET the stages of a staged one."""

    rates: int  # addresses of the generated functions
    events: int
    constants: Floats
    flows: Integers
    compartments: Integers  # STAGES is 0 where there are none


class System:
    """A scenario, ready to run."""

    def __init__(self, model: Definition, values: Mapping[str, float]) -> None:
        self.model = model
        self.values = values
        self.scope = scope = Scope(model, values)
        with _compiling:
            rates, events, names, flows = _compiled(model)
        parts = model.compartments.values()
        stages = np.array([int(values[c.stages]) if c.stages else 0 for c in parts])
        offsets = len(parts) + np.cumsum(stages) - stages
        marks = [[c.infected for c in parts], [not c.vector for c in parts]]
        table = np.array([stages, offsets, *marks], dtype=np.int64)
        constants = np.array([scope[name] for name in names], dtype=float)
        self.network = Network(rates, events, constants, flows, table)
        self.start = np.maximum(np.array(list(scope.initial().values()), dtype=float), 0)
        self.first_state = self.state(self.start)

    def state(self, sizes: Floats) -> Floats:
        """A state vector with everyone in a staged compartment at its first stage."""
        stages, offsets = self.network.compartments[STAGES], self.network.compartments[OFFSET]
        state = np.zeros(len(sizes) + stages.sum())
        state[: len(sizes)] = sizes
        state[offsets[stages > 0]] = sizes[stages > 0]
        return state


@cache
def _compiled(model: Definition) -> tuple[int, int, list[str], Integers]:
    module = _import(codegen.source(model))
    ends = [[flow.source for flow in model.flows], [flow.target for flow in model.flows]]
    flows = [[OUTSIDE if name is None else model.index[name] for name in row] for row in ends]
    names = codegen.constants(model)
    return module.rates.address, module.events.address, names, np.array(flows, dtype=np.int64)


def _import(source: str) -> ModuleType:
    """Import generated code from a real file, which numba needs to keep the compiled form."""
    name = "zika_dash_kernel_" + hashlib.sha256(source.encode()).hexdigest()[:20]
    if name not in sys.modules:
        try:
            path = _write(kernel_folder(), name, source)
        except OSError:
            path = _write(Path(_scratch_folder().name), name, source)
        spec = importlib.util.spec_from_file_location(name, path)
        assert spec is not None
        assert spec.loader is not None
        sys.modules[name] = module = importlib.util.module_from_spec(spec)
        try:
            spec.loader.exec_module(module)
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


def _write(folder: Path, name: str, source: str) -> Path:
    path = folder / f"{name}.py"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(f".{os.getpid()}.tmp")
        draft.write_text(source, encoding="utf-8")
        draft.replace(path)
    return path


@cache
def _scratch_folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="zika-dash-")
