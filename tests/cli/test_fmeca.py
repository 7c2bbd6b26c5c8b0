import pytest


def test_json_has_the_promised_keys(run, data):
    answer = run("fmeca", data / "spreadsheets/title-block.xlsx", "--json").json
    promised = {"id": "1.10", "function": "Cool the amplifier", "failure_mode": "Fan stops"}
    promised |= {"severity": 4, "occurrence": 1, "detection": 1, "rpn": 4, "criticality": None}
    assert answer["modes"][2].items() >= (promised | {"critical": True}).items()
    assert answer["modes"][1]["id"] == "1.1"
    assert any("Four-point scheme was taken" in warning for warning in answer["warnings"])


def test_warnings_name_their_cells(run, data):
    outcome = run("fmeca", data / "spreadsheets/stated-rpn.xlsx")
    assert "cell E3: The sheet states an RPN of 20, but the ratings give 40" in outcome.err
    assert "cell C4: 'TBD' is not a rating" in outcome.err
    assert "Hose bursts" in outcome.out


def test_a_project_gives_what_its_sheet_gave_also_after_an_export(run, data, tmp_path):
    sheet, project = data / "spreadsheets/after-action.xlsx", tmp_path / "a.risk"
    modes = run("fmeca", sheet, "--json").json["modes"]
    assert modes[0]["residual_rpn"] == 36
    assert run("import", project, sheet).status == 0
    assert run("export", project, "fmeca", "-o", tmp_path / "out.xlsx").status == 0
    for file in (project, tmp_path / "out.xlsx"):
        assert run("fmeca", file, "--sheet", "fmeca", "--json").json["modes"] == modes


def test_the_reading_can_be_corrected(run, tmp_path):
    sheet = tmp_path / "odd.csv"
    sheet.write_text("Plan,B\nWas,Wie,Oft,Sicht\nStalls,3,2,4\n")
    assert run("fmeca", sheet).status == 1
    columns = ["failure-mode=A", "severity=Wie", "occurrence=3", "detection=D"]
    options = ["--header-rows", "2", "--scheme", "ten-point", *(f"--column={c}" for c in columns)]
    (mode,) = run("fmeca", sheet, *options, "--json").json["modes"]
    assert (mode["failure_mode"], mode["rpn"], mode["critical"]) == ("Stalls", 24, False)


@pytest.mark.parametrize(
    ("option", "status", "message"),
    [
        ("--header-rows=5-4", 2, "Write them like"),
        ("--column=severty=E", 2, "Did you mean"),
        ("--column=severity=Sevrity", 1, "Did you mean 'Severity'"),
        ("--worst=top", 2, "Give lowest or highest"),
        ("--scale-top=1", 2, "from 2 to 100"),
        ("--rate-unit=/week", 2, "Give one of"),
        ("--sheet=FMEA", 1, "Did you mean 'FMECA"),
        ("--sheet=Scales", 1, "No FMECA was found"),
    ],
)
def test_a_wrong_option_gets_a_remedy(run, data, option, status, message):
    outcome = run("fmeca", data / "spreadsheets/title-block.xlsx", option)
    assert outcome.status == status
    assert message in " ".join(outcome.err.replace("│", " ").split())


HOIST = "Failure mode,Effect,Severity\nBrake slips,Load falls,1\nLamp is dark,Dim deck,4\n"


@pytest.fixture
def hoist(tmp_path):
    path = tmp_path / "hoist.csv"
    path.write_text(HOIST)
    return path


def critical(answer):
    return [mode["failure_mode"] for mode in answer["modes"] if mode["critical"]]


def is_assumed(answer):
    return any("scale was assumed" in warning for warning in answer["warnings"])


