from itertools import combinations

import pytest

from riskapp.figures.diagram.shapes import Rect, Text
from riskapp.figures.logistics.inputs_table import inputs_table
from riskapp.figures.logistics.presentation import present
from riskapp.logistics.solving import solve_study, with_parameter_studies, with_simulation
from riskapp.model.progress import Progress
from riskapp.model.project import Project
from tests.logistics.linked import key_of, panel, satellite, with_study


def _words(diagram):
    shapes = [*diagram.shapes, *(shape for node in diagram.nodes for shape in node.shapes)]
    return [line for shape in shapes if isinstance(shape, Text) for line in shape.lines]


def _overlap(one, other):
    return (
        one.x < other.right
        and other.x < one.right
        and one.y < other.bottom
        and other.y < one.bottom
    )


def test_a_study_has_a_topic_for_each_thing_worked_out():
    solved = solve_study(*with_study(Project(), "habitat"))
    solved = with_parameter_studies(with_simulation(solved, Progress()), Progress())
    answer, simulation, variations = present(solved)
    assert answer.sentences == [
        solved.answer.sentence,
        "65 of the 65 inputs are still the published case's.",
    ]
    assert simulation.sentences[0].startswith("The simulation gives 1 warning")
    assert all(error > 0 for error in simulation.charts[0].errors)
    assert len(variations.charts) == 3


def test_a_linked_study_says_where_its_rate_comes_from():
    project = satellite()
    link = {"gate": key_of(project, "SatelliteLost"), "over": "5 year"}
    project, study = with_study(project, "direct-resupply", failure_rate=link)
    solved = solve_study(project, study)
    saving, source = present(solved)[1].sentences
    assert "Payload would save the most" in saving
    assert "0.1982 /year. The probability of gate SatelliteLost" in source
    assert ("Failure rate, per satellite", "Gate SatelliteLost over 5 years") in inputs_table(
        project, solved
    ).rows


def test_a_judged_rate_shows_its_band_with_the_answer():
    project = panel()
    link = {"gate": next(iter(project.trees.values())).top, "over": "1000 h"}
    answer, links = present(solve_study(*with_study(project, "depot", failure_rate=link)))
    assert "at the high rate" in answer.sentences[1]
    assert [column.heading for column in links.tables[-1].columns[1:]] == ["Low", "Middle", "High"]
    _, low, middle, high = next(row for row in links.tables[-1].rows if row[0] == "Depot capacity")
    assert low < middle < high


@pytest.mark.usefixtures("qapp")
def test_the_diagrams_show_the_design_and_the_ranked_routes():
    blocks, network = present(solve_study(*with_study(Project(), "habitat")))[0].diagrams()
    assert "1 of 7 modules, 7370 kg" in _words(blocks)
    assert _words(blocks).count("1 spare") == 2
    assert "#1: 1555 t at launch, by EES → LEO → LLO → LSP" in _words(network)
    assert sum(word[0].isdigit() for word in _words(network)) == 23


@pytest.mark.usefixtures("qapp")
def test_a_large_habitat_stays_inside_its_diagrams():
    part = {"name": "<b>P</b> " * 20, "failure_rate": "0.1 /year", "mass": "1 kg"}
    subsystems = [{"name": "Σ" * 99, "parts": [part] * count} for count in (1, 20, 3, 9, 2)]
    arcs = [
        {"from": f"P{start}", "to": f"P{end}", "delta_v": f"{300 + 9 * start + end} m/s"}
        for start, end in combinations(range(30), 2)
    ]
    fuel = {"name": "F", "specific_impulse": "400 s", "structure_ratios": 0.1}
    launch = {
        "origin": "P0",
        "destination": "P29",
        "max_burns": 9,
        "arcs": arcs,
        "propellants": [fuel],
    }
    solved = solve_study(*with_study(Project(), "habitat", subsystems=subsystems, launch=launch))
    for diagram in present(solved)[0].diagrams():
        rects, page = (
            [node.rect for node in diagram.nodes],
            Rect(0, 0, diagram.width, diagram.height),
        )
        assert diagram.width <= 760
        assert all(page.contains((r.x, r.y)) and page.contains((r.right, r.bottom)) for r in rects)
        assert not any(_overlap(*pair) for pair in combinations(rects, 2))
