"""The figure on each gate and event of a drawing, for as much of it as is finished."""

import math
from collections.abc import Collection
from contextlib import suppress

import numpy as np

from riskapp.analysis.bdd.gates import GateSolution
from riskapp.analysis.bdd.limits import TooLargeError
from riskapp.analysis.events.timing import joined, timings_of
from riskapp.analysis.fuzzy import onisawa
from riskapp.analysis.prepare.model import PreparedModel
from riskapp.analysis.quantify.event_values import EventValues
from riskapp.analysis.quantify.quadrature import Floats, NoIntegralError, integrate
from riskapp.analysis.quantify.results import NodeValue
from riskapp.analysis.quantify.solution_cache import SolutionCache
from riskapp.analysis.tops.top_event import TopEvent
from riskapp.model.errors import InputError
from riskapp.model.keys import Key
from riskapp.model.progress import Progress
from riskapp.model.tree_graph import keys_under

_DRAWN_TOLERANCE = 1e-4  # A drawing shows four digits.


def node_values(
    model: PreparedModel, progress: Progress | None = None, solutions: SolutionCache | None = None
) -> dict[Key, NodeValue]:
    """Give the top and each node under it a value, by the top's conversion.

    A node is left out if it, or anything under it, has an error or no data; and so is every
    gate if the tree is too large to solve.
    """
    progress = progress or Progress()
    errors = [problem for problem in model.problems if problem.severity == "error"]
    if any(problem.key is None for problem in errors):
        return {}
    values = EventValues(model)
    if model.network and not errors and not values.without_data:
        return _dynamic_values(model, progress, solutions)
    found = _static_values(model, values, progress, solutions or SolutionCache())
    unsound = [problem.key for problem in errors if problem.key]
    shown = _nodes_to_show(model, [*unsound, *(event.key for event in values.without_data)])
    return {key: value for key, value in found.items() if key in shown}


def _static_values(
    model: PreparedModel, values: EventValues, progress: Progress, solutions: SolutionCache
) -> dict[Key, NodeValue]:
    """Give each node's probability, its score, or in a tree with repair its mean."""
    # A node's row is its probability and then, with conversion at the top, its three vertices.
    cases = values.probabilities()
    if model.is_fuzzy:
        cases = np.vstack([cases, values.possibilities()])
    rows = dict(zip(model.logic.events, cases.T.tolist(), strict=True))
    rows |= {key: [float(occurs)] for key, occurs in model.logic.houses.items()}
    means = None
    # Past the memory limit the events still have values, and the top's result says what happened.
    with suppress(TooLargeError):
        gates = solutions.of_gates(model.logic, progress)
        rows |= zip(gates.gates, gates.probabilities(cases, progress).T.tolist(), strict=True)
        if _has_repair(model) and not model.is_fuzzy:
            means = _means(model, values, gates, progress)
    rows = {key: row for key, row in rows.items() if not math.isnan(row[0])}
    if means:
        return {key: NodeValue(means.get(key, row[0]), is_mean=True) for key, row in rows.items()}
    are_fuzzy = model.above(model.possibilities) if model.is_fuzzy else set()
    return {key: _node_value(row, key in are_fuzzy) for key, row in rows.items()}


def _nodes_to_show(model: PreparedModel, unfinished: Collection[Key]) -> set[Key]:
    """Give the drawn nodes that have nothing unfinished or dynamic under them."""
    drawn = model.basis.project  # Common causes have nodes that no drawing shows.
    # The static reading of an unfinished dynamic tree must not pass for its result.
    dynamic = [key for key, gate in drawn.gates.items() if gate.kind.rule.is_dynamic]
    left_out = model.above([*unfinished, *keys_under(drawn.gates, dynamic)])
    return {*drawn.gates, *drawn.events} - left_out


def _dynamic_values(
    model: PreparedModel, progress: Progress, solutions: SolutionCache | None
) -> dict[Key, NodeValue]:
    from riskapp.analysis.dynamic.assess import dynamic_node_values

    drawn = model.basis.project
    solution = TopEvent(model, progress, solutions).dynamic()
    known = {*model.logic.events, *model.logic.houses}
    keys = [
        *drawn.gates,
        *(key for key in drawn.events if key in known or key in model.resolved.gates),
    ]
    return {key: NodeValue(value) for key, value in dynamic_node_values(solution, keys).items()}


def _has_repair(model: PreparedModel) -> bool:
    """Marking an event as failed or working must not change the figures from means to values."""
    if not (model.states and model.logic.events):
        return model.timing.is_repaired
    return joined(timings_of(model.resolved, model.resolved.events).values()).is_repaired


def _means(
    model: PreparedModel, values: EventValues, gates: GateSolution, progress: Progress
) -> dict[Key, float] | None:
    """Average every node over the mission, as the headline of a tree with repair is."""
    keys, hours = [*model.logic.events, *gates.gates], model.settings.mission_time.to("h")

    def curves(times: Floats) -> Floats:
        events = values.probabilities(times)
        return np.vstack([events.T, gates.probabilities(events, progress).T]).T

    try:
        found = integrate(
            curves, len(keys), hours, model.timing.schedules, progress, tolerance=_DRAWN_TOLERANCE
        )
    except (NoIntegralError, InputError):
        return None
    return dict(zip(keys, np.minimum(found.totals / hours, 1.0).tolist(), strict=True))


def _node_value(row: list[float], is_fuzzy: bool) -> NodeValue:
    if not is_fuzzy:
        return NodeValue(row[0])
    possibility = (row[1], row[2], row[3])
    return NodeValue(onisawa.score(possibility), possibility)
