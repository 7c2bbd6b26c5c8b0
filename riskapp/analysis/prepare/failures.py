"""What given failures cause, read from the logic alone, with nothing solved."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import networkx as nx

from riskapp.analysis.bdd.graph import graph_of
from riskapp.analysis.bdd.logic import Logic
from riskapp.analysis.events.common_cause import members_behind
from riskapp.analysis.prepare.preparing import logic_of
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.tree_graph import above, keys_under, tree_graph


@dataclass(frozen=True, slots=True)
class SinglePoint:
    """How one event alone causes a top event."""

    top: Key  # The first top that the event causes.
    by_common_cause: bool  # It does so only by failing together with others of its group.


def single_points(project: Project) -> dict[Key, SinglePoint]:
    """Find the events that cause the top of a fault tree, or the loss in a phase, alone.

    A common cause that does so makes a single point of every member that it fails. An event of
    several units is one only if one unit's failure is enough.
    """
    found: dict[Key, SinglePoint] = {}
    logics = {tree.top: logic_of(project, tree.top) for tree in project.trees.values()}
    for gate in dict.fromkeys(phase.gate for phase in project.phases.values()):
        if gate and gate not in logics:  # Phases take no substitutions.
            logics[gate] = logic_of(replace(project, substitutions={}), gate)
    for top, logic in logics.items():
        alone = [top] if top in logic.events else enough_alone(logic)
        causes = [members_behind(key) for key in alone]
        for members in sorted(causes, key=len):
            for member in members:
                if member in project.events and project.events[member].must_fail == 1:
                    found.setdefault(member, SinglePoint(top, by_common_cause=len(members) > 1))
    return found


def path_of_failures(project: Project, top: Key, failed: Collection[Key]) -> set[Key]:
    """Find the gates and events through which some failures reach the top.

    If they are not enough to cause the top event, every gate above them counts.
    """
    logic = logic_of(project, top)
    graph = tree_graph(project.gates)
    affected = above(graph, failed).intersection(keys_under(project.gates, [top])) | set(failed)
    if top not in logic.gates:
        return affected
    down = set(failed)
    events = [at for at, key in enumerate(logic.events) if down.issuperset(members_behind(key))]
    states = graph_of(logic, logic.gates).roots_caused_by([events])
    occurring = down | {key for key, state in zip(logic.gates, states, strict=True) if state}
    if top not in occurring:
        return affected
    return {top} | nx.descendants(graph.subgraph(affected & occurring | {top}), top)


def enough_alone(logic: Logic) -> list[Key]:
    """List the events that cause the top with no other."""
    if logic.top not in logic.gates:
        return []
    # Trial 0 has nothing failed, and trial i only the i-th event.
    trials = [[], *([column] for column in range(len(logic.events)))]
    (occurs,) = graph_of(logic, [logic.top]).roots_caused_by(trials)
    if occurs & 1:
        return []
    return [key for trial, key in enumerate(logic.events, start=1) if occurs >> trial & 1]
