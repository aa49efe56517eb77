"""Cached results of the ODE and the formulas."""

from collections.abc import Mapping, Sequence

import numpy as np

from zika_dash.analysis import sweeps
from zika_dash.analysis.course import ghost_wave, observe, peak_day, thin
from zika_dash.analysis.equilibrium import equilibrium
from zika_dash.analysis.quantities import Results
from zika_dash.compute.store import Arrays, Store, key_for
from zika_dash.definition.formula import Formula
from zika_dash.definition.model import INFECTED_PEOPLE, Definition
from zika_dash.definition.values import Scope
from zika_dash.engine import ode
from zika_dash.engine.native import Floats
from zika_dash.engine.network import System

Values = Mapping[str, float]

CHART_POINTS = 900


class Deterministic:
    def __init__(self, store: Store, model: Definition) -> None:
        self._store = store
        self._model = model

    def results(self, values: Values) -> Results:
        """A scope with every quantity already in it."""
        results = Results(self._model, values)
        names = list(self._model.quantities)
        found = self._store.fetch(
            self._key("results", values), lambda: {"all": np.array([results[n] for n in names])}
        )
        return results.given(dict(zip(names, found["all"], strict=True)))

    def course(self, values: Values, days: int, outline: Sequence[str]) -> Arrays:
        """A trajectory, thinned to the outline of some observables, and facts about all its days.

        `peak` is the day and number of the most infected people, `ghost` the day of a wave from
        less than one case (or nan), and `notes` says which of the file's notes came to hold.
        """

        def compute() -> Arrays:
            model = self._model
            run = ode.trajectory(System(model, values), days)[:, :-1]
            people = observe(model, run, INFECTED_PEOPLE)
            series = [people, *(observe(model, run, name) for name in outline)]
            kept = np.unique(np.concatenate([thin(s, CHART_POINTS) for s in series]))
            ghost = ghost_wave(run[:, [model.index[name] for name in model.infected]].sum(axis=1))
            scope = Scope(model, values).given(dict(zip(model.compartments, run.T, strict=True)))
            held = [note.during is None or np.any(note.during(scope)) for note in model.file.notes]
            return {
                "days": kept.astype(float),
                "sizes": run[kept],
                "peak": np.array([peak_day(people), people.max()]),
                "ghost": np.array(np.nan if ghost is None else ghost, dtype=float),
                "notes": np.array(held, dtype=float),
            }

        detail = list(outline) if days >= CHART_POINTS else []
        return self._store.fetch(self._key("course", values, days, detail), compute)

    def sweep(
        self, values: Values, varied: Mapping[str, Floats], formulas: Sequence[Formula]
    ) -> Floats:
        """Formulas over varied parameters. Only the values that can change them are in the key."""
        names = frozenset().union(*(formula.names for formula in formulas))
        texts = [formula.text for formula in formulas]
        key = self._key("sweep", self._relevant(values, names, varied), dict(varied), texts)
        table = self._store.fetch(
            key, lambda: {"table": sweeps.sweep(self._model, values, varied, formulas)}
        )["table"]
        return np.where(Scope(self._model, {**values, **varied}).possible(), table, np.nan)

    def crossing(self, values: Values, name: str) -> float:
        key = self._key("crossing", self._relevant(values, frozenset(["R0"]), [name]), name)
        found = self._store.fetch(
            key, lambda: {"at": np.array(sweeps.crossing(self._model, values, name))}
        )
        return float(found["at"])

    def equilibrium(self, values: Values) -> Floats:
        return self._store.fetch(
            self._key("equilibrium", values),
            lambda: {"sizes": equilibrium(System(self._model, values))},
        )["sizes"]

    def _relevant(
        self, values: Values, names: frozenset[str], varied: Sequence[str] | Mapping[str, Floats]
    ) -> Values:
        return {n: values[n] for n in self._model.parameters_behind(names) if n not in varied}

    def _key(self, kind: str, values: Values, *details: object) -> str:
        return key_for(self._model.digest, kind, dict(values), *details)
