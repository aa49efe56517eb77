"""An edited model on the server: every tab and export, with nothing stored."""

import base64
import gc
import json
import re
import weakref
import zlib
from xml.etree.ElementTree import fromstring

import pytest
from scipy.integrate import solve_ivp

from tests.editor.texts import judge, query_for
from tests.helpers import ROOT, live, new_client, page_text
from tests.web.exports.test_formats import export
from zika_dash import load, load_scenario
from zika_dash.compute.catalogue import catalogue
from zika_dash.definition import edited
from zika_dash.engine import compiler
from zika_dash.resources import kernel_folder
from zika_dash.web.charts import diagram
from zika_dash.web.state import link
from zika_dash.web.state.page_state import TABS


def figure(answer, name):
    return float(re.search(f'data-quantity="{name}" data-value="(.*?)"', page_text(answer))[1])


def encoded(name, content):
    return {"name": name, "content": base64.b64encode(content).decode()}


def test_another_server_gives_the_outbreak_that_scipy_does(client, sir):
    query = query_for(client, f'{sir}[[flows]]\nfrom = "R"\nto = "S"\nrate = "R / 50"', "beta=0.6")

    def change(_t, y):
        infections, recoveries, waning = 0.6 * y[0] * y[1] / 1e4, y[1] / 5, y[2] / 50
        return [waning - infections, infections - recoveries, recoveries - waning]

    edited._parse.cache_clear()
    other = new_client()
    expected = solve_ivp(change, (0, 365), [9999, 1, 0], rtol=1e-10, atol=1e-10).y[:, -1]
    last = other.get(f"/api/v1/models/new/trajectory.csv?{query}").text.split()[-1]
    assert [*map(float, last.split(",")[1:4])] == pytest.approx(expected)
    assert figure(live(other, "new", query), "R0") == pytest.approx(3)
    assert "its author&#39;s and not ours" in other.get(f"/new?{query}").text


@pytest.mark.parametrize("tab", TABS)
def test_an_edited_town_has_every_tab(client, waning_town, tab):
    keys = f"tab={tab}&paths=8&fit.population=80000&timed.1=omega:x2@30"
    upload = None
    if tab in ("forecast", "fit"):
        content = (ROOT / "assets/simulated-outbreak.csv").read_bytes()
        upload = client.post("/_cases", data=b'{"name": "a.csv"}\n' + content).json["upload"]
    text = re.sub(r"(?m)^starts = .*", "", waning_town)  # each start is 10,000 paths
    answer = live(client, "new", query_for(client, text, keys), "full", upload=upload)
    drawn = [chart["content"] for chart in answer["charts"].values()]
    assert not answer["provisional"]
    assert any("layout" in chart for chart in drawn) or "omega" in page_text(answer)
    assert "Waning" in answer["parts"]["model"]["content"]["rail"]


def test_its_file_is_one_that_a_server_takes(client, waning_town, tmp_path):
    for title in ("Your town (copy)", "Pregnancy", "town", "new", "papers", "¿?", "a/../b"):
        text = waning_town.replace("Your town (copy)", title)
        (tmp_path / judge(client, text)["name"]).write_text(text, "utf-8")
    models, problems = catalogue(tmp_path)
    assert (len(models), problems, models["town"].file.title) == (13, [], "Your town")


def test_a_scenario_file_carries_the_model_to_a_page_and_to_python(client, sir, tmp_path):
    query = query_for(client, sir.replace("0.5", "0.8"), "v=1&gamma=0.1&pin.1=v=1")
    saved = export(client, "scenario", query, "new")
    opened = new_client().post("/_scenario", json=encoded("a.json", saved["text"].encode())).json
    assert opened == {"model": "new", "query": query}
    (path := tmp_path / saved["name"]).write_text(saved["text"], "utf-8")
    load_scenario(path).save(path)
    assert load_scenario(path).quantities()["R0"] == pytest.approx(8)


