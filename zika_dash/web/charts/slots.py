"""A view, drawn into one of the page's chart slots."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from zika_dash.definition.presentation import View
from zika_dash.errors import InputError
from zika_dash.web.charts import map as map_
from zika_dash.web.charts import sizes, stages, starts, sweep, trajectory
from zika_dash.web.charts.card import Card, Json, packed
from zika_dash.web.scene import Scene
from zika_dash.web.widgets import button
from zika_dash.words import _

SLOTS = 4
_DRAWERS: dict[str, Callable[[Scene, Any, bool], Card]] = {
    "trajectory": trajectory.draw,
    "sweep": sweep.draw,
    "map": map_.draw,
    "starts": starts.draw,
    "stages": stages.draw,
    "sizes": sizes.draw,
}


@dataclass(frozen=True)
class Slot:
    head: list[Component]
    key: list[html.Li]
    foot: list[Component | None]
    figure: Json | None


def fill(scene: Scene, name: str, view: View) -> Slot:
    log, rich = name in scene.state.log, scene.names.rich
    try:
        card = _DRAWERS[view.kind](scene, view, log)
    except InputError as refusal:
        card = Card(view.title, caption=str(refusal))
    tools = list(card.tools)
    if card.can_log and card.layout:
        others = ",".join(sorted(set(scene.state.log) ^ {name}))
        tools.append(button(_("Log"), {"log": others}, pressed=log, title=_("Logarithmic axis")))
    head = [html.H2(rich(_(card.title))), html.Div(tools, className="tools")]
    listed = [trace for trace in card.traces if trace.get("showlegend", True)]
    key = [html.Li([_swatch(trace), html.Span(rich(trace["name"]))]) for trace in listed]
    foot = [card.body, html.P(rich(card.caption))]
    return Slot(head, key, foot, _figure(scene, name, card) if card.layout else None)


def _swatch(trace: Json) -> Component:
    if trace.get("mode") == "lines" and "fill" not in trace:
        kind, colour = f"line {trace['line']['dash']}", trace["line"]["color"]
    elif trace.get("mode") == "markers":
        kind, colour = trace["marker"]["symbol"], trace["marker"]["color"]
    else:
        kind, colour = "area", trace.get("fillcolor") or trace["marker"]["color"]
    colour = colour if isinstance(colour, str) else colour[0]
    return html.I(className=f"swatch {kind}", style={"color": colour})


def _figure(scene: Scene, name: str, card: Card) -> Json:
    markup = scene.names.markup
    data = [
        {key: packed(v) if isinstance(v, np.ndarray) else v for key, v in trace.items()}
        | {"name": markup(trace["name"])}
        for trace in card.traces
    ]
    layout = card.layout
    for text in (
        layout["xaxis"]["title"],
        layout["yaxis"]["title"],
        *layout.get("annotations", []),
    ):
        text["text"] = markup(text["text"])
    return {"id": name, "data": data, "layout": layout}
