"""Small and large fault trees for the editor's tests. Each node's key is its name."""

import random
from dataclasses import replace

from riskapp.model.faulttree import Event, FaultTree, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import by_key
from riskapp.model.laws import Probability
from riskapp.model.project import Project


def tree_of(**formulas):
    """`tree_of(Top="or A G", G="and B C")`. The first gate is the top, and events have p = 0.1."""
    gates = []
    for name, formula in formulas.items():
        kind, *inputs = formula.split()
        kind = GateKind(kind.replace("_", " "))
        gates.append(Gate(key=name, name=name, kind=kind, inputs=tuple(inputs)))
    names = dict.fromkeys(key for gate in gates for key in gate.inputs if key not in formulas)
    return Project(
        trees=by_key(FaultTree(key="tree", name="Tree", top=gates[0].key)),
        gates=by_key(*gates),
        events=by_key(*(Event(key=name, name=name, data=Probability(0.1)) for name in names)),
    )


def formulas_of(project):
    return {
        gate.name: " ".join([gate.kind, *(project.node(key).name for key in gate.inputs)])
        for gate in project.gates.values()
    }


def random_tree(events, seed=0, repeats=0.0):
    """Gates of two to six inputs with labels of all lengths, and some share of repeated events."""
    chance = random.Random(seed)
    loose, formulas = [f"E{number}" for number in range(events)], {}
    while len(loose) > 1:
        inputs = [
            loose.pop(chance.randrange(len(loose)))
            for _ in range(min(len(loose), chance.randint(2, 6)))
        ]
        if chance.random() < repeats:
            inputs = dict.fromkeys([*inputs, f"E{chance.randrange(events)}"])
        loose.append(f"G{len(formulas)}")
        formulas[loose[-1]] = " ".join([chance.choice(["or", "or", "and"]), *inputs])
    project = tree_of(**dict(reversed(formulas.items())))
    words = [
        "valve",
        "stuck",
        "open",
        "primary",
        "coolant",
        "pump",
        "electronics",
        "fails",
        "to start",
    ]

    def labelled(nodes):
        return {
            key: replace(node, label=" ".join(chance.choices(words, k=chance.randint(1, 5))))
            for key, node in nodes.items()
        }

    return replace(project, gates=labelled(project.gates), events=labelled(project.events))


def chain(length):
    return tree_of(
        **{f"G{n}": f"or E{n} {'G' if n + 1 < length else 'E'}{n + 1}" for n in range(length)}
    )
