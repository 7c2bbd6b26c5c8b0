"""How a solver declares its inputs. Checks, the form, the sweep and the docs follow from it.

A solver's inputs are a frozen dataclass, in which each field is annotated with its declaration:

    orbit_radius: Annotated[float | None, NumberInput("Orbit radius", "From ...", unit="km")]

The field's name is the key in a study file, and its type says the rest: `| None` may be left out,
`int` is a whole number, a `Literal` lists the words of a choice, another such dataclass is a
section, and a tuple of them is a list of rows.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Protocol, assert_never, get_args, get_type_hints

from riskapp.model.project import Project
from riskapp.model.quantities import Dimension, Quantity

# Inputs as a study file has them: quantities are text with a unit, and a link is a table.
Written = Mapping[str, Any]


@dataclass(frozen=True, slots=True)
class DeclaredInput:
    """What every sort of input has. `declared_inputs` fills in what is marked as derived."""

    label: str  # In plain words, without the unit.
    help: str
    _: KW_ONLY
    group: str = ""  # The heading of the form that it stands under.
    default: Any = None  # Written as in a study file; used where the key is left out.
    key: str = ""  # Derived. Only a text whose key cannot name a field, as `from`, gives its own.
    optional: bool = False  # Derived: it may be left out although it has no default.


@dataclass(frozen=True, slots=True, kw_only=True)
class NumberInput(DeclaredInput):
    """A number; with `unit`, a quantity that reaches the solver in that unit.

    Any rate, and any number with `share_link`, may be a link to a fault tree instead.
    """

    unit: str = ""  # One of `quantities.UNITS`. The limits below are in this unit.
    least: float | None = None
    above: float | None = None
    most: float | None = None
    below: float | None = None
    limit: float | None = None  # More than this is legal in principle, but too large to solve.
    usual: tuple[float, float] | None = None  # What the model is meant for; warns outside.
    target: bool = False  # At or past its upper end, it is an impossible target.
    share_link: bool = False  # It can be the share of a gate's rate that some events cause.
    money: bool = False  # It is in the project's unit of money.
    whole: bool = False  # Derived.

    @property
    def dimension(self) -> Dimension | None:
        return Quantity(1.0, self.unit).dimension if self.unit else None

    @property
    def linkable(self) -> bool:
        return self.share_link or self.dimension is Dimension.RATE


@dataclass(frozen=True, slots=True, kw_only=True)
class NumberListInput(DeclaredInput):
    """A short list of numbers of one sort, such as the two ends of a range."""

    item: NumberInput  # Only its unit and limits are used.
    fewest: int = 1
    most: int = 100


@dataclass(frozen=True, slots=True)
class TextInput(DeclaredInput):
    """A name."""


@dataclass(frozen=True, slots=True, kw_only=True)
class ChoiceInput(DeclaredInput):
    """One of a few words."""

    labels: Sequence[str]  # What the form shows for each word, in the order of the `Literal`.
    words: Sequence[str] = ()  # Derived.

    @property
    def options(self) -> dict[str, str]:
        """From the word in the study file to its label."""
        return dict(zip(self.words, self.labels, strict=True))


@dataclass(frozen=True, slots=True, kw_only=True)
class TableInput(DeclaredInput):
    """What a section and a list of rows share: a dataclass of further inputs."""

    inputs_class: type = object  # Derived.

    @property
    def inputs(self) -> list["Input"]:
        return list(declared_inputs(self.inputs_class).values())


@dataclass(frozen=True, slots=True, kw_only=True)
class SectionInput(TableInput):
    """A table of inputs. If it is left out and not optional, its inputs take their defaults."""

    start: Written | None = None  # What switching it on gives, if the published case has none.


@dataclass(frozen=True, slots=True, kw_only=True)
class RowsInput(TableInput):
    """A list of tables with the same inputs."""

    noun: str  # What one row is, such as "part".
    limit: int
    fewest: int = 1


Input = NumberInput | NumberListInput | TextInput | ChoiceInput | SectionInput | RowsInput


@dataclass(frozen=True, slots=True)
class FromProject:
    """Marks a field that nobody types in the study, because the project holds it."""

    read: Callable[[Project], object]


@cache
def declared_inputs(inputs_class: type) -> Mapping[str, Input]:
    """Give the declarations of a dataclass of inputs, by field and in the form's order."""
    return {
        name: _completed(declared, name, field_type)
        for name, field_type, declared in _annotated_fields(inputs_class)
        if not isinstance(declared, FromProject)
    }


def taken_from(project: Project, inputs_class: type) -> dict[str, object]:
    """Give the values of the fields that are marked `FromProject`."""
    return {
        name: declared.read(project)
        for name, _, declared in _annotated_fields(inputs_class)
        if isinstance(declared, FromProject)
    }


@cache
def _annotated_fields(inputs_class: type) -> Sequence[tuple[str, Any, Input | FromProject]]:
    found = []
    for name, hint in get_type_hints(inputs_class, include_extras=True).items():
        field_type, declared = get_args(hint)
        found.append((name, field_type, declared))
    return found


def _completed(declared: Input, name: str, field_type: Any) -> Input:
    """Fill in what a field's name and type say about its input."""
    optional = isinstance(field_type, UnionType)
    if optional:
        (field_type,) = set(get_args(field_type)) - {NoneType}
    declared = replace(declared, key=declared.key or name, optional=optional)
    match declared:
        case NumberInput():
            return replace(declared, whole=field_type is int)
        case ChoiceInput():
            return replace(declared, words=get_args(field_type))
        case SectionInput():
            return replace(declared, inputs_class=field_type)
        case RowsInput():
            return replace(declared, inputs_class=get_args(field_type)[0])
        case NumberListInput() | TextInput():
            return declared
        case _:
            assert_never(declared)


def is_price(declared: Input) -> bool:
    return isinstance(declared, NumberInput) and declared.money


def runs_input(*, default: int, limit: int = 100_000) -> NumberInput:
    """Declare the number of runs, whose default and limit go with what one run costs."""
    return NumberInput(
        "Runs",
        "Independent histories to simulate. Four times as many halve the error bars.",
        least=2,
        limit=limit,
        default=default,
    )


SIMULATION = SectionInput("Simulation", "Used only when the study is checked by simulation.")


@dataclass(frozen=True, kw_only=True)
class SimulationSettings:
    """The `[simulation]` section. A solver with settings of its own adds them in a subclass."""

    runs: Annotated[int, runs_input(default=10_000)]
    seed: Annotated[
        int,
        NumberInput(
            "Seed",
            "The same seed gives the same result, on any number of cores.",
            least=0,
            most=2**32 - 1,
            default=1,
        ),
    ]


class StudyInputs(Protocol):
    """Any solver's dataclass of inputs: checked, and in the declared units."""

    @property
    def simulation(self) -> SimulationSettings: ...
