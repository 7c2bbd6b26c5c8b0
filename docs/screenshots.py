"""Draws the manual's pictures from the examples: `python docs/screenshots.py`."""

import os
import tempfile
import time
from pathlib import Path

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_DATA_HOME"] = tempfile.mkdtemp()

from PySide6.QtGui import QImage

from riskapp.gui.application import start_application
from riskapp.gui.jobs import any_job_running
from riskapp.gui.shell.window import MainWindow
from riskapp.gui.shell.workspaces import WORKSPACES

IMAGES = Path(__file__).parent / "images"
EXAMPLES = {"Logistics": "lunar-habitat", "Scenarios": "tug-scenarios"}


def main():
    application = start_application()
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    IMAGES.mkdir(exist_ok=True)
    for entry in WORKSPACES:
        window.files.open_example(EXAMPLES.get(entry.title, "space-tug"))
        workspace = window.show_workspace(entry.title)
        if entry.title == "FMECA":
            workspace.sheet.select_row(2, 3)
        quiet_since = time.monotonic()
        while time.monotonic() - quiet_since < 1:
            application.processEvents()
            time.sleep(0.01)
            if any_job_running():
                quiet_since = time.monotonic()
        picture = window.grab().toImage().convertToFormat(QImage.Format.Format_RGB888)
        picture.save(str(IMAGES / Path(entry.manual_page).with_suffix(".png")), quality=0)
    window.close()


if __name__ == "__main__":
    main()
