"""Gives each column its role, by its heading, by its values and by what multiplies to the RPN."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import permutations, product

from riskapp.formats.fmeca.factors import Factors, is_product
from riskapp.formats.fmeca.headings import STRONG, Heading
from riskapp.formats.fmeca.options import IGNORE, KEEP, RATINGS, RESIDUAL_RATINGS, ROLES
from riskapp.formats.fmeca.values import Profile, profile
from riskapp.formats.sheets.workbook import Sheet, column_letters
from riskapp.model.fmeca_fields import CRITICALITY_INPUTS, SCREENS

_RATE_UNIT = re.compile(
    r"\b(fits?|fpmh)\b|(/|\bper\b) ?(million |10\^?[69] ?|1e[69] ?)?(h|hrs?|hours?|years?|yr)\b"
)
_NUMERIC_ROLES = {*RATINGS, *RESIDUAL_RATINGS, *CRITICALITY_INPUTS, "rpn", "residual_rpn"}
_TEXT_ROLES = [role for role in ROLES if role not in {*_NUMERIC_ROLES, KEEP, IGNORE}]
_PLAIN_RATING = {*RATINGS, "probability", "rating", "current"}
_LEAST_SCORE = 0.29
_MOST_PRODUCTS = 6


class Columns:
    """Works out `roles`, by column. `doubts` says which of them are guesses."""

    def __init__(
        self,
        sheet: Sheet,
        headings: Mapping[int, Heading],
        sample: Sequence[int],
        given: Mapping[int, str],
    ) -> None:
        self._sheet, self._headings, self._sample = sheet, headings, sample
        self.profiles = {column: profile(sheet, column, sample) for column in headings}
        self.roles = dict(given)
        self.doubts: list[tuple[int, str]] = []
        self._place_criticality_inputs({"mode_ratio"})
        self._place_ratings()
        self._drop_product_as_detection(given)
        self._settle_criticality_inputs(given)
        self._place_residual_ratings()
        self._place(_TEXT_ROLES)
        self._settle_texts(given)
        for column, heading in headings.items():
            if column not in self.roles:
                self.roles[column] = KEEP
                self._doubt_unused(column, heading)

    def _column_of(self, role: str) -> int | None:
        return next((column for column, taken in self.roles.items() if taken == role), None)

    def _free(self) -> list[int]:
        return [column for column in self._headings if column not in self.roles]

    def _score(self, column: int, role: str) -> float:
        heading = self._headings[column]
        score = heading.score(role)
        if not score or (role.removeprefix("residual_") in RATINGS and heading.names_a_measure):
            return 0
        weight = 0.7 if column in self._sheet.hidden_columns else 1
        if (
            {role} < {"actions", "controls"}
            and heading.score("actions")
            and heading.score("controls")
        ):
            # What stands before the last rating is in place; what follows it is proposed.
            is_later = all(column > c for c, taken in self.roles.items() if taken in RATINGS)
            weight *= 1 if is_later == (role == "actions") else 0.6
        return weight * score * _fit(role, self.profiles[column], score, bool(heading.own))

    def _place(self, roles: Iterable[str]) -> None:
        """Hand out roles, the surest first. Of equals, the leftmost column wins."""
        wanted = [role for role in roles if self._column_of(role) is None]
        claims = [
            (-round(score + (0.15 if role == "name" and score >= 0.7 else 0), 3), column, role)
            for column in self._free()
            for role in wanted
            if (score := self._score(column, role)) >= _LEAST_SCORE
        ]
        for _, column, role in sorted(claims):
            if column not in self.roles and self._column_of(role) is None:
                self.roles[column] = role

    def _place_criticality_inputs(self, telling: set[str]) -> None:
        """Place β, α, λ and t, but only if one of the telling ones is among them."""
        before = dict(self.roles)
        self._place(CRITICALITY_INPUTS)
        if telling.isdisjoint(self.roles.values()):
            self.roles = before

    def _settle_criticality_inputs(self, given: Mapping[int, str]) -> None:
        """Beside ratings that give an RPN, only a rate with a clear unit and its ratio count."""
        if self._count_numeric_ratings() < 2:
            self._place_criticality_inputs({"failure_rate"})
        elif not set(given.values()).intersection(CRITICALITY_INPUTS):
            stated = [column for column in self._headings if self._states_a_rate(column)]
            kept = ("effect_probability", "operating_time", "failure_rate")
            unused = kept if len(stated) == 1 else CRITICALITY_INPUTS
            self.roles |= {c: KEEP for c, role in self.roles.items() if role in unused}
            if len(stated) == 1:
                self.roles[stated[0]] = "failure_rate"

    def _states_a_rate(self, column: int) -> bool:
        heading = self._headings[column]
        is_free = self.roles.get(column, "failure_rate") == "failure_rate"
        is_rate = heading.score("failure_rate") > 0.9 and self.profiles[column].is_numeric
        return is_free and is_rate and bool(_RATE_UNIT.search(heading.text.casefold()))

    def _count_numeric_ratings(self) -> int:
        return sum(self.profiles[c].is_numeric for c, role in self.roles.items() if role in RATINGS)

    def _place_ratings(self) -> None:
        stated = self._stated_rpn()
        candidates = [stated] if stated is not None else self._possible_products()
        is_three = any(self._is_rating(column, "detection") for column in self._free())
        for count, column in product((3,) if is_three else (3, 2), candidates):
            if factors := self._factors(column, count):
                if not self._follow_action(factors):
                    self._place_factors(column, factors)
                    return
                stated = None
                break
        self._place_first_ratings()
        detection = self._column_of("detection")
        if stated is None and detection is not None and not self.profiles[detection].filled:
            rated = any(self.profiles[c].filled for c, r in self.roles.items() if r in RATINGS)
            if rated and self._headings[detection].score("detection_method"):
                del self.roles[detection]
        numeric = self._count_numeric_ratings()
        if stated is not None and (numeric >= 2 or not self.profiles[stated].filled):
            self.roles.setdefault(stated, "rpn")

    def _drop_product_as_detection(self, given: Mapping[int, str]) -> None:
        """'Risk before detection' is severity × occurrence, and no third rating."""
        placed = [column for role in RATINGS if (column := self._column_of(role)) is not None]
        if (
            len(placed) == 3
            and placed[2] not in given
            and is_product(self._sheet, self._sample, placed)
        ):
            self.roles[placed[2]] = KEEP
            self.doubts.append((placed[2], "is the product of two ratings, and is kept as text"))

    def _follow_action(self, factors: Sequence[int]) -> bool:
        """Tell a second set of ratings, in a sheet that has an RPN for those alone."""
        repeated = 0
        for column, role in zip(factors, RATINGS, strict=False):
            earlier = [c for c in self._free() if c < column and self._is_rating(c, role)]
            earlier = [c for c in earlier if c not in self._sheet.hidden_columns]
            between = [
                h for c, h in self._headings.items() if min(earlier, default=column) < c < column
            ]
            repeated += any(heading.concepts & {"action", "taken"} for heading in between) or any(
                self._headings[c].text == self._headings[column].text for c in earlier
            )
        return repeated >= 2 and set(RATINGS).isdisjoint(self.roles.values())

    def _place_first_ratings(self) -> None:
        """Of two sets of ratings the first is the current one, however tersely it is headed."""
        for role in RATINGS:
            sure = [column for column in self._free() if self._is_rating(column, role)]
            sure = [c for c in sure if c not in self._sheet.hidden_columns] or sure
            if sure and self._column_of(role) is None:
                self.roles[self._plainest(sure)] = role
        self._place_by_hints()
        # 'Results' over the only ratings, or a lone 'Resulting severity', is no second set.
        missing = [f"residual_{role}" for role in RATINGS if self._column_of(role) is None]
        others = set(RESIDUAL_RATINGS).difference(missing)
        if not any(self._score(column, role) for column in self._free() for role in others):
            before = dict(self.roles)
            self._place(missing)
            self.roles = {c: r.removeprefix("residual_") for c, r in self.roles.items()} | before

    def _place_by_hints(self) -> None:
        """Give the missing ratings to columns with vague headings, such as 'Control' or 'N'."""
        before = set(self.roles)
        self._place(RATINGS)
        name = max(self._headings, key=lambda c: self._headings[c].score("name"), default=0)
        for column in sorted(self.roles.keys() - before):
            role = self.roles[column]
            if self._headings[column].score(role) >= 0.45:
                continue
            if column < name:
                del self.roles[column]
            else:
                self.doubts.append((column, f"was taken as the {role} rating, by its values"))

    def _plainest(self, rivals: Sequence[int]) -> int:
        """Pass over 'Inspection frequency' for 'Occurrence', if that is in the same set."""
        ends = (
            column
            for column, heading in self._headings.items()
            if column > rivals[0] and max(map(heading.score, ("rpn", "actions"))) >= 0.6
        )
        end = min(ends, default=math.inf)
        plain = (c for c in rivals if c < end and self._headings[c].is_only_about(_PLAIN_RATING))
        # The severity of the end effect is the one that counts.
        first = next((c for c in rivals if c < end and self._is_of_the_end(c)), rivals[0])
        return max(plain, key=lambda c: len(self._headings[c].concepts) > 0, default=first)

    def _is_of_the_end(self, column: int) -> bool:
        return self._headings[column].concepts.isdisjoint(("local", "next"))

    def _is_rating(self, column: int, role: str) -> bool:
        heading = self._headings[column]
        is_named = heading.score(role) >= 0.7 and not heading.names_a_measure
        return is_named and self.profiles[column].ratings >= 0.5

    def _stated_rpn(self) -> int | None:
        if (given := self._column_of("rpn")) is not None:
            return given
        named = [
            column
            for column in self._free()
            if self._headings[column].score("rpn") >= STRONG and self._score(column, "rpn")
        ]
        return min(named, key=lambda c: (c in self._sheet.hidden_columns, c), default=None)

    def _possible_products(self) -> list[int]:
        """List the columns of numbers, those named like a risk figure first."""
        numeric = [column for column in self._free() if self.profiles[column].numbers >= 0.5]
        if any(self._score(column, "detection") >= 0.45 for column in numeric):
            numeric = [c for c in numeric if "product" not in self._headings[c].concepts]
        named = [column for column in numeric if self._headings[column].score("rpn")]
        large = [
            c for c in numeric if self.profiles[c].ratings < 0.7 and not self._headings[c].scores
        ]
        return [*named, *large][:_MOST_PRODUCTS]

    def _factors(self, stated: int, count: int) -> tuple[int, ...] | None:
        """Find the ratings that give a stated RPN, in the order severity, occurrence, detection."""
        candidates = [
            column
            for column, values in self.profiles.items()
            if column != stated and values.is_numeric and self.roles.get(column) in (None, *RATINGS)
            if column in self.roles
            or not (self._headings[column].names_a_quantity or values.off_scale > 0.5)
        ]
        factors = Factors(self._sheet, self._sample, stated, candidates)
        ones = set(filter(factors.is_all_ones, candidates))
        shares = {
            order: share
            for group, share in factors.groups(count)
            for order in permutations(group)
            if self._is_credible(order, stated, ones)
        }

        def merit(order: tuple[int, ...]) -> float:
            # Of columns with like values, those just before the product are its factors.
            distance = sum(stated - c if c < stated else c for c in order)
            return self._agreement(order) + 0.5 * shares[order] - 1e-4 * distance

        best = max(shares, key=merit, default=None)
        least = count - 1.5 if factors.may_be_chance else 0
        return best if best and self._agreement(best) >= least else None

    def _is_credible(self, order: tuple[int, ...], stated: int, ones: set[int]) -> bool:
        """Let only a column that is named RPN overrule headings, and never by a factor of 1."""
        is_named = stated in self.roles or self._headings[stated].score("rpn") >= STRONG
        for column, role in zip(order, RATINGS, strict=False):
            heading = self._headings[column]
            is_headed = max(heading.score(role), heading.score(f"residual_{role}")) >= 0.45
            if not is_headed and column in ones:
                return False
            rivals = [c for c in self._free() if self._is_rating(c, role)]
            if rivals and not (is_headed or is_named):
                return False
            # The severity after action is the same, and may be filled where the first is merged.
            if min(order) < stated < column and min(rivals, default=column) < stated:
                return False
        return True

    def _agreement(self, order: tuple[int, ...]) -> float:
        """Score how well the headings bear out an order; -1 if it contradicts the analyst."""
        total = 0.1
        for column, role in zip(order, RATINGS, strict=False):
            if self._column_of(role) != (column if column in self.roles else None):
                return -1
            heading = self._headings[column]
            total += max(heading.score(role), 0.6 * heading.score(f"residual_{role}"))
            total -= 0.2 * (column in self._sheet.hidden_columns)
        return total

    def _place_factors(self, stated_column: int, factors: tuple[int, ...]) -> None:
        self.roles[stated_column] = "rpn"
        for column, role in zip(factors, RATINGS, strict=False):
            heading = self._headings[column]
            if column not in self.roles and not (
                heading.score(role) >= 0.45 or heading.score(f"residual_{role}")
            ):
                reason = f"it multiplies into column {column_letters(stated_column)}"
                self.doubts.append((column, f"was taken as the {role} rating, because {reason}"))
            self.roles[column] = role

    def _place_residual_ratings(self) -> None:
        current = {role: column for column, role in self.roles.items() if role in RATINGS}
        self._place([f"residual_{role}" for role in current])
        last = max(current.values(), default=math.inf)
        again: dict[str, int] = {}
        for role in current:
            for column in self._free():
                if column > last and self._is_repeat(column, role):
                    again.setdefault(f"residual_{role}", column)
        labelled = set(RESIDUAL_RATINGS).intersection(self.roles.values())
        if len(labelled | again.keys()) >= 2:
            for role, column in again.items():
                if role not in labelled:
                    self.roles.setdefault(column, role)
        placed = [column for column, role in self.roles.items() if role in RESIDUAL_RATINGS]
        if placed:
            self._place(["residual_rpn"])
            later = [c for c in self._free() if c > max(placed) and self._score(c, "rpn") >= 0.25]
            if later and self._column_of("residual_rpn") is None:
                self.roles[later[0]] = "residual_rpn"

    def _is_repeat(self, column: int, role: str) -> bool:
        """Tell a rating after action. An empty 'Detection action' is rather a text to come."""
        about = self._headings[column].concepts
        is_text = about & {"control", "method", "action", "effect", "cause", "mitigation"}
        if is_text and not self.profiles[column].filled:
            return False
        return self._score(column, role) >= 0.26

    def _settle_texts(self, given: Mapping[int, str]) -> None:
        subsystem = self._column_of("subsystem")
        if subsystem is not None and self._column_of("component") is None:
            self.roles[subsystem] = "component"
        name, number = self._column_of("name"), self._column_of("number")
        if name is not None and number is not None and number > name and number not in given:
            # A number that few rows have refers to something else, such as a ticket.
            is_sparse = self.profiles[number].filled < self.profiles[name].filled / 2
            self.roles[number] = KEEP if is_sparse else "number"
        if name is None:
            prose = [c for c in self._free() if _fit("name", self.profiles[c], 1, True) > 0.8]
            name = max(prose, key=lambda column: self.profiles[column].filled, default=None)
            if name is not None:
                self.roles[name] = "name"
                self.doubts.append((name, "was taken as the failure mode, for want of a better"))

    def _doubt_unused(self, column: int, heading: Heading) -> None:
        """Say why a column that might have been a rating is none."""
        named = [role for role in RATINGS if heading.score(role) >= STRONG]
        missing = [role for role in RATINGS if self._column_of(role) is None]
        values = self.profiles[column]
        if values.triples >= 0.5 and missing:
            self.doubts.append((column, "is kept as text; give each rating a column of its own"))
        elif set(RATINGS if heading.names_a_measure else RATINGS[:2]).intersection(named, missing):
            self.doubts.append((column, "does not hold ratings, and is kept as text"))
        elif values.ratings >= 0.9 and named and (taken := self._column_of(named[0])) is not None:
            doubt = f"is kept as text; column {column_letters(taken)} is the {named[0]} rating"
            self.doubts.append((column, doubt))
        elif values.ratings >= 0.9 and missing and "rpn" not in heading.scores:
            doubt = f"is kept as text, though its numbers might be the {missing[0]} rating"
            self.doubts.append((column, doubt))


def _fit(role: str, values: Profile, heading_score: float, has_own_heading: bool) -> float:
    """Say, from 0 to 1, how well a column's values suit a role."""
    if not values.filled:
        return 0 if not has_own_heading else 0.45 if role in _NUMERIC_ROLES else 0.6
    if role in RATINGS or role in RESIDUAL_RATINGS:
        return _rating_fit(role, values, heading_score)
    if role in CRITICALITY_INPUTS:
        return 1 if values.quantities >= 0.5 else 0
    if role in _NUMERIC_ROLES:
        return 1 if values.is_numeric else 0
    if role in ("number", "function_number"):
        return 1.05 if values.codes >= 0.6 > values.flags else 0.5 if heading_score > 0.9 else 0
    if role in ("due", "status", "remarks", "owner", "phase", *SCREENS):
        return 1
    if role == "single_point":
        return 1 if values.off_scale < 0.1 and values.ratings + values.codes + values.flags else 0
    if role == "action_priority":
        return 1 if values.levels >= 0.5 else 0
    if values.numbers >= 0.7 or values.flags >= 0.8:
        return 0
    return 0.6 if values.codes >= 0.8 or values.levels >= 0.8 else 1


def _rating_fit(role: str, values: Profile, heading_score: float) -> float:
    if values.ratings >= 0.4 and values.levels < 0.5:
        return 1
    mostly_marks = values.levels + values.ratings >= 0.6
    if heading_score < 0.55:
        if role == "severity" and values.classes and mostly_marks:
            return 1
        return 0.8 if values.levels >= 0.8 and heading_score >= 0.4 else 0
    if mostly_marks:
        return 0.7
    # Under a plain heading, a few known words are enough, and so are weights such as 70.
    is_weighted = values.numbers >= 0.5 and values.off_scale < 0.3
    is_worded = values.levels >= 0.2 and "detection" not in role
    return 0.5 if heading_score >= STRONG and (is_weighted or is_worded) else 0
