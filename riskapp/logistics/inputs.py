"""How a solver declares its inputs. Checks, the form, the sweep and the docs follow from it."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from riskapp.model.quantities import Dimension, Quantity

# Inputs as a study file has them: quantities are text with a unit, and a link is a table.
Written = Mapping[str, Any]
# Inputs as a solver gets them: checked, in the declared units, with every declared key.
# An optional input or section that was left out is None.
Values = Mapping[str, Any]


@dataclass(frozen=True, slots=True)
class DeclaredInput:
    key: str  # As in the study file.
    label: str  # In plain words, without the unit.
    help: str
    _: KW_ONLY
    group: str = ""  # The heading of the form that it stands under.
    default: Any = None  # Written as in a study file; used where the key is left out.
    optional: bool = False  # May be left out although it has no default.


@dataclass(frozen=True, slots=True, kw_only=True)
class NumberInput(DeclaredInput):
    """A number; with `unit`, a quantity that reaches the solver in that unit.

    Any rate, and any number with `share_link`, may be a link to a fault tree instead.
    """

    unit: str = ""  # One of `quantities.UNITS`. The limits below are in this unit.
    whole: bool = False
    least: float | None = None
    above: float | None = None
    most: float | None = None
    below: float | None = None
    limit: float | None = None  # More than this is legal in principle, but too large to solve.
    usual: tuple[float, float] | None = None  # What the model is meant for; warns outside.
    target: bool = False  # At or past its upper end, it is an impossible target.
    share_link: bool = False
    money: bool = False  # It is in the project's unit of money.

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
    options: Mapping[str, str]  # From the word in the study file to its label.


@dataclass(frozen=True, slots=True, kw_only=True)
class SectionInput(DeclaredInput):
    """A table of inputs. If it is left out and not optional, its inputs take their defaults."""

    inputs: Sequence["Input"]
    start: Written | None = None  # What switching it on gives, if the published case has none.


@dataclass(frozen=True, slots=True, kw_only=True)
class RowsInput(DeclaredInput):
    """A list of tables with the same inputs."""

    inputs: Sequence["Input"]
    noun: str  # What one row is, such as "part".
    limit: int
    fewest: int = 1


Input = NumberInput | NumberListInput | TextInput | ChoiceInput | SectionInput | RowsInput


def simulation_section(*settings: Input, runs: int, most_runs: int = 100_000) -> SectionInput:
    """Declare the `[simulation]` section: the runs and the seed, then the solver's own."""
    count = NumberInput(
        "runs",
        "Runs",
        "Independent histories to simulate. Four times as many halve the error bars.",
        whole=True,
        least=2,
        limit=most_runs,
        default=runs,
    )
    seed = NumberInput(
        "seed",
        "Seed",
        "The same seed gives the same result, on any number of cores.",
        whole=True,
        least=0,
        most=2**32 - 1,
        default=1,
    )
    return SectionInput(
        "simulation",
        "Simulation",
        "Used only when the study is checked by simulation.",
        inputs=(count, seed, *settings),
    )
