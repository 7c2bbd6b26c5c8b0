"""The words of FMECA worksheets, from a file for each language in `resources/words`."""

import re
import tomllib
from functools import cache, lru_cache

from rapidfuzz.distance import OSA

from riskapp.formats.sheets.simple_table import folded
from riskapp.formats.shipped import shipped

# The degrees of rating words, from the least to the worst.
DEGREES = ("nil", "negligible", "very_low", "low", "medium", "high", "very_high", "extreme")
LONGEST_HEADING = 300  # Characters that are looked at.

# A slip in a shorter word gives another word, as 'rate' and 'date' show.
_SHORTEST_MISSPELLABLE = 6
_SHORTEST_STEM, _LONGEST_STEM = 4, 16
_JARGON_SHARE = 0.75  # Of a heading's words. One in four may be unknown, such as a firm's name.

_LANGUAGES = [
    tomllib.loads(path.read_text("utf-8"))
    for path in sorted((shipped("resources") / "words").glob("*.toml"))
]
_HEADING_WORDS: list[tuple[str, bool, str]] = [
    (folded(word), word.endswith("*"), concept.replace("_", " "))
    for language in _LANGUAGES
    for concept, words in language["headings"].items()
    for word in words.split()
]
_EXACT = {word: concept for word, is_stem, concept in _HEADING_WORDS if not is_stem}
_STEMS = {word: concept for word, is_stem, concept in _HEADING_WORDS if is_stem}
_MISSPELLABLE = {
    word: concept
    for word, concept in (_EXACT | _STEMS).items()
    if len(word) >= _SHORTEST_MISSPELLABLE
}

# How surely each letter, standing alone, names each role.
LETTERS: dict[str, dict[str, float]] = {
    letter: roles
    for language in _LANGUAGES
    for letter, roles in language.get("letters", {}).items()
}

# Chinese has no spaces, so its words are picked out of the text, the longest first.
_HAN = "\u3400-\u9fff"
_IS_HAN = re.compile(f"[{_HAN}]")
_HAN_GAP = re.compile(f"(?<=[{_HAN}]) (?=[{_HAN}])")
_HAN_WORD = re.compile("|".join(sorted(filter(_IS_HAN.match, _EXACT), key=len, reverse=True)))
# German joins words: Fehlerursache, Entdeckungsmassnahme, Ausfallrate.
_COMPOUND = re.compile(
    r"\b(fehler|ausfall)"
    r"(?=ursach|folge|auswirk|rate|wahrsch|entdeck|erkenn|nr|bedeut|schwere|haufig|beschreib)"
)
_MEASURE = re.compile(r"(?<=\w)(?=massnahme)")
# Where words were run together: FailureMode, Cause1, pRPN.
_JOINED = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[^\W\d_])(?=\d)|(?<=\bp)(?=[A-Z]{3})")
# The (s) of Cause(s).
_PLURAL = re.compile(r"(?<=[a-zé])\((?:s|e|es|n|en)\)")
# S E V.
_SPELT_OUT = re.compile(r"\b[a-z](?: [a-z]\b){2,}")
# 'Cause 3', but not 'Severity 1-10'.
_COUNTED = re.compile(r"^[^(\[]*[a-z] #?\d+(?![\d ]*(?:-|–|to|\^))")
_CYRILLIC_O = re.compile(r"(?<=[a-z] )\u043e\b")  # Typed for the Latin one, as in S x O x D.


@cache
def phrases(kind: str, table: str = "phrases") -> frozenset[str]:
    """Give one kind of phrase in all languages, in lower case and without accents."""
    lists = (language[table].get(kind, "") for language in _LANGUAGES)
    return frozenset(folded(phrase) for text in lists for phrase in text.split(",")) - {""}


@cache
def phrase_pattern(*kinds: str, table: str = "phrases") -> re.Pattern[str]:
    """Match phrases of these kinds as whole words of folded text."""
    wanted = sorted({phrase for kind in kinds for phrase in phrases(kind, table)}, reverse=True)
    letter = rf"[^\W\d{_HAN}]"
    return re.compile(f"(?<!{letter})(?:{'|'.join(wanted)})(?!{letter})")


@lru_cache(maxsize=20_000)
def words_of(text: str) -> tuple[str, ...]:
    """Split a heading into words, mending 'S E V', 'FailureMode' and 'Se-ver-ity'."""
    text = _PLURAL.sub("", text[:LONGEST_HEADING])
    text = re.sub(r"(?<=[a-zä])-\s*\n\s*(?=[a-z])", "", text)
    text = folded(_JOINED.sub(" ", re.sub(r"(?<=\w) ?[×*] ?(?=\w)", " x ", text)))
    if not text.isascii():
        text = _HAN_WORD.sub(r" \g<0> ", _HAN_GAP.sub("", _CYRILLIC_O.sub("o", text)))
    text = _SPELT_OUT.sub(lambda letters: letters[0].replace(" ", ""), text)
    if (whole := text.replace(" ", "")) in _MISSPELLABLE and whole in _EXACT:
        return (whole,)
    return tuple(_MEASURE.sub(" ", _COMPOUND.sub(r"\1 ", text)).split())


@lru_cache(maxsize=20_000)
def concept_of(word: str) -> str | None:
    """Say what a word is about, allowing one slip in a long one."""
    if word in _EXACT:
        return _EXACT[word]
    for length in range(min(len(word), _LONGEST_STEM), _SHORTEST_STEM - 1, -1):
        if word[:length] in _STEMS:
            return _STEMS[word[:length]]
    if len(word) < _SHORTEST_MISSPELLABLE - 1:
        return None
    for known, concept in _MISSPELLABLE.items():
        if known[0] == word[0]:
            lengths = range(len(known) - 1, len(known) + 2) if known in _STEMS else [len(word)]
            if any(OSA.distance(word[:length], known, score_cutoff=1) <= 1 for length in lengths):
                return concept
    return None


def concepts_of(text: str) -> list[str]:
    """List what a heading's words are about, in order, without fillers and unknown words."""
    concepts = map(concept_of, words_of(text))
    return [concept for concept in concepts if concept and concept != "filler"]


def is_jargon(text: str) -> bool:
    """Tell whether a cell holds nothing but the words of headings. 'Cause 3' is data."""
    if _COUNTED.search(text[:LONGEST_HEADING]):
        return False
    words = [word for word in words_of(text) if not word.isdigit()]
    known = sum(
        concept_of(word) is not None or (len(word) == 1 and not _IS_HAN.match(word))
        for word in words
    )
    return bool(words) and known >= _JARGON_SHARE * len(words)
