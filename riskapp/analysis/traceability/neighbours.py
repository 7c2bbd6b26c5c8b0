"""All that one item is linked to."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from riskapp.analysis.fmeca.columns import mode_title
from riskapp.model.faulttree import Event, Gate
from riskapp.model.fmeca import FailureMode
from riskapp.model.functions import Component, Function
from riskapp.model.keys import Key
from riskapp.model.links import failure_modes, find, mentions
from riskapp.model.project import Project
from riskapp.model.scenario_uses import tree_instructions
from riskapp.model.scenarios.initiators import InitiatingEvent
from riskapp.model.scenarios.instructions import Collect
from riskapp.model.tree_graph import keys_under


@dataclass(frozen=True, slots=True)
class LinkedItem:
    group: str  # Such as "Components".
    title: str
    key: Key


def event_title(event: Event | Gate | InitiatingEvent) -> str:
    label = " ".join(event.label.split())
    return f"{event.name} {label}" if label and label != event.name else event.name


def linked_items(project: Project, key: Key) -> list[LinkedItem]:
    """List an item's links, both ways, with those that pass through a failure mode."""
    item = find(project, key)
    if isinstance(item, Function):
        modes = [mode for mode in failure_modes(project) if mode.function == key]
        components = [c.key for c in project.components.values() if key in c.functions]
        components += [mode.component or "" for mode in modes]
        return _links(project, (), components, modes, _events(project, components, modes))
    if isinstance(item, Component):
        modes = [mode for mode in failure_modes(project) if mode.component == key]
        functions = [*item.functions, *(mode.function or "" for mode in modes)]
        return _links(project, functions, (), modes, _events(project, [key], modes))
    if isinstance(item, FailureMode):
        events = _events(project, (), [item])
        return _links(project, [item.function or ""], [item.component or ""], (), events)
    if isinstance(item, Event | InitiatingEvent):
        modes = [mode for mode in failure_modes(project) if mode.key in item.failure_modes]
        components = [*item.components, *(mode.component or "" for mode in modes)]
        functions = [mode.function or "" for mode in modes]
        for component in filter(None, map(project.components.get, item.components)):
            functions += component.functions
        return _links(project, functions, components, modes, ()) + _users(project, key)
    return _users(project, key) if isinstance(item, Gate) else []


def _events(
    project: Project, components: Collection[Key], modes: Collection[FailureMode]
) -> list[Event | InitiatingEvent]:
    keys = {*components, *(mode.key for mode in modes)}
    events: list[Event | InitiatingEvent] = [*project.events.values(), *project.initiators.values()]
    return [
        event for event in events if not keys.isdisjoint(event.components + event.failure_modes)
    ]


def _links(
    project: Project,
    functions: Iterable[Key],
    components: Iterable[Key],
    modes: Iterable[FailureMode],
    events: Iterable[Event | InitiatingEvent],
) -> list[LinkedItem]:
    known_functions = filter(None, map(project.functions.get, dict.fromkeys(functions)))
    known_components = filter(None, map(project.components.get, dict.fromkeys(components)))
    return [
        *(LinkedItem("Functions", function.title, function.key) for function in known_functions),
        *(
            LinkedItem("Components", component.name, component.key)
            for component in known_components
        ),
        *(LinkedItem("Failure modes", mode_title(project, mode), mode.key) for mode in modes),
        *(LinkedItem("Events", event_title(event), event.key) for event in events),
    ]


def _users(project: Project, key: Key) -> list[LinkedItem]:
    """The event trees and studies that read a gate or an event, and its trees if it has several."""
    trees = project.trees.values() if len(project.trees) > 1 else ()
    return [
        *(
            LinkedItem("Fault trees", tree.name, tree.key)
            for tree in trees
            if key in keys_under(project.gates, [tree.top])
        ),
        *(
            LinkedItem("Event trees", tree.name, tree.key)
            for tree in project.event_trees.values()
            if Collect(key) in tree_instructions(tree)
        ),
        *(
            LinkedItem("Studies", study.name, study.key)
            for study in project.studies.values()
            if mentions(study.inputs, {key})
        ),
    ]
