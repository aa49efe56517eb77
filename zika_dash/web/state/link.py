"""The link, which holds the whole state. Our own keys have a dot, or are barred to parameters."""

import re
from collections.abc import Collection, Mapping
from dataclasses import MISSING, fields, replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

from zika_dash.analysis.estimates import DOUBTS
from zika_dash.analysis.suggestion import suggest
from zika_dash.analysis.uncertainty import MAX_RANGES, read_range
from zika_dash.api.window import read_moment
from zika_dash.definition.dates import is_date, read_date
from zika_dash.definition.interventions import (
    read_intervention,
    year_of,
)
from zika_dash.definition.model import Definition
from zika_dash.definition.numbers import read_number
from zika_dash.definition.parameter import POPULATION, WEEKS_AHEAD, Parameter
from zika_dash.definition.population import for_population, population_parameter, scaled_range
from zika_dash.definition.presentation import MAX_PINS
from zika_dash.definition.schedule import SEASON, START, Schedule
from zika_dash.definition.seasons import read_season
from zika_dash.definition.values import resolve
from zika_dash.errors import InputError, LimitError, chosen, unknown
from zika_dash.web.state import carried
from zika_dash.web.state.layout import chart_names
from zika_dash.web.state.levers import LEVER, at_rest, levers
from zika_dash.web.state.page_state import EDIT, NUMBERS, Pin, State, tabs_of
from zika_dash.words import LANGUAGES, _, exact, shorten

VERSION = "1"
MAX_FIELDS = 200
LONGEST = 7000  # characters of a query that any proxy will pass
MAX_NAME = 60
MAX_TITLE = 120
RESIZE = "population.set"  # read once: the link that is written has the scaled values instead

Problems = list[InputError]

_OPTIONS = {
    field.name.replace("_", "."): field.default
    for field in fields(State)
    if field.default is not MISSING and field.name != "pins"
}
_NUMBERED = re.compile(r"(timed|pin|name)\.([1-9]\d?)", re.ASCII)


def write(state: State) -> str:
    """The query that opens `state` again: the version, and whatever is not at its default."""
    model = {carried.TEXT: carried.packed(state.model)} if state.model.edited else {}
    return encode(pairs(state) | model)


def address(page: str, state: State) -> str:
    """A model that would make the query too long goes after a #, which a browser does not send."""
    query = write(state)
    rest, found, text = query.partition(f"&{carried.TEXT}=")
    return (
        f"{page}?{rest}#{found[1:]}{text}" if found and len(query) > LONGEST else f"{page}?{query}"
    )


def pairs(state: State) -> dict[str, str]:
    texts = _scenario_pairs(state.model, state)
    for i, pin in enumerate(state.pins, 1):
        texts[f"pin.{i}"] = encode(_scenario_pairs(state.model, pin))
        texts |= {f"name.{i}": pin.name} if pin.name else {}
    return texts | layout_pairs(state)


def encode(pairs: Mapping[str, str]) -> str:
    return urlencode(pairs, safe=",/:@=")


def layout_pairs(state: State) -> dict[str, str]:
    """The part of the link that is neither the scenario nor the pins."""
    pairs = {
        f"range.{n}": f"{exact(low)}..{exact(high)}" for n, (low, high) in state.ranges.items()
    }
    pairs |= {LEVER + name: exact(value) for name, value in state.levers.items()}
    for key, default in _OPTIONS.items():
        if (option := getattr(state, key.replace(".", "_"))) != default:
            text = exact(option) if isinstance(option, float) else option
            pairs[key] = ",".join(option) if isinstance(option, tuple) else str(text)
    return pairs


def _scenario_pairs(model: Definition, scenario: State | Pin) -> dict[str, str]:
    pairs = {"v": VERSION}
    pairs |= {n: exact(v) for n, v in scenario.values.items() if v != model.defaults[n]}
    return pairs | scenario.schedule.pairs


