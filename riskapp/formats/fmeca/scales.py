"""Works out the scale of each rating of an imported sheet, and says where that is a guess."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from riskapp.formats.fmeca import evidence
from riskapp.formats.fmeca.evidence import FIRM, HINT, STATED, Clue
from riskapp.formats.fmeca.options import RATINGS, End
from riskapp.formats.fmeca.ratings import CATEGORIES, Ratings
from riskapp.formats.fmeca.scale_length import scale_length
from riskapp.formats.fmeca.values import HIGHEST_RATING, Spelling
from riskapp.formats.fmeca.vocabulary import phrase_pattern
from riskapp.formats.sheets.simple_table import folded
from riskapp.formats.sheets.workbook import column_letters
from riskapp.model.fmeca_schemes import SchemeKind

# The texts by which a person would judge each rating, the best first.
_JUDGED_BY = {
    "severity": ("end_effect", "next_effect", "local_effect"),
    "occurrence": ("causes",),
    "detection": ("detection_method", "controls", "causes"),
}


class RatedRow(NamedTuple):
    """A row that is shown to the analyst, to judge a scale by."""

    rating: str
    failure_mode: str
    effect: str


@dataclass(frozen=True, slots=True)
class FoundScale:
    """A scale as it was worked out. Letters and classes are counted from 1."""

    bottom: int
    top: int
    worst: End
    doubts: tuple[str, ...] = ()  # Why it is only assumed.
    extremes: tuple[RatedRow, ...] = ()  # The lowest- and the highest-rated row, to judge it by.
    spelling: Spelling = Spelling.NUMBER
    overruled: str = ""  # What the workbook states against the end that the analyst gave.

    @property
    def is_numeric(self) -> bool:
        return self.spelling is Spelling.NUMBER

    @property
    def is_worded(self) -> bool:
        return self.spelling is Spelling.WORD


def find_scales(ratings: Ratings) -> dict[str, FoundScale]:
    """Give the scale of each rating. Severity comes first, as the others' customs depend on it."""
    severity = _scale(ratings, "severity", None)
    return {"severity": severity} | {role: _scale(ratings, role, severity) for role in RATINGS[1:]}


def _scale(ratings: Ratings, role: str, severity: FoundScale | None) -> FoundScale:
    column, extremes = ratings.columns[role], _extremes(ratings, role)
    given = ratings.options.worst.get(role)
    doubts = [_doubt_of_severity_column(ratings)] if role == "severity" and not given else []
    if column.spelling is Spelling.WORD:  # Known words have their order in themselves.
        return FoundScale(1, 1, End.HIGHEST, tuple(filter(None, doubts)), extremes, column.spelling)
    bottom, top, length_doubt = scale_length(ratings, role)
    clues = _clues(ratings, role, list(_customs(ratings, role, top, severity)))
    # With nothing to go by, A and I are taken as the worst, as in MIL-STD-1629A.
    is_lettered = column.spelling in (Spelling.LETTER, Spelling.CLASS)
    worst, end_doubt = evidence.weigh(clues, End.LOWEST if is_lettered else End.HIGHEST)
    if given or not any(column.counts):  # There is nothing to ask about.
        worst = given or worst
        against = (c.source for c in clues if c.weight == STATED and c.worst is not worst)
        return FoundScale(bottom, top, worst, (), extremes, column.spelling, next(against, ""))
    doubts += [end_doubt, length_doubt]
    return FoundScale(bottom, top, worst, tuple(filter(None, doubts)), extremes, column.spelling)


def _doubt_of_severity_column(ratings: Ratings) -> str:
    """Nothing decides the list more than which column is the severity."""
    column = ratings.severity
    if column.categories:
        return ""
    is_grave = any(phrase_pattern("grave").search(folded(text)) for text in column.marks)
    if column.column in dict(ratings.layout.doubts) and not is_grave:
        return "its heading does not say that it is the severity"
    for other in ratings.second_columns["severity"]:
        is_rival = "severity" in other.concepts and other.spelling is column.spelling
        differs = any(own != second for own, second in column.pairs_with(other))
        if is_rival and differs and not ratings.mirror:
            return f"column {column_letters(other.column)} gives other severities"
    return ""


def _extremes(ratings: Ratings, role: str) -> tuple[RatedRow, ...]:
    column, layout = ratings.columns[role], ratings.layout
    rated = [entry for entry in ratings.entries if column.position(entry)]
    if not rated:
        return ()
    texts = [layout.column_of(name) for name in _JUDGED_BY[role]]
    # Of equals, one that says what happens.
    rated.sort(key=lambda entry: entry.cells.keys().isdisjoint(texts))
    rows = []
    for extreme in (min, max):
        cells = extreme(rated, key=lambda entry: column.position(entry) or 0).cells
        effect = next((cells[at] for at in texts if at in cells), "")
        rows.append(RatedRow(cells[column.column], cells.get(layout.column_of("name"), ""), effect))
    return tuple(rows)


