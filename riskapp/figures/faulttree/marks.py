"""What is written on a fault tree's nodes besides its logic: values, ranks and a what-if."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from riskapp.analysis.quantify.results import NodeValue, TopResult
from riskapp.display import numbers
from riskapp.model.keys import Key
from riskapp.model.project import Project

_NOTES = {  # By whether the values are judged. A score must not pass for a probability.
    frozenset([False]): "Numbers are probabilities.",
    frozenset([True]): "Numbers are possibility scores.",
    frozenset([False, True]): "~ marks a possibility score; other numbers are probabilities.",
}
_LONGEST_VALUE = 7  # Letters.
_NAMED_EVENTS = 8


@dataclass(frozen=True, slots=True, kw_only=True)
class Marks:
    values: Mapping[Key, NodeValue] = field(default_factory=dict)
    ranks: Mapping[Key, int] = field(default_factory=dict)  # Of importance: 1 to 3 are coloured.
    states: Mapping[Key, bool] = field(default_factory=dict)  # Events taken as failed, or working.

    def value_texts(self) -> dict[Key, str]:
        is_mixed = len(self._judged()) > 1
        return {key: _short(value, is_mixed) for key, value in self.values.items()}

    def value_note(self) -> str:
        """Say what kind of number the nodes show, if they show any."""
        return _NOTES.get(self._judged(), "")

    def what_if(self, project: Project) -> str:
        """Say what a what-if supposes, if this is one."""
        clauses = []
        for state, word in ((True, "failed"), (False, "working")):
            events = [project.events[key] for key in self.states if self.states[key] is state]
            if names := [event.label or event.name for event in events]:
                clauses.append(f"Taken as {word}: {numbers.listed(names, _NAMED_EVENTS)}.")
        return " ".join(["WHAT-IF, not the project's own figures.", *clauses]) if clauses else ""

    def _judged(self) -> frozenset[bool]:
        return frozenset(value.possibility is not None for value in self.values.values())


NO_MARKS = Marks()


def ranks_of(result: TopResult) -> dict[Key, int]:
    """Rank events by importance. A common-cause member takes the worst rank that it shares.

    Some event is always second or third in order, so by a classic measure only major ones count.
    """
    ranked = (e for e in result.events if (e.is_major if e.classic else e.fuzzy))
    best_first = sorted(ranked, key=lambda event: -event.rank)
    return {key: event.rank for event in best_first for key in event.sources}


def _short(shown: NodeValue, mixed: bool) -> str:
    """Round to fit the room for a value, but never to 0 or 1."""
    value, mark = shown.value, "~" if mixed and shown.possibility else ""
    text = mark + numbers.probability(value, 3)
    if len(text) <= _LONGEST_VALUE:
        return text
    return mark + (f"1−{numbers.number(1 - value, 1)}" if value > 0.5 else numbers.number(value, 2))
