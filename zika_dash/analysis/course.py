"""What a deterministic run shows: its peak, and when it stops being believable."""

import numpy as np

from zika_dash.definition.model import Definition
from zika_dash.engine.native import Floats, Integers


def observe(model: Definition, run: Floats, name: str) -> Floats:
    """A compartment or a sum, from an array whose last axis is the compartments."""
    columns = [model.index[member] for member in model.observables[name]]
    return run[..., columns[0]] if len(columns) == 1 else run[..., columns].sum(axis=-1)


def peak_day(series: Floats) -> int:
    """The first day at the highest level."""
    return int(np.argmax(series))


def ghost_wave(infected: Floats) -> int | None:
    """The day on which a wave first rises from less than one infected individual, if one does."""
    had_cases = np.maximum.accumulate(infected) >= 1
    was_gone = np.maximum.accumulate(had_cases & (infected < 0.5))
    returns = was_gone & (infected >= 1)
    return int(np.argmax(returns)) if returns.any() else None


def thin(series: Floats, most: int) -> Integers:
    """At most about `most` days that keep the outline of a series: every local high and low."""
    if len(series) <= most:
        return np.arange(len(series))
    # The first outbreak is short beside a long horizon, so the early days are kept closer.
    early = np.geomspace(1, len(series) - 1, most // 3).astype(np.int64)
    width = -(-len(series) // (most // 3))
    blocks = np.pad(series, (0, -len(series) % width), mode="edge").reshape(-1, width)
    starts = width * np.arange(len(blocks))
    kept = [[0, len(series) - 1], early, starts + blocks.argmax(1), starts + blocks.argmin(1)]
    return np.unique(np.concatenate(kept))
