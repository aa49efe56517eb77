"""What the user has chosen, what the reader chose, and what is still to be asked."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Literal, Self

from pydantic import TypeAdapter, ValidationError

from zika_dash.errors import InputError
from zika_dash.words import _, shorten

ROWS = "rows"  # as the count column: each row is one case
ALL = "*"  # as a value in `where`: every value, added together
WHERE = "where:"  # followed by a column's name, the key of the decision on that column


@dataclass(frozen=True, kw_only=True)
class Choices:
    """How to read a file. None leaves a choice to the file; one it has no use for is ignored."""

    sheet: str | None = None
    encoding: Literal["cp1252", "mac_roman", "cp850"] | None = None
    date_column: str | None = None
    count_column: str | None = None
    where: tuple[tuple[str, str], ...] = ()
    cumulative: bool | None = None
    day_first: bool | None = None
    year_first: bool | None = None
    weeks: Literal["cdc", "iso"] | None = None
    new_year: bool | None = None
    step: Literal["day", "week"] | None = None
    date_marks: Literal["start", "end"] | None = None
    decimal: Literal["point", "comma"] | None = None
    dash: Literal["zero", "missing"] | None = None
    repeats: Literal["sum", "last"] | None = None
    absent: Literal["zero", "missing"] | None = None

    @classmethod
    def from_answers(cls, answers: Mapping[str, str]) -> Self:
        """The choices meant by `{decision.key: one of decision.options}`."""
        known = {field.name for field in fields(cls)} - {"where"}
        where = [(k.removeprefix(WHERE), v) for k, v in answers.items() if k.startswith(WHERE)]
        plain = {key: value for key, value in answers.items() if not key.startswith(WHERE)}
        for key in plain:
            if key not in known:
                message = _(
                    "There is no choice “{key}”; choose from {keys}.",
                    key=shorten(key),
                    keys=", ".join(sorted(known)),
                )
                raise InputError(message, [key])
        try:
            return TypeAdapter(cls).validate_python({**plain, "where": where})
        except ValidationError as error:
            problem = error.errors()[0]
            key, value = str(problem["loc"][0]), shorten(str(problem["input"]))
            message = _("“{value}” is not an answer to “{key}”.", value=value, key=key)
            raise InputError(message, [key]) from None


@dataclass(frozen=True)
class Decision:
    """One menu: `options` maps each value to its label, and `chosen` is None while it is open."""

    key: str
    label: str
    options: Mapping[str, str]
    chosen: str | None


class ReadingError(InputError):
    """A file that cannot be read this way. One of the `decisions` so far may be the cause."""

    def __init__(self, message: str, decisions: Iterable[Decision] = ()) -> None:
        super().__init__(message)
        self.decisions = tuple(decisions)


class AmbiguousError(ReadingError):
    """A file that can be read in several ways. The last of the `decisions` is the open one."""


class Record:
    """The decisions and notes of one reading."""

    def __init__(self, choices: Choices) -> None:
        self.choices = choices
        self.decisions: list[Decision] = []
        self.notes: list[str] = []

    def settle(
        self, key: str, label: str, options: Mapping[str, str], likely: str | None, why: str = ""
    ) -> str:
        """The user's answer; or else the likely one, noting `why`; or else ask, saying `why`."""
        given = getattr(self.choices, key)
        if isinstance(given, bool):
            given = "yes" if given else "no"
        if given is not None:
            return self.keep(key, label, options, given)
        if likely is None:
            raise self.question(key, label, options, why)
        if why:
            self.notes.append(why)
        return self.keep(key, label, options, likely)

    def keep(self, key: str, label: str, options: Mapping[str, str], chosen: str) -> str:
        """Record a decision, which gets a menu if there was anything else to choose."""
        if len(options) > 1:
            self.decisions.append(Decision(key, label, options, chosen))
        return chosen

    def question(
        self, key: str, label: str, options: Mapping[str, str], why: str
    ) -> AmbiguousError:
        return AmbiguousError(why, [*self.decisions, Decision(key, label, options, None)])
