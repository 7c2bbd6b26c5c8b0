import csv
import math
import random
import re
from contextlib import suppress
from dataclasses import replace

import pytest

from riskapp.analysis.prepare.checks import fault_tree_problems
from riskapp.formats.openpsa.reader import add_open_psa, looks_like_open_psa
from riskapp.model.edits.faulttree import with_nodes
from riskapp.model.errors import InputError
from riskapp.model.event_data import Judgement
from riskapp.model.faulttree import EventKind
from riskapp.model.laws import Probability, Rate
from riskapp.model.project import Project
from riskapp.model.quantities import Quantity
from riskapp.model.uncertainty import Distribution, Uncertainty
from tests.analysis.events.models import named, top_probability

A, B, C = (f'<basic-event name="{name}"/>' for name in "ABC")


def floats(*values):
    return "".join(f'<float value="{value}"/>' for value in values)


def basic(name, expression):
    return f'<define-basic-event name="{name}">{expression}</define-basic-event>'


def tree(formula, more="", name="FT", role="public"):
    top = f'<define-gate name="Top" role="{role}">{formula}</define-gate>'
    return f'<define-fault-tree name="{name}">{top}{more}</define-fault-tree>'


DATA = basic("A", floats(0.1)) + basic("B", floats(0.2)) + basic("C", floats(0.3))


@pytest.fixture
def read(tmp_path):
    def read_text(body, project=None, before=""):
        path = tmp_path / "model.xml"
        path.write_text(f"{before}<opsa-mef>\n{body}</opsa-mef>", encoding="utf-8")
        return add_open_psa(project or Project(), [path])

    return read_text


@pytest.fixture
def sample(data):
    def read_files(*names, project=None):
        return add_open_psa(project or Project(), [data / "open-psa" / name for name in names])

    return read_files


def test_the_samples_give_their_known_probabilities(data, sample):
    with (data / "open-psa" / "expected.csv").open() as stream:
        rows = [row for row in csv.DictReader(stream) if row["probability"]]
    assert len(rows) == 7
    for row in rows:
        project = sample(*row["files"].split()).project
        assert named(project, row["top"]).key in [tree.top for tree in project.trees.values()]
        expected = pytest.approx(float(row["probability"]), rel=1e-5)
        assert top_probability(project, row["top"]) == expected


def test_refused_samples_say_where_and_why(sample):
    with pytest.raises(InputError, match=r"cycle\.xml, line 5.*Loop1, Loop2, Loop1"):
        sample("cycle.xml")
    with pytest.raises(InputError, match=r"line 7, basic event Joint.*1\.5"):
        sample("out-of-range.xml")


def test_each_thing_left_out_is_warned_about(sample):
    imported = sample("slips.mef")
    assert named(imported.project, "Drives").label == "Entraînements"
    assert len(imported.warnings) == 2
    assert all(word in str(imported.warnings) for word in ("to check", "total"))


def test_plain_data_stays_editable(sample):
    events = sample("expressions.xml").project.events.values()
    kinds = [event.data.kind for event in events]
    assert kinds == ["house", "formula", "weibull", "periodic test", "repairable", "probability"]


@pytest.mark.parametrize(
    ("formula", "probability"),
    [
        (A, 0.1),
        (f"<imply>{A}{B}</imply>", 0.92),
        (f"<iff>{A}{B}</iff>", 0.74),
        (f"<xor>{A}<xor>{B}{C}</xor></xor>", 0.404),
        (f"<xor>{A}<xor>{B}{A}</xor></xor>", 0.2),
        (f"<xor><not>{A}</not><xor>{B}<not>{A}</not></xor></xor>", 0.2),
        (f"<or><and>{A}<true/></and><false/></or>", 0.1),
        (f'<cardinality min="1" max="1">{A}{B}{C}</cardinality>', 0.398),
        (f'<cardinality min="0" max="1">{A}{B}{C}</cardinality>', 0.902),
        (f"<and><not>{A}</not><or><not>{A}</not>{B}</or><nand>{B}{C}</nand></and>", 0.846),
        (f'<and>{A}{A}<constant value="true"/></and>', 0.1),
        (f'<OR>{A}<event NAME=" B " type="basic-event"/></OR>', 0.28),
    ],
)
def test_every_connective(read, formula, probability):
    imported = read(tree(formula, DATA))
    assert top_probability(imported.project, "Top") == pytest.approx(probability)
    assert read(tree(formula, DATA), imported.project).project == imported.project


def test_an_uncertain_rate(read):
    rate = f"<lognormal-deviate>{floats(1e-5, 3, 0.9)}</lognormal-deviate>"
    project = read(basic("A", f"<exponential>{rate}<system-mission-time/></exponential>")).project
    spread = Uncertainty(Distribution.LOGNORMAL, (3, 0.9))
    assert named(project, "A").data == Rate(Quantity(1e-5, "/h"), spread)


