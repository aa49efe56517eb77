"""A table with named columns."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Self

from zika_dash.errors import InputError
from zika_dash.files.cases.cells import Row, is_missing, is_number, mostly
from zika_dash.files.cases.choices import ROWS
from zika_dash.files.cases.stamps import is_value
from zika_dash.files.cases.vocabulary import fold
from zika_dash.lazy import lazy
from zika_dash.words import _, shorten

_SAMPLE = 60


@dataclass(frozen=True)
class Table:
    """Rows of one width. A column without a header is named by its position, from 1."""

    names: Sequence[str]
    rows: Sequence[Row]
    margins: Sequence[str]  # the first and last lines, which may say where the table is from
    turned: bool = False  # time ran across the columns

    @lazy
    def _positions(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.names)}

    @lazy
    def _sample(self) -> list[Row]:
        spread = self.rows[:: len(self.rows) // _SAMPLE + 1]
        return [row for row in spread if any(map(is_value, row.cells))]

    def column(self, name: str) -> list[str]:
        position = self._positions[name]
        return [row.cells[position] for row in self.rows]

    def sample(self, name: str) -> list[str]:
        """Some filled cells from all along a column, footnotes aside."""
        position = self._positions[name]
        cells = [row.cells[position] for row in self._sample]
        return [cell for cell in cells if not is_missing(cell)]

    def is_numeric(self, name: str) -> bool:
        return mostly(map(is_number, self.sample(name)))

    def keep(self, wanted: Iterable[bool]) -> Self:
        return replace(self, rows=[r for r, keep in zip(self.rows, wanted, strict=True) if keep])

    def fill_down(self, name: str) -> Self:
        """Repeat each cell of a column in the blanks below it, as merged cells mean."""
        position, above, rows = self._positions[name], "", []
        for line, cells in self.rows:
            above = cells[position] or above
            rows.append(Row(line, [*cells[:position], above, *cells[position + 1 :]]))
        return replace(self, rows=rows)

    def find(self, given: str) -> str:
        """The column that a user means, by its name in any case or by its position."""
        if given in self._positions:
            return given
        meanings = {str(position): name for position, name in enumerate(self.names, 1)}
        meanings |= {_bare(name): name for name in reversed(self.names)}
        if found := meanings.get(_bare(given)):
            return found
        raise InputError(
            _(
                "There is no column “{name}”; the file has {names}.",
                name=shorten(given),
                names=quoted(self.names, like=given),
            )
        )


def _bare(name: str) -> str:
    return "".join(fold(name).replace("_", " ").split())


def unique_names(header: Sequence[str]) -> list[str]:
    names: dict[str, None] = {}
    for position, cell in enumerate(header, 1):
        name = cell[:200] or str(position)
        while name in names or name == ROWS:
            name = f"{name} ({position})"
        names[name] = None
    return list(names)


def column_menu(names: Sequence[str]) -> dict[str, str]:
    unnamed = {name for name in names if name.isdigit() and len(name) < 4}
    return {name: _("Column {n}", n=name) if name in unnamed else shorten(name) for name in names}


def quoted(texts: Iterable[str], like: str = "") -> str:
    """The first few of a user's texts, for a message; those nearest to `like` come first."""
    listed = list(texts)
    near = get_close_matches(like[:80], listed[:10_000], n=3) if like else []
    shown = list(dict.fromkeys([*near, *listed[:6]]))[:6]
    return ", ".join([f"“{shorten(text)}”" for text in shown] + ["…"] * (len(listed) > 6))
