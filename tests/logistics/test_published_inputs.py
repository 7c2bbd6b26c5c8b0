from dataclasses import replace

import pytest

from riskapp.figures.logistics.inputs_table import inputs_table
from riskapp.figures.logistics.presentation import present
from riskapp.logistics.answer import SimulatedFigure, SimulationCheck
from riskapp.logistics.kinds import KINDS, start_study
from riskapp.logistics.links import check_study
from riskapp.logistics.paths import with_value
from riskapp.logistics.published_inputs import marked_inputs, with_marked_kept
from riskapp.logistics.servicing.published import PUBLISHED_DESIGN
from riskapp.logistics.solving import solve_study
from riskapp.model.project import Project
from riskapp.model.studies import Study

SMALL_FLEET = {"planes": 2, "satellites_per_plane": 6}


def study_of(kind, **changes):
    inputs = KINDS[kind].published
    for key, value in changes.items():
        inputs = with_value(inputs, tuple(key.split("__")), value)
    return Study(name="Study", kind=kind, inputs=inputs)


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_a_published_case_and_a_new_study_suit_themselves(kind):
    for study in (study_of(kind.name), kind.new_study()):
        assert not [text for text in check_study(Project(), study).warnings if "suits" in text]


def test_marks_go_by_value_and_the_answer_counts_them():
    study = study_of("depot", satellites=3, lead_time="90 day")
    marked = marked_inputs(KINDS["depot"], study)
    assert ("lead_time",) in marked
    assert ("satellites",) not in marked
    solved = solve_study(Project(), study)
    assert "8 of the 9 inputs are still the published case's." in solved.sentence
    rows = dict(inputs_table(Project(), solved).rows)
    assert (rows["Satellites"], rows["Lead time, per order"]) == ("3", "90 days ◆")
    assert not marked_inputs(KINDS["depot"], with_marked_kept(KINDS["depot"], study))


def test_a_row_keeps_its_marks_when_it_moves_or_is_renamed():
    water, air, _ = KINDS["habitat"].published["subsystems"]
    for subsystems in ([air], [{**water, "name": "Mine"}]):
        marked = marked_inputs(KINDS["habitat"], study_of("habitat", subsystems=subsystems))
        assert ("subsystems", 0, "parts", 2, "mass") in marked


@pytest.mark.parametrize(
    ("kind", "changes", "label"),
    [
        ("direct-resupply", SMALL_FLEET, "Reorder level"),
        ("direct-resupply", {"optimise__build_price": 500_000}, "Launch price"),
        ("indirect-resupply", SMALL_FLEET, "Order size, batches"),
        ("indirect-resupply", {"planes": 20}, "Contact period"),
        ("servicing", SMALL_FLEET, "Most satellites per launch"),
        ("servicing", {"planes": 4, "design": PUBLISHED_DESIGN}, "Parking reorder level"),
        ("depot", {"orbit_radius": "20000 km"}, "Lowest altitude"),
        ("habitat", {"lead_time": "2 year"}, "Demand window"),
    ],
)
def test_a_published_value_that_no_longer_suits_is_warned_of(kind, changes, label):
    warnings = check_study(Project(), study_of(kind, **changes)).warnings
    assert any(label in text and "no longer suits" in text for text in warnings)


def test_a_small_fleet_gets_no_absurd_figure_and_the_warning_goes_with_its_cause():
    solved = solve_study(Project(), study_of("direct-resupply", **SMALL_FLEET, optimise=None))
    assert "under 1e-7 %" in solved.headline
    assert "still has 36 spares" in solved.warnings[0]
    own = study_of("direct-resupply", **SMALL_FLEET, optimise=None, reorder_level=7)
    assert not solve_study(Project(), own).warnings


@pytest.mark.parametrize("kind", ["direct-resupply", "servicing"])
def test_money_has_the_projects_unit_and_the_same_numbers(kind):
    bare, named = (solve_study(Project(money_unit=unit), study_of(kind)) for unit in ("", "k€"))
    assert named.answer.values == bare.answer.values
    assert " k€ a year" in named.headline
    assert all(f.value.endswith(" k€") for f in named.answer.figures if "cost" in f.label)
    assert named.answer.headline_output.unit == "k€"


def test_the_papers_unit_is_never_put_on_prices_that_were_there():
    servicing = KINDS["servicing"].new_study()
    assert start_study(Project(), servicing).money_unit == "M$"
    priced = start_study(Project(), KINDS["direct-resupply"].new_study())
    assert start_study(priced, servicing).money_unit == ""


def test_the_papers_prices_under_another_unit_are_warned_of_until_kept():
    project, study = Project(money_unit="k€"), study_of("servicing")
    (warning,) = check_study(project, study).warnings
    assert "in M$, but are read here as k€" in warning
    assert not check_study(project, with_marked_kept(KINDS["servicing"], study)).warnings


def test_a_new_habitat_is_by_the_textbook_and_the_published_one_claims_nothing():
    new = solve_study(Project(), KINDS["habitat"].new_study())
    assert new.inputs.launch.gravity == 9.80665
    assert new.answer.values["textbook_availability"] >= 0.9999
    assert ("meets both targets" in new.headline, new.warnings) == (True, [])
    assert "low Earth orbit" in new.headline
    published = solve_study(Project(), study_of("habitat"))
    assert published.answer.values["total_mass_kg"] == 12290
    assert "meets" not in published.headline
    assert "misses the target for availability" in published.headline


def test_no_headline_stands_against_a_simulations_warning():
    close = SimulatedFigure(key="a", label="A", model=1, simulated=1, standard_error=0.1)
    simulation = SimulationCheck(
        comparisons=[close], description="", warnings=["Short of the target."]
    )
    solved = replace(solve_study(Project(), KINDS["habitat"].new_study()), simulation=simulation)
    answer, check = present(solved)
    assert "meets" not in answer.sentences[0]
    assert "agrees" not in check.sentences[0]
