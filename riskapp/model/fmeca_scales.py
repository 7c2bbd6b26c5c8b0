"""Fits a scheme to the scales that a worksheet really uses: their length and their worst end."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

from riskapp.model.errors import InputError
from riskapp.model.fmeca import Worksheet
from riskapp.model.fmeca_schemes import SCHEMES, Level, Rating, Scale, Scheme, SchemeKind

_LEVELS_PER_SEVERE_LEVEL = 5  # The top fifth is critical: 9 and 10 of ten, 5 of five.
_ECSS_CATEGORY = re.compile(r"([1-4])((?:[ ,/-]*(?:SP|SH|R))*)")
_NASA_CATEGORY = re.compile(r"(?:([123])/)?(1S|[12]R|[123])(?:(?<=R)[2-9])?")


@dataclass(frozen=True, slots=True)
class EcssCategory:
    """A severity category with its suffixes, such as 2SP."""

    category: int
    single_point: bool
    redundant: bool
    safety_hazard: bool


def numbered_scale(name: str, lowest: int, highest: int, lowest_is_worst: bool = False) -> Scale:
    """Make a scale of whole numbers with no labels."""
    numbers = range(lowest, highest + 1)
    return Scale(name, tuple(map(Level, reversed(numbers) if lowest_is_worst else numbers)))


def with_scale(scheme: Scheme, rating: str, scale: Scale) -> Scheme:
    """Replace the scale of "severity", "occurrence" or "detection", and nothing else."""
    change: dict[str, Any] = {rating: scale}
    return replace(scheme, **change)


def fit_limits(scheme: Scheme) -> Scheme:
    """Set the limits that suit the length of a scheme's scales.

    The RPN limit is the same share of the highest RPN as in the unedited scheme. On a severity
    scale of numbers the top fifth is critical; one of words keeps its limit if it has that word.
    """
    usual, scale = SCHEMES[scheme.kind], scheme.severity
    values = [level.value for level in scale.levels]
    severity_limit, single_point_limit = scheme.severity_limit, scheme.single_point_limit
    if values == [level.value for level in usual.severity.levels]:
        severity_limit = usual.severity_limit
    elif values == scale.numbers or severity_limit not in values:
        severity_limit = values[-max(1, len(values) // _LEVELS_PER_SEVERE_LEVEL)]
    if single_point_limit is not None and single_point_limit not in values:
        single_point_limit = usual_single_point_limit(scheme)
    rpn_limit = None
    if usual.rpn_limit is not None and (highest := _highest_rpn(scheme)):
        rpn_limit = math.ceil(usual.rpn_limit * highest / _highest_rpn(usual))
    return replace(
        scheme,
        rpn_limit=rpn_limit,
        severity_limit=severity_limit,
        single_point_limit=single_point_limit,
    )


def with_edited_scale(scheme: Scheme, rating: str, scale: Scale) -> Scheme:
    """Replace a scale. The limits follow the scales' length, unless the analyst has set them."""
    if not scale.levels:
        raise InputError("A scale needs at least one level.")
    edited = with_scale(scheme, rating, scale)
    fitted_before, fitted = fit_limits(scheme), fit_limits(edited)
    if scheme.rpn_limit == fitted_before.rpn_limit:
        edited = replace(edited, rpn_limit=fitted.rpn_limit)
    if scheme.severity_limit == fitted_before.severity_limit:
        edited = replace(edited, severity_limit=fitted.severity_limit)
    return replace(edited, single_point_limit=fitted.single_point_limit)


def usual_single_point_limit(scheme: Scheme) -> int | str:
    """Give the severity from which single points count: any, but ECSS leaves out the least."""
    levels = scheme.severity.levels
    return levels[1 if scheme.kind is SchemeKind.ECSS and len(levels) > 1 else 0].value


