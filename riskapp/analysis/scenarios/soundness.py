"""What is doubtful about scenarios that can be solved, and why a path cannot happen."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from riskapp.analysis.bdd.roots import SolvedRoots
from riskapp.analysis.events.timing import Timing
from riskapp.analysis.scenarios.evaluation import Evaluation
from riskapp.analysis.scenarios.model import Response, ScenarioModel
from riskapp.analysis.scenarios.structure import fork_place
from riskapp.analysis.scenarios.unfolding import PathStep, Visit
from riskapp.display import numbers
from riskapp.model.keys import Key
from riskapp.model.problems import Problem
from riskapp.model.scenarios.initiators import NodeFrequency
from riskapp.model.tree_graph import reached

_SUM_TOLERANCE = 1e-9
_MOST_NAMED = 4


def fork_formulas(model: ScenarioModel, visit: Visit) -> tuple[int, int]:
    """Give the formulas that two of a fork's paths are taken, and that none is.

    For a gate and its negation both are false as they stand, and cost nothing to solve.
    """
    graph = model.formulas.graph
    formulas = list(dict.fromkeys(step.own for step in visit.steps))
    overlap = graph.all_of([visit.before.formula, graph.at_least(2, formulas)])
    return overlap, graph.any_of(formulas) ^ 1


def fork_problems(model: ScenarioModel, solved: SolvedRoots, point: Evaluation) -> list[Problem]:
    """Warn, once for each tree, of forks that are not exclusive and of those not complete."""
    found: dict[tuple[Key, str], Problem] = {}
    for response in model.all_responses():
        for visit in response.unfolded.visits:
            tree = visit.tree
            for fault, detail in _faults(model, solved, point, response, visit):
                if (tree.key, fault) not in found:
                    found[tree.key, fault] = Problem(
                        "warning",
                        f"Event tree {tree.name}",
                        f"The fork at {fork_place(tree, visit.fork.key)} is not {fault}: {detail}.",
                        "Its paths should cover every case just once. Nothing is rescaled.",
                        tree.key,
                        kind=f"Forks that are not {fault}",
                    )
    return list(found.values())


def _faults(
    model: ScenarioModel, solved: SolvedRoots, point: Evaluation, response: Response, visit: Visit
) -> Iterator[tuple[str, str]]:
    """Say whether a fork fails to be "exclusive" or "complete", each with the reason."""
    if len(visit.steps) > 1 and not any(step.nodes or step.own_shares for step in visit.steps):
        yield "exclusive", "it has no gate or fraction, so each of its paths counts as certain"
        return
    totals: dict[int, float] = defaultdict(float)
    for step in visit.steps:
        if not solved.is_impossible(step.own):
            totals[step.own] += float(point.fraction(step.own_shares, response))
    has_fractions = any(step.own_shares for step in visit.steps)
    for total in totals.values():
        if abs(total - 1) > _SUM_TOLERANCE:
            detail = f"its fractions add up to {numbers.number(total, 10)}"
            yield (
                "exclusive" if total > 1 else "complete",
                detail if has_fractions else "two of its paths collect the same",
            )
    overlap, gap = fork_formulas(model, visit)
    if not solved.is_impossible(overlap):
        yield "exclusive", "two of its paths can be taken at once"
    if not solved.is_impossible(gap) and _loses_probability(point, response, visit):
        yield "complete", "in some cases none of its paths is taken"


def _loses_probability(point: Evaluation, response: Response, visit: Visit) -> bool:
    """A path may be left out where the way to the fork has ruled it out."""
    taken = dict.fromkeys(step.formula for step in visit.steps)
    after = sum(point.probability(formula, response)[0] for formula in taken)
    return not math.isclose(
        after, point.probability(visit.before.formula, response)[0], rel_tol=1e-13
    )


def data_problems(model: ScenarioModel, point: Evaluation) -> Iterator[Problem]:
    """Say where the events' data is missing, or is read in a way that needs saying."""
    if model.faults is None or model.values is None:
        return
    missing = {event.key: event.name for event in model.values.without_data}
    yield from (problem for problem in model.faults.problems if problem.key not in missing)
    if missing:
        yield _warning(
            "Scenarios",
            f"There is no data for {numbers.listed(list(missing.values()))}, so what depends on "
            "that has no figure, and there are no cut sets, importance or Monte Carlo.",
        )
    if model.faults.possibilities:
        yield _warning(
            "Scenarios",
            "Judged events are converted one by one, each to a probability per demand. "
            "Possibilities cannot pass a success branch.",
        )
    if model.faults.timing.is_tested:
        yield _warning(
            "Scenarios",
            "A tested event counts with its unavailability at the mission time, which depends on "
            "how long ago its last test was, and may be far below its mean.",
        )
    yield from _initiator_gate_problems(model, point, model.faults.timings)


