import pytest
from PySide6.QtCore import QPoint, Qt

from tests.model.edits.drawn_trees import formulas_of, tree_of


class Board:
    """The Fault trees workspace, worked with the mouse."""

    def __init__(self, window, qtbot):
        self.window, self.session, self.qtbot = window, window.session, qtbot
        self.workspace = window.show_workspace("Fault trees")
        self.view = self.workspace.view
        self.workspace.setFocus()

    def open(self, project):
        self.session.open(project)
        self.view.setFocus()
        self.qtbot.wait(1)

    @property
    def formulas(self):
        return formulas_of(self.session.project)

    @property
    def selected(self):
        return [node.text for node in self.view.selected]

    @property
    def drawn(self):
        return [node.text for node in self.view.diagram.nodes]

    def node(self, text):
        return next(node for node in self.view.diagram.nodes if node.text == text)

    def point(self, text, across=0.5, down=0.5):
        box = self.view.to_view(self.node(text).rect)
        return QPoint(
            round(box.left() + across * box.width()), round(box.top() + down * box.height())
        )

    def click(self, text, modifier=Qt.KeyboardModifier.NoModifier):
        self.qtbot.mouseClick(
            self.view.viewport(), Qt.MouseButton.LeftButton, modifier, self.point(text)
        )

    def double_click(self, text):
        self.qtbot.mouseDClick(
            self.view.viewport(), Qt.MouseButton.LeftButton, pos=self.point(text)
        )

    def drag(self, start, end, button=Qt.MouseButton.LeftButton, release=True):
        viewport = self.view.viewport()
        self.qtbot.mousePress(viewport, button, pos=start)
        self.qtbot.mouseMove(viewport, (start + end) / 2)
        self.qtbot.mouseMove(viewport, end)
        if release:
            self.qtbot.mouseRelease(viewport, button, pos=end)

    def tool(self, text):
        toolbar = self.workspace.toolbar
        action = next(action for action in toolbar.actions() if action.text() == text)
        return toolbar.widgetForAction(action)

    def press_tool(self, text):
        self.qtbot.mouseClick(self.tool(text), Qt.MouseButton.LeftButton)

    def drag_tool(self, text, *points):
        """Press a toolbar's button, pass through points of the diagram and let go at the last."""
        button = self.tool(text)
        self.qtbot.mousePress(button, Qt.MouseButton.LeftButton)
        for point in points:
            position = button.mapFromGlobal(self.view.viewport().mapToGlobal(point))
            self.qtbot.mouseMove(button, position)
        self.qtbot.mouseRelease(button, Qt.MouseButton.LeftButton, pos=position)


@pytest.fixture
def board(window, qtbot):
    return Board(window, qtbot)


@pytest.fixture
def pumps(board):
    """Two pump trains on one bus, or a leak."""
    board.open(tree_of(Top="or Both Leak", Both="and A B", A="or PumpA Bus", B="or PumpB Bus"))
    return board
