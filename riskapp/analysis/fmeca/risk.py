"""The figures of one failure mode, and whether they make it critical."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from riskapp.analysis.fmeca.action_priority import priority
from riskapp.display.numbers import listed
from riskapp.model.fmeca import FailureMode
from riskapp.model.fmeca_scales import relies_on_redundancy
from riskapp.model.fmeca_schemes import Rating, Scale, Scheme, SchemeKind, rating_text

CRITICAL, UNDECIDED = "Yes", "Undecided"  # As the Critical column has them.

_HOURS_PER_RATE = 1e6
_NASA_SINGLE_POINTS = (1, 2, "1/1", "2/2")


def rpn(mode: FailureMode, scheme: Scheme) -> float | None:
    """Multiply the ratings' scores. There is no RPN if one is missing or is a letter."""
    return _product(scheme, (mode.severity, mode.occurrence, mode.detection))


def residual_rpn(mode: FailureMode, scheme: Scheme) -> float | None:
    """Give the RPN after the action, if any rating was revised; the others count as unchanged."""
    revised = (mode.residual_severity, mode.residual_occurrence, mode.residual_detection)
    if all(rating is None for rating in revised):
        return None
    current = (mode.severity, mode.occurrence, mode.detection)
    pairs = zip(revised, current, strict=True)
    return _product(scheme, tuple(old if new is None else new for new, old in pairs))


def criticality(mode: FailureMode, scheme: Scheme) -> float | None:
    """Give MIL-STD-1629A's mode criticality, β α λ t."""
    if not scheme.has_criticality:
        return None
    factors = (mode.effect_probability, mode.mode_ratio, mode.failure_rate, mode.operating_time)
    product = _multiplied(factors)
    return None if product is None else float(f"{product / _HOURS_PER_RATE:.15g}")


def action_priority(mode: FailureMode, scheme: Scheme) -> str | None:
    """Give H, M or L, under the Action Priority scheme and with all three ratings."""
    if not scheme.has_action_priority or scheme.detection is None:
        return None
    severity = scheme.severity.score(mode.severity)
    occurrence = scheme.occurrence.score(mode.occurrence)
    detection = scheme.detection.score(mode.detection)
    if severity is None or occurrence is None or detection is None:
        return None
    return priority(severity, occurrence, detection)


def risk_figure(mode: FailureMode, scheme: Scheme) -> float | None:
    """Give what the scheme ranks by: the RPN or the mode criticality."""
    return rpn(mode, scheme) if scheme.has_rpn else criticality(mode, scheme)


def is_single_point(mode: FailureMode, scheme: Scheme) -> bool:
    """NASA's categories 1 and 2 say so themselves, as they have no R."""
    by_category = scheme.kind is SchemeKind.NASA and mode.severity in _NASA_SINGLE_POINTS
    return bool(mode.single_point) or by_category


def is_critical(mode: FailureMode, scheme: Scheme) -> bool:
    """Tell whether a mode meets any of the criteria that `critical_rule` puts in words."""
    return (
        _is_critical_by_severity(mode, scheme)
        or reaches_rpn_limit(rpn(mode, scheme), scheme)
        or action_priority(mode, scheme) == "H"
        or _is_critical_single_point(mode, scheme)
    )


def is_undecided(mode: FailureMode, scheme: Scheme) -> bool:
    """Tell whether a mode is not critical yet, but a missing or unreadable rating could make it."""
    unknown = unknown_ratings(mode, scheme)
    lacks_priority = (
        scheme.kind is SchemeKind.ACTION_PRIORITY and action_priority(mode, scheme) is None
    )
    if not (unknown or lacks_priority) or is_critical(mode, scheme):
        return False
    if "severity" in unknown:
        return True
    worst: dict[str, Any] = {name: _worst_rating(scheme.scales[name]) for name in unknown}
    at_worst = replace(mode, **worst)
    if lacks_priority and action_priority(at_worst, scheme) is None:
        return True
    return is_critical(at_worst, scheme)


def is_listed(mode: FailureMode, scheme: Scheme) -> bool:
    """Tell whether a mode is on the critical items list. Only those that are not are cleared."""
    return is_critical(mode, scheme) or is_undecided(mode, scheme)


def verdict(mode: FailureMode, scheme: Scheme) -> str:
    """Give CRITICAL, UNDECIDED, or nothing for a mode that is cleared."""
    if is_critical(mode, scheme):
        return CRITICAL
    return UNDECIDED if is_undecided(mode, scheme) else ""


