"""The failure modes that the rest of the project shows to be single points of failure."""

from dataclasses import replace
from functools import cached_property

from riskapp.analysis.fmeca import risk
from riskapp.analysis.functions.coverage import single_points_of_failure
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.fmeca_schemes import Scheme
from riskapp.model.keys import Key
from riskapp.model.project import Project

WORKSHEET, MATRIX, TREE = "worksheet", "matrix", "fault tree"


class SinglePoints:
    """Looks up what shows a component or a failure mode to be a single point."""

    def __init__(self, project: Project) -> None:
        self._project = project

    def of_component(self, component: Key | None) -> list[str]:
        return [MATRIX] if component in self._lost_functions else []

    def of_mode(self, mode: FailureMode, scheme: Scheme) -> list[str]:
        """Name the sources that say so. A "No" on the row does not outweigh the others."""
        found = {WORKSHEET: risk.is_single_point(mode, scheme), MATRIX: self._in_matrix(mode)}
        return [source for source, says_so in found.items() if says_so]

    def marked(self, mode: FailureMode) -> FailureMode:
        """Give the row as the functions of `risk` must see it."""
        return replace(mode, single_point=True) if self._in_matrix(mode) else mode

    @cached_property
    def _lost_functions(self) -> dict[Key, set[Key]]:
        return {
            component: {function.key for function in functions}
            for component, functions in single_points_of_failure(self._project).items()
        }

    def _in_matrix(self, mode: FailureMode) -> bool:
        """Its component has no alternative, unless the row is about a function where it has."""
        if mode.component not in self._lost_functions:
            return False
        provided = self._project.components[mode.component].functions
        return (
            mode.function in self._lost_functions[mode.component] or mode.function not in provided
        )


def with_single_points(project: Project, worksheet: Worksheet) -> Worksheet:
    """Give a worksheet to assess, not to save: every single point in it is marked as one."""
    return replace(worksheet, modes=tuple(map(SinglePoints(project).marked, worksheet.modes)))


def assessed_worksheets(project: Project) -> list[Worksheet]:
    """Give the worksheets that have rows, each with its single points marked."""
    return [with_single_points(project, w) for w in project.worksheets.values() if w.modes]


def single_point_text(sources: list[str]) -> str:
    return f"Yes ({', '.join(sources)})" if sources else ""
