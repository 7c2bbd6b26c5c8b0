"""Where the critical items list and a fault tree's major contributors agree."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from riskapp.analysis.fmeca.risk import UNDECIDED, verdict
from riskapp.analysis.fmeca.single_points import assessed_worksheets
from riskapp.analysis.quantify.results import EventResult, TopResult
from riskapp.model.faulttree import Event
from riskapp.model.fmeca import FailureMode
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.scenarios.initiators import InitiatingEvent
from riskapp.model.tree_graph import keys_under


class CriticalModes:
    """The critical and the undecided failure modes of all worksheets, as events reach them."""

    def __init__(self, project: Project) -> None:
        verdicts = [
            (mode, verdict(mode, worksheet.scheme))
            for worksheet in assessed_worksheets(project)
            for mode in worksheet.modes
        ]
        self.by_key = {mode.key: mode for mode, found in verdicts if found}
        self.undecided = {mode.key for mode, found in verdicts if found == UNDECIDED}
        self._component_of = {mode.key: mode.component for mode, _ in verdicts}
        self._by_component: defaultdict[Key | None, list[Key]] = defaultdict(list)
        for mode in self.by_key.values():
            self._by_component[mode.component].append(mode.key)

    def lists(self, event: Event) -> bool:
        """Whether the list has one of an event's failure modes, or any mode of its components."""
        return bool(self.of(event)) or any(self._by_component[key] for key in event.components)

    def of(self, *events: Event | InitiatingEvent) -> list[FailureMode]:
        """Give those that some events are linked to, directly or through their components.

        An event that names some of a component's failure modes stands for those alone.
        """
        keys: list[Key] = []
        for event in events:
            keys += event.failure_modes
            narrowed = {self._component_of.get(key) for key in event.failure_modes}
            for component in event.components:
                if component not in narrowed:
                    keys += self._by_component[component]
        return [self.by_key[key] for key in dict.fromkeys(keys) if key in self.by_key]


@dataclass(frozen=True, slots=True)
class Agreement:
    """The major contributors and the critical failure modes, by which analysis finds them."""

    both: list[tuple[EventResult, list[FailureMode]]]
    tree_only: list[EventResult]
    fmeca_only: list[FailureMode]
    unlinked: int  # Of the tree's own: those with no link at all, which may yet be on the list.
    # Major contributors whose only listed failure modes are undecided.
    undecided: list[tuple[EventResult, list[FailureMode]]]
    # Critical modes that this tree does not have, but another tree or an initiating event does.
    elsewhere: int = 0


def compare_with_critical_items(project: Project, result: TopResult) -> Agreement:
    """Set a top's major contributors beside the critical items list."""
    critical = CriticalModes(project)
    both, undecided, tree_only, unlinked = [], [], [], 0
    for contributor in (event for event in result.events if event.is_major):
        events = [project.events[key] for key in contributor.sources if key in project.events]
        modes = critical.of(*events)
        if certain := [mode for mode in modes if mode.key not in critical.undecided]:
            both.append((contributor, certain))
        elif modes:
            undecided.append((contributor, modes))
        else:
            tree_only.append(contributor)
            if not _has_links(events):
                unlinked += 1
    found = {mode.key for _, modes in both for mode in modes} | critical.undecided
    elsewhere = _modelled_elsewhere(project, result, critical) - found
    left_out = found | elsewhere
    fmeca_only = [mode for key, mode in critical.by_key.items() if key not in left_out]
    return Agreement(both, tree_only, fmeca_only, unlinked, undecided, len(elsewhere))


def _modelled_elsewhere(project: Project, result: TopResult, critical: CriticalModes) -> set[Key]:
    def modes_of(keys: Iterable[Key]) -> set[Key]:
        events = (project.events[key] for key in keys if key in project.events)
        return {mode.key for mode in critical.of(*events)}

    in_trees = modes_of(keys_under(project.gates, (tree.top for tree in project.trees.values())))
    in_scenarios = {mode.key for mode in critical.of(*project.initiators.values())}
    here = modes_of(key for event in result.events for key in event.sources)
    return (in_trees | in_scenarios) - here - modes_of(keys_under(project.gates, [result.top]))


def _has_links(events: list[Event]) -> bool:
    return any(event.components or event.failure_modes for event in events)
