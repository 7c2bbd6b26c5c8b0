"""A fault tree folded onto sheets of one size, joined by transfers that name both ends.

A *part* is a gate with as much of what lies under it as fits a sheet. A gate heads a part if it
has a page of its own, is used more than once, or had to be folded away. Small parts share a sheet.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, groupby

from riskapp.figures.diagram.legend import LegendEntry, legend_height
from riskapp.figures.diagram.packing import Size, placed_nodes, shelves, side_by_side
from riskapp.figures.diagram.shapes import SMALL_SIZE, Diagram, Line, Rect, Shape, Text, text_height
from riskapp.figures.diagram.sheets import DrawingSheet
from riskapp.figures.diagram.text import text_width, wrap
from riskapp.figures.diagram.tree_pages import split_tree
from riskapp.figures.drawing_options import DrawingLayout
from riskapp.figures.faulttree.describing import Described, NodeDescriber
from riskapp.figures.faulttree.drawing import TreePage, lay_out, page_title
from riskapp.figures.faulttree.legend import legend_of
from riskapp.figures.faulttree.marks import NO_MARKS, Marks
from riskapp.figures.faulttree.nodes import Look, Wording
from riskapp.figures.faulttree.symbols import ExtraSymbol, draw_symbol
from riskapp.figures.faulttree.unfolding import UnfoldedTree, page_tops, unfold_pages
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.tree_graph import acting_from_outside, keys_under

# Over a part stand two lines that say where it belongs, and the triangle of its transfer.
_HEADING_LINES, _TRIANGLE = 2, 16.0
_HEADING_HEIGHT = text_height(_HEADING_LINES, SMALL_SIZE) + _TRIANGLE + 2
_LONGEST_REFERENCE = 24.0  # The width of one sheet's number in a list.
_NARROWEST_CONTINUATION = 260.0
_NAMED_PARTS = 3


@dataclass(eq=False)
class _TreePart:
    page: TreePage
    key: Key
    transfers: dict[str, Key]  # By node id: the gates whose inputs are in other parts.
    inputs: range = range(0)  # Which of its gate's inputs it shows.
    sheet: int = 0
    users: list["_TreePart"] = field(default_factory=list)  # The parts that transfer to it.
    siblings: Sequence["_TreePart"] = ()  # All the parts of its gate, where one is too small.

    @property
    def has_heading(self) -> bool:
        return bool(self.users) or len(self.siblings) > 1

    def size(self, room: Size) -> Size:
        width, height, _, _ = self.page.arranged
        references = text_width("from sheets", SMALL_SIZE) + _LONGEST_REFERENCE * len(self.users)
        heading = _NARROWEST_CONTINUATION if len(self.siblings) > 1 else 0
        width = max(width, min(heading + references / 1.5, room[0]))
        return width, height + (_HEADING_HEIGHT if self.has_heading else 0)


_Rows = list[list[_TreePart]]  # Of one sheet.
_Looks = Mapping[_TreePart, Mapping[str, Look]]  # By node id.


def tree_sheets(
    project: Project,
    top: Key,
    room: Size,
    layout: DrawingLayout = DrawingLayout.STANDARD,
    marks: Marks = NO_MARKS,
    *,
    first_number: int = 1,
    notes: Sequence[str] = (),
) -> list[DrawingSheet]:
    """Draw all that lies under a gate. Each drawing fits the room together with its legend.

    The dependencies and restrictions that act on it from elsewhere follow. `notes` end each legend.
    """
    describer, values = NodeDescriber(project, layout), marks.value_texts()
    heads = [top, *acting_from_outside(project.gates, top)]
    trees = unfold_pages(
        project, heads, {*heads, *page_tops(project), *_shared_gates(project, heads)}
    )
    described = [(tree, describer.describe(tree)) for tree in trees]
    notes = [marks.value_note(layout), marks.conversion_note(project, top), *notes]
    endings = [LegendEntry(note) for note in notes if note]
    if marks.caveat:
        endings.append(LegendEntry(marks.caveat, bold=True))
    longest = _longest_legend([each for _, each in described], marks) + endings
    room = room[0], room[1] - legend_height(longest, room[0])
    parts = _parts(layout, described, room)
    filled: list[_Rows] = []
    for chapter in _chapters(project, heads, parts):
        filled += _filled(chapter, room)
    for number, rows in enumerate(filled, first_number):
        for part in chain(*rows):
            part.sheet = number

    sheets, tree_name = [], page_title(project, top)
    for rows in filled:
        looks = {
            part: _with_transfers(part, part.page.looks(marks, values), parts)
            for part in chain(*rows)
        }
        drawing = _drawing(_title(tree_name, top, list(looks)), rows, looks, room)
        sheets.append(DrawingSheet(drawing, _legend(looks) + endings))
    return sheets


def _drawing(title: str, rows: _Rows, looks: _Looks, room: Size) -> Diagram:
    def drawn(part: _TreePart) -> Diagram:
        return _headed(part, part.page.draw_with(looks[part]), room)

    return side_by_side(title, [list(map(drawn, row)) for row in rows])


def _legend(looks: _Looks) -> list[LegendEntry]:
    wordings: list[Wording] = []
    shown: list[Look] = []
    for part, own in looks.items():
        wordings += [part.page.described.wordings[name] for name in own]
        shown += own.values()
        if part.users:  # Its heading has a triangle.
            shown.append(Look(ExtraSymbol.TRANSFER))
    return legend_of(wordings, shown)


def _shared_gates(project: Project, heads: Sequence[Key]) -> set[Key]:
    gates = project.gates
    under = (gates[key] for key in keys_under(gates, heads) if key in gates)
    uses = Counter(key for gate in under for key in gate.inputs if key in gates)
    return {key for key, count in uses.items() if count > 1}


def _longest_legend(described: Sequence[Described], marks: Marks) -> list[LegendEntry]:
    """List all that any sheet might have to explain, so that room can be kept for it."""
    looks = {look for each in described for look in each.looks.values()}
    looks |= {Look(ExtraSymbol.TRANSFER, rank=rank) for rank in (None, *marks.ranks.values())}
    looks |= {Look(ExtraSymbol.TRANSFER, failed=failed) for failed in marks.states.values()}
    return legend_of([wording for each in described for wording in each.wordings.values()], looks)


def _parts(
    layout: DrawingLayout, trees: Iterable[tuple[UnfoldedTree, Described]], room: Size
) -> dict[Key, list[_TreePart]]:
    """Fold each tree until its parts fit, and link every transfer with the part it leads to."""
    parts: dict[Key, list[_TreePart]] = {}
    for tree, described in trees:
        place = partial(lay_out, layout, described, room[0])
        width, height = room[0], room[1] - _HEADING_HEIGHT
        pieces = split_tree(tree.root, tree.children, place, width, height, evenly=True)
        for root, arranged in pieces:
            keys = {name: tree.appearances[name].key for name in arranged.places}
            parents = Counter(each.parent for each in arranged.places.values())
            transfers = {
                name: key
                for name, key in keys.items()
                if name != root
                and name not in parents
                and (
                    tree.children.get(name) or described.looks[name].symbol is ExtraSymbol.TRANSFER
                )
            }
            siblings = parts.setdefault(keys[root], [])
            start = siblings[-1].inputs.stop if siblings else 0
            page = TreePage("", layout, arranged, described)
            inputs = range(start, start + parents[root])
            siblings.append(_TreePart(page, keys[root], transfers, inputs, siblings=siblings))
    for siblings in parts.values():
        for part in siblings:
            for key in dict.fromkeys(part.transfers.values()):
                parts[key][0].users.append(part)
    return parts


def _chapters(
    project: Project, starts: Sequence[Key], parts: Mapping[Key, list[_TreePart]]
) -> list[list[_TreePart]]:
    """Put the parts in reading order, depth first, with a chapter for each page of the editor."""
    own_pages, heads, seen, chapters = page_tops(project), list(starts), set(starts), []
    for head in heads:
        chapter: list[_TreePart] = []
        waiting = [head]
        while waiting:
            siblings = parts[waiting.pop()]
            chapter += siblings
            reached = dict.fromkeys(key for part in siblings for key in _from_the_left(part))
            new = [key for key in reached if key not in seen]
            seen.update(new)
            heads += [key for key in new if key in own_pages]
            waiting += [key for key in reversed(new) if key not in own_pages]
        chapters.append(chapter)
    return chapters


def _from_the_left(part: _TreePart) -> list[Key]:
    places = part.page.arranged.places
    names = sorted(part.transfers, key=lambda name: places[name].rect)
    return [part.transfers[name] for name in names]


def _filled(chapter: Sequence[_TreePart], room: Size) -> list[_Rows]:
    """Give each sheet's rows of parts. The head has its sheet to itself, unless all fit on it."""
    sheets = shelves([part.size(room) for part in chapter], room)
    if len(sheets) == 1:
        return [[[chapter[index] for index in row] for row in sheets[0]]]
    head, *rest = chapter
    sheets = shelves([part.size(room) for part in rest], room)
    return [[[head]], *([[rest[index] for index in row] for row in rows] for rows in sheets)]


