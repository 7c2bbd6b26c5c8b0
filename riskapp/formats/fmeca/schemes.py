"""Chooses the scheme that an imported sheet's ratings belong to, and fits it to their scales."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import assert_never

from riskapp.analysis.fmeca.risk import critical_rule
from riskapp.display.numbers import listed
from riskapp.formats.fmeca.layout import WorksheetLayout
from riskapp.formats.fmeca.notes import SheetNotes, quoted
from riskapp.formats.fmeca.options import End
from riskapp.formats.fmeca.rating_column import RatingColumn
from riskapp.formats.fmeca.scales import CATEGORIES, FoundScale, Ratings
from riskapp.formats.fmeca.values import (
    CLASSES,
    HIGH_DEGREE,
    HIGHEST_RATING,
    LEVEL_LETTERS,
    Spelling,
    degree,
    read_mark,
)
from riskapp.formats.sheets.workbook import column_letters
from riskapp.model.fmeca_fields import SCREENS
from riskapp.model.fmeca_scales import (
    ecss_category,
    fit_limits,
    nasa_scale,
    reverse_scale,
    usual_single_point_limit,
    with_scale,
)
from riskapp.model.fmeca_schemes import SCHEMES, Level, Rating, Scale, Scheme, SchemeKind

_MOST_LEVELS = 20
_LONGEST_LABEL = 80
_OF_ANY_LENGTH = (SchemeKind.THESIS, SchemeKind.TEN_POINT, SchemeKind.TWO_RATINGS)


def choose_scheme(layout: WorksheetLayout, ratings: Ratings, notes: SheetNotes) -> Scheme:
    kind, reason = (ratings.asked, "") if ratings.asked else _evident_kind(layout, ratings)
    scheme = SCHEMES[kind]
    for role, usual in scheme.scales.items():
        column, span = ratings.columns[role], ratings.scales[role]
        scale = _scale(usual, kind, role, column, span)
        scheme = with_scale(scheme, role, replace(scale, assumed=bool(span.doubts)))
    scheme = _with_limits(scheme, layout, ratings)
    if reason:
        notes.about_sheet(
            f"The {kind.label} scheme was taken, because {reason}. {critical_rule(scheme)}"
        )
    for role, scale in scheme.scales.items():
        _note_scale(role, scale, ratings.columns[role], ratings.scales[role], notes)
    return scheme


def with_given_ends(scheme: Scheme, worst: Mapping[str, End]) -> Scheme:
    """Confirm or reverse the scales that came with an exported worksheet."""
    for role in worst.keys() & scheme.scales.keys():
        if worst_end(scheme.scales[role]) not in (None, worst[role]):
            scheme = reverse_scale(scheme, role)
        scheme = with_scale(scheme, role, replace(scheme.scales[role], assumed=False))
    return scheme


def worst_end(scale: Scale) -> End | None:
    """Tell at which end a scale has its worst. One of words has no lowest or highest."""
    least, worst = (
        read_mark(str(scale.levels[at].value)) if scale.levels else None for at in (0, -1)
    )
    if least is None or worst is None or worst.spelling is Spelling.WORD:
        return None
    return End.LOWEST if worst.position < least.position else End.HIGHEST


def _evident_kind(layout: WorksheetLayout, ratings: Ratings) -> tuple[SchemeKind, str]:
    severity, span = ratings.severity, ratings.scales["severity"]
    in_categories = severity.is_numeric and span.worst is End.LOWEST and span.top <= CATEGORIES
    has_levels = ratings.occurrence.spelling is Spelling.LETTER
    if ratings.has_inputs:
        return SchemeKind.MIL_STD_1629A, "the sheet has the inputs of mode criticality"
    if in_categories and _has_nasa_categories(layout, severity):
        return SchemeKind.NASA, "criticality is given in categories such as 1 and 1R"
    if severity.spelling is Spelling.CLASS or (in_categories and has_levels):
        return SchemeKind.MIL_STD_1629A, "severity is given in classes"
    is_plain = ratings.occurrence.highest <= CATEGORIES
    is_ecss = ratings.mirror or (in_categories and span.top == CATEGORIES and is_plain)
    if is_ecss and not ratings.detection.is_numeric:
        return SchemeKind.ECSS, "severity is given in categories from 1, the worst, to 4"
    if _has_airworthiness_words(severity):
        return SchemeKind.AIRWORTHINESS, "severity is given in its words"
    rated = [role for role, column in ratings.columns.items() if column.exists]
    top = max((ratings.scales[role].top for role in rated), default=0)
    if not rated:
        return SchemeKind.THESIS, "it is the default, and the sheet has no ratings"
    if "detection" not in rated and (len(rated) == 2 or top <= 5):
        return SchemeKind.TWO_RATINGS, "the sheet has no detection or mitigation rating"
    if _has_action_priorities(layout, ratings):
        return SchemeKind.ACTION_PRIORITY, "the sheet has a column for it"
    if top > 4:
        return SchemeKind.TEN_POINT, f"there are three ratings, with limits for scales up to {top}"
    return SchemeKind.THESIS, "there are three ratings and none is above 4"


def _has_nasa_categories(layout: WorksheetLayout, severity: RatingColumn) -> bool:
    """Both have 1R and 2R. Only ECSS has SP and SH, and only NASA has 1S, 1R2 and screens."""
    suffixed = [ecss_category(text) for text in severity.categories]
    if any(c and (c.single_point or c.safety_hazard) for c in suffixed):
        return False
    if None in suffixed or layout.columns_of(*SCREENS):
        return True
    return "criticality" in severity.concepts and (bool(suffixed) or severity.highest <= 3)


def _has_airworthiness_words(severity: RatingColumn) -> bool:
    words = {text.casefold() for text in severity.marks if severity.spelling is Spelling.WORD}
    usual = {
        str(level.value).casefold() for level in SCHEMES[SchemeKind.AIRWORTHINESS].severity.levels
    }
    return bool(words & {"hazardous", "no safety effect"}) and words <= {*usual, "no effect"}


def _has_action_priorities(layout: WorksheetLayout, ratings: Ratings) -> bool:
    """Tell AIAG-VDA's column, which goes with ten-point scales, from a team's own priorities."""
    column = layout.column_of("action_priority")
    if column is None or not all(c.is_numeric for c in ratings.columns.values()):
        return False
    return all(span.top == HIGHEST_RATING for span in ratings.scales.values())


def _scale(
    usual: Scale, kind: SchemeKind, role: str, column: RatingColumn, span: FoundScale
) -> Scale:
    if role == "detection" and column.exists:
        is_mitigation = "mitigation" in column.concepts or column.title == "M"
        usual = replace(usual, name="Mitigation" if is_mitigation else "Detection")
    if column.spelling is Spelling.WORD:
        return _worded(usual, kind, role, column)
    if not any(column.counts) and kind not in _OF_ANY_LENGTH:
        return usual
    is_lowest, spelling = span.worst is End.LOWEST, column.spelling
    if role == "severity" and is_lowest and column.is_numeric:
        if kind is SchemeKind.NASA:
            return _nasa_scale(column)
        if kind is SchemeKind.MIL_STD_1629A and span.top <= CATEGORIES:
            spelling = Spelling.CLASS
    values = _values(spelling, column, span)[:: -1 if is_lowest else 1]
    is_number = kind is SchemeKind.ECSS and role == "severity" and not is_lowest
    levels = map(Level, values, _labels(values, usual, column))
    return Scale("Severity number" if is_number else usual.name, tuple(levels))


def _nasa_scale(column: RatingColumn) -> Scale:
    """Some programmes have a category 4 for no effect."""
    scale = nasa_scale(column.categories)
    return replace(scale, levels=(Level(4), *scale.levels)) if column.counts[4] else scale


def _labels(values: list[int | str], usual: Scale, column: RatingColumn) -> list[str]:
    """Take the sheet's own meanings, or the scheme's if it has the same levels."""
    marks = (*column.marks.values(), *(column.legends[0] if column.legends else ()))
    meanings = {mark.value: " ".join(mark.label.split()) for mark in marks if mark.label}
    if not meanings and set(values) == {level.value for level in usual.levels}:
        return [level.label for level in usual.levels]
    if values == [level.value for level in usual.levels] and _are_names_of(usual, meanings):
        return [level.label for level in usual.levels]
    return [meanings.get(value, "")[:_LONGEST_LABEL] for value in values]


def _are_names_of(scale: Scale, meanings: Mapping[Rating, str]) -> bool:
    return all(
        scale.meaning(value).casefold() == text.casefold() for value, text in meanings.items()
    )


def _values(spelling: Spelling, column: RatingColumn, span: FoundScale) -> list[int | str]:
    """List a scale's levels from the lowest, which is 1, I or A, to the highest."""
    match spelling:
        case Spelling.CLASS:
            return [*CLASSES[: max(4, span.top)]]
        case Spelling.LETTER:
            return [*LEVEL_LETTERS[: span.top]]
        case Spelling.CODE | Spelling.WORD:
            marks = sorted(column.marks.values(), key=lambda mark: mark.position)
            return [*dict.fromkeys(str(mark.value) for mark in marks)]
        case Spelling.NUMBER | Spelling.CATEGORY:
            step = math.ceil(span.top / _MOST_LEVELS)
            return [*sorted({span.bottom, *range(span.top, span.bottom, -step)})]
        case _:
            assert_never(spelling)


