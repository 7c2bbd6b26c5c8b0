"""Which rows are failure modes, and what carries down."""

import re

import pytest

from tests.formats.fmeca.grids import Read, sheet

HEADER = "ID|Function|Failure mode|Effect|S|Cause|O|D|Action\n"
FIRST = "A1|Cool|Fan stalls|Overheats|7|Dust|4|2|Filter\n"


def test_a_blank_carries_down_only_in_function_and_mode():
    read = Read(HEADER + FIRST + "|||||Bearing|3|5")
    assert read["number"] == ["A1", ""]
    assert read["function"] == ["Cool", "Cool"]
    assert read["name"] == ["Fan stalls", "Fan stalls"]
    assert read["severity"] == [7, None]
    assert read["end_effect"] == ["Overheats", ""]
    assert read["actions"] == ["Filter", ""]
    assert read.rpns == [56, None]


def test_merged_cells_carry_down_in_any_column():
    read = Read(HEADER + FIRST + "^|^|Fan rattles|^|^|^|^|^|^")
    assert read.rpns == [56, 56]
    assert read["actions"] == ["Filter", "Filter"]


def test_a_mode_does_not_carry_into_another_function():
    read = Read(HEADER + FIRST + "A2|Heat|||5|Relay|2|2")
    assert read["name"] == ["Fan stalls", ""]
    assert "cell C3: The failure mode is blank" in read.warnings


def test_rows_that_only_add_text_continue_the_mode():
    read = Read(HEADER + FIRST + "|||Noise\n||||||||Alarm")
    assert read["end_effect"] == ["Overheats\nNoise"]
    assert read["actions"] == ["Filter\nAlarm"]


def test_a_further_cause_under_merged_ratings_is_not_counted_again():
    read = Read(HEADER + FIRST + "^|^|^|^|^|Bearing|^|^|^")
    assert read["causes"] == ["Dust\nBearing"]
    assert read.rpns == [56]


def test_a_further_cause_that_is_not_rated_yet_is_a_row():
    read = Read(HEADER + FIRST + "|||||Bearing")
    assert read["name"] == ["Fan stalls", "Fan stalls"]
    assert read.rpns == [56, None]


def test_a_further_rated_effect_is_named_with_a_warning():
    read = Read(HEADER + FIRST + "|||Noise|2||4|2")
    assert read["name"] == ["Fan stalls", "Fan stalls"]
    assert "cell C3" in read.warnings


def test_ditto_marks_repeat_the_cell_above():
    read = Read(HEADER + FIRST + 'A2|"|Fan rattles|idem|"|Bearing|3|5')
    assert read["end_effect"] == ["Overheats", "Overheats"]
    assert read.rpns == [56, 105]


def test_unrated_modes_at_the_end_are_kept():
    read = Read(HEADER + FIRST + "\n\nA2|Cool|Duct splits\n\n||Note not shown|Alarm missed")
    assert read["name"] == ["Fan stalls", "Duct splits", "Note not shown"]


def test_a_sheet_without_ratings_keeps_its_rows_after_gaps_and_headings():
    read = Read("Item|Failure mode|Effect\nFan|Stalls|Heat\n\nDuct\n|Splits\n|Blocks|No air")
    assert read["name"] == ["Stalls", "Splits", "Blocks"]
    assert read["component"] == ["Fan", "Duct", "Duct"]


def test_rows_made_of_the_headers_own_words_are_data():
    rows = "".join(f"Function {n}|Failure mode {n}|Effect {n}|Cause {n}\n" for n in range(1, 5))
    assert len(Read("Function|Failure mode|Effect|Cause\n" + rows).modes) == 4
    rows = (
        "Control|Control failure|System error|Design error\nDetect|Mode error|No action|Part fault"
    )
    assert len(Read("Function|Failure mode|Effect|Cause\n" + rows).modes) == 2
    assert Read("Failure mode|Cause|S|O|D\nA|B|1|2|3\nF1|C1|2|2|2").rpns == [6, 8]


