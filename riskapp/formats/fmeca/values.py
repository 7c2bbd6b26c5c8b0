"""What one cell holds: a rating in any of its spellings, a yes or a no, or nothing yet."""

import re
import unicodedata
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
TICKS = set("✓✔√☑●×")
RPN_ROUNDING = 0.51  # A sheet may round the product of ratings such as 2.5 to a whole number.

_DEGREE_OF = {word: rank for rank, name in enumerate(DEGREES) for word in phrases(name, "degrees")}
# '7 - High', 'High (7)', '7/10', 'S = 7' and '(7)'.
_LABELLED = re.compile(
    r"(\d{1,2})\s*[-–—:=.)(/ ]\s*\(?[^\W\d]{3}\D*|[^\W\d]{3}[^\d]*?[ (\[:=–-](\d{1,2})[)\]]?"
    r"|(\d{1,2}) ?(?:/ ?10|\*+)|[A-Z] ?= ?(\d{1,2})|[(\[](\d{1,2})[)\]]"
    # After a dash, a colon, a bracket or a line break, a label may have figures of its own.
    r"|(\d{1,2}) *(?:[-–—:=] *|[(\n])[^\W\d](?:.|\n(?!\s*\d))*"
)
# A second rating in the cell, as in '3 (plant), 9 (user)' or '3 (was 9)'.
_SECOND = re.compile(r"\d\D+(?:[,;/)] *(?:\d|10) *(?:[(:=]|[-–—] )|\b(?:was|now|or) (?:\d|10)\)?$)")
# ECSS's and NASA's categories, classes, codes such as S3, numbers and letters.
_CODE = (
    r"[1-4](?:[ ,/-]*(?:SP|SH|R))+|(?:[123]/)?[12](?:S|R[2-9]?)|1/1|2/2|3/3"
    r"|IV|V|I{1,3}|[A-Z]\d|\d\d?|[A-G]"
)
_CODE_FIRST = re.compile(rf"({_CODE})(?![a-z0-9])\s*([-–—:=.(]?)\s*(.*)", re.IGNORECASE | re.DOTALL)
_CODE_LAST = re.compile(rf"(\D{{2,30}}?)\s*[(\[:=–-]\s*({_CODE})[)\]]?", re.IGNORECASE)
_CLASS = re.compile(r"\b(?:I{1,3}|IV)\b")
_PREFIX = re.compile(r"([^\W\d]{3,12})[. ]+(?=\w)")  # The 'Cat. ' of 'Cat. II'.
_LABEL_END = re.compile(r"\s[-–—]\s|[:;,.(\n]")
_NOTHING = re.compile(r"[-–—_/?.]*|n\.?/?a\.?|tb[dc]|#[A-Z/0]+[!?]?|#N/A|false", re.IGNORECASE)
_YES = phrases("yes") | phrases("single_point") | {"1", "sp", "spf", "r", "sh"}
_NO = phrases("no") | {"0"}
_FULL_WIDTH = {0xFF10 + digit: str(digit) for digit in range(10)}
_LONGEST_LABEL = 250
_LONGEST_NUMBER = 30
_LONGEST_PLACEHOLDER = 11


class Spelling(Enum):
    """The way in which a rating is written."""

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
    if not text or len(text) > _LONGEST_NUMBER or not (text[0].isdecimal() or text[0] in "+-.,−"):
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


def rating_cell(sheet: Sheet, row: int, column: int, text: str) -> str:
    """Give a cell's text, or the rating behind it if that is shown as a date."""
    recovered = rating_behind_date(sheet, row, column)
    return str(recovered) if recovered else text


@lru_cache(maxsize=50_000)
def read_mark(text: str) -> Mark | None:
    """Read a rating in any spelling: '7 - High', 'Cat. II', 'Level A - Frequent', '1R', 'Low'."""
    if (number := number_in(text)) is not None:
        return Mark(Spelling.NUMBER, number, number)
    if len(text) > _LONGEST_LABEL:
        return None
    plain = _without_prefix(unicodedata.normalize("NFKC", text))
    if mark := _code_with_label(plain):
        return mark
    if (number := numeric_rating(text)) is not None:
        label = re.sub(r"\d+", "", text, count=1).strip(" -–:=()")
        return Mark(Spelling.NUMBER, number, number, label)
    if (last := _CODE_LAST.fullmatch(plain)) and degree(last[1]) is not None:
        return _coded(last[2].upper(), last[1])
    rank = degree(plain)
    # 'Low, but catastrophic at sea' is not simply low.
    graver = phrase_pattern(*DEGREES[HIGH_DEGREE + 1 :], table="degrees")
    if rank is None or (rank < HIGH_DEGREE and graver.search(folded(plain))):
        return None
    return Mark(Spelling.WORD, text, rank)


def _means_level(text: str) -> bool:
    """Tell words such as 'Category' and 'Level'."""
    return concepts_of(text) in (["class"], ["rating"])


def _without_prefix(text: str) -> str:
    """Take 'Cat.' or 'Level' off a rating. 'Total 7' is no rating."""
    prefix = _PREFIX.match(text)
    if prefix is None or phrase_pattern("pointer", "sum").match(folded(prefix[1])):
        return text
    return text[prefix.end() :] if _means_level(prefix[1]) else text


def _code_with_label(text: str) -> Mark | None:
    """Read 'II', 'II - Critical' or 'A Frequent', but not 'A broken wire' or the range 'I-II'."""
    match = _CODE_FIRST.fullmatch(text)
    if match is None:
        return None
    code, punctuation, label = match.groups()
    if label and not (punctuation or degree(label) is not None or _means_level(label)):
        return None
    if re.fullmatch(_CODE, label) or (code in CLASSES and _CLASS.search(label)):
        return None
    mark = _coded(code.upper(), label.rstrip(")"))
    # With further figures it may be two ratings, which `numeric_rating` looks into.
    return None if mark.spelling is Spelling.NUMBER and any(map(str.isdigit, label)) else mark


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
    if text in TICKS or word in _YES:
        return True
    return False if word in _NO else None


def is_placeholder(text: str) -> bool:
    """Tell '-', 'n/a', 'TBD' and error values, which say that there is nothing yet."""
    return len(text) <= _LONGEST_PLACEHOLDER and bool(_NOTHING.fullmatch(text))
