"""Which charts and sliders a page leads with: the file's choice, or a sensible one."""

from functools import cache

from zika_dash.definition.model import Definition
from zika_dash.definition.presentation import (
    Axis,
    SizesView,
    StartsView,
    SweepView,
    TrajectoryView,
    View,
)

# These ids hold a hyphen, so no file's view can have the same one.
_STANDARD: dict[str, View] = {
    "many-paths": TrajectoryView(kind="trajectory", title="Many paths", chance="ensemble"),
    "one-path": TrajectoryView(kind="trajectory", title="One path beside the ODE", chance="path"),
    "outbreak-sizes": SizesView(kind="sizes", title="How many people each path infects"),
    "who-arrives": StartsView(
        kind="starts", title="The chance of dying out, by who arrives", table=True
    ),
}


@cache
def headline(model: Definition) -> tuple[str, ...]:
    """The first sliders: by default, a few that move R0."""
    moving = model.parameters_behind(frozenset(["R0"]))
    rates = [name for name in moving if not model.parameters[name].integer]
    return model.file.headline or tuple(rates or model.parameters)[:3]


@cache
def all_views(model: Definition) -> dict[str, View]:
    return model.file.views | _fallback(model) | _STANDARD


def on_tab(model: Definition, tab: str, figure: str) -> dict[str, View]:
    """A tab's charts. A preset's come first, and the usual ones fill the page up to four."""
    names: list[str] = []
    if tab == "chance":
        names = list(_STANDARD)[: 4 if model.seeds else 3 if model.infected else 2]
    elif tab == "explore":
        chosen = model.file.presets[figure].views if figure else ()
        usual = model.file.explore or model.file.views or _fallback(model)
        names = list(dict.fromkeys([*chosen, *usual]))[:4]
    return {name: all_views(model)[name] for name in names}


def _fallback(model: Definition) -> dict[str, View]:
    everyone = tuple(model.people or model.compartments)
    views: dict[str, View] = {
        "the-outbreak": TrajectoryView(kind="trajectory", title="Day by day", chance="ensemble"),
        "all-people": TrajectoryView(kind="trajectory", title="Every compartment", show=everyone),
    }
    sliders = [name for name, parameter in model.parameters.items() if not parameter.switch]
    sliders.sort(key=lambda name: name not in headline(model))
    if model.infected and sliders:
        along = tuple(Axis(parameter=name) for name in sliders)
        views["the-threshold"] = SweepView(
            kind="sweep", title="R0 against a parameter", along=along, quantities=("R0",)
        )
        views["the-extinction"] = SweepView(
            kind="sweep", title="The chance of dying out", along=along, quantities=("P0",)
        )
    return views
