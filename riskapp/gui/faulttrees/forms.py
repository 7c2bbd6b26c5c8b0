"""The properties of what is selected: a gate, an event, or else the tree itself."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from riskapp.display import numbers
from riskapp.figures.faulttree.symbols import SYMBOL_NAMES
from riskapp.gui.events.form import EventDataForm
from riskapp.gui.faulttrees.dynamic_fields import DYNAMIC_FIELDS, commit_dynamic, dynamic_rows
from riskapp.gui.faulttrees.editing import in_sentence
from riskapp.gui.faulttrees.tooltips import MEANINGS, where_used
from riskapp.gui.session import Session
from riskapp.gui.widgets.form import NO, YES, Form, FormField
from riskapp.gui.widgets.labels import Label
from riskapp.model.edits import faulttree as edits
from riskapp.model.errors import InputError
from riskapp.model.faulttree import FaultTree, Gate, inputs_that_count
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key
from riskapp.model.tree_graph import keys_under

_KINDS = {SYMBOL_NAMES[kind]: kind for kind in GateKind}
_NAME = FormField("name", "Name", help="Short and unique. Results and files use this.")
_LABEL = FormField("label", "Label", help="What happens, in words. The diagram shows this.")
_OWN_PAGE = FormField(
    "own_page", "On a page of its own", "check", "Draw it behind a transfer symbol."
)


class NodeProperties(QWidget):
    """Holds a form for each of the three, and shows the one that fits."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.gate_form = Form(self._commit_gate)
        self.event_form = EventDataForm(session)
        self.tree_form = Form(self._commit_tree)
        self.remark = Label(tone="muted")
        self._gate: Key = ""
        self._tree: Key = ""
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 6, 0, 0)
        for widget in (self.gate_form, self.event_form, self.tree_form, self.remark):
            column.addWidget(widget)
        column.addStretch(1)

    def show_item(self, key: Key | None) -> None:
        project = self.session.project
        is_event = key in project.events
        self.event_form.show_event(key if is_event else None)
        self.event_form.setVisible(is_event)
        self.gate_form.setVisible(key in project.gates)
        self.tree_form.setVisible(key in project.trees)
        self.remark.show_text(
            where_used(project, key) if key else "Select an event to see its data."
        )
        if gate := project.gates.get(key or ""):
            self._show_gate(gate)
        elif tree := project.trees.get(key or ""):
            self._show_tree(tree)

    def _show_gate(self, gate: Gate) -> None:
        self._gate, project = gate.key, self.session.project
        rows = [
            (_NAME, gate.name),
            (_LABEL, gate.label),
            (
                FormField("kind", "Type", "choice", MEANINGS[gate.kind], list(_KINDS)),
                SYMBOL_NAMES[gate.kind],
            ),
        ]
        if gate.kind is GateKind.AT_LEAST:
            inputs = f"of {numbers.counted(len(inputs_that_count(gate, project.gates)), 'input')}"
            rows.append((FormField("at_least", "At least", unit=inputs), str(gate.at_least)))
        rows += dynamic_rows(project, gate)
        if all(tree.top != gate.key for tree in project.trees.values()):
            rows.append((_OWN_PAGE, YES if gate.own_page else NO))
        self.gate_form.show_rows([*rows, (FormField("note", "Note", "text"), gate.note)], gate.key)

    def _commit_gate(self, field: str, text: str) -> None:
        key, apply = self._gate, self.session.apply
        if key not in self.session.project.gates:
            return
        name = self.session.project.gates[key].name
        if field == "name":
            apply(f"Rename {name}", lambda project: edits.rename(project, key, text))
        elif field == "kind":
            kind = _KINDS[text]
            apply(f"Change to {in_sentence(kind)}", lambda p: edits.set_gate_kind(p, key, kind))
        elif field == "at_least":
            count = _whole_number(text)
            apply(f"Change the vote of {name}", lambda p: edits.set_at_least(p, key, count))
        elif field in DYNAMIC_FIELDS:
            commit_dynamic(self.session, self.session.project.gates[key], field, text)
        elif field == "own_page":
            apply(
                f"Change the page of {name}", lambda p: edits.change(p, key, own_page=text == YES)
            )
        elif field == "label":
            apply(f"Label {name}", lambda project: edits.set_label(project, key, text.strip()))
        else:
            apply(f"Change the note of {name}", lambda p: edits.change(p, key, note=text))

    def _show_tree(self, tree: FaultTree) -> None:
        self._tree, project = tree.key, self.session.project
        self.tree_form.show_fields(
            [FormField("name", "Name of the tree")], {"name": tree.name}, tree.key
        )
        keys = keys_under(project.gates, [tree.top])
        gates = sum(key in project.gates for key in keys)
        self.remark.show_text(
            f"{numbers.counted(gates, 'gate')} and {numbers.counted(len(keys) - gates, 'event')}. "
            "Select one to see its properties."
        )

    def _commit_tree(self, field: str, text: str) -> None:
        if self._tree in self.session.project.trees:
            self.session.apply(
                "Rename fault tree", lambda p: edits.rename_tree(p, self._tree, text)
            )


def _whole_number(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise InputError(f"'{text}' is not a whole number.", "Type one, such as 2.") from None
