from dataclasses import replace

import pytest

from riskapp import api
from riskapp.exports import export
from riskapp.formats.importing import read_model
from riskapp.formats.trees.table_writer import write_gate_table
from riskapp.model.errors import InputError
from riskapp.model.faulttree import CommonCauseGroup, CommonCauseModel
from riskapp.model.keys import by_key
from riskapp.model.laws import Probability
from riskapp.model.scenarios.configurations import Substitution

pytestmark = pytest.mark.filterwarnings("ignore::riskapp.api.RiskappWarning")

MANY = [f"E{number}" for number in range(15)]
PLANT = f"""Name;Type;Inputs;Label;Probability;Failure rate;Repair rate;Formula;Identical units;Must fail;Top of
Top;OR;V/1-A, Pumps, Many, Guarded;=No flow;;;;;;;Loss of flow
Pumps;2 of 3;Pump A, -12V, Spare;;;;;;;;Pumps alone
Many;AND;{", ".join(MANY)}
Guarded;INHIBIT;Fans, On
V/1-A;undeveloped;;Valve, stuck;0.01
Pump A;basic;;;;0.1 /year
-12V;basic;;;;1e-3 /h;0.1 /h
Spare;basic;;;;;;exponential(Base, mission_time)
Fans;basic;;;;1e-5 /h;;;3;2
On;house;;;1
Base;parameter;;;;;;2e-5
""" + "".join(f"{name};basic;;;0.8\n" for name in MANY)  # noqa: E501


def probabilities(project, **options):
    return [own["probability"] for own in api.analyze(project, only_probability=True, **options)]


def with_group(project):
    members = tuple(key for key, event in project.events.items() if event.name in MANY[:3])
    model = CommonCauseModel.BETA_FACTOR
    group = CommonCauseGroup(
        name="Alike", model=model, members=members, data=Probability(0.1), factors=(0.5,)
    )
    return replace(project, common_causes=by_key(group))


@pytest.mark.parametrize("name", ["tree.csv", "tree.xlsx"])
def test_a_gate_table_imports_again_unchanged(read, tmp_path, name):
    project = read(PLANT).project
    assert not export(project, "tree", tmp_path / name)
    again = read_model([tmp_path / name])
    assert not again.warnings
    assert [tree.name for tree in again.project.trees.values()] == ["Loss of flow", "Pumps alone"]
    assert probabilities(again.project) == pytest.approx(probabilities(project), rel=1e-12)
    assert api.import_files(project, tmp_path / name) == project


def test_a_gate_table_never_passes_common_causes_off_as_independent(read, tmp_path):
    (warning,) = export(with_group(read(PLANT).project), "tree", tmp_path / "tree.csv")
    assert "members have no data: E0, E1 and E2" in warning
    events = read_model([tmp_path / "tree.csv"]).project.events.values()
    assert [event.name for event in events if not event.data] == MANY[:3]


def test_galileo_keeps_the_probability_and_says_what_is_lost(read, tmp_path):
    project = with_group(read(PLANT).project)
    said = " ".join(export(project, "tree", tmp_path / "tree.dft"))
    for loss in ("rewritten: Pump A.", "time: -12V and Spare.", "for: Alike.", "Top and not Pumps"):
        assert loss in said
    again = read_model([tmp_path / "tree.dft"])
    assert not again.warnings
    assert probabilities(again.project) == pytest.approx(probabilities(project)[:1], rel=1e-12)
    text = (tmp_path / "tree.dft").read_text()
    assert '"V/1-A" prob=0.01 dorm=1;\n' in text
    assert '"Fans" 2of3 "Fans_1" "Fans_2" "Fans_3";\n' in text


def test_galileo_takes_judged_events_one_by_one(tmp_path):
    project = api.example("space-tug")
    assert "converted one by one" in " ".join(export(project, "tree", tmp_path / "tug.dft"))
    expected = probabilities(project, convert="events")[:1]
    assert probabilities(read_model([tmp_path / "tug.dft"]).project) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [("INHIBIT", "XOR", "Galileo has no XOR gate"), ("stuck;0.01", "stuck", "none for V/1-A")],
)
def test_what_galileo_cannot_hold_is_refused(read, tmp_path, old, new, problem):
    with pytest.raises(InputError, match=problem):
        export(read(PLANT.replace(old, new)).project, "tree", tmp_path / "tree.dft")
    assert not (tmp_path / "tree.dft").exists()


@pytest.mark.parametrize("count", [12, 13, 25])
def test_a_gate_that_runs_over_several_rows_keeps_every_input(read, tmp_path, count):
    names = [f"E{number}" for number in range(count)]
    export(read(f"Top,OR,{','.join(names)}").project, "tree", tmp_path / "wide.csv")
    again = read_model([tmp_path / "wide.csv"]).project
    (top,) = again.gates.values()
    assert [again.events[key].name for key in top.inputs] == names


def test_galileo_has_the_rate_of_each_stage_per_hour(read, tmp_path):
    table = "Name,Type,Inputs,Failure rate,Erlang stages\nTop,OR,Seal\nSeal,basic,,3 /day,2"
    export(read(table).project, "tree", tmp_path / "tree.dft")
    assert '"Seal" lambda=0.125 phases=2' in (tmp_path / "tree.dft").read_text()


def test_one_tree_takes_the_parameters_that_its_parameters_use(read, tmp_path):
    project = read(PLANT.replace(";2e-5\n", ";2 * Half\nHalf;parameter;;;;;;1e-5\n")).project
    pumps = next(key for key, gate in project.gates.items() if gate.name == "Pumps")
    write_gate_table(project, tmp_path / "pumps.csv", [pumps])
    again = read_model([tmp_path / "pumps.csv"]).project
    assert probabilities(again) == pytest.approx(probabilities(project)[1:], rel=1e-12)


@pytest.mark.parametrize("name", ["tree.csv", "tree.dft"])
def test_a_format_without_substitutions_says_that_they_are_lost(read, tmp_path, name):
    project = read(PLANT).project
    never = Substitution(name="Never", hypothesis=next(iter(project.events)), target=None)
    said = export(replace(project, substitutions=by_key(never)), "tree", tmp_path / name)
    assert any("has no substitutions" in warning for warning in said)
