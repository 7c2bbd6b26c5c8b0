"""The roles of a table's columns while they are being handed out."""

from collections.abc import Iterable, Mapping, Sequence

from riskapp.formats.fmeca.column_profile import HALF, column_profile
from riskapp.formats.fmeca.headings import Heading
from riskapp.formats.fmeca.options import RATINGS
from riskapp.formats.fmeca.score_levels import LIKELY
from riskapp.formats.sheets.workbook import Sheet

_LEAST_SCORE = 0.29  # A faint heading over values that fit, even with a word or two more.
_HIDDEN = 0.7  # A hidden column is often the old version of a visible one.
_WRONG_SIDE = 0.6  # For actions before the ratings, and controls after them.
_NAME_BONUS = 0.15  # Every row needs a name, so 'Failure modes and causes' is that first.
_TIE_DIGITS = 3


class ColumnRoles:
    """`roles` holds those that are settled, by column. `doubts` says which of them are guesses."""

    def __init__(
        self,
        sheet: Sheet,
        headings: Mapping[int, Heading],
        sample: Sequence[int],
        given: Mapping[int, str],
    ) -> None:
        """`sample` is the rows to judge by, and `given` the roles that the analyst chose."""
        self.sheet, self.headings, self.sample, self.given = sheet, headings, sample, given
        self.profiles = {column: column_profile(sheet, column, sample) for column in headings}
        self.roles = dict(given)
        self.doubts: list[tuple[int, str]] = []

    def holder_of(self, role: str) -> int | None:
        """Give the column that has a role, if one has it yet."""
        return next((column for column, taken in self.roles.items() if taken == role), None)

    def columns_of(self, *roles: str) -> list[int]:
        return [column for column, role in self.roles.items() if role in roles]

    def free(self) -> list[int]:
        """List the columns that have no role yet, from the left."""
        return [column for column in self.headings if column not in self.roles]

    def is_hidden(self, column: int) -> bool:
        return column in self.sheet.hidden_columns

    def count_numeric_ratings(self) -> int:
        return sum(self.profiles[column].is_numeric for column in self.columns_of(*RATINGS))

    def plain_ratings(self, role: str) -> list[int]:
        """List the free columns that are headed as a rating, and hold numbers from 1 to 10."""
        return [
            column
            for column in self.free()
            if self.headings[column].score(role) >= LIKELY
            and not self.headings[column].names_a_measure
            and self.profiles[column].ratings >= HALF
        ]

    def score(self, column: int, role: str) -> float:
        """Weigh a column's claim to a role, by its heading, its values and its place."""
        heading = self.headings[column]
        score = heading.score(role)
        if not score or (role.removeprefix("residual_") in RATINGS and heading.names_a_measure):
            return 0
        weight = _HIDDEN if self.is_hidden(column) else 1
        if (
            role in ("actions", "controls")
            and heading.score("actions")
            and heading.score("controls")
        ):
            # What stands before the last rating is in place; what follows it is proposed.
            is_proposed = all(column > rating for rating in self.columns_of(*RATINGS))
            if is_proposed != (role == "actions"):
                weight *= _WRONG_SIDE
        return weight * score * self.profiles[column].fit(role, score, bool(heading.own))

    def place(self, roles: Iterable[str]) -> None:
        """Hand out roles, the surest first. Of equals, the leftmost column wins."""
        wanted = [role for role in roles if self.holder_of(role) is None]
        claims = []
        for column in self.free():
            for role in wanted:
                score = self.score(column, role)
                if role == "name" and score >= LIKELY:
                    score += _NAME_BONUS
                if score >= _LEAST_SCORE:
                    claims.append((-round(score, _TIE_DIGITS), column, role))
        for _, column, role in sorted(claims):
            if column not in self.roles and self.holder_of(role) is None:
                self.roles[column] = role
