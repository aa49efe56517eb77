"""Rows to one count of new cases in each interval."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import accumulate, pairwise

from zika_dash.errors import InputError
from zika_dash.files.cases import vocabulary as words
from zika_dash.files.cases.choices import Record
from zika_dash.files.cases.places import Selection
from zika_dash.words import _, count, shorten

Series = dict[int, float | None]  # by interval; one that has no row is absent
_LONG_RISE = 8  # new cases seldom rise for so many intervals on end


def count_rows(slots: Iterable[int]) -> Series:
    return dict(Counter(slots))


def gather(
    selection: Selection, slots: Sequence[int], values: Sequence[float | None], record: Record
) -> list[Series]:
    """The series of each place that is to be added."""
    cells: defaultdict[object, dict[int, list[float | None]]] = defaultdict(dict)
    repeats = []
    for row, group, slot, value in zip(
        selection.table.rows, selection.groups, slots, values, strict=True
    ):
        if slot in cells[group]:
            repeats.append(row.line)
        cells[group].setdefault(slot, []).append(value)
    how = "last"
    if repeats:
        options = {"sum": _("Add them"), "last": _("Keep the last")}
        why = _("Some dates come more than once, as on line {line}.", line=repeats[0])
        how = record.settle("repeats", _("Repeated dates"), options, None, why)
    places = [
        {slot: _sum(seen) if how == "sum" else seen[-1] for slot, seen in sorted(place.items())}
        for place in cells.values()
    ]
    reporting = [place for place in places if _known(place)]
    if not reporting:
        raise InputError(_("Every count is missing."))
    return reporting


def _sum(values: Collection[float | None]) -> float | None:
    return None if None in values else sum(filter(None, values))


def _known(series: Series) -> dict[int, float]:
    return {slot: value for slot, value in series.items() if value is not None}


def is_cumulative(places: Sequence[Series], name: str, record: Record) -> bool:
    names = [name, *(value for _column, value in record.choices.where)]
    values = max((list(_known(place).values()) for place in places), key=sum)
    likely: str | None = "no"
    why, shown = "", shorten(name)
    if any(text in words.CUMULATIVE for text in names):
        likely, why = "yes", _("“{name}” was read as running totals.", name=shown)
    elif _rises(values) and not any(text in words.NEW for text in names):
        why = _("“{name}” keeps rising, but was read as new cases.", name=shown)
        if len(values) >= _LONG_RISE or name in words.TOTAL:
            likely = None
            why = _("“{name}” keeps rising, so could be running totals or new cases.", name=shown)
    options = {"no": _("New cases"), "yes": _("Running totals")}
    return record.settle("cumulative", _("The counts are"), options, likely, why) == "yes"


def _rises(values: Sequence[float]) -> bool:
    """Whether the values climb, with no more falls than revisions would explain."""
    moves = [after - before for before, after in pairwise(values)]
    ups, downs = [move for move in moves if move > 0], [-move for move in moves if move < 0]
    return len(ups) >= max(3, 3 * len(downs)) and sum(downs) <= 0.1 * sum(ups)


def add_new(places: Sequence[Series]) -> Series:
    """The sum over places, which is missing where any of them is."""
    parts = defaultdict(list)
    for place in places:
        for slot, value in place.items():
            parts[slot].append(value)
    return {slot: _sum(values) for slot, values in parts.items()}


def add_cumulative(places: Sequence[Series], record: Record) -> Series:
    """The new cases behind running totals. A revision downwards lowers the totals before it."""
    new: Series = {slot: None for place in places for slot in place}
    revisions = 0
    for place in map(_known, places):
        revisions += sum(after < before for before, after in pairwise(place.values()))
        totals = list(accumulate(reversed(place.values()), min))[::-1]
        for slot, (before, after) in zip(place, pairwise([0, *totals]), strict=True):
            new[slot] = (new[slot] or 0) + after - before
    if revisions:
        note = _("Earlier totals were lowered for each downward revision, {n} in all.", n=revisions)
        record.notes.append(note)
    if first := new[min(_known(new))]:
        note = _("The first total, {n}, may include cases from before it.", n=count(first))
        record.notes.append(note)
    return new


def fill_absent(
    series: Mapping[int, float | None], record: Record, *, zero: bool
) -> tuple[list[float | None], int]:
    """Every interval's count, and how many absent ones were taken as zero."""
    absent = max(series) + 1 - len(series)
    if absent:
        options = {"zero": _("No cases"), "missing": _("Missing")}
        if zero:
            likely, why = "zero", _("Absent dates, {n} in all, were taken as zero.", n=absent)
        else:
            likely, why = "missing", _("Absent dates, {n} in all, were left missing.", n=absent)
        zero = record.settle("absent", _("Absent dates"), options, likely, why) == "zero"
    counts = [series.get(slot, 0 if zero else None) for slot in range(max(series) + 1)]
    return counts, absent if zero else 0
