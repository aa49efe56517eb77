"""The same model in ours and in other solvers: first that they agree, then their speeds."""

import ast
import os
import re
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import gillespy2
import numpy as np
import rebop
import roadrunner
from scipy.integrate import solve_ivp

import zika_dash
from benchmarks.tools import race, report
from zika_dash.definition.loading import find
from zika_dash.definition.values import Scope
from zika_dash.engine.native import Floats
from zika_dash.engine.simulation import whole_start

DAYS, PATHS, OUR_PATHS = 365, 200, 2000
MODEL = find("pregnancy")
SEEDS, VARIED = {"I_h0": 1, "I_p0": 1, "I_v0": 1}, "beta_h"
SCENARIO = zika_dash.load("pregnancy").scenario(**SEEDS)
NAMES = list(MODEL.compartments)
START = dict(zip(NAMES, map(int, whole_start(SCENARIO._system)), strict=True))
CHECKED = (("I_h", 50), ("R_h", 100), ("I_v", 100), ("S_v", 365))  # compartment and day

Paths = Callable[[], Floats]  # path × day × compartment


class _Plain(ast.NodeTransformer):
    """A rate with numbers for its parameters but the `free` one, and its sums written out."""

    scope = Scope(MODEL, SCENARIO.parameters)

    def __init__(self, free: str) -> None:
        self.kept = (*NAMES, "min", free)

    def visit_Name(self, node: ast.Name) -> ast.expr:
        if node.id in MODEL.sums:
            return ast.parse(" + ".join(MODEL.sums[node.id]), mode="eval").body
        return node if node.id in self.kept else ast.Constant(float(self.scope[node.id]))


def rates(*, whole: bool, free: str = "") -> list[str]:
    """Not every peer has `min`. For whole numbers, min(1, x) is x / (x + 1e-9)."""
    texts = [flow.rate.text for flow in MODEL.flows]
    texts = [t.replace("min(1, S_h)", "S_h / (S_h + 1e-9)") if whole else t for t in texts]
    return [ast.unparse(_Plain(free).visit(ast.parse(text, mode="eval"))) for text in texts]


def ours(workers: int) -> Paths:
    return lambda: (
        SCENARIO.ensemble(OUR_PATHS, DAYS, seed=1, method="exact", workers=workers)._sizes
    )


def in_roadrunner() -> Paths:
    runner: Any = roadrunner.RoadRunner(SCENARIO.to_sbml())
    runner.setIntegrator("gillespie")
    runner.integrator.seed, runner.integrator.variable_step_size = 1, False
    runner.selections = NAMES

    def one() -> Any:
        runner.model.setTime(0)
        runner.model.setFloatingSpeciesAmounts(np.array(list(START.values()), float))
        return np.array(runner.simulate(0, DAYS, DAYS + 1))

    return lambda: np.array([one() for _path in range(PATHS)])


def in_gillespy() -> Paths:
    os.environ["PATH"] += os.pathsep + str(Path(sys.executable).parent)  # for scons
    model = gillespy2.Model()
    model.add_species([gillespy2.Species(f"x{name}", n) for name, n in START.items()])
    for i, (flow, rate) in enumerate(zip(MODEL.flows, rates(whole=True), strict=True)):
        for name in NAMES:
            rate = re.sub(rf"\b{name}\b", f"x{name}", rate)
        source, target = ({f"x{end}": 1} if end else {} for end in (flow.source, flow.target))
        model.add_reaction(gillespy2.Reaction(f"r{i}", source, target, propensity_function=rate))
    model.timespan(np.arange(DAYS + 1.0))
    solver = gillespy2.SSACSolver(model=model)

    def run() -> Floats:
        results = solver.run(number_of_trajectories=PATHS, seed=1)
        return np.array([[path[f"x{name}"] for name in NAMES] for path in results]).swapaxes(1, 2)

    return run


def in_rebop() -> Paths:
    model, random = rebop.Gillespie(), np.random.default_rng(1)
    for flow, rate in zip(MODEL.flows, rates(whole=True), strict=True):
        plain = re.sub(r"[\d.]+e-\d+", lambda n: np.format_float_positional(float(n[0])), rate)
        model.add_reaction(plain, *([end] if end else [] for end in (flow.source, flow.target)))

    def one() -> Floats:
        path = model.run(START, DAYS, DAYS, rng=random, var_names=NAMES)
        return np.array([path[name].values for name in NAMES]).T

    return lambda: np.array([one() for _path in range(PATHS)])


