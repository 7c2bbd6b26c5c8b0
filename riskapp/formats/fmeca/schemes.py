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
from riskapp.formats.fmeca.ratings import CATEGORIES, Ratings
from riskapp.formats.fmeca.scales import FoundScale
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

_FOUR_POINTS = 4
_NASA_CATEGORIES = 3
_LONGEST_FOR_A_MATRIX = 5  # A lone rating that goes higher is from an unfinished ten-point form.
_MOST_LEVELS = 20  # A scale to 100 is listed in steps.
_LONGEST_LABEL = 80
_OF_ANY_LENGTH = (SchemeKind.THESIS, SchemeKind.TEN_POINT, SchemeKind.TWO_RATINGS)


def choose_scheme(ratings: Ratings, found: Mapping[str, FoundScale], notes: SheetNotes) -> Scheme:
    """Take the scheme that was asked for or else the first that fits, with the sheet's scales."""
    if ratings.asked:
        kind, reason = ratings.asked, ""
    else:
        kind, reason = _standard_kind(ratings, found["severity"]) or _general_kind(ratings, found)
    scheme = SCHEMES[kind]
    for role, usual in scheme.scales.items():
        scale = _scale(usual, kind, role, ratings.columns[role], found[role])
        scheme = with_scale(scheme, role, replace(scale, assumed=bool(found[role].doubts)))
    scheme = _with_limits(scheme, ratings)
    if reason:
        notes.about_sheet(
            f"The {kind.label} scheme was taken, because {reason}. {critical_rule(scheme)}"
        )
    for role, scale in scheme.scales.items():
        _note_scale(role, scale, ratings.columns[role], found[role], notes)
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
    if not scale.levels:
        return None
    least, worst = read_mark(str(scale.levels[0].value)), read_mark(str(scale.worst.value))
    if least is None or worst is None or worst.spelling is Spelling.WORD:
        return None
    return End.LOWEST if worst.position < least.position else End.HIGHEST


def _standard_kind(ratings: Ratings, scale: FoundScale) -> tuple[SchemeKind, str] | None:
    """Recognise a standard by the way in which it writes severities. Also gives the reason."""
    severity = ratings.severity
    in_categories = severity.is_numeric and scale.worst is End.LOWEST and scale.top <= CATEGORIES
    has_levels = ratings.occurrence.spelling is Spelling.LETTER
    if ratings.has_inputs:
        return SchemeKind.MIL_STD_1629A, "the sheet has the inputs of mode criticality"
    if in_categories and _has_nasa_categories(ratings.layout, severity):
        return SchemeKind.NASA, "criticality is given in categories such as 1 and 1R"
    if severity.spelling is Spelling.CLASS or (in_categories and has_levels):
        return SchemeKind.MIL_STD_1629A, "severity is given in classes"
    is_four_by_four = scale.top == CATEGORIES and ratings.occurrence.highest <= CATEGORIES
    is_ecss = ratings.mirror or (in_categories and is_four_by_four)
    if is_ecss and not ratings.detection.is_numeric:
        return SchemeKind.ECSS, "severity is given in categories from 1, the worst, to 4"
    if _has_airworthiness_words(severity):
        return SchemeKind.AIRWORTHINESS, "severity is given in its words"
    return None


def _general_kind(ratings: Ratings, found: Mapping[str, FoundScale]) -> tuple[SchemeKind, str]:
    """Choose by the number of ratings and the length of their scales. Also gives the reason."""
    rated = [role for role, column in ratings.columns.items() if column.exists]
    if not rated:
        return SchemeKind.THESIS, "it is the default, and the sheet has no ratings"
    top = max(found[role].top for role in rated)
    if "detection" not in rated and (len(rated) == 2 or top <= _LONGEST_FOR_A_MATRIX):
        return SchemeKind.TWO_RATINGS, "the sheet has no detection or mitigation rating"
    # AIAG-VDA's priorities go with ten-point scales. Beside others, they are a team's own.
    is_ten_point = all(scale.top == HIGHEST_RATING for scale in found.values())
    if (
        is_ten_point
        and len(ratings.numeric) == len(found)
        and ratings.layout.has("action_priority")
    ):
        return SchemeKind.ACTION_PRIORITY, "the sheet has a column for it"
    if top > _FOUR_POINTS:
        return SchemeKind.TEN_POINT, f"there are three ratings, with limits for scales up to {top}"
    return SchemeKind.THESIS, "there are three ratings and none is above 4"


def _has_nasa_categories(layout: WorksheetLayout, severity: RatingColumn) -> bool:
    """Both have 1R and 2R. Only ECSS has SP and SH, and only NASA has 1S, 1R2 and screens."""
    suffixed = [ecss_category(text) for text in severity.categories]
    if any(c and (c.single_point or c.safety_hazard) for c in suffixed):
        return False
    if None in suffixed or layout.has(*SCREENS):
        return True
    return "criticality" in severity.concepts and (
        bool(suffixed) or severity.highest <= _NASA_CATEGORIES
    )


def _has_airworthiness_words(severity: RatingColumn) -> bool:
    words = {text.casefold() for text in severity.marks if severity.spelling is Spelling.WORD}
    levels = SCHEMES[SchemeKind.AIRWORTHINESS].severity.levels
    usual = {str(level.value).casefold() for level in levels}
    return bool(words & {"hazardous", "no safety effect"}) and words <= {*usual, "no effect"}