def _with_transfers(
    part: _TreePart, looks: dict[str, Look], parts: Mapping[Key, list[_TreePart]]
) -> dict[str, Look]:
    for name, key in part.transfers.items():
        reference = f"sheet {parts[key][0].sheet}"
        value, is_score = looks[name].value, looks[name].is_score
        looks[name] = Look(
            ExtraSymbol.TRANSFER, value=value, is_score=is_score, reference=reference
        )
    root = part.page.root
    looks[root] = looks[root]._replace(continues=False)  # Its heading says so in full.
    return looks


def _headed(part: _TreePart, diagram: Diagram, room: Size) -> Diagram:
    """Write over a part where it comes from, and where the rest of its gate's inputs are."""
    width, height = part.size(room)
    left = (width - diagram.width) / 2
    shapes: list[Shape] = []
    if part.has_heading:
        box = diagram.nodes[0].rect
        middle, bottom = left + box.centre[0], _HEADING_HEIGHT + box.y
        triangle = Rect(middle - _TRIANGLE / 2, bottom - _TRIANGLE - 5, _TRIANGLE, _TRIANGLE)
        shapes += [Line(((middle, triangle.bottom), (middle, bottom)))]
        shapes += draw_symbol(ExtraSymbol.TRANSFER, triangle)
        lines = wrap(_heading(part), width, SMALL_SIZE, most_lines=_HEADING_LINES)
        long = max(text_width(line, SMALL_SIZE) for line in lines)
        high = text_height(len(lines), SMALL_SIZE)
        x = min(max(middle - long / 2, 0), width - long)
        shapes.append(Text(Rect(x, triangle.y - high - 1, long, high), lines, SMALL_SIZE))
    nodes = placed_nodes([(diagram, (left, height - diagram.height))])
    return Diagram("", width, height, shapes, nodes)


