"""How failure modes are rated, and when they are critical."""

from dataclasses import dataclass, replace
from enum import StrEnum

from riskapp.model.errors import InputError
from riskapp.model.quantities import full_value, parse_number

# Letters, classes and words stay text, and give no RPN.
Rating = int | float | str

_LONGEST_BRIEF_LABEL = 25


class SchemeKind(StrEnum):
    """The ways to rate failure modes. The values are in project files and on the command line."""

    THESIS = "thesis"
    TEN_POINT = "ten-point"
    TWO_RATINGS = "two-ratings"
    MIL_STD_1629A = "mil-std-1629a"
    ECSS = "ecss"
    NASA = "nasa"
    ACTION_PRIORITY = "action-priority"
    AIRWORTHINESS = "airworthiness"

    @property
    def label(self) -> str:
        return _LABELS[self]

    @classmethod
    def named(cls, name: str) -> "SchemeKind | None":
        """Find a scheme by its label, or by its name on the command line."""
        wanted = name.strip().casefold()
        return next((kind for kind in cls if wanted in (kind.value, kind.label.casefold())), None)


_LABELS = {
    SchemeKind.THESIS: "Four-point",
    SchemeKind.TEN_POINT: "Ten-point",
    SchemeKind.TWO_RATINGS: "Two ratings",
    SchemeKind.MIL_STD_1629A: "MIL-STD-1629A",
    SchemeKind.ECSS: "ECSS",
    SchemeKind.NASA: "NASA",
    SchemeKind.ACTION_PRIORITY: "Action Priority",
    SchemeKind.AIRWORTHINESS: "Airworthiness",
}
_WITHOUT_RPN = (SchemeKind.MIL_STD_1629A, SchemeKind.NASA, SchemeKind.AIRWORTHINESS)


@dataclass(frozen=True, slots=True)
class Level:
    """One step of a scale, such as '4 – Catastrophic'."""

    value: int | str
    label: str = ""

    def __str__(self) -> str:
        return f"{self.value} – {self.label}" if self.label else str(self.value)

    @property
    def brief(self) -> str:
        """For an axis: the value, with its label only if that is short."""
        return str(self if len(self.label) <= _LONGEST_BRIEF_LABEL else self.value)


@dataclass(frozen=True, slots=True)
class Scale:
    """The levels of one rating, from the least to the worst. Their numbers may rise or fall."""

    name: str
    levels: tuple[Level, ...]
    assumed: bool = False  # Its worst end or its length is a guess that nobody has confirmed.

    @property
    def numbers(self) -> list[int]:
        return [level.value for level in self.levels if isinstance(level.value, int)]

    @property
    def worst(self) -> Level:
        return self.levels[-1]

    @property
    def lowest_is_worst(self) -> bool:
        numbers = self.numbers
        return len(numbers) > 1 and numbers[0] > numbers[-1]

    def score(self, rating: Rating | None) -> int | float | None:
        """Give the number that goes into an RPN, of which more is always worse.

        Where the lowest is the worst it is counted from the other end, so 1 of 4 scores 4.
        """
        if rating is None or isinstance(rating, str):
            return None
        if not self.lowest_is_worst:
            return rating
        return min(self.numbers) + max(self.numbers) - rating if self.allows(rating) else None

    def band(self, rating: Rating | None) -> int | None:
        """Give a rating's rank or, if it lies between two levels, that of the worse."""
        rank = self.rank(rating)
        if rank is not None or rating is None or isinstance(rating, str) or not self.allows(rating):
            return rank
        if self.lowest_is_worst:
            return self.rank(max(number for number in self.numbers if number < rating))
        return self.rank(min(number for number in self.numbers if number > rating))

    def rank(self, rating: Rating | None) -> int | None:
        """Give a rating's place among the levels, if it is one of them."""
        for index, level in enumerate(self.levels):
            if level.value == rating:
                return index
        return None

    def meaning(self, rating: Rating | None) -> str:
        rank = self.rank(rating)
        return "" if rank is None else self.levels[rank].label

    def allows(self, rating: Rating) -> bool:
        """Accept a level, or a number between levels such as a team's average."""
        if self.rank(rating) is not None:
            return True
        numbers = self.numbers
        if isinstance(rating, str) or not numbers:
            return False
        return min(numbers) <= rating <= max(numbers)

    @property
    def span(self) -> str:
        """Such as '1 to 4' or 'IV, III, II, I'."""
        values = [level.value for level in self.levels]
        if len(values) > 2 and all(isinstance(value, int) for value in values):
            return f"{min(self.numbers)} to {max(self.numbers)}"
        return ", ".join(map(str, values))

    def parse(self, text: str) -> Rating | None:
        """Read a typed rating: its value, its label, or both as a drop-down shows them."""
        wanted = " ".join(text.split()).casefold()
        if not wanted:
            return None
        for spelling in (lambda level: level.value, str, lambda level: level.label):
            for level in self.levels:
                if str(spelling(level)).casefold() == wanted:
                    return level.value
        try:
            number = whole_if_possible(parse_number(wanted))
        except InputError:
            number = None
        if number is None or not self.allows(number):
            raise InputError(
                f"'{text.strip()[:60]}' is not on the {self.name.lower()} scale.",
                f"Give {self.span}, or edit the worksheet's scales.",
            )
        return number


