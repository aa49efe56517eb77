"""The public Python interface."""

import math
import os
import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Literal

import numpy as np

from zika_dash.analysis import chance
from zika_dash.analysis.course import observe
from zika_dash.analysis.equilibrium import equilibrium
from zika_dash.analysis.quantities import Results
from zika_dash.definition.loading import find
from zika_dash.definition.model import Definition
from zika_dash.definition.parameter import DAYS, SEED, Parameter
from zika_dash.definition.values import resolve
from zika_dash.engine import ode
from zika_dash.engine.native import Floats
from zika_dash.engine.network import System
from zika_dash.engine.paths import CUT_OFF
from zika_dash.engine.simulation import Effort, Method, simulate
from zika_dash.errors import LimitError, unknown
from zika_dash.words import _

if TYPE_CHECKING:
    import pandas as pd

MethodChoice = Literal["auto", "exact", "approximate"]

MAX_CELLS = 500_000_000  # numbers in an ensemble: 4 GB
MAX_PATH_WORK = 2e9  # events
_PATHS = Parameter(default=1, min=1, max=10_000_000, integer=True)
_WORKERS = Parameter(default=1, min=1, max=1024, integer=True)
_TOLERANCE = Parameter(default=ode.TOLERANCE, min=1e-12, max=1e-3, unit="relative")


def load(model: str | os.PathLike[str]) -> "Model":
    """A built-in model by its id, or your own by the path of its file."""
    return Model(find(model))


@dataclass(frozen=True, repr=False)
class Model:
    """A model, as `load` gives it."""

    _definition: Definition

    def __repr__(self) -> str:
        return f"<Model {self.id}: {self.title}>"

    @property
    def id(self) -> str:
        return self._definition.id

    @property
    def title(self) -> str:
        return self._definition.file.title

    @property
    def compartments(self) -> tuple[str, ...]:
        return tuple(self._definition.compartments)

    def scenario(self, /, **parameters: float | str) -> "Scenario":
        """The model with some parameters changed from their defaults.

        `scenario(rho=0.8)` and `scenario(rho="80%")` are the same. `scenario(rho=1.5)` and
        `scenario(rh=0.8)` raise `InputError`.
        """
        return Scenario(self, tuple(resolve(self._definition, parameters).items()))


