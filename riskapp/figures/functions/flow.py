"""The functional flow block diagram (FFBD).

A node's id is the key of its block, gate or branch. Further nodes of the same part add a suffix,
which `part_key` takes off again.
"""

import math

from riskapp.figures.diagram.export import PAGE_HEIGHT, PAGE_WIDTH
from riskapp.figures.diagram.shapes import (
    SMALL_SIZE,
    Box,
    Diagram,
    Ellipse,
    Ink,
    Line,
    Node,
    Rect,
    Shape,
    Text,
    text_height,
)
from riskapp.figures.diagram.text import text_width, wrap
from riskapp.figures.functions.flow_layout import (
    ARROW,
    TURN,
    Piece,
    as_diagram,
    in_parallel,
    in_row,
    in_series,
    looped,
    parallel_overhead,
    plain_line,
    room_within,
    single,
)
from riskapp.figures.functions.page_breaks import cut_into_pages
from riskapp.model.flow import Block, Branch, Flow, FlowGate, FlowGateKind, Step
from riskapp.model.functions import Function, Outline
from riskapp.model.keys import Key
from riskapp.model.project import Project

START, END, LABEL = "/start", "/end", "/label"
GATE_MEANINGS = {
    FlowGateKind.AND: "All branches are performed",
    FlowGateKind.OR: "Any one branch is performed",
    FlowGateKind.GO_NO_GO: "The check before it passes (GO) or fails (NO GO)",
    FlowGateKind.ITERATION: "Iteration: the steps run a set number of times",
    FlowGateKind.REPETITION: "Repetition: the steps run once for each of several items",
    FlowGateKind.LOOP: "Loop: the steps run again until a condition holds",
}

_BLOCK_WIDTH, _CIRCLE, _LABEL_WIDTH = 108, 32, 78
_NUMBER_HEIGHT, _PADDING = 16, 5
_NARROWEST_FRAME = 260  # With less room than this, a function's own flow stays closed.
_MISSING = Function(number="?", name="Missing function")


def part_key(node_id: str) -> Key:
    """Give the key of the block, gate or branch that a node of the diagram belongs to."""
    return node_id.removesuffix(START).removesuffix(END).removesuffix(LABEL)


def flow_title(project: Project, function: Key | None) -> str:
    if function is None:
        return "Functional flow"
    return f"Flow of {project.functions.get(function, _MISSING).title}"


def flow_diagram(
    project: Project,
    flow: Flow,
    width: float = PAGE_WIDTH,
    *,
    nested: bool = False,
    editing: bool = False,
) -> Diagram:
    """Draw one flow; if `nested`, with each function's own flow inside its first block.

    For `editing`, an empty branch is drawn as a slot that can be selected.
    """
    return _FlowDrawer(project, nested=nested, editing=editing).diagram(flow, width)


def flow_diagrams(project: Project, width: float = PAGE_WIDTH, *, nested: bool) -> list[Diagram]:
    """Draw every flow once: each on its own, or inside its function's block where it has one."""
    drawer = _FlowDrawer(project, nested=nested, editing=False)
    flows = (drawer.flows.get(key) for key in (None, *Outline(project.functions)))
    return [
        drawer.diagram(flow, width) for flow in flows if flow and flow.function not in drawer.drawn
    ]


def flow_pages(
    project: Project,
    width: float = PAGE_WIDTH,
    height: float = PAGE_HEIGHT,
    *,
    nested: bool = False,
) -> list[Diagram]:
    """Draw every flow on pages of a size. One that is too long runs on over the next pages."""
    diagrams = flow_diagrams(project, width, nested=nested)
    return [page for diagram in diagrams for page in cut_into_pages(diagram, height)]