def test_the_frozen_link_and_scenario_file_open_whole(client, samples):
    query = (samples / "formats/link-1-edited.txt").read_text().strip()
    answer = live(client, "new", query, opening=True)
    assert (answer["notice"], figure(answer, "R0")) == ("", pytest.approx(3))
    assert load_scenario(samples / "formats/scenario-1-edited.json").equilibrium()[
        "S"
    ] == pytest.approx(10_000 / 3)


def test_every_export_works_and_says_whose_model_it_is(client, sir, tmp_path, monkeypatch, capsys):
    query, here = query_for(client, sir, "paths=20"), {"address": "http://host/new"}
    assert "not ours" in export(client, "brief", query, "new", **here)["text"]
    picture = export(client, "picture", query, "new", chart="all-people")
    assert "not ours" in " ".join(picture["figure"]["print"])
    table = export(client, "csv", query, "new", chart="all-people")["text"]
    assert ("my-model (edited, " in table, "model.text" in table) == (True, False)
    assert "svg" in export(client, "qr", query, "new", **here)["html"]
    assert fromstring(export(client, "sbml", query, "new")["text"])[0].get("name") == "My model"
    monkeypatch.chdir(tmp_path)
    (tmp_path / judge(client, sir)["name"]).write_text(sir, "utf-8")
    exec(export(client, "python", query, "new")["text"], {})  # noqa: S102
    assert "'R0': 2.5" in capsys.readouterr().out


def test_a_new_default_in_the_text_replaces_the_sliders_value(client, sir):
    text = sir.replace("0.5", "0.7").replace("gamma", "nu")
    assert judge(client, text, judge(client, sir)["packed"])["forget"] == ["beta", "gamma"]


@pytest.mark.parametrize("damage", ["cut", "changed", "not base64", "bomb"])
def test_a_damaged_link_says_so(client, sir, damage):
    packed = judge(client, sir)["packed"]
    bomb = base64.urlsafe_b64encode(zlib.compress(b" " * 10**7)).decode()
    text = {"cut": packed[:-9], "changed": packed[:50] + "AAAA" + packed[54:], "bomb": bomb}
    query = f"beta=1&model.text={text.get(damage, 'ñ')}"
    expected = "at most 100,000 bytes" if damage == "bomb" else "damaged or cut short"
    assert expected in live(client, "new", query, opening=True)["notice"]
    assert client.get(f"/api/v1/models/new/quantities?{query}").status_code == 400


def test_a_long_model_goes_after_the_hash(sir):
    long = sir + "".join(f"# {zlib.crc32(bytes(i))}\n" for i in range(1500))
    short, long = (link.read(edited.from_text(text), "")[0] for text in (sir, long))
    assert link.address("/new", short).startswith("/new?v=1&model.text=")
    assert link.address("/new", long) == "/new?" + link.write(long).replace("&", "#")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_opens_as_its_text(client, sir, encoding):
    content = sir.replace("\n", "\r\n").encode(encoding)
    assert client.post("/_model", json=encoded("a.toml", content)).json == {"text": sir}


ODD = r"</textarea></script><img src=x>$\href{x}{y}$ [a](b) %{x} \1 {0} {a.b}" + "\0\x0b'\"&"


def test_every_text_of_a_model_stays_text(client, samples):
    worded = "title|question|summary|label|symbol|unit|help|source|group|reason|caption|y_label"
    text = (samples / "formats/model-1-full.toml").read_text("utf-8")
    text = re.sub(rf'\b({worded}) = "[^"]*"(?!")', lambda m: f"{m[1]} = {json.dumps(ODD)}", text)
    for tab in TABS.keys() - {"forecast"}:
        query = query_for(client, text, f"tab={tab}&paths=8&timed.1=bites:x0.5@9&pin.1=v=1")
        parts = {n: p["content"] for n, p in live(client, "new", query, "full")["parts"].items()}
        tex = re.findall(
            r'"children": "(\$[^"]*)", "className": "tex"', json.dumps(parts["structure"])
        )
        assert bool(tex) == (tab in ("edit", "model"))
        assert not re.search(r"\\href|<|\]\(", "".join(tex))
        written = [parts.pop("model")["rail"], *(p for p in parts.values() if isinstance(p, str))]
        assert "<img src=x" not in "".join(written)
    assert "<img src=x" not in client.get(f"/new?{query}").text
    assert "<img src=x" not in export(client, "brief", query, "new")["text"]
    tags = {
        part.tag.partition("}")[2]
        for part in fromstring(diagram.svg(edited.from_text(text))).iter()
    }
    assert tags == {"svg", "marker", "path", "rect", "text", "tspan"}
    assert "<img" in fromstring(export(client, "sbml", query, "new")["text"])[0].get("name")


