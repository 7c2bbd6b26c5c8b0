"""The results that a report shows, each worked out once and only if a section asks."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property

from riskapp.analysis.fixes.planning import FixOutcome, FixPlans, Planner
from riskapp.analysis.phases.assess import assess_mission
from riskapp.analysis.prepare.basis import basis_of
from riskapp.analysis.quantify.results import AnalysisOptions, TopResult
from riskapp.analysis.quantify.solution_cache import SolutionCache
from riskapp.analysis.scenarios.assess import assess_scenarios
from riskapp.analysis.scenarios.results import ScenarioResult
from riskapp.analysis.tops.assess import assess
from riskapp.checking import review_project
from riskapp.logistics.solving import Solved, solve_study
from riskapp.model.edits.fixes import goal_of
from riskapp.model.errors import RiskappError
from riskapp.model.keys import Key
from riskapp.model.phases import MISSION
from riskapp.model.problems import Review
from riskapp.model.progress import Progress
from riskapp.model.project import Project


class ReportFindings:
    """A project's results. Where one cannot be had, a sentence that says why stands for it."""

    def __init__(
        self,
        project: Project,
        options: AnalysisOptions,
        progress: Progress,
        solutions: SolutionCache | None = None,
    ) -> None:
        """The window passes its own `solutions`, so that no tree is solved again."""
        self.project, self.options, self.progress = project, options, progress
        self.solutions = solutions or SolutionCache()
        self.tops = list(dict.fromkeys(tree.top for tree in project.trees.values()))
        self._outcomes: dict[Key, TopResult | str] = {}
        self._plans: dict[Key, tuple[FixPlans, FixOutcome] | str] = {}
        self._studies: dict[Key, Solved | str] = {}
        self._scenarios: dict[Key | None, ScenarioResult | str] = {}

    def tree_name(self, top: Key) -> str:
        return next(tree.name for tree in self.project.trees.values() if tree.top == top)

    def outcome(self, top: Key) -> TopResult | str:
        """Give a top's or the mission's result, or in words why there is none."""
        if top not in self._outcomes:
            try:
                self._outcomes[top] = (
                    assess_mission(self.project, self.options, self.progress)
                    if top == MISSION
                    else assess(self.project, top, self.options, self.progress, self.solutions)
                )
            except RiskappError as error:
                self._outcomes[top] = f"There is no result. {error}"
        return self._outcomes[top]

    def plan(self, top: Key) -> tuple[FixPlans, FixOutcome] | str | None:
        """Give the plan of fixes for a top's goal, why there is none, or None with no goal."""
        project, goal = self.project, goal_of(self.project, top)
        if goal and project.fixes and top not in self._plans:
            try:
                basis, fixes = basis_of(project, top), project.fixes.values()
                planner = Planner(basis, fixes, self.progress, self.solutions)
                plans = planner.search(goal)
                self._plans[top] = plans, planner.outcome(plans.chosen or plans.front[0])
            except RiskappError as error:
                self._plans[top] = f"There is no plan of fixes. {error}"
        return self._plans.get(top)

    @property
    def results(self) -> list[TopResult]:
        """Those worked out so far."""
        return [found for found in self._outcomes.values() if not isinstance(found, str)]

    @property
    def studies(self) -> Mapping[Key, Solved | str]:
        """Each study's answer, or in words why there is none."""
        for key, study in self.project.studies.items():
            if key not in self._studies:
                try:
                    self._studies[key] = solve_study(self.project, study, self.progress)
                except RiskappError as error:
                    self._studies[key] = f"There is no answer. {error}"
        return self._studies

    @property
    def scenarios(self) -> Mapping[Key | None, ScenarioResult | str]:
        """The result for each alignment, or for None if there is none."""
        for alignment in self.project.alignments or [None]:
            if alignment not in self._scenarios:
                try:
                    self._scenarios[alignment] = assess_scenarios(
                        self.project, self.options, self.progress, alignment=alignment
                    )
                except RiskappError as error:
                    self._scenarios[alignment] = f"The scenarios have no result. {error}"
        return self._scenarios

    @cached_property
    def review(self) -> Review:
        return review_project(self.project, self.progress)

    def warnings(self) -> Iterator[str]:
        """Of what has been worked out, but for those that the problems list has."""
        listed = {str(replace(p, lapsed=None)) for p in (*self.review.open, *self.review.accepted)}
        return (warning for warning in self._all_warnings() if warning not in listed)

    def _all_warnings(self) -> Iterator[str]:
        for found in (*self._outcomes.values(), *self._scenarios.values()):
            yield from [found] if isinstance(found, str) else found.warnings
        for key, solved in self._studies.items():
            for warning in [solved] if isinstance(solved, str) else solved.warnings:
                yield f"Study {self.project.studies[key].name}: {warning}"
