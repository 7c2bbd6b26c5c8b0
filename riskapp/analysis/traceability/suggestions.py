"""Links that the names and the parts suggest, for the analyst to confirm."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Literal

from riskapp.analysis.fmeca.columns import component_name
from riskapp.analysis.parts.rates import rates_of
from riskapp.model.faulttree import Event, EventKind
from riskapp.model.keys import Key
from riskapp.model.links import failure_modes
from riskapp.model.project import Project

_LINKING_WORDS = {"a", "an", "and", "during", "for", "in", "is", "of", "on", "or", "the", "to"}
_FAILURE_WORDS = {"fail", "failed", "failure", "fault", "loss", "lost", "completely", "total"}
_FILLER = frozenset(_LINKING_WORDS | _FAILURE_WORDS)
_WORD = re.compile(r"[A-Z]{2,}(?![a-z])|[^\W\d_][^\WA-Z\d_]*|\d+")
_LEAST_LIKENESS = 0.6  # Names of two words and of three may share two; of two each, not just one.
_SAME_PART = 0.5  # Ranks below any likeness of names.
_MOST_PER_EVENT = 5
_COMMON_WORD = 500  # A word in more names than this finds no candidates by itself.

_Wording = tuple[Key, tuple[str, ...]]  # An item, and the telling words of one name for it.


@dataclass(frozen=True, slots=True)
class Suggestion:
    """A link that an event may be missing."""

    event: Key
    kind: Literal["component", "failure mode"]
    target: Key
    likeness: float  # 1 where the names have the same words.


def suggest_links(project: Project) -> list[Suggestion]:
    """Match events that have no such link yet with components and failure modes, best first."""
    events = [event for event in project.events.values() if event.kind is not EventKind.HOUSE]
    components = [(key, _words(component.name)) for key, component in project.components.items()]
    modes = _mode_wordings(project)
    found = [
        *_matches([event for event in events if not event.components], "component", components),
        *_matches([event for event in events if not event.failure_modes], "failure mode", modes),
    ]
    by_name = {(suggestion.event, suggestion.target) for suggestion in found}
    found += [s for s in _on_the_same_part(project, events) if (s.event, s.target) not in by_name]
    return sorted(found, key=lambda suggestion: -suggestion.likeness)


def _mode_wordings(project: Project) -> list[_Wording]:
    """Call each mode by its component and name, and by its name alone if no other mode has it."""
    modes = list(failure_modes(project))
    in_full = [(mode.key, _words(f"{component_name(project, mode)} {mode.name}")) for mode in modes]
    by_name = [(mode.key, _words(mode.name)) for mode in modes]
    uses = Counter(words for _, words in by_name)
    # One word, such as 'Leaks', does not say what leaks.
    return in_full + [(key, words) for key, words in by_name if uses[words] == 1 and len(words) > 1]


def _on_the_same_part(project: Project, events: list[Event]) -> Iterator[Suggestion]:
    """Offer an event the failure modes of its parts, or the parts of its failure modes."""
    rates = rates_of(project)
    for event in events:
        if not event.failure_modes:
            for mode in (mode for part in event.components for mode in rates.modes_of(part)):
                yield Suggestion(event.key, "failure mode", mode.key, _SAME_PART)
        elif not event.components:
            parts = (
                rates.modes[key].component for key in event.failure_modes if key in rates.modes
            )
            for part in dict.fromkeys(parts):
                if part and part in project.components:
                    yield Suggestion(event.key, "component", part, _SAME_PART)


def _matches(
    events: list[Event],
    kind: Literal["component", "failure mode"],
    targets: list[_Wording],
) -> Iterator[Suggestion]:
    having: defaultdict[str, list[_Wording]] = defaultdict(list)
    for target in targets:
        for word in target[1]:
            having[word].append(target)
    for event in events:
        words = _words(event.label or event.name)
        telling = (having[word] for word in words if len(having[word]) <= _COMMON_WORD)
        likeness: dict[Key, float] = {}
        for key, theirs in chain.from_iterable(telling):
            likeness[key] = max(_likeness(words, theirs), likeness.get(key, 0))
        for key, value in Counter(likeness).most_common(_MOST_PER_EVENT):
            if value >= _LEAST_LIKENESS and value == max(likeness.values()):
                yield Suggestion(event.key, kind, key, value)


def _likeness(words: tuple[str, ...], others: tuple[str, ...]) -> float:
    """Give the share of their words that two names have in common (Dice, 1945)."""
    return 2 * len(set(words) & set(others)) / (len(words) + len(others))


def _singular(word: str) -> str:
    if word.endswith("ies"):
        return word.removesuffix("ies") + "y"
    return re.sub(r"(?<=..[^s])s$", "", word)  # But 'bus' and 'loss' stay as they are.


def _words(name: str) -> tuple[str, ...]:
    """Give the telling words in the singular: 'StarTrackers fail' is 'star' and 'tracker'."""
    written = _WORD.findall(name)
    words = [word.casefold() for word in written]
    singular = [_singular(word) for word in words]
    # A lone letter tells twins apart if it is last or a capital, as in 'Pump A fails'.
    letters = {word.casefold() for word in written[1:] if len(word) == 1 and word.isupper()}
    if len(words) > 1 and len(words[-1]) == 1:
        letters.add(words[-1])
    return tuple(dict.fromkeys(word for word in singular if word in letters or word not in _FILLER))
