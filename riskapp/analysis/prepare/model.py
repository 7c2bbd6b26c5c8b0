"""A top event with common causes, house events and judgements resolved."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import networkx as nx

from riskapp.analysis.bdd.logic import Logic
from riskapp.analysis.events.timing import Timing, joined, timings_of
from riskapp.analysis.prepare.basis import Basis
from riskapp.analysis.prepare.dynamic_checks import mixing_problems
from riskapp.analysis.prepare.network import DynamicNetwork, network_of
from riskapp.analysis.prepare.substitutions import drawn_name
from riskapp.display import numbers
from riskapp.model.errors import InputError
from riskapp.model.experts import Triangle
from riskapp.model.faulttree import Event, Gate
from riskapp.model.keys import Key
from riskapp.model.problems import Problem
from riskapp.model.project import Conversion, Project, Settings
from riskapp.model.tree_graph import KeyGraph, above

MIXED_AT_TOP = (
    "It mixes measured and judged events, and conversion at the top was chosen. That turns "
    "measured probabilities into possibilities, so the result may be wrong by orders of magnitude."
)


def raise_first_error(problems: Iterable[Problem]) -> None:
    """Raise the first error among some problems as an `InputError`, which counts the others."""
    if errors := [problem for problem in problems if problem.severity == "error"]:
        first, others = errors[0], len(errors) - 1
        more = f" The check lists {numbers.counted(others, 'more error')}." if others else ""
        raise InputError(first.message, first.remedy + more, place=first.place)


@dataclass(frozen=True, kw_only=True, eq=False)
class PreparedModel:
    """What every result, check, highlighted path and hand-off reads. Make one with `prepare`.

    A model with errors is prepared as far as it goes, so that a drawing can show what is
    finished. Call `refuse_errors` before quantifying the top.
    """

    basis: Basis
    # The basis with no groups: each member is an OR gate over its causes. Data that an error
    # touches is cleared.
    resolved: Project
    graph: KeyGraph  # From each gate under the top to its inputs.
    logic: Logic  # Without the unfinished gates, and those above them.
    possibilities: Mapping[Key, Triangle]  # The panel's pooled answer for each judged event.
    conversion: Conversion  # The one in force: chosen, or the one that suits this top.
    is_mixed: bool  # It has both judged and measured events.
    states: Mapping[Key, bool]  # Events taken as failed (True) or as working.
    data_problems: tuple[Problem, ...]
    # Set for a sound tree with dynamic gates. `resolved` and `logic` are then only its static
    # reading, with spare and priority gates as AND and dependencies as OR.
    network: DynamicNetwork | None = None

    @property
    def top(self) -> Key:
        return self.basis.top

    @property
    def settings(self) -> Settings:
        return self.resolved.settings

    @property
    def is_fuzzy(self) -> bool:
        """Whether possibilities go up the tree, to be converted at the top."""
        return bool(self.possibilities) and self.conversion is Conversion.TOP

    @cached_property
    def events(self) -> list[Event]:
        """The basic events, in the order of the engine's columns."""
        return [self.resolved.events[key] for key in self.logic.events]

    @cached_property
    def timings(self) -> dict[Key, Timing]:
        """How each basic event behaves over time. One taken as failed or working stays so."""
        timings = timings_of(self.resolved, self.logic.events)
        return timings | {key: Timing() for key in self.states if key in timings}

    @cached_property
    def timing(self) -> Timing:
        """That of the top. It is an unavailability if anything under it is repaired or tested."""
        return joined(self.timings.values())

    @cached_property
    def moving(self) -> dict[Key, None]:
        """The events that fail as time passes, in their order, as opposed to fixed ones."""
        return {
            key: None for key, timing in self.timings.items() if timing.varies or timing.is_repaired
        }

    @property
    def problems(self) -> tuple[Problem, ...]:
        return (*self.data_problems, *self.conversion_problems, *self.mixing_problems)

    @cached_property
    def mixing_problems(self) -> list[Problem]:
        """The errors for what cannot stand beside dynamic gates."""
        if self.network is None:
            return []
        basis = self.basis
        return list(mixing_problems(basis.project, basis.substitutions, self.network, self.timings))

    @cached_property
    def conversion_problems(self) -> list[Problem]:
        """The problems of converting at the top. There are none under conversion per event."""
        problems = self._negation_problems()
        if self.is_fuzzy and self.is_mixed:
            remedy = "Convert automatically or per event, which keeps them as they are."
            place = f"Gate {self.node(self.top).name}"
            problems.append(Problem("warning", place, MIXED_AT_TOP, remedy, self.top))
        return problems

    @cached_property
    def as_network(self) -> DynamicNetwork:
        """The dynamic gates' network or, so that it can be simulated, that of a static tree."""
        return self.network or network_of(self.resolved.gates, self.top, self.logic.houses, ())

    def node(self, key: Key) -> Gate | Event:
        """Look up a gate or an event, as it is analysed or else as it is drawn."""
        is_resolved = key in self.resolved.gates or key in self.resolved.events
        return (self.resolved if is_resolved else self.basis.project).node(key)

    def above(self, keys: Collection[Key]) -> set[Key]:
        """Give some nodes, and every gate that they lie under."""
        return above(self.graph, keys) | set(keys)

    def rises_with(self, keys: Collection[Key]) -> bool:
        """Whether no NOT gate, XOR gate or substitution lies above any of these events."""
        return not self._negations_above(keys)

    def negation_above(self, keys: Collection[Key]) -> str:
        """Name the negation above these nodes for a message: a substitution, or NOT or XOR."""
        negations, rules = self._negations_above(keys), self.basis.substitutions
        if negations and all(key in rules for key in negations):
            return f"the substitution {rules[negations[0]].name}"
        return "a NOT or XOR gate"

    def converting(self, conversion: Conversion) -> Self:
        """Give the same model under another conversion. A dynamic tree has only the one."""
        return self if self.network else replace(self, conversion=conversion)

    def with_constant(self, constant: float) -> Self:
        """Give the same model under another value of Onisawa's C."""
        settings = replace(self.settings, onisawa_constant=constant)
        return replace(self, resolved=replace(self.resolved, settings=settings))

    def refuse_errors(self) -> None:
        """Raise `InputError` if the model has an error."""
        raise_first_error(self.problems)

    def _negations_above(self, keys: Collection[Key]) -> list[Key]:
        if self.logic.coherent:
            return []
        affected = self.above(keys)
        gates = self.logic.gates.items()
        return [key for key, (kind, _, _) in gates if key in affected and not kind.rule.monotone]

    def _negation_problems(self) -> list[Problem]:
        """Possibilities go up vertex by vertex only while the top rises with every judged event."""
        if not self.is_fuzzy:
            return []
        problems = []
        for key in self._negations_above(self.possibilities):
            gate, under = self.resolved.gates[key], nx.dfs_preorder_nodes(self.graph, key)
            event = self.node(next(below for below in under if below in self.possibilities))
            remedy = "Convert per event (--convert events), or give the event measured data."
            judged = f"the judged event '{event.name}', and possibilities cannot pass it."
            if rule := self.basis.substitutions.get(key):
                place, message = f"Substitution {rule.name}", f"It depends on {judged}"
                problems.append(Problem("error", place, message, remedy, rule.key))
            else:
                place = f"Gate {drawn_name(gate)}"
                message = f"This {gate.kind.rule.name} lies above {judged}"
                problems.append(Problem("error", place, message, remedy, key))
        return problems
