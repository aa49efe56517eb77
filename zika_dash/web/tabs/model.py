"""The Model tab: what the file declares, typeset."""

import hashlib
import math
from collections.abc import Iterable, Iterator

from dash import dcc, html
from dash.development.base_component import Component

from zika_dash.definition.model import Definition, per_model
from zika_dash.definition.schema import Derived, Quantity
from zika_dash.definition.seasons import CYCLE
from zika_dash.engine.system import System
from zika_dash.web.charts import diagram
from zika_dash.web.state.context import PageContext
from zika_dash.web.typesetting import latex
from zika_dash.web.typesetting.notation import notation
from zika_dash.web.typesetting.widgets import table
from zika_dash.words import _, exact, language, local, number


def structure(model: Definition) -> list[Component]:
    """The part that no slider changes. Dash renders it, for the sake of its MathJax."""
    return [_named("structure", model.digest, *_structure(model, language.get()))]


def outline(model: Definition) -> list[Component]:
    """The diagram and the equations alone, to stand beside the model's text."""
    return [html.Section([_diagram(model), _equations(model)])]


def _diagram(model: Definition) -> Component:
    names = notation(model)
    alt = _("Flow diagram of {names}.", names=", ".join(map(names.label, model.compartments)))
    picture = html.Img(src=diagram.data_uri(model), alt=names.plain(alt))
    return html.Div(picture, className="scrolls diagram", tabIndex=0)


def _equations(model: Definition) -> Component:
    lines = [
        _named(f"equation-{i}", tex, _tex(tex)) for i, tex in enumerate(latex.equations(model))
    ]
    return html.Div(lines, className="scrolls equations", tabIndex=0)


@per_model
def _structure(model: Definition, _language: str) -> list[Component]:
    names = notation(model)
    flows = [
        html.Li(
            [
                html.Span(
                    _(flow.label)
                    or names.components(f"{flow.source or '∅'} → {flow.target or '∅'}")
                ),
                _tex(latex.formula(model, flow.rate.tree)),
            ]
        )
        for flow in model.flows
    ]
    legend = _(
        "Numbers are the flows below. Red arrows are infections; grey are births and deaths."
    )
    formulas: dict[str, Quantity | Derived] = {**model.quantities, **model.file.derived}
    rows = [
        [
            names.components(names.label(name)) if names.label(name) != name else "",
            _definition(model, name, part),
        ]
        for name, part in formulas.items()
        if part.formula
    ]
    derived = [name for name, quantity in model.quantities.items() if not quantity.formula]
    method = _(
        "Derived from the flows, by the next-generation matrix and the branching process: {names}.",
        names=", ".join(derived),
    )
    return [
        _section(
            _("Flows"),
            _diagram(model),
            html.P(legend, className="aside"),
            html.Ol(flows, className="flows"),
        ),
        _section(
            _("Equations"),
            _equations(model),
            *_beyond_the_flows(model),
        ),
        _section(
            _("Thresholds and closed forms"),
            table([_("What"), _("Formula")], rows, "formulas") if rows else None,
            html.P(names.components(method), className="aside"),
        ),
    ]


def _beyond_the_flows(model: Definition) -> Iterator[Component]:
    """The file's seasons, and its affected births."""
    names = notation(model)
    for name, season in model.file.seasons.items():
        if season.swing and season.peak:
            swing, peak = (latex.term(model, part.tree) for part in (season.swing, season.peak))
            factor = rf"1 + {swing}\,\cos\dfrac{{2\pi (t - {peak})}}{{{CYCLE}}}"
            about = _("With t in days after 1 January, the seasons multiply {name} by:")
        else:
            factor = r";\ ".join(latex.formula(model, month.tree) for month in season.monthly)
            about = _("From January to December, the seasons multiply {name} by:")
        yield html.P(names.components(about.format(name=name)), className="aside")
        yield html.Div(_tex(factor), className="scrolls equations", tabIndex=0)
    if births := model.file.pregnancies:
        yield html.P(
            _("While nothing changes, the affected births for each infection are:"),
            className="aside",
        )
        parts = (latex.term(model, births.risk.tree), latex.term(model, births.conceptions.tree))
        yield html.Div(
            _tex(r" \cdot ".join([*parts, str(births.days_at_risk)])), className="equations"
        )


