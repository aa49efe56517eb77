"""A forecast in words and a few figures, in place of the scenario's reading and key figures."""

from typing import Any

from markupsafe import Markup

from zika_dash.analysis.uncertainty import Interval
from zika_dash.compute.scheduler import LaterError, Priority
from zika_dash.definition.model import AFFECTED, INFECTIONS
from zika_dash.errors import InputError
from zika_dash.web.state.context import PageContext
from zika_dash.web.state.levers import levers
from zika_dash.web.state.outlook import Outlook
from zika_dash.web.typesetting.markup import element
from zika_dash.web.typesetting.widgets import attributes, term
from zika_dash.words import DASH, _, about, count, plural, rough_percent

_PROBABLY = 0.725  # which is shown as 75%


def reading(context: PageContext) -> str:
    """What to expect; then what a plan would change, or with none what that rests on."""
    try:
        context.outlook.posterior  # noqa: B018 (for what it may raise)
    except InputError as error:
        return str(error)
    except LaterError:
        context.job.provisional = True
        return _("Forecasting…")
    changes = effect(context.outlook)
    more = [*changes, _("That rests on priors.")] if changes else [basis(context.outlook)]
    return " ".join([expectation(context.outlook), *more])


def expectation(outlook: Outlook) -> str:
    median, low, high = map(round, outlook.expected_cases)
    weeks = _("the week") if outlook.weeks == 1 else _("the {n} weeks", n=outlook.weeks)
    cases = plural("about {n} reported case", "about {n} reported cases", median, n=about(median))
    expect = _("Expect {cases} in {weeks} {since}")
    if outlook.state.levers:
        expect = _("Without the plan, expect {cases} in {weeks} {since}")
    return (expect + " " + _("({low} to {high}, nine times in ten); {trend}.")).format(
        cases=cases,
        weeks=weeks,
        since=outlook.since(outlook.today),
        low=about(low),
        high=about(high),
        trend=trend(outlook.posterior.growing),
    )


def basis(outlook: Outlook) -> str:
    posterior = outlook.posterior
    if posterior.survey:
        text = _("This rests on {cases} among {people} people, a serosurvey and the priors.")
    elif not posterior.dynamics.prior.scale:
        text = _("This rests on {cases} among {people} people, and on the priors.")
    else:
        text = _(
            "This rests on {cases} among {people} people, and on priors for how many are "
            "exposed and how many are reported."
        )
    cases = plural("{n} case", "{n} cases", round(outlook.weekly.counts.sum()))
    return text.format(cases=cases, people=count(posterior.dynamics.prior.population))


def effect(outlook: Outlook) -> list[str]:
    """What the plan would avert by the outbreak's end, and what it would add."""
    averted: list[str] = []
    added: list[str] = []
    for name, one in _averted(outlook).items():
        harms = about(one.estimate).startswith("-")
        size = Interval(-one.estimate, -one.high, -one.low) if harms else one
        n = size.estimate
        shown = {"n": about(n), "range": span(size)}
        if name == INFECTIONS:
            text = plural("{n} infection ({range})", "{n} infections ({range})", n, **shown)
        else:
            text = plural(
                "{n} affected birth ({range})", "{n} affected births ({range})", n, **shown
            )
        if name == AFFECTED or any(one):  # some plans cannot touch infections
            (added if harms else averted).append(text)
    wordings = (
        (_("By the end, the plan would avert about {what}."), averted),
        (_("By the end, the plan would add about {what}."), added),
    )
    return [
        wording.format(
            what=_("{one} and {other}", one=what[0], other=what[1]) if what[1:] else what[0]
        )
        for wording, what in wordings
        if what
    ]


def trend(growing: float) -> str:
    if growing > _PROBABLY:
        return _("the outbreak is probably growing")
    if growing < 1 - _PROBABLY:
        return _("the outbreak is probably shrinking")
    return _("the outbreak may be growing or shrinking")


def span(interval: Interval) -> str:
    return _("{low} to {high}", low=about(interval.low), high=about(interval.high))


def whole_people(found: dict[str, Interval]) -> dict[str, Interval]:
    return {
        name: Interval(*(float(round(end)) for end in one)) if name.startswith(INFECTIONS) else one
        for name, one in found.items()
    }


def key_figures(context: PageContext) -> list[Markup]:
    """While a forecast is on its way they keep their places, so that nothing shifts."""
    outlook, planned = context.outlook, bool(context.state.levers)
    try:
        found, growing = whole_people(outlook.posterior.intervals), outlook.posterior.growing
    except InputError:
        return []
    except LaterError:
        found, growing = {}, None
    rests = _("rests on a prior") if outlook.survey[0] is None else _("with the serosurvey")
    mark = _("without the plan") if planned else rests
    chance = "" if growing is None else _("{chance} likely growing", chance=rough_percent(growing))
    tiles = [
        _tile("R_now", _("People infected per case, now"), found, chance),
        _tile("infections_so_far", _("Infections so far"), found, rests),
        _tile(INFECTIONS, _("Infections in the end"), found, mark),
    ]
    has_births = AFFECTED in context.model.outcomes
    if has_births:
        tiles.append(_tile(AFFECTED, _("Affected births"), found, mark))
    if not levers(context.model):
        return tiles
    averted = {f"{name}_averted": one for name, one in _averted(outlook).items()}
    mark = _("with the plan") if planned else _("move a lever")
    if averted and averted["infections_averted"].low < 0 and context.state.plan_until:
        mark = _("it may only delay them")
    if planned and context.job.priority is Priority.DRAFT:
        mark = _("a rough figure")
    tiles.append(_tile("infections_averted", _("Infections averted"), averted, mark))
    if has_births:
        tiles.append(_tile("affected_births_averted", _("Affected births averted"), averted, mark))
    return tiles


def _averted(outlook: Outlook) -> dict[str, Interval]:
    try:
        return whole_people(outlook.averted) if outlook.state.levers else {}
    except (InputError, LaterError):
        return {}  # the cards say why


def _tile(name: str, title: str, found: dict[str, Interval], mark: str) -> Markup:
    meaning = _("The median of the forecast's draws, and beneath it their middle 95%.")
    kind = "mark planned" if name.endswith("_averted") and name in found else "mark"
    head: list[Any] = [term(f"forecast-{name}", title, meaning)]
    one = found.get(name)
    data = attributes(data_forecast=name, data_value=repr(one.estimate) if one else "")
    detail: list[Any] = [
        span(one) if one else "\N{NO-BREAK SPACE}",
        element("span", mark or DASH, className=kind),
    ]
    amount = element("dd", about(one.estimate) if one else DASH, **data)
    return element("div", [element("dt", head), amount, element("dd", detail, className="detail")])
