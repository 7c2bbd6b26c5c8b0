"""FMECA worksheets."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from riskapp.model.fmeca_schemes import THESIS, Rating, Scheme
from riskapp.model.keys import Key, new_key

FAILURE_PROMPTS = (
    "Acts when it should not",
    "Does not start",
    "Does not stop",
    "Does too much or too little",
    "Fails while running",
    "Cannot act at all",
)
ACTION_STATUSES = ("Open", "In progress", "Done", "Rejected")
SCREEN_RESULTS = ("Pass", "Fail", "N/A")
RateUnit = Literal["FPMH", "FIT", "/h", "/year"]


@dataclass(frozen=True, slots=True, kw_only=True)
class FailureMode:
    """A row of a worksheet. `fmeca_fields` says what each field means."""

    key: Key = field(default_factory=new_key)
    number: str | None = ""  # The ID. None follows the number of the row's function.
    serial: int = 0  # Tells apart the IDs that follow one function: see `fmeca_ids`.
    function: Key | None = None
    component: Key | None = None
    name: str = ""
    causes: str = ""
    phase: str = ""
    local_effect: str = ""
    next_effect: str = ""
    end_effect: str = ""
    severity: Rating | None = None
    occurrence: Rating | None = None
    detection: Rating | None = None  # The third rating: mitigation, in the four-point scheme.
    single_point: bool | None = None  # As the analyst states it. None is not stated.
    redundant: bool | None = None
    safety_hazard: bool | None = None
    screen_a: str = ""  # NASA's redundancy screens: one of SCREEN_RESULTS, or empty.
    screen_b: str = ""
    screen_c: str = ""
    controls: str = ""
    detection_method: str = ""
    effect_probability: float | None = None
    mode_ratio: float | None = None
    failure_rate: float | None = None  # Per million hours. None follows the component's.
    operating_time: float | None = None  # In hours.
    actions: str = ""
    owner: str = ""
    due: str = ""
    status: str = ""
    action_taken: str = ""
    residual_severity: Rating | None = None
    residual_occurrence: Rating | None = None
    residual_detection: Rating | None = None
    rationale: str = ""
    remarks: str = ""
    extra: Mapping[Key, str] = field(default_factory=dict)  # By the key of an extra column.

    @property
    def item(self) -> Key | None:
        """What fails: its component or, in a functional FMECA that names none, its function."""
        return self.component or self.function

    @property
    def is_answered(self) -> bool:
        """Tell whether it has an action or a retention rationale, as a critical mode should."""
        return bool(self.actions or self.action_taken or self.rationale)


@dataclass(frozen=True, slots=True, kw_only=True)
class ExtraColumn:
    """A text column that the analyst added, or that came with an imported file."""

    key: Key = field(default_factory=new_key)
    heading: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Worksheet:
    """One FMECA table, with the scheme by which its rows are rated."""

    key: Key = field(default_factory=new_key)
    name: str
    scheme: Scheme = THESIS
    # The columns on show, as field names and keys of extra columns. Empty means the usual ones.
    columns: tuple[str, ...] = ()
    extra_columns: tuple[ExtraColumn, ...] = ()
    rate_unit: RateUnit = "FPMH"  # In which the window shows failure rates, and reads bare numbers.
    modes: tuple[FailureMode, ...] = ()
