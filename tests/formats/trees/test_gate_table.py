import re

import openpyxl
import pytest

from riskapp import api
from riskapp.formats.importing import Content, read_model, recognise
from riskapp.model.errors import InputError

WIDE = """Name,Type,Input 1,Input 2,Input 3,Probability
Top,or,V/1-A,Pumps,,
Pumps,2 of 3,P1,P2,P3,
V/1-A,basic,,,,0.01
P1,basic,,,,0.1
P2,basic,,,,0.2
P3,basic,,,,0.3
"""
TOP = 1 - 0.99 * (1 - (0.02 + 0.03 + 0.06 - 2 * 0.006))
CUT_SETS = [["P1", "P2"], ["P1", "P3"], ["P2", "P3"], ["V/1-A"]]
VALUES = {"V/1-A": 0.01, "P1": 0.1, "P2": 0.2, "P3": 0.3}


def events(pattern):
    return "".join(pattern.format(name, value) + "\n" for name, value in VALUES.items())


WITH_DATA = {
    "a column for each input": WIDE,
    "semicolons and decimal commas": WIDE.replace(",", ";").replace(".", ","),
    "per cent": re.sub(r"0\.\d+", lambda p: f"{100 * float(p[0])}", WIDE.replace("ity", "ity %")),
    "a title and empty rows": "Pump study, issue 2\n\n" + WIDE.replace("\nP1", "\n\nP1"),
    "dashes in empty cells": WIDE.replace(",,,,", ",-,-,-,"),
    "a list in one cell": 'Gate,Gate type,Inputs,Probability\nTop,OR,"V/1-A, Pumps",\n'
    'Pumps,2oo3,"P1, P2, P3",\n' + events("{},,,{}"),
    "semicolons in a cell": "Event,Gate,Children,Q\nTop,OR gate,V/1-A;Pumps,\n"
    "Pumps,2/3,P1;P2;P3,\n" + events("{},Basic event,,{}"),
    "spaces in a cell": "id,type,k,inputs,prob\nTop,or,,V/1-A Pumps,\n"
    "Pumps,atleast,2,P1 P2 P3,\n" + events("{},BE,,,{}"),
    "lists from a script": "name;type;children;probability\nTop;or;['V/1-A', 'Pumps'];\n"
    "Pumps;vote 2;['P1', 'P2', 'P3'];\n" + events("{};basic;[];{}"),
    "one input to a row": "Gate,Type,Input,Probability\nTop,OR,V/1-A,0.01\nTop,OR,Pumps,\n"
    "Pumps,VOT2,P1,0.1\nPumps,VOT2,P2,0.2\nPumps,VOT2,P3,0.3\n",
    "cells left empty below the first": "Gate,Type,Input,Probability\nTop,OR,V/1-A,0.01\n,,Pumps,\n"
    "Pumps,2of3,P1,0.1\n,,P2,0.2\n,,P3,0.3\n",
    "parents": "ID,Name,Type,Gate,Parent,Probability\nTop,No flow,Top event,OR,,\n"
    "Pumps,Pumps lost,Intermediate,2/3,Top,\nV/1-A,Valve,Basic,,Top,0.01\n"
    "P1,A,Basic,,Pumps,0.1\nP2,B,Basic,,Pumps,0.2\nP3,C,Basic,,Pumps,0.3\n",
    "data before unheaded inputs": "Event Name,Type,Probability,Branches\nTop,Or,,V/1-A,Pumps\n"
    "Pumps,COM2,,P1,P2,P3\n" + events("{},Basic,{}"),
    "data in a table below": "Gate,Type,Inputs\nTop,OR,V/1-A,Pumps\nPumps,2/3,P1,P2,P3\n\n"
    "Event,Probability\n" + events("{},{}"),
    "values with their types": "Name,Type,Inputs,Value\nTop,OR,V/1-A Pumps,\n"
    "Pumps,2/3,P1 P2 P3,\n" + events("{},probability,,{}"),
}
WITHOUT_DATA = {
    "no header": "Top,OR,V/1-A,Pumps\nPumps,2/3,P1,P2,P3\n",
    "no header, one to a row": "Top,OR,V/1-A\nTop,OR,Pumps\n"
    "Pumps,2of3,P1\nPumps,2of3,P2\nPumps,2of3,P3\n",
    "no header, with labels": "Top\tNo flow\tOR\tV/1-A, Pumps\nPumps\tTwo lost\t2/3\tP1, P2, P3\n",
    "the type first": "or,Top,V/1-A,Pumps\nvot2,Pumps,P1,P2,P3\n",
    "k before the inputs": "Top,OR,V/1-A,Pumps\nPumps,ATLEAST,2,P1,P2,P3\n",
    "signs": "Top,+,V/1-A,Pumps\nPumps,2,P1,P2,P3\n",
    "spaces": "# Pumps and valves\nTop   or  V/1-A Pumps\nPumps 2/3 P1 P2 P3\n",
    "equations": "Top = OR(V/1-A, Pumps)\nPumps := atleast(2, P1, P2, P3)\n",
    "Markdown": "| Gate | Type | Inputs |\n|---|---|---|\n| Top | Top event (OR) | V/1-A, Pumps |\n"
    "| Pumps | 2/3 | P1, P2, P3 |\n",
    "spaces and a header": "Gate Type Inputs\nTop OR V/1-A, Pumps\nPumps 2/3 P1, P2, P3\n",
    "SAPHIRE's logic": "PLANT, Top =\n* A remark\nTop OR V/1-A Pumps\n"
    "Pumps 2/3 P1 P2\nCONT P3\n^EOS\n",
}


