"""Where in a workbook the FMECA is, and what its columns are."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice

from riskapp.display.numbers import listed
from riskapp.formats.fmeca import exported
from riskapp.formats.fmeca.arithmetic import Spot, with_results
from riskapp.formats.fmeca.columns import Columns
from riskapp.formats.fmeca.header import Header, find_header, header_at
from riskapp.formats.fmeca.headings import STRONG, Heading
from riskapp.formats.fmeca.mappings import mapped_header
from riskapp.formats.fmeca.options import (
    ALL_SHEETS,
    IGNORE,
    KEEP,
    RATINGS,
    RESIDUAL_RATINGS,
    FormMapping,
    ImportOptions,
)
from riskapp.formats.fmeca.table_bounds import (
    guidance_rows,
    is_rule,
    rated_part,
    sampled,
    split_columns,
)
from riskapp.formats.fmeca.values import is_rating, numeric_rating
from riskapp.formats.sheets.simple_table import folded, is_total_row, is_unit_row
from riskapp.formats.sheets.workbook import Sheet, Workbook, column_index, column_letters
from riskapp.model.errors import InputError, did_you_mean
from riskapp.model.fmeca_fields import CRITICALITY_INPUTS, scheme_fields

_EVENT_HEADINGS = ("event", "events", "basic event", "basic events", "event name", "event id")
_NO_HEADING = Heading(())
_ABOUT_FAILURE = {"failure", "mode", "failure mode", "problem", "type", "description"}
_ABOUT_FAILURE |= {"cause", "effect", "local", "end"}
_NUMBERS = {*RATINGS, *RESIDUAL_RATINGS, *CRITICALITY_INPUTS}


@dataclass(slots=True, eq=False)
class WorksheetLayout:
    """How one worksheet lies on a sheet."""

    sheet: Sheet
    header: Header
    rows: list[int]  # The filled rows under the header.
    roles: dict[int, str]  # Of every column, from left to right.
    guidance: list[int] = field(default_factory=list)  # Rows that explain the header.
    beside: list[int] = field(default_factory=list)  # The columns of side tables.
    doubts: list[tuple[int, str]] = field(default_factory=list)
    origin: exported.ExportOrigin | None = None  # Set for Riskapp's own exports.
    worked_out: dict[Spot, str] = field(default_factory=dict)  # Formulas that had no result.
    mapping: FormMapping | None = None  # If the sheet has its headings.

    def heading(self, column: int) -> Heading:
        return self.header.headings.get(column, _NO_HEADING)

    def title(self, column: int) -> str:
        return self.heading(column).text or f"Column {column_letters(column)}"

    def column_of(self, role: str) -> int | None:
        return next((column for column, taken in self.roles.items() if taken == role), None)

    def columns_of(self, *roles: str) -> set[int]:
        return {column for column, role in self.roles.items() if role in roles}

    def count_filled(self, role: str) -> int:
        column = self.column_of(role)
        return sum(column in self.sheet.rows[row] for row in self.rows)

    def count_rated(self) -> int:
        """Count the rows that have at least two ratings, or the only one that there is."""
        columns = [c for c, role in self.roles.items() if role in (*RATINGS, *CRITICALITY_INPUTS)]
        sample, least = sampled(self.rows), max(1, min(2, len(columns)))
        rated = sum(
            sum(is_rating(self.sheet.cell(row, column)) for column in columns) >= least
            for row in sample
        )
        return round(rated * len(self.rows) / max(1, len(sample)))

    @property
    def is_convincing(self) -> bool:
        """Tell an FMECA from other tables that share a heading or two with it."""
        roles = set(self.roles.values())
        if self.origin or self.mapping:
            return True
        name = self.column_of("name")
        sureness = 0 if name is None else self.heading(name).score("name")
        if any(folded(self.title(column)) in _EVENT_HEADINGS for column in self.roles):
            # Event data and questionnaires have probabilities too, but no causes or severities.
            rated = "severity" in roles and max(self.header.best("severity"), sureness) > 0.9
            return rated or "rpn" in roles or bool(roles & {"causes", "local_effect"})
        if len(roles.intersection(RATINGS)) >= 2 and self.count_rated():
            return True
        is_rated = max(self.header.best("rpn"), self.header.best("severity")) > 0.9
        if sureness >= 0.9 and (roles & {"function", "component"} or is_rated):
            return True
        if self._is_fmeda:
            return True
        # A matrix may well have empty columns for functions such as 'Detect failures'.
        used = roles if sureness >= 0.9 else {role for role in roles if self.count_filled(role)}
        telling = {"causes", "local_effect", "end_effect", "mode_ratio", *RATINGS}
        return sureness >= 0.5 and "name" in used and bool(used & telling)

    @property
    def _is_fmeda(self) -> bool:
        return {"name", "end_effect", "mode_ratio", "failure_rate"} <= set(self.roles.values())

    @property
    def is_beyond_doubt(self) -> bool:
        """Tell an FMECA from a list or a matrix of functions such as 'Manage failure modes'."""
        sample = [self.sheet.rows[row] for row in sampled(self.rows)]
        ratings = self.columns_of(*RATINGS)
        if self.origin or (self._is_fmeda and self.count_filled("failure_rate")):
            return True
        if any(
            sum(bool(numeric_rating(cells.get(column, ""))) for column in ratings) > 1
            for cells in sample
        ):
            return True
        # A heading that only begins or ends like 'Failure mode' might be a function's name.
        told = self.columns_of("name", "causes", "local_effect", "end_effect")
        return any(h.concepts and h.is_only_about(_ABOUT_FAILURE) for h in map(self.heading, told))


def find_layouts(
    workbook: Workbook, options: ImportOptions
) -> tuple[list[WorksheetLayout], list[WorksheetLayout]]:
    """Give the worksheets to import, and the others that the workbook seems to hold."""
    origins = exported.origins(workbook)
    try:
        if options.sheet not in (None, ALL_SHEETS):
            return sheet_layouts(sheet_named(workbook, options.sheet), options, origins), []
        corrected = options.header_rows is not None or bool(options.columns)
        single = len(workbook.sheets) == 1
        first_look = options if single else replace(options, header_rows=None, columns={})
        found = [
            layout
            for sheet in workbook.sheets
            for layout in sheet_layouts(sheet, first_look, origins)
            if layout.is_convincing or (single and corrected)
        ]
        chosen = _chosen(found, options.sheet == ALL_SHEETS)
        others = [other for other in found if other not in chosen and other.count_filled("name")]
        others = [other for other in others if other.header.best("name") >= 0.5]
        if any(layout.origin for layout in chosen):
            others = [other for other in others if not _accompanies_export(other.sheet)]
        if corrected and not single:
            sheets = [layout.sheet for layout in chosen] or workbook.sheets[:1]
            chosen = [new for sheet in sheets for new in sheet_layouts(sheet, options, origins)]
    except InputError as error:
        error.file = workbook.path
        raise
    return chosen, others


def sheet_named(workbook: Workbook, name: str) -> Sheet:
    """Find a sheet by its name, whatever the letter case, or else by its number."""
    names = [sheet.name for sheet in workbook.sheets]
    loose = [known.strip().casefold() for known in names]
    numbers = [str(number + 1) for number in range(len(names))]
    for spellings, wanted in ((names, name), (loose, name.strip().casefold()), (numbers, name)):
        if wanted in spellings:
            return workbook.sheets[spellings.index(wanted)]
    if names == [""]:
        return workbook.sheets[0]
    raise InputError(
        f"There is no sheet called '{name}'.",
        f"{did_you_mean(name, names)}The sheets are {listed(names, 20)}.",
    )


def sheet_layouts(
    sheet: Sheet, options: ImportOptions, origins: Mapping[str, exported.ExportOrigin]
) -> list[WorksheetLayout]:
    """Lay out one sheet. Only an exported CSV file holds more than one worksheet."""
    row = exported.exported_header_row(sheet)
    if row is not None and options.header_rows in (None, (row, row)):
        header = header_at(sheet, row, row)
        if layouts := list(_exported_layouts(sheet, header, options, origins)):
            return layouts
    if options.mapping and (mapped := mapped_header(sheet, options.mapping)):
        header, roles = mapped
        if options.header_rows in (None, (header.top, header.bottom)):
            layout = _layout(sheet, header, options, roles)
            unmoved = {role for column, role in roles.items() if layout.roles.get(column) == role}
            return [replace(layout, mapping=options.mapping.with_scales_of(unmoved))]
    if options.header_rows is None:
        found = find_header(sheet)
        if found is None and options.columns and sheet.rows:
            first = next((r for r, cells in sheet.rows.items() if len(cells) > 1), min(sheet.rows))
            found = header_at(sheet, first, first)
        return [_layout(sheet, found, options, {})] if found else []
    return [_layout(sheet, header_at(sheet, *options.header_rows), options, {})]


def _layout(
    sheet: Sheet, header: Header, options: ImportOptions, mapped: Mapping[int, str]
) -> WorksheetLayout:
    rows = [row for row, cells in sheet.rows.items() if row > header.bottom and not is_rule(cells)]
    guidance = guidance_rows(sheet, header, rows)
    rows = rows[len(guidance) :]
    given = _given_roles(header, options)
    overruled = set(given.values()) - {KEEP, IGNORE}
    given = {c: KEEP if role in overruled else role for c, role in mapped.items()} | given
    inside, beside = split_columns(sheet, header, rows)
    beside = [column for column in beside if given.get(column, IGNORE) == IGNORE]
    headings = {
        column: _heading(header, column) for column in sorted({*inside, *given} - {*beside})
    }
    rated = {c for c, h in headings.items() if given.get(c) in _NUMBERS or _may_be_rating(h)}
    sheet, worked_out = with_results(sheet, rated)
    filled = [row for row in rows if not headings.keys().isdisjoint(sheet.rows[row])]
    sample = sampled(rated_part(sheet, header, filled, rated))
    sample = [row for row in sample if not is_total_row(sheet.rows[row])]
    columns = Columns(sheet, headings, _without_headers(sheet, header, sample), given)
    marks = [column for column, heading in headings.items() if heading.text in exported.BOOKKEEPING]
    roles = dict(sorted((columns.roles | dict.fromkeys((*beside, *marks), IGNORE)).items()))
    return WorksheetLayout(
        sheet, header, rows, roles, guidance, beside, columns.doubts, None, worked_out
    )


def _heading(header: Header, column: int) -> Heading:
    """Let a rating's heading reach over a bare column next to it, as it did when merged."""
    if column in header.headings:
        return header.headings[column]
    left = header.headings.get(column - 1, _NO_HEADING)
    return Heading((), left.own) if max(map(left.score, RATINGS)) >= STRONG else _NO_HEADING


