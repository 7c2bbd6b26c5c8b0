"""Starts Qt and the window."""

import gc
import sys
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QByteArray, QEvent, QObject, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from riskapp.formats.shipped import shipped
from riskapp.gui import theme
from riskapp.gui.jobs import stop_all_jobs
from riskapp.gui.shell.logged_warnings import LoggedWarnings
from riskapp.gui.shell.menus import APPEARANCES, saved_appearance
from riskapp.gui.shell.window import MainWindow
from riskapp.gui.widgets import dialogs
from riskapp.model.errors import RiskappError

# As with `gc.set_threshold`: how many of each call for collecting the next older generation.
_YOUNG_OBJECTS, _YOUNG_COLLECTIONS, _MIDDLE_COLLECTIONS = 2000, 10, 30
_WINDOW_FRAME = QSize(40, 60)  # Pixels, with some to spare. The real one is known only once shown.


def run_window(paths: list[Path], example: str | None = None) -> int:
    """Show the window with these files or an example, and give the exit status when it closes."""
    application = start_application()
    window = MainWindow()
    if isinstance(geometry := QSettings().value("geometry"), QByteArray):
        window.restoreGeometry(geometry)
    elif not _fits_its_screen(window):
        window.setWindowState(Qt.WindowState.WindowMaximized)
    LoggedWarnings(window)
    window.show()
    sys.excepthook = _ErrorReporter(window)
    if sys.platform == "darwin":
        application.installEventFilter(_FinderOpens(window))
    QTimer.singleShot(0, lambda: open_first(window, paths, example))
    status = application.exec()
    stop_all_jobs()
    return status


def start_application() -> QApplication:
    """Start Qt, or take the running application, and give it our name, look and settings."""
    running = QApplication.instance()
    application = running if isinstance(running, QApplication) else QApplication(sys.argv[:1])
    application.setOrganizationName("Riskapp")
    application.setApplicationName("Riskapp")
    application.setDesktopFileName("riskapp")
    application.setWindowIcon(QIcon(str(shipped("resources") / "riskapp.svg")))
    application.setStyle("Fusion")  # The one style that follows a palette on every system.
    _follow_appearance()
    application.styleHints().colorSchemeChanged.connect(_follow_appearance)
    _switch_threads_sooner()
    _collect_garbage_here(application)
    return application


def open_first(window: MainWindow, paths: list[Path], example: str | None) -> None:
    """Open what the window starts with. Unsaved work from a crash comes before all else."""
    if not window.files.offer_recovery():
        if example:
            window.files.open_example(example)
        elif paths:
            window.open_or_import(paths)
    if window.workspace is None:
        window.show_workspace("Fault trees" if window.session.project.trees else "Overview")


def _fits_its_screen(window: MainWindow) -> bool:
    room = window.screen().availableSize() - _WINDOW_FRAME
    return window.width() <= room.width() and window.height() <= room.height()


def _follow_appearance() -> None:
    theme.apply_theme(APPEARANCES[saved_appearance()])


def _switch_threads_sooner() -> None:
    """Let the window's thread get Python back sooner from a busy job.

    Windows waits in whole milliseconds. Less would become 0 there, and waiting threads would spin.
    """
    sys.setswitchinterval(0.001 if sys.platform == "win32" else 0.0005)


def _collect_garbage_here(application: QApplication) -> None:
    """Left to itself, Python may collect in a job's thread, where freeing a Qt object crashes."""

    def collect() -> None:
        young, middle, old = gc.get_count()
        if young <= _YOUNG_OBJECTS:
            return
        if old > _MIDDLE_COLLECTIONS:
            gc.collect(2)
        else:
            gc.collect(1 if middle > _YOUNG_COLLECTIONS else 0)

    gc.disable()
    timer = QTimer(application, interval=250)
    timer.timeout.connect(collect)
    timer.start()


class _ErrorReporter:
    """Shows what would otherwise vanish in a terminal. Edits are atomic, so nothing is lost."""

    def __init__(self, window: MainWindow) -> None:
        self._window = window
        self._showing = False

    def __call__(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        if isinstance(error, RiskappError):
            self._window.banner.say(str(error))
            return
        lines = "".join(traceback.format_exception(kind, error, trace)).splitlines()
        if self._showing:  # An error in painting would open dialogs without end.
            return
        self._showing = True
        try:
            if not self._window.session.undo_stack.isClean():
                self._window.files.autosave.save_copy()
            dialogs.tell(
                self._window,
                "Riskapp met an unexpected error. Your project is still open, and can be saved.",
                [lines[-1]],
                details=lines,
            )
        finally:
            self._showing = False


class _FinderOpens(QObject):
    """macOS hands over a double-clicked file as an event, not as an argument."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self._window.open_or_import([Path(event.file())])
        return False
