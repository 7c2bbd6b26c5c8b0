"""The one interface that the form, the sweep, the command and the report know a solver by."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar

from riskapp.logistics.answer import ParameterStudies, SimulationCheck, StudyAnswer
from riskapp.logistics.errors import InputPath
from riskapp.logistics.inputs import Input, StudyInputs, Written, declared_inputs
from riskapp.model.progress import Progress
from riskapp.model.studies import Study

if TYPE_CHECKING:
    from riskapp.logistics.runs import Runner

Inputs = TypeVar("Inputs", bound=StudyInputs)
Inputs_contra = TypeVar("Inputs_contra", bound=StudyInputs, contravariant=True)

Misfit = tuple[InputPath, str]  # An input, and why its value does not suit the others.


class Solver(Protocol[Inputs_contra]):
    """A module with these three functions. Each raises a `StudyError` where it cannot answer."""

    def solve(self, inputs: Inputs_contra, progress: Progress, /) -> StudyAnswer:
        """Evaluate the design, or search for one. Sweeps and links call this many times."""

    def simulate(
        self, inputs: Inputs_contra, answer: StudyAnswer, runner: "Runner", /
    ) -> SimulationCheck:
        """Check the answer's design by simulation, as `inputs.simulation` asks."""

    def parameter_studies(self, inputs: Inputs_contra, progress: Progress, /) -> ParameterStudies:
        """Vary what the method's source varies, around these inputs."""


def _nothing_to_check(_inputs: StudyInputs) -> None:
    return


def _no_misfits(_inputs: StudyInputs) -> Iterable[Misfit]:
    return ()


@dataclass(frozen=True, slots=True, kw_only=True)
class StudyKind(Generic[Inputs]):
    """All that is known of a solver before it is loaded. Declaring one imports no scipy."""

    name: str  # The study file's `kind`.
    title: str
    question: str  # What it answers, in one sentence.
    source: str  # The credit for the method and the published case.
    inputs_class: type[Inputs]
    published: Written  # The source's case, which a new study starts from.
    # Imports the solver, by a plain statement that PyInstaller sees.
    load: Callable[[], Solver[Inputs]]
    # Quick checks between inputs, run as the user types. Raises a `StudyError` with `at`.
    check: Callable[[Inputs], None] = _nothing_to_check
    # Finds values that do not suit the others. The user is warned only of those that are still
    # the published case's. A linked value may be NaN.
    misfits: Callable[[Inputs], Iterable[Misfit]] = _no_misfits
    corrections: Written = field(default_factory=dict)  # Where a new study departs from that case.
    is_published: bool = True  # False where `published` is only a start, and from no paper.
    assumed: tuple[str, ...] = ()  # Keys of that case whose values the source does not give.
    published_money: str = ""  # The unit of that case's prices, where the source names it.
    abbreviations: Mapping[str, str] = field(default_factory=dict)

    @property
    def inputs(self) -> list[Input]:
        """The declarations of the inputs, in the form's order."""
        return list(declared_inputs(self.inputs_class).values())

    def new_study(self) -> Study:
        return Study(name=self.title, kind=self.name, inputs={**self.published, **self.corrections})


AnyStudyKind = StudyKind[Any]
