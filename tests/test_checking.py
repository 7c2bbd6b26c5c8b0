from dataclasses import replace

import pytest

import riskapp
from riskapp.analysis.acceptances import accept_warnings, withdraw_acceptances
from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.checking import review_project
from riskapp.formats.project_file import fingerprint
from riskapp.formats.shipped import example_path
from riskapp.model.errors import EditRefusedError
from riskapp.model.faulttree import FaultTree, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import by_key, put
from riskapp.model.problems import by_kind
from riskapp.model.progress import Progress
from riskapp.model.project import Project
from riskapp.reports.assembly import assemble
from riskapp.reports.findings import ReportFindings

NO_ACTION = "Critical failure modes with no action"


@pytest.fixture(scope="module")
def tug():
    return riskapp.load(example_path("space-tug"))


def of_kind(project, heading):
    return [problem for problem in review_project(project).open if problem.heading == heading]


def with_sheet(project, **changes):
    (sheet,) = project.worksheets.values()
    return replace(project, worksheets=put(project.worksheets, replace(sheet, **changes)))


@pytest.fixture(scope="module")
def accepted(tug):
    """The first row's lack of an action is accepted."""
    return accept_warnings(tug, of_kind(tug, NO_ACTION)[:1], "Launcher's scope")


def test_the_examples_warnings_are_of_a_few_kinds(tug):
    groups = by_kind(review_project(tug).open)
    assert len(groups) <= 6
    assert max(map(len, groups)) == 40


def test_an_acceptance_is_saved_and_changes_no_input(tug, accepted, tmp_path):
    riskapp.save(accepted, tmp_path / "tug.risk")
    review = review_project(riskapp.load(tmp_path / "tug.risk"))
    assert [problem.accepted.reason for problem in review.accepted] == ["Launcher's scope"]
    assert len(review.open) == len(review_project(tug).open) - 1
    assert fingerprint(accepted) == fingerprint(tug)
    assert withdraw_acceptances(accepted, review.accepted) == tug


def test_it_outlasts_the_moving_and_editing_of_other_rows(accepted):
    first, second, *rest = next(iter(accepted.worksheets.values())).modes
    moved = with_sheet(accepted, modes=(replace(second, name="Other"), *rest, first))
    assert [problem.key for problem in review_project(moved).accepted] == [first.key]


@pytest.mark.parametrize("change", ["row", "scheme"])
def test_it_lapses_with_its_row_or_scheme_and_can_be_renewed(accepted, change):
    (sheet,) = accepted.worksheets.values()
    first, *rest = sheet.modes
    if change == "row":
        changed = with_sheet(accepted, modes=(replace(first, name="Explodes"), *rest))
    else:
        changed = with_sheet(accepted, scheme=replace(sheet.scheme, rpn_limit=1))
    review = review_project(changed)
    (lapsed,) = [problem for problem in review.open if problem.lapsed]
    assert (review.accepted, lapsed.key) == ((), first.key)
    assert "has lapsed" in str(lapsed)
    renewed = accept_warnings(changed, [lapsed], "Still")
    assert [each.reason for each in renewed.acceptances] == ["Still"]
    assert len(review_project(renewed).accepted) == 1


def test_it_lapses_with_an_item_that_the_message_only_counts(tug):
    (gaps,) = of_kind(tug, "Functions with no component")
    project = accept_warnings(tug, [gaps], "Later")
    last = replace(project.functions[gaps.about[-1]], name="Something else")
    (now,) = of_kind(replace(project, functions=put(project.functions, last)), gaps.heading)
    assert now.message == gaps.message
    assert now.lapsed


def test_a_change_that_the_analyst_has_not_seen_is_not_accepted(tug):
    first, *rest = next(iter(tug.worksheets.values())).modes
    later = with_sheet(tug, modes=(replace(first, name="Explodes"), *rest))
    project = accept_warnings(later, of_kind(tug, NO_ACTION)[:1], "Fine", found_in=tug)
    assert not review_project(project).accepted


def test_an_error_is_never_accepted_and_a_reason_is_needed(tug):
    gate = Gate(name="Top", kind=GateKind.OR)
    broken = Project(gates=by_key(gate), trees=by_key(FaultTree(name="T", top=gate.key)))
    (error,) = review_project(broken).errors
    with pytest.raises(EditRefusedError, match="error cannot"):
        accept_warnings(broken, [error], "Please")
    edited_by_hand = accept_warnings(broken, [replace(error, severity="warning")], "Please")
    assert review_project(edited_by_hand).errors == [error]
    with pytest.raises(EditRefusedError, match="needs a reason"):
        accept_warnings(tug, of_kind(tug, NO_ACTION), "  ")


def test_check_lists_accepted_warnings_apart(accepted, tmp_path, run):
    riskapp.save(accepted, tmp_path / "tug.risk")
    found = run("check", tmp_path / "tug.risk", "--json").json
    assert {tuple(problem) for problem in found["problems"]} == {
        ("severity", "place", "message", "remedy")
    }
    assert (len(found["warnings"]), found["errors"]) == (len(found["problems"]), [])
    assert [problem["reason"] for problem in found["accepted"]] == ["Launcher's scope"]


def test_the_report_prints_the_reason(accepted):
    findings = ReportFindings(accepted, AnalysisOptions(), Progress())
    section = assemble(findings, ["cil"], "Tug").sections[-1]
    ((place, warning, reason, _),) = section.blocks[0].rows
    assert "Stuck on the launcher" in place
    assert (warning, reason) == ("It is critical and has no action.", "Launcher's scope")
