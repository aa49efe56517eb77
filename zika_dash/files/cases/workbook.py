"""Bytes of an xlsx workbook to the rows of each sheet."""

import datetime
import warnings
from contextlib import closing
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from zika_dash.errors import InputError
from zika_dash.files.cases.cells import Row, tidy_rows
from zika_dash.files.cases.limits import check_cells, check_unpacked
from zika_dash.words import _


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def read_sheets(content: bytes) -> dict[str, list[Row]]:
    """The visible sheets that have anything in them. Formulas give their last saved values."""
    try:
        with warnings.catch_warnings():
            # Its warnings are about styles, and may quote cells into the log.
            warnings.filterwarnings("ignore", module="openpyxl")
            return _sheets(_unpack(content))
    except InputError:
        raise
    except Exception:  # noqa: BLE001 - openpyxl reports damage with any exception at all
        raise InputError(
            _("This is a damaged workbook, or an archive that is not xlsx; save it as xlsx or CSV.")
        ) from None


def _unpack(content: bytes) -> BytesIO:
    """The archive without compression, so that no part can outgrow the size it declares."""
    unpacked = BytesIO()
    with ZipFile(BytesIO(content)) as source, ZipFile(unpacked, "w") as target:
        parts = {part.filename: part for part in source.infolist()}
        check_unpacked(sum(part.file_size for part in parts.values()))
        for name, part in parts.items():
            if part.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
                raise BadZipFile
            with source.open(part) as stream:
                target.writestr(name, stream.read(part.file_size))
    return unpacked


def _sheets(archive: BytesIO) -> dict[str, list[Row]]:
    from openpyxl import load_workbook

    sheets = {}
    cells = 0
    with closing(load_workbook(archive, read_only=True, data_only=True, keep_links=False)) as book:
        for sheet in book.worksheets:
            if sheet.sheet_state != "visible":
                continue
            sheet.reset_dimensions()  # many programs declare them wrongly
            rows = []
            for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
                cells += len(values) or 1
                check_cells(cells)
                if values:
                    rows.append(Row(line, [_as_text(value) for value in values]))
            sheets[sheet.title] = tidy_rows(rows)
    return {name: rows for name, rows in sheets.items() if rows}


def _as_text(value: object) -> str:
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, float):
        # Four decimals or more cannot be taken for a group of thousands.
        return str(int(value)) if value.is_integer() else f"{value:.9f}"
    return "" if value is None else str(value)
