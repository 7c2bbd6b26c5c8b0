"""Exporting a part of the project, from the File menu or from its workspace."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QWidget

from riskapp.exports import PARTS, export
from riskapp.gui.drawing_settings import drawing_options
from riskapp.gui.session import Session
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.banner import notify
from riskapp.model.errors import RiskappError
from riskapp.model.progress import Progress


def export_part(
    parent: QWidget,
    session: Session,
    what: str,
    *,
    name: str | None = None,
    stem: str = "",
    blank: bool = False,
) -> None:
    """Ask for a file and write one of `PARTS`. `name` picks the worksheet, top event or study."""
    if what == "cut-sets":
        _export_cut_sets(parent, session, name)
    else:
        write = partial(
            export, session.project, what, name=name, blank=blank, drawing=drawing_options()
        )
        dialogs.export(parent, stem or name or PARTS[what].title, PARTS[what].extensions, write)


def _export_cut_sets(parent: QWidget, session: Session, top: str | None) -> None:
    """There may be billions, so this export shows its progress and can be cancelled."""
    from riskapp.formats.cut_sets import write_cut_sets
    from riskapp.gui.results import results_of

    project, solutions = session.project, results_of(session).solutions
    stem = f"{top} cut sets" if top else "Cut sets"
    path = dialogs.choose_target(parent, f"Export {stem}", stem, (".csv", ".xlsx"))
    if path is None:
        return

    def write(progress: Progress) -> Sequence[str]:
        return write_cut_sets(project, path, top, progress=progress, solutions=solutions)

    try:
        warnings = dialogs.wait_for(parent, "Writing cut sets", write)
    except RiskappError as error:
        dialogs.tell(parent, str(error))
    else:
        notify(parent, " ".join([f"Wrote {path}", *warnings]), "warning" if warnings else "good")
