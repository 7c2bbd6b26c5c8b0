"""Making one event of several that stand for the same failure."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, assert_never

from riskapp.model import links
from riskapp.model.dormancy import HOT, dormancy_text, sleepers
from riskapp.model.edits.faulttree import redirect_roots
from riskapp.model.edits.names import comparable, retire_names
from riskapp.model.errors import EditRefusedError
from riskapp.model.event_data import EventData, Judgement, LinkedRate
from riskapp.model.faulttree import CommonCauseGroup, Event, Gate
from riskapp.model.fixes import Effect, Fix
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key, drop, put
from riskapp.model.project import Project


class DifferingDataError(EditRefusedError):
    """A merge would drop data. `choices` are the events whose data the merged event can take."""

    def __init__(self, choices: Sequence[Event]) -> None:
        super().__init__("These events have different data.", "Choose the data to keep.")
        self.choices = choices


def merge_events(project: Project, keys: Sequence[Key], data_from: Key | None = None) -> Project:
    """Put the first event in the place of the others, with all their links and notes.

    Where their data differ, `data_from` must say whose to keep.
    """
    if any(key not in project.events for key in keys):
        raise EditRefusedError("One of these events no longer exists.", "Choose again.")
    events = [project.events[key] for key in dict.fromkeys(keys)]
    kept = events[0].key
    gone = {event.key for event in events[1:]}
    gates = [
        _gate_after_merge(gate, kept, gone)
        for gate in project.gates.values()
        if not gone.isdisjoint(gate.inputs)
    ]
    group = _only_group(project, events)
    source = _data_source(events, group, data_from)
    merged = replace(_combined(events, source), dormancy=_only_dormancy(project, events))
    if isinstance(source.data, LinkedRate) and set(merged.rate_links) != set(source.rate_links):
        raise EditRefusedError(
            f"{source.name} takes its rate from its {source.data.origin}, and merging would add "
            "others to them.",
            "Give the events the same links first.",
        )
    groups = [replace(group, members=_redirected(group.members, kept, gone))] if group else []
    studies = [
        replace(study, inputs=_relinked(study.inputs, kept, gone))
        for study in project.studies.values()
        if links.mentions(study.inputs, gone)
    ]
    edited = replace(
        project,
        events=put(drop(project.events, gone), merged),
        gates=put(project.gates, *gates),
        common_causes=put(project.common_causes, *groups),
        fixes={key: _fix_after_merge(fix, kept, gone) for key, fix in project.fixes.items()},
        studies=put(project.studies, *studies),
    )
    return retire_names(project, redirect_roots(edited, gone, kept))


def keep_separate(project: Project, keys: Sequence[Key]) -> Project:
    """Record that events are different failures, for as long as they keep their labels."""
    events = (project.events[key] for key in keys if key in project.events)
    marked = [replace(event, separate_label=event.label or event.name) for event in events]
    return replace(project, events=put(project.events, *marked))


def _redirected(keys: Sequence[Key], kept: Key, gone: set[Key]) -> tuple[Key, ...]:
    return tuple(dict.fromkeys(kept if key in gone else key for key in keys))


def _gate_after_merge(gate: Gate, kept: Key, gone: set[Key]) -> Gate:
    inputs = _redirected(gate.inputs, kept, gone)
    if len(inputs) < len(gate.inputs) and not _ignores_repeats(gate.kind):
        raise EditRefusedError(
            f"Gate {gate.name} has these events as separate inputs, and would change its meaning.",
            "Take one of them out of that gate first.",
        )
    return replace(gate, inputs=inputs)


def _ignores_repeats(kind: GateKind) -> bool:
    match kind:
        case GateKind.AND | GateKind.OR:
            return True
        case GateKind.AT_LEAST | GateKind.XOR | GateKind.NOT | GateKind.INHIBIT:
            return False
        case (
            GateKind.SPARE
            | GateKind.PRIORITY_AND
            | GateKind.PRIORITY_OR
            | GateKind.DEPENDENCY
            | GateKind.SEQUENCE
            | GateKind.EXCLUSION
        ):
            return False
        case _:
            assert_never(kind)


def _only_group(project: Project, events: Sequence[Event]) -> CommonCauseGroup | None:
    """Give the common-cause group that the merged event will be in."""
    memberships = [
        (event, group)
        for group in project.common_causes.values()
        for event in events
        if event.key in group.members
    ]
    if len(memberships) > 1:
        (first, its_group), (second, other_group) = memberships[:2]
        raise EditRefusedError(
            f"{first.name} is a unit of common-cause group {its_group.name}, and {second.name} "
            f"is a unit of {'it too' if other_group is its_group else other_group.name}.",
            "Take one of them out of its group first.",
        )
    return memberships[0][1] if memberships else None


def _only_dormancy(project: Project, events: Sequence[Event]) -> float:
    """Give the dormancy that the events agree on. The default counts only where it is a spare's."""
    spares = sleepers(project.gates)
    stated = {e.dormancy: e for e in events if e.dormancy != HOT or e.key in spares}
    if len(stated) > 1:
        first, second, *_ = (f"{e.name} is {dormancy_text(e.dormancy)}" for e in stated.values())
        raise EditRefusedError(f"{first}, but {second}.", "Give them the same dormancy first.")
    return next(iter(stated), HOT)


