"""Seeded random trees, and their right answers from a truth table."""

import random

import numpy as np

from riskapp.model.event_data import HouseState
from riskapp.model.faulttree import Event, EventKind, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import by_key
from riskapp.model.project import Project

COHERENT_KINDS = [GateKind.AND, GateKind.OR] * 3 + [GateKind.AT_LEAST, GateKind.INHIBIT]


def tree(**gates):
    """Make a project from `top=("or", "a", "b")`; a number in the kind's place is a vote.

    Names serve as keys, and any input that is not a gate is an event.
    """
    made = [
        Gate(key=name, name=name, kind=GateKind.AT_LEAST, at_least=kind, inputs=tuple(inputs))
        if isinstance(kind, int)
        else Gate(key=name, name=name, kind=GateKind(kind), inputs=tuple(inputs))
        for name, (kind, *inputs) in gates.items()
    ]
    events = {key: Event(key=key, name=key) for g in made for key in g.inputs if key not in gates}
    return Project(gates=by_key(*made), events=events)


def tangle(events, cut_sets):
    """An OR of random triples, for which no variable order is good."""
    rng, names = random.Random(0), [f"e{number}" for number in range(events)]
    triples = {f"g{number}": ("and", *rng.sample(names, 3)) for number in range(cut_sets)}
    return tree(top=("or", *triples), **triples)


def random_tree(seed, coherent, events=10, gates=12):
    """Give a project and its top, with shared parts, modules, houses and repeated inputs."""
    rng = random.Random(seed)
    leaves = [Event(name=f"e{number}") for number in range(rng.randint(events // 2, events))]
    if rng.random() < 0.3:
        leaves.append(Event(name="h", kind=EventKind.HOUSE, data=HouseState(rng.random() < 0.5)))
    everything = [event.key for event in leaves]
    unused, made, sharing = everything.copy(), [], rng.choice([0.05, 0.3, 0.6])
    for number in range(rng.randint(1, gates)):
        kind = rng.choice(
            COHERENT_KINDS + ([] if coherent else [GateKind.NOT] * 2 + [GateKind.XOR])
        )
        inputs = tuple(
            unused.pop(rng.randrange(len(unused)))
            if unused and rng.random() > sharing
            else rng.choice(everything)
            for _ in range(1 if kind == GateKind.NOT else rng.choice([1, 2, 2, 2, 3, 3, 4, 5]))
        )
        needed = rng.randint(1, len(inputs))
        made.append(Gate(name=f"g{number}", kind=kind, inputs=inputs, at_least=needed))
        everything.append(made[-1].key)
        unused.append(made[-1].key)
    tops = tuple(key for key in unused if key in by_key(*made))
    made.append(Gate(name="top", kind=rng.choice(COHERENT_KINDS), inputs=tops, at_least=1))
    return Project(gates=by_key(*made), events=by_key(*leaves)), made[-1].key


class TruthTable:
    """Row r is the state in which the events at the set bits of r have occurred."""

    def __init__(self, project, events):
        self.project = project
        rows = np.arange(2 ** len(events))
        self.states = (rows[:, None] >> np.arange(len(events)) & 1).astype(bool)
        self._columns = dict(zip(events, self.states.T, strict=True))

    def column(self, key):
        if key not in self._columns:
            self._columns[key] = self._work_out(key)
        return self._columns[key]

    def _work_out(self, key):
        if key in self.project.events:
            return np.full(len(self.states), self.project.events[key].data.occurs)
        gate = self.project.gates[key]
        true = np.sum([self.column(part) for part in gate.inputs], axis=0)
        return {
            GateKind.AND: true == len(gate.inputs),
            GateKind.INHIBIT: true == len(gate.inputs),
            GateKind.OR: true > 0,
            GateKind.AT_LEAST: true >= gate.at_least,
            GateKind.NOT: true == 0,
            GateKind.XOR: true % 2 == 1,
        }[gate.kind]

    def weights(self, probabilities):
        return np.where(self.states, probabilities, 1 - probabilities).prod(axis=1)

    def probability(self, key, probabilities):
        return self.weights(probabilities)[self.column(key)].sum()

    def birnbaum(self, key, probabilities, event):
        """Add up only the states that the event decides, so that nothing cancels needlessly."""
        column = self.column(key).astype(int)
        change = column[np.arange(len(column)) | 1 << event] - column
        return self.weights(with_value(probabilities, event, 0.0)) @ change

    def cut_sets(self, key):
        minimal = []
        for row in np.flatnonzero(self.column(key)).tolist():
            if not any(row & smaller == smaller for smaller in minimal):
                minimal.append(row)
        return {tuple(np.flatnonzero(self.states[row]).tolist()) for row in minimal}


def with_value(probabilities, event, value):
    changed = probabilities.copy()
    changed[event] = value
    return changed
