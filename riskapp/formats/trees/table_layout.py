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
_SAMPLE_ROWS = 300


@dataclass(frozen=True, slots=True, kw_only=True)
class GateTableLayout:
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

    def is_input(self, column: int) -> bool:
        beyond = self.more_inputs_from is not None and column >= self.more_inputs_from
        return beyond or column in self.inputs


def find_layouts(workbook: Workbook) -> list[GateTableLayout]:
    """Give the layout of each visible sheet that holds a gate table."""
    found = (_layout(sheet) for sheet in workbook.sheets if not sheet.hidden)
    return [layout for layout in found if layout]


def is_comment(cells: Row) -> bool:
    return cells.get(0, "").startswith(_COMMENT)


def heading_of(text: str) -> str:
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
    gates = [cells for cells in rows if gate_type(cells[layout.type])]
    kinds = [cells[layout.type] for cells in rows if not is_comment(cells)]
    if 2 * sum(is_type(text) or text[0].isdigit() for text in kinds) <= len(kinds) - 3:
        return True
    if gates == rows and all(cells[layout.type].isupper() for cells in gates):
        return False
    names = {cells.get(layout.name) for cells in rows}
    return not any(
        text in names for cells in gates for at, text in cells.items() if layout.is_input(at)
    )


def _sample(sheet: Sheet) -> dict[int, Row]:
    """The first rows and the last, as the events may all stand before the gates."""
    rows = chain(islice(sheet.rows, _SAMPLE_ROWS), islice(reversed(sheet.rows), _SAMPLE_ROWS))
    return {row: sheet.rows[row] for row in sorted(set(rows))}


def _spaced(sheet: Sheet, rows: dict[int, Row]) -> Sheet:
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
    """Try one row as the header. What its cells hold tells the column of types."""
    if _headed(headings, _NAMES) is None or _headed(headings, _FMECA) is not None:
        return None
    inputs = [column for column, heading in headings.items() if _INPUT.fullmatch(heading)]
    says_gate = any("gate" in heading.split() for heading in headings.values())
    if not (inputs or says_gate or _headed(headings, _PARENTS) is not None):
        return None
    below = [cells for at, cells in _sample(sheet).items() if at > row]
    free = {column: heading for column, heading in headings.items() if column not in inputs}
    type_column = _type_column(below, free)
    if type_column is None and says_gate and inputs and len(free) > 1:
        type_column = _headed(free, _TYPES)
    if type_column is None:
        return None
    del free[type_column]
    parent = None if inputs else _headed(free, _PARENTS)
    names = {column: heading for column, heading in free.items() if column != parent}
    name = _name_column(below, names, inputs if parent is None else [parent])
    if name is None:
        return None
    del names[name]
    last = max(headings)
    if not inputs and parent is None:  # As in 'Gate, Type, Event', or just 'Gate, Type'.
        inputs = [column for column in names if column > type_column and names[column] == "event"]
        if not inputs and last != type_column:
            return None
    for column in range(min(inputs, default=last), last + 1):
        if column - 1 in inputs and _MORE_INPUTS.fullmatch(headings.get(column, "")):
            inputs.append(column)
    return GateTableLayout(
        sheet=sheet,
        header_row=row,
        first_row=row + 1,
        name=name,
        type=type_column,
        inputs=tuple(inputs),
        more_inputs_from=last + 1 if last in inputs or (not inputs and parent is None) else None,
        parent=parent,
        votes=_headed(names, _VOTES),
        top_of=_headed(names, [folded(TOP_OF)]),
        label=_headed(names, ("name", "gate name", "event name", "node name")),
    )


def _headed(headings: dict[int, str], wanted: Iterable[str]) -> int | None:
    """Find the column with the best of some headings."""
    columns = {heading.replace(" ", ""): column for column, heading in reversed(headings.items())}
    found = (columns.get(heading.replace(" ", "")) for heading in wanted)
    return next((column for column in found if column is not None), None)


def _type_column(rows: list[Row], headings: dict[int, str]) -> int | None:
    """Find the column with the most gate words or, with none, one headed as that of types."""
    words = Counter(
        column
        for cells in rows
        for column, text in cells.items()
        if column in headings and is_gate_word(text)
    )
    column = words.most_common(1)[0][0] if words else _headed(headings, _TYPES)
    if column is None:
        return None
    texts = [cells[column] for cells in rows if column in cells]
    if words and headings[column] in _TYPES:
        return column
    has_gates = words or any(map(_may_be_gate, texts))
    return column if has_gates and 2 * sum(map(is_type, texts)) > len(texts) else None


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
    is_known = gate_type(text) or event_kind(text) or is_gate_word(text)
    return bool(is_known) or is_continuation(text) or is_transfer(text)


def _without_header(sheet: Sheet) -> GateTableLayout | None:
    rows = {row: cells for row, cells in _sample(sheet).items() if not is_comment(cells)}
    counts = Counter(
        column
        for at, cells in enumerate(rows.values())
        for column, text in islice(cells.items(), 3)
        if (is_gate_word(text) or (at == 0 and column > min(cells) and _may_be_gate(text)))
        and any(any(map(str.isalnum, cell)) for own, cell in cells.items() if own > column)
    )
    if not counts:
        return None
    ((column, _),) = counts.most_common(1)
    typed = [row for row, cells in rows.items() if column in cells and is_type(cells[column])]
    first = typed[0]
    # An event's row may be just its name and its probability.
    others = [
        row
        for row, cells in rows.items()
        if row not in typed and row > first and column in cells and not cells[column][0].isdigit()
    ]
    titles = [row for row, cells in rows.items() if row < first and not _is_value_row(cells)]
    if len(others) + max(len(titles) - 3, 0) > len(typed) / 2:
        return None
    before = sorted({at for row in typed for at in rows[row] if at < column})
    after = [text for row in typed for at, text in rows[row].items() if at > column]
    used = {word for text in after for word in (text, *re.split(r"[,;|\s]+", text))}
    name = max(
        before,
        key=lambda at: sum(cells.get(at) in used for cells in rows.values()),
        default=column + 1,
    )
    return GateTableLayout(
        sheet=sheet,
        header_row=None,
        first_row=max(titles, default=-1) + 1,
        name=name,
        type=column,
        more_inputs_from=max(column, name) + 1,
        label=next((at for at in before if at > name), None),
    )


def _is_value_row(cells: Row) -> bool:
    return len(cells) == 2 and bool(
        re.fullmatch(r"0?\.[0-9]+|[0-9.]+[eE]-[0-9]+", cells[max(cells)])
    )
