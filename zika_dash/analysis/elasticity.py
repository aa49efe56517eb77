"""How many percent a quantity moves for each percent that a parameter does."""

import numpy as np

from zika_dash.analysis.quantities import Results


def elasticities(now: Results, quantity: str) -> dict[str, float]:
    """By central differences, one-sided at a limit; nan for all where the quantity is 0."""
    model = now.model
    names = [n for n in model.parameters_behind(frozenset([quantity])) if n in model.sliders]
    # A day is a whole number, and the ODE has rounding of its own: both need longer steps.
    step = 0.05 if quantity == "peak_day" else 1e-3 if model.needs_ode(quantity) else 1e-5
    values = {name: np.full((len(names), 2), now[name]) for name in model.parameters}
    for i, name in enumerate(names):
        parameter, gap = model.parameters[name], step * abs(now[name])
        gap = np.ceil(gap) if parameter.integer else gap
        values[name][i] = np.clip(now[name] + np.array([-gap, gap]), parameter.min, parameter.max)
    heights = Results(model, values, now.conditions).where_possible(quantity, (len(names), 2))
    found = {}
    with np.errstate(all="ignore"):
        for i, name in enumerate(names):
            x = np.where(np.isnan(heights[i]), now[name], values[name][i])
            y = np.where(np.isnan(heights[i]), now[quantity], heights[i])
            slope = (y[1] - y[0]) / (x[1] - x[0]) if now[name] else 0.0
            elasticity = np.float64(slope * now[name]) / now[quantity]
            found[name] = float(elasticity) + 0.0 if np.isfinite(elasticity) else np.nan
    return found