def _worded(usual: Scale, kind: SchemeKind, role: str, column: RatingColumn) -> Scale:
    """Order the known words by their degree. Others stay off the scale, and undecided."""
    words = {text.casefold(): text for text in reversed(column.marks)}
    degrees = {text: column.marks[text].position for text in words.values()}
    if kind is SchemeKind.AIRWORTHINESS:
        others = {str(level.value): degree(str(level.value)) or 0 for level in usual.levels}
        degrees |= {word: rank for word, rank in others.items() if rank not in degrees.values()}
    elif role == "severity" and max(degrees.values()) < HIGH_DEGREE:
        degrees["High"] = HIGH_DEGREE  # Or 'Minor' could be the worst, and so critical.
    ordered = sorted(degrees, key=degrees.__getitem__, reverse=role == "detection")
    return Scale(usual.name, tuple(map(Level, ordered)))


def _with_limits(scheme: Scheme, layout: WorksheetLayout, ratings: Ratings) -> Scheme:
    values = [level.value for level in scheme.severity.levels]
    fitted = fit_limits(scheme)
    limit = fitted.severity_limit
    if ratings.severity.spelling is Spelling.WORD:
        # 'Critical' and worse or, on a scale that stops short of that, 'High'.
        least = min(HIGH_DEGREE + 1, degree(str(values[-1])) or 0)
        limit = next(word for word in values if (degree(str(word)) or 0) >= least)
    elif scheme.kind is SchemeKind.MIL_STD_1629A and len(values) > 1:
        limit = values[-2]
    elif scheme.kind is SchemeKind.ECSS and not ratings.occurrence.is_numeric:
        # With no probability, single points decide. If none is marked, category 2 may be one.
        is_marked = layout.count_filled("single_point") or any(
            "SP" in text
            for column in (ratings.severity, ratings.mirror)
            if column
            for text in column.categories
        )
        fitted, limit = replace(fitted, rpn_limit=None), limit if is_marked else values[-2]
    single_point_limit = scheme.single_point_limit and usual_single_point_limit(scheme)
    return replace(fitted, severity_limit=limit, single_point_limit=single_point_limit)