@dataclass(frozen=True, slots=True, kw_only=True)
class Scheme:
    """A worksheet's own scales and limits. The worst severity is critical whatever they are."""

    kind: SchemeKind
    severity: Scale
    occurrence: Scale
    detection: Scale | None = None
    rpn_limit: int | None = None  # Critical above it in the four-point scheme, else from it on.
    severity_limit: int | str | None = None  # Critical from this level on.
    single_point_limit: int | str | None = None  # A single point is critical from this severity on.

    @property
    def has_rpn(self) -> bool:
        return self.kind not in _WITHOUT_RPN

    @property
    def has_criticality(self) -> bool:
        """Tell whether modes have β, α, λ and t, and so a mode criticality."""
        return self.kind is SchemeKind.MIL_STD_1629A

    @property
    def rpn_name(self) -> str:
        """ECSS calls the product of the ratings the criticality number."""
        return "CN" if self.kind is SchemeKind.ECSS else "RPN"

    @property
    def is_assumed(self) -> bool:
        return any(scale.assumed for scale in self.scales.values())

    @property
    def has_action_priority(self) -> bool:
        """The Action Priority table is for three scales that run to 10, and means nothing else."""
        if self.kind is not SchemeKind.ACTION_PRIORITY or self.detection is None:
            return False
        return all(max(scale.numbers, default=0) == 10 for scale in self.scales.values())

    @property
    def rpn_sign(self) -> str:
        return ">" if self.kind is SchemeKind.THESIS else "≥"

    @property
    def scales(self) -> dict[str, Scale]:
        """The scales by the name of the field that they rate."""
        scales = {"severity": self.severity, "occurrence": self.occurrence}
        return scales | ({"detection": self.detection} if self.detection else {})

    def scale_of(self, field: str) -> Scale | None:
        """Give the scale of a rating, before or after action."""
        return self.scales.get(field.removeprefix("residual_"))


def whole_if_possible(number: float) -> int | float:
    """Turn 3.0 into 3, as the levels of a scale are written."""
    return int(number) if abs(number) < 1e15 and number == int(number) else number


def rating_text(rating: Rating | None) -> str:
    if rating is None:
        return ""
    return full_value(rating) if isinstance(rating, float) else str(rating)


def _numbered(name: str, labels: str) -> Scale:
    return Scale(name, tuple(Level(*level) for level in enumerate(labels.split(", "), start=1)))


def _worded(name: str, words: str) -> Scale:
    return Scale(name, tuple(Level(word) for word in words.split(", ")))


