"""Small models whose keys are their names, and their probability by truth table."""

from itertools import product

import numpy as np

from riskapp.analysis.events.common_cause import expand_common_causes
from riskapp.analysis.events.probability import event_probabilities
from riskapp.model.expressions import Parameter
from riskapp.model.faulttree import CommonCauseGroup, Event, FaultTree, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import by_key
from riskapp.model.project import Project
from riskapp.model.tree_graph import keys_under


def event(name, data=None, **fields):
    return Event(key=name, name=name, data=data, **fields)


def gate(name, kind, *inputs, **fields):
    return Gate(key=name, name=name, kind=GateKind(kind), inputs=inputs, **fields)


def parameter(name, expression, **fields):
    return Parameter(key=name, name=name, expression=expression, **fields)


def group(name, model, members, data, *factors):
    return CommonCauseGroup(
        key=name, name=name, model=model, members=tuple(members), data=data, factors=factors
    )


def model(*items):
    """A project whose first gate is the top of its one tree."""

    def of(kind):
        return by_key(*(item for item in items if isinstance(item, kind)))

    trees = [FaultTree(name="Tree", top=top) for top in list(of(Gate))[:1]]
    return Project(
        trees=by_key(*trees),
        gates=of(Gate),
        events=of(Event),
        parameters=of(Parameter),
        common_causes=of(CommonCauseGroup),
    )


def named(project, name):
    (node,) = [n for n in (*project.gates.values(), *project.events.values()) if n.name == name]
    return node


def top_probability(project, name):
    project = expand_common_causes(project)
    top = named(project, name).key
    keys = [key for key in keys_under(project.gates, [top]) if key in project.events]
    (probabilities,) = event_probabilities(project, keys, project.settings.mission_time.to("h"))
    states = np.array(list(product([False, True], repeat=len(keys))))

    def occurs(key):
        if key in project.events:
            return states[:, keys.index(key)]
        node = project.gates[key]
        count = sum(occurs(below).astype(int) for below in node.inputs)
        return {
            GateKind.OR: count > 0,
            GateKind.AT_LEAST: count >= node.at_least,
            GateKind.NOT: count == 0,
            GateKind.XOR: count % 2 == 1,
        }.get(node.kind, count == len(node.inputs))

    return np.where(states, probabilities, 1 - probabilities).prod(axis=1)[occurs(top)].sum()
