from datetime import date

import pytest

from zika_dash.errors import InputError


def test_day_or_month_first_is_asked_unless_some_date_decides(read, ask):
    text = "Date,Cases|01/02/2016,4|02/02/2016,2|03/02/2016,1"
    assert ask(text).key == "day_first"
    assert read(text, day_first=True).start == date(2016, 2, 1)
    assert read(text + "|13/02/2016,1").start == date(2016, 2, 1)
    with pytest.raises(InputError, match="13/02/2016” on line 5"):
        read(text + "|13/02/2016,1", day_first=False)


@pytest.mark.parametrize(
    "spelling",
    ["SE {w:02}/{y}", "{y}{w:02}", "{y}-{w:02}", "Semana {w} de {y}", "{y} EW{w}", "{w}/{y}"],
)
def test_weeks_run_on_through_the_turn_of_the_year(read, spelling):
    weeks = [(2014, 52, 4), (2014, 53, 9), (2015, 1, 2)]
    cases = read(
        "Semana,Casos|" + "|".join(f"{spelling.format(y=y, w=w)},{n}" for y, w, n in weeks)
    )
    assert (cases.start, cases.step_days, cases.counts) == (date(2014, 12, 21), 7, (4, 9, 2))


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("week,cases|2015-W52,4|2015-W53,9|2016-W01,2", date(2015, 12, 21)),
        ("week,cases|2015-W51,4|2015-W52,9|2016-W01,2", date(2015, 12, 20)),
        ("year,week,cases|2015,52,4|2015,53,9|2016,1,2", date(2015, 12, 21)),
        ("ANO;SE;CASOS|2015;51;4|;52;9|2016;1;2", date(2015, 12, 20)),
        ("Año,Semana del año,Casos|2016,Semana 07,4|2016,Semana 08,9|2016,Semana 09,2", None),
        ("Año;Semana;Casos|2.016;7;4|2.016;8;9|2.016;9;2", None),
        ("2016,7,4|2016,8,9|2016,9,2", None),
        ("Week ending,Cases|20/02/2016,4|27/02/2016,9|05/03/2016,2", None),
        ("Week,Cases|14/02/2016 - 20/02/2016,4|21/02/2016 - 27/02/2016,9|28/02/2016,2", None),
        (
            (
                "Week,Start,End,Cases|7,2016-02-14,2016-02-20,4|8,2016-02-21,2016-02-27,9"
                "|9,2016-02-28,2016-03-05,2"
            ),
            None,
        ),
    ],
)
def test_a_week_starts_on_the_day_that_the_file_implies(read, text, start):
    cases = read(text)
    assert (cases.start, cases.counts) == (start or date(2016, 2, 14), (4, 9, 2))


def test_a_week_that_the_year_lacks_is_named(read):
    with pytest.raises(InputError, match="week 53, which 2016"):
        read("year,week,cases|2016,52,4|2016,53,2")


@pytest.mark.parametrize(
    ("text", "step"),
    [
        ("Día,Casos|0,4|1,9|2,2", 1),
        ("day,cases|7,4|14,9|21,2", 7),
        ("Semana,Casos|7,4|8,9|9,2", 7),
        ("Reported week,Cases per week|7,4|8,9|9,2", 7),
        ("Week,Cases|52,4|53,9|1,2", 7),
        ("Week,Cases|1,2|52,9|51,4", 7),
        ("Week,Cases|52,9|1,2|51,4", 7),
        ("SE 07,4|SE 08,9|SE 09,2", 7),
    ],
)
def test_bare_numbers_give_a_series_without_a_start(read, text, step):
    cases = read(text)
    assert (cases.start, cases.step_days, cases.counts) == (None, step, (4, 9, 2))


def test_numbers_with_no_unit_are_asked_about(read, ask):
    assert ask("1,4|2,9|3,2").key == "step"
    assert read("1,4|2,9|3,2", step="week").sentence == "3 weeks, 15 cases"


def test_late_bulletins_are_asked_about_and_then_moved(read, ask):
    text = "Date,Cases|2016-01-03,4|2016-01-11,9|2016-01-17,2|2016-01-24,1"
    assert ask(text).key == "step"
    assert read(text, step="week").counts == (4, 9, 2, 1)


@pytest.mark.parametrize("days", [("", "", ""), ("-01", "-01", "-01")])
def test_monthly_counts_are_refused(read, days):
    with pytest.raises(InputError, match="only daily or weekly"):
        read("Date,Cases|2016-01{},4|2016-02{},9|2016-03{},2".format(*days))


def test_two_different_columns_of_dates_are_asked_about(read, ask):
    text = "seen,reported|2016-01-01,2016-01-04|2016-01-01,2016-01-05|2016-01-02,2016-01-05"
    assert ask(text).key == "date_column"
    assert read(text, date_column="REPORTED").counts == (1, 2)
