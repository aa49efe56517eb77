"""Deterministic runs. The compiled solver starts; scipy's LSODA takes over if it turns stiff."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from zika_dash.definition.model import Definition, per_model
from zika_dash.definition.parameter import DAYS
from zika_dash.engine.native import Floats
from zika_dash.engine.network import INFECTED, OFFSET, STAGES
from zika_dash.engine.runge_kutta import (
    MANY_STAGES,
    OVER,
    STIFF,
    advance,
    derivative,
    faded,
    stage_pace,
)
from zika_dash.engine.seasons import set_constants, smooth_stretch
from zika_dash.engine.system import System
from zika_dash.errors import InputError, LimitError
from zika_dash.words import _, count

TOLERANCE = 1e-8
FOREVER = 1e7  # days: how long an epidemic may take to end
MAX_SLOPES = 1_000_000  # that LSODA may ask for in one run: about ten seconds
MAX_STAGE_STEPS = 1e9  # stages × their rate × days: a few seconds
EVENTS = " events"  # the total of every flow

_SOLVED = ("Integration successful.", "Nothing was done; the integration time was 0.")


def trajectory(
    system: System, days: int, tolerance: float = TOLERANCE, totals: tuple[str, ...] = ()
) -> Floats:
    """A row for each day from 0: the compartments, then the named running totals."""
    size, weights = len(system.start), _weights(system.model, totals)
    if system.staged and days > (limit := _affordable_days(system)):
        message = _("With this many stages the limit is {n} days; use fewer stages or days.")
        raise LimitError(message.format(n=count(limit)), ["days"])
    out = np.empty((days + 1, size + len(totals)))
    status, t, row, state = advance(
        system.network, system.first_state, weights, days, tolerance, out
    )
    if status == STIFF:
        states = _implicit(system, weights, state, t, np.arange(row, days + 1.0), tolerance)
        out[row:] = states[:, [*range(size), *range(-len(totals), 0)]]
    return out


class Ending(NamedTuple):
    """A time by which the infection has faded, and the state vector then; or inf and nan."""

    time: float
    state: Floats
    run: Floats  # as many of the first rows of `trajectory` as were filled on the way


def final_state(system: System, tolerance: float = TOLERANCE) -> Floats:
    """The state vector once the infection has faded; nan if it does not, within the limits."""
    return outbreak_end(system, tolerance).state


def outbreak_end(
    system: System, tolerance: float, totals: tuple[str, ...] = (), rows: int = 0
) -> Ending:
    """On the way it fills at most `rows`, up to the end of the outbreak's last day."""
    size, none = len(system.start), _weights(system.model, ())
    forever = DAYS.max if len(system.network.seasons) else FOREVER  # every season takes steps
    limit = min(forever, _affordable_days(system))
    weights = _weights(system.model, totals)
    out = np.empty((min(rows, int(limit) + 1), size + len(totals)))
    status, t, row, state = advance(
        system.network, system.first_state, weights, limit, tolerance, out, to_end=True
    )
    state = state[: len(system.first_state)]
    if status == STIFF:
        infected = system.network.compartments[INFECTED]
        last_change = system.network.ends[:-1].max(initial=0)
        peak = 0.0
        while status == STIFF and t < limit:
            peak = max(peak, state[:size] @ infected) if t >= last_change else 0.0
            until = 2 * t + 100 if t >= last_change else last_change
            t, state = until, _implicit(system, none, state, t, np.array([until]), tolerance)[0]
            status = OVER if state[:size] @ infected <= faded(tolerance) * peak else STIFF
    if status != OVER:
        t, state = np.inf, np.full(len(state), np.nan)
    return Ending(t, state, out[:row])


