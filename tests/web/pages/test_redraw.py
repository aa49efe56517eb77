"""What a page is sent, with no browser."""

import base64
import html
import re

import numpy as np
import plotly.graph_objects as go
import pytest

from tests.helpers import MODELS, ROOT, live, page_text
from zika_dash import load, read_cases
from zika_dash.compute.backends import Memory
from zika_dash.definition.loading import built_in
from zika_dash.web.panels.controls import preset_link
from zika_dash.words import translations

OWN = ["sir", "dengue", "island", "queues"]
RAW_NAME = re.compile(r"\b(?:[A-Za-z]+\d?_[A-Za-z]\w*|rho|alpha|eta|nan|inf|None(?! of))\b")


def figures(answer):
    found = [chart["content"] for chart in answer["charts"].values()]
    return [figure for figure in found if "layout" in figure]


def values(packed):
    if "steps" in packed:
        return (np.cumsum(packed["steps"], dtype=np.int32) << 13).view(np.float32)
    return np.frombuffer(base64.b64decode(packed["bdata"]), "<f4")


def visible(answer):
    parts = (part["content"] for part in answer["parts"].values())
    return html.unescape(re.sub(r"<[^>]*>", " ", " ".join(p for p in parts if isinstance(p, str))))


def assert_presentable(answer):
    assert not answer["provisional"]
    titles = []
    for figure in figures(answer):
        go.Figure({"data": figure["data"], "layout": figure["layout"]})
        assert figure["summary"]
        titles += [figure["layout"][side]["title"]["text"] for side in ("xaxis", "yaxis")]
    assert RAW_NAME.findall(" ".join([visible(answer), *titles])) == []


@pytest.mark.parametrize("tab", ["explore", "chance", "decide", "sensitivity", "fit", "model"])
@pytest.mark.parametrize("model", [*MODELS, *OWN])
def test_every_tab_is_valid_plotly_and_shows_no_raw_name(client, model, tab):
    answer = live(client, model, f"tab={tab}&paths=50", "full")
    assert_presentable(answer)
    assert {"R0", "R0_human"} <= set(re.findall(r'data-quantity="(\w+)"', page_text(answer)))
    if tab in ("explore", "chance") and model in MODELS:
        assert len(figures(answer)) == (4 if tab == "explore" else 3)


@pytest.mark.parametrize("model", built_in(), ids=lambda model: model.id)
def test_every_preset_draws_its_charts(client, model):
    for name, preset in model.file.presets.items():
        answer = live(client, model.id, preset_link(model, name).href + "&paths=20", "full")
        assert_presentable(answer)
        assert answer["preset"] == name
        assert [figure["id"] for figure in figures(answer)][: len(preset.views)] == [*preset.views]


@pytest.mark.parametrize("model", built_in(), ids=lambda model: model.id)
def test_pins_timed_changes_and_ranges_work_on_every_page(client, model):
    lever = model.file.fit.parameter
    query = f"paths=20&days=150&timed.1={lever}:x0.5@20..60&pin.1=v=1&range.{lever}=0.1..0.4"
    explore, decide, spread = (
        live(client, model.id, f"{query}&tab={tab}", "full")
        for tab in ("explore", "decide", "sensitivity")
    )
    for answer in (explore, decide, spread):
        assert_presentable(answer)
    shaded = next(f for f in figures(explore) if f["id"] == "outbreak")["layout"]["shapes"][0]
    assert (shaded["x0"], shaded["x1"]) == (20, 60)
    assert "Infections averted" in visible(decide)
    assert ("21 January until 2 March" if model.file.seasons else "days 20–60") in visible(decide)
    assert [f["id"] for f in figures(spread)][-2:] == ["the-bands", "the-indices"]


@pytest.mark.parametrize("code", ["es", "pt"])
@pytest.mark.parametrize("model", MODELS)
def test_no_english_is_left_on_a_translated_page(client, model, code):
    english = [text for text, new in translations(code).items() if " " in text and text not in new]
    for tab in ("explore", "chance", "decide", "sensitivity", "fit", "model"):
        shown = visible(
            live(client, model, f"tab={tab}&paths=50&lang={code}&lesson.step=1", "full")
        )
        assert [text for text in english if re.search(rf"\b{re.escape(text)}\b", shown)] == []