def reverse_scale(scheme: Scheme, rating: str) -> Scheme:
    """Make the other end of a scale the worst. The limits keep their distance from that end."""
    old = scheme.scales[rating]
    levels = old.levels[::-1]
    if _has_suggested_labels(old):
        # These labels came with the scheme and not from the sheet, so "Minor" stays the least.
        levels = tuple(
            Level(new.value, was.label) for new, was in zip(levels, old.levels, strict=True)
        )
    scheme = with_scale(scheme, rating, replace(old, levels=levels))
    if rating != "severity":
        return scheme

    def mirrored(limit: int | str | None) -> int | str | None:
        rank = old.band(limit)
        return None if rank is None else levels[rank].value

    return replace(
        scheme,
        severity_limit=mirrored(scheme.severity_limit),
        single_point_limit=mirrored(scheme.single_point_limit),
    )


def adopted_scheme(worksheet: Worksheet, scheme: Scheme) -> Scheme:
    """Give the scheme that a worksheet changes to. Its ratings stay as they were typed.

    A scale that gives them a new meaning is assumed: 4 is the worst of four, but mild of ten.
    """
    for rating, scale in scheme.scales.items():
        old = worksheet.scheme.scales.get(rating)
        has_numbers = any(isinstance(getattr(m, rating), int | float) for m in worksheet.modes)
        if old and has_numbers and scale.numbers and scale.numbers != old.numbers:
            scheme = with_scale(scheme, rating, replace(scale, assumed=True))
    return scheme


def confirm_scales(scheme: Scheme) -> Scheme:
    """Record that the analyst has checked each scale, so that none is assumed any more."""
    for rating, scale in scheme.scales.items():
        scheme = with_scale(scheme, rating, replace(scale, assumed=False))
    return scheme


def ecss_category(text: str) -> EcssCategory | None:
    """Read a category such as '2', '1SP' or '2 R SH'."""
    match = _ECSS_CATEGORY.fullmatch(text.strip().upper())
    if match is None:
        return None
    return EcssCategory(int(match[1]), "SP" in match[2], "R" in match[2], "SH" in match[2])


def nasa_category(text: str) -> int | str | None:
    """Read a category such as '1', '1R', '1R2' or '2/1R', as its scale spells it."""
    spelling = "".join(text.upper().split())
    if not _NASA_CATEGORY.fullmatch(spelling):
        return None
    return int(spelling) if spelling.isdecimal() else spelling


def nasa_scale(texts: Iterable[str]) -> Scale:
    """Give NASA's scale, with each spelling such as 1R2 or 2/1R just above its plain category."""
    return reduce(with_nasa_spelling, set(texts), SCHEMES[SchemeKind.NASA].severity)


def with_nasa_spelling(scale: Scale, text: str) -> Scale:
    """Add a spelling such as 1R2 above its plain category. Any other text changes nothing."""
    spelling = str(nasa_category(text))
    values = [str(level.value) for level in scale.levels]
    plain = plain_category(spelling)
    if spelling in values or plain not in values:
        return scale
    at = values.index(plain)
    # Fewer paths are worse, so 1R3 comes before 1R2.
    milder = sum(v != plain and plain_category(v) == plain and v > spelling for v in values)
    levels = list(scale.levels)
    levels.insert(at + 1 + milder, Level(spelling, levels[at].label))
    return replace(scale, levels=tuple(levels))


def relies_on_redundancy(category: Rating | None) -> bool:
    """Tell the categories that NASA's screens can clear. In 2/1R one failure ends the mission."""
    match = _NASA_CATEGORY.fullmatch(str(category))
    return match is not None and match[2].endswith("R") and match[1] in (None, "3")


def plain_category(spelling: str) -> str:
    """Give 1R for 1R2 or 2/1R, and nothing for what is no NASA category."""
    match = _NASA_CATEGORY.fullmatch(spelling)
    return match[2] if match else ""


def _highest_rpn(scheme: Scheme) -> int:
    return math.prod(max(scale.numbers, default=0) for scale in scheme.scales.values())


def _has_suggested_labels(scale: Scale) -> bool:
    labels = [level.label for level in scale.levels]
    suggested = (usual for scheme in SCHEMES.values() for usual in scheme.scales.values())
    return any(labels == [level.label for level in usual.levels] for usual in suggested)