@pytest.mark.parametrize(("arguments", "mean"), [((-5, 0.5), math.exp(-4.875)), ((1e-3, 3), 1e-3)])
def test_both_meanings_of_a_lognormal_with_two_arguments(read, arguments, mean):
    data = basic("A", f"<lognormal-deviate>{floats(*arguments)}</lognormal-deviate>")
    assert top_probability(read(tree(A, data)).project, "Top") == pytest.approx(mean)


def test_the_same_private_names_in_two_trees(read):
    def own(name, value):
        event = basic("A", floats(value)).replace(">", ' role="private">', 1)
        return tree(A, event, name, role="private")

    project = read(own("FT1", 0.1) + own("FT2", 0.2)).project
    assert [tree.name for tree in project.trees.values()] == ["FT1", "FT2"]
    assert top_probability(project, "FT2.Top") == pytest.approx(0.2)


def test_a_formula_for_a_shorter_mission_can_still_be_analysed(read, run, tmp_path):
    imported = read(tree(A, basic("A", f"<mul>{floats(1e-3)}<system-mission-time/></mul>")))
    assert "At a mission time of 8760 h" in imported.warnings[0]
    assert run("analyze", tmp_path / "model.xml").status == 1
    (result,) = run("analyze", tmp_path / "model.xml", "--mission-time", "24 h", "--json").json[
        "results"
    ]
    assert result["probability"] == pytest.approx(0.024)


def test_labels_and_attributes_are_kept(read):
    notes = '<label>Pump\n fails</label><attributes><attribute name="x" value="1"/></attributes>'
    project = read(tree(A, "<label>No flow</label>" + basic("A", notes))).project
    assert (named(project, "A").label, named(project, "A").attributes) == ("Pump fails", {"x": "1"})
    assert named(project, "Top").label == "No flow"


def test_an_undefined_event_is_undeveloped_and_gets_a_suggestion(read):
    imported = read(tree('<event name="Pmup"/>', basic("Pump", floats(0.1))))
    assert named(imported.project, "Pmup").kind is EventKind.UNDEVELOPED
    assert "Did you mean 'Pump'?" in imported.warnings[0]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (tree('<gate name="Tpo"/>'), "Gate 'Tpo' is not defined. Did you mean 'Top'"),
        (tree(f"<adn>{A}{B}</adn>"), "Did you mean 'and'"),
        (tree(A + B), "only one is allowed"),
        (tree("<or/>"), "not 0 inputs"),
        (tree(f'<atleast min="3">{A}{B}</atleast>'), "at least 3 of 2"),
        (tree(f'<atleast min="2">{A}{A}{B}</atleast>'), "more than once"),
        (tree(A) + tree(B, name="FT2"), "already defined, differently"),
        (tree(f"<or>{A}"), "XML is broken"),
        (tree("<not>" * 300 + A + "</not>" * 300), "nested more than 256"),
        (basic("A", "<neg>" * 100 + floats(0) + "</neg>" * 100), "nested more than 60"),
        (basic("A", floats("NaN")), "not a number"),
        (basic("A", '<parameter name="P"/>'), "Parameter 'P' is not defined"),
        (basic("A", '<extern-function name="f"/>'), "external function"),
        (f"<delete-term>{A}{B}</delete-term>", "could change the results"),
        (basic("A", '<system-mission-time unit="demands"/>'), "cannot be in 'demands'"),
        ('<define-substitution name="S"/>', "It needs one hypothesis and one target"),
        ('<define-CCF-groupe name="S"/>', "could change the results"),
        ('<include file="other.xml"/>', "Give both files"),
    ],
)
def test_what_has_no_plain_meaning_is_refused_with_its_line(read, body, words):
    with pytest.raises(InputError, match=r"model\.xml, line 2.*" + re.escape(words)) as refusal:
        read(body)
    assert refusal.value.remedy


@pytest.mark.parametrize(
    "doctype",
    ['<!DOCTYPE opsa-mef [<!ENTITY p "0.1">]>', '<!DOCTYPE opsa-mef SYSTEM "values.dtd">'],
)
def test_entities_are_never_expanded(read, tmp_path, monkeypatch, doctype):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "values.dtd").write_text('<!ENTITY p "0.1">')
    with pytest.raises(InputError, match="entities"):
        read(basic("A", floats("&p;")), before=doctype)
    assert not read(DATA, before="<!DOCTYPE opsa-mef>").warnings


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("declared", ["UTF-8", "UTF-16", "ISO-8859-1"])
def test_any_encoding_whatever_is_declared(tmp_path, encoding, declared):
    body = f'<!-- <a> --><open-psa xmlns="urn:x">{basic("A", "<label>Débit</label>")}</open-psa>'
    path = tmp_path / "model.xml"
    path.write_text(f'<?xml version="1.0" encoding="{declared}"?>{body}', encoding=encoding)
    assert looks_like_open_psa(path.read_bytes())
    assert named(add_open_psa(Project(), [path]).project, "A").label == "Débit"


