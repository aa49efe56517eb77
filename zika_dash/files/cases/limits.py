"""How much is read."""

from zika_dash.errors import LimitError
from zika_dash.words import _, count

MEGABYTE = 1_000_000
MAX_BYTES = 5 * MEGABYTE
MAX_UNPACKED_BYTES = 20 * MEGABYTE
MAX_CELLS = 1_000_000
MAX_COLUMNS = 4000
MAX_DAYS = 7305  # twenty years


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise LimitError(_("The file is over the limit of {n} MB.", n=MAX_BYTES // MEGABYTE))


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        limit = MAX_UNPACKED_BYTES // MEGABYTE
        raise LimitError(_("The workbook unpacks to more than the limit of {n} MB.", n=limit))


def check_cells(cells: int, columns: int = 0) -> None:
    if cells > MAX_CELLS:
        raise LimitError(_("The file has more than the limit of {n} cells.", n=count(MAX_CELLS)))
    if columns > MAX_COLUMNS:
        limit = count(MAX_COLUMNS)
        raise LimitError(_("The table has more than the limit of {n} columns.", n=limit))


def check_span(days: int, first_line: int, last_line: int) -> None:
    if days > MAX_DAYS:
        raise LimitError(
            _(
                "The dates on lines {first} and {last} are more than the limit of {n} days apart.",
                first=first_line,
                last=last_line,
                n=count(MAX_DAYS),
            )
        )
