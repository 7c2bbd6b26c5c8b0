"""A seeded monkey at the keyboard and the menus, in every workspace.

Nothing here waits on the clock: the seed also decides when jobs end and timers fire, so a walk
that fails will fail again. RISKAPP_WALK_SEEDS="0 80" takes more walks.
"""

import os
import random
from operator import attrgetter

import pytest
from PySide6.QtCore import QPoint, Qt, QThread, QTimer
from PySide6.QtWidgets import QApplication, QTabBar

import riskapp
from riskapp.formats.shipped import EXAMPLES, FIRST_EXAMPLE
from riskapp.gui.shell.workspaces import WORKSPACES
from riskapp.gui.widgets import dialogs
from riskapp.logistics import solving
from riskapp.model.errors import CancelledError

SEEDS = range(*map(int, os.environ.get("RISKAPP_WALK_SEEDS", "0 4").split()))
STROKES = ["Up", "Down", "Down", "Left", "Right", "Shift+Down", "Tab", "Return", "Delete", "Space"]
STROKES += ["Ctrl+C", "Ctrl+V", "Ctrl+X", "Ctrl+D", "Insert", "F2", "Escape", "1", "3"]
STROKES += ["F4", "F6", "Ctrl+PgDown", "Ctrl+Right", "Ctrl+Return", "Ctrl+-", "Ctrl+K", "Ctrl+Z"]
TEXTS = ["2", "0.01", "1e-5 /h", "Pump <b>&", "=1+1", "Low", "x"]
FEWEST_ACTS, MOST_ACTS = 10, 300  # In one tab. The walk goes on until it has edited something.


def cancelled(*_):
    raise CancelledError


class Monkey:
    def __init__(self, window, qtbot, keys, clock, seed):
        self.window, self.qtbot, self.keys, self.clock = window, qtbot, keys, clock
        self.chance = random.Random(seed)
        self.history = {}  # The project after each undo step.

    def restart(self, example):
        if example:
            self.window.files.open_example(example)
        self.history = {0: self.window.session.project}

    def go_to(self, workspace, tab):
        if self.window.workspace is None or self.window.entry.title != workspace:
            self.window.show_workspace(workspace)
        for bar in self.window.workspace.findChildren(QTabBar):
            titles = [bar.tabText(at) for at in range(bar.count())]
            if tab in titles and titles[bar.currentIndex()] != tab:
                bar.setCurrentIndex(titles.index(tab))
                self.clock.catch_up()
                self.window.workspace.setFocus()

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
        actions = self.window.workspace.commands
        while offered := [
            a for a in actions if a.isEnabled() and a.text()[:5] not in ("", "Print")
        ]:
            chosen = self.chance.choice(offered)
            if not (submenu := chosen.menu()):
                chosen.trigger()
                return
            actions = submenu.actions()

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


@pytest.fixture
def start_walk(window, qtbot, keys, user, clock, monkeypatch):
    monkeypatch.setattr(dialogs, "choose_target", lambda *_: None)
    monkeypatch.setattr(dialogs, "choose_files", lambda *_: [])
    for slow in ("with_simulation", "with_parameter_studies"):
        monkeypatch.setattr(solving, slow, cancelled)

    def start(example, seed):
        session, monkey = window.session, Monkey(window, qtbot, keys, clock, seed)
        closer = QTimer(window, interval=20)
        closer.timeout.connect(monkey.leave_inner_loop)
        clock.start_for_real(closer)
        monkey.restart(example)
        session.undo_stack.indexChanged.connect(
            lambda at: monkey.history.update({at: session.project})
        )
        return monkey

    return start


def assert_undo_redo_and_reopening_agree(monkey, path):
    window, session = monkey.window, monkey.window.session
    window.show_workspace("Overview")
    monkey.clock.catch_up()
    stack, final = session.undo_stack, session.project
    steps, expected = stack.index(), dict(monkey.history)
    for at in (*range(steps - 1, -1, -1), *range(1, steps + 1)):
        stack.setIndex(at)
        assert not session.project.differs_from(expected[at])
    session.path = path
    assert window.files.save()
    window.files.open(path)
    assert not session.project.differs_from(final)
    assert not [p for p in riskapp.check(final) if "not in the project" in p["message"]]


@pytest.mark.parametrize("seed", SEEDS)
def test_any_edits_undo_redo_save_and_reopen_to_the_same_model(window, start_walk, tmp_path, seed):
    starts = [None, *list(EXAMPLES)[1:], FIRST_EXAMPLE]  # None is an empty project.
    monkey = start_walk(starts[seed % len(starts)], seed)
    for entry in WORKSPACES:
        for _ in range(25):
            if window.entry is not entry or window.workspace is None:
                window.show_workspace(entry.title)
            monkey.act()
    assert window.session.undo_stack.index() > 5
    assert_undo_redo_and_reopening_agree(monkey, tmp_path / "walk.risk")


def spare_gates(project):
    return [gate for gate in project.gates.values() if gate.kind.rule.is_dynamic]


# What a walk through whole workspaces seldom reaches: where it is, and what is edited there.
TABS = [
    ("Matrix", "Parts", attrgetter("components")),
    ("Matrix", "Shared data", attrgetter("data_entries")),
    ("Fault trees", "Diagram", spare_gates),
    ("Fault trees", "Common cause", attrgetter("common_causes")),
    ("Fault trees", "Phases", attrgetter("phases")),
    ("Sensitivity", "Fixes", attrgetter("fixes")),
    ("Scenarios", "Event tree", attrgetter("event_trees")),
    ("Scenarios", "Master logic", attrgetter("loss_causes")),
    ("Scenarios", "End states", attrgetter("sequences", "end_states")),
]


@pytest.mark.parametrize("seed", SEEDS[::4])
def test_so_do_edits_in_each_tab_of_the_complete_example(window, start_walk, tmp_path, seed):
    monkey, session = start_walk(FIRST_EXAMPLE, seed), window.session
    for workspace, tab, part in TABS:
        before = part(session.project)
        if part is spare_gates:
            window.reveal(before[0].key)
        edited = False
        for count in range(MOST_ACTS):
            if edited and count >= FEWEST_ACTS:
                break
            monkey.go_to(workspace, tab)
            monkey.act()
            edited |= part(session.project) != before
        assert edited, tab
        assert_undo_redo_and_reopening_agree(monkey, tmp_path / "walk.risk")
        monkey.restart(FIRST_EXAMPLE)
