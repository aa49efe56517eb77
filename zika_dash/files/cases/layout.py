"""Finding the table among titles and footnotes."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

from zika_dash.errors import InputError
from zika_dash.files.cases.across import turn_upright
from zika_dash.files.cases.cells import Row, is_number
from zika_dash.files.cases.limits import check_cells
from zika_dash.files.cases.stamps import is_stamp, is_value, is_year
from zika_dash.files.cases.table import Table, unique_names
from zika_dash.files.cases.text import split
from zika_dash.files.cases.vocabulary import DATE, DAY, WEEK
from zika_dash.words import _

_TOP = 80  # the rows among which the table must begin


def find_table(rows: list[Row]) -> Table:
    """The table in some rows, with time running down it."""
    if not rows:
        raise InputError(_("The file is empty."))
    if not any(any(row.cells[1:]) or is_value(row.cells[0]) for row in rows[:_TOP]):
        # Whole lines in the first column: a CSV file that a spreadsheet failed to split.
        lines = [row.cells[0] for row in rows]
        if any(len(row.cells) > 1 for row in split("\n".join(lines[:_TOP]))):
            rows = split("\n".join(lines)) or rows
    width = max(len(row.cells) for row in rows)
    check_cells(width * len(rows), width)
    padded = [Row(line, [*cells, *[""] * (width - len(cells))]) for line, cells in rows]
    margins = [" ".join(row.cells[:3]) for row in (*rows[:10], *rows[-30:])]
    first = _first_of_data(padded[:_TOP])
    if upright := turn_upright(padded, first, margins):
        return upright
    top = _header(padded[:first])
    if top is None:
        return Table(unique_names([""] * width), padded[_first_full(padded, first) :], margins)
    header = padded[top].cells
    body = [row for row in padded[top + 1 :] if row.cells != header]
    if all(len(row.cells) == len(rows[top].cells) + 1 for row in rows[top + 1 :]) and all(
        row.cells[0] == str(number) for number, row in enumerate(body, 1)
    ):
        header = ["index", *header[:-1]]  # R writes no header over its row numbers
    else:
        _check_overflow(rows[top], rows[first:])
    if top + 1 < first and not any(map(is_value, body[0].cells if body else ["0"])):
        second = body.pop(0).cells
        header = [upper or lower for upper, lower in zip(header, second, strict=True)]
    if top:
        header = _under_groups(header, padded[top - 1].cells)
    return Table(unique_names(header), body, margins)


def _under_groups(header: Sequence[str], above: Sequence[str]) -> Sequence[str]:
    """Tell repeated headers apart by the merged cells over them: “Ica Confirmed”."""
    if sum(map(bool, above)) < 2:
        return header
    seen = Counter(header)
    groups: Iterable[str] = accumulate(above, lambda left, cell: cell or left)
    return [
        f"{group} {name}".strip() if name and seen[name] > 1 else name
        for group, name in zip(groups, header, strict=True)
    ]


def _first_of_data(rows: Sequence[Row]) -> int:
    """Where the column that is fullest of dates, or else of numbers, begins its first run."""
    scores: Counter[int] = Counter()
    for row in rows:
        for position, cell in enumerate(row.cells[:200]):
            scores[position] += 2 if is_number(cell) else 3 * is_stamp(cell)
    [(anchor, score)] = scores.most_common(1)
    if not score:
        raise InputError(_("The file has no table of dates or weeks and cases."))
    filled = [is_value(row.cells[anchor]) and not _names_time(row) for row in rows]
    runs = [this and following for this, following in pairwise(filled)]
    return runs.index(True) if any(runs) else filled.index(True) if any(filled) else 0


def _names_time(row: Row) -> bool:
    """Whether a row reads like “Week, 2015, 2016”."""
    words = [cell for cell in row.cells if cell and not is_year(cell)]
    return not any(map(is_value, words)) and any(
        cell in WEEK or cell in DATE or cell in DAY for cell in words
    )


def _header(above: Sequence[Row]) -> int | None:
    """The row that is most like a header, and the lowest of equals."""
    ranked = []
    for index, row in enumerate(above):
        filled = [cell for cell in row.cells if cell]
        is_title = len(filled) == 1 and row.cells[0] and len(row.cells) > 1
        is_tags = all(cell.startswith("#") for cell in filled)
        if not is_title and not any(is_value(cell) and not is_year(cell) for cell in filled):
            ranked.append((not is_tags, len(filled) + 2 * _names_time(row), index))
    return max(ranked)[-1] if ranked else None


def _first_full(rows: Sequence[Row], first: int) -> int:
    """Where a table without a header begins: a flawed row above the first run is part of it."""
    return next(i for i, row in enumerate(rows) if i == first or any(map(is_value, row.cells)))


def _check_overflow(header: Row, body: Sequence[Row]) -> None:
    """Refuse `19/10/2015,1,234` under `Date,Cases`, which would read as one case."""
    width = len(header.cells)
    for line, cells in body:
        split_number = len(cells) > width and cells[width].isdigit() and cells[width - 1].isdigit()
        if split_number and any(map(is_value, cells[: width - 1])):
            raise InputError(
                _(
                    "Line {line} has more cells than the header; name every column, and put "
                    "quotes around numbers that have commas.",
                    line=line,
                )
            )
