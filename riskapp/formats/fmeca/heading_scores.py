"""The roles that the words of one heading suggest, each with a score from `score_levels`.

Words are first turned into concepts by `vocabulary`, so that the rules hold in every language.
"""

import re
import unicodedata
from functools import lru_cache

from riskapp.formats.fmeca.options import RATINGS
from riskapp.formats.fmeca.score_levels import (
    CERTAIN,
    CLEAR,
    FAINT,
    FAIR,
    GOOD,
    LIKELY,
    NEARLY_CERTAIN,
    POSSIBLE,
    SURE,
    VAGUE,
    WEAK,
)
from riskapp.formats.fmeca.vocabulary import (
    LETTERS,
    LONGEST_HEADING,
    concept_of,
    concepts_of,
    phrase_pattern,
    words_of,
)

Scores = dict[str, float]  # By role.

BRACKETS = re.compile(r"[(\[][^()\[\]]{2,}[)\]]|(?<=\s)[(\[]\w[)\]]")
_QUESTION = re.compile(r"(?<=\w)\s*(?:\n|:| - | – )\s*(?=(?:What|How|In what|Who|Why|Which)\b)")

# Scores between two levels, each to settle one rivalry.
_FAILURE_TYPE = 0.98  # 'Failure type' gives way to 'Failure mode'.
_TEXT_ABOUT_RATING = 0.72  # 'Severity rationale' is no rating, unless it holds ratings.
_STEP_AS_COMPONENT = 0.65  # 'Process step' is the component only if another is the function.
_SYSTEM_AS_COMPONENT = 0.55  # 'System' is the subsystem only if another is the component.

# What a score is multiplied by.
_ONLY_IN_EXPLANATION = 0.7  # 'Ranking (severity of the effect)'.
_SYMBOL_IN_BRACKETS = 0.9  # 'Weight (S)', 'Share (α)'.
_BESIDE_UNKNOWN_WORD = 0.6  # The S of 'S number plate' may mean anything.
_OUTER_LEVEL = 0.6  # AIAG-VDA's next higher and next lower levels, around the focus element.
_NOT_THE_SUBJECT = 0.5  # The 'Item' of 'Item failure mode'.
_NUMBER_OF_IT = 0.9  # 'Part no.' gives way to 'Part'.

_FOCUS_BONUS = 0.2  # AIAG-VDA's focus element is the one that fails.
_PLAIN_WORDS, _MOST_EXTRA_WORDS, _COST_OF_A_WORD = 2, 20, 0.012  # The plainest heading wins.

# Words that may stand beside a letter, as in 'New S' or 'S rating'.
_BESIDE_LETTER = {"residual", "current", "rating", "end", "due", "mitigation", "action"}
_SUBJECTS = {
    *("failure", "mode", "failure mode", "effect", "cause", "control", "prevention", "detection"),
    *("mitigation", "action", "recommended", "function", "requirement", "item", "system", "step"),
    *("owner", "status", "remarks", "rationale", "problem", "risk"),
}
_TITLE_WORDS = {
    *("analysis", "failure", "mode", "failure mode", "effect", "criticality", "risk", "function"),
    *("step", "system", "problem"),
}
_OF_A_FAILURE = {"effect", "cause", "failure", "mode", "failure mode", "problem", "risk"}
_OF_A_FIGURE = {"rate", "ratio", "probability", "occurrence", "severity", "class", "rating", "date"}
_ABOUT_A_RATING = {"control", "method", "action", "rationale", "remarks", "description", "source"}
_ABOUT_A_RATING |= {"status"}
_ROW_ID_WORDS = {"id", "failure", "mode", "failure mode", "risk", "analysis", "problem"}
_OTHER_NUMBERS = {"description", "priority", "severity", "source", "ticket", "phase"}
# What a column may rate when its heading has only this word, and its values are ratings.
_RATING_HINTS = {
    "mitigation": ("detection", LIKELY),
    "control": ("detection", VAGUE),
    "effect": ("severity", FAIR),
    "class": ("severity", FAINT),
    "rating": ("rpn", FAINT),
    "cause": ("occurrence", POSSIBLE),
}


@lru_cache(maxsize=20_000)
def scores_of(text: str) -> Scores:
    """Score a heading. The result is shared, and must not be changed."""
    main = main_part(text)
    scores = _phrase_scores(main)
    if main != text:
        for role, score in _phrase_scores(text).items():
            scores.setdefault(role, _ONLY_IN_EXPLANATION * score)
        for aside in BRACKETS.findall(text):
            symbols = _letter_scores(aside) | _input_scores(set(concepts_of(aside)))
            for role, score in symbols.items():
                scores[role] = max(scores.get(role, 0), _SYMBOL_IN_BRACKETS * score)
    return scores


def main_part(text: str) -> str:
    """Leave out what explains a heading: brackets, and a question after it."""
    bare = BRACKETS.sub(" ", unicodedata.normalize("NFKC", text[:LONGEST_HEADING]))
    bare = _QUESTION.split(bare)[0]
    return bare if words_of(bare) else text


