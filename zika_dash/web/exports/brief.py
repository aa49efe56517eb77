"""A report that opens offline and prints on two pages. The browser draws its charts into it."""

import datetime
from dataclasses import replace
from typing import Any

from dash import html
from dash.development.base_component import Component
from markupsafe import Markup

from zika_dash.analysis.estimates import CAVEATS
from zika_dash.analysis.forecast.cautions import FAN
from zika_dash.errors import InputError
from zika_dash.resources import VERSION, data_folder
from zika_dash.web.charts.card import Card, Json
from zika_dash.web.exports import forecast_brief
from zika_dash.web.pages import cards
from zika_dash.web.pages.frame import authorship, disclaimer
from zika_dash.web.panels import notes, summary
from zika_dash.web.state.context import PageContext
from zika_dash.web.state.layout import on_tab
from zika_dash.web.state.plans import describe, seasons_and_date
from zika_dash.web.tabs import comparison, fit, goal
from zika_dash.web.tabs.model import citation
from zika_dash.web.typesetting.markup import element
from zika_dash.web.typesetting.widgets import attributes
from zika_dash.words import _, duration, format_date, language, number, shorten

_ROOM = 8  # for a forecast's weeks, changes and warnings on its first page, in the usual type


def write(context: PageContext, address: str, at_fit: PageContext) -> Json:
    """From the Forecast tab, it reports the forecast alone."""
    state, file = context.state, context.model.file
    if ahead := forecast_brief.report(context):
        question, charts = _("What to expect from these case counts"), ahead.charts
        lines = state.forecast_weeks + len(state.levers) + len(state.timed)
        spacing = "dense" if lines + len(context.outlook.cautions[FAN]) > _ROOM else ""
        parts = [
            *ahead.answer,
            _charts(context, charts, 0, ahead.weeks),
            html.Section(
                [
                    *ahead.basis,
                    *_assumptions(
                        context.at(replace(state, values=context.outlook.values)), forecast=True
                    ),
                ],
                className="whole",
            ),
            *_limits(context, notes.lasting(context)),
        ]
    else:
        question = _(file.question or file.title)
        parts, charts, spacing = _scenario(context, at_fit)
    made = _(
        "Zika Dash {version}, {date}", version=VERSION, date=format_date(datetime.date.today())
    )
    title = state.brief_title or question
    opens = _("Open these settings, then the file again") if ahead else _("Open this scenario")
    body = [
        element("a", _("Print, or save as PDF"), href="javascript:print()", className="print"),
        html.P(f"{state.brief_place or _(file.title)} · {made}", className="kicker"),
        html.H1(title),
        html.P(authorship(), className="warning") if context.model.edited else None,
        *parts,
        disclaimer(),
        html.P(
            [
                opens,
                ": ",
                html.A(shorten(address, 200) if context.model.edited else address, href=address),
            ],
            className="address",
        ),
    ]
    style = Markup((data_folder("assets") / "print" / "brief.css").read_text(encoding="utf-8"))
    head = [
        Markup('<meta charset="utf-8"><meta name="viewport" content="width=device-width">'),
        element("title", title),
        element("style", style),
    ]
    page = element(
        "html",
        [
            element("head", head),
            element("body", html.Main(body, className=spacing)),
        ],
        lang=language.get(),
    )
    return {
        "text": f"<!DOCTYPE html>\n{page}",
        "figures": [cards.figure(context, c) for c in charts],
    }


def _scenario(context: PageContext, at_fit: PageContext) -> tuple[list[Any], list[Card], str]:
    """The parts, their charts, and the spacing that keeps them on two pages. A fit or a forecast is
    reported as it was made, `at_fit`, and not under the what-ifs that followed it.
    """
    if ahead := forecast_brief.report(at_fit):
        fitted, fit_cards = [html.H2(_("Forecast")), *ahead.answer], ahead.charts[:2]
    else:
        fitted = _fit(at_fit)
        fit_cards = [cards.draw(at_fit, name) for name in ("the-cases", "the-residuals") if fitted]
    charts = _cards(context, 2 if fitted or context.state.pins else 4)
    parts = [
        *_answer(context),
        html.Dl(summary.key_figures(context)),
        *_comparison(context),
        _charts(context, charts, 0),
        html.Section([*fitted, _charts(context, fit_cards, len(charts))]),
        # A table can run past the first page, and then the rest must follow on.
        html.Section(_assumptions(context), className=None if context.state.pins else "overleaf"),
        *_limits(context, notes.applicable(context)),
        *_glossary(context, charts),
    ]
    extras = bool(context.state.pins) + bool(fitted) + bool(ahead)
    return parts, charts + fit_cards, ("roomy", "", "dense")[min(extras, 2)]


def _answer(context: PageContext) -> list[Component]:
    """What a reader who stops after the first lines must know."""
    state, rich = context.state, context.names.rich
    plan = [html.Li(rich(describe(state, one))) for one in state.timed]
    told = summary.consequences(context)
    sentences = [*told, summary.outlook(context)] if plan else [summary.outlook(context), *told]
    parts: list[Component] = [
        html.P(rich(" ".join([*_goal(context), *sentences])), className="reading")
    ]
    if plan:
        parts.append(html.Div([html.Strong(_("The plan")), html.Ul(plan)], className="plan"))
    if caveat := context.model.file.caveat:
        parts.append(html.P(rich(_(caveat)), className="warning"))
    return parts


