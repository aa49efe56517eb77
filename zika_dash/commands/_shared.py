"""What several commands read and print."""

from collections.abc import Iterable, Sequence

import click

from zika_dash.api import Scenario
from zika_dash.definition.interventions import read_intervention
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


def with_settings(scenario: Scenario, settings: Iterable[str]) -> Scenario:
    """Apply arguments such as `W=0.01`, and timed ones such as `ITN=0.6@40`."""
    model, given = scenario.model, list(settings)
    values: dict[str, float | str] = {
        **scenario.parameters,
        **read_pairs(text for text in given if "@" not in text),
    }
    timed = [read_intervention(model._definition, text) for text in given if "@" in text]
    return model.scenario(**values)._with([*scenario._timed, *timed])


def print_table(rows: Iterable[Sequence[str]]) -> None:
    lines = list(rows)
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        click.echo("  ".join(map(str.ljust, line, widths)).rstrip())
