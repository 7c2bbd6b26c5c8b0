"""The failure modes that the rest of the project shows to be single points of failure."""

from dataclasses import replace
from functools import cached_property

from riskapp.analysis.fmeca import risk
from riskapp.analysis.functions.coverage import single_points_of_failure
from riskapp.analysis.parts.rates import rates_of
from riskapp.analysis.prepare.failures import single_points
from riskapp.model.faulttree import Event
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.fmeca_schemes import Scheme
from riskapp.model.functions import Role
from riskapp.model.keys import Key
from riskapp.model.links import failure_modes
from riskapp.model.project import Project

WORKSHEET, MATRIX, TREE = "worksheet", "matrix", "fault tree"


class SinglePoints:
    """Looks up what shows a component or a failure mode to be a single point."""

    def __init__(self, project: Project) -> None:
        self._project = project

    def of_component(self, component: Key | None) -> list[str]:
        """Name the sources that say so."""
        found = {
            MATRIX: component in self._lost_functions,
            TREE: component in self._components_in_trees,
        }
        return [source for source, says_so in found.items() if says_so]

    def of_mode(self, mode: FailureMode, scheme: Scheme) -> list[str]:
        """Name the sources that say so. A "No" on the row does not outweigh the others."""
        found = {
            WORKSHEET: risk.is_single_point(mode, scheme),
            MATRIX: self._is_in_matrix(mode),
            TREE: self._is_in_tree(mode),
        }
        return [source for source, says_so in found.items() if says_so]

    def is_found(self, mode: FailureMode) -> bool:
        """Tell whether the matrix or a fault tree says so, whatever the row itself says."""
        return self._is_in_matrix(mode) or self._is_in_tree(mode)

    def marked(self, mode: FailureMode) -> FailureMode:
        """Give the row as the functions of `risk` must see it."""
        return replace(mode, single_point=True) if self.is_found(mode) else mode

    @cached_property
    def _lost_functions(self) -> dict[Key, set[Key]]:
        return {
            component: {function.key for function in functions}
            for component, functions in single_points_of_failure(self._project).items()
        }

    @cached_property
    def _events(self) -> list[Event]:
        """The linked events that cause a top event alone, with only one unit failed."""
        events = self._project.events.values()
        linked = [event for event in events if event.components or event.failure_modes]
        alone = single_points(self._project) if linked else {}
        return [event for event in linked if event.key in alone]

    @cached_property
    def _components_in_trees(self) -> set[Key]:
        return {component for event in self._events for component in event.components}

    @cached_property
    def _event_links(self) -> set[Key]:
        """The failure modes that those events name, and components of which they name none."""
        if not self._events:
            return set()
        component_of = {mode.key: mode.component for mode in failure_modes(self._project)}
        links: set[Key] = set()
        for event in self._events:
            narrowed = {component_of.get(key) for key in event.failure_modes}
            links.update(event.failure_modes, (c for c in event.components if c not in narrowed))
        return links

    def _is_in_tree(self, mode: FailureMode) -> bool:
        return mode.key in self._event_links or mode.component in self._event_links

    def _is_in_matrix(self, mode: FailureMode) -> bool:
        """Its component has no alternative, unless the row is about a function where it has."""
        if mode.component not in self._lost_functions:
            return False
        role = self._project.components[mode.component].functions.get(mode.function or "")
        return role is not Role.REDUNDANT or mode.function in self._lost_functions[mode.component]


def with_single_points(project: Project, worksheet: Worksheet) -> Worksheet:
    """Give a worksheet to assess, not to save: its single points marked, its parts' rates in."""
    rated = map(rates_of(project).with_item_rate, worksheet.modes)
    return replace(worksheet, modes=tuple(map(SinglePoints(project).marked, rated)))


def assessed_worksheets(project: Project) -> list[Worksheet]:
    """Give the worksheets that have rows, each with its single points marked."""
    return [with_single_points(project, w) for w in project.worksheets.values() if w.modes]


def single_point_text(sources: list[str]) -> str:
    """Write a cell such as 'Yes (matrix, fault tree)'."""
    return f"Yes ({', '.join(sources)})" if sources else ""
