"""The menu bar."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, QSettings, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from riskapp.exports import PARTS
from riskapp.formats.shipped import EXAMPLES, example_title
from riskapp.gui import theme
from riskapp.gui.exporting import export_part
from riskapp.gui.shell import commands
from riskapp.gui.shell.about import show_about
from riskapp.gui.shell.manual import CONTENTS
from riskapp.gui.shell.panels import PanelWindow
from riskapp.gui.shell.project_files import recent_files
from riskapp.gui.shell.workspaces import WORKSPACES
from riskapp.gui.traceability.dialogs import offer_suggestions
from riskapp.gui.widgets.actions import REPLACE_KEYS, empty_menu, make_action, menu_text

_Key = QKeySequence.StandardKey
APPEARANCES = {"System": None, "Light": False, "Dark": True}


class Menus:
    """Fills a window's menu bar. `commands` has those that a workspace can ask for by name."""

    def __init__(self, window: PanelWindow) -> None:
        self._window = window
        bar = window.menuBar()
        self._fill_file(bar.addMenu("&File"))
        self._fill_edit(bar.addMenu("&Edit"))
        self._fill_view(bar.addMenu("&View"))
        self.workspace_menu = bar.addMenu("&Workspace")
        self.workspace_menu.aboutToShow.connect(self._fill_workspace)
        window.workspace_changed.connect(self._fill_workspace)
        self.commands = self._fill_tools(bar.addMenu("&Tools"))
        self._fill_help(bar.addMenu("&Help"))
        keeper = _PlainKeyKeeper(bar)
        for widget in (bar, *bar.findChildren(QMenu)):
            widget.installEventFilter(keeper)

    def _add(
        self, menu: QMenu, text: str, run: Callable[[], object], shortcut: str | _Key = ""
    ) -> QAction:
        action = make_action(self._window, text, run, shortcut=shortcut)
        action.setShortcutContext(Qt.ShortcutContext.WindowShortcut)
        menu.addAction(action)
        return action

    def _fill_file(self, menu: QMenu) -> None:
        window, files = self._window, self._window.files
        self._add(menu, "&New", files.new, _Key.New)
        self._add(menu, "&Open…", files.choose_and_open, _Key.Open)
        recent = menu.addMenu("Open &recent")
        recent.aboutToShow.connect(partial(self._fill_recent, recent))
        examples = menu.addMenu("Open e&xample")
        for name in EXAMPLES:
            self._add(examples, example_title(name), partial(files.open_example, name))
        menu.addSeparator()
        self._add(menu, "&Save", files.save, _Key.Save)
        self._add(menu, "Save &as…", files.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        self._add(menu, "&Import…", window.session.import_requested.emit, "Ctrl+I")
        exports = menu.addMenu("&Export")
        for what, part in PARTS.items():
            write = partial(export_part, window, window.session, what)
            self._add(exports, f"{part.title}…", write)
        # The keys belong to the diagram that has the focus; the menu only names them.
        keys = QKeySequence("Ctrl+P").toString(QKeySequence.SequenceFormat.NativeText)
        self._add(
            menu,
            f"&Print diagram…\t{keys}",
            lambda: commands.print_diagram(window.workspace or window),
        )
        menu.addSeparator()
        self._add(menu, "&Quit", window.close, "Ctrl+Q")

    def _fill_recent(self, menu: QMenu) -> None:
        empty_menu(menu)
        for path in recent_files():
            menu.addAction(menu_text(str(path)), partial(self._window.files.open, path))
        if menu.isEmpty():
            menu.addAction("No recent files").setEnabled(False)

    def _fill_edit(self, menu: QMenu) -> None:
        stack = self._window.session.undo_stack
        undo, redo = stack.createUndoAction(menu, "&Undo"), stack.createRedoAction(menu, "&Redo")
        undo.setShortcuts(_Key.Undo)
        redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        menu.addActions([undo, redo])
        menu.addSeparator()
        for text, key in (
            ("Cu&t", _Key.Cut),
            ("&Copy", _Key.Copy),
            ("&Paste", _Key.Paste),
            ("&Delete", _Key.Delete),
            ("Select &all", _Key.SelectAll),
            ("&Find", _Key.Find),
            ("R&eplace…", QKeySequence(REPLACE_KEYS.split()[0])),
        ):
            # The keys belong to whatever has the focus; the menu only names and presses them.
            keys = QKeySequence(key).toString(QKeySequence.SequenceFormat.NativeText)
            menu.addAction(f"{text}\t{keys}", partial(self._press, QKeySequence(key)))

    def _fill_view(self, menu: QMenu) -> None:
        window = self._window
        for entry in WORKSPACES:
            show = partial(window.show_workspace, entry.title)
            self._add(menu, entry.title, show, entry.shortcut)
        menu.addSeparator()
        self._add(menu, "&Next panel", window.focus_next_panel, "F6")
        self._add(menu, "Pre&vious panel", partial(window.focus_next_panel, -1), "Shift+F6")
        properties = self._add(
            menu, "&Properties", lambda: window.properties.set_wanted(properties.isChecked()), "F8"
        )
        properties.setCheckable(True)
        properties.setChecked(True)
        problems = self._add(menu, "Pro&blems", window.problems_button.toggle, "F9")
        problems.setCheckable(True)
        window.problems_button.toggled.connect(problems.setChecked)
        appearance = menu.addMenu("&Appearance")
        group = QActionGroup(appearance)
        for name in APPEARANCES:
            action = group.addAction(self._add(appearance, f"&{name}", partial(self._appear, name)))
            action.setCheckable(True)
            action.setChecked(name == saved_appearance())

    def _fill_tools(self, menu: QMenu) -> dict[str, QAction]:
        window, session = self._window, self._window.session

        def report() -> None:
            commands.write_report(window, session, window.files.name)

        return {
            "report": self._add(menu, "&Report…", report, "Ctrl+R"),
            "compare": self._add(
                menu,
                "&Compare with an earlier version…",
                partial(commands.compare, window, session),
            ),
            "links": self._add(
                menu, "&Edit links…", partial(commands.edit_links, window, session), "Ctrl+K"
            ),
            "suggest": self._add(
                menu, "Suggest &links…", partial(offer_suggestions, window, session)
            ),
        }

    def _fill_help(self, menu: QMenu) -> None:
        window, show = self._window, partial(commands.show_manual, self._window)
        self._add(menu, "This &workspace", lambda: show(window.entry.manual_page), "F1")
        self._add(menu, "&Tutorial", partial(show, "tutorial.md"))
        self._add(menu, "&Manual", partial(show, CONTENTS))
        self._add(menu, "&About Riskapp", partial(show_about, window))

    def _fill_workspace(self) -> None:
        empty_menu(self.workspace_menu)
        if workspace := self._window.workspace:
            for command in workspace.commands:
                # macOS would take a 'Settings…' for the program's own, and move it to its menu.
                command.setMenuRole(QAction.MenuRole.NoRole)
            self.workspace_menu.addActions(workspace.commands)

    def _appear(self, name: str) -> None:
        QSettings().setValue("appearance", name)
        theme.apply_theme(APPEARANCES[name])

    def _press(self, keys: QKeySequence) -> None:
        """Do what these keys would do in the widget that has the focus."""
        focused = self._window.focusWidget()
        owner: QWidget | None = focused
        while owner is not None:
            for action in owner.actions():
                if keys in action.shortcuts() and action.isEnabled():
                    action.trigger()
                    return
            owner = owner.parentWidget()
        if focused:
            combination = keys[0]  # type: ignore[index]  # The stubs lack this operator.
            press = QKeyEvent(
                QEvent.Type.KeyPress, combination.key(), combination.keyboardModifiers()
            )
            QApplication.sendEvent(focused, press)


class _PlainKeyKeeper(QObject):
    """Lets an open menu have the keys that are pressed without Ctrl or Alt.

    While the menu bar has the focus, Qt counts the Workspace menu's shortcuts as live. So Alt+F
    and then O would add an OR gate, in place of opening a file.
    """

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            modifiers = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
            if not event.modifiers() & modifiers:
                event.accept()
                return True
        return False


def saved_appearance() -> str:
    """Give the name in `APPEARANCES` that this user has chosen."""
    name = str(QSettings().value("appearance", "System"))
    return name if name in APPEARANCES else "System"
