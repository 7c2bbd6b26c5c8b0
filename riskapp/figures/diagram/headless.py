"""Fonts and painting need a running Qt, but no display."""

import atexit
import sys
import threading

from PySide6.QtWidgets import QApplication

from riskapp.model.errors import RiskappError

_STARTING = threading.Lock()


def ensure_qt() -> None:
    """Start Qt unless it is running. Once it is, diagrams can be drawn from any thread."""
    with _STARTING:
        if QApplication.instance() is not None:
            return
        if threading.current_thread() is threading.main_thread():
            _new_application()
        elif sys.platform == "darwin":
            raise RiskappError(
                "On macOS, a script's first diagram or report must come from its main thread.",
                "Write one there first. After that, any thread can.",
            )
        else:
            _start_in_own_thread()


def _new_application() -> QApplication:
    # Windows and macOS need no display, and their offscreen platform finds no fonts.
    native = sys.platform in ("win32", "darwin")
    return QApplication(["riskapp"] if native else ["riskapp", "-platform", "offscreen"])


def _start_in_own_thread() -> None:
    """Qt crashes at exit unless the thread that started it ends it, and a worker may be gone."""
    started, exiting = threading.Event(), threading.Event()

    def keep_running() -> None:
        try:
            application = _new_application()
        finally:
            started.set()
        exiting.wait()
        application.shutdown()

    def stop() -> None:
        exiting.set()
        thread.join()

    thread = threading.Thread(target=keep_running, name="Qt", daemon=True)
    thread.start()
    started.wait()
    atexit.register(stop)