def _definition(model: Definition, name: str, part: Quantity | Derived) -> Component:
    assert part.formula
    left, right = latex.symbol(model, name), latex.formula(model, part.formula.tree)
    if isinstance(part, Derived) and part.root:
        low, high = map(exact, part.root)
        return _tex(rf"{left} \in [{low}, {high}]: \quad {right} = 0")
    ended = r"\qquad (t \to \infty)" if isinstance(part, Quantity) and part.final else ""
    return _tex(f"{left} = {right}{ended}")


def values(context: PageContext) -> list[Component]:
    """The tables that follow the sliders."""
    model, names, results = context.model, context.names, context.results

    def named(name: str) -> list[object]:
        symbol = "" if names.symbols[name].words else html.Var(names.rich(name))
        return [symbol, names.rich(names.label(name))]

    parameters = [
        [
            *named(name),
            *(_setting(p.switch, value) for value in (context.values[name], p.default)),
            *(names.rich(_(text)) if text else "" for text in (p.unit, p.source)),
        ]
        for name, p in model.parameters.items()
    ]
    states = zip(
        model.compartments,
        System.of(model, context.values, context.state.schedule).start,
        results.disease_free().values(),
        context.deterministic.equilibrium(context.values),
        strict=True,
    )
    sizes = [[*named(name), *(number(size, 5) for size in row)] for name, *row in states]
    quantities = [[*named(name), _result(context, name)] for name in model.quantities]
    symbol, name = _("Symbol"), _("Name")
    return [
        _section(
            _("Parameters"),
            table([symbol, name, _("Now"), _("Default"), _("Unit"), _("Source")], parameters),
        ),
        _section(
            _("Compartments"),
            table([symbol, name, _("Day 0"), _("Without the virus"), _("At equilibrium")], sizes),
            html.P(
                _("The equilibrium is where the ODE comes to rest; a dash means it found none."),
                className="aside",
            ),
        ),
        _section(_("Results"), table([symbol, name, _("Now")], quantities)),
    ]


def _setting(switch: bool, value: float) -> str:
    return (_("on") if value else _("off")) if switch else local(exact(value))


def _result(context: PageContext, name: str) -> object:
    value = float(context.results[name])
    if math.isfinite(value):
        return number(value, 6)
    return context.names.rich(f"{number(value)} {context.results.why_undefined(name)}")


def background(model: Definition) -> list[Component]:
    file = model.file
    sections = [
        _section(title, _bullets(model, items))
        for title, items in (
            (_("Assumptions"), file.assumptions),
            (_("Corrections to the paper"), file.corrections),
        )
        if items
    ]
    return [*sections, _section(_("Citation"), citation(model))] if file.paper else sections


def citation(model: Definition) -> Component:
    paper = model.file.paper
    assert paper
    detail = f" {paper.detail}." if paper.detail else ""
    return html.P([f"{paper.authors} ({paper.year}). ", html.Cite(paper.title), f".{detail}"])


def _bullets(model: Definition, items: Iterable[str]) -> Component:
    return html.Ul([html.Li(notation(model).rich(_(item))) for item in items], className="prose")


def _section(title: str, *content: Component | None) -> Component:
    return html.Section([html.H2(title), *content])


def _tex(source: str) -> Component:
    return dcc.Markdown(f"${source}$", mathjax=True, className="tex")


def _named(name: str, content: str, *parts: Component) -> Component:
    """Dash keeps what MathJax has set unless the id changes, so this one follows the content."""
    return html.Div(list(parts), id=f"{name}-{hashlib.sha256(content.encode()).hexdigest()[:12]}")
