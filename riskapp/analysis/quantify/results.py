"""What an analysis of one top event asks for, and what it finds."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

from riskapp.analysis.bdd.limits import DEFAULT_MEMORY
from riskapp.model.errors import InputError
from riskapp.model.experts import Triangle
from riskapp.model.keys import Key
from riskapp.model.project import Conversion, Settings

FIM_BANDS = 5  # FIM and FUIM rank from 1, the worst, to this.
MAJOR_RANK = 2  # This band of FIM, or a worse one, makes a major contributor.
MAJOR_SHARE, MAJOR_RAW = 0.005, 2  # So does a Fussell-Vesely or a RAW above these (NEI 00-04).
MAX_LISTED = 1_000_000  # An export streams any number.
MAX_SAMPLES = 100_000_000
# Ends a sentence about a tree with periodic tests that has no mean.
ONE_MOMENT = (
    "the unavailability at the mission time. That depends on how long ago the last test was, and "
    "may be far below the mean."
)


class Averaging(Enum):
    """When cut sets and importance take each event's mean over the mission, not its last value."""

    NEVER = auto()
    IF_REPAIRED = auto()  # They then belong to the figure that leads, the mean unavailability.
    ALWAYS = auto()


@dataclass(frozen=True, slots=True, kw_only=True)
class AnalysisOptions:
    """How much to compute. The assumptions (mission time, C, conversion) are the project's."""

    listed: int = 100  # How many of the most important cut sets to list.
    max_order: int | None = None  # Limits what is listed; counts are always of all cut sets.
    cutoff: float = 0.0  # Likewise. For a fuzzy cut set it applies to the middle vertex.
    only_probability: bool = False
    averaging: Averaging = Averaging.IF_REPAIRED
    quick: bool = False  # Bounds, in place of the exact answer.
    samples: int = 0  # Monte Carlo trials.
    runs: int = 0  # Histories to simulate, in place of the exact answer.
    mttf: bool | None = None  # None finds it only for a dynamic tree.
    seed: int = 0
    memory: int = DEFAULT_MEMORY  # Bytes.

    def __post_init__(self) -> None:
        for what, value, least, most in (
            ("number of cut sets to list", self.listed, 0, MAX_LISTED),
            ("highest order", 1 if self.max_order is None else self.max_order, 1, 1_000_000),
            ("cutoff", self.cutoff, 0, 1),
            ("number of samples", self.samples, 0, MAX_SAMPLES),
            ("number of histories", self.runs, 0, MAX_SAMPLES),
            ("seed", self.seed, 0, 2**64 - 1),
            ("memory limit in bytes", self.memory, 1, 2**60),
        ):
            if not least <= value <= most:
                raise InputError(f"The {what} cannot be {value:,}.", f"Give {least} to {most:,}.")

    @property
    def needs_integrals(self) -> bool:
        """Only a bare probability at the mission time does without the figures of repair."""
        return not (self.only_probability and self.averaging is Averaging.NEVER)


@dataclass(frozen=True, slots=True, kw_only=True)
class Importance:
    """The classic measures of one event. A ratio of zero to zero is NaN.

    They are those of Birnbaum (1969) and Fussell (1975), and the risk achievement worth and risk
    reduction worth of Vesely and others (1983, NUREG/CR-3385).
    """

    probability: float
    birnbaum: float
    criticality: float
    fussell_vesely: float
    raw: float
    rrw: float
    rank: int  # Its place in order of `share`, from 1 (worst). Equal values share a place.
    by_criticality: bool = False  # Other events of its tree have no Fussell-Vesely.

    @property
    def share(self) -> float:
        """Fussell-Vesely or, where not every event has one, criticality."""
        if self.by_criticality or math.isnan(self.fussell_vesely):
            return self.criticality
        return self.fussell_vesely

    @property
    def is_major(self) -> bool:
        return self.share > MAJOR_SHARE or self.raw > MAJOR_RAW


@dataclass(frozen=True, slots=True, kw_only=True)
class FuzzyImportance:
    """How far an event or a cut set moves the top (FIM), and how far its spread does (FUIM)."""

    possibility: Triangle
    fim: float
    fuim: float
    fim_rank: int
    fuim_rank: int