def _heading(part: _TreePart) -> str:
    clauses = []
    if len(part.siblings) > 1:
        others = _sheet_list(other.sheet for other in part.siblings if other is not part)
        first, last, count = part.inputs.start + 1, part.inputs.stop, part.siblings[-1].inputs.stop
        shown = f"inputs {first}–{last}" if first < last else f"input {first}"
        clauses.append(f"only {shown} of {count}, the rest on {others}")
    if part.users:
        clauses.append(f"from {_sheet_list(user.sheet for user in part.users)}")
    return "; ".join(clauses)


def _sheet_list(sheets: Iterable[int]) -> str:
    """Write 'sheet 3', or 'sheets 1, 2, 5–9'."""
    numbers, texts = sorted(set(sheets)), []
    for _, pairs in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0]):
        run = [str(number) for _, number in pairs]
        texts += [f"{run[0]}–{run[-1]}"] if len(run) > 2 else run
    return f"{'sheet' if len(numbers) == 1 else 'sheets'} {', '.join(texts)}"


def _title(tree_name: str, top: Key, parts: Sequence[_TreePart]) -> str:
    if parts[0].key == top:
        return f"{tree_name}, continued" if parts[0].inputs.start else tree_name
    labels = {part.key: part.page.described.wordings[part.page.root].label for part in parts}
    named = list(labels.values())[:_NAMED_PARTS]
    more = f" and {len(labels) - len(named)} more" if len(labels) > len(named) else ""
    return f"{tree_name}: {'; '.join(named)}{more}"
