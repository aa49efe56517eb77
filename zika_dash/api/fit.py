"""What a fit gives back, and the part of a series that it uses."""

import datetime
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from zika_dash.analysis.uncertainty import Interval
from zika_dash.engine.native import Floats
from zika_dash.errors import InputError
from zika_dash.words import _, later, shorten

if TYPE_CHECKING:
    from zika_dash.analysis.fitting import Series
    from zika_dash.api.scenario import Scenario
    from zika_dash.files.cases import Cases

Moment = datetime.date | int | str | None

CAVEATS = (
    later("The intervals assume that every parameter that was not estimated is right."),
    later(
        "These models end an outbreak only by running out of susceptible people. If control or "
        "the season ended this one, R0 and the attack rate come out too high."
    ),
)


@dataclass(frozen=True, eq=False)
class Fit:
    """`fit["R0_human"]` is an estimate with its 95% interval; `intervals` has them all.

    `counts` are those fitted, and `expected`, `low`, `high` (the 95% prediction band) and
    `residuals` follow them. `scenario` has the fitted values and a whole number of first cases.
    """

    intervals: dict[str, Interval]
    scenario: "Scenario"
    growth_rate: Interval | None
    fitted_growth_rate: float | None
    dispersion: float
    log_likelihood: float
    warnings: tuple[str, ...]
    counts: Floats = field(repr=False)
    expected: Floats = field(repr=False)
    low: Floats = field(repr=False)
    high: Floats = field(repr=False)
    residuals: Floats = field(repr=False)

    def __getitem__(self, name: str) -> Interval:
        return self.intervals[name]


def window(cases: "Cases", first: Moment, last: Moment) -> tuple[int, "Series"]:
    """The counts from one moment to another, and the index of the first of them."""
    from zika_dash.analysis.fitting import Series

    low = max(0, _index(cases, first, 0))
    high = min(len(cases.counts) - 1, _index(cases, last, len(cases.counts)))
    if low > high:
        raise InputError(_("No counts lie between the first and the last date."))
    counts = np.array(cases.counts[low : high + 1], dtype=float)
    spans = np.array(cases.spans[low : high + 1])
    early = spans > np.arange(1, len(spans) + 1)  # it holds cases from before the window
    return low, Series(np.where(early, np.nan, counts), np.where(early, 1, spans), cases.step_days)


def read_moment(text: str) -> datetime.date | int:
    """A date, or the number of a count from 1."""
    text = text.strip()
    try:
        return int(text) if len(text) < 7 else datetime.date.fromisoformat(text)
    except ValueError:
        message = _("Write “{text}” as a date like 2015-10-19, or as the number of a count.")
        raise InputError(message.format(text=shorten(text))) from None


def _index(cases: "Cases", moment: Moment, otherwise: int) -> int:
    moment = read_moment(moment) if isinstance(moment, str) else moment
    if not isinstance(moment, datetime.date):
        return otherwise if moment is None else moment - 1
    if cases.start is None:
        raise InputError(_("These counts have no dates, so give the range by their numbers."))
    return (moment.toordinal() - cases.start.toordinal()) // cases.step_days
