"""From a project and one of its gates or events to the model that is analysed."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import networkx as nx

from riskapp.analysis.bdd.logic import Logic
from riskapp.analysis.events.common_cause import expand_common_causes
from riskapp.analysis.events.evaluator import Evaluator
from riskapp.analysis.events.probability import unit_probability
from riskapp.analysis.fuzzy.checks import judgement_problems, panel_problems, settings_problems
from riskapp.analysis.fuzzy.pooling import pool
from riskapp.analysis.fuzzy.weights import weigh
from riskapp.analysis.identity import equal_label_problems
from riskapp.analysis.prepare.basis import Basis, basis_of
from riskapp.analysis.prepare.checks import top_problems
from riskapp.analysis.prepare.dependencies import static_reading
from riskapp.analysis.prepare.dynamic_checks import waking_problems
from riskapp.analysis.prepare.model import PreparedModel
from riskapp.analysis.prepare.network import network_of
from riskapp.analysis.prepare.spare_modules import has_dynamic_gates
from riskapp.model.errors import InputError
from riskapp.model.event_data import HouseState, Judgement, MeasuredData
from riskapp.model.experts import Triangle
from riskapp.model.faulttree import Event, EventKind, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key, drop, put
from riskapp.model.problems import Problem
from riskapp.model.project import Conversion, Project
from riskapp.model.tree_graph import KeyGraph, reached, tree_graph


def prepare(project: Project, top: Key, states: Mapping[Key, bool] | None = None) -> PreparedModel:
    """Prepare a gate or an event. `states` takes some nodes as failed (True) or as working."""
    return prepare_from(basis_of(project, top), states)


def prepare_from(basis: Basis, states: Mapping[Key, bool] | None = None) -> PreparedModel:
    """Check a basis, expand its common causes, pool its judgements and settle its conversion."""
    states = states or {}
    problems = _problems(basis)
    errors = [problem for problem in problems if problem.severity == "error"]
    faulty = {error.key for error in errors if error.key}
    expanded = expand_common_causes(_without_bad_data(basis.project, faulty))
    possibilities = _pooled(expanded)
    # A what-if must not change the conversion, so this is settled before the states apply.
    is_mixed = bool(possibilities) and _has_measured_data(expanded)
    suited = Conversion.TOP if possibilities and not is_mixed else Conversion.EVENTS
    conversion = basis.project.settings.conversion or suited
    resolved, top = _switched(expanded, states), basis.top
    network, acting = None, []
    if has_dynamic_gates(resolved.gates):
        conversion = Conversion.EVENTS  # A possibility has no time at which it fails.
        if not errors:
            network = network_of(resolved.gates, top, _houses(resolved), basis.own_logic)
            acting = reached(network.influences, [network.top])
        resolved, top = static_reading(resolved, top)
    graph = tree_graph(resolved.gates)
    logic = _logic(resolved, graph, top, acting)
    return PreparedModel(
        basis=basis,
        resolved=resolved,
        graph=graph,
        logic=logic,
        possibilities={key: possibilities[key] for key in logic.events if key in possibilities},
        conversion=conversion,
        network=network,
        is_mixed=is_mixed,
        states=states,
        data_problems=tuple(problems),
    )


def logic_of(project: Project, top: Key) -> Logic:
    """Give a top's logic alone, without the time that checking its data takes."""
    resolved = expand_common_causes(basis_of(project, top).project)
    if has_dynamic_gates(resolved.gates):
        resolved, top = static_reading(resolved, top)
    return _logic(resolved, tree_graph(resolved.gates), top)


def _problems(basis: Basis) -> list[Problem]:
    """Check all that the top's result depends on. The panel counts only if it judged there."""
    project = basis.project
    if wrong_settings := list(settings_problems(project.settings)):
        return wrong_settings
    problems = top_problems(project, basis.top)
    if judged := _judged_events(project):
        problems += [*panel_problems(project), *judgement_problems(project, judged)]
    return [
        *problems,
        *equal_label_problems(project),
        *waking_problems(project, basis.own_logic),
        *basis.from_outside,
    ]


def _without_bad_data(project: Project, faulty: set[Key]) -> Project:
    """Clear the data that an error touches, so that the rest can be evaluated."""
    if not faulty:
        return project
    has_bad_parameter = not faulty.isdisjoint(project.parameters)
    groups = [g for g in project.common_causes.values() if g.key in faulty or has_bad_parameter]
    spoilt = {*faulty, *(key for group in groups for key in group.members)}
    if not faulty.isdisjoint([*project.experts, *project.terms]):
        spoilt.update(event.key for event in _judged_events(project))
    if has_bad_parameter:
        spoilt.update(_events_with_no_value(project))
    return replace(
        project,
        events={
            key: replace(event, data=None, units=1, must_fail=1) if key in spoilt else event
            for key, event in project.events.items()
        },
        common_causes=drop(project.common_causes, [group.key for group in groups]),
    )


def _events_with_no_value(project: Project) -> Iterator[Key]:
    evaluator = Evaluator.of(project)
    for key, event in project.events.items():
        try:
            if isinstance(event.data, MeasuredData):
                unit_probability(event.data, evaluator)
        except InputError:
            yield key


def _judged_events(project: Project) -> list[Event]:
    return [event for event in project.events.values() if isinstance(event.data, Judgement)]


def _has_measured_data(project: Project) -> bool:
    return any(isinstance(event.data, MeasuredData) for event in project.events.values())


def _pooled(project: Project) -> dict[Key, Triangle]:
    weights = weigh(project.experts).weights
    return {
        key: pooled.possibility
        for key, event in project.events.items()
        if isinstance(event.data, Judgement)
        and (pooled := pool(event.data, weights, project.terms))
    }


def _switched(project: Project, states: Mapping[Key, bool]) -> Project:
    """Apply the states that change the logic: those of house events and of gates.

    The members of a common-cause group are gates by now.
    """
    houses = []
    for key, failed in states.items():
        node = project.gates.get(key) or project.events.get(key)
        if node and (isinstance(node, Gate) or node.kind is EventKind.HOUSE):
            houses.append(
                Event(key=key, name=node.name, kind=EventKind.HOUSE, data=HouseState(failed))
            )
    if not houses:
        return project
    return replace(project, gates=drop(project.gates, states), events=put(project.events, *houses))


def _houses(project: Project) -> dict[Key, bool]:
    return {
        key: event.data == HouseState(occurs=True)
        for key, event in project.events.items()
        if isinstance(event.data, HouseState) or event.kind is EventKind.HOUSE
    }


def _logic(project: Project, graph: KeyGraph, top: Key, acting: Iterable[Key] = ()) -> Logic:
    """Order the nodes, inputs first. A gate with an unfinished input is unfinished too.

    The events among `acting` are listed too, although the logic may not read them.
    """
    switches = _houses(project)
    events: dict[Key, None] = {}
    houses: dict[Key, bool] = {}
    gates: dict[Key, tuple[GateKind, int, tuple[Key, ...]]] = {}
    for key in nx.dfs_postorder_nodes(graph, top) if top in graph else [top]:
        if gate := project.gates.get(key):
            known = all(part in gates or part in events or part in houses for part in gate.inputs)
            if known and gate.kind.rule.takes(len(gate.inputs)):
                gates[key] = (gate.kind, gate.at_least, gate.inputs)
        elif key in switches:
            houses[key] = switches[key]
        elif key in project.events:
            events[key] = None
    events |= {key: None for key in acting if key in project.events and key not in switches}
    return Logic(top, tuple(events), houses, gates)
