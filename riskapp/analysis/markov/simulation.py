"""Histories of a cluster that is too large for a chain, or whose laws are not exponential."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.random import Generator, SeedSequence
from scipy.special import betaincinv

from riskapp.analysis.machine_code.kernel import Floats
from riskapp.analysis.markov.cluster import Cluster
from riskapp.analysis.markov.kernels import dynamic
from riskapp.analysis.markov.lives import Life
from riskapp.analysis.markov.net import net_of
from riskapp.model.progress import Progress

_SLOTS_PER_BATCH = 100_000
_WORK_PER_SLOT = 10


def failure_times(
    cluster: Cluster,
    classes: Sequence[Life],
    hours: float,
    runs: int,
    seed: int,
    progress: Progress,
) -> Floats:
    """Give, in rising order, the times of those histories in which the one output fails in time.

    Each batch has a seed of its own, so the result does not depend on the number of cores.
    """
    net, size = net_of(cluster), len(cluster.nodes)
    batch = 1 + _SLOTS_PER_BATCH // size
    dormancies = [
        classes[node.rate_class].dormancy if node.rate_class >= 0 else 0.0 for node in cluster.nodes
    ]

    def run_batch(start: int) -> Floats:
        progress.check()
        count = min(batch, runs - start)
        random = np.random.default_rng(SeedSequence(seed, spawn_key=(start,)))
        ends, rows = np.full(count, hours), np.zeros(2 * size, np.int32)
        paces = np.concatenate([dormancies, np.zeros(size)])
        arrays = (net, rows, _lives(cluster, classes, count, random), paces, ends)
        dynamic.run_histories.run(_WORK_PER_SLOT * size * runs, progress, 0, count, *arrays)
        return ends[ends < dynamic.NEVER]

    found: list[Floats] = []
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for times in pool.map(run_batch, range(0, runs, batch)):
            progress.report(len(found) * batch / runs, "Simulating histories")
            found.append(times)
    return np.sort(np.concatenate(found))


def confidence_interval(failures: int, runs: int) -> tuple[float, float]:
    """The exact 95 % interval of a share (Clopper and Pearson, 1934).

    >>> [round(end, 6) for end in confidence_interval(0, 1000)]
    [0.0, 0.003682]
    """
    low = betaincinv(failures, runs - failures + 1, 0.025) if failures else 0.0
    high = betaincinv(failures + 1, runs - failures, 0.975) if failures < runs else 1.0
    return float(low), float(high)


def _lives(cluster: Cluster, classes: Sequence[Life], count: int, random: Generator) -> Floats:
    """Draw the random numbers of some histories, in the form that `run_histories` describes."""
    lives = np.zeros((count, len(cluster.nodes), 2))
    for number, node in enumerate(cluster.nodes):
        if node.kind == dynamic.DRAW:
            lives[:, number, 0] = random.random(count) < node.probability
        elif node.rate_class >= 0 and (curve := classes[node.rate_class].curve):
            ages, chances = curve
            drawn = random.uniform(chances[0], 1.0, count)  # It has not failed from the start.
            lives[:, number, 1] = np.interp(drawn, chances, ages, right=dynamic.NEVER)
        elif node.rate_class >= 0:
            mean = 1 / classes[node.rate_class].rate
            lives[:, number, 0] = random.gamma(node.count - 1, mean, count)
            lives[:, number, 1] = random.exponential(mean, count)
    return lives
