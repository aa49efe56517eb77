"""Real Chromium against a real server. Any console error or foreign request fails the test."""

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.helpers import serving

expect.set_options(timeout=20_000)


class Tab:
    def __init__(self, page, address):
        self.page, self.address, self.faults = page, address, []
        self.locator, self.click = page.locator, page.click
        page.on("console", lambda m: m.type == "error" and self.faults.append(m.text))
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("request", self._at_home)

    def _at_home(self, request):
        if not request.url.startswith((self.address, "data:", "blob:", "file:")):
            self.faults.append(request.url)

    def open(self, path):
        self.page.goto(self.address + path)
        return self.settle()

    def settle(self):
        self.page.wait_for_selector(".instrument[aria-busy=false], .document", timeout=90_000)
        return self

    def press(self, selector):
        self.page.click(selector)
        return self.settle()

    def type(self, name, text, holder="data-parameter"):
        box = self.locator(f"[{holder}='{name}'] input").first
        box.evaluate("box => box.closest('details')?.setAttribute('open', '')")
        box.fill(text)
        box.press("Enter")
        return self.settle()

    def value(self, name):
        return float(self.locator(f"[data-quantity={name}]").get_attribute("data-value"))

    def numbers(self):
        pairs = "all => all.map(e => [e.dataset.quantity, e.dataset.value])"
        return dict(self.locator("[data-quantity]").evaluate_all(pairs))

    def download(self, menu, item):
        self.click(f"{menu} summary")
        with self.page.expect_download() as event:
            self.click(f"{menu} {item}")
        return event.value.path().read_bytes()

    @property
    def query(self):
        return self.page.evaluate("location.search")[1:]


@pytest.fixture(scope="package")
def chromium(program):
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="package")
def address(chromium, own_models):  # noqa: ARG001 (no browser, no server)
    with serving("--models", own_models) as found:
        yield found


@pytest.fixture
def new_tab(chromium, address):
    tabs = []

    def make(size=(1440, 900), at=address, **options):
        viewport = dict(zip(("width", "height"), size, strict=True))
        tabs.append(Tab(chromium.new_context(viewport=viewport, **options).new_page(), at))
        return tabs[-1]

    yield make
    for tab in tabs:
        tab.page.context.close()
    assert [fault for tab in tabs for fault in tab.faults] == []


@pytest.fixture
def tab(new_tab):
    return new_tab()
