"""What one request draws from: the page's state, and cached results for it."""

from collections.abc import Mapping
from functools import cached_property

from zika_dash.analysis.chance import Tally
from zika_dash.analysis.quantities import Results
from zika_dash.compute.deterministic import Deterministic
from zika_dash.compute.stochastic import FATE_PATHS, Stochastic
from zika_dash.compute.store import Arrays
from zika_dash.definition.values import resolve
from zika_dash.errors import InputError
from zika_dash.web.link import State
from zika_dash.web.notation import notation
from zika_dash.words import _, count


class Scene:
    def __init__(self, state: State, exact: Deterministic, chance: Stochastic) -> None:
        self.state = state
        self.model = state.model
        self.values = state.values
        self.names = notation(state.model)
        self.exact = exact
        self.chance = chance

    @cached_property
    def results(self) -> Results:
        return self.exact.results(self.values)

    @cached_property
    def course(self) -> Arrays:
        return self.exact.course(self.values, self.state.days, [self.state.shown])

    @cached_property
    def fates(self) -> Tally | None:
        try:
            return self.chance.fates(self.values, self.state.seed)
        except InputError:
            return None

    def provenance(self, paths: int = 0, wanted: int = 0) -> str:
        """How a simulation was made: its paths, method and seed."""
        exact = self.chance.method(self.values) == "exact"
        how = {"method": _("exact") if exact else _("approximate"), "seed": self.state.seed}
        if not paths:
            return _("Method: {method}; seed {seed}.", **how)
        if paths == wanted:
            template = _("{paths} paths, {method} method, seed {seed}.")
        elif self.chance.provisional:
            template = _("{paths} paths so far, {method} method, seed {seed}.")
        else:
            template = _("{paths} of {wanted} paths (work limit), {method} method, seed {seed}.")
        return template.format(paths=count(paths), wanted=count(wanted), **how)

    def describe_fates(self) -> str:
        if self.fates is None:
            return _("Simulating…") if self.chance.provisional else _("Too large to simulate.")
        text = _("Simulated, with a 95% interval: ") + self.provenance(self.fates.paths, FATE_PATHS)
        if unfinished := self.fates.unfinished:
            text += " " + _("{n} met the work limit, unfinished.", n=count(unfinished))
        return text

    def with_changes(self, changes: Mapping[str, float]) -> dict[str, float] | None:
        """The present values with some changed, or None if that is no possible scenario."""
        try:
            return resolve(self.model, {**self.values, **changes})
        except InputError:
            return None