def _may_be_rating(heading: Heading) -> bool:
    return max(heading.scores, key=heading.score, default="") in _NUMBERS


def _without_headers(sheet: Sheet, header: Header, rows: list[int]) -> list[int]:
    return [row for row in rows if not repeats_header(sheet, header, row)]


def repeats_header(sheet: Sheet, header: Header, row: int) -> bool:
    cells = sheet.rows[row]
    same = sum(
        column in header.headings and text in header.headings[column].own and len(text) > 1
        for column, text in cells.items()
    )
    return same >= 2 and same >= 0.4 * len(cells)


def _given_roles(header: Header, options: ImportOptions) -> dict[int, str]:
    return {_column_named(header, name): role for name, role in options.columns.items()}


def _column_named(header: Header, name: str) -> int:
    """Find a column by its number, its letter or its heading."""
    if re.fullmatch("[1-9][0-9]{0,3}", name):
        return int(name) - 1
    titles = {heading.text: column for column, heading in reversed(header.headings.items())}
    headed = {title.casefold(): c for title, c in titles.items()}.get(
        " ".join(name.casefold().split())
    )
    lettered = column_index(name) if re.fullmatch("[A-Za-z]{1,2}", name) else None
    if headed is not None and lettered in header.headings and lettered != headed:
        raise InputError(
            f"'{name}' is a column's letter, and also heads column {column_letters(headed)}.",
            f"Give the column's number instead: {column_index(name) + 1} or {headed + 1}.",
        )
    column = lettered if headed is None else headed
    if column is None:
        raise InputError(
            f"No column is headed '{name}'.",
            f"{did_you_mean(name, titles)}Give a heading, or a column's letter.",
        )
    return column


