"""Draws the manual's pictures from the complete example: `python docs/screenshots.py`."""

import os
import tempfile
import time
from pathlib import Path

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_DATA_HOME"] = tempfile.mkdtemp()

from PySide6.QtGui import QImage

from riskapp.formats.shipped import FIRST_EXAMPLE
from riskapp.gui.application import start_application
from riskapp.gui.jobs import any_job_running
from riskapp.gui.shell.window import MainWindow
from riskapp.gui.shell.workspaces import WORKSPACES

IMAGES = Path(__file__).parent / "images"


def pose(title, workspace):
    """Turn to the view that shows the most of a workspace."""
    match title:
        case "Functions":
            workspace.tabs.setCurrentWidget(workspace.canvas)
        case "Flow":
            next(action for action in workspace.commands if "Nested" in action.iconText()).trigger()
        case "Matrix":
            workspace.grid.select_row(5, 1)
        case "FMECA":
            workspace.sheet.select_row(8, 3)
        case "Experts":
            workspace.judgements.grid.select_row(10, 2)


def wait_until_quiet(application):
    quiet_since = time.monotonic()
    while time.monotonic() - quiet_since < 1:
        application.processEvents()
        time.sleep(0.01)
        if any_job_running():
            quiet_since = time.monotonic()


def main():
    application = start_application()
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    window.files.open_example(FIRST_EXAMPLE)
    for entry in WORKSPACES:
        pose(entry.title, window.show_workspace(entry.title))
        wait_until_quiet(application)
        picture = window.grab().toImage().convertToFormat(QImage.Format.Format_RGB888)
        picture.save(str(IMAGES / Path(entry.manual_page).with_suffix(".png")), quality=0)
    window.close()


if __name__ == "__main__":
    main()
