"""What a column's heading suggests that it holds. Its values have the last word, in `columns`."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache

from riskapp.formats.fmeca.vocabulary import (
    LETTERS,
    concept_of,
    concepts_of,
    is_jargon,
    phrase_pattern,
    words_of,
)
from riskapp.formats.sheets.simple_table import folded

# From 0 to 1 for each role that a heading could have.
Scores = dict[str, float]

STRONG = 0.75

_UNIT = re.compile(r"[$€£¥₽]|[(\[](?:h|min)[)\]]")
_BRACKETS = re.compile(r"[(\[][^()\[\]]{2,}[)\]]|(?<=\s)[(\[]\w[)\]]")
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
# Words that make 'Severity' a text about the rating.
_ABOUT_A_RATING = {"control", "method", "action", "rationale", "remarks", "description", "source"}
_ABOUT_A_RATING |= {"status"}
# A sub-heading made of these means nothing without the heading over it.
_DEPENDENT = {"local", "next", "end", "system", "description", "rating", "type", "id", "method"}
_DEPENDENT |= {"current", "residual"}
_OF = ("of", "de", "des", "di", "del", "da")


@dataclass(frozen=True)
class Heading:
    """The text over a column: its own cells from the top down, and any that span others too."""

    own: tuple[str, ...]
    groups: tuple[str, ...] = ()

    @cached_property
    def text(self) -> str:
        """The heading as one line."""
        joint = "" if all(len(part) == 1 for part in self.own) else " "
        parts = (*self.groups[-1:], *self.own) if self._is_dependent else self.own
        return " ".join((joint if parts == self.own else " ").join(parts).split())

    @cached_property
    def concepts(self) -> set[str]:
        return set(concepts_of(self.text))

    @cached_property
    def scores(self) -> Scores:
        whole = " ".join((*self.groups, *self.own))
        if "screen" in concepts_of(whole):  # NASA's redundancy screens.
            letters = {"a", "b", "c"}.intersection(words_of(" ".join(self.own))[:3])
            if len(letters) == 1:
                return {f"screen_{letters.pop()}": 1.0}
        readings = [(" ".join(self.own), 1.0), (self.text, 0.99)]
        if len(self.own) > 1 and any(len(part) > 1 for part in self.own):
            # 'Failure' under 'Effects of' is the end of a phrase, and no heading of its own.
            joint = {*words_of(self.own[-2])[-1:], *words_of(self.own[-1])[:1]}
            is_tail = len(self.own[-1]) > 3 and not joint.isdisjoint(_OF)
            readings += [(self.own[-1], 0.5 if is_tail else 1.01), (self.own[0], 0.7)]
        scores: Scores = {}
        for text, weight in readings:
            for role, score in _scores(text).items():
                scores[role] = max(scores.get(role, 0), weight * score)
        if self._is_after_action:
            for role in ("severity", "occurrence", "detection", "rpn"):
                if role in scores:
                    scores[f"residual_{role}"] = scores.pop(role)
        return scores

    @property
    def names_a_quantity(self) -> bool:
        """Tell a percentage, a rate or a ticket number. 'Occurrence (1 = 1 %)' is a rating."""
        is_quantity = not self.concepts.isdisjoint(("quantity", "lambda", "ticket"))
        return is_quantity and not any(map(str.isdigit, self.text))

    @property
    def names_a_measure(self) -> bool:
        """Also tell a count, a cost or a time. Only the sheet's own RPN makes those a rating."""
        is_measure = _UNIT.search(self.text) or phrase_pattern("measure").search(folded(self.text))
        return self.names_a_quantity or bool(is_measure and not re.search(r"\d", self.text))

    def is_only_about(self, concepts: set[str]) -> bool:
        """Tell 'Occurrence rating' from 'Occurrences per year', which says something more."""
        words = [word for word in words_of(_main_part(self.text)) if len(word) > 1]
        about = {concept_of(word) for word in words if not word.isdigit()}
        return about <= {*concepts, "filler"}

    def score(self, role: str) -> float:
        return self.scores.get(role, 0.0)

    @property
    def _is_dependent(self) -> bool:
        concepts = set(concepts_of(" ".join(self.own)))
        return not self.own or (
            bool(concepts) and concepts <= _DEPENDENT and is_jargon(self.own[-1])
        )

    @property
    def _is_after_action(self) -> bool:
        for text in reversed((*self.groups, *self.own)):
            concepts = concepts_of(_main_part(text))
            if "current" in concepts:
                return False
            if "residual" in concepts and len(words_of(_main_part(text))) <= 7:
                return True
        bracketed = " ".join(_BRACKETS.findall(" ".join(self.own)))
        return len(words_of(bracketed)) <= 4 and "residual" in concepts_of(bracketed)


