"""`zika-dash reproduce`."""

import re

import pytest

from zika_dash.definition import loading


@pytest.fixture
def reproduce_edited(cli, samples, tmp_path, monkeypatch):
    """Run the command on the full sample, with one edit, in place of the five models."""

    def run(old, new):
        text = (samples / "formats" / "model-1-full.toml").read_text("utf-8")
        assert old in text
        (tmp_path / "island.toml").write_text(text.replace(old, new), "utf-8")
        monkeypatch.setattr(loading, "data_folder", lambda _name: tmp_path)
        return cli("reproduce")

    return run


def test_every_published_number_agrees_or_is_a_known_misprint(cli):
    outcome = cli("reproduce")
    assert outcome.code == 0
    for source in ["Lahodny 2021, Table 4", "Lahodny 2021, Table 5", "Soewono 2018, Table 3"]:
        assert source in outcome.out
    assert len(re.findall(r"Simulated .* agrees", outcome.out)) == 7 + 10
    misprints = re.findall(r"([\d.]+) +([\d.]+) +misprint: \w", outcome.out)
    assert {printed: float(ours) for printed, ours in misprints} == pytest.approx(
        {"0.4429": 0.6637, "0.5571": 0.5371, "0.3485": 0.4629, "0.0368": 0.1186}
        | {"3.0734": 3.0738, "4.13": 0.413},
        abs=1e-4,
    )


@pytest.mark.parametrize(
    ("old", "new"),
    [
        pytest.param('"5.00"', '"5.02"', id="two units of the last digit"),
        pytest.param('"0.467"', '"0.600"', id="six standard errors"),
        pytest.param('corrected = "20.00"', 'corrected = "21.00"', id="a wrong correction"),
    ],
)
def test_an_unexplained_difference_exits_1(reproduce_edited, old, new):
    outcome = reproduce_edited(old, new)
    assert outcome.code == 1
    assert outcome.out.count("differs") == 1


@pytest.mark.parametrize(
    ("old", "new"),
    [
        pytest.param('"0.5", "5.00"', '"0.5004", "5.00"', id="5.008 truncated"),
        pytest.param('"0.467"', '"0.490"', id="one standard error"),
    ],
)
def test_truncation_and_sampling_error_still_agree(reproduce_edited, old, new):
    assert reproduce_edited(old, new).code == 0
