"""Dynamic gates as the method defines them, with sets and no reductions. It shares no code with
the solver. It gives histories, and the exact value of a small tree from its whole chain.
"""

import random
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
from scipy.sparse import lil_array
from scipy.sparse.linalg import expm_multiply

from riskapp.model.faulttree import Event, FaultTree, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import by_key
from riskapp.model.laws import Erlang, Rate
from riskapp.model.project import Project, Settings
from riskapp.model.quantities import Quantity

KINDS = {
    "vote": GateKind.AT_LEAST,
    "spare": GateKind.SPARE,
    "pand": GateKind.PRIORITY_AND,
    "por": GateKind.PRIORITY_OR,
    "dep": GateKind.DEPENDENCY,
    "seq": GateKind.SEQUENCE,
    "mutex": GateKind.EXCLUSION,
}


@dataclass(frozen=True)
class State:
    failed: frozenset = frozenset()
    spoilt: frozenset = frozenset()  # Priority gates that are out of order.
    using: frozenset = frozenset()  # Pairs of a spare gate and its unit.
    awake: frozenset = frozenset()
    drawn: frozenset = frozenset()  # Pairs of a dependency and whether it acts.
    worn: frozenset = frozenset()  # Pairs of an event and a stage that it has passed.


@dataclass
class Tree:
    """Gates are (word, k or probability, inputs), each after its inputs; the top is 'Top'."""

    gates: dict = field(default_factory=dict)
    events: dict = field(default_factory=dict)  # Each has its rate, dormancy and stages.

    def project(self, hours=1.0):
        gates = []
        for name, (word, number, inputs) in self.gates.items():
            gate = Gate(key=name, name=name, kind=KINDS[word], inputs=tuple(inputs))
            if word == "vote" and number in (1, len(inputs)):
                gate = replace(gate, kind=GateKind.OR if number == 1 else GateKind.AND)
            more = {"vote": {"at_least": number}, "dep": {"probability": number}}.get(word, {})
            gates.append(replace(gate, **more))
        events = []
        for name, (rate, dormancy, stages) in self.events.items():
            hourly = Quantity(rate, "/h")
            data = Rate(hourly) if stages == 1 else Erlang(hourly, stages)
            events.append(Event(key=name, name=name, data=data, dormancy=dormancy))
        return Project(
            settings=Settings(mission_time=Quantity(hours, "h")),
            trees=by_key(FaultTree(name="Tree", top="Top")),
            gates=by_key(*gates),
            events=by_key(*events),
        )

    def of(self, word):
        return {name: gate for name, gate in self.gates.items() if gate[0] == word}

    def module(self, name):
        if name in self.events or self.gates[name][0] == "spare":
            return {name}
        return set().union(*map(self.module, self.gates[name][2]))

    def start(self):
        modules = [self.module(unit) for _, _, units in self.of("spare").values() for unit in units]
        sleeping = [module for module in modules if not module & self.module("Top")]
        awake = {*self.events, *self.of("spare")}.difference(*sleeping)
        using = {name: units[0] for name, (_, _, units) in self.of("spare").items()}
        return State(using=frozenset(using.items()), awake=self.woken(awake, using))

    def woken(self, awake, using):
        awake = set(awake)
        for _ in using:
            awake = awake.union(*(self.module(unit) for g, unit in using.items() if g in awake))
        return frozenset(awake)

    def after(self, state, event):
        """Fail one event and let the gates follow. None if a restriction forbids it."""
        failed, spoilt, using = {*state.failed, event}, set(state.spoilt), dict(state.using)
        for name, (word, number, inputs) in self.gates.items():
            down = [part in failed for part in inputs]
            in_order = down == sorted(down, reverse=True)
            if (word == "seq" and not in_order) or (word == "mutex" and sum(down) > 1):
                return None
            if (word == "pand" and not in_order) or (word == "por" and any(down) and not down[0]):
                spoilt.add(name)
            if word == "spare" and using.get(name) in failed:
                del using[name]
                free = [unit for unit in inputs if unit not in failed | set(using.values())]
                using |= {name: free[0]} if free else {}
            fails = {
                "vote": word == "vote" and sum(down) >= number,
                "pand": all(down) and name not in spoilt,
                "por": down[0] and name not in spoilt,
                "spare": name not in using,
            }
            if fails.get(word):
                failed.add(name)
        return replace(
            state,
            failed=frozenset(failed),
            spoilt=frozenset(spoilt),
            using=frozenset(using.items()),
            awake=self.woken(state.awake, using),
        )

    def settled(self, state):
        """Give the chances of the states in which no dependent is waiting."""
        for name, (_, chance, (trigger, *dependents)) in self.of("dep").items():
            if trigger in state.failed and name not in dict(state.drawn):
                return [
                    (share * weight, end)
                    for acts, share in ((True, chance), (False, 1 - chance))
                    if share
                    for weight, end in self.settled(
                        replace(state, drawn=state.drawn | {(name, acts)})
                    )
                ]
            for dependent in dependents if (name, True) in state.drawn else ():
                if dependent not in state.failed and (later := self.after(state, dependent)):
                    return self.settled(later)
        return [(1.0, state)]

    def moves(self, state):
        for name, (rate, dormancy, stages) in self.events.items():
            pace = rate if name in state.awake else rate * dormancy
            passed = sum(event == name for event, _ in state.worn)
            if name in state.failed or not pace:
                continue
            if passed + 1 < stages:
                yield pace, replace(state, worn=state.worn | {(name, passed)})
            elif later := self.after(state, name):
                yield from ((pace * weight, end) for weight, end in self.settled(later))

    def share_of_histories_failed(self, hours, runs, chance):
        start, moves_from, failures = self.start(), cache(lambda state: list(self.moves(state))), 0
        for _ in range(runs):
            state, now = start, 0.0
            while "Top" not in state.failed and (moves := moves_from(state)):
                rates, ends = zip(*moves, strict=True)
                now += chance.expovariate(sum(rates))
                if now > hours:
                    break
                (state,) = chance.choices(ends, rates)
            failures += "Top" in state.failed
        return failures / runs

    def exact(self, hours=1.0):
        states, flows = {"failed": 0, self.start(): 1}, []
        waiting = [self.start()]
        for state in waiting:
            for rate, later in self.moves(state):
                end = "failed" if "Top" in later.failed else later
                if end not in states:
                    states[end] = len(states)
                    waiting.append(end)
                flows.append((states[state], states[end], rate))
        generator = lil_array((len(states), len(states)))
        for source, target, rate in flows:
            generator[target, source] += rate
            generator[source, source] -= rate
        return expm_multiply(generator.tocsr() * hours, np.eye(len(states))[1])[0]


