"""The leading minimal cut sets of a tree, from a diagram that bounds it from below.

That diagram's cut sets do cause the top event, but it may lack a smaller one inside them. So each
is checked against the tree itself, and replaced by any smaller one that is found.
"""

from collections.abc import Iterator
from itertools import combinations, islice

from riskapp.analysis.bdd.cut_set_search import CutSet, CutSetSearch
from riskapp.analysis.bdd.diagram import DecisionDiagram
from riskapp.analysis.bdd.families import minimal_cut_sets
from riskapp.analysis.bdd.graph import Graph
from riskapp.analysis.machine_code.kernel import Floats
from riskapp.model.progress import Progress

# In a non-coherent tree only a look at every subset shows that a cut set is minimal.
_LONGEST_CHECKED_IN_FULL = 12
_TRIALS_AT_ONCE = 2**12


def leading_cut_sets(
    graph: Graph,
    coherent: bool,
    diagram: DecisionDiagram,
    probabilities: Floats,
    limit: int,
    room: int,
    progress: Progress,
) -> list[CutSet]:
    """Give up to `limit` minimal cut sets, the most probable first."""
    search = CutSetSearch(minimal_cut_sets(diagram, room, progress), probabilities, progress, None)
    unchecked = set(search.best_first(2 * limit))
    if diagram.roots[0] == diagram.roots[1]:  # The bounds met, so the diagram is the tree's own.
        return search.ranked(unchecked)[:limit]
    if not coherent:
        unchecked = {events for events in unchecked if len(events) <= _LONGEST_CHECKED_IN_FULL}
    minimal: set[CutSet] = set()
    while unchecked:
        trials = ((whole, part) for whole in unchecked for part in _parts(whole, coherent))
        smaller: dict[CutSet, CutSet] = {}
        while batch := list(islice(trials, _TRIALS_AT_ONCE)):
            progress.check()
            causes = graph.roots_caused_by([part for _, part in batch])[0]
            smaller.update(pair for trial, pair in enumerate(batch) if causes >> trial & 1)
        minimal |= unchecked - smaller.keys()
        unchecked = set(smaller.values()) - minimal
    return search.ranked(minimal)[:limit]


def _parts(events: CutSet, coherent: bool) -> Iterator[CutSet]:
    """Give the subsets to try. In a coherent tree, those with one event fewer are enough."""
    sizes = range(len(events) - 1, -1, -1)
    for size in sizes[:1] if coherent else sizes:
        yield from combinations(events, size)