def unknown_ratings(mode: FailureMode, scheme: Scheme) -> list[str]:
    """Name the ratings that are missing, or are not on their scale."""
    return [
        name
        for name, scale in scheme.scales.items()
        if (rating := getattr(mode, name)) is None or not scale.allows(rating)
    ]


def critical_reason(mode: FailureMode, scheme: Scheme) -> str:
    """Say which limits a mode reaches, such as 'RPN 12 > 8; severity 4', or why it is undecided."""
    reasons = []
    if reaches_rpn_limit(number := rpn(mode, scheme), scheme):
        reasons.append(
            f"{scheme.rpn_name} {rating_text(number)} {scheme.rpn_sign} {scheme.rpn_limit}"
        )
    if action_priority(mode, scheme) == "H":
        reasons.append("action priority H")
    if _is_critical_by_severity(mode, scheme):
        reasons.append(_severity_reason(mode, scheme))
    if _is_critical_single_point(mode, scheme):
        reasons.append("single point")
    if not reasons and is_undecided(mode, scheme):
        reasons.append(_undecided_reason(mode, scheme))
    reason = "; ".join(reasons)
    return reason[:1].upper() + reason[1:]


def critical_rule(scheme: Scheme) -> str:
    """State the scheme's limits as a sentence."""
    name, rules = scheme.severity.name.lower(), []
    if scheme.has_rpn and scheme.rpn_limit is not None:
        rules.append(f"its {scheme.rpn_name} is {scheme.rpn_sign} {scheme.rpn_limit}")
    if scheme.kind is SchemeKind.ACTION_PRIORITY:
        rules.append("its action priority is H")
    severe = severe_levels(scheme)
    screened = [level for level in severe if is_screened(level, scheme)]
    rules.append(f"its {name} is {_either([level for level in severe if level not in screened])}")
    if screened:
        rules.append(f"it is {_either(screened)} and has not passed all three redundancy screens")
    if levels := [level for level in single_point_levels(scheme) if level not in severe]:
        rule = "it is a single point"
        if len(single_point_levels(scheme)) < len(scheme.severity.levels):
            rule += f" of {name} {_either(levels)}"
        if prefers_cn(scheme):
            rule += f" with no {scheme.occurrence.name.lower()}"
        rules.append(rule)
    return f"A failure mode is critical when {', or '.join(rules)}."


def criteria(scheme: Scheme) -> str:
    """State the limits and, for as long as it is so, that the scale was assumed."""
    return f"{critical_rule(scheme)} {assumption(scheme)}".strip()


def assumption(scheme: Scheme) -> str:
    """Say which scales were assumed, and how. Empty once they are confirmed."""
    guesses = [
        f"{scale.name.lower()} runs from {scale.levels[0].value} (the least) to "
        f"{scale.worst.value} (the worst)"
        for scale in scheme.scales.values()
        if scale.assumed and scale.levels
    ]
    if not guesses:
        return ""
    return (
        f"The scale was assumed and is not confirmed: {'; '.join(guesses)}. "
        "If that is wrong, so is the list of critical items."
    )


def severe_levels(scheme: Scheme) -> list[int | str]:
    """List the severities that are critical whatever the other ratings."""
    return [level.value for level in scheme.severity.levels if is_severe(level.value, scheme)]


def single_point_levels(scheme: Scheme) -> list[int | str]:
    """List the severities at which a single point is critical."""
    scale, limit = scheme.severity, scheme.single_point_limit
    return [level.value for level in scale.levels if _reaches(level.value, limit, scale)]


def is_severe(severity: Rating | None, scheme: Scheme) -> bool:
    """Tell whether a severity reaches the limit. The worst of the scale always does."""
    scale, limit = scheme.severity, scheme.severity_limit
    if _reaches(severity, limit, scale):
        return True
    return bool(scale.levels) and _reaches(severity, scale.worst.value, scale)


def prefers_cn(scheme: Scheme) -> bool:
    """In ECSS a row's criticality number, if it has one, takes the single-point rule's place."""
    return scheme.kind is SchemeKind.ECSS and scheme.rpn_limit is not None


def is_screened(severity: Rating | None, scheme: Scheme) -> bool:
    """Tell whether passing NASA's redundancy screens keeps a severity off the list."""
    return (
        scheme.kind is SchemeKind.NASA
        and relies_on_redundancy(severity)
        and scheme.severity.rank(severity) != len(scheme.severity.levels) - 1
    )


