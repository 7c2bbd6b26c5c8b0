"""An event tree as a diagram: a column for each functional event, and a row for each sequence.

A fork's first state runs straight on, and each other one steps down to a row of its own.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice
from typing import NamedTuple

from riskapp.display.numbers import NO_VALUE, number, probability, whole
from riskapp.figures.diagram.shapes import (
    SMALL_SIZE,
    TEXT_SIZE,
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
from riskapp.figures.scenarios import wording
from riskapp.figures.scenarios.spots import Drawing, Scene, Spot, SpotRole, is_unlinked
from riskapp.model.edits.responses import column_failure
from riskapp.model.keys import Key
from riskapp.model.scenarios.event_trees import FunctionalEvent, Path, Route

MOST_ROWS = 1000
ROW_HEIGHT, MARGIN = 32.0, 6.0
SCREEN_WIDTH = 970.0  # What a laptop's window leaves for it.

_NARROWEST, _ROOMY, _WIDEST = 66.0, 100.0, 132.0  # Of a functional event's column.
_START_WIDTH, _NUMBER_WIDTH, _END_WIDTH, _FIGURE_WIDTH = 124.0, 34.0, 144.0, 76.0
_PADDING, _STEP = 4.0, 6.0  # A fork stands this far inside its column.
_LABEL_HEIGHT = 13.0  # A state and its detail keep close to their own line.
_NAME_LINES, _LABEL_LINES = 3, 4
_PROBABILITY, _FREQUENCY, _PRODUCT = "Probability", "Frequency per year", "If multiplied"


class SequenceRow(NamedTuple):
    """One way through the tree, which is drawn as one row."""

    number: int
    paths: tuple[Path, ...]  # From the tree's start.
    places: tuple[int, ...]  # The column of each path's fork. The start's is -1.
    route: Route


class EventTreeDrawer:
    """Draws any run of a tree's rows and columns, so that a large tree can go on several sheets."""

    def __init__(self, scene: Scene, width: float = SCREEN_WIDTH, *, editing: bool = False) -> None:
        """While `editing`, nothing moves as the results come and go."""
        self._scene, self._project, self._tree = scene, scene.project, scene.tree
        self._forks = {path.key: fork for fork in self._tree.forks.values() for path in fork.paths}
        self._numbers = wording.fork_numbers(self._tree)
        self.joined = wording.joined_forks(self._tree)
        self._failures = {
            column.key: column_failure(self._tree, column)
            for column in self._tree.functional_events
        }
        self._branch = cache(self._draw_branch)  # A joined path is drawn many times.
        rows = list(islice(self._unfold(), MOST_ROWS + 1))
        self.rows, self.is_cut_short = rows[:MOST_ROWS], len(rows) > MOST_ROWS
        self.column_count = max(len(self._failures), *(row.places[-1] + 1 for row in self.rows))
        self.figures = self._figure_headings(editing)
        self._results_width = _END_WIDTH + _FIGURE_WIDTH * len(self.figures)
        room = width - 2 * MARGIN - _START_WIDTH - _NUMBER_WIDTH - self._results_width
        if editing and not self.shows_products:
            room -= _FIGURE_WIDTH  # The next result may need that column.
        self.columns_that_fit = max(1, int(room // _NARROWEST))
        self._width = min(max(room // max(self.column_count, 1), _NARROWEST), _WIDEST)
        self.heading_height = 2 * _PADDING + max(
            _stacked_height(texts)
            for texts in (self._start_texts(), *map(self._texts, self._tree.functional_events))
        )

    @property
    def is_roomy(self) -> bool:
        """Whether all the columns fit the width, with room for their labels."""
        return self._width >= _ROOMY

    @property
    def shows_products(self) -> bool:
        return _PRODUCT in self.figures

    def draw(
        self, rows: Sequence[SequenceRow] | None = None, columns: range | None = None
    ) -> Drawing:
        rows = self.rows if rows is None else rows
        columns = range(self.column_count) if columns is None else columns
        top = MARGIN + self.heading_height
        bottom = top + ROW_HEIGHT * len(rows) + _PADDING
        right = self._left(columns.stop, columns) + _NUMBER_WIDTH
        right += self._results_width if columns.stop == self.column_count else 0
        shapes: list[Shape] = [
            Line(((x, top), (x, bottom)), Ink.TINT)
            for x in (self._left(at, columns) for at in range(columns.start, columns.stop + 1))
        ]
        cells = list(self._headings(columns))
        heights: dict[Route, float] = {}  # Of the line of each route that is drawn already.
        for at, row in enumerate(rows):
            y = top + _PADDING + at * ROW_HEIGHT
            shapes += self._lines(row, y + ROW_HEIGHT / 2, columns, heights)
            cells += self._cells(row, y, columns, heights)
            heights |= {
                row.route[:count]: y + ROW_HEIGHT / 2
                for count in range(1, len(row.paths) + 1)
                if row.route[:count] not in heights
            }
        shapes += self.result_headings(columns)
        nodes, spots = [node for _, node in cells], {spot.id: spot for spot, _ in cells}
        diagram = Diagram(self._scene.title, right + MARGIN, bottom + MARGIN, shapes, nodes)
        return Drawing(diagram, spots)

    def result_headings(self, columns: range) -> list[Shape]:
        widths = {"No.": _NUMBER_WIDTH}
        if columns.stop == self.column_count:
            widths |= {"End state": _END_WIDTH} | dict.fromkeys(self.figures, _FIGURE_WIDTH)
        shapes: list[Shape] = []
        x = self._left(columns.stop, columns)
        for heading, width in widths.items():
            rect = Rect(x, MARGIN, width, self.heading_height)
            lines = wrap(heading, width - _PADDING, bold=True)
            shapes += [Box(rect, Ink.TINT, radius=0), Text(rect, lines, bold=True)]
            x += width
        return shapes

    def clipped_details(self, rows: Sequence[SequenceRow]) -> list[str]:
        """Write out in full what is too long for a column, since paper has no tooltips."""
        notes: dict[Key, str] = {}
        for row in rows:
            for path in row.paths[1:]:
                detail = self._detail(path)
                if text_width(detail, SMALL_SIZE) > self._width - _STEP - _PADDING:
                    at = self._tree.columns()[self._forks[path.key].functional_event]
                    name = self._tree.functional_events[at].name
                    notes.setdefault(path.key, f"No. {row.number}, {name} {path.state}: {detail}.")
        return list(notes.values())

    def _unfold(self) -> Iterator[SequenceRow]:
        columns = self._tree.columns()
        for count, paths in enumerate(self._tree.unfolded(), 1):
            places = [-1]
            for path in paths[1:]:
                # An imported path may ask against the order of the columns.
                own = columns.get(self._forks[path.key].functional_event, 0)
                places.append(max(own, places[-1] + 1))
            yield SequenceRow(count, paths, tuple(places), tuple(path.key for path in paths))

    def _figure_headings(self, editing: bool) -> list[str]:
        initiator, chances = self._scene.initiator, self._scene.rows.values()
        if initiator is None or not (editing or chances):
            return []
        headings = [_PROBABILITY]
        if editing or any(chance.frequency is not None for chance in chances):
            headings.append(_FREQUENCY)
        if any(chance.product_differs for chance in chances):
            headings.append(_PRODUCT)
        return headings

    def _left(self, place: int, columns: range) -> float:
        return MARGIN + _START_WIDTH + (place - columns.start) * self._width

    def _start_texts(self) -> list[Text]:
        item, remark = self._scene.initiator or self._tree, wording.start_remark(self._scene)
        return _heading_texts(item.name, item.label, remark, Ink.ACCENT, _START_WIDTH)

    def _texts(self, column: FunctionalEvent) -> list[Text]:
        failure = self._failures[column.key]
        remark, ink = "", Ink.ACCENT
        if failure:
            remark = wording.instruction_text(self._project, failure)
        elif not any(
            path.instructions
            for fork in self._tree.forks.values()
            if fork.functional_event == column.key
            for path in fork.paths
        ):
            remark, ink = wording.NOT_LINKED, Ink.WARNING
        return _heading_texts(column.name, column.label, remark, ink, self._width)

    def _headings(self, columns: range) -> Iterator[tuple[Spot, Node]]:
        start, item = self._tree.start.key, self._scene.initiator or self._tree
        rect = Rect(MARGIN, MARGIN, _START_WIDTH, self.heading_height)
        spot = Spot(SpotRole.START, start)
        shapes = _heading_shapes(rect, self._start_texts(), Ink.ACCENT_TINT)
        yield spot, Node(spot.id, item.key, rect, shapes, item.name)
        for place, column in enumerate(self._tree.functional_events):
            if place in columns:
                rect = Rect(self._left(place, columns), MARGIN, self._width, self.heading_height)
                spot = Spot(SpotRole.COLUMN, start, column.key)
                shapes = _heading_shapes(rect, self._texts(column), Ink.TINT)
                yield spot, Node(spot.id, column.key, rect, shapes, column.name)

    def _lines(
        self, row: SequenceRow, y: float, columns: range, heights: dict[Route, float]
    ) -> list[Line]:
        """Give a row's own line, and the step down to it from the path that it leaves."""
        route, right = row.route, self._left(columns.stop, columns)
        shared = max((n for n in range(1, len(route)) if route[:n] in heights), default=0)
        place = row.places[shared]
        if place >= columns.stop:
            return []
        if place < columns.start:
            x = self._left(columns.start, columns) - 3 * _STEP if columns.start else MARGIN
            return [Line(((x, y), (right, y)), weight=1.4)]
        x = self._left(place, columns) + _STEP
        step = Line(((x, heights[route[:shared]]), (x, y)), weight=1.4)
        return [step, Line(((x, y), (right, y)), weight=1.4)]

    def _cells(
        self, row: SequenceRow, y: float, columns: range, heights: dict[Route, float]
    ) -> Iterator[tuple[Spot, Node]]:
        events, route = self._tree.functional_events, row.route
        ends = (*row.places[1:], self.column_count)
        for at, (path, first, end) in enumerate(zip(row.paths, row.places, ends, strict=True)):
            if route[: at + 1] in heights:
                continue
            for place in range(max(first, columns.start), min(end, columns.stop)):
                rect = Rect(self._left(place, columns), y, self._width, ROW_HEIGHT)
                if place == first:
                    fork = self._forks[path.key]
                    spot = Spot(SpotRole.BRANCH, path.key, fork.functional_event, route[: at + 1])
                    shapes = self._branch(path.key, place)
                    yield spot, Node(spot.id, path.key, rect, shapes, path.state, container=True)
                elif place < len(events):
                    spot = Spot(SpotRole.UNASKED, path.key, events[place].key, route[: at + 1])
                    yield spot, Node(spot.id, "", rect, ())
        yield self._end(row, y, columns)

    def _detail(self, path: Path) -> str:
        fork = self._forks[path.key]
        is_usual = fork.failure == self._failures.get(fork.functional_event)
        return wording.path_text(self._project, path, fork.failure if is_usual else None)

    def _draw_branch(self, key: Key, place: int) -> list[Shape]:
        fork = self._forks[key]
        path = next(own for own in fork.paths if own.key == key)
        events, state = self._tree.functional_events, path.state
        own_place = self._tree.columns().get(fork.functional_event, place)
        if own_place != place:
            state = f"{events[own_place].name}: {state}"
        detail, ink = self._detail(path), Ink.ACCENT
        if is_unlinked(fork) and path is fork.paths[-1]:
            detail, ink = wording.NOT_LINKED, Ink.WARNING
        left = _STEP + _PADDING
        above = Rect(left, ROW_HEIGHT / 2 - _LABEL_HEIGHT, self._width - left, _LABEL_HEIGHT)
        shapes: list[Shape] = [
            wording.small_text(above, state, Ink.TEXT),
            wording.small_text(above._replace(y=above.bottom), detail, ink),
        ]
        if path is fork.paths[0]:
            middle = Rect(_STEP, ROW_HEIGHT / 2, 0, 0)
            if fork.key in self.joined:
                ring = middle._replace(x=_STEP - 5).grown(7.5)
                count = [str(self._numbers[fork.key])]
                shapes += [Ellipse(ring, stroke=Ink.ACCENT), Text(ring, count, 9, True, Ink.ACCENT)]
            else:
                shapes.append(Ellipse(middle.grown(2.2), Ink.LINE, None))
        return shapes

    def _end(self, row: SequenceRow, y: float, columns: range) -> tuple[Spot, Node]:
        path, is_last = row.paths[-1], columns.stop == self.column_count
        sequence = self._project.sequences.get(path.target or "")
        width = _NUMBER_WIDTH + (self._results_width if is_last else 0)
        whole_row = Rect(0, 1, width, ROW_HEIGHT - 2)
        stroke = Ink.BORDER if sequence else Ink.WARNING
        shapes: list[Shape] = [
            Box(whole_row, stroke=stroke, dashed=not sequence),
            Text(whole_row._replace(width=_NUMBER_WIDTH), [whole(row.number)], ink=Ink.MUTED),
        ]
        if is_last:
            name = whole_row._replace(x=_NUMBER_WIDTH + _PADDING, width=_END_WIDTH - _PADDING)
            lines = wording.wrap_name(wording.end_text(self._project, path), name.width)
            shapes.append(Text(name, lines, ink=Ink.TEXT if sequence else stroke, align="left"))
            for at, (heading, text) in enumerate(self._figures_of(row).items()):
                x = name.right + at * _FIGURE_WIDTH
                cell = whole_row._replace(x=x, width=_FIGURE_WIDTH - 2 * _PADDING)
                size = TEXT_SIZE if text_width(text) < cell.width else SMALL_SIZE
                ink = Ink.MUTED if heading == _PRODUCT else Ink.TEXT
                shapes.append(Text(cell, [text], size, False, ink, "right"))
        spot = Spot(SpotRole.END, path.key, "", row.route)
        rect = Rect(self._left(columns.stop, columns), y, width, ROW_HEIGHT)
        key, text = (sequence.key, sequence.name) if sequence else ("", "")
        return spot, Node(spot.id, key, rect, shapes, text)

    def _figures_of(self, row: SequenceRow) -> dict[str, str]:
        chance = self._scene.rows.get(row.route)
        if chance is None:
            return {}
        if not self._scene.unlinked.isdisjoint(row.route):
            return {_PROBABILITY: wording.NOT_LINKED}
        texts = {
            _PROBABILITY: "impossible"
            if chance.why_impossible
            else probability(chance.probability),
            _FREQUENCY: NO_VALUE if chance.frequency is None else number(chance.frequency),
            _PRODUCT: f"({probability(chance.product)})" if chance.product_differs else "",
        }
        return {heading: texts[heading] for heading in self.figures}


def _heading_texts(name: str, label: str, remark: str, ink: Ink, width: float) -> list[Text]:
    """Give a heading's name, its label if it has one, and its remark, not yet placed."""
    rect = Rect(_PADDING / 2, 0, width - _PADDING, 0)
    names = wording.wrap_name(name, rect.width, TEXT_SIZE, True, _NAME_LINES)
    labels = wrap(label, rect.width, SMALL_SIZE, most_lines=_LABEL_LINES)
    remarks = wording.wrap_name(remark, rect.width, SMALL_SIZE, False, 2)
    texts = [
        Text(rect, names, bold=True),
        Text(rect, labels, SMALL_SIZE, ink=Ink.MUTED),
        Text(rect, remarks, SMALL_SIZE, ink=ink),
    ]
    return texts if label else [texts[0], texts[2]]


def _stacked_height(texts: Sequence[Text]) -> float:
    return sum(text_height(len(text.lines), text.size) + 2 for text in texts)


def _heading_shapes(rect: Rect, texts: Sequence[Text], fill: Ink) -> list[Shape]:
    """Stack the texts from the top, but for the last, which stands at the bottom."""
    shapes: list[Shape] = [Box(rect._replace(x=0, y=0), fill, radius=0)]
    y = _PADDING
    for text in texts:
        height = _stacked_height([text])
        y = rect.height - _PADDING - height if text is texts[-1] else y
        shapes.append(text._replace(rect=text.rect._replace(y=y, height=height)))
        y += height
    return shapes
