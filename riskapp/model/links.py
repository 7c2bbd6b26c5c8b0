"""Finding any item by its key, and what else is affected when it goes."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import fields, replace
from itertools import chain
from typing import TypeVar

from riskapp.model.event_data import DataEntry
from riskapp.model.experts import Expert, Term
from riskapp.model.expressions import Parameter
from riskapp.model.faulttree import CommonCauseGroup, Event, FaultTree, Gate
from riskapp.model.fixes import Fix
from riskapp.model.flow import Block, Branch, Flow, FlowGate
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.functions import Component, Function
from riskapp.model.keys import Key, KeyedItem, put
from riskapp.model.phases import Phase
from riskapp.model.project import Project
from riskapp.model.scenarios.configurations import Alignment, Substitution
from riskapp.model.scenarios.event_trees import EndState, EventSequence, EventTree
from riskapp.model.scenarios.initiators import InitiatingEvent, LossCause
from riskapp.model.scenarios.instructions import Rule
from riskapp.model.studies import Study

Item = (
    Function
    | Flow
    | Branch
    | Block
    | FlowGate
    | Component
    | DataEntry
    | Worksheet
    | FailureMode
    | FaultTree
    | Gate
    | Event
    | Parameter
    | CommonCauseGroup
    | LossCause
    | InitiatingEvent
    | EventTree
    | EventSequence
    | EndState
    | Rule
    | Alignment
    | Substitution
    | Phase
    | Expert
    | Term
    | Fix
    | Study
)
_AnyEvent = TypeVar("_AnyEvent", Event, InitiatingEvent)


def find(project: Project, key: Key) -> Item | None:
    """Look up an item of any kind, the parts of flows and the rows of worksheets included."""
    for field in fields(project):
        items: Mapping[Key, Item] = getattr(project, field.name)
        if isinstance(items, Mapping) and key in items:
            return items[key]
    flow_parts = (part for flow in project.flows.values() for part, _ in flow.parts())
    nested: Iterator[Item] = chain(flow_parts, failure_modes(project))
    return next((item for item in nested if item.key == key), None)


def failure_modes(project: Project) -> Iterator[FailureMode]:
    return (mode for worksheet in project.worksheets.values() for mode in worksheet.modes)


def dependents(project: Project, keys: Collection[Key]) -> list[str]:
    """Say, a line each, what loses a link if these items are deleted."""
    gone = set(keys)
    return [
        *_dependents_in_design(project, gone),
        *_dependent_events(project, gone),
        *_dependents_of_trees(project, gone),
    ]


def forget(project: Project, keys: Collection[Key]) -> Project:
    """Clear the links to deleted items from components, failure modes, events, groups and fixes.

    Flows and gates are left to their own edits. A study or a phase keeps its broken link, which
    the problems list then reports, because nothing could honestly be put in its place.
    """
    gone = set(keys)
    groups = [
        replace(group, members=_without(group.members, gone))
        for group in project.common_causes.values()
        if not gone.isdisjoint(group.members)
    ]
    return replace(
        project,
        components=_updated(project.components, _unlinked_components(project, gone)),
        worksheets=_updated(project.worksheets, _unlinked_worksheets(project, gone)),
        events=_updated(project.events, _unlinked_events(project.events.values(), gone)),
        initiators=_updated(
            project.initiators, _unlinked_events(project.initiators.values(), gone)
        ),
        fixes=_updated(project.fixes, _unlinked_fixes(project, gone)),
        common_causes=_updated(project.common_causes, groups),
    )


def _dependents_in_design(project: Project, gone: set[Key]) -> Iterator[str]:
    for flow in project.flows.values():
        if flow.function in gone or any(block.function in gone for block in flow.blocks()):
            yield f"The flow of {_flow_owner(project, flow)}"
    for component in project.components.values():
        if component.key not in gone and not gone.isdisjoint(component.functions):
            yield f"Component {component.name}, in the matrix"
    for mode in failure_modes(project):
        if mode.key not in gone and {mode.function, mode.component} & gone:
            yield f"Failure mode {mode.name or '(unnamed)'}"


def _dependent_events(project: Project, gone: set[Key]) -> Iterator[str]:
    for event in project.events.values():
        if event.key not in gone and _links_to(event, gone):
            remark = "" if gone.isdisjoint(event.rate_links) else ", which takes its rate from it"
            yield f"Event {event.name}{remark}"
    for initiator in project.initiators.values():
        if _links_to(initiator, gone):
            yield f"Initiating event {initiator.name}"


def _dependents_of_trees(project: Project, gone: set[Key]) -> Iterator[str]:
    for group in project.common_causes.values():
        if not gone.isdisjoint(group.members):
            yield f"Common-cause group {group.name}"
    for phase in project.phases.values():
        if phase.gate in gone:
            yield f"Phase {phase.name}"
    for fix in project.fixes.values():
        if _rests_on(fix, gone):
            yield f"Fix {fix.name}"
    for study in project.studies.values():
        if mentions(study.inputs, gone):
            yield f"Study {study.name}"


def _updated(items: Mapping[Key, KeyedItem], changed: list[KeyedItem]) -> Mapping[Key, KeyedItem]:
    """Keep the same object if nothing changed, so that cached results stay valid."""
    return put(items, *changed) if changed else items


def _without(links: tuple[Key, ...], gone: set[Key]) -> tuple[Key, ...]:
    return tuple(key for key in links if key not in gone)


def _unlinked_components(project: Project, gone: set[Key]) -> list[Component]:
    return [
        replace(item, functions={k: role for k, role in item.functions.items() if k not in gone})
        for item in project.components.values()
        if not gone.isdisjoint(item.functions)
    ]


def _unlinked_worksheets(project: Project, gone: set[Key]) -> list[Worksheet]:
    return [
        replace(worksheet, modes=tuple(_unlinked_mode(mode, gone) for mode in worksheet.modes))
        for worksheet in project.worksheets.values()
        if any(mode.function in gone or mode.component in gone for mode in worksheet.modes)
    ]


def _unlinked_events(events: Iterable[_AnyEvent], gone: set[Key]) -> list[_AnyEvent]:
    return [
        replace(
            event,
            components=_without(event.components, gone),
            failure_modes=_without(event.failure_modes, gone),
        )
        for event in events
        if _links_to(event, gone)
    ]


def _unlinked_fixes(project: Project, gone: set[Key]) -> list[Fix]:
    return [
        replace(
            fix,
            effects=tuple(effect for effect in fix.effects if effect.event not in gone),
            actions=_without(fix.actions, gone),
        )
        for fix in project.fixes.values()
        if _rests_on(fix, gone)
    ]


def _links_to(event: Event | InitiatingEvent, keys: set[Key]) -> bool:
    return not (keys.isdisjoint(event.components) and keys.isdisjoint(event.failure_modes))


def _rests_on(fix: Fix, keys: set[Key]) -> bool:
    return not keys.isdisjoint([*fix.actions, *(effect.event for effect in fix.effects)])


def _unlinked_mode(mode: FailureMode, gone: set[Key]) -> FailureMode:
    if mode.function in gone:
        mode = replace(mode, function=None, serial=0)
    return replace(mode, component=None) if mode.component in gone else mode


def _flow_owner(project: Project, flow: Flow) -> str:
    function = project.functions.get(flow.function or "")
    return f"{function.number} {function.name}" if function else "the mission"


def mentions(value: object, keys: set[Key]) -> bool:
    """Tell whether a study's inputs hold a link to any of these."""
    if isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, list | tuple):
        return any(mentions(item, keys) for item in value)
    return isinstance(value, str) and value in keys
