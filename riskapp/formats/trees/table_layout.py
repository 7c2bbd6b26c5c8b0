"""Finding the gate table in a sheet, and what each of its columns holds."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import chain, islice

from riskapp.formats.sheets.simple_table import HEADER_SEARCH_ROWS, folded
from riskapp.formats.sheets.workbook import Row, Sheet, Workbook
from riskapp.formats.trees.gate_words import (
    event_kind,
    gate_type,
    is_continuation,
    is_gate_word,
    is_transfer,
)

TOP_OF = "Top of"  # The heading of the column that names the fault tree of which a gate is the top.

# The best first: where a table has both, 'ID' holds the names, and 'Name' their labels.
_NAMES = (
    "gate id", "node id", "event id", "id", "code", "tag", "identifier", "gate name", "node name",
    "event name", "gate", "name", "node", "event", "gate event", "event gate", "gates", "element",
    "item", "output", "output event", "top event", "porte", "nom", "gatter", "nombre", "nome",
    "puerta", "porta", "parent", "parent gate", "parent id", "parent event", "label",
)  # fmt: skip
_TYPES = ("gate type", "type", "logic", "operator", "kind", "gate", "typ", "tipo")
_PARENTS = ("parent", "parents", "parent gate", "parent id", "parent event", "input to", "feeds")
_FMECA = ("failure mode", "failure modes", "potential failure mode", "rpn", "end effect")
_VOTES = ("k", "m", "vote", "votes", "vote number", "at least", "min", "threshold", "k value")
_INPUT = re.compile(
    r"(?:(?:gate|event|list of) )?"
    r"(?:inputs?|child|children|branch|branches|operands?|arguments?|args?|causes?|sub ?events?"
    r"|entrees?|eingang|eingange|entradas?|ingress[oi])"
    r"(?: (?:gates?|events?|names?|ids?|list|s|no|#))*(?: ?[0-9]+| [a-z])?"
    r"|(?:in|i|event) ?[0-9]+|in|basic events|depends on|left|right"
)
_MORE_INPUTS = re.compile(r"[0-9]+|(?:unnamed|column) ?[0-9]+|etc|")
_BRACKETED = re.compile(r"[(\[][^()\[\]]*[)\]]")
_COMMENT = ("#", "//", "*", "^EOS")
_WORD = re.compile(r'"([^"]+)"|([^\s,;]+)')
_EQUATION = re.compile(r"([^\s:=]++) *+:?= *+([\w/]++) *+\(([^()]*+)\);?")  # G1 = OR(A, B)
_PROBABILITY = re.compile(r"0?\.[0-9]+|[0-9.]+[eE]-[0-9]+")
_SAMPLE_ROWS = 300
_TITLE_ROWS = 3  # So many rows that are no gates may stand above a table without casting doubt.
_TYPE_WITHIN = 3  # With no header, the type is among a row's first cells: after a name and a label.


@dataclass(frozen=True, slots=True, kw_only=True)
class GateTableLayout:
    """Which column of a sheet holds what."""

    sheet: Sheet
    header_row: int | None
    first_row: int  # Of gates or events.
    name: int
    type: int
    inputs: tuple[int, ...] = ()
    more_inputs_from: int | None = None  # Every column from this one on holds inputs too.
    parent: int | None = None  # In place of inputs, each row names the gates that it feeds.
    votes: int | None = None
    top_of: int | None = None
    label: int | None = None
    is_spaced: bool = False  # Text whose cells are parted by spaces.

    @property
    def has_header(self) -> bool:
        return self.header_row is not None

    @property
    def has_fixed_width(self) -> bool:
        """Whether a row's cells must end with the header's, where otherwise inputs may run on."""
        return self.has_header and self.more_inputs_from is None

    def is_input(self, column: int) -> bool:
        beyond = self.more_inputs_from is not None and column >= self.more_inputs_from
        return beyond or column in self.inputs

    def input_cells(self, cells: Row) -> list[str]:
        return [text for column, text in cells.items() if self.is_input(column)]


def find_layouts(workbook: Workbook) -> list[GateTableLayout]:
    """Give the layout of each visible sheet that holds a gate table."""
    found = (_layout(sheet) for sheet in workbook.sheets if not sheet.hidden)
    return [layout for layout in found if layout]


def is_comment(cells: Row) -> bool:
    return cells.get(0, "").startswith(_COMMENT)


def heading_of(text: str) -> str:
    """Reduce a heading to its lower-case words, without any unit in brackets."""
    return folded(_BRACKETED.sub("", text[:200]))


def _layout(sheet: Sheet) -> GateTableLayout | None:
    if layout := _with_header(sheet) or _without_header(sheet):
        return layout
    if sheet.name and any(len(cells) > 1 for cells in _sample(sheet).values()):
        return None
    # Lines such as 'G1 OR A B'. A sample is tried first, as most tables are not of this kind.
    trial = _spaced(sheet, _sample(sheet))
    layout = _with_header(trial) or _without_header(trial)
    if layout is None or _is_prose(layout):
        return None
    return replace(layout, sheet=_spaced(sheet, sheet.rows), is_spaced=True)


def _is_prose(layout: GateTableLayout) -> bool:
    """'Store and forward data' is no gate. Gates are in capitals, or are each other's inputs."""
    rows = [cells for cells in layout.sheet.rows.values() if layout.type in cells]
    if not _are_mostly_types([cells[layout.type] for cells in rows if not is_comment(cells)]):
        return True
    gates = [cells for cells in rows if gate_type(cells[layout.type])]
    if gates == rows and all(cells[layout.type].isupper() for cells in gates):
        return False
    names = {cells.get(layout.name) for cells in rows}
    return all(names.isdisjoint(layout.input_cells(cells)) for cells in gates)