def exact_paths() -> None:
    peers = {"roadrunner": in_roadrunner(), "GillesPy2": in_gillespy(), "rebop": in_rebop()}
    mine = ours(1)()
    for name, run in peers.items():
        theirs, gaps = run(), []
        for compartment, day in CHECKED:
            a, b = (paths[:, day, NAMES.index(compartment)] for paths in (mine, theirs))
            gaps.append(abs(a.mean() - b.mean()) / np.sqrt(a.var() / len(a) + b.var() / len(b)))
        if max(gaps) > 4:
            sys.exit(f"{name} disagrees with us by {max(gaps):.1f} standard errors.")
        report(f"Paths: largest gap in four means, {name}", f"{max(gaps):.1f} standard errors")
    best = race({"one": ours(1), "again": ours(1), "two": ours(2), **peers}, rounds=5)
    each = {name: 1000 * best[name] / (PATHS if name in peers else OUR_PATHS) for name in best}
    report("Exact path: ours, one core", f"{each['one']:.3f} ms")
    for name in peers:
        ratio, goal = each[name] / each["one"], 35 if name == "roadrunner" else 15
        report(
            f"Exact path: {name}", f"{each[name]:.2f} ms, {ratio:.1f}×", f"{goal}×", ratio >= goal
        )
    # A virtual machine may take back idle memory, and the first run then waits for its 53 MB.
    figure = f"{each['again']:.3f} ms, {each['roadrunner'] / each['again']:.1f}×"
    report("Exact path: ours straight after another run; roadrunner", figure)
    gain = each["again"] / each["two"]
    report("Exact path: ours, two cores", f"{each['two']:.3f} ms, {gain:.2f}×", "1.7×", gain >= 1.7)


def ode() -> None:
    runner = roadrunner.RoadRunner(SCENARIO.to_sbml())
    runner.integrator.relative_tolerance, runner.selections = 1e-6, NAMES
    runner.integrator.absolute_tolerance = 1e-9

    def in_runner(value: float) -> Any:
        runner.reset()
        runner[VARIED] = value
        return runner.simulate(0, DAYS, DAYS + 1)

    def in_ours(value: float, tolerance: float = 1e-6) -> Floats:
        scenario = SCENARIO.model.scenario(**SEEDS, **{VARIED: value})
        return scenario.solve(DAYS, tolerance=tolerance)._sizes

    steps = np.array(
        [[(f.target == n) - (f.source == n) for f in MODEL.flows] for n in NAMES], float
    )
    formulas = ", ".join(rates(whole=False, free=VARIED))
    flows = eval(f"lambda {VARIED}, {', '.join(NAMES)}: [{formulas}]")  # noqa: S307

    def in_scipy(value: float) -> Any:
        how: Any = {"t_eval": np.arange(DAYS + 1.0), "rtol": 1e-6, "atol": 1e-9, "method": "LSODA"}
        span, start = (0, DAYS), SCENARIO._system.start
        return solve_ivp(lambda _t, y: steps @ flows(value, *y.tolist()), span, start, **how).y.T

    solvers: dict[str, Callable[[float], Any]] = {
        "ours": in_ours,
        "roadrunner": in_runner,
        "scipy": in_scipy,
    }
    usual, random = SCENARIO.parameters[VARIED], np.random.default_rng(1)
    truth = in_ours(1.1 * usual, tolerance=1e-12)
    for name, solve in solvers.items():
        error = np.max(np.abs(np.array(solve(1.1 * usual)) - truth) / (truth + 1e-3))
        if error > 1e-3:
            sys.exit(f"{name} disagrees by {error:.1e}.")
        report(f"ODE: largest relative error, {name}", f"{error:.1e}")

    def twenty(solve: Callable[[float], Any]) -> None:
        for value in (usual * random.uniform(0.9, 1.1, 20)).tolist():
            solve(value)

    solvers["prepared"] = lambda _value: SCENARIO.solve(DAYS, tolerance=1e-6)
    best = race({name: partial(twenty, solve) for name, solve in solvers.items()}, 50)
    report("A new scenario and its ODE: ours", f"{50 * best['ours']:.3f} ms")
    for name in ("roadrunner", "scipy"):
        ratio = best[name] / best["ours"]
        figure = f"{50 * best[name]:.3f} ms, {ratio:.1f}×"
        report(f"The ODE with a new value: {name}", figure, "3×", ratio >= 3)
    ratio = best["roadrunner"] / best["prepared"]
    figure = f"{50 * best['prepared']:.3f} ms, {ratio:.1f}×"
    report("Ours for a prepared scenario, against roadrunner", figure, "5×", ratio >= 5)


def main() -> None:
    exact_paths()
    ode()
