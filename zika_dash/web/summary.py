"""The scenario in words and a few figures: the reading, the key figures and the notes."""

import math
from dataclasses import dataclass
from typing import Any

from dash import html
from dash.development.base_component import Component

from zika_dash.definition.model import INFECTED_PEOPLE
from zika_dash.definition.presentation import Remark
from zika_dash.engine.paths import OUTBREAK_SIZE
from zika_dash.web.controls import preset_link
from zika_dash.web.scene import Scene
from zika_dash.web.widgets import attributes
from zika_dash.words import DASH, _, count, number, odds, percent

_SMALL_TOWN = 200  # people
_NEAR_THRESHOLD = (0.8, 1.4)  # of R0_human


def reading(scene: Scene) -> str:
    own = [
        remark.text(scene.results) for remark in scene.model.file.readings if _holds(scene, remark)
    ]
    return " ".join([_outlook(scene), *own]).strip()


def _holds(scene: Scene, remark: Remark) -> bool:
    return remark.when is None or bool(remark.when(scene.results))


def _outlook(scene: Scene) -> str:
    model, results = scene.model, scene.results
    if not model.infected:
        return ""
    start = results.initial()
    seeds = sum(round(start[name]) for name in model.infected)
    if seeds == 0:
        return _("Nobody is infected at the start, so the chance of an outbreak is 0.")
    extinction = float(results["P0"])
    if math.isnan(extinction):
        if scene.fates is None:
            return _("The chance of an outbreak has to be simulated here.")
        extinction = scene.fates.estimate
    elif results["R0"] <= 1:
        return _(
            "Imported cases die out: each leads to {n} more.", n=number(results["R0_human"], 2)
        )
    often = odds(1 - extinction)
    if seeds > 1:
        return _("These {n} infections start an outbreak {often}.", n=count(seeds), often=often)
    if any(round(start[name]) for name in model.sums[INFECTED_PEOPLE]):
        return _("One imported case starts an outbreak {often}.", often=often)
    return _("One infected mosquito starts an outbreak {often}.", often=often)


def key_figures(scene: Scene) -> list[Component]:
    model = scene.model
    own = model.file.key_figures or [n for n in model.quantities if n not in model.from_flows][:1]
    figures = [_quantity(scene, "R0"), _quantity(scene, "R0_human"), _extinction(scene)]
    figures += [_quantity(scene, name) for name in own]
    return [*figures, _peak(scene)] if model.sums[INFECTED_PEOPLE] else figures


def _quantity(scene: Scene, name: str, *more: object) -> Component:
    names, value = scene.names, float(scene.results[name])
    quantity = names.quantity(name)
    unit = _(quantity.unit) if quantity.unit else ""
    if name == "R0" and len(scene.model.people) == len(scene.model.compartments):
        unit = ""
    detail = list(more) or [unit]
    if not math.isfinite(value):
        detail = [
            *more,
            html.Span(names.rich(scene.results.why_undefined(name)), className="reason"),
        ]
    text = percent(value) if quantity.share else number(value)
    if name in ("R0", "R0_human") and 0.1 <= value < 100:
        text = f"{value:.2f}"
    return _tile(name, value, names.rich(names.titled(name)), text, detail, quantity.help)


def _extinction(scene: Scene) -> Component:
    fates = scene.fates
    if fates is None:
        waiting = _("simulating…") if scene.chance.provisional else _("too large to simulate")
        return _quantity(scene, "P0", html.Span(waiting))
    text = _(
        "simulated {estimate} ({low}–{high})",
        estimate=percent(fates.estimate),
        low=percent(fates.low).rstrip("%"),
        high=percent(fates.high).rstrip("%"),
    )
    data = attributes(data_quantity="P0_simulated", data_value=repr(fates.estimate))
    return _quantity(scene, "P0", html.Span(text, title=scene.describe_fates(), **data))


def _peak(scene: Scene) -> Component:
    day, size = scene.course["peak"]
    when = _("on day {n}", n=count(day))
    if day == scene.state.days:
        when = _("on day {n}, the last shown", n=count(day))
    detail = html.Span(when, **attributes(data_quantity="peak_day", data_value=str(int(day))))
    about = "The most people infected at once, by the ODE, within the time shown."
    return _tile("peak", float(size), [_("Most infected at once")], number(size), [detail], about)


def _tile(
    name: str, value: float, title: Any, text: str, detail: list[Any], about: str
) -> Component:
    data = attributes(data_quantity=name, data_value=repr(value) if math.isfinite(value) else "")
    return html.Div(
        [
            html.Dt(title, title=_(about) if about else None),
            html.Dd(text or DASH, **data),
            html.Dd(detail, className="detail"),
        ],
    )


@dataclass(frozen=True)
class Notice:
    title: str
    text: str
    live: bool  # it holds for this scenario, not for the model as such
    preset: str | None = None


def notices(scene: Scene) -> list[Notice]:
    found = []
    for note, held in zip(scene.model.file.notes, scene.course["notes"], strict=True):
        if held and _holds(scene, note):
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
    if math.isnan(theory) or not any(start[name] for name in scene.model.infected):
        return False
    apart = fates and abs(fates.estimate - theory) > max(0.02, fates.high - fates.low)
    near = _NEAR_THRESHOLD[0] < results["R0_human"] < _NEAR_THRESHOLD[1]
    return bool(apart or near or sum(start[name] for name in scene.model.people) < _SMALL_TOWN)


def notes(scene: Scene, found: list[Notice]) -> list[Component]:
    items: list[Component] = []
    for notice in found:
        parts = [html.H3(scene.names.rich(notice.title)), html.P(scene.names.rich(notice.text))]
        if notice.preset:
            parts.append(preset_link(scene.model, notice.preset))
        items.append(html.Div(parts, className="live" if notice.live else None))
    return items


def caution(scene: Scene, found: list[Notice]) -> list[Component]:
    """A pointer from the first screen to the notes that this scenario has brought up."""
    titles = [notice.title for notice in found if notice.live]
    if not titles:
        return []
    more = _(" and {n} more", n=len(titles) - 1) if len(titles) > 1 else ""
    return [html.A(scene.names.rich(f"{titles[0]}{more} ↓"), href="#notes")]