@dataclass(frozen=True, repr=False)
class Scenario:
    """A model with a value for every parameter, as `Model.scenario` gives it."""

    model: Model
    _values: tuple[tuple[str, float], ...]

    def __repr__(self) -> str:
        defaults = self.model._definition.defaults
        changed = "".join(f" {n}={v!r}" for n, v in self._values if v != defaults[n])
        return f"<Scenario {self.model.id}{changed}>"

    def __reduce__(self) -> tuple[type["Scenario"], tuple[object, ...]]:
        return Scenario, (self.model, self._values)  # compiled code stays behind

    @property
    def parameters(self) -> Mapping[str, float]:
        return MappingProxyType(dict(self._values))

    @cached_property
    def _system(self) -> System:
        return System(self.model._definition, self.parameters)

    def quantities(self) -> dict[str, float | None]:
        """R0, the chances of extinction and the model's other results; None where undefined."""
        results = Results(self.model._definition, self.parameters)
        return {name: _defined(results[name]) for name in results.model.quantities}

    def equilibrium(self) -> dict[str, float | None]:
        """The size at which the ODE leaves each compartment; None if it finds no rest."""
        sizes = map(_defined, equilibrium(self._system))
        return dict(zip(self.model.compartments, sizes, strict=True))

    def solve(self, days: int = 365, *, tolerance: float = ode.TOLERANCE) -> "Solution":
        """The ODE on each day from 0, to a relative `tolerance`."""
        last = int(DAYS.read("days", days))
        run = ode.trajectory(self._system, last, _TOLERANCE.read("tolerance", tolerance))
        return Solution(self.model, np.arange(last + 1.0), run)

    def ensemble(
        self,
        paths: int = 1000,
        days: int = 365,
        *,
        seed: int | None = None,
        method: MethodChoice = "auto",
        workers: int | None = None,
    ) -> "Ensemble":
        """Stochastic paths on each day from 0. The same seed gives the same paths, on any cores."""
        count, last = int(_PATHS.read("paths", paths)), int(DAYS.read("days", days))
        if (cells := count * (last + 1) * len(self.model.compartments)) > MAX_CELLS:
            message = _("This would hold {n:,} numbers, and the limit is {limit:,}: ")
            raise LimitError(
                message.format(n=cells, limit=MAX_CELLS) + _("use fewer paths or days.")
            )
        planner, effort = self._plan(method, workers)
        planner.refuse_beyond(chance.MAX_WORK, count, last)
        planner.refuse_beyond(MAX_PATH_WORK, 1, last)
        job = planner.ensemble(_seed(seed), last, self.model.compartments, MAX_PATH_WORK)
        records, facts = simulate(job, count, effort)
        run, unfinished = np.moveaxis(records, 0, -1), int(facts[:, CUT_OFF].sum())
        return Ensemble(self.model, np.arange(last + 1.0), run, job.method, job.seed, unfinished)

    def extinction(
        self,
        paths: int = 10_000,
        *,
        seed: int | None = None,
        method: MethodChoice = "auto",
        workers: int | None = None,
    ) -> "Extinction":
        """The chance that the infection vanishes before 20 people are infected at once."""
        count = int(_PATHS.read("paths", paths))
        planner, effort = self._plan(method, workers)
        planner.refuse_beyond(chance.MAX_WORK, count, chance.DAYS_TO_FATE)
        job = planner.extinction(_seed(seed))
        tally = chance.Tally.of(simulate(job, count, effort)[1])
        return Extinction(
            theory=_defined(Results(self.model._definition, self.parameters)["P0"]),
            estimate=tally.estimate,
            low=tally.low,
            high=tally.high,
            paths=count,
            unfinished=tally.unfinished,
            method=job.method,
            seed=job.seed,
        )

    def _plan(self, method: MethodChoice, workers: int | None) -> tuple[chance.Planner, Effort]:
        if method not in (choices := ("auto", "exact", "approximate")):
            raise unknown(_("method"), str(method), choices)
        threads = None if workers is None else int(_WORKERS.read("workers", workers))
        return chance.Planner(self._system, None if method == "auto" else method), Effort(threads)


@dataclass(frozen=True, eq=False)
class _Run:
    model: Model
    t: Floats = field(repr=False)
    _sizes: Floats = field(repr=False)

    def __getitem__(self, name: str) -> Floats:
        """A compartment, a sum that the model declares, or `"infected_people"`."""
        definition = self.model._definition
        if name not in definition.observables:
            raise unknown(_("compartment"), str(name), definition.observables)
        return observe(definition, self._sizes, name)


@dataclass(frozen=True, eq=False)
class Solution(_Run):
    """A deterministic run: `solution["I_h"]` has a value for each day in `t`."""

    def to_frame(self) -> "pd.DataFrame":
        """A column for each compartment, indexed by day. Needs pandas."""
        import pandas as pd

        columns = {name: self[name] for name in self.model.compartments}
        return pd.DataFrame(columns, index=pd.Index(self.t, name="day"))


@dataclass(frozen=True, eq=False)
class Ensemble(_Run):
    """Stochastic runs: `ensemble["I_h"]` is paths × days.

    `unfinished` paths met the limit on work, and are nan from that day on.
    """

    method: Method
    seed: int
    unfinished: int


@dataclass(frozen=True)
class Extinction:
    """The branching process's `theory`, beside a simulated `estimate` with its 95% interval.

    `unfinished` paths met the limit on work. They never count as extinct, but `high` allows
    that they might be.
    """

    theory: float | None
    estimate: float
    low: float
    high: float
    paths: int
    unfinished: int
    method: Method
    seed: int


def _defined(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _seed(given: int | None) -> int:
    return secrets.randbelow(2**31) if given is None else int(SEED.read("seed", given))
