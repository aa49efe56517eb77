"""What a reader must be told: the file's notes, and the cautions that a scenario brings up."""

import math
from dataclasses import dataclass

from dash import html
from dash.development.base_component import Component

from zika_dash.analysis.comparison import needs_simulation
from zika_dash.engine.paths import OUTBREAK_SIZE
from zika_dash.web.controls import preset_link
from zika_dash.web.scene import Scene
from zika_dash.words import _, count

_SMALL_TOWN = 200  # people
_NEAR_THRESHOLD = (0.8, 1.4)  # of R0_human


@dataclass(frozen=True)
class Notice:
    title: str
    text: str
    live: bool  # it holds for this scenario, not for the model as such
    preset: str | None = None


def notices(scene: Scene) -> list[Notice]:
    found = []
    for note, held in zip(scene.model.file.notes, scene.course["notes"], strict=True):
        if held and note.holds(scene.results):
            live = bool(note.when or note.during)
            found.append(Notice(_(note.title), note.text(scene.results), live, note.preset))
    if not math.isnan(day := float(scene.course["ghost"])):
        text = _(
            "The wave that begins near day {day} rises from less than one infected individual. "
            "That is an artefact of the ODE: a real outbreak would have ended, and would need "
            "a new import.",
            day=count(day),
        )
        found.append(Notice(_("Later waves are an artefact"), text, live=True))
    if _theory_is_rough(scene):
        text = _(
            "The theory assumes an endless supply of susceptible people, and the simulation calls "
            "{n} people infected at once an outbreak. They part near R0 = 1, and where few people "
            "are susceptible.",
            n=OUTBREAK_SIZE,
        )
        found.append(Notice(_("Theory and simulation can differ here"), text, live=True))
    return sorted(found, key=lambda notice: not notice.live)


def _theory_is_rough(scene: Scene) -> bool:
    results, fates = scene.results, scene.fates
    start, theory = results.initial(), results["P0"]
    if needs_simulation(results) or not any(start[name] for name in scene.model.infected):
        return False
    apart = fates and abs(fates.estimate - theory) > max(0.02, fates.high - fates.low)
    near = _NEAR_THRESHOLD[0] < results["R0_human"] < _NEAR_THRESHOLD[1]
    return bool(apart or near or sum(start[name] for name in scene.model.people) < _SMALL_TOWN)


def notes(scene: Scene, found: list[Notice]) -> list[Component]:
    items: list[Component] = []
    for notice in found:
        parts = [html.H2(scene.names.rich(notice.title)), html.P(scene.names.rich(notice.text))]
        if notice.preset:
            parts.append(preset_link(scene.model, notice.preset))
        items.append(html.Div(parts, className="live" if notice.live else None))
    return items


def caution(scene: Scene, found: list[Notice]) -> list[Component]:
    """A pointer from the first screen to the notes that this scenario has brought up."""
    titles = [notice.title for notice in found if notice.live]
    if not titles:
        return []
    more = f" (+{len(titles) - 1})" if len(titles) > 1 else ""
    return [html.A(scene.names.rich(f"{titles[0]}{more} ↓"), href="#notes")]
