"""The failure modes that the rest of the project shows to be single points of failure."""

from dataclasses import replace

from riskapp.analysis.functions.coverage import single_points_of_failure
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.project import Project


class SinglePoints:
    """Looks up what makes a failure mode a single point, apart from its own row."""

    def __init__(self, project: Project) -> None:
        self._components = project.components
        self._lost_functions = {
            component: {function.key for function in functions}
            for component, functions in single_points_of_failure(project).items()
        }

    def in_matrix(self, mode: FailureMode) -> bool:
        """Its component has no alternative, unless the row is about a function where it has."""
        if mode.component not in self._lost_functions:
            return False
        provided = self._components[mode.component].functions
        return (
            mode.function in self._lost_functions[mode.component] or mode.function not in provided
        )


def with_single_points(project: Project, worksheet: Worksheet) -> Worksheet:
    """Give a worksheet to assess, not to save: every single point in it is marked as one."""
    found = SinglePoints(project)
    modes = (
        replace(mode, single_point=True) if found.in_matrix(mode) else mode
        for mode in worksheet.modes
    )
    return replace(worksheet, modes=tuple(modes))
