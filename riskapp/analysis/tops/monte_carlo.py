"""The spread of a top event when its inputs are uncertain."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from riskapp.analysis.fuzzy import onisawa
from riskapp.analysis.quantify.results import ConvertedTrials, MonteCarlo
from riskapp.analysis.quantify.spread import spread_of
from riskapp.analysis.tops.top_event import TopEvent

_VALUES_PER_BATCH = 250_000  # Stays in the processor's cache, and cancels promptly.
_FEWEST_PER_BATCH = 256


def simulate(top: TopEvent, samples: int, seed: int) -> MonteCarlo:
    """Draw every uncertain input, and evaluate the top exactly for each draw.

    The same project, number of samples and seed always give the same figures.
    """
    random = np.random.default_rng(seed)
    batch = max(_FEWEST_PER_BATCH, _VALUES_PER_BATCH // max(1, len(top.values.events)))
    results = np.empty(samples)
    for start in range(0, samples, batch):
        top.progress.report(start / samples, "Monte Carlo")
        trials = min(batch, samples - start)
        drawn = top.values.draw(trials, random, as_possibilities=top.is_fuzzy)
        results[start : start + trials] = top.evaluate(drawn)
    spread = spread_of(results, seed, of_possibility=top.is_fuzzy)
    converted = _converted(results, top) if top.is_fuzzy else None
    return replace(spread, of_unavailability=top.is_repaired, probability=converted)


def _converted(possibilities: NDArray[np.float64], top: TopEvent) -> ConvertedTrials:
    """Convert in batches, since a hundred million trials leave little room for copies."""
    constant = top.model.settings.onisawa_constant
    batches = np.array_split(possibilities, len(possibilities) // _VALUES_PER_BATCH + 1)
    total = math.fsum(onisawa.to_probability(batch, constant).sum() for batch in batches)
    # The conversion only ever rises, so it takes percentiles to percentiles.
    percentiles = np.percentile(possibilities, [5, 50, 95])
    p05, median, p95 = onisawa.to_probability(percentiles, constant).tolist()
    return ConvertedTrials(mean=total / len(possibilities), p05=p05, median=median, p95=p95)
