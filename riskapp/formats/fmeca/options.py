"""What the analyst can correct about an import."""

import re
from collections.abc import Container, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import TypeVar

from riskapp.model.errors import InputError
from riskapp.model.fmeca import RateUnit
from riskapp.model.fmeca_fields import scheme_fields
from riskapp.model.fmeca_schemes import SCHEMES, SchemeKind

Value = TypeVar("Value")

ALL_SHEETS = "*"  # No sheet can have this name.
KEEP, IGNORE = "keep", "ignore"
LONGEST_SCALE = 100

MOST_HEADER_ROWS = 12
_FIELDS = {
    name: item
    for kind in (*SchemeKind, SchemeKind.TEN_POINT)  # The last has the plainest headings.
    for name, item in scheme_fields(SCHEMES[kind]).items()
}
_ORDER = (
    "number function function_number component subsystem name causes phase local_effect "
    "next_effect end_effect severity occurrence detection rpn action_priority single_point "
    "redundant safety_hazard screen_a screen_b screen_c controls detection_method "
    "effect_probability mode_ratio failure_rate operating_time actions owner due status "
    "action_taken residual_severity residual_occurrence residual_detection residual_rpn "
    "rationale remarks keep ignore"
)
_LABELS = {name: item.heading for name, item in _FIELDS.items()} | {
    "function_number": "Function number",
    "subsystem": "Subsystem",
    "detection": "Detection or mitigation rating",
    "rpn": "Stated RPN",
    "action_priority": "Stated action priority",
    "failure_rate": "Failure rate λ",
    "operating_time": "Operating time t",
    "residual_rpn": "Stated residual RPN",
    KEEP: "Keep as it is",
    IGNORE: "Leave out",
}

# What a column of a file can be, with its name for people. Most are fields of a failure mode.
ROLES = {role: _LABELS[role] for role in _ORDER.split()}
RATINGS = ("severity", "occurrence", "detection")
RESIDUAL_RATINGS = tuple(f"residual_{rating}" for rating in RATINGS)
LINK_ROLES = ("function", "function_number", "component", "subsystem")


class End(StrEnum):
    """An end of a scale. The lowest is 1, I or A."""

    LOWEST = "lowest"
    HIGHEST = "highest"


@dataclass(frozen=True, slots=True, kw_only=True)
class MappedColumn:
    """A column of a form, and its role."""

    heading: str  # Or 'Column F', if it has none.
    role: str


@dataclass(frozen=True, slots=True, kw_only=True)
class FormMapping:
    """How to read any sheet that has these headings. The last four are as in ImportOptions."""

    columns: tuple[MappedColumn, ...]
    header_height: int = 1
    scheme: SchemeKind | None = None
    worst: Mapping[str, End] = field(default_factory=dict)
    tops: Mapping[str, int] = field(default_factory=dict)
    rate_unit: RateUnit | None = None

    def with_scales_of(self, ratings: Container[str]) -> "FormMapping":
        """Drop what was confirmed of the other ratings, as when they move to other columns."""
        return replace(self, worst=only(self.worst, ratings), tops=only(self.tops, ratings))


@dataclass(frozen=True, slots=True, kw_only=True)
class ImportOptions:
    """Whatever is left out is worked out from the file."""

    sheet: str | None = None
    header_rows: tuple[int, int] | None = None  # The first and the last, from 0.
    columns: Mapping[str, str] = field(default_factory=dict)  # Letter, number or heading: role.
    scheme: SchemeKind | None = None
    worst: Mapping[str, End] = field(default_factory=dict)  # By rating.
    tops: Mapping[str, int] = field(default_factory=dict)  # The highest number of each scale.
    rate_unit: RateUnit | None = None  # Of the bare numbers in a column of failure rates.
    mapping: FormMapping | None = None  # The options above overrule it.


AUTOMATIC = ImportOptions()


def only(by_rating: Mapping[str, Value], ratings: Container[str]) -> dict[str, Value]:
    """Keep what was said of some of the ratings."""
    return {rating: value for rating, value in by_rating.items() if rating in ratings}


def parse_header_rows(text: str) -> tuple[int, int]:
    """Read '4' or '4-5', counted as a spreadsheet counts them."""
    match = re.fullmatch(r"([1-9][0-9]{0,6})(?: ?[-–:] ?([1-9][0-9]{0,6}))?", text.strip())
    first, last = (int(match[1]), int(match[2] or match[1])) if match else (1, 0)
    if not 0 <= last - first < MOST_HEADER_ROWS:
        raise InputError(f"'{text[:20]}' is not a few rows.", "Write them like 4, or 4-5.")
    return first - 1, last - 1