def _scaled(scores: Scores, factor: float) -> Scores:
    return {role: score * factor for role, score in scores.items()}


def _phrase_scores(text: str) -> Scores:
    concepts, words = concepts_of(text), words_of(text)
    about = set(concepts)
    if "analysis" in about and about <= _TITLE_WORDS:  # The form's title.
        return {}
    if "action priority" in about or about - {"analysis"} == {"action", "priority"}:
        return {"action_priority": CERTAIN}
    if "single point" in about or phrase_pattern("single_point").search(" ".join(words)):
        return {"single_point": CERTAIN}
    scores = _text_scores(concepts) | _rating_scores(concepts) | _input_scores(about)
    scores |= _letter_scores(text)
    if words[:1] == ("2",) or "focus" in about:  # AIAG-VDA numbers its three levels.
        for role in scores.keys() & {"function", "component"}:
            scores[role] += _FOCUS_BONUS
    extra_words = min(max(len(words) - _PLAIN_WORDS, 0), _MOST_EXTRA_WORDS)
    return _scaled(scores, 1 - _COST_OF_A_WORD * extra_words)


def _letter_scores(text: str) -> Scores:
    """Score one letter, such as 'S', with at most two other words."""
    words = [word for word in words_of(text) if not word.isdigit() and word != "to"]
    letters = [word for word in words if word in LETTERS]
    others = [word for word in words if word not in LETTERS]
    if len(letters) != 1 or len(others) > 2:
        return {}
    about = {concept_of(word) for word in others}
    if not about <= {*_BESIDE_LETTER, "filler", None}:
        return {}
    return _scaled(LETTERS[letters[0]], _BESIDE_UNKNOWN_WORD if None in about else 1)


def _rating_scores(concepts: list[str]) -> Scores:
    about = set(concepts)
    if "rpn" in about or {"risk", "priority"} <= about:
        return {"rpn": CERTAIN}
    if "product" in about:  # 'S x O' is the RPN only where there is no third rating.
        return {"rpn": FAINT}
    named = [concept for concept in concepts if concept in RATINGS]
    if len(set(named)) > 1:  # 'Severity x occurrence'.
        return {"rpn": POSSIBLE, named[0]: POSSIBLE}
    is_text = not about.isdisjoint(_ABOUT_A_RATING)
    if named:
        return {named[0]: _TEXT_ABOUT_RATING if is_text else CERTAIN}
    if "probability" in about:
        return {"occurrence": _TEXT_ABOUT_RATING if is_text else SURE}
    return _vague_rating_scores(about)


def _vague_rating_scores(about: set[str]) -> Scores:
    """Score a heading that names no rating, for the case that its values are ratings."""
    if "criticality" in about:
        return {"rpn": FAIR, "severity": VAGUE}
    if about & {"risk", "priority"}:
        return {"rpn": FAIR}
    if {"problem", "rating"} <= about:  # 'Hazard score'.
        return {"rpn": FAIR, "severity": VAGUE}
    if "id" in about:  # 'Control no.' counts the controls, and does not rate them.
        return {}
    return dict(hint for concept, hint in _RATING_HINTS.items() if concept in about)


def _input_scores(about: set[str]) -> Scores:
    """Score MIL-STD-1629A's β, α, λ and t. A heading with several of them is their product."""
    if "criticality" in about or len(about & {"alpha", "beta", "lambda"}) > 1:
        return {}
    if "beta" in about or {"effect", "probability"} <= about:
        return {"effect_probability": CERTAIN}
    if "alpha" in about or ("ratio" in about and about & {"mode", "failure", "failure mode"}):
        return {"mode_ratio": CERTAIN}
    if "lambda" in about or {"failure", "rate"} <= about:
        # λ is the item's rate, so 'Mode failure rate' gives way to it.
        return {"failure_rate": GOOD if "mode" in about else CERTAIN}
    return {"operating_time": GOOD} if "time" in about and "detection" not in about else {}


def _text_scores(concepts: list[str]) -> Scores:
    """Score the columns of text. Of several subjects, the first is what the column is about."""
    about = set(concepts)
    subjects = [concept for concept in concepts if concept in _SUBJECTS]
    leading = subjects[0] if subjects else ""
    scores = _item_scores(about, leading)
    if about & _OF_A_FAILURE:
        failure = _failure_scores(about, subjects)
        if max(failure.values(), default=0) >= FAIR:
            scores.pop("number", None)
            scores = _scaled(scores, _NOT_THE_SUBJECT)
        scores |= failure
    if response := _response_scores(about):
        if leading in ("cause", "effect") and about.isdisjoint(("method", "control")):
            scores |= _scaled(response, _NOT_THE_SUBJECT)
        else:
            scores = _scaled(scores, _NOT_THE_SUBJECT) | response
    if "id" in about and len(about) <= 3 and about.isdisjoint(_OTHER_NUMBERS):
        return _as_identifier(scores, about)
    return scores


