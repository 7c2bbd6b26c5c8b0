import pytest
from PySide6.QtCore import Qt

from riskapp.figures.diagram.shapes import Text
from riskapp.figures.scenarios.spots import SpotRole
from riskapp.formats.importing import read_model

LEFT = Qt.MouseButton.LeftButton


class Desk:
    """The Scenarios workspace, worked with the mouse."""

    def __init__(self, window, qtbot, settle, data):
        self.window, self.session, self.qtbot = window, window.session, qtbot
        self.settle, self.data = settle, data
        self.workspace = window.show_workspace("Scenarios")
        self.view, self.logic = self.workspace.trees.view, self.workspace.logic.view

    def open(self, name):
        self.session.open(read_model([self.data / "event-trees" / f"{name}.xml"]).project)
        self.workspace.setFocus()
        self.settle()

    def tab(self, title):
        bar = self.workspace.tabs
        place = bar.tabRect(list(self.workspace.pages).index(title)).center()
        self.qtbot.mouseClick(bar, LEFT, pos=place)
        self.settle()
        return self.workspace.page

    def nodes(self, role):
        return [n for n in self.view.diagram.nodes if self.view.spots[n.id].role is role]

    def heading(self, name):
        return next(
            n for n in self.nodes(SpotRole.COLUMN) + self.nodes(SpotRole.FORK) if n.text == name
        )

    def cell(self, row, column):
        """Find what a row, counted from 1, has under a heading."""
        point = self.heading(column).rect.centre[0], self.end(row).rect.centre[1]
        return next(node for node in self.view.diagram.nodes if node.rect.contains(point))

    def end(self, row):
        return self.nodes(SpotRole.END)[row - 1]

    def rows(self):
        """Read the words and figures at the end of each row, as they are drawn."""
        self.settle()
        return [
            [" ".join(s.lines) for s in node.shapes if isinstance(s, Text) and any(s.lines)]
            for node in self.nodes(SpotRole.END)
        ]

    def click(self, node, view=None):
        view = view or self.view
        self.qtbot.mouseClick(view.viewport(), LEFT, pos=view.position_of(node.id))

    def double_click(self, node):
        self.qtbot.mouseDClick(self.view.viewport(), LEFT, pos=self.view.position_of(node.id))

    def drag(self, node, target, view=None):
        view = view or self.view
        start, end = view.position_of(node.id), view.position_of(target.id)
        self.qtbot.mousePress(view.viewport(), LEFT, pos=start)
        self.qtbot.mouseMove(view.viewport(), (start + end) / 2)
        self.qtbot.mouseMove(view.viewport(), end)
        self.qtbot.mouseRelease(view.viewport(), LEFT, pos=end)

    def press(self, text):
        toolbar = self.workspace.page.toolbar
        action = next(action for action in toolbar.actions() if action.iconText() == text)
        assert toolbar.widgetForAction(action).isVisible()
        self.qtbot.mouseClick(toolbar.widgetForAction(action), LEFT)

    def click_cell(self, sheet, row, heading):
        column = [own.heading for own in sheet.sheet.columns].index(heading)
        index = sheet.model().index(row, column)
        sheet.scrollTo(index)
        self.qtbot.mouseClick(sheet.viewport(), LEFT, pos=sheet.visualRect(index).center())

    def field(self, name):
        """Click into a field of the form."""
        editor = self.workspace.properties.editors[name]
        self.qtbot.mouseClick(editor.lineEdit() if hasattr(editor, "lineEdit") else editor, LEFT)
        editor.setFocus()


@pytest.fixture
def desk(window, qtbot, settle, data):
    return Desk(window, qtbot, settle, data)


@pytest.fixture
def dialog_keys(qtbot, keys, window):
    """Type into the dialog that has just opened, and come back to the window."""

    def press(*strokes):
        qtbot.waitUntil(lambda: not window.isActiveWindow())
        keys(*strokes)
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)

    return press
