"""The ways in which a study can fail. Each is told apart, because each has its own remedy."""

from riskapp.model.errors import InputError

# Where an input sits in a study, such as ("subsystems", 0, "parts", 2, "mass").
InputPath = tuple[str | int, ...]


class StudyError(InputError):
    """A study cannot be solved as it stands. `at` is the input to blame, if there is one."""

    def __init__(self, problem: str, remedy: str = "", *, at: InputPath | str = ()) -> None:
        super().__init__(problem, remedy)
        self.at: InputPath = tuple(at.split(".")) if isinstance(at, str) else at


class WrongUnitError(StudyError):
    """A quantity has no unit, an unknown one or one of another dimension."""


class ImpossibleTargetError(StudyError):
    """No design of any size could meet the target, as with a fill rate of 1."""


class NoFeasibleDesignError(StudyError):
    """Nothing in the search range meets the constraints. The message names the binding one."""


class NoConvergenceError(StudyError):
    """An iteration did not settle."""


class StudyTooLargeError(StudyError):
    """The problem is past a stated limit, and is refused before any work is done."""


class BrokenLinkError(StudyError):
    """A link to a fault tree leads nowhere, or to something that gives no rate."""
