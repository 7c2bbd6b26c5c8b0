"""The tab that lists imported substitutions, alignments and rules, and deletes them."""

from PySide6.QtWidgets import QHeaderView

from riskapp.display.numbers import listed
from riskapp.figures.scenarios.imported_logic import imported_logic_table
from riskapp.gui.deleting import may_delete
from riskapp.gui.scenarios.pages import ScenarioPage
from riskapp.gui.session import Session
from riskapp.gui.widgets.actions import DELETE_ROWS_KEYS, EXPORT_KEYS, make_action
from riskapp.gui.widgets.result_table import ResultTable
from riskapp.model.edits.faulttree import nodes_deleted
from riskapp.model.edits.imported_logic import delete_imported_logic
from riskapp.model.keys import Key

_EFFECT_COLUMN = 2
_DELETE_KEYS = f"Del Backspace {DELETE_ROWS_KEYS}"


class ImportedLogicPage(ScenarioPage):
    """Its tab is there only while the project has any."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table = ResultTable()
        self.table.view.setAccessibleName("Substitutions, alignments and rules")
        self.column.setContentsMargins(6, 6, 6, 4)
        self.column.addWidget(self.table)
        self.setFocusProxy(self.table)
        self.delete_action = make_action(
            self, "Delete…", self._delete, icon="delete-outline", shortcut=_DELETE_KEYS
        )
        export = make_action(
            self, "Export…", self.table.export, icon="export", shortcut=EXPORT_KEYS
        )
        self.commands = [self.delete_action, export]
        self.toolbar.addActions(self.commands)
        self.table.view.addAction(self.delete_action)
        self.table.keys_selected.connect(lambda keys: self.delete_action.setEnabled(bool(keys)))

    def refresh(self) -> None:
        self.table.show_table(imported_logic_table(self.session.project))
        view = self.table.view
        view.header.setSectionResizeMode(_EFFECT_COLUMN, QHeaderView.ResizeMode.Stretch)
        if self.table.table.rows and not view.selected_rows():
            view.select_row(0)

    def reveal(self, key: Key) -> None:
        self.table.view.select_row(self.table.table.keys.index((key,)))

    def _delete(self) -> None:
        project, keys = self.session.project, self.table.selected_keys()
        items = (project.substitutions, project.alignments, project.rules)
        what = listed([own[key].name for key in keys for own in items if key in own], 3)
        left = delete_imported_logic(project, keys)
        gone = nodes_deleted(project, left)
        also = ["This can change results. Undo takes it back."]
        if gone:
            names = listed([project.node(key).name for key in gone])
            also.append(f"Used nowhere else, and deleted too: {names}.")
        if may_delete(self, project, what, gone, also):
            self.session.edit(f"Delete {what}", lambda _: left)
