"""The function/component matrix as a spreadsheet."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from riskapp.analysis.functions.coverage import matrix_functions
from riskapp.display.numbers import counted, listed
from riskapp.display.table import Column, Table
from riskapp.formats.files import TABLE_EXTENSIONS, Imported, extension_of
from riskapp.formats.functions.headings import meaning
from riskapp.formats.functions.marks import LEGEND, WRITTEN, read_marks
from riskapp.formats.functions.matrix_layout import MatrixLayout, find_matrix
from riskapp.formats.functions.numbering import restored_numbers
from riskapp.formats.functions.outline_text import NUMBER
from riskapp.formats.sheets.simple_table import SimpleTable, TableRecord
from riskapp.formats.sheets.workbook import MAX_CELLS, Workbook, check_limit
from riskapp.formats.sheets.writer import new_workbook, write_tables
from riskapp.model.edits.catalogue import Catalogue, split_titles
from riskapp.model.errors import InputError
from riskapp.model.functions import Role, by_subsystem
from riskapp.model.keys import Key
from riskapp.model.project import Project

_FUNCTIONS_PER_PAGE = 30
_NO_SUBSYSTEM = "(none)"  # A blank cell would mean "as above".
_SECTION = re.compile(r".*(:|\bsub-? ?system)", re.IGNORECASE)
_LEGEND = re.compile(r"(legend|key|notes?)\b *(:|$)|\S{1,3} ?[=:] ", re.IGNORECASE)


def looks_like_matrix(workbook: Workbook) -> bool:
    return _find(workbook) is not None


def add_matrix(project: Project, workbook: Workbook) -> Imported:
    """Add a matrix's components, functions and marks. Its empty cells clear earlier marks."""
    layout = _find(workbook)
    if layout is None:
        raise InputError(
            "No function/component matrix was found.",
            "Put components under the heading 'Component', functions across, and x in the cells.",
            file=workbook.path,
        )
    reader = _MatrixReader(project, layout)
    if "function" in layout.table.columns:
        reader.read_pairs()
    else:
        reader.read_grid()
    project = reader.catalogue.project()
    warnings = (
        *workbook.warnings,
        *reader.warnings,
        *map(workbook.warning, reader.catalogue.warnings),
    )
    components = counted(len(reader.components), "component")
    functions = counted(len(reader.functions), "function")
    return Imported(project, f"a matrix of {components} and {functions}", warnings)


