"""What one request draws from: the page's state, and cached results for it."""

from collections.abc import Mapping
from dataclasses import replace

from zika_dash.analysis.chance import ExtinctionCounts
from zika_dash.analysis.comparison import needs_simulation
from zika_dash.analysis.periods import Period, thresholds_by_period
from zika_dash.analysis.quantities import CUT_SHORT, LAST_DAY, Results
from zika_dash.compute.calendar import Calendar
from zika_dash.compute.deterministic import Deterministic
from zika_dash.compute.scheduler import Job
from zika_dash.compute.stochastic import EXTINCTION_PATHS, Stochastic
from zika_dash.compute.store import Arrays, Store
from zika_dash.definition.values import resolve
from zika_dash.errors import InputError
from zika_dash.lazy import lazy
from zika_dash.web.state.outlook import Outlook
from zika_dash.web.state.page_state import EDIT, State
from zika_dash.web.state.upload import Upload
from zika_dash.web.typesetting.notation import Verbatim, notation
from zika_dash.words import _, count, duration, plural


class PageContext:
    """A state of the page, with the results for it, each computed when first read."""

    def __init__(self, state: State, store: Store, job: Job, upload: Upload | None = None) -> None:
        store = store.of(state.model)
        self.state, self.store, self.job, self.upload = state, store, job, upload
        self.model = state.model
        self.values = state.values
        self.names = notation(state.model)
        self.deterministic = Deterministic(store, state.model, state.schedule, state.days, job)
        self.stochastic = Stochastic(store, state.model, state.schedule, job)

    @lazy
    def calendar(self) -> Calendar:
        return Calendar(self.store, self.values, self.deterministic.scope(self.values))

    @lazy
    def results(self) -> Results:
        return self.deterministic.results(self.values)

    @lazy
    def trajectory(self) -> Arrays:
        return self.deterministic.trajectory(self.values, [self.state.shown])

    @lazy
    def periods(self) -> list[Period]:
        return thresholds_by_period(self.model, self.values, self.state.schedule)

    @lazy
    def simulated(self) -> ExtinctionCounts | None:
        try:
            return self.stochastic.extinction(self.values, self.state.seed)
        except InputError:
            return None

    @property
    def cross_check(self) -> ExtinctionCounts | None:
        """The same, unless it would only confirm the theory while the next change waits."""
        if (self.job.dragged or self.state.tab == EDIT) and not needs_simulation(self.results):
            self.job.provisional |= self.job.dragged
            return None
        return self.simulated

    @lazy
    def outlook(self) -> Outlook:
        return Outlook(self.state, self.upload, self.job)

    @lazy
    def pinned(self) -> list[tuple[Verbatim, "PageContext"]]:
        """Each pin's name and context."""
        return [
            (
                Verbatim(pin.name or _("Scenario {n}", n=i)),
                self.at(replace(self.state, values=pin.values, schedule=pin.schedule)),
            )
            for i, pin in enumerate(self.state.pins, 1)
        ]

    @lazy
    def baseline(self) -> "PageContext":
        """The same, without the timed changes."""
        state = replace(self.state, schedule=self.state.schedule.baseline)
        return self.at(state) if self.state.timed else self

    @lazy
    def extent(self) -> str:
        """The limit beside a peak or a total; none if the outbreak was followed to its end."""
        last, short = self.state.days, self.trajectory["cut_short"]
        if self.model.burns_out:
            last, short = self.results[LAST_DAY], self.results[CUT_SHORT]
        time = duration(last)
        if short:
            return _("within {time}, and still rising", time=time)
        return "" if self.model.burns_out else _("within {time}", time=time)

    @lazy
    def waves_may_follow(self) -> bool:
        """Whether the outbreak goes on after the time shown, and has an end to follow."""
        return self.model.burns_out and bool(self.trajectory["cut_short"])

    @property
    def whole_run(self) -> Arrays:
        """What is known of the outbreak to its end, which may be past the time shown."""
        return self.calendar.daily if self.waves_may_follow else self.trajectory

    def at(self, state: State) -> "PageContext":
        return PageContext(state, self.store, self.job, self.upload)

    def method(self) -> str:
        return _("exact") if self.stochastic.method(self.values) == "exact" else _("approximate")

    def provenance(self, paths: int = 0, wanted: int = 0) -> str:
        """How a simulation was made: its paths, method and seed."""
        how = {"method": self.method(), "seed": self.state.seed}
        if not paths:
            return _("Method: {method}; seed {seed}.", **how)
        run = plural("{n} path", "{n} paths", paths)
        if paths == wanted:
            return _("{paths}, {method} method, seed {seed}.", paths=run, **how)
        if self.job.provisional and not self.job.busy:
            return _("{paths} so far, {method} method, seed {seed}.", paths=run, **how)
        if self.job.busy:
            template = _("{paths} of {wanted} paths (server busy), {method} method, seed {seed}.")
        else:
            template = _("{paths} of {wanted} paths (work limit), {method} method, seed {seed}.")
        return template.format(paths=count(paths), wanted=count(wanted), **how)

    def describe_simulated(self, *, interval: bool = True) -> str:
        if self.simulated is None:
            return _("Simulating…") if self.job.provisional else _("Too large to simulate.")
        how = self.provenance(self.simulated.paths, EXTINCTION_PATHS)
        text = _("Simulated, with a 95% interval: {how}") if interval else _("Simulated: {how}")
        text = text.format(how=how)
        if unfinished := self.simulated.unfinished:
            text += " " + _("{n} met the work limit, unfinished.", n=count(unfinished))
        return text

    def with_changes(self, changes: Mapping[str, float]) -> dict[str, float] | None:
        """The present values with some changed, or None if that is no possible scenario."""
        try:
            values = resolve(self.model, {**self.values, **changes})
            self.state.schedule.check(self.model, values)
        except InputError:
            return None
        return values
