"""What several commands read and print."""

from collections.abc import Iterable, Sequence

import click

from zika_dash.errors import InputError
from zika_dash.words import _, shorten

OUTPUT = click.Path(dir_okay=False, allow_dash=True)


def read_pairs(settings: Iterable[str]) -> dict[str, str]:
    """Arguments of the form NAME=VALUE."""
    pairs: dict[str, str] = {}
    for setting in settings:
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not equals:
            raise InputError(_("Write “{text}” as NAME=VALUE.", text=shorten(setting)))
        if pairs.setdefault(name, value) != value:
            raise InputError(_("“{name}” is given twice.", name=shorten(name)))
    return pairs


def print_table(rows: Iterable[Sequence[str]]) -> None:
    lines = list(rows)
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        click.echo("  ".join(map(str.ljust, line, widths)).rstrip())
