"""A report's first page. It covers what the report does, and says each thing once."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from riskapp.analysis.fmeca import risk
from riskapp.analysis.fmeca.columns import component_name, function_name
from riskapp.analysis.fmeca.critical import pareto
from riskapp.analysis.fmeca.single_points import assessed_worksheets
from riskapp.analysis.phases.preparing import is_phased
from riskapp.analysis.prepare.model import MIXED_AT_TOP
from riskapp.display.numbers import counted, listed, number
from riskapp.display.table import Column, Table
from riskapp.figures.fmeca.summary import rpn_in_words
from riskapp.figures.results import phases, repair
from riskapp.figures.results import summary as result_summary
from riskapp.figures.traceability import agreement_sentences
from riskapp.logistics.solving import Solved
from riskapp.model.fmeca import Worksheet
from riskapp.model.fmeca_ids import mode_id
from riskapp.model.fmeca_schemes import SchemeKind
from riskapp.model.keys import Key
from riskapp.model.phases import MISSION
from riskapp.model.problems import Problem
from riskapp.model.project import Project
from riskapp.reports.document import Bullets, PlainTable, Prose
from riskapp.reports.findings import ReportFindings
from riskapp.reports.sections.fixes import plan_sentences
from riskapp.reports.sections.scenarios import scenario_summary

# What fits on a page. The summary counts whatever it leaves out.
_TOPS_IN_FULL, _MOST_TOPS, _MOST_WARNINGS, _MOST_STUDIES = 2, 6, 2, 3
_MOST_BLOCKS_IN_FULL = 4


class _Counts(NamedTuple):
    modes: int
    critical: int
    undecided: int
    unanswered: int  # As the problems list counts them.


def summary(
    findings: ReportFindings, chosen: Collection[str], problems: Sequence[Problem]
) -> list[Prose]:
    """Count what is still open, and sum up the chosen topics."""
    blocks = _topics(findings, chosen, brief=False)
    if len(blocks) > _MOST_BLOCKS_IN_FULL:
        blocks = _topics(findings, chosen, brief=True)
    # The count of warnings comes first, so that a long summary cannot push it off the page.
    return [_state(findings, problems), *blocks]


def _topics(findings: ReportFindings, chosen: Collection[str], *, brief: bool) -> list[Prose]:
    """In brief, figures and warnings stay, and the lesser findings are left to their sections."""
    blocks: list[Prose] = []
    if "sensitivity" in chosen:
        blocks += _mission(findings, brief)
    if "trees" in chosen or "sensitivity" in chosen:
        blocks += _top_events(findings, brief)
    if "scenarios" in chosen:
        blocks += scenario_summary(findings)
    if "fmeca" in chosen or "cil" in chosen:
        blocks += _critical_items(findings.project)
    if "logistics" in chosen:
        blocks.append(_studies(findings))
    return blocks


def _mission(findings: ReportFindings, brief: bool) -> Iterator[Bullets]:
    if not is_phased(findings.project):
        return
    result = findings.outcome(MISSION)
    if isinstance(result, str):
        sentences = [result]
    else:
        by_phase = list(phases.sentences(result))
        sentences = [result_summary.likelihood(result), *(by_phase[:1] if brief else by_phase)]
        sentences += [f"Warning: {warning}" for warning in result.warnings[-_MOST_WARNINGS:]]
    yield Bullets(sentences, "The mission by phase")


def _top_events(findings: ReportFindings, brief: bool) -> Iterator[Bullets]:
    tops, in_full = findings.tops, 1 if brief else _TOPS_IN_FULL
    for top in tops[:in_full]:
        sentences = _top_sentences(findings, top, brief)
        yield Bullets(sentences, f"Fault tree: {findings.tree_name(top)}")
    others = [_top_in_a_line(findings, top) for top in tops[in_full:_MOST_TOPS]]
    if rest := tops[_MOST_TOPS:]:
        others.append(f"Not summarised here: {counted(len(rest), 'more fault tree')}.")
    if others:
        yield Bullets(others, "Other fault trees")


def _top_in_a_line(findings: ReportFindings, top: Key) -> str:
    result = findings.outcome(top)
    if isinstance(result, str):
        return f"{findings.tree_name(top)}: {result}"
    line = result_summary.likelihood(result)
    if warnings := result_summary.other_warnings(result):
        line += f" It comes with {counted(len(warnings), 'warning')}."
    return line


def _top_sentences(findings: ReportFindings, top: Key, brief: bool) -> list[str]:
    result = findings.outcome(top)
    if isinstance(result, str):
        return [result]
    sentences = [result_summary.likelihood(result), *repair.sentences(result)]
    has_figure = result.headline is not None or result.simulation is not None
    if has_figure:
        warnings = result_summary.other_warnings(result)
        sentences += [f"Warning: {warning}" for warning in warnings[-_MOST_WARNINGS:]]
    if brief:
        sentences += result_summary.main_weak_point(result)
        sentences += plan_sentences(findings, top)
    else:
        sentences += result_summary.weak_points(result)
        sentences += plan_sentences(findings, top)
        sentences += agreement_sentences(findings.project, result)
    if has_figure:
        sentences.append(result_summary.assumptions(result))
    return sentences


def _critical_items(project: Project) -> Iterator[Prose]:
    worksheets = [worksheet for worksheet in assessed_worksheets(project) if worksheet.modes]
    counts = [_counts(worksheet) for worksheet in worksheets]
    total = _Counts(*map(sum, zip(*counts, strict=True)))
    verb = "is" if total.critical == 1 else "are"
    share = f"{total.critical:,} of {counted(total.modes, 'failure mode')} {verb} critical"
    if len(worksheets) == 1:
        (worksheet,) = worksheets
        sentences = [f"{share}. {risk.criteria(worksheet.scheme)}", *_highest(project, worksheet)]
    else:
        sentences = [f"In {len(worksheets):,} worksheets, {share}, each by its worksheet's rule."]
        if assumed := [sheet.name for sheet in worksheets if sheet.scheme.is_assumed]:
            sentences.append(f"The scale was assumed, and is not confirmed, in {listed(assumed)}.")
    if total.undecided:
        sentences.append(
            f"Undecided, and not cleared: {counted(total.undecided, 'failure mode')} that a "
            "missing or unreadable rating could make critical."
        )
    if total.unanswered:
        sentences.append(
            "There is neither an action nor a retention rationale for "
            f"{counted(total.unanswered, 'critical failure mode')}."
        )
    yield Bullets(sentences, "Critical items")
    if len(worksheets) > 1:
        headings = ("Failure modes", "Critical", "Undecided", "No action or rationale")
        columns = [Column("Worksheet"), *(Column(heading, "integer") for heading in headings)]
        rows = [(sheet.name, *own) for sheet, own in zip(worksheets, counts, strict=True)]
        yield PlainTable(Table("By worksheet", columns, rows))


def _counts(worksheet: Worksheet) -> _Counts:
    scheme, modes = worksheet.scheme, worksheet.modes
    critical = [mode for mode in modes if risk.is_critical(mode, scheme)]
    undecided = sum(risk.is_undecided(mode, scheme) for mode in modes)
    unanswered = sum(not mode.is_answered for mode in critical)
    return _Counts(len(modes), len(critical), undecided, unanswered)


def _highest(project: Project, worksheet: Worksheet) -> Iterator[str]:
    scheme, modes = worksheet.scheme, worksheet.modes
    ranked, figure_name = pareto(worksheet), f"{rpn_in_words(scheme)} ({scheme.rpn_name})"
    # Under Action Priority a high RPN is no reason to act first.
    if not ranked or scheme.kind is SchemeKind.ACTION_PRIORITY:
        return
    if scheme.has_criticality:  # Mode criticalities compare only within a severity class.
        severities = {modes[entry.row].severity for entry in ranked}
        worst = max(severities, key=lambda severity: scheme.severity.rank(severity) or 0)
        ranked = [entry for entry in ranked if modes[entry.row].severity == worst]
        figure_name = "mode criticality" + ("" if worst is None else f" in class {worst}")
    mode, figure = modes[ranked[0].row], ranked[0].figure
    number_of_row = mode_id(project, mode)
    subject = component_name(project, mode) or function_name(project, mode)
    where = mode.name or "an unnamed failure mode"
    if details := list(filter(None, (subject, f"ID {number_of_row}" if number_of_row else ""))):
        where += f" ({', '.join(details)})"
    if ties := sum(entry.figure == figure for entry in ranked) - 1:
        where += f" and {counted(ties, 'other')}"
    yield f"The highest {figure_name} is {number(figure)}, for {where}."


def _studies(findings: ReportFindings) -> Bullets:
    answers = [
        f"{findings.project.studies[key].name}: "
        + (solved if isinstance(solved, str) else _study_answer(solved))
        for key, solved in findings.studies.items()
    ]
    if rest := answers[_MOST_STUDIES:]:
        answers[_MOST_STUDIES:] = [f"Not summarised here: {counted(len(rest), 'more study')}."]
    return Bullets(answers, "Logistics")


def _study_answer(solved: Solved) -> str:
    is_mixed = any(MIXED_AT_TOP in warning for warning in solved.warnings)
    return solved.sentence + (f" {result_summary.MIXED_WARNING}" if is_mixed else "")


def _state(findings: ReportFindings, problems: Sequence[Problem]) -> str:
    errors = sum(problem.severity == "error" for problem in problems)
    warnings = len(problems) - errors + len(set(findings.warnings()))
    counts = [
        counted(count, noun) for count, noun in ((errors, "error"), (warnings, "warning")) if count
    ]
    state = "There are no open warnings."
    if counts:
        state = f"Open in the project, and listed at the end: {listed(counts)}."
    if others := len(findings.review.open) - len(problems):
        state = state if counts else "There are no open warnings on the FMECA."
        state += f" Left out, as not about the FMECA: {counted(others, 'warning')}."
    if accepted := findings.review.accepted:
        state += f" Accepted, with reasons at the end: {counted(len(accepted), 'warning')}."
    return state
