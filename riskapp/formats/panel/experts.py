"""Reading and writing the list of experts."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from riskapp.analysis.fuzzy.profiles import experience_score
from riskapp.analysis.fuzzy.weights import weigh
from riskapp.display.numbers import counted
from riskapp.display.table import Column, Table
from riskapp.formats.events.matching import EventNames, holds_terms
from riskapp.formats.files import Imported
from riskapp.formats.sheets.simple_table import SimpleTable, TableRecord
from riskapp.formats.sheets.workbook import Workbook
from riskapp.formats.sheets.writer import write_tables
from riskapp.formats.table_reading import (
    blaming,
    data_records,
    filled,
    first_table,
    heading_with_unit,
    opening_warnings,
)
from riskapp.model.edits.experts import parse_score, put_expert, with_education, with_title
from riskapp.model.errors import InputError, RiskappError
from riskapp.model.experts import Expert
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.quantities import Dimension, Quantity, parse_number
from riskapp.model.spelling import loose_name

MAX_EXPERTS = 500

_SYNONYMS = {
    "expert": ("expert name", "experts", "expert id", "esperto", "experte", "experto"),
    "name": ("full name", "nom", "nome", "nombre"),
    "title": ("job title", "professional title", "professional position", "position", "role"),
    "years": (
        "years of experience", "experience", "experience years", "years experience",
        "experience in years", "months of experience", "experience in months",
        "service time", "years of service", "work experience",
    ),
    "education": ("education level", "educational level", "level of education", "degree"),
    "title score": ("score of title", "score for title", "position score"),
    "education score": ("score of education", "score for education", "degree score"),
    "weight": ("weighting", "weighting factor", "weight factor", "weight %"),
    "event": ("basic event", "event name"),
}  # fmt: skip
_PROFILE = ("title", "years", "education")
_AT_LEAST = re.compile(r"^(?:[>≥]=?|over|more than) ?|(?<=\d) ?\+| or more$", re.IGNORECASE)
_RANGE = re.compile(
    r"(?:([0-9]{1,2}) ?(?:-|–|to) ?)?(<|under|less than)? ?([0-9]{1,2})(?: ?(?:years?|yrs?))?",
    re.IGNORECASE,
)


def looks_like_experts(workbook: Workbook) -> bool:
    """Whether there is a table of people's profiles, with no column of events."""
    table = _table(workbook)
    if table is None or "event" in table.columns:
        return False
    return "expert" in table.columns or sum(part in table.columns for part in _PROFILE) > 1


def add_experts(project: Project, workbook: Workbook) -> Imported:
    """Add experts. One whom the project already knows by name keeps their answers."""
    table = _table(workbook)
    if table is None or not table.records:
        remedy = "Head the columns Expert, Title, Years of experience and Education."
        raise InputError("There is no list of experts.", remedy, file=workbook.path)
    _refuse_answers_across(project, table)
    column = "expert" if "expert" in table.columns else "name"
    warnings = opening_warnings(workbook, table)
    records: dict[Key, TableRecord] = {}
    weight_scale = _weight_scale(table)
    for record in data_records(table):
        with blaming(record):
            expert = _with_profile(expert_named(project, record[column]), record, weight_scale)
            project = put_expert(project, _with_scores(expert, record, warnings))
        if (first := records.setdefault(expert.key, record)) is not record:
            problem = f"{expert.name} is also in {first.place()}."
            raise record.error(column, problem, "Give each expert one row and a name of their own.")
    for found in weigh(project.experts).problems:
        at = records.get(found.key or "")
        warnings.append(workbook.warning(str(found), at.place() if at else ""))
    return Imported(project, counted(len(records), "expert"), tuple(warnings))


def write_experts(project: Project, path: Path) -> Sequence[str]:
    """Write the panel's profiles. With no experts, the headings are a form to fill in."""
    columns = [
        Column("Expert"),
        Column("Title"),
        Column("Years of experience", "number"),
        Column("Education"),
        Column("Weight", "number"),
        Column("Title score", "integer"),
        Column("Education score", "integer"),
    ]
    rows = [
        (
            expert.name,
            expert.title,
            expert.years,
            expert.education,
            expert.weight,
            expert.title_score,
            expert.education_score,
        )
        for expert in project.experts.values()
    ]
    return write_tables(path, [Table("Experts", columns, rows)])


