"""The frames of a drag, and the answer that comes with a page."""

import gzip
import json
import re
from contextlib import ExitStack

import brotli
import numpy as np
import pytest

from tests.helpers import MODELS, live, new_client, page_text
from tests.web.pages.test_redraw import figures, values
from zika_dash.compute.scheduler import Priority
from zika_dash.compute.settings import Settings
from zika_dash.definition.loading import find
from zika_dash.definition.population import population_parameter
from zika_dash.web.server import sharing, static
from zika_dash.web.server.application import Dashboard
from zika_dash.web.state.link import RESIZE


def frame(client, model, query, seen=(0, 1, 2, 3), **more):
    return client.post(f"/_frame/{model}", json={"query": query, "held": "b", "seen": seen, **more})


def key_figures(answer):
    """Less the simulation that only confirms one of them."""
    return re.sub(r"<span[^>]*>simulat[^<]*</span>", "", answer["parts"]["figures"]["content"])


@pytest.mark.parametrize("model", MODELS)
def test_a_frame_is_the_exact_answer_to_within_a_pixel_and_smaller(client, model):
    rough, exact = frame(client, model, "seed=41").json, live(client, model, "seed=41")
    assert key_figures(rough) == key_figures(exact)
    curves = [
        [[t for t in f["data"] if isinstance(t["y"], dict)][-1:] for f in figures(answer)]
        for answer in (rough, exact)
    ]
    curves = [[last for some in each for last in some] for each in curves]
    assert len(curves[0]) >= 3
    for coarse, fine in zip(*curves, strict=True):
        x, y = values(fine["x"]), values(fine["y"])
        same = len(values(coarse["y"])) == len(y)
        drawn = (
            values(coarse["y"]) if same else np.interp(x, values(coarse["x"]), values(coarse["y"]))
        )
        np.testing.assert_allclose(drawn, y, atol=np.nanmax(y) / 150)
    sizes = [len(gzip.compress(json.dumps(answer["charts"]).encode())) for answer in (rough, exact)]
    assert sizes[0] < 0.7 * sizes[1]


def test_a_frame_is_drawn_once_for_all_who_ask_in_one_language(monkeypatch):
    client, drawn, real = new_client(), [], sharing.redraw
    monkeypatch.setattr(sharing, "redraw", lambda *given: drawn.append(given) or real(*given))
    first = frame(client, "bednets", "b=0.6").json
    have = {"chart-0": first["charts"]["chart-0"]["stamp"]}
    assert list(frame(client, "bednets", "b=0.6", have=have).json["charts"]) == [
        "chart-1",
        "chart-2",
        "chart-3",
    ]
    body = {"query": "b=0.6", "held": "b", "seen": [0, 1, 2, 3]}
    packed = client.post("/_frame/bednets", json=body, headers={"Accept-Encoding": "gzip"})
    assert (json.loads(gzip.decompress(packed.data)), len(drawn)) == (first, 1)
    spanish = client.post("/_frame/bednets", json=body, headers={"Accept-Language": "es"})
    assert "Un caso importado" in page_text(spanish.json)
    assert frame(client, "bednets", "b=0.61").json["parts"]["figures"] != first["parts"]["figures"]


def test_a_frame_says_what_it_leaves_behind_and_a_crowd_gets_one_chart():
    dashboard = Dashboard(Settings())
    client = dashboard.server.test_client()
    assert frame(client, "bednets", "b=0.7", seen=[2, 3]).json["behind"] == [0, 1]
    with ExitStack() as crowd:
        for _in_flight in range(4):
            crowd.enter_context(dashboard.services.scheduler.admit(Priority.DRAFT))
        assert not frame(client, "bednets", "b=0.75").json["crowded"]  # it may be one browser
        crowd.enter_context(dashboard.services.scheduler.admit(Priority.DRAFT))
        answer = frame(client, "bednets", "b=0.8", seen=[1, 2]).json
    assert (answer["crowded"], answer["behind"], "ITN" in answer["controls"]) == (
        True,
        [0, 2, 3],
        False,
    )
    assert "simulating…" in page_text(answer)


@pytest.mark.parametrize("model", MODELS)
def test_a_frame_has_every_control_that_its_slider_changes(client, model):
    definition, before = find(model), live(client, model)["controls"]
    for name in definition.sliders:
        low, high = definition.parameters[name].span
        value = (3 * definition.defaults[name] + (low + high) / 2) / 4
        value = round(value) if definition.parameters[name].integer else value
        key = RESIZE if name == population_parameter(definition) else name
        moved = frame(client, model, f"{key}={value}", seen=[], held=name).json
        if "refusal" not in moved:
            after = frame(client, model, f"{key}={value}", seen=[], held="").json["controls"]
            assert (len(after), before | moved["controls"]) == (len(before), after), name


def test_a_frame_simulates_the_chance_that_no_theory_gives_and_no_other(client):
    assert "P0_simulated" not in page_text(frame(client, "town", "seed=42").json)
    assert "P0_simulated" in page_text(live(client, "town", "seed=42"))
    assert "P0_simulated" in page_text(frame(client, "vaccination", "established=0&seed=42").json)


@pytest.mark.parametrize("model", MODELS[1:])
def test_a_frames_few_paths_are_the_first_of_a_drafts_and_are_run_to_their_end(client, model):
    query = "tab=chance&paths=8&seed=43"
    rough, draft = frame(client, model, query, seen=[0]).json, live(client, model, query)
    assert rough["parts"]["foot-0"] == draft["parts"]["foot-0"]
    assert "8 paths," in rough["parts"]["foot-0"]["content"]


def test_a_frame_takes_no_upload_and_names_a_bad_value(client):
    assert frame(client, "bednets", "", upload={"name": "x"}).status_code == 400
    assert list(frame(client, "bednets", "b=-1").json["problems"]) == ["b"]


def test_a_page_comes_with_its_first_answer_in_which_a_name_stays_text():
    dashboard = Dashboard(Settings())
    dashboard.ready.set()
    page = dashboard.server.test_client().get("/town?pin.1=m=3&name.1=</script><!--").text
    first = json.loads(re.search(r'id="first-answer">(.*?)</script>', page)[1])
    assert ("56,886" in page_text(first), len(figures(first))) == (True, 4)


def test_plotly_is_compressed_once_and_again_if_the_copy_is_damaged(monkeypatch, tmp_path):
    monkeypatch.setenv("ZIKA_DASH_KERNEL_DIR", str(tmp_path))
    monkeypatch.setattr(static, "_plotly", lambda: b"plot();" * 999)
    dashboard = Dashboard(Settings())
    dashboard.static.compress_plotly()
    (kept,) = tmp_path.glob("*.br")
    kept.write_bytes(kept.read_bytes()[:-2])
    dashboard.static.compress_plotly()
    sent = dashboard.server.test_client().get(
        "/" + static.PLOTLY, headers={"Accept-Encoding": "br, gzip"}
    )
    assert brotli.decompress(sent.data) == brotli.decompress(kept.read_bytes()) == b"plot();" * 999