class _FlowDrawer:
    def __init__(self, project: Project, *, nested: bool, editing: bool) -> None:
        self._project, self._nested, self._editing = project, nested, editing
        self.flows = {flow.function: flow for flow in project.flows.values() if flow.sequence.steps}
        self.drawn: set[Key | None] = set()

    def diagram(self, flow: Flow, width: float) -> Diagram:
        self.drawn.add(flow.function)
        room, key = room_within(width), flow.sequence.key
        start, end = _terminal(key + START, "Start"), _terminal(key + END, "End")
        ends = (2 if len(flow.sequence.steps) == 1 else 1) * (start.width + ARROW)
        # Start and End stay with their neighbours, and never take a row to themselves.
        pieces = self._steps(flow.sequence, room - ends) or [plain_line()]
        pieces[0] = in_row([start, pieces[0]])
        pieces[-1] = in_row([pieces[-1], end])
        whole = in_series(pieces, room, entered=False, left_again=False)
        diagram = as_diagram(flow_title(self._project, flow.function), whole)
        return _with_note(diagram, flow.note, width) if flow.note else diagram

    def _steps(self, branch: Branch, room: float) -> list[Piece]:
        if not branch.steps and self._editing:
            return [_slot(branch)]
        if len(branch.steps) > 1:
            room -= ARROW + 2 * TURN  # For the lines from one row to the next.
        return [self._step(step, room) for step in branch.steps]

    def _step(self, step: Step, room: float) -> Piece:
        if isinstance(step, Block):
            return self._block(step, room)
        if not step.branches:
            return _circle(step.key, step, step.kind)
        if step.kind.repeats and len(step.branches) == 1:
            return self._loop(step, room)
        return self._fork(step, room)

    def _fork(self, gate: FlowGate, room: float) -> Piece:
        check = gate.kind is FlowGateKind.GO_NO_GO
        opening = _junction(gate) if check else _circle(gate.key, gate, gate.kind)
        closing = _circle(gate.key + END, gate, FlowGateKind.OR if check else gate.kind)
        room -= parallel_overhead(opening, closing)
        branches = []
        for index, branch in enumerate(gate.branches):
            lead = [_outcome(branch, passes=index == 0)] if check else []
            if branch.label:
                lead.append(_on_line(_label(branch, _LABEL_WIDTH)))
            rest = room - sum(piece.width + ARROW for piece in lead)
            ending = [] if branch.rejoins else [_terminal(branch.key + END, "End")]
            steps = self._steps(branch, rest - sum(end.width + ARROW for end in ending)) + ending
            body = [in_series(steps, rest, left_again=branch.rejoins)] if steps else []
            branches.append((in_row(lead + body or [plain_line()]), branch.rejoins))
        return in_parallel(opening, branches, closing)

    def _loop(self, gate: FlowGate, room: float) -> Piece:
        branch = gate.branches[0]
        room -= 2 * (_CIRCLE + ARROW)
        body = in_series(self._steps(branch, room) or [plain_line(_BLOCK_WIDTH)], room)
        label = _label(branch, body.width + 2 * ARROW) if branch.label else None
        opening, closing = (_circle(gate.key + suffix, gate, gate.kind) for suffix in ("", END))
        return looped(opening, body, closing, label)

    def _block(self, block: Block, room: float) -> Piece:
        function = self._project.functions.get(block.function, _MISSING)
        inner = self.flows.get(block.function)
        if inner and self._nested and block.function not in self.drawn and room > _NARROWEST_FRAME:
            self.drawn.add(block.function)
            room -= 2 * ARROW
            return _frame(block, function, in_series(self._steps(inner.sequence, room), room))
        lines = wrap(function.name, _BLOCK_WIDTH - 2 * _PADDING - 2)
        height = math.ceil(_NUMBER_HEIGHT + text_height(max(len(lines), 2)) + 2 * _PADDING)
        box = Rect(0, 0, _BLOCK_WIDTH, height)
        top = Rect(_PADDING, 1, _BLOCK_WIDTH - 2 * _PADDING, _NUMBER_HEIGHT - 1)
        number = wrap(function.number, top.width - (32 if inner else 0), SMALL_SIZE, most_lines=1)
        shapes: list[Shape] = [
            Box(box, Ink.TINT if inner else Ink.BOX, Ink.LINE),
            Line(((0, _NUMBER_HEIGHT), (_BLOCK_WIDTH, _NUMBER_HEIGHT)), Ink.BORDER),
            Text(top, number, SMALL_SIZE, ink=Ink.MUTED, align="left"),
            Text(box._replace(y=_NUMBER_HEIGHT, height=height - _NUMBER_HEIGHT), lines),
        ]
        if inner:
            shapes.append(Text(top, ["flow +"], SMALL_SIZE, True, Ink.ACCENT, "right"))
        tooltip = function.title + ("\nIt has a flow of its own." if inner else "")
        return single(Node(block.key, block.function, box, shapes, function.name, tooltip=tooltip))