def _main_part(text: str) -> str:
    """Leave out what explains a heading: brackets, and a question after it."""
    bare = _BRACKETS.sub(" ", unicodedata.normalize("NFKC", text[:300]))
    bare = re.split(r"(?<=\w)\s*(?:\n|:| - | – )\s*(?=(?:What|How|In what|Who|Why|Which)\b)", bare)[
        0
    ]
    return bare if words_of(bare) else text


@lru_cache(maxsize=20_000)
def _scores(text: str) -> Scores:
    main = _main_part(text)
    scores = _phrase_scores(main)
    if main != text:
        for role, score in _phrase_scores(text).items():
            scores.setdefault(role, 0.7 * score)
        for aside in _BRACKETS.findall(text):
            for role, score in (_letter_scores(aside) | _input_scores(concepts_of(aside))).items():
                scores[role] = max(scores.get(role, 0), 0.9 * score)
    return scores


def _phrase_scores(text: str) -> Scores:
    concepts, words = concepts_of(text), words_of(text)
    if "analysis" in concepts and _TITLE_WORDS.issuperset(concepts):
        return {}
    if "action priority" in concepts or {"action", "priority"} == set(concepts) - {"analysis"}:
        return {"action_priority": 1.0}
    if "single point" in concepts or phrase_pattern("single_point").search(" ".join(words)):
        return {"single_point": 1.0}
    scores = _text_scores(concepts) | _rating_scores(concepts) | _input_scores(concepts)
    scores |= _letter_scores(text)
    if words[:1] == ("2",) or "focus" in concepts:  # AIAG-VDA's focus element, between 1 and 3.
        scores |= {role: scores[role] + 0.2 for role in ("function", "component") if role in scores}
    # The more else a heading says, the less surely it is the plain column.
    wordiness = 1 - 0.012 * min(max(len(words) - 2, 0), 20)
    return {role: score * wordiness for role, score in scores.items()}


def _letter_scores(text: str) -> Scores:
    words = [word for word in words_of(text) if not word.isdigit()]
    letters = [word for word in words if word in LETTERS]
    others = [word for word in words if word not in LETTERS and word != "to"]
    about = {concept for word in others for concept in concepts_of(word)}
    unknown = sum(concept_of(word) is None for word in others)
    if len(letters) != 1 or len(others) > 2 or not about <= _BESIDE_LETTER:
        return {}
    return {role: score * (0.6 if unknown else 1) for role, score in LETTERS[letters[0]].items()}


def _rating_scores(concepts: list[str]) -> Scores:
    has = set(concepts)
    if "rpn" in has or {"risk", "priority"} <= has:
        return {"rpn": 1.0}
    if "product" in has:
        return {"rpn": 0.3}
    named = [concept for concept in concepts if concept in ("severity", "occurrence", "detection")]
    if len(set(named)) > 1:
        return {"rpn": 0.5, named[0]: 0.5}
    if named:
        return {named[0]: 0.72 if has & _ABOUT_A_RATING else 1.0}
    if "probability" in has:
        return {"occurrence": 0.72 if has & _ABOUT_A_RATING else 0.9}
    if "criticality" in has:
        return {"rpn": 0.6, "severity": 0.4}
    if has & {"risk", "priority"}:
        return {"rpn": 0.6}
    if {"problem", "rating"} <= has:
        return {"rpn": 0.6, "severity": 0.4}
    if "id" in has:  # 'Control no.' counts the controls, and does not rate them.
        return {}
    weaker = {"mitigation": ("detection", 0.7), "control": ("detection", 0.4)}
    weaker |= {"effect": ("severity", 0.6), "class": ("severity", 0.3), "rating": ("rpn", 0.3)}
    weaker |= {"cause": ("occurrence", 0.5)}
    return dict(weaker[concept] for concept in weaker if concept in has)


def _input_scores(concepts: list[str]) -> Scores:
    """Score MIL-STD-1629A's β, α, λ and t."""
    has = set(concepts)
    if "criticality" in has or len(has & {"alpha", "beta", "lambda"}) > 1:
        return {}
    if "beta" in has or {"effect", "probability"} <= has:
        return {"effect_probability": 1.0}
    if "alpha" in has or ("ratio" in has and has & {"mode", "failure", "failure mode"}):
        return {"mode_ratio": 1.0}
    if "lambda" in has or {"failure", "rate"} <= has:
        return {"failure_rate": 0.8 if "mode" in has else 1.0}
    return {"operating_time": 0.8} if "time" in has and "detection" not in has else {}


