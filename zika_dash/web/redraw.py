"""The answer to a slider: everything on a model page that can change, less what the browser has."""

import hashlib
import json
from collections.abc import Mapping

from dash import html
from dash.development.base_component import Component

from zika_dash.definition.values import resolve
from zika_dash.errors import InputError
from zika_dash.web import controls, link, model_tab, summary
from zika_dash.web.arrangement import on_tab
from zika_dash.web.charts import slots
from zika_dash.web.charts.card import Json
from zika_dash.web.link import State
from zika_dash.web.notation import notation
from zika_dash.web.scene import Scene
from zika_dash.words import _


def redraw(scene: Scene, have: Mapping[str, str]) -> Json:
    state, rich = scene.state, scene.names.rich
    notices = summary.notices(scene)
    on_model = state.tab == "model"
    parts: dict[str, object] = {
        "reading": rich(summary.reading(scene)),
        "figures": summary.key_figures(scene),
        "caution": summary.caution(scene, notices),
        "notes": summary.notes(scene, notices),
        "preset": rich(_preset_caption(state)),
        "structure": model_tab.structure(scene.model) if on_model else [],
        "values": model_tab.values(scene) if on_model else [],
        "background": model_tab.background(scene.model) if on_model else [],
    }
    charts: dict[str, object] = {}
    views = on_tab(scene.model, state.tab, state.figure)
    for i, (name, view) in enumerate(views.items()):
        slot = slots.fill(scene, name, view)
        parts |= {f"head-{i}": slot.head, f"key-{i}": slot.key, f"foot-{i}": slot.foot}
        charts[f"chart-{i}"] = slot.figure
    return {
        "link": link.write(state),
        "tab": state.tab,
        "preset": state.figure if _is_preset(state) else "",
        "slots": len(views),
        "controls": controls.readouts(scene),
        "parts": _changed(parts, have),
        "charts": _changed(charts, have),
        "provisional": scene.chance.provisional,
    }


def _is_preset(state: State) -> bool:
    preset = state.model.file.presets.get(state.figure)
    return preset is not None and resolve(state.model, preset.set) == state.values


def _preset_caption(state: State) -> str:
    if not state.figure:
        return ""
    preset = state.model.file.presets[state.figure]
    if _is_preset(state):
        return _(preset.caption)
    return (
        _("The charts of {name}, with your values.", name=_(preset.label)) if preset.views else ""
    )


def refusal(state: State, problems: list[InputError]) -> Json:
    """What to show in place of new charts: each problem, at every control that it names."""
    names = notation(state.model)
    controlled = {*state.model.parameters, *link.NUMBERS}
    at = {n: names.rich(str(p)) for p in reversed(problems) for n in p.names if n in controlled}
    return {"problems": at, "refusal": names.rich(str(problems[0]))}


def link_notice(problems: list[InputError]) -> list[Component]:
    """Raw names stay raw here, since they are what the link says."""
    if not problems:
        return []
    title = html.Strong(_("Part of this link could not be used. The rest is shown."))
    return [title, html.Ul([html.Li(str(problem)) for problem in problems[:8]])]


def to_json(content: object) -> str:
    return json.dumps(content, default=lambda part: part.to_plotly_json(), separators=(",", ":"))


def _changed(contents: Mapping[str, object], have: Mapping[str, str]) -> Json:
    changed = {}
    for name, content in contents.items():
        stamp = hashlib.sha256(to_json(content).encode()).hexdigest()[:16]
        if have.get(name) != stamp:
            changed[name] = {"stamp": stamp, "content": content}
    return changed