def reaches_rpn_limit(number: float | None, scheme: Scheme) -> bool:
    """The four-point scheme asks for more than its limit. In the others, the limit will do."""
    if number is None or scheme.rpn_limit is None:
        return False
    if scheme.kind is SchemeKind.THESIS:
        return number > scheme.rpn_limit
    return number >= scheme.rpn_limit


def is_rated(mode: FailureMode, scheme: Scheme) -> bool:
    """Tell whether a mode has all the ratings that its scheme asks for."""
    if scheme.has_criticality:
        likelihood_known = mode.occurrence is not None or criticality(mode, scheme) is not None
        return mode.severity is not None and likelihood_known
    is_plain_fmea = scheme.kind is SchemeKind.ECSS and scheme.rpn_limit is None
    if is_plain_fmea or scheme.kind is SchemeKind.NASA:
        return mode.severity is not None
    return all(getattr(mode, name) is not None for name in scheme.scales)


def _reaches(severity: Rating | None, limit: int | str | None, scale: Scale) -> bool:
    if severity is None or limit is None:
        return False
    if not isinstance(severity, str) and not isinstance(limit, str):
        return severity <= limit if scale.lowest_is_worst else severity >= limit
    rank, least = scale.band(severity), scale.band(limit)
    return rank is not None and least is not None and rank >= least


def _is_critical_by_severity(mode: FailureMode, scheme: Scheme) -> bool:
    if not is_severe(mode.severity, scheme):
        return False
    return not is_screened(mode.severity, scheme) or bool(_open_screens(mode))


def _is_critical_single_point(mode: FailureMode, scheme: Scheme) -> bool:
    if scheme.single_point_limit is None or not is_single_point(mode, scheme):
        return False
    if prefers_cn(scheme) and rpn(mode, scheme) is not None:
        return False
    return _reaches(mode.severity, scheme.single_point_limit, scheme.severity)


def _screens_text(letters: list[str]) -> str:
    return f"{'screen' if len(letters) == 1 else 'screens'} {listed(letters)}"


def _open_screens(mode: FailureMode) -> dict[str, str]:
    """Give the screens that failed or have no result, by their letter."""
    screens = {"A": mode.screen_a, "B": mode.screen_b, "C": mode.screen_c}
    return {letter: result for letter, result in screens.items() if result not in ("Pass", "N/A")}


def _severity_reason(mode: FailureMode, scheme: Scheme) -> str:
    severity = f"{scheme.severity.name.lower()} {rating_text(mode.severity)}"
    if is_screened(mode.severity, scheme):
        screens = _open_screens(mode)
        if failed := [letter for letter, result in screens.items() if result]:
            return f"{severity}, fails {_screens_text(failed)}"
        return f"{severity}, no result for {_screens_text(list(screens))}"
    meaning = scheme.severity.meaning(mode.severity).lower()
    return f"{severity} ({meaning})" if meaning else severity


def _undecided_reason(mode: FailureMode, scheme: Scheme) -> str:
    gaps = []
    for name in unknown_ratings(mode, scheme):
        rating, title = getattr(mode, name), scheme.scales[name].name.lower()
        if name != "severity" and not scheme.has_rpn:
            continue
        gaps.append(
            f"no {title}" if rating is None else f"{title} {rating_text(rating)} is off the scale"
        )
    return f"undecided: {', '.join(gaps) or 'an action priority needs scales of 1 to 10'}"


def _worst_rating(scale: Scale) -> int | None:
    """Give the number that scores most. Words give no RPN, so they cannot make a mode critical."""
    if scale.lowest_is_worst:
        return min(scale.numbers, default=None)
    return max(scale.numbers, default=None)


def _either(levels: Sequence[int | str]) -> str:
    """Write '9 or 10', '1, 1S or 2' or 'I or II': numbers rising, and words from the worst."""
    numbers = [level for level in levels if isinstance(level, int)]
    *first, last = map(str, sorted(numbers) if numbers == levels else levels[::-1])
    return f"{', '.join(first)} or {last}" if first else last


def _product(scheme: Scheme, ratings: tuple[Rating | None, ...]) -> float | None:
    if not scheme.has_rpn:
        return None
    scores = map(Scale.score, scheme.scales.values(), ratings)
    product = _multiplied(scores)
    return round(product, 9) if isinstance(product, float) else product


def _multiplied(factors: Iterable[float | None]) -> float | None:
    product: float = 1
    for factor in factors:
        if factor is None:
            return None
        product *= factor
    return None if isinstance(product, float) and not math.isfinite(product) else product
