"""Reading experts' answers: a returned questionnaire, or any table of events against experts."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from functools import partial
from typing import NamedTuple

from riskapp.analysis.events.probability import groups_by_member
from riskapp.analysis.parts.live_data import is_measured
from riskapp.display.numbers import counted, listed
from riskapp.formats.events.matching import (
    LABEL_HEADINGS,
    NOTE_HEADINGS,
    EventNames,
    event_tables,
    holds_terms,
    is_about_events,
    is_another_table,
)
from riskapp.formats.events.table import looks_like_event_data
from riskapp.formats.files import HeldAnswers, Imported
from riskapp.formats.panel.experts import add_experts, expert_named, looks_like_experts
from riskapp.formats.panel.questionnaire import UNNAMED_EXPERT, with_scale
from riskapp.formats.sheets.simple_table import SimpleTable, TableRecord, folded
from riskapp.formats.sheets.workbook import Workbook
from riskapp.formats.table_reading import (
    blaming,
    filled,
    visible_sheets,
)
from riskapp.model.edits.experts import judge, put_expert
from riskapp.model.edits.names import comparable
from riskapp.model.errors import InputError, did_you_mean
from riskapp.model.event_data import Judgement
from riskapp.model.faulttree import Event, EventKind
from riskapp.model.keys import Key
from riskapp.model.project import Project

_SYNONYMS = {"label": LABEL_HEADINGS, "note": NOTE_HEADINGS}
_NO_NAME = {
    *map(folded, (UNNAMED_EXPERT, "your name", "expert", "your answer", "answer", "term")),
    *("judgement", "judgment", "rating", "likelihood", "probability", "possibility"),
}
# Such a column may hold terms too, but they are nobody's answers.
_NO_EXPERT = {
    *("average", "mean", "median", "consensus", "overall", "aggregate", "aggregated", "pooled"),
    *("result", "confidence", "certainty", "uncertainty", "severity", "priority", "impact"),
}
_FRACTION = re.compile(r"[0-9]*[.,][0-9]+|[0-9.,]+e[-+]?[0-9]+|[01]", re.IGNORECASE)
_MOST_LISTED = 50


class _AnswerCell(NamedTuple):
    record: TableRecord
    column: int
    expert: str


def looks_like_judgements(workbook: Workbook) -> bool:
    """Whether a table has terms such as 'Very low', or is of events and has no failure data."""
    tables = [table for table in event_tables(workbook, _SYNONYMS) if not is_another_table(table)]
    if any(map(holds_terms, tables)):
        return True
    about_events = any(is_about_events(table) and table.others for table in tables)
    return about_events and not looks_like_event_data(workbook)


def add_judgements(
    project: Project, workbook: Workbook, confirmed: Collection[str] = ()
) -> Imported:
    """Record the answers, matched by event name, and any sheet of experts' profiles beside them.

    A row that describes its event otherwise than the project is held back, unless the event's
    name is in `confirmed`.
    """
    tables = list(event_tables(workbook, _SYNONYMS))
    if not tables:
        remedy = "Head one column 'Event', and one more with each expert's name."
        raise InputError("There is no table of judgements.", remedy, file=workbook.path)
    if not project.events:
        problem = "The project has no events to judge."
        raise InputError(problem, "Import or draw the fault tree first.", file=workbook.path)
    warnings = list(workbook.warnings)
    for alone in visible_sheets(workbook):
        if looks_like_experts(alone) and not looks_like_judgements(alone):
            profiles = add_experts(project, alone)
            project, warnings = profiles.project, [*warnings, *profiles.warnings]
    project, scale_warnings = with_scale(project, workbook)
    reader = _JudgementReader(project, workbook, confirmed)
    likely = [table for table in tables if is_about_events(table) or holds_terms(table)]
    for table in likely or tables:
        reader.read(table)
    judged = reader.judged()
    summary = counted(len(reader.answers), "judgement")
    warnings += [*scale_warnings, *reader.warnings]
    return Imported(judged, summary, tuple(warnings), held=tuple(reader.held.values()))


class _JudgementReader:
    def __init__(self, project: Project, workbook: Workbook, confirmed: Collection[str]) -> None:
        self.answers: dict[tuple[Key, Key], Key] = {}
        self.warnings: list[str] = []
        self.held: dict[tuple[Key, str], HeldAnswers] = {}  # By event and description.
        self._project, self._workbook = project, workbook
        self._names, self._groups = EventNames(project), groups_by_member(project)
        self._confirmed = {event.key for event in map(self._names.find, confirmed) if event}
        self._retired = set(map(comparable, project.retired_names))
        self._unlabelled: dict[str, None] = {}
        self._terms = _term_spellings(project)
        self._experts: dict[str, Key] = {}
        self._had_panel = bool(project.experts)
        self._unknown_terms: list[_AnswerCell] = []
        self._unknown_events: list[str] = []
        self._replaced: dict[str, None] = {}

    def read(self, table: SimpleTable) -> None:
        name_column, cells_of = self._names.column_of(table), self._layout(table)
        for record in table.records:
            cells = [answer for answer in cells_of(record) if filled(record[answer.column])]
            self._unknown_terms += [cell for cell in cells if not self._term(record[cell.column])]
            event = self._names.find(name := record[name_column])
            if event is None and cells:
                self._unknown_events.append(record.warning(name_column, self._no_such(name)))
            elif event and cells and self._can_be_judged(event, record, name_column):
                if self._is_held(event, record, _description_column(table, name_column)):
                    continue
                if is_measured(self._project, event):
                    self._replaced[event.name] = None
                for cell in cells:
                    self._record(event, cell)

    def judged(self) -> Project:
        """Give the project with the answers, once every table is read."""
        self._refuse_unknown_terms()
        if self._unknown_events and not (self.answers or self.held):
            raise InputError(
                "No row names an event of this project.",
                "\n".join(["Check the names.", *self._unknown_events[:_MOST_LISTED]]),
                file=self._workbook.path,
            )
        self.warnings += self._unknown_events
        if self._replaced:
            names = listed(list(self._replaced), most=_MOST_LISTED)
            self._warn(f"The judgements replace the measured data of {names}.")
        if self._unlabelled:
            names = listed(list(self._unlabelled))
            self._warn(f"The descriptions of {names} cannot be checked: the project has no label.")
        if not (self.answers or self.held):
            self._warn("The table has no answers.")
        if changed := list(self._changed_answers()):
            self._warn(f"These earlier answers are changed: {listed(changed)}.")
        return judge(self._project, self.answers)

    def _changed_answers(self) -> Iterator[str]:
        for (key, expert), term in self.answers.items():
            event = self._project.events[key]
            if isinstance(event.data, Judgement) and event.data.terms.get(expert, term) != term:
                yield f"{self._project.experts[expert].name} on {event.name}"

    def _layout(self, table: SimpleTable) -> Callable[[TableRecord], list[_AnswerCell]]:
        """Give the function that finds the answers in a row of this table.

        Experts head the columns, or else one column names the expert of each row.
        """
        texts = _texts_by_column(table)
        headings = {column: table.others.get(column, "") for column in texts}
        experts = {at: text for at, text in headings.items() if self._is_experts(text, texts[at])}
        by_row = next((at for at, text in headings.items() if folded(text) == "expert"), None)
        if not experts:  # Then whatever is there was meant as answers, and its terms are wrong.
            experts = {at: text for at, text in headings.items() if text and at != by_row}
            self._refuse_numbers(table, {at: texts[at] for at in experts})
        if by_row is not None and by_row not in experts and len(experts) == 1:
            (answer,) = experts
            return lambda record: [_AnswerCell(record, answer, record[by_row])]
        self._warn_of_other_columns(table, texts, experts)
        return partial(_answers_across, experts)

    def _warn_of_other_columns(
        self, table: SimpleTable, texts: dict[int, set[str]], experts: Collection[int]
    ) -> None:
        for column in sorted(texts.keys() - set(experts)):
            has_terms = any(map(self._term, texts[column]))
            reason = "names no expert" if has_terms else "has no terms of the scale"
            message = f"The column '{table.others.get(column, '')}' {reason}, and is left out."
            self._warn(message, table.sheet.place(table.header_row, column))

    def _is_experts(self, heading: str, texts: set[str]) -> bool:
        """Whether a column holds answers, however misspelt, and not remarks."""
        names = (expert.name.casefold() for expert in self._project.experts.values())
        if heading.casefold() in names:
            return True
        if folded(heading) in _NO_EXPERT:
            return False
        if any(map(self._term, texts)):
            return True
        return bool(heading) and all(did_you_mean(text, self._terms) for text in sorted(texts)[:5])

    def _refuse_numbers(self, table: SimpleTable, texts: dict[int, set[str]]) -> None:
        """A table with nothing but fractions is event data under a heading that is not known."""
        cells = [text for column in texts.values() for text in column]
        if cells and all(map(_FRACTION.fullmatch, cells)):
            column = min(texts)
            raise InputError(
                f"The column '{table.others[column]}' has numbers, but its heading does not say "
                "what they are.",
                "Head it 'Probability' or 'Failure rate (/h)'. Judgements are words such as 'Low'.",
                file=table.path,
                place=table.sheet.place(table.header_row, column),
            )

    def _term(self, text: str) -> Key | None:
        return self._terms.get(text.casefold()) or self._terms.get(folded(text[:100]))

    def _can_be_judged(self, event: Event, record: TableRecord, column: str) -> bool:
        if event.kind is EventKind.HOUSE or event.key in self._groups:
            what = "in a common-cause group" if event.key in self._groups else "a house event"
            message = f"{event.name} is {what}, so its answers are left out."
            self.warnings.append(record.warning(column, message))
            return False
        return True

    def _is_held(self, event: Event, record: TableRecord, column: str) -> bool:
        """Hold back answers that may be about another event, which once had this name."""
        description = filled(record[column])
        agreeing = ("", comparable(event.label), comparable(event.name))
        if comparable(description) in agreeing or event.key in self._confirmed:
            return False
        if not event.label:
            self._unlabelled[event.name] = None
            return False
        description, label = " ".join(description.split()), " ".join(event.label.split())
        message = (
            f"The answers on {event.name} are held back: the row describes it as "
            f"'{description[:200]}', but the project as '{label[:200]}'. If that is the same "
            "failure, correct the description, or import with "
            f"--confirm {_as_argument(event.name)}."
        )
        warning = record.warning(column, message)
        held = HeldAnswers(self._workbook.path, event.name, description, label, warning)
        if self.held.setdefault((event.key, description), held) is held:
            self.warnings.append(warning)
        return True

    def _no_such(self, name: str) -> str:
        """Say why a row that names no known event is left out."""
        if comparable(name) in self._retired:  # The nearest name would be another failure.
            return f"Event {name} was deleted, merged or renamed, so its answers are left out."
        hint = self._names.suggestion(name)
        return f"There is no event '{name[:60]}', so its answers are left out. {hint}".strip()

    def _record(self, event: Event, cell: _AnswerCell) -> None:
        term = self._term(cell.record[cell.column])
        if term and self.answers.setdefault((event.key, self._expert(cell)), term) != term:
            problem = f"The same expert has already judged {event.name} otherwise."
            remedy = "Keep one answer, and give each expert a name of their own."
            raise cell.record.error(cell.column, problem, remedy)

    def _expert(self, cell: _AnswerCell) -> Key:
        if cell.expert not in self._experts:
            name, known = cell.expert, [expert.name for expert in self._project.experts.values()]
            if name not in known and (not name or folded(name) in _NO_NAME):
                name = self._workbook.path.stem.strip() or "Expert"
                message = f"No expert is named, so the answers go under the file's name, '{name}'."
                self.warnings.append(cell.record.warning(cell.column, message))
            with blaming(cell.record, cell.column):
                expert = expert_named(self._project, name)
            if expert.key not in self._project.experts:
                if self._had_panel:
                    hint = did_you_mean(name, known)
                    self._warn(f"'{name}' joins the panel, with no profile yet. {hint}".strip())
                self._project = put_expert(self._project, expert)
            self._experts[cell.expert] = expert.key
        return self._experts[cell.expert]

    def _refuse_unknown_terms(self) -> None:
        if not self._unknown_terms:
            return
        scale = [term.name for term in self._project.terms.values()]
        lines = [
            f"{record.place(column)}: '{record[column][:60]}'"
            for record, column, _ in self._unknown_terms[:_MOST_LISTED]
        ]
        record, column, _ = self._unknown_terms[0]
        remedy = f"{did_you_mean(record[column], scale)}Use one of {', '.join(scale)}."
        if len(lines) > 1:
            remedy += f" There are {len(self._unknown_terms):,} unknown terms:\n" + "\n".join(lines)
        remedy = "\n".join([remedy, *self._unknown_events[:_MOST_LISTED]])
        raise record.error(column, f"'{record[column][:60]}' is not a term of the scale.", remedy)

    def _warn(self, message: str, place: str = "") -> None:
        self.warnings.append(self._workbook.warning(message, place))


def _answers_across(experts: dict[int, str], record: TableRecord) -> list[_AnswerCell]:
    return [_AnswerCell(record, at, experts[at]) for at in record.cells if at in experts]


def _description_column(table: SimpleTable, name_column: str) -> str:
    """Beside a column of IDs, one headed 'Event' or 'Name' describes the events."""
    columns = ("label", "event", "name") if name_column in ("id", "event id") else ("label",)
    return next((column for column in columns if column in table.columns), "label")


def _as_argument(name: str) -> str:
    return f'"{name}"' if " " in name else name


def _texts_by_column(table: SimpleTable) -> dict[int, set[str]]:
    """Gather what is in the columns other than names, labels and notes."""
    texts: dict[int, set[str]] = {}
    known = set(table.columns.values())
    for record in table.records:
        for column, text in record.cells.items():
            if column not in known and filled(text):
                texts.setdefault(column, set()).add(text)
    return texts


def _term_spellings(project: Project) -> dict[str, Key]:
    """Each term by its name and, where that leaves no doubt, as in 'VL' or '1 - Very low'."""
    loose: list[tuple[str, Key]] = []
    for place, (key, term) in enumerate(project.terms.items(), start=1):
        loose += [(spelling, key) for spelling in _spellings(term.name, place)]
    uses = Counter(spelling for spelling, _ in loose)
    spellings = {spelling: key for spelling, key in loose if spelling and uses[spelling] == 1}
    return spellings | {term.name.casefold(): key for key, term in project.terms.items()}


def _spellings(term: str, place: int) -> set[str]:
    name = folded(term)
    initials = "".join(word[0] for word in name.split())
    pairs = [(name, initials), (initials, name), (place, name), (name, place)]
    return {name, name.replace(" ", ""), initials, *(f"{left} {right}" for left, right in pairs)}
