"""Substitutions, alignments and rules change results, so they can be seen and deleted."""

import re

import pytest

from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.scenarios.assess import quantify_scenarios
from riskapp.analysis.scenarios.basis import scenario_basis
from riskapp.formats.importing import read_model
from riskapp.model.progress import Progress


def sequences(project):
    basis = scenario_basis(project, (), next(iter(project.alignments), None))
    result = quantify_scenarios(basis, AnalysisOptions(only_probability=True), Progress())
    return {
        (start.name, own.name): own.probability
        for start in result.initiators
        for own in start.sequences
    }


@pytest.mark.parametrize(
    ("model", "name", "words"),
    [
        ("wheel-failure", "OneBakeOutAtATime", "of BakeOutA and BakeOutB occurs never count"),
        ("cooling-modes", "Occupancy", "Crewed, 25 % of the time: set CrewAboard true"),
        ("cabin-depressurisation", "Conditions", "if after DebrisPuncture: set FastLeak true"),
    ],
)
def test_deleting_one_gives_the_results_of_the_file_without_it(
    desk, keys, user, tmp_path, model, name, words
):
    desk.open(model)
    whole = desk.session.project
    key, *_ = {**whole.substitutions, **whole.alignments, **whole.rules}
    desk.session.reveal(key)
    assert words in desk.workspace.page.table.table.rows[0][2]
    user.answers = [None, "Delete"]
    keys("Delete")
    assert desk.session.project is whole
    keys("Delete")

    text = (desk.data / "event-trees" / f"{model}.xml").read_text()
    definition = rf'<(define-\w+) name="{name}".*?</\1>|<rule name="{name}"/>'
    (tmp_path / "without.xml").write_text(re.sub(definition, "", text, flags=re.DOTALL))
    expected, left = read_model([tmp_path / "without.xml"]).project, desk.session.project
    assert sequences(left) == pytest.approx(sequences(expected), abs=0)
    assert sequences(left) != pytest.approx(sequences(whole), abs=0)
    assert len(left.gates) == len(expected.gates)
    tabs = desk.workspace.tabs
    assert tabs.isTabVisible(tabs.count() - 1) == (model != "cooling-modes")
    keys("Ctrl+Z")
    assert not desk.session.project.differs_from(whole)
    assert tabs.isTabVisible(tabs.count() - 1)