def test_edits_compile_nothing_and_leave_nothing_behind(sir):
    client, models = new_client(cache_mb=1), []

    def edit(numbers):
        for i in numbers:
            text = sir.replace("gamma * I", f"gamma * I * {1 + i / 999}")
            live(client, "new", query_for(client, text, f"tab={['edit', 'explore'][i % 2]}"))
            models.append(weakref.ref(edited.from_text(text)))
        gc.collect()
        return len(compiler._compiled), sorted(kernel_folder().iterdir())

    assert edit(range(2)) == edit(range(2, 40))
    assert not any(model() for model in models[:24])


def test_one_setting_turns_the_editor_off(client, sir):
    off, saved = new_client(editor=False), export(client, "scenario", "", "new")["text"]
    assert [c.get("/new").status_code for c in (client, off)] == [200, 404]
    for path, words in (("/", "Start a model"), ("/town", "Edit a copy")):
        assert [words in c.get(path).text for c in (client, off)] == [True, False]
    assert off.post("/_edit", json={"text": sir}).status_code in (404, 405)
    assert off.post("/_live/new", json={"query": query_for(client, sir)}).status_code == 404
    refused = off.post("/_scenario", json=encoded("a.json", saved.encode()))
    assert "editor is off" in refused.json["error"]


def test_a_users_own_model_called_new_keeps_its_page(samples, tmp_path):
    (tmp_path / "new.toml").write_bytes((samples / "formats/model-1-sir.toml").read_bytes())
    client = new_client(models=tmp_path)
    expected = load(tmp_path / "new.toml").scenario().quantities()["R0"]
    assert figure(live(client, "new"), "R0") == expected
    assert 'href="./new-built-in"' in client.get("/").text
    assert "data-editor" in client.get("/new-built-in").text


def test_an_infection_that_never_ends_is_counted_within_the_time_shown(client, sir):
    seasonal = '[seasons.beta]\nswing = "0.5"\npeak = "0"\n'
    text = sir.replace('from = "I"\n', "").replace("title", 'key_figures = ["infections"]\ntitle')
    answer = live(client, "new", query_for(client, text + seasonal, "tab=edit"))
    assert figure(answer, "infections") == pytest.approx(9999)
    assert "within 365 days" in page_text(answer)


def test_a_state_that_waning_unsettles_is_said_to_be_and_can_be_followed(client, waning_town):
    def at(text, keys):
        return live(client, "new", query_for(client, text, f"tab=edit&omega=0.01&{keys}"))

    assert "without the virus" not in page_text(at(waning_town, "immune=0"))
    fixed = at(waning_town, "immune=0.8")
    assert (figure(fixed, "P0"), "hold only on day 0" in page_text(fixed)) == (1, True)
    followed = at(waning_town.replace("eta * efficacy > 0", "1"), "immune=0.8")
    assert 0.502 < figure(followed, "P0") < 0.95
    assert "is that of day 0" in page_text(followed)


def test_the_downloaded_file_is_warned_of_in_the_same_way(waning_town, tmp_path):
    (tmp_path / "waning.toml").write_text(waning_town, "utf-8")
    served = new_client(models=tmp_path)
    assert "hold only on day 0" in page_text(live(served, "waning", "omega=0.01&immune=0.8"))
    assert "without the virus" not in page_text(live(served, "waning", "omega=0.01"))