def write_matrix(project: Project, path: Path) -> Sequence[str]:
    """Write components down and functions across. In .xlsx, the functions' names stand upright."""
    extension = extension_of(path, TABLE_EXTENSIONS)
    functions = matrix_functions(project)
    check_limit(len(functions) * len(project.components), MAX_CELLS, "cells")
    groups = by_subsystem(project.components)
    unnamed = _NO_SUBSYSTEM if next(iter(groups), "") else ""
    headings = ["Subsystem", "Component", *(function.title for function in functions), "Note"]
    rows = [
        [
            subsystem or unnamed,
            component.name,
            *(_written(component.functions.get(function.key)) for function in functions),
            component.note,
        ]
        for subsystem, components in groups.items()
        for component in components
    ]
    table = Table("Matrix", [Column(heading) for heading in headings], rows, note=LEGEND)
    if extension != ".xlsx":
        return write_tables(path, [table])
    marked = range(2, 2 + len(functions))
    with new_workbook(path) as book:
        written = book.add_table(table, dict.fromkeys(marked, tuple(WRITTEN.values())))
        upright = book.style(
            rotation=90, bold=True, align="center", valign="bottom", bg_color="#DDE5F3"
        )
        for column in marked:
            written.sheet.write_string(written.first_row - 1, column, headings[column], upright)
            written.sheet.set_column(column, column, 5.5)
        written.sheet.set_row(written.first_row - 1, 190)
        written.sheet.fit_to_pages(1 + len(functions) // _FUNCTIONS_PER_PAGE, 0)
        written.sheet.repeat_columns(0, 1)
        written.sheet.freeze_panes(written.first_row, 2)
    return book.warnings


def _written(role: Role | None) -> str:
    return WRITTEN[role] if role else ""


def _find(workbook: Workbook) -> MatrixLayout | None:
    sheets = sorted(workbook.sheets, key=lambda sheet: sheet.hidden)
    found = filter(None, (find_matrix(workbook, sheet) for sheet in sheets))
    return max(found, key=lambda layout: bool(layout.marked), default=None)


@dataclass(frozen=True, slots=True)
class _MatrixLine:
    """A row or a column of the matrix."""

    title: str
    number: str = ""
    group: str = ""
    note: str = ""


class _MatrixReader:
    def __init__(self, project: Project, layout: MatrixLayout) -> None:
        self.catalogue = Catalogue(project)
        self.warnings: list[str] = []
        self.components: set[Key] = set()
        self.functions: set[Key] = set()
        self._project, self._layout = project, layout
        self._by_title = {function.title: key for key, function in project.functions.items()}

    def read_grid(self) -> None:
        records, rows = self._rows()
        columns = self._columns()
        transposed = self._is_transposed(rows, columns)
        if transposed:
            row_keys, column_keys = self._functions(rows), self._components(columns)
        else:
            row_keys, column_keys = self._components(rows), self._functions(columns)
        self._clear_earlier_marks()
        keys = dict(zip(self._layout.marked, column_keys, strict=True))
        cells = [
            (record, column, row_key)
            for record, row_key in zip(records, row_keys, strict=True)
            for column in record.cells
            if column in keys
        ]
        roles = self._roles([(record, column) for record, column, _ in cells])
        for record, column, row_key in cells:
            pair = (keys[column], row_key) if transposed else (row_key, keys[column])
            if role := roles[record[column]]:
                self.catalogue.mark(*pair, role)

    def read_pairs(self) -> None:
        """Read a row for each function and component, where a blank one means "as above"."""
        pairs: list[tuple[TableRecord, _MatrixLine, _MatrixLine]] = []
        function = component = _MatrixLine("")
        for record in self._layout.table.records:
            if record["function"]:
                function = _MatrixLine(record["function"], record["number"])
            if record["name"]:
                component = _MatrixLine(record["name"], "", record["subsystem"], record["note"])
            elif self._layout.table.columns["function"] < self._layout.table.columns["name"]:
                self._functions([function] if function.title else [])
                continue
            if function.title and component.title:
                pairs.append((record, function, component))
        roles = self._roles([(record, "role") for record, _, _ in pairs if record["role"]])
        functions = self._functions([function for _, function, _ in pairs])
        components = self._components([component for _, _, component in pairs])
        for (record, _, _), function_key, key in zip(pairs, functions, components, strict=True):
            self.catalogue.mark(key, function_key, roles.get(record["role"], Role.NEEDED))

    def _clear_earlier_marks(self) -> None:
        """Only where the sheet has both the component and the function."""
        for key in self.components & self._project.components.keys():
            for function in self.functions.intersection(self._project.components[key].functions):
                self.catalogue.mark(key, function, None)

    def _roles(self, cells: Sequence[tuple[TableRecord, int | str]]) -> dict[str, Role | None]:
        """Read each distinct mark, and warn of a guess at the first cell that has it."""
        first_uses = {record[column]: (record, column) for record, column in reversed(cells)}
        roles, guesses = read_marks(first_uses)
        for text, guess in guesses.items():
            record, column = first_uses[text]
            self.warnings.append(record.warning(column, guess))
        return roles

    def _rows(self) -> tuple[list[TableRecord], list[_MatrixLine]]:
        """Give the rows that name something, without the legend and the subsystems' own rows."""
        records, lines, group = [], [], ""
        sections = self._sections()
        for record in self._layout.table.records:
            name = record["name"]
            if not self._has_marks(record) and _LEGEND.match(next(iter(record.cells.values()))):
                continue
            group = name.rstrip(": ") if record.row in sections else record["subsystem"] or group
            if name and record.row not in sections:
                records.append(record)
                subsystem = "" if group in (_NO_SUBSYSTEM, "-") else group
                lines.append(_MatrixLine(name, record["number"], subsystem, self._note(record)))
            elif not name and any(record[column].isalpha() for column in self._marks(record)):
                raise record.error("name", "This row has marks but no name.", "Name it.")
        return records, lines

    def _sections(self) -> set[int]:
        """Find the rows that name a subsystem, in a sheet that has no column for them."""
        table = self._layout.table
        if "subsystem" in table.columns or self._layout.rows_are == "function":
            return set()
        # Each row that has nothing but a name, with the row after it.
        lone = [pair for pair in pairwise(table.records) if _is_name_alone(pair[0])]
        if styled := _styled_as_sections(table, lone):
            return styled
        starts_so = len(lone) > 1 and lone[0][0] is table.records[0]
        if not starts_so or not all(self._has_marks(following) for _, following in lone):
            return set()
        names = listed([record["name"] for record, _ in lone])
        message = f"Rows with no marks were read as subsystems: {names}."
        self.warnings.append(table.records[0].warning("name", message))
        return {record.row for record, _ in lone}

    def _columns(self) -> list[_MatrixLine]:
        """Read a header of one or two rows, of which one may have numbers or groups."""
        marked, above = self._layout.marked, self._layout.above
        if all(map(NUMBER.fullmatch, marked.values())):
            return [_MatrixLine(above.get(column, ""), number) for column, number in marked.items()]
        if all(NUMBER.fullmatch(above.get(column, "")) for column in marked):
            return [_MatrixLine(title, above[column]) for column, title in marked.items()]
        lines, group = [], ""
        for column, title in marked.items():
            group = above.get(column, group)
            lines.append(_MatrixLine(title, group="" if meaning(group) else group))
        return lines

    def _is_transposed(self, rows: Sequence[_MatrixLine], columns: Sequence[_MatrixLine]) -> bool:
        """Whether the functions go down the sheet and the components across."""
        if self._layout.rows_are:
            return self._layout.rows_are == "function"

        def likeness(lines: Sequence[_MatrixLine]) -> float:
            """Give the share of the lines that have a dotted number or a known function."""
            pairs = self._numbers_and_names(lines)
            find = self.catalogue.find_function
            known = sum("." in number or bool(find(number, name)) for number, name in pairs)
            return known / max(len(pairs), 1)

        down, across = likeness(rows), likeness(columns)
        if down == across and self._layout.table.records:
            message = (
                "The rows were read as components and the columns as functions. "
                "If it is the other way round, head the first column 'Function'."
            )
            self.warnings.append(self._layout.table.records[0].warning("name", message))
        return down > across

    def _numbers_and_names(self, lines: Sequence[_MatrixLine]) -> list[tuple[str, str]]:
        if not any(line.number for line in lines):
            return split_titles([line.title for line in lines])
        numbers = restored_numbers([line.number for line in lines])
        return [(number or "", line.title) for number, line in zip(numbers, lines, strict=True)]

    def _functions(self, lines: Sequence[_MatrixLine]) -> list[Key]:
        keys = []
        for line, pair in zip(lines, self._numbers_and_names(lines), strict=True):
            known = self._by_title.get(line.title) if not line.number else None
            keys.append(known or self.catalogue.function(*pair) or "")
        self.functions.update(keys)
        return keys

    def _components(self, lines: Sequence[_MatrixLine]) -> list[Key]:
        keys = []
        for line in lines:
            keys.append(self.catalogue.component(line.title or line.number, line.group) or "")
            if line.note:
                self.catalogue.note(keys[-1], line.note)
        self.components.update(keys)
        return keys

    def _marks(self, record: TableRecord) -> Iterator[int]:
        return (column for column in record.cells if column in self._layout.marked)

    def _has_marks(self, record: TableRecord) -> bool:
        return next(self._marks(record), None) is not None

    def _note(self, record: TableRecord) -> str:
        """Keep the note, and under it each cell of a column that Riskapp has no place for."""
        lines = [record["note"], f"ID: {record['number']}" if record["number"] else ""]
        for column, text in record.cells.items():
            heading = record.table.others.get(column)
            if heading and column not in self._layout.marked and meaning(heading) != "total":
                lines.append(f"{heading}: {text}")
        return "\n".join(filter(None, lines))


def _is_name_alone(record: TableRecord) -> bool:
    return len(record.cells) == 1 and bool(record["name"])


def _styled_as_sections(
    table: SimpleTable, lone: Sequence[tuple[TableRecord, TableRecord]]
) -> set[int]:
    """Find the names that are merged across, end like 'Power:', or have an indented row next."""
    column, sheet = table.columns["name"], table.sheet
    merged = {merge.top for merge in sheet.merges if merge.left <= column < merge.right}

    def indent(record: TableRecord) -> int:
        return sheet.indents.get((record.row, column), 0)

    return {
        record.row
        for record, following in lone
        if record.row in merged
        or _SECTION.fullmatch(record["name"][-40:])
        or indent(following) > indent(record)
    }
