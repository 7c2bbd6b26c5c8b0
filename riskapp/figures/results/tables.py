"""Events and cut sets as tables. `most` keeps only the leading rows, and the note says so."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace

from riskapp.analysis.quantify.results import MAJOR_RANK, CutSet, FuzzyImportance, TopResult
from riskapp.display.numbers import NO_VALUE
from riskapp.display.table import Cell, Column, Table
from riskapp.figures.results import dynamic, phases, repair, summary
from riskapp.figures.results.wording import cut_set_description

TRIANGLE_COLUMNS = (
    Column("a", "probability", "The lowest value of the possibility."),
    Column("b", "probability", "The most plausible value of the possibility."),
    Column("c", "probability", "The highest value of the possibility."),
)
_RANK = "from 1 (worst) to 5, in five equal bands from the least value to the greatest."
_FUZZY_COLUMNS = (
    Column(
        "FIM",
        "number",
        "Fuzzy importance: the distance between the top with this certain and with it impossible.",
    ),
    Column("FIM rank", "integer", f"By FIM, {_RANK}"),
    Column(
        "FUIM",
        "number",
        "Fuzzy uncertainty importance: how far the top moves when this is put at its middle value.",
    ),
    Column("FUIM rank", "integer", f"By FUIM, {_RANK}"),
)
_CLASSIC_COLUMNS = (
    Column("Probability", "probability", "p, the event's own probability at the mission time."),
    Column(
        "Fussell-Vesely",
        "probability",
        "The summed probability of the minimal cut sets that hold the event, over that of all.",
    ),
    Column("Rank", "integer", "Its place in order of Fussell-Vesely. Equal values share one."),
    Column("Birnbaum", "probability", "Q1 − Q0: how much the top moves with the event."),
    Column("Criticality", "probability", "p (Q1 − Q0) / Q: the share of Q that goes with it."),
    Column("RAW", "number", "Risk achievement worth, Q1 / Q."),
    Column("RRW", "number", "Risk reduction worth, Q / Q0. Infinite where Q0 is 0."),
)
_FUZZY_NOTE = (
    "FIM is how far the top moves between this being impossible and certain; FUIM is how far its "
    "uncertainty moves the top. Both are distances, and do not add up to 1. "
    "Rows in bold rank 1 or 2 by either. "
    "The lowest, most plausible and highest possibility are a, b and c."
)
_AVERAGED = (
    "Each event is taken at its mean over the mission. That is the usual approximation; it is "
    "low for units that are tested at the same time."
)
_CLASSIC_NOTE = (
    "Q is the top's probability; Q1 and Q0 are Q with the event certain and impossible. "
    "Fussell-Vesely = Σ cut sets with the event / Σ all cut sets; Birnbaum = Q1 − Q0; "
    "criticality = p (Q1 − Q0) / Q; RAW = Q1 / Q; RRW = Q / Q0."
)


def event_table(result: TopResult, most: int | None = None) -> Table:
    """Tabulate FIM and FUIM, or the classic measures."""
    events = result.events[:most]
    columns, note = _event_columns(result)
    failures = result.repair.expected_failures if result.repair else None
    rows: list[list[Cell]] = []
    for event in events:
        row: list[Cell] = [event.name, event.label]
        if own := event.classic:
            row += [own.probability, own.fussell_vesely, own.rank]
            row += [own.birnbaum, own.criticality, own.raw, own.rrw]
        if failures and failures > 0 and event.failures_caused is not None:
            row.append(event.failures_caused / failures)
        rows.append([*row, *_fuzzy_cells(result, event.fuzzy)])
    if len(events) < len(result.events):
        note = f"The first {len(events):,} of {len(result.events):,} events. {note}"
    table = Table(
        "Importance of events",
        [Column("Event"), Column("Description"), *columns],
        rows,
        summary.with_caveat(note, result),
        _marked(event.is_major or _is_major(result, event.fuzzy) for event in events),
        [event.sources for event in events],
    )
    if phases.phases_of(result):
        table = without_columns(table, ["Fussell-Vesely"])
    return _without_empty_descriptions(table)


def _event_columns(result: TopResult) -> tuple[list[Column], str]:
    """Give the columns of the measures, and the note that explains them."""
    if result.fuzzy:
        return [*_FUZZY_COLUMNS, *TRIANGLE_COLUMNS], _FUZZY_NOTE
    columns = list(_CLASSIC_COLUMNS)
    note = f"{_CLASSIC_NOTE} Rows in bold have {summary.major_rule(result)}."
    if phases.phases_of(result):
        columns[2] = replace(columns[2], help="Its place in order of criticality.")
        columns[4] = replace(columns[4], help="(Q − Q0) / Q: the share of Q that goes with it.")
        note = f"{phases.IMPORTANCE_NOTE} Rows in bold have {summary.major_rule(result)}."
        return columns, note
    if result.is_averaged:
        columns[0] = Column("Mean", "probability", "p, the event's own mean over the mission.")
        note = f"{_AVERAGED} {note}"
    if result.repair and result.repair.expected_failures > 0:
        meaning = "The share of the top's failures that this event sets off, by failing last."
        columns.append(Column("Share of failures", "percent", meaning))
    if result.dynamic:
        columns[2] = Column("Rank", "integer", "Its place in order of criticality.")
        columns[4] = replace(columns[4], help=dynamic.CRITICALITY)
        note = f"{note} {dynamic.IN_CLUSTERS}"
    elif result.judged:
        columns += _FUZZY_COLUMNS
    return columns, note


def cut_set_table(result: TopResult, most: int | None = None) -> Table:
    """Tabulate the listed minimal cut sets, with a note on how many there are in all."""
    if result.cut_sets is None:
        return _cut_set_rows(result, "Minimal cut sets", (), "")
    listed, note = result.cut_sets.listed, result.cut_sets.coverage
    if result.dynamic:
        note = f"{note} {dynamic.IN_CUT_SETS}"
    if most is not None and most < len(listed):
        note = f"The first {most:,} of {len(listed):,} rows. {note}"
    return _cut_set_rows(result, "Minimal cut sets", listed[:most], note)


def single_point_table(result: TopResult) -> Table:
    points = result.cut_sets.single_points if result.cut_sets else ()
    note = "Each of these causes the top event on its own."
    return _cut_set_rows(result, "Single points of failure", points, note)


def further_single_points(result: TopResult, most: int) -> Table:
    """Tabulate the single points that are not among the first `most` cut sets."""
    found = result.cut_sets
    shown = {cut_set.names for cut_set in found.listed[:most]} if found else set()
    points = [point for point in found.single_points if point.names not in shown] if found else []
    note = "Each of these causes the top event on its own too, and is not in the table above."
    return _cut_set_rows(result, "Further single points of failure", points, note)


def order_table(result: TopResult) -> Table:
    by_order = result.cut_sets.by_order if result.cut_sets else {}
    columns = [
        Column("Order", "integer", "The number of events in a cut set."),
        Column("Cut sets", "integer", "How many minimal cut sets have that order."),
    ]
    return Table("Cut sets by order", columns, list(by_order.items()))


def alpha_cut_table(result: TopResult) -> Table:
    """Give the interval of the top's possibility at each level of membership."""
    cuts = result.fuzzy.alpha_cuts if result.fuzzy else ()
    columns = [
        Column("α", "number", "The level of membership."),
        Column("Low", "probability", "The least possibility of the top with that membership."),
        Column("High", "probability", "The greatest possibility of the top with that membership."),
    ]
    return Table("Alpha-cuts of the top", columns, [(cut.alpha, cut.low, cut.high) for cut in cuts])


