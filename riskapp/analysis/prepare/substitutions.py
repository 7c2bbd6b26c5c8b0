"""Substitutions, which hold for every top: each hypothesis implies its target.

They are solved as gates that no drawing shows. The top becomes the AND of its own logic and, for
each substitution, of "NOT hypothesis OR target" (the declarative substitutions of Open-PSA).
"""

from collections.abc import Iterator
from dataclasses import replace

from riskapp.display.numbers import listed
from riskapp.model.faulttree import Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key, put
from riskapp.model.phases import MISSION
from riskapp.model.problems import Problem
from riskapp.model.project import Project
from riskapp.model.scenarios.configurations import Substitution

_AS_DRAWN = " (as drawn)"  # After the name of the top's own logic, since names must differ.


def substitutions_in_force(project: Project, top: Key) -> dict[Key, Substitution]:
    """Give those that apply to a top, each by the key of the NOT gate over its hypothesis."""
    if top not in project.gates or top == MISSION:
        return {}
    return {f"{key}/not": substitution for key, substitution in project.substitutions.items()}


def with_substitutions(project: Project, top: Key) -> Project:
    """Make a top gate the AND of its own logic and of what the substitutions allow."""
    substitutions = substitutions_in_force(project, top)
    if not substitutions:
        return project
    gate = project.gates[top]
    drawn = replace(gate, key=f"{top}/drawn", name=gate.name + _AS_DRAWN)

    def as_drawn(*keys: Key) -> tuple[Key, ...]:
        """A hypothesis or a target may be the top itself, or lie above it."""
        return tuple(drawn.key if key == top else key for key in keys)

    parents = [
        replace(parent, inputs=as_drawn(*parent.inputs))
        for parent in project.gates.values()
        if top in parent.inputs
    ]
    negations, implications = [], []
    for key, rule in substitutions.items():
        name, inputs = f"{rule.name} (does not apply)", as_drawn(rule.hypothesis)
        negations.append(Gate(key=key, name=name, kind=GateKind.NOT, inputs=inputs))
        name, inputs = f"{rule.name} (is met)", as_drawn(key, *filter(None, [rule.target]))
        implications.append(Gate(key=rule.key, name=name, kind=GateKind.OR, inputs=inputs))
    allowed = (implication.key for implication in implications)
    new_top = replace(gate, kind=GateKind.AND, inputs=(drawn.key, *allowed))
    gates = put(project.gates, *parents, drawn, *negations, *implications, new_top)
    return replace(project, gates=gates)


def drawn_name(gate: Gate) -> str:
    """Give the name by which the analyst knows a gate from `with_substitutions`."""
    return gate.name.removesuffix(_AS_DRAWN)


def substitution_problems(project: Project, top: Key) -> Iterator[Problem]:
    """Warn that substitutions have changed a top's result, or that a mission does without them."""
    if project.substitutions and top in project.gates:
        names = listed([substitution.name for substitution in project.substitutions.values()])
        message = f"It counts only the failures that are allowed by the substitutions: {names}."
        if top == MISSION:
            message = f"Substitutions are not applied to mission phases: {names}."
        remedy = "The Scenarios workspace lists them, under Imported logic."
        yield Problem("warning", f"Gate {project.gates[top].name}", message, remedy, key=top)
