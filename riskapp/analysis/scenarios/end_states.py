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
        scenarios = set[Scenario]().union(*(found.get(part, ()) for part in graph[key]))
        members = states[key].members if key in states else ()
        for member in members:
            initiators = [member.initiator] if member.initiator else project.initiators
            scenarios.update((initiator, member.sequence) for initiator in initiators)
        found[key] = scenarios
    return {key: found[key] for key in states}


def end_state_problems(project: Project) -> Iterator[Problem]:
    """Find cycles of end states, and consequences that no risk curve can be drawn from."""
    states = end_states_of(project)
    for cycle in cycles(nesting_graph(states)):
        route = ", ".join(states[key].name for key in cycle)
        message = f"It is a part of itself, through the cycle {route}."
        yield _error(states[cycle[0]], message, "Break the cycle.")
    yield from _consequence_problems(project)


def _consequence_problems(project: Project) -> Iterator[Problem]:
    states = end_states_of(project)
    units: dict[str, tuple[str, EndState]] = {}  # Each measure's first unit, and who gave it.
    owners: dict[tuple[str, Scenario], EndState] = {}  # The first to put a measure on a scenario.
    for key, scenarios in scenarios_of(project).items():
        state = states[key]
        for consequence in state.consequences:
            measure, value = consequence.measure, consequence.value
            if not math.isfinite(value) or value < 0:
                yield _error(state, f"Its {measure} is {value:g}.", "Give 0 or more.")
            unit, first = units.setdefault(measure, (consequence.unit, state))
            if unit != consequence.unit:
                message = (
                    f"Its {measure} is in '{consequence.unit}', but that of {first.name} is in "
                    f"'{unit}'."
                )
                yield _error(state, message, "Give both in one unit.")
            holders = [owners.setdefault((measure, shared), state) for shared in sorted(scenarios)]
            if others := [holder for holder in holders if holder is not state]:
                message = (
                    f"It overlaps {others[0].name}, and both have a {measure}, so the risk curve "
                    "would count a scenario twice."
                )
                yield _error(state, message, "Leave each scenario in one of them.")


def _error(state: EndState, message: str, remedy: str) -> Problem:
    return Problem("error", f"End state {state.name}", message, remedy, state.key)
