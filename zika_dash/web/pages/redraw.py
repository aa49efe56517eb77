"""The answer to a slider: everything on a model page that can change, less what the browser has."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import orjson
from dash import html

from zika_dash.errors import InputError
from zika_dash.web.charts.card import Json
from zika_dash.web.pages import cards, frame
from zika_dash.web.pages import model as model_page
from zika_dash.web.panels import (
    controls,
    lesson,
    levers,
    notes,
    outlook,
    pins,
    seasons,
    summary,
    timed,
)
from zika_dash.web.state import link
from zika_dash.web.state.context import PageContext
from zika_dash.web.state.layout import on_tab
from zika_dash.web.state.page_state import EDIT, State, from_setup
from zika_dash.web.tabs import model as model_tab
from zika_dash.web.tabs import sensitivity
from zika_dash.web.typesetting.markup import to_html
from zika_dash.web.typesetting.notation import notation
from zika_dash.words import _


@dataclass(frozen=True)
class Drag:
    """A frame for a slider that is `held`: coarse, and with only the cards that are `seen`.

    In a crowd it has the words and figures at the top, that one control and the first card seen,
    with no simulations. The page dims whatever a frame leaves behind.
    """

    held: str
    seen: tuple[int, ...]


def redraw(context: PageContext, have: Mapping[str, str], drag: Drag | None = None) -> Json:
    context.job.dragged = drag is not None
    state, crowded = context.state, not context.job.simulates
    names = on_tab(state, has_cases=bool(context.upload and context.upload.series))
    drawn = [i for i in range(len(names)) if drag is None or i in drag.seen][
        : 1 if crowded else None
    ]
    told = outlook if state.tab == "forecast" else summary
    parts: dict[str, object] = {
        "lesson": lesson.panel(context),
        "reading": context.names.rich(told.reading(context)),
        "figures": told.key_figures(context),
        **({} if crowded else _panels(context)),
        **({} if drag else _forms(context)),
    }
    charts: dict[str, object] = {}
    for i in drawn:
        card = cards.draw(context, names[i])
        parts |= {f"{part}-{i}": content for part, content in cards.parts(context, card).items()}
        charts[f"chart-{i}"] = cards.figure(context, card, coarse=drag is not None)
    written: dict[str, object] = {name: str(to_html(part)) for name, part in parts.items()}
    if not drag:
        typeset = {"model": model_tab.structure, EDIT: model_tab.outline}.get(state.tab)
        written["structure"] = typeset(context.model) if typeset else []
        written |= model_page.following_the_text(state) if context.model.edited else {}
    return {
        "link": link.write(state),
        "look": {"tab": state.tab, "mode": state.page_mode, "lesson": lesson.look(state)},
        "preset": state.figure if _is_preset(state) or _has_added_preset(state) else "",
        "point": lesson.pointed_at(state),
        "slots": len(names),
        "behind": [i for i in range(len(names)) if i not in drawn],
        "crowded": crowded,
        "controls": controls.readouts(context, drag.held if drag else None, alone=crowded)
        | levers.readouts(context),
        "parts": _changed(written, have),
        "charts": _changed(charts, have),
        "provisional": context.job.provisional,
        "busy": context.job.busy,
    }


def _panels(context: PageContext) -> dict[str, object]:
    state, rich = context.state, context.names.rich
    on_model, forecasting = state.tab == "model", state.tab == "forecast"
    found = notes.lasting(context) if forecasting else notes.applicable(context)
    has_levers = forecasting and state.model.file.interventions
    return {
        "beside-tabs": [
            notes.caution(context, found),
            levers.done_menu(context) if forecasting else timed.add_menu(context),
            None if forecasting else pins.pin_button(state),
        ],
        **({"plan-dates": levers.dates(context)} if has_levers else {}),
        "pins": pins.strip(context),
        "timed": timed.editor(context),
        "periods": timed.periods(context),
        "notes": notes.panel(context, found),
        "preset": rich(_preset_caption(state)),
        "chooser": sensitivity.chooser(context) if state.tab == "sensitivity" else [],
        "manual": [*model_tab.values(context), *model_tab.background(context.model)]
        if on_model
        else [],
    }


def _forms(context: PageContext) -> dict[str, object]:
    """Those that show no result, and so can wait for the end of a drag."""
    return {"seasons": seasons.editor(context), "brief-fields": frame.brief_fields(context.state)}


def _is_preset(state: State) -> bool:
    preset = state.model.file.presets.get(state.figure)
    return preset is not None and state.is_at(from_setup(state.model, preset))


def _has_added_preset(state: State) -> bool:
    """To the reader's own values, of which its caption cannot speak."""
    if not ((preset := state.model.file.presets.get(state.figure)) and preset.adds):
        return False
    alone = from_setup(state.model, preset)
    wanted, planned = (
        {(t.parameter, t.value, t.relative) for t in s.timed} for s in (alone, state)
    )
    return wanted <= planned and all(state.values[n] == alone.values[n] for n in preset.set)


def _preset_caption(state: State) -> str:
    if not state.figure:
        return ""
    preset = state.model.file.presets[state.figure]
    if _is_preset(state):
        return _(preset.caption)
    if preset.views and state.tab == "explore":
        return _("The charts of {name}, with your values.", name=_(preset.label))
    return ""


def refusal(state: State, problems: list[InputError]) -> Json:
    """What to show in place of new charts: each problem, at every control that it names."""
    rich = notation(state.model).rich
    at = {name: str(to_html(rich(str(p)))) for p in reversed(problems) for name in p.names}
    return {"problems": at, "refusal": str(to_html(rich(str(problems[0]))))}


def link_notice(problems: list[InputError]) -> str:
    """Raw names stay raw here, since they are what the link says."""
    if not problems:
        return ""
    title = html.Strong(_("Part of this link could not be used. The rest is shown."))
    return str(to_html([title, html.Ul([html.Li(str(problem)) for problem in problems[:8]])]))


def to_json(content: object) -> bytes:
    """With null for nan, which plotly draws as a gap."""
    return orjson.dumps(content, default=_plain, option=orjson.OPT_SERIALIZE_NUMPY)


def _plain(part: Any) -> object:
    return part.to_plotly_json() if hasattr(part, "to_plotly_json") else float(part)


def _changed(contents: Mapping[str, object], have: Mapping[str, str]) -> Json:
    changed = {}
    for name, content in contents.items():
        written = to_json(content)
        if have.get(name) != (stamp := hashlib.sha256(written).hexdigest()[:16]):
            changed[name] = {"stamp": stamp, "content": orjson.Fragment(written)}
    return changed
