"""What an analysis of the scenarios finds. Frequencies are per year.

A frequency is None where an initiating event has none. A figure is NaN where an event that
matters to it has no data.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from riskapp.analysis.quantify.results import EventResult, MonteCarlo
from riskapp.model.keys import Key
from riskapp.model.problems import Problem
from riskapp.model.project import Settings
from riskapp.model.scenarios.event_trees import Consequence, Route

_SAME_BY_HAND = 0.01  # A product that is nearer than this share is not worth pointing out.


@dataclass(frozen=True, slots=True)
class FractionTaken:
    """A split fraction on a cut set's path."""

    functional_event: str  # Empty before the first fork.
    state: str
    value: float


@dataclass(frozen=True, slots=True, kw_only=True)
class ScenarioCutSet:
    """A least set of failures that gives an outcome while all other events work."""

    initiator: str
    names: tuple[str, ...]  # Sorted. Empty where nothing needs to fail.
    labels: tuple[str, ...]
    sources: tuple[Key, ...]  # The project's events that it makes fail.
    value: float  # It only ranks: the values do not add up to the outcome's.
    is_frequency: bool  # Or else a probability, given the initiator.
    fractions: tuple[FractionTaken, ...] = ()
    phase: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class ScenarioCutSets:
    """The counts of an outcome's cut sets, and the leading ones."""

    count: int | None  # None if they did not fit in the memory limit.
    by_order: Mapping[int, int]
    listed: tuple[ScenarioCutSet, ...]  # By falling value.


@dataclass(frozen=True, slots=True, kw_only=True)
class AlignmentPhaseResult:
    """A sequence in one phase of an alignment, not yet weighted."""

    name: str
    time_fraction: float
    probability: float
    cut_sets: ScenarioCutSets | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Chance:
    """How likely a path or a sequence is."""

    probability: float  # Exact, given the initiator.
    frequency: float | None
    product: float  # What multiplying the branches' probabilities would have given.
    why_impossible: str = ""  # A sentence, where the logic rules it out.

    @property
    def product_differs(self) -> bool:
        is_known = not math.isnan(self.probability + self.product)
        return is_known and not math.isclose(self.probability, self.product, rel_tol=_SAME_BY_HAND)


@dataclass(frozen=True, slots=True, kw_only=True)
class SequenceResult(Chance):
    """One sequence after one initiating event, over all the paths that end in it."""

    key: Key
    name: str
    label: str
    phases: tuple[AlignmentPhaseResult, ...] = ()
    cut_sets: ScenarioCutSets | None = None
    events: tuple[EventResult, ...] | None = None  # Those that change it, with their signs.
    uncertainty: MonteCarlo | None = None  # Of the frequency, where there is one.


@dataclass(frozen=True, slots=True, kw_only=True)
class InitiatorResult:
    """An initiating event, and all that follows it."""

    key: Key
    name: str
    label: str
    event_tree: str | None
    frequency: float | None
    total_probability: float  # 1 for a complete tree.
    removed: float  # The probability that substitutions take away.
    sequences: tuple[SequenceResult, ...]  # In the order in which paths first reach them.
    # Each row of its own tree, open ones too. A row that goes on in another tree stops there.
    rows: Mapping[Route, Chance] = field(default_factory=dict)


@dataclass(frozen=True, slots=True, kw_only=True)
class EndStateResult:
    """An end state, summed over the initiating events and sequences that lead to it."""

    key: Key
    name: str
    label: str
    frequency: float | None
    expected_per_mission: float | None
    by_initiator: Mapping[str, float | None]  # By name.
    scenarios: tuple[tuple[Key, Key], ...]  # The initiators and sequences that lead to it.
    consequences: tuple[Consequence, ...]
    cut_sets: ScenarioCutSets | None = None
    events: tuple[EventResult, ...] | None = None
    uncertainty: MonteCarlo | None = None


@dataclass(frozen=True, slots=True)
class RiskPoint:
    """The frequency of all end states whose consequence is at least this."""

    at_least: float
    frequency: float | None
    uncertainty: MonteCarlo | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class RiskCurve:
    """How often a consequence of at least some size occurs (Kaplan and Garrick, 1981)."""

    measure: str
    unit: str
    expected_per_year: float | None
    points: tuple[RiskPoint, ...]  # By rising consequence.


@dataclass(frozen=True, slots=True, kw_only=True)
class ScenarioResult:
    """All that is reported about a project's event trees."""

    settings: Settings
    alignment: str | None
    initiators: tuple[InitiatorResult, ...]
    end_states: tuple[EndStateResult, ...]
    risk_curves: tuple[RiskCurve, ...]
    problems: tuple[Problem, ...]  # Warnings only: an error is raised.

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(map(str, self.problems))

    def initiator(self, key: Key) -> InitiatorResult:
        return {result.key: result for result in self.initiators}[key]

    def sequence(self, initiator: Key, sequence: Key) -> SequenceResult:
        return {result.key: result for result in self.initiator(initiator).sequences}[sequence]
