"""One series out of a long table of several places or measures."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from zika_dash.errors import InputError
from zika_dash.files.cases import vocabulary as words
from zika_dash.files.cases.choices import ALL, ROWS, WHERE, Decision, Record
from zika_dash.files.cases.table import Table, column_menu, quoted
from zika_dash.files.cases.time_column import TimeColumn
from zika_dash.files.cases.vocabulary import fold
from zika_dash.words import _, shorten

Group = tuple[str, ...]


@dataclass(frozen=True)
class Selection:
    """The rows of the series, and for each the place it is from, where places are added."""

    table: Table
    groups: list[Group]


def select_rows(
    table: Table, time: TimeColumn, counts: str, times: Collection[str], record: Record
) -> Selection:
    given = {table.find(name): value for name, value in record.choices.where}
    labels = [
        name
        for name in table.names
        if name not in (counts, *time.parts, *times)
        and (name in words.PLACE or name in words.CODE or not table.is_numeric(name))
    ]
    for name in labels:
        if name in words.PLACE and counts != ROWS and _is_merged(table.column(name)):
            table = table.fill_down(name)
    for name in table.names:
        if name in given:
            table = _filter(table, name, given[name], record, private=counts == ROWS)
    if counts == ROWS:
        _offer_filters(table, [name for name in labels if name not in given], record)
        return Selection(table, [()] * len(table.rows))
    for name in labels:
        table = _without_totals(table, name, record)
    added = [_folded(table, name) for name in given if given[name] == ALL]
    groups = list(zip(*added, strict=True)) or [()] * len(table.rows)
    keys = list(zip(time.stamps(table), groups, strict=True))
    for name in sorted(labels, key=lambda name: (name in words.CODE, name not in words.PLACE)):
        if name not in given and _divides(name, _folded(table, name), keys):
            values = _values(table.column(name))
            why = _(
                "“{name}” divides the table into several series: {values}.",
                name=shorten(name),
                values=quoted(values.values()),
            )
            raise record.question(WHERE + name, _label(name), _menu(values), why)
    return Selection(table, groups)


def _is_merged(cells: list[str]) -> bool:
    """Whether each place is written once, over the blanks that it also stands for."""
    seen = Counter(cells)
    return bool(cells[0] and seen.pop("", 0)) and max(seen.values()) == 1


def _folded(table: Table, name: str) -> list[str]:
    cells = table.column(name)
    folded = {cell: fold(cell) for cell in set(cells)}
    return [folded[cell] for cell in cells]


def _values(cells: Iterable[str]) -> dict[str, str]:
    """Each value, without its case or accents, and how it is first spelt."""
    values: dict[str, str] = {}
    for cell in dict.fromkeys(cells):
        values.setdefault(fold(cell), cell)
    return values


def _label(name: str) -> str:
    return column_menu([name])[name]


def _menu(values: Mapping[str, str]) -> dict[str, str]:
    listed = {value: shorten(value, 80) or _("(blank)") for value in values.values()}
    return listed | {ALL: _("All, added together")}


def _filter(table: Table, name: str, wanted: str, record: Record, *, private: bool) -> Table:
    values = _values(table.column(name))
    key = fold(" ".join(wanted.split()))
    # DATASUS writes a place as its code and then its name, and either will do.
    matches = [key] if key in values else [v for v in values if key in re.split(r"(?<=\d) ", v)]
    if private and not _is_category(name):
        values = {match: values[match] for match in matches}
    if wanted == ALL:
        record.keep(WHERE + name, _label(name), _menu(values), ALL)
        return table
    if len(matches) != 1:
        facts = {"name": shorten(name), "value": shorten(wanted)}
        if not values:
            raise InputError(_("No row has “{value}” in “{name}”.", **facts))
        record.decisions.append(Decision(WHERE + name, _label(name), _menu(values), None))
        known = quoted(values.values(), like=wanted)
        raise InputError(_("“{value}” is not one of “{name}”: {known}.", known=known, **facts))
    record.keep(WHERE + name, _label(name), _menu(values), values[matches[0]])
    return table.keep(cell == matches[0] for cell in _folded(table, name))


def _is_category(name: str) -> bool:
    return name in words.PLACE or name in words.STATUS


def _offer_filters(table: Table, labels: Iterable[str], record: Record) -> None:
    """Of a list of patients, only the places and classifications are ever shown."""
    for name in filter(_is_category, labels):
        values = _values(table.column(name))
        if len(values) > 1:
            record.keep(WHERE + name, _label(name), _menu(values), ALL)
            note = _("All {n} values of “{name}” were counted.", n=len(values), name=shorten(name))
            record.notes.append(note)


def _without_totals(table: Table, name: str, record: Record) -> Table:
    cells = table.column(name)
    values = set(cells)
    by_place = name in words.PLACE
    totals = {v for v in values if words.ONLY_TOTAL.fill(v) or (by_place and v in words.TOTAL)}
    if not totals or totals == values:
        return table
    record.notes.append(_("The totals in “{name}” were left out.", name=shorten(name)))
    return table.keep(cell not in totals for cell in cells)


def _divides(name: str, cells: list[str], keys: Sequence[tuple[object, Group]]) -> bool:
    """Whether a column tells rows of one date apart, or names several places."""
    values = set(cells)
    if name not in words.PLACE and ("" in values or len(values) == len(cells)):
        return False  # remarks, or the numbers of records
    if len(set(zip(keys, cells, strict=True))) > len(set(keys)):
        return True
    return name in words.PLACE and len(values - {""}) > 1 and not keys[0][1]
