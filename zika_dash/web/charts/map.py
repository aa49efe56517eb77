"""A quantity over two parameters: its level sets, or the two regions that 1 divides."""

from typing import Any

import numpy as np
from contourpy import contour_generator

from zika_dash.analysis.sweeps import is_log
from zika_dash.definition.presentation import Axis, MapView
from zika_dash.definition.template import formula_for
from zika_dash.engine.native import Floats
from zika_dash.web.charts import card
from zika_dash.web.charts.card import Card, Json, faded, line, points
from zika_dash.web.charts.parameter_axis import grid, parameter_axis, target
from zika_dash.web.scene import Scene
from zika_dash.words import _

_PERSISTS = "#d55e00"


def draw(scene: Scene, view: MapView, _log: bool) -> Card:
    count = 13 if scene.model.needs_ode(view.quantity) else 49
    x, y = grid(scene, view.x, count), grid(scene, view.y, count)
    varied = dict.fromkeys(view.x.parameters, x[None, :])
    varied |= dict.fromkeys(view.y.parameters, y[:, None])
    (z,) = scene.exact.sweep(scene.values, varied, [formula_for(view.quantity)])
    made = Card(view.title, can_log=False, layout={"hovermode": "closest", "meta": {}})
    x, x_now = _place(made, scene, "x", view.x, x)
    y, y_now = _place(made, scene, "y", view.y, y)
    threshold = view.regions or view.quantity in ("R0", "R0_human")
    made.traces = _regions(made, view.regions, x, y, z) if view.regions else _levels(x, y, z)
    name = scene.names.markup(view.quantity)
    made.traces[0]["hovertemplate"] = f"%{{x}}, %{{y}}<br>{name} = %{{z:,.3~r}}<extra></extra>"
    made.traces[0]["name"] = view.quantity
    if threshold:
        made.traces.append(
            line(*_level_line(x, y, z), f"{view.quantity} = 1", _PERSISTS, width=2.5)
        )
        made.traces[-1]["hoverinfo"] = "skip"
    made.traces.append(points([x_now], [y_now], _("Now"), card.ACCENT, hoverinfo="skip"))
    made.caption = _("Click anywhere to move the sliders there.")
    if threshold and not (z > 1).any():
        made.caption = _("{name} is at most 1 everywhere here.", name=view.quantity)
    elif threshold and not (z < 1).any():
        made.caption = _("{name} is at least 1 everywhere here.", name=view.quantity)
    return made


def _place(made: Card, scene: Scene, side: str, axis: Axis, values: Floats) -> tuple[Floats, float]:
    """Lay out one axis. Returns where its values and the present one stand on it."""
    shown, now = values, scene.values[axis.parameter]
    made.layout["meta"][side] = target(axis)
    if axis.shows:
        varied = dict.fromkeys(axis.parameters, values)
        (quantity,) = scene.exact.sweep(scene.values, varied, [formula_for(axis.shows)])
        if np.all(np.diff(quantity) > 0):
            shown, now = quantity, float(scene.results[axis.shows])
            made.layout["meta"][side] = target(axis, shown, values)
        else:
            axis = axis.model_copy(update={"shows": None})
    made.layout[f"{side}axis"] = parameter_axis(scene, axis, shown) | {"showgrid": False}
    return shown, max(now, shown[0]) if is_log(scene.model, axis) else now


def _levels(x: Floats, y: Floats, z: Floats) -> list[Json]:
    shades = [[0, faded(card.ACCENT, 0.02)], [1, faded(card.ACCENT, 0.1)]]
    contours = {"showlabels": True, "labelfont": {"size": 11, "color": card.MUTED}}
    style = {"colorscale": shades, "ncontours": 8, "line": {"color": card.MUTED, "width": 0.6}}
    return [_contour(x, y, z) | style | {"contours": contours}]


def _regions(made: Card, names: tuple[str, str], x: Floats, y: Floats, z: Floats) -> list[Json]:
    made.layout["annotations"] = []
    corners = {(x, y): z[-y, -x] for x in (0, 1) for y in (0, 1) if np.isfinite(z[-y, -x])}
    for name, pick, above in zip(names, (min, max), (False, True), strict=True):
        if corners and (corners[corner := pick(corners, key=corners.__getitem__)] > 1) == above:
            place = {"x": 0.03 + 0.94 * corner[0], "y": 0.05 + 0.9 * corner[1], "showarrow": False}
            made.layout["annotations"].append(
                {"xref": "paper", "yref": "paper", "text": _(name)} | place
            )
    shades = [[0, faded(_PERSISTS, 0)], [1, faded(_PERSISTS, 0.14)]]
    contours = {"start": 1, "end": 1, "size": 1, "showlines": False}
    return [_contour(x, y, z) | {"colorscale": shades, "contours": contours, "autocontour": False}]


def _contour(x: Floats, y: Floats, z: Floats) -> Json:
    return {"type": "contour", "x": x, "y": y, "z": z, "showscale": False, "showlegend": False}


def _level_line(x: Floats, y: Floats, z: Floats) -> tuple[Floats, Floats]:
    """Where the quantity is 1, as one line with gaps."""
    pieces: Any = contour_generator(x, y, np.ma.masked_invalid(z), line_type="Separate").lines(1.0)
    gap = np.full((1, 2), np.nan)
    joined = np.vstack([part for piece in pieces for part in (piece, gap)] or [gap])
    return joined[:, 0], joined[:, 1]