def _as_identifier(scores: Scores, about: set[str]) -> Scores:
    """Score 'Failure mode no.', which numbers the rows, or 'Part no.', which may."""
    if about <= _ROW_ID_WORDS:
        return _scaled(scores, _NOT_THE_SUBJECT) | {"number": CERTAIN}
    scores = _scaled(scores, _NUMBER_OF_IT) | {"number": FAIR}
    if about == {"id", "function"}:
        scores |= {"function_number": SURE, "number": 0}
    return scores


def _item_scores(about: set[str], leading: str) -> Scores:
    """Score what fails, and when."""
    level = _OUTER_LEVEL if about & {"next", "lower"} else 1
    if "phase" in about and about.isdisjoint(("function", "effect", "cause", "time")):
        return {"phase": SURE}
    if "function" in about:
        return _function_scores(about, leading, level)
    if "step" in about and (leading == "step" or "item" not in about):
        return _scaled({"function": LIKELY, "component": _STEP_AS_COMPONENT}, level) | {
            "number": VAGUE
        }
    if "item" in about:
        score = NEARLY_CERTAIN if "description" in about else SURE
        return {"component": level * score, "number": POSSIBLE}
    if "system" in about:
        return {"component": _SYSTEM_AS_COMPONENT, "subsystem": POSSIBLE}
    if "requirement" in about:
        return {"function": level * WEAK}
    if about == {"residual"}:  # 'Result'.
        return {"end_effect": VAGUE}
    return {"name": FAINT} if about == {"description"} else {}


def _function_scores(about: set[str], leading: str, level: float) -> Scores:
    if {"item", "id"} <= about and "description" not in about:
        # MIL-STD-1629A's 'Item/functional identification'.
        return {"component": NEARLY_CERTAIN, "function": FAIR}
    if about & {"item", "step"} and leading != "function":  # 'Item / function'.
        return {"function": level * SURE, "component": POSSIBLE}
    return {"function": level * CERTAIN, "component": 0}


def _failure_scores(about: set[str], subjects: list[str]) -> Scores:
    """Score the failure mode, its causes and its effects."""
    is_mode = "failure mode" in about or ("failure" in about and bool(about & {"mode", "type"}))
    topic = next((concept for concept in subjects if concept in ("effect", "cause")), None)
    if topic is None:
        return _mode_scores(about, is_mode)
    # 'Failure modes and causes' is the mode, unless another column has the better claim.
    as_mode = {"name": GOOD} if is_mode and subjects[0] != topic else {}
    if topic == "cause":
        return as_mode | {"causes": SURE if as_mode else CERTAIN}
    return _effect_level_scores(about) or as_mode | {"end_effect": CLEAR, "local_effect": FAIR}


def _effect_level_scores(about: set[str]) -> Scores:
    """Score an effect whose heading says at which level it is felt."""
    if "end" in about:
        return {"end_effect": CERTAIN, "next_effect": FAIR}
    if "local" in about:
        return {"local_effect": CERTAIN}
    if "system" in about:
        return {"end_effect": NEARLY_CERTAIN, "next_effect": FAIR}
    return {"next_effect": CERTAIN} if "next" in about else {}


def _mode_scores(about: set[str], is_mode: bool) -> Scores:
    if about & _OF_A_FIGURE:  # 'Failure mode ratio'.
        return {}
    if is_mode:
        return {"name": _FAILURE_TYPE if "type" in about else CERTAIN}
    if "failure" in about:
        return {"name": LIKELY if "function" in about else GOOD}
    if "mode" in about:  # But not 'Mission mode'.
        return {"name": FAIR} if about <= {"mode", "problem", "description"} else {}
    return {"name": FAIR if "problem" in about else POSSIBLE}


def _response_scores(about: set[str]) -> Scores:
    """Score what is done about a failure, and by whom and when."""
    if "owner" in about:
        return {"owner": CERTAIN}
    if "status" in about:
        return {"status": CERTAIN}
    if "taken" in about and about != {"taken", "date"}:
        return {"action_taken": CERTAIN}
    if about & {"due", "date"} and about <= {"due", "date", "action", "taken", "end"}:
        return {"due": SURE if "due" in about else POSSIBLE}
    if "rationale" in about and "action" not in about:
        return {"rationale": SURE} if about <= {"rationale", "criticality"} else {}
    if "recommended" in about:
        return {"actions": CERTAIN if "action" in about or len(about) == 1 else SURE}
    return {"remarks": SURE} if "remarks" in about else _measure_scores(about)


def _measure_scores(about: set[str]) -> Scores:
    """Tell the controls that are in place from the actions that are proposed."""
    is_proposed = "action" in about and "current" not in about
    if "detection" in about:
        return {"detection_method": LIKELY if is_proposed else SURE}
    if is_proposed:
        may_be_in_place = about & {"prevention", "mitigation", "control"}
        return {
            "actions": VAGUE if about & {"type", "source"} else CLEAR,
            "controls": FAIR if may_be_in_place else 0,
        }
    if about & {"control", "prevention", "action"}:
        return {"controls": NEARLY_CERTAIN if "prevention" in about else SURE}
    return {"controls": GOOD, "actions": FAIR} if "mitigation" in about else {}
