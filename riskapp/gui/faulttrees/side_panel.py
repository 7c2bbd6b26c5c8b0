"""What the workspace puts in the properties panel: results, or the selection's form."""

from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from riskapp.gui.faulttrees.forms import NodeProperties
from riskapp.gui.faulttrees.result_lists import ResultLists
from riskapp.gui.faulttrees.view import TreeView
from riskapp.gui.widgets.containers import TabBar
from riskapp.model.keys import Key

RESULTS, PROPERTIES = range(2)


class SidePanel(QWidget):
    """It shows a selected gate's results and an event's form, until the user chooses otherwise."""

    def __init__(self, view: TreeView) -> None:
        super().__init__()
        self.tabs = TabBar(["Results", "Properties"])
        self.lists = ResultLists(view)
        self.forms = NodeProperties(view.session)
        self._view = view
        self._gate_tab, self._event_tab = RESULTS, PROPERTIES
        self._with_results = True
        self._item: Key | None = None
        self.tabs.currentChanged.connect(self._show_tab)
        self.tabs.tabBarClicked.connect(self._note_choice)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.tabs)
        column.addWidget(self.lists, 1)
        column.addWidget(self.forms, 1)

    def follow_selection(self) -> None:
        node = self._view.current
        gate = self._view.session.project.gates.get(node.key) if node else None
        if node is None:
            self.tabs.setCurrentIndex(RESULTS)
        elif gate is None:
            self.tabs.setCurrentIndex(self._event_tab)
        else:  # A new gate has no results yet, and a dependency never has.
            has_results = gate.inputs and gate.kind.rule.has_output
            self.tabs.setCurrentIndex(self._gate_tab if has_results else PROPERTIES)

    def show_item(self, key: Key | None, *, with_results: bool) -> None:
        self._item, self._with_results = key, with_results
        self._show_tab()

    def _note_choice(self, tab: int) -> None:
        node = self._view.current
        if node and node.container:
            self._gate_tab = tab
        elif node:
            self._event_tab = tab

    def _show_tab(self) -> None:
        if self.tabs.hasFocus():  # Chosen with the arrow keys.
            self._note_choice(self.tabs.currentIndex())
        with_results = self._with_results and self._view.has_results
        results = with_results and self.tabs.currentIndex() == RESULTS
        self.tabs.setVisible(with_results)
        self.lists.setVisible(results)
        self.forms.setVisible(not results)
        if not results:
            self.forms.show_item(self._item)