@dataclass(frozen=True, slots=True, kw_only=True)
class EventResult:
    """How much one event matters.

    It has `fuzzy` if the tree has a judged event, and `classic` unless it is converted at the top.
    """

    key: Key
    name: str
    label: str
    sources: tuple[Key, ...]  # The project's events: itself, or a common-cause event's members.
    classic: Importance | None = None
    fuzzy: FuzzyImportance | None = None
    failures_caused: float | None = None  # Its part of the top's expected failures.

    @property
    def rank(self) -> int:
        """Its place by Fussell-Vesely, or else its band by FIM."""
        if self.classic:
            return self.classic.rank
        return self.fuzzy.fim_rank if self.fuzzy else FIM_BANDS

    @property
    def is_major(self) -> bool:
        return self.classic.is_major if self.classic else self.rank <= MAJOR_RANK


@dataclass(frozen=True, slots=True, kw_only=True)
class CutSet:
    """A minimal cut set. It has no figure where the tree has an event with no data."""

    names: tuple[str, ...]  # Sorted.
    labels: tuple[str, ...]  # In the same order.
    sources: tuple[Key, ...]  # The project's events that it makes fail.
    probability: float | None = None
    fuzzy: FuzzyImportance | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class ListedCutSets:
    """The counts of a top's minimal cut sets, and the most important of them."""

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
class TopBounds:
    """Guaranteed limits of the top's probability, given in place of the exact value."""

    low: float
    high: float
    reason: str  # Why there is no exact value, as a sentence.


@dataclass(frozen=True, slots=True, kw_only=True)
class ConvertedTrials:
    """The spread of the probability, where each trial's possibility is converted at the top."""

    mean: float
    p05: float
    median: float
    p95: float


@dataclass(frozen=True, slots=True, kw_only=True)
class MonteCarlo:
    """The spread of the top's probability, or of its possibility if `of_possibility`."""

    samples: int
    seed: int
    of_possibility: bool
    of_unavailability: bool = False  # At the mission time.
    mean: float
    standard_error: float
    p05: float
    median: float
    p95: float
    bin_edges: tuple[float, ...]
    bin_counts: tuple[int, ...]
    log_bins: bool  # The bins are equally wide on a logarithmic axis.
    probability: ConvertedTrials | None = None  # Set if `of_possibility`.


