"""The FILE argument and the reading options, for every command that takes a case file."""

import functools
import shlex
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, BinaryIO, TypeVar

import click

from zika_dash.commands._shared import read_pairs
from zika_dash.errors import InputError
from zika_dash.words import _, shorten

if TYPE_CHECKING:
    from zika_dash.files.cases import Cases, Decision

Result = TypeVar("Result")

_FLAGS = {"cumulative": "--cumulative | --new", "day_first": "--day-first | --month-first"}
_PARAMETERS = (
    click.argument("file", type=click.File("rb")),
    click.option("--date-column", metavar="C", help="The dates or weeks, by name or position."),
    click.option("--count-column", metavar="C", help="The cases; `rows` counts one for each row."),
    click.option(
        "--where",
        multiple=True,
        metavar="COLUMN=VALUE",
        help="Keep only these rows; the value * adds all together.",
    ),
    click.option("--cumulative/--new", default=None, help="Running totals, or new cases."),
    click.option("--day-first/--month-first", default=None, help="How to read 01/02/2016."),
    click.option(
        "--choose",
        multiple=True,
        metavar="KEY=VALUE",
        help="Any other choice, such as sheet=NAME, repeats=sum or absent=missing.",
    ),
)


def reads_cases(command: Callable[..., Result]) -> Callable[..., Result]:
    """Give a command FILE and the reading options, and call it with what they read, as `cases`.

    Put it directly under `@click.command`, so that FILE is the first argument.
    """

    @functools.wraps(command)
    def read_then_run(
        file: BinaryIO, where: tuple[str, ...], choose: tuple[str, ...], **others: Any
    ) -> Result:
        answers = read_pairs(choose)
        answers |= {f"where:{name}": value for name, value in read_pairs(where).items()}
        for key in ("date_column", "count_column", *_FLAGS):
            if (given := others.pop(key)) is not None:
                answers[key] = str(given)
        return command(cases=read_file(file, answers), **others)

    for parameter in reversed(_PARAMETERS):
        parameter(read_then_run)
    return read_then_run


def read_file(file: BinaryIO, answers: dict[str, str]) -> "Cases":
    """The series in an open file. A question becomes an error that names the option to give."""
    from zika_dash.files.cases import MAX_BYTES, AmbiguousError, Choices, read_cases

    try:
        return read_cases(file.read(MAX_BYTES + 1), Choices.from_answers(answers))
    except AmbiguousError as error:
        problem, option = str(error).removesuffix("."), option_for(error.decisions[-1])
        message = _("{problem}; settle it with {option}.", problem=problem, option=option)
        raise InputError(message) from None


def option_for(decision: "Decision") -> str:
    """The option that makes a decision, with the first few values it takes."""
    if decision.key in _FLAGS:
        return _FLAGS[decision.key]
    values = [shlex.quote(shorten(value, 80)) for value in decision.options]
    listed = " | ".join(values if len(values) < 7 else [*values[:4], "…", values[-1]])
    if decision.key.endswith("_column") and ":" not in decision.key:
        return f"--{decision.key.replace('_', '-')} {listed}"
    if decision.key.startswith("where:"):
        return f"--where {shlex.quote(shorten(decision.key.removeprefix('where:'), 80))}={listed}"
    return f"--choose {decision.key}={listed}"
