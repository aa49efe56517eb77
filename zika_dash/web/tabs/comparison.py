"""Pinned scenarios side by side: what differs, and what it changes."""

import math
from typing import Any

from dash import html
from dash.development.base_component import Component

from zika_dash.analysis.comparison import (
    AVERTED,
    consequences,
    differing,
    needs_simulation,
    people,
    tabulate,
)
from zika_dash.analysis.quantities import Results, defined
from zika_dash.definition.model import AFFECTED, INFECTIONS
from zika_dash.web import link, pins
from zika_dash.web.charts.card import Card, colour_of
from zika_dash.web.charts.timeline import describe, lay_out, span
from zika_dash.web.charts.trajectory import add_pins, compartment_menu, curve
from zika_dash.web.notation import Verbatim
from zika_dash.web.scene import Scene
from zika_dash.web.widgets import attributes, table, term
from zika_dash.words import DASH, _, count, duration


def compared(scene: Scene) -> list[tuple[Verbatim, Scene]]:
    """The pins, and the present scenario unless it is one of them."""
    is_pinned = any(map(scene.state.is_at, scene.state.pins))
    return [*scene.pinned, *([] if is_pinned else [(Verbatim(_("Your scenario")), scene)])]


def draw_table(made: Card, scene: Scene) -> None:
    made.title, made.wide, made.can_log = _("What differs, and what it changes"), True, False
    if not scene.state.pins:
        hint = _("Pin this scenario, change something, and see the two side by side.")
        made.lead = [html.P([hint, " ", pins.pin_button(scene.state)], className="aside")]
        return
    limits = [note for note in scene.model.file.notes if note.limit]
    rich = scene.names.rich
    beside = [
        html.P([html.Strong(rich(_(n.title) + ". ")), *rich(n.text(scene.results))]) for n in limits
    ]
    aside = html.Div([html.H3(_("Limits of this model")), *beside]) if beside else None
    made.lead = [html.Div([side_by_side(scene), aside], className="beside")]
    made.caption = explain(scene)
    titles, scenes = zip(*compared(scene), strict=True)
    found = tabulate(scene.model, [*map(_with_chance, scenes)])
    made.rows = [["scenario", "quantity", "value"]]
    made.rows += [
        [t, name, defined(row[i])] for i, t in enumerate(titles) for name, row in found.items()
    ]


def explain(scene: Scene) -> str:
    sentences = [
        _(
            "Counts are the ODE's over {time}, given that an outbreak happens.",
            time=duration(scene.state.days),
        )
    ]
    if simulated := [each for _name, each in compared(scene) if needs_simulation(each.results)]:
        sentences.append("* " + simulated[0].describe_fates(interval=False))
    return " ".join(sentences)


def side_by_side(scene: Scene, *, links: bool = True) -> Component:
    model, names = scene.model, scene.names
    titles, scenes = zip(*compared(scene), strict=True)
    results = [_with_chance(each) for each in scenes]
    rows: list[list[Any]] = [
        [names.rich(names.titled(name)), *(names.amount(name, r[name], 4) for r in results)]
        for name in differing(model, results)
    ]
    towns = [count(people(r)) for r in results]
    if len(set(towns)) > 1:
        rows.append([_("People on day 0"), *towns])
    if any(each.state.timed for each in scenes):
        changes = ([describe(each, one) for one in each.state.timed] or [DASH] for each in scenes)
        rows.append([_("Timed changes"), *([html.Div(names.rich(t)) for t in c] for c in changes)])
    for name, values in consequences(model, results).items():
        label: Any = _("Infections averted")
        if name != AVERTED:
            label = term(f"compared-{name}", names.rich(names.titled(name)), names.meaning(name))
        rows.append(
            [label, *(_cell(each, name, v) for each, v in zip(scenes, values, strict=True))]
        )
    head = [_heading(scene, title, each) for title, each in zip(titles, scenes, strict=True)]
    return table(["", *(head if links else titles)], rows, "numbers compared-table")


def _with_chance(scene: Scene) -> Results:
    """The results, with the chance of dying out simulated where the theory does not apply."""
    if not needs_simulation(scene.results):
        return scene.results
    simulated = scene.fates.estimate if scene.fates else math.nan
    return scene.results.given({"outbreak_chance": 1 - simulated})


def _heading(scene: Scene, title: str, each: Scene) -> Any:
    if scene.state.is_at(each.state):
        return title
    more = attributes(data_preset="")
    return html.A(title, href=f"?{link.write(each.state)}", title=_("Go to this scenario"), **more)


def _cell(scene: Scene, name: str, value: float) -> Component:
    text = count(round(value, 0) + 0.0) if name == AVERTED else scene.names.amount(name, value)
    parts: list[Any] = [text]
    if name == "outbreak_chance" and needs_simulation(scene.results):
        parts = [text + "*"]
    elif name in ("R0", "R0_human") and scene.state.timed:
        parts = [_("baseline: {value}", value=text)]
        for period in scene.periods:
            if period.changed and (then := period.thresholds[name]) is not None:
                during = f"{span(period.start, period.end)}: {scene.names.amount(name, then)}"
                parts.append(html.Div(during))
    return html.Span(parts, **attributes(data_compared=name, data_value=repr(value)))


def draw_curves(made: Card, scene: Scene) -> None:
    made.title, made.tools = _("Each scenario, day by day"), [compartment_menu(scene)]
    _overlay(made, scene, scene.state.shown)


def draw_total(made: Card, scene: Scene) -> None:
    births = AFFECTED in scene.model.outcomes
    made.title = _("Affected births so far") if births else _("Infections so far")
    _overlay(made, scene, AFFECTED if births else INFECTIONS)


def _overlay(made: Card, scene: Scene, name: str) -> None:
    add_pins(made, scene, name)
    for title, each in compared(scene)[len(scene.pinned) :]:
        made.traces.append(curve(each, name, title, colour_of(scene.model, name), width=2.5))
    lay_out(made, scene, [name], scene.names.label(name) if name in scene.model.outcomes else "")
