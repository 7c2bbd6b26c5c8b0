"""The event-tree layer, out and in again."""

import shutil
import subprocess
from dataclasses import replace

import pytest

from riskapp.analysis.scenarios.assess import assess_scenarios
from riskapp.analysis.versions.comparison import compare_versions
from riskapp.formats.importing import read_model
from riskapp.formats.openpsa.reader import add_open_psa
from riskapp.formats.openpsa.writer import write_open_psa
from riskapp.formats.project_file import project_bytes, project_from_bytes
from riskapp.model.edits import event_trees, scenarios
from riskapp.model.project import Project
from riskapp.model.quantities import Quantity
from riskapp.model.scenarios.event_trees import EventTree, FunctionalEvent
from riskapp.model.scenarios.initiators import InitiatingEvent, TypedFrequency
from riskapp.model.scenarios.instructions import Fraction
from riskapp.model.uncertainty import Distribution, Uncertainty
from tests.analysis.scenarios import writing
from tests.analysis.scenarios.test_known_cases import CASES

FILES = sorted(path.name for path in CASES.glob("*.xml"))


def figures(project):
    found = assess_scenarios(project).initiators
    return {(start.name, own.name): own.probability for start in found for own in start.sequences}


def again(project, folder):
    write_open_psa(project, folder / "out.xml")
    return read_model([folder / "out.xml"]).project


@pytest.mark.parametrize("file", FILES)
def test_a_model_survives_saving_exporting_and_a_second_import(file, tmp_path):
    imported = read_model([CASES / file])
    project = imported.project
    assert not imported.warnings
    assert project_from_bytes(project_bytes(project)) == project
    for copy in (again(project, tmp_path), add_open_psa(project, [CASES / file]).project):
        changes = compare_versions(project, copy).changes
        assert [change for change in changes if change.part != "Fault tree"] == []
        assert len(copy.trees) == len(project.trees)
        assert figures(copy) == pytest.approx(figures(project))


@pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")
@pytest.mark.parametrize("file", sorted(set(FILES) - {"tug-mission.xml", "lunar-landing.xml"}))
def test_scram_accepts_what_it_could_read_before(file, tmp_path):
    write_open_psa(read_model([CASES / file]).project, tmp_path / "out.xml")
    checked = subprocess.run(["scram", "--validate", tmp_path / "out.xml"], capture_output=True)
    assert checked.returncode == 0, checked.stderr


def test_what_was_drawn_keeps_its_words_its_frequency_and_its_consequences(tmp_path):
    tree = EventTree(key="t", name="Fuite d'ergol")
    spread = Uncertainty(Distribution.LOGNORMAL, (3.0, 0.95))
    frequency = TypedFrequency(Quantity(2.5, "/year"), spread)
    project = event_trees.add_event_tree(Project(), tree)
    project = scenarios.add_initiator(
        project, InitiatingEvent(name="A leak", tree="t", frequency=frequency)
    )
    path = tree.start.key
    for at in range(130):  # Deeper than XML may nest.
        column = FunctionalEvent(name=f"Try {at}", failure=Fraction(0.99))
        project = event_trees.split(
            event_trees.add_column(project, "t", column), "t", path, column.key
        )
        drawn = project.event_trees["t"]
        success, path = (own.key for own in drawn.forks[drawn.path(path).target].paths)
        project = event_trees.end_in(project, "t", success, "Made safe")
    project = event_trees.rename_state(project, "t", path, "gave up")
    project = scenarios.set_consequence(
        project, next(iter(project.sequences)), "lost days", 3.0, "d"
    )
    copy = again(project, tmp_path)
    assert [(own.name, own.frequency) for own in copy.initiators.values()] == [
        ("A leak", frequency)
    ]
    assert "gave up" in {own.state for tree in copy.event_trees.values() for own in tree.paths()}
    assert figures(copy)["A leak", "Unfinished"] == pytest.approx(0.99**130)
    (curve,) = assess_scenarios(copy).risk_curves
    assert (curve.measure, curve.unit) == ("lost days", "d")
    assert curve.expected_per_year == pytest.approx(7.5 * (1 - 0.99**130))


def test_a_nested_formula_on_a_path_is_no_top_and_outlives_a_second_import(tmp_path):
    both = writing.tag("collect-formula", writing.tag("and", writing.ref("a"), writing.ref("b")))
    tree = writing.tree(writing.fork("A", failure=both + writing.end("Lost")))
    events = writing.event("a", 0.1) + writing.event("b", 0.2)
    file = writing.saved(tmp_path, writing.initiator(), tree, events)
    project = add_open_psa(read_model([file]).project, [file]).project
    for own in (project, again(project, tmp_path)):
        assert (own.trees, figures(own)) == ({}, pytest.approx({("I", "Lost"): 0.02}))


def test_faulty_scenarios_do_not_keep_the_fault_trees_from_being_exported(tmp_path):
    project = read_model([CASES / "power-loss.xml"]).project
    broken = replace(project, event_trees=dict(list(project.event_trees.items())[:1]))
    assert "scenarios are left out" in write_open_psa(broken, tmp_path / "out.xml")[0]
    assert len(read_model([tmp_path / "out.xml"]).project.trees) == len(project.trees)


@pytest.mark.parametrize("name", ["tree.dft", "tree.csv"])
def test_a_format_with_no_substitutions_says_that_they_are_lost(run, tmp_path, name):
    run("import", tmp_path / "p.risk", CASES / "wheel-failure.xml")
    exported = run("export", tmp_path / "p.risk", "tree", "-o", tmp_path / name)
    assert (exported.status, "has no substitutions" in exported.err) == (0, True)
