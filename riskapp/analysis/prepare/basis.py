"""The part of a project that one top's results rest on."""

from dataclasses import dataclass

from riskapp.analysis.parts.live_data import live_data_problems, resolved_event, resolved_group
from riskapp.analysis.prepare.checks import unused_member_problems
from riskapp.analysis.prepare.spare_modules import has_dynamic_gates, own_logic
from riskapp.analysis.prepare.substitutions import substitution_problems, with_substitutions
from riskapp.model.event_data import Judgement
from riskapp.model.expressions import Expression
from riskapp.model.faulttree import CommonCauseGroup
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key, by_key, drop
from riskapp.model.laws import Formula
from riskapp.model.problems import Problem
from riskapp.model.project import Project
from riskapp.model.tree_graph import keys_at_work, parameters_used


@dataclass(frozen=True, slots=True)
class Basis:
    """A model is prepared from this alone, so its results hold for as long as this is equal.

    Whatever is missing here cannot reach a result, and so cannot leave one out of date unseen.
    """

    top: Key
    project: Project  # Cut down to what lies under the top, with live data turned into laws.
    from_outside: tuple[Problem, ...]  # Warnings that take the whole project to find.
    own_logic: frozenset[Key] = frozenset()  # What keeps a spare awake; empty in a static tree.
    dependency_order: tuple[Key, ...] = ()  # Equal projects may differ in this.


def basis_of(project: Project, top: Key) -> Basis:
    """Cut a project down to one top. It is quick, since it follows every edit in the window."""
    project = with_substitutions(project, top)
    under = keys_at_work(project.gates, [top])
    groups = _groups_of(project, set(under))
    members = [key for group in groups.values() for key in group.members]
    drawn = {key: project.events[key] for key in (*under, *members) if key in project.events}
    events = {key: resolved_event(project, event) for key, event in drawn.items()}
    data = [item.data for item in events.values()] + [group.data for group in groups.values()]
    expressions: list[Expression] = [own.expression for own in data if isinstance(own, Formula)]
    expressions += [factor for group in groups.values() for factor in group.factors]
    is_judged = any(isinstance(own, Judgement) for own in data)
    gates = {key: project.gates[key] for key in under if key in project.gates}
    # Dependencies act in the project's order, and not in that in which they are drawn.
    in_turn = [
        g for g in project.gates.values() if g.kind is GateKind.DEPENDENCY and g.key in gates
    ]
    gates = drop(gates, by_key(*in_turn)) | by_key(*in_turn)
    part = Project(
        settings=project.settings,
        gates=gates,
        events=events,
        common_causes=groups,
        parameters=parameters_used(project.parameters, expressions),
        experts=project.experts if is_judged else {},
        terms=project.terms if is_judged else {},
    )
    from_outside = (*unused_member_problems(project), *live_data_problems(project, drawn.values()))
    from_outside += tuple(substitution_problems(project, top))
    if has_dynamic_gates(part.gates):
        awake = own_logic(project, top).intersection(under)
        return Basis(top, part, from_outside, awake, tuple(gate.key for gate in in_turn))
    return Basis(top, part, from_outside)


def _groups_of(project: Project, keys: set[Key]) -> dict[Key, CommonCauseGroup]:
    return {
        key: resolved_group(project, group)
        for key, group in project.common_causes.items()
        if not keys.isdisjoint(group.members)
    }
