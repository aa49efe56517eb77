"""The answer to a slider: everything on a model page that can change, less what the browser has."""

import hashlib
from collections.abc import Mapping
from typing import Any

import orjson
from dash import html

from zika_dash.errors import InputError
from zika_dash.web import controls, lesson, link, notices, pins, summary, timed
from zika_dash.web.arrangement import on_tab
from zika_dash.web.charts import slots
from zika_dash.web.charts.card import Json
from zika_dash.web.markup import to_html
from zika_dash.web.notation import notation
from zika_dash.web.scene import Scene
from zika_dash.web.state import State, staged
from zika_dash.web.tabs import model as model_tab
from zika_dash.web.tabs import sensitivity
from zika_dash.words import _


def redraw(scene: Scene, have: Mapping[str, str]) -> Json:
    state, rich = scene.state, scene.names.rich
    found = notices.notices(scene)
    on_model = state.tab == "model"
    names = on_tab(state, has_cases=bool(scene.upload and scene.upload.series))
    parts: dict[str, object] = {
        "lesson": lesson.panel(scene),
        "reading": rich(summary.reading(scene)),
        "figures": summary.key_figures(scene),
        "beside-tabs": [notices.caution(scene, found), pins.pin_button(state)],
        "pins": pins.strip(scene),
        "timed": timed.editor(scene),
        "notes": notices.notes(scene, found),
        "preset": rich(_preset_caption(state)),
        "chooser": sensitivity.chooser(scene) if state.tab == "sensitivity" else [],
        "manual": [*model_tab.values(scene), *model_tab.background(scene.model)]
        if on_model
        else [],
    }
    charts: dict[str, object] = {}
    for i, name in enumerate(names):
        card = slots.draw(scene, name)
        parts |= {f"{part}-{i}": content for part, content in slots.parts(scene, card).items()}
        charts[f"chart-{i}"] = slots.figure(scene, card)
    written: dict[str, object] = {name: str(to_html(part)) for name, part in parts.items()}
    written["structure"] = model_tab.structure(scene.model) if on_model else []
    return {
        "link": link.write(state),
        "look": {"tab": state.tab, "mode": state.page_mode},
        "preset": state.figure if _is_preset(state) else "",
        "point": lesson.pointed_at(state),
        "slots": len(names),
        "controls": controls.readouts(scene),
        "parts": _changed(written, have),
        "charts": _changed(charts, have),
        "provisional": scene.work.provisional,
        "busy": scene.work.busy,
    }


def _is_preset(state: State) -> bool:
    preset = state.model.file.presets.get(state.figure)
    return preset is not None and state.is_at(staged(state.model, preset))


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
