"""All that one item is linked to."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from riskapp.analysis.fmeca.columns import mode_title
from riskapp.model.faulttree import Event, Gate
from riskapp.model.fmeca import FailureMode
from riskapp.model.functions import Component, Function
from riskapp.model.keys import Key, KeyedItem
from riskapp.model.links import failure_modes, find, mentions
from riskapp.model.project import Project
from riskapp.model.scenario_uses import tree_instructions
from riskapp.model.scenarios.initiators import InitiatingEvent
from riskapp.model.scenarios.instructions import Collect
from riskapp.model.tree_graph import keys_under


@dataclass(frozen=True, slots=True)
class LinkedItem:
    """One line in the list of an item's links."""

    group: str  # Such as "Components".
    title: str
    key: Key


def event_title(event: Event | Gate | InitiatingEvent) -> str:
    """Give the name and, if it says more, the label, on one line."""
    label = " ".join(event.label.split())
    return f"{event.name}: {label}" if label and label != event.name else event.name


def linked_items(project: Project, key: Key) -> list[LinkedItem]:
    """List an item's links, both ways, with those that pass through a failure mode."""
    match item := find(project, key):
        case Function():
            return _of_function(project, key)
        case Component():
            return _of_component(project, item)
        case FailureMode():
            events = _events(project, (), [item])
            return _links(project, [item.function], [item.component], (), events)
        case Event() | InitiatingEvent():
            return _of_event(project, item) + _users(project, key)
        case Gate():
            return _users(project, key)
        case _:  # Nothing else has links.
            return []


def _of_function(project: Project, key: Key) -> list[LinkedItem]:
    modes = [mode for mode in failure_modes(project) if mode.function == key]
    components = [part.key for part in project.components.values() if key in part.functions]
    components += [mode.component for mode in modes if mode.component]
    return _links(project, (), components, modes, _events(project, components, modes))


def _of_component(project: Project, component: Component) -> list[LinkedItem]:
    modes = [mode for mode in failure_modes(project) if mode.component == component.key]
    functions = [*component.functions, *(mode.function for mode in modes)]
    return _links(project, functions, (), modes, _events(project, [component.key], modes))


def _of_event(project: Project, event: Event | InitiatingEvent) -> list[LinkedItem]:
    modes = [mode for mode in failure_modes(project) if mode.key in event.failure_modes]
    components = [*event.components, *(mode.component for mode in modes)]
    functions = [mode.function for mode in modes]
    for component in _known(project.components, event.components):
        functions += component.functions
    return _links(project, functions, components, modes, ())


def _known(items: Mapping[Key, KeyedItem], keys: Iterable[Key | None]) -> list[KeyedItem]:
    """Look each key up once, passing over empty and broken links."""
    return [items[key] for key in dict.fromkeys(keys) if key and key in items]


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
    functions: Iterable[Key | None],
    components: Iterable[Key | None],
    modes: Iterable[FailureMode],
    events: Iterable[Event | InitiatingEvent],
) -> list[LinkedItem]:
    known_functions = _known(project.functions, functions)
    known_components = _known(project.components, components)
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