@pytest.mark.parametrize(
    ("options", "listed", "assumed"),
    [
        ([], "Lamp is dark", True),
        (["--worst", "lowest"], "Brake slips", False),
        (["--worst", "HIGHEST"], "Lamp is dark", False),
        (["--scheme", "ecss"], "Brake slips", False),
        (["--scheme", "nasa"], "Brake slips", False),
        (["--scheme", "mil-std-1629a"], "Brake slips", False),
        (["--scheme", "thesis"], "Lamp is dark", False),
        (["--scheme", "thesis", "--worst", "lowest"], "Brake slips", False),
        (["--scheme", "ecss", "--worst", "highest"], "Lamp is dark", False),
    ],
)
def test_the_worst_end_is_given_to_fmeca_and_import(run, hoist, options, listed, assumed):
    project = hoist.with_name("hoist.risk")
    assert run("import", project, hoist, *options).status == 0
    for answer in run("fmeca", hoist, *options, "--json"), run("fmeca", project, "--json"):
        assert (critical(answer.json), is_assumed(answer.json)) == ([listed], assumed)


@pytest.mark.parametrize(("options", "assumed"), [([], True), (["--worst=lowest"], False)])
def test_the_report_says_that_the_scale_was_assumed(run, hoist, options, assumed):
    project, report = hoist.with_name("hoist.risk"), hoist.with_name("cil.html")
    run("import", project, hoist, *options)
    assert run("report", project, "--only", "cil", "-o", report).status == 0
    assert ("scale was assumed" in report.read_text("utf-8")) == assumed


def test_a_saved_mapping_reads_another_sheet_of_the_same_form(run, tmp_path):
    first, second, mapping = (tmp_path / name for name in ("a.csv", "b.csv", "form.toml"))
    first.write_text("Was,Wie,Oft\nStalls,1,2\nHums,5,1\n")
    second.write_text("Pumps\n\nWIE,Was,Oft\n5,Drips,1\n1,Bursts,1\n")
    columns = [f"--column={c}" for c in ("failure-mode=A", "severity=B", "occurrence=C")]
    ends = ["--worst=lowest", "--worst=occurrence=highest"]
    assert run("fmeca", first, *columns, *ends, "--save-mapping", mapping).status == 0
    answer = run("fmeca", second, "--mapping", mapping, "--json").json
    assert (critical(answer), is_assumed(answer)) == (["Bursts"], False)
    assert run("import", tmp_path / "a.risk", second, "--mapping", mapping).status == 0
    second.write_text(HOIST)
    assert "No sheet has all the headings" in run("fmeca", second, "--mapping", mapping).err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[[columns", "This is not a mapping"),
        ("header_height = 1", "columns"),
        ("columns = [{heading = 'A', role = 'severty'}]", "Did you mean 'severity'"),
        ("columns = [{heading = 'A', role = 'severity'}]\ntops = {severity = 0}", "must end at"),
    ],
)
def test_a_faulty_mapping_is_refused(run, hoist, text, message):
    mapping = hoist.with_name("form.toml")
    mapping.write_text(text)
    outcome = run("fmeca", hoist, "--mapping", mapping)
    assert (outcome.status, message in outcome.err) == (1, True)


@pytest.mark.parametrize(("hours", "is_said"), [("8.760", True), ("8 760", False)])
def test_thousands_are_no_decimals_in_a_file_with_decimal_commas(run, tmp_path, hours, is_said):
    sheet = tmp_path / "hours.csv"
    sheet.write_text(f"Failure mode;Class;Beta;Alpha;FIT;Time (h)\nOpen;II;1;0,5;50;{hours}\n")
    answer = run("fmeca", sheet, "--json").json
    assert answer["modes"][0]["criticality"] == pytest.approx(0.5 * 50e-9 * 8760)
    assert any("was read as 8760" in warning for warning in answer["warnings"]) == is_said


def test_a_column_of_rates_is_given_its_unit(run, tmp_path):
    sheet = tmp_path / "rates.csv"
    sheet.write_text("Failure mode,Class,Beta,Alpha,Failure rate,Time (h)\nOpen,II,1,1,50,10\n")
    (mode,) = run("fmeca", sheet, "--rate-unit", "fit", "--json").json["modes"]
    assert mode["criticality"] == pytest.approx(50e-9 * 10)