@dataclass(frozen=True, slots=True)
class Curve:
    """A probability against time, or against another assumption."""

    x: tuple[float, ...]
    probabilities: tuple[float, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class RepairFigures:
    """A top that can be repaired, over the whole mission. What cannot be known is NaN."""

    mean_unavailability: float = math.nan
    peak_unavailability: float = math.nan
    failure_frequency_per_hour: float = math.nan  # At the end of the mission.
    expected_failures: float = math.nan
    failure_rate_per_hour: float = math.nan  # Per hour that it works.
    mtbf_hours: float = math.nan
    mean_down_time_hours: float = math.nan
    unreliability_bound: float = math.nan  # It fails at least once with at most this probability.
    failures_caused: Mapping[Key, float] = field(default_factory=dict)
    curve: Curve | None = None  # The unavailability against hours.
    obstacle: str = ""  # Why some figure is NaN, as a clause.

    @property
    def mean(self) -> float | None:
        """The mean unavailability, if it is known."""
        return None if math.isnan(self.mean_unavailability) else self.mean_unavailability

    @property
    def sil_band(self) -> int:
        """The band of IEC 61508 for low demand that holds the mean: 1 to 4, or 0 for none."""
        return sum(self.mean_unavailability < limit for limit in (1e-1, 1e-2, 1e-3, 1e-4))


@dataclass(frozen=True, slots=True, kw_only=True)
class SimulatedEstimate:
    """An estimate of the top's probability from seeded histories, with its 95 % interval."""

    runs: int
    seed: int
    estimate: float
    low: float
    high: float


@dataclass(frozen=True, slots=True, kw_only=True)
class ClusterFigures:
    """The size of one group of dynamic gates that had to be solved together."""

    gates: tuple[str, ...]  # The names of its dynamic gates.
    events: int
    states: int | None  # Of its Markov chain. None if it was simulated.


@dataclass(frozen=True, slots=True)
class RaceFigures:
    """Gates for which the order of one failure's dependents matters."""

    gates: tuple[str, ...]
    other_probability: float  # The top's under the order that differs most. NaN if unknown.


@dataclass(frozen=True, slots=True)
class FailureOrder:
    """Events that fail a dynamic gate in this order, if no other that matters comes between."""

    gate: Key
    gate_name: str
    events: tuple[str, ...]
    probability: float


@dataclass(frozen=True, slots=True, kw_only=True)
class DynamicFigures:
    """What is reported only about a tree with dynamic gates."""

    clusters: tuple[ClusterFigures, ...] = ()
    races: tuple[RaceFigures, ...] = ()
    static_reading: float | None = None  # With spare and priority gates as AND, dependencies as OR.
    curve: Curve | None = None  # The probability against hours.
    orders: tuple[FailureOrder, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class TopResult:
    """Has one of `probability`, `fuzzy`, `bounds` and `simulation`, if every event has data."""

    top: Key
    name: str
    label: str
    settings: Settings
    conversion: Conversion  # The one in force: chosen, or the one that suits this top.
    judged: bool  # Some event under the top is judged by the panel.
    is_mixed: bool  # And some other is measured.
    coherent: bool
    has_uncertain_data: bool = False  # Monte Carlo would have something to draw.
    is_repaired: bool = False  # Or tested. Its probabilities are then unavailabilities.
    is_tested: bool = False
    is_averaged: bool = False  # Cut sets and importance took each event's mean over the mission.
    probability: float | None = None  # At the mission time.
    repair: RepairFigures | None = None
    # A mixed tree's probability written as a possibility, for scripts that read it so.
    as_possibility: FuzzyTop | None = None
    probability_range: tuple[float, float] | None = None  # From judgements converted per event.
    fuzzy: FuzzyTop | None = None
    bounds: TopBounds | None = None
    simulation: SimulatedEstimate | None = None
    dynamic: DynamicFigures | None = None
    mttf_hours: float | None = None  # If asked for. NaN if it cannot be found.
    cut_sets: ListedCutSets | None = None
    events: tuple[EventResult, ...] = ()  # By falling FIM or Fussell-Vesely.
    uncertainty: MonteCarlo | None = None
    without_data: tuple[str, ...] = ()  # Names of events.
    warnings: tuple[str, ...] = ()

    @property
    def headline(self) -> float | None:
        """The one figure to quote. `headline_name` says what it is."""
        if self.repair and self.repair.mean is not None:
            return self.repair.mean
        return self.at_mission_time

    @property
    def at_mission_time(self) -> float | None:
        """The probability then, whichever way it was reached."""
        return self.fuzzy.probability if self.fuzzy else self.probability

    @property
    def headline_name(self) -> str:
        if self.repair and self.repair.mean is not None:
            return "mean unavailability"
        return "unavailability at the mission time" if self.is_repaired else "probability"

    @property
    def quantity(self) -> str:
        return "unavailability" if self.is_repaired else "probability"

    @property
    def ranked_by(self) -> str:
        """Name the measure by which the events are ordered and ranked."""
        if self.fuzzy:
            return "FIM"
        is_counted = self.cut_sets is not None and self.cut_sets.count is not None
        return "Fussell-Vesely" if is_counted and not self.dynamic else "criticality"

    @property
    def converts_measured_data(self) -> bool:
        """Tell a mixed tree that is converted at the top, whose number needs a warning."""
        return self.is_mixed and self.conversion is Conversion.TOP

    @property
    def has_importance(self) -> bool:
        return self.headline is not None and self.cut_sets is not None


@dataclass(frozen=True, slots=True)
class NodeValue:
    """What a gate or an event shows in a drawing: a probability, its mean, or a score."""

    value: float
    possibility: Triangle | None = None  # Set where the value is a score.
    is_mean: bool = False  # Over the mission, in a tree with repair.
