"""A comparison of two versions, as sentences and tables."""

from collections import Counter

from riskapp.analysis.versions.comparison import TopMove, VersionComparison, ratio
from riskapp.display import numbers
from riskapp.display.table import Column, Table
from riskapp.figures.results.summary import caveat


def comparison_sentences(comparison: VersionComparison) -> list[str]:
    """Count what changed, and say how the critical items and each result moved."""
    counts = Counter(change.verb for change in comparison.changes)
    tally = numbers.listed([f"{count:,} {verb}" for verb, count in counts.items()])
    sentences = [f"Items: {tally}." if counts else "The two versions have the same inputs."]
    before, after = comparison.critical_counts
    if comparison.entered or comparison.left:
        sentences.append(
            f"The critical items list went from {before:,} to {after:,}: "
            f"{len(comparison.entered):,} entered and {len(comparison.left):,} left."
        )
    elif after:
        sentences.append(f"The critical items list has the same {numbers.counted(after, 'item')}.")
    were_undecided, undecided = comparison.undecided_counts
    if were_undecided or undecided:
        sentences.append(
            f"Undecided, for want of a rating: {undecided:,} in the new list and "
            f"{were_undecided:,} in the old."
        )
    sentences += [
        f"{top.name} {_movement(*top.headlines)}{_measure(top)}. {_caveat(top)}".strip()
        for top in comparison.tops
    ]
    return sentences + [
        f"{own.item} {_movement(own.old, own.new, 'figure')} ({own.measure})."
        for own in comparison.scenarios
        if own.part != "Sequence"
    ]


def comparison_tables(comparison: VersionComparison) -> list[Table]:
    """Give those that have rows."""
    tops = Table(
        "Top events",
        [
            Column("Top event"),
            Column("Figure"),
            Column("Old", "probability"),
            Column("New", "probability"),
            Column("New / old", "number"),
        ],
        [
            (top.name, top.measure.capitalize(), *top.headlines, ratio(*top.headlines))
            for top in comparison.tops
        ],
        " ".join(f"{top.name}. {_caveat(top)}" for top in comparison.tops if _caveat(top)),
    )
    phases = Table(
        "Loss by phase",
        [Column("Phase"), *tops.columns[2:]],
        [(own.name, own.old, own.new, ratio(own.old, own.new)) for own in comparison.phases],
    )
    scenarios = Table(
        "Scenarios",
        [Column("Part"), Column("Item"), Column("Figure"), *tops.columns[2:]],
        [
            (own.part, own.item, own.measure, own.old, own.new, ratio(own.old, own.new))
            for own in comparison.scenarios
        ],
    )
    critical = Table(
        "Critical items list",
        [Column("Move"), Column("Failure mode"), Column("Reason")],
        [
            (verb, move.item, move.reason)
            for verb, moves in (("Entered", comparison.entered), ("Left", comparison.left))
            for move in moves
        ],
    )
    changes = Table(
        "Changes",
        [Column("Part"), Column("Item"), Column("Change"), Column("Detail")],
        [(c.part, c.item, c.verb.capitalize(), c.detail) for c in comparison.changes],
    )
    return [table for table in (tops, phases, scenarios, critical, changes) if table.rows]


def _caveat(top: TopMove) -> str:
    mixed = next(filter(None, (caveat(side) for side in (top.old, top.new) if side)), "")
    intervals = [
        f"The {version} one's 95 % interval is {numbers.probability(side.simulation.low)} to "
        f"{numbers.probability(side.simulation.high)}."
        for version, side in (("old", top.old), ("new", top.new))
        if side and side.simulation
    ]
    return " ".join([*intervals, mixed]).strip()


def _measure(top: TopMove) -> str:
    return "" if top.measure in ("", "probability") else f" ({top.measure})"


def _movement(old: float | None, new: float | None, noun: str = "probability") -> str:
    if new is None:
        had = "" if old is None else f"; it had {numbers.probability(old)}"
        return f"has no {noun} in the new version{had}"
    if old is None:
        return f"has {numbers.probability(new)}, with none to compare in the old version"
    if abs(new - old) <= 1e-12 * old:
        return f"stays at {numbers.probability(new)}"
    digits = next(d for d in range(4, 18) if f"{old:.{d}g}" != f"{new:.{d}g}")
    span = f"from {numbers.probability(old, digits)} to {numbers.probability(new, digits)}"
    return f"{'rose' if new > old else 'fell'} {span}"
