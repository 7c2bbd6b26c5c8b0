import random
from contextlib import suppress

import pytest

from riskapp.formats.events.matching import without_event_tables
from riskapp.formats.events.table import add_event_data, looks_like_event_data, write_event_data
from riskapp.formats.panel.experts import add_experts, looks_like_experts
from riskapp.formats.panel.judgements import add_judgements, looks_like_judgements
from riskapp.formats.sheets.reader import read_workbook
from riskapp.model.errors import InputError, RiskappError
from riskapp.model.event_data import HouseState, Judgement
from riskapp.model.faulttree import EventKind
from riskapp.model.laws import PeriodicTest, Probability, Rate, Repairable
from riskapp.model.project import Project
from riskapp.model.quantities import Quantity
from riskapp.model.uncertainty import Distribution, Uncertainty
from tests.analysis.events.models import event, gate, model
from tests.formats.openpsa.test_writer import DATA, SHARED, outline

TREE = model(gate("Top", "or", "Pump", "Valve"), event("Pump"), event("Valve", Probability(0.5)))
HOURLY = Quantity(2e-6, "/h")
FACTOR_3 = Uncertainty(Distribution.LOGNORMAL, (3, 0.95))


@pytest.fixture
def sheet(tmp_path):
    def read(text):
        (tmp_path / "data.csv").write_text(text, encoding="utf-8")
        return read_workbook(tmp_path / "data.csv")

    return read


@pytest.mark.parametrize("extension", [".xlsx", ".csv", ".tsv"])
def test_an_export_imports_again_unchanged(tmp_path, extension):
    project = model(
        SHARED,
        *(event(f"E{number}", data) for number, data in enumerate(DATA)),
        event("=1+1", Probability(1 / 3), label="-5 V, Ω", note="a\nb", units=3, must_fail=2),
        event("On", HouseState(occurs=True), kind=EventKind.HOUSE),
        event("007", kind=EventKind.UNDEVELOPED),
    )
    path = tmp_path / f"events{extension}"
    assert not write_event_data(project, path)
    workbook = read_workbook(path)
    assert looks_like_event_data(workbook)
    assert not looks_like_judgements(workbook)
    imported = add_event_data(Project(), workbook)
    assert (outline(imported.project), imported.warnings) == (outline(project), ())
    assert add_event_data(project, workbook).project == project


@pytest.mark.parametrize(
    ("text", "data"),
    [
        ("Event,Probability\nPump,1e-3", Probability(0.001)),
        ("Our data\n\nNAME;Probability (%)\npump;0,5\nTotal;0,5", Probability(0.005)),
        ("ID,Name,PFD,EF\n1,Pump,0.01,3", Probability(0.01, FACTOR_3)),
        ("Basic event,Failure rate (1/h)\nPump,2e-6", Rate(HOURLY)),
        ("Event,failure_rate_per_hour\nPump,2e-6", Rate(HOURLY)),
        ("Event,λ\n-,[/h]\nPump,2e-6", Rate(HOURLY)),
        ("Event,Rate (/h),MTTR\n-,-,h\nPump,2e-6,", Rate(HOURLY)),
        ("Event,Rate,Unit\nPump,0.1,per year", Rate(Quantity(0.1, "/year"))),
        ("Event,FIT\nPump,500", Rate(Quantity(500, "FIT"))),
        ("Event,Failure rate (x10^-6/h)\nPump,2", Rate(Quantity(2, "FPMH"))),
        ("Event,Failure rate per million hours\nPump,2", Rate(Quantity(2, "FPMH"))),
        ("Event,Failure rate (/year),Probability\nPump,2e-6 /h,n/a", Rate(HOURLY)),
        ("Event,Value,Unit\nPump,2e-6,/h", Rate(HOURLY)),
        ("Event,Type,Value\nPump,Probability,0.1", Probability(0.1)),
        ("Event,Lambda /h,MTBF (h)\nPump,2e-6,500000", Rate(HOURLY)),
        (
            "Event,MTBF years,MTTR (h)\nPump,3,8",
            Repairable(Quantity(3, "MTBF year"), Quantity(8, "MTBF h")),
        ),
        (
            "Event,Rate (/h),Test interval (days)\nPump,2e-6,30",
            PeriodicTest(HOURLY, Quantity(30, "day")),
        ),
        (
            "Event,Rate (/h),MTTR (h),Test interval (days)\nPump,2e-6,8,30",
            PeriodicTest(HOURLY, Quantity(30, "day"), repair_rate=Quantity(8, "MTBF h")),
        ),
        ("Event,Rate (/h),Time at risk (h)\nPump,2e-6,8", Rate(HOURLY, exposure=Quantity(8, "h"))),
    ],
)
def test_headings_as_people_write_them(sheet, text, data):
    assert looks_like_event_data(sheet(text))
    imported = add_event_data(TREE, sheet(text))
    assert (imported.project.events["Pump"].data, imported.warnings) == (data, ())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Event,Probability\nPump,1.5", "cell B2.*Pump.*outside 0 to 1"),
        ("Event,Failure rate\nPump,2e-6", "cell B2.*has no unit"),
        ("Event,Probability (/h)\nPump,2e-6", "cell B2.*has no unit"),
        ("Event,Rate (/h)\n-,[/year]\nPump,2", "cell B1.*row of units"),
        ("Event,Value\nPump,0.1", "cell B2.*a probability or a failure rate"),
        ("Event,Probability,Rate (/h)\nPump,0.1,2e-6", "cell C2.*does not go with probability"),
        ("Event,Rate (/h),MTBF (h)\nPump,2e-6,1000", "cell C2.*does not agree"),
        ("Event,Probability,Uncertainty\nPump,0.1,normal 0.01", "cell C2.*per cent"),
        ("Event,Probability\nPump,0.1\nPump,0.2", "row 3.*also in row 2"),
        ("Event,Probability\nTop,0.1", "row 2.*Another gate or event"),
        ("Event,Probability\n,0.1", "cell A2.*no event"),
    ],
)
def test_an_unclear_number_is_refused_with_its_cell(sheet, text, words):
    with pytest.raises(InputError, match=words):
        add_event_data(TREE, sheet(text))


