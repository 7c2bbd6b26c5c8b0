"""Importing files into the open project, as one undo step."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from riskapp.formats.files import Imported
from riskapp.gui.session import Session
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.banner import notify
from riskapp.model.errors import CancelledError, RiskappError
from riskapp.model.project import Project

if TYPE_CHECKING:
    from riskapp.formats.importing import Source

_FILTER = (
    "Models, tables and studies (*.xml *.mef *.opsa *.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt "
    "*.dft *.ftp *.ftap *.toml);;All files (*)"
)


def choose_and_import(session: Session, window: QWidget) -> None:
    """Ask for files, and import them."""
    if paths := dialogs.choose_files(window, "Import", _FILTER):
        import_files(session, window, paths)


def import_files(session: Session, window: QWidget, paths: Sequence[Path]) -> None:
    """Add the files to the project, asking what needs to be asked, and tell the outcome."""
    try:
        imported, previewed = _import(session.project, window, paths)
    except CancelledError:
        return
    except RiskappError as error:
        dialogs.tell(window, "Nothing was imported.", str(error).splitlines())
        return
    session.apply("Import", lambda _: imported.project)
    notify(window, f"Imported {imported.summary}.", "good")
    if imported.warnings and not previewed:
        dialogs.tell(window, f"Imported {imported.summary}, with warnings.", imported.warnings)


def _import(project: Project, window: QWidget, paths: Sequence[Path]) -> tuple[Imported, bool]:
    """Also tells whether the user has seen all the warnings, in the preview of a single file."""
    from riskapp.formats.importing import Content, add_sources, is_returned, recognise
    from riskapp.gui.shell.held_answers import settle_held_answers

    sources: list[Source] = []
    returned, previewed = [], False
    for path in dict.fromkeys(paths):
        reading = f"Reading {path.name}"
        source = dialogs.wait_for(window, reading, partial(recognise, path))
        if dialogs.wait_for(window, reading, partial(is_returned, project, source)):
            returned.append(len(sources))
        # In the preview, the columns of a table that was not recognised can be named by hand.
        elif source.content in (Content.FMECA, None):
            source, previewed = _with_options(project, window, source), True
        sources.append(source)
    # One after another, as what is taken from one colleague may clash with the next.
    for at in returned:
        sources[at], previewed = _with_choices(project, window, sources, sources[at])
    imported = dialogs.wait_for(window, "Importing", partial(add_sources, project, sources))
    imported = settle_held_answers(window, project, sources, imported)
    return imported, previewed and len(sources) == 1


def _with_options(project: Project, window: QWidget, source: Source) -> Source:
    """Preview a file that becomes new worksheets."""
    from riskapp.formats.importing import Content
    from riskapp.gui.fmeca_import.dialog import ask_import_options

    assert source.workbook  # Only tables are previewed.
    options = ask_import_options(window, project, source.workbook)
    if options is None:
        raise CancelledError
    return replace(source, content=Content.FMECA, options=options, merge=False)


def _with_choices(
    project: Project, window: QWidget, sources: Sequence[Source], source: Source
) -> tuple[Source, bool]:
    """Preview a merge. Also tells whether there was any change to show."""
    from riskapp.formats.importing import preview_sources
    from riskapp.gui.shell.merge_dialog import ask_about_changes

    preview = dialogs.wait_for(window, "Comparing", partial(preview_sources, project, sources))
    changes = [change for change in preview.changes if change.file == source.path]
    if not changes:
        return source, False
    source = ask_about_changes(window, source, changes, preview.warnings)
    return (source if source.merge else _with_options(project, window, source)), True
