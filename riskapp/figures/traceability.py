"""The comparison of the critical items list with a fault tree, as sentences and a table."""

from collections.abc import Sequence

from riskapp.analysis.fmeca.columns import mode_title
from riskapp.analysis.quantify.results import EventResult, TopResult
from riskapp.analysis.traceability.agreement import Agreement, compare_with_critical_items
from riskapp.display.numbers import counted, listed
from riskapp.display.table import Cell, Column, Table
from riskapp.figures.results.summary import major_rule, title
from riskapp.model.keys import Key
from riskapp.model.project import Project


def agreement_sentences(project: Project, result: TopResult) -> list[str]:
    """Give nothing unless there is both a worksheet and a ranking."""
    if (found := _agreement(project, result)) is None:
        return []
    major = len(found.both) + len(found.undecided) + len(found.tree_only)
    only = counted(len(found.fmeca_only), "failure mode") if found.fmeca_only else "none"
    said = [
        f"Major contributors that are critical in the FMECA too: {len(found.both):,} of {major:,}.",
        f"Critical in the FMECA only: {only}.",
    ]
    if found.elsewhere:
        elsewhere = counted(found.elsewhere, "critical failure mode")
        said.append(f"Left to another tree or to an event tree: {elsewhere}.")
    if found.undecided:
        undecided = counted(len(found.undecided), "contributor")
        said.append(f"Undecided in the FMECA, for want of a rating: {undecided}.")
    if any(worksheet.scheme.is_assumed for worksheet in project.worksheets.values()):
        said.append("A scale of the FMECA was assumed, and is not confirmed.")
    if found.unlinked:
        unlinked = counted(found.unlinked, "contributor")
        said.append(f"Not linked to the FMECA, and so not compared: {unlinked}.")
    return [" ".join(said)]


def agreement_table(project: Project, result: TopResult) -> Table:
    """List what the tree and the FMECA both find, and what only one of them does."""
    found = _agreement(project, result) or Agreement([], [], [], 0, [])
    rows: list[Sequence[Cell]] = []
    keys: list[tuple[Key, ...]] = []
    for finder, contributors in (
        ("Both", found.both),
        ("Tree; FMECA undecided", found.undecided),
        ("Tree only", [(event, []) for event in found.tree_only]),
    ):
        for event, modes in contributors:
            titles = listed([mode_title(project, mode) for mode in modes], 4)
            rows.append((finder, title(event), event.rank, titles))
            keys.append(event.sources)
    # A critical mode may well have an event, only not a major one.
    events_of = _leading_event_by_mode(project, result)
    for mode in found.fmeca_only:
        minor = events_of.get(mode.key)
        about = (title(minor), minor.rank) if minor else ("", None)
        rows.append(("FMECA only", *about, mode_title(project, mode)))
        keys.append((mode.key,))
    return Table(
        "Critical items and major contributors",
        [
            Column("Found by"),
            Column("Event"),
            Column("Rank", "integer", f"In the fault tree, by {result.ranked_by}. 1 is the worst."),
            Column("Critical failure modes"),
        ],
        rows,
        f"Major contributors have {major_rule(result)}. An event is compared with the "
        "failure modes that it is linked to, or else with all those of its components.",
        range(len(found.both)),
        keys,
    )


def _leading_event_by_mode(project: Project, result: TopResult) -> dict[Key, EventResult]:
    leading: dict[Key, EventResult] = {}
    for event in result.events:
        for source in filter(None, map(project.events.get, event.sources)):
            for mode in source.failure_modes:
                leading.setdefault(mode, event)
    return leading


def _agreement(project: Project, result: TopResult) -> Agreement | None:
    has_modes = any(worksheet.modes for worksheet in project.worksheets.values())
    return (
        compare_with_critical_items(project, result)
        if has_modes and result.has_importance
        else None
    )
