"""Merges the worksheets of a returned file into the project."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from riskapp.display.numbers import counted, listed
from riskapp.formats.changes import Change, Choices, Side
from riskapp.formats.files import Imported
from riskapp.formats.fmeca import exported
from riskapp.formats.fmeca.layout import sheet_named
from riskapp.formats.fmeca.options import ALL_SHEETS, AUTOMATIC, ImportOptions
from riskapp.formats.fmeca.round_trip.decisions import Decisions
from riskapp.formats.fmeca.round_trip.links import Links, relinked
from riskapp.formats.fmeca.round_trip.returned import Returned, find_returned
from riskapp.formats.fmeca.round_trip.their_edits import read_edits
from riskapp.formats.fmeca.round_trip.worksheet_merge import WorksheetMerge
from riskapp.formats.sheets.workbook import Workbook
from riskapp.model.edits.fmeca import free_name, put_worksheet
from riskapp.model.errors import InputError
from riskapp.model.progress import Progress
from riskapp.model.project import Project


def merge_workbook(
    project: Project,
    workbook: Workbook,
    options: ImportOptions,
    choices: Choices,
    progress: Progress,
) -> Imported | None:
    """Give the project with their changes, or None if the file was not exported from it.

    A clash that is not settled leaves ours in place.
    """
    worksheets = find_returned(project, workbook)
    if options.sheet in (None, ALL_SHEETS):
        warnings = _unread_sheets(workbook, worksheets)
    else:
        sheet, warnings = sheet_named(workbook, str(options.sheet)), []
        worksheets = [w for w in worksheets if any(table.sheet is sheet for table in w.tables)]
    if not worksheets:
        return None
    if replace(options, sheet=None) != AUTOMATIC:
        warnings.append(
            workbook.warning(
                "The file was exported from this project, so it was merged with its own columns "
                "and scales, and the options for these were not used. --no-merge adds it anew."
            )
        )
    imported = _merged(project, workbook, worksheets, choices, progress)
    return replace(imported, warnings=(*workbook.warnings, *imported.warnings, *warnings))


def _merged(
    project: Project,
    workbook: Workbook,
    worksheets: Sequence[Returned],
    choices: Choices,
    progress: Progress,
) -> Imported:
    if not any(returned.tables for returned in worksheets):
        raise InputError(
            "This workbook was exported from the project, but its worksheets are not found in it.",
            "Put their header rows back, or add the file as a new worksheet with --no-merge.",
            file=workbook.path,
        )
    changes: list[Change] = []
    warnings: list[str] = []
    for done, returned in enumerate(worksheets):
        progress.report(done / len(worksheets), "Comparing the worksheets")
        links = Links(project, returned.base_project)
        edits = read_edits(project, returned, links, workbook.path)
        warnings += edits.warnings
        if returned.base.key in project.worksheets:
            ours = project.worksheets[returned.base.key]
            decisions = Decisions(workbook.path, ours, choices, returned.is_base_known)
            project = WorksheetMerge(project, returned, edits, links, decisions).merged()
            changes += decisions.changes
        elif edits.edited or edits.added:
            change = _whole_worksheet(returned, workbook, choices)
            changes.append(change)
            if change.taken is Side.THEIRS:
                project = _with_whole_worksheet(project, returned, workbook)
    warnings += [workbook.warning(message) for message in _cautions(worksheets, changes)]
    taken = sum(change.taken is Side.THEIRS for change in changes)
    summary = f"{counted(taken, 'change')} to the FMECA" if taken else "no changes to the FMECA"
    return Imported(project, summary, tuple(warnings), changes=tuple(changes))


def _unread_sheets(workbook: Workbook, worksheets: Sequence[Returned]) -> list[str]:
    """Warn of sheets that were added to the workbook, such as an edited copy of a worksheet."""
    read = [table.sheet for returned in worksheets for table in returned.tables]
    unread = [
        f"'{sheet.name}'"
        for sheet in workbook.sheets
        if sheet.rows and not (sheet in read or sheet.hidden or exported.is_appendix(sheet))
    ]
    message = (
        f"Not read, as no worksheet was exported there: {listed(unread, 20)}. To add such a sheet "
        "as a new worksheet, choose it when importing."
    )
    return [workbook.warning(message)] if unread else []


def _whole_worksheet(returned: Returned, workbook: Workbook, choices: Choices) -> Change:
    """Offer a worksheet that the project lacks. If the export had it, it was deleted here."""
    is_clash = returned.base.key in returned.base_project.worksheets
    identity = f"worksheet/{returned.base.name}"
    return Change(
        file=workbook.path,
        identity=identity,
        worksheet=returned.base.name,
        row="",
        subject=f"Worksheet '{returned.base.name}'",
        exported=None,
        ours="Deleted" if is_clash else "",
        theirs="Edited" if is_clash else "Added",
        is_clash=is_clash,
        taken=choices.chosen.get(identity, choices.prefer if is_clash else Side.THEIRS),
    )


def _with_whole_worksheet(project: Project, returned: Returned, workbook: Workbook) -> Project:
    """Put a worksheet back as it was exported, and then take all their edits."""
    links = Links(project, returned.base_project)
    project, added = links.with_items(project, returned.base.modes)
    modes = tuple(relinked(mode, added) for mode in returned.base.modes)
    name = free_name(project, returned.base.name)
    project = put_worksheet(project, replace(returned.base, name=name, modes=modes))
    everything = Choices(prefer=Side.THEIRS)
    return _merged(project, workbook, [returned], everything, Progress()).project


def _cautions(worksheets: Sequence[Returned], changes: Sequence[Change]) -> Iterator[str]:
    for returned in worksheets:
        if not returned.tables:
            yield f"No sheet holds the worksheet '{returned.base.name}', so it stays as it is."
    if any(change.is_clash and change.exported is None for change in changes) and not all(
        returned.is_base_known for returned in worksheets
    ):
        yield (
            "The file does not hold the values as exported, so its rows were matched by ID and "
            "content, and an edit there cannot be told from an edit here. Whatever it would "
            "overwrite or delete is a clash."
        )
    deleted = [
        change.row for change in changes if change.deletes_row and change.taken is Side.THEIRS
    ]
    if deleted:
        yield f"The file deletes {counted(len(deleted), 'row')}: {listed(deleted)}."
