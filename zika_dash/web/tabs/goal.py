"""What would it take? A goal, a lever, and the value that gets there."""

from decimal import ROUND_DOWN, ROUND_UP, Context
from typing import Any

from dash import html

from zika_dash.analysis.goal import Need
from zika_dash.definition.presentation import Axis, SweepView
from zika_dash.web.arrangement import by_interest
from zika_dash.web.charts import card, sweep
from zika_dash.web.charts.card import Card, points
from zika_dash.web.scene import Scene
from zika_dash.web.widgets import box, button, field, menu
from zika_dash.words import _, exact, local, number, percent

_USUAL = {"R0": 1.0, "R0_human": 1.0, "outbreak_chance": 0.1, "attack_rate": 0.2}


def measures(scene: Scene) -> list[str]:
    """What can be asked about, the usual ones first."""
    model = scene.model
    names = [name for name in model.measures if model.infected or name not in model.from_flows]
    return sorted(names or model.measures, key=lambda name: name not in _USUAL)


def question(scene: Scene) -> tuple[str, str, float]:
    """The lever, the quantity and its level."""
    state = scene.state
    quantity = state.goal_of or measures(scene)[0]
    below = _USUAL.get(quantity) if state.goal_below is None else state.goal_below
    if below is None:
        half = float(scene.results[quantity]) / 2
        below = float(f"{half:.2g}") if abs(half) < 1e15 else 1.0
    usual = scene.model.file.lever or by_interest(scene.model, scene.model.sliders)[0]
    return state.goal_lever or usual, quantity, below


def draw(made: Card, scene: Scene) -> None:
    names, (lever, quantity, below) = scene.names, question(scene)
    made.title, made.wide = _("What would it take?"), True
    share = names.quantity(quantity).share
    level = local(f"{100 * below:.10g}" if share else exact(below))
    goals = names.options(measures(scene))
    levers = names.options(by_interest(scene.model, scene.model.sliders))
    form = [
        html.Span(_("To bring")),
        menu(_("Goal"), goals, quantity, data_key="goal.of", data_clears="goal.below"),
        html.Span(_("under")),
        field(
            "goal.below",
            [box(_("Level"), level, data_decimal=""), "%" * share],
            "{0}" + "%" * share,
        ),
        html.Span(_("by changing")),
        menu(_("Lever"), levers, lever, data_key="goal.lever"),
    ]
    made.lead = [html.Div(form, className="form")]
    need = scene.exact.needed(scene.values, lever, quantity, below)
    said: list[Any] = [*names.rich(answer(scene, need))]
    axis = Axis(parameter=lever)
    if need.value is not None:
        low, high = scene.model.parameters[lever].span
        axis = Axis(parameter=lever, range=(min(low, need.value or low), max(high, need.value)))
        if not need.met:
            said += [" ", button(_("Try it"), {lever: exact(_just_past(scene, lever, need))})]
    made.lead.append(html.P(said, className="answer", role="status"))
    sweep.draw(
        made, scene, SweepView(kind="sweep", title="", along=(axis,), quantities=(quantity,))
    )
    made.layout["shapes"] = [card.level(below, card.SERIES[1], "dash")]
    if need.value is not None:
        made.traces.append(points([need.value], [below], _("Needed"), card.SERIES[1], "diamond"))


def answer(scene: Scene, need: Need) -> str:
    names, (lever, quantity, below) = scene.names, question(scene)
    facts = {
        "goal": quantity if quantity in ("R0", "R0_human") else names.label(quantity),
        "level": names.amount(quantity, below) if names.quantity(quantity).share else number(below),
        "lever": lever,
        "best": names.amount(quantity, need.best),
        "now": number(scene.values[lever], 4),
    }
    if need.value is None:
        if need.met:
            return _("{goal}: under {level} whatever {lever} is.", **facts)
        return _("{lever} cannot get there. {goal}, at best: {best}.", **facts)
    facts["value"] = (
        local(f"{need.value:#.4g}") if 1e-3 < need.value < 1e3 else number(need.value, 4)
    )
    if scene.model.parameters[lever].share:
        facts["value"] += f" = {percent(need.value)}"
    if scene.model.parameters[lever].integer:
        facts["value"] = number(need.value)
        side = _("{lever} of {value} or more") if need.above else _("{lever} of {value} or less")
    else:
        side = _("{lever} above {value}") if need.above else _("{lever} below {value}")
    facts["condition"] = side.format(**facts)
    if need.met:
        return _("{goal}: already under {level}, and still so with {condition}.", **facts)
    return _("{goal} under {level} needs {condition} (now {now}).", **facts)


def _just_past(scene: Scene, lever: str, need: Need) -> float:
    """The needed value to four figures, rounded to the side on which the goal holds."""
    parameter, value = scene.model.parameters[lever], need.value or 0.0
    if parameter.integer:
        return value
    rounding = ROUND_UP if need.above == (value > 0) else ROUND_DOWN
    rounded = float(Context(prec=4, rounding=rounding).create_decimal(repr(value)))
    return min(max(rounded, parameter.min), parameter.max)
