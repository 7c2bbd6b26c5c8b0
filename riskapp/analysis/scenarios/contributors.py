"""The cut sets and the signed importance of a sequence or an end state."""

import heapq
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from riskapp.analysis.bdd.cutsets import CutSet, CutSets
from riskapp.analysis.bdd.roots import SolvedRoots
from riskapp.analysis.bdd.sensitivity import Sensitivity
from riskapp.analysis.machine_code.kernel import Floats
from riskapp.analysis.quantify.describing import cut_set_members, event_result
from riskapp.analysis.quantify.listing import least_listed
from riskapp.analysis.quantify.ranks import places
from riskapp.analysis.quantify.ratios import ratio_or_zero
from riskapp.analysis.quantify.results import AnalysisOptions, EventResult, Importance
from riskapp.analysis.scenarios.evaluation import Evaluation
from riskapp.analysis.scenarios.model import Response, ScenarioModel, Terms
from riskapp.analysis.scenarios.results import FractionTaken, ScenarioCutSet, ScenarioCutSets
from riskapp.analysis.scenarios.unfolding import Share
from riskapp.model.progress import Progress

Outcome = Sequence[tuple[Response, Terms]]  # What adds up to a sequence or an end state.

_CANCELLED = 1e-12  # A sum below this share of its terms' sizes is rounding.


@dataclass(frozen=True, slots=True)
class _WeightedFormula:
    """One term of the sum that gives an outcome's frequency."""

    response: Response
    shares: tuple[Share, ...]
    formula: int
    share: float  # Its fractions, and its phase's share of the time.
    weight: float  # What its formula's probability is multiplied by in all.

    @property
    def period(self) -> float:
        return self.response.phase.time_fraction


@dataclass(frozen=True, slots=True)
class _Ranked:
    """One formula's cut sets under one period's data."""

    family: CutSets
    leading: list[tuple[float, CutSet]]
    total: float
    by_event: Floats  # The part of the total from the cut sets that hold each event.


