"""The figure on each gate and event of a drawing, for as much of it as is finished."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from riskapp.analysis.bdd.limits import TooLargeError
from riskapp.analysis.events.common_cause import expand_common_causes
from riskapp.analysis.events.probability import event_probabilities
from riskapp.analysis.fuzzy import onisawa
from riskapp.analysis.fuzzy.negation import negation_problems, reached_from
from riskapp.analysis.quantify.event_values import EventValues
from riskapp.analysis.quantify.results import NodeValue
from riskapp.analysis.quantify.solution_cache import SolutionCache
from riskapp.analysis.quantify.top_event import problems_under, switched
from riskapp.model.errors import InputError
from riskapp.model.event_data import HouseState, Judgement
from riskapp.model.faulttree import EventKind, keys_under
from riskapp.model.keys import Key, drop, put
from riskapp.model.progress import Progress
from riskapp.model.project import Conversion, Project


def node_values(
    project: Project,
    top: Key,
    states: Mapping[Key, bool] | None = None,
    progress: Progress | None = None,
    solutions: SolutionCache | None = None,
) -> dict[Key, NodeValue]:
    """Give each node under the top what it would get as a top itself.

    `states` marks events as failed (True) or working. A node is left out if it, or anything
    under it, has an error or no data; and so is every gate if the tree is too large to solve.
    """
    states, progress = states or {}, progress or Progress()
    errors = [problem for problem in problems_under(project, top) if problem.severity == "error"]
    faulty = {problem.key for problem in errors if problem.key}
    if any(problem.key is None for problem in errors) or not _exists(project, top):
        return {}
    model = switched(expand_common_causes(_without_bad_data(project, top, faulty)), states)
    keys = keys_under(model.gates, [top])
    events = [model.events[key] for key in keys if key in model.events]
    basic = [event.key for event in events if event.kind is not EventKind.HOUSE]
    values = EventValues(model, basic, states)
    fuzzy = values.judged_keys if model.settings.conversion is Conversion.TOP else []

    # One row of probabilities, then three of possibilities.
    cases = np.vstack([values.probabilities(), *([values.possibilities()] if fuzzy else [])])
    found = dict(zip(basic, cases.T.tolist(), strict=True))
    for event in events:
        if event.kind is EventKind.HOUSE:
            found[event.key] = [float(event.data == HouseState(occurs=True))]
    try:
        gates = (solutions or SolutionCache()).of_gates(model, top, progress)
        column_of = {key: column for column, key in enumerate(basic)}
        solved = gates.probabilities(cases[:, [column_of[key] for key in gates.events]], progress)
        found |= zip(gates.gates, solved.T.tolist(), strict=True)
    except TooLargeError:
        pass  # The events still have values, and the top's result says what happened.

    negations = {problem.key for problem in negation_problems(model, model.gates, fuzzy)}
    unsound = [key for key in keys if key in faulty or key in negations]
    left_out = reached_from(model.gates, [*unsound, *(event.key for event in values.without_data)])
    are_fuzzy = reached_from(model.gates, fuzzy)
    return {
        key: _node_value(row, key in are_fuzzy)
        for key, row in found.items()
        if _exists(project, key) and key not in left_out and not math.isnan(row[0])
    }


def _node_value(row: list[float], is_fuzzy: bool) -> NodeValue:
    if not is_fuzzy:
        return NodeValue(row[0])
    possibility = (row[1], row[2], row[3])
    return NodeValue(onisawa.score(possibility), possibility)


def _exists(project: Project, key: Key) -> bool:
    return key in project.gates or key in project.events


def _without_bad_data(project: Project, top: Key, faulty: Collection[Key]) -> Project:
    """Clear the data that an error touches, so that the rest can be evaluated."""
    if not faulty:
        return project
    bad_panel = any(key in project.experts or key in project.terms for key in faulty)
    bad_parameter = any(key in project.parameters for key in faulty)
    groups = [
        group for group in project.common_causes.values() if group.key in faulty or bad_parameter
    ]
    members = {key for group in groups for key in group.members}
    cleared = [
        replace(event, data=None, units=1, must_fail=1)
        for key in keys_under(project.gates, [top])
        if (event := project.events.get(key))
        and (
            key in faulty
            or key in members
            or (bad_panel and isinstance(event.data, Judgement))
            or (bad_parameter and not _can_evaluate(project, key))
        )
    ]
    return replace(
        project,
        events=put(project.events, *cleared),
        common_causes=drop(project.common_causes, [group.key for group in groups]),
    )


def _can_evaluate(project: Project, key: Key) -> bool:
    try:
        event_probabilities(project, [key], project.settings.mission_time.to("h"))
    except InputError:
        return False
    return True