def _text_scores(concepts: list[str]) -> Scores:
    has = set(concepts)
    subjects = [concept for concept in concepts if concept in _SUBJECTS]
    scores = _identity_scores(has, subjects[:1])
    if has & {"effect", "cause", "failure", "mode", "failure mode", "problem", "risk"}:
        failure = _failure_scores(has, subjects)
        if max(failure.values(), default=0) >= 0.6:
            scores = {role: score / 2 for role, score in scores.items() if role != "number"}
        scores |= failure
    if response := _response_scores(has):
        leads = subjects[:1] not in (["cause"], ["effect"]) or "method" in has or "control" in has
        if leads:
            scores = {role: score / 2 for role, score in scores.items()}
        scores |= {role: score * (1 if leads else 0.5) for role, score in response.items()}
    if (
        "id" in has
        and len(has) <= 3
        and not has & {"description", "priority", "severity", "source", "ticket", "phase"}
    ):
        about_row = has <= {"id", "failure", "mode", "failure mode", "risk", "analysis", "problem"}
        scores = {role: score * (0.5 if about_row else 0.9) for role, score in scores.items()}
        scores["number"] = 1.0 if about_row else 0.6
        if has == {"id", "function"}:
            scores |= {"function_number": 0.9, "number": 0}
    return scores


def _identity_scores(has: set[str], first: list[str]) -> Scores:
    outer = 0.6 if has & {"next", "lower"} else 1.0  # AIAG-VDA's levels around the focus.
    if "phase" in has and has.isdisjoint(("function", "effect", "cause", "time")):
        return {"phase": 0.9}
    if "function" in has:
        both = has & {"item", "step"} and first != ["function"]
        if "item" in has and "description" not in has and "id" in has:
            return {"component": 0.95, "function": 0.6}
        return {"function": outer * (0.9 if both else 1.0), "component": 0.5 if both else 0}
    if "step" in has and (first == ["step"] or "item" not in has):
        return {"function": 0.7 * outer, "component": 0.65 * outer, "number": 0.4}
    if "item" in has:
        return {"component": outer * (0.95 if "description" in has else 0.9), "number": 0.5}
    if "system" in has:
        return {"component": 0.55, "subsystem": 0.5}
    if "requirement" in has:
        return {"function": 0.45 * outer}
    if has == {"residual"}:  # 'Result'.
        return {"end_effect": 0.4}
    return {"name": 0.3} if has == {"description"} else {}


def _failure_scores(has: set[str], subjects: list[str]) -> Scores:
    is_mode = "failure mode" in has or ("failure" in has and bool(has & {"mode", "type"}))
    about = next((concept for concept in subjects if concept in ("effect", "cause")), None)
    # 'Failure modes and causes' is the mode, unless another column has the better claim.
    scores = {"name": 0.8} if is_mode and subjects[0] != about else {}
    if about == "cause":
        return scores | {"causes": 0.9 if scores else 1.0}
    if about == "effect":
        if "local" in has and "end" not in has:
            return {"local_effect": 1.0}
        if has & {"end", "system"}:
            return {"end_effect": 1.0 if "end" in has else 0.95, "next_effect": 0.6}
        if "next" in has:
            return {"next_effect": 1.0}
        return scores | {"end_effect": 0.85, "local_effect": 0.6}
    if has & {"rate", "ratio", "probability", "occurrence", "severity", "class", "rating", "date"}:
        return {}
    if is_mode:
        return {"name": 0.98 if "type" in has else 1.0}
    if "failure" in has:
        return {"name": 0.7 if "function" in has else 0.8}
    if "mode" in has:
        return {"name": 0.6} if has <= {"mode", "problem", "description"} else {}
    return {"name": 0.6 if "problem" in has else 0.5}


def _response_scores(has: set[str]) -> Scores:
    """Score what is done about a failure."""
    if "owner" in has:
        return {"owner": 1.0}
    if "status" in has:
        return {"status": 1.0}
    if "taken" in has and has != {"taken", "date"}:
        return {"action_taken": 1.0}
    if has & {"due", "date"} and has <= {"due", "date", "action", "taken", "end"}:
        return {"due": 0.9 if "due" in has else 0.5}
    if "rationale" in has and "action" not in has:
        return {"rationale": 0.9} if has <= {"rationale", "criticality"} else {}
    if "recommended" in has:
        return {"actions": 1.0 if has & {"action"} or len(has) == 1 else 0.9}
    if "remarks" in has:
        return {"remarks": 0.9}
    if "detection" in has:
        return {"detection_method": 0.7 if "action" in has and "current" not in has else 0.9}
    if "action" in has and "current" not in has:
        in_place = has & {"prevention", "mitigation", "control"}
        return {
            "actions": 0.4 if has & {"type", "source"} else 0.85,
            "controls": 0.6 if in_place else 0,
        }
    if has & {"control", "prevention", "action"}:
        return {"controls": 0.95 if "prevention" in has else 0.9}
    return {"controls": 0.8, "actions": 0.6} if "mitigation" in has else {}
