"""What would it take? A goal, a lever, and the value that gets there."""

from decimal import ROUND_DOWN, ROUND_UP, Context
from typing import Any

from dash import html

from zika_dash.analysis.goal import Need
from zika_dash.definition.population import growth
from zika_dash.definition.presentation import Axis, SweepView
from zika_dash.web.charts import card, sweep
from zika_dash.web.charts.card import Card, points
from zika_dash.web.panels.summary import amount
from zika_dash.web.state.context import PageContext
from zika_dash.web.state.layout import by_interest
from zika_dash.web.typesetting.widgets import as_typed, box, button, field, menu
from zika_dash.words import _, duration, exact, local, number, percent

_USUAL = {"R0": 1.0, "R0_human": 1.0, "outbreak_chance": 0.1, "attack_rate": 0.2}


def measures(context: PageContext) -> list[str]:
    """What can be asked about, the usual ones first."""
    model = context.model
    lead = model.file.reproduction_number
    names = [name for name in model.measures if model.infected or name not in model.from_flows]
    return sorted(names or model.measures, key=lambda name: (name != lead, name not in _USUAL))


def question(context: PageContext) -> tuple[str, str, float]:
    """The lever, the quantity and its level."""
    state = context.state
    quantity = state.goal_of or measures(context)[0]
    below = _USUAL.get(quantity) if state.goal_below is None else state.goal_below
    if below is None:
        half = float(context.results[quantity]) / 2
        below = float(f"{half:.2g}") if abs(half) < 1e15 else 1.0
    usual = context.model.file.lever or by_interest(context.model, context.model.sliders)[0]
    return state.goal_lever or usual, quantity, below


def draw(made: Card, context: PageContext) -> None:
    names, (lever, quantity, below) = context.names, question(context)
    made.title, made.wide = _("What would it take?"), True
    share = names.quantity(quantity).share
    level = local(f"{100 * below:.10g}" if share else exact(below))
    goals = names.options(measures(context))
    levers = names.options(by_interest(context.model, context.model.sliders))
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
    need = context.deterministic.needed(context.values, lever, quantity, below)
    said: list[Any] = [names.rich(answer(context, need))]
    axis = Axis(parameter=lever)
    if need.value is not None:
        # An axis's range is for the file's own population, and grows with the present one.
        (low, high), at = context.model.parameters[lever].span, need.value
        at /= growth(context.model, context.values, lever)
        axis = Axis(parameter=lever, range=(min(low, at or low), max(high, at)))
        if not need.met:
            said += [" ", button(_("Try it"), {lever: exact(_just_past(context, lever, need))})]
    made.lead.append(html.P(said, className="answer", role="status"))
    sweep.draw(
        made, context, SweepView(kind="sweep", title="", along=(axis,), quantities=(quantity,))
    )
    made.layout["shapes"] = [card.level(below, card.SERIES[1], "dash")]
    if need.value is not None:
        made.traces.append(points([need.value], [below], _("Needed"), card.SERIES[1], "diamond"))


def answer(context: PageContext, need: Need) -> str:
    if not need.cut_short:
        return _answer(context, need)
    limit = _("That holds only within {time}, when it is still rising; show more time.")
    return f"{_answer(context, need)} {limit.format(time=duration(context.state.days))}"


def _answer(context: PageContext, need: Need) -> str:
    names, (lever, quantity, below) = context.names, question(context)
    facts = {
        "goal": quantity if quantity in ("R0", "R0_human") else names.label(quantity),
        "level": names.amount(quantity, below) if names.quantity(quantity).share else number(below),
        "lever": names.mention(lever),
        "best": amount(context, quantity, need.best),
        "now": as_typed(float(f"{context.values[lever]:.4g}"), share=True)
        if context.model.parameters[lever].share
        else number(context.values[lever], 4),
    }
    if need.value is None:
        if need.met:
            return _("{goal}: under {level} whatever {lever} is.", **facts)
        return _("{lever} cannot get there. {goal}, at best: {best}.", **facts)
    facts["value"] = (
        local(f"{need.value:#.4g}") if 1e-3 < need.value < 1e3 else number(need.value, 4)
    )
    if context.model.parameters[lever].share:
        facts["value"] += f" = {percent(need.value)}"
    if context.model.parameters[lever].integer:
        facts["value"] = number(need.value)
        side = _("{lever} of {value} or more") if need.above else _("{lever} of {value} or less")
    else:
        side = _("{lever} above {value}") if need.above else _("{lever} below {value}")
    facts["condition"] = side.format(**facts)
    if need.met:
        return _("{goal}: already under {level}, and still so with {condition}.", **facts)
    return _("{goal} under {level} needs {condition} (now {now}).", **facts)


def _just_past(context: PageContext, lever: str, need: Need) -> float:
    """The needed value to four figures, rounded to the side on which the goal holds."""
    parameter, value = context.model.parameters[lever], need.value or 0.0
    if parameter.integer:
        return value
    rounding = ROUND_UP if need.above == (value > 0) else ROUND_DOWN
    rounded = float(Context(prec=4, rounding=rounding).create_decimal(repr(value)))
    return min(max(rounded, parameter.min), parameter.max)
