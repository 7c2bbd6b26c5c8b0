"""Events as the results name them, alone and in cut sets."""

from collections.abc import Iterable

from riskapp.analysis.events.common_cause import members_behind
from riskapp.analysis.quantify.results import EventResult, FuzzyImportance, Importance
from riskapp.model.faulttree import Event, Gate
from riskapp.model.keys import Key


def event_result(
    event: Event | Gate, classic: Importance | None = None, fuzzy: FuzzyImportance | None = None
) -> EventResult:
    """Put an event's measures under its name."""
    return EventResult(
        key=event.key,
        name=event.name,
        label=event.label,
        sources=members_behind(event.key),
        classic=classic,
        fuzzy=fuzzy,
    )


def cut_set_members(
    events: Iterable[Event],
) -> tuple[tuple[str, ...], tuple[str, ...], tuple[Key, ...]]:
    """Give a cut set's sorted names, its labels, and the project's events that it makes fail."""
    by_name = sorted(events, key=lambda event: event.name)
    sources = dict.fromkeys(key for event in by_name for key in members_behind(event.key))
    names, labels = (event.name for event in by_name), (event.label for event in by_name)
    return tuple(names), tuple(labels), tuple(sources)
