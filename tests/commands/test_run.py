"""`zika-dash run`."""

import csv
import io
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from zika_dash import load


def columns(text):
    header, *rows = csv.reader(io.StringIO(text))
    return dict(zip(header, np.array(rows, dtype=float).T, strict=True))


def test_the_table_has_a_line_for_each_quantity(cli):
    outcome = cli("run", "pregnancy", "W=0.01")
    table = dict(line.split(maxsplit=1) for line in outcome.out.splitlines())
    assert (outcome.code, outcome.err) == (0, "")
    assert (table["R0"], table["B_endemic"]) == ("4.2180187", "17.647432")


def test_json_is_a_flat_object_of_unrounded_numbers(cli):
    ours = json.loads(cli("run", "bednets", "barranquilla=true", "a_h=0", "ITN=30%", "--json").out)
    assert ours["attack_rate"] == pytest.approx(0.80735676, rel=1e-6)
    assert ours == load("bednets").scenario(barranquilla=1, a_h=0, ITN=0.3).quantities()


@pytest.mark.parametrize("setting", ["W=0,01", "W=1e-2", "W=1/100", " W = 0.01 "])
def test_a_value_may_be_typed_in_any_usual_way(cli, setting):
    ours = json.loads(cli("run", "pregnancy", setting, "--json").out)
    assert ours["R0"] == pytest.approx(4.2180187)


def test_what_is_undefined_is_a_dash_with_its_reason_or_null(cli):
    lines = cli("run", "vaccination", "established=0").out.splitlines()
    assert "–  The theory needs a steady state" in next(x for x in lines if x.startswith("P0"))
    assert json.loads(cli("run", "vaccination", "established=0", "--json").out)["P0"] is None


def test_a_model_may_be_a_file(cli, samples):
    outcome = cli("run", samples / "formats" / "model-1-sir.toml", "beta=0.5", "--json")
    assert json.loads(outcome.out)["R0"] == pytest.approx(5)


def test_a_trajectory_on_standard_output_is_csv_alone(cli):
    table = columns(cli("run", "pregnancy", "--trajectory", "-", "--days", 100).out)
    assert table["day"].tolist() == list(range(101))
    assert table["I_h"][[30, 100]] == pytest.approx([10.282234, 26.519558])
    np.testing.assert_array_equal(table["I_h"], load("pregnancy").scenario().solve(100)["I_h"])


def test_a_trajectory_in_a_file_leaves_standard_output_to_the_quantities(cli, tmp_path):
    outcome = cli("run", "bednets", "--trajectory", tmp_path / "run.csv", "--json")
    table = columns((tmp_path / "run.csv").read_text("utf-8"))
    assert json.loads(outcome.out)["R_S"] == 1
    assert table["infected_people"][365] == pytest.approx(0.095010737 + 0.080151871, rel=1e-5)


def test_an_ensemble_has_a_row_for_each_path_and_day_and_names_its_method_and_seed(cli):
    outcome = cli("run", "pregnancy", "--ensemble", "-", "--paths", 3, "--days", 20, "--seed", 5)
    table, paths = columns(outcome.out), load("pregnancy").scenario().ensemble(3, 20, seed=5)
    assert table["path"].tolist() == [1] * 21 + [2] * 21 + [3] * 21
    np.testing.assert_array_equal(table["S_v"].reshape(3, 21), paths["S_v"])
    assert "exact method, seed 5," in outcome.err


def test_the_seed_that_was_drawn_gives_the_same_csv_again(cli):
    command = ["run", "pregnancy", "--ensemble", "-", "--paths", 3, "--days", 20]
    first = cli(*command)
    seed = first.err.partition("seed ")[2].partition(",")[0]
    assert cli(*command, "--seed", seed).out == first.out


@pytest.mark.parametrize(
    ("arguments", "clue"),
    [
        ("", "MODEL"),
        ("pregnacy", "did you mean “pregnancy”"),
        ("absent.toml", "absent.toml"),
        ("pregnancy rh=0.8", "did you mean “rho”"),
        ("pregnancy rho=1.5", "from 0 to 1"),
        ("pregnancy rho=", "blank"),
        ("pregnancy rho=nan", "from 0 to 1"),
        ("pregnancy rho", "NAME=VALUE"),
        ("pregnancy rho=0.1 rho=0.2", "twice"),
        ("pregnancy A_v=1,000", "ambiguous"),
        ("pregnancy alpha=1e-5", "mu_h"),
        ("bednets I_h0=2000", "More infected than people"),
        ("pregnancy --jsno", "--json"),
        ("pregnancy --trajectory - --days 0", "days"),
        ("pregnancy --trajectory absent/run.csv", "run.csv"),
        ("pregnancy --ensemble - --paths 1000000 --days 10000", "limit"),
        ("pregnancy --ensemble - --method fast", "exact"),
    ],
)
def test_bad_input_exits_2_with_one_line_on_standard_error(cli, arguments, clue):
    outcome = cli("run", *arguments.split())
    assert (outcome.code, outcome.out) == (2, "")
    assert len(outcome.err.splitlines()) == 1
    assert clue in outcome.err


def test_importing_the_package_loads_nothing_of_the_web():
    program = "import sys, zika_dash; print(*{name.split('.')[0] for name in sys.modules})"
    root = Path(__file__).parents[2]
    loaded = subprocess.check_output([sys.executable, "-c", program], cwd=root, text=True).split()
    assert "zika_dash" in loaded
    assert not {"dash", "flask", "plotly", "pandas"} & set(loaded)
