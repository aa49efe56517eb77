"""The scenario in words and a few figures: the reading and the key figures."""

import math
from dataclasses import replace
from typing import Any

from dash import html
from dash.development.base_component import Component

from zika_dash.analysis.comparison import needs_simulation
from zika_dash.definition.model import AFFECTED, INFECTED_PEOPLE, INFECTIONS
from zika_dash.web.scene import Scene
from zika_dash.web.widgets import attributes, term
from zika_dash.words import _, count, duration, fixed, local, number, odds, percent


def reading(scene: Scene) -> str:
    own = [r.text(scene.results) for r in scene.model.file.readings if r.holds(scene.results)]
    if scene.state.timed:  # the file's sentences speak of values that hold for ever
        own = _effect(scene)
    return " ".join([_outlook(scene), *own]).strip()


def _effect(scene: Scene) -> list[str]:
    """What the timed changes do, against the same scenario without them."""
    now, without = scene.results, scene.at(replace(scene.state, timed=())).results
    sentences = {
        INFECTIONS: _(
            "In {time}, an outbreak infects {now} people with the timed changes and "
            "{without} without."
        ),
        AFFECTED: _("Affected births are {now} against {without}."),
    }
    time = duration(scene.state.days)
    return [
        sentence.format(time=time, now=number(now[name]), without=number(without[name]))
        for name, sentence in sentences.items()
        if name in scene.model.outcomes
    ]


def _outlook(scene: Scene) -> str:
    model, results = scene.model, scene.results
    if not model.infected:
        return ""
    start = results.initial()
    seeds = sum(round(start[name]) for name in model.infected)
    if seeds == 0:
        return _("Nobody is infected at the start, so the chance of an outbreak is 0.")
    extinction = float(results["P0"])
    if needs_simulation(results):
        if scene.fates is None:
            return _("The chance of an outbreak has to be simulated here.")
        extinction = scene.fates.estimate
    elif math.isclose(results["R0"], 1):
        return _("Each case leads to exactly one more: the very edge of an outbreak.")
    elif results["R0"] < 1:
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
    special = {"P0": _extinction, "peak_size": _peak}
    return [
        special[name](scene) if name in special else _quantity(scene, name)
        for name in scene.model.key_measures
    ]


def _quantity(scene: Scene, name: str, *more: object) -> Component:
    names, value = scene.names, float(scene.results[name])
    unit = _(names.quantity(name).unit)
    if name == "R0" and len(scene.model.people) == len(scene.model.compartments):
        unit = ""
    detail = list(more) or [unit]
    if not math.isfinite(value):
        why = names.rich(scene.results.why_undefined(name))
        detail = [*more, html.Span(why, className="reason")]
    elif scene.state.timed and not scene.model.needs_ode(name):
        detail = (
            [_("baseline"), "; ", *more] if more else [_("baseline, without the timed changes")]
        )
    return _tile(scene, name, value, detail)


def _extinction(scene: Scene) -> Component:
    fates = scene.fates
    if fates is None:
        waiting = _("simulating…") if scene.work.provisional else _("too large to simulate")
        return _quantity(scene, "P0", html.Span(waiting))
    template = _("simulated {estimate} ({low}–{high})")
    if scene.state.timed:
        template = _("{estimate} with changes")
    outward = (math.floor(1000 * fates.low), math.ceil(1000 * fates.high))
    low, high = (fixed(end / 10, 1).removesuffix(local(".0")) for end in outward)
    text = template.format(estimate=percent(fates.estimate), low=low, high=high)
    data = attributes(data_quantity="P0_simulated", data_value=repr(fates.estimate))
    return _quantity(scene, "P0", html.Span(text, title=scene.describe_fates(), **data))


def _peak(scene: Scene) -> Component:
    day, size = scene.course["peak"]
    when = _("on day {n}", n=count(day))
    if day == scene.state.days:
        when = _("on day {n}, the last shown", n=count(day))
    detail = html.Span(when, **attributes(data_quantity="peak_day", data_value=str(int(day))))
    return _tile(scene, "peak_size", float(size), [detail])


def _tile(scene: Scene, name: str, value: float, detail: list[Any]) -> Component:
    names = scene.names
    data = attributes(data_quantity=name, data_value=repr(value) if math.isfinite(value) else "")
    return html.Div(
        [
            html.Dt(term(name, names.rich(names.titled(name)), names.meaning(name))),
            html.Dd(names.amount(name, value), **data),
            html.Dd(detail, className="detail"),
        ],
    )
