"""The editor's commands, with their keys, menus and palette."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from riskapp.figures.drawing_options import DrawingLayout
from riskapp.figures.faulttree.symbols import SYMBOL_NAMES
from riskapp.figures.faulttree.unfolding import Showing
from riskapp.gui import theme
from riskapp.gui.faulttrees.clipboard import TreeClipboard
from riskapp.gui.faulttrees.editing import TreeEditor, in_sentence
from riskapp.gui.faulttrees.palette import symbol_icon
from riskapp.gui.faulttrees.tooltips import MEANINGS
from riskapp.gui.widgets.actions import separator
from riskapp.gui.widgets.canvas_commands import CanvasCommands
from riskapp.gui.widgets.labels import Label
from riskapp.gui.widgets.picker import Picker, matching
from riskapp.model.dormancy import COLD, HOT
from riskapp.model.faulttree import Event, EventKind, Gate
from riskapp.model.gate_kinds import GateKind

_GATE_KEYS = {
    GateKind.OR: "O",
    GateKind.AND: "A",
    GateKind.AT_LEAST: "K",
    GateKind.XOR: "X",
    GateKind.NOT: "N",
    GateKind.INHIBIT: "I",
    GateKind.SPARE: "S",
    GateKind.PRIORITY_AND: "B",
    GateKind.PRIORITY_OR: "V",
    GateKind.DEPENDENCY: "D",
    GateKind.SEQUENCE: "Q",
    GateKind.EXCLUSION: "M",
}
_SPARES = {
    "Give it a cold spare": COLD,
    "Give it a warm spare (0.1)": 0.1,
    "Give it a hot spare": HOT,
}
_STATIC = [kind for kind in _GATE_KEYS if not kind.rule.is_dynamic]
_DYNAMIC = [kind for kind in _GATE_KEYS if kind.rule.is_dynamic]
_EVENT_KEYS = {EventKind.BASIC: "E", EventKind.UNDEVELOPED: "U", EventKind.HOUSE: "H"}
_CAPTIONS = {
    GateKind.OR: "OR",
    GateKind.AND: "AND",
    GateKind.AT_LEAST: "Vote",
    EventKind.BASIC: "Event",
}


class TreeCommands(CanvasCommands):
    """All that can be done to a fault tree's diagram, in the groups that its menus show."""

    def __init__(self, editor: TreeEditor, outline_switch: QAction) -> None:
        super().__init__(editor.view, editor.view.sheet_drawer)
        self.editor, self.view = editor, editor.view
        self.clipboard = TreeClipboard(editor)
        self.palette: dict[GateKind | EventKind, QAction] = {
            **{kind: self._palette_action(kind, _GATE_KEYS[kind]) for kind in _STATIC},
            **{kind: self._palette_action(kind, key) for kind, key in _EVENT_KEYS.items()},
        }
        self.dynamic = self._dynamic()
        self.adding = self._adding()
        self.changing = self._changing()
        self.copying = self._copying()
        self.arranging = self._submenu("Arrange", self._arranging())
        self.supposing = self._supposing()
        self.sending = [
            self.command("Send to a study…", self._send_to_study, "", self._has_probability),
            self.command("Calibrate C on this gate", self._calibrate, "", editor.selected_gate),
        ]
        self.viewing = self._submenu(
            "View", [*self.canvas_actions.view, outline_switch, *self._viewing()]
        )
        going = [self._fold, self._follow, self._repeat, *self.supposing]
        self._on_node = self.separated(
            self.adding, [*self.changing, self.arranging], self.copying, going, self.sending
        )
        self._on_paper = self.separated(
            self.adding, self.copying, [self.viewing], self.canvas_actions.output
        )
        self.view.redrawn.connect(self.enable)

    def context_menu(self) -> list[QAction]:
        return self._on_node if self.view.current else self._on_paper

    def enable(self) -> None:
        super().enable()
        gate = self.editor.selected_gate()
        self._own_page.setChecked(bool(gate and gate.own_page))

    def menu_entries(self) -> list[QAction]:
        return self.separated(
            self.adding,
            [*self.changing, self.arranging],
            self.copying,
            [self._submenu("What if", self.supposing), self.viewing],
            self.sending,
            self.canvas_actions.output,
        )

    def _palette_action(self, kind: GateKind | EventKind, key: str) -> QAction:
        help_text = f"Add: {in_sentence(kind)}. {MEANINGS[kind]} Click, or drag it into place."
        run = partial(self.editor.add, kind)
        action = self.command(SYMBOL_NAMES[kind], run, key, lambda: True, help=help_text)
        action.setIcon(symbol_icon(kind))
        if kind in _CAPTIONS:
            action.setIconText(_CAPTIONS[kind])
        else:
            action.setPriority(QAction.Priority.LowPriority)  # A toolbar then shows only its icon.
        return action

    def _dynamic(self) -> QAction:
        """Gather the dynamic gates in one menu, which a static tree has no need to open."""
        gates = [self._palette_action(kind, _GATE_KEYS[kind]) for kind in _DYNAMIC]
        help_text = "Put the selection under a spare gate, with a copy of itself as the spare."
        spares = [
            self.command(text, partial(self.editor.add_spare, dormancy), help=help_text)
            for text, dormancy in _SPARES.items()
        ]
        menu = self._submenu(
            "Dynamic gates", [*gates, separator(self.view), *spares], explained=True
        )
        menu.setIcon(symbol_icon(GateKind.SPARE))
        menu.setIconText("Dynamic")
        menu.setToolTip("Dynamic gates: spares, orders of failure and dependencies")
        return menu

    def _adding(self) -> list[QAction]:
        editor, sibling = self.editor, partial(self.editor.add, EventKind.BASIC, beside=True)
        existing = self.command("Existing gate or event…", self._pick, "Shift+E", self.has_diagram)
        return [
            self.command("Add an input", editor.add_input, "Tab Ins", self.has_diagram),
            self.command("Add a sibling", sibling, "Return Enter", self.has_diagram),
            self._submenu("Add", [*self.palette.values(), existing]),
            self.dynamic,
        ]

    def _changing(self) -> list[QAction]:
        editor = self.editor
        kinds, above = [], []
        for kind, key in _GATE_KEYS.items():
            name, shortcut = SYMBOL_NAMES[kind], "Ctrl+G" if kind is GateKind.OR else ""
            capital = f"Shift+{key}"
            offer = self.command(name, partial(editor.offer_kind, kind, capital), capital)
            offer.setAutoRepeat(False)
            change = partial(editor.change_kind, kind)
            if kind is _DYNAMIC[0]:
                kinds.append(separator(self.view))
                above.append(separator(self.view))
            kinds.append(self.command(f"{name}\t{capital} twice", change))
            kinds[-1].setIcon(symbol_icon(kind))
            if kind.rule.has_output:
                above.append(self.command(name, partial(editor.insert_above, kind), shortcut))
                above[-1].setIcon(symbol_icon(kind))
        return [
            self.command("Rename", editor.rename, "F2"),
            self.command("Change the short name", partial(editor.rename, name=True), "Shift+F2"),
            self._submenu("Change to", kinds),
            self._submenu("Insert a gate above", above),
        ]

    def _copying(self) -> list[QAction]:
        board, view = self.clipboard, self.view
        self.command(
            "Select all", lambda: view.select(view.nodes, False), "Ctrl+A", self.has_diagram
        )
        return [
            self.command("Cut", partial(board.copy, cut=True), "Ctrl+X"),
            self.command("Copy", board.copy, "Ctrl+C"),
            self.command("Paste an independent copy", board.paste_copy, "Ctrl+V", self._has_gate),
            self.command(
                "Paste the same again, as a repeat",
                board.paste_same,
                "Ctrl+Shift+V",
                self._has_gate,
            ),
            self.command("Delete", self.editor.delete, "Del Backspace"),
        ]

    def _arranging(self) -> list[QAction]:
        editor, gate = self.editor, self.editor.selected_gate
        self._own_page = self.command(
            "On a page of its own", editor.toggle_own_page, "P", self._may_have_page
        )
        self._own_page.setCheckable(True)
        return [
            self.command("Move earlier", partial(editor.shift, -1), "Ctrl+Left Ctrl+Up"),
            self.command("Move later", partial(editor.shift, 1), "Ctrl+Right Ctrl+Down"),
            self.command("Delete the gate, keep its inputs", editor.dissolve, "Shift+Del", gate),
            self._own_page,
            self.command("Make it a fault tree too", editor.make_tree, "", self._may_have_page),
        ]

    def _supposing(self) -> list[QAction]:
        view = self.view

        def suppose(failed: bool) -> None:
            view.suppose((node.key for node in view.selected), failed)

        return [
            self.command("Mark as failed", partial(suppose, True), "F", self._event_selected),
            self.command("Mark as working", partial(suppose, False), "W", self._event_selected),
            self.command("Clear the marks", view.clear_what_if, "Shift+W", lambda: view.states),
        ]

    def _viewing(self) -> list[QAction]:
        editor, view = self.editor, self.view
        self._fold = self.command(
            "Collapse or expand", editor.toggle_collapsed, "Space", editor.selected_gate
        )
        self._follow = self.command("Follow the transfer", editor.follow, "T", self._at_transfer)
        self._repeat = self.command(
            "Go to the next repeat", editor.next_repeat, "R", self._at_repeat
        )
        self.compact = self.command(
            "Compact layout",
            lambda: view.set_tree_layout(
                DrawingLayout.COMPACT if self.compact.isChecked() else DrawingLayout.STANDARD
            ),
            "",
            self.has_diagram,
            help="Compact layout: indented columns, which show more of a tree at once",
        )
        self.compact.setIcon(theme.icon("view-column-outline"))
        self.compact.setCheckable(True)
        self.compact.setChecked(view.tree_layout is DrawingLayout.COMPACT)
        names = self._switch("Short names", "shows_names")
        self._conditions[names] = lambda: view.tree_layout is DrawingLayout.COMPACT
        return [
            self.compact,
            names,
            self._switch("Colour by importance", "shows_importance"),
            self._fold,
            self.command("Collapse all", self._collapse_all, "-", self.has_diagram),
            self.command("Expand all", lambda: view.set_collapsed(()), "+ =", self.has_diagram),
            self._follow,
            self._repeat,
            self.command("Previous page", view.go_back, "Alt+Left", lambda: view.history),
        ]

    def _switch(self, text: str, setting: str) -> QAction:
        def toggle() -> None:
            setattr(self.view, setting, action.isChecked())
            self.view.redraw()

        action = self.command(text, toggle, "", self.has_diagram)
        action.setCheckable(True)
        action.setChecked(getattr(self.view, setting))
        return action

    def _submenu(
        self, title: str, actions: Sequence[QAction], *, explained: bool = False
    ) -> QAction:
        menu = QMenu(title, self.view)
        menu.setToolTipsVisible(explained)
        menu.addActions(actions)
        return menu.menuAction()

    def _pick(self) -> None:
        project = self.editor.project
        nodes: list[Gate | Event] = [*project.events.values(), *project.gates.values()]
        titles = {n.key: f"{n.name}   {n.label}   ({SYMBOL_NAMES[n.kind]})" for n in nodes}
        picker = Picker(
            self.view,
            "Use an existing gate or event",
            "Type part of a name or a label",
            partial(matching, titles),
            lambda key, _: self.editor.use_existing(key),
        )
        hint = "It becomes a repeat: one failure, wherever it appears."
        picker.body.addWidget(Label(hint, tone="muted"))
        picker.open()

    def _send_to_study(self) -> None:
        from riskapp.gui.logistics.link_dialog import send_to_study

        send_to_study(self.view, self.editor.session, self.view.selected[-1].key)

    def _calibrate(self) -> None:
        from riskapp.gui.experts.calibration import calibrate_on

        calibrate_on(self.view, self.editor.session, self.view.selected[-1].key)

    def _collapse_all(self) -> None:
        self.view.set_collapsed(node.key for node in self.view.diagram.nodes[1:] if node.container)

    def _has_gate(self) -> bool:
        return self.has_diagram() and self.view.diagram.nodes[0].container

    def _has_probability(self) -> bool:
        if gate := self.editor.selected_gate():
            return gate.kind.rule.has_output
        node = self.view.current
        return node is not None and node.key in self.editor.project.events

    def _event_selected(self) -> bool:
        return any(node.key in self.editor.project.events for node in self.view.selected)

    def _may_have_page(self) -> bool:
        gate, trees = self.editor.selected_gate(), self.editor.project.trees
        return gate is not None and all(tree.top != gate.key for tree in trees.values())

    def _at_transfer(self) -> bool:
        node = self.view.current
        if node and node.parent:
            return self.view.showing(node) in (Showing.ELSEWHERE, Showing.OWN_PAGE)
        return self._times_used() > 0

    def _at_repeat(self) -> bool:
        return self._times_used() > 1

    def _times_used(self) -> int:
        node, gates = self.view.current, self.editor.project.gates
        return sum(node.key in gate.inputs for gate in gates.values()) if node else 0