def _initiator_gate_problems(
    model: ScenarioModel, point: Evaluation, timings: Mapping[Key, Timing]
) -> Iterator[Problem]:
    """Warn where a gate or an event gives an initiator a misleading frequency, or none."""
    for key, initiator in model.project.initiators.items():
        if not isinstance(initiator.frequency, NodeFrequency):
            continue
        place, node = f"Initiating event {initiator.name}", initiator.frequency.node
        name = model.project.node(node).name
        if any(timings[e].is_repaired for e in reached(model.inputs, [node]) if e in timings):
            message = (
                f"{name} is repaired, so its probability over the mission time is far below the "
                "frequency with which it fails. Type that frequency instead."
            )
            yield _warning(place, message, key)
        chances = [point.probability(response.given, response) for response in model.responses[key]]
        if not all([point.frequencies[key], *chances]):
            when = " in some phase, or outside the alignment" if model.alignment else ""
            yield _warning(place, f"{name} cannot occur{when}, so nothing follows from it.", key)


def _warning(place: str, message: str, key: Key | None = None) -> Problem:
    return Problem("warning", place, message, key=key)


class Explainer:
    """Says what rules a path out."""

    def __init__(self, model: ScenarioModel, solved: SolvedRoots) -> None:
        self._model, self._solved = model, solved
        self._under_node: dict[Key, list[Key]] = {}

    def why_impossible(self, ends: Sequence[PathStep]) -> str:
        """Give a sentence if the logic rules out all of these paths, and else ''."""
        if not all(self._solved.is_impossible(end.formula) for end in ends):
            return ""
        steps = ends[0].history()
        first = next(
            index for index, step in enumerate(steps) if self._solved.is_impossible(step.formula)
        )
        if first == 0:
            return "Its initiating event cannot occur."
        if self._solved.is_impossible(steps[first].own):
            return self._why_fixed(steps[first])
        return self._why_settled(steps[first], steps[:first])

    def _why_fixed(self, step: PathStep) -> str:
        """Explain a step that could not be taken, whatever went before."""
        under = self._under(step.nodes)
        switched = [key for key in under if key in step.switched]
        houses = self._model.faults.logic.houses if self._model.faults else {}
        fixed = [key for key in under if key in houses or key in self._model.constants]
        cause = self._names(switched or fixed) or "its own logic"
        return f"It cannot happen: the outcome of {self._names(step.nodes)} is fixed by {cause}."

    def _why_settled(self, step: PathStep, before: Sequence[PathStep]) -> str:
        """Explain a step that contradicts earlier ones, by the highest nodes that they share."""
        earlier = self._under(node for taken in before for node in taken.nodes)
        shared = dict.fromkeys(key for key in self._under(step.nodes) if key in earlier)
        parents = self._model.inputs.pred
        highest = [key for key in shared if shared.keys().isdisjoint(parents.get(key, ()))]
        asked = self._names(step.nodes)
        if not highest:
            return f"It cannot happen: a substitution rules out this outcome of {asked}."
        return (
            f"It cannot happen: the outcome of {asked} is already settled by "
            f"{self._names(highest)}, which it shares with what went before."
        )

    def _under(self, nodes: Iterable[Key]) -> dict[Key, None]:
        """Give some nodes and all under them, as an ordered set."""
        found: dict[Key, None] = {}
        for node in nodes:
            if node not in self._under_node:
                self._under_node[node] = reached(self._model.inputs, [node])
            found |= dict.fromkeys(self._under_node[node])
        return found

    def _names(self, keys: Sequence[Key]) -> str:
        faults = self._model.faults
        return numbers.listed(
            [faults.node(key).name for key in keys] if faults else [], _MOST_NAMED
        )
