"""`zika-dash check`."""

import click

from zika_dash.analysis.consistency import check_closed_forms, doubts
from zika_dash.analysis.quantities import Results
from zika_dash.commands._shared import print_table
from zika_dash.definition.loading import find
from zika_dash.errors import InputError
from zika_dash.words import DASH, _, number


@click.command("check")
@click.argument("file")
def command(file: str) -> None:
    """Check a model FILE, and its formulas for R0 and extinction against its flows."""
    model = find(file)
    for doubt in doubts(model):
        click.echo(_("Warning: {doubt}", doubt=doubt))
    try:
        check_closed_forms(model)
    except InputError as error:
        raise InputError(f"{file}: {error}", error.names) from None
    results = Results(model, model.defaults)
    click.echo(_("“{title}” is a valid model.", title=model.file.title))
    print_table(
        [
            (_("Compartments"), ", ".join(model.compartments)),
            (_("Infected"), ", ".join(model.infected) or DASH),
            (_("Flows"), str(len(model.flows))),
            (_("Parameters"), str(len(model.parameters))),
            *((name, _shown(results, name)) for name in ("R0", "R0_human")),
        ]
    )


def _shown(results: Results, name: str) -> str:
    text = number(results[name], 6)
    return f"{DASH}  {results.why_undefined(name)}" if text == DASH else text
