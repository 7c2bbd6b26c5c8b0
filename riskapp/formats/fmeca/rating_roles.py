"""Chooses the columns of the ratings and the RPN, before the action and after it."""

import math
from collections.abc import Sequence
from itertools import product

from riskapp.formats.fmeca.column_profile import HALF, MOST
from riskapp.formats.fmeca.column_roles import ColumnRoles
from riskapp.formats.fmeca.factors import find_factors, is_product
from riskapp.formats.fmeca.options import KEEP, RATINGS, RESIDUAL_RATINGS
from riskapp.formats.fmeca.score_levels import FAIR, STRONG, WEAK
from riskapp.formats.sheets.workbook import column_letters

_PLAIN_RATING = {*RATINGS, "probability", "rating", "current"}
_OF_A_TEXT = {"control", "method", "action", "effect", "cause", "mitigation"}
_MOST_PRODUCTS = 6  # Columns that are tried as the RPN.
# Columns for after the action are often still empty, which more than halves their scores.
_LEAST_REPEATED_RATING = 0.26  # An empty 'M' reaches it.
_LEAST_REPEATED_RPN = 0.25  # An empty 'Risk' reaches it.


def place_ratings(table: ColumnRoles) -> None:
    """Take the columns that multiply to a stated RPN or, failing that, go by the headings."""
    stated = _stated_rpn(table)
    found = _product_with_factors(table, stated)
    if found is None:
        _place_by_headings(table, stated)
    elif _follow_action(table, found[1]):
        _place_by_headings(table, None)
    else:
        _place_factors(table, *found)
    _drop_product_as_detection(table)


def place_residual_ratings(table: ColumnRoles) -> None:
    """Take the ratings that are headed as after the action, and those that merely come again."""
    current = {table.roles[column]: column for column in table.columns_of(*RATINGS)}
    table.place([f"residual_{role}" for role in current])
    labelled = set(RESIDUAL_RATINGS).intersection(table.roles.values())
    repeats = _repeated_ratings(table, current)
    if len(labelled | repeats.keys()) >= 2:  # One alone may be the same rating in words.
        for role, column in repeats.items():
            if role not in labelled:
                table.roles.setdefault(column, role)
    if placed := table.columns_of(*RESIDUAL_RATINGS):
        table.place(["residual_rpn"])
        later = (column for column in table.free() if column > max(placed))
        products = [c for c in later if table.score(c, "rpn") >= _LEAST_REPEATED_RPN]
        if products and table.holder_of("residual_rpn") is None:
            table.roles[products[0]] = "residual_rpn"


def _stated_rpn(table: ColumnRoles) -> int | None:
    if (given := table.holder_of("rpn")) is not None:
        return given
    named = [
        column
        for column in table.free()
        if table.headings[column].score("rpn") >= STRONG and table.score(column, "rpn")
    ]
    return min(named, key=table.is_hidden, default=None)


def _product_with_factors(
    table: ColumnRoles, stated: int | None
) -> tuple[int, tuple[int, ...]] | None:
    """Find a column that is the product of three others or, with no detection rating, of two."""
    candidates = _possible_products(table) if stated is None else [stated]
    counts = (3,) if table.plain_ratings("detection") else (3, 2)
    for count, column in product(counts, candidates):
        if factors := find_factors(table, column, count):
            return column, factors
    return None


def _possible_products(table: ColumnRoles) -> list[int]:
    """List the columns of numbers, those named like a risk figure first."""
    headings, profiles = table.headings, table.profiles
    numeric = [column for column in table.free() if profiles[column].numbers >= HALF]
    if any(table.score(column, "detection") >= WEAK for column in numeric):
        numeric = [column for column in numeric if "product" not in headings[column].concepts]
    named = [column for column in numeric if headings[column].score("rpn")]
    large = [c for c in numeric if profiles[c].ratings < MOST and not headings[c].scores]
    return [*named, *large][:_MOST_PRODUCTS]


def _follow_action(table: ColumnRoles, factors: Sequence[int]) -> bool:
    """Tell a second set of ratings, in a sheet that has an RPN for those alone."""
    if table.columns_of(*RATINGS):  # The analyst has said which are the ratings.
        return False
    return sum(_comes_again(table, *pair) for pair in zip(factors, RATINGS, strict=False)) >= 2


def _comes_again(table: ColumnRoles, column: int, role: str) -> bool:
    """Tell a rating that stood further left too: under the same heading, or before an action."""
    earlier = [c for c in table.plain_ratings(role) if c < column and not table.is_hidden(c)]
    if not earlier:
        return False
    if any(table.headings[other].text == table.headings[column].text for other in earlier):
        return True
    between = (heading for c, heading in table.headings.items() if earlier[0] < c < column)
    return any(heading.concepts & {"action", "taken"} for heading in between)


