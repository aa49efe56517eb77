"""Which column holds the cases, and the numbers in it."""

from collections.abc import Collection
from enum import IntEnum

from zika_dash.errors import InputError
from zika_dash.files.cases import vocabulary as words
from zika_dash.files.cases.cells import DASHES, is_missing, is_number, to_number
from zika_dash.files.cases.choices import ROWS, Record
from zika_dash.files.cases.table import Table, column_menu, quoted
from zika_dash.files.cases.time_column import TimeColumn
from zika_dash.words import _, shorten

_MOST_CASES = 1e10


class Likelihood(IntEnum):
    NONE = 0  # a population, a rate, an age
    TOTAL = 1
    POSSIBLE = 2  # perhaps the name of a place
    NAMED = 3


def choose_counts(table: Table, time: TimeColumn, times: Collection[str], record: Record) -> str:
    """The name of the column of cases, or ROWS if each row is one."""
    rest = [name for name in table.names if name not in times and name not in time.parts]
    numeric = [name for name in rest if _has_numbers(table, name)]
    label, given = _("Cases"), record.choices.count_column
    if table.turned:
        numeric = [table.names[-1]]
    if given is not None:
        name = ROWS if given == ROWS else table.find(given)
        return record.keep("count_column", label, _menu([*numeric, name]), name)
    if table.turned:
        return numeric[0]
    best = _likeliest(table, time, rest, numeric, record)
    if len(best) != 1:
        if best:
            why = _("More than one column could hold the cases: {names}.", names=quoted(best))
        else:
            why = _("No column is plainly a count of cases.")
        raise record.question("count_column", label, _menu([*best, *numeric]), why)
    if best == [ROWS]:
        record.notes.append(_("Each row was counted as one case."))
    elif len(numeric) > 1:
        record.notes.append(_("The cases are from “{name}”.", name=shorten(best[0])))
    return record.keep("count_column", label, _menu([*numeric, *best]), best[0])


def _has_numbers(table: Table, name: str) -> bool:
    return table.is_numeric(name) or (
        not table.sample(name) and any(map(is_number, table.column(name)))
    )


def _menu(names: list[str]) -> dict[str, str]:
    return column_menu(names) | {ROWS: _("One case for each row")}


def _likeliest(
    table: Table, time: TimeColumn, rest: list[str], numeric: list[str], record: Record
) -> list[str]:
    repeated = len(set(time.stamps(table))) < len(table.rows)
    personal = any(name in words.PERSON for name in rest) or (
        repeated and any(_names_people(table, name) for name in rest if name not in numeric)
    )
    ranks = {name: _rank(name, record) for name in numeric}
    details = [name for name in numeric if _is_detail(name, table, personal=personal)]
    if repeated or personal:
        ranks |= dict.fromkeys(details, Likelihood.NONE)
    top = max(ranks.values(), default=Likelihood.NONE)
    if top < Likelihood.NAMED:
        spoilt = [name for name in rest if name not in numeric and name in words.CASES]
        if spoilt and not (personal and repeated):
            return spoilt  # reading it names the cell at fault
    if top is Likelihood.NONE:
        measures = [name for name in numeric if name not in details and name not in words.CODE]
        filled = any(table.sample(name) for name in rest)
        return [ROWS] if personal or not filled or (repeated and not measures) else []
    best = [name for name in numeric if ranks[name] is top]
    if personal and repeated and top is Likelihood.POSSIBLE:
        return [ROWS, *best] if len(rest) < 3 else [ROWS]
    if all(name in words.SUBSET for name in best):
        best += [name for name in numeric if ranks[name] is Likelihood.TOTAL]
    return list(dict.fromkeys(best))


def _names_people(table: Table, name: str) -> bool:
    return name not in words.PLACE and len(set(table.column(name))) == len(table.rows)


def _is_detail(name: str, table: Table, *, personal: bool) -> bool:
    """Whether a column numbers the rows, or is a yes or no about a patient."""
    if name in words.CASES:
        return False
    cells = table.column(name)
    if len(cells) > 3 and cells == [str(number) for number in range(1, len(cells) + 1)]:
        return True
    numbers_cases = name in words.ONE_CASE and len(set(cells)) == len(cells)
    return personal and (numbers_cases or set(cells) <= {"0", "1", ""})


def _rank(name: str, record: Record) -> Likelihood:
    named = name in words.COUNT or name in words.SUBSET
    if name in words.NOT_COUNT or name in words.CODE:
        return Likelihood.NONE
    if not named and any(name in kind for kind in (words.PERSON, words.YEAR, words.MONTH)):
        return Likelihood.NONE
    if name in words.CUMULATIVE:
        return Likelihood.NAMED if record.choices.cumulative else Likelihood.POSSIBLE
    if words.ONLY_TOTAL.fill(name):
        return Likelihood.TOTAL
    return Likelihood.NAMED if named or words.NEW.fill(name) else Likelihood.POSSIBLE


def read_counts(table: Table, name: str, record: Record) -> list[float | None]:
    """The cases on each row; None is missing."""
    if name == ROWS:
        return [1.0] * len(table.rows)
    cells = table.column(name)
    filled = [cell for cell in dict.fromkeys(cells) if not is_missing(cell)]
    values = _numbers(filled, record)
    for cell, row in zip(cells, table.rows, strict=True):
        value = values.get(cell, 0)
        if value is None or not 0 <= value <= _MOST_CASES:
            facts = {"text": shorten(cell), "line": row.line}
            if value is not None and value < 0:
                raise InputError(_("The count “{text}” on line {line} is negative.", **facts))
            raise InputError(_("“{text}” on line {line} is not a number of cases.", **facts))
    if not DASHES.isdisjoint(cells) and _dash_is_zero(table, 0 in values.values(), record):
        values |= dict.fromkeys(DASHES, 0.0)
    return [values.get(cell) for cell in cells]


def _numbers(cells: list[str], record: Record) -> dict[str, float | None]:
    point = {cell: to_number(cell, ".") for cell in cells}
    comma = {cell: to_number(cell, ",") for cell in cells}
    differing = [cell for cell in cells if point[cell] != comma[cell]]
    if not differing:
        return point
    faults = [list(reading.values()).count(None) for reading in (point, comma)]
    likely: str | None = "point" if faults[0] <= faults[1] else "comma"
    why, example = "", shorten(differing[0])
    if not any(faults):
        # Cases are whole, so 1.234 is thousands; but 1.000 and 2.000 are whole either way.
        likely = "comma" if "." in example else "point"
        why = _("The mark in “{text}” was read as a thousands separator.", text=example)
        if all(cell.endswith("000") or cell == "0" for cell in cells):
            likely = None
            why = _("The mark in “{text}” could be for decimals or for thousands.", text=example)
    options = {"point": _("A point: 1,234.5"), "comma": _("A comma: 1.234,5")}
    mark = record.settle("decimal", _("Decimal mark"), options, likely, why)
    return point if mark == "point" else comma


def _dash_is_zero(table: Table, has_zeros: bool, record: Record) -> bool:
    if not has_zeros and (table.turned or any(line in words.TABNET for line in table.margins)):
        likely, why = "zero", _("A dash was read as no cases, as DATASUS writes it.")
    else:
        likely, why = "missing", _("A dash was read as a missing count.")
    options = {"zero": _("No cases"), "missing": _("Missing")}
    return record.settle("dash", _("A dash means"), options, likely, why) == "zero"
