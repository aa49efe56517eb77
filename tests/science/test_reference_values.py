"""Numbers from a separate implementation of the five models."""

import json
from pathlib import Path

import numpy as np
import pytest

from zika_dash import load

EXPECTED = json.loads((Path(__file__).parents[1] / "data" / "expected.json").read_text("utf-8"))


def label(case):
    return " ".join([case["model"], *(f"{name}={value:g}" for name, value in case["set"].items())])


@pytest.mark.parametrize("case", EXPECTED["quantities"], ids=label)
def test_quantities_match_the_reference_to_a_millionth(case):
    ours = load(case["model"]).scenario(**case["set"]).quantities()
    for name, value in case["quantities"].items():
        assert ours[name] == pytest.approx(value, rel=1e-6), name


@pytest.mark.parametrize("case", EXPECTED["trajectories"], ids=label)
def test_trajectories_match_the_reference_to_four_digits(case):
    run = load(case["model"]).scenario(**case["set"]).solve(max(case["days"]))
    for name, values in case["compartments"].items():
        np.testing.assert_allclose(run[name][case["days"]], values, rtol=1e-4, err_msg=name)


@pytest.mark.parametrize("options", [{}, {"tolerance": 1e-6}])
def test_the_second_wave_of_pregnancy_peaks_on_day_6889(options):
    run = load("pregnancy").scenario().solve(40 * 365, **options)
    day = 1000 + np.argmax(run["I_h"][1000:8000])
    assert day == 6889
    assert run["I_h"][day] == pytest.approx(4.519, abs=1e-3)
    assert 0 < run["I_h"].min() < 1e-15
