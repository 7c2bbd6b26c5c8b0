"""Tells an FMECA from other tables, and chooses the sheets of a workbook that are imported."""

from collections.abc import Mapping
from dataclasses import replace

from riskapp.formats.fmeca import exported
from riskapp.formats.fmeca.layout import WorksheetLayout, sheet_layouts, sheet_named
from riskapp.formats.fmeca.options import ALL_SHEETS, RATINGS, ImportOptions
from riskapp.formats.fmeca.score_levels import POSSIBLE, SURE
from riskapp.formats.fmeca.table_bounds import sampled
from riskapp.formats.fmeca.values import numeric_rating
from riskapp.formats.sheets.simple_table import folded
from riskapp.formats.sheets.workbook import Workbook
from riskapp.model.errors import InputError

_EVENT_HEADINGS = ("event", "events", "basic event", "basic events", "event name", "event id")
_ABOUT_FAILURE = {"failure", "mode", "failure mode", "problem", "type", "description"}
_ABOUT_FAILURE |= {"cause", "effect", "local", "end"}
_CAUSES_AND_EFFECTS = ("causes", "local_effect", "end_effect")

_Layouts = list[WorksheetLayout]


def find_layouts(workbook: Workbook, options: ImportOptions) -> tuple[_Layouts, _Layouts]:
    """Give the worksheets to import, and the others that the workbook seems to hold."""
    origins = exported.origins(workbook)
    try:
        if options.sheet not in (None, ALL_SHEETS):
            return sheet_layouts(sheet_named(workbook, options.sheet), options, origins), []
        return _search(workbook, options, origins)
    except InputError as error:
        error.file = workbook.path
        raise


def is_beyond_doubt(layout: WorksheetLayout) -> bool:
    """Tell an FMECA from a list or a matrix of functions such as 'Manage failure modes'."""
    if layout.origin or (_is_fmeda(layout) and layout.count_filled("failure_rate")):
        return True
    ratings = layout.columns_of(*RATINGS)
    for row in sampled(layout.rows):
        if sum(bool(numeric_rating(layout.sheet.cell(row, column))) for column in ratings) > 1:
            return True
    # A heading that only begins or ends like 'Failure mode' might be a function's name.
    headings = map(layout.heading, layout.columns_of("name", *_CAUSES_AND_EFFECTS))
    return any(heading.concepts and heading.is_only_about(_ABOUT_FAILURE) for heading in headings)


def _search(
    workbook: Workbook, options: ImportOptions, origins: Mapping[str, exported.ExportOrigin]
) -> tuple[_Layouts, _Layouts]:
    """Corrections are meant for the chosen sheets, so the choice is made without them."""
    is_corrected = options.header_rows is not None or bool(options.columns)
    wants_all = options.sheet == ALL_SHEETS
    if is_corrected and len(workbook.sheets) == 1:
        return _choose(sheet_layouts(workbook.sheets[0], options, origins), wants_all)
    uncorrected = replace(options, header_rows=None, columns={})
    found: _Layouts = []
    for sheet in workbook.sheets:
        found += filter(_is_convincing, sheet_layouts(sheet, uncorrected, origins))
    chosen, others = _choose(found, wants_all)
    if is_corrected:
        sheets = [layout.sheet for layout in chosen] or workbook.sheets[:1]
        chosen = [new for sheet in sheets for new in sheet_layouts(sheet, options, origins)]
    return chosen, others


def _choose(found: _Layouts, wants_all: bool) -> tuple[_Layouts, _Layouts]:
    """Take all that Riskapp exported, or else the best, and give the others that have modes."""
    if chosen := [layout for layout in found if layout.origin]:
        found = [layout for layout in found if not exported.is_list_or_scales(layout.sheet)]
    else:
        chosen = _best([layout for layout in found if layout.mapping] or found, wants_all)
    others = (layout for layout in found if layout not in chosen and layout.header.may_name_modes)
    return chosen, [layout for layout in others if layout.count_filled("name")]


def _best(layouts: _Layouts, wants_all: bool) -> _Layouts:
    filled = [layout for layout in layouts if layout.count_filled("name") or layout.count_rated()]
    if wants_all or not layouts:
        return filled
    return [max(filled or layouts, key=_merit)]


def _merit(layout: WorksheetLayout) -> tuple[bool, bool, bool, bool, int, int]:
    """Prefer a visible sheet with failure modes and ratings, and then the longest."""
    named, rated = layout.header.may_name_modes, layout.count_rated()
    whole = named and layout.has(*_CAUSES_AND_EFFECTS)
    visible = not layout.sheet.hidden
    return named and rated > 0, named, visible, whole, rated, layout.count_filled("name")


def _is_convincing(layout: WorksheetLayout) -> bool:
    """Tell an FMECA from other tables that share a heading or two with it."""
    if layout.origin or layout.mapping:
        return True
    name_score = layout.heading(layout.column_of("name")).score("name")
    if any(folded(layout.title(column)) in _EVENT_HEADINGS for column in layout.roles):
        # Event data and questionnaires have probabilities too, but no causes or severities.
        is_plain = max(layout.header.best("severity"), name_score) > SURE
        return (is_plain and layout.has("severity")) or layout.has("rpn", "causes", "local_effect")
    if _is_fmeda(layout) or (len(layout.columns_of(*RATINGS)) >= 2 and layout.count_rated()):
        return True
    return _has_modes_with_more(layout, name_score)


def _has_modes_with_more(layout: WorksheetLayout, name_score: float) -> bool:
    """The less surely a column is the failure mode, the more the others must bear it out."""
    telling = (*_CAUSES_AND_EFFECTS, "mode_ratio", *RATINGS)
    if name_score >= SURE:
        names_ratings = max(layout.header.best("rpn"), layout.header.best("severity")) > SURE
        return names_ratings or layout.has("function", "component", *telling)
    # A matrix may well have empty columns for functions such as 'Detect failures'.
    has_names = name_score >= POSSIBLE and layout.count_filled("name") > 0
    return has_names and any(map(layout.count_filled, telling))


def _is_fmeda(layout: WorksheetLayout) -> bool:
    """Tell an analysis of diagnostic coverage, which has rates and no ratings."""
    return all(map(layout.has, ("name", "end_effect", "mode_ratio", "failure_rate")))
