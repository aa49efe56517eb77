"""A report that opens offline and prints on two pages. The browser draws its charts into it."""

import datetime
from dataclasses import replace
from typing import Any

from dash import html
from dash.development.base_component import Component
from markupsafe import Markup

from zika_dash.api.fit import CAVEATS
from zika_dash.errors import InputError
from zika_dash.resources import VERSION, data_folder
from zika_dash.web import notices, summary
from zika_dash.web.arrangement import on_tab
from zika_dash.web.charts import slots
from zika_dash.web.charts.card import Card, Json
from zika_dash.web.charts.timeline import describe
from zika_dash.web.markup import element
from zika_dash.web.pages.frame import disclaimer
from zika_dash.web.scene import Scene
from zika_dash.web.tabs import comparison, fit, goal
from zika_dash.web.tabs.model import citation
from zika_dash.web.widgets import attributes
from zika_dash.words import _, duration, format_date, language, number


def write(scene: Scene, address: str, at_fit: Scene) -> Json:
    """A fit is reported as it was made, `at_fit`, and not under the what-ifs that followed it."""
    file, rich, fitted = scene.model.file, scene.names.rich, _fit(at_fit)
    cards = _cards(scene, 2 if fitted or scene.state.pins else 4)
    fit_cards = [slots.draw(at_fit, name) for name in ("the-cases", "the-residuals") if fitted]
    made = _(
        "Zika Dash {version}, {date}", version=VERSION, date=format_date(datetime.date.today())
    )
    question = _(file.question or file.title)
    body = [
        html.P(f"{_(file.title)} · {made}", className="kicker"),
        html.H1(question),
        html.P(rich(" ".join([summary.reading(scene), *_goal(scene)])), className="reading"),
        html.Dl(summary.key_figures(scene)),
        html.P(scene.describe_fates() if scene.model.infected else "", className="aside"),
        *_comparison(scene),
        _charts(scene, cards, 0),
        html.Section([*fitted, _charts(scene, fit_cards, len(cards))]),
        # A table can run past the first page, and then the rest must follow on.
        html.Section(_assumptions(scene), className=None if scene.state.pins else "overleaf"),
        html.H2(_("Limits of this model")),
        html.Div([_limit(scene, one) for one in notices.notices(scene)], className="columns"),
        disclaimer(),
        html.P([_("Open this scenario"), ": ", html.A(address, href=address)], className="address"),
    ]
    style = Markup((data_folder("assets") / "print" / "brief.css").read_text(encoding="utf-8"))
    head = [
        Markup('<meta charset="utf-8"><meta name="viewport" content="width=device-width">'),
        element("title", question),
        element("style", style),
    ]
    page = element(
        "html",
        [
            element("head", head),
            element(
                "body", html.Main(body, className=None if scene.state.pins or fitted else "roomy")
            ),
        ],
        lang=language.get(),
    )
    return {
        "text": f"<!DOCTYPE html>\n{page}",
        "figures": [slots.figure(scene, c) for c in cards + fit_cards],
    }


def _cards(scene: Scene, most: int) -> list[Card]:
    state = replace(scene.state, page_mode="", tab="decide" if scene.state.pins else "explore")
    names = [name for name in on_tab(state) if name not in ("the-comparison", "the-goal")]
    return [card for name in names[:most] if (card := slots.draw(scene, name)).layout]


def _charts(scene: Scene, cards: list[Card], first: int) -> Component:
    figures = [_figure(scene, card, place) for place, card in enumerate(cards, first)]
    return html.Div(figures, className="charts")


def _figure(scene: Scene, card: Card, place: int) -> Component:
    rich = scene.names.rich
    caption = card.caption.replace(_("Click anywhere to move the sliders there."), "")
    picture = html.Img(alt=slots.figure(scene, card)["summary"], **attributes(data_figure=place))
    key = html.Ul(slots.key(scene, card), className="key")
    return html.Figure([html.H2(rich(card.title)), key, picture, html.Figcaption(rich(caption))])


def _goal(scene: Scene) -> list[str]:
    state = scene.state
    if not (state.goal_of or state.goal_lever or state.goal_below is not None):
        return []
    try:
        return [goal.answer(scene, scene.exact.needed(scene.values, *goal.question(scene)))]
    except InputError:
        return []


def _comparison(scene: Scene) -> list[Component]:
    if not scene.state.pins:
        return []
    table = comparison.side_by_side(scene, links=False)
    explained = html.P(comparison.explain(scene), className="aside")
    return [html.H2(_("What differs, and what it changes")), table, explained]


def _fit(scene: Scene) -> list[Component]:
    if not (scene.upload and (cases := scene.upload.cases)):
        return []
    try:
        table, *remarks = fit.report(scene, fit.fitted(scene)[1])
    except InputError:
        return []
    population = number(scene.state.fit_population or 0)
    source = html.P(f"{scene.upload.name}: {cases.sentence}. {_('Population')}: {population}.")
    caveats = html.P(scene.names.rich(" ".join(map(_, CAVEATS))), className="aside")
    words = html.Div([source, *remarks, caveats])
    return [html.H2(_("The fit to reported cases")), html.Div([table, words], className="pair")]


def _assumptions(scene: Scene) -> list[Any]:
    model, names, values = scene.model, scene.names, []
    for name, parameter in model.parameters.items():
        unit = "" if parameter.integer else _(parameter.unit)  # a count's label says of what
        amount = f"{names.amount(name, scene.values[name], 4)} {unit}".strip()
        changed = scene.values[name] != parameter.default
        source = _("set for this brief") if changed else _(parameter.source)
        parts = [*names.rich(names.titled(name)), ": ", html.Strong(amount)]
        values.append(html.Li([*parts, html.Small(names.rich(f" ({source})" if source else ""))]))
    values += [html.Li(html.Strong(names.rich(describe(scene, one)))) for one in scene.state.timed]
    values.append(html.Li([_("Time shown"), ": ", html.Strong(duration(scene.state.days))]))
    return [
        html.H2(_("Assumptions")),
        html.P(names.rich(" ".join(map(_, model.file.assumptions)))),
        html.Ul(values, className="columns values"),
        citation(model) if model.file.paper else None,
    ]


def _limit(scene: Scene, notice: notices.Notice) -> Component:
    rich = scene.names.rich
    return html.P([html.Strong(rich(f"{notice.title}. ")), *rich(notice.text)])