def all_tables(result: TopResult) -> list[Table]:
    """Give the headline figures with their assumptions, and every table that has rows."""
    figures = [*summary.key_figures(result), *repair.other_figures(result)]
    headline = Table(
        "Summary",
        [Column("Figure"), Column("Value"), Column("Meaning")],
        [(figure.label, figure.value, figure.help) for figure in figures],
        " ".join([*summary.sentences(result), summary.assumptions(result), *result.warnings]),
    )
    makers: tuple[Callable[[TopResult], Table], ...]
    makers = (event_table, cut_set_table, single_point_table, order_table, alpha_cut_table)
    makers += (dynamic.order_table, dynamic.cluster_table, phases.phase_table, phases.cut_set_table)
    return [headline, *(table for make in makers if (table := make(result)).rows)]


def without_columns(table: Table, headings: Collection[str]) -> Table:
    kept = [at for at, column in enumerate(table.columns) if column.heading not in headings]
    return replace(
        table,
        columns=[table.columns[at] for at in kept],
        rows=[[row[at] for at in kept] for row in table.rows],
    )


def without_empty_columns(table: Table) -> Table:
    empty = [
        column.heading
        for at, column in enumerate(table.columns)
        if all(column.show(row[at]) in ("", NO_VALUE) for row in table.rows)
    ]
    return without_columns(table, empty)


def _cut_set_rows(result: TopResult, title: str, cut_sets: Sequence[CutSet], note: str) -> Table:
    columns = [
        Column("Events"),
        Column("Description"),
        Column("Order", "integer", "The number of events in the cut set."),
    ]
    total = result.cut_sets.total if result.cut_sets else None
    if any(cut_set.probability is not None for cut_set in cut_sets):
        heading = result.quantity.capitalize()
        columns.append(Column(heading, "probability", "The product of its events'."))
        if total:
            columns.append(Column("Share", "percent", "Its part of the sum over all cut sets."))
        if result.is_averaged:
            note = f"{note} {_AVERAGED}"
    if any(cut_set.fuzzy for cut_set in cut_sets):
        columns += _FUZZY_COLUMNS
        if result.fuzzy:
            columns += TRIANGLE_COLUMNS
            note = f"{note} {_FUZZY_NOTE}"
    rows = [_cut_set_row(result, cut_set, total) for cut_set in cut_sets]
    marked = _marked(_is_major(result, cut_set.fuzzy) for cut_set in cut_sets)
    keys = [cut_set.sources for cut_set in cut_sets]
    return _without_empty_descriptions(Table(title, columns, rows, note.strip(), marked, keys))


def _cut_set_row(result: TopResult, cut_set: CutSet, total: float | None) -> list[Cell]:
    row: list[Cell] = [
        " and ".join(cut_set.names) or "(no event)",
        cut_set_description(cut_set),
        len(cut_set.names),
    ]
    if cut_set.probability is not None:
        row.append(cut_set.probability)
        if total:
            row.append(cut_set.probability / total)
    return [*row, *_fuzzy_cells(result, cut_set.fuzzy)]


def _fuzzy_cells(result: TopResult, item: FuzzyImportance | None) -> list[Cell]:
    if item is None:
        return []
    measures: list[Cell] = [item.fim, item.fim_rank, item.fuim, item.fuim_rank]
    return [*measures, *item.possibility] if result.fuzzy else measures


def _is_major(result: TopResult, item: FuzzyImportance | None) -> bool:
    """Only where possibilities went up the tree do FIM and FUIM decide what leads."""
    return bool(result.fuzzy and item and min(item.fim_rank, item.fuim_rank) <= MAJOR_RANK)


def _marked(flags: Iterable[bool]) -> frozenset[int]:
    return frozenset(index for index, flag in enumerate(flags) if flag)


def _without_empty_descriptions(table: Table) -> Table:
    return table if any(row[1] for row in table.rows) else without_columns(table, ["Description"])
