"""Where the ODE comes to rest."""

import numpy as np

from zika_dash.engine import ode
from zika_dash.engine.native import Floats
from zika_dash.engine.network import System
from zika_dash.words import YEAR

_LONG_STEP = 1e8  # days


def equilibrium(system: System) -> Floats:
    """The compartments at the steady state that the scenario tends to; nan if none is found.

    A long run comes close, and implicit Euler steps finish. They are Newton's method, except that
    they keep whatever the flows conserve, so they land on the right one of a line of equilibria.
    """
    size = len(system.start)
    if _only_burns_out(system):
        state = ode.final_state(system)
    else:
        state = ode.state_after(system, 400 * YEAR)
    for _step in range(60):
        if not np.isfinite(state).all():
            break
        slope = ode.slope(system, state)
        nudges = 1e-7 * (np.abs(state) + 1e-3)
        moved = np.array([ode.slope(system, row) for row in state + np.diag(nudges)])
        jacobian = (moved - slope).T / nudges
        step = np.linalg.solve(np.eye(len(state)) / _LONG_STEP - jacobian, slope)
        state = state + step
        if np.all(np.abs(step) <= 1e-7 * (np.abs(state) + 1e-3)):
            if state.min() > -1e-6:
                return np.where(state[:size] < 1e-7, 0.0, state[:size])
            break
    return np.full(size, np.nan)


def _only_burns_out(system: System) -> bool:
    """Whether nobody is ever added to the people who can catch the infection."""
    model = system.model
    at_risk = {f.source for f in model.flows if f.infection and f.source in model.people}
    return bool(at_risk) and not any(flow.target in at_risk for flow in model.flows)
