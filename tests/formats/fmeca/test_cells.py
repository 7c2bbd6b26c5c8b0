"""What is guessed or cannot be read is said. The content is invented, and model-labelled."""

import openpyxl
import pytest

from tests.formats.fmeca.grids import Read, sheet

INPUTS = "Failure mode|Class|Beta|Alpha|Failure rate (FPMH)|Time"


def test_a_heading_in_per_cent_decides_for_small_shares_too():
    rows = "\nOpen|II|1|98.5|2|9\nShort|II|1|1|2|9\nDrift|II|1|0.5|2|9"
    read = Read(INPUTS.replace("Alpha", "Alpha (%)") + rows)
    assert read["mode_ratio"] == [0.985, 0.01, 0.005]
    assert "per cent" not in read.warnings


def test_guessed_per_cent_and_hours_are_said():
    read = Read(INPUTS + "\nOpen|II|1|60|2|9\nShort|II|1|40|2|9")
    assert "('Alpha') goes up to 60, and was read as per cent" in read.warnings
    assert "('Time') names no unit, and was read as hours" in read.warnings


def test_a_share_above_one_is_kept_with_a_warning():
    read = Read(INPUTS + "\nOpen|II|1|0.6|2|9\nShort|II|1|4|2|9")
    assert read["mode_ratio"] == [0.6, 4]
    assert "cell D3: 4 is outside 0 to 1" in read.warnings


def test_a_point_between_thousands_is_told_in_a_workbook_of_text_too(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(INPUTS.split("|"))
    book.active.append(["Open", "II", 1, "0,5", "7,2", "8.760"])
    book.active.append(["Short", "II", 1, "0,5", "7,2", 8.765])
    book.save(tmp_path / "relay.xlsx")
    read = Read.from_file(tmp_path / "relay.xlsx")
    assert read["operating_time"] == [8760, 8.765]
    assert "cell F2: '8.760' was read as 8760" in read.warnings


def test_hours_that_could_be_thousands_or_decimals_are_named_and_not_guessed():
    read = Read(INPUTS + "\nOpen|II|1|0.5|2|8,760")
    assert read["operating_time"] == [None]
    assert "cell F2: '8,760'" in read.warnings


def test_a_stated_action_priority_that_the_ratings_deny_is_said():
    read = Read("Failure mode|S|O|D|AP\nBursts|10|8|7|L\nHums|2|2|2|L")
    assert read["action_priority"] == ["H", "L"]
    assert "states an action priority of L, but the ratings give H" in read.warnings


def test_a_yes_does_not_pass_a_redundancy_screen():
    header = "Failure mode|Criticality|Screen A|Screen B|Screen C"
    read = Read(header + "\nSticks|2R|Pass|Yes|Pass\nLeaks|2R|Pass|Pass|Pass")
    assert read["critical"] == ["Yes", ""]
    assert "'Yes' is not Pass, Fail or N/A" in read.warnings


def test_hidden_columns_that_were_read_are_named():
    read = Read(sheet("Failure mode|S|O|D\nStalls|7|4|2", hidden_columns={2}))
    assert "Hidden columns were read too: C." in read.warnings


@pytest.mark.parametrize(
    ("grid", "rpn", "residual_rpn"),
    [
        ("Failure mode|S|O|SxO|M\nStalls|3|2|6|2\nLeaks|4|2|8|3\nHums|1|3|3|1", 12, None),
        ("Failure mode|Severity|Probability|Detection\nStalls|3|2\nLeaks|4|1", 6, None),
        ("Failure mode|S|O|D|Action|Detection action|S|O|D\nStalls|7|4|2|Filter||7|2|1", 56, 14),
    ],
    ids=["a partial product", "an empty detection method", "an empty detection action"],
)
def test_a_column_that_looks_like_a_rating_takes_none_away(grid, rpn, residual_rpn):
    read = Read(grid)
    assert (read.rpns[0], read["residual_rpn"][0]) == (rpn, residual_rpn)
