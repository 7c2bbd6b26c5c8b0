"""Everything that is reported about a dynamic tree, or about a simulated one."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from riskapp.analysis.bdd.limits import TooLargeError
from riskapp.analysis.dynamic.cut_sets import DynamicCutSets
from riskapp.analysis.dynamic.importance import importance_of, races_of
from riskapp.analysis.dynamic.solution import DynamicSolution, SolvedCluster
from riskapp.analysis.prepare.dependencies import read_as
from riskapp.analysis.prepare.model import PreparedModel
from riskapp.analysis.quantify.describing import event_result
from riskapp.analysis.quantify.event_values import EventValues
from riskapp.analysis.quantify.ranks import places
from riskapp.analysis.quantify.results import (
    AnalysisOptions,
    ClusterFigures,
    Curve,
    DynamicFigures,
    EventResult,
    TopResult,
)
from riskapp.analysis.quantify.solution_cache import SolutionCache
from riskapp.display import numbers
from riskapp.model.errors import InputError
from riskapp.model.keys import Key
from riskapp.model.progress import Progress
from riskapp.model.tree_graph import reached

_TIMES = 201  # Points of the curve against time.


def with_dynamics(
    result: TopResult,
    model: PreparedModel,
    solution: DynamicSolution | None,
    options: AnalysisOptions,
    progress: Progress,
    solutions: SolutionCache,
) -> TopResult:
    """Fill in a result. There is no solution if an event has no data."""
    figures = DynamicFigures()
    if solution:
        simulation = solution.simulation()
        exact = None if simulation else float(solution.probability()[0])
        result = replace(result, probability=exact, simulation=simulation)
        clusters = tuple(_cluster_figures(solution, part) for part in solution.parts)
        figures = DynamicFigures(clusters=clusters, races=tuple(races_of(solution)))
    if not options.only_probability:
        shares: dict[Key, float] = {}
        with suppress(TooLargeError):
            cut_sets = DynamicCutSets(model, solution, progress, solutions)
            result = replace(result, cut_sets=cut_sets.listed(options))
            figures, shares = replace(figures, orders=tuple(cut_sets.orders())), cut_sets.shares
        if solution and not solution.simulated:
            result = replace(result, events=_ranked_events(solution, shares))
        if solution:
            figures = replace(figures, curve=_curve(solution), static_reading=_as_static(solution))
    return replace(result, dynamic=figures if model.network else None)


def dynamic_warnings(result: TopResult, options: AnalysisOptions) -> Iterator[str]:
    """Say where a dynamic result depends on an assumption, or lacks a part."""
    name = result.name
    races = result.dynamic.races if result.dynamic else ()
    for race in races:
        other = race.other_probability
        effect = (
            "may change the result" if math.isnan(other) else f"gives {numbers.probability(other)}"
        )
        yield (
            f"One failure sets off several dependents, and their order matters to "
            f"{numbers.listed(race.gates)}. They are taken in the order written; another {effect}."
        )
    if result.simulation and not options.runs:
        yield (
            f"{name} was simulated, because a cluster of its dynamic gates is too large for a "
            "Markov chain or has a law that is not exponential. It has no importance measures."
        )
    if result.cut_sets is None and not options.only_probability:
        yield f"The cut sets of {name} do not fit in the memory limit."
    unranked = [e.name for e in result.events if e.classic and math.isnan(e.classic.birnbaum)]
    if result.dynamic and unranked:
        yield f"The importance of {numbers.listed(unranked, 5)} could not be found."
    if result.dynamic and options.quick:
        yield f"There are no quick bounds for dynamic gates, so {name} was solved in full."


def dynamic_node_values(solution: DynamicSolution, keys: list[Key]) -> dict[Key, float]:
    """Give each node's exact probability, leaving out those for which it cannot be found."""
    cases, network = solution.cases(), solution.network
    if part := solution.simulated:
        cases[:, solution.logic.events.index(part.joint.variables[0])] = np.nan
    found = dict(zip(solution.leaves, cases[0].tolist(), strict=False))
    with suppress(TooLargeError):
        gates = solution.solutions.of_gates(solution.logic, solution.progress)
        values = gates.probabilities(cases, solution.progress)[0].tolist()
        found |= zip(gates.gates, values, strict=True)
    # A gate that is marked as failed or as working cuts off what lies under it.
    known, at_work = {}, set(reached(network.influences, [network.top]))
    for key in keys:
        node = read_as(network.gates, key)
        is_acting = node in network.gates and not network.gates[node].kind.rule.has_output
        if node not in found and node in at_work and not (is_acting or solution.simulated):
            with suppress(TooLargeError):
                found[node] = solution.chance_of_output(solution.cluster_for([node]))
        if not math.isnan(found.get(node, math.nan)):
            known[key] = found[node]
    return known


def _cluster_figures(solution: DynamicSolution, part: SolvedCluster) -> ClusterFigures:
    gates = solution.network.gates
    dynamic = [key for key in part.keyed.keys if key in gates and gates[key].kind.rule.is_dynamic]
    return ClusterFigures(
        gates=tuple(gates[key].name for key in dynamic),
        events=len(part.keyed.events),
        states=part.chain.size if part.chain else None,
    )


def _ranked_events(solution: DynamicSolution, shares: dict[Key, float]) -> tuple[EventResult, ...]:
    """Rank by criticality, which is the one share that the events of a cluster have."""
    # A dependency's probability is solved as an event with the gate's key, but it is no failure.
    gates = solution.model.basis.project.gates
    measures = {
        key: measure for key, measure in importance_of(solution, shares).items() if key not in gates
    }
    ranks = places(np.array([measure.criticality for measure in measures.values()]))
    events = [
        event_result(solution.model.node(key), replace(measure, rank=rank))
        for (key, measure), rank in zip(measures.items(), ranks, strict=True)
    ]
    return tuple(sorted(events, key=lambda event: event.rank))


def _curve(solution: DynamicSolution) -> Curve | None:
    hours = np.linspace(0, solution.hours, _TIMES)
    try:
        return Curve(tuple(hours.tolist()), tuple(solution.probability(hours).tolist()))
    except InputError:  # A formula may be valid at the mission time and not before it.
        return None


def _as_static(solution: DynamicSolution) -> float | None:
    """Give the top's probability with the order of failures ignored, for comparison."""
    model, progress = solution.model, solution.progress
    try:
        diagram = solution.solutions.of_top(model.logic, progress)
    except TooLargeError:
        return None
    return float(diagram.probability(EventValues(model).probabilities(), progress)[0])
