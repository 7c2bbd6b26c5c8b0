"""The scenarios: what starts them, their event trees, their end states and the risk curves."""

from collections.abc import Iterable, Iterator

from riskapp.analysis.scenarios.results import EndStateResult, ScenarioResult
from riskapp.display.numbers import counted
from riskapp.display.table import Column, Table
from riskapp.figures.diagram.packing import Size
from riskapp.figures.diagram.shapes import Diagram
from riskapp.figures.scenarios import charts, sheets, summary, tables, wording
from riskapp.figures.scenarios.event_tree import EventTreeDrawer
from riskapp.figures.scenarios.spots import Scene, Subject, subjects_of
from riskapp.model.project import Project
from riskapp.reports.document import Block, Bullets, Facts, ReportSection, without_missing
from riskapp.reports.findings import ReportFindings
from riskapp.reports.paper import diagram_room, on_fewest_pages
from riskapp.reports.sections.drawings import as_figures

METHOD = f"Scenarios. {summary.METHOD}"

_MOST_EVENTS, _MOST_CUT_SETS = 15, 10
_MOST_IN_DETAIL, _MOST_IN_SUMMARY = 20, 4  # End states.


def scenario_sections(findings: ReportFindings) -> list[ReportSection]:
    """With several alignments, each has a section of its own."""
    project = findings.project
    sections: list[ReportSection] = []
    for alignment, result in findings.scenarios.items():
        parts = [] if sections else [_master_logic(project)]
        parts += [_response(project, subject, result) for subject in subjects_of(project)]
        opening: Iterable[Block | None] = [result] if isinstance(result, str) else _opening(result)
        if not isinstance(result, str):
            parts += [_end_states(result), _risk_curves(result)]
        title = f"Scenarios: {project.alignments[alignment].name}" if alignment else "Scenarios"
        sections.append(ReportSection(title, without_missing(opening), parts))
    return sections


def scenario_summary(findings: ReportFindings) -> Iterator[Bullets]:
    """For the report's first page."""
    for result in findings.scenarios.values():
        if isinstance(result, str):
            yield Bullets([result], "Scenarios")
            continue
        states = summary.worst_first(result)
        sentences = [f"{own.label}: {own.value}." for own in summary.key_figures(result)]
        if leading := states[:_MOST_IN_SUMMARY]:
            sentences.append(" ".join(summary.end_state_sentences(state)[0] for state in leading))
        if rest := states[_MOST_IN_SUMMARY:]:
            sentences.append(f"Not summarised here: {counted(len(rest), 'more end state')}.")
        if result.warnings:
            sentences.append(f"These figures come with {counted(len(result.warnings), 'warning')}.")
        yield Bullets(
            sentences, f"Scenarios: {result.alignment}" if result.alignment else "Scenarios"
        )


def _opening(result: ScenarioResult) -> list[Block | None]:
    return [
        summary.assumptions(result),
        Facts(summary.key_figures(result)),
        Bullets(result.warnings, "Warnings"),
        tables.initiator_table(result),
    ]


def _master_logic(project: Project) -> ReportSection:
    causes = project.loss_causes.values()

    def draw(room: Size) -> list[Diagram]:
        return as_figures(sheets.master_logic_sheets(project, room), room)

    drawn = on_fewest_pages(draw) if causes else []
    reasons = [(cause.label, cause.screened_out) for cause in causes if cause.screened_out]
    screened = Table("Causes that are screened out", [Column("Cause"), Column("Reason")], reasons)
    sources = [
        (own.name, wording.frequency_source(project, own), own.source)
        for own in project.initiators.values()
        if own.source
    ]
    columns = [Column("Initiating event"), Column("Frequency"), Column("Source")]
    cited = Table("Where the frequencies come from", columns, sources)
    return ReportSection("Initiating events", [*drawn, screened, cited])


def _response(project: Project, subject: Subject, result: ScenarioResult | str) -> ReportSection:
    scene = Scene(project, subject, None if isinstance(result, str) else result)
    upright = diagram_room(landscape=False)
    room = upright if EventTreeDrawer(scene, upright[0]).is_roomy else diagram_room()
    own = scene.result
    blocks: list[Block] = [
        scene.tree.note,
        " ".join(summary.initiator_sentences(own)) if own else "",
    ]
    blocks += as_figures(sheets.event_tree_sheets(scene, room), room)
    # With no join, the sequence diagram says nothing that the tree does not.
    if wording.joined_forks(scene.tree):
        blocks += as_figures(sheets.sequence_sheets(scene, room), room)
    if own:
        blocks.append(tables.sequence_table(own))
    label = scene.initiator.label if scene.initiator else ""
    return ReportSection(summary.titled(scene.title, label), blocks)


def _end_states(result: ScenarioResult) -> ReportSection:
    states = summary.worst_first(result)
    blocks = [tables.end_state_table(result), charts.end_state_chart(result)]
    rest = len(states) - _MOST_IN_DETAIL
    note = f"The details of {counted(rest, 'further end state')} are left out." if rest > 0 else ""
    details = [_end_state(result, state) for state in states[:_MOST_IN_DETAIL]]
    return ReportSection("End states", without_missing([*blocks, note]), details)


def _end_state(result: ScenarioResult, state: EndStateResult) -> ReportSection:
    blocks: list[Block] = [
        " ".join(summary.end_state_sentences(state)),
        tables.scenario_table(result, state),
        tables.cut_set_table(state, _MOST_CUT_SETS),
        tables.event_table(state, _MOST_EVENTS),
    ]
    return ReportSection(summary.titled(state.name, state.label), blocks)


def _risk_curves(result: ScenarioResult) -> ReportSection:
    pairs = ((charts.risk_chart(curve), tables.risk_table(curve)) for curve in result.risk_curves)
    return ReportSection("Risk curves", without_missing(block for pair in pairs for block in pair))
