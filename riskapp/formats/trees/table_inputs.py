"""From the cells that list a gate's inputs to their names."""

import re
from collections.abc import Collection, Sequence

from riskapp.formats.trees.gate_words import is_gate_word
from riskapp.formats.trees.messages import FilePlace, shortened
from riskapp.formats.trees.named_tree import NamedInput

SEPARATOR = re.compile(r"[,;|\n]")
_LIST_ITEM = re.compile(r'\s*+"([^"]*+)"\s*+(?=[,;|\n]|$)|([^,;|\n]+)')
_PYTHON_LIST = re.compile(r"\[(.*)\]|\{(.*)\}", re.DOTALL)
_NEGATION = re.compile(r"(?:[-/~!¬]|not\s)\s*(\S.*)", re.IGNORECASE)
_FRACTION = re.compile(r"0?[.,][0-9]+|[0-9.,]+[eE][-+][0-9]+")


def tidy_name(text: str) -> str:
    return " ".join(text.split())


class GateInputReader:
    """Splits cells in the one way that suits the whole table. A known name is never split."""

    def __init__(
        self, gates: Sequence[Sequence[str]], defined: Collection[str], known: Collection[str]
    ) -> None:
        """`gates` has each gate's cells; the table defines some names, and others are known."""
        self._exact = {name for name in (*defined, *known) if name == tidy_name(name)}
        self._known = {name.casefold() for name in (*defined, *known)}
        unknown = [text for cells in gates for text in cells if not self._is_known(text)]
        # Spaces are inside names if the inputs have cells of their own, or commas between.
        is_parted_otherwise = any(len(cells) > 1 for cells in gates) or any(
            map(SEPARATOR.search, unknown)
        )
        self._lists_by_spaces = not any(" " in name for name in defined) and (
            not is_parted_otherwise or any(map(self._lists_known_names, unknown))
        )
        self._has_cell_each = 2 * sum(len(cells) > 1 for cells in gates) > len(gates)

    def read(self, cells: Sequence[str], place: FilePlace) -> list[NamedInput]:
        if self._exact.issuperset(cells):
            return [NamedInput(name) for name in cells]
        return [self._input(name, place) for text in cells for name in self.names(text, place)]

    def names(self, text: str, place: FilePlace) -> list[str]:
        """Give the names in one cell, which may be a list."""
        if self._is_known(text):
            return [tidy_name(text)]
        if bracketed := _PYTHON_LIST.fullmatch(text):
            return self._items((bracketed[1] or bracketed[2] or "").replace("'", '"'), place)
        if SEPARATOR.search(text):
            return self._items(text, place)
        words = text.split()
        if len(words) == 1 or self._lists_known_names(text):
            return words
        is_negated_name = words[:-1] in (["NOT"], ["not"], ["Not"])
        return words if self._lists_by_spaces and not is_negated_name else [tidy_name(text)]

    def _items(self, text: str, place: FilePlace) -> list[str]:
        """Split a list at the separators that are outside quotation marks."""
        if self._has_cell_each:
            message = f"'{shortened(text)}' is read as a list. If it is one name, define it."
            place.warn("lists of inputs", message)
        items = (tidy_name(quoted or plain) for quoted, plain in _LIST_ITEM.findall(text))
        return [item for item in items if item]

    def _lists_known_names(self, text: str) -> bool:
        words = text.split()
        return len(words) > 1 and all(self._is_known(word.lstrip("-/~!¬")) for word in words)

    def _is_known(self, text: str) -> bool:
        return text in self._exact or tidy_name(text).casefold() in self._known

    def _input(self, name: str, place: FilePlace) -> NamedInput:
        if self._is_known(name):
            return NamedInput(name)
        if is_gate_word(name) or name.casefold() == "not" or not any(map(str.isalnum, name)):
            raise place.error(
                f"'{shortened(name)}' stands among its inputs.",
                "List only names, and give each part of a formula a gate of its own.",
            )
        if _FRACTION.fullmatch(name):
            raise place.error(
                f"The number {shortened(name)} stands among its inputs.",
                "Give data in the event's own row, in a column headed 'Probability'.",
            )
        negated = _NEGATION.fullmatch(name)
        if negated and self._is_known(negated[1]):
            return NamedInput(negated[1], negated=True)
        if negated and not name[0].isalpha():
            message = f"'{name}' is read as NOT {negated[1]}. If it is a name, give it a row."
            place.warn("negated inputs", message)
            return NamedInput(negated[1], negated=True)
        return NamedInput(name)