def state_after(system: System, days: int) -> Floats:
    """The state vector at about `days`, or as far as the limits allow."""
    end, none = min(days, _affordable_days(system)), _weights(system.model, ())
    out = np.empty((1, len(system.start)))
    status, t, _row, state = advance(system.network, system.first_state, none, end, TOLERANCE, out)
    if status == STIFF:
        state = _implicit(system, none, state, t, np.linspace(t, end, 100)[1:], TOLERANCE)[-1]
    return state


def slope(system: System, state: Floats) -> Floats:
    """The rate of change of a state vector, once every timed change has happened; no seasons."""
    change, rates = np.empty(len(state)), np.empty(len(system.model.flows))
    last = system.network.constants[len(system.network.ends) - 1]
    derivative(system.network, last, _weights(system.model, ()), state.copy(), change, rates)
    return change


@per_model
def _weights(model: Definition, totals: Sequence[str]) -> Floats:
    weights = np.zeros((len(totals), len(model.flows)))
    for row, name in zip(weights, totals, strict=True):
        row[slice(None) if name == EVENTS else list(model.totals[name])] = 1
    return weights


def _affordable_days(system: System) -> float:
    if len(system.first_state) <= MANY_STAGES:
        return np.inf
    pace = stage_pace(system.network, system.first_state, np.empty(len(system.model.flows)))
    return MAX_STAGE_STEPS / ((len(system.first_state) - len(system.start)) * pace + 1e-9)


def _implicit(
    system: System, totals: Floats, state: Floats, t: float, times: Floats, tolerance: float
) -> Floats:
    """The states at `times`, restarting wherever the rates jump."""
    stages, offsets = system.network.compartments[[STAGES, OFFSET]]
    states = np.empty((len(times), len(state)))
    states[times <= t], allowance = state, iter(range(MAX_SLOPES))
    for period, end in enumerate(system.network.ends):
        while t < (last := min(end, times.max(initial=0))):
            month, jump = smooth_stretch(system.network, period, float(t))
            until = min(last, jump)
            inside = (t < times) & (times <= until)
            stops = [t, *times[inside], until]
            solved = _lsoda_run(system, period, month, totals, state, stops, tolerance, allowance)
            states[inside], state, t = solved[1:-1], solved[-1], until
    for c in np.flatnonzero(stages):
        states[:, c] = states[:, offsets[c] : offsets[c] + stages[c]].sum(axis=1)
    states[(states < 0) & (states > -1e-6)] = 0
    return states


def _lsoda_run(
    system: System,
    period: int,
    month: int,
    totals: Floats,
    state: Floats,
    stops: list[float],
    tolerance: float,
    allowance: Iterator[int],
) -> Floats:
    from scipy.integrate import ODEintWarning, odeint

    network, rates = system.network, np.empty(len(system.model.flows))
    stages, infected = network.compartments[[STAGES, INFECTED]]

    constants = network.constants[period].copy()

    def change(y: Floats, t: float) -> Floats:
        if next(allowance, None) is None:
            raise LimitError(_("These equations cannot be solved past day {day}.", day=count(t)))
        dy = np.empty_like(y)
        if len(network.seasons):
            set_constants(network, period, month, t, constants)
        derivative(network, constants, totals, y.copy(), dy, rates)
        return dy

    # A staged compartment's sum, like the running totals, is left out of the error.
    floors: Any = np.where(infected, 1e-100, 1e-3)
    floors = [np.where(stages, 1e30, floors), np.repeat(floors, stages), [1e30] * len(totals)]
    absolute: Any = tolerance * np.concatenate(floors)
    # Warning filters are shared by all threads, so they may silence a failure but never detect it.
    warnings.filterwarnings("ignore", category=ODEintWarning, module=__name__)
    with suppress(ODEintWarning):
        states, report = odeint(
            change, state, stops, rtol=tolerance, atol=absolute, mxstep=20_000, full_output=True
        )
        if report["message"] in _SOLVED and np.isfinite(states).all():
            return np.asarray(states)
    raise InputError(_("These equations cannot be solved past day {day}.", day=count(stops[0])))
