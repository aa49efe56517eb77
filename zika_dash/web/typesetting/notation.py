"""Names as readers see them: `beta_h` is β with a subscript, and has a plain name too."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from html import escape

from dash import html
from markupsafe import Markup

from zika_dash.definition.model import INFECTED_PEOPLE, Definition, per_model
from zika_dash.definition.schema import Quantity
from zika_dash.web.typesetting.markup import to_html
from zika_dash.words import _, fixed, format_day, later, number, percent

_GREEK_NAMES = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho
    sigma tau phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"""
GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξπρστφχψωΓΔΘΛΞΠΣΦΨΩ", strict=True))
_STANDARD = {
    "R0": Quantity(
        label=later("Per generation"),
        unit=later("bites count as a generation"),
        help=later(
            "New infections caused by one at the start, with person to mosquito to person as two "
            "generations; above 1, an outbreak is possible."
        ),
    ),
    "R0_human": Quantity(
        label=later("Person to person"),
        unit=later("people infected per case"),
        help=later(
            "People infected by one infected person at the start, by every route: the R0 that "
            "field studies usually report."
        ),
    ),
    "P0": Quantity(
        label=later("Chance of dying out"),
        help=later(
            "Extinction: the chance that the first infections die out before they become an "
            "outbreak."
        ),
        share=True,
    ),
}


class Verbatim(str):
    """A user's own words, in which no name becomes a symbol."""

    __slots__ = ()


@dataclass(frozen=True)
class Symbol:
    base: str
    subscript: str = ""
    after: str = ""
    words: bool = False  # the name is words, such as attack_rate, and not a symbol


class Notation:
    """A model's names and values, written for a page, a chart or a menu."""

    def __init__(self, model: Definition) -> None:
        self.model = model
        file = model.file
        self._parts = {**file.parameters, **file.derived, **file.compartments, **model.measures}
        self.symbols = {name: self._symbol(name) for name in [*self._parts, *model.sums]}
        changed = [name for name, symbol in self.symbols.items() if symbol.base != name]
        self._names = re.compile(rf"\b({'|'.join(changed)})\b")
        # Most texts are the same in every frame of a drag.
        kept = lru_cache(maxsize=256, typed=True)
        self.rich, self.markup, self.plain = kept(self._rich), kept(self._markup), kept(self._plain)

    def _symbol(self, name: str) -> Symbol:
        model = self.model
        given = getattr(self._parts.get(name), "symbol", "")
        if not given and name in model.branching:
            inner = self._symbol(name.removeprefix("q_"))
            return Symbol(f"q({inner.base}", inner.subscript, ")")
        if not given and name in model.parameters and re.fullmatch(r"\w+_[a-z]+0", name):
            inner = self._symbol(name.removesuffix("0"))
            return Symbol(inner.base, inner.subscript, "(0)", inner.words)
        base, *subscripts = (given or name).split("_")
        if numbered := re.fullmatch(r"([A-Za-z]+)(\d+)", base):
            base, subscripts = numbered[1], [numbered[2], *subscripts]
        base = GREEK.get(base, base)
        if not given and len(base) > 1 and not base.isupper():
            return Symbol(name.replace("_", " "), words=True)
        return Symbol(base, ",".join(subscripts))

    def quantity(self, name: str) -> Quantity:
        """A quantity's description, with ours for the ones that every model has."""
        declared = self.model.measures[name]
        if declared.label:
            return declared
        if name in self.model.branching:
            return Quantity(label=_STANDARD["P0"].label, share=True)
        return _STANDARD.get(name, declared)

    def label(self, name: str) -> str:
        """The plain name."""
        if name == INFECTED_PEOPLE:
            return _("Infected people")
        if name in self.model.sums:
            return _("Total {name}", name=name)
        part = self.quantity(name) if name in self.model.measures else self._parts[name]
        label = getattr(part, "label", "")
        return _(label) if label else name

    def titled(self, name: str) -> str:
        """The plain name, then the symbol if there is one."""
        label = self.label(name)
        return label if self.symbols[name].words or name in label.split() else f"{label}, {name}"

    def mention(self, name: str) -> str:
        """Inside a sentence: a symbol as it is, and a name that is a mere word by its label."""
        return f"“{self.label(name)}”" if self.symbols[name].words else name

    def options(self, names: Iterable[str]) -> dict[str, str]:
        """For a menu."""
        return {name: self.plain(self.titled(name)) for name in names}

    def amount(self, name: str, value: float, digits: int = 3) -> str:
        """A value of a parameter or a measure, as it is usually read."""
        if parameter := self.model.parameters.get(name):
            if parameter.switch:
                return _("on") if value else _("off")
            if parameter.date:
                return format_day(value, None)
            return percent(value) if parameter.share else number(value, digits)
        if name in ("R0", "R0_human") and 0.1 <= value < 100:
            return fixed(value, 2)
        if name == "peak_day":
            return fixed(value, 0)
        return percent(value) if self.quantity(name).share else number(value, digits)

    def meaning(self, name: str) -> str:
        """One sentence that explains a measure, if there is one."""
        return self.plain(_(self.quantity(name).help))

    def _rich(self, text: str) -> Markup:
        """Text for a page, with the model's names as symbols."""
        return to_html(self.components(text))

    def components(self, text: str) -> list[str | html.Sub]:
        """The same for Dash to render."""
        parts: list[str | html.Sub] = []
        for plain, subscript in self._segments(text):
            parts += [plain, html.Sub(subscript)] if subscript else [plain]
        return parts

    def _markup(self, text: str) -> str:
        """The same for plotly, which reads a little HTML, TeX between dollars, and %{…}."""
        marked = "".join(
            escape(plain, quote=False) + (f"<sub>{escape(subscript)}</sub>" if subscript else "")
            for plain, subscript in self._segments(text)
        )
        return marked.replace("$", "&#36;").replace("%{", "&#37;{")

    def _plain(self, text: str) -> str:
        """The same where nothing can be lowered, as in a menu."""
        return "".join(plain + _lowered(subscript) for plain, subscript in self._segments(text))

    def _segments(self, text: str) -> list[tuple[str, str]]:
        if isinstance(text, Verbatim):
            return [(str(text), "")]
        first, *rest = self._names.split(text)
        segments = []
        for name, following in zip(rest[::2], rest[1::2], strict=True):
            symbol = self.symbols[name]
            segments.append((first + symbol.base, symbol.subscript))
            first = symbol.after + following
        return [*segments, (first, "")]


_SMALL = dict(zip("0123456789aehiklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢₖₗₘₙₒₚᵣₛₜᵤᵥₓ", strict=True))


@lru_cache(maxsize=1024)
def _lowered(subscript: str) -> str:
    if all(letter in _SMALL for letter in subscript):
        return "".join(_SMALL[letter] for letter in subscript)
    first, comma, rest = subscript.partition(",")
    return _lowered(first) + f" ({rest})" if comma else f"({subscript})"


notation = per_model(Notation)
