import csv
import io
import sys

import pytest

import zika_dash
from zika_dash.compute.batch import Batch
from zika_dash.files.result_table import as_csv


def table(outcome):
    assert outcome.code == 0, outcome.err
    return list(csv.DictReader(io.StringIO(outcome.out)))


def test_a_grid_has_a_row_for_each_point_with_the_numbers_that_python_gives(cli):
    rows = table(cli("sweep", "pregnancy", "mu_v=0.05", "--vary=W=0.01,0.02", "--vary=rho=0:1:11"))
    assert [row["rho"] for row in rows[:4]] == ["0", "0.1", "0.2", "0.3"]
    assert [row["W"] for row in rows] == ["0.01"] * 11 + ["0.02"] * 11
    expected = zika_dash.load("pregnancy").scenario(mu_v=0.05, W=0.02, rho=0.3).quantities()
    assert list(rows[14]) == ["W", "rho", *expected, "problem"]
    assert {name: float(rows[14][name]) for name in expected} == expected


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0.001:0.1:3:log", ["0.001", "0.01", "0.1"]),
        ("1:0:3", ["1", "0.5", "0"]),
        ("0,1 : 0,3 : 3", ["0.1", "0.2", "0.3"]),
        ("0,1;0,25", ["0.1", "0.25"]),
        ("30%, 1/2, 1", ["0.3", "0.5", "1"]),
    ],
)
def test_values_are_read_as_people_type_them(cli, text, values):
    assert [row["rho"] for row in table(cli("sweep", "pregnancy", f"--vary=rho={text}"))] == values


@pytest.mark.parametrize(
    ("arguments", "clue"),
    [
        ("", "--vary"),
        ("--vary rh=0,1", "did you mean “rho”"),
        ("--vary rho=0:2:3", "from 0 to 1"),
        ("--vary rho=0:1", "FIRST:LAST:COUNT"),
        ("--vary rho=0:1:0.1", "FIRST:LAST:COUNT"),
        ("--vary rho=0:1:3:log", "above 0"),
        ("--vary rho=", "blank"),
        ("--vary rho=0,1,0,2", "ambiguous"),
        ("--vary I_h0=1,000", "ambiguous"),
        ("--vary I_h0=1:2:3", "whole number"),
        ("--vary rho=0:1:99999999999", "limit is 100,000"),
        ("--vary rho=0:1:400 --vary W=1:2:400", "limit is 100,000"),
        ("rho=0.5 --vary rho=0,1", "twice"),
        ("W=-1 --vary rho=0,1", "W must be"),
        ("--vary rho=0,1 --paths 0", "--paths must be"),
        ("--vary rho=0,1 --seed 1", "--paths"),
        ("--vary rho=0,1 --out no/such/folder.csv", "Cannot write"),
        ("--scenarios no-such-file.csv", "no-such-file.csv"),
    ],
)
def test_bad_input_gets_one_sentence_and_no_table(cli, arguments, clue):
    outcome = cli("sweep", "pregnancy", *arguments.split())
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert clue in outcome.err


def test_an_impossible_point_has_a_problem_and_the_rest_go_on(cli):
    outcome = cli("sweep", "pregnancy", "--vary=alpha=1e-5,0.004", "--paths=20")
    impossible, fine = table(outcome)
    assert (impossible["R0"], impossible["extinction"]) == ("", "")
    assert "alpha" in impossible["problem"]
    assert (fine["paths"], fine["problem"]) == ("20", "")
    assert "1 of 2" in outcome.err


@pytest.mark.parametrize("paths", [200, 6000])
def test_the_recorded_seed_gives_a_row_again_on_any_threads_and_in_python(cli, paths):
    sweep = ("sweep", "pregnancy", "--vary=W=0.01,0.05", f"--paths={paths}")
    rows = table(cli(*sweep, "--workers=2"))
    assert table(cli(*sweep, "--workers=1", "--seed", rows[0]["seed"])) == rows
    again = (
        zika_dash.load("pregnancy").scenario(W=0.05).extinction(paths, seed=int(rows[1]["seed"]))
    )
    written = [float(rows[1][f"extinction{end}"]) for end in ("", "_low", "_high")]
    assert written == [again.estimate, again.low, again.high]


def test_each_row_of_a_file_is_crossed_with_the_grid_and_keeps_its_name(cli, tmp_path):
    (file := tmp_path / "s.csv").write_bytes("name;W\r\nCúcuta;0,01\r\n=1+1;\r\n".encode("latin-1"))
    outcome = cli("sweep", "pregnancy", "--scenarios", file, "--vary=rho=0,1")
    assert [(row["name"], row["W"], row["rho"]) for row in table(outcome)] == [
        ("Cúcuta", "0.01", "0"),
        ("Cúcuta", "0.01", "1"),
        ("'=1+1", "0.0197", "0"),
        ("'=1+1", "0.0197", "1"),
    ]
    assert "--encoding" in outcome.err


def test_text_never_becomes_a_formula_and_negative_numbers_stay_numbers():
    cells = ["+1", "-1", "@a", " =1", "a;=1", "a-b", -1.5]
    assert as_csv([cells]) == "'+1,'-1,'@a, '=1,a;'=1,a-b,-1.5\n"


def test_the_output_file_is_replaced_only_by_a_whole_table(cli, tmp_path, monkeypatch):
    def interrupt(*_arguments):
        raise KeyboardInterrupt

    (out := tmp_path / "out.csv").write_text("earlier")
    sweep = ("sweep", "pregnancy", "--vary=rho=0,1")
    with monkeypatch.context() as patch:
        patch.setattr(Batch, "compute", interrupt)
        assert cli(*sweep, "--out", out).code == 130
    assert out.read_text() == "earlier"
    assert cli(*sweep, "--out", out).out == ""
    assert out.read_text() == cli(*sweep).out
    assert list(tmp_path.iterdir()) == [out]


def test_the_file_of_scenarios_is_not_overwritten(cli, tmp_path):
    (file := tmp_path / "s.csv").write_text("rho\n1\n")
    assert cli("sweep", "pregnancy", "--scenarios", file, "--out", file).code == 2
    assert file.read_text() == "rho\n1\n"


def test_a_terminal_shows_progress(cli, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "3/3" in cli("sweep", "pregnancy", "--vary=rho=0:1:3").err


def test_without_dask_the_message_says_what_to_install(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    outcome = cli("sweep", "pregnancy", "--vary=rho=0,1", "--scheduler=unused")
    assert outcome.code == 2
    assert "zika-dash[cluster]" in outcome.err
