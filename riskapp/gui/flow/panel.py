"""The Flow workspace's side panel: the selection's form, and the functions not yet placed."""

from dataclasses import replace

from PySide6.QtWidgets import QListWidget, QSizePolicy, QVBoxLayout, QWidget

from riskapp.figures.functions.flow import GATE_MEANINGS
from riskapp.gui.flow.editor import FlowEditor
from riskapp.gui.widgets.form import NO, YES, Form, FormField
from riskapp.gui.widgets.labels import Label
from riskapp.gui.widgets.picker import ItemList
from riskapp.model.edits import flow as edits
from riskapp.model.edits.functions import rename_function
from riskapp.model.flow import Block, Branch, FlowGate, FlowGateKind, Part

_NAME = FormField("name", "Function", help="Every view shows the new name.")
_KIND = FormField(
    "kind",
    "Gate",
    "choice",
    choices=tuple(map(str, FlowGateKind)),
    help="\n".join(f"{kind}: {meaning}" for kind, meaning in GATE_MEANINGS.items()),
)
_LABEL = FormField("label", "Branch label", placeholder="Such as 'if in range' or 'until full'")
_ENDS = FormField("ends", "The flow ends on this branch", "check", help="As after an abort.")
_NOTE = FormField("note", "Note under this flow", "text")


class FlowPanel(QWidget):
    """With nothing selected, its form holds the note under the flow."""

    def __init__(self, editor: FlowEditor) -> None:
        super().__init__()
        self._editor = editor
        self._part: Part | None = None
        self._branch: Branch | None = None
        self._level = editor.level
        self.form = Form(self._commit)
        self.heading = Label(bold=True)
        self.unplaced = ItemList("Functions not yet placed")
        self.unplaced.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.unplaced.setDragDropMode(QListWidget.DragDropMode.DragOnly)
        self.unplaced.chosen.connect(editor.place)
        self._hint = Label(
            "Drag one in, or press Enter to put it after the selection.", tone="muted"
        )
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (self.form, self.heading, self.unplaced, self._hint):
            column.addWidget(widget, int(widget is self.unplaced))

    def show_unplaced(self) -> None:
        waiting = self._editor.waiting()
        self.unplaced.show_entries([(function.key, function.title) for function in waiting])
        self.heading.setText(
            f"Not yet placed ({len(waiting):,})" if waiting else "Every function is placed."
        )
        self.heading.setVisible(bool(self._editor.project.functions))
        self.unplaced.setVisible(bool(waiting))
        self._hint.setVisible(bool(waiting))
        tall = QSizePolicy.Policy.Expanding if waiting else QSizePolicy.Policy.Maximum
        self.setSizePolicy(QSizePolicy.Policy.Preferred, tall)

    def show_selection(self) -> None:
        editor = self._editor
        part, branch = self._part, self._branch = editor.part, editor.branch
        self._level = editor.level
        shown: dict[FormField, str] = {}
        if isinstance(part, Block) and (function := editor.project.functions.get(part.function)):
            shown[_NAME] = function.name
        elif isinstance(part, FlowGate):
            shown[_KIND] = part.kind
        if branch:
            shown[_LABEL] = branch.label
            gate = editor.index.holders[branch.key]
            if isinstance(gate, FlowGate) and not gate.kind.repeats:
                shown[_ENDS] = NO if branch.rejoins else YES
        rows = list(shown.items()) or [(_NOTE, editor.flow.note)]
        self.form.show_rows(rows, (editor.level, part.key if part else None))

    def _commit(self, name: str, text: str) -> None:
        apply, part, branch = self._editor.apply, self._part, self._branch
        if name == "note":
            apply("Edit note", lambda project: edits.set_flow_note(project, self._level, text))
        elif name == "name" and isinstance(part, Block):
            apply("Rename function", lambda project: rename_function(project, part.function, text))
        elif name == "kind" and part:
            apply("Change gate", lambda p: edits.change_gate(p, part.key, FlowGateKind(text)))
        elif branch and name == "label":
            apply("Label branch", lambda p: edits.replace_part(p, replace(branch, label=text)))
        elif branch:
            changed = replace(branch, rejoins=text == NO)
            apply("End or rejoin branch", lambda project: edits.replace_part(project, changed))
