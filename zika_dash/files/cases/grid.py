"""Days to evenly spaced reporting intervals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from statistics import median_low, mode

from zika_dash.errors import InputError
from zika_dash.files.cases import vocabulary as words
from zika_dash.files.cases.calendar import Times, step_menu
from zika_dash.files.cases.choices import Record
from zika_dash.files.cases.limits import check_span
from zika_dash.files.cases.table import Table
from zika_dash.words import _

_SATURDAY = 5


@dataclass(frozen=True)
class Grid:
    """The interval of each row, from 0, and the day that the file gives for the first."""

    slots: Sequence[int]
    step: int
    first: int


def lay_grid(times: Times, table: Table, record: Record, *, listed: bool) -> Grid:
    days = sorted(set(times.days))
    if len(days) < 2:
        raise InputError(_("The series has only one date, and needs at least two."))
    check_span(days[-1] - days[0], *(table.rows[times.days.index(days[i])].line for i in (0, -1)))
    step = times.step or _step([b - a for a, b in pairwise(days)], record, listed=listed)
    # A weekly bulletin that came a day late belongs to the nearest usual weekday.
    usual = mode(day % step for day in days)
    slots = [(day - usual + step // 2) // step for day in times.days]
    if any(day % step != usual for day in days):
        record.notes.append(_("Some dates were moved to the nearest week."))
    lowest = min(slots)
    return Grid([slot - lowest for slot in slots], step, lowest * step + usual)


def _step(gaps: list[int], record: Record, *, listed: bool) -> int:
    typical, common = median_low(gaps), math.gcd(*gaps)
    likely: str | None
    if common == 7 and not (listed and len(gaps) < 3):
        likely, why = "week", ""
    elif listed or (typical < 5 and (common == 1 or len(gaps) < 3)):
        likely, why = "day", ""
        if record.choices.step is None:
            return 1
    elif min(gaps) > 8 and len(gaps) > 1 and record.choices.step is None:
        raise InputError(
            _("The dates are {n} days apart; only daily or weekly counts can be read.", n=typical)
        )
    else:
        likely = None
        why = _("The dates are about {n} days apart, so not plainly daily or weekly.", n=typical)
    return 7 if record.settle(*step_menu(), likely, why) == "week" else 1


def first_day(
    grid: Grid, times: Times, name: str, record: Record, *, cumulative: bool
) -> date | None:
    """The first day of the first interval, for a week may be dated by either end."""
    if not times.dated:
        return None
    day = date.fromordinal(grid.first)
    if grid.step == 1 or times.step:
        return day
    ends = name in words.ENDING or cumulative or day.weekday() == _SATURDAY
    if ends and name not in words.STARTING:
        likely, why = "end", _("Each date was read as the last day of its week.")
    else:
        likely, why = "start", _("Each date was read as the first day of its week.")
    options = {"start": _("The first day of its week"), "end": _("The last day of its week")}
    marks = record.settle("date_marks", _("Each date is"), options, likely, why)
    return day - timedelta(6 if marks == "end" else 0)
