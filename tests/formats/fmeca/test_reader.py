"""The samples, the choice of sheet and scheme, and the analyst's corrections."""

import csv
import random

import pytest

from riskapp.analysis.fmeca import risk
from riskapp.formats.fmeca.options import ImportOptions
from riskapp.formats.fmeca.reader import add_fmeca, looks_like_fmeca, read_fmeca
from riskapp.formats.importing import read_model
from riskapp.formats.project_file import load_project, save_project
from riskapp.formats.sheets.reader import read_workbook
from riskapp.model.errors import InputError
from riskapp.model.fmeca_fields import shown_fields
from riskapp.model.fmeca_schemes import SchemeKind
from riskapp.model.project import Project
from tests.formats.fmeca.grids import Read, sheet, workbook
from tests.formats.fmeca.test_forms import FORMS

RATED = "Failure mode|Cause|S|O|D\nStalls|Dust|7|4|2\n"


def test_every_sample_gives_what_is_expected(data, run):
    with (data / "spreadsheets/expected.csv").open(encoding="utf-8") as table:
        samples = list(csv.DictReader(table))
    assert len(samples) == 11
    for sample in samples:
        modes = run("fmeca", data / "spreadsheets" / sample["file"], "--json").json["modes"]
        assert len(modes) == int(sample["failure_modes"]), sample["file"]
        assert sum(mode["rpn"] or 0 for mode in modes) == int(sample["rpn_sum"] or 0)


def test_the_space_tug_links_to_the_functions_already_there(data):
    before = read_model([data / "space-tug/functions.csv"]).project
    after = add_fmeca(before, read_workbook(data / "space-tug/fmeca.csv")).project
    (worksheet,) = after.worksheets.values()
    assert after.functions == before.functions
    assert all(
        mode.function in before.functions and mode.number is None for mode in worksheet.modes
    )
    assert len(worksheet.modes) == 56
    assert sum(risk.is_critical(mode, worksheet.scheme) for mode in worksheet.modes) == 51
    assert sum(risk.rpn(mode, worksheet.scheme) for mode in worksheet.modes) == 569


@pytest.mark.parametrize("name", ["functions", "matrix", "experts", "judgements"])
def test_other_tables_are_not_taken_for_an_fmeca(data, name):
    assert not looks_like_fmeca(read_workbook(data / f"space-tug/{name}.csv"))


def test_a_matrix_of_functions_about_failures_is_not_taken_for_an_fmeca():
    grid = "Component|Detect failures|Correct failures|Find the cause|Limit effects\nCPU|x|R||x"
    assert not looks_like_fmeca(workbook(grid))


@pytest.mark.parametrize(
    "grid",
    [
        "Event|Component|Failure mode|Probability\nE1|Fan|Stalls|0.01",
        "Event|Label|Probability|Failure rate|Identical units|Must fail\nE1|Fan||1e-6 /h|2|2",
        "Event|Description|S|O|D\nE1|Fan|Low|High|Low",
    ],
)
def test_tables_of_events_are_not_taken_for_an_fmeca(grid):
    assert not looks_like_fmeca(workbook(grid))


def test_the_rated_sheet_wins_over_look_alikes_and_the_others_are_named():
    read = Read(
        sheet("Severity|Occurrence|Detection\n1|1|1\n2|2|2\n3|3|3", "Lists"),
        sheet("Failure mode|Cause|S|O|D\nLeaks|Seal\nSplits|Age", "Draft"),
        sheet(RATED, "Real"),
        sheet(RATED + "Splits|Age|3|2|5", "Old", hidden=True),
    )
    assert read.worksheet.name == "Real"
    assert "'Draft' and 'Old'" in read.warnings


def test_sheets_can_be_chosen_one_or_all():
    sheets = sheet(RATED, "Fan "), sheet(RATED + "Splits|Age|3|2|5", "Duct")
    assert Read(*sheets, sheet="fan").rpns == [56]
    assert [worksheet.name for worksheet in Read(*sheets, sheet="*").worksheets] == ["Fan", "Duct"]
    with pytest.raises(InputError, match="Did you mean 'Duct'"):
        Read(*sheets, sheet="Ducts")


def test_a_hidden_column_gives_way_to_a_visible_one_and_is_kept():
    read = Read(sheet("Failure mode|Sev|Sev|Occ|Det\nStalls|9|7|4|2", hidden_columns={1}))
    assert read.rpns == [56]
    assert read["Sev"] == ["9"]
    assert read.worksheet.extra_columns[0].key not in shown_fields(read.worksheet)


def test_an_uncalculated_rpn_formula_names_the_ratings():
    grid = "Failure mode|Old sev|Sev|Occ|Det|Risk priority number\nStalls|9|7|4|2|=C2*D2*E2"
    assert Read(sheet(grid, uncalculated={(1, 5)})).rpns == [56]


