"""The rows that have a date, without the totals and footnotes."""

import re
from collections.abc import Sequence
from itertools import compress

from zika_dash.errors import InputError
from zika_dash.files.cases import vocabulary as words
from zika_dash.files.cases.cells import Row, is_missing, is_number
from zika_dash.files.cases.choices import Record
from zika_dash.files.cases.stamps import is_value
from zika_dash.files.cases.table import Table
from zika_dash.files.cases.time_column import TimeColumn
from zika_dash.words import _, shorten


def dated_rows(table: Table, time: TimeColumn, record: Record) -> Table:
    if time.year:
        table = table.fill_down(time.year)
    dated = [stamp is not None for stamp in time.stamps(table)]
    if not any(dated):
        raise InputError(_("“{name}” holds no dates or weeks.", name=shorten(time.name)))
    if _ends_in_dateline(list(compress(table.rows, dated))):
        table = table.keep(index != _last(dated) for index in range(len(dated)))
        del dated[_last(dated)]
    inside = range(dated.index(True), _last(dated))
    totals, others = [], []
    for index, (row, cell) in enumerate(zip(table.rows, table.column(time.name), strict=True)):
        if dated[index]:
            continue
        if any(text in words.TOTAL for text in row.cells):
            totals.append(row.line)
        elif time.year and cell.isdecimal():
            facts = {"line": row.line, "name": shorten(time.year)}
            raise InputError(
                _("The date on line {line} is incomplete; check its “{name}”.", **facts)
            )
        elif index in inside or _has_values(row):
            unreadable = not is_missing(cell) and cell not in words.UNDATED and _has_values(row)
            if unreadable and (index in inside or re.match(r"\d+[-/.]\w", cell)):
                raise not_a_date(cell, row.line)
            others.append(row.line)
    if totals:
        record.notes.append(_("Totals were left out, on lines: {lines}.", lines=_few(totals)))
    if others:
        note = _(
            "Rows without a date were left out, {n} in all, on lines: {lines}.",
            n=len(others),
            lines=_few(others),
        )
        record.notes.append(note)
    return table.keep(dated)


def _last(flags: list[bool]) -> int:
    return len(flags) - 1 - flags[::-1].index(True)


def _ends_in_dateline(rows: Sequence[Row]) -> bool:
    """Whether the last date stands apart and without a number, as “Updated, 2016-03-01” does."""
    if len(rows) < 3:
        return False
    before, previous, last = rows[-3:]
    apart = previous.line - before.line == 1 < last.line - previous.line
    return apart and any(map(is_number, previous.cells)) and not any(map(is_number, last.cells))


def not_a_date(cell: str, line: int) -> InputError:
    return InputError(
        _("“{text}” on line {line} is not a date or a week.", text=shorten(cell), line=line)
    )


def _has_values(row: Row) -> bool:
    return any(map(is_value, row.cells))


def _few(lines: Sequence[int]) -> str:
    return ", ".join([*map(str, lines[:5]), *["…"] * (len(lines) > 5)])
