"""Reading the instructions of Open-PSA's paths, sequences, rules and phases."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from riskapp.formats.openpsa.data import DataReader
from riskapp.formats.openpsa.definitions import Definition
from riskapp.formats.openpsa.document import Element
from riskapp.formats.openpsa.logic import FindNode, GateReader
from riskapp.formats.openpsa.values import read_path_value, read_truth
from riskapp.formats.trees.merging import Merger
from riskapp.model.errors import did_you_mean
from riskapp.model.expressions import MAX_NESTING
from riskapp.model.keys import Key
from riskapp.model.scenarios.instructions import (
    Collect,
    Conditional,
    Fraction,
    InitiatorTest,
    Instruction,
    PathValue,
    SetHouse,
    StateTest,
    Transfer,
    UseRule,
)

Found = TypeVar("Found")

_KNOWN = ("collect-formula", "collect-expression", "set-house-event", "if", "block", "rule")
_REFUSED = ("set-gate", "set-basic-event", "set-parameter")


@dataclass(frozen=True, slots=True)
class ScenarioNames:
    """What each name of the event-tree layer means, in the files or else in the project."""

    initiators: dict[str, tuple[Key, ...]] = field(default_factory=dict)  # A group has several.
    trees: dict[str, Key] = field(default_factory=dict)
    sequences: dict[str, Key] = field(default_factory=dict)
    rules: dict[str, Key] = field(default_factory=dict)
    functional_events: dict[str, list[Key]] = field(default_factory=dict)  # In every tree.
    states: dict[str, str] = field(default_factory=dict)  # Those that our export had to rewrite.


def look_up(
    known: Mapping[str, Found], noun: str, element: Element, owner: Definition, by: str = "name"
) -> Found:
    """Find what an element names in its attribute `by`, or say that it is not defined."""
    name = owner.source.required(element, by)
    if name not in known:
        remedy = did_you_mean(name, known) + "Define it, or give the file that defines it too."
        raise owner.error(f"{noun} '{name}' is not defined.", remedy, element)
    return known[name]


def only_child(element: Element, owner: Definition) -> Element:
    """Give the one element inside another. None, or several, is an error."""
    if len(element) != 1:
        raise owner.error(f"<{element.tag}> must hold just one thing.", "Correct it.", element)
    return element[0]


class InstructionReader:
    """Reads the instructions of one definition."""

    def __init__(
        self,
        owner: Definition,
        names: ScenarioNames,
        merger: Merger,
        data: DataReader,
        find: FindNode,
    ) -> None:
        self.owner, self.names, self._data, self._find = owner, names, data, find
        self.gates = GateReader(owner, find, merger, stem=owner.subject)

    def read(self, elements: Iterable[Element], depth: int = 0) -> tuple[Instruction, ...]:
        return tuple(each for element in elements for each in self._one(element, depth))

    def state_of(self, element: Element) -> str:
        state = self.owner.source.required(element, "state")
        return self.names.states.get(state, state)

    def _one(self, element: Element, depth: int) -> tuple[Instruction, ...]:
        owner = self.owner
        if depth > MAX_NESTING:
            problem = f"Instructions are nested more than {MAX_NESTING} deep."
            raise owner.error(problem, "Put the inner ones in a rule.", element)
        match element.tag:
            case "collect-formula":
                formula, negated = only_child(element, owner), False
                while formula.tag == "not" and len(formula) == 1:
                    formula, negated = formula[0], not negated
                return (Collect(self.gates.node_for(formula), negated),)
            case "collect-expression":
                return (Fraction(self._value(only_child(element, owner))),)
            case "set-house-event":
                return (self._set_house(element),)
            case "block":
                return self.read(element, depth + 1)
            case "rule":
                return (UseRule(look_up(self.names.rules, "Rule", element, owner)),)
            case "event-tree":
                return (Transfer(look_up(self.names.trees, "Event tree", element, owner)),)
            case "if" if len(element) in (2, 3):
                test, then, *otherwise = element
                sides = self.read([then], depth + 1), self.read(otherwise, depth + 1)
                return (Conditional(self._value(test), *sides),)
            case "if":
                problem = "<if> takes a test, an instruction, and perhaps another for otherwise."
                raise owner.error(problem, "Put several instructions in a <block>.", element)
            case tag if tag in _REFUSED:
                raise owner.error(
                    f"<{tag}> of '{element.get('name')}' is not analysed.",
                    "Switch between two gates or events with a house event.",
                    element,
                )
        remedy = did_you_mean(element.tag, _KNOWN) + "Correct it."
        raise owner.error(f"<{element.tag}> is not an instruction.", remedy, element)

    def _set_house(self, element: Element) -> SetHouse:
        owner = self.owner
        name = owner.source.required(element, "name")
        direction = element.get("direction", "forward").strip().lower()
        if direction != "forward":
            problem = f"It sets '{name}' with the direction '{direction}', which is not analysed."
            raise owner.error(problem, "Set it forward, from the start of the path.", element)
        return SetHouse(self._find(element, owner), read_truth(only_child(element, owner), owner))

    def _value(self, element: Element) -> PathValue:
        return read_path_value(element, self.owner, self._part)

    def _part(self, element: Element) -> PathValue:
        owner, names = self.owner, self.names
        if element.tag == "test-initiating-event":
            name = owner.source.required(element, "name")
            if name not in names.initiators:
                message = f"Initiating event '{name}' is not defined, so a test for it is false."
                owner.warn("tests", message, element)
            return InitiatorTest(names.initiators.get(name, ()))
        if element.tag == "test-functional-event":
            events = names.functional_events.get(owner.source.required(element, "name"), ())
            return StateTest(tuple(events), self.state_of(element))
        return self._data.expression(element, owner)