def _are_mostly_types(texts: list[str]) -> bool:
    """An event's row may have its probability where the others have their type."""
    types = sum(is_type(text) or text[0].isdigit() for text in texts)
    return 2 * types > len(texts) - _TITLE_ROWS


def _sample(sheet: Sheet) -> dict[int, Row]:
    """The first rows and the last, as the events may all stand before the gates."""
    rows = chain(islice(sheet.rows, _SAMPLE_ROWS), islice(reversed(sheet.rows), _SAMPLE_ROWS))
    return {row: sheet.rows[row] for row in sorted(set(rows))}


def _spaced(sheet: Sheet, rows: dict[int, Row]) -> Sheet:
    """Part each row into cells again, at its spaces."""
    spaced = Sheet(sheet.name)
    for row, cells in rows.items():
        line = " ".join(cells.values())
        if equation := _EQUATION.fullmatch(line):
            line = " ".join(equation.groups())
        words = (quoted or plain for quoted, plain in _WORD.findall(line))
        if kept := [word.strip() for word in words if word.strip() not in ("", "=", ":")]:
            spaced.rows[row] = dict(enumerate(kept))
    return spaced


def _with_header(sheet: Sheet) -> GateTableLayout | None:
    for row, cells in islice(sheet.rows.items(), HEADER_SEARCH_ROWS):
        headings = {column: heading_of(text) for column, text in cells.items()}
        if len(headings) > 1 and (layout := _under(sheet, row, headings)):
            return layout
    return None


def _under(sheet: Sheet, row: int, headings: dict[int, str]) -> GateTableLayout | None:
    """Try one row as the header. The cells below it tell the columns of types and of names."""
    if not _may_head_gates(headings):
        return None
    below = [cells for at, cells in _sample(sheet).items() if at > row]
    inputs = [column for column, heading in headings.items() if _INPUT.fullmatch(heading)]
    free = {column: heading for column, heading in headings.items() if column not in inputs}
    type_column = _type_column(below, free, by_heading=_is_plainly_of_gates(headings, inputs))
    if type_column is None:
        return None
    del free[type_column]
    parent = None if inputs else _headed(free, _PARENTS)
    if parent is not None:
        del free[parent]
    name = _name_column(below, free, inputs if parent is None else [parent])
    if name is None:
        return None
    del free[name]
    layout = GateTableLayout(
        sheet=sheet,
        header_row=row,
        first_row=row + 1,
        name=name,
        type=type_column,
        inputs=tuple(inputs),
        parent=parent,
        votes=_headed(free, _VOTES),
        top_of=_headed(free, [folded(TOP_OF)]),
        label=_headed(free, ("name", "gate name", "event name", "node name")),
    )
    return _with_all_inputs(layout, headings) if parent is None else layout


