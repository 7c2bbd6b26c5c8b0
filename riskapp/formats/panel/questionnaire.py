"""The questionnaire: events down, experts across, and the scale of terms on a sheet of its own."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from riskapp.analysis.events.probability import groups_by_member
from riskapp.display.table import Cell, Column, Table
from riskapp.formats.files import TABLE_EXTENSIONS, extension_of
from riskapp.formats.sheets.simple_table import find_table, folded
from riskapp.formats.sheets.workbook import Workbook
from riskapp.formats.sheets.writer import new_workbook, write_tables
from riskapp.model.edits.experts import answers
from riskapp.model.errors import InputError
from riskapp.model.event_data import Judgement
from riskapp.model.experts import SEVEN_TERMS, Term
from riskapp.model.faulttree import Event, EventKind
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
    members = groups_by_member(project)
    events = [
        event
        for event in project.events.values()
        if event.kind is not EventKind.HOUSE and event.key not in members
    ]
    if not events:
        raise InputError("There are no events to judge.", "Draw or import a fault tree first.")
    experts = {} if blank else project.experts
    headings = [expert.name for expert in experts.values()] or [UNNAMED_EXPERT]
    rows = [
        [event.name, event.label, *([_answer(project, event, key) for key in experts] or [None])]
        for event in events
    ]
    table = Table("Questionnaire", list(map(Column, ["Event", "Description", *headings])), rows)
    if extension_of(path, TABLE_EXTENSIONS) != ".xlsx":
        write_tables(path, [table])
        own_scale = _outline(project.terms.values()) != _outline(SEVEN_TERMS)
        return (
            ["Only an .xlsx questionnaire carries this project's own scale."] if own_scale else []
        )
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


def with_scale(project: Project, workbook: Workbook) -> tuple[Project, list[str]]:
    """Take a questionnaire's own scale, unless the project has answers or a scale of its own."""
    terms = _scale_in(workbook)
    if not terms or _outline(terms) == _outline(project.terms.values()):
        return project, []
    if answers(project) or _outline(project.terms.values()) != _outline(SEVEN_TERMS):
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
        try:
            low, peak, high = (parse_number(record[vertex]) for vertex in _VERTICES)
        except InputError as error:
            raise record.error(None, error.problem, error.remedy) from None
        if not (record["Term"] and 0 <= low <= peak <= high <= 1):
            problem = "A term needs a name and three rising numbers from 0 to 1."
            raise record.error(None, problem, "Correct it, or delete this sheet.")
        terms.append(Term(name=record["Term"], triangle=(low, peak, high)))
    return terms


def _outline(terms: Iterable[Term]) -> dict[str, list[float]]:
    # Excel keeps 15 digits.
    return {term.name.casefold(): [round(vertex, 12) for vertex in term.triangle] for term in terms}


def _answer(project: Project, event: Event, expert: str) -> Cell:
    key = event.data.terms.get(expert, "") if isinstance(event.data, Judgement) else ""
    return project.terms[key].name if key in project.terms else None
