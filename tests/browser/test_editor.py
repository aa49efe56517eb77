"""Writing a model, and sending it."""

import re
import zlib

import pytest
from playwright.sync_api import expect

from tests.browser.test_access import SPILLS, assert_accessible
from tests.browser.test_sliders import take_hold
from tests.editor.texts import WANING
from zika_dash import load

BOX = "textarea[data-editor]"


def edit(tab, old, new):
    box = tab.locator(BOX)
    box.fill(box.input_value().replace(old, new, 1))
    return tab.settle()


def test_an_edit_shows_and_a_mistake_is_marked_and_both_survive_a_reload(tab):
    tab.open("").press("text=Start a model")
    expect(tab.locator("#verdict")).to_have_text("No mistakes found.")
    assert tab.settle().value("R0") == pytest.approx(2.5)
    assert edit(tab, "gamma * I", "gamma * I * 2").value("R0") == pytest.approx(1.25)
    twos = tab.locator(".equations mjx-container [data-c='32']")  # the glyph of 2
    expect(twos).to_have_count(2)
    edit(tab, "I * 2", "I * 2 * 2 / 2")
    expect(twos).to_have_count(6)
    edit(tab, "I * 2 * 2 / 2", "I * 2")
    expect(twos).to_have_count(2)

    edit(tab, "gamma * I", "gama * I")
    for _visit in range(2):
        expect(tab.locator("#verdict")).to_contain_text("Line 28: flows[2].rate: There is no")
        expect(tab.locator(".marked")).to_have_attribute("data-text", 'rate = "gama * I * 2"')
        expect(tab.locator("#chart-0")).to_have_css("filter", "grayscale(1)")
        assert tab.settle().value("R0") == pytest.approx(1.25)
        tab.page.reload()
    expect(tab.locator(".marked")).to_be_visible()
    assert edit(tab, "gama * I * 2", "gamma * I / 2").value("R0") == pytest.approx(5)
    expect(tab.locator("#chart-0")).to_have_css("filter", "none")
    assert_accessible(tab)


def test_a_copy_of_town_gets_waning_immunity_and_its_link_is_sent(tab, new_tab, tmp_path):
    tab.open("town?tab=model&population=50000").click("text=Edit a copy")
    expect(tab.locator("#moved")).to_contain_text("population = 50000")
    edit(tab, "[seasons.m]", f"{WANING}\n[seasons.m]").press("[data-tab=explore]")
    tab.type("omega", "0.02")
    (path := tmp_path / "mine.toml").write_bytes(
        tab.download(".top .menu", "[data-action=saveModel]")
    )
    expected = load(path).scenario(population=50_000, omega=0.02).outcomes()["infections"]
    assert expected > 30_000  # more than the mosquitoes can reach

    other = new_tab().open(f"new?{tab.query}")
    expect(other.locator("#authorship")).to_contain_text("not ours")
    assert other.value("infections") == pytest.approx(expected)
    other.press("a.reset")
    assert other.locator("[data-parameter=omega] input").input_value() == "1/365"


def test_a_file_opens_and_back_undoes_it_and_a_long_one_has_a_link_too(tab, new_tab, samples):
    text = (samples / "formats/model-1-sir.toml").read_text("utf-8")
    text += "".join(f"# {zlib.crc32(bytes(i))}\n" for i in range(1500))
    tab.open("new")
    with tab.page.expect_file_chooser() as chooser:
        tab.click("[data-action=openModel]")
    chooser.value.set_files({"name": "a.toml", "mimeType": "", "buffer": text.encode("utf-16")})
    expect(tab.locator("h1")).to_have_text("SIR")
    tab.settle()
    assert "#model.text=" in tab.page.url

    tab.locator(BOX).press_sequentially("oops")
    expect(tab.locator(".marked")).to_be_attached()
    other = new_tab().open(tab.page.url.removeprefix(tab.address))
    assert (other.value("R0"), other.locator(BOX).input_value()) == (pytest.approx(3), text)
    tab.page.go_back()
    expect(tab.locator("h1")).to_have_text("My model")
    assert "My model" in tab.locator(BOX).input_value()
    tab.page.go_forward()
    expect(tab.locator(".marked")).to_have_attribute("data-text", re.compile("oops$"))


def test_on_a_phone_in_spanish_nothing_spills_and_a_mistake_is_accessible(new_tab):
    tab = new_tab((390, 844)).open("new?lang=es")
    edit(tab, "max = 2", "max = 2,5").click(".editor summary")
    expect(tab.locator("#verdict")).to_contain_text("La línea 7 no es TOML válido")
    assert tab.page.evaluate(SPILLS) == []
    assert_accessible(tab)


def test_what_is_typed_before_the_script_comes_is_kept(tab):
    held = []
    tab.page.route("**/main.mjs", lambda route: held.append(route))
    tab.page.goto(f"{tab.address}new", wait_until="commit")
    tab.locator("#first-answer").wait_for(state="attached")
    tab.locator(BOX).fill(tab.locator(BOX).input_value().replace("0.5", "0.8"))
    held[0].continue_()
    assert tab.settle().value("R0") == pytest.approx(4)


def test_an_edited_models_charts_follow_a_drag(tab):
    move = take_hold(tab.open("new?model.copy=bednets&tab=explore&paths=8"), "ITN")
    tab.page.route("**/_live/*", lambda _route: None)  # so that only a frame can answer
    move(0.4)
    figure = tab.locator("[data-quantity=R0]")
    exact = load("bednets").scenario(ITN=0.4).quantities()["R0"]
    expect(figure).to_have_text(f"{exact:.2f}")
    assert tab.locator("#chart-0 .sketch .js-line").count() > 0
