"""Which scenarios each end state counts, and what is wrong with that."""

import math
from collections.abc import Iterator

import networkx as nx

from riskapp.model.keys import Key
from riskapp.model.problems import Problem
from riskapp.model.project import Project
from riskapp.model.scenario_uses import end_states_of
from riskapp.model.scenarios.event_trees import EndState
from riskapp.model.scenarios.nesting import nesting_graph
from riskapp.model.tree_graph import cycles

Scenario = tuple[Key, Key]  # An initiating event and a sequence.


def scenarios_of(project: Project) -> dict[Key, set[Scenario]]:
    """Give the scenarios of each end state, those of the end states in it too."""
    states = end_states_of(project)
    graph = nesting_graph(states)
    found: dict[Key, set[Scenario]] = {}
    for key in nx.dfs_postorder_nodes(graph):
        found[key] = {
            (initiator, member.sequence)
            for member in (states[key].members if key in states else ())
            for initiator in ([member.initiator] if member.initiator else project.initiators)
        }.union(*(found.get(part, ()) for part in graph[key]))
    return {key: found[key] for key in states}


def end_state_problems(project: Project) -> Iterator[Problem]:
    states = end_states_of(project)
    for cycle in cycles(nesting_graph(states)):
        route = ", ".join(states[key].name for key in cycle)
        message = f"It is a part of itself, through the cycle {route}."
        yield _error(states[cycle[0]], message, "Break the cycle.")
    units: dict[str, tuple[str, EndState]] = {}
    owners: dict[tuple[str, Scenario], EndState] = {}
    for key, scenarios in scenarios_of(project).items():
        state = states[key]
        for own in state.consequences:
            if not math.isfinite(own.value) or own.value < 0:
                yield _error(state, f"Its {own.measure} is {own.value:g}.", "Give 0 or more.")
            unit, first = units.setdefault(own.measure, (own.unit, state))
            if unit != own.unit:
                message = (
                    f"Its {own.measure} is in '{own.unit}', but that of {first.name} is in "
                    f"'{unit}'."
                )
                yield _error(state, message, "Give both in one unit.")
            others = [owners.setdefault((own.measure, each), state) for each in sorted(scenarios)]
            if other := next((other for other in others if other is not state), None):
                message = (
                    f"It overlaps {other.name}, and both have a {own.measure}, so the risk curve "
                    "would count a scenario twice."
                )
                yield _error(state, message, "Leave each scenario in one of them.")


def _error(state: EndState, message: str, remedy: str) -> Problem:
    return Problem("error", f"End state {state.name}", message, remedy, state.key)
