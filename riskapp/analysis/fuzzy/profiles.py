"""Scores from 1 to 5 for an expert's title, experience and education (Pansini 2021)."""

import re
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass

TITLES = {
    "Professor": 5,
    "Chief engineer": 5,
    "Director": 5,
    "Assistant professor": 4,
    "Senior engineer": 4,
    "Manager": 4,
    "Junior engineer": 3,
    "Factory inspector": 3,
    "Technician": 2,
    "Graduate apprentice": 2,
    "Operator": 1,
}
EDUCATION = {"PhD": 5, "Master": 4, "Bachelor": 3, "Technical diploma": 2, "Diploma": 1}

_YEARS_FOR_NEXT_SCORE = (2, 5, 10, 20)
_SPELLINGS = {
    spelling: word
    for word, spellings in {
        "professor": "prof",
        "assistant": "asst assist",
        "associate": "assoc",
        "senior": "sr snr sen",
        "junior": "jr jnr jun",
        "engineer": "eng engr",
        "director": "dir",
        "manager": "mgr",
        "graduate": "grad",
        "technical": "tech",
        "phd": "doctorate doctoral doctor dphil dsc scd engd deng dr",
        "master": "masters msc ms ma meng mba mphil mtech mres",
        "bachelor": "bachelors bsc bs ba beng btech",
    }.items()
    for spelling in spellings.split()
}
_FILLERS = frozenset({"degree", "of", "in", "full"})
# These change a rank, so "associate professor" is not scored as "professor".
_RANK_WORDS = frozenset(
    {"acting", "adjunct", "apprentice", "assistant", "associate", "candidate", "chief", "deputy"}
    | {"graduate", "intern", "junior", "lead", "no", "not", "postgraduate", "principal", "senior"}
    | {"student", "trainee", "vice"}
)


@dataclass(frozen=True, slots=True)
class Match:
    """The entry of a scoring table that some text stands for."""

    entry: str
    score: int
    exact: bool  # False where words were passed over, as in "senior propulsion engineer".


def match_title(text: str) -> Match | None:
    """Score a title in any letter case, abbreviated or not. A bare 1 to 5 is taken as the score."""
    return _match(text, TITLES)


def match_education(text: str) -> Match | None:
    """Score a degree such as 'Ph.D.', 'MSc' or "Bachelor's degree"."""
    return _match(text, EDUCATION)


def experience_score(years: float) -> int:
    """Score 1 for under 2 years of experience, up to 5 for 20 years or more."""
    return 1 + bisect_right(_YEARS_FOR_NEXT_SCORE, years)


def _match(text: str, table: Mapping[str, int]) -> Match | None:
    if re.fullmatch(r"[1-5](\.0)?", text.strip()):
        return Match(text.strip(), int(float(text)), exact=True)
    # A full stop joins the letters of "Ph.D." but parts the words of "Sr.Engineer".
    readings = (_words(text.replace(".", "")), _words(re.sub(r"\. ?", "", text)), _words(text))
    ranks = frozenset().union(*readings) & _RANK_WORDS
    found = (_best_entry(words, table) for words in readings)
    matches = [match for match in found if match and ranks <= _words(match.entry)]
    return max(matches, key=lambda match: match.exact, default=None)


def _best_entry(words: frozenset[str], table: Mapping[str, int]) -> Match | None:
    found = {entry: _words(entry) for entry in table if _words(entry) <= words}
    fullest = [
        entry for entry in found if not any(found[entry] < other for other in found.values())
    ]
    if len({table[entry] for entry in fullest}) != 1:
        return None
    return Match(fullest[0], table[fullest[0]], exact=found[fullest[0]] == words)


def _words(text: str) -> frozenset[str]:
    words = re.findall(r"[^\W_]+", re.sub("['’]", "", text.casefold()))
    return frozenset(_SPELLINGS.get(word, word) for word in words) - _FILLERS
