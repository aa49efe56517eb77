"""`zika-dash check`."""

import re

import pytest

from zika_dash.definition.loading import model_files

END = "[quantities]"


@pytest.fixture
def check_edited(cli, samples, tmp_path):
    def run(old, new, sample="sir"):
        text = (samples / "formats" / f"model-1-{sample}.toml").read_text("utf-8")
        assert old in text
        (tmp_path / "mine.toml").write_text(text.replace(old, new), "utf-8")
        return cli("check", tmp_path / "mine.toml")

    return run


def refusal(outcome):
    assert outcome.code == 2
    (line,) = outcome.err.splitlines()
    assert "mine.toml: " in line
    return line


@pytest.mark.parametrize("path", model_files(), ids=lambda path: path.stem)
def test_our_own_files_pass_without_a_warning(cli, path):
    outcome = cli("check", path)
    assert (outcome.code, outcome.err) == (0, "")
    assert "Warning" not in outcome.out


def test_a_sound_file_gets_a_summary(cli, samples):
    outcome = cli("check", samples / "formats" / "model-1-full.toml")
    assert outcome.code == 0
    for line in ["Compartments +S, E, I, R, U, V", "Flows +7", "R0 +2.23607", "R0_human +5"]:
        assert re.search(f"^{line}$", outcome.out, re.MULTILINE)


def test_a_model_with_nothing_infected_passes_and_says_why_it_has_no_R0(cli, samples):
    outcome = cli("check", samples / "queues.toml")
    assert outcome.code == 0
    assert "Nothing is infected" in outcome.out


def test_an_unknown_name_gets_the_nearest_one(check_edited):
    line = refusal(check_edited("gamma * I", "gama * I"))
    assert re.search(r"flows\[2\]\.rate: .*“gama”; did you mean “gamma”", line)


def test_a_flow_from_nowhere_gets_the_compartments_that_exist(check_edited):
    assert re.search(r"flows\[2\].*“X”.*S, I, R", refusal(check_edited('from = "I"', 'from = "X"')))


@pytest.mark.parametrize(
    ("name", "formula", "stated", "derived"),
    [
        ("R0", "beta / gamma / 2", "1.5", "3"),
        ("R0_human", "beta / gamma + 0.0001", "3.0001", "3"),
        ("q_I", "1 - gamma / beta", "0.66666667", "0.33333333"),
        ("P0", "sqrt(-1)", "nan", "0.33333333"),
    ],
)
def test_a_wrong_formula_is_told_with_both_numbers(check_edited, name, formula, stated, derived):
    line = refusal(check_edited(END, f'{END}\n{name}.formula = "{formula}"'))
    assert f"quantities.{name}: With the defaults the formula gives {stated} " in line
    assert f"the flows give {derived};" in line


def test_a_formula_that_is_right_only_at_the_defaults_is_told_with_what_shows_it(check_edited):
    outcome = check_edited(END, f'{END}\nR0.formula = "10 * beta"')
    found = re.search(r"With gamma=(\S+) the formula gives 3 .* give (\S+);", refusal(outcome))
    assert float(found[2]) == pytest.approx(0.3 / float(found[1]))
    assert check_edited(END, f'{END}\nR0.formula = "10 * beta"') == outcome


def test_a_chance_of_extinction_must_hold_below_the_threshold_too(check_edited):
    assert "the flows give 1;" in refusal(check_edited(END, f'{END}\nq_I.formula = "gamma / beta"'))
    assert check_edited(END, f'{END}\nq_I.formula = "min(1, gamma / beta)"').code == 0


def test_a_formula_is_not_tested_where_the_file_says_that_it_does_not_hold(check_edited):
    line = 'q_I = { formula = "gamma / beta", unless = "beta < gamma" }'
    assert check_edited(END, f"{END}\n{line}").code == 0


def test_the_blame_goes_to_the_formula_that_others_are_built_on(check_edited):
    line = refusal(check_edited("(recovery * d)", "(recovery * death)", "full"))
    assert "quantities.R0_human: With spraying=1 the formula gives 5 " in line


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("infection = true", "", "None has `infection = true`"),
        ('"gamma * I"', '"gamma"', "flows[2].rate: This is above 0 while I is empty"),
    ],
)
def test_a_likely_slip_that_the_format_allows_gets_a_warning(check_edited, old, new, warning):
    outcome = check_edited(old, new)
    assert outcome.code == 0
    assert warning in outcome.out
