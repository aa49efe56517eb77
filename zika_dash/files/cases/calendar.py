"""A column of stamps to days: the order of day and month, and the system of weeks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import accumulate, pairwise

from epiweeks import Week

from zika_dash.errors import InputError
from zika_dash.files.cases.choices import Record
from zika_dash.files.cases.dated_rows import not_a_date
from zika_dash.files.cases.stamps import YEARS, Form, Stamp, full_year
from zika_dash.files.cases.table import Table
from zika_dash.files.cases.time_column import TimeColumn
from zika_dash.files.cases.vocabulary import WEEK
from zika_dash.words import _, shorten

Days = dict[Stamp, int | None]  # None where the calendar has no such day
_DATES = {Form.DATE, Form.UNORDERED}
_WEEKS = {Form.WEEK, Form.ISO_WEEK, Form.PAIR}


@dataclass(frozen=True)
class Times:
    """The day of each row: the ordinal of a date if `dated`, and otherwise from any origin."""

    days: Sequence[int]
    dated: bool
    step: int | None  # None if only the gaps can tell


def read_times(table: Table, time: TimeColumn, record: Record, *, one_series: bool) -> Times:
    stamps = [stamp for stamp in time.stamps(table) if stamp]
    cells = table.column(time.name)
    family = next((f for f in (_DATES, _WEEKS) if any(s.form in f for s in stamps)), None)
    if family is None:
        return _bare(stamps, record, one_series=one_series)
    examples = {s: cell for s, cell in zip(stamps, cells, strict=True) if s.form in family}
    known = _dates(examples, record) if family is _DATES else _weeks(examples, time, record)
    days = []
    for stamp, cell, row in zip(stamps, cells, table.rows, strict=True):
        day = known.get(stamp)
        if day is None and stamp.form in _WEEKS and family is _WEEKS:
            year, week = stamp.numbers
            facts = {"line": row.line, "year": year, "week": week}
            raise InputError(_("Line {line} has week {week}, which {year} does not have.", **facts))
        if day is None:
            raise not_a_date(cell, row.line)
        days.append(day)
    return Times(days, dated=True, step=None if family is _DATES else 7)


def _dates(examples: Mapping[Stamp, str], record: Record) -> Days:
    def in_order(year: int, month: int, day: int) -> Days:
        return {
            stamp: _ordinal(*stamp.numbers)
            if stamp.form is Form.DATE
            else _ordinal(full_year(stamp.numbers[year]), stamp.numbers[month], stamp.numbers[day])
            for stamp in examples
        }

    readings = {"yes": in_order(2, 1, 0), "no": in_order(2, 0, 1)}
    unordered = [stamp for stamp in examples if stamp.form is Form.UNORDERED]
    if not unordered:
        return readings["yes"]
    example = shorten(examples[unordered[0]])
    by_year = in_order(0, 1, 2)
    closest = min(map(_fault, readings.values()))
    if not _fault(by_year)[0] and (_fault(by_year) < closest or record.choices.year_first):
        options = {"yes": _("First: 16/02/28"), "no": _("Last: 28/02/16")}
        why = _("Dates such as “{text}” were read with the year first.", text=example)
        if record.settle("year_first", _("The year comes"), options, "yes", why) == "yes":
            return by_year
    faults = {key: _fault(days)[0] for key, days in readings.items()}
    likely, why = min(faults, key=faults.__getitem__), ""
    undecided = not any(faults.values()) and readings["yes"] != readings["no"]
    if undecided:
        why = _("Dates such as “{text}” could have the day or the month first.", text=example)
    options = {"yes": _("Day first: 28/02/2016"), "no": _("Month first: 02/28/2016")}
    label = _("Order of dates")
    return readings[record.settle("day_first", label, options, None if undecided else likely, why)]


def _weeks(examples: Mapping[Stamp, str], time: TimeColumn, record: Record) -> Days:
    like_months = all(s.form is Form.PAIR and s.numbers[1] <= 12 for s in examples)
    if like_months and time.name not in WEEK and record.choices.step != "week":
        why = _(
            "“{text}” may be a month, and only daily or weekly counts can be read.",
            text=shorten(next(iter(examples.values()))),
        )
        raise record.question("step", _("Each count covers"), {"week": _("A week")}, why)
    readings = {
        system: {stamp: _first_day(*stamp.numbers, system=system) for stamp in examples}
        for system in ("cdc", "iso")
    }
    # The systems give a 53rd week to different years, so the file may show which it follows.
    says_iso = "iso" in time.name.lower() or any(s.form is Form.ISO_WEEK for s in examples)
    cdc, iso = _fault(readings["cdc"]), _fault(readings["iso"])
    if iso <= cdc if says_iso else iso[0] < cdc[0]:
        likely, why = "iso", _("The weeks were read as ISO weeks, from Monday.")
    else:
        likely, why = "cdc", _("The weeks were read as epidemiological weeks, from Sunday.")
    options = {"cdc": _("Epidemiological, from Sunday"), "iso": _("ISO, from Monday")}
    return readings[record.settle("weeks", _("Weeks"), options, likely, why)]


def _fault(reading: Days) -> tuple[int, int]:
    """How unlikely a reading is: the days that do not exist, then the span of the rest."""
    days = [day for day in reading.values() if day is not None]
    return len(reading) - len(days), max(days, default=0) - min(days, default=0)


def _ordinal(year: int, month: int, day: int) -> int | None:
    try:
        return date(year, month, day).toordinal() if year in YEARS else None
    except ValueError:
        return None


def _first_day(year: int, week: int, *, system: str) -> int | None:
    try:
        return Week(year, week, system).startdate().toordinal() if year in YEARS else None
    except ValueError:
        return None


def step_menu() -> tuple[str, str, dict[str, str]]:
    return "step", _("Each count covers"), {"day": _("A day"), "week": _("A week")}


def _bare(stamps: Sequence[Stamp], record: Record, *, one_series: bool) -> Times:
    numbers = [stamp.numbers[0] for stamp in stamps]
    forms = {stamp.form for stamp in stamps}
    if Form.DAY_NUMBER in forms:
        return Times(numbers, dated=False, step=None)
    if Form.WEEK_NUMBER in forms:
        unit = record.settle(*step_menu(), "week")
    else:
        why = _("The times are bare numbers, which could be days or weeks.")
        unit = record.settle(*step_menu(), None, why)
    if unit == "day":
        return Times(numbers, dated=False, step=1)
    unwound = _unwind(numbers, one_series=one_series)
    if unwound != numbers:
        options = {"yes": _("Start again in a new year"), "no": _("Are all of one year")}
        why = _("The week numbers were taken to start again in a new year.")
        if record.settle("new_year", _("Week numbers"), options, "yes", why) == "yes":
            numbers = unwound
    return Times([7 * number for number in numbers], dated=False, step=7)


def _unwind(weeks: list[int], *, one_series: bool) -> list[int]:
    """Week numbers that go 51, 52, 1, 2, counted on as 51, 52, 53, 54."""
    present = sorted(set(weeks))
    if len(present) < 2 or not 45 < present[-1] <= 53:
        return weeks
    year = max(present[-1], 52)
    gap, last = max((after - before, before) for before, after in pairwise(present))
    if gap > 10 + present[0] + year - present[-1]:  # in any order, if it closes a wide gap
        return [week + year * (week <= last) for week in weeks]
    for way in (1, -1) if one_series else ():
        moves = list(pairwise(weeks[::way]))
        if all(after >= before or before - after > 40 for before, after in moves):
            passed = accumulate((max(a, 52) * (b < a) for a, b in moves), initial=0)
            return [week + past for week, past in zip(weeks[::way], passed, strict=True)][::way]
    return weeks