def cut_sets(result):
    return sorted(sorted(found["events"]) for found in result["cut_sets"]["listed"])


@pytest.mark.parametrize("layout", WITH_DATA)
def test_each_layout_gives_the_same_probability(read, layout):
    imported = read(WITH_DATA[layout])
    (result,) = api.analyze(imported.project)
    assert (result["top"], cut_sets(result), imported.warnings) == ("Top", CUT_SETS, ())
    assert result["probability"] == pytest.approx(TOP, rel=1e-12)


@pytest.mark.filterwarnings("ignore::riskapp.api.RiskappWarning")
@pytest.mark.parametrize("layout", WITHOUT_DATA)
def test_each_layout_gives_the_same_cut_sets(read, layout):
    imported = read(WITHOUT_DATA[layout])
    (result,) = api.analyze(imported.project)
    assert (result["top"], cut_sets(result), imported.warnings) == ("Top", CUT_SETS, ())


@pytest.mark.parametrize("pattern", ["{},basic,,,{}", "{},{}"])
def test_with_no_header_a_number_is_said_to_be_read_as_a_probability(read, pattern):
    imported = read(WITHOUT_DATA["no header"] + events(pattern))
    assert api.analyze(imported.project)[0]["probability"] == pytest.approx(TOP)
    (warning,) = imported.warnings
    assert "read as a probability" in warning


