"""Common-cause groups as ordinary gates and events, by Open-PSA's parametric models.

The beta factor is Fleming's (1975), multiple Greek letters are Fleming and Kalinowski's (1983),
and alpha factors are Mosleh and Siu's (1987). NUREG/CR-5485 (1998) describes all three.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import assert_never

from riskapp.analysis.events.evaluator import Evaluator, SharedParameter
from riskapp.analysis.parts.live_data import SharedUncertainty
from riskapp.model.event_data import MeasuredData, uncertainty_of
from riskapp.model.expressions import Expression, Parameter, Reference, operation
from riskapp.model.faulttree import CommonCauseGroup, CommonCauseModel, Event, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key, drop, put
from riskapp.model.laws import Formula
from riskapp.model.project import Project

MAX_COMBINATIONS = 5000  # Events that one group may add; a full model of 12 members has 4,095.

_SEPARATOR = "\x1f"  # Between the members in a common cause's key. No key of a project has it.
_GREEK_LETTERS = ("Beta", "Gamma", "Delta", "Epsilon", "Zeta", "Eta", "Theta", "Iota", "Kappa")


def expand_common_causes(project: Project) -> Project:
    """Give the same model with no groups. The groups must have passed the checks.

    Each member becomes an OR gate, with its own key and name, over new events such as `[P1]`
    (P1 fails alone) and `[P1 P2]` (one cause fails both). Their keys are the same every time.
    """
    if not project.common_causes:
        return project
    gates: list[Gate] = []
    events: list[Event] = []
    parameters: list[Parameter] = []
    for group in project.common_causes.values():
        members = [project.events[key] for key in group.members if key in project.events]
        levels, shared = _level_data(group, len(members))
        parameters += shared
        causes: dict[Key, list[Key]] = {member.key: [] for member in members}
        for level, data in levels.items():
            for failed in combinations(members, level):
                events.append(_cause(group, failed, data))
                for member in failed:
                    causes[member.key].append(events[-1].key)
        gates += [_any_of(member, causes[member.key]) for member in members]
    return replace(
        project,
        gates=put(project.gates, *gates),
        events=put(drop(project.events, [gate.key for gate in gates]), *events),
        parameters=put(project.parameters, *parameters),
        common_causes={},
    )


def level_probabilities(project: Project, group: CommonCauseGroup) -> dict[int, float]:
    """Give the probability, at the mission time, that one cause fails a given 1, 2... members."""
    levels, shared = _level_data(group, len(group.members))
    evaluator = Evaluator.of(replace(project, parameters=put(project.parameters, *shared)))
    return {
        level: float(evaluator.value(data.expression)) for level, data in levels.items() if data
    }


def members_behind(key: Key) -> tuple[Key, ...]:
    """Give the project's own events that an expanded event fails. Any other key gives itself."""
    return tuple(key.split(_SEPARATOR)[1:]) or (key,)


def factor_names(model: CommonCauseModel, members: int) -> list[str]:
    """Name the factors that a group of this size can have."""
    if model is CommonCauseModel.BETA_FACTOR:
        return ["Beta"]
    if model is CommonCauseModel.MULTIPLE_GREEK_LETTER:
        unnamed = (f"Factor {level}" for level in range(len(_GREEK_LETTERS) + 2, members + 1))
        return [*_GREEK_LETTERS, *unnamed][: max(members - 1, 1)]
    letter = "Alpha" if model is CommonCauseModel.ALPHA_FACTOR else "Phi"
    return [f"{letter} {level}" for level in range(1, max(members, 2) + 1)]


def failure_levels(group: CommonCauseGroup, members: int) -> list[int]:
    """How many members one cause can fail."""
    if group.model is CommonCauseModel.BETA_FACTOR:
        return [1, members] if members > 1 else [1]
    highest = len(group.factors)
    if group.model is CommonCauseModel.MULTIPLE_GREEK_LETTER:
        highest += 1  # Its first factor, beta, is about two members.
    return list(range(1, min(highest, members) + 1))


def too_many_combinations(group: CommonCauseGroup) -> bool:
    """Whether a group would add more than `MAX_COMBINATIONS` events."""
    members, count = len(group.members), 0
    for level in failure_levels(group, members):
        count += math.comb(members, level)
        if count > MAX_COMBINATIONS:
            return True
    return False


def _any_of(member: Event, causes: Sequence[Key]) -> Gate:
    return Gate(
        key=member.key, name=member.name, label=member.label, kind=GateKind.OR, inputs=tuple(causes)
    )


def _cause(group: CommonCauseGroup, failed: Sequence[Event], data: Formula | None) -> Event:
    if len(failed) == 1:
        label = f"{failed[0].label or failed[0].name}, independent failure"
    else:
        label = f"Common cause in {group.label or group.name}"
    return Event(
        key=_SEPARATOR.join([group.key, *(member.key for member in failed)]),
        name=f"[{' '.join(member.name for member in failed)}]",
        label=label,
        data=data,
        components=tuple(dict.fromkeys(key for member in failed for key in member.components)),
        failure_modes=tuple(dict.fromkeys(key for event in failed for key in event.failure_modes)),
    )


def _level_data(
    group: CommonCauseGroup, members: int
) -> tuple[dict[int, Formula | None], list[Parameter]]:
    """Give the data of one combination at each level, and the parameters that it uses.

    Parameters, so that Monte Carlo draws the group's data and each factor once per trial.
    """
    # An unfinished group, or one that is too large, lies under no top that passed the checks.
    if not members or not group.factors or too_many_combinations(group):
        return {1: None}, []
    levels = failure_levels(group, members)
    if group.data is None:
        return dict.fromkeys(levels), []
    shared = [_total_parameter(group, group.data)]
    for number, factor in enumerate(group.factors, start=1):
        shared.append(Parameter(key=f"{group.key}/{number}", name=group.name, expression=factor))
    total, *factors = (Reference(parameter.key) for parameter in shared)
    data: dict[int, Formula | None] = {
        level: Formula(operation("mul", total, *_share(group.model, factors, members, level)))
        for level in levels
    }
    return data, shared


def _total_parameter(group: CommonCauseGroup, data: MeasuredData) -> Parameter:
    """Give the parameter for a member's probability of failing from any cause."""
    key, expression = f"{group.key}/0", data.as_expression(with_uncertainty=True)
    spread = uncertainty_of(data)
    if isinstance(spread, SharedUncertainty):
        return SharedParameter(key=key, name=group.name, expression=expression, spread=spread)
    return Parameter(key=key, name=group.name, expression=expression)


def _share(
    model: CommonCauseModel, factors: Sequence[Expression], members: int, level: int
) -> Iterator[Expression]:
    """Give the terms whose product is one combination's share of a member's failures."""
    with_one_member = math.comb(members - 1, level - 1)
    match model:
        case CommonCauseModel.BETA_FACTOR:
            yield operation("sub", 1.0, factors[0]) if level == 1 else factors[0]
        case CommonCauseModel.MULTIPLE_GREEK_LETTER:
            yield 1 / with_one_member
            yield from factors[: level - 1]
            if level <= len(factors):
                yield operation("sub", 1.0, factors[level - 1])
        case CommonCauseModel.ALPHA_FACTOR:  # For non-staggered testing.
            weighted = (operation("mul", index + 1.0, alpha) for index, alpha in enumerate(factors))
            yield level / with_one_member
            yield operation("div", factors[level - 1], operation("add", *weighted))
        case CommonCauseModel.PHI_FACTOR:
            yield factors[level - 1]
        case _:
            assert_never(model)
