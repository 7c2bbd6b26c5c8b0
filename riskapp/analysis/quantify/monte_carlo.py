"""The spread of a top event when its inputs are uncertain."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from riskapp.analysis.fuzzy import onisawa
from riskapp.analysis.quantify.results import ConvertedTrials, MonteCarlo
from riskapp.analysis.quantify.top_event import TopEvent

_VALUES_PER_BATCH = 250_000  # Stays in the processor's cache, and cancels promptly.
_FEWEST_PER_BATCH = 256
_BINS = 50
_SKEWED = 30  # A ratio of the 99th to the 1st percentile above this calls for logarithmic bins.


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


def spread_of(
    results: NDArray[np.float64], seed: int, *, of_possibility: bool = False
) -> MonteCarlo:
    """Sum up the trials' results."""
    samples = len(results)
    least, p01, p05, median, p95, p99 = np.percentile(results, [0, 1, 5, 50, 95, 99]).tolist()
    log_bins = not of_possibility and least > 0 and p99 > _SKEWED * p01
    counts, edges = np.histogram(results, _bin_edges(least, results.max(), log_bins))
    return MonteCarlo(
        samples=samples,
        seed=seed,
        of_possibility=of_possibility,
        mean=float(results.mean()),
        standard_error=float(results.std(ddof=1)) / math.sqrt(samples) if samples > 1 else math.nan,
        p05=p05,
        median=median,
        p95=p95,
        bin_edges=tuple(edges.tolist()),
        bin_counts=tuple(counts.tolist()),
        log_bins=log_bins,
    )


def _converted(possibilities: NDArray[np.float64], top: TopEvent) -> ConvertedTrials:
    """Convert in batches, since a hundred million trials leave little room for copies."""
    constant = top.model.settings.onisawa_constant
    batches = np.array_split(possibilities, len(possibilities) // _VALUES_PER_BATCH + 1)
    total = math.fsum(onisawa.to_probability(batch, constant).sum() for batch in batches)
    # The conversion only ever rises, so it takes percentiles to percentiles.
    percentiles = np.percentile(possibilities, [5, 50, 95])
    p05, median, p95 = onisawa.to_probability(percentiles, constant).tolist()
    return ConvertedTrials(mean=total / len(possibilities), p05=p05, median=median, p95=p95)


def _bin_edges(least: float, greatest: float, log_bins: bool) -> NDArray[np.float64]:
    if math.isclose(least, greatest, rel_tol=1e-13):
        return np.array([least, greatest])
    return (
        np.geomspace(least, greatest, _BINS + 1)
        if log_bins
        else np.linspace(least, greatest, _BINS + 1)
    )
