"""How a worksheet lies on a sheet: its header, its rows and the roles of its columns."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from riskapp.display.numbers import listed
from riskapp.formats.fmeca import exported
from riskapp.formats.fmeca.arithmetic import Spot, with_results
from riskapp.formats.fmeca.columns import assign_roles
from riskapp.formats.fmeca.header import Header, find_header, header_at
from riskapp.formats.fmeca.headings import Heading
from riskapp.formats.fmeca.mappings import mapped_header
from riskapp.formats.fmeca.options import (
    IGNORE,
    KEEP,
    RATINGS,
    RESIDUAL_RATINGS,
    FormMapping,
    ImportOptions,
)
from riskapp.formats.fmeca.score_levels import STRONG
from riskapp.formats.fmeca.table_bounds import (
    guidance_rows,
    is_rule,
    rated_part,
    sampled,
    split_columns,
)
from riskapp.formats.fmeca.values import is_rating
from riskapp.formats.sheets.simple_table import is_total_row, is_unit_row
from riskapp.formats.sheets.workbook import Sheet, Workbook, column_index, column_letters
from riskapp.model.errors import InputError, did_you_mean
from riskapp.model.fmeca_fields import CRITICALITY_INPUTS, scheme_fields
from riskapp.model.fmeca_schemes import Scheme
from riskapp.model.spelling import loose_name

NO_COLUMN = -(10**6)  # Stands for a column that the sheet lacks: no cell has this index.

_NO_HEADING = Heading(())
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
    doubts: list[tuple[int, str]] = field(default_factory=list)  # Columns whose role is a guess.
    origin: exported.ExportOrigin | None = None  # Set for Riskapp's own exports.
    worked_out: dict[Spot, str] = field(default_factory=dict)  # Formulas that had no result.
    mapping: FormMapping | None = None  # If the sheet has its headings.

    def heading(self, column: int) -> Heading:
        return self.header.headings.get(column, _NO_HEADING)

    def title(self, column: int) -> str:
        return self.heading(column).text or f"Column {column_letters(column)}"

    def column_of(self, role: str) -> int:
        """Give the column that has a role, or NO_COLUMN."""
        return next((column for column, taken in self.roles.items() if taken == role), NO_COLUMN)

    def columns_of(self, *roles: str) -> set[int]:
        return {column for column, role in self.roles.items() if role in roles}

    def has(self, *roles: str) -> bool:
        """Tell whether a column has any of these roles."""
        return bool(self.columns_of(*roles))

    def count_filled(self, role: str) -> int:
        column = self.column_of(role)
        return sum(column in self.sheet.rows[row] for row in self.rows)

    def count_rated(self) -> int:
        """Estimate how many rows have at least two ratings, or the only one that there is."""
        columns = self.columns_of(*RATINGS, *CRITICALITY_INPUTS)
        sample, least = sampled(self.rows), 2 if len(columns) > 1 else 1
        rated = sum(
            sum(is_rating(self.sheet.cell(row, column)) for column in columns) >= least
            for row in sample
        )
        return round(rated * len(self.rows) / max(1, len(sample)))


def sheet_named(workbook: Workbook, name: str) -> Sheet:
    """Find a sheet by its name, whatever the letter case, or else by its number."""
    names = [sheet.name for sheet in workbook.sheets]
    loose = [known.strip().casefold() for known in names]
    numbers = [str(number + 1) for number in range(len(names))]
    for spellings, wanted in ((names, name), (loose, name.strip().casefold()), (numbers, name)):
        if wanted in spellings:
            return workbook.sheets[spellings.index(wanted)]
    if names == [""]:  # Delimited text has one sheet, with no name.
        return workbook.sheets[0]
    raise InputError(
        f"There is no sheet called '{name}'.",
        f"{did_you_mean(name, names)}The sheets are {listed(names, 20)}.",
    )


def sheet_layouts(
    sheet: Sheet, options: ImportOptions, origins: Mapping[str, exported.ExportOrigin]
) -> list[WorksheetLayout]:
    """Lay out one sheet. Only an exported CSV file holds more than one worksheet."""
    if layouts := list(_exported_layouts(sheet, options, origins)):
        return layouts
    if layout := _mapped_layout(sheet, options):
        return [layout]
    header = _header(sheet, options)
    return [_layout(sheet, header, options, {})] if header else []


def _header(sheet: Sheet, options: ImportOptions) -> Header | None:
    if options.header_rows is not None:
        return header_at(sheet, *options.header_rows)
    found = find_header(sheet)
    if found is None and options.columns and sheet.rows:
        # The analyst named columns, so the first row that is more than a title heads them.
        first = next((row for row, cells in sheet.rows.items() if len(cells) > 1), min(sheet.rows))
        return header_at(sheet, first, first)
    return found


def _mapped_layout(sheet: Sheet, options: ImportOptions) -> WorksheetLayout | None:
    if not options.mapping or not (mapped := mapped_header(sheet, options.mapping)):
        return None
    header, roles = mapped
    if options.header_rows not in (None, (header.top, header.bottom)):
        return None
    layout = _layout(sheet, header, options, roles)
    unmoved = {role for column, role in roles.items() if layout.roles.get(column) == role}
    return replace(layout, mapping=options.mapping.with_scales_of(unmoved))


def _layout(
    sheet: Sheet, header: Header, options: ImportOptions, mapped: Mapping[int, str]
) -> WorksheetLayout:
    rows = [row for row, cells in sheet.rows.items() if row > header.bottom and not is_rule(cells)]
    guidance = guidance_rows(sheet, header, rows)
    rows = rows[len(guidance) :]
    given = _overruled(mapped, _given_roles(header, options))
    inside, beside = split_columns(sheet, header, rows)
    beside = [column for column in beside if given.get(column, IGNORE) == IGNORE]
    headings = {c: _heading(header, c) for c in sorted({*inside, *given} - {*beside})}
    rated = {c for c, h in headings.items() if given.get(c) in _NUMBERS or _may_be_rating(h)}
    sheet, worked_out = with_results(sheet, rated)
    filled = [row for row in rows if not headings.keys().isdisjoint(sheet.rows[row])]
    table = assign_roles(sheet, headings, _data_sample(sheet, header, filled, rated), given)
    ours = [column for column, heading in headings.items() if heading.text in exported.BOOKKEEPING]
    roles = dict(sorted((table.roles | dict.fromkeys((*beside, *ours), IGNORE)).items()))
    return WorksheetLayout(
        sheet, header, rows, roles, guidance, beside, table.doubts, worked_out=worked_out
    )


def _data_sample(sheet: Sheet, header: Header, rows: list[int], rated: set[int]) -> list[int]:
    """Pick the rows to judge the columns by: no totals, repeated headers or scales below."""
    return [
        row
        for row in sampled(rated_part(sheet, header, rows, rated))
        if not (is_total_row(sheet.rows[row]) or header.is_repeated_in(sheet.rows[row]))
    ]


def _heading(header: Header, column: int) -> Heading:
    """Let a rating's heading reach over a bare column next to it, as it did when merged."""
    if column in header.headings:
        return header.headings[column]
    left = header.headings.get(column - 1, _NO_HEADING)
    return Heading((), left.own) if left.best_score(*RATINGS) >= STRONG else _NO_HEADING


