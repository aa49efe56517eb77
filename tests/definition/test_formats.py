"""Files of format 1 keep loading, and keep their meaning. Never edit those in data/formats."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from zika_dash import load
from zika_dash.analysis.quantities import Results
from zika_dash.definition.loading import find


@pytest.fixture
def sir(samples):
    return load(samples / "formats" / "model-1-sir.toml")


@pytest.fixture
def full(samples):
    return load(samples / "formats" / "model-1-full.toml")


def test_the_smallest_file_gets_its_thresholds_from_its_flows(sir):
    ours = sir.scenario(I0=2).quantities()
    expected = {"R0": 3, "R0_human": 3, "q_I": 1 / 3, "P0": 1 / 9, "herd_immunity": 2 / 3}
    assert {name: ours[name] for name in expected} == pytest.approx(expected)


def test_the_smallest_file_follows_kermack_and_mckendrick(sir):
    run = sir.scenario().solve()
    np.testing.assert_allclose(run["S"], 999 * np.exp(-3 * run["R"] / 1000), rtol=1e-6)
    left = brentq(lambda S: S - 999 * np.exp(-3 * (1 - S / 1000)), 1, 500)
    assert sir.scenario().equilibrium() == pytest.approx({"S": left, "I": 0, "R": 1000 - left})


@pytest.mark.parametrize(("spraying", "d"), [(False, 0.1), (True, 0.2)])
def test_the_full_file_keeps_its_quantities(full, spraying, d):
    ours = full.scenario(spraying=spraying).quantities()
    R = 0.5 / d
    q_V = (0.25 / R + d) / (0.25 + d)
    q_I = 0.25 / (0.25 + 0.5 * (1 - q_V))
    expected = {"R0": R**0.5, "R0_human": R, "q_V": q_V, "q_I": q_I, "q_E": q_I, "P0": q_I**2}
    expected["doubling_time"] = 5 * np.log(2)
    assert {name: ours[name] for name in expected} == pytest.approx(expected)


def test_the_full_file_keeps_its_equations(full):
    def change(_t, y):
        S, E1, E2, E3, I_h, V = y
        infections = 0.25 * V * S / 2000
        onward = [infections - 0.6 * E1, 0.6 * (E1 - E2), 0.6 * (E2 - E3)]
        mosquitoes = 0.25 * (4000 - V) * I_h / 2000 - 0.1 * V
        return [-infections, *onward, 0.6 * E3 - 0.25 * I_h, mosquitoes]

    start = [1998, 0, 0, 0, 2, 0]
    theirs = solve_ivp(change, (0, 1000), start, t_eval=[50, 1000], rtol=1e-9, atol=1e-9).y
    run = full.scenario().solve(50)
    assert (run["E"][50], run["V"][50]) == pytest.approx((theirs[1:4, 0].sum(), theirs[5, 0]))
    np.testing.assert_allclose(run["people"], 2000)
    assert full.scenario().quantities()["attack_rate"] == pytest.approx(1 - theirs[0, 1] / 2000)


def test_the_full_file_keeps_its_exceptions_and_sentences(full, samples):
    assert full.scenario(I0=0).quantities()["attack_rate"] is None
    assert full.scenario(N=50).quantities()["P0"] is None
    with pytest.raises(ValueError, match="I0 is 3,000, but the island has 2,000 people"):
        full.scenario(I0=3000)
    model = find(samples / "formats" / "model-1-full.toml")
    reading = model.file.readings[0].text(Results(model, model.defaults))
    assert reading == "An outbreak starts about 4 times in 5 and reaches 98.6% of people."


def test_a_model_with_nothing_infected_solves_and_simulates_but_has_no_R0(samples):
    scenario = load(samples / "queues.toml").scenario(arrival=2)
    assert scenario.quantities()["R0"] is None
    assert scenario.solve(200)["Y"][-1] == pytest.approx(10)
    assert scenario.equilibrium()["Y"] == pytest.approx(10)
    assert scenario.ensemble(400, 50, seed=1)["Y"][:, -1].mean() == pytest.approx(10, abs=0.6)
