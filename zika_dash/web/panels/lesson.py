"""A model's guided lesson, played on the live page."""

from dataclasses import replace
from typing import Any

from dash import html
from dash.development.base_component import Component

from zika_dash.analysis.quantities import Conditions, Results
from zika_dash.definition.checks import EARLIER
from zika_dash.definition.formula import Value
from zika_dash.definition.model import Definition
from zika_dash.definition.presentation import Step
from zika_dash.web.state import link
from zika_dash.web.state.context import PageContext
from zika_dash.web.state.page_state import State, from_setup
from zika_dash.web.typesetting.widgets import attributes, button
from zika_dash.words import _

_LEAVE = {"lesson.step": "", "lesson.guess": ""}


def at_step(model: Definition, number: int, guess: int | None = None) -> State:
    return replace(from_setup(model, _step(model, number)), lesson_step=number, lesson_guess=guess)


def step_link(
    model: Definition, label: Any, number: int, guess: int | None = None, kind: str = "chip"
) -> Component:
    href = f"?{link.write(at_step(model, number, guess))}"
    return html.A(label, href=href, className=kind, **attributes(data_step=number))


def pointed_at(state: State) -> str | None:
    return _step(state.model, state.lesson_step).point if state.lesson_step else None


def look(state: State) -> str:
    """While a step asks, the styles hide the figures, hints and notes, which would answer it."""
    if not state.lesson_step:
        return ""
    return "open asking" if _step(state.model, state.lesson_step).choices else "open"


def facts(now: Results, number: int) -> dict[str, Value]:
    """What a step's text and claims read: the scenario on screen, and that of the step before."""
    step = _step(now.model, number)
    names = step.text.names.union(*(claim.names for claim in step.claims))
    before = at_step(now.model, max(1, number - 1))
    # Totals that the lesson compares over one span stay comparable if the time shown is changed.
    days = now.conditions.days if before.days == step.days else before.days
    then = Results(now.model, before.values, Conditions(before.schedule, days, to_end=True))
    return {n: then[n.removeprefix(EARLIER)] if n.startswith(EARLIER) else now[n] for n in names}


def panel(context: PageContext) -> list[Component]:
    model, number, rich = context.model, context.state.lesson_step, context.names.rich
    if not (number and (lesson := model.file.lesson)):
        return []
    step, known = _step(model, number), facts(context.results, number)
    place = _("Lesson, step {n} of {total}", n=number, total=len(lesson.steps))
    leave = button(
        "×",
        _LEAVE,
        aria_label=_("End the lesson"),
        className="remove",
    )
    top = html.Div(
        [html.Span(place, className="kicker"), html.Strong(rich(_(lesson.title))), leave]
    )
    onward = [step_link(model, _("Back"), number - 1)] if number > 1 else []
    if not all(claim(known) for claim in step.claims):
        text: list[Any] = [_("The sliders have left what this step describes.")]
        onward.append(step_link(model, _("Put them back"), number, kind="chip primary"))
    else:
        text = [*_verdict(context, step, number), rich(step.text(known))]
        for i, choice in enumerate(step.choices, 1):
            onward.append(step_link(model, rich(_(choice)), number + 1, i, "chip primary"))
        if not step.choices and number < len(lesson.steps):
            onward.append(step_link(model, _("Next"), number + 1, kind="chip primary"))
        elif not step.choices:
            onward.append(button(_("End the lesson"), _LEAVE, className="chip primary"))
    return [top, html.P(text), html.Div(onward, className="chips")]


def _verdict(context: PageContext, step: Step, number: int) -> list[Component]:
    guess = context.state.lesson_guess
    if not (guess and step.right):
        return []
    truth = _(_step(context.model, number - 1).choices[step.right - 1])
    said = _("You were right.") if guess == step.right else _("The answer: {truth}.", truth=truth)
    return [html.Strong(context.names.rich(said + " "))]


def _step(model: Definition, number: int) -> Step:
    assert model.file.lesson
    return model.file.lesson.steps[number - 1]
