"""axe-core on every page and tab in both themes, and that nothing spills at three sizes."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.helpers import MODELS

WCAG = {"runOnly": {"type": "tag", "values": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]}}
TABS = ["explore", "chance", "decide", "sensitivity", "fit", "model"]
SPILLS = """() => [...document.querySelectorAll("html, .top, .rail, .card.shown, #figures > div")]
  .filter((e) => e.scrollWidth > e.clientWidth + 1).map((e) => e.outerHTML.slice(0, 80))"""


def assert_accessible(tab):
    for theme in ("light", "dark"):
        tab.page.emulate_media(color_scheme=theme)
        found = (
            Axe()
            .run(tab.page, options=WCAG | {"resultTypes": ["violations"]})
            .response["violations"]
        )
        serious = [one for one in found if one["impact"] in ("serious", "critical")]
        assert [(theme, one["id"], one["nodes"][0]["html"]) for one in serious] == []


def with_everything(tab, model):
    lever = tab.page.request.get(f"{tab.address}api/v1/models").json()[MODELS.index(model)]
    name = "b" if "b" in lever["parameters"] else "beta" if model == "vaccination" else "beta_h"
    return f"{model}?paths=50&timed.1={name}:x0.5@9..99&pin.1=v=1&range.{name}=0.1..0.3"


def visit(tab, name):
    tab.press(f"[role=tab][data-tab={name}]")
    if name == "fit":
        tab.click("[data-action=example]")
        expect(tab.locator("[data-fitted=R0]")).to_be_visible()
    if name == "model":
        expect(tab.locator(".equations mjx-container").first).to_be_attached()


@pytest.mark.parametrize("model", MODELS)
def test_no_tab_has_a_serious_violation(tab, model):
    tab.open(with_everything(tab, model))
    for name in TABS:
        visit(tab, name)
        assert_accessible(tab)


@pytest.mark.parametrize("path", ["", "papers", "bednets?page.mode=present&lesson.step=2&b=x"])
def test_no_other_page_has_a_serious_violation(tab, path):
    tab.open(path).page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
    assert_accessible(tab)


@pytest.mark.parametrize(
    ("size", "lang", "model"), [((1280, 720), "pt", "pregnancy"), ((390, 844), "es", "bednets")]
)
def test_nothing_spills_sideways(new_tab, size, lang, model):
    tab = new_tab(size)
    for path in (f"?lang={lang}", f"papers?lang={lang}"):
        assert tab.open(path).page.evaluate(SPILLS) == []
    tab.open(f"{with_everything(tab, model)}&lang={lang}")
    for name in TABS:
        visit(tab, name)
        assert tab.settle().page.evaluate(SPILLS) == [], name


@pytest.mark.parametrize("model", MODELS)
def test_four_charts_and_the_headline_sliders_fit_the_first_screen(tab, model):
    parts = tab.open(model).locator(".plot:visible, .headline")
    bottoms = parts.evaluate_all("all => all.map(e => e.getBoundingClientRect().bottom)")
    assert (len(bottoms), max(bottoms) <= 900) == (5, True)
