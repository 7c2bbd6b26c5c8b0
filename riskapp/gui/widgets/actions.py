"""Commands for menus, toolbars and keys."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import TypeVar

from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from riskapp.gui import theme
from riskapp.gui.widgets.labels import tooltip
from riskapp.model.errors import CancelledError

Choice = TypeVar("Choice")
Keys = str | QKeySequence.StandardKey  # A text may name several, as in 'Return Ins'.

# One job has the same keys in every table and workspace.
ADD_ROW_KEYS = "Ctrl+Return Ctrl+Enter Ins"
DELETE_ROWS_KEYS = "Ctrl+-"
EXPORT_KEYS = "Ctrl+E"
REPLACE_KEYS = "Ctrl+H Ctrl+Shift+H"  # macOS keeps the first for hiding the window.


def make_action(
    owner: QWidget,
    text: str,
    run: Callable[[], object],
    *,
    icon: str = "",
    shortcut: Keys = "",
    help: str = "",
) -> QAction:
    """Make a command whose shortcut works while the focus is inside `owner`."""
    action = QAction(text, owner)
    action.triggered.connect(lambda: _run_unless_cancelled(run))
    if icon:
        action.setIcon(theme.icon(icon))
    if isinstance(shortcut, str):
        action.setShortcuts([QKeySequence(keys) for keys in shortcut.split()])
    else:
        action.setShortcuts(shortcut)
    action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
    keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    action.setToolTip(tooltip((help or action.iconText()) + (f" ({keys})" if keys else "")))
    owner.addAction(action)
    return action


def choice_menu(
    owner: QWidget,
    title: str,
    choices: Mapping[Choice, str],
    current: Choice,
    take: Callable[[Choice], object],
) -> QAction:
    """Make a submenu in which one of some choices is ticked."""
    menu = QMenu(title, owner)
    group = QActionGroup(menu)
    for choice, text in choices.items():
        action = QAction(text, group, checkable=True, checked=choice == current)
        action.triggered.connect(lambda _checked=False, chosen=choice: take(chosen))
        menu.addAction(action)
    return menu.menuAction()


def make_toolbar(owner: QWidget) -> QToolBar:
    toolbar = QToolBar(owner)
    toolbar.setIconSize(QSize(18, 18))
    toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    # The style's own arrow for the commands that do not fit is black, and is lost in the dark.
    if more := toolbar.findChild(QToolButton, "qt_toolbar_ext_button"):
        more.setIcon(theme.icon("arrow-down", "accent"))
        more.setToolTip("More commands")
    return toolbar


def add_to_far_end(toolbar: QToolBar, widget: QWidget) -> QAction:
    """End a toolbar with a search box, or with a diagram's buttons."""
    gap = QWidget()
    gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    toolbar.addWidget(gap)
    return toolbar.addWidget(widget)


def show_menu(parent: QWidget, actions: Iterable[QAction], position: QPoint) -> None:
    """Pop up a context menu of those commands that can run now."""
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    menu.addActions([action for action in actions if action.isEnabled()])
    menu.popup(position)


def separator(owner: QWidget) -> QAction:
    """Make a line for a menu."""
    line = QAction(owner)
    line.setSeparator(True)
    return line


def empty_menu(menu: QMenu) -> None:
    """Use this for `menu.clear()`, which in PySide also destroys actions that others own."""
    for action in menu.actions():
        menu.removeAction(action)
        if action.parent() is menu:
            action.deleteLater()


def menu_text(text: str) -> str:
    """Keep users' words as typed in a menu, tab or button, where '&' marks a shortcut."""
    return text.replace("&", "&&")


def _run_unless_cancelled(run: Callable[[], object]) -> None:
    with suppress(CancelledError):
        run()
