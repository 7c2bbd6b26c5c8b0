from riskapp.figures.logistics.inputs_table import inputs_table
from riskapp.figures.logistics.presentation import present
from riskapp.logistics.solving import first_answer
from riskapp.model.progress import Progress
from riskapp.model.project import Project
from tests.logistics.linked import key_of, satellite, with_study


def _under_headings(project, study):
    table = inputs_table(project, first_answer(project, study, Progress()))
    groups = {}
    for index, (label, value) in enumerate(table.rows):
        if index in table.marked:
            group = groups[label] = {}
        else:
            group[label] = value
    return groups


def test_inputs_stand_under_their_headings_with_times_and_prices_in_words():
    project = Project(money_unit="k€")
    groups = _under_headings(*with_study(project, "direct-resupply", launch_fixed_delay="180 day"))
    assert list(groups) == ["Constellation", "Launches", "Policy of a plane", "Cheapest policy"]
    assert groups["Launches"]["Fixed delay, per launch"] == "180 days"
    assert groups["Launches"]["Time step"] == "1 day ◆"
    assert groups["Constellation"]["Failure rate, per satellite"] == "0.1 /year ◆"
    assert groups["Cheapest policy"]["Build price, per satellite"] == "0.5 k€ ◆"


def test_each_row_of_a_list_is_one_line():
    groups = _under_headings(*with_study(Project(), "habitat"))
    part = groups["Parts of Water recovery"]["Part 1.2"]
    assert part == "Failures per part: 0.1 /year ◆; Mass, each: 100 kg ◆"
    assert groups["Arcs"]["Arc 1"] == "From: EES; To: LEO; Delta-v: 9300 m/s ◆"


def test_a_linked_input_in_a_row_is_named_in_words():
    project = satellite()
    pump = {"name": "Pump", "failure_rate": {"gate": key_of(project, "Payload")}, "mass": "9 kg"}
    project, study = with_study(project, "habitat", subsystems=[{"name": "Air", "parts": [pump]}])
    links = present(first_answer(project, study, Progress()))[1]
    assert links.sentences[0].startswith("The input 'Air, Pump: Failures per part' is 0.05 /year.")
