"""What is written on a fault tree's nodes besides its logic: values, ranks and a what-if."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from riskapp.analysis.fuzzy import onisawa
from riskapp.analysis.quantify.results import NodeValue, TopResult
from riskapp.display import numbers
from riskapp.figures.drawing_options import DrawingLayout
from riskapp.figures.faulttree.nodes import SCORE_MARK
from riskapp.model.keys import Key
from riskapp.model.project import Project

_LONGEST_VALUE = 7  # Letters.
_NAMED_EVENTS = 8


class ValueText(NamedTuple):
    """A node's value as it is written, and whether that is a score and no probability."""

    number: str
    is_score: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class Marks:
    """All that a result or a what-if adds to a drawing, by the key of a gate or an event."""

    values: Mapping[Key, NodeValue] = field(default_factory=dict)
    ranks: Mapping[Key, int] = field(default_factory=dict)  # Of importance: 1 to 3 are coloured.
    states: Mapping[Key, bool] = field(default_factory=dict)  # Events taken as failed, or working.
    caveat: str = ""  # A warning that must stand wherever the values do.

    def value_texts(self) -> dict[Key, ValueText]:
        return {
            key: ValueText(_short(shown.value), shown.possibility is not None)
            for key, shown in self.values.items()
        }

    def value_note(self, layout: DrawingLayout) -> str:
        """Say what kind of number the nodes show. A score must not pass for a probability."""
        scored = {shown.possibility is not None for shown in self.values.values()}
        if True in scored:
            mark = "" if layout is DrawingLayout.STANDARD else f" ({SCORE_MARK})"
            others = " Other numbers are probabilities." if False in scored else ""
            return f"A score{mark} measures possibility, and is not a probability.{others}"
        if any(shown.is_mean for shown in self.values.values()):
            return "Numbers are mean unavailabilities over the mission."
        return "Numbers are probabilities at the mission time." if scored else ""

    def conversion_note(self, project: Project, top: Key) -> str:
        """Give the probability that a top's score stands for, which is the headline."""
        if top not in self.values or self.values[top].possibility is None:
            return ""
        constant = project.settings.onisawa_constant
        probability = float(onisawa.to_probability(self.values[top].value, constant))
        return (
            f"The score of {project.node(top).name} converts to a probability of "
            f"{numbers.probability(probability)}, by Onisawa's formula with "
            f"C = {numbers.number(constant, 6)}."
        )

    def what_if(self, project: Project) -> str:
        """Say what a what-if supposes, if this is one."""
        clauses = []
        for state, word in ((True, "failed"), (False, "working")):
            events = [project.events[key] for key in self.states if self.states[key] is state]
            if names := [event.label or event.name for event in events]:
                clauses.append(f"Taken as {word}: {numbers.listed(names, _NAMED_EVENTS)}.")
        return " ".join(["WHAT-IF, not the project's own figures.", *clauses]) if clauses else ""


NO_MARKS = Marks()


def ranks_of(result: TopResult) -> dict[Key, int]:
    """Give the ranks to mark. A common-cause member takes the highest of its combinations'.

    With measured data only major contributors are marked, or a negligible event would be marked
    just for coming second.
    """
    ranked = (e for e in result.events if (e.is_major if e.classic else e.fuzzy))
    least_important_first = sorted(ranked, key=lambda event: -event.rank)
    return {key: event.rank for event in least_important_first for key in event.sources}


def _short(value: float) -> str:
    """Round to fit the room for a value, but never to 0 or 1."""
    text = numbers.probability(value, 3)
    if len(text) <= _LONGEST_VALUE:
        return text
    return f"1−{numbers.number(1 - value, 1)}" if value > 0.5 else numbers.number(value, 2)