def random_tree(seed, size=7):
    """Few rates, so that parts are often alike; and parts are shared wherever the rules allow."""
    chance, tree = random.Random(seed), Tree()
    rates = chance.choice([[1.0], [0.5, 1.0], [0.3, 0.7, 1.3, 0.0]])
    dormancies = chance.choice([[0.0], [0.5], [0.0, 0.4, 1.0]])

    def event():
        name = f"E{len(tree.events)}"
        stages = 2 if chance.random() < 0.08 else 1
        tree.events[name] = (chance.choice(rates), chance.choice(dormancies), stages)
        return name

    def gate(word, inputs, name=None):
        number = {"vote": chance.randint(1, len(inputs)), "dep": chance.choice([1, 1, 0.3])}
        name = name or f"G{len(tree.gates)}"
        tree.gates[name] = (word, number.get(word), inputs)
        return name

    def unit():
        if chance.random() < 0.8:
            return event()
        return gate(chance.choice(["vote", "pand", "spare"]), [event(), event()])

    parts = []
    while len(tree.events) < size - 2:
        if chance.random() < 0.5:
            spares = [unit() for _ in range(chance.randint(1, 2))]
            for _ in range(chance.randint(1, 3)):
                own = spares if chance.random() < 0.7 else chance.sample(spares, len(spares))
                parts.append(gate("spare", [unit(), *own]))
        else:
            parts += [event(), event()]

    def some(count):
        pool = list(dict.fromkeys([*parts, *tree.events] if chance.random() < 0.2 else parts))
        return chance.sample(pool, min(count, len(pool)))

    for _ in range(chance.randint(0, 3)):
        parts.append(
            gate(chance.choice(["vote", "vote", "pand", "por"]), some(chance.randint(2, 3)))
        )
    for _ in range(chance.choice([0, 1, 1, 2, 3])):
        trigger = event() if chance.random() < 0.2 else some(1)[0]
        dependents = chance.sample(list(tree.events), 2)[: chance.randint(1, 2)]
        if dependents := [name for name in dependents if name != trigger]:
            gate("dep", [trigger, *dependents])
    if chance.random() < 0.3:
        gate(chance.choice(["seq", "mutex"]), chance.sample(list(tree.events), 2))
    read = {part for word, _, inputs in tree.gates.values() if word != "dep" for part in inputs}
    gate(
        "vote",
        list(dict.fromkeys([*(part for part in parts if part not in read), *some(2)])),
        "Top",
    )
    return tree
