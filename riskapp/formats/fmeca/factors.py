"""Finds the columns that multiply to a stated RPN: the best evidence of which are the ratings."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, permutations

from riskapp.formats.fmeca.column_profile import HALF
from riskapp.formats.fmeca.column_roles import ColumnRoles
from riskapp.formats.fmeca.options import RATINGS
from riskapp.formats.fmeca.score_levels import STRONG, WEAK
from riskapp.formats.fmeca.values import RPN_ROUNDING, number_in, numeric_rating
from riskapp.formats.sheets.workbook import Sheet, column_index

_MOST_CANDIDATES = 14  # Every group of three among them is tried.
_MOST_ROWS, _MOST_FORMULAS = 40, 5
_FEWEST_PRODUCTS = 3  # Fewer may agree by chance.
# RPNs that were typed by hand have slips, and rows may lack a rating.
_RIGHT_PER_WRONG, _LEAST_RIGHT_SHARE = 1.5, 0.25

# The merit of an order of factors is the sum of their headings' scores, and these.
_PRODUCT_ALONE = 0.1  # So that factors with no known heading still count.
_HEADED_AS_RESIDUAL = 0.6  # Of its score: 'New S' is the severity if nothing else multiplies.
_HIDDEN_COST = 0.2
_ALL_ROWS_RIGHT = 0.5
_DISTANCE_COST = 1e-4  # For each column. It only breaks ties.
_MOST_UNHEADED = 1.5  # Where the products may be chance, the headings may lack this much.

_REFERENCE = re.compile(r"\b([A-Z]{1,3})\$?\d+")


def find_factors(table: ColumnRoles, stated: int, count: int) -> tuple[int, ...] | None:
    """Find the ratings that give a stated RPN, in the order severity, occurrence, detection."""
    candidates = [c for c in table.headings if c != stated and _may_be_factor(table, c)]
    products = _Products(table.sheet, table.sample, stated, candidates)
    ones = set(filter(products.is_all_ones, candidates))
    shares: dict[tuple[int, ...], float] = {}
    for group, share in products.groups(count):
        for order in permutations(group):
            if _is_credible(table, order, stated, ones):
                shares[order] = share

    def merit(order: tuple[int, ...]) -> float:
        # Of columns with like values, those just before the product are its factors.
        distance = sum(stated - column if column < stated else column for column in order)
        return (
            _agreement(table, order) + _ALL_ROWS_RIGHT * shares[order] - _DISTANCE_COST * distance
        )

    best = max(shares, key=merit, default=None)
    least = count - _MOST_UNHEADED if products.may_be_chance else 0
    return best if best and _agreement(table, best) >= least else None


def _may_be_factor(table: ColumnRoles, column: int) -> bool:
    values = table.profiles[column]
    if column in table.roles:
        return values.is_numeric and table.roles[column] in RATINGS
    is_quantity = table.headings[column].names_a_quantity or values.off_scale > HALF
    return values.is_numeric and not is_quantity


def _is_credible(table: ColumnRoles, order: tuple[int, ...], stated: int, ones: set[int]) -> bool:
    """Let only a column that is named RPN overrule headings, and never by a factor of 1."""
    is_named = stated in table.roles or table.headings[stated].score("rpn") >= STRONG
    for column, role in zip(order, RATINGS, strict=False):
        rivals = table.plain_ratings(role)
        is_headed = table.headings[column].best_score(role, f"residual_{role}") >= WEAK
        if not is_headed and (column in ones or (rivals and not is_named)):
            return False
        # The severity after action is the same, and may be filled where the first is merged.
        if min(order) < stated < column and min(rivals, default=column) < stated:
            return False
    return True


def _agreement(table: ColumnRoles, order: tuple[int, ...]) -> float:
    """Score how well the headings bear out an order; -1 if it contradicts the analyst."""
    total = _PRODUCT_ALONE
    for column, role in zip(order, RATINGS, strict=False):
        if table.holder_of(role) != (column if column in table.roles else None):
            return -1
        heading = table.headings[column]
        total += max(heading.score(role), _HEADED_AS_RESIDUAL * heading.score(f"residual_{role}"))
        if table.is_hidden(column):
            total -= _HIDDEN_COST
    return total


class _Products:
    """What some rows of a sheet say about one column of products."""

    def __init__(
        self, sheet: Sheet, rows: Sequence[int], stated: int, candidates: Sequence[int]
    ) -> None:
        nearest = sorted(candidates, key=lambda column: abs(column - stated))
        self._candidates = sorted(nearest[:_MOST_CANDIDATES])
        self._rows: list[tuple[float, dict[int, float | None]]] = []  # Product, and candidates.
        for row in rows:
            if len(self._rows) < _MOST_ROWS and (product := number_in(sheet.cell(row, stated))):
                values = {c: numeric_rating(sheet.cell(row, c)) for c in self._candidates}
                self._rows.append((product, values))
        first = rows[:_MOST_FORMULAS]
        self._formulas = [sheet.cell(r, stated) for r in first if (r, stated) in sheet.uncalculated]

    @property
    def may_be_chance(self) -> bool:
        return len(self._rows) < _FEWEST_PRODUCTS

    def is_all_ones(self, column: int) -> bool:
        """Tell a column that would multiply into anything."""
        return bool(self._rows) and all(values[column] in (1, None) for _, values in self._rows)

    def groups(self, count: int) -> Iterator[tuple[tuple[int, ...], float]]:
        """Give the groups that multiply to most products, or that their formula names.

        Each comes with the share of the products that it gives.
        """
        for group in combinations(self._candidates, count):
            checks = [_multiplies(product, values, group) for product, values in self._rows]
            right, wrong = checks.count(True), checks.count(False)
            if right >= max(1, _RIGHT_PER_WRONG * wrong, _LEAST_RIGHT_SHARE * len(checks)):
                yield group, right / (right + wrong)
        for formula in self._formulas:
            named = {column_index(letters) for letters in _REFERENCE.findall(formula)}
            if len(named) == count and named.issubset(self._candidates) and "*" in formula:
                yield tuple(sorted(named)), 1


def is_product(sheet: Sheet, rows: Sequence[int], columns: Sequence[int]) -> bool:
    """Tell whether the last of three columns is the others' product, or that in per cent."""
    triples = {tuple(number_in(sheet.cell(row, c)) or 0 for c in columns) for row in rows}
    ratios = [round(first * second / last, 6) for first, second, last in filter(all, triples)]
    return len(ratios) >= _FEWEST_PRODUCTS and set(ratios) in ({1}, {100})


def _multiplies(
    product: float, values: Mapping[int, float | None], group: tuple[int, ...]
) -> bool | None:
    """Give None if the row lacks one of the factors."""
    factors = [value for column in group if (value := values[column])]
    if len(factors) < len(group):
        return None
    rounding = 0 if all(isinstance(factor, int) for factor in factors) else RPN_ROUNDING
    return abs(math.prod(factors) - product) <= rounding
