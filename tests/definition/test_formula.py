"""Formulas are arithmetic and nothing else."""

import pickle
from collections import defaultdict

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from zika_dash import InputError
from zika_dash.definition.formula import Formula

SCOPE = {name: np.float64(x) for name, x in {"a": 2, "b": 3, "lambda": 5, "pi": 7, "I": 11}.items()}
PIECES = [
    *"ab019.,+-*/^%@&|~<>=()[]{}:;_ #'\"\\",
    *["**", "//", "==", ":=", "1e", "1j", "0x", "...", "−", "×", "²", "None", "True", "await "],
    *[" if ", " else ", " and ", " or ", "not ", " in ", " for ", "if", "or", "lambda", "yield "],
    *["min(", "exp(", "lambertw(", "open(", ".real", "__class__"],
]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("a + b * 4 - 1 / a", 13.5),
        ("-a^2", -4),
        ("a^b^2", 512),
        ("1.5e1 + .5", 15.5),
        ("lambda * pi * I", 385),
        ("min(b, a, 9) + max(a, b) + abs(-a)", 7),
        ("log(exp(a)) + sqrt(9)", 5),
        ("lambertw(a * exp(a))", 2),
        ("lambertw(-exp(-1))", -1),
        ("a if a > b else b", 3),
        ("(a < b) + (a <= a) + (a != a)", 2),
        ("not a or a == 2 and b >= 3", 1),
        ("a *\n  b", 6),
        ("b − a × a · a ÷ 4", 1),
        ("1 / 0", np.inf),
        ("9^9^9^9", np.inf),
    ],
)
def test_a_formula_has_the_value_of_its_arithmetic(text, value):
    assert Formula(text)(SCOPE) == pytest.approx(value)


def test_a_choice_is_made_for_each_element_of_an_array():
    assert Formula("1 / a if a > 0 else 9")({"a": np.array([0.0, 2])}).tolist() == [9, 0.5]


def test_the_names_that_a_formula_reads_leave_out_its_functions():
    assert Formula("exp(lambda) * min(min, e2)").names == {"lambda", "min", "e2"}


def test_a_formula_survives_pickling():
    assert pickle.loads(pickle.dumps(Formula("a * b")))(SCOPE) == 6  # noqa: S301


@pytest.mark.parametrize(
    "text",
    [
        *["", "a b", "a.real", "a[0]", "[a]", "'a'", "a # b", "a; b", "(a := 1)", "lambda: 1"],
        *["1j", "None", "1e999", "a % b", "a // b", "a < b < 9", "0x10", "1_0", "1if a else 2"],
        *["open(a)", "exp(a)(b)", "exp(x=a)", "min(*a, b)", "min(a)", "exp(a, b)", "a\0"],
        pytest.param("a + " * 300 + "a", id="long"),
        pytest.param("-" * 900 + "a", id="deep"),
        pytest.param("[" + "-" * 900 + "a]", id="deep and not allowed"),
        pytest.param("(" * 400 + "a" + ")" * 400, id="many brackets"),
    ],
)
def test_whatever_is_not_on_the_allow_list_is_refused(text):
    with pytest.raises(InputError):
        Formula(text)


@pytest.mark.parametrize(
    ("text", "mend"),
    [("2a", r"needs a \*"), ("a(1 - b)", r"write \*"), ("ln(a)", "log"), ("0,5 * a", "a point")],
)
def test_a_habit_from_written_mathematics_gets_its_mend(text, mend):
    with pytest.raises(InputError, match=mend):
        Formula(text)


@settings(max_examples=600)
@given(st.text(max_size=20) | st.lists(st.sampled_from(PIECES), max_size=8).map("".join))
def test_any_text_gives_a_real_number_or_an_input_error(text):
    try:
        formula = Formula(text)
    except InputError:
        return
    assert isinstance(formula(defaultdict(lambda: np.float64(2))), float)


@given(
    st.recursive(
        st.sampled_from(["a", "b", "1.5", "-2.0"]),
        lambda part: st.tuples(part, st.sampled_from("*/+"), part).map(
            "({0[0]}{0[1]}{0[2]})".format
        ),
    )
)
def test_a_rate_per_head_times_the_heads_is_the_rate(text):
    rate = Formula(text)
    if per_head := rate.per("a"):
        assert per_head(SCOPE) * SCOPE["a"] == pytest.approx(rate(SCOPE), nan_ok=True)
