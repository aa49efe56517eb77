"""A model page's whole state, and the link that holds it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields, replace
from urllib.parse import parse_qsl, urlencode

from zika_dash.compute.stochastic import MAX_PATHS
from zika_dash.definition.model import INFECTED_PEOPLE, Definition
from zika_dash.definition.parameter import DAYS, SEED, Parameter
from zika_dash.definition.values import resolve
from zika_dash.errors import InputError, unknown
from zika_dash.web.arrangement import all_views
from zika_dash.words import _, exact, shorten

VERSION = "1"
TABS = ("explore", "chance", "model")
PATHS = Parameter(default=1000, min=1, max=MAX_PATHS, integer=True, label="Paths")
NUMBERS = {"days": DAYS, "seed": SEED, "paths": PATHS}
MAX_FIELDS = 200


@dataclass(frozen=True)
class State:
    """The defaults here, like a model's own, belong to the link's version."""

    model: Definition
    values: Mapping[str, float] = field(default_factory=dict)
    days: int = int(DAYS.default)
    seed: int = int(SEED.default)
    paths: int = int(PATHS.default)
    tab: str = TABS[0]
    show: str = ""  # the compartment on charts over time
    figure: str = ""  # the preset whose charts are laid out
    along: str = ""  # the parameter of a sweep that offers several
    log: tuple[str, ...] = ()  # the charts with a logarithmic axis
    lang: str = "en"

    @property
    def shown(self) -> str:
        model = self.model
        return self.show or (
            INFECTED_PEOPLE if model.sums[INFECTED_PEOPLE] else next(iter(model.compartments))
        )


_DEFAULTS = {f.name: f.default for f in fields(State) if f.name not in ("model", "values")}


def write(state: State) -> str:
    """The query that opens `state` again: the version, and whatever is not at its default."""
    pairs = {"v": VERSION}
    for name, default in state.model.defaults.items():
        if state.values[name] != default:
            pairs[name] = exact(state.values[name])
    for name, default_option in _DEFAULTS.items():
        if (option := getattr(state, name)) != default_option:
            pairs[name] = ",".join(option) if isinstance(option, tuple) else str(option)
    return urlencode(pairs, safe=",/")


def read(model: Definition, query: str) -> tuple[State, list[InputError]]:
    """The state from whatever is sound in a query, and a complaint for whatever is not."""
    state, given, problems = State(model), {}, []
    pairs = parse_qsl(query.removeprefix("?"), keep_blank_values=True)
    if len(pairs) > MAX_FIELDS:
        problems.append(InputError(_("Only the first {n} settings were read.", n=MAX_FIELDS)))
    texts: dict[str, str] = {}
    for name, text in pairs[:MAX_FIELDS]:
        if texts.get(name, text) != text:
            message = _("“{name}” is given twice; the last is used.", name=shorten(name))
            problems.append(InputError(message, [name]))
        texts[name] = text
    for name, text in texts.items():
        try:
            if name in model.parameters:
                given[name] = model.parameters[name].read(name, text)
            elif name != "v":
                state = replace(state, **{name: _option(model, name, text)})  # type: ignore[arg-type]
            elif text != VERSION:
                message = _("The link is of version “{v}”, and was read as version {ours}.")
                raise InputError(message.format(v=shorten(text), ours=VERSION))
        except InputError as error:
            problems.append(error)
    return replace(state, values=_reconcile(model, given, problems)), problems


def _option(model: Definition, name: str, text: str) -> object:
    if name in NUMBERS:
        return int(NUMBERS[name].read(name, text))
    if name == "log":
        charts = all_views(model)
        return tuple(
            sorted({_choice(_("chart"), part, charts) for part in text.split(",") if part})
        )
    choices: dict[str, tuple[str, Collection[str]]] = {
        "tab": (_("tab"), TABS),
        "show": (_("compartment"), model.observables),
        "figure": (_("preset"), model.file.presets),
        "along": (_("parameter"), model.parameters),
        "lang": (_("language"), ["en"]),
    }
    if name not in choices:
        raise unknown(_("setting"), name, [*model.parameters, *_DEFAULTS])
    kind, options = choices[name]
    return _choice(kind, text, options) if text else _DEFAULTS[name]


def _choice(kind: str, text: str, options: Collection[str]) -> str:
    if text not in options:
        raise unknown(kind, text, options)
    return text


def _reconcile(
    model: Definition, given: dict[str, float], problems: list[InputError]
) -> dict[str, float]:
    """Drop values that conflict until the rest agree, beginning with who is infected."""
    while True:
        try:
            return resolve(model, given)
        except InputError as error:
            problems.append(error)
            suspects = [name for name in given if name in error.names] or list(given)
            del given[max(reversed(suspects), key=lambda name: name in model.seeds)]