def test_section_titles_are_kept_beside_their_rows():
    read = Read(
        HEADER + "Cooling|<|<|<|<\n" + FIRST + "Heating|<|<|<|<\nB1|Heat|Cold|Ice|2|Fuse|2|2"
    )
    assert read["Section"] == ["Cooling", "Heating"]
    assert "cell A2" in read.warnings


def test_a_function_on_a_row_of_its_own_heads_the_modes_under_it():
    read = Read(HEADER + "1|Cool\n||Fan stalls|Overheats|7|Dust|4|2")
    assert read["function"] == ["Cool"]


def test_totals_notes_and_signatures_are_named_but_not_imported():
    read = Read(
        HEADER + FIRST + "Total||||7||4|2\n\n||Notes: draft\n||See the plan\nApproved by|Quality"
    )
    assert read["name"] == ["Fan stalls"]
    assert "cell A3:" in read.warnings
    assert "cell C5:" in read.warnings
    assert "More cells that start a footer: C6 and A7." in read.warnings


def test_unused_lines_of_a_form_are_no_modes():
    read = Read(HEADER + FIRST + "2||||1||1|1\n3\n4|0|0|0|0|0|0|0")
    assert read.rpns == [56]


def test_a_mode_that_begins_like_a_total_or_a_note_is_kept():
    read = Read(
        """
        Failure mode|S|O|D
        Total loss of power|9|2|2
        Key breaks|3|2|2
        Page 2 is missing|1|2|2
        Signature forged|5|1|4
        Source depleted
        """
    )
    assert read.rpns == [36, 12, 4, 20, None]


def test_a_rating_formatted_as_a_date_is_recovered_and_a_true_date_is_not():
    dates = {(1, 1): 7.0, (2, 2): 46085.0}
    grid = "Failure mode|S|O|D\nStalls|1900-01-07|4|2\nSplits|3|2026-03-04|5\nSticks|2|2|2"
    read = Read(sheet(grid, dates=dates))
    assert read.rpns == [56, None, 8]
    assert "cell B2: The rating is formatted as a date, and was read as 7" in read.warnings
    assert "cell C3: '2026-03-04' is a date" in read.warnings
    assert read["remarks"][1] == "O: 2026-03-04"


def with_formula(formula):
    grid = f"Failure mode|S|O|D\n=1+1|{formula}|4|2\nSplits|3|2|5\nSticks|=B3|1|=B4"
    return Read(sheet(grid, uncalculated={(1, 0), (1, 1), (3, 1), (3, 3)}))


@pytest.mark.parametrize(
    "formula", ["=2+5", "=+$B$3+C2", "=MAX(C2:D3)+2", "=(D4*5-1)/2", "=SUM(B3,C2)", "=-3+10"]
)
def test_arithmetic_saved_without_its_result_is_worked_out(formula):
    read = with_formula(formula)
    assert read.rpns == [56, 30, 9]
    assert read["name"][0] == "=1+1"
    assert "cell B2: The formula" in read.warnings
    assert "was worked out as 7" in read.warnings


@pytest.mark.parametrize(
    "formula",
    ["=B2", "=1/0", "=A3", "=Z9", "=Scales!A1", "=9**9**9", "=SUM(A1:XFD1048576)", "=INT(7)", "=("],
)
def test_any_other_formula_without_a_result_is_no_rating(formula):
    read = with_formula(formula)
    assert read.rpns[:2] == [None, 30]
    assert f"cell B2: The formula '{formula}' was saved without its result, so" in read.warnings


def test_a_rating_off_its_scale_is_kept_with_a_warning():
    read = Read("Failure mode|S|O|D\nStalls|12|4|2\nSplits|3|2|5")
    assert read["severity"] == [12, 3]
    assert "cell B2: Severity 12 is outside its scale" in read.warnings


