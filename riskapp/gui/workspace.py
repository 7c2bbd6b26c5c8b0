"""What the window expects of a workspace, and the commands that all of them offer alike."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QTabBar, QToolButton, QVBoxLayout, QWidget

from riskapp.gui import theme
from riskapp.gui.session import Session
from riskapp.gui.widgets.actions import EXPORT_KEYS, Keys, make_action, make_toolbar, separator
from riskapp.gui.widgets.chooser import Chooser
from riskapp.gui.widgets.form import finish_typing
from riskapp.model.keys import Key

Subject = TypeVar("Subject")


class Workspace(QWidget):
    """One step of the analyst's work. It is built when first shown.

    Put the content in `body`, and the selection's form, if there is one, in `properties`.
    """

    properties_changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.properties: QWidget | None = None
        self.commands: list[QAction] = []  # Listed in the Workspace menu.
        self._needs: dict[QAction, Callable[[], object]] = {}
        self.toolbar = make_toolbar(self)
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(0, 0, 0, 0)
        self.body.setSpacing(0)
        self.body.addWidget(self.toolbar)

    def refresh(self) -> None:
        """Show `session.project`, keeping selection and scroll position.

        The window calls it on coming here, and after each change while this workspace is shown.
        """
        raise NotImplementedError

    def reveal(self, key: Key) -> None:
        """Select an item and scroll to it. `refresh` has been called."""

    def panes(self) -> Sequence[QWidget]:
        """Give the parts at which F6 stops."""
        return [self]

    def set_content(self, content: QWidget) -> None:
        """Fill the room under the toolbar with a widget, which takes the keyboard's focus."""
        self.body.addWidget(content, 1)
        self.setFocusProxy(content)

    def set_properties(self, form: QWidget | None) -> None:
        """Change the properties panel's form. With None, the workspace gets the panel's room."""
        if form is not self.properties:
            self.properties = form
            self.properties_changed.emit()

    def add_command(
        self,
        text: str,
        run: Callable[[], object],
        shortcut: Keys = "",
        *,
        icon: str = "",
        short: str = "",
        help: str = "",
        needs: Callable[[], object] | None = None,
        view: QWidget | None = None,
    ) -> QAction:
        """Offer a command in the Workspace menu, and on the toolbar if it has an icon.

        `short` is its text on the toolbar, and `needs` tells `enable_commands` whether it can
        run. Its keys work while the focus is in `view`, or with no view, anywhere in the workspace.
        """

        def end_typing_and_run() -> None:
            finish_typing()
            if view:
                self.setFocus()
            run()

        action = make_action(
            view or self, text, end_typing_and_run, icon=icon, shortcut=shortcut, help=help
        )
        self.commands.append(action)
        if needs:
            self._needs[action] = needs
        if short:
            action.setIconText(short)
        if icon:
            self.toolbar.addAction(action)
        return action

    def add_command_on(
        self,
        subject: Callable[[], Subject | None],
        text: str,
        run: Callable[[Subject], object],
        shortcut: Keys = "",
        icon: str = "",
        help: str = "",
    ) -> QAction:
        """Offer a command that is given its `subject`, and is enabled only while there is one."""

        def run_on_subject() -> None:
            if (found := subject()) is not None:
                run(found)

        return self.add_command(text, run_on_subject, shortcut, icon=icon, help=help, needs=subject)

    def enable_commands(self) -> None:
        """Enable each command whose `needs` are met, and disable the others."""
        for action, needs in self._needs.items():
            action.setEnabled(bool(needs()))

    def add_separator(self) -> None:
        self.commands.append(separator(self))

    def add_export(
        self, run: Callable[[], object], needs: Callable[[], object], text: str = "", help: str = ""
    ) -> QAction:
        """Offer the workspace's export, under the keys that all of them share."""
        export = self.add_command(
            text or "Export…", run, EXPORT_KEYS, icon="export", help=help, needs=needs
        )
        return _from_any_panel(export)

    def add_chooser(self, chooser: Chooser[Any]) -> None:
        """Put the list of what can be shown on the toolbar. Add it first."""
        self.toolbar.addWidget(chooser)
        text = f"Choose {chooser.accessibleName().lower()}…"
        _from_any_panel(self.add_command(text, chooser.offer, "F4", needs=chooser.count))
        chooser.activated.connect(lambda: self.setFocus())

    def add_tab_commands(self) -> None:
        """Offer the keys that go to the next and the previous tab."""
        self.add_separator()
        for text, step, keys in (("Next tab", 1, "Ctrl+PgDown"), ("Previous tab", -1, "Ctrl+PgUp")):
            _from_any_panel(self.add_command(text, partial(self._turn_tab, step), keys))

    def add_menu_button(self, text: str, icon: str, menu: QMenu) -> QAction:
        button = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setToolButtonStyle(self.toolbar.toolButtonStyle())
        button.setText(text)
        button.setIcon(theme.icon(icon))
        button.setMenu(menu)
        return self.toolbar.addWidget(button)

    def _turn_tab(self, step: int) -> None:
        bar = next((bar for bar in self.findChildren(QTabBar) if bar.isVisible()), None)
        if bar is None:
            return
        for distance in range(1, bar.count()):
            tab = (bar.currentIndex() + step * distance) % bar.count()
            if bar.isTabEnabled(tab) and bar.isTabVisible(tab):
                bar.setCurrentIndex(tab)
                return


def _from_any_panel(action: QAction) -> QAction:
    """Let the keys work from the navigator and the properties too, while the workspace shows."""
    action.setShortcutContext(Qt.ShortcutContext.WindowShortcut)
    return action