def _scale(
    usual: Scale, kind: SchemeKind, role: str, column: RatingColumn, found: FoundScale
) -> Scale:
    """Put the sheet's own levels in the place of a scheme's usual ones."""
    if role == "detection" and column.exists:
        is_mitigation = "mitigation" in column.concepts or column.title == "M"
        usual = replace(usual, name="Mitigation" if is_mitigation else "Detection")
    if column.spelling is Spelling.WORD:
        return _worded(usual, kind, role, column)
    if not any(column.counts) and kind not in _OF_ANY_LENGTH:
        return usual
    if role == "severity":
        return _severity_scale(usual, kind, column, found)
    return Scale(usual.name, _levels(column.spelling, usual, column, found))


def _severity_scale(
    usual: Scale, kind: SchemeKind, column: RatingColumn, found: FoundScale
) -> Scale:
    name, spelling = usual.name, column.spelling
    if found.worst is End.LOWEST and column.is_numeric:
        if kind is SchemeKind.NASA:
            return _nasa_scale(column)
        if kind is SchemeKind.MIL_STD_1629A and found.top <= CATEGORIES:
            spelling = Spelling.CLASS
    elif found.worst is End.HIGHEST and kind is SchemeKind.ECSS:
        name = "Severity number"
    return Scale(name, _levels(spelling, usual, column, found))


def _levels(
    spelling: Spelling, usual: Scale, column: RatingColumn, found: FoundScale
) -> tuple[Level, ...]:
    """List a scale's levels from the least to the worst."""
    values = _values(spelling, column, found)
    if found.worst is End.LOWEST:
        values.reverse()
    return tuple(map(Level, values, _labels(values, usual, column)))


def _nasa_scale(column: RatingColumn) -> Scale:
    """Some programmes have a category 4 for no effect."""
    scale = nasa_scale(column.categories)
    return replace(scale, levels=(Level(4), *scale.levels)) if column.counts[4] else scale


def _labels(values: list[int | str], usual: Scale, column: RatingColumn) -> list[str]:
    """Take the sheet's own meanings, or the scheme's if it has the same levels."""
    legend = column.legends[0] if column.legends else []
    marks = (*column.marks.values(), *legend)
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


def _values(spelling: Spelling, column: RatingColumn, found: FoundScale) -> list[int | str]:
    """List a scale's levels from the lowest, which is 1, I or A, to the highest."""
    match spelling:
        case Spelling.CLASS:
            return [*CLASSES[: max(CATEGORIES, found.top)]]
        case Spelling.LETTER:
            return [*LEVEL_LETTERS[: found.top]]
        case Spelling.CODE | Spelling.WORD:
            marks = sorted(column.marks.values(), key=lambda mark: mark.position)
            return [*dict.fromkeys(str(mark.value) for mark in marks)]
        case Spelling.NUMBER | Spelling.CATEGORY:
            step = math.ceil(found.top / _MOST_LEVELS)
            return [*sorted({found.bottom, *range(found.top, found.bottom, -step)})]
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


def _with_limits(scheme: Scheme, ratings: Ratings) -> Scheme:
    """Fit the limits of the critical items list to the sheet's scales."""
    values = [level.value for level in scheme.severity.levels]
    fitted = fit_limits(scheme)
    limit = fitted.severity_limit
    if ratings.severity.spelling is Spelling.WORD:
        limit = _least_critical_word(values)
    elif scheme.kind is SchemeKind.MIL_STD_1629A and len(values) > 1:
        limit = values[-2]  # Classes I and II.
    elif scheme.kind is SchemeKind.ECSS and not ratings.occurrence.is_numeric:
        # With no probability, single points decide. If none is marked, category 2 may be one.
        fitted = replace(fitted, rpn_limit=None)
        if not _marks_single_points(ratings):
            limit = values[-2]
    single_point_limit = usual_single_point_limit(scheme) if scheme.single_point_limit else None
    return replace(fitted, severity_limit=limit, single_point_limit=single_point_limit)


def _least_critical_word(words: list[int | str]) -> int | str:
    """Take 'Critical' and worse or, on a scale that stops short of that, its worst."""
    degrees = [degree(str(word)) or 0 for word in words]
    least = min(HIGH_DEGREE + 1, degrees[-1])
    return next(word for word, rank in zip(words, degrees, strict=True) if rank >= least)


def _marks_single_points(ratings: Ratings) -> bool:
    categories = ratings.severity.categories
    if ratings.mirror:
        categories |= ratings.mirror.categories
    return ratings.layout.count_filled("single_point") > 0 or any("SP" in c for c in categories)


def _note_scale(
    role: str, scale: Scale, column: RatingColumn, found: FoundScale, notes: SheetNotes
) -> None:
    if not column.exists:
        return
    where = f"Column {column_letters(column.column)} ({quoted(column.title)})"
    worst = "most likely" if role == "occurrence" else "worst"
    values = [str(level.value) for level in scale.levels]
    if found.doubts:
        prefix = "" if role == "severity" else f"{role}="
        length = f"; --scale-top {prefix}N gives it another length" if found.is_numeric else ""
        rows = [
            f"{row.rating} is given to {quoted(row.effect or row.failure_mode)}"
            for row in found.extremes
        ]
        examples = f" {listed(list(dict.fromkeys(rows)))}." if rows else ""
        notes.about_sheet(
            f"{where}: the {role} scale was assumed to run from {values[0]} to {values[-1]}, the "
            f"{worst}: {', and '.join(found.doubts)}.{examples} Confirm it in the window, or give "
            f"--worst {prefix}lowest or --worst {prefix}highest{length}."
        )
    elif found.overruled:
        notes.about_sheet(
            f"{where}: the {found.worst} is the {worst}, as you said, but not by {found.overruled}."
        )
    elif column.spelling is not Spelling.NUMBER and column.spelling is not Spelling.CLASS:
        notes.about_sheet(
            f"{where} holds letters or words, which give no RPN. Their order is "
            f"{listed(values, _MOST_LEVELS)}, from the least to the {worst}."
        )
