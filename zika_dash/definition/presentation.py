"""What a model file says about its page: charts, presets, sentences and published numbers."""

from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from zika_dash.definition.fields import Expression, Name, Number, Sentence, Settings, Table

Printed = Annotated[str, StringConstraints(pattern=r"^-?\d+(\.\d+)?$")]


class Variant(Table):
    """Another scenario, drawn beside the present one."""

    label: str
    set: Settings


class Axis(Table):
    parameter: Name
    also: tuple[Name, ...] = ()  # parameters that move with it
    range: tuple[Number, Number] | None = None  # the slider's, if left out
    values: tuple[Number, ...] = ()
    log: bool | None = None  # as the slider, if left out
    label: str = ""
    shows: Name | None = None  # a quantity that stands on the axis in the parameter's place

    @property
    def parameters(self) -> tuple[str, ...]:
        return (self.parameter, *self.also)


class Chart(Table):
    title: str
    y_label: str = ""


class TrajectoryView(Chart):
    kind: Literal["trajectory"]
    show: tuple[Name, ...] = ()  # infected people, if left out
    chance: Literal["none", "ensemble", "path"] = "none"
    compare: tuple[Variant, ...] = ()


class SweepView(Chart):
    kind: Literal["sweep"]
    along: tuple[Axis, ...] = Field(min_length=1)  # the reader chooses among several
    quantities: tuple[Name, ...] = Field(min_length=1)
    between: tuple[Name, Name] | None = None
    compare: tuple[Variant, ...] = ()
    dashed_when: Expression | None = None
    dashed_means: str = ""


class MapView(Chart):
    kind: Literal["map"]
    x: Axis
    y: Axis
    quantity: Name
    regions: tuple[str, str] | None = None  # names for below and above 1, in place of level sets


class StartsView(Chart):
    kind: Literal["starts"]
    table: bool = False


class StagesView(Chart):
    kind: Literal["stages"]


class SizesView(Chart):
    kind: Literal["sizes"]


View = Annotated[
    TrajectoryView | SweepView | MapView | StartsView | StagesView | SizesView,
    Field(discriminator="kind"),
]


class Preset(Table):
    label: str
    caption: str
    paper: bool = False
    set: Settings = {}
    days: int | None = None
    views: tuple[Name, ...] = Field(default=(), max_length=4)
    tab: Literal["explore", "chance", "model"] = "explore"


class Remark(Table):
    text: Sentence
    when: Expression | None = None


class Note(Remark):
    title: str
    during: Expression | None = None  # shown if this holds on any day of the trajectory
    preset: Name | None = None


class Column(Table):
    label: str
    formula: Expression | None = None  # left out: extinction, simulated with `paths`
    paths: int = Field(default=10_000, gt=0)


class Misprint(Table):
    printed: Printed
    corrected: Printed
    why: str


class Published(Table):
    source: str
    set: Settings = {}
    inputs: tuple[Name, ...] = ()
    columns: tuple[Column, ...]
    rows: tuple[tuple[Printed, ...], ...]  # the inputs, then the columns, as printed
    misprints: tuple[Misprint, ...] = ()


class Paper(Table):
    authors: str
    year: int
    title: str
    detail: str = ""
