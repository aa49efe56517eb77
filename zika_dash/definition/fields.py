"""The building blocks of the model file's schema."""

from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, StringConstraints

from zika_dash.definition.formula import Formula
from zika_dash.definition.template import Template
from zika_dash.errors import InputError
from zika_dash.words import _


class Table(BaseModel):
    """A table of a model file: immutable, and with no key that we do not know."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", arbitrary_types_allowed=True, allow_inf_nan=False
    )


def _constant(given: object) -> object:
    if not isinstance(given, str):
        return given
    formula = Formula(given)
    if formula.names:
        raise InputError(_("This must be a number, or arithmetic on numbers such as 1/270."))
    return float(formula({}))


Name = Annotated[str, StringConstraints(pattern=r"^[A-Za-z][A-Za-z0-9_]{0,39}$")]
Number = Annotated[float, BeforeValidator(_constant)]
Expression = Annotated[
    Formula, BeforeValidator(lambda given: Formula(str(getattr(given, "text", given))))
]
Sentence = Annotated[Template, BeforeValidator(lambda given: Template(str(given)))]
Settings = dict[Name, Number]
