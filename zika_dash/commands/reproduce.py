"""`zika-dash reproduce`."""

import click

from zika_dash.analysis.published import compare
from zika_dash.commands._shared import print_table
from zika_dash.definition.loading import built_in
from zika_dash.words import _


@click.command("reproduce")
def command() -> int:
    """Set each published number beside ours. Exits 1 on an unexplained difference."""
    verdicts = []
    for model in built_in():
        for table in model.file.published:
            paper = model.file.paper
            source = f"{paper.authors} {paper.year}" if paper else model.id
            click.echo(f"{source}, {table.source} ({model.id})")
            lines = [("", "", "", _("printed"), _("ours"), "")]
            for row in compare(model, table):
                inputs = " ".join(f"{name}={text}" for name, text in row.inputs.items())
                for c in row.comparisons:
                    verdict = f"{c.verdict}: {c.why}" if c.why else c.verdict
                    lines.append(("", inputs, c.label, c.printed, c.ours, verdict))
                    verdicts.append(c.verdict)
            print_table(lines)
            click.echo()
    totals = {verdict: verdicts.count(verdict) for verdict in ("agrees", "misprint", "differs")}
    click.echo(_("{agrees} agree, {misprint} are misprints, {differs} differ.", **totals))
    return 1 if totals["differs"] else 0
