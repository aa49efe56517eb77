"""A scenario, ready to run."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from zika_dash.definition.formula import Value
from zika_dash.definition.interventions import periods
from zika_dash.definition.model import Definition
from zika_dash.definition.schedule import Schedule, months_from
from zika_dash.definition.values import Scope
from zika_dash.engine import codegen
from zika_dash.engine.native import Floats
from zika_dash.engine.network import (
    INFECTED,
    JANUARY,
    OFFSET,
    OUTSIDE,
    PEAK,
    PERSON,
    SLOT,
    SOURCE,
    STAGES,
    SWING,
    TARGET,
    Network,
    lay,
    network_of,
)
from zika_dash.engine.runge_kutta import DONE, advance
from zika_dash.errors import InputError
from zika_dash.words import YEAR, _

_LIFETIMES = 20  # after which vectors have forgotten how many they were


class System(NamedTuple):
    """A network with its values, and the state on day 0."""

    model: Definition
    network: Network
    start: Floats  # by compartment
    first_state: Floats
    values: Mapping[str, float]
    schedule: Schedule

    @classmethod
    def of(
        cls, model: Definition, values: Mapping[str, float], schedule: Schedule | None = None
    ) -> "System":
        return Systems(model, values, schedule or Schedule())[0]

    @property
    def staged(self) -> bool:
        return len(self.first_state) > len(self.start)

    def without_virus(self) -> "System":
        """With nobody infected on day 0: those who would have been are not left out."""
        values = {**self.values, **dict.fromkeys(self.model.seeds, 0.0)}
        system = self if values == self.values else System.of(self.model, values, self.schedule)
        table = system.network.compartments
        start = system.start * (1 - table[INFECTED])
        return system._replace(start=start, first_state=lay(table, start))


class Systems:
    """One for each scenario in values that are numbers, or flat arrays of one length.

    Each is finished when it is asked for, and so on the thread that will run it.
    """

    def __init__(
        self,
        model: Definition,
        values: Mapping[str, Value],
        schedule: Schedule,
        scope: Scope | None = None,
    ) -> None:
        """A `scope` of these values saves working out again what it already knows."""
        self._model, self._values, self._schedule = model, values, schedule
        self._network, names = network_of(model), codegen.constants(model)
        scope, spans = scope or Scope(model, values), periods(values, schedule.timed)
        sizes = [v.size for v in values.values() if isinstance(v, np.ndarray) and v.ndim]
        self._varied, count = bool(sizes), max(sizes, default=1)
        scopes = [Scope(model, period.values) if schedule.timed else scope for period in spans]
        constants = self._by_scenario([now[n] for now in (*scopes, scope) for n in names], count)
        self._constants = constants.reshape(count, len(spans) + 1, len(names))
        self._ends = np.array([period.end for period in spans])
        self._starts = np.maximum(self._by_scenario([*scope.initial().values()], count), 0)
        self._tables = self._network.compartments[None].repeat(count, axis=0)
        for c, compartment in enumerate(model.compartments.values()):
            if compartment.stages:
                self._tables[:, STAGES, c] = scope[compartment.stages]
                self._tables[:, OFFSET, c + 1 :] += self._tables[:, STAGES, c, None]
        self._lay_out_seasons(scope, names, count)
        if self._varied:
            self._own_values = self._by_scenario([*values.values()], count)

    def _by_scenario(self, columns: list[Value], count: int) -> Floats:
        if not self._varied:
            return np.array([columns], np.float64)
        table = np.empty((count, len(columns)))
        for c, column in enumerate(columns):
            table[:, c] = column
        return table

    def _lay_out_seasons(self, scope: Scope, names: list[str], count: int) -> None:
        schedule = self._schedule
        seasons = [s for s in schedule.all_seasons(scope) if s.parameter in names and s.acts.any()]
        self._seasons = self._network.seasons
        if not seasons:
            return
        self._seasons = np.ones((count, len(seasons), JANUARY + 12))
        for rows, season in zip(self._seasons.transpose(1, 2, 0), seasons, strict=True):
            rows[SLOT], rows[SWING] = names.index(season.parameter), season.swing
            rows[PEAK] = season.peak - schedule.day_of_year
            for month, factor in enumerate(season.monthly):
                rows[JANUARY + month] = factor
        if any(season.monthly for season in seasons):
            self._network = self._network._replace(months=months_from(schedule.start))
        sizes = scope.disease_free()
        self._at_rest = self._by_scenario([*sizes.values()], count)
        self._lifetimes = _vector_lifetime(scope.given(sizes)) + np.zeros(count)

    def __iter__(self) -> Iterator[System]:
        return map(self.__getitem__, range(len(self._starts)))

    def __getitem__(self, i: int) -> System:
        table, start = self._tables[i], self._starts[i]
        network = self._network._replace(
            constants=self._constants[i], ends=self._ends, compartments=table
        )
        if self._seasons.size:
            rows = self._seasons[i]
            acts = (rows[:, SWING] != 0) | (rows[:, JANUARY:] != 1).any(axis=1)
            network = network._replace(seasons=rows[acts])
            if acts.any() and self._lifetimes[i]:
                start = _in_season(network, start, self._at_rest[i], self._lifetimes[i])
        values = self._values
        if self._varied:
            values = dict(zip(values, self._own_values[i].tolist(), strict=True))
        return System(self._model, network, start, lay(table, start), values, self._schedule)


def _vector_lifetime(at_rest: Scope) -> Value:
    """The days that an uninfected vector stays in its compartments; 0 if there are none."""
    model, days = at_rest.model, np.float64(0)
    for name, compartment in model.compartments.items():
        if compartment.vector and not compartment.infected:
            some = at_rest.given({name: at_rest[name] + 1})
            leaving = sum(flow.rate(some) for flow in model.flows if flow.source == name)
            days = days + some[name] / np.maximum(leaving, 1e-9 * some[name])
    return days


def _in_season(network: Network, start: Floats, at_rest: Floats, lifetime: float) -> Floats:
    """`start`, with the uninfected vectors where the seasons alone would have them.

    They run up to day 0 from many lifetimes before it, among people who stand still.
    """
    days = math.ceil(min(_LIFETIMES * lifetime, 20 * YEAR))
    moves = (network.compartments[PERSON] == 0) & (network.compartments[INFECTED] == 0)
    flows, seasons = network.flows.copy(), network.seasons.copy()
    ends = flows[[SOURCE, TARGET]]
    flows[[SOURCE, TARGET]] = np.where(moves[ends], ends, OUTSIDE)
    seasons[:, PEAK] += days
    earlier = network._replace(
        constants=network.constants[[-1, -1]],
        ends=np.array([days, math.inf]),
        seasons=seasons,
        months=np.roll(network.months, days),
        flows=flows,
        slopes=0,
    )
    no_totals, one_row = np.empty((0, flows.shape[1])), np.empty((1, len(start)))
    first_state = lay(network.compartments, at_rest)
    status, _t, _row, state = advance(earlier, first_state, no_totals, days, 1e-8, one_row)
    if status != DONE:
        raise InputError(_("These rates are too fast or too uneven to follow the seasons."))
    return np.where(moves, np.maximum(start + state[: len(start)] - at_rest, 0), start)