def test_an_empty_row_keeps_the_data_and_surprises_are_warned_about(sheet):
    project = model(
        *TREE.gates.values(), event("Pump", Judgement({"a": "low"})), TREE.events["Valve"]
    )
    text = "Event,Probability,Exposure\nPump,0.1,\nValve,,\nVavle,0.3,24"
    imported = add_event_data(project, sheet(text))
    assert imported.project.events["Valve"].data == Probability(0.5)
    replaced, added, unused = imported.warnings
    assert "exposure time is not used in 1 row" in unused
    assert "replaces the experts' judgement of Pump" in replaced
    assert "cell A4" in added
    assert "Did you mean 'Valve'?" in added


def test_each_sample_is_taken_for_what_it_is_and_nothing_else(data):
    tests = (looks_like_event_data, looks_like_experts, looks_like_judgements)
    for path in [
        *data.glob("space-tug/*.csv"),
        *data.glob("panel/*.csv"),
        *data.glob("spreadsheets/*"),
    ]:
        found = [test.__name__ for test in tests if test(read_workbook(path))]
        assert found == [f"looks_like_{path.stem}"] * (path.stem in ("experts", "judgements")), path


def test_jumbled_tables_give_a_project_or_a_plain_error(sheet):
    chance, loaded = random.Random(1), 0
    headings = (
        "Probability,Rate (/h),MTBF,Value,Unit,Kind,n,k,EF,Uncertainty,Formula,State,Scale (h)"
    )
    headings += ",Shape,Test interval,MTTR (h),E1,Expert,Years,Weight,Title,"
    cells = ",,,,,0,1,0.1,3,-1,1e308,1e-320,Low,house,parameter,5 h,/h,true,gamma 0,exp(9999),E1,%"
    for _ in range(400):
        header = ["Event", *chance.sample(headings.split(","), chance.randint(1, 4))]
        rows = [
            [name, *chance.choices(cells.split(","), k=len(header) - 1)]
            for name in chance.choices(["Pump", "Valve", "Top", "New", ""], k=2)
        ]
        workbook = sheet("\n".join(map(",".join, [header, *rows])))
        for add in (add_event_data, add_experts, add_judgements):
            with suppress(RiskappError):
                loaded += bool(add(TREE, workbook))
    assert loaded > 10


