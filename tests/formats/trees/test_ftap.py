import pytest

from riskapp import api
from riskapp.model.errors import InputError

FEED = """**CHAR32
NO-FLOW + V/1-A PUMPS
PUMPS 2 P1 P2
         -P3
ENDTREE
PROCESS NO-FLOW
IMPORT
         1.000000E-02 V/1-A
         1.000000E-01 P1
         2.000000E-01 P2
         7.000000E-01 P3
LIMIT    1.000000E-12
*XEQ
"""
NO_FLOW = 1 - 0.99 * (1 - (0.02 + 0.03 + 0.06 - 2 * 0.006))


def probabilities(project):
    return [result["probability"] for result in api.analyze(project, only_probability=True)]


@pytest.mark.parametrize(
    "text",
    [
        FEED,
        FEED.replace("\n", "\r\n\r\n"),
        FEED.replace("         ", "\t"),
        FEED.replace("ENDTREE\nPROCESS NO-FLOW\nIMPORT\n", ""),
        FEED.replace("**CHAR32\n", "").replace("ENDTREE\n", "").replace("*XEQ\n", ""),
        FEED.replace("PROCESS ", "process\n  ").replace("E-0", "D-0"),
        FEED.replace("+ V/1-A", "+\n* A remark\n  V/1-A"),
        FEED.replace("P2\n   ", "\n  12", 1).replace("P2", "12").replace("12   ", "12    "),
    ],
)
def test_every_spelling_gives_the_same_tree(read, text):
    imported = read(text)
    assert probabilities(imported.project) == pytest.approx([NO_FLOW], rel=1e-12)
    assert not imported.warnings


def test_each_gate_to_process_is_a_top(read):
    project = read(FEED.replace("PROCESS", "PROCESS PUMPS")).project
    assert probabilities(project) == pytest.approx([0.098, NO_FLOW])


def test_an_event_that_is_set_true_or_false_is_a_house_event(read):
    project = read(FEED.replace("IMPORT", "TRUE P1\nFALSE V/1-A\nIMPORT")).project
    assert probabilities(project) == pytest.approx([1 - 0.8 * 0.7])


def test_a_value_outside_0_to_1_leaves_its_event_without_data(read):
    imported = read(FEED.replace("2.000000E-01", "-1.0"))
    assert [event.name for event in imported.project.events.values() if not event.data] == ["P2"]
    assert "line 10, event P2: -1.0 is outside 0 to 1" in imported.warnings[0]


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("E-01 P1", "E-01 P1 I", "marked as an initiator"),
        ("**CHAR32", "Feed system", "taken as a title"),
        ("LIMIT", "  0.5 PUMPS\nLIMIT", "It is a gate"),
        ("LIMIT", "SOLVE\nLIMIT", "'SOLVE' is not understood"),
        ("E-01 P1", "E-01 P-1", "'P1' is not defined"),
    ],
)
def test_what_is_doubtful_is_warned_of(read, old, new, warning):
    (said,) = read(FEED.replace(old, new)).warnings
    assert warning in said


@pytest.mark.parametrize(
    ("old", "new", "line", "problem"),
    [
        ("PUMPS 2", "PUMPS x", 3, "is not a gate"),
        ("PUMPS 2", "PUMPS 4", 3, "at least 4 of 3"),
        ("         -P3", "P3 P4", 4, "Indent a line"),
        ("A PUMPS", "A * PUMPS", 2, "stands among its inputs"),
        ("PROCESS NO-FLOW", "PROCESS NOFLOW", 6, "Did you mean 'NO-FLOW'"),
        ("PROCESS", "G + P1 P2\nPROCESS", 6, "after the end of the tree"),
        ("IMPORT", "TRUE PUMPS\nIMPORT", 7, "Only an event"),
        ("1.000000E-01 P1", "P1 0.1", 9, "not a probability and then a name"),
        ("E-01 P2", "E-01 P1", 10, "already defined, differently"),
    ],
)
def test_bad_input_gets_its_line_and_a_remedy(read, old, new, line, problem):
    with pytest.raises(InputError, match=problem) as refusal:
        read(FEED.replace(old, new))
    assert refusal.value.place.split(",")[0] == f"line {line}"
    assert refusal.value.remedy
