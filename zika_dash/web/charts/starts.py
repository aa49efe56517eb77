"""Extinction by who arrives: theory beside simulation, as a chart or a table."""

import math
from dataclasses import dataclass

from dash import html

from zika_dash.analysis.chance import Tally
from zika_dash.analysis.quantities import defined
from zika_dash.analysis.uncertainty import Interval
from zika_dash.compute.stochastic import FATE_PATHS
from zika_dash.definition.presentation import StartsView
from zika_dash.web.charts import card
from zika_dash.web.charts.card import Card, faded, points
from zika_dash.web.scene import Scene
from zika_dash.web.widgets import table
from zika_dash.words import DASH, _, count, fixed

CHART_PATHS = 2000  # for each row: the interval is already no wider than its marker


@dataclass(frozen=True)
class _Row:
    start: dict[str, float]
    possible: bool
    theory: float = math.nan
    fates: Tally | None = None


def draw(made: Card, scene: Scene, view: StartsView) -> None:
    paths = FATE_PATHS if view.table else CHART_PATHS
    made.can_log = False
    rows = [_row(scene, start, paths) for start in scene.model.starts]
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
        sentences.append(_("For each start: {how}", how=scene.provenance(fewest, paths)))
    if scene.state.timed:
        sentences.append(_("The theory leaves out the timed changes; the simulation has them."))
    waiting = scene.work.provisional and not tallies
    made.caption = _("Simulating…") if waiting else " ".join(sentences)


def _row(scene: Scene, start: dict[str, float], paths: int) -> _Row:
    values = scene.with_changes(start)
    if values is None:
        return _Row(start, possible=False)
    theory = float(scene.results.with_seeds(start))
    fates = scene.chance.fates(values, scene.state.seed, paths, drafted=False)
    return _Row(start, True, theory, fates)


def _tabulate(made: Card, scene: Scene, rows: list[_Row]) -> None:
    seeds = scene.model.seeds
    head = [html.Abbr(scene.names.rich(seed), title=scene.names.label(seed)) for seed in seeds]
    body = []
    made.rows = [[*seeds, _("Theory"), _("Simulated"), _("Low"), _("High")]]
    for row in rows:
        cells = [count(row.start[seed]) for seed in seeds]
        cells.append(fixed(row.theory, 4))
        if row.fates:
            interval = f"{fixed(row.fates.low, 3)} – {fixed(row.fates.high, 3)}"
            cells += [fixed(row.fates.estimate, 4), interval]
        else:
            cells += ["…" if row.possible else DASH] * 2
        body.append(cells)
        ends = (row.fates.estimate, row.fates.low, row.fates.high) if row.fates else [None] * 3
        made.rows.append([*(row.start[seed] for seed in seeds), defined(row.theory), *ends])
    made.lead = [table([*head, _("Theory"), _("Simulated"), _("95% interval")], body, "numbers")]


def _plot(made: Card, scene: Scene, rows: list[_Row]) -> None:
    seeds = scene.model.seeds
    arrivals = [[f"{count(n)} {seeds[s]}" for s, n in row.start.items() if n] for row in rows]
    labels = ["<br>".join(map(scene.names.markup, who)) for who in arrivals]
    places = {"x": labels, "_x": [", ".join(who) for who in arrivals]}
    theory = [None if math.isnan(row.theory) else row.theory for row in rows]
    bars = {"type": "bar", "y": theory, "name": _("Theory")} | places
    made.traces = [bars | {"marker": {"color": faded(card.ACCENT, 0.45)}}]
    if any(row.fates for row in rows):
        found = [row.fates or Interval(math.nan, math.nan, math.nan) for row in rows]
        simulated = points(
            labels, [one.estimate for one in found], _("Simulated"), card.SERIES[1], "diamond"
        )
        made.traces.append(simulated | places | {"error_y": card.interval(found)})
    kinds = "; ".join(f"{name}: {scene.names.label(name).lower()}" for name in seeds.values())
    x_axis = {"type": "category", "title": {"text": kinds}, "tickangle": 0, "automargin": True}
    y_axis = card.axis(_("Chance of dying out"), 0, 1.02, tickformat=".0%", hoverformat=".1%")
    made.layout = {"xaxis": x_axis | {"showgrid": False}, "yaxis": y_axis, "hovermode": "x"}
