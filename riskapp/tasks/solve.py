"""Solves a project's logistics studies."""

from collections.abc import Sequence
from dataclasses import dataclass

from riskapp.formats.study_file import studies_named
from riskapp.formats.study_json import study_json
from riskapp.logistics import solving
from riskapp.model.errors import located
from riskapp.model.progress import Progress
from riskapp.model.project import Project


@dataclass(frozen=True, slots=True)
class SolvedStudies:
    studies: Sequence[solving.Solved]

    @property
    def warnings(self) -> list[str]:
        """Each with the name of its study in front."""
        return [
            located(text, place=f"Study {solved.study.name}")
            for solved in self.studies
            for text in solved.warnings
        ]

    def as_json(self) -> list[dict[str, object]]:
        return [study_json(solved) for solved in self.studies]


def solve_studies(
    project: Project,
    name: str | None,
    progress: Progress,
    *,
    simulate: bool = False,
    seed: int | None = None,
    parameter_studies: bool = False,
) -> SolvedStudies:
    """Solve the study of a name, or all. `seed` takes the place of each study's own."""
    results = []
    for study in studies_named(project, name):
        with solving.naming_study(study):
            solved = solving.solve_study(project, study, progress)
            if simulate:
                solved = solving.with_simulation(solved, progress, seed)
            if parameter_studies:
                solved = solving.with_parameter_studies(solved, progress)
        results.append(solved)
    return SolvedStudies(results)
