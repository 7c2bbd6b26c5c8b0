"""Finds the sheets of a file that were exported from the project's worksheets."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from riskapp.analysis.fmeca.columns import component_name, function_name
from riskapp.formats.fmeca import exported
from riskapp.formats.fmeca.round_trip.base import (
    Base,
    ExportedTable,
    read_base,
    stamp,
    stamped_key,
)
from riskapp.formats.sheets.simple_table import HEADER_SEARCH_ROWS
from riskapp.formats.sheets.workbook import Sheet, Workbook
from riskapp.model.errors import InputError
from riskapp.model.fmeca import Worksheet
from riskapp.model.fmeca_fields import scheme_fields, worksheet_fields
from riskapp.model.fmeca_schemes import Scheme
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.spelling import loose_name

_LIST_HEADINGS = {"failure mode", "why critical", "retention rationale"}
_WORKSHEET_HEADINGS = {"critical", exported.ROW_KEY.casefold(), exported.SCHEME.casefold()}


@dataclass(frozen=True, slots=True)
class ReturnedTable:
    """The rows of a sheet that were exported from one worksheet."""

    sheet: Sheet
    header: int
    rows: Sequence[int]
    columns: Sequence[tuple[str, str]] = ()  # As exported: each heading, and its column's name.
    is_list: bool = False

    def column(self, heading: str) -> int | None:
        wanted = loose_name(heading)
        headings = self.sheet.rows[self.header]
        return next((at for at, text in headings.items() if loose_name(text) == wanted), None)

    def texts(self, heading: str) -> list[str]:
        """Give a column's cell for each of the rows, all empty if there is no such column."""
        column = self.column(heading)
        return ["" if column is None else self.sheet.cell(row, column) for row in self.rows]


@dataclass(frozen=True, slots=True, kw_only=True)
class Returned:
    """One worksheet's sheets, and what to compare them with."""

    base: Worksheet  # As exported or, where that is not known, as it is now.
    base_project: Project  # Has the names of the functions and components of `base`.
    is_base_known: bool
    scheme: Scheme | None  # As the file states it.
    table: ReturnedTable | None
    lists: list[ReturnedTable] = field(default_factory=list)

    @property
    def tables(self) -> list[ReturnedTable]:
        return [self.table, *self.lists] if self.table else self.lists


def find_returned(project: Project, workbook: Workbook) -> list[Returned]:
    """Give nothing unless some part of the file is an export of one of these worksheets."""
    if not project.worksheets:
        return []
    base = read_base(workbook)
    if base and not project.worksheets.keys().isdisjoint(base.project.worksheets):
        return _with_base(workbook, base)
    found = _without_base(project, workbook) or _empty_lists(project, workbook)
    return found if any(returned.base.key in project.worksheets for returned in found) else []


def _with_base(workbook: Workbook, base: Base) -> list[Returned]:
    schemes = {origin.key: origin.scheme for origin in exported.origins(workbook).values()}
    tabs = {table.tab for table in base.tables}
    free, found = list(workbook.sheets), []
    for key, worksheet in base.project.worksheets.items():
        rows, tables = {mode.key for mode in worksheet.modes}, []
        for wanted in (table for table in base.tables if table.worksheet == key):
            if table := _best_table(free, wanted, rows, tabs):
                free.remove(table.sheet)
                tables.append(table)
        found.append(
            Returned(
                base=worksheet,
                base_project=base.project,
                is_base_known=True,
                scheme=schemes.get(key),
                table=next((table for table in tables if not table.is_list), None),
                lists=[table for table in tables if table.is_list],
            )
        )
    return found


