"""Reading Open-PSA formulas as gates. A nested formula or a NAND needs gates of its own."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from riskapp.formats.openpsa.definitions import NODE_REFERENCES, Definition
from riskapp.formats.openpsa.document import Element
from riskapp.formats.openpsa.values import TRUTH_TAGS, read_count, read_truth
from riskapp.formats.trees.merging import NO_VOTE, PART, Merger
from riskapp.model.errors import did_you_mean
from riskapp.model.faulttree import Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key

FindNode = Callable[[Element, Definition], Key]
Shape = tuple[GateKind, tuple[Key, ...], int]  # A gate's kind, inputs and `at_least`.

_PLAIN = {"and": GateKind.AND, "or": GateKind.OR, "xor": GateKind.XOR, "not": GateKind.NOT}
_CONNECTIVES = (*_PLAIN, "nand", "nor", "iff", "imply", "atleast", "cardinality", "null")
_ARGUMENTS = {"not": 1, "null": 1, "imply": 2}


class GateReader:
    """Reads one gate's definition."""

    def __init__(
        self, definition: Definition, find: FindNode, merger: Merger, stem: str = ""
    ) -> None:
        """The gates of nested formulas are named after `stem`, or else after the definition."""
        self._stem = stem or definition.name
        self._definition, self._find, self._merger = definition, find, merger
        self._parts = 0

    def read(self) -> Gate:
        definition, annotations = self._definition, self._definition.annotations
        formula = definition.only_part()
        if formula is None:
            raise definition.error("It has no formula.", "Give it inputs under <and> or <or>.")
        kind, inputs, at_least = self._shape(formula)
        gate = Gate(
            key=definition.key,
            name=definition.name,
            label=annotations.label,
            kind=kind,
            inputs=inputs,
            at_least=at_least,
            own_page="own-page" in annotations.hints,
            scope=definition.scope,
            note=annotations.hints.get("note", ""),
            attributes=annotations.attributes,
        )
        hint = annotations.hints.get("kind") or annotations.attributes.get("flavor")
        return _as_hinted(gate, hint) if hint else gate

    def node_for(self, formula: Element) -> Key:
        """Give the gate or event that stands for a formula outside any gate's definition."""
        key = self._input(formula)
        self._merger.held.add(key)
        return key

    def _shape(self, formula: Element) -> Shape:
        """Restate a formula as one gate of a kind that the model has."""
        tag = formula.tag
        if tag in NODE_REFERENCES or tag in TRUTH_TAGS:
            return GateKind.OR, (self._input(formula),), NO_VOTE
        if tag not in _CONNECTIVES:
            remedy = did_you_mean(tag, [*_CONNECTIVES, *NODE_REFERENCES]) + "Correct it."
            raise self._definition.error(f"<{tag}> is not a known connective.", remedy, formula)
        inputs = self._inputs(formula)
        if tag in _PLAIN:
            return _PLAIN[tag], inputs, NO_VOTE
        if tag == "null":
            return GateKind.OR, inputs, NO_VOTE
        if tag in ("nand", "nor"):
            negated = self._part((_PLAIN[tag.removeprefix("n")], inputs, NO_VOTE))
            return GateKind.NOT, (negated,), NO_VOTE
        if tag == "imply":
            return GateKind.OR, (self._negated(inputs[0]), inputs[1]), NO_VOTE
        if tag == "iff":
            return self._equivalence(formula, inputs)
        least = self._at_least(read_count(formula, "min", self._definition), inputs)
        return least if tag == "atleast" else self._at_most(formula, least, inputs)

    def _inputs(self, formula: Element) -> tuple[Key, ...]:
        tag = formula.tag
        inputs = tuple(map(self._input, self._operands(formula)))
        if not inputs or len(inputs) != _ARGUMENTS.get(tag, len(inputs)):
            problem = f"<{tag}> takes {_ARGUMENTS.get(tag, '1 or more')}, not {len(inputs)} inputs."
            raise self._definition.error(problem, "Correct its inputs.", formula)
        if tag in ("and", "or", "nand", "nor") and len(set(inputs)) < len(inputs):
            message = f"An input is repeated in <{tag}>. It counts once."
            self._definition.warn("repeated inputs", message, formula)
            return tuple(dict.fromkeys(inputs))
        return inputs

    def _operands(self, formula: Element) -> list[Element]:
        """Nested XORs make one gate, unless that would count an input twice."""
        if formula.tag == "xor":
            flat = list(_flattened(formula))
            names = {part.get("name", "").strip() for part in flat if part.tag in NODE_REFERENCES}
            if len(names) == len(flat):
                return flat
        return list(formula)

    def _input(self, formula: Element) -> Key:
        if formula.tag in NODE_REFERENCES:
            if len(formula):
                problem = f"<{formula.tag}> only names an input, but this one has content."
                raise self._definition.error(problem, "Close it with '/>'.", formula)
            return self._find(formula, self._definition)
        if formula.tag in TRUTH_TAGS:
            return self._merger.constant(read_truth(formula, self._definition))
        kind, inputs, at_least = self._shape(formula)
        if kind is GateKind.NOT:
            return self._negated(inputs[0])
        return self._part((kind, inputs, at_least))

    def _equivalence(self, formula: Element, inputs: tuple[Key, ...]) -> Shape:
        if len(inputs) > 2:
            message = "<iff> with more than two inputs is read as a chain: (a iff b) iff c."
            self._definition.warn("equivalences", message, formula)
        odd: Shape = GateKind.XOR, inputs, NO_VOTE
        return odd if len(inputs) % 2 else (GateKind.NOT, (self._part(odd),), NO_VOTE)

    def _at_least(self, count: int, inputs: tuple[Key, ...]) -> Shape:
        if count == 0:
            return GateKind.OR, (self._merger.constant(True), *inputs), NO_VOTE
        return GateKind.AT_LEAST, inputs, count

    def _at_most(self, formula: Element, least: Shape, inputs: tuple[Key, ...]) -> Shape:
        most = read_count(formula, "max", self._definition)
        if most < read_count(formula, "min", self._definition):
            raise self._definition.error("Its max is below its min.", "Correct them.", formula)
        if most >= len(inputs):
            return least
        enough = self._part(least)
        too_many = self._part((GateKind.AT_LEAST, inputs, most + 1))
        return GateKind.AND, (enough, self._negated(too_many)), NO_VOTE

    def _part(self, shape: Shape) -> Key:
        """Make a gate for a nested formula, and give its key."""
        self._parts += 1
        name = f"{self._stem}{PART}{self._parts})"
        return self._merger.helper_gate(name, *shape, self._definition)

    def _negated(self, key: Key) -> Key:
        name = f"not {self._merger.name_of(key)}"
        return self._merger.helper_gate(name, GateKind.NOT, (key,), NO_VOTE, self._definition)


def _flattened(formula: Element) -> Iterator[Element]:
    for child in formula:
        if child.tag == "xor" and len(child):
            yield from _flattened(child)
        else:
            yield child


def _as_hinted(gate: Gate, hint: str) -> Gate:
    """Restore the kind that an export had to rewrite, if the logic is still the same."""
    count = len(gate.inputs)
    if gate.kind not in (GateKind.AND, GateKind.OR):
        return gate
    if hint == GateKind.AT_LEAST:
        at_least = count if gate.kind is GateKind.AND else 1
        return replace(gate, kind=GateKind.AT_LEAST, at_least=at_least)
    inhibits = hint == GateKind.INHIBIT and (gate.kind is GateKind.AND or count == 1)
    if inhibits or (count == 1 and hint in (GateKind.AND, GateKind.XOR)):
        return replace(gate, kind=GateKind(hint))
    return gate
