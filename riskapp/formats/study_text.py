"""A study's inputs as the text of a field or a cell, and back."""

import re
from collections.abc import Mapping
from typing import Any

from riskapp.display.numbers import with_plural_unit
from riskapp.formats.study_file import link_by_key
from riskapp.logistics.inputs import ChoiceInput, Input, NumberInput, NumberListInput, Written
from riskapp.logistics.links import node_in_words, read_link
from riskapp.logistics.reading import read_number, read_numbers
from riskapp.model.errors import InputError
from riskapp.model.project import Project
from riskapp.model.quantities import Dimension, Quantity, full_value
from riskapp.model.scenario_uses import end_states_of

_LINK = re.compile(
    r"(?:(.+?) in )?(gate|event|end state) (.+?)(?: over ([0-9.].*))?", re.IGNORECASE
)
_LONGEST = 2000


def input_text(project: Project, declared: Input, written: object) -> str:
    """Write an input, or its default where it was left out."""
    written = declared.default if written is None else written
    if isinstance(written, Mapping):
        return _link_text(project, written)
    if isinstance(written, list | tuple):
        return "; ".join(map(str, written))
    if isinstance(written, float):
        return full_value(written)
    text = "" if written is None else str(written)
    return declared.options.get(text, text) if isinstance(declared, ChoiceInput) else text


def input_in_words(project: Project, declared: Input, written: object) -> str:
    """Write a checked input for a reader: times in the plural, and prices with their unit."""
    if isinstance(written, Mapping):
        if over := written.get("over"):
            written = {**written, "over": with_plural_unit(Quantity.parse(over, Dimension.TIME))}
        return _link_text(project, written)
    text = input_text(project, declared, written)
    if not text or not isinstance(declared, NumberInput):
        return text
    if declared.dimension:
        return with_plural_unit(Quantity.parse(text, declared.dimension))
    return f"{text} {project.money_unit}".strip() if declared.money else text


def typed_input(project: Project, declared: Input, text: str, *, unit_shown: bool = False) -> Any:
    """Check typed text, and give it as a study holds it. No text leaves the input out.

    Under a heading that shows the unit, a bare number is in that unit.
    """
    text = " ".join(text.split())
    if len(text) > _LONGEST:
        raise InputError("The text is too long.", f"The limit is {_LONGEST:,} characters.")
    if not text:
        return None
    if isinstance(declared, ChoiceInput):
        return next((word for word, label in declared.options.items() if label == text), text)
    if isinstance(declared, NumberListInput):
        items = [
            _number(declared.item, item, unit_shown) for item in re.split("; ?|, ", text) if item
        ]
        read_numbers(declared, items, ())
        return items
    if not isinstance(declared, NumberInput):
        return text
    if declared.linkable and (words := _LINK.fullmatch(text)):
        return _typed_link(project, declared, words)
    return _number(declared, text, unit_shown)


def _typed_link(project: Project, declared: NumberInput, words: re.Match[str]) -> Written:
    """Read back what `_link_text` writes."""
    events, noun, node, over = words.groups()
    named: dict[str, object] = {"end_state" if noun.lower() == "end state" else "gate": node}
    if over:
        named["over"] = over
    if events:
        named["events"] = events.split(", ")
    link = link_by_key(project, (), named)
    read_link(project, (), declared, link)
    return link


def _number(declared: NumberInput, text: str, unit_shown: bool) -> str | float:
    if declared.dimension and unit_shown:
        text = str(Quantity.parse(text, declared.dimension, declared.unit))
    value = read_number(declared, text)
    return str(Quantity.parse(text, declared.dimension)) if declared.dimension else value


def _link_text(project: Project, link: Written) -> str:
    """Such as 'Gate Lost over 5 year' or, for a share, 'Tank, Valve in gate Lost'."""
    node, events = str(link.get("gate")), link.get("events")
    if not any(node in own for own in (project.gates, project.events, end_states_of(project))):
        return "Broken link"
    words = node_in_words(project, node)
    if isinstance(events, list):
        names = (
            project.events[key].name if key in project.events else "?" for key in map(str, events)
        )
        words = f"{', '.join(names)} in {words}"
    else:
        words = words[0].upper() + words[1:]
    return f"{words} over {link['over']}" if link.get("over") else words
