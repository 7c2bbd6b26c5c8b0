"""What holds for every sequence and top at once: alignments and substitutions."""

from dataclasses import dataclass, field

from riskapp.model.keys import Key, new_key
from riskapp.model.scenarios.instructions import SetHouse


@dataclass(frozen=True, slots=True, kw_only=True)
class AlignmentPhase:
    """One configuration: its share of the time, and how its house events are set."""

    name: str
    time_fraction: float
    houses: tuple[SetHouse, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Alignment:
    """Configurations that share the time. No failure carries over from one to another."""

    key: Key = field(default_factory=new_key)
    name: str
    label: str = ""
    phases: tuple[AlignmentPhase, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Substitution:
    """Failures that meet the hypothesis count only if the target occurs too."""

    key: Key = field(default_factory=new_key)
    name: str
    label: str = ""
    hypothesis: Key  # A gate or an event.
    target: Key | None = None  # With none, they never count: they cannot happen together.