@pytest.mark.parametrize(
    ("model", "query", "told"),
    [
        ("pregnancy", "", "shrinks the population"),
        ("pregnancy", "", "limit of the model, not a forecast"),
        ("pregnancy", "W=0.005", "Susceptible women run out"),
        ("pregnancy", "W=0.002", "cannot be reached"),
        ("pregnancy", "days=14600", "artefact of the ODE"),
        ("pregnancy", "W=0.17", "Theory and simulation can differ"),
        ("pregnancy", "I_h0=0", "chance of an outbreak is 0"),
        ("congenital", "alpha=0&beta_h=0.0135", "can persist although"),
        ("congenital", "", "Lifelong immunity"),
        ("bednets", "", "bite mostly by day"),
        ("bednets", "barranquilla=1", "more sexual transmission means less by mosquitoes"),
        ("bednets", "ITN=1", "exactly one more: the very edge of an outbreak. Sex alone holds"),
        ("bednets", "N_h=102225", "Few mosquitoes for this many people"),
        ("bednets", "timed.1=ITN:0.5@30", "its slider acts only on the other days"),
        ("bednets", "tab=decide&goal.of=attack_rate&goal.below=20%25%25", "under 20% needs"),
        ("bednets", "tab=decide", "ITN cannot get there"),
        ("bednets", "tab=decide&barranquilla=1&a_h=0", "needs ITN above 0.5260"),
        ("bednets", "N_h=1e7&N_m=4e7", "approximate method"),
        ("vaccination", "", "a life of 100 days"),
        ("vaccination", "established=0", "theory needs a steady state"),
    ],
)
def test_the_reader_is_told(client, model, query, told):
    assert told in " ".join(visible(live(client, model, query)).split())


def test_only_what_changed_is_sent_again(client):
    first = live(client, "congenital", "paths=50", "full")
    have = {
        name: item["stamp"] for kind in ("parts", "charts") for name, item in first[kind].items()
    }
    assert list(live(client, "congenital", "paths=60", "full", have=have)["charts"]) == ["chart-0"]


@pytest.mark.parametrize("query", ["", "days=146000&paths=8", "W=0.005&days=3000"])
def test_the_peak_is_on_one_day_in_the_key_figure_the_chart_and_the_csv(client, query):
    answer = live(client, "pregnancy", query)
    day = int(re.search(r'"peak_day" data-value="(\d+)"', page_text(answer))[1])
    ode = figures(answer)[0]["data"][-1]
    assert values(ode.get("customdata", ode["x"]))[values(ode["y"]).argmax()] == day
    order = {"query": query, "what": "csv", "chart": "outbreak"}
    rows = [
        r.split(",") for r in client.post("/_export/pregnancy", json=order).json["text"].split("\n")
    ]
    assert max((r for r in rows if r[0] == "ODE"), key=lambda r: float(r[2]))[1] == str(day)


def test_bands_stay_whole_on_a_log_axis(client):
    chart = figures(live(client, "pregnancy", "log=outbreak&paths=50", "full"))[0]
    assert chart["layout"]["yaxis"]["type"] == "log"
    assert all((values(band["y"]) > 0).all() for band in chart["data"][:4])


def test_a_bad_value_is_refused_at_every_control_that_it_names(client):
    answer = live(client, "pregnancy", "alpha=0.0001&mu_h=0.001")
    assert (set(answer["problems"]), "charts" in answer) == ({"alpha", "mu_h"}, False)


def test_a_name_stays_text_in_the_page_and_in_the_chart(client):
    answer = live(client, "pregnancy", "tab=decide&pin.1=W=0.01&name.1=<img src=x>rho $a$ %25{y}")
    assert "<img" not in page_text(answer)
    assert figures(answer)[0]["data"][0]["name"] == "&lt;img src=x&gt;rho &#36;a&#36; &#37;{y}"


def test_the_fit_tab_gives_the_fit_of_python_and_stores_nothing(client, monkeypatch):
    example = ROOT / "assets/simulated-cases.csv"
    file = b'{"name": "x.csv"}\n' + example.read_bytes()
    live(client, "bednets", "tab=fit", "full")
    monkeypatch.setattr(Memory, "set", lambda *_given, **_more: pytest.fail("an upload was stored"))
    upload = client.post("/_cases", data=file).json["upload"]
    answer = live(client, "bednets", "tab=fit&fit.population=80000", "full", upload=upload)
    expected = load("bednets").scenario().fit(read_cases(example), population=80_000)
    assert f'"R0_human" data-value="{expected["R0_human"].estimate!r}"' in page_text(answer)
    assert answer["link"] == "v=1&tab=fit&fit.population=80000"
    assert len(figures(answer)) == 2
    monkeypatch.undo()
    planned = live(client, "bednets", answer["link"] + "&timed.1=ITN:0.5@30", "full", upload=upload)
    assert planned["parts"]["lead-2"] == answer["parts"]["lead-2"]
    assert_presentable(answer)


@pytest.mark.parametrize(
    ("query", "marked"),
    [
        ("figure=rainy&season=0.8&ITN=0.3", "rainy"),
        ("figure=rainy&season=0.5&ITN=0.3", ""),
        ("figure=clean_up&ITN=0.3&timed.1=W:x0.5@9&timed.2=breeding:0.5@120", "clean_up"),
        ("figure=clean_up&ITN=0.3", ""),
    ],
)
def test_a_preset_added_to_ones_own_values_is_marked_but_has_no_caption(client, query, marked):
    answer = live(client, "town", query)
    assert (answer["preset"], answer["parts"]["preset"]["content"]) == (marked, "")
