"""Proves that an installation is whole, by doing one of each thing that needs a library."""

import math
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from types import TracebackType

from PySide6.QtWidgets import QApplication

from riskapp import api
from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.exports import export
from riskapp.formats.importing import read_model
from riskapp.gui.application import start_application
from riskapp.gui.jobs import any_job_running
from riskapp.gui.shell.window import MainWindow
from riskapp.gui.shell.workspaces import WORKSPACES
from riskapp.logistics.solving import solve_study, with_simulation
from riskapp.model.errors import RiskappError
from riskapp.model.faulttree import Event, FaultTree, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import by_key
from riskapp.model.laws import Probability
from riskapp.model.progress import Progress
from riskapp.model.project import Project
from riskapp.reports.contents import TOPICS
from riskapp.reports.report import write_report

_UNITS, _MUST_FAIL, _EACH = 600, 100, 0.15


def self_test(folder: Path) -> Iterator[str]:
    """Give a line for each step that passes, and raise at the first that does not."""
    start_application()
    # Qt only prints what goes wrong in a slot or a job.
    failures: list[BaseException] = []

    def note(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        failures.append(error)
        sys.__excepthook__(kind, error, trace)

    sys.excepthook = note
    steps: tuple[Callable[[Path], str], ...] = (_window, _large_tree, _study, _workbook, _reports)
    for step in steps:
        start = time.perf_counter()
        outcome = step(folder)
        _require(not failures, f"the window met {failures!r}")
        yield f"{outcome} ({time.perf_counter() - start:.1f} s)"


def _require(passed: bool, what: str) -> None:
    if not passed:
        raise RiskappError(f"The self-test failed: {what}.", "Install Riskapp again.")


def _window(_: Path) -> str:
    window = MainWindow()
    window.show()
    window.files.open_example("space-tug")
    for entry in WORKSPACES:
        window.show_workspace(entry.title)
        QApplication.processEvents()
        while any_job_running():
            time.sleep(0.01)
            QApplication.processEvents()
        _require(not window.grab().isNull(), f"{entry.title} was not drawn")
    window.files.close()
    window.hide()
    return (
        f"The window opened, on Qt's {QApplication.platformName()} platform, with every workspace"
    )


def _large_tree(_: Path) -> str:
    """A large vote, whose answer the binomial law gives."""
    events = [Event(name=f"U{number}", data=Probability(_EACH)) for number in range(_UNITS)]
    inputs = tuple(event.key for event in events)
    top = Gate(name="Top", kind=GateKind.AT_LEAST, at_least=_MUST_FAIL, inputs=inputs)
    trees = by_key(FaultTree(name="Vote", top=top.key))
    (result,) = api.analyze(Project(events=by_key(*events), gates=by_key(top), trees=trees))
    exact = math.fsum(
        math.comb(_UNITS, k) * _EACH**k * (1 - _EACH) ** (_UNITS - k)
        for k in range(_MUST_FAIL, _UNITS + 1)
    )
    _require(math.isclose(result["probability"], exact, rel_tol=1e-9), "a probability is wrong")
    _require(result["cut_sets"]["count"] == math.comb(_UNITS, _MUST_FAIL), "a count is wrong")
    _require("llvmlite.binding" in sys.modules, "the compiled kernel was not used")
    return f"The compiled kernel solved a vote of {_MUST_FAIL} out of {_UNITS}"


def _study(_: Path) -> str:
    project = api.example("lunar-habitat")
    solved = solve_study(project, next(iter(project.studies.values())))
    simulation = with_simulation(solved, Progress()).simulation
    _require(bool(simulation and simulation.comparisons), "the simulation gave nothing")
    return f"The study '{solved.study.name}' was solved and simulated"


def _workbook(folder: Path) -> str:
    project = api.example("space-tug")
    export(project, "fmeca", folder / "fmeca.xlsx")
    counts = [
        sum(len(worksheet.modes) for worksheet in model.worksheets.values())
        for model in (project, read_model([folder / "fmeca.xlsx"]).project)
    ]
    _require(counts[0] == counts[1], "rows of a workbook were lost")
    return f"A workbook of {counts[1]} failure modes was written and imported"


def _reports(folder: Path) -> str:
    for name, start in (("r.pdf", b"%PDF"), ("r.docx", b"PK"), ("r.html", b"<!DOCTYPE")):
        topics = tuple(TOPICS) if name == "r.pdf" else ("cil",)
        write_report(
            api.example("space-tug"), folder / name, topics, "", AnalysisOptions(), Progress()
        )
        _require((folder / name).read_bytes().startswith(start), f"{name} is not whole")
    return "Reports were written as PDF, Word and HTML"
