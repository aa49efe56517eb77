"""How often the fit's 95% intervals hold the truth, on simulated outbreaks."""

import numpy as np

from benchmarks.tools import report
from zika_dash import Scenario, load
from zika_dash.engine.native import Floats
from zika_dash.files.cases import Cases

OUTBREAKS, PEOPLE, LEAD = 200, 100_000, 42


def onsets_by_ode(truth: Scenario, days: int, _seed: int) -> Floats:
    return truth.solve(days)["onsets"]


def onsets_by_chance(truth: Scenario, days: int, seed: int) -> Floats:
    """A stochastic path, which the fitted ODE can only approximate."""
    run = truth.ensemble(1, days, seed=seed)
    return np.asarray((run["I_h"] + run["R_h"])[0])


def main() -> None:
    model = load("bednets")
    for title, onsets in (("the ODE", onsets_by_ode), ("stochastic paths", onsets_by_chance)):
        random, hits = np.random.default_rng(1), []
        for seed in range(OUTBREAKS):
            sizes = {"N_h": PEOPLE, "N_m": 4 * PEOPLE, "I_h0": int(random.integers(15, 100))}
            truth = model.scenario(**sizes, b=random.uniform(0.6, 1.2))
            share, spread = random.uniform(0.01, 0.1), random.uniform(3, 30)
            step, length = (1, 150) if seed % 2 else (7, 26)
            means = share * np.diff(onsets(truth, LEAD + step * length, seed)[LEAD::step])
            counts = random.negative_binomial(spread, spread / (spread + means))
            cases = Cases(start=None, step_days=step, counts=tuple(counts.tolist()))
            fit = model.scenario().fit(cases, population=PEOPLE)
            truths = {"R0_human": truth.quantities()["R0_human"] or 0, "reporting": share}
            hits.append([fit[name].low <= true <= fit[name].high for name, true in truths.items()])
        for name, covered in zip(truths, np.mean(hits, axis=0), strict=True):
            report(f"Counts from {title}: {name} covered", f"{covered:.1%}", "90%", covered >= 0.9)
