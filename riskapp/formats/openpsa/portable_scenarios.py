"""A project's scenarios, put into a form that Open-PSA can hold."""

from dataclasses import replace

from riskapp.analysis.scenarios.checks import drawn_problems
from riskapp.analysis.scenarios.frequencies import resolved_initiator, yearly_rate
from riskapp.formats.openpsa.names import identifiers
from riskapp.model.errors import InputError
from riskapp.model.expressions import Parameter
from riskapp.model.faulttree import Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key, by_key, put, unused_name
from riskapp.model.project import Project
from riskapp.model.scenario_uses import node_users, with_paths
from riskapp.model.scenarios.configurations import Substitution
from riskapp.model.scenarios.event_trees import EventSequence
from riskapp.model.scenarios.initiators import (
    ParameterFrequency,
    TypedFrequency,
)

TYPED = "/frequency"  # Ends the key of the parameter that stands for a typed frequency.


def ready_to_write(project: Project, *, whole: bool) -> tuple[Project, list[str]]:
    """Give the project to write, and any warning. A single fault tree goes without scenarios."""
    errors = [own for own in drawn_problems(project) if own.severity == "error"] if whole else []
    if whole and not errors:
        return _without_open_paths(_with_frequency_parameters(project)), []
    if errors and not project.trees:
        message = f"{errors[0].message} Open-PSA cannot hold that."
        raise InputError(message, errors[0].remedy, place=errors[0].place)
    bare = replace(
        project, initiators={}, event_trees={}, sequences={}, rules={}, end_states={}, alignments={}
    )
    return bare, [f"{error} Until then, the scenarios are left out." for error in errors[:1]]


def spelt_out(project: Project, substitution: Substitution) -> Gate | None:
    """Give a hypothesis that is written as its inputs, since SCRAM allows no gate there."""
    gate = project.gates.get(substitution.hypothesis)
    is_plain = gate and gate.kind in (GateKind.AND, GateKind.OR) and len(gate.inputs) > 1
    return gate if is_plain else None


def nodes_to_write(project: Project) -> list[Key]:
    """List the gates and events that the scenarios will name."""
    keys = list(node_users(replace(project, substitutions={})))
    for own in project.substitutions.values():
        gate = spelt_out(project, own)
        keys += gate.inputs if gate else [own.hypothesis]
        if own.target:
            keys.append(own.target)
    return keys


def _with_frequency_parameters(project: Project) -> Project:
    initiators, parameters = [], []
    taken = {parameter.name for parameter in project.parameters.values()}
    for initiator in (resolved_initiator(project, own) for own in project.initiators.values()):
        frequency = initiator.frequency
        if isinstance(frequency, TypedFrequency):
            name = unused_name(f"{identifiers([initiator.name])[0]}_frequency", taken)
            taken.add(name)
            rate = yearly_rate(project, initiator, drawn=True) or 0.0
            key = initiator.key + TYPED
            parameters.append(Parameter(key=key, name=name, unit="years-1", expression=rate))
            frequency = ParameterFrequency(key)
        initiators.append(replace(initiator, frequency=frequency))
    return replace(
        project, initiators=by_key(*initiators), parameters=put(project.parameters, *parameters)
    )


def _without_open_paths(project: Project) -> Project:
    trees = project.event_trees.values()
    if all(path.target for tree in trees for path in tree.paths()):
        return project
    taken = {sequence.name for sequence in project.sequences.values()}
    end = EventSequence(name=unused_name("Unfinished", taken), label="No end state is named yet")
    ended = (with_paths(tree, lambda p: replace(p, target=p.target or end.key)) for tree in trees)
    return replace(project, event_trees=by_key(*ended), sequences=put(project.sequences, end))