@pytest.mark.parametrize("sample", ["hand-off/satellite.xml", "panel/tree.xml"])
def test_the_import_command_recognises_an_export(run, data, tmp_path, sample):
    project, table = tmp_path / "model.risk", tmp_path / "events.xlsx"
    run("import", project, data / sample)
    run("export", project, "events", "-o", table)
    before = project.read_text("utf-8")
    outcome = run("import", project, table)
    assert "the data of 7 events" in outcome.out + outcome.err
    assert project.read_text("utf-8") == before


@pytest.mark.parametrize(
    ("text", "is_left_out"),
    [
        ("Event,Description,Probability\nS,Power failure,1e-4\nD,Sensor failure mode,1e-4", True),
        ("Event,Expert,Judgement\nD,E1,Low\nS,E1,High", True),
        ("Name,Label,Probability\nS0,Pump failure,0.1\nS1,Sensor failure mode,1e-4", True),
        ("ID,Description,E1,E2\nS0,Sensor failure mode,Low,High", True),
        ("ID,Description,S,O\n1,Seal cracks,Low,High", False),
        ("ID,Description,Impact,Probability\n1,Seal cracks,3,0.1", False),
        ("Event,Failure mode,S,O,D\nLeak,Seal cracks,1,2,3", False),
        ("Event,Design review\nFailure mode,Effect,Severity\nSeal cracks,Leak,Low", False),
    ],
)
def test_a_table_of_events_is_not_offered_as_an_fmeca(sheet, text, is_left_out):
    assert (not without_event_tables(sheet(text)).sheets) == is_left_out


def test_a_column_headed_n_alone_does_not_make_an_event_redundant(sheet):
    imported = add_event_data(TREE, sheet("Event,Probability,N\nPump,0.1,40"))
    assert {item.units for item in imported.project.events.values()} == {1}
    assert "not used: N" in imported.warnings[0]


def test_a_point_among_decimal_commas_is_not_guessed_at(sheet):
    text = "Event;Probability;MTBF (h)\nValve;0,25;\nPump;;8.760"
    with pytest.raises(InputError, match=r"C3.*could mean 8760"):
        add_event_data(TREE, sheet(text))


def pump(imported):
    return next(own for own in imported.project.events.values() if own.name == "Pump")


def test_a_rate_and_an_mtbf_must_agree_but_for_rounding(sheet):
    header = "Event,Failure rate (/h),MTBF (h)\n"
    rounded = add_event_data(TREE, sheet(header + "Pump,2e-6,501000"))
    assert pump(rounded).data == Rate(HOURLY)
    with pytest.raises(InputError, match="MTBF does not agree"):
        add_event_data(TREE, sheet(header + "Pump,2e-6,520000"))


def test_a_rate_or_an_mtbf_with_two_units_is_refused(sheet):
    header = "Event,Failure rate (/h),Unit\n"
    with pytest.raises(InputError, match=r"cell C2.*unit '/h', but this row gives 'FIT'"):
        add_event_data(TREE, sheet(header + "Pump,2,FIT"))
    with pytest.raises(InputError, match="unit 'h', but this row gives 'years'"):
        add_event_data(TREE, sheet("Event,MTBF (h),Unit\nPump,2,years"))
    for unit in ("per hour", "Cooling unit", "h", ""):
        assert pump(add_event_data(TREE, sheet(f"{header}Pump,2e-6,{unit}"))).data == Rate(HOURLY)


def test_a_value_with_a_unit_of_its_own_keeps_it(sheet):
    imported = add_event_data(TREE, sheet("Event,Value,Type,Unit\nPump,2e-6 /h,rate,/year"))
    assert pump(imported).data == Rate(HOURLY)


def test_an_emptied_count_of_units_takes_the_redundancy_away(sheet):
    header = "Event,Probability,Identical units\n"
    redundant = add_event_data(TREE, sheet(header + "Pump,0.1,3"))
    single = add_event_data(redundant.project, sheet(header + "Pump,0.1,"))
    assert (pump(redundant).units, pump(single).units) == (3, 1)


def test_an_uncertainty_alone_asks_for_a_probability_or_a_rate(run, tmp_path):
    (tmp_path / "events.csv").write_text("Event,Failure rate (/h),Error factor\nA,1e-6,3\nB,,3\n")
    outcome = run("import", tmp_path / "p.risk", tmp_path / "events.csv")
    assert outcome.status == 1
    assert "needs a probability or a failure rate" in outcome.err
