import pytest

import riskapp
from riskapp.analysis.identity import equal_label_problems, equal_labels, like_events
from riskapp.model.edits.faulttree import change
from riskapp.model.edits.faulttree_copies import add_copies
from riskapp.model.edits.merging import keep_separate, merge_events
from tests.model.edits.drawn_trees import tree_of
from tests.model.edits.test_faulttree import with_group


def labelled(**labels):
    project = tree_of(Top="and Left Right", Left="or A B", Right="or C D")
    for key, label in labels.items():
        project = change(project, key, label=label)
    return project


def doubts(project, keys=None):
    return [[event.name for event in events] for events in equal_labels(project, keys)]


def test_one_bus_typed_twice_is_warned_of_and_merged_is_a_single_point(data, run):
    assert "'Bus power lost'" in run("check", data / "field-trees" / "same-label.xml").out
    project = riskapp.import_files(riskapp.Project(), data / "field-trees" / "same-label.xml")
    (problem,) = equal_label_problems(project)
    assert (problem.severity, problem.place) == ("warning", "Events BE2 and BE4")
    merged = merge_events(project, problem.same_label)
    (result,) = riskapp.analyze(merged)
    assert result["probability"] == pytest.approx(0.001 + 0.999 * 0.01**2)
    assert result["cut_sets"]["listed"][0]["events"] == ["BE2"]
    assert riskapp.check(merged) == []


@pytest.mark.parametrize("other", ["POWER  LOST", " power\nlost.", "Power\u00a0lost", "Powerlost"])
def test_letter_case_and_spacing_do_not_tell_labels_apart(other):
    assert doubts(labelled(A="Power lost", C=other)) == [["A", "C"]]


def test_what_is_not_warned_of():
    assert doubts(labelled()) == []
    assert doubts(labelled(A="+5 V lost", C="-5 V lost")) == []
    assert doubts(labelled(A="Power lost", C="Power lost"), ["Left", "A", "B"]) == []
    assert doubts(with_group(labelled(A="Pump fails", C="Pump fails"), "A", "C")) == []


def test_an_event_with_no_label_reads_as_its_name():
    assert doubts(labelled(A="d")) == [["A", "D"]]


def test_separate_is_saved_and_holds_only_for_those_events_and_that_label(tmp_path):
    project = keep_separate(labelled(A="Fuse blown", C="fuse blown"), ["A", "C"])
    riskapp.save(project, tmp_path / "saved.risk")
    project = riskapp.load(tmp_path / "saved.risk")
    assert doubts(project) == []
    assert doubts(change(project, "D", label="Fuse blown")) == [["A", "C", "D"]]
    assert doubts(change(change(project, "A", label="Fire"), "C", label="Fire")) == [["A", "C"]]
    assert doubts(add_copies(project, "Top", ["Left"])) == [["A", "C", "A_2"]]


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("pow", ["A", "B"]),
        ("Bus power", ["B"]),
        ("Pwoer lost", ["A"]),
        ("Loss of power", ["A"]),
        ("Electrical power to train B lost", ["A"]),
        ("Valve stuck", []),
        ("p", []),
    ],
)
def test_like_labels_are_found_closest_first(typed, offered):
    project = labelled(A="Power lost", B="Main bus power tripped", C="Pump seizes", D=typed)
    assert [event.name for event in like_events(project, typed, "D")] == offered
