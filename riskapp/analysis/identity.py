"""Events that may be one failure typed twice. As two they would count as independent."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from riskapp.display.numbers import listed
from riskapp.model.edits.names import comparable
from riskapp.model.faulttree import Event
from riskapp.model.keys import Key
from riskapp.model.problems import Problem
from riskapp.model.project import Project

_FEWEST_LETTERS = 3  # Fewer would be like nearly every label.
_LEAST_LIKENESS = 75  # Of 100. 'Loss of power' and 'Power lost' have 78.
_LONGEST_LABEL = 200


def equal_label_problems(project: Project, keys: Iterable[Key] | None = None) -> list[Problem]:
    """Warn of events with one label, among `keys` (such as those under a top) or among all."""
    return [_problem(events) for events in equal_labels(project, keys)]


def equal_labels(project: Project, keys: Iterable[Key] | None = None) -> list[list[Event]]:
    """List the sets of events that read the same, and that are not known to be separate."""
    wanted = project.events.keys() if keys is None else set(keys)
    by_label = defaultdict(list)
    for key, event in project.events.items():
        if key in wanted:
            by_label[comparable(event.label or event.name)].append(event)
    group_of = {key: g.key for g in project.common_causes.values() for key in g.members}
    found = []
    for label, events in by_label.items():
        if len(events) < 2 or not any(event.label for event in events):
            continue
        answered = all(comparable(event.separate_label) == label for event in events)
        # The members of one common-cause group are separate units by definition.
        in_one_group = len({group_of.get(event.key, event.key) for event in events}) == 1
        if not (answered or in_one_group):
            found.append(events)
    return found


def like_events(project: Project, text: str, typed_for: Key, most: int = 5) -> list[Event]:
    """Find the other events whose labels are like a text being typed, the closest first."""
    from rapidfuzz import fuzz

    typed = text[:_LONGEST_LABEL].casefold()
    if len(typed.strip()) < _FEWEST_LETTERS:
        return []
    words, found = typed.split(), []
    for event in project.events.values():
        label = (event.label or event.name)[:_LONGEST_LABEL].casefold()
        likeness = max(fuzz.ratio(typed, label), fuzz.token_sort_ratio(typed, label))
        is_part = all(word in label for word in words)
        # 'Power lost to pump B' may be 'Power lost'. One shared word would say too little.
        its_words = set(label.split())
        says_more = len(its_words) > 1 and its_words.issubset(words)
        is_like = likeness >= _LEAST_LIKENESS or is_part or says_more
        if is_like and event.key != typed_for:
            found.append((likeness, event))
    found.sort(key=lambda pair: -pair[0])
    return [event for _, event in found[:most]]


def shared_label(events: Sequence[Event]) -> str:
    """Give the label of events that read the same, on one line."""
    label = next(event.label for event in events if event.label)
    return " ".join(label.split())[:_LONGEST_LABEL]


def _problem(events: Sequence[Event]) -> Problem:
    return Problem(
        "warning",
        f"Events {listed([event.name for event in events])}",
        f"They have the same label, '{shared_label(events)}', but count as separate failures.",
        "If they are one failure, the result is wrong: merge them. If not, change a label, or "
        "answer 'These are separate' in the window.",
        events[-1].key,
        kind="Events with the same label",
        same_label=tuple(event.key for event in events),
    )
