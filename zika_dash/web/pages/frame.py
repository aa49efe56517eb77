"""The header that every page has, and the pages with nothing live on them."""

from collections.abc import Mapping

from dash import html
from dash.development.base_component import Component

from zika_dash.definition.model import Definition
from zika_dash.errors import unknown
from zika_dash.web.widgets import attributes
from zika_dash.words import _

PAPERS = "papers"


def header(models: Mapping[str, Definition], here: str) -> Component:
    pages = {name: _(model.file.title) for name, model in models.items()} | {PAPERS: _("Papers")}
    links = [
        html.A(title, href=f"./{name}", **attributes(aria_current="page" if name == here else None))
        for name, title in pages.items()
    ]
    copy = attributes(data_copied=_("Copied"), data_by_hand=_("Copy this link:"))
    return html.Header(
        [
            html.A("Zika Dash", href="./", className="brand"),
            html.Nav(links, **attributes(aria_label=_("Models"))),
            html.Button(_("Copy link"), id="copy", type="button", **copy)
            if here in models
            else None,
        ],
        className="top",
    )


def disclaimer() -> Component:
    text = _(
        "These are teaching and planning models. Their defaults are the papers' illustrations, "
        "not estimates for any place."
    )
    return html.Footer(text)


def home(models: Mapping[str, Definition]) -> Component:
    cards = []
    for name, model in models.items():
        file = model.file
        source = f"{file.paper.authors} {file.paper.year}" if file.paper else ""
        cards.append(_card(name, file.title, file.question or file.title, file.summary, source))
    cards.append(
        _card(
            PAPERS,
            "Papers",
            "Do the published numbers hold?",
            "Every number that the papers print, beside the one computed here, with each misprint "
            "named.",
            "",
        )
    )
    lead = _(
        "Pick a question and take hold of a slider. The outbreak, its chance of dying out and its "
        "thresholds all move with it."
    )
    return html.Main(
        [
            html.H1(_("How does Zika spread, and what would stop it?")),
            html.P(lead, className="lead"),
            html.Div(cards, className="cards"),
            disclaimer(),
        ],
        className="document",
    )


def _card(page: str, title: str, question: str, summary: str, source: str) -> Component:
    return html.A(
        [
            html.Span(_(title), className="kicker"),
            html.H2(_(question)),
            html.P(_(summary) if summary else ""),
            html.Small(source),
        ],
        href=f"./{page}",
    )


def not_found(models: Mapping[str, Definition], page: str) -> Component:
    message = str(unknown(_("page"), page, [*models, PAPERS]))
    return html.Main([html.H1(_("No such page")), html.P(message)], className="document")
