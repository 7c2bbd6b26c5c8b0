"""The questionnaire: events down, experts across, and the scale of terms on a sheet of its own."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from riskapp.analysis.events.probability import events_to_judge
from riskapp.display.table import Cell, Column, Table
from riskapp.formats.files import TABLE_EXTENSIONS, extension_of
from riskapp.formats.sheets.simple_table import find_table, folded
from riskapp.formats.sheets.workbook import Workbook
from riskapp.formats.sheets.writer import new_workbook, write_tables
from riskapp.formats.table_reading import (
    blaming,
)
from riskapp.model.edits.experts import answers
from riskapp.model.errors import InputError
from riskapp.model.event_data import Judgement
from riskapp.model.experts import SEVEN_TERMS, Expert, Term
from riskapp.model.faulttree import Event
from riskapp.model.keys import by_key
from riskapp.model.project import Project
from riskapp.model.quantities import parse_number

UNNAMED_EXPERT = "Your name here"

_VERTICES = ("Lowest possibility", "Most likely possibility", "Highest possibility")
_INSTRUCTIONS = (
    "On the first sheet, put your name at the head of your column. For each event, choose from the "
    "list how likely it is to occur. Leave an event empty if you cannot judge it, and do not "
    "change the events' names."
)


def write_questionnaire(project: Project, path: Path, *, blank: bool = False) -> Sequence[str]:
    """Write the panel's answers so far, or an empty column for one expert."""
    table = _questions(project, [] if blank else list(project.experts.values()))
    if extension_of(path, TABLE_EXTENSIONS) != ".xlsx":
        write_tables(path, [table])
        if _has_own_scale(project):
            return ["Only an .xlsx questionnaire carries this project's own scale."]
        return []
    scale = Table(
        "Scale",
        [Column("Term"), *(Column(vertex, "number") for vertex in _VERTICES)],
        [(term.name, *term.triangle) for term in project.terms.values()],
        note=_INSTRUCTIONS,
    )
    terms = [term.name for term in project.terms.values()]
    with new_workbook(path) as book:
        written = book.add_table(table, dict.fromkeys(range(2, len(table.columns)), terms))
        written.sheet.set_column(2, len(table.columns) - 1, max(map(len, terms), default=0) + 5)
        book.add_table(scale)
    return book.warnings


def _questions(project: Project, experts: Sequence[Expert]) -> Table:
    """Give a row for each event that can be judged, and a column for each expert."""
    rows: list[list[Cell]] = []
    for event in events_to_judge(project):
        given = [_answer(project, event, expert.key) for expert in experts]
        rows.append([event.name, event.label, *(given or [None])])
    if not rows:
        raise InputError("There are no events to judge.", "Draw or import a fault tree first.")
    names = [expert.name for expert in experts] or [UNNAMED_EXPERT]
    return Table("Questionnaire", list(map(Column, ["Event", "Description", *names])), rows)


def _has_own_scale(project: Project) -> bool:
    return _comparable(project.terms.values()) != _comparable(SEVEN_TERMS)


def with_scale(project: Project, workbook: Workbook) -> tuple[Project, list[str]]:
    """Take a questionnaire's own scale, unless the project has answers or a scale of its own."""
    terms = _scale_in(workbook)
    if not terms or _comparable(terms) == _comparable(project.terms.values()):
        return project, []
    if answers(project) or _has_own_scale(project):
        message = "The questionnaire's scale of terms differs from the project's, which is kept."
        return project, [workbook.warning(message)]
    keys = {folded(term.name): term.key for term in SEVEN_TERMS}
    terms = [replace(term, key=keys.pop(folded(term.name), term.key)) for term in terms]
    message = "The project takes the questionnaire's own scale of terms."
    return replace(project, terms=by_key(*terms)), [workbook.warning(message)]


def _scale_in(workbook: Workbook) -> list[Term]:
    columns = ("Term", *_VERTICES)
    table = find_table(workbook, dict.fromkeys(columns, ()), columns)
    terms = []
    for record in table.records if table else ():
        with blaming(record):
            low, peak, high = (parse_number(record[vertex]) for vertex in _VERTICES)
        if not (record["Term"] and 0 <= low <= peak <= high <= 1):
            problem = "A term needs a name and three rising numbers from 0 to 1."
            raise record.error(None, problem, "Correct it, or delete this sheet.")
        terms.append(Term(name=record["Term"], triangle=(low, peak, high)))
    return terms


def _comparable(terms: Iterable[Term]) -> dict[str, list[float]]:
    """Reduce a scale for comparing. It is rounded, since Excel keeps only 15 digits."""
    return {term.name.casefold(): [round(vertex, 12) for vertex in term.triangle] for term in terms}


def _answer(project: Project, event: Event, expert: str) -> Cell:
    key = event.data.terms.get(expert, "") if isinstance(event.data, Judgement) else ""
    return project.terms[key].name if key in project.terms else None