def _lettered(name: str, **labels: str) -> Scale:
    return Scale(name, tuple(Level(*level) for level in labels.items()))


THESIS = Scheme(
    kind=SchemeKind.THESIS,
    severity=_numbered("Severity", "Minor, Major, Critical, Loss of mission"),
    occurrence=_numbered("Occurrence", "Very unlikely, Unlikely, Likely, Almost certain"),
    detection=_numbered("Mitigation", "Easy, Moderate, Difficult, None possible"),
    rpn_limit=8,
    severity_limit=4,
)
_TEN_POINT = Scheme(
    kind=SchemeKind.TEN_POINT,
    severity=_numbered(
        "Severity",
        "No effect, Very minor, Minor, Very low, Low, Moderate, High, Very high, "
        "Hazardous with warning, Hazardous without warning",
    ),
    occurrence=_numbered(
        "Occurrence",
        "Remote, Very low, Low, Fairly low, Moderate, Fairly high, High, Very high, "
        "Extremely high, Almost certain",
    ),
    detection=_numbered(
        "Detection",
        "Almost certain, Very high, High, Fairly high, Moderate, Low, Very low, Remote, "
        "Very remote, Undetectable",
    ),
    rpn_limit=100,
    severity_limit=9,
)
_TWO_RATINGS = Scheme(
    kind=SchemeKind.TWO_RATINGS,
    severity=_numbered("Severity", "Minor, Major, Critical, Catastrophic"),
    occurrence=_numbered("Probability", "Extremely remote, Remote, Occasional, Probable"),
    rpn_limit=6,
    severity_limit=4,
)
_MIL_STD_1629A = Scheme(
    kind=SchemeKind.MIL_STD_1629A,
    severity=_lettered(
        "Severity class", IV="Minor", III="Marginal", II="Critical", I="Catastrophic"
    ),
    occurrence=_lettered(
        "Probability level",
        E="Extremely unlikely",
        D="Remote",
        C="Occasional",
        B="Reasonably probable",
        A="Frequent",
    ),
    severity_limit="II",
    single_point_limit="IV",
)
_ECSS = Scheme(
    kind=SchemeKind.ECSS,
    severity=Scale(
        "Severity category",
        (Level(4, "Minor"), Level(3, "Major"), Level(2, "Critical"), Level(1, "Catastrophic")),
    ),
    occurrence=_numbered("Probability number", "Extremely remote, Remote, Occasional, Probable"),
    rpn_limit=6,
    severity_limit=1,
    single_point_limit=3,
)
_NASA = Scheme(
    kind=SchemeKind.NASA,
    severity=Scale(
        "Criticality category",
        (
            Level(3, "Any other effect"),
            Level("2R", "Loss of mission if all redundancy fails"),
            Level(2, "Loss of mission"),
            Level("1R", "Loss of life or vehicle if all redundancy fails"),
            Level("1S", "Safety or hazard monitoring fails when needed"),
            Level(1, "Loss of life or vehicle"),
        ),
    ),
    occurrence=_numbered("Likelihood", "Very low, Low, Moderate, High, Very high"),
    severity_limit="2R",
)
_ACTION_PRIORITY = replace(_TEN_POINT, kind=SchemeKind.ACTION_PRIORITY, rpn_limit=None)
_AIRWORTHINESS = Scheme(
    kind=SchemeKind.AIRWORTHINESS,
    severity=_worded("Severity", "No safety effect, Minor, Major, Hazardous, Catastrophic"),
    occurrence=_worded(
        "Probability", "Extremely improbable, Extremely remote, Remote, Probable, Frequent"
    ),
    severity_limit="Hazardous",
)

# Each scheme as it is before the analyst edits it.
SCHEMES = {
    scheme.kind: scheme
    for scheme in (
        THESIS,
        _TEN_POINT,
        _TWO_RATINGS,
        _ACTION_PRIORITY,
        _MIL_STD_1629A,
        _ECSS,
        _NASA,
        _AIRWORTHINESS,
    )
}
