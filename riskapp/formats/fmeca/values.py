"""What cells hold: ratings in their many spellings, and the look of a whole column."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

from riskapp.formats.fmeca.vocabulary import DEGREES, concepts_of, phrase_pattern, phrases
from riskapp.formats.sheets.simple_table import folded
from riskapp.formats.sheets.workbook import Sheet
from riskapp.model.errors import InputError
from riskapp.model.fmeca_scales import ecss_category, nasa_category
from riskapp.model.fmeca_schemes import Rating, whole_if_possible
from riskapp.model.quantities import parse_number

HIGHEST_RATING = 10
CLASSES = ("I", "II", "III", "IV", "V")
LEVEL_LETTERS = "ABCDEFG"
HIGH_DEGREE = DEGREES.index("high")

_DEGREE_OF = {word: rank for rank, name in enumerate(DEGREES) for word in phrases(name, "degrees")}
_LABELLED = re.compile(
    r"(\d{1,2})\s*[-–—:=.)(/ ]\s*\(?[^\W\d]{3}\D*|[^\W\d]{3}[^\d]*?[ (\[:=–-](\d{1,2})[)\]]?"
    r"|(\d{1,2}) ?(?:/ ?10|\*+)|[A-Z] ?= ?(\d{1,2})|[(\[](\d{1,2})[)\]]"
    # After a dash, a colon, a bracket or a line break, a label may have figures of its own.
    r"|(\d{1,2}) *(?:[-–—:=] *|[(\n])[^\W\d](?:.|\n(?!\s*\d))*"
)
# A second rating in the cell, as in '3 (plant), 9 (user)' or '3 (was 9)'.
_SECOND = re.compile(r"\d\D+(?:[,;/)] *(?:\d|10) *(?:[(:=]|[-–—] )|\b(?:was|now|or) (?:\d|10)\)?$)")
_TRIPLE = re.compile(r"(?:[1-9]|10)(?: ?[/x×*] ?(?:[1-9]|10)){2}")
_CODE = (
    r"[1-4](?:[ ,/-]*(?:SP|SH|R))+|(?:[123]/)?[12](?:S|R[2-9]?)|1/1|2/2|3/3"
    r"|IV|V|I{1,3}|[A-Z]\d|\d\d?|[A-G]"
)
_CODE_FIRST = re.compile(rf"({_CODE})(?![a-z0-9])\s*([-–—:=.(]?)\s*(.*)", re.IGNORECASE | re.DOTALL)
_CODE_LAST = re.compile(rf"(\D{{2,30}}?)\s*[(\[:=–-]\s*({_CODE})[)\]]?", re.IGNORECASE)
_CLASS = re.compile(r"\b(?:I{1,3}|IV)\b")
_PREFIX = re.compile(r"([^\W\d]{3,12})[. ]+(?=\w)")
_LABEL_END = re.compile(r"\s[-–—]\s|[:;,.(\n]")
_NOTHING = re.compile(r"[-–—_/?.]*|n\.?/?a\.?|tb[dc]|#[A-Z/0]+[!?]?|#N/A|false", re.IGNORECASE)
_YES_OR_NO = phrases("yes") | phrases("no")
_TICKS = set("✓✔√☑●×")
_FULL_WIDTH = {0xFF10 + digit: str(digit) for digit in range(10)}
_LONGEST_LABEL = 250
_HIGHEST_WEIGHT = 1000  # Some teams rate up to 100; beyond that, a number is a count or a key.


class Spelling(Enum):
    NUMBER = auto()
    CATEGORY = auto()  # 1R, 2SP
    CLASS = auto()  # I to V
    LETTER = auto()
    CODE = auto()  # S1, S2
    WORD = auto()


@dataclass(frozen=True, slots=True)
class Mark:
    """A rating as it is written, before anything is known of its scale."""

    spelling: Spelling
    value: Rating
    position: float  # Its number, such as 2 for II, B or S2. Of a word, its degree.
    label: str = ""


@lru_cache(maxsize=50_000)
def number_in(text: str) -> int | float | None:
    """Read a cell that is a number and nothing else."""
    if not text or len(text) > 30 or not (text[0].isdecimal() or text[0] in "+-.,−"):
        return None
    try:
        return whole_if_possible(parse_number(text.translate(_FULL_WIDTH)))
    except InputError:
        return None


@lru_cache(maxsize=50_000)
def numeric_rating(text: str) -> int | float | None:
    """Read 7, '7,0', '7 - High' or 'High (7)'."""
    if (number := number_in(text)) is not None or len(text) > _LONGEST_LABEL:
        return number
    match = _LABELLED.fullmatch(text)
    if not match or phrase_pattern("pointer").match(folded(text[:20])) or _SECOND.search(text):
        return None
    number = int(next(filter(None, match.groups())))
    return number if number <= HIGHEST_RATING else None


def rating_behind_date(sheet: Sheet, row: int, column: int) -> int | None:
    """Recover a rating that a date format shows as a day of January 1900."""
    serial = sheet.dates.get((row, column))
    return int(serial) if serial and serial % 1 == 0 and 0 < serial <= HIGHEST_RATING else None


@lru_cache(maxsize=50_000)
def read_mark(text: str) -> Mark | None:
    """Read a rating in any spelling: '7 - High', 'Cat. II', 'Level A - Frequent', '1R', 'Low'."""
    if (number := number_in(text)) is not None:
        return Mark(Spelling.NUMBER, number, number)
    if len(text) > _LONGEST_LABEL:
        return None
    plain = unicodedata.normalize("NFKC", text)
    prefix = _PREFIX.match(plain)
    is_other = prefix and phrase_pattern("pointer", "sum").match(folded(prefix[1]))
    if prefix and not is_other and concepts_of(prefix[1]) in (["class"], ["rating"]):
        plain = plain[prefix.end() :]
    if first := _CODE_FIRST.fullmatch(plain):
        code, punctuation, label = first.groups()
        # 'A broken wire' is no level, but 'A Frequent' is.
        is_labelled = (
            punctuation
            or degree(label) is not None
            or concepts_of(label) in (["class"], ["rating"])
        )
        is_range = re.fullmatch(_CODE, label) or (code in CLASSES and _CLASS.search(label))
        if (is_labelled or not label) and not is_range:
            mark = _coded(code.upper(), label.rstrip(")"))
            if mark.spelling is not Spelling.NUMBER or not any(map(str.isdigit, label)):
                return mark
    if (number := numeric_rating(text)) is not None:
        return Mark(
            Spelling.NUMBER, number, number, re.sub(r"\d+", "", text, count=1).strip(" -–:=()")
        )
    if (last := _CODE_LAST.fullmatch(plain)) and degree(last[1]) is not None:
        return _coded(last[2].upper(), last[1])
    rank = degree(plain)
    # 'Low, but catastrophic at sea' is not simply low.
    graver = phrase_pattern(*DEGREES[HIGH_DEGREE + 1 :], table="degrees")
    if rank is None or (rank < HIGH_DEGREE and graver.search(folded(plain))):
        return None
    return Mark(Spelling.WORD, text, rank)


def _coded(code: str, label: str) -> Mark:
    if code.isdecimal():
        return Mark(Spelling.NUMBER, int(code), int(code), label)
    if code in CLASSES:
        return Mark(Spelling.CLASS, code, CLASSES.index(code) + 1, label)
    if len(code) == 1:
        return Mark(Spelling.LETTER, code, LEVEL_LETTERS.find(code) + 1, label)
    if ecss_category(code) or nasa_category(code):
        return Mark(Spelling.CATEGORY, code, int(code[0]), label)
    return Mark(Spelling.CODE, code, int(re.sub(r"\D", "", code) or 0), label)


def degree(text: str) -> int | None:
    """Place a word such as 'High' among the rating words. A remark may follow it."""
    word, *remark = _LABEL_END.split(text[:_LONGEST_LABEL], maxsplit=1)
    rank = _DEGREE_OF.get(folded(word))
    # 'Minor - Major' is a range.
    return None if remark and _DEGREE_OF.get(folded(remark[0]), rank) != rank else rank


def is_level(text: str) -> bool:
    """Tell a letter, a class or a rating word from other text."""
    mark = read_mark(text)
    return mark is not None and mark.spelling is not Spelling.NUMBER


def is_rating(text: str) -> bool:
    """Tell any rating but the 0 that a formula shows for an empty cell."""
    mark = read_mark(text)
    return mark is not None and mark.value != 0


def read_flag(text: str) -> bool | None:
    """Read a yes, a no or a tick. A remark may follow it."""
    word = folded(_LABEL_END.split(text[:30])[0])
    if text in _TICKS or word in phrases("yes") | phrases("single_point") | {
        "1",
        "sp",
        "spf",
        "r",
        "sh",
    }:
        return True
    return False if word in phrases("no") | {"0"} else None


def is_placeholder(text: str) -> bool:
    """Tell '-', 'n/a', 'TBD' and error values, which say that there is nothing yet."""
    return len(text) < 12 and bool(_NOTHING.fullmatch(text))


@dataclass(frozen=True, slots=True)
class Profile:
    """The look of a column. The shares are of its filled cells."""

    filled: int
    ratings: float  # Numbers from 1 to 10.
    numbers: float
    quantities: float  # Numbers, with or without a unit.
    off_scale: float  # Numbers that no scale has, such as rates and ticket numbers.
    levels: float
    classes: bool  # Some are plainly severities, such as II, 1R or Catastrophic.
    triples: float  # Three ratings in one cell.
    flags: float  # Yes or no.
    codes: float  # Such as 1.2.3 or FM-07.

    @property
    def is_numeric(self) -> bool:
        return max(self.ratings, self.numbers) >= 0.4 and self.levels < 0.5


def profile(sheet: Sheet, column: int, rows: Iterable[int]) -> Profile:
    texts = [
        str(rating_behind_date(sheet, row, column) or text)
        for row in rows
        if (text := sheet.cell(row, column))
        and text != "0"
        and not is_placeholder(text)
        and (row, column) not in sheet.uncalculated
    ]
    count = max(1, len(texts))
    marks = [mark for text in texts if (mark := read_mark(text))]
    ratings = [mark.position for mark in marks if mark.spelling is Spelling.NUMBER]
    # 'To be assessed' counts once, however often it is said.
    words = {text.casefold() for text in texts if not read_mark(text) or is_level(text)}
    return Profile(
        filled=len(texts),
        ratings=sum(1 <= n <= HIGHEST_RATING for n in ratings) / max(1, len(ratings) + len(words)),
        numbers=sum(number_in(text) is not None for text in texts) / count,
        quantities=sum(number_in(text.split()[0]) is not None for text in texts) / count,
        off_scale=sum(not 1 <= number <= _HIGHEST_WEIGHT for number in ratings) / count,
        levels=sum(map(is_level, texts)) / count,
        classes=any(map(_is_severity, marks)),
        triples=sum(bool(_TRIPLE.fullmatch(text)) for text in texts) / count,
        flags=sum(folded(text[:10]) in _YES_OR_NO or text in _TICKS for text in texts) / count,
        codes=sum(map(_is_code, texts)) / count,
    )


def _is_severity(mark: Mark) -> bool:
    if mark.spelling is Spelling.WORD:
        return mark.position > HIGH_DEGREE
    return mark.spelling in (Spelling.CLASS, Spelling.CATEGORY)


def _is_code(text: str) -> bool:
    if len(text) > 24:
        return False
    return len(text) == 1 or (any(map(str.isdigit, text)) and not re.search(r"[^\W\dA-Z]{3}", text))