def _may_be_rating(heading: Heading) -> bool:
    return max(heading.scores, key=heading.score, default="") in _NUMBERS


def _given_roles(header: Header, options: ImportOptions) -> dict[int, str]:
    return {_column_named(header, name): role for name, role in options.columns.items()}


def _overruled(roles: Mapping[int, str], given: Mapping[int, str]) -> dict[int, str]:
    """Put in the roles that the analyst gave. A column that loses its role is kept as text."""
    moved = set(given.values()) - {KEEP, IGNORE}
    return {column: KEEP if role in moved else role for column, role in roles.items()} | {**given}


def _columns_by_title(header: Header) -> dict[str, int]:
    """Index the headings in lower case. Of equals, the leftmost counts."""
    return {h.text.casefold(): column for column, h in reversed(header.headings.items())}


def _column_named(header: Header, name: str) -> int:
    """Find a column by its number, its letter or its heading."""
    if re.fullmatch("[1-9][0-9]{0,3}", name):
        return int(name) - 1
    headed = _columns_by_title(header).get(loose_name(name))
    lettered = column_index(name) if re.fullmatch("[A-Za-z]{1,2}", name) else None
    if headed is not None and lettered in header.headings and lettered != headed:
        raise InputError(
            f"'{name}' is a column's letter, and also heads column {column_letters(headed)}.",
            f"Give the column's number instead: {column_index(name) + 1} or {headed + 1}.",
        )
    column = lettered if headed is None else headed
    if column is None:
        titles = [heading.text for heading in header.headings.values()]
        raise InputError(
            f"No column is headed '{name}'.",
            f"{did_you_mean(name, titles)}Give a heading, or a column's letter.",
        )
    return column