def _data_source(
    events: Sequence[Event], group: CommonCauseGroup | None, chosen: Key | None
) -> Event:
    """Give the event whose kind, data and units the merged event takes."""
    holders = [event for event in events if event.data or event.units > 1]
    if group:  # Its data overrides a member's own, so there is only one choice.
        member = next(event for event in events if event.key in group.members)
        if chosen != member.key:
            _check_data_is_the_groups(holders, member, group)
        return member
    choices: list[Event] = []
    for event in _with_pooled_answers(holders):
        if event.key == chosen:
            return event
        if all(_data_of(event) != _data_of(other) for other in choices):
            choices.append(event)
    if len(choices) > 1:
        raise DifferingDataError(choices)
    return choices[0] if choices else events[0]


def _check_data_is_the_groups(
    holders: Sequence[Event], member: Event, group: CommonCauseGroup
) -> None:
    if any(_data_of(event) != (group.data, 1, 1) for event in holders if event is not member):
        raise DifferingDataError([member])


def _data_of(event: Event) -> tuple[EventData | None, int, int]:
    return event.data, event.units, event.must_fail


def _with_pooled_answers(events: Sequence[Event]) -> list[Event]:
    """Give each judged event the answers of the experts who judged only the others."""
    pooled: dict[Key, Key] = {}
    for event in reversed(events):
        if isinstance(event.data, Judgement):
            pooled.update(event.data.terms)
    return [
        replace(event, data=Judgement({**pooled, **event.data.terms}))
        # Where no answer is added, the factor of applied fixes still holds.
        if isinstance(event.data, Judgement) and pooled.keys() - event.data.terms.keys()
        else event
        for event in events
    ]


def _combined(events: Sequence[Event], source: Event) -> Event:
    """Join the links, notes and assumptions. Any other text with no place goes into the note."""
    first = events[0]
    label = next((event.label for event in events if event.label), "")
    notes = [event.note for event in events]
    attributes: dict[str, str] = {}
    for event in events:
        if event.label and comparable(event.label) != comparable(label):
            notes.append(f"Merged with {event.name}: {event.label}")
        if event.source not in ("", source.source):  # It does not vouch for the data that is kept.
            notes.append(f"Source of {event.name}: {event.source}")
        for name, value in event.attributes.items():
            if attributes.setdefault(name, value) != value:
                notes.append(f"{name} of {event.name}: {value}")
    return replace(
        source,
        key=first.key,
        name=first.name,
        label=label,
        separate_label=first.separate_label,
        components=_union(event.components for event in events),
        failure_modes=_union(event.failure_modes for event in events),
        note="\n".join(dict.fromkeys(filter(None, notes))),
        assumption="\n".join(dict.fromkeys(e.assumption for e in events if e.assumption)),
        attributes=attributes,
    )


def _union(lists: Iterable[Sequence[Key]]) -> tuple[Key, ...]:
    return tuple(dict.fromkeys(key for keys in lists for key in keys))


def _fix_after_merge(fix: Fix, kept: Key, gone: set[Key]) -> Fix:
    """A fix that acted on several of the events acts once on the merged one."""
    effects: dict[Key, Effect] = {}
    for effect in fix.effects:
        event = kept if effect.event in gone else effect.event
        effects.setdefault(event, replace(effect, event=event))
    return replace(fix, effects=tuple(effects.values()))


def _relinked(value: Any, kept: Key, gone: set[Key]) -> Any:
    """Copy a study's inputs, with the links to the merged events redirected."""
    if isinstance(value, Mapping):
        return {name: _relinked(item, kept, gone) for name, item in value.items()}
    if isinstance(value, list):
        if all(isinstance(item, str) for item in value) and not gone.isdisjoint(value):
            return list(_redirected(value, kept, gone))
        return [_relinked(item, kept, gone) for item in value]
    return kept if isinstance(value, str) and value in gone else value
