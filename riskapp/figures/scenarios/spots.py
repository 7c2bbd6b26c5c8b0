"""What the two drawings of an event tree have in common, so that one editor serves both."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from riskapp.analysis.scenarios.results import Chance, InitiatorResult, ScenarioResult
from riskapp.analysis.scenarios.structure import call_graph
from riskapp.figures.diagram.shapes import Diagram
from riskapp.model.keys import Key
from riskapp.model.problems import Problem
from riskapp.model.project import Project
from riskapp.model.scenarios.event_trees import EventTree, Fork, Route
from riskapp.model.scenarios.initiators import InitiatingEvent
from riskapp.model.tree_graph import reached


class SpotRole(Enum):
    """What kind of thing a node of either drawing is."""

    START = auto()  # The initiating event.
    COLUMN = auto()  # The heading of a functional event.
    FORK = auto()  # A box of the sequence diagram.
    BRANCH = auto()  # One state of a fork.
    UNASKED = auto()  # Where a path crosses a column with no fork.
    END = auto()


class Spot(NamedTuple):
    """What a node of either drawing stands for."""

    role: SpotRole
    path: Key  # For a fork its first path, and for a column the tree's start.
    column: Key = ""
    route: Route = ()  # In the event tree, where a joined path is drawn several times.

    @property
    def id(self) -> str:
        """An end keeps its id when it is named, and a branch when it is split further on."""
        return "/".join((self.role.name, self.column, *(self.route or [self.path])))


class Drawing(NamedTuple):
    """A diagram, with what each of its nodes stands for."""

    diagram: Diagram
    spots: Mapping[str, Spot]  # By node id.


class Subject(NamedTuple):
    """An event tree after one initiating event or, if only links lead to it, after none."""

    tree: Key
    initiator: Key | None = None


@dataclass(frozen=True)
class Scene:
    """All that is drawn of a subject. With nothing `found`, it is drawn with no figures."""

    project: Project
    subject: Subject
    found: ScenarioResult | None = None

    @cached_property
    def result(self) -> InitiatorResult | None:
        key = self.subject.initiator
        return self.found.initiator(key) if self.found and key else None

    @cached_property
    def unlinked(self) -> set[Key]:
        """The paths that nothing decides yet. Each counts as certain, so no figure is shown."""
        forks = filter(is_unlinked, self.tree.forks.values())
        return {path.key for fork in forks for path in fork.paths}

    @property
    def alignment(self) -> str | None:
        return self.found.alignment if self.found else None

    @property
    def warnings(self) -> list[Problem]:
        """Those of the result, but for the ones about another initiating event or its tree."""
        others = {*self.project.initiators, *self.project.event_trees, None} - set(self.subject)
        others -= set(reached(call_graph(self.project), [self.subject.tree]))
        problems = self.found.problems if self.found and self.result else ()
        own = (problem for problem in problems if problem.key not in others)
        # What is wrong with the tree matters more than a missing frequency.
        return sorted(own, key=lambda problem: problem.key == self.subject.initiator)

    @property
    def tree(self) -> EventTree:
        return self.project.event_trees[self.subject.tree]

    @property
    def initiator(self) -> InitiatingEvent | None:
        return self.project.initiators.get(self.subject.initiator or "")

    @property
    def rows(self) -> Mapping[Route, Chance]:
        return self.result.rows if self.result else {}

    @property
    def title(self) -> str:
        initiator, tree = self.initiator, self.tree.name
        return f"{initiator.name} ({tree})" if initiator and initiator.name != tree else tree


def is_unlinked(fork: Fork) -> bool:
    """Whether nothing decides between a fork's paths."""
    return len(fork.paths) > 1 and not any(path.instructions for path in fork.paths)


def subjects_of(project: Project) -> list[Subject]:
    """List each initiating event that has a tree, then the trees that have no initiating event."""
    started = [
        Subject(initiator.tree, key)
        for key, initiator in project.initiators.items()
        if initiator.tree and initiator.tree in project.event_trees
    ]
    used = {subject.tree for subject in started}
    return [*started, *(Subject(key) for key in project.event_trees if key not in used)]
