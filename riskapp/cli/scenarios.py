"""What `riskapp analyze` adds for event trees, alignments and substitutions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from riskapp.analysis.quantify.results import AnalysisOptions, Averaging, TopResult
from riskapp.analysis.scenarios.alignments import assess_phases, find_alignment
from riskapp.analysis.scenarios.basis import find_initiators
from riskapp.analysis.scenarios.results import ScenarioResult
from riskapp.analysis.tops.assess import assess
from riskapp.cli import output
from riskapp.display import numbers
from riskapp.model.errors import RiskappError
from riskapp.model.keys import Key
from riskapp.model.phases import MISSION
from riskapp.model.progress import Progress
from riskapp.model.project import Project
from riskapp.model.scenarios.configurations import AlignmentPhase


@dataclass(slots=True)
class Additions:
    scenarios: ScenarioResult | None = None
    phases: dict[Key, list[tuple[AlignmentPhase, TopResult]]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def add_to_json(self, document: dict[str, object], tops: Sequence[dict[str, object]]) -> None:
        from riskapp.formats.scenarios_json import alignment_json, scenarios_json

        trees = (top for top in tops if "phases" not in top)  # A phased mission has no alignment.
        for top, phases in zip(trees, self.phases.values(), strict=False):
            top["alignment"] = alignment_json(phases)
        if self.scenarios:
            document |= scenarios_json(self.scenarios)

    def print(self, rows: int) -> None:
        from riskapp.figures.scenarios import tables

        for phases in self.phases.values():
            output.print_table(tables.alignment_table(phases))
            print()
        if self.scenarios:
            _print_scenarios(self.scenarios, rows)


def assess_additions(
    project: Project,
    tops: Sequence[TopResult],
    initiators: Sequence[str] | None,
    alignment: str | None,
    options: AnalysisOptions,
    progress: Progress,
) -> Additions:
    """`initiators` is empty for all of them, and None for no scenarios.

    An error here never takes the fault trees' results away: beside them it is a warning.
    """
    trees = [top.top for top in tops if top.top != MISSION]
    found = Additions(warnings=list(_removed(project, tops, options, progress)))
    chosen = find_alignment(project, alignment) if alignment else None
    keys = find_initiators(project, initiators or ())
    has_scenarios = initiators is not None and bool(project.initiators)
    try:
        if chosen := chosen or find_alignment(project):
            found.phases = {
                top: assess_phases(project, top, chosen, options, progress) for top in trees
            }
        if has_scenarios:
            from riskapp.analysis.scenarios.assess import assess_scenarios

            found.scenarios = assess_scenarios(
                project, options, progress, initiators=keys, alignment=chosen
            )
            found.warnings += found.scenarios.warnings
    except RiskappError as error:
        if not tops:
            raise
        what = "the scenarios" if has_scenarios else "the phases of an alignment"
        found.warnings.append(f"{error} Until then, {what} are not analysed.")
    return found


def _removed(
    project: Project, tops: Sequence[TopResult], options: AnalysisOptions, progress: Progress
) -> Iterator[str]:
    bare = AnalysisOptions(only_probability=True, averaging=Averaging.NEVER, memory=options.memory)
    for top in tops if project.substitutions else ():
        if top.probability is not None and top.top != MISSION:
            whole = assess(replace(project, substitutions={}), top.top, bare, progress).probability
            if whole is not None:
                removed = numbers.probability(max(whole - top.probability, 0.0))
                when = " at the mission time" if top.is_repaired else ""
                yield f"Substitutions remove a probability of {removed} from {top.name}{when}."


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
        for sequence in initiator.sequences if initiator.frequency is None else ():
            show_details(sequence)
    if all(initiator.frequency is None for initiator in result.initiators):
        return
    output.print_table(tables.end_state_table(result))
    for curve in result.risk_curves:
        output.print_table(tables.risk_table(curve))
    for state in result.end_states:
        print("", *summary.end_state_sentences(state), sep="\n")
        show_details(state)
