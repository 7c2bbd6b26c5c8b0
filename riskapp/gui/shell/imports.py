"""Importing files into the open project, as one undo step."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from riskapp.formats.files import Imported
from riskapp.gui.session import Session
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.banner import notify
from riskapp.model.errors import CancelledError, RiskappError
from riskapp.model.project import Project

_FILTER = (
    "Models, tables and studies (*.xml *.mef *.opsa *.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt "
    "*.toml);;All files (*)"
)


def choose_and_import(session: Session, window: QWidget) -> None:
    if paths := dialogs.choose_files(window, "Import", _FILTER):
        import_files(session, window, paths)


def import_files(session: Session, window: QWidget, paths: Sequence[Path]) -> None:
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
    from riskapp.formats.importing import Content, add_sources, recognise
    from riskapp.gui.fmeca_import.dialog import ask_import_options
    from riskapp.gui.shell.held_answers import settle_held_answers

    sources = []
    for path in paths:
        source = dialogs.wait_for(window, f"Reading {path.name}", partial(recognise, path))
        # In the preview, the columns of a table that was not recognised can be named by hand.
        if source.workbook and source.content in (Content.FMECA, None):
            options = ask_import_options(window, project, source.workbook)
            if options is None:
                raise CancelledError
            source = replace(source, content=Content.FMECA, options=options)
        sources.append(source)
    imported = dialogs.wait_for(window, "Importing", partial(add_sources, project, sources))
    imported = settle_held_answers(window, project, sources, imported)
    return imported, [source.content for source in sources] == [Content.FMECA]