def _exported_layouts(
    sheet: Sheet, options: ImportOptions, origins: Mapping[str, exported.ExportOrigin]
) -> Iterator[WorksheetLayout]:
    """Read an export by its exact headings, with nothing to guess."""
    header_row = exported.exported_header_row(sheet)
    if header_row is None or options.header_rows not in (None, (header_row, header_row)):
        return
    header = header_at(sheet, header_row, header_row)
    rows = [row for row in sheet.rows if row > header_row]
    if rows and is_unit_row(sheet.rows[rows[0]]):
        del rows[0]
    titles = _columns_by_title(header)
    parts = (
        [(origins[sheet.name], rows)] if sheet.name in origins else _csv_parts(sheet, rows, titles)
    )
    for origin, part in parts:
        used = set[int]().union(*(sheet.rows[row] for row in part))
        if len(parts) == 1:  # With several, an empty column may be another worksheet's.
            used.update(header.headings)
        roles = dict.fromkeys(used, KEEP) | _exported_roles(origin.scheme, titles)
        roles = _overruled(roles, _given_roles(header, options))
        yield WorksheetLayout(sheet, header, part, dict(sorted(roles.items())), origin=origin)


def _exported_roles(scheme: Scheme, titles: Mapping[str, int]) -> dict[int, str]:
    """Results are worked out again, and only the RPNs among them are checked."""
    roles = {
        item.heading: IGNORE if item.kind == "result" and "rpn" not in item.name else item.name
        for item in scheme_fields(scheme).values()
    }
    roles |= {exported.FUNCTION_NUMBER: "function_number", exported.SUBSYSTEM: "subsystem"}
    roles |= dict.fromkeys(exported.BOOKKEEPING, IGNORE)
    return {titles[t.casefold()]: role for t, role in roles.items() if t.casefold() in titles}


def _csv_parts(
    sheet: Sheet, rows: list[int], titles: Mapping[str, int]
) -> list[tuple[exported.ExportOrigin, list[int]]]:
    """Split the rows by the columns that name their worksheet and its scheme."""
    names = titles.get(exported.WORKSHEET.casefold(), NO_COLUMN)
    schemes = titles.get(exported.SCHEME.casefold())
    if schemes is None:
        return []
    groups: dict[str, list[int]] = {}
    name = ""
    for row in rows:
        name = sheet.cell(row, names) or name
        groups.setdefault(name, []).append(row)
    parts = []
    for name, group in groups.items():
        fullest = max(group, key=lambda row: len(sheet.cell(row, schemes)))
        try:
            scheme = exported.scheme_from_text(sheet.cell(fullest, schemes))
        except InputError as error:
            error.place = sheet.place(fullest, schemes)
            raise
        parts.append((exported.ExportOrigin(name, scheme), group))
    return parts
