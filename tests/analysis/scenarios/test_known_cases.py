"""The worked cases, and the examples that SCRAM installs."""

import csv
import json
import shutil
import subprocess
from pathlib import Path

import pytest
from lxml import etree

CASES = Path(__file__).parents[2] / "data" / "event-trees"
SCRAM_EXAMPLES = Path("/usr/share/scram/input")


def rows(name):
    with (CASES / name).open(newline="") as stream:
        return list(csv.DictReader(stream))


def named(items):
    return {item["name"]: item for item in items}


def assert_holds(found, expected):
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_holds(found[key], value)
        if "birnbaum" in str(list(expected.values())[:1]):
            assert found.keys() == expected.keys()
    elif isinstance(expected, list):
        for own, value in zip(found, expected, strict=True):
            assert_holds(own, value)
    elif isinstance(expected, str):
        assert found == expected
    else:
        assert found == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize("file", sorted(path.name for path in CASES.glob("*.xml")))
def test_every_sequence_has_its_probability_and_its_cut_sets(run, file):
    initiators = named(run("analyze", CASES / file, "--json").json["initiating_events"])
    expected = [row for row in rows("expected.csv") if row["file"] == file]
    assert [(name, own["name"]) for name, i in initiators.items() for own in i["sequences"]] == [
        (row["initiating_event"], row["sequence"]) for row in expected if not row["phase"]
    ]
    for row in expected:
        found = named(initiators[row["initiating_event"]]["sequences"])[row["sequence"]]
        found = named(found["phases"])[row["phase"]] if row["phase"] else found
        assert_holds(found["probability"], float(row["probability"]))
        if row["cut_set_count"]:
            assert found["cut_sets"]["count"] == int(row["cut_set_count"])


def test_the_tug_mission_has_its_end_states_importance_and_risk_curve(run):
    found = run("analyze", CASES / "tug-mission.xml", "--json").json
    expected = json.loads((CASES / "tug-mission.json").read_text())
    for document in (found, expected):
        for state in document["end_states"]:  # Ties may come in any order.
            state["cut_sets"]["listed"].sort(
                key=lambda own: (-round(own["frequency_per_year"], 13), str(own["events"]))
            )
    assert_holds(found, expected)


def test_a_longer_mission_thins_the_initiators_that_are_probabilities(run):
    found = run("analyze", CASES / "tug-mission.xml", "--mission-time", "5 year", "--json").json
    for row in rows("end-states.csv")[1::2]:
        for key in ("frequency_per_year", "expected_per_mission"):
            assert_holds(named(found["end_states"])[row["end_state"]][key], float(row[key]))


def test_the_reader_is_told_what_a_product_would_give_and_what_cannot_happen(run):
    text = " ".join(run("analyze", CASES / "propellant-leak.xml").out.split())
    assert "Derelict 0.02111 0.003889" in text
    assert "outcome of NoPassivation is already settled by NoDetection" in text


def test_the_options_choose_what_is_analysed(run):
    tug = CASES / "tug-mission.xml"
    assert run("analyze", tug, "--top", "NoRetreat", "--json").json.keys() == {
        "results",
        "warnings",
    }
    one = run("analyze", tug, "--initiating-event", "Debris", "--list", 1, "--json").json
    assert (one["results"], list(named(one["initiating_events"]))) == ([], ["Debris"])
    assert [len(own["cut_sets"]["listed"]) for own in one["end_states"]] == [1, 1, 1]
    bare = run("analyze", tug, "--only", "probability", "--json").json
    assert "cut_sets" not in bare["end_states"][0]
    assert "Did you mean 'Debris'" in run("analyze", tug, "--initiating-event", "Debri").err
    assert run("analyze", CASES / "docking.xml", "--json").json["results"] == []


def test_with_no_frequency_none_is_assumed(run):
    found = run("analyze", CASES / "docking.xml", "--json").json
    collision = named(found["initiating_events"][0]["sequences"])["Collision"]
    assert collision["frequency_per_year"] is None
    assert {state["frequency_per_year"] for state in found["end_states"]} == {None}
    leading = collision["cut_sets"]["listed"][0]
    assert leading["probability"] == pytest.approx(0.05 * 0.1 * 0.1)
    assert leading["fractions"][2] == {"functional_event": "Contact", "state": "hard", "value": 0.1}


def scram_report(files):
    command = ["scram", "--bdd", "--probability", "true", "--ccf", "true", *files]
    return etree.fromstring(subprocess.run(command, capture_output=True, check=True).stdout)


needs_scram = pytest.mark.skipif(
    not (shutil.which("scram") and SCRAM_EXAMPLES.is_dir()), reason="SCRAM is not installed"
)


@needs_scram
@pytest.mark.parametrize(
    "names",
    [
        "EventTrees/attack.xml",
        "EventTrees/attack.xml EventTrees/attack_alignment.xml",
        "EventTrees/bcd.xml",
        "EventTrees/gas_leak/gas_leak.xml EventTrees/gas_leak/gas_leak_reactive.xml",
        "ThreeMotor/three_motor.xml ThreeMotor/event_tree.xml",
        "TwoTrain/two_train.xml TwoTrain/event_tree.xml",
    ],
)
def test_scram_finds_the_same_sequences_in_its_examples(run, names):
    files = [SCRAM_EXAMPLES / name for name in names.split()]
    theirs = {
        (start.get("name"), sequence.get("name")): float(sequence.get("value"))
        for start in scram_report(files).iterfind("results/initiating-event")
        for sequence in start
    }
    ours = {
        (start["name"], sequence["name"]): sequence["probability"]
        for start in run("analyze", *files, "--json").json["initiating_events"]
        for sequence in start["sequences"]
    }
    assert theirs
    assert ours == pytest.approx(theirs, rel=1e-5)


@needs_scram
@pytest.mark.parametrize("name", ["substitutions.xml", "two_train_alignment.xml"])
def test_scram_finds_the_same_tops_under_substitutions_and_alignments(run, name):
    file = SCRAM_EXAMPLES / "TwoTrain" / name
    (top,) = run("analyze", file, "--json").json["results"]
    theirs = list(scram_report([file]).iterfind("results/sum-of-products"))
    for ours, own in zip(top.get("alignment", [top]), theirs, strict=True):
        assert ours["probability"] == pytest.approx(float(own.get("probability")), rel=1e-5)
        assert ours["cut_sets"]["count"] == int(own.get("products"))