def test_thousands_of_like_warnings_are_summed_up():
    read = Read("Failure mode|S|O|D|RPN\n" + "Stalls|7|4|2|55\n" * 1000)
    (warning,) = (line for line in read.warnings.splitlines() if "states an RPN" in line)
    assert "cell E2:" in warning
    assert "More cells that state another RPN than their ratings give: E3, E4" in warning
    assert warning.endswith("E102 and 899 more.")


@pytest.mark.parametrize(
    "footer",
    [
        "\nRank|Function|Failure mode|RPN\n1|Cool|Fan stalls|56",
        "\nRevision|Author|Date|Change\nA|Quality|2031-01-02|First issue",
        "\n||Effect|Criteria|Ranking\n||Very high|Nothing works|8",
        "|||Average|7||4|2\n|||Min|7||4|2",
        "||||14||8|4",
        "\n|Severity\n1||Nobody notices|Never seen\n10||Someone is hurt|Daily",
        "\n|10|Someone is hurt|Daily",
        "\nRisk matrix\n|||Minor|Major||Critical|Fatal\n||Likely|2|4||6|8",
        "\nAssumptions\n1||The fan is new",
        "\n||High risks|3",
        "||RPN threshold||||||100",
        "\n||The ratings were agreed by the whole team at the second design review.",
    ],
)
def test_tables_and_figures_under_the_worksheet_are_named_but_not_imported(footer):
    read = Read(HEADER + FIRST + footer)
    assert read.rpns == [56]
    named = {int(row) for row in re.findall(r"\b[A-I](\d)\b", read.warnings)}
    assert named == {row for row, line in enumerate(footer.split("\n"), 3) if line}


def test_rated_modes_after_a_note_or_another_table_are_kept():
    header = "Step|Failure mode|Effect|S|O|D|RPN\nDrill|Too big|Loose|7|3|4|84\n"
    assert Read(header + "Note: added later\nTap|Torn||5|2|2").rpns == [84, 20]
    assert Read(header + "\nRating|Meaning\n1|None\n\nTap|Torn|Slips|5|2|2").rpns == [84, 20]


def test_the_title_block_of_a_later_page_is_no_mode():
    page = "Part:|Bracket||Page:|{}\nTeam|Quality\nStep|Failure mode|S|O|D\nDrill|Too big|7|3|4\n\n"
    assert Read(page.format(1) + page.format(2)).rpns == [84, 84]


def test_titles_in_the_column_of_the_failure_modes_are_sections():
    read = Read("No|Failure mode|S|O|D\n1|Drilling\n1.1|Too big|7|3|4\n1.2|Too small\n1.3|Burr")
    assert read["name"] == ["Too big", "Too small", "Burr"]
    assert read["Section"] == ["Drilling"] * 3
    read = Read("Failure mode|S|O|D\nNo flow|7|3|4\nComponent:|Valve\nSticks|5|2|2")
    assert read["Section"] == ["", "Component: Valve"]


def test_a_mode_named_on_a_line_above_its_first_cause_is_counted_once():
    read = Read(HEADER + "A1|Cool|Fan stalls|Overheats\n||||7|Dust|4|2\n||||7|Ice|1|2")
    assert read["end_effect"] == ["Overheats", ""]
    assert read.rpns == [56, 14]


def test_ratings_a_line_below_the_severity_complete_a_merged_mode():
    read = Read(HEADER + "A1|Cool|Fan stalls|Overheats|7|Dust|||Draft\n^|^|^|^|^|^|4|2|Filter")
    assert (read.rpns, read["actions"]) == ([56], ["Draft\nFilter"])


def test_the_severity_after_action_does_not_stand_in_for_a_merged_one():
    header = "Failure mode|S|Cause|O|D|RPN|Action|S|O|D\nStalls|7|Dust|4|2|56\n"
    read = Read(header + "^|^|Ice|3|2|42|Heat|7|1|2\n" * 5)
    assert read.rpns == [56] + [42] * 5


