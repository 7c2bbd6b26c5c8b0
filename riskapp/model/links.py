"""Finding any item by its key, and what else is affected when it goes."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import fields, replace
from typing import Any

from riskapp.model.event_data import DataEntry
from riskapp.model.experts import Expert, Term
from riskapp.model.expressions import Parameter
from riskapp.model.faulttree import CommonCauseGroup, Event, FaultTree, Gate
from riskapp.model.fixes import Fix
from riskapp.model.flow import Block, Branch, Flow, FlowGate
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.functions import Component, Function
from riskapp.model.keys import Key, put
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


def find(project: Project, key: Key) -> Item | None:
    for field in fields(project):
        items: Mapping[Key, Item] = getattr(project, field.name)
        if isinstance(items, Mapping) and key in items:
            return items[key]
    nested: Iterator[Item] = (part for flow in project.flows.values() for part, _ in flow.parts())
    return next((part for part in nested if part.key == key), None) or next(
        (mode for mode in failure_modes(project) if mode.key == key), None
    )


def failure_modes(project: Project) -> Iterator[FailureMode]:
    return (mode for worksheet in project.worksheets.values() for mode in worksheet.modes)


def dependents(project: Project, keys: Collection[Key]) -> list[str]:
    """Say, a line each, what loses a link if these items are deleted."""
    gone = set(keys)
    modes = [m for m in failure_modes(project) if {m.function, m.component} & gone]
    flows = [
        flow
        for flow in project.flows.values()
        if flow.function in gone or any(block.function in gone for block in flow.blocks())
    ]
    return [
        *(f"The flow of {_flow_owner(project, flow)}" for flow in flows),
        *(
            f"Component {component.name}, in the matrix"
            for component in project.components.values()
            if component.key not in gone and not gone.isdisjoint(component.functions)
        ),
        *(f"Failure mode {mode.name or '(unnamed)'}" for mode in modes if mode.key not in gone),
        *(
            f"Event {event.name}"
            + ("" if gone.isdisjoint(event.rate_links) else ", which takes its rate from it")
            for event in project.events.values()
            if event.key not in gone and _links_to(event, gone)
        ),
        *(f"Initiating event {i.name}" for i in project.initiators.values() if _links_to(i, gone)),
        *(
            f"Common-cause group {group.name}"
            for group in project.common_causes.values()
            if not gone.isdisjoint(group.members)
        ),
        *(f"Phase {phase.name}" for phase in project.phases.values() if phase.gate in gone),
        *(f"Fix {fix.name}" for fix in project.fixes.values() if _rests_on(fix, gone)),
        *(f"Study {s.name}" for s in project.studies.values() if mentions(s.inputs, gone)),
    ]


def forget(project: Project, keys: Collection[Key]) -> Project:
    """Clear the links to deleted items from components, failure modes, events, groups and fixes.

    Flows and gates are left to their own edits. A study or a phase keeps its broken link, which
    the problems list then reports, because nothing could honestly be put in its place.
    """
    gone = set(keys)

    def without(links: tuple[Key, ...]) -> tuple[Key, ...]:
        return tuple(key for key in links if key not in gone)

    def unlinked(items: Iterable[Event | InitiatingEvent]) -> list[Event | InitiatingEvent]:
        return [
            replace(
                item, components=without(item.components), failure_modes=without(item.failure_modes)
            )
            for item in items
            if _links_to(item, gone)
        ]

    changed: dict[str, list[Any]] = {
        "components": [
            replace(item, functions={k: v for k, v in item.functions.items() if k not in gone})
            for item in project.components.values()
            if not gone.isdisjoint(item.functions)
        ],
        "worksheets": [
            replace(item, modes=tuple(_unlinked(mode, gone) for mode in item.modes))
            for item in project.worksheets.values()
            if any(mode.function in gone or mode.component in gone for mode in item.modes)
        ],
        "events": unlinked(project.events.values()),
        "initiators": unlinked(project.initiators.values()),
        "fixes": [
            replace(
                item,
                effects=tuple(effect for effect in item.effects if effect.event not in gone),
                actions=without(item.actions),
            )
            for item in project.fixes.values()
            if _rests_on(item, gone)
        ],
        "common_causes": [
            replace(item, members=without(item.members))
            for item in project.common_causes.values()
            if not gone.isdisjoint(item.members)
        ],
    }
    parts: dict[str, Any] = {
        name: put(getattr(project, name), *items) for name, items in changed.items() if items
    }
    return replace(project, **parts)


def _links_to(event: Event | InitiatingEvent, keys: set[Key]) -> bool:
    return not (keys.isdisjoint(event.components) and keys.isdisjoint(event.failure_modes))


def _rests_on(fix: Fix, keys: set[Key]) -> bool:
    return not keys.isdisjoint([*fix.actions, *(effect.event for effect in fix.effects)])


def _unlinked(mode: FailureMode, gone: set[Key]) -> FailureMode:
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
