"""The window's start, and edits of a long FMECA worksheet."""

import os
import sys
import tempfile
import time

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_DATA_HOME"] = tempfile.mkdtemp()

from measure import report, seconds, whole_process


def open_until_ready():
    """Start as `riskapp open --example space-tug` does, and leave once the result is drawn."""
    from riskapp.gui.application import open_first, start_application
    from riskapp.gui.results import results_of
    from riskapp.gui.shell.window import MainWindow

    application = start_application()
    window = MainWindow()
    window.show()
    open_first(window, [], "space-tug")
    (tree,) = window.session.project.trees.values()
    results = results_of(window.session)
    while results.get(tree.top) is None or results.values(tree.top) is None:
        application.processEvents()
        time.sleep(0.002)
    window.grab()
    os._exit(0)


def edit_worksheet(rows):
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest
    from reports import long_worksheet

    from riskapp.gui.application import start_application
    from riskapp.gui.shell.window import MainWindow

    application = start_application()
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    window.session.open(long_worksheet(rows))
    sheet = window.show_workspace("FMECA").sheet
    headings = [column.heading for column in sheet.sheet.columns]
    sheet.select_row(rows // 2, headings.index("Failure mode"))
    QTest.qWait(500)

    def edit():
        QTest.keyClick(sheet, Qt.Key.Key_X)
        QTest.keyClick(sheet.focusWidget(), Qt.Key.Key_Return)
        application.processEvents()

    elapsed = seconds(edit, 15)
    assert window.session.undo_stack.count() == 15
    window.files.close()
    return 1000 * elapsed


if __name__ == "__main__":
    if sys.argv[1:] == ["open"]:
        open_until_ready()
    ready = seconds(lambda: whole_process([sys.executable, __file__, "open"]))
    report("The window is ready, with the space tug's result drawn", ready, 3)
    report("An edit shows, in a worksheet of 10,000 rows", edit_worksheet(10_000), 50, "ms")
    report("An edit shows, in a worksheet of 100,000 rows", edit_worksheet(100_000), 600, "ms")
    os._exit(0)
