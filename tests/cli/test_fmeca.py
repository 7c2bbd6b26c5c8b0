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
        ("--sheet=FMEA", 1, "Did you mean 'FMECA"),
        ("--sheet=Scales", 1, "No FMECA was found"),
    ],
)
def test_a_wrong_option_gets_a_remedy(run, data, option, status, message):
    outcome = run("fmeca", data / "spreadsheets/title-block.xlsx", option)
    assert outcome.status == status
    assert message in " ".join(outcome.err.replace("│", " ").split())
