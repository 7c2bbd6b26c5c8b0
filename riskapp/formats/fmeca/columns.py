"""Gives each column its role, by its heading, by its values and by what multiplies to the RPN."""

import re
from collections.abc import Mapping, Sequence

from riskapp.formats.fmeca.column_profile import ALL_BUT_SLIPS, HALF, NUMERIC_ROLES
from riskapp.formats.fmeca.column_roles import ColumnRoles
from riskapp.formats.fmeca.headings import Heading
from riskapp.formats.fmeca.options import IGNORE, KEEP, RATINGS, ROLES
from riskapp.formats.fmeca.rating_roles import place_ratings, place_residual_ratings
from riskapp.formats.fmeca.score_levels import STRONG, SURE
from riskapp.formats.sheets.workbook import Sheet, column_letters
from riskapp.model.fmeca_fields import CRITICALITY_INPUTS

_RATE_UNIT = re.compile(
    r"\b(fits?|fpmh)\b|(/|\bper\b) ?(million |10\^?[69] ?|1e[69] ?)?(h|hrs?|hours?|years?|yr)\b"
)
_TEXT_ROLES = [role for role in ROLES if role not in {*NUMERIC_ROLES, KEEP, IGNORE}]


def assign_roles(
    sheet: Sheet, headings: Mapping[int, Heading], sample: Sequence[int], given: Mapping[int, str]
) -> ColumnRoles:
    """Place the numbers first and then the texts. Any other column is kept as it is."""
    table = ColumnRoles(sheet, headings, sample, given)
    # Before the ratings, or 'Failure effect probability' would pass for the occurrence.
    _place_criticality_inputs(table, only_with="mode_ratio")
    place_ratings(table)
    if table.count_numeric_ratings() < 2:
        _place_criticality_inputs(table, only_with="failure_rate")
    elif set(given.values()).isdisjoint(CRITICALITY_INPUTS):
        _keep_only_a_clear_rate(table)
    place_residual_ratings(table)
    table.place(_TEXT_ROLES)
    _settle_texts(table)
    for column in table.free():
        table.roles[column] = KEEP
        if doubt := _why_no_rating(table, column):
            table.doubts.append((column, doubt))
    return table


def _place_criticality_inputs(table: ColumnRoles, only_with: str) -> None:
    """Place β, α, λ and t, but only if a certain one is among them: any table may have a time."""
    before = dict(table.roles)
    table.place(CRITICALITY_INPUTS)
    if table.holder_of(only_with) is None:
        table.roles = before


def _keep_only_a_clear_rate(table: ColumnRoles) -> None:
    """Beside ratings that give an RPN, only a rate with a clear unit and its ratio count."""
    rates = [column for column in table.headings if _states_a_rate(table, column)]
    is_clear = len(rates) == 1
    for column in table.columns_of(*CRITICALITY_INPUTS):
        if not (is_clear and table.roles[column] == "mode_ratio"):
            table.roles[column] = KEEP
    if is_clear:
        table.roles[rates[0]] = "failure_rate"


def _states_a_rate(table: ColumnRoles, column: int) -> bool:
    heading = table.headings[column]
    is_free = table.roles.get(column) in (None, "failure_rate")
    is_rate = heading.score("failure_rate") > SURE and table.profiles[column].is_numeric
    return is_free and is_rate and bool(_RATE_UNIT.search(heading.text.casefold()))


def _settle_texts(table: ColumnRoles) -> None:
    """Correct the roles that depend on which others were found."""
    subsystem = table.holder_of("subsystem")
    if subsystem is not None and table.holder_of("component") is None:
        table.roles[subsystem] = "component"
    name, number = table.holder_of("name"), table.holder_of("number")
    if name is None:
        if prose := [column for column in table.free() if table.profiles[column].is_prose]:
            fullest = max(prose, key=lambda column: table.profiles[column].filled)
            table.roles[fullest] = "name"
            table.doubts.append((fullest, "was taken as the failure mode, for want of a better"))
    elif number is not None and number > name and number not in table.given:
        # A number that few rows have refers to something else, such as a ticket.
        is_sparse = table.profiles[number].filled < HALF * table.profiles[name].filled
        table.roles[number] = KEEP if is_sparse else "number"


def _why_no_rating(table: ColumnRoles, column: int) -> str:
    """Say why a column that might have been a rating is none."""
    heading, values = table.headings[column], table.profiles[column]
    named = [role for role in RATINGS if heading.score(role) >= STRONG]
    missing = [role for role in RATINGS if table.holder_of(role) is None]
    if values.triples >= HALF and missing:
        return "is kept as text; give each rating a column of its own"
    # Text under 'Detection' is only the method, which is nothing to warn of.
    expected = set(RATINGS) if heading.names_a_measure else {"severity", "occurrence"}
    if expected.intersection(named, missing):
        return "does not hold ratings, and is kept as text"
    if values.ratings < ALL_BUT_SLIPS:
        return ""
    if named and (taken := table.holder_of(named[0])) is not None:
        return f"is kept as text; column {column_letters(taken)} is the {named[0]} rating"
    if missing and "rpn" not in heading.scores:
        return f"is kept as text, though its numbers might be the {missing[0]} rating"
    return ""
