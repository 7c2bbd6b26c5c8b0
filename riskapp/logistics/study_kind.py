"""The one interface that the form, the sweep, the command and the report know a solver by."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Protocol

from riskapp.logistics.answer import ParameterStudies, SimulationCheck, StudyAnswer
from riskapp.logistics.errors import InputPath
from riskapp.logistics.inputs import Input, Values, Written
from riskapp.model.progress import Progress
from riskapp.model.project import Project
from riskapp.model.studies import Study

if TYPE_CHECKING:
    from riskapp.logistics.runs import Runner

Misfit = tuple[InputPath, str]  # An input, and why its value does not suit the others.


class Solver(Protocol):
    """A module with these three functions. Each raises a `StudyError` where it cannot answer."""

    def solve(self, values: Values, progress: Progress, /) -> StudyAnswer:
        """Evaluate the design, or search for one. Sweeps and links call this many times."""

    def simulate(self, values: Values, answer: StudyAnswer, runner: "Runner", /) -> SimulationCheck:
        """Check the answer's design by simulation, as `values["simulation"]` asks."""

    def parameter_studies(self, values: Values, progress: Progress, /) -> ParameterStudies:
        """Vary what the method's source varies, around these inputs."""


def _nothing_to_check(_values: Values) -> None:
    return


def _no_misfits(_values: Values) -> Iterable[Misfit]:
    return ()


def _nothing_to_take(_project: Project) -> Values:
    return {}


@dataclass(frozen=True, slots=True, kw_only=True)
class StudyKind:
    """All that is known of a solver before it is loaded. Declaring one imports no scipy."""

    name: str  # The study file's `kind`.
    title: str
    question: str  # What it answers, in one sentence.
    source: str  # The credit for the method and the published case.
    inputs: Sequence[Input]
    published: Written  # The source's case, which a new study starts from.
    load: Callable[[], Solver]  # Imports the solver, by a plain statement that PyInstaller sees.
    # Quick checks between inputs, run as the user types. Raises a `StudyError` with `at`.
    check: Callable[[Values], None] = _nothing_to_check
    # Asked only about inputs that still have their published value. A linked value may be NaN.
    misfits: Callable[[Values], Iterable[Misfit]] = _no_misfits
    corrections: Written = field(default_factory=dict)  # Where a new study departs from that case.
    is_published: bool = True  # False where `published` is only a start, and from no paper.
    assumed: Sequence[str] = ()  # Keys of that case whose values the source does not give.
    published_money: str = ""  # The unit of that case's prices, where the source names it.
    abbreviations: Mapping[str, str] = field(default_factory=dict)
    # Further values that the solver takes from the project itself, such as its parts list.
    from_project: Callable[[Project], Values] = _nothing_to_take

    def new_study(self) -> Study:
        return Study(name=self.title, kind=self.name, inputs={**self.published, **self.corrections})
