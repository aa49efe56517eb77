import pytest

from tests.helpers import ROOT, tutorial_model
from zika_dash import load, read_cases


def test_the_check_prints_the_numbers_that_the_tutorial_promises(cli, own_models):
    done = cli("check", own_models / "dengue.toml")
    assert (done.code, done.out.split()[-4:]) == (0, ["R0", "1.9799", "R0_human", "3.92"])


def test_the_model_already_runs_after_step_4(tmp_path):
    (tmp_path / "early.toml").write_text(tutorial_model().partition("[quantities]")[0])
    survive = 0.1 / (0.1 + 1 / 14)
    assert load(tmp_path / "early.toml").scenario().quantities()["R0_human"] == pytest.approx(
        6.72 * survive
    )


def test_the_slip_that_the_tutorial_invites_is_caught(cli, tmp_path):
    (tmp_path / "slip.toml").write_text(tutorial_model().replace(" * nu / (nu + mu)", ""))
    done = cli("check", tmp_path / "slip.toml")
    assert (done.code, "gives 6.72 but the flows give 3.92" in done.err) == (2, True)


def test_own_models_fit_with_a_fit_table_and_without(own_models):
    cases = read_cases(ROOT / "assets/simulated-cases.csv")
    for name in ("dengue", "sir"):
        found = load(own_models / f"{name}.toml").scenario().fit(cases, population=80_000)
        assert found.expected.sum() == pytest.approx(cases.total, rel=0.1)
        assert found.scenario.parameters["N"] == 80_000