def _may_head_gates(headings: dict[int, str]) -> bool:
    """A gate table has names, no failure modes, and a heading about gates, inputs or parents."""
    if _headed(headings, _NAMES) is None or _headed(headings, _FMECA) is not None:
        return False
    has_inputs = any(map(_INPUT.fullmatch, headings.values()))
    return has_inputs or _says_gate(headings) or _headed(headings, _PARENTS) is not None


def _says_gate(headings: dict[int, str]) -> bool:
    return any("gate" in heading.split() for heading in headings.values())


def _is_plainly_of_gates(headings: dict[int, str], inputs: list[int]) -> bool:
    """Whether a header such as 'Gate, Type, Inputs' settles it, however the types are spelt."""
    return _says_gate(headings) and bool(inputs) and len(headings) - len(inputs) > 1


def _with_all_inputs(layout: GateTableLayout, headings: dict[int, str]) -> GateTableLayout | None:
    """Add the columns of inputs that are not headed as such. With no inputs at all, give None."""
    last = max(headings)
    inputs = list(layout.inputs) or _event_columns(layout, headings)
    if not inputs:  # Under 'Gate, Type', they follow with no heading.
        return replace(layout, more_inputs_from=last + 1) if last == layout.type else None
    for column in range(min(inputs), last + 1):  # As under 'Input 1, 2, 3'.
        if column - 1 in inputs and _MORE_INPUTS.fullmatch(headings.get(column, "")):
            inputs.append(column)
    more_inputs_from = last + 1 if last in inputs else None
    return replace(layout, inputs=tuple(inputs), more_inputs_from=more_inputs_from)


def _event_columns(layout: GateTableLayout, headings: dict[int, str]) -> list[int]:
    """Under 'Gate, Type, Event', the events are the inputs."""
    return [
        column
        for column, heading in headings.items()
        if heading == "event" and column > layout.type and column != layout.name
    ]


def _headed(headings: dict[int, str], wanted: Iterable[str]) -> int | None:
    """Find the column with the best of some headings."""
    columns = {heading.replace(" ", ""): column for column, heading in reversed(headings.items())}
    found = (columns.get(heading.replace(" ", "")) for heading in wanted)
    return next((column for column in found if column is not None), None)


def _type_column(rows: list[Row], headings: dict[int, str], *, by_heading: bool) -> int | None:
    """Find the column with the most gate words or, with none, one headed as that of types.

    Its cells must bear that out, unless the header alone is to be trusted, `by_heading`.
    """
    words = Counter(
        column
        for cells in rows
        for column, text in cells.items()
        if column in headings and is_gate_word(text)
    )
    headed = _headed(headings, _TYPES)
    column = words.most_common(1)[0][0] if words else headed
    if column is None or (words and headings[column] in _TYPES):
        return column
    if _holds_types([cells[column] for cells in rows if column in cells]):
        return column
    return headed if by_heading else None


def _holds_types(texts: list[str]) -> bool:
    has_gates = any(is_gate_word(text) or _may_be_gate(text) for text in texts)
    return has_gates and 2 * sum(map(is_type, texts)) > len(texts)


def _may_be_gate(text: str) -> bool:
    """Leave aside what other tables are full of: numbers, single letters and NULL."""
    if text.isdigit() or (len(text) == 1 and text.isalpha()) or text.casefold() == "null":
        return False
    return gate_type(text) is not None


