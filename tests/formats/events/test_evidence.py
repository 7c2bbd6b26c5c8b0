"""An event's source and assumption, through every file and edit that carries an event."""

import pytest

import riskapp
from riskapp.formats.events.table import write_event_data
from riskapp.formats.importing import read_model
from riskapp.formats.openpsa.writer import write_open_psa
from riskapp.model.edits.faulttree import develop
from riskapp.model.faulttree import CommonCauseModel
from riskapp.model.laws import Probability
from tests.analysis.events.models import event, gate, group, model, named

EVIDENCE = {"source": "=Test <7> & Ω", "assumption": "Dry air\n20 °C", "note": "Ask again"}


def evidence_of(project, name):
    return {field: getattr(named(project, name), field) for field in EVIDENCE}


@pytest.mark.filterwarnings("ignore::riskapp.RiskappWarning")
@pytest.mark.parametrize("extension", [".xlsx", ".csv", ".xml"])
def test_evidence_comes_back_from_an_export(tmp_path, extension):
    project = model(
        gate("Top", "or", "Valve", "A", "B"),
        event("Valve", Probability(0.1), **EVIDENCE),
        event("A", **EVIDENCE),
        event("B"),
        group("Pumps", CommonCauseModel.BETA_FACTOR, "AB", Probability(0.1), 0.1),
    )
    path = tmp_path / f"model{extension}"
    (write_open_psa if extension == ".xml" else write_event_data)(project, path)
    read = read_model([path]).project
    assert evidence_of(read, "Valve") == evidence_of(read, "A") == EVIDENCE


@pytest.mark.filterwarnings("ignore::riskapp.RiskappWarning")
def test_a_table_fills_the_evidence_of_a_tree_and_a_tree_does_not_clear_it(tmp_path):
    table, tree = tmp_path / "data.csv", tmp_path / "tree.xml"
    table.write_text("Event;PFD;DATA SOURCE;Assumptions;Comment\nValve;0,1;Test 7;Dry;Old\n")
    write_open_psa(model(gate("Top", "or", "Valve"), event("Valve")), tree)
    expected = {"source": "Test 7", "assumption": "Dry", "note": "Old"}
    assert evidence_of(read_model([tree, table]).project, "Valve") == expected
    again = riskapp.import_files(read_model([table]).project, tree)
    assert evidence_of(again, "Valve") == expected


@pytest.mark.filterwarnings("ignore::riskapp.RiskappWarning")
def test_a_column_of_the_very_name_wins_over_a_synonym(tmp_path):
    (tmp_path / "d.csv").write_text("Event,PFD,Reference,Source,Notes,Note\nValve,0.1,a,b,c,d\n")
    valve = named(read_model([tmp_path / "d.csv"]).project, "Valve")
    assert (valve.source, valve.note) == ("b", "d")


def test_developing_an_event_keeps_its_evidence():
    project = model(gate("Top", "or", "Valve"), event("Valve", **EVIDENCE))
    assert evidence_of(develop(project, "Valve", gate("New", "or")), "Valve") == EVIDENCE
