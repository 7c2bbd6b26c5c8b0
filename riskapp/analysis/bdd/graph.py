"""A fault tree in normal form: no constant, no pass-through gate, and no two gates alike.

Node 0 is false, the events come next, and each gate comes after its inputs. A literal is twice a
node's number, plus 1 where it is negated. An OR is a negated AND of negated inputs.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import pairwise
from operator import and_, xor

from riskapp.analysis.bdd.logic import Logic
from riskapp.model.keys import Key

FALSE, TRUE = 0, 1

# A gate's kind is one of these or, for a vote, the number of inputs that it needs.
ALL, ODD = 0, -1


class Graph:
    """Builds gates in normal form. Each method takes literals, and gives its result's."""

    def __init__(self, event_count: int) -> None:
        self.event_count = event_count
        self.inputs: list[tuple[int, ...]] = [()] * (event_count + 1)
        self.kinds = [ALL] * (event_count + 1)
        self.roots: list[int] = []
        self._known: dict[tuple[int, ...], int] = {}

    def __len__(self) -> int:
        return len(self.inputs)

    def gate(self, kind: int, inputs: Sequence[int]) -> int:
        """Add a gate of the kind ALL or ODD, or a vote that needs `kind` inputs."""
        if kind == ALL:
            return self.all_of(inputs)
        return self.odd_of(inputs) if kind == ODD else self.at_least(kind, inputs)

    def all_of(self, inputs: Iterable[int]) -> int:
        distinct = dict.fromkeys(inputs)
        distinct.pop(TRUE, None)
        if FALSE in distinct or any(literal ^ 1 in distinct for literal in distinct):
            return FALSE
        return self._add(ALL, tuple(distinct)) if distinct else TRUE

    def any_of(self, inputs: Iterable[int]) -> int:
        return self.all_of([literal ^ 1 for literal in inputs]) ^ 1

    def at_least(self, needed: int, inputs: Sequence[int]) -> int:
        """An input that is listed twice counts twice."""
        needed -= inputs.count(TRUE)
        open_inputs = tuple(literal for literal in inputs if literal > TRUE)
        if not 0 < needed <= len(open_inputs):
            return TRUE if needed <= 0 else FALSE
        if needed == len(open_inputs):
            return self.all_of(open_inputs)
        return self.any_of(open_inputs) if needed == 1 else self._add(needed, open_inputs)

    def odd_of(self, inputs: Sequence[int]) -> int:
        """An XOR. Inputs that are listed twice cancel."""
        negated = sum(inputs) & 1
        counts = Counter(literal & ~1 for literal in inputs if literal > TRUE)
        unpaired = tuple(literal for literal, count in counts.items() if count & 1)
        return (self._add(ODD, unpaired) if unpaired else FALSE) ^ negated

    def opposite_of(self, formula: int) -> int:
        return formula ^ 1

    def _add(self, kind: int, inputs: tuple[int, ...]) -> int:
        if len(inputs) == 1:
            return inputs[0]
        literal = self._known.setdefault((kind, *sorted(inputs)), 2 * len(self.inputs))
        if literal == 2 * len(self.inputs):
            self.inputs.append(inputs)
            self.kinds.append(kind)
        return literal

    def parents(self) -> list[list[int]]:
        """For each node, the gates in use that it feeds, as literals negated where it is.

        Being a root counts as feeding node 0.
        """
        parents: list[list[int]] = [[] for _ in self.inputs]
        for root in self.roots:
            parents[root >> 1].append(FALSE)
        for gate in range(len(self) - 1, self.event_count, -1):
            if parents[gate]:
                for literal in self.inputs[gate]:
                    parents[literal >> 1].append(2 * gate + (literal & 1))
        return parents

    def states_at_rest(self) -> list[int]:
        """For each node, 1 if it is true while no event occurs."""
        return self.states([0] * self.event_count, 1)

    def roots_caused_by(self, trials: Sequence[Iterable[int]]) -> list[int]:
        """For each root, a bit for each trial: whether it is true when just those events occur.

        A trial lists events by their positions, counting from 0.
        """
        occurs = [0] * self.event_count
        for trial, events in enumerate(trials):
            for event in events:
                occurs[event] |= 1 << trial
        states, flips = self.states(occurs, len(trials)), (0, (1 << len(trials)) - 1)
        return [states[root >> 1] ^ flips[root & 1] for root in self.roots]

    def states(self, events: Sequence[int], trials: int) -> list[int]:
        """Work out every node in many trials at once. A state has a bit for each trial."""
        every_trial = (1 << trials) - 1
        flips = (0, every_trial)  # For an input as it is, and negated.
        states = [0, *events]
        for gate in range(self.event_count + 1, len(self)):
            kind = self.kinds[gate]
            inputs = [states[literal >> 1] ^ flips[literal & 1] for literal in self.inputs[gate]]
            if kind in (ALL, ODD):
                states.append(reduce(and_ if kind == ALL else xor, inputs))
            else:
                states.append(_vote_in_trials(kind, inputs, every_trial))
        return states


def _vote_in_trials(needed: int, inputs: list[int], every_trial: int) -> int:
    """Give a bit for each trial in which at least `needed` of the inputs have theirs."""
    reached = [every_trial]  # The trials in which at least 0, 1, 2... inputs so far are true.
    for state in filter(None, inputs):
        more = [had | (state & fewer) for fewer, had in pairwise([*reached, 0])]
        reached = [every_trial, *filter(None, more[:needed])]
    return reached[needed] if len(reached) > needed else 0


def graph_of(logic: Logic, roots: Iterable[Key]) -> Graph:
    """Put a tree's logic in normal form, with these gates or events as its roots."""
    graph = Graph(len(logic.events))
    literals = {key: 2 * number for number, key in enumerate(logic.events, start=1)}
    literals |= {key: TRUE if occurs else FALSE for key, occurs in logic.houses.items()}
    for key, (kind, needed, keys) in logic.gates.items():
        literals[key] = kind.rule.truth(graph, [literals[part] for part in keys], needed)
    graph.roots = [literals[key] for key in roots]
    return graph