def _glossary(context: PageContext, charts: list[Card]) -> list[Component]:
    """The terms that the page explains on hover, then how to repeat the simulations."""
    names, model = context.names, context.model
    terms = {names.titled(name): names.meaning(name) for name in model.key_measures}
    if any(trace["name"] == _("ODE") for chart in charts for trace in chart.traces):
        terms[_("ODE")] = _(cards.ODE_MEANING)
    lines = [
        html.P([html.Strong(names.rich(f"{term}. ")), meaning])
        for term, meaning in terms.items()
        if meaning
    ]
    methods = [context.describe_simulated() if model.infected else "", *(c.method for c in charts)]
    return [
        html.H2(_("Words used here")),
        html.Div(lines, className="columns"),
        html.P(" ".join(dict.fromkeys(filter(None, methods))), className="aside"),
    ]


def _cards(context: PageContext, most: int) -> list[Card]:
    state = replace(context.state, page_mode="", tab="decide" if context.state.pins else "explore")
    names = [name for name in on_tab(state) if name not in ("the-comparison", "the-goal")]
    return [card for name in names[:most] if (card := cards.draw(context, name)).layout]


def _charts(context: PageContext, charts: list[Card], first: int, *beside: Component) -> Component:
    """Whatever is `beside` follows the first chart."""
    figures = [_figure(context, card, place) for place, card in enumerate(charts, first)]
    return html.Div([*figures[:1], *beside, *figures[1:]], className="charts")


def _figure(context: PageContext, card: Card, place: int) -> Component:
    rich = context.names.rich
    picture = html.Img(alt=cards.figure(context, card)["summary"], **attributes(data_figure=place))
    key = html.Ul(cards.key(context, card), className="key")
    return html.Figure(
        [html.H2(rich(card.title)), key, picture, html.Figcaption(rich(card.caption))]
    )


def _goal(context: PageContext) -> list[str]:
    state = context.state
    if not (state.goal_of or state.goal_lever or state.goal_below is not None):
        return []
    try:
        return [
            goal.answer(
                context, context.deterministic.needed(context.values, *goal.question(context))
            )
        ]
    except InputError:
        return []


def _comparison(context: PageContext) -> list[Component]:
    if not context.state.pins:
        return []
    table = comparison.side_by_side(context, comparison.results_compared(context), links=False)
    explained = html.P(comparison.explain(context), className="aside")
    return [html.H2(_("What differs, and what it changes")), table, explained]


def _fit(context: PageContext) -> list[Component]:
    if not (context.upload and context.upload.cases):
        return []
    try:
        table, *remarks = fit.report(context, fit.fitted(context)[1])
    except InputError:
        return []
    population = number(context.state.fit_population or 0)
    counts = fit.describe(context)
    source = html.P(f"{context.upload.name}: {counts}. {_('Population')}: {population}.")
    caveats = html.P(context.names.rich(" ".join(map(_, CAVEATS))), className="aside")
    words = html.Div([source, *remarks, caveats])
    return [html.H2(_("The fit to reported cases")), html.Div([table, words], className="pair")]


def _assumptions(context: PageContext, *, forecast: bool = False) -> list[Any]:
    """A forecast leaves out what it estimates itself, and has no time shown."""
    model, names, values = context.model, context.names, []
    planned, estimated = {one.parameter for one in context.state.timed}, set()
    done: set[str] = set()
    if forecast and (priors := model.file.priors):
        done, planned = planned, set(context.state.levers)
        estimated = {priors.transmission, *priors.parameters, *model.seeds}
    for name, parameter in model.parameters.items():
        if name in estimated:
            continue
        unit = "" if parameter.integer else _(parameter.unit)  # a count's label says of what
        amount = f"{names.amount(name, context.values[name], 4)} {unit}".strip()
        changed = context.values[name] != parameter.default
        source = _("set for this brief") if changed else _(parameter.source)
        if name in done:
            amount = _("{value} at first", value=amount)
        elif name in planned:
            amount = _("{value} without the plan", value=amount)
        parts: list[Any] = [names.rich(names.titled(name)), ": ", html.Strong(amount)]
        values.append(html.Li([*parts, html.Small(names.rich(f" ({source})" if source else ""))]))
    values += [html.Li(html.Strong(names.rich(line))) for line in seasons_and_date(context.state)]
    if not forecast:
        values.append(html.Li([_("Time shown"), ": ", html.Strong(duration(context.state.days))]))
    return [
        html.H2(_("Assumptions")),
        html.P(names.rich(" ".join(map(_, model.file.assumptions)))),
        html.Ul(values, className="columns values"),
        citation(model) if model.file.paper else None,
    ]


def _limits(context: PageContext, found: list[notes.ShownNote]) -> list[Component]:
    listed = html.Div([_limit(context, one) for one in found], className="columns")
    return [html.H2(_("Limits of this model")), listed] if found else []


def _limit(context: PageContext, notice: notes.ShownNote) -> Component:
    rich = context.names.rich
    return html.P([html.Strong(rich(f"{notice.title}. ")), rich(notice.text)])