def test_other_files_do_not_look_like_open_psa():
    assert not any(map(looks_like_open_psa, [b"", b"Event,<opsa-mef>", b"<html><opsa-mef>"]))


def test_a_data_file_fills_in_the_events_of_an_earlier_import(sample):
    imported = sample("split-data.xml", project=sample("split-logic.xml").project)
    assert top_probability(imported.project, "ArmLost") == pytest.approx(0.104896)
    assert (imported.warnings, named(imported.project, "Joint").kind) == ((), EventKind.BASIC)


def test_importing_again_updates_and_keeps_judgements(read):
    project = read(tree(f"<or>{A}<and>{B}{C}</and></or>", DATA)).project
    judged = replace(named(project, "B"), data=Judgement({"expert": "low"}))
    changed = tree(f"<or>{A}{B}</or>", basic("A", floats(0.5)) + basic("B", ""))
    imported = read(changed, with_nodes(project, judged))
    assert [gate.name for gate in imported.project.gates.values()] == ["Top"]
    assert named(imported.project, "A").data == Probability(0.5)
    assert named(imported.project, "B") == judged
    assert imported.warnings == (
        "The files replace the data of these events: A.",
        "The files replace the logic of these gates: Top.",
    )


def test_another_trees_gate_of_the_same_name_is_left_alone(read):
    imported = read(tree(B, name="Other"), read(tree(A, DATA)).project)
    assert top_probability(imported.project, "Top") == pytest.approx(0.1)
    assert top_probability(imported.project, "Other.Top") == pytest.approx(0.2)
    assert "Other.Top" in imported.warnings[0]
    assert read(tree(B, name="Other"), imported.project).project == imported.project


def test_chains_of_thousands_of_gates_and_parameters(read):
    links = "".join(
        f'<define-gate name="G{n}"><gate name="G{n + 1}"/></define-gate>'
        f'<define-parameter name="P{n}"><parameter name="P{n + 1}"/></define-parameter>'
        for n in range(5000)
    )
    ends = f'<define-gate name="G5000">{A}</define-gate><define-parameter name="P5000">'
    ends += floats(0.1) + "</define-parameter>" + basic("A", '<parameter name="P0"/>')
    assert read(links + ends).summary == "1 fault tree, 5,001 gates, 1 event and 5,001 parameters"


def test_damaged_files_give_a_model_or_a_plain_error(data, tmp_path):
    chance, path, loaded = random.Random(1), tmp_path / "damaged.xml", 0
    texts = [file.read_text("latin-1") for file in sorted((data / "open-psa").glob("*.xml"))]
    words = sorted({*re.findall(r'"[^"]*"', "".join(texts)), '""', '"-1"', '"0"', '"1e308"'})
    leaves = sorted({*re.findall(r"<[^<>]*/>", "".join(texts)), "", "<or/>", "<label/>", "x"})
    for _ in range(600):
        text = chance.choice(texts)
        for _ in range(chance.randint(1, 3)):
            pattern, spares = chance.choice([(r'"[^"]*"', words), (r"<[^<>]*/>", leaves)])
            start, end = chance.choice(list(re.finditer(pattern, text))).span()
            text = text[:start] + chance.choice(spares) + text[end:]
        path.write_text(text, "latin-1")
        with suppress(InputError):
            loaded += bool(add_open_psa(Project(), [path]))
    assert 50 < loaded < 550


def test_a_house_event_with_no_state_is_false_and_says_so(read):
    formula = f'<or>{A}<house-event name="H"/></or>'
    project = read(tree(formula, DATA + '<define-house-event name="H"/>')).project
    assert top_probability(project, "Top") == pytest.approx(0.1)
    assert "taken as false" in fault_tree_problems(project)[0].message


@pytest.mark.parametrize(("unit", "time"), [("hours", 8760), ("days", 365), ("Years", 1)])
def test_the_mission_time_is_in_the_unit_that_is_asked_for(read, unit, time):
    law = f'<exponential>{floats(1e-4)}<system-mission-time unit="{unit}"/></exponential>'
    project = read(tree(A, basic("A", law))).project
    assert top_probability(project, "Top") == pytest.approx(-math.expm1(-1e-4 * time))


def test_a_parameter_that_is_wanted_in_another_unit_is_refused(tmp_path):
    (path := tmp_path / "units.xml").write_text(
        '<opsa-mef><model-data><define-parameter name="Rate" unit="years-1"><float value="0.1"/>'
        '</define-parameter><define-basic-event name="Pump"><exponential>'
        '<parameter name="Rate" unit="hours-1"/><system-mission-time/>'
        "</exponential></define-basic-event></model-data></opsa-mef>"
    )
    with pytest.raises(InputError, match="in hours-1, but that is in years-1"):
        add_open_psa(Project(), [path])
