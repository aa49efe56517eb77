"""Deterministic runs. The compiled solver starts; scipy's LSODA takes over if it turns stiff."""

import threading
import warnings
from typing import Any

import numpy as np

from zika_dash.engine.native import Floats
from zika_dash.engine.network import INFECTED, OFFSET, SOURCE, STAGES, System
from zika_dash.engine.runge_kutta import (
    FADED,
    OVER,
    STIFF,
    WORK_ROWS,
    derivative,
    integrate,
)
from zika_dash.errors import InputError, LimitError
from zika_dash.words import _

TOLERANCE = 1e-8
FOREVER = 1e7  # days: how long an epidemic may take to end
MAX_STAGE_STEPS = 1e9  # stages × their rate × days: a few seconds

_lsoda = threading.Lock()


def trajectory(system: System, days: int, tolerance: float = TOLERANCE) -> Floats:
    """A row for each day from 0: the compartments, then the expected number of events so far."""
    out = np.empty((days + 1, len(system.start) + 1))
    if days > _affordable_days(system):
        message = _("With this many stages the limit is {n:,.0f} days; use fewer stages or days.")
        raise LimitError(message.format(n=_affordable_days(system)), ["days"])
    status, t, row, state = _explicit(system, days, tolerance, out)
    if status == STIFF:
        out[row:] = _implicit(system, state, t, np.arange(row, days + 1.0), tolerance)[
            :, [*range(len(system.start)), -1]
        ]
    return out


def final_state(system: System, tolerance: float = TOLERANCE) -> Floats:
    """The state vector once the infection has faded; nan if it does not, within the limits."""
    size = len(system.start)
    limit = min(FOREVER, _affordable_days(system))
    status, t, _row, state = _explicit(system, limit, tolerance, np.empty((0, size + 1)))
    infected = system.network.compartments[INFECTED]
    peak = max(system.start @ infected, state[:size] @ infected)
    while status == STIFF and t < limit:
        state = _implicit(system, state, t, np.array([2 * t + 100]), tolerance)[0]
        t, now = 2 * t + 100, state[:size] @ infected
        status = OVER if now <= FADED * peak else STIFF
    return state[:-1] if status == OVER else np.full(len(state) - 1, np.nan)


def state_after(system: System, days: int) -> Floats:
    """The state vector at about `days`, or as far as the limits allow."""
    end = min(days, _affordable_days(system))
    out = np.empty((1, len(system.start) + 1))
    status, t, _row, state = _explicit(system, end, TOLERANCE, out)
    if status == STIFF:
        state = _implicit(system, state, t, np.linspace(t, end, 100)[1:], TOLERANCE)[-1]
    return state[:-1]


def slope(system: System, state: Floats) -> Floats:
    """The rate of change of a state vector."""
    change = np.empty(len(state) + 1)
    derivative(system.network, np.append(state, 0.0), change, np.empty(len(system.model.flows)))
    return change[:-1]


def _affordable_days(system: System) -> float:
    stages = system.network.compartments[STAGES]
    if len(system.first_state) == len(stages):
        return np.inf
    sources = system.network.flows[SOURCE]
    rates = np.empty(len(sources))
    state = np.append(system.first_state, 0.0)
    derivative(system.network, state, np.empty_like(state), rates)
    fastest = np.max(rates * np.where(sources >= 0, stages[sources], 0))
    return float(MAX_STAGE_STEPS / (stages.sum() * fastest + 1e-9))


def _explicit(
    system: System, days: float, tolerance: float, out: Floats
) -> tuple[int, float, int, Floats]:
    state = np.zeros(len(system.first_state) + 1)
    state[:-1] = system.first_state
    work = np.empty((WORK_ROWS, max(len(state), len(system.model.flows))))
    return *integrate(system.network, state, tolerance, float(days), out, work), state


def _implicit(system: System, state: Floats, t: float, times: Floats, tolerance: float) -> Floats:
    from scipy.integrate import ODEintWarning, odeint

    network = system.network
    stages, offsets, infected = network.compartments[[STAGES, OFFSET, INFECTED]]
    rates = np.empty(len(system.model.flows))

    def change(y: Floats, _t: float) -> Floats:
        dy = np.empty_like(y)
        derivative(network, y.copy(), dy, rates)
        return dy

    # A staged compartment's total, like the count of events, is left out of the error.
    floors: Any = np.where(infected, 1e-100, 1e-3)
    floors = np.concatenate([np.where(stages, 1e30, floors), np.repeat(floors, stages), [1e30]])
    with _lsoda, warnings.catch_warnings():
        warnings.simplefilter("error", ODEintWarning)
        try:
            states: Floats = odeint(
                change, state, [t, *times], rtol=tolerance, atol=tolerance * floors, mxstep=20_000
            )[1:]
        except ODEintWarning:
            states = np.full((1, 1), np.nan)
    if not np.isfinite(states).all():
        raise InputError(_("These equations cannot be solved past day {day:,.0f}.", day=t))
    for c in np.flatnonzero(stages):
        states[:, c] = states[:, offsets[c] : offsets[c] + stages[c]].sum(axis=1)
    states[(states < 0) & (states > -1e-6)] = 0
    return states
