"""Monte Carlo trials summed up as a mean, percentiles and a histogram."""

import math

import numpy as np
from numpy.typing import NDArray

from riskapp.analysis.quantify.results import MonteCarlo

_BINS = 50
_SKEWED = 30  # A ratio of the 99th to the 1st percentile above this calls for logarithmic bins.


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


def _bin_edges(least: float, greatest: float, log_bins: bool) -> NDArray[np.float64]:
    if math.isclose(least, greatest, rel_tol=1e-13):
        return np.array([least, greatest])
    return (
        np.geomspace(least, greatest, _BINS + 1)
        if log_bins
        else np.linspace(least, greatest, _BINS + 1)
    )
