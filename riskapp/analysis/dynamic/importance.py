"""How much each event of a dynamic tree matters, and where the order of dependents does."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from riskapp.analysis.bdd.limits import TooLargeError
from riskapp.analysis.dynamic.clusters import cluster_for
from riskapp.analysis.dynamic.solution import DynamicSolution, Law, SolvedCluster
from riskapp.analysis.markov.lives import Life, rates_of
from riskapp.analysis.markov.races import other_orders, possible_races
from riskapp.analysis.markov.transient import pattern_law
from riskapp.analysis.quantify.event_values import EventValues
from riskapp.analysis.quantify.ratios import ratio
from riskapp.analysis.quantify.results import Importance, RaceFigures
from riskapp.model.faulttree import Event
from riskapp.model.keys import Key

_STEP = 1e-30  # An imaginary step gives a derivative with no subtraction (Squire and Trapp, 1998).
_MOST_STATES_VARIED = 1_000_000  # A cluster's states, times the chains that its events would take.
_MOST_STATES_REORDERED = 20_000
_SAME = 1e-9


def importance_of(solution: DynamicSolution, shares: Mapping[Key, float]) -> dict[Key, Importance]:
    """Measure the events of an exact solution. `shares` are those of Fussell-Vesely, if known.

    In a cluster, Birnbaum is (dQ / d rate) / (dp / d rate), and RRW takes the rate to 0. What a
    cluster is too large for is NaN. The ranks are left to the caller.
    """
    cases = solution.cases()
    found = solution.diagram.sensitivity(cases, solution.progress)
    top = float(found.top[0])

    def measures(
        chance: float,
        birnbaum: float,
        without: float,
        certain: float = math.nan,
        share: float = math.nan,
    ) -> Importance:
        return Importance(
            probability=chance,
            birnbaum=birnbaum,
            criticality=ratio(chance * birnbaum, top),
            fussell_vesely=share,
            raw=ratio(certain, top),
            rrw=ratio(top, without),
            rank=0,
            by_criticality=True,
        )

    events = {
        key: measures(
            float(cases[0, column]),
            float(found.birnbaum[0, column]),
            float(found.impossible[0, column]),
            certain=float(found.certain[0, column]),
            share=shares.get(key, math.nan),
        )
        for column, key in enumerate(solution.leaves)
    }
    for part in solution.parts:
        events |= {
            key: measures(*figures) for key, figures in _VariedCluster(solution, part).events()
        }
    return events


def races_of(solution: DynamicSolution) -> Iterator[RaceFigures]:
    """Find the gates for which another order of dependents changes the top.

    Where the other orders cannot be solved, every such gate that might is named.
    """
    for part in solution.parts:
        for race in possible_races(part.keyed.cluster):
            names = tuple(solution.model.node(part.keyed.keys[gate]).name for gate in race.gates)
            if solution.simulated or not part.chain or part.chain.size > _MOST_STATES_REORDERED:
                yield RaceFigures(names, math.nan)
                continue
            varied, written = _VariedCluster(solution, part), float(solution.probability()[0])
            try:
                others = [
                    varied.top(solution.law(replace(part.keyed, cluster=cluster)))
                    for cluster in other_orders(part.keyed.cluster, race)
                ]
            except TooLargeError:
                others = [math.nan]
            farthest = others[int(np.argmax(np.abs(np.array(others) - written)))]
            if not math.isclose(farthest, written, rel_tol=_SAME):
                yield RaceFigures(names, farthest)


class _VariedCluster:
    """The top under other laws of one part. It is linear in that law, so one diagram serves."""

    def __init__(self, solution: DynamicSolution, part: SolvedCluster) -> None:
        self._solution, self._part = solution, part
        patterns = [*part.joint.patterns, 0]
        certain = dict(zip(patterns, np.eye(len(patterns)), strict=True))
        cases = solution.cases_with(part, certain, len(patterns))
        tops = solution.diagram.probability(cases, solution.progress)
        self._given = dict(zip(patterns, tops.tolist(), strict=True))

    def top(self, law: Law) -> float:
        """Give the top under another law, or NaN if that has a pattern that is new to the part."""
        terms = (
            self._given.get(pattern, math.nan) * mass[0] for pattern, mass in law.items() if mass[0]
        )
        return math.fsum(terms)

    def events(self) -> Iterator[tuple[Key, tuple[float, float, float]]]:
        """Give each event's own probability, its Birnbaum importance, and the top without it."""
        solution, keyed, chain = self._solution, self._part.keyed, self._part.chain
        assert chain
        if not (keys := list(keyed.events)):
            return
        chances, intensities = EventValues(solution.model, keys).over_time(
            np.array([solution.hours])
        )
        # Interchangeable events have the same figures.
        alike = {
            key: (chain.first_alike(units[0]), len(units)) for key, units in keyed.events.items()
        }
        can_vary = chain.size * len(set(alike.values())) <= _MOST_STATES_VARIED
        known: dict[tuple[int, int], tuple[float, float]] = {}
        for key, chance, intensity in zip(keys, chances[0], intensities[0], strict=True):
            solution.progress.report(None, "Ranking the events")
            if can_vary and alike[key] not in known:
                with suppress(TooLargeError):
                    known[alike[key]] = self._measure(key, intensity * solution.hours)
            yield key, (float(chance), *known.get(alike[key], (math.nan, math.nan)))

    def _measure(self, key: Key, own_rise: float) -> tuple[float, float]:
        """`own_rise` is how fast the event's probability rises with the logarithm of its rate."""
        solution = self._solution
        event, life = solution.units(key)
        if not life.wears:
            return self._measure_fixed(event)
        keyed = solution.cluster_for(self._part.outputs, apart=[key])
        chain, hours = solution.chain(keyed.cluster), np.array([solution.hours])

        def law_at(factor: complex) -> Law:
            factors = np.where(np.arange(len(keyed.classes)) == keyed.class_of(key), factor, 1)
            rates = rates_of(keyed.classes) * factors.repeat(2)
            return pattern_law(chain, rates, hours, solution.progress)

        rise = math.fsum(
            (self._given.get(pattern, math.nan) - self._given[0]) * mass[0].imag / _STEP
            for pattern, mass in law_at(1 + 1j * _STEP).items()
        )
        # An event that is certain to have failed by now has no slope to divide by.
        return rise / own_rise if own_rise else math.nan, self.top(law_at(0.0))

    def _measure_fixed(self, event: Event) -> tuple[float, float]:
        """Take an event with no rate as failed from the start, and as not."""
        solution = self._solution

        def top_with(chance: float) -> float:
            def units(key: Key) -> tuple[Event, Life]:
                return (event, Life(at_start=chance)) if key == event.key else solution.units(key)

            return self.top(solution.law(cluster_for(solution.network, self._part.outputs, units)))

        without = top_with(0.0)
        return top_with(1.0) - without, without
