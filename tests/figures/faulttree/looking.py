"""Reading a diagram as its reader would: by its words, and by where its ink is."""

import random
from itertools import combinations, pairwise

from riskapp.figures.diagram.shapes import Line, Rect, Text, Wiring, text_height
from riskapp.figures.diagram.text import text_width
from riskapp.model.edits.faulttree import change
from riskapp.model.gate_kinds import GateKind
from tests.model.edits.drawn_trees import random_tree


def words(node):
    return [
        line for shape in node.shapes if isinstance(shape, Text) for line in shape.lines if line
    ]


def words_by_key(diagram):
    return {node.key: words(node) for node in diagram.nodes}


def all_text(diagram):
    return " ".join(line for holder in (diagram, *diagram.nodes) for line in words(holder))


def tree_nodes(diagram):
    return [node for node in diagram.nodes if node.key]


def _placed(diagram, kind):
    for holder in (diagram, *diagram.nodes):
        x, y = (0, 0) if holder is diagram else holder.rect[:2]
        for shape in holder.shapes:
            shapes = shape.lines() if isinstance(shape, Wiring) else [shape]
            yield from ((holder, each, x, y) for each in shapes if isinstance(each, kind))


def text_rects(diagram):
    for _, text, x, y in _placed(diagram, Text):
        width = max(text_width(line, text.size, text.bold) for line in text.lines)
        height = text_height(len(text.lines), text.size)
        spare = (text.rect.width - width) * {"left": 0, "centre": 0.5, "right": 1}[text.align]
        if width:
            yield Rect(x + text.rect.x + spare, y + text.rect.centre[1] - height / 2, width, height)


def connector_rects(diagram):
    """The straight pieces of the lines that belong to no gate or event."""
    for holder, line, x, y in _placed(diagram, Line):
        if holder is diagram or not holder.key:
            for (x1, y1), (x2, y2) in pairwise(line.points):
                yield Rect(x + min(x1, x2), y + min(y1, y2), abs(x2 - x1), abs(y2 - y1))


def overlap(a, b, slack=0.1):
    return (
        a.x + slack < b.right
        and b.x + slack < a.right
        and a.y + slack < b.bottom
        and b.y + slack < a.bottom
    )


def clashes(rects):
    return [(a, b) for a, b in combinations(rects, 2) if overlap(a, b)]


def varied_tree(seed):
    """A random tree with every kind of gate, repeats, shared gates, own pages and a long gate."""
    chance = random.Random(seed)
    project = random_tree(chance.choice([12, 40, 120]), seed, repeats=0.4)
    gates = list(project.gates)  # Each stands before all that lie under it.
    for at, key in enumerate(gates):
        inputs = list(project.gates[key].inputs)
        if chance.random() < 0.25 and gates[at + 1 :]:
            inputs.insert(chance.randrange(len(inputs) + 1), chance.choice(gates[at + 1 :]))
        if chance.random() < 0.06:
            others = [*project.events, *gates[at + 1 :]]
            inputs += chance.sample(others, chance.randint(8, min(len(others), 70)))
        project = change(
            project,
            key,
            kind=chance.choice([kind for kind in GateKind if kind is not GateKind.NOT]),
            inputs=tuple(dict.fromkeys(inputs)),
            own_page=bool(at) and chance.random() < 0.08,
        )
    return change(project, "E0", label="a very long description " * 9, name="long-name-" * 4)
