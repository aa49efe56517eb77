"""A slow network: frames that come late and out of order, and charts ahead of plotly."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_sliders import take_hold
from tests.helpers import wait_until
from zika_dash import load

# Every other frame takes longer, and each redraw records its R0 beside the value in the box.
UNEVEN = """() => {
  const real = window.fetch;
  Object.assign(window, { asked: 0, flying: 0, most: 0, shown: [] });
  window.fetch = async (address, how) => {
    if (!String(address).includes("_frame")) return real(address, how);
    const wait = ++asked % 2 ? 200 : 420;
    most = Math.max(most, ++flying);
    const response = await real(address, how);
    await new Promise((resolve) => setTimeout(resolve, wait));
    flying--;
    return response;
  };
  document.querySelector(".instrument").addEventListener("redraw", () => {
    const value = (name) => Number(document.querySelector(`[data-quantity=${name}]`).dataset.value);
    const box = document.querySelector("[data-parameter=breeding] input");
    shown.push([value("R0_human"), box.value]);
  });
}"""


def test_frames_overlap_never_go_back_and_end_on_the_exact_answer(tab):
    tab.open("town").page.evaluate(UNEVEN)
    track, mouse = tab.locator("[data-parameter=breeding] .track").bounding_box(), tab.page.mouse
    mouse.move(track["x"], track["y"] + 12)
    mouse.down()
    for stop in range(1, 61):
        mouse.move(track["x"] + track["width"] * stop / 100, track["y"] + 12)
        tab.page.wait_for_timeout(50)
    mouse.up()
    assert tab.settle().query == "v=1&breeding=0.6"
    town, (shown, most) = load("town"), tab.page.evaluate("[shown, most]")
    numbers = [number for number, _text in shown]
    assert (numbers == sorted(numbers, reverse=True), len(set(numbers)) > 3, most > 1) == (
        True,
    ) * 3
    assert all(n == town.scenario(breeding=text).quantities()["R0_human"] for n, text in shown)
    assert tab.value("infections") == town.scenario(breeding=0.6).outcomes(None)["infections"]
    assert tab.locator("#chart-0").evaluate("chart => chart.data[0].text[0]") == "1 Jan"


def test_a_hand_that_turns_back_is_shown_the_frames_that_it_passed(tab):
    tab.open("bednets").page.evaluate(UNEVEN.replace("breeding", "ITN"))
    move, figure = take_hold(tab, "ITN"), tab.locator("[data-quantity=R0]")
    for share in (0.2, 0.4, 0.2, 0.4):
        move(share)
        exact = load("bednets").scenario(ITN=share).quantities()["R0"]
        expect(figure).to_have_attribute("data-value", repr(exact))
    assert tab.page.evaluate("asked") == 2


# Marks the page once it has painted an answer with nothing more to come.
LAST_REDRAW = """addEventListener("redraw", ({ detail }) => {
  const mark = () => requestAnimationFrame(() => (document.body.dataset.whole = ""));
  if (detail.whole) requestAnimationFrame(mark);
}, true)"""

# Each chart's tick labels and the middle of each, then the box around its curves and bars.
DRAWN = """(charts) => charts.map((chart) => {
  const boxes = (parts) => [...chart.querySelectorAll(parts)].map((e) => e.getBoundingClientRect());
  const ticks = ":is(.xtick, .ytick) text, text:is(.xtick, .ytick)";
  const lines = ".js-line:not([style*='stroke-width: 0px'])";
  const curves = boxes(`${lines}, path.bars, .barlayer .trace`).filter((b) => b.height > 9);
  const edges = ["left", "right", "top", "bottom"].map((side) => curves.map((box) => box[side]));
  return [
    [...chart.querySelectorAll(ticks)].map((tick) => tick.textContent.replaceAll("\\u200b", "")),
    boxes(ticks).flatMap(({ x, y, width, height }) => [x + width / 2, y + height / 2]),
    curves.length ? edges.map((all, i) => (i % 2 ? Math.max : Math.min)(...all)) : [],
  ];
})"""


@pytest.mark.parametrize(
    ("link", "size", "count"),
    [
        ("town?population=9e6&timed.1=breeding:0.9@1May&log=reproduction", (1440, 900), 4),
        ("pregnancy?paths=8&lang=es&log=outbreak", (390, 844), 4),
        ("multistage?paths=8&N_h=1e7&N_m=4e7", (1440, 900), 4),
        ("bednets?tab=chance&paths=64", (1440, 900), 3),
        ("bednets?tab=sensitivity", (1440, 900), 3),
    ],
)
def test_charts_come_before_plotly_and_as_it_will_draw_them(new_tab, link, size, count):
    tab, held = new_tab(size), []
    tab.page.route("**/_plotly/*", lambda route: held.append(route))
    tab.page.add_init_script(LAST_REDRAW)
    tab.page.goto(tab.address + link, wait_until="commit")
    tab.page.wait_for_selector("body[data-whole]", timeout=90_000)
    expect(tab.locator(".plot > .sketch")).to_have_count(count)
    charts = tab.locator(".shown:not(.plotless) > .plot")
    before = charts.evaluate_all(DRAWN)
    held[0].continue_()
    after = tab.settle() and charts.evaluate_all(DRAWN)
    assert tab.locator(".sketch").count() == 0
    for (labels, *places), (plotlys, *its_places) in zip(before, after, strict=True):
        assert (labels, len(labels) > 4) == (plotlys, True)
        assert places == [pytest.approx(each, abs=3) for each in its_places]


def test_a_late_answer_leaves_alone_what_has_been_typed_since(tab):
    held, row = [], tab.open("bednets?timed.1=b:x0.5@10..99").locator(".field.change")
    value, start, end = row.locator("input").all()
    tab.page.route("**/_live/*", lambda route: held.append(route), times=2)

    def answer(n):
        wait_until(lambda: tab.page.wait_for_timeout(10) or len(held) > n)
        held[n].continue_()

    for box, text in ((value, "0.4"), (start, "20")):
        box.fill(text)
        box.press("Tab")
    answer(0)
    expect(row).to_contain_text("0.4")
    end.fill("80")
    end.press("Tab")
    answer(1)
    assert tab.settle().query == "v=1&timed.1=b:x0.4@20..80"
