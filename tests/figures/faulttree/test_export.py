import os
import re
import subprocess
import sys
from dataclasses import replace

import pytest
from lxml import etree

import riskapp
from riskapp.figures.faulttree.export import write_tree_diagrams
from riskapp.figures.results.summary import MIXED_WARNING
from riskapp.formats.project_file import save_project
from riskapp.model.edits.faulttree import add_tree, change
from riskapp.model.errors import InputError
from riskapp.model.event_data import Probability
from riskapp.model.project import Conversion, Project
from tests.model.edits.drawn_trees import random_tree, tree_of


def texts_in(path):
    return {element.text for element in etree.parse(path).iter("{*}text")}


@pytest.fixture
def export(run):
    def export_tree(project, *words):
        assert run("export", project, "tree", *words).status == 0

    return export_tree


def test_every_tree_or_one_is_drawn_with_its_values(tmp_path):
    project = tree_of(Top="or G A", G="and B C")
    project = add_tree(project, project.gates["G"], "Second")
    write_tree_diagrams(project, tmp_path / "all.svg")
    write_tree_diagrams(project, tmp_path / "one.svg", ["G"])
    assert {"Tree", "Second", "0.109", "0.01"} <= texts_in(tmp_path / "all.svg")
    one = texts_in(tmp_path / "one.svg")
    assert {"B", "C", "AND", "0.01", "0.1", "1 of 1"} <= one
    assert "A" not in one


@pytest.mark.parametrize(
    ("paper", "points"), [("a4", (842, 595)), ("A3", (1191, 842)), ("letter", (792, 612))]
)
def test_the_command_takes_a_paper(export, tmp_path, paper, points):
    save_project(tree_of(Top="or A B"), tmp_path / "a.risk")
    export(tmp_path / "a.risk", "-o", tmp_path / "a.pdf", "--paper", paper)
    box = re.search(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)", (tmp_path / "a.pdf").read_bytes())
    assert tuple(map(float, box.groups())) == points


def test_a_picture_has_the_sheets_of_the_pdf_in_either_layout(export, tmp_path):
    save_project(random_tree(100), tmp_path / "a.risk")
    counts = []
    for options in ([], ["--layout", "compact"]):
        for name in ("a.pdf", "a.svg"):
            export(tmp_path / "a.risk", "-o", tmp_path / name, *options)
        counts.append(
            count := len(re.findall(rb"/Type /Page\b", (tmp_path / "a.pdf").read_bytes()))
        )
        assert {f"{n + 1} of {count}" for n in range(count)} <= texts_in(tmp_path / "a.svg")
    assert counts[0] > counts[1]


def test_a_project_with_no_tree_is_refused(tmp_path):
    with pytest.raises(InputError, match="no fault tree"):
        write_tree_diagrams(Project(), tmp_path / "tree.pdf")


def test_the_command_needs_no_display(tmp_path):
    save_project(tree_of(Top="or A B"), tmp_path / "a.risk")
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    words = ["export", tmp_path / "a.risk", "tree", "-o", tmp_path / "a.pdf"]
    subprocess.run([sys.executable, "-m", "riskapp", *words], env=environment, check=True)
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


def test_a_png_of_too_many_sheets_is_written_with_a_warning(tmp_path, monkeypatch):
    monkeypatch.setattr("riskapp.figures.diagram.export.MAX_PIXELS", 1_000_000)
    (warning,) = write_tree_diagrams(random_tree(60), tmp_path / "tree.png")
    assert "too many to read" in warning
    assert (tmp_path / "tree.png").read_bytes().startswith(b"\x89PNG")


def test_sheets_of_scores_give_the_headline_and_warn_of_converted_data(tmp_path):
    tug = riskapp.example("space-tug")
    write_tree_diagrams(tug, tmp_path / "tug.svg")
    texts = texts_in(tmp_path / "tug.svg")
    assert any("converts to a probability of 0.02412" in text for text in texts)
    assert MIXED_WARNING not in texts

    mixed = change(tug, next(iter(tug.events)), data=Probability(0.01))
    mixed = replace(mixed, settings=replace(tug.settings, conversion=Conversion.TOP))
    write_tree_diagrams(mixed, tmp_path / "mixed.svg")
    assert MIXED_WARNING in texts_in(tmp_path / "mixed.svg")