def _frame(block: Block, function: Function, body: Piece) -> Piece:
    """Draw a function's own flow inside its block, of which the heading can be selected."""
    width = body.width + 2 * ARROW
    lines = wrap(function.title, width - 2 * _PADDING, bold=True, most_lines=3)
    band = Rect(0, 0, width, math.ceil(text_height(len(lines))) + 8)
    inset = band._replace(x=_PADDING + 1, width=width - 2 * _PADDING)
    shapes: list[Shape] = [
        Box(band, Ink.TINT, Ink.LINE),
        Text(inset, lines, bold=True, align="left"),
    ]
    top = band.height + 10
    frame = Piece(width, top + body.height + 10, top + body.entry, top + body.exit, pointed=False)
    frame.shapes.append(Box(Rect(0, 0, width, frame.height), None, Ink.BORDER))
    frame.join((0, frame.entry), (ARROW, frame.entry), arrow=body.pointed)
    frame.join((width - ARROW, frame.exit), (width, frame.exit))
    frame.nodes.append(
        Node(block.key, block.function, band, shapes, function.name, tooltip=function.title)
    )
    frame.inner.append((ARROW, top, body))
    return frame


def _circle(node_id: str, gate: FlowGate, text: str) -> Piece:
    box = Rect(0, 0, _CIRCLE, _CIRCLE)
    shapes: list[Shape] = [Ellipse(box, Ink.ACCENT_TINT), Text(box, [text], SMALL_SIZE, bold=True)]
    return single(Node(node_id, gate.key, box, shapes, text, tooltip=GATE_MEANINGS[gate.kind]))


def _junction(gate: FlowGate) -> Piece:
    box = Rect(0, 0, 12, 12)
    node = Node(gate.key, gate.key, box, [Ellipse(box, Ink.LINE)], tooltip=GATE_MEANINGS[gate.kind])
    return single(node, pointed=False)


def _outcome(branch: Branch, *, passes: bool) -> Piece:
    box = Rect(0, 0, _CIRCLE, _CIRCLE)
    shapes: list[Shape] = [
        Ellipse(box, Ink.GOOD_TINT if passes else Ink.ERROR_TINT),
        Text(box, ["GO"] if passes else ["NO", "GO"], SMALL_SIZE, bold=True),
    ]
    tooltip = "The check passes" if passes else "The check fails"
    return single(Node(branch.key + START, branch.key, box, shapes, branch.label, tooltip=tooltip))


def _terminal(node_id: str, text: str) -> Piece:
    box = Rect(0, 0, 40, 22)
    shapes: list[Shape] = [Box(box, Ink.TINT, Ink.LINE, radius=11), Text(box, [text], SMALL_SIZE)]
    return single(Node(node_id, node_id, box, shapes))


def _slot(branch: Branch) -> Piece:
    box = Rect(0, 0, _BLOCK_WIDTH, 30)
    shapes: list[Shape] = [
        Box(box, None, dashed=True),
        Text(box, ["empty"], SMALL_SIZE, ink=Ink.MUTED),
    ]
    tooltip = "Insert a function here, or drag one in. Left empty, the flow passes straight on."
    return single(Node(branch.key, branch.key, box, shapes, container=True, tooltip=tooltip))


def _label(branch: Branch, widest: float) -> Node:
    lines = wrap(branch.label, widest, SMALL_SIZE, most_lines=6)
    width = math.ceil(max(text_width(line, SMALL_SIZE) for line in lines)) + 4
    box = Rect(0, 0, width, math.ceil(text_height(len(lines), SMALL_SIZE)) + 4)
    shapes: list[Shape] = [Text(box, lines, SMALL_SIZE, ink=Ink.MUTED)]
    return Node(branch.key + LABEL, branch.key, box, shapes, branch.label, tooltip=branch.label)


def _on_line(label: Node) -> Piece:
    _, _, width, height = label.rect
    piece = Piece(width, height + 4, height, height, pointed=False, nodes=[label])
    piece.join((0, height), (width, height))
    return piece


def _with_note(diagram: Diagram, note: str, width: float) -> Diagram:
    margin = (width - room_within(width)) / 2
    lines = wrap(note, room_within(width))
    needed = max(map(text_width, lines))
    box = Rect(margin, diagram.height, needed, text_height(len(lines)))
    return diagram._replace(
        width=max(diagram.width, needed + 2 * margin),
        height=box.bottom + margin,
        shapes=[*diagram.shapes, Text(box, lines, ink=Ink.MUTED, align="left")],
    )