def test_a_workbook_may_keep_its_data_on_another_sheet(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Gate", "Type", "Input"], ["No flow", "AND", "Pump A"], [None, None, "Pump B"]):
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    data = book.create_sheet("Data")
    for row in (["Event", "Failure rate (/h)"], ["Pump A", 1e-5], ["Pump B", 2e-5]):
        data.append(row)
    book.save(tmp_path / "tree.xlsx")
    imported = read_model([tmp_path / "tree.xlsx"])
    (result,) = api.analyze(imported.project)
    assert result["probability"] == pytest.approx(0.083873 * 0.160711, rel=1e-4)
    assert not imported.warnings


@pytest.mark.parametrize(
    ("gate", "expected"),
    [
        ("NAND,A,B", 1 - 0.02),
        ("NOR,A,B", 0.9 * 0.8),
        ("XOR,A,B", 0.1 * 0.8 + 0.9 * 0.2),
        ("NOT,A,", 0.9),
        ("AND,A,/B", 0.1 * 0.8),
        ("AND,A,not B", 0.1 * 0.8),
        ("INHIBIT,A,On", 0.1),
        ("AND,A,-12V", 0.05),
    ],
)
def test_the_other_gates_and_negated_inputs(read, gate, expected):
    rows = "A,basic,,,0.1\nB,undeveloped,,,0.2\nOn,house,,,TRUE\n-12V,basic,,,0.5"
    project = read(f"Name,Type,Input 1,Input 2,Probability\nTop,{gate},\n{rows}").project
    (result,) = api.analyze(project, only_probability=True)
    assert result["probability"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("old", "new", "row", "problem"),
    [
        ("2 of 3", "adn", 3, "Did you mean 'and'"),
        ("2 of 3", "02-Mar", 3, "turns 2/3 into one"),
        ("2 of 3", "2 of 4", 3, "the number of its inputs is 3"),
        ("2 of 3", "vote", 3, "how many of its inputs"),
        ("2 of 3", "", 3, "no type of gate"),
        ("2 of 3", "basic", 3, "An event has no inputs"),
        ("P1,P2,P3,", "P1,P2,Top,", 2, "cycle Top, Pumps, Top"),
        ("P1,P2,P3,", "P1,P2,P3,P4", 3, "'P4' stands in a column of data"),
        ("P1,P2,P3,", "P1,P2,P3,,P4", 3, "more cells than the header"),
        ("P1,P2,P3,", "P1,P2,0.5,", 3, "The number 0.5"),
        ("Pumps,,", "Pumps,,\nTop,or,P1,P2,,", 3, "already defined, differently, at row 2"),
        ("V/1-A,Pumps", ",", 2, "no inputs"),
        ("0.2", "0,2", 6, "more cells than the header"),
        ("0.3", "0.3\nP2,basic,,,,0.4", 6, "later row too, with other values"),
        ("0.2", "1.2", 6, "outside 0 to 1"),
        ("Probability", "Failure rate", 4, "has no unit"),
        ("Name,Type,Input 1,Input 2,Input 3", "Was,Wie,Eins,Zwei,Drei", 1, "nor a header"),
    ],
)
def test_bad_input_gets_its_row_and_a_remedy(read, old, new, row, problem):
    with pytest.raises(InputError, match=problem) as refusal:
        read(WIDE.replace(old, new))
    assert refusal.value.place.split(",")[0] in (f"row {row}", f"cell F{row}")
    assert refusal.value.remedy


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("2 of 3", "1oo3", "If 1 must work, as in IEC 61508, write '3 of 3'"),
        ("Pumps,,", "Pumps,,0.5", "A gate's value is worked out"),
        ("V/1-A,Pumps", "V/1A,Pumps", "No gate uses V/1-A. Did you mean 'V/1A'?"),
        ("Pumps,,", "Pumps,-Spare,", "read as NOT Spare"),
        ("Pumps,,", "Pumps,7,", "numbers among the inputs"),
        ("basic,,,,0.01", "house,,,,", "no state, so it is taken as false"),
        ("Probability", "Probability,Owner", "not used: Owner"),
    ],
)
def test_what_is_doubtful_is_warned_of(read, old, new, warning):
    (said,) = read(WIDE.replace(old, new)).warnings
    assert warning in said


def test_a_value_beside_the_gate_is_not_given_to_its_input(read):
    imported = read("Gate,Type,Probability,Input\nTop,AND,0.01,#1 pump\n,,,#2 pump\n")
    events = imported.project.events.values()
    assert [(event.name, event.data) for event in events] == [("#1 pump", None), ("#2 pump", None)]
    assert "A gate's value is worked out" in imported.warnings[0]


def test_spaces_part_inputs_only_where_the_table_shows_that_they_do(read):
    lists = read("Gate,Type,Input gates,Input events\nT,OR,G H,A B\nG,AND,,C D\nH,AND,,A C\n")
    assert [event.name for event in lists.project.events.values()] == list("ABCD")
    (warning,) = read("Gate,Type,Inputs\nNo flow,OR,Pump A\n").warnings
    assert "'Pump A' is read as one input" in warning


def test_a_second_tree_does_not_rewire_the_first(tmp_path):
    (tmp_path / "a.csv").write_text(WIDE)
    (tmp_path / "b.csv").write_text("Other,AND,Pumps,P3\nPumps,OR,P1,P2\n")
    imported = read_model([tmp_path / "a.csv", tmp_path / "b.csv", tmp_path / "b.csv"])
    found = [result["probability"] for result in api.analyze(imported.project)]
    assert found == pytest.approx([TOP, 0.28 * 0.3])
    assert len(imported.project.gates) == 4
    assert "qualified: Other.Pumps" in imported.warnings[0]


def test_no_other_sample_is_taken_for_a_gate_table(data, tmp_path):
    (tmp_path / "list.txt").write_text("Store and forward data\nTrack and point antenna\n")
    prose = "Each gate logic lists inputs\nThe one or the one\n" + "So it goes on\n" * 9
    (tmp_path / "prose.txt").write_text(prose)
    (tmp_path / "fmeca.csv").write_text("ID,Failure mode,Cause,Logic\n1,Leak,Wear,OR\n")
    (tmp_path / "parts.csv").write_text("Name,Type,Parent\nPump,Spare,Loop\nPort,NULL,Loop\n")
    for path in [*tmp_path.iterdir(), *data.rglob("*.csv")]:
        try:
            content = recognise(path).content
        except InputError:
            continue
        assert content is not Content.GATES, path
