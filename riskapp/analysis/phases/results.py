"""What the analysis of a phased mission finds."""

from dataclasses import dataclass

from riskapp.analysis.quantify.results import CutSet, ListedCutSets, TopResult
from riskapp.model.phases import Phase


@dataclass(frozen=True, slots=True, kw_only=True)
class PhaseCutSet(CutSet):
    """A phase's cut set. `probability` is that all its events have failed by the phase's end."""

    phase: str
    # That, less the part in which the same failures ended the mission in an earlier phase.
    in_phase: float | None = None
    is_final: bool = True  # These failures end the mission in no later phase.


@dataclass(frozen=True, slots=True, kw_only=True)
class MissionPhaseResult:
    """The loss of the mission in one phase. It has no figures where an event has no data."""

    phase: Phase
    gate: str
    end_hours: float
    probability: float | None = None  # That the mission is lost in this phase.
    at_start: float | None = None  # The part of it that earlier failures are enough for.
    conditional: float | None = None  # Given that the phase is reached. NaN if it never is.
    cumulative: float | None = None
    cut_sets: ListedCutSets | None = None  # Of its gate.


@dataclass(frozen=True, slots=True, kw_only=True)
class MissionResult(TopResult):
    """The top event is loss in any phase, and the mission time is the sum of the durations."""

    phases: tuple[MissionPhaseResult, ...] = ()
