import logging
import sys
import threading
from dataclasses import replace
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMessageBox

from riskapp.cli.app import main
from riskapp.gui import application
from riskapp.gui.jobs import Job
from riskapp.gui.shell.logged_warnings import LoggedWarnings


def test_on_windows_threads_wait_a_whole_millisecond(monkeypatch):
    intervals = []
    windows = SimpleNamespace(platform="win32", setswitchinterval=intervals.append)
    monkeypatch.setattr(application, "sys", windows)
    application._switch_threads_sooner()
    assert [int(1e6 * seconds) // 1000 for seconds in intervals] == [1]  # As CPython rounds there.


@pytest.fixture(params=["Windows", "macOS"])
def windowed(request, monkeypatch):
    """Run the program for the desktop, and give its status and what its message boxes said."""

    def run(*words):
        said = []
        with monkeypatch.context() as system:
            system.setattr(QMessageBox, "exec", lambda box: said.append(box.text()))
            if request.param == "Windows":
                system.setattr(sys, "stdout", None)
                system.setattr(sys, "stderr", None)
            else:
                system.setattr(sys, "argv", ["Riskapp.app/Contents/MacOS/riskapp-window"])
            with pytest.raises(SystemExit) as end:
                main(words)
        return end.value.code, "\n".join(said)

    return run


def test_with_no_console_a_failure_gets_a_message_box(windowed, monkeypatch):
    status, said = windowed("open", "gone.risk")
    assert (status, said) == (1, "Error: gone.risk: There is no such file. Check the path.")
    status, said = windowed("open", "--colour")
    assert status == 2
    assert "No such option" in said
    assert windowed("--version") == (0, "")
    monkeypatch.setattr(application, "run_window", lambda *_: 1 / 0)
    status, said = windowed()
    assert status == 1
    assert "ZeroDivisionError" in said


def test_a_warning_from_the_engines_thread_shows_and_stays(window, qtbot):
    shown = LoggedWarnings(window)
    message = "The engine could not be loaded (<b>refused</b>). It is slower."
    threading.Thread(target=logging.getLogger("riskapp.engine").warning, args=[message]).start()
    qtbot.waitUntil(window.banner.isVisible)
    assert window.banner.label.text() == message
    window.session.changed.emit()
    assert shown.reminder.isVisible()
    assert shown.reminder.text() == "The engine could not be loaded"


def test_the_end_of_an_activity_is_shown_however_soon_it_comes(qtbot):
    owner, shown = QObject(), []
    job = Job(owner)
    job.progressed.connect(lambda _, activity: shown.append(activity))
    job.start(lambda progress: (progress.report(None, "Compiling"), progress.report(None)), len)
    qtbot.waitUntil(lambda: not job.running)
    assert shown == ["Compiling", ""]


def test_an_unexpected_error_is_told_and_the_work_is_copied_aside_at_once(window, user, qtbot):
    window.session.apply("Unit", lambda project: replace(project, money_unit="EUR"))
    window.files.autosave.timer.stop()
    application._ErrorReporter(window)(KeyError, KeyError("lost"), None)
    assert "KeyError: 'lost'" in user.told[0]
    qtbot.waitUntil(window.files.autosave.copy.path.exists)
