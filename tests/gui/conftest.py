import gc
import random
import threading
import time
from dataclasses import dataclass, field
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QEvent, QSettings, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication

from riskapp.gui import jobs, theme
from riskapp.gui.fmeca_import import mapping_bar
from riskapp.gui.jobs import any_job_running, stop_all_jobs
from riskapp.gui.shell import recovery
from riskapp.gui.shell.window import MainWindow
from riskapp.gui.widgets import dialogs
from riskapp.model import keys as model_keys
from tests.gui.clock import Clock

_LONGEST_LAG = 500  # Milliseconds. A longer timer hides a message or autosaves: no test waits.


@pytest.fixture
def hurry(monkeypatch):
    """While this event is set, no job sits out its pause."""
    event = threading.Event()
    monkeypatch.setattr(jobs, "time", SimpleNamespace(sleep=event.wait, monotonic=time.monotonic))
    return event


@pytest.fixture(autouse=True)
def _private_desktop(qapp, tmp_path_factory, monkeypatch, hurry):
    """Keep settings and autosaves out of the user's own folders, and jobs out of the next test."""
    folder = tmp_path_factory.mktemp("desktop")
    qapp.setOrganizationName("Riskapp tests")
    qapp.setStyle("Fusion")
    theme.apply_theme(dark=False)
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))
    monkeypatch.setattr(recovery, "recovery_folder", lambda: folder / "recovery")
    monkeypatch.setattr(mapping_bar, "mappings_folder", lambda: folder / "mappings")
    gc.disable()  # As in the application: a job's thread must not free Qt objects.
    yield
    stop_all_jobs(patience=0)
    hurry.set()
    stop_all_jobs(patience=30)
    qapp.clipboard().clear()  # With no display, Qt crashes at exit on data that Python put there.
    qapp.processEvents()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(0)
    gc.enable()


@dataclass
class User:
    """Stands in for the person at the message boxes and file choosers."""

    answers: list = field(default_factory=list)  # For the coming questions; None is Cancel.
    files: list = field(default_factory=list)  # For the coming file choosers.
    asked: list = field(default_factory=list)
    told: list = field(default_factory=list)

    def ask(self, parent, question, detail, answers):
        self.asked.append(f"{question}\n{detail}")
        answer = self.answers.pop(0) if self.answers else answers[0]
        assert answer is None or answer in answers
        return answer

    def tell(self, parent, headline, lines=(), details=()):
        self.told.append("\n".join([headline, *lines]))

    def choose_target(self, *_):
        return self.files.pop(0)

    def choose_files(self, *_):
        chosen = self.files.pop(0)
        return chosen if isinstance(chosen, list) else [chosen]


@pytest.fixture
def user(monkeypatch):
    """By default the user takes each question's first answer."""
    person = User()
    for name in ("ask", "tell", "choose_target", "choose_files"):
        monkeypatch.setattr(dialogs, name, getattr(person, name))
    return person


@pytest.fixture
def new_window(qtbot, user):
    windows = []

    def make():
        window = MainWindow()
        windows.append(window)
        window.resize(1366, 768)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        return window

    yield make
    for window in windows:
        window.hide()
        window.files.close()
        window.deleteLater()


@pytest.fixture
def window(new_window):
    """An empty window: `window.session.open(project)`, then `window.show_workspace(title)`."""
    return new_window()


@pytest.fixture
def settle(qtbot, hurry):
    """Call it to wait until no background job is left, and no timer that could start one."""

    def is_idle():
        for _ in range(3):  # What one round of events posts, the next delivers.
            QApplication.processEvents()
            if any_job_running():
                return False
        timers = (t for own in QApplication.topLevelWidgets() for t in own.findChildren(QTimer))
        return not any(
            timer.isSingleShot() and timer.isActive() and timer.interval() <= _LONGEST_LAG
            for timer in timers
        )

    def wait():
        hurry.set()
        qtbot.wait(1)
        qtbot.waitUntil(is_idle, timeout=120_000)
        hurry.clear()

    return wait


@pytest.fixture
def clock(monkeypatch):
    """With it, timers and jobs wait until the test lets them go, and new keys are seeded."""
    monkeypatch.setattr(model_keys, "os", SimpleNamespace(urandom=random.Random(0).randbytes))
    held = Clock(monkeypatch)
    yield held
    held.catch_up()


_NAMED_KEYS = {"Return", "Tab", "Escape", "Delete", "Backspace", "Space", "Insert", "Home", "End"}
_NAMED_KEYS |= {"Up", "Down", "Left", "Right", *(f"F{number}" for number in range(1, 13))}


@pytest.fixture
def keys(qtbot):
    """Type at whatever has the focus: `keys("Pump", "Return", "Ctrl+Z")`."""

    def target():
        QApplication.processEvents()
        widget = QApplication.activePopupWidget() or QApplication.focusWidget()
        assert widget, "Nothing has the focus, and Qt would abort."
        return widget

    def press(*strokes):
        for stroke in strokes:
            if stroke in _NAMED_KEYS or stroke.startswith(("Ctrl+", "Alt+", "Shift+")):
                chord = QKeySequence(stroke)[0]
                qtbot.keyClick(target(), chord.key(), chord.keyboardModifiers())
            else:
                for character in stroke:
                    qtbot.keyClicks(target(), character)
        QApplication.processEvents()

    return press