def read(model: Definition, query: str) -> tuple[State, Problems]:
    """The state from whatever is sound in a query, and a complaint for whatever is not."""
    problems: Problems = []
    texts = _texts(query, problems)
    own = _scenario(model, texts, problems)
    options: dict[str, Any] = {}
    pins: dict[int, Pin] = {}
    ranges: dict[str, tuple[float, float]] = {}
    moved: dict[str, float] = {}
    for key, text in texts.items():
        kind, _dot, rest = key.partition(".")
        try:
            if key in _OPTIONS:
                options[key.replace(".", "_")] = _option(model, key, text)
            elif kind == "range" and text:
                if len(ranges) == MAX_RANGES:
                    raise LimitError(_("At most {n} parameters can have a range.", n=MAX_RANGES))
                ranges[rest] = read_range(model, rest, *text.partition("..")[::2])
            elif key.startswith(LEVER):
                moved |= _lever(model, own.values, rest, text)
            elif kind == "pin" and _NUMBERED.fullmatch(key) and text:
                if len(pins) == MAX_PINS:
                    raise LimitError(_("At most {n} scenarios can be pinned.", n=MAX_PINS))
                pins[int(rest)] = _pin(model, text, texts.get(f"name.{rest}", ""), problems)
            elif not (key in ("v", *model.parameters) or _of_the_scenario(key)):
                chosen(
                    _("setting"), key, [*model.parameters, *_OPTIONS, START, *_range_keys(model)]
                )
        except InputError as error:
            problems.append(InputError(str(error), [key, key.replace(LEVER, "lever-")]))
    if ranges and RESIZE in texts:
        before = _scenario(model, {k: t for k, t in texts.items() if k != RESIZE}, []).values
        ranges = {n: scaled_range(model, n, r, before, own.values) for n, r in ranges.items()}
    moved = {name: moved[name] for name in levers(model) if name in moved}
    in_order = tuple(pin for _number, pin in sorted(pins.items()))
    return State(model, own.values, own.schedule, in_order, ranges, moved, **options), problems


def read_edited(models: Mapping[str, Definition], query: str) -> tuple[State, Problems]:
    """The same for the editor's page, whose model is in the query too."""
    texts = parse_qsl(query.removeprefix("?"), keep_blank_values=True)
    rest = [(key, text) for key, text in texts if key not in (carried.TEXT, carried.COPY)]
    try:
        model, damage = carried.model_in(keys := dict(texts), models), []
    except InputError as error:
        model, damage = carried.model_in(keys := {}, models), [error]
        rest = [(key, text) for key, text in rest if key == "lang"]
    state, problems = read(model, urlencode(rest))
    is_fresh = not (keys.get(carried.TEXT) or keys.get("tab"))
    return replace(state, tab=EDIT) if is_fresh else state, damage + problems


def _lever(
    model: Definition, values: Mapping[str, float], name: str, text: str
) -> dict[str, float]:
    """Nothing, where it changes nothing."""
    lever = levers(model)[chosen(_("lever"), name, levers(model))]
    if not text.strip() or (value := lever.read(name, text)) == at_rest(model, values, name):
        return {}
    return {name: value}


def _of_the_scenario(key: str) -> bool:
    return bool(key in (START, RESIZE) or key.startswith(SEASON) or _NUMBERED.fullmatch(key))


def _range_keys(model: Definition) -> list[str]:
    return [f"range.{name}" for name in model.sliders]


def _texts(query: str, problems: Problems) -> dict[str, str]:
    pairs = parse_qsl(query.removeprefix("?"), keep_blank_values=True)
    if len(pairs) > MAX_FIELDS:
        problems.append(InputError(_("Only the first {n} settings were read.", n=MAX_FIELDS)))
    texts: dict[str, str] = {}
    for name, text in pairs[:MAX_FIELDS]:
        if texts.get(name, text) != text:
            message = _("“{name}” is given twice; the last is used.", name=shorten(name))
            problems.append(InputError(message, [name]))
        texts[name] = text
    if texts.get("v", VERSION) != VERSION:
        message = _("The link is of version “{v}”, and was read as version {ours}.")
        problems.append(InputError(message.format(v=shorten(texts["v"]), ours=VERSION)))
    return texts


def _scenario(model: Definition, texts: Mapping[str, str], problems: Problems) -> Pin:
    given = {}
    for name in filter(model.parameters.__contains__, texts):
        try:
            given[name] = model.parameters[name].read(name, texts[name])
        except InputError as error:
            problems.append(error)
    values = _reconcile(model, given, problems)
    schedule = _schedule(model, values, texts, problems)
    if RESIZE in texts and (size := population_parameter(model)):
        try:
            return _resized(
                model, values, schedule, model.parameters[size].read(size, texts[RESIZE])
            )
        except InputError as error:
            problems.append(InputError(str(error), [size]))
    return Pin("", values, schedule)


