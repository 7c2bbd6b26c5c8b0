"""Commands about the project as a whole. Each loads its dialog when it is first used."""

from pathlib import Path

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QWidget

from riskapp.gui.session import Session
from riskapp.gui.shell.manual import Manual
from riskapp.gui.traceability.dialogs import LinksDialog, can_edit_links
from riskapp.gui.widgets.banner import notify


def write_report(window: QWidget, session: Session, file_name: str) -> None:
    """Open the report dialog, which proposes a name from the project's file."""
    from riskapp.gui.reporting.report_dialog import ReportDialog

    ReportDialog(window, session, Path(file_name).stem).open()


def compare(window: QWidget, session: Session) -> None:
    """Ask for an earlier version of the project, and show what has changed."""
    from riskapp.gui.reporting.compare_dialog import compare_with_earlier

    compare_with_earlier(window, session)


def print_diagram(workspace: QWidget) -> None:
    """Print the diagram that is on show, or say that there is none."""
    for action in workspace.findChildren(QAction):
        view = action.parent()
        if (
            action.shortcut() == QKeySequence("Ctrl+P")
            and isinstance(view, QWidget)
            and view.isVisible()
        ):
            action.trigger()
            return
    advice = "To print tables and plots, save a report (Ctrl+R), or export them (Ctrl+E)."
    notify(workspace, f"There is no diagram here to print. {advice}", "accent")


def edit_links(window: QWidget, session: Session) -> None:
    """Edit the links of the selected item, or say what must be selected."""
    if len(session.selection) == 1 and can_edit_links(session.project, session.selection[0]):
        LinksDialog(window, session, session.selection[0]).open()
    else:
        purpose = "Links join a fault tree's events to components and failure modes."
        notify(window, f"{purpose} Select one of those first.", "accent")


def show_manual(window: QMainWindow, page: str) -> None:
    """Show a page of `docs/`, in the manual's panel."""
    (window.findChild(Manual) or Manual(window)).show_page(page)
