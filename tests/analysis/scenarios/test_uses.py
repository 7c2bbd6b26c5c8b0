"""Scenarios in comparisons, in studies and in pictures."""

import pytest

import riskapp
from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.scenarios.assess import assess_scenarios
from riskapp.figures.scenarios import charts, tables
from riskapp.formats.importing import read_model
from riskapp.formats.study_text import input_text, typed_input
from riskapp.logistics.hand_off import HandOff
from riskapp.logistics.links import linkable_inputs, read_link, study_basis
from riskapp.model.edits import scenarios
from riskapp.model.progress import Progress
from tests.analysis.scenarios.test_known_cases import CASES, named

TUG = CASES / "tug-mission.xml"
TUG_LOST = 0.02211489137


def linked_study(run, folder):
    riskapp.save(riskapp.example("space-tug"), folder / "example.risk")
    file = folder / "study.toml"
    assert run("export", folder / "example.risk", "study", "-o", file).status == 0
    lines = file.read_text().splitlines()
    start = lines.index("[failure_rate]")
    end = next((at for at in range(start, len(lines)) if not lines[at]), len(lines))
    lines[start + 1 : end] = ['end_state = "TugLost"']
    file.write_text("\n".join(lines))
    return file


def test_an_end_states_frequency_feeds_a_study(run, tmp_path):
    file = linked_study(run, tmp_path)
    assert run("import", tmp_path / "p.risk", file, TUG).status == 0
    assert "end state TugLost 0.02211 times a year" in " ".join(
        run("solve", tmp_path / "p.risk").out.split()
    )
    run("export", tmp_path / "p.risk", "study", "-o", tmp_path / "out.toml")
    assert 'end_state = "TugLost"' in (tmp_path / "out.toml").read_text()
    assert "No end state is called" in run("import", tmp_path / "q.risk", file).err


def test_a_link_to_an_end_state_is_typed_follows_edits_and_needs_every_frequency(run, tmp_path):
    project = read_model([TUG, linked_study(run, tmp_path)]).project
    (study,) = project.studies.values()
    entry, declared = next(iter(linkable_inputs(study).values()))
    assert (
        typed_input(project, declared, input_text(project, declared, entry.written))
        == entry.written
    )
    hand_off, link = HandOff(project, Progress()), read_link(project, (), declared, entry.written)
    assert hand_off.read((), declared, entry.written) == pytest.approx(TUG_LOST)
    leader = hand_off.leading_events(link, 1)[0]
    chance = leader.classic.probability
    drop = leader.classic.birnbaum * (chance - (1 - (1 - chance) ** 0.5))
    assert hand_off.value(declared, link, leader.key) == pytest.approx(TUG_LOST - drop)
    edited = scenarios.change_initiator(project, next(iter(project.initiators)), frequency=None)
    assert study_basis(edited, study) != study_basis(project, study)
    with pytest.raises(riskapp.RiskappError, match="no frequency for Debris"):
        HandOff(edited, Progress()).read((), declared, entry.written)


def test_a_comparison_says_what_changed_and_how_the_end_states_moved(run, tmp_path):
    text = TUG.read_text().replace('value="400"', 'value="500"')
    text = text.replace('<event name="NoDisposal"/>', '<event name="MainEngine"/>')
    (tmp_path / "new.xml").write_text(text)
    found = run("compare", TUG, tmp_path / "new.xml", "--json").json
    details = {own["part"]: own["detail"] for own in found["changes"]}
    assert details["end state"] == "cost: 400 MEUR → 500 MEUR"
    assert "Dispose failure: NoDisposal, then Stranded → MainEngine, then" in details["event tree"]
    moves = named(own | {"name": own["item"]} for own in found["scenarios"])
    assert moves["TugLost"]["old"] == pytest.approx(TUG_LOST)
    assert moves["TugLost"]["ratio"] < 1 == pytest.approx(moves["AnyLoss"]["ratio"])
    assert "TugLost fell from 0.02211" in run("compare", TUG, tmp_path / "new.xml").out


def test_the_risk_curve_is_falling_steps_and_importance_keeps_its_sign():
    result = assess_scenarios(read_model([TUG]).project, AnalysisOptions(samples=10))
    steps = charts.risk_chart(result.risk_curves[0]).series[1]
    assert steps.x == [0.5, 1, 1, 80, 80, 150, 150, 400]
    assert steps.y[1:4] == pytest.approx([2.2323744, 0.0425488896, 0.0425488896])
    assert min(charts.importance_chart(result.end_states[0]).values) == pytest.approx(-1 / 99)
    leading = tables.scenario_table(result, result.end_states[2])
    assert leading.rows[0][:2] == ["Upset", "Stranded"]
    assert sum(row[-1] for row in leading.rows) == pytest.approx(1)