def _schedule(
    model: Definition, values: Mapping[str, float], texts: Mapping[str, str], problems: Problems
) -> Schedule:
    given = {key: text.strip() for key, text in texts.items() if text.strip()}
    timed = [key for key in given if key.startswith("timed.") and _NUMBERED.fullmatch(key)]
    timed.sort(key=lambda key: (len(key), key))
    # Day 0 is 1 January, so a change with a full date can say which year's.
    if years := [*filter(None, (year_of(given[key]) for key in timed))]:
        given.setdefault(START, f"{min(years)}-01-01")
    schedule = Schedule()
    dates = sorted((k for k in given if k == START or k.startswith(SEASON)), key=START.__ne__)
    for key in [*dates, *timed]:
        try:
            if key == START:
                more = Schedule(start=read_date(given[key]))
            elif key.startswith(SEASON):
                more = schedule.with_season(
                    read_season(model, key.removeprefix(SEASON), given[key])
                )
            elif given[key] in model.parameters:  # from the menu, which leaves the rest to us
                more = schedule.with_timed(suggest(model, values, schedule, given[key]))
            else:
                more = schedule.with_timed(read_intervention(model, given[key], schedule.start))
            more.check(model, values)
            schedule = more
        except InputError as error:
            problems.append(InputError(str(error), [key]))
    return schedule


def _resized(
    model: Definition, values: Mapping[str, float], schedule: Schedule, size: float
) -> Pin:
    """The same place with `size` people. A timed change to a set value scales as its rate does."""
    scaled = resolve(model, for_population(model, values, size))
    factors = {n: scaled[n] / before for n, before in values.items() if before}
    timed = tuple(
        one
        if one.relative
        else replace(one, value=float(f"{one.value * factors.get(one.parameter, 1):.12g}"))
        for one in schedule.timed
    )
    resized = Pin("", scaled, replace(schedule, timed=timed))
    resized.schedule.check(model, resized.values)
    return resized


def _pin(model: Definition, query: str, name: str, problems: Problems) -> Pin:
    """A pin is a link inside a link. Only its scenario counts."""
    texts = _texts(query, problems)
    for key in texts:
        if not ("." in key or key == "v" or key in _OPTIONS or key in model.parameters):
            problems.append(unknown(_("parameter"), key, model.parameters))
    return replace(_scenario(model, texts, problems), name=shorten(name.strip(), MAX_NAME))


def _option(model: Definition, key: str, text: str) -> object:
    if key in NUMBERS:
        return int(NUMBERS[key].read(f"{_(NUMBERS[key].label)} ({key})", text))
    if not (text := text.strip()):
        return _OPTIONS[key]
    steps = model.file.lesson.steps if model.file.lesson else ()
    match key:
        case "fit.population":
            return int(POPULATION.read(_("The population"), text))
        case "fit.first" | "fit.last":
            return str(read_moment(text))
        case "forecast.weeks":
            return int(WEEKS_AHEAD.read(_(WEEKS_AHEAD.label), text))
        case "forecast.omit":
            return int(Parameter(default=0, min=0, max=1000, integer=True).read(key, text))
        case "forecast.survey":
            return shorten(text, MAX_NAME) if text.strip("/@ ") else ""
        case "plan.from" | "plan.until":
            week = re.fullmatch(r"(?:\w+ )?([1-9][0-9]{0,2})", text) and not is_date(text)
            return text.split()[-1] if week else str(read_date(text))
        case "brief.title" | "brief.place":
            return shorten(text, MAX_TITLE)
        case "goal.below":
            return _level(text)
        case "lesson.step":
            return int(chosen(_("step"), text, [str(i + 1) for i in range(len(steps))]))
        case "lesson.guess":
            return int(Parameter(default=1, min=1, max=9, integer=True).read(key, text))
    kinds: dict[str, tuple[str, Collection[str]]] = {
        "tab": (_("tab"), tabs_of(model)),
        "show": (_("compartment"), model.observables),
        "figure": (_("preset"), model.file.presets),
        "log": (_("chart"), chart_names(model)),
        "goal.of": (_("quantity"), model.measures),
        "sensitivity.of": (_("quantity"), model.measures),
        "fit.free": (_("rate parameter"), model.rates),
        "fit.warnings": (_("warning"), DOUBTS),
        "page.mode": (_("mode"), ["present"]),
        "lang": (_("language"), LANGUAGES),
    }
    kind, known = kinds.get(key, (_("parameter"), model.sliders))
    if isinstance(_OPTIONS[key], tuple):
        return tuple(sorted({chosen(kind, part, known) for part in text.split(",") if part}))
    return chosen(kind, text, known)


def _level(text: str) -> float:
    try:
        return read_number(text.replace("%%", "%"), share=True)  # the box adds a sign of its own
    except InputError as cause:
        raise InputError(_("The goal must be a number: {cause}.", cause=cause)) from None


def _reconcile(model: Definition, given: dict[str, float], problems: Problems) -> dict[str, float]:
    """Drop values that conflict until the rest agree, beginning with who is infected."""
    while True:
        try:
            return resolve(model, given)
        except InputError as error:
            problems.append(error)
            suspects = [name for name in given if name in error.names] or list(given)
            del given[max(reversed(suspects), key=lambda name: name in model.seeds)]
