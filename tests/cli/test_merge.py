"""`riskapp import`, and the Python API, on a workbook that was exported from the project."""

import json
import shutil

import pytest

import riskapp
from tests.formats.fmeca.colleague import Colleague
from tests.formats.fmeca.test_round_trip import column, cooling, typed


@pytest.fixture
def files(tmp_path, run):
    """A project and its export, with one clash and one other change between them."""
    project, book = tmp_path / "a.risk", tmp_path / "a.xlsx"
    riskapp.save(cooling(), project)
    run("export", project, "fmeca", "-o", book)
    riskapp.save(typed(riskapp.load(project), 1, severity="7"), project)
    return project, Colleague(book).edit("Rattles", Severity=2, Detection=9).save()


def test_a_clash_stops_the_import_with_status_1(run, files):
    before = files[0].read_bytes()
    for options in ((), ("--dry-run",)):
        outcome = run("import", *files, *options)
        assert outcome.status == 1
        assert "Clash: choose" in outcome.out
        assert "--prefer theirs" in outcome.err
    document = json.loads(run("import", *files, "--json").out)
    assert [change["taken"] for change in document["changes"]] == [None, "theirs"]
    assert run("check", *files).status == 1
    assert files[0].read_bytes() == before


@pytest.mark.parametrize(("side", "rpn"), [("ours", 7 * 2 * 9), ("theirs", 2 * 2 * 9)])
def test_prefer_settles_it_and_a_dry_run_writes_nothing(run, files, side, rpn):
    project, book = files
    before = riskapp.load(project)
    assert "Would write" in run("import", *files, "--prefer", side, "--dry-run").out
    assert riskapp.load(project) == before
    assert run("import", *files, "--prefer", side, "--json").json["written"]
    assert column(riskapp.load(project), "RPN")[1] == rpn
    assert riskapp.import_files(before, book, prefer=side) == riskapp.load(project)
    assert not run("import", *files, "--prefer", side, "--json").json["written"]


def test_a_dry_run_creates_no_project(run, files):
    new = files[0].with_name("new.risk")
    assert run("import", new, files[1], "--dry-run").status == 0
    assert not new.exists()


def test_no_merge_adds_another_worksheet(run, files):
    assert run("import", *files, "--no-merge").status == 0
    worksheets = riskapp.load(files[0]).worksheets.values()
    assert [worksheet.modes[1].severity for worksheet in worksheets] == [7, 2]


def test_an_unchanged_workbook_leaves_even_an_older_project_file_alone(run, data, tmp_path):
    project = shutil.copy(data / "projects/version-1.risk", tmp_path / "old.risk")
    run("export", project, "fmeca", "-o", tmp_path / "a.xlsx")
    assert "no changes" in run("import", project, tmp_path / "a.xlsx").out
    assert project.read_bytes() == (data / "projects/version-1.risk").read_bytes()
