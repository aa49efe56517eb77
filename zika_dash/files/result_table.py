"""A table of results as CSV that is safe to open in a spreadsheet."""

import csv
import io
import re
import secrets
import shutil
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from zika_dash.errors import InputError
from zika_dash.words import _

Cell = float | str | None

# A spreadsheet that expects semicolons or tabs starts a new cell after each.
_FORMULA = re.compile(r"""((?:^|[;\t\n])[ "]*)(?=[-=+@])""")


def as_csv(rows: Iterable[Sequence[Cell]]) -> str:
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(map(_text, row) for row in rows)
    return stream.getvalue()


def _text(cell: Cell) -> str:
    if isinstance(cell, str):
        return _FORMULA.sub(r"\1'", cell)
    return "" if cell is None else str(cell).removesuffix(".0")


def check_writable(path: Path) -> None:
    """Fail before the work is done, and leave the file as it is."""
    try:
        if path.is_file():
            path.open("ab").close()
        if not _is_device(path):
            tempfile.TemporaryFile(dir=path.resolve().parent).close()
    except OSError as error:
        raise _cannot_write(path, error) from None


def write_whole(path: Path, text: str) -> None:
    """Afterwards the file holds either all of `text`, or what it held before."""
    if _is_device(path):
        path.write_bytes(text.encode())
        return
    target = path.resolve()
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        draft.write_bytes(text.encode())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise _cannot_write(path, error) from None
    finally:
        draft.unlink(missing_ok=True)


def _is_device(path: Path) -> bool:
    return path.exists() and not path.is_file()


def _cannot_write(path: Path, error: OSError) -> InputError:
    return InputError(_("Cannot write {path}: {why}.", path=path, why=error.strerror))
