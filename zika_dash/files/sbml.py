"""A scenario as SBML level 3, for COPASI, Tellurium and the like."""

import ast
from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from zika_dash.definition.formula import Formula
from zika_dash.definition.interventions import Intervention, periods
from zika_dash.definition.model import Definition, Flow
from zika_dash.definition.values import Scope

_CORE = "http://www.sbml.org/sbml/level3/version2/core"
_MATHML = "http://www.w3.org/1998/Math/MathML"
_TIME = "http://www.sbml.org/sbml/symbols/time"
_LISTS = (
    "UnitDefinitions",
    "Compartments",
    "Species",
    "Parameters",
    "Rules",
    "Reactions",
    "Events",
)
_OPERATORS: dict[type | str, str] = {
    ast.Add: "plus",
    ast.Sub: "minus",
    ast.Mult: "times",
    ast.Div: "divide",
    ast.Pow: "power",
    ast.UAdd: "plus",
    ast.USub: "minus",
    ast.Lt: "lt",
    ast.LtE: "leq",
    ast.Gt: "gt",
    ast.GtE: "geq",
    ast.Eq: "eq",
    ast.NotEq: "neq",
    ast.And: "and",
    ast.Or: "or",
    "sqrt": "root",
    "log": "ln",
}


def write_sbml(
    model: Definition, values: Mapping[str, float], timed: Sequence[Intervention], note: str
) -> str:
    """Each stage is a species, and each timed change an event. Our own ids begin with `_`."""
    root = Element("sbml", xmlns=_CORE, level="3", version="2")
    units = {"timeUnits": "day", "substanceUnits": "item", "extentUnits": "item"}
    body = SubElement(root, "model", units, id="_model", name=model.file.title)
    SubElement(SubElement(body, "notes"), "p", xmlns="http://www.w3.org/1999/xhtml").text = note
    writer = _Writer(model, values, {name: SubElement(body, f"listOf{name}") for name in _LISTS})
    writer.frame()
    writer.parameters(timed)
    writer.species()
    for f, flow in enumerate(model.flows, 1):
        writer.flow(f"_flow{f}", flow)
    body[:] = [part for part in body if len(part)]
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


