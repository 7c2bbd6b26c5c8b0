import random
from contextlib import suppress
from dataclasses import replace

import pytest

from riskapp.analysis.parts.rates import rates_of
from riskapp.exports import export
from riskapp.formats.importing import Content, add_sources, recognise
from riskapp.model.errors import InputError
from riskapp.model.project import Project
from riskapp.model.quantities import Quantity
from tests.analysis.parts.relay import fpmh, named, relay

BILL = """Bill of materials, issue C

Item;Level;Description;P/N;Qty;MTBF (h);Weight (g);Duty cycle (%)
1;1;Pump unit;PU-1;2;;;
2;2;Motor;M-4;1;50000;1200,5;25
3;2;Seal;S-1;4;200000;3;
4;1;Fan unit;FU-1;3;;;
5;2;Motor;M-4;2;50000;1200,5;100
"""
ENTRIES = "Data entry,Failure rate (FIT),Error factor,Source\nSmall relay,500,3,Maker\n"


@pytest.fixture
def add(tmp_path):
    def add_text(text, project=None):
        (path := tmp_path / "list.csv").write_text(text, encoding="utf-8")
        return add_sources(project or Project(), [recognise(path)])

    return add_text


def content(project):
    def name(items, key):
        return key and items[key].name

    return [
        replace(
            part,
            key="",
            parent=name(project.components, part.parent),
            entry=name(project.data_entries, part.entry),
        )
        for part in project.components.values()
    ]


def test_the_sample_list_is_read_in_full(add, data):
    imported = add((data / "parts" / "parts.csv").read_text())
    assert (imported.summary, imported.warnings) == ("6 parts", ())
    bed = named(imported.project.components, "Sorbent bed")
    assert (bed.subsystem, bed.part_number, bed.quantity) == ("Air", "SB-14", 2)
    assert (bed.failure_rate, bed.duty_cycle, bed.source) == (fpmh(31), 0.5, "Invented")
    assert bed.mass == Quantity(18.2, "kg")


def test_an_indented_bill_of_materials_becomes_a_product_tree(add):
    project = add(BILL).project
    rates = rates_of(project)
    assert {part.name: rates.fitted[key] for key, part in project.components.items()} == {
        "Pump unit": 2,
        "Motor (Pump unit, M-4)": 2,
        "Seal": 8,
        "Fan unit": 3,
        "Motor (Fan unit, M-4)": 6,
    }
    assert rates.of_part(named(project.components, "Pump unit")).fpmh == 20 * 0.25 + 4 * 5
    assert named(project.components, "Seal").mass.to("kg") == 0.003
    assert add(BILL, project).project == project


def test_a_list_fills_in_the_components_that_the_project_has(add):
    part = add("Part,Qty,Mass\nrelay,3,40 g\n", relay()).project.components["relay"]
    assert (part.quantity, part.failure_rate, list(part.functions)) == (3, fpmh(20), ["switch"])