def _place_factors(table: ColumnRoles, stated: int, factors: tuple[int, ...]) -> None:
    table.roles[stated] = "rpn"
    for column, role in zip(factors, RATINGS, strict=False):
        heading = table.headings[column]
        is_headed = heading.score(role) >= WEAK or heading.score(f"residual_{role}")
        if column not in table.roles and not is_headed:
            reason = f"it multiplies into column {column_letters(stated)}"
            table.doubts.append((column, f"was taken as the {role} rating, because {reason}"))
        table.roles[column] = role


def _place_by_headings(table: ColumnRoles, stated: int | None) -> None:
    """Of two sets of ratings the first is the current one, however tersely it is headed."""
    for role in RATINGS:
        rivals = table.plain_ratings(role)
        rivals = [column for column in rivals if not table.is_hidden(column)] or rivals
        if rivals and table.holder_of(role) is None:
            table.roles[_plainest(table, rivals)] = role
    _place_by_hints(table)
    _take_lone_residuals(table)
    if stated is None:
        _drop_empty_detection(table)
    elif table.count_numeric_ratings() >= 2 or not table.profiles[stated].filled:
        table.roles.setdefault(stated, "rpn")


def _plainest(table: ColumnRoles, rivals: Sequence[int]) -> int:
    """Pass over 'Inspection frequency' for 'Occurrence', if that is in the same set of ratings."""
    headings = table.headings
    ends = (
        c for c in headings if c > rivals[0] and headings[c].best_score("rpn", "actions") >= FAIR
    )
    end = min(ends, default=math.inf)
    same_set = [column for column in rivals if column < end]
    if plain := [column for column in same_set if headings[column].is_only_about(_PLAIN_RATING)]:
        return max(plain, key=lambda column: bool(headings[column].concepts))  # A word before 'S'.
    # The severity of the end effect is the one that counts.
    of_the_end = (c for c in same_set if headings[c].concepts.isdisjoint(("local", "next")))
    return next(of_the_end, rivals[0])


def _place_by_hints(table: ColumnRoles) -> None:
    """Give the missing ratings to columns with vague headings, such as 'Control' or 'N'."""
    before = set(table.roles)
    table.place(RATINGS)
    name = max(table.headings, key=lambda column: table.headings[column].score("name"), default=0)
    for column in sorted(table.roles.keys() - before):
        role = table.roles[column]
        if table.headings[column].score(role) >= WEAK:
            continue
        if column < name:  # Numbers before the failure mode count the rows.
            del table.roles[column]
        else:
            table.doubts.append((column, f"was taken as the {role} rating, by its values"))


def _take_lone_residuals(table: ColumnRoles) -> None:
    """'Results' over the only ratings, or a lone 'Resulting severity', is no second set."""
    missing = [f"residual_{role}" for role in RATINGS if table.holder_of(role) is None]
    others = set(RESIDUAL_RATINGS).difference(missing)
    if any(table.score(column, role) for column in table.free() for role in others):
        return
    before = set(table.roles)
    table.place(missing)
    for column in table.roles.keys() - before:
        table.roles[column] = table.roles[column].removeprefix("residual_")


def _drop_empty_detection(table: ColumnRoles) -> None:
    """Beside filled ratings and with no RPN, an empty 'Detection' is for the method."""
    detection = table.holder_of("detection")
    if detection is None or table.profiles[detection].filled:
        return
    is_rated = any(table.profiles[column].filled for column in table.columns_of(*RATINGS))
    if is_rated and table.headings[detection].score("detection_method"):
        del table.roles[detection]


def _drop_product_as_detection(table: ColumnRoles) -> None:
    """'Risk before detection' is severity × occurrence, and no third rating."""
    placed = [column for role in RATINGS if (column := table.holder_of(role)) is not None]
    if len(placed) < len(RATINGS) or placed[-1] in table.given:
        return
    if is_product(table.sheet, table.sample, placed):
        table.roles[placed[-1]] = KEEP
        table.doubts.append((placed[-1], "is the product of two ratings, and is kept as text"))


def _repeated_ratings(table: ColumnRoles, current: dict[str, int]) -> dict[str, int]:
    """Find the first column to the right of the ratings that is headed like each of them."""
    last = max(current.values(), default=math.inf)
    later = [c for c in table.free() if c > last and not _is_text_to_come(table, c)]
    repeats: dict[str, int] = {}
    for role, column in product(current, later):
        if table.score(column, role) >= _LEAST_REPEATED_RATING:
            repeats.setdefault(f"residual_{role}", column)
    return repeats


def _is_text_to_come(table: ColumnRoles, column: int) -> bool:
    """Tell an empty column such as 'Detection action'."""
    return not table.profiles[column].filled and bool(table.headings[column].concepts & _OF_A_TEXT)
