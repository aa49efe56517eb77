"""What a reader must be told: the file's notes, and the cautions that a scenario brings up."""

import math
from dataclasses import dataclass

from markupsafe import Markup

from zika_dash.analysis.comparison import needs_simulation
from zika_dash.analysis.estimates import DOUBTS
from zika_dash.definition.values import whole_seed
from zika_dash.engine.paths import OUTBREAK_SIZE
from zika_dash.web.panels.controls import preset_link
from zika_dash.web.state.context import PageContext
from zika_dash.web.typesetting.markup import element
from zika_dash.words import _, count, number

_SMALL_TOWN = 200  # people
_NEAR_THRESHOLD = (0.8, 1.4)  # of R0_human


@dataclass(frozen=True)
class ShownNote:
    """A note with its numbers filled in."""

    title: str
    text: str
    live: bool  # it holds for this scenario, not for the model as such
    preset: str | None = None


def applicable(context: PageContext) -> list[ShownNote]:
    found = _after_a_fit(context)
    for note, held in zip(context.model.file.notes, context.trajectory["notes"], strict=True):
        if held and note.holds(context.results):
            live = bool(note.when or note.during)
            found.append(ShownNote(_(note.title), note.text(context.results), live, note.preset))
    if not math.isnan(day := float(context.whole_run["spurious"])):
        text = _(
            "The wave that begins near day {day} rises from less than one infected individual. "
            "That is an artefact of the ODE: a real outbreak would have ended, and would need "
            "a new import.",
            day=count(day),
        )
        found.append(ShownNote(_("Later waves are an artefact"), text, live=True))
    if _theory_is_rough(context):
        text = _(
            "The theory assumes an endless supply of susceptible people, and the simulation calls "
            "{n} people infected at once an outbreak. They part near R0 = 1, where few people "
            "are susceptible, and where a plan or the seasons end an outbreak while it is small.",
            n=OUTBREAK_SIZE,
        )
        found.append(ShownNote(_("Theory and simulation can differ here"), text, live=True))
    return sorted(found, key=lambda shown: not shown.live)


def _after_a_fit(context: PageContext) -> list[ShownNote]:
    found = []
    if doubts := [_(text) for kind, text in DOUBTS.items() if kind in context.state.fit_warnings]:
        found.append(ShownNote(_("These values come from a doubtful fit"), " ".join(doubts), True))
    for seed in (seed for seed in context.model.seeds if context.values[seed] % 1):
        text = _(
            "The ODE starts from {name} = {value}, which sets its dates. Chance needs whole "
            "individuals, so the chance of an outbreak and the simulated paths start from {whole}, "
            "and the paths can run ahead of the ODE or behind it.",
            name=seed,
            value=number(context.values[seed]),
            whole=count(whole_seed(context.values[seed])),
        )
        small = context.values[seed] < 0.5
        found.append(ShownNote(_("The first cases are not a whole number"), text, live=small))
    return found


def lasting(context: PageContext) -> list[ShownNote]:
    """Those that are about the model, and not about one run of it."""
    notes = (note for note in context.model.file.notes if not (note.when or note.during))
    return [ShownNote(_(note.title), note.text(context.results), live=False) for note in notes]


def _theory_is_rough(context: PageContext) -> bool:
    results, simulated = context.results, context.cross_check
    start, theory = results.initial(), results.dying_out({})
    if needs_simulation(results) or not any(start[name] for name in context.model.infected):
        return False
    apart = simulated and abs(simulated.estimate - theory) > max(
        0.02, simulated.high - simulated.low
    )
    near = _NEAR_THRESHOLD[0] < results["R0_human"] < _NEAR_THRESHOLD[1]
    return bool(apart or near or sum(start[name] for name in context.model.people) < _SMALL_TOWN)


def panel(context: PageContext, found: list[ShownNote]) -> list[Markup]:
    items: list[Markup] = []
    for shown in found:
        parts: list[object] = [
            element("h2", context.names.rich(shown.title)),
            element("p", context.names.rich(shown.text)),
        ]
        if shown.preset:
            parts.append(preset_link(context.model, shown.preset))
        items.append(element("div", parts, className="live" if shown.live else None))
    return items


def caution(context: PageContext, found: list[ShownNote]) -> list[Markup]:
    """A pointer from the first screen to the notes that this scenario has brought up."""
    titles = [shown.title for shown in found if shown.live]
    if not titles:
        return []
    more = f" (+{len(titles) - 1})" if len(titles) > 1 else ""
    return [element("a", context.names.rich(f"{titles[0]}{more} ↓"), href="#notes")]
