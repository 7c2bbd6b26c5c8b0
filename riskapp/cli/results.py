"""Prints the results of `riskapp analyze` for a reader."""

import shutil
import sys

from riskapp.analysis.quantify.results import TopResult
from riskapp.analysis.scenarios.results import ScenarioResult
from riskapp.cli import output
from riskapp.display import numbers
from riskapp.tasks.analyze import ProjectResults

_ROWS = 15  # Of each table, unless --list asks for a number.
_WIDE_TERMINAL = 120
_MINOR_COLUMNS = ("a", "b", "c", "Order", "Rank", "Birnbaum", "Criticality")


def print_results(results: ProjectResults, listed: int | None) -> None:
    """Print each top event, then its phases of an alignment, then the scenarios."""
    rows = _ROWS if listed is None else listed
    for top in results.tops:
        _print_top(top, rows)
    if results.aligned:
        from riskapp.figures.scenarios.tables import alignment_table

        for phases in results.aligned.values():
            output.print_table(alignment_table(phases))
            print()
    if results.scenarios:
        _print_scenarios(results.scenarios, rows)


def _print_top(result: TopResult, rows: int) -> None:
    from riskapp.figures.results import dynamic, phases, repair, summary, tables

    print(summary.title(result))
    output.print_figures(summary.key_figures(result))
    print(f"\n{summary.assumptions(result)}", *summary.sentences(result), sep="\n")
    if figures := repair.other_figures(result):
        print()
        output.print_figures(figures)
    if spread := result.uncertainty:
        print(f"\nMonte Carlo, {spread.samples:,} trials with seed {spread.seed}")
        output.print_figures(summary.monte_carlo_figures(spread))
        if remark := summary.monte_carlo_remark(result):
            print(remark)
    if result.cut_sets and result.cut_sets.by_order:
        counts = (
            f"{order}: {numbers.whole(count)}" for order, count in result.cut_sets.by_order.items()
        )
        print(f"\nCut sets by order   {'   '.join(counts)}")
    for table in (phases.phase_table(result), phases.cut_set_table(result, rows)):
        if table.rows:
            output.print_table(table)
    narrow = sys.stdout.isatty() and shutil.get_terminal_size().columns < _WIDE_TERMINAL
    for table in (
        tables.cut_set_table(result, rows),
        dynamic.order_table(result),
        tables.event_table(result, max(rows, _ROWS)),
        dynamic.cluster_table(result),
    ):
        if table.rows:
            output.print_table(tables.without_columns(table, _MINOR_COLUMNS if narrow else ()))
    print()


def _print_scenarios(result: ScenarioResult, rows: int) -> None:
    from riskapp.figures.scenarios import summary, tables

    def show_details(outcome: tables.Outcome) -> None:
        for table in (tables.cut_set_table(outcome, rows), tables.event_table(outcome, rows)):
            if table.rows:
                output.print_table(table)

    print("Scenarios")
    output.print_figures(summary.key_figures(result))
    print(summary.assumptions(result))
    for initiator in result.initiators:
        print(f"\nInitiating event {summary.titled(initiator.name, initiator.label)}")
        print(*summary.initiator_sentences(initiator), sep="\n")
        if initiator.sequences:
            output.print_table(tables.sequence_table(initiator))
        # With a frequency, its cut sets are shown under the end states.
        if initiator.frequency is None:
            for sequence in initiator.sequences:
                show_details(sequence)
    if all(initiator.frequency is None for initiator in result.initiators):
        return
    output.print_table(tables.end_state_table(result))
    for curve in result.risk_curves:
        output.print_table(tables.risk_table(curve))
    for state in result.end_states:
        print("", *summary.end_state_sentences(state), sep="\n")
        show_details(state)
