"""The criticality matrix: failure modes by severity and likelihood, and the risk of each cell."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cache
from typing import NamedTuple

from riskapp.analysis.fmeca import risk
from riskapp.analysis.fmeca.critical import item_class, item_criticalities
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.fmeca_schemes import Level, Rating, Scheme, SchemeKind

_NOT_RATED = Level("Not rated")
_MOST_DECADES = 6


class Zone(IntEnum):
    """What a cell's severity and likelihood alone say of a failure mode."""

    LOW = 0  # They cannot make it critical.
    MEDIUM = 1  # Another rating or a screen decides, or they deserve attention all the same.
    HIGH = 2  # They make it critical.


@dataclass(frozen=True, slots=True)
class RiskMatrix:
    """`rows[s][o]` lists the rows at a severity and an occurrence, each from least to worst."""

    severities: tuple[Level, ...]
    occurrences: tuple[Level, ...]
    across: str  # What `occurrences` are.
    rows: list[list[list[int]]]
    critical: list[list[int]]  # How many of them are critical.
    undecided: list[list[int]]
    zones: list[list[Zone]]
    unplaced: int  # Rows that lack a severity.


def risk_matrix(worksheet: Worksheet) -> RiskMatrix:
    """Place the rows by severity and occurrence. A rating between two levels goes to the worse.

    A row with no occurrence goes by its item's criticality number, or else under "Not rated".
    """
    scheme, modes = worksheet.scheme, worksheet.modes
    severity_band, occurrence_band = cache(scheme.severity.band), cache(scheme.occurrence.band)
    bands = ((row, severity_band(mode.severity)) for row, mode in enumerate(modes))
    severities = {row: band for row, band in bands if band is not None}
    axis = _axis(worksheet, {row: occurrence_band(modes[row].occurrence) for row in severities})
    rows: list[list[list[int]]] = [[[] for _ in axis.columns] for _ in scheme.severity.levels]
    for row, severity in severities.items():
        rows[severity][axis.places[row]].append(row)
    verdicts = {row: risk.verdict(modes[row], scheme) for row in severities}
    return RiskMatrix(
        scheme.severity.levels,
        tuple(level for level, _ in axis.columns),
        axis.name,
        rows,
        _counts(rows, verdicts, risk.CRITICAL),
        _counts(rows, verdicts, risk.UNDECIDED),
        [
            [_zone(scheme, severity.value, occurrence) for _, occurrence in axis.columns]
            for severity in scheme.severity.levels
        ],
        len(modes) - len(severities),
    )


class _LikelihoodAxis(NamedTuple):
    name: str
    columns: list[tuple[Level, Rating | None]]  # Each with the occurrence that its rows have.
    places: dict[int, int]  # The column of each row.


def _axis(worksheet: Worksheet, bands: Mapping[int, int | None]) -> _LikelihoodAxis:
    """Line up the occurrence levels, the decades of criticality and "Not rated", where needed."""
    scale = worksheet.scheme.occurrence
    places = {row: band for row, band in bands.items() if band is not None}
    unrated = [row for row in bands if row not in places]
    decades, decade_of = _by_criticality(worksheet, unrated)
    levels = scale.levels if places or not unrated else ()
    columns: list[tuple[Level, Rating | None]] = [(level, level.value) for level in levels]
    columns += [(decade, None) for decade in decades]
    if len(decade_of) < len(unrated):
        columns.append((_NOT_RATED, None))
    for row in unrated:
        places[row] = len(levels) + decade_of.get(row, len(decades))
    name = scale.name
    if decades:
        name = f"{name}, then item criticality" if levels else "Item criticality"
    return _LikelihoodAxis(name, columns, places)


def _counts(
    rows: list[list[list[int]]], verdicts: Mapping[int, str], wanted: str
) -> list[list[int]]:
    """Count the rows of each cell that have a verdict."""

    def count(cell: list[int]) -> int:
        return sum(verdicts[row] == wanted for row in cell)

    return [list(map(count, line)) for line in rows]


def _zone(scheme: Scheme, severity: Rating, occurrence: Rating | None) -> Zone:
    mode = FailureMode(severity=severity, occurrence=occurrence)
    at_best = replace(
        mode,
        occurrence=scheme.occurrence.levels[0].value if occurrence is None else occurrence,
        detection=scheme.detection.levels[0].value if scheme.detection else None,
        screen_a="Pass",
        screen_b="Pass",
        screen_c="Pass",
    )
    if risk.is_critical(at_best, scheme):
        return Zone.HIGH
    if risk.is_listed(mode, scheme) or _deserves_attention(mode, scheme):
        return Zone.MEDIUM
    return Zone.LOW


def _deserves_attention(mode: FailureMode, scheme: Scheme) -> bool:
    """Tell the cells that are never critical, and yet are no low risk.

    An occurrence that is not rated counts as the worst.
    """
    occurrence = scheme.occurrence.worst.value if mode.occurrence is None else mode.occurrence
    if scheme.kind is SchemeKind.ACTION_PRIORITY and scheme.detection:
        at_worst = replace(mode, occurrence=occurrence, detection=scheme.detection.worst.value)
        return risk.action_priority(at_worst, scheme) == "M"
    severity = scheme.severity.rank(mode.severity)
    likelihood = scheme.occurrence.rank(occurrence)
    if scheme.has_rpn or severity is None or likelihood is None:
        return False
    # Here the list ignores likelihood, so the matrix's diagonal parts medium from low.
    height, width = len(scheme.severity.levels) - 1, len(scheme.occurrence.levels) - 1
    return severity * width + likelihood * height > height * width


def _by_criticality(
    worksheet: Worksheet, rows: Sequence[int]
) -> tuple[list[Level], dict[int, int]]:
    """Give the decades of item criticality that some rows span, and each row's among them."""
    sums = item_criticalities(worksheet)
    figures = {}
    for row in rows:
        mode = worksheet.modes[row]
        if (own := risk.criticality(mode, worksheet.scheme)) is not None:
            figures[row] = sums[item_class(mode)] if mode.item else own
    if not figures:
        return [], {}
    # Read from the rounded text, so that a sum of 0.009999999999999998 counts as 0.01.
    powers = {row: int(f"{x:.9e}".partition("e")[2]) for row, x in figures.items() if x > 0}
    highest = max(powers.values(), default=0)
    lowest = max(min(powers.values(), default=0), highest - _MOST_DECADES + 1)
    decades = [Level(f"≥ 1e{power}") for power in range(lowest, highest + 1)]
    # Zero, and whatever lies below the lowest decade, is at -1.
    places = {row: max(powers.get(row, lowest - 1) - lowest, -1) for row in figures}
    if -1 not in places.values():
        return decades, places
    return [Level(f"< 1e{lowest}"), *decades], {row: at + 1 for row, at in places.items()}
