"""The minimal cut sets of each phase, and the leading ones of the whole mission."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from riskapp.analysis.bdd.cutsets import CutSets
from riskapp.analysis.bdd.graph import graph_of
from riskapp.analysis.bdd.limits import TooLargeError
from riskapp.analysis.bdd.solution import solve
from riskapp.analysis.phases.pieces import Pieces
from riskapp.analysis.phases.results import PhaseCutSet
from riskapp.analysis.prepare.model import PreparedModel
from riskapp.analysis.quantify import listing
from riskapp.analysis.quantify.describing import cut_set_members
from riskapp.analysis.quantify.listing import Columns
from riskapp.analysis.quantify.results import AnalysisOptions, CutSet, ListedCutSets
from riskapp.model.keys import Key
from riskapp.model.progress import Progress

_OF_THE_MISSION = (
    "These are the leading cut sets of all phases, each at the end of the last phase in which it "
    "is fatal. They are counted by phase."
)


def cut_sets_by_phase(
    model: PreparedModel,
    gates: Sequence[Key],
    failed: Pieces | None,
    options: AnalysisOptions,
    progress: Progress,
) -> Iterator[ListedCutSets | None]:
    """Give each phase's cut sets, or None where they do not fit in the memory limit.

    `failed` has each event's probability by each phase's end, unless an event has no data.
    """
    families: dict[Key, CutSets | None] = {}
    describer = _PhaseCutSetDescriber(model, gates, failed)
    for phase, gate in enumerate(gates):
        progress.report(phase / len(gates), "Listing cut sets")
        if gate not in families:
            families[gate] = _family(model, gate, options, progress)
        if (family := families[gate]) is None:
            yield None
            continue
        known = None if failed is None else failed[phase]
        chosen = listing.list_by_probability(family, known, len(model.events), options, progress)
        yield ListedCutSets(
            count=family.count,
            by_order=dict(sorted(family.by_order.items())),
            listed=describer.described(chosen.listed, phase),
            coverage=chosen.coverage,
            single_points=describer.described(chosen.single_points, phase),
            total=None if known is None else family.total(known),
        )


def mission_cut_sets(by_phase: Sequence[ListedCutSets | None], most: int) -> ListedCutSets:
    """Join the phases' lists, less those that are fatal later too (Esary and Ziehms, 1975)."""
    found = [listed for listed in by_phase if listed]

    def leading(cut_sets: list[CutSet]) -> tuple[CutSet, ...]:
        final = [
            cut_set for cut_set in cut_sets if isinstance(cut_set, PhaseCutSet) and cut_set.is_final
        ]
        return tuple(
            sorted(final, key=lambda cut_set: (-(cut_set.probability or 0), len(cut_set.names)))
        )

    return ListedCutSets(
        count=None,
        by_order={},
        listed=leading([cut_set for of_phase in found for cut_set in of_phase.listed])[:most],
        coverage=_OF_THE_MISSION,
        single_points=leading([point for of_phase in found for point in of_phase.single_points]),
    )


def _family(
    model: PreparedModel, gate: Key, options: AnalysisOptions, progress: Progress
) -> CutSets | None:
    try:
        logic = replace(model.logic, top=gate)
        return solve(logic, memory=options.memory, progress=progress).cut_sets(progress)
    except TooLargeError:
        return None


class _PhaseCutSetDescriber:
    def __init__(self, model: PreparedModel, gates: Sequence[Key], failed: Pieces | None) -> None:
        self._events, self._failed = model.events, failed
        self._names = [phase.name for phase in model.basis.project.phases.values()]
        self._graph = graph_of(model.logic, gates)

    def described(self, cut_sets: Sequence[Columns], phase: int) -> tuple[PhaseCutSet, ...]:
        fatal = self._fatal_phases(cut_sets)
        return tuple(
            self._one(columns, phase, phases)
            for columns, phases in zip(cut_sets, fatal, strict=True)
        )

    def _one(self, columns: Columns, phase: int, fatal: Sequence[int]) -> PhaseCutSet:
        names, labels, sources = cut_set_members(self._events[column] for column in columns)
        cut_set = PhaseCutSet(
            names=names,
            labels=labels,
            sources=sources,
            phase=self._names[phase],
            is_final=fatal[-1] == phase,
        )
        if self._failed is None:
            return cut_set
        by_end = np.prod(self._failed[:, list(columns)], axis=1).tolist()
        earlier = max((by_end[other] for other in fatal if other < phase), default=0.0)
        return replace(cut_set, probability=by_end[phase], in_phase=by_end[phase] - earlier)

    def _fatal_phases(self, cut_sets: Sequence[Columns]) -> list[list[int]]:
        """For each cut set, the phases whose gates it makes true."""
        by_phase = self._graph.roots_caused_by(cut_sets)
        return [
            [phase for phase, is_lost in enumerate(by_phase) if is_lost >> trial & 1]
            for trial in range(len(cut_sets))
        ]