@pytest.mark.parametrize("extension", [".xlsx", ".csv"])
def test_a_list_and_its_entries_travel_to_another_project(add, extension, tmp_path):
    project = add(ENTRIES, add(BILL).project).project
    project = add("Component,Qty,Parent,Shared data\nK1,2,FU-1,small relay\n", project).project
    assert rates_of(project).of_part(named(project.components, "K1")).fpmh == 0.5
    export(project, "parts", parts := tmp_path / f"parts{extension}")
    export(project, "shared-data", entries := tmp_path / f"entries{extension}")
    files = [parts] if extension == ".xlsx" else [parts, entries]
    again = add_sources(Project(), [recognise(path) for path in files])
    assert (content(again.project), again.warnings) == (content(project), ())
    travelled = named(again.project.data_entries, "Small relay")
    assert replace(travelled, key="") == replace(named(project.data_entries, "Small relay"), key="")
    changed = add(ENTRIES.replace("500", "900"), project)
    assert "for K1" in changed.warnings[0]
    assert rates_of(changed.project).of_part(named(project.components, "K1")).fpmh == 0.9


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Component,Qty,Failure rate\nFan,1,12", "cell C2: Fan: '12' has no unit"),
        ("Component,Qty,Mass\nFan,1,12", "cell C2: Fan: '12' has no unit"),
        ("Component,Qty\nFan,1.5", "not a whole number"),
        ("Component,Qty\nFan,TBD", "'TBD' is not a number"),
        ("Component,Qty,Duty cycle\nFan,1,50", "outside 0 to 1"),
        ("Component,Qty,Duty cycle (%)\nFan,1,0.5", "no duty cycle is above 1"),
        ("Component;Qty;Mass (kg)\nFan;1.200;0,5", "could mean 1200"),
        ("Component,Qty\nFan,1\nfan,2", "also in row 2"),
        ("Component,Qty\nFan,1\n,2", "cell A3: The part has no name"),
        ("Component,Qty,Assembly\nFan,1,Box", "no component 'Box'"),
        ("Component,Qty,Assembly\nFan,1,Box\nBox,1,Fan", "part of itself"),
        ("Component,Qty,Shared data\nFan,1,Motor", "no shared entry 'Motor'"),
    ],
)
def test_what_is_unclear_is_refused_with_its_place(add, text, message):
    with pytest.raises(InputError, match=message) as refusal:
        add(text + "\n")
    assert refusal.value.file
    assert refusal.value.remedy


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Component,MTBF (h)\nFan,1000", Content.PARTS),
        ("Name,Failure rate (/h)\nE1,1e-6", Content.EVENTS),
        ("Event,Component,Quantity,Failure rate (/h)\nE1,Fan,2,1e-6", Content.EVENTS),
        ("Component,Quantity,Cool,Vent\nFan,2,x,x\nDuct,1,,x", Content.MATRIX),
        ("Component,Qty,Failure mode,Effect,Severity\nFan,2,Stops,Too hot,3", Content.FMECA),
    ],
)
def test_a_parts_list_is_told_from_other_tables(text, kind, tmp_path):
    (path := tmp_path / "table.csv").write_text(text + "\n")
    assert recognise(path).content is kind


def test_damaged_lists_are_read_or_refused_but_never_crash(tmp_path):
    rng, path = random.Random(1), tmp_path / "list.csv"
    odd = ["", "0", "-1", "1e999", "1e300", "1.2.3", "Motor", "50 %", "MTBF 0 h", "²", "..", "x"]
    read = 0
    for _ in range(150):
        rows = [line.split(";") for line in BILL.splitlines()]
        for row in rng.choices(rows, k=2):
            row[rng.randrange(len(row))] = rng.choice(odd)
        path.write_text("\n".join(map(";".join, rows)), encoding="utf-8")
        with suppress(InputError):
            project = add_sources(Project(), [recognise(path, content=Content.PARTS)]).project
            read += all(map(rates_of(project).of_part, project.components.values()))
    assert 20 < read < 150


@pytest.mark.parametrize(("unit", "kilograms"), [("lbs", 0.45359237), ("grams", 1e-3), ("kgs", 1)])
def test_a_mass_takes_the_unit_of_its_heading_however_spelt(add, unit, kilograms):
    (part,) = add(f"Component,Weight in {unit}\nFan,1").project.components.values()
    assert part.mass.to("kg") == pytest.approx(kilograms)


def test_a_fence_around_shared_data_is_no_entry(add):
    entries = add(f"```\n{ENTRIES}```").project.data_entries.values()
    assert [entry.name for entry in entries] == ["Small relay"]


@pytest.mark.parametrize(
    "text",
    [
        "Source,Data entry,Failure rate (FIT)\nMaker,Small relay,500\n",
        "Failure rate (FIT),Source,Data entry\n500,Maker,Small relay\n",
        "No.,Shared entry,Failure rate (FIT)\n1,Small relay,500\n",
    ],
)
def test_the_names_of_shared_data_may_be_in_any_column(add, text):
    project = add("Component,Qty,Shared data\nK1,2,Small relay\n", add(text).project).project
    assert [entry.name for entry in project.data_entries.values()] == ["Small relay"]
    assert rates_of(project).of_part(named(project.components, "K1")).fpmh == 0.5


@pytest.mark.parametrize("heading", ["Entry", "Data entry"])
def test_events_that_mention_an_entry_stay_events(add, heading):
    project = add(f"Event,{heading},Probability,Source\nStuck,Relay,0.1,Maker\n").project
    assert [event.name for event in project.events.values()] == ["Stuck"]
    assert not project.data_entries