class _Writer:
    def __init__(
        self, model: Definition, values: Mapping[str, float], lists: dict[str, Element]
    ) -> None:
        self.model, self.values, self.lists = model, values, lists
        self.scope = Scope(model, values)

    def frame(self) -> None:
        day = SubElement(self.lists["UnitDefinitions"], "unitDefinition", id="day")
        second = {"kind": "second", "exponent": "1", "scale": "0", "multiplier": "86400"}
        SubElement(SubElement(day, "listOfUnits"), "unit", second)
        place = {"id": "_place", "size": "1", "spatialDimensions": "3", "constant": "true"}
        SubElement(self.lists["Compartments"], "compartment", place)

    def parameters(self, timed: Sequence[Intervention]) -> None:
        model, (first, *later) = self.model, periods(self.values, timed)
        changing = sorted({one.parameter for one in timed})
        for name, value in first.values.items():
            self._parameter(name, value, constant=name not in changing)
        used = model.names_behind(frozenset().union(*(flow.rate.names for flow in model.flows)))
        for name, derived in model.file.derived.items():
            if name in used and (derived.root or "lambertw" in derived.formula.text):
                self._parameter(name, self.scope[name], constant=True)  # SBML has neither
            elif name in used:
                self._rule(name, _number(derived.formula.tree))
        for name, members in model.sums.items():
            if name in used:
                self._rule(name, _apply("plus", *map(_name, members)))
        for period in later:
            event = SubElement(self.lists["Events"], "event", useValuesFromTriggerTime="true")
            now = Element("csymbol", encoding="text", definitionURL=_TIME)
            now.text = "time"
            trigger = SubElement(event, "trigger", initialValue="false", persistent="true")
            _math(trigger, _apply("geq", now, _constant(period.start)))
            assignments = SubElement(event, "listOfEventAssignments")
            for name in changing:
                assignment = SubElement(assignments, "eventAssignment", variable=name)
                _math(assignment, _constant(period.values[name]))

    def species(self) -> None:
        fixed = {"compartment": "_place", "hasOnlySubstanceUnits": "true", "constant": "false"}
        for name, start in self.scope.initial().items():
            for i, stage in enumerate(self._stages(name)):
                amount = repr(float(max(start, 0)) if i == 0 else 0.0)
                more = {"id": stage, "initialAmount": amount, "boundaryCondition": "false"}
                SubElement(self.lists["Species"], "species", more | fixed)
            if self.model.compartments[name].stages:
                self._rule(name, _apply("plus", *map(_name, self._stages(name))))

    def flow(self, name: str, flow: Flow) -> None:
        target = self._stages(flow.target)[0] if flow.target else None
        if not (flow.source and flow.per_capita and self.model.compartments[flow.source].stages):
            self._reaction(name, flow.source, target, flow.rate, [])
            return
        stages = self._stages(flow.source)
        for i, (stage, onward) in enumerate(zip(stages, [*stages[1:], target], strict=True), 1):
            factors = [_name(stage), _constant(len(stages) if target else 1)]
            self._reaction(f"{name}_{i}", stage, target and onward, flow.per_capita, factors)

    def _reaction(
        self, name: str, source: str | None, to: str | None, rate: Formula, factors: list[Element]
    ) -> None:
        reaction = SubElement(self.lists["Reactions"], "reaction", id=name, reversible="false")
        for side, species in (("listOfReactants", source), ("listOfProducts", to)):
            if species:
                one = {"species": species, "stoichiometry": "1", "constant": "true"}
                SubElement(SubElement(reaction, side), "speciesReference", one)
        plain = {name for name, c in self.model.compartments.items() if not c.stages}
        if others := sorted(rate.names & plain - {source, to}):
            modifiers = SubElement(reaction, "listOfModifiers")
            modifiers.extend(Element("modifierSpeciesReference", species=name) for name in others)
        law = _number(rate.tree)
        _math(
            SubElement(reaction, "kineticLaw"), _apply("times", law, *factors) if factors else law
        )

    def _stages(self, name: str) -> list[str]:
        count = self.model.compartments[name].stages
        return [f"_{name}_{i + 1}" for i in range(int(self.values[count]))] if count else [name]

    def _parameter(self, name: str, value: float | None, *, constant: bool) -> None:
        facts = {"id": name, "constant": str(constant).lower()}
        facts |= {} if value is None else {"value": repr(float(value))}
        SubElement(self.lists["Parameters"], "parameter", facts)

    def _rule(self, name: str, formula: Element) -> None:
        self._parameter(name, None, constant=False)
        _math(SubElement(self.lists["Rules"], "assignmentRule", variable=name), formula)


def _number(node: ast.expr) -> Element:
    match node:
        case ast.Constant(int(value) | float(value)):
            return _constant(value)
        case ast.Name(name):
            return _name(name)
        case ast.BinOp(left, op, right):
            return _apply(_OPERATORS[type(op)], _number(left), _number(right))
        case ast.UnaryOp(ast.UAdd() | ast.USub() as sign, operand):
            return _apply(_OPERATORS[type(sign)], _number(operand))
        case ast.IfExp(test, body, otherwise):
            return _either(_truth(test), _number(body), _number(otherwise))
        case ast.Call(ast.Name(function), arguments):
            return _apply(_OPERATORS.get(function, function), *map(_number, arguments))
    return _either(_truth(node), _constant(1), _constant(0))


def _truth(node: ast.expr) -> Element:
    match node:
        case ast.Compare(left, [op], [right]):
            return _apply(_OPERATORS[type(op)], _number(left), _number(right))
        case ast.BoolOp(joiner, parts):
            return _apply(_OPERATORS[type(joiner)], *map(_truth, parts))
        case ast.UnaryOp(ast.Not(), operand):
            return _apply("not", _truth(operand))
    return _apply("neq", _number(node), _constant(0))


def _node(tag: str, *children: Element, text: str | None = None) -> Element:
    element = Element(tag)
    element.text = text
    element.extend(children)
    return element


def _apply(operator: str, *operands: Element) -> Element:
    return _node("apply", Element(operator), *operands)


def _either(test: Element, yes: Element, no: Element) -> Element:
    return _node("piecewise", _node("piece", yes, test), _node("otherwise", no))


def _name(name: str) -> Element:
    return _node("ci", text=name)


def _constant(value: float) -> Element:
    return _node("cn", text=repr(float(value)))


def _math(parent: Element, content: Element) -> None:
    SubElement(parent, "math", xmlns=_MATHML).append(content)
