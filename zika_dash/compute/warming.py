"""Compiling ahead of the first request."""

from collections.abc import Iterable

from zika_dash.analysis.chance import Planner
from zika_dash.definition.model import Definition
from zika_dash.engine.network import System
from zika_dash.engine.simulation import Effort, simulate


def warm_up(models: Iterable[Definition]) -> None:
    """Compile every kernel, or load it if an earlier start already did."""
    for model in models:
        planner = Planner(System(model, model.defaults))
        simulate(planner.ensemble(seed=0, days=1, record=[], max_work=1e4), 1, Effort(workers=1))