def expert_named(project: Project, name: str) -> Expert:
    """Give the project's expert of this name, in any letter case, or else a new one."""
    name = " ".join(name.split())
    for expert in project.experts.values():
        if loose_name(expert.name) == loose_name(name):
            return expert
    if len(project.experts) >= MAX_EXPERTS:
        raise InputError(f"A panel is limited to {MAX_EXPERTS} experts.", "Remove some.")
    return Expert(name=name)


def _table(workbook: Workbook) -> SimpleTable | None:
    return first_table(workbook, _SYNONYMS, [["expert"], ["name"]])


def _refuse_answers_across(project: Project, table: SimpleTable) -> None:
    names = EventNames(project)
    if holds_terms(table) and any(map(names.find, table.others.values())):
        raise InputError(
            "These are judgements with the experts down and the events across.",
            "Transpose the table, and head the column of the events' names 'Event'.",
            file=table.path,
            place=table.sheet.place(table.header_row),
        )


def _with_profile(expert: Expert, record: TableRecord, weight_scale: float) -> Expert:
    """Take what the table has columns for, and leave the rest."""
    columns = record.table.columns
    if "title" in columns:
        expert = with_title(expert, filled(record["title"]))
    if "education" in columns:
        expert = with_education(expert, filled(record["education"]))
    return replace(
        expert,
        years=_years(record) if "years" in columns else expert.years,
        weight=_weight(record, weight_scale) if "weight" in columns else expert.weight,
    )


def _with_scores(expert: Expert, record: TableRecord, warnings: list[str]) -> Expert:
    """Take the scores given to the title and the education. One on another scale is left out."""
    scores = {"title score": expert.title_score, "education score": expert.education_score}
    for column in [column for column in scores if column in record.table.columns]:
        text = filled(record[column])
        try:
            scores[column] = parse_score(text)
        except RiskappError:
            message = f"'{text[:60]}' is not a score from 1 to 5, and is left out."
            warnings.append(record.warning(column, message))
    return replace(
        expert, title_score=scores["title score"], education_score=scores["education score"]
    )


def _years(record: TableRecord) -> float | None:
    text = filled(record["years"])
    if not text:
        return None
    unit = "month" if "month" in heading_with_unit(record.table, "years").casefold() else "year"
    if unit == "year" and (least := _start_of_band(text)) is not None:
        return least
    try:
        return Quantity.parse(_AT_LEAST.sub("", text), Dimension.TIME, unit).to("year")
    except InputError:
        problem = f"'{text[:60]}' is not one number, nor a range that has one score."
        raise record.error("years", problem, "Write it like 12, '10-19' or '20+'.") from None


def _start_of_band(text: str) -> float | None:
    """Read a range such as '10-19' or 'under 2' as its start, if all of it scores the same."""
    found = _RANGE.fullmatch(text)
    if not found or not (found[1] or found[2]):
        return None
    start, under, end = found.groups()
    low = float(start or 0)
    high = int(end) - 0.5 if under else int(end)  # 'Under 2' stops short of 2.
    return low if low <= high and experience_score(low) == experience_score(high) else None


def _weight(record: TableRecord, scale: float) -> float | None:
    text = filled(record["weight"])
    if not text:
        return None
    try:
        return parse_number(text) / (1 if "%" in text else scale)
    except InputError:
        problem = f"'{text[:60]}' is not one number."
        raise record.error("weight", problem, "Write it like 12 or 0.25.") from None


def _weight_scale(table: SimpleTable) -> float:
    """Under 'Weight (%)', the column is in per cent unless all of it could be shares."""
    if "%" not in heading_with_unit(table, "weight"):
        return 1
    return 100 if any((_weight(record, 1) or 0) > 1 for record in table.records) else 1
