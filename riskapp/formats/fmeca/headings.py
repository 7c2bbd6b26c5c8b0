"""The heading of a column, which may be put together from several cells."""

import re
from dataclasses import dataclass
from functools import cached_property

from riskapp.formats.fmeca.heading_scores import BRACKETS, Scores, main_part, scores_of
from riskapp.formats.fmeca.options import RATINGS
from riskapp.formats.fmeca.score_levels import CERTAIN
from riskapp.formats.fmeca.vocabulary import (
    concept_of,
    concepts_of,
    is_jargon,
    phrase_pattern,
    words_of,
)
from riskapp.formats.sheets.simple_table import folded

# How much each way of reading a heading counts, against that of its own cells joined.
_WITH_GROUP = 0.99  # 'Local' with the 'Effects' over it. It loses a tie.
_LOWEST_CELL = 1.01  # It is nearest to the values, and wins a tie.
_END_OF_PHRASE = 0.5  # 'Failure' under 'Effects of' is no heading of its own.
_TOP_CELL = 0.7  # It may be the title of a group that was never merged.

# In a longer text, a word such as 'after' is part of an explanation.
_MOST_WORDS_AFTER_ACTION, _MOST_BRACKETED_WORDS = 7, 4

_UNIT = re.compile(r"[$€£¥₽]|[(\[](?:h|min)[)\]]")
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
        if self.groups and self._needs_its_group:
            joined = " ".join((self.groups[-1], *self.own))
        elif self._is_stacked:
            joined = "".join(self.own)
        else:
            joined = " ".join(self.own)
        return " ".join(joined.split())

    @cached_property
    def concepts(self) -> set[str]:
        return set(concepts_of(self.text))

    @cached_property
    def scores(self) -> Scores:
        """How surely it names each role. The column's values have the last word, in `columns`."""
        if screen := self._screen():
            return {screen: CERTAIN}
        scores: Scores = {}
        for text, weight in self._readings():
            for role, score in scores_of(text).items():
                scores[role] = max(scores.get(role, 0), weight * score)
        if self._is_after_action:
            for role in (*RATINGS, "rpn"):
                if role in scores:
                    scores[f"residual_{role}"] = scores.pop(role)
        return scores

    def score(self, role: str) -> float:
        return self.scores.get(role, 0.0)

    def best_score(self, *roles: str) -> float:
        return max(map(self.score, roles))

    @property
    def names_a_quantity(self) -> bool:
        """Tell a percentage, a rate or a ticket number. 'Occurrence (1 = 1 %)' is a rating."""
        is_quantity = not self.concepts.isdisjoint(("quantity", "lambda", "ticket"))
        return is_quantity and not any(map(str.isdigit, self.text))

    @cached_property
    def names_a_measure(self) -> bool:
        """Also tell a count, a cost or a time. Only the sheet's own RPN makes those a rating."""
        is_measure = _UNIT.search(self.text) or phrase_pattern("measure").search(folded(self.text))
        return self.names_a_quantity or bool(is_measure and not re.search(r"\d", self.text))

    def is_only_about(self, concepts: set[str]) -> bool:
        """Tell 'Occurrence rating' from 'Occurrences per year', which says something more."""
        words = [word for word in words_of(main_part(self.text)) if len(word) > 1]
        about = {concept_of(word) for word in words if not word.isdigit()}
        return about <= {*concepts, "filler"}

    def _screen(self) -> str | None:
        """Give the role of one of NASA's redundancy screens, such as 'A' under 'Screens'."""
        if "screen" not in concepts_of(" ".join((*self.groups, *self.own))):
            return None
        letters = {"a", "b", "c"}.intersection(words_of(" ".join(self.own))[:3])
        return f"screen_{letters.pop()}" if len(letters) == 1 else None

    def _readings(self) -> list[tuple[str, float]]:
        """List the texts that the heading could be, each with its weight."""
        readings = [(" ".join(self.own), 1.0), (self.text, _WITH_GROUP)]
        if len(self.own) > 1 and not self._is_stacked:
            *_, upper, lowest = self.own
            at_the_break = {*words_of(upper)[-1:], *words_of(lowest)[:1]}
            ends_phrase = len(lowest) > len("Sev") and not at_the_break.isdisjoint(_OF)
            readings.append((lowest, _END_OF_PHRASE if ends_phrase else _LOWEST_CELL))
            readings.append((self.own[0], _TOP_CELL))
        return readings

    @property
    def _is_stacked(self) -> bool:
        """Tell a word that is written downwards, a letter to a cell."""
        return all(len(part) == 1 for part in self.own)

    @property
    def _needs_its_group(self) -> bool:
        if not self.own:
            return True
        concepts = set(concepts_of(" ".join(self.own)))
        return bool(concepts) and concepts <= _DEPENDENT and is_jargon(self.own[-1])

    @property
    def _is_after_action(self) -> bool:
        for text in map(main_part, reversed((*self.groups, *self.own))):
            concepts = concepts_of(text)
            if "current" in concepts:
                return False
            if "residual" in concepts and len(words_of(text)) <= _MOST_WORDS_AFTER_ACTION:
                return True
        bracketed = " ".join(BRACKETS.findall(" ".join(self.own)))
        is_short = len(words_of(bracketed)) <= _MOST_BRACKETED_WORDS
        return is_short and "residual" in concepts_of(bracketed)
