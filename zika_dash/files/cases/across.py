"""Tables with the weeks across the columns, as health ministries export them."""

from collections.abc import Sequence
from itertools import pairwise

from zika_dash.files.cases.cells import DASHES, Row, is_missing, is_number, mostly
from zika_dash.files.cases.limits import check_cells
from zika_dash.files.cases.stamps import YEARS, Form, is_stamp, is_value, is_year, read_stamp
from zika_dash.files.cases.table import Table, unique_names
from zika_dash.files.cases.vocabulary import DAY, TOTAL, UNDATED, YEAR


def turn_upright(rows: Sequence[Row], first: int, margins: Sequence[str]) -> Table | None:
    """One row for each cell, if a row near the start of the data is a header of times."""
    for top in range(max(first - 3, 0), min(first + 2, len(rows) - 1)):
        times = _times(rows[top].cells)
        below = [row.cells[position] for row in rows[top + 1 : top + 4] for position in times]
        if times and not any(map(is_stamp, below)) and not _continues(rows, top, times):
            return _melt(rows, top, times, margins)
    return None


def _times(cells: Sequence[str]) -> list[int]:
    """The positions of a run of dates, weeks or counting numbers that fills most of a row."""
    stamps = {i: stamp for i, cell in enumerate(cells) if (stamp := read_stamp(cell))}
    times = [i for i, stamp in stamps.items() if stamp.form is not Form.NUMBER]
    if len(times) < 2:
        numbers = [stamp.numbers[0] for stamp in stamps.values()]
        counting = mostly(after - before in (1, 7) for before, after in pairwise(numbers))
        in_order = all(b > a or (a > 50 and b < 3) for a, b in pairwise(numbers))
        plain = len(numbers) >= 3 and counting and in_order and numbers[0] not in YEARS
        times = list(stamps) if plain else []
    return times if times and mostly(i in stamps for i in range(times[0], times[-1])) else []


def _continues(rows: Sequence[Row], top: int, times: list[int]) -> bool:
    """Whether the row is only a line of data in an upright table."""
    cells = rows[top].cells
    if is_stamp(cells[times[0]]):
        return False
    headed = top > 0 and all(
        cell and not is_value(cell) for cell in (rows[top - 1].cells[i] for i in times)
    )
    return headed or any(map(is_stamp, cells)) or (times[0] == 0 and len(times) < 8)


def _melt(rows: Sequence[Row], top: int, times: list[int], margins: Sequence[str]) -> Table:
    header = rows[top].cells
    above = rows[top - 1].cells if top else [""] * len(header)
    others = sorted(set(range(len(header))) - set(times))
    titles = {i: header[i] or above[i] for i in others if i < times[0] or header[i] or above[i]}
    labels = [i for i, title in titles.items() if title not in TOTAL and title not in UNDATED]
    years = _years(above, times)
    by_year = bool(years) or any(title in YEAR for title in titles.values())
    by_day = any(DAY.fill(cell) for cell in (*titles.values(), *above))
    unit = "Day" if by_day else "Date" if _is_date(header[times[0]]) else "Week"
    names = [titles[i] for i in labels] + ["Year"] * bool(years) + [unit, "Cases"]
    check_cells(len(rows) * len(times) * max(len(names) // 4, 1))  # labels are copied to each
    body = [
        Row(line, [*(cells[i] for i in labels), *years.get(time, ()), header[time], cells[time]])
        for line, cells in rows[top + 1 :]
        if cells != header and any(is_number(cells[i]) or cells[i] in DASHES for i in times)
        for time in times
        # A grid of years by weeks has a 53rd column whether or not the year has that week.
        if not (by_year and header[time].endswith("53") and is_missing(cells[time]))
    ]
    return Table(unique_names(names), body, margins, turned=True)


def _is_date(cell: str) -> bool:
    stamp = read_stamp(cell)
    return stamp is not None and stamp.form in (Form.DATE, Form.UNORDERED)


def _years(above: Sequence[str], times: list[int]) -> dict[int, tuple[str]]:
    """The year of each column, if the row above spreads years over the weeks."""
    years, year = {}, ""
    for position in times:
        year = above[position] or year
        if not is_year(year):
            return {}
        years[position] = (year,)
    return years
