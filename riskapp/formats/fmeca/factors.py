"""Finds the columns that multiply to a stated RPN: the best evidence of which are the ratings."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from riskapp.formats.fmeca.values import number_in, numeric_rating
from riskapp.formats.sheets.workbook import Sheet, column_index

_MOST_CANDIDATES = 14
_MOST_ROWS = 40
_FEWEST_PRODUCTS = 3  # Fewer may agree by chance.
_REFERENCE = re.compile(r"\b([A-Z]{1,3})\$?\d+")


class Factors:
    """What some rows of a sheet say about one column of products."""

    def __init__(
        self, sheet: Sheet, rows: Sequence[int], stated: int, candidates: Sequence[int]
    ) -> None:
        nearest = sorted(candidates, key=lambda column: abs(column - stated))
        self._candidates = sorted(nearest[:_MOST_CANDIDATES])
        self._rows = [
            (product, {c: numeric_rating(sheet.cell(row, c)) for c in self._candidates})
            for row in rows
            if (product := number_in(sheet.cell(row, stated)))
        ][:_MOST_ROWS]
        self._formulas = [
            sheet.cell(r, stated) for r in rows[:5] if (r, stated) in sheet.uncalculated
        ]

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
            if right >= max(1, 1.5 * wrong, 0.25 * len(checks)):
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
    factors = [value for column in group if (value := values[column])]
    if len(factors) < len(group):
        return None
    rounding = 0 if all(isinstance(factor, int) for factor in factors) else 0.51
    return abs(math.prod(factors) - product) <= rounding