def _note_scale(
    role: str, scale: Scale, column: RatingColumn, span: FoundScale, notes: SheetNotes
) -> None:
    if not column.exists:
        return
    where = f"Column {column_letters(column.column)} ({quoted(column.title)})"
    worst = "most likely" if role == "occurrence" else "worst"
    values = [str(level.value) for level in scale.levels]
    if span.doubts:
        prefix = "" if role == "severity" else f"{role}="
        length = f"; --scale-top {prefix}N gives it another length" if span.is_numeric else ""
        rows = [
            f"{row.rating} is given to {quoted(row.effect or row.failure_mode)}"
            for row in span.extremes
        ]
        examples = f" {listed(list(dict.fromkeys(rows)))}." if rows else ""
        notes.about_sheet(
            f"{where}: the {role} scale was assumed to run from {values[0]} to {values[-1]}, the "
            f"{worst}: {', and '.join(span.doubts)}.{examples} Confirm it in the window, or give "
            f"--worst {prefix}lowest or --worst {prefix}highest{length}."
        )
    elif span.overruled:
        notes.about_sheet(
            f"{where}: the {span.worst} is the {worst}, as you said, but not by {span.overruled}."
        )
    elif column.spelling is not Spelling.NUMBER and column.spelling is not Spelling.CLASS:
        notes.about_sheet(
            f"{where} holds letters or words, which give no RPN. Their order is "
            f"{listed(values, _MOST_LEVELS)}, from the least to the {worst}."
        )
