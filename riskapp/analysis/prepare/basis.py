"""The part of a project that one top's results rest on."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from riskapp.analysis.parts.live_data import live_data_problems, resolved_event, resolved_group
from riskapp.analysis.prepare.checks import unused_member_problems
from riskapp.analysis.prepare.spare_modules import has_dynamic_gates, own_logic
from riskapp.analysis.prepare.substitutions import (
    substitution_problems,
    substitutions_in_force,
    with_substitutions,
)
from riskapp.model.event_data import Judgement
from riskapp.model.expressions import Expression
from riskapp.model.faulttree import CommonCauseGroup, Event, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key, drop
from riskapp.model.laws import Formula
from riskapp.model.problems import Problem
from riskapp.model.project import Project
from riskapp.model.scenarios.configurations import Substitution
from riskapp.model.tree_graph import keys_at_work, parameters_used


@dataclass(frozen=True, slots=True, kw_only=True)
class Basis:
    """A model is prepared from this alone, so its results hold for as long as this is equal.

    Whatever is missing here cannot reach a result, and so cannot leave one out of date unseen.
    """

    top: Key
    project: Project  # Cut down to what lies under the top, with live data turned into laws.
    from_outside: tuple[Problem, ...]  # Warnings that take the whole project to find.
    own_logic: frozenset[Key]  # What keeps a spare awake; empty in a static tree.
    # Dependencies act in this order, which `==` on the project's gates would overlook.
    dependency_order: tuple[Key, ...]
    # They are gates of the project by now. Each is under the key of its NOT gate.
    substitutions: Mapping[Key, Substitution]


def basis_of(project: Project, top: Key) -> Basis:
    """Cut a project down to one top. It is quick, since it follows every edit in the window."""
    project = with_substitutions(project, top)
    under = keys_at_work(project.gates, [top])
    gates = {key: project.gates[key] for key in under if key in project.gates}
    dependencies = _dependencies_in_order(project, gates)
    groups = _groups_of(project, set(under))
    drawn_events = _events_of(project, under, groups.values())
    events = {event.key: resolved_event(project, event) for event in drawn_events}
    is_judged = any(isinstance(event.data, Judgement) for event in events.values())
    part = Project(
        settings=project.settings,
        gates=drop(gates, dependencies) | dependencies,
        events=events,
        common_causes=groups,
        parameters=parameters_used(project.parameters, _formulas_of(events, groups)),
        experts=project.experts if is_judged else {},
        terms=project.terms if is_judged else {},
    )
    awake = own_logic(project, top) if has_dynamic_gates(gates) else frozenset()
    return Basis(
        top=top,
        project=part,
        from_outside=(
            *unused_member_problems(project),
            *live_data_problems(project, drawn_events),
            *substitution_problems(project, top),
        ),
        own_logic=awake.intersection(under),
        dependency_order=tuple(dependencies),
        substitutions=substitutions_in_force(project, top),
    )


def _dependencies_in_order(project: Project, gates: Mapping[Key, Gate]) -> dict[Key, Gate]:
    """Dependencies act in the project's order, and not in that in which they are drawn."""
    return {
        key: gate
        for key, gate in project.gates.items()
        if gate.kind is GateKind.DEPENDENCY and key in gates
    }


def _groups_of(project: Project, keys: set[Key]) -> dict[Key, CommonCauseGroup]:
    return {
        key: resolved_group(project, group)
        for key, group in project.common_causes.items()
        if not keys.isdisjoint(group.members)
    }


def _events_of(
    project: Project, keys: Sequence[Key], groups: Iterable[CommonCauseGroup]
) -> list[Event]:
    """A group's members count even if the top does not use them: they share its causes."""
    members = [key for group in groups for key in group.members]
    wanted = dict.fromkeys([*keys, *members])
    return [project.events[key] for key in wanted if key in project.events]


def _formulas_of(
    events: Mapping[Key, Event], groups: Mapping[Key, CommonCauseGroup]
) -> list[Expression]:
    """List the events' formulas and the groups' factors: all that can name a parameter."""
    all_data = [event.data for event in events.values()] + [group.data for group in groups.values()]
    formulas = [data.expression for data in all_data if isinstance(data, Formula)]
    return formulas + [factor for group in groups.values() for factor in group.factors]
