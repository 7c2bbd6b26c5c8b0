"""The panel of experts and the scale of terms in which they answer."""

from dataclasses import dataclass, field

from riskapp.model.keys import Key, new_key

Triangle = tuple[float, float, float]

PROFILE_SCORES = range(1, 6)


@dataclass(frozen=True, slots=True, kw_only=True)
class Term:
    """A word of the scale, such as 'Low', with the triangular fuzzy number that it stands for."""

    key: Key = field(default_factory=new_key)
    name: str
    triangle: Triangle


@dataclass(frozen=True, slots=True, kw_only=True)
class Expert:
    """A member of the panel. The title, years and education give the expert's weight."""

    key: Key = field(default_factory=new_key)
    name: str
    title: str = ""
    years: float | None = None
    education: str = ""
    weight: float | None = None  # Set directly, in place of the profile's score.
    # From 1 to 5, in place of the table's score. For a title or a degree that is not in it.
    title_score: int | None = None
    education_score: int | None = None


# Pansini (2021).
SEVEN_TERMS = (
    Term(key="very-low", name="Very low", triangle=(0.0, 0.05, 0.1)),
    Term(key="low", name="Low", triangle=(0.08, 0.15, 0.23)),
    Term(key="reasonably-low", name="Reasonably low", triangle=(0.21, 0.31, 0.41)),
    Term(key="moderate", name="Moderate", triangle=(0.39, 0.5, 0.61)),
    Term(key="reasonably-high", name="Reasonably high", triangle=(0.59, 0.69, 0.79)),
    Term(key="high", name="High", triangle=(0.77, 0.85, 0.92)),
    Term(key="very-high", name="Very high", triangle=(0.9, 0.95, 1.0)),
)
