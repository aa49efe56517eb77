"""Which column tells the time."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta

from zika_dash.errors import InputError
from zika_dash.files.cases import vocabulary as words
from zika_dash.files.cases.cells import mostly
from zika_dash.files.cases.choices import Record
from zika_dash.files.cases.stamps import YEARS, Form, Stamp, full_year, read_stamp
from zika_dash.files.cases.table import Table, column_menu, quoted
from zika_dash.words import _, shorten

_SERIALS = range(29_221, 55_000)  # a spreadsheet's numbers for the days of 1980 to 2050
_SERIAL_ZERO = date(1899, 12, 30)
_RANKS = {Form.NUMBER: 0, Form.DAY_NUMBER: 1, Form.WEEK_NUMBER: 2, Form.DATE: 4, Form.UNORDERED: 4}
_YEAR_AND_WEEK = 3
_MOST_CANDIDATES = 30


@dataclass(frozen=True)
class TimeColumn:
    """A column of times, with the columns that hold its year and month, if any do."""

    name: str
    year: str | None = None
    month: str | None = None

    @property
    def parts(self) -> list[str]:
        return [name for name in (self.name, self.year, self.month) if name]

    def stamps(self, table: Table) -> list[Stamp | None]:
        cells = list(zip(*map(table.column, self.parts), strict=True))
        read = {key: self._read(*key) for key in set(cells)}
        return [read[key] for key in cells]

    def _read(self, cell: str, year: str = "", month: str = "") -> Stamp | None:
        stamp = read_stamp(cell)
        if stamp and stamp.form is Form.NUMBER:
            stamp = self._from_number(stamp.numbers[0], len(cell))
        if not stamp or not self.year or len(stamp.numbers) > 1:
            return stamp
        in_year = read_stamp(year)
        if not in_year or in_year.form is not Form.NUMBER:
            return None
        if self.month:
            return read_stamp(f"{full_year(in_year.numbers[0])} {month} {stamp.numbers[0]}")
        if stamp.form is Form.DAY_NUMBER:
            return stamp
        return Stamp(Form.WEEK, (full_year(in_year.numbers[0]), *stamp.numbers))

    def _from_number(self, number: int, digits: int) -> Stamp:
        if number in _SERIALS:
            day = _SERIAL_ZERO + timedelta(number)
            return Stamp(Form.DATE, (day.year, day.month, day.day))
        if number // 100 in YEARS:
            return Stamp(Form.PAIR, divmod(number, 100))
        if number // 10_000 in YEARS and number // 100 % 100 <= 12:
            return Stamp(Form.DATE, (number // 10_000, number // 100 % 100, number % 100))
        if digits > 6 and number % 10_000 in YEARS:
            return Stamp(Form.UNORDERED, (*divmod(number // 10_000, 100), number % 10_000))
        if self.name in words.WEEK:
            return Stamp(Form.WEEK_NUMBER, (number,))
        return Stamp(Form.DAY_NUMBER if self.name in words.DAY else Form.NUMBER, (number,))


def time_columns(table: Table) -> dict[str, TimeColumn]:
    """The columns that could tell the time."""
    year = _year_column(table)
    found: dict[str, TimeColumn] = {}
    for name in table.names:
        if len(found) == _MOST_CANDIDATES:
            break
        stamps = [read_stamp(cell) for cell in table.sample(name) if cell not in words.TOTAL]
        spelt = mostly(stamp is not None and stamp.form is not Form.NUMBER for stamp in stamps)
        if name == year or name in words.BIRTH or (name in words.MONTH and not spelt):
            continue
        if spelt or (_is_named(name) and mostly(map(bool, stamps))):
            found[name] = _with_parts(table, name, year)
    if not found:
        # With no word to go by, the first column of numbers is the time if another follows.
        numeric = [name for name in table.names if name != year and table.is_numeric(name)]
        if len(numeric) > 1 and not _is_other(numeric[0]):
            found[numeric[0]] = _with_parts(table, numeric[0], year)
    return found


def _is_named(name: str) -> bool:
    timely = name in words.DATE or name in words.WEEK or name in words.DAY
    return timely and not _is_other(name)  # as "Cases this week" is


def _is_other(name: str) -> bool:
    kinds = (words.COUNT, words.SUBSET, words.CUMULATIVE, words.TOTAL, words.MONTH, words.PERSON)
    return any(name in kind for kind in kinds)


def _year_column(table: Table) -> str | None:
    for name in table.names:
        numbers = [int(cell) for cell in table.sample(name) if cell.isdecimal() and len(cell) < 5]
        if name in words.YEAR and name not in words.BIRTH and (numbers or name not in words.WEEK):
            if name not in words.WEEK or mostly(number in YEARS for number in numbers):
                return name
        elif name.isdigit() and numbers and 1990 < min(numbers) <= max(numbers) < 2050:
            return name
    return None


def _with_parts(table: Table, name: str, year: str | None) -> TimeColumn:
    month = next((other for other in table.names if words.MONTH.fill(other)), None)
    return TimeColumn(name, year, month if year and name in words.DAY else None)


def choose_time(table: Table, found: dict[str, TimeColumn], record: Record) -> TimeColumn:
    label = _("Dates")
    if record.choices.date_column is not None:
        name = table.find(record.choices.date_column)
        if name in words.YEAR and name not in found:  # it stands for the weeks that it dates
            name = next((other for other in found if found[other].year == name), name)
        record.keep("date_column", label, column_menu([*dict.fromkeys([*found, name])]), name)
        return found.get(name) or _with_parts(table, name, _year_column(table))
    if not found:
        raise InputError(_("No column holds dates with a year, weeks or day numbers."))
    best = _likeliest(table, found) if len(found) > 1 else list(found)
    if len(best) > 1:
        why = _("More than one column could give the dates: {names}.", names=quoted(best))
        raise record.question("date_column", label, column_menu(list(found)), why)
    if len(found) > 1:
        record.notes.append(_("The dates are from “{name}”.", name=shorten(best[0])))
    return found[record.keep("date_column", label, column_menu(list(found)), best[0])]


def _likeliest(table: Table, found: dict[str, TimeColumn]) -> list[str]:
    """Calendar dates before weeks, before bare numbers; onset before notification."""
    stamps = {name: column.stamps(table) for name, column in found.items()}
    distinct = {name: set(filter(None, stamps[name])) for name in found}
    most = max(map(len, distinct.values()))

    def rank(name: str) -> tuple[bool, bool, int, bool]:
        forms = [_RANKS.get(stamp.form, _YEAR_AND_WEEK) for stamp in distinct[name]]
        varied = len(forms) > 1 and 10 * len(forms) > most
        return (
            varied,
            2 * len(forms) > most or _is_onset(name),
            max(forms, default=0),
            _is_onset(name),
        )

    top = max(map(rank, found))
    first, *others = (name for name in found if rank(name) == top)
    # The first and last days of the same weeks are one answer, not two.
    return [first] + [name for name in others if not _in_step(stamps[first], stamps[name])]


def _is_onset(name: str) -> bool:
    return name in words.ONSET


def _in_step(these: Iterable[Stamp | None], those: Iterable[Stamp | None]) -> bool:
    pairs = set(zip(these, those, strict=True))
    return len(pairs) == len({a for a, _b in pairs}) == len({b for _a, b in pairs})
