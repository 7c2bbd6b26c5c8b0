"""Substitutions, which hold for every top: each hypothesis implies its target."""

from collections.abc import Iterator
from dataclasses import replace

from riskapp.display.numbers import listed
from riskapp.model.faulttree import Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key, put
from riskapp.model.phases import MISSION
from riskapp.model.problems import Problem
from riskapp.model.project import Project


def with_substitutions(project: Project, top: Key) -> Project:
    """Make a top gate the AND of its own logic and of what the substitutions allow."""
    if not project.substitutions or top not in project.gates or top == MISSION:
        return project
    gate = project.gates[top]
    drawn = replace(gate, key=f"{top}/drawn", name=f"{gate.name} (as drawn)")

    def as_drawn(*keys: Key) -> tuple[Key, ...]:
        """A hypothesis or a target may be the top itself, or lie above it."""
        return tuple(drawn.key if key == top else key for key in keys)

    readers = [
        replace(own, inputs=as_drawn(*own.inputs))
        for own in project.gates.values()
        if top in own.inputs
    ]
    denials, rules = [], []
    for key, own in project.substitutions.items():
        hypothesis = as_drawn(own.hypothesis)
        name = f"{own.name} (does not apply)"
        denials.append(Gate(key=f"{key}/not", name=name, kind=GateKind.NOT, inputs=hypothesis))
        inputs = as_drawn(denials[-1].key, *filter(None, [own.target]))
        rules.append(Gate(key=key, name=f"{own.name} (is met)", kind=GateKind.OR, inputs=inputs))
    both = replace(gate, kind=GateKind.AND, inputs=(drawn.key, *(rule.key for rule in rules)))
    return replace(project, gates=put(project.gates, *readers, drawn, *denials, *rules, both))


def substitution_problems(project: Project, top: Key) -> Iterator[Problem]:
    if project.substitutions and top in project.gates:
        names = listed([own.name for own in project.substitutions.values()])
        message = f"It counts only the failures that are allowed by the substitutions: {names}."
        if top == MISSION:
            message = f"Substitutions are not applied to mission phases: {names}."
        yield Problem("warning", f"Gate {project.gates[top].name}", message, key=top)
