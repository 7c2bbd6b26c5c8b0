"""The formulas that paths collect, in one graph in which a basic event is one variable."""

from collections.abc import Iterable, Mapping

from riskapp.analysis.bdd.graph import FALSE, TRUE, Graph
from riskapp.analysis.bdd.logic import Logic
from riskapp.model.keys import Key
from riskapp.model.scenarios.configurations import Substitution
from riskapp.model.scenarios.instructions import SetHouse
from riskapp.model.tree_graph import KeyGraph, above

Switched = frozenset[Key]  # The house events that are not as the fault trees have them.


class Formulas:
    """A formula is known by its literal in `graph`, where equal formulas are one node."""

    def __init__(self, logic: Logic, inputs: KeyGraph, constants: Mapping[Key, bool]) -> None:
        """`constants` are the basic events that are certain (True) or impossible."""
        self._logic, self._inputs = logic, inputs
        self.graph = Graph(len(logic.events))
        self._literals = {key: 2 * number for number, key in enumerate(logic.events, start=1)}
        for key, occurs in (*logic.houses.items(), *constants.items()):
            self._literals[key] = TRUE if occurs else FALSE
        for key, (kind, needed, keys) in logic.gates.items():
            parts = [self._literals[part] for part in keys]
            self._literals[key] = kind.rule.truth(self.graph, parts, needed)
        self._variants: dict[Switched, dict[Key, int]] = {frozenset(): {}}

    def switched(self, before: Switched, houses: Iterable[SetHouse]) -> Switched:
        """Give the house events that are switched once these have been set."""
        for house in houses:
            is_usual = self._logic.houses[house.event] == house.occurs
            before = before - {house.event} if is_usual else before | {house.event}
        return before

    def of(self, node: Key, switched: Switched = frozenset()) -> int:
        """Give the formula of a gate or an event while some house events are switched."""
        if switched not in self._variants:
            self._variants[switched] = self._variant(switched)
        return self._variants[switched].get(node, self._literals[node])

    def allowed_by(self, substitutions: Iterable[Substitution], switched: Switched) -> int:
        """Give the formula that every hypothesis implies its target."""
        implications = []
        for rule in substitutions:
            target = self.of(rule.target, switched) if rule.target else FALSE
            implications.append(self.graph.any_of([self.of(rule.hypothesis, switched) ^ 1, target]))
        return self.graph.all_of(implications)

    def _variant(self, switched: Switched) -> dict[Key, int]:
        """Build again only the gates above the switched house events."""
        changed = {key: self._literals[key] ^ 1 for key in switched}
        affected = above(self._inputs, switched)
        for key, (kind, needed, keys) in self._logic.gates.items():
            if key in affected:
                parts = [changed.get(part, self._literals[part]) for part in keys]
                changed[key] = kind.rule.truth(self.graph, parts, needed)
        return changed