def _chosen(found: list[WorksheetLayout], every: bool) -> list[WorksheetLayout]:
    if own := [layout for layout in found if layout.origin]:
        return own
    found = [layout for layout in found if layout.mapping] or found
    filled = [layout for layout in found if layout.count_filled("name") or layout.count_rated()]
    if every:
        return filled
    return [max(filled or found, key=_merit)] if found else []


def _merit(layout: WorksheetLayout) -> tuple[bool, bool, bool, bool, int, int]:
    """Prefer a visible sheet with failure modes and ratings, and then the longest."""
    named, rated = layout.header.best("name") >= 0.5, layout.count_rated()
    roles = set(layout.roles.values())
    whole = named and bool(roles & {"causes", "end_effect", "local_effect"})
    visible = not layout.sheet.hidden
    return named and rated > 0, named, visible, whole, rated, layout.count_filled("name")


def _accompanies_export(sheet: Sheet) -> bool:
    """Tell the CIL and Scales sheets of an exported workbook."""
    texts = {text for cells in islice(sheet.rows.values(), 3) for text in cells.values()}
    return not texts.isdisjoint(("Why critical", exported.SCALES_HEADINGS[-1]))


def _exported_layouts(
    sheet: Sheet,
    header: Header,
    options: ImportOptions,
    origins: Mapping[str, exported.ExportOrigin],
) -> Iterator[WorksheetLayout]:
    """Read an export by its exact headings, with nothing to guess."""
    rows = [row for row in sheet.rows if row > header.bottom]
    rows = rows[1:] if rows and is_unit_row(sheet.rows[rows[0]]) else rows
    titles = {heading.text.casefold(): c for c, heading in reversed(header.headings.items())}
    names, schemes = (titles.get(t.casefold(), -1) for t in (exported.WORKSHEET, exported.SCHEME))
    parts: list[tuple[exported.ExportOrigin, list[int]]] = []
    if sheet.name in origins:
        parts.append((origins[sheet.name], rows))
    elif schemes >= 0:
        parts += _csv_parts(sheet, rows, names, schemes)
    given = _given_roles(header, options)
    for origin, part in parts:
        known = {
            f.heading: IGNORE if f.kind == "result" and "rpn" not in f.name else f.name
            for f in scheme_fields(origin.scheme).values()
        }
        known |= {exported.FUNCTION_NUMBER: "function_number", exported.SUBSYSTEM: "subsystem"}
        known |= dict.fromkeys(exported.BOOKKEEPING, IGNORE)
        used = set().union(*(sheet.rows[row] for row in part))
        roles = dict.fromkeys(used if len(parts) > 1 else {*used, *header.headings}, KEEP)
        for title, role in known.items():
            if title.casefold() in titles:
                is_overruled = role != IGNORE and role in given.values()
                roles[titles[title.casefold()]] = KEEP if is_overruled else role
        yield WorksheetLayout(
            sheet, header, part, dict(sorted((roles | given).items())), origin=origin
        )


def _csv_parts(
    sheet: Sheet, rows: list[int], names: int, schemes: int
) -> Iterator[tuple[exported.ExportOrigin, list[int]]]:
    groups: dict[str, list[int]] = {}
    name = ""
    for row in rows:
        name = sheet.cell(row, names) or name
        groups.setdefault(name, []).append(row)
    for name, group in groups.items():
        row = max(group, key=lambda row: len(sheet.cell(row, schemes)))
        try:
            scheme = exported.scheme_from_text(sheet.cell(row, schemes))
        except InputError as error:
            error.place = sheet.place(row, schemes)
            raise
        yield exported.ExportOrigin(name, scheme), group