class Contributors:
    """Says which failures lie behind an outcome, from the solved formulas."""

    def __init__(
        self,
        model: ScenarioModel,
        solved: SolvedRoots,
        point: Evaluation,
        options: AnalysisOptions,
        progress: Progress,
    ) -> None:
        self._model, self._solved, self._point = model, solved, point
        self._options, self._progress = options, progress
        # Sequences, end states and initiators have many formulas in common.
        self._ranked = cache(self._rank)
        self._sensitivity = cache(self._differentiate)

    def cut_sets(self, outcome: Outcome, *, weighted: bool = True) -> ScenarioCutSets:
        """Cut sets are minimal within one initiator, one phase and one list of fractions."""
        by_order: Counter[int] = Counter()
        candidates: list[tuple[float, _WeightedFormula, CutSet]] = []
        for term in self._terms(outcome):
            ranked = self._ranked(term.formula, term.period)
            if ranked is None:
                return ScenarioCutSets(count=None, by_order={}, listed=())
            by_order.update(ranked.family.by_order)
            weight = term.weight if weighted else term.weight / term.period
            candidates += [(weight * chance, term, events) for chance, events in ranked.leading]
        least = least_listed(self._options)
        leading = heapq.nlargest(
            self._options.listed, candidates, key=lambda candidate: candidate[0]
        )
        return ScenarioCutSets(
            count=by_order.total(),
            by_order=dict(sorted(by_order.items())),
            listed=tuple(
                self._described(*candidate) for candidate in leading if candidate[0] >= least
            ),
        )

    def total(self, outcome: Outcome) -> float:
        """Give an outcome's frequency or, where its initiator has none, its probability."""
        return math.fsum(
            term.weight * self._point.probability(term.formula, term.response)[0]
            for term in self._terms(outcome)
        )

    def importance(self, outcome: Outcome, minimised: Outcome) -> tuple[EventResult, ...]:
        """Give the events that change an outcome. Fussell-Vesely reads `minimised`'s cut sets."""
        model, total = self._model, self.total(outcome)
        certain, impossible, birnbaum, sizes, caused = np.zeros((5, len(model.events)))
        for term in self._terms(outcome):
            with_it, without, slope = self._effects(term)
            certain += with_it
            impossible += without
            birnbaum += slope
            sizes += np.abs(slope)
            caused += model.cases[term.period][0] * slope
        probability = sum(
            phase.time_fraction * model.cases[phase.time_fraction][0] for phase in model.phases
        ) + np.zeros(len(model.events))
        with np.errstate(divide="ignore", invalid="ignore"):
            criticality, raw, rrw = caused / total, certain / total, total / impossible
        share = self._fussell_vesely(minimised)
        changing = np.flatnonzero(np.abs(birnbaum) > _CANCELLED * sizes)
        weights = np.nan_to_num(np.where(np.isnan(share), criticality, share))
        ranks = dict(zip(changing.tolist(), places(weights[changing]), strict=True))
        return tuple(
            event_result(
                model.events[column],
                classic=Importance(
                    probability=float(probability[column]),
                    birnbaum=float(birnbaum[column]),
                    criticality=float(criticality[column]),
                    fussell_vesely=float(share[column]),
                    raw=float(raw[column]),
                    rrw=float(rrw[column]),
                    rank=ranks[column],
                ),
            )
            for column in sorted(ranks, key=lambda column: (ranks[column], -abs(caused[column])))
        )

    def _terms(self, outcome: Outcome) -> Iterator[_WeightedFormula]:
        point = self._point
        for response, terms in outcome:
            key = response.initiator.key
            scale = float(point.frequencies[key][0]) if key in point.frequencies else 1.0
            if key in self._model.starters:
                given = float(point.probability(response.given, response)[0])
                # The initiator's own gate is in the formula, so its probability counts only once.
                if not self._model.alignment:
                    scale = 1 / point.years
                else:
                    scale = scale / given if given else 0.0
            for shares, formula in terms.items():
                share = response.phase.time_fraction * float(point.fraction(shares, response))
                if share:
                    yield _WeightedFormula(response, shares, formula, share, share * scale)

    def _effects(self, term: _WeightedFormula) -> tuple[Floats, Floats, Floats]:
        """Give a term's value with each event certain, with it impossible, and the difference."""
        of_term = self._sensitivity(term.formula, term.period)
        found = [
            term.weight * row[0] for row in (of_term.certain, of_term.impossible, of_term.birnbaum)
        ]
        starter = self._model.starters.get(term.response.initiator.key)
        if starter is not None and self._model.alignment:
            # The frequency is of the whole mission and the condition of the phase: both move.
            whole = self._sensitivity(starter, 1.0)
            given = self._sensitivity(term.response.given, term.period)
            ends = [
                term.share / self._point.years * chance[0] * ratio_or_zero(joint[0], condition[0])
                for chance, joint, condition in (
                    (whole.certain, of_term.certain, given.certain),
                    (whole.impossible, of_term.impossible, given.impossible),
                )
            ]
            is_inside = (whole.birnbaum[0] != 0) | (given.birnbaum[0] != 0)
            exact = (*ends, ends[0] - ends[1])
            found = [np.where(is_inside, new, old) for new, old in zip(exact, found, strict=True)]
        return found[0], found[1], found[2]

    def _fussell_vesely(self, outcome: Outcome) -> Floats:
        held, total = np.zeros(len(self._model.events)), 0.0
        for term in self._terms(outcome):
            ranked = self._ranked(term.formula, term.period)
            if ranked is None:
                return np.full_like(held, np.nan)
            held += term.weight * ranked.by_event
            total += term.weight * ranked.total
        return np.minimum(held / total, 1.0) if total else np.full_like(held, np.nan)

    def _differentiate(self, formula: int, period: float) -> Sensitivity:
        return self._solved.sensitivity(formula, self._model.cases[period], self._progress)

    def _rank(self, formula: int, period: float) -> _Ranked | None:
        family, options = self._solved.cut_sets(formula, self._progress), self._options
        if family is None:
            return None
        chances = self._model.cases[period][0]
        listed = family.most_probable(chances, options.listed, self._progress, options.max_order)
        values, total = chances.tolist(), family.total(chances)
        leading = [(math.prod(values[column] for column in events), events) for events in listed]
        by_event = total * np.nan_to_num(family.fussell_vesely(chances))
        return _Ranked(family, leading, total, by_event)

    def _described(self, value: float, term: _WeightedFormula, columns: CutSet) -> ScenarioCutSet:
        model, response = self._model, term.response
        names, labels, sources = cut_set_members(model.events[column] for column in columns)
        fractions = (
            FractionTaken(
                model.column_names.get(share.functional_event, ""),
                share.state,
                float(self._point.fraction([share], response)),
            )
            for share in term.shares
        )
        return ScenarioCutSet(
            initiator=response.initiator.name,
            names=names,
            labels=labels,
            sources=sources,
            value=value,
            is_frequency=response.initiator.key in self._point.frequencies,
            fractions=tuple(fractions),
            phase=response.phase.name,
        )
