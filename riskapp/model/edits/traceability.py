"""Edits of the links from events to components and failure modes."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from riskapp.model.edits.scenarios import change_initiator
from riskapp.model.faulttree import Event
from riskapp.model.keys import Key, put
from riskapp.model.project import Project


def set_event_links(
    project: Project, key: Key, components: Sequence[Key], failure_modes: Sequence[Key]
) -> Project:
    """Set the links of an event, or of an initiating event."""
    parts, modes = tuple(components), tuple(failure_modes)
    if key in project.initiators:
        return change_initiator(project, key, components=parts, failure_modes=modes)
    event = replace(project.events[key], components=parts, failure_modes=modes)
    return replace(project, events=put(project.events, event))


def add_links(project: Project, pairs: Iterable[tuple[Key, Key]]) -> Project:
    """Link each event to a component or a failure mode."""
    events = dict(project.events)
    for key, target in pairs:
        events[key] = _linked(project, events[key], target, True)
    return replace(project, events=events)


def set_linked_events(project: Project, target: Key, keys: Iterable[Key]) -> Project:
    """Make these the only events that are linked to a component or a failure mode."""
    chosen = set(keys)
    events = {key: _linked(project, e, target, key in chosen) for key, e in project.events.items()}
    return replace(project, events=events)


def _linked(project: Project, event: Event, target: Key, wanted: bool) -> Event:
    is_component = target in project.components
    links = event.components if is_component else event.failure_modes
    if (target in links) == wanted:
        return event
    links = (*links, target) if wanted else tuple(key for key in links if key != target)
    return replace(event, components=links) if is_component else replace(event, failure_modes=links)