@pytest.mark.parametrize(
    ("grid", "kind", "critical"),
    [
        ("S|O|D\n3|3|1\n2|2|2\n4|1|1", SchemeKind.THESIS, [True, False, True]),
        ("S|O|D\n5|5|4\n3|3|1\n9|1|1", SchemeKind.TEN_POINT, [True, False, True]),
        ("S (1-10)|O (1-10)|D (1-10)\n4|3|1", SchemeKind.TEN_POINT, [False]),
        ("Severity|Probability\n2|3\n2|2\n4|1", SchemeKind.TWO_RATINGS, [True, False, True]),
        ("Severity|Level\nCat. II|x\nIII - Marginal|x", SchemeKind.MIL_STD_1629A, [True, False]),
        ("Severity|P\n1 - Catastrophic|B\n3 - Marginal|D", SchemeKind.MIL_STD_1629A, [True, False]),
        ("Criticality|Odds\n1R|x\n3|x\n2|x", SchemeKind.NASA, [True, False, True]),
        ("Severity|Probability\nLow|High\nHigh|Low", SchemeKind.TWO_RATINGS, [False, True]),
    ],
)
def test_the_scheme_follows_from_the_ratings_and_is_named(grid, kind, critical):
    header, *rows = grid.split("\n")
    read = Read("\n".join([f"Failure mode|{header}", *(f"Stalls|{row}" for row in rows)]))
    assert read.scheme.kind is kind
    assert [risk.is_critical(mode, read.scheme) for mode in read.modes] == critical
    assert f"{kind.label.lower()} scheme was taken" in read.warnings.lower()


def test_letters_stay_text_and_their_order_is_said():
    read = Read("Failure mode|Probability|Severity\nCracks|B|3\nResets|D|2")
    assert read["occurrence"] == ["B", "D"]
    assert read.rpns == [None, None]
    assert "assumed to run from D to A, the most likely" in read.warnings


@pytest.mark.parametrize(
    ("rate_heading", "rate", "time_heading", "time", "ratio"),
    [
        ("Failure rate (per 10^6 h)", "7.2", "Time (h)", "8760", "0.5"),
        ("λp (x10-6/hr)", "7.2", "Mission time (years)", "1", "50%"),
        ("Failure rate (FIT)", "7200", "Operating time (days)", "365", "50"),
        ("Failure rate (1/h)", "7.2e-06", "t", "1 year", "0,5"),
        ("Failure rate", "7.2e-06", "Time", "8760", "0.5"),
        ("Failure rate per year", "0.063072", "Time", "8760", "0.5"),
    ],
)
def test_criticality_is_the_same_in_any_units(rate_heading, rate, time_heading, time, ratio):
    header = f"Failure mode|Class|Beta|Alpha|{rate_heading}|{time_heading}"
    read = Read(f"{header}\nOpen|II|1|{ratio}|{rate}|{time}")
    assert risk.criticality(read.modes[0], read.scheme) == pytest.approx(0.5 * 7.2e-6 * 8760)
    assert read["severity"] == ["II"]


def test_a_guessed_unit_is_said():
    read = Read("Failure mode|Severity|Beta|Alpha|Failure rate|Time\nOpen|II|1|1|7.2|10")
    assert "names no unit, and was read as failures per million hours" in read.warnings


def test_corrections_overrule_the_headings():
    grid = "Plan\nWas|Wie|Oft|Egal\nStalls|3|2|x"
    columns = {"A": "name", "Wie": "severity", "3": "occurrence", "D": "ignore"}
    read = Read(grid, header_rows=(1, 1), columns=columns, scheme=SchemeKind.TWO_RATINGS)
    assert (read["name"], read.rpns, read.worksheet.extra_columns) == (["Stalls"], [6], ())


def test_a_rating_that_the_chosen_scheme_lacks_is_kept_as_a_column():
    assert Read("Failure mode|S|O|D\nStalls|3|2|4", scheme=SchemeKind.TWO_RATINGS)["D"] == ["4"]


def test_a_letter_that_is_also_a_heading_is_not_guessed():
    with pytest.raises(InputError, match="number instead: 4 or 5"):
        Read(RATED, columns={"D": "detection"})


def test_a_second_import_does_not_replace_the_first():
    read = Read(RATED, project=Read(RATED).project)
    assert [worksheet.name for worksheet in read.project.worksheets.values()] == ["FMEA", "FMEA 2"]


def test_shuffled_forms_give_a_result_or_a_plain_error(tmp_path):
    generator = random.Random(4)
    grids = [[line.split("|") for line in f.split("\n=>")[0].split("\n")] for f in FORMS.values()]
    odd = ["", "", "^", "<", "0", "-3", "1e308", "nan", "²", "٣", "II", "=A1", '"', "50%", "Total"]
    results = 0
    for _ in range(400):
        grid = [list(row) for row in generator.choice(grids)]
        cells = [cell for row in grid for cell in row]
        for _ in range(generator.randrange(12)):
            row = generator.choice(grid)
            row[generator.randrange(len(row))] = generator.choice(generator.choice([odd, cells]))
        grid.insert(generator.randrange(len(grid) + 1), generator.choice(generator.choice(grids)))
        options = ImportOptions(scheme=generator.choice([None, None, *SchemeKind]))
        try:
            book = workbook("\n".join(map("|".join, grid)))
            project = read_fmeca(Project(), book, options).imported.project
        except InputError:
            continue
        results += 1
        if results % 10 == 0:
            save_project(project, tmp_path / "a.risk")
            assert load_project(tmp_path / "a.risk") == project
    assert results > 300