def _best_table(
    sheets: Sequence[Sheet], wanted: ExportedTable, keys: set[Key], tabs: set[str]
) -> ReturnedTable | None:
    """Find a sheet by its row keys, then by its name, then by its headings alone."""
    key_heading = exported.LISTED_KEY if wanted.is_list else exported.ROW_KEY
    other_key_heading = exported.ROW_KEY if wanted.is_list else exported.LISTED_KEY
    headings = {loose_name(heading) for heading, _ in wanted.columns}
    candidates = []
    for sheet in sheets:
        header = _header_with(sheet, {loose_name(key_heading)}, 1)
        if header is None:
            header = _header_with(sheet, headings, len(headings) // 2)
        if header is None:
            continue
        table = _table_under(sheet, header, wanted.columns, wanted.is_list)
        row_keys = set(table.texts(key_heading)) - {""}
        has_keys, has_name = not keys.isdisjoint(row_keys), sheet.name == wanted.tab
        is_unclaimed = not (row_keys or sheet.name in tabs or wanted.is_list)
        if table.column(other_key_heading) is None and (has_keys or has_name or is_unclaimed):
            shared = len(headings.intersection(map(loose_name, sheet.rows[header].values())))
            candidates.append(((has_keys, has_name, shared), table))
    return max(candidates, key=lambda candidate: candidate[0])[1] if candidates else None


def _header_with(sheet: Sheet, headings: set[str], least: int) -> int | None:
    for row, cells in islice(sheet.rows.items(), HEADER_SEARCH_ROWS):
        if len(headings.intersection(map(loose_name, cells.values()))) >= max(least, 1):
            return row
    return None


def _table_under(
    sheet: Sheet, header: int, columns: Sequence[tuple[str, str]] = (), is_list: bool = False
) -> ReturnedTable:
    rows = [row for row in sheet.rows if row > header]
    return ReturnedTable(sheet, header, rows, columns, is_list)


def _without_base(project: Project, workbook: Workbook) -> list[Returned]:
    """Read a CSV file, an export of version 1, or a workbook that has lost its hidden sheet."""
    origins, found = exported.origins(workbook), dict[Key, Returned]()
    others = [sheet for sheet in workbook.sheets if _list_header(sheet) is None]
    for sheet in sorted(others, key=lambda sheet: sheet.name not in origins):
        for table, origin in _parts(workbook, sheet, origins):
            worksheet = _source(project, table, origin)
            if worksheet is None and origin:
                worksheet = Worksheet(name=origin.name, scheme=origin.scheme)
            if worksheet and worksheet.key not in found:
                found[worksheet.key] = _against_present(project, worksheet, table, origin)
    for returned in found.values():
        returned.lists.extend(_list_without_base(workbook, returned.base, len(found) == 1))
    return list(found.values()) or _lists_alone(project, workbook)


def _list_header(sheet: Sheet) -> int | None:
    """Find the header of an exported CIL or CFL."""
    header = _header_with(sheet, _LIST_HEADINGS, len(_LIST_HEADINGS))
    return None if _header_with(sheet, _WORKSHEET_HEADINGS, 1) == header else header


def _lists_alone(project: Project, workbook: Workbook) -> list[Returned]:
    """Read what `export cil` wrote, where it has no base."""
    found: dict[Key, Returned] = {}
    for sheet in workbook.sheets:
        if (header := _list_header(sheet)) is None:
            continue
        for name, part in _by_worksheet(_table_under(sheet, header, is_list=True)).items():
            name = name or sheet.name.removeprefix("CIL ").removeprefix("CFL ")
            # Copies of a worksheet have the same rows, so that of the list's name is tried first.
            worksheets = sorted(project.worksheets.values(), key=lambda w: w.name != name)
            if worksheet := next((w for w in worksheets if _shares_rows(project, w, part)), None):
                found.setdefault(worksheet.key, _only_listed(project, worksheet)).lists.append(part)
    return list(found.values())


def _empty_lists(project: Project, workbook: Workbook) -> list[Returned]:
    """A file of nothing but lists with no rows fits any worksheet, and changes none."""
    returned = _only_listed(project, next(iter(project.worksheets.values())))
    for sheet in workbook.sheets:
        header = _list_header(sheet)
        if header is not None and header == max(sheet.rows):
            returned.lists.append(_table_under(sheet, header, is_list=True))
        elif sheet.rows and not exported.is_appendix(sheet):
            return []
    return [returned] if returned.lists else []


def _only_listed(project: Project, worksheet: Worksheet) -> Returned:
    """Start on a worksheet of which the file holds only lists."""
    return Returned(
        base=worksheet, base_project=project, is_base_known=False, scheme=None, table=None
    )


def _by_worksheet(table: ReturnedTable) -> dict[str, ReturnedTable]:
    """Split a table by the column that names each row's worksheet. A blank means 'as above'."""
    heading = exported.LISTED_WORKSHEET if table.is_list else exported.WORKSHEET
    names, groups = table.texts(heading), dict[str, list[int]]()
    name = next(filter(None, names), "")
    for row, stated in zip(table.rows, names, strict=True):
        name = stated or name
        groups.setdefault(name, []).append(row)
    return {name: replace(table, rows=rows) for name, rows in groups.items()}


def _parts(
    workbook: Workbook, sheet: Sheet, origins: Mapping[str, exported.ExportOrigin]
) -> Iterator[tuple[ReturnedTable, exported.ExportOrigin | None]]:
    """Give the exported tables on a sheet. A CSV file has one for each worksheet."""
    marks = {loose_name(exported.ROW_KEY), loose_name(exported.WORKSHEET)}
    header = _header_with(sheet, marks, 1)
    if header is None and (header := exported.exported_header_row(sheet)) is None:
        return
    table = _table_under(sheet, header)
    if table.column(exported.SCHEME) is None:
        yield table, origins.get(sheet.name)
        return
    for name, part in _by_worksheet(table).items():
        try:
            scheme = exported.scheme_from_text(max(part.texts(exported.SCHEME), key=len))
        except InputError as error:
            error.file, error.place = workbook.path, f"column '{exported.SCHEME}'"
            raise
        key = stamped_key(max(part.texts(exported.STAMP), key=len))
        yield part, exported.ExportOrigin(name, scheme, key or None)


def _source(
    project: Project, table: ReturnedTable, origin: exported.ExportOrigin | None
) -> Worksheet | None:
    """Find the worksheet by its key or its rows' keys, or else by its name and its content."""
    if origin and origin.key and origin.key in project.worksheets:
        return project.worksheets[origin.key]
    keys = set(table.texts(exported.ROW_KEY))
    for worksheet in project.worksheets.values():
        if any(mode.key in keys for mode in worksheet.modes):
            return worksheet
    for worksheet in project.worksheets.values():
        may_be_it = origin is None or origin.name.casefold() == worksheet.name.casefold()
        if may_be_it and _shares_rows(project, worksheet, table):
            return worksheet
    return None


def _shares_rows(project: Project, worksheet: Worksheet, table: ReturnedTable) -> bool:
    """Tell whether at least half the failure modes of the shorter are in the other too."""
    theirs = set(zip(*map(table.texts, ("Function", "Component", "Failure mode")), strict=True))
    ours = {
        (function_name(project, mode), component_name(project, mode), mode.name)
        for mode in worksheet.modes
    }
    shared = len(ours & theirs)
    return shared > 0 and 2 * shared >= min(len(ours), len(theirs))


def _against_present(
    project: Project,
    worksheet: Worksheet,
    table: ReturnedTable,
    origin: exported.ExportOrigin | None,
) -> Returned:
    stamps = set(table.texts(exported.STAMP)) - {""}
    scheme = origin.scheme if origin else None
    fields = [
        *worksheet_fields(worksheet).values(),
        *scheme_fields(scheme or worksheet.scheme).values(),
    ]
    # One row of a CSV file has the edited scales. If that row is deleted, they were not reset.
    schemes = table.texts(exported.SCHEME)
    is_name_only = any(schemes) and not any("\n" in text for text in schemes)
    if scheme and is_name_only and scheme.kind is worksheet.scheme.kind:
        scheme = None
    columns = tuple(dict.fromkeys((field.heading, field.name) for field in fields))
    return Returned(
        base=worksheet,
        base_project=project,
        is_base_known=bool(stamps) and stamps == {stamp(project, worksheet)},
        scheme=scheme,
        table=replace(table, columns=columns),
    )


def _list_without_base(
    workbook: Workbook, worksheet: Worksheet, is_alone: bool
) -> Iterator[ReturnedTable]:
    for sheet in workbook.sheets:
        if sheet.name == f"CIL {worksheet.name}" or (is_alone and sheet.name == "CIL"):
            header = _header_with(sheet, {"failure mode", "retention rationale"}, 2)
            if header is not None:
                yield _table_under(sheet, header, is_list=True)
