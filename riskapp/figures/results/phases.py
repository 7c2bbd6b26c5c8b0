"""A phased mission's result as sentences, tables and plots. Any other result gives none."""

from collections.abc import Iterator, Sequence

from riskapp.analysis.phases.results import MissionPhaseResult, MissionResult, PhaseCutSet
from riskapp.analysis.quantify.results import TopResult
from riskapp.display import numbers
from riskapp.display.chart import BarChart, Series, XYChart
from riskapp.display.table import Cell, Column, KeyFigure, Table
from riskapp.figures.results.wording import cut_set_description

LOSS = Column("Loss in phase", "probability", "The mission is lost in this phase and no earlier.")
AT_START = Column(
    "At its start",
    "probability",
    "The part of that loss which comes as the phase begins, from failures that were hidden so far.",
)
CONDITIONAL = Column("If reached", "probability", "The loss, given that the phase is reached.")
CUMULATIVE = Column("Cumulative", "probability", "The mission is lost by the end of this phase.")
IMPORTANCE_NOTE = (
    "Q is the probability of losing the mission; Q1 is Q with the event failed from the start, "
    "and Q0 with the event never failing. Birnbaum = Q1 − Q0; criticality = (Q − Q0) / Q; "
    "RAW = Q1 / Q; RRW = Q / Q0."
)

_LOSS_NOTE = (
    "Loss in phase: the mission ends there and no earlier. At its start: the part of that for "
    "which earlier, hidden failures are enough. If reached: the loss, given that the phase begins."
)
_CUT_SET_NOTE = (
    "Each phase's most probable minimal cut sets. By its end: all the events have failed by the "
    "end of the phase. New in phase: less the part in which they had ended the mission before."
)


def phases_of(result: TopResult) -> Sequence[MissionPhaseResult]:
    """Give a mission's phases. The result of an ordinary top has none."""
    return result.phases if isinstance(result, MissionResult) else ()


def key_figures(result: TopResult) -> Iterator[KeyFigure]:
    """Name the riskiest phase, and the share of the loss that comes from hidden failures."""
    if worst := _worst(result):
        yield KeyFigure(
            "Riskiest phase", worst.phase.name[:40], "The phase in which loss is most likely."
        )
        yield KeyFigure(
            "From hidden failures",
            numbers.percent(_hidden_share(result)),
            "The share of the loss that comes as a phase begins, from failures that an earlier "
            "phase survived.",
        )


def sentences(result: TopResult) -> Iterator[str]:
    """Say which phase is the riskiest, and where hidden failures show."""
    if not (result.probability and (worst := _worst(result)) and worst.probability):
        return
    yield (
        f"Of {numbers.counted(len(phases_of(result)), 'phase')}, {worst.phase.name} is the "
        f"riskiest, with {numbers.percent(worst.probability / result.probability)} of the loss."
    )
    if share := _hidden_share(result):
        most = max(phases_of(result)[1:], key=lambda own: own.at_start or 0)
        yield (
            f"{numbers.percent(share)} of the loss comes as a phase begins, from failures that "
            f"were hidden until then: most at the start of {most.phase.name}."
        )


def phase_table(result: TopResult) -> Table:
    phases = phases_of(result)
    columns = [
        Column("Phase"),
        Column("Duration"),
        Column("Gate"),
        Column("Rate factor", "number", "Multiplies every failure rate during the phase."),
    ]
    rows: list[list[Cell]] = [
        [
            own.phase.name,
            numbers.with_plural_unit(own.phase.duration) if own.phase.duration else "",
            own.gate,
            own.phase.rate_factor,
            own.probability,
            own.at_start,
            own.conditional,
            own.cumulative,
        ]
        for own in phases
    ]
    worst = _worst(result)
    return Table(
        "Loss by phase",
        [*columns, LOSS, AT_START, CONDITIONAL, CUMULATIVE],
        rows,
        _LOSS_NOTE + (" The riskiest phase is in bold." if worst else ""),
        {at for at, own in enumerate(phases) if own is worst},
        [(own.phase.key,) for own in phases],
    )


def cut_set_table(result: TopResult, most: int | None = None) -> Table:
    """Tabulate the leading cut sets of each phase, at most so many a phase."""
    counted = [(own.phase.name, own.cut_sets) for own in phases_of(result) if own.cut_sets]
    cut_sets = [
        own for _, found in counted for own in found.listed[:most] if isinstance(own, PhaseCutSet)
    ]
    has_labels = any(map(cut_set_description, cut_sets))
    columns = [
        Column("Phase"),
        Column("Events"),
        *([Column("Description")] if has_labels else []),
        Column("Order", "integer", "The number of events in the cut set."),
        Column("By its end", "probability", "All its events have failed by the end of the phase."),
        Column("New in phase", "probability", "Less the part that had ended the mission before."),
    ]
    rows: list[list[Cell]] = [
        [
            own.phase,
            " and ".join(own.names) or "(no event)",
            *([cut_set_description(own)] if has_labels else []),
            len(own.names),
            own.probability,
            own.in_phase,
        ]
        for own in cut_sets
    ]
    counts = [f"{numbers.whole(found.count or 0)} in {name}" for name, found in counted]
    note = f"{_CUT_SET_NOTE} In all there are {numbers.listed(counts, 12)}." if counts else ""
    return Table("Cut sets by phase", columns, rows, note, keys=[own.sources for own in cut_sets])


def loss_chart(result: TopResult) -> BarChart | None:
    """Plot the loss in each phase, marked where most of it comes at the phase's start."""
    if not _worst(result):
        return None
    phases = phases_of(result)
    return BarChart(
        "Loss by phase",
        "Probability of losing the mission in the phase",
        [own.phase.name for own in phases],
        [own.probability or 0.0 for own in phases],
        [
            own is not phases[0] and 2 * (own.at_start or 0) > (own.probability or 0)
            for own in phases
        ],
        "Mostly from earlier, hidden failures",
    )


def time_chart(result: TopResult) -> XYChart | None:
    """Plot the loss so far, which jumps where a phase needs what has already failed."""
    if not _worst(result):
        return None
    phases, hours, lost = phases_of(result), [0.0], [0.0]
    for own in phases:
        hours += [hours[-1], own.end_hours]
        lost += [lost[-1] + (own.at_start or 0), own.cumulative or 0]
    names = [own.phase.name for own in phases]
    return XYChart(
        "Loss over the mission",
        "Time (h)",
        "Probability of loss so far",
        [
            Series("", hours, lost, "dashed", colour=0),
            Series("End of a phase", hours[2::2], lost[2::2], "points", names=names, colour=0),
        ],
        note="A jump is the loss at a phase's start, from earlier failures. The values at the "
        "start and the end of each phase are exact; the dashed lines only join them.",
    )


def _worst(result: TopResult) -> MissionPhaseResult | None:
    if not result.probability:
        return None
    return max(phases_of(result), key=lambda own: own.probability or 0, default=None)


def _hidden_share(result: TopResult) -> float:
    """What is lost as the first phase begins was never hidden, and is left out."""
    hidden = sum(own.at_start or 0 for own in phases_of(result)[1:])
    return min(hidden / result.probability, 1.0) if result.probability else 0.0