def _clues(ratings: Ratings, role: str, customs: list[Clue]) -> list[Clue]:
    """List the clues to the worst end. The customs count only where the workbook is silent."""
    column, mapped = ratings.columns[role], ratings.mapping.worst.get(role)
    clues, stated = _hints(ratings, role), _statements(ratings, role)
    if mapped:
        stated.append(Clue(mapped, FIRM, "the mapping"))
    elif ratings.is_multiplied and column.is_numeric:
        if role == "severity" and column.has_legend and not (stated or ratings.asked):
            # Some forms multiply ratings of which 1 is the worst, and the legend may say so.
            return [
                *clues,
                Clue(End.HIGHEST, HINT, "the stated RPN (the legend's words are unknown)"),
            ]
        clues.append(Clue(End.HIGHEST, FIRM, "the stated RPN"))
    return clues + (stated or customs)


def _hints(ratings: Ratings, role: str) -> list[Clue]:
    if role == "severity":
        return list(evidence.effect_clues(ratings.layout, ratings.severity))
    if role == "detection" and not (role in ratings.mapping.worst or ratings.is_multiplied):
        # 'High' may be the chance of detection or the risk of missing it, so it only hints.
        clues = evidence.legend_clues(ratings.detection, is_detection=True)
        return [clue._replace(weight=HINT) for clue in clues]
    return []


def _statements(ratings: Ratings, role: str) -> list[Clue]:
    """Give what the workbook states outright. Of detection, its words only hint."""
    if role == "detection":
        return []
    column = ratings.columns[role]
    stated = list(evidence.legend_clues(column, is_detection=False))
    for other in ratings.second_columns[role]:
        stated += evidence.second_column_clues(column, other)
    if role == "severity" and (ratings.mirror or ratings.is_severity_number):
        end = End.LOWEST if ratings.mirror and column.is_category else End.HIGHEST
        stated.append(Clue(end, STATED, "the severity number"))
    return stated


def _customs(ratings: Ratings, role: str, top: int, severity: FoundScale | None) -> Iterator[Clue]:
    """Give what is usual for such a column. `severity` is None while that is being worked out."""
    column = ratings.columns[role]
    if end := _end_in_asked_scheme(ratings, role, top):
        yield Clue(end, FIRM, "the chosen scheme")
    elif column.categories:
        yield Clue(End.LOWEST, FIRM, "categories such as 1R")
    elif severity is None:
        yield from _severity_customs(ratings, top)
    elif column.is_numeric:
        # Where 1 is the worst severity, it may well be the likeliest too. Not so in ECSS.
        is_ecss = top == CATEGORIES and (ratings.in_classes or ratings.severity.categories)
        is_open = severity.worst is End.LOWEST and not is_ecss
        yield Clue(End.HIGHEST, HINT if is_open else FIRM, "custom")
    elif column.spelling is Spelling.LETTER and _is_military_form(ratings, severity):
        yield Clue(End.LOWEST, FIRM, "the form of MIL-STD-1629A")


def _is_military_form(ratings: Ratings, severity: FoundScale) -> bool:
    surely_falls = severity.worst is End.LOWEST and not severity.doubts
    return surely_falls and (ratings.in_classes or ratings.has_inputs)


def _end_in_asked_scheme(ratings: Ratings, role: str, top: int) -> End | None:
    column, usual = ratings.columns[role], ratings.asked_scale(role)
    if usual is None:
        return None
    if ratings.asked is SchemeKind.MIL_STD_1629A and column.spelling is not Spelling.CODE:
        # Its classes and letters fall, and so do classes written as 1 to 4.
        is_rising = column.is_numeric and (role != "severity" or top > CATEGORIES)
        return End.HIGHEST if is_rising else End.LOWEST
    if usual.numbers and column.is_numeric:
        return End.LOWEST if usual.lowest_is_worst and not ratings.is_multiplied else End.HIGHEST
    return None


def _severity_customs(ratings: Ratings, top: int) -> Iterator[Clue]:
    if ratings.in_classes and ratings.has_inputs:
        yield Clue(End.LOWEST, FIRM, "the form of MIL-STD-1629A")
    elif ratings.in_classes or (ratings.has_inputs and top <= CATEGORIES):
        # Only a hint: railway and Russian forms have IV as the worst.
        yield Clue(End.LOWEST, HINT, "the custom for classes")
    if ratings.severity.is_numeric and top == HIGHEST_RATING:
        yield Clue(End.HIGHEST, FIRM, "the custom for ten points")
    elif ratings.severity.is_numeric and ratings.detection.is_numeric:
        yield Clue(End.HIGHEST, HINT, "the custom for three ratings")
