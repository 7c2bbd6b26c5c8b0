"""Qt runs neither of two commands that share a key, and says nothing."""

import os
import shutil
import subprocess
import sys
from collections import defaultdict
from itertools import product

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QShortcut
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMenu, QMessageBox, QTabBar, QWidget

from riskapp.gui.shell.workspaces import WORKSPACES

_Context = Qt.ShortcutContext


def reach(owner, context, focusable):
    """Give the widgets from which the keys of an owner's command work."""
    if isinstance(owner, QMenu):  # Its keys count only if it hangs from the menu bar.
        return focusable if context == _Context.WindowShortcut else set()
    if not (isinstance(owner, QWidget) and owner.isVisible()):
        return set()
    if context == _Context.WidgetShortcut:
        return focusable & {owner}
    if context == _Context.WidgetWithChildrenShortcut:
        return {widget for widget in focusable if owner is widget or owner.isAncestorOf(widget)}
    return focusable


def clashes(window):
    """Find the keys that two commands answer to, with the focus in any one widget on show."""
    commands = [
        (action.text(), action.shortcuts(), action.associatedObjects(), action.shortcutContext())
        for action in window.findChildren(QAction)
        if action.shortcuts()
    ]
    commands += [("", s.keys(), [s.parent()], s.context()) for s in window.findChildren(QShortcut)]
    shown = filter(QWidget.isVisible, window.findChildren(QWidget))
    focusable = {widget for widget in shown if widget.focusPolicy() != Qt.FocusPolicy.NoFocus}
    live = defaultdict(list)
    for text, keys, owners, context in commands:
        widgets = set().union(*(reach(owner, context, focusable) for owner in owners))
        for key, widget in product([key.toString() for key in keys], widgets):
            live[key, widget].append(text)
    return {(key, *sorted(texts)) for (key, _), texts in live.items() if len(texts) > 1}


def test_no_two_live_shortcuts_clash(window):
    window.files.open_example("cubesat")
    for entry in WORKSPACES:
        workspace = window.show_workspace(entry.title)
        assert not clashes(window), entry.title
        for bar in workspace.findChildren(QTabBar):
            for tab in range(bar.count()):
                bar.setCurrentIndex(tab)
                assert not clashes(window), (entry.title, bar.tabText(tab))


def test_the_steps_are_numbered_in_order_and_each_key_is_in_the_menu(window, keys):
    assert [entry.number for entry in WORKSPACES] == ["", *"1234567890"]
    in_menus = {action.text(): action.shortcut().toString() for action in window.actions()}
    window.show_workspace("Overview")
    for entry in reversed(WORKSPACES):
        keys(in_menus[entry.title])
        assert window.entry is entry


def test_a_clash_would_be_found(window):
    window.files.open_example("space-tug")
    workspace = window.show_workspace("FMECA")
    workspace.add_command("Rival", print, "Ctrl+D")
    assert clashes(window) == {("Ctrl+D", "Fill down", "Rival")}


def test_a_letter_typed_in_an_open_menu_does_not_edit_the_tree(window):
    window.files.open_example("lunar-habitat")
    window.show_workspace("Fault trees")
    QTest.keyClick(window.windowHandle(), Qt.Key.Key_H, Qt.KeyboardModifier.AltModifier)
    QTest.keyClick(window.windowHandle(), Qt.Key.Key_A)  # Also the key that adds an AND gate.
    assert window.session.undo_stack.count() == 0
    assert "Riskapp" in window.findChild(QMessageBox).text()


def test_ctrl_d_fills_down(window, keys):
    window.files.open_example("space-tug")
    window.show_workspace("FMECA").sheet.select_row(1, 3)
    keys("Ctrl+D")
    (worksheet,) = window.session.project.worksheets.values()
    assert worksheet.modes[1].name == worksheet.modes[0].name


@pytest.mark.skipif(not shutil.which("xvfb-run"), reason="needs Xvfb")
def test_none_clash_among_the_standard_keys_of_a_linux_desktop(qapp):
    """With no display Qt uses Windows' standard keys, which lack Linux's Ctrl+D for Delete."""
    subprocess.run(
        [
            "xvfb-run",
            "-a",
            sys.executable,
            "-m",
            "pytest",
            "-q",
            __file__,
            "-k",
            "no_two or ctrl_d",
        ],
        env=os.environ | {"QT_QPA_PLATFORM": "xcb"},
        check=True,
    )
