"""Extinction by who arrives: theory beside simulation, as a chart or a table."""

import math
from dataclasses import dataclass

from dash import html

from zika_dash.analysis.chance import Tally
from zika_dash.compute.stochastic import FATE_PATHS
from zika_dash.definition.presentation import StartsView
from zika_dash.errors import InputError
from zika_dash.web.charts import card
from zika_dash.web.charts.card import Card, faded, points
from zika_dash.web.scene import Scene
from zika_dash.web.widgets import table
from zika_dash.words import DASH, _, count

CHART_PATHS = 2000  # for each row: the interval is already no wider than its marker


@dataclass(frozen=True)
class _Row:
    start: dict[str, float]
    possible: bool
    theory: float = math.nan
    fates: Tally | None = None


def draw(scene: Scene, view: StartsView, _log: bool) -> Card:
    paths = FATE_PATHS if view.table else CHART_PATHS
    made = Card(view.title, can_log=False)
    try:
        rows = [_row(scene, start, paths) for start in scene.model.starts]
    except InputError as refusal:
        made.caption = str(refusal)
        return made
    (_tabulate if view.table else _plot)(made, scene, rows)
    sentences = []
    if not all(row.possible for row in rows):
        sentences.append(_("A dash: there are not that many to infect."))
    if any(row.possible and math.isnan(row.theory) for row in rows):
        sentences.append(scene.results.why_undefined("P0"))
    tallies = [row.fates for row in rows if row.fates]
    if unfinished := sum(tally.unfinished for tally in tallies):
        sentences.append(_("{n} paths met the work limit, unfinished.", n=count(unfinished)))
    if tallies:
        fewest = min(tally.paths for tally in tallies)
        sentences.append(_("For each start: ") + scene.provenance(fewest, paths))
    made.caption = (
        " ".join(sentences) if tallies or not scene.chance.provisional else _("Simulating…")
    )
    return made


def _row(scene: Scene, start: dict[str, float], paths: int) -> _Row:
    values = scene.with_changes(start)
    if values is None:
        return _Row(start, possible=False)
    theory = float(scene.results.with_seeds(start))
    fates = scene.chance.fates(values, scene.state.seed, paths, one_of=len(scene.model.starts))
    return _Row(start, True, theory, fates)


def _tabulate(made: Card, scene: Scene, rows: list[_Row]) -> None:
    seeds = scene.model.seeds
    head = [html.Abbr(scene.names.rich(seed), title=scene.names.label(seed)) for seed in seeds]
    body = []
    for row in rows:
        cells = [count(row.start[seed]) for seed in seeds]
        cells.append(DASH if math.isnan(row.theory) else f"{row.theory:.4f}")
        if row.fates:
            cells += [f"{row.fates.estimate:.4f}", f"{row.fates.low:.3f} – {row.fates.high:.3f}"]
        else:
            cells += ["…" if row.possible else DASH] * 2
        body.append(cells)
    made.body = table([*head, _("Theory"), _("Simulated"), _("95% interval")], body, "numbers")


def _plot(made: Card, scene: Scene, rows: list[_Row]) -> None:
    seeds = scene.model.seeds
    labels = [
        "<br>".join(
            scene.names.markup(f"{count(n)} {seeds[seed]}") for seed, n in row.start.items() if n
        )
        for row in rows
    ]
    theory = [None if math.isnan(row.theory) else row.theory for row in rows]
    bars = {"type": "bar", "x": labels, "y": theory, "name": _("Theory")}
    made.traces = [bars | {"marker": {"color": faded(card.ACCENT, 0.45)}}]
    done = [(label, row.fates) for label, row in zip(labels, rows, strict=True) if row.fates]
    if done:
        x, tallies = [label for label, _fates in done], [fates for _label, fates in done]
        simulated = points(
            x, [t.estimate for t in tallies], _("Simulated"), card.SERIES[1], "diamond"
        )
        made.traces.append(simulated | {"error_y": card.interval(tallies)})
    kinds = "; ".join(f"{name}: {scene.names.label(name).lower()}" for name in seeds.values())
    x_axis = {"type": "category", "title": {"text": kinds}, "tickangle": 0, "automargin": True}
    y_axis = card.axis(_("Chance of dying out"), 0, 1.02, tickformat=".0%", hoverformat=".1%")
    made.layout = {"xaxis": x_axis | {"showgrid": False}, "yaxis": y_axis, "hovermode": "x"}
