"""What surrounds every solver: cases, seeds, the verdict of a simulation and its limits."""

from dataclasses import replace

import pytest

from riskapp.logistics.answer import SimulatedFigure
from riskapp.logistics.errors import StudyTooLargeError
from riskapp.logistics.paths import entries
from riskapp.logistics.solving import Case, solve_case, solve_study, with_simulation
from riskapp.logistics.workload import check_workload
from riskapp.model.progress import Progress
from riskapp.model.project import Project
from tests.logistics.linked import with_study


@pytest.fixture(scope="module")
def depot():
    return solve_study(*with_study(Project(), "depot"))


def test_a_case_is_checked_against_the_other_inputs(depot):
    declared = {each.path: each.declared for each in entries(depot.kind.inputs, depot.study.inputs)}
    path = ("orbit_radius",)
    case = solve_case(depot, [(path, declared[path], 16_000.0)], Progress())
    assert (case.answer, case.failure) == (None, "The orbit is not above the lowest altitude.")


def test_a_judged_rate_with_no_answer_at_one_end_is_warned_of(depot):
    solved = replace(depot, band=(Case(depot.answer), Case(None, "Too large.")))
    assert solved.warnings == ["At the high rate there is no answer. Too large."]


def test_a_seed_of_zero_replaces_the_studys_own():
    def simulated(own_seed, seed):
        settings = {"runs": 50, "seed": own_seed}
        solved = solve_study(*with_study(Project(), "business-case", simulation=settings))
        return with_simulation(solved, Progress(), seed).simulation

    assert simulated(7, 0) == simulated(0, None) != simulated(7, None)


@pytest.mark.parametrize(("gap", "agrees"), [(0.49, True), (0.51, False)])
@pytest.mark.parametrize("side", [-1, 1])
def test_a_simulation_agrees_within_the_tolerance_and_four_standard_errors(gap, agrees, side):
    figure = SimulatedFigure(
        key="", label="", model=1, simulated=1 + side * gap, standard_error=0.1, tolerance=0.1
    )
    assert figure.agrees == agrees


def test_a_workload_of_many_short_runs_is_refused():
    check_workload(1e6, 500)
    with pytest.raises(StudyTooLargeError, match="fewer or shorter runs"):
        check_workload(1e6, 501)