def test_a_scale_between_two_tables_is_passed_over():
    scale = "\nRating|Severity|Occurrence\n1|No effect|Never\n\n"
    assert Read(HEADER + FIRST + scale + HEADER + FIRST + "||Fan rattles").rpns == [56, 56, None]


@pytest.mark.parametrize("row", ["||||10||10|10", "||||10 = worst||10 = daily|10 = hidden"])
def test_the_tops_of_the_scales_under_the_header_are_no_mode(row):
    assert Read(HEADER + row + "\n" + FIRST).rpns == [56]


def test_a_vague_heading_is_a_rating_only_with_a_warning():
    read = Read("Failure mode|Severity|Probability|Control\nStalls|7|4|2")
    assert read.rpns == [56]
    assert "cell D1: The column 'Control' was taken as the detection rating" in read.warnings
    assert Read("N|Failure mode|Severity|P1|Probability|Control no.\n2|Stalls|7|3|4|2").rpns == [28]


def test_a_continuation_row_may_repeat_the_function():
    assert Read(HEADER + FIRST + "|Cool||Noise")["end_effect"] == ["Overheats\nNoise"]


def test_a_mode_with_a_remark_across_its_ratings_is_kept():
    read = Read(HEADER + FIRST + "||Fan rattles|Left to the supplier|<|<|<|<\n" + FIRST)
    assert read["name"] == ["Fan stalls", "Fan rattles", "Fan stalls"]


def test_numbers_that_were_not_taken_as_a_rating_are_named():
    read = Read("Failure mode|Severity|Occurrence|K3\nStalls|7|4|2")
    assert "cell D1: The column 'K3' is kept as text, though its numbers" in read.warnings
    read = Read("Failure mode|Safety severity|Cost severity|Occurrence\nStalls|7|4|2")
    assert "cell C1: The column 'Cost severity' is kept as text; column B is" in read.warnings
    read = Read("Failure mode|S/O/D|RPN\nStalls|7/4/2|56")
    assert "cell B1: The column 'S/O/D' is kept as text; give each rating" in read.warnings


@pytest.mark.parametrize(
    "rows",
    [
        "What can go wrong?|Why does it happen?\n{}",
        "|||10 = worst|10 = often|10 = never\n{}",
        "{}\nProblem|Cause|Effect|S|O|D|Owner",
        "{}\nRPN limit|||100",
        "{}\n\n2031-01-04|First issue|Quality",
        "{}\n\n||Check with the supplier",
        "{}\nApproved by: Quality\nFunction|Failure mode",
    ],
)
def test_rows_around_the_failure_modes_are_named_and_left_out(rows):
    read = Read("Problem|Cause|Effect|S|O|D\n" + rows.format("Stalls|Dust|Hot|7|4|2"))
    assert (read["name"], read["end_effect"], read.rpns) == (["Stalls"], ["Hot"], [56])
    assert "The row " in read.warnings


@pytest.mark.parametrize(
    ("name", "cause", "effect"),
    [("Failure mode", "Cause", "Effect"), ("Fehlerart", "Ursache", "Folge")],
)
def test_a_header_in_another_order_may_follow_with_no_gap(name, cause, effect):
    first = f"{name}|{cause}|{effect}|S|O|D\nStalls|Dust|Hot|7|4|2"
    read = Read(f"{first}\n{cause}|{name}|{effect}|O|D|S\nSeal|Leaks|Wet|2|1|9")
    assert (read["name"], read["severity"]) == (["Stalls", "Leaks"], [7, 9])


def test_a_failure_mode_in_the_words_of_headings_is_not_lost():
    header = "Risk|Cause|Effect|Severity|Likelihood"
    first = "System failure|Wrong operation|Mission impact|Critical|Possible"
    assert Read(f"{header}\n{first}")["name"] == ["System failure"]
