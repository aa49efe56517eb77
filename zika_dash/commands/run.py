"""`zika-dash run`."""

import json

import click

import zika_dash
from zika_dash.analysis.quantities import Results
from zika_dash.api import MethodChoice
from zika_dash.commands._shared import OUTPUT, print_table, read_pairs
from zika_dash.definition.loading import find
from zika_dash.definition.model import INFECTED_PEOPLE
from zika_dash.files.tables import write_run
from zika_dash.words import DASH, _


@click.command("run")
@click.argument("model")
@click.argument("settings", nargs=-1, metavar="[NAME=VALUE]...")
@click.option("--json", "as_json", is_flag=True, help="Print the quantities as a JSON object.")
@click.option("--trajectory", type=OUTPUT, help="Write the ODE as CSV; - is standard output.")
@click.option("--ensemble", type=OUTPUT, help="Write stochastic paths as CSV; - likewise.")
@click.option("--days", default=365, help="The last day of either.")
@click.option("--paths", default=100, help="The paths of the ensemble.")
@click.option("--seed", type=int, help="Its seed; one is drawn and reported if none is given.")
@click.option("--method", type=click.Choice(["auto", "exact", "approximate"]), default="auto")
def command(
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
    scenario = zika_dash.load(model).scenario(**read_pairs(settings))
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
    print_table(
        (name, f"{DASH}  {why(name)}" if value is None else f"{value:.8g}")
        for name, value in quantities.items()
    )


def _write(path: str, result: zika_dash.Solution | zika_dash.Ensemble) -> None:
    names = [*result.model.compartments, INFECTED_PEOPLE]
    with click.open_file(path, "w", encoding="utf-8") as stream:
        write_run(stream, result.t, {name: result[name] for name in names})
