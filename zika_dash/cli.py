"""The `zika-dash` command."""

import json
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

import click

import zika_dash
from zika_dash.analysis.published import compare
from zika_dash.analysis.quantities import Results
from zika_dash.api import MethodChoice
from zika_dash.definition.loading import built_in, catalogue, find
from zika_dash.definition.model import INFECTED_PEOPLE
from zika_dash.errors import InputError
from zika_dash.files.tables import write_run
from zika_dash.words import DASH, _, shorten

_OUTPUT = click.Path(dir_okay=False, allow_dash=True)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command. Bad input exits 2, with one sentence on standard error."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")
    try:
        sys.exit(command.main(arguments, "zika-dash", standalone_mode=False) or 0)
    except click.Abort:
        sys.exit(130)
    except click.ClickException as error:
        message = error.format_message()
    except InputError as error:
        message = str(error)
    except OSError as error:
        message = f"{error.filename}: {error.strerror}."
    click.echo(" ".join(message.split()), err=True)
    sys.exit(2)


@click.group(invoke_without_command=True, context_settings={"show_default": True})
@click.option("--host", default="127.0.0.1", help="The address to listen on.")
@click.option("--port", default=8050, type=click.IntRange(0, 65535), help="0 picks a free one.")
@click.option(
    "--models",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder of your own model files, each of which gets a page.",
)
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@click.version_option(zika_dash.__version__)
@click.pass_context
def command(
    context: click.Context, host: str, port: int, models: Path | None, no_browser: bool
) -> None:
    """Explore Zika transmission models. With no command, serve the dashboard."""
    if context.invoked_subcommand is None:
        from zika_dash.web.application import Dashboard
        from zika_dash.web.serving import serve

        found, problems = catalogue(models)
        for problem in problems:
            click.echo(_("Left out: {problem}", problem=problem), err=True)
        serve(Dashboard(found), host, port, click.echo, browser=not no_browser)


@command.command()
@click.argument("model")
@click.argument("settings", nargs=-1, metavar="[NAME=VALUE]...")
@click.option("--json", "as_json", is_flag=True, help="Print the quantities as a JSON object.")
@click.option("--trajectory", type=_OUTPUT, help="Write the ODE as CSV; - is standard output.")
@click.option("--ensemble", type=_OUTPUT, help="Write stochastic paths as CSV; - likewise.")
@click.option("--days", default=365, help="The last day of either.")
@click.option("--paths", default=100, help="The paths of the ensemble.")
@click.option("--seed", type=int, help="Its seed; one is drawn and reported if none is given.")
@click.option("--method", type=click.Choice(["auto", "exact", "approximate"]), default="auto")
def run(
    model: str,
    settings: tuple[str, ...],
    as_json: bool,
    trajectory: str | None,
    ensemble: str | None,
    days: int,
    paths: int,
    seed: int | None,
    method: MethodChoice,
) -> None:
    """Print the quantities of MODEL, which is an id or a file."""
    scenario = zika_dash.load(model).scenario(**_pairs(settings))
    if trajectory:
        _write(trajectory, scenario.solve(days))
    if ensemble:
        made = scenario.ensemble(paths, days, seed=seed, method=method)
        _write(ensemble, made)
        message = _("{paths} paths, {method} method, seed {seed}, {unfinished} unfinished.")
        facts = {"method": made.method, "seed": made.seed, "unfinished": made.unfinished}
        click.echo(message.format(paths=paths, **facts), err=True)
    if "-" in (trajectory, ensemble):
        return
    quantities = scenario.quantities()
    if as_json:
        click.echo(json.dumps(quantities, indent=2))
        return
    why = Results(find(model), scenario.parameters).why_undefined
    _print_table(
        (name, f"{DASH}  {why(name)}" if value is None else f"{value:.8g}")
        for name, value in quantities.items()
    )


@command.command()
def reproduce() -> int:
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
            _print_table(lines)
            click.echo()
    totals = {verdict: verdicts.count(verdict) for verdict in ("agrees", "misprint", "differs")}
    click.echo(_("{agrees} agree, {misprint} are misprints, {differs} differ.", **totals))
    return 1 if totals["differs"] else 0


def _pairs(settings: Iterable[str]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for setting in settings:
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not equals:
            raise InputError(_("Write “{text}” as NAME=VALUE.", text=shorten(setting)))
        if pairs.setdefault(name, value) != value:
            raise InputError(_("“{name}” is given twice.", name=shorten(name)))
    return pairs


def _write(path: str, result: zika_dash.Solution | zika_dash.Ensemble) -> None:
    names = [*result.model.compartments, INFECTED_PEOPLE]
    with click.open_file(path, "w", encoding="utf-8") as stream:
        write_run(stream, result.t, {name: result[name] for name in names})


def _print_table(rows: Iterable[Sequence[str]]) -> None:
    lines = list(rows)
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        click.echo("  ".join(map(str.ljust, line, widths)).rstrip())
