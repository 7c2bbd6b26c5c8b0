"""The summary that opens the window and every report."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from riskapp.analysis.fmeca import risk
from riskapp.analysis.fmeca.columns import component_name, function_name, mode_title
from riskapp.analysis.fmeca.critical import pareto
from riskapp.analysis.fmeca.single_points import assessed_worksheets
from riskapp.analysis.quantify.results import TopResult
from riskapp.display.numbers import counted, listed, number
from riskapp.display.table import KeyFigure
from riskapp.figures.results import summary as result_summary
from riskapp.figures.traceability import agreement_sentences
from riskapp.model.fmeca import Worksheet
from riskapp.model.fmeca_schemes import SchemeKind
from riskapp.model.keys import Key
from riskapp.model.project import Project

# A top's result, or in words why there is none.
Outcomes = Mapping[Key, TopResult | str]

_TOPS_IN_FULL, _MOST_TOPS, _MOST_WORKSHEETS = 2, 6, 2  # What fits on one page.


@dataclass(frozen=True, slots=True)
class Passage:
    heading: str
    sentences: Sequence[str]
    figures: Sequence[KeyFigure] = ()


def summarised_tops(project: Project) -> list[Key]:
    return list(dict.fromkeys(tree.top for tree in project.trees.values()))[:_MOST_TOPS]


def summary(project: Project, outcomes: Outcomes) -> list[Passage]:
    """Say how likely the loss is, what drives it, what to fix first and what to test first."""
    tops = summarised_tops(project)
    passages = [_top_passage(project, top, outcomes[top]) for top in tops[:_TOPS_IN_FULL]]
    others = [
        f"{_top_name(project, top)}: {outcome}"
        if isinstance(outcome := outcomes[top], str)
        else result_summary.likelihood(outcome)
        for top in tops[_TOPS_IN_FULL:]
    ]
    if (rest := len(project.trees) - _MOST_TOPS) > 0:
        others.append(f"The project has {counted(rest, 'more fault tree')}.")
    passages.append(Passage("Other top events", others))
    worksheets = assessed_worksheets(project)
    for worksheet in worksheets[:_MOST_WORKSHEETS]:
        heading = "Critical items" + (f" of {worksheet.name}" if len(worksheets) > 1 else "")
        passages.append(Passage(heading, list(worksheet_sentences(project, worksheet))))
    passages.append(Passage("Other worksheets", _in_brief(worksheets[_MOST_WORKSHEETS:])))
    return [passage for passage in passages if passage.sentences]


def worksheet_sentences(project: Project, worksheet: Worksheet) -> Iterator[str]:
    scheme, modes = worksheet.scheme, worksheet.modes
    critical = [mode for mode in modes if risk.is_critical(mode, scheme)]
    verb = "is" if len(critical) == 1 else "are"
    share = f"{len(critical):,} of {counted(len(modes), 'failure mode')}"
    yield f"{share} {verb} critical. {risk.criteria(scheme)}"
    if undecided := sum(risk.is_undecided(mode, scheme) for mode in modes):
        yield (
            f"Undecided, and not cleared: {counted(undecided, 'failure mode')} that a missing or "
            "unreadable rating could make critical."
        )
    ranked, figure_name = pareto(worksheet), scheme.rpn_name
    if scheme.has_criticality and ranked:
        # Mode criticalities compare only within a severity class.
        severities = {modes[entry.row].severity for entry in ranked}
        worst = max(severities, key=lambda severity: scheme.severity.rank(severity) or 0)
        ranked = [entry for entry in ranked if modes[entry.row].severity == worst]
        figure_name = "mode criticality" + ("" if worst is None else f" in class {worst}")
    # Under Action Priority a high RPN is no reason to act first.
    if ranked and scheme.kind is not SchemeKind.ACTION_PRIORITY:
        mode, figure = modes[ranked[0].row], ranked[0].figure
        subject = function_name(project, mode) or component_name(project, mode)
        ties = sum(entry.figure == figure for entry in ranked) - 1
        yield (
            f"The highest {figure_name} is "
            f"{number(figure)}, for {mode_title(project, mode)}{f' ({subject})' if subject else ''}"
            f"{' and ' + counted(ties, 'other') if ties else ''}: start there."
        )
    if idle := sum(not mode.actions.strip() for mode in critical):
        yield f"No action is recommended yet for {counted(idle, 'critical failure mode')}."


def _in_brief(worksheets: Sequence[Worksheet]) -> list[str]:
    verdicts = [risk.verdict(mode, sheet.scheme) for sheet in worksheets for mode in sheet.modes]
    if not verdicts:
        return []
    critical, undecided = verdicts.count(risk.CRITICAL), verdicts.count(risk.UNDECIDED)
    sentence = (
        f"In {counted(len(worksheets), 'more worksheet')}, of "
        f"{counted(len(verdicts), 'failure mode')}: {critical:,} critical, {undecided:,} undecided."
    )
    if assumed := [sheet.name for sheet in worksheets if sheet.scheme.is_assumed]:
        sentence += f" The scale was assumed, and is not confirmed, in {listed(assumed)}."
    return [sentence]


def _top_name(project: Project, top: Key) -> str:
    return next(tree.name for tree in project.trees.values() if tree.top == top)


def _top_passage(project: Project, top: Key, outcome: TopResult | str) -> Passage:
    if isinstance(outcome, str):
        return Passage(_top_name(project, top), [outcome])
    sentences = result_summary.sentences(outcome)
    if outcome.headline is not None:
        sentences += [result_summary.assumptions(outcome), *outcome.warnings[:2]]
    sentences += agreement_sentences(project, outcome)[:1]
    return Passage(result_summary.title(outcome), sentences, result_summary.key_figures(outcome))
