"""A card, drawn by name and made ready for one of the page's slots."""

from collections.abc import Callable
from typing import Any

import numpy as np
from markupsafe import Markup

from zika_dash.compute.scheduler import LaterError
from zika_dash.errors import InputError
from zika_dash.web.charts import calendar, sizes, stages, starts, sweep, tabular, trajectory
from zika_dash.web.charts import map as map_
from zika_dash.web.charts.card import Card, Json, packed
from zika_dash.web.charts.coarse import coarsened
from zika_dash.web.state.context import PageContext
from zika_dash.web.state.layout import all_views
from zika_dash.web.tabs import (
    case_file,
    comparison,
    fit,
    forecast,
    forecast_inputs,
    goal,
    sensitivity,
    uncertainty,
)
from zika_dash.web.typesetting.markup import element
from zika_dash.web.typesetting.widgets import button, term
from zika_dash.words import _, later

ODE_MEANING = later(
    "The model's differential equations: one smooth course, with no part for chance."
)

_BY_KIND: dict[str, Callable[[Card, PageContext, Any], None]] = {
    "trajectory": trajectory.draw,
    "sweep": sweep.draw,
    "map": map_.draw,
    "starts": starts.draw,
    "stages": stages.draw,
    "sizes": sizes.draw,
    "incidence": calendar.draw_incidence,
    "births": calendar.draw_births,
    "reproduction": calendar.draw_reproduction,
    "arrival": calendar.draw_arrival,
}
_BY_NAME: dict[str, Callable[[Card, PageContext], None]] = {
    "the-goal": goal.draw,
    "the-comparison": comparison.draw_table,
    "all-curves": comparison.draw_curves,
    "so-far": comparison.draw_total,
    "along-one": sensitivity.draw_sweep,
    "over-two": sensitivity.draw_map,
    "the-tornado": sensitivity.draw_tornado,
    "the-ranges": uncertainty.draw_ranges,
    "the-bands": uncertainty.draw_bands,
    "the-indices": uncertainty.draw_indices,
    "the-file": case_file.draw_file,
    "the-cases": fit.draw_cases,
    "the-estimates": fit.draw_estimates,
    "the-residuals": fit.draw_residuals,
    "the-forecast": forecast.draw_fan,
    "the-size": forecast_inputs.draw_size,
    "the-growth": forecast.draw_growth,
    "the-births": forecast.draw_births,
    "the-record": forecast.draw_record,
    "the-counts": forecast_inputs.draw_file,
    "the-priors": forecast_inputs.draw_priors,
}


def draw(context: PageContext, name: str) -> Card:
    """What a drawer had done before it was stopped, such as its menus, is kept."""
    made = Card(name, log=name in context.state.log)
    try:
        if view := all_views(context.model).get(name):
            made.title = _(view.title)
            _BY_KIND[view.kind](made, context, view)
        else:
            _BY_NAME[name](made, context)
    except InputError as refusal:
        made.caption, made.traces, made.layout = str(refusal), [], {}
    except LaterError:
        made.caption, made.traces, made.layout = _("Computing…"), [], {}
        made.waiting = context.job.provisional = context.job.postponed = True
    return made


def parts(context: PageContext, card: Card) -> dict[str, object]:
    rich, tools = context.names.rich, list(card.tools)
    if card.can_log and (card.layout or card.waiting):
        others = {"log": ",".join(sorted(set(context.state.log) ^ {card.name}))}
        tools.append(button(_("Log"), others, aria_pressed=card.log, title=_("Logarithmic axis")))
    return {
        "head": [element("h2", rich(card.title)), element("div", tools, className="tools")],
        "lead": card.lead,
        "key": key(context, card),
        "foot": rich(
            " ".join(filter(None, [card.hint if card.layout else "", card.caption, card.method]))
        ),
    }


def key(context: PageContext, card: Card) -> list[Markup]:
    listed = [trace for trace in card.traces if trace.get("showlegend", True)]
    items = []
    for trace in listed:
        meaning = _(ODE_MEANING) if trace["name"] == _("ODE") else ""
        name = term(f"ode-{card.name}", context.names.rich(trace["name"]), meaning)
        items.append(element("li", [_swatch(trace), element("span", name)]))
    return items


def _swatch(trace: Json) -> Markup:
    if trace.get("mode") == "lines" and ("fill" not in trace or "_line" in trace):
        kind, colour = f"line {trace['line']['dash']}", trace["line"]["color"]
    elif trace.get("mode") == "markers":
        kind, colour = trace["marker"]["symbol"], trace["marker"]["color"]
    else:
        kind, colour = "area", trace.get("fillcolor") or trace["marker"]["color"]
    colour = colour if isinstance(colour, str) else colour[0]
    return element("i", className=f"swatch {kind}", style={"color": colour})


def figure(context: PageContext, card: Card, *, coarse: bool = False) -> Json:
    """For the browser: plotly's `data` and `layout` if there is a chart, and what it is of."""
    about = {"id": card.name, "wide": card.wide, "waiting": card.waiting, "rows": bool(card.rows)}
    if not card.layout:
        return about
    markup = context.names.markup
    data = [
        {k: packed(v) if isinstance(v, np.ndarray) else v for k, v in trace.items() if k[0] != "_"}
        | {"name": markup(trace["name"])}
        for trace in (coarsened(card.traces) if coarse else card.traces)
    ]
    layout = dict(card.layout)
    for side in ("xaxis", "yaxis"):
        layout[side] = layout[side] | {"title": {"text": markup(layout[side]["title"]["text"])}}
    layout["annotations"] = [a | {"text": markup(a["text"])} for a in layout.get("annotations", [])]
    gist = {} if coarse else {"summary": tabular.summary(context, card)}
    return about | {"data": data, "layout": layout} | gist
