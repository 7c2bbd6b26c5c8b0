"""A seeded monkey at the keyboard and the menus, in every workspace.

Nothing here waits on the clock: the seed also decides when jobs end and timers fire, so a walk
that fails will fail again. RISKAPP_WALK_SEEDS="0 80" takes more walks.
"""

import os
import random

import pytest
from PySide6.QtCore import QPoint, Qt, QThread, QTimer
from PySide6.QtWidgets import QApplication, QTabBar

import riskapp
from riskapp.formats.shipped import EXAMPLES
from riskapp.gui.shell.workspaces import WORKSPACES
from riskapp.gui.widgets import dialogs
from riskapp.logistics import solving
from riskapp.model.errors import CancelledError

SEEDS = range(*map(int, os.environ.get("RISKAPP_WALK_SEEDS", "0 5").split()))
STROKES = ["Up", "Down", "Down", "Left", "Right", "Shift+Down", "Tab", "Return", "Delete", "Space"]
STROKES += ["Ctrl+C", "Ctrl+V", "Ctrl+X", "Ctrl+D", "Insert", "F2", "Escape", "1", "3"]
STROKES += ["F4", "F6", "Ctrl+PgDown", "Ctrl+Right", "Ctrl+Return", "Ctrl+-", "Ctrl+K", "Ctrl+Z"]
TEXTS = ["2", "0.01", "1e-5 /h", "Pump <b>&", "=1+1", "Low", "x"]


def cancelled(*_):
    raise CancelledError


class Monkey:
    def __init__(self, window, qtbot, keys, clock, seed):
        self.window, self.qtbot, self.keys, self.clock = window, qtbot, keys, clock
        self.chance = random.Random(seed)

    def act(self):
        self.chance.choice(
            [self.click] * 3 + [self.command] * 3 + [self.type] * 4 + [self.turn_tab]
        )()
        if self.chance.random() < 0.5 and self.others():
            self.type()  # Into the dialog or menu that has just opened.
        self.dismiss()
        self.clock.fire_timers()
        if self.chance.random() < 0.15:
            self.clock.catch_up()

    def click(self):
        place = QPoint(self.chance.randrange(140, 1350), self.chance.randrange(60, 420))
        if widget := self.window.childAt(place):
            self.qtbot.mouseClick(
                widget, Qt.MouseButton.LeftButton, pos=widget.mapFrom(self.window, place)
            )

    def command(self):
        offered = [a for a in self.window.workspace.commands if a.isEnabled() and a.text()]
        if offered := [action for action in offered if not action.text().startswith("Print")]:
            self.chance.choice(offered).trigger()

    def type(self):
        strokes = self.chance.choice(
            [[self.chance.choice(STROKES)], [*self.chance.choice(TEXTS), "Return"]]
        )
        for stroke in strokes:
            QApplication.processEvents()
            if QApplication.focusWidget() is None:
                self.window.workspace.setFocus()
            if QApplication.focusWidget():
                self.keys(stroke)

    def turn_tab(self):
        if tabs := [tab for tab in self.window.findChildren(QTabBar) if tab.isVisible()]:
            chosen = self.chance.choice(tabs)
            place = chosen.tabRect(self.chance.randrange(chosen.count())).center()
            self.qtbot.mouseClick(chosen, Qt.MouseButton.LeftButton, pos=place)

    def others(self):
        shown = [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]
        return [widget for widget in shown if widget is not self.window]

    def dismiss(self):
        for widget in self.others():
            widget.close()
            self.window.activateWindow()

    def leave_inner_loop(self):
        """Some menus and dialogs wait in an event loop of their own."""
        if QThread.currentThread().loopLevel():
            self.dismiss()


@pytest.mark.parametrize("seed", SEEDS)
def test_any_edits_undo_redo_save_and_reopen_to_the_same_model(
    window, qtbot, keys, user, clock, tmp_path, monkeypatch, seed
):
    monkeypatch.setattr(dialogs, "choose_target", lambda *_: None)
    monkeypatch.setattr(dialogs, "choose_files", lambda *_: [])
    for slow in ("with_simulation", "with_parameter_studies"):
        monkeypatch.setattr(solving, slow, cancelled)
    starts = [*list(EXAMPLES)[:3], None, *list(EXAMPLES)[3:]]  # None is an empty project.
    if name := starts[seed % len(starts)]:
        window.files.open_example(name)
    session, monkey = window.session, Monkey(window, qtbot, keys, clock, seed)
    closer = QTimer(window, interval=20)
    closer.timeout.connect(monkey.leave_inner_loop)
    clock.start_for_real(closer)
    history = {0: session.project}
    session.undo_stack.indexChanged.connect(lambda at: history.update({at: session.project}))
    for entry in WORKSPACES:
        for _ in range(25):
            if window.entry is not entry or window.workspace is None:
                window.show_workspace(entry.title)
            monkey.act()
    window.show_workspace("Overview")
    clock.catch_up()

    stack, final = session.undo_stack, session.project
    steps, expected = stack.index(), dict(history)
    assert steps > 5
    for at in (*range(steps - 1, -1, -1), *range(1, steps + 1)):
        stack.setIndex(at)
        assert not session.project.differs_from(expected[at])
    session.path = tmp_path / "walk.risk"
    assert window.files.save()
    window.files.open(tmp_path / "walk.risk")
    assert not session.project.differs_from(final)
    assert not [p for p in riskapp.check(final) if "not in the project" in p["message"]]
