"""How firm an answer is: against C, the panel, the conversion and the mission time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from riskapp.analysis.events.probability import any_time_dependent
from riskapp.analysis.fuzzy import onisawa
from riskapp.analysis.fuzzy.weights import weigh
from riskapp.analysis.prepare.model import PreparedModel
from riskapp.analysis.prepare.preparing import prepare_from
from riskapp.analysis.quantify.results import Averaging, Curve
from riskapp.analysis.tops.importance import classic_events, fuzzy_events
from riskapp.analysis.tops.top_event import TopEvent
from riskapp.display import numbers
from riskapp.model.errors import InputError
from riskapp.model.event_data import Judgement
from riskapp.model.project import Conversion

_CONSTANTS = 30  # Points of the curve against C.
_TIMES = 401  # Points of the curve against time.


@dataclass(frozen=True, slots=True)
class Variant:
    """The answer under one changed assumption, or the reason that there is none."""

    probability: float | None = None
    score: float | None = None
    leading_event: str = ""  # By FIM, or by criticality.
    obstacle: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Robustness:
    """The answer under other assumptions. What does not apply to a tree is empty."""

    against_constant: dict[Conversion, Curve]
    conversions: dict[Conversion, Variant]
    without_experts: tuple[tuple[str, Variant], ...]  # By the name of the one left out.
    over_time: Curve | None  # In hours.


def robustness(top: TopEvent) -> Robustness:
    """Vary each assumption in turn. Every event must have data."""
    top.progress.report(None, "Varying the assumptions")
    top.headline()  # Solved here once, the logic serves every variant.
    ways = _conversions_that_apply(top)
    conversions = {way: _variant(top, top.model.converting(way)) for way in ways}
    return Robustness(
        against_constant={
            way: _against_constant(top, way) for way in ways if not conversions[way].obstacle
        },
        conversions=conversions,
        without_experts=tuple(_without_each_expert(top)),
        over_time=_over_time(top),
    )


def _conversions_that_apply(top: TopEvent) -> list[Conversion]:
    if not top.judged:
        return []
    return [Conversion.EVENTS] if top.model.network else list(Conversion)


def _variant(top: TopEvent, model: PreparedModel) -> Variant:
    try:
        varied = top.varied(model)
    except InputError as error:
        return Variant(obstacle=f"{error.place}: {error.problem}")
    if missing := [event.name for event in varied.values.without_data]:
        return Variant(obstacle=f"Nobody else judged {numbers.listed(missing, 3)}.")
    if model.network:
        return Variant(varied.headline())
    if varied.is_fuzzy:
        score = onisawa.score(varied.possibility())
        return Variant(varied.headline(), score, fuzzy_events(varied)[0].name)
    values = varied.values_for_ranking(Averaging.IF_REPAIRED)
    return Variant(varied.headline(), None, classic_events(varied, values, None)[0].name)


def _against_constant(top: TopEvent, conversion: Conversion) -> Curve:
    """Vary Onisawa's C from 1 to 5, or further so as to pass the project's own on both sides."""
    chosen, model = top.model.settings.onisawa_constant, top.model.converting(conversion)
    span = np.linspace(min(1.0, chosen / 2), max(5.0, 1.5 * chosen), _CONSTANTS)
    constants = tuple(sorted({*span.tolist(), chosen}))
    return Curve(constants, tuple(top.varied(model.with_constant(c)).headline() for c in constants))


def _without_each_expert(top: TopEvent) -> Iterator[tuple[str, Variant]]:
    basis = top.model.basis
    experts, weights = basis.project.experts, weigh(basis.project.experts).weights
    answers = [event.data.terms for event in top.values.events if isinstance(event.data, Judgement)]
    judges = [key for key in experts if weights.get(key) and any(key in terms for terms in answers)]
    if len(judges) < 2:
        return
    for left_out in judges:
        # The others keep their weights relative to one another.
        panel = {
            key: replace(expert, weight=0.0 if key == left_out else weights[key])
            for key, expert in experts.items()
        }
        model = prepare_from(replace(basis, project=replace(basis.project, experts=panel)))
        yield experts[left_out].name, _variant(top, model.converting(top.model.conversion))


def _over_time(top: TopEvent) -> Curve | None:
    keys = [event.key for event in top.values.events]
    is_timed = top.model.network or any_time_dependent(top.model.resolved, keys)
    if top.is_fuzzy or not is_timed:
        return None
    if top.is_repaired:
        return top.repair().curve
    hours = np.linspace(0, top.model.settings.mission_time.to("h"), _TIMES)
    try:
        return Curve(tuple(hours.tolist()), tuple(top.probability(hours).tolist()))
    except InputError:  # A formula may be valid at the mission time and not before it.
        return None