def _name_column(rows: list[Row], headings: dict[int, str], references: list[int]) -> int | None:
    """Of the columns headed like names, take the one to which the inputs refer the most."""
    texts = [cells[column] for cells in rows for column in references if column in cells]
    used = {*texts, *(part.strip() for text in texts for part in re.split("[,;|\n]", text))}
    used.update(word for text in texts for word in text.split())
    candidates = [_headed(headings, [heading]) for heading in _NAMES]
    return max(
        (column for column in candidates if column is not None),
        key=lambda column: sum(cells.get(column) in used for cells in rows),
        default=None,
    )


def is_type(text: str) -> bool:
    """Whether a text could stand in the column of types."""
    is_known = gate_type(text) or event_kind(text) or is_gate_word(text)
    return bool(is_known) or is_continuation(text) or is_transfer(text)


def _without_header(sheet: Sheet) -> GateTableLayout | None:
    """Find rows such as 'G1, OR, A, B', where the inputs run on after the name and the type."""
    rows = {row: cells for row, cells in _sample(sheet).items() if not is_comment(cells)}
    column = _unheaded_type_column(list(rows.values()))
    if column is None:
        return None
    typed = {
        row: cells for row, cells in rows.items() if column in cells and is_type(cells[column])
    }
    titles = _title_rows(rows, min(typed))
    misfits = _count_misfits(rows, typed, column) + max(len(titles) - _TITLE_ROWS, 0)
    if misfits > len(typed) / 2:
        return None
    name, label = _unheaded_name_and_label(list(rows.values()), list(typed.values()), column)
    return GateTableLayout(
        sheet=sheet,
        header_row=None,
        first_row=max(titles, default=-1) + 1,
        name=name,
        type=column,
        more_inputs_from=max(column, name) + 1,
        label=label,
    )


def _unheaded_type_column(rows: list[Row]) -> int | None:
    """Find the column with the most gate words that have inputs after them.

    A sign such as '+' or '2/3' counts only in the first row, and after a name.
    """
    counts: Counter[int] = Counter()
    for index, cells in enumerate(rows):
        for column, text in islice(cells.items(), _TYPE_WITHIN):
            may_be_sign = index == 0 and column > min(cells)
            is_gate = is_gate_word(text) or (may_be_sign and _may_be_gate(text))
            if is_gate and any(map(str.isalnum, "".join(_cells_after(cells, column)))):
                counts[column] += 1
    return counts.most_common(1)[0][0] if counts else None


def _cells_after(cells: Row, column: int) -> list[str]:
    return [text for at, text in cells.items() if at > column]


def _title_rows(rows: dict[int, Row], first_typed: int) -> list[int]:
    return [row for row, cells in rows.items() if row < first_typed and not _is_value_row(cells)]


def _count_misfits(rows: dict[int, Row], typed: dict[int, Row], column: int) -> int:
    """Count the rows, after the first typed one, with neither a type nor a number in its column."""
    first = min(typed)
    untyped = [cells for row, cells in rows.items() if row > first and row not in typed]
    return sum(column in cells and not cells[column][0].isdigit() for cells in untyped)


def _unheaded_name_and_label(
    rows: list[Row], typed: list[Row], type_column: int
) -> tuple[int, int | None]:
    """The names are in the column before the types to which the inputs refer the most.

    If the types come first, the names follow them. A column between the two holds labels.
    """
    before = sorted(column for column in set().union(*typed) if column < type_column)
    inputs = [text for cells in typed for text in _cells_after(cells, type_column)]
    used = {word for text in inputs for word in (text, *re.split(r"[,;|\s]+", text))}
    name = max(
        before,
        key=lambda column: sum(cells.get(column) in used for cells in rows),
        default=type_column + 1,
    )
    return name, next((column for column in before if column > name), None)


def _is_value_row(cells: Row) -> bool:
    """Tell an event's row that is just its name and its probability."""
    return len(cells) == 2 and bool(_PROBABILITY.fullmatch(cells[max(cells)]))
