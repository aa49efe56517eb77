"""Every named result of a scenario: by the file's formula where it gives one, else derived."""

from collections.abc import Mapping

import numpy as np

from zika_dash.analysis.invasion import Invasion, linearise
from zika_dash.definition.formula import Value
from zika_dash.definition.model import Definition
from zika_dash.definition.values import Scope
from zika_dash.engine import ode
from zika_dash.engine.network import System
from zika_dash.words import _

_INVASION, _FINAL = " invasion", " final"  # keys that no model's name can be


class Results(Scope):
    """A scope that also knows the quantities. What is undefined is nan."""

    def __init__(
        self, model: Definition, values: Mapping[str, Value], tolerance: float = ode.TOLERANCE
    ) -> None:
        super().__init__(model, values)
        self.tolerance = tolerance

    def compute(self, name: str) -> Value:
        if name == _INVASION:
            return linearise(self)
        if name == _FINAL:
            return self._final_states()
        if name not in self.model.quantities:
            return super().compute(name)
        quantity = self.model.quantities[name]
        if quantity.formula:
            value = quantity.formula(self.given(self[_FINAL]) if quantity.final else self)
        else:
            value = self.from_flows(name)
        for undefined, _reason in self._exceptions(name):
            value = np.where(undefined, np.nan, value)[()]
        return value

    def from_flows(self, name: str) -> Value:
        """R0, R0_human, a q or P0, whatever formula the file gives for it."""
        model = self.model
        if name == "P0":
            return self.with_seeds({})
        if not model.infected:
            return np.float64(np.nan)
        invasion: Invasion = self[_INVASION]
        if name in model.branching:
            value = invasion.extinction[:, model.branching.index(name)]
        else:
            value = invasion.per_generation if name == "R0" else invasion.per_person()
        return value.reshape(invasion.shape)[()]

    def with_seeds(self, seeds: Mapping[str, float]) -> Value:
        """The chance that everyone's chain dies out, with some seed parameters changed."""
        start = self.initial() | {self.model.seeds[seed]: size for seed, size in seeds.items()}
        chance: Value = np.float64(1)
        for name in self.model.infected:
            chance = chance * self[f"q_{name}"] ** np.floor(start[name] + 0.5)
        return chance

    def why_undefined(self, name: str) -> str:
        for undefined, reason in self._exceptions(name):
            if undefined and reason:
                return _(reason)
        if not self.model.infected:
            return _("Nothing is infected in this model.")
        if self.model.quantities[name].final:
            return _("The epidemic does not end within the time that can be computed.")
        return _("It has no finite value with these parameters.")

    def _exceptions(self, name: str) -> list[tuple[Value, str]]:
        quantity, branching = self.model.quantities[name], self.model.file.extinction
        rules = [(quantity.unless, quantity.reason)]
        if name == "P0" or name in self.model.branching:
            rules.append((branching.unless, branching.reason))
        return [(unless(self), reason) for unless, reason in rules if unless]

    def _final_states(self) -> dict[str, Value]:
        names = list(self.model.parameters)
        possible, *columns = np.broadcast_arrays(self.possible(), *(self[name] for name in names))
        size = len(self.model.compartments)
        states = np.full((size, *possible.shape), np.nan)
        for at in np.ndindex(possible.shape):
            if possible[at]:
                values = {
                    name: float(column[at]) for name, column in zip(names, columns, strict=True)
                }
                states[:, *at] = ode.final_state(System(self.model, values), self.tolerance)[:size]
        return dict(zip(self.model.compartments, states, strict=True))
