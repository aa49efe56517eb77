"""A chart for a moment of a drag: no hover, and no more points or digits than a pixel needs."""

import numpy as np

from zika_dash.engine.native import Floats
from zika_dash.web.charts.card import Json

_POINTS = 130
_DROPPED = 13  # bits of a float32, which leaves ten of the fraction


@np.errstate(over="ignore")
def coarsened(traces: list[Json]) -> list[Json]:
    """Without the traces that are there only for the pointer."""
    return [_coarse(trace) for trace in traces if "z" not in trace and not trace.get("_unseen")]


def _coarse(trace: Json) -> Json:
    if trace.get("mode") != "lines" or not isinstance(trace["y"], np.ndarray):
        return trace
    x, y = np.asarray(trace["x"], float), trace["y"]
    if "_across" in trace:  # only a series over time has points to spare
        x, y = _thinned(x, y)
    plain = {
        key: value for key, value in trace.items() if key not in ("customdata", "hovertemplate")
    }
    return plain | {"x": _steps(x), "y": _steps(y)}


def _thinned(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    (ends,) = np.isnan(x + y).nonzero()
    if (points := len(x) / max(1, len(ends))) >= 800:  # a long one is already down to its outline
        return x, y
    kept = np.zeros(len(x), bool)
    kept[:: max(1, round(points / _POINTS))] = True
    if len(ends):
        kept[ends] = kept[ends - 1] = kept[(ends + 1) % len(x)] = True
    kept[-1] = kept[np.fmax(y, 0).argmax()] = True
    return x[kept], y[kept]


def _steps(values: Floats) -> Json:
    """Each value's leading bits as an integer, less the one before, which compresses to half."""
    steps = values.astype(np.float32).view(np.int32)
    steps += 1 << _DROPPED - 1
    steps >>= _DROPPED
    steps[1:] = steps[1:] - steps[:-1]
    return {"steps": steps}
