"""What an analysis of one top event asks for, and what it finds."""

from collections.abc import Mapping
from dataclasses import dataclass

from riskapp.analysis.bdd.limits import DEFAULT_MEMORY
from riskapp.model.errors import InputError
from riskapp.model.experts import Triangle
from riskapp.model.keys import Key
from riskapp.model.project import Conversion, Settings

MAJOR_RANK = 2  # Of five. This rank or a worse one makes a major contributor.
MAX_LISTED = 1_000_000  # An export streams any number.
MAX_SAMPLES = 100_000_000


@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    """How much to compute. The assumptions (mission time, C, conversion) are the project's."""

    listed: int = 100  # How many of the most important cut sets to list.
    max_order: int | None = None  # Limits what is listed; counts are always of all cut sets.
    cutoff: float = 0.0  # Likewise. For a fuzzy cut set it applies to the middle vertex.
    only_probability: bool = False
    quick: bool = False  # Bounds, in place of the exact answer.
    samples: int = 0  # Monte Carlo trials.
    seed: int = 0
    memory: int = DEFAULT_MEMORY  # Bytes.

    def __post_init__(self) -> None:
        for what, value, least, most in (
            ("number of cut sets to list", self.listed, 0, MAX_LISTED),
            ("highest order", 1 if self.max_order is None else self.max_order, 1, 1_000_000),
            ("cutoff", self.cutoff, 0, 1),
            ("number of samples", self.samples, 0, MAX_SAMPLES),
            ("seed", self.seed, 0, 2**64 - 1),
            ("memory limit in bytes", self.memory, 1, 2**60),
        ):
            if not least <= value <= most:
                raise InputError(f"The {what} cannot be {value:,}.", f"Give {least} to {most:,}.")


@dataclass(frozen=True, slots=True, kw_only=True)
class Importance:
    """The classic measures of one event. A ratio of zero to zero is NaN."""

    probability: float
    birnbaum: float
    criticality: float
    fussell_vesely: float
    raw: float
    rrw: float
    rank: int  # By Fussell-Vesely, from 1 (worst) to 5.


@dataclass(frozen=True, slots=True, kw_only=True)
class FuzzyImportance:
    """An event's or a cut set's share in the risk (FIM) and in the uncertainty (FUIM)."""

    possibility: Triangle
    fim: float
    fuim: float
    fim_rank: int
    fuim_rank: int


@dataclass(frozen=True, slots=True, kw_only=True)
class EventResult:
    """Has `fuzzy` where possibilities went up the tree, and otherwise `classic`."""

    key: Key
    name: str
    label: str
    sources: tuple[Key, ...]  # The project's events: itself, or a common-cause event's members.
    classic: Importance | None = None
    fuzzy: FuzzyImportance | None = None

    @property
    def rank(self) -> int:
        """Its rank by FIM, or by Fussell-Vesely."""
        return self.fuzzy.fim_rank if self.fuzzy else self.classic.rank if self.classic else 5

    @property
    def is_major(self) -> bool:
        return self.rank <= MAJOR_RANK


@dataclass(frozen=True, slots=True, kw_only=True)
class CutSet:
    """A minimal cut set. It has no figure where the tree has an event with no data."""

    names: tuple[str, ...]  # Sorted.
    labels: tuple[str, ...]  # In the same order.
    sources: tuple[Key, ...]  # The project's events that it makes fail.
    probability: float | None = None
    fuzzy: FuzzyImportance | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class CutSets:
    count: int | None  # Exact, of all of them. None beside bounds, which do not count.
    by_order: Mapping[int, int]  # Empty orders are left out.
    listed: tuple[CutSet, ...]  # By falling probability or FIM; with no data, smallest first.
    coverage: str  # Which ones are listed, as a sentence.
    single_points: tuple[CutSet, ...] = ()  # Every cut set of one event, listed or not.
    total: float | None = None  # The sum of all their probabilities.


@dataclass(frozen=True, slots=True)
class AlphaCut:
    """The possibilities whose membership is at least alpha."""

    alpha: float
    low: float
    high: float


@dataclass(frozen=True, slots=True, kw_only=True)
class FuzzyTop:
    """The top event's possibility, and what Onisawa's formula makes of it."""

    possibility: Triangle
    score: float
    probability: float
    mtbf_hours: float  # Reads the probability as failures per hour.
    alpha_cuts: tuple[AlphaCut, ...]
    independent_cut_sets: Triangle | None = None  # None where cut sets were not asked for.


@dataclass(frozen=True, slots=True, kw_only=True)
class Bounds:
    """Guaranteed limits of the top's probability, given in place of the exact value."""

    low: float
    high: float
    reason: str  # Why there is no exact value, as a sentence.


@dataclass(frozen=True, slots=True, kw_only=True)
class MonteCarlo:
    """The spread of the top's probability, or of its possibility if `of_possibility`."""

    samples: int
    seed: int
    of_possibility: bool
    mean: float
    standard_error: float
    p05: float
    median: float
    p95: float
    bin_edges: tuple[float, ...]
    bin_counts: tuple[int, ...]
    log_bins: bool  # The bins are equally wide on a logarithmic axis.


@dataclass(frozen=True, slots=True, kw_only=True)
class TopResult:
    """Has one of `probability`, `fuzzy` and `bounds`, or none if an event has no data."""

    top: Key
    name: str
    label: str
    settings: Settings
    conversion: Conversion  # The one in force: chosen, or the one that suits this top.
    judged: bool  # Some event under the top is judged by the panel.
    is_mixed: bool  # And some other is measured.
    coherent: bool
    has_uncertain_data: bool = False  # Monte Carlo would have something to draw.
    probability: float | None = None
    probability_range: tuple[float, float] | None = None  # From judgements converted per event.
    fuzzy: FuzzyTop | None = None
    bounds: Bounds | None = None
    cut_sets: CutSets | None = None
    events: tuple[EventResult, ...] = ()  # By falling FIM or Fussell-Vesely.
    uncertainty: MonteCarlo | None = None
    without_data: tuple[str, ...] = ()  # Names of events.
    warnings: tuple[str, ...] = ()

    @property
    def headline(self) -> float | None:
        """The one probability to quote, whichever way it was reached."""
        return self.fuzzy.probability if self.fuzzy else self.probability

    @property
    def ranked_by(self) -> str:
        """Name the measure by which the events are ordered and ranked."""
        counted = self.cut_sets is not None and self.cut_sets.count is not None
        return "FIM" if self.fuzzy else "Fussell-Vesely" if counted else "criticality"

    @property
    def has_importance(self) -> bool:
        return self.headline is not None and self.cut_sets is not None


@dataclass(frozen=True, slots=True)
class NodeValue:
    """What a gate or an event shows in a drawing: a probability, or a possibility's score."""

    value: float
    possibility: Triangle | None = None  # Set where the value is a score.
