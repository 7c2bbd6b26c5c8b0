"""Runs the self-test's steps. Each is given a scratch folder, and says what it has proved."""

import pkgutil
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from importlib import import_module
from pathlib import Path
from types import TracebackType

from PySide6.QtWidgets import QApplication

import riskapp
from riskapp.api import RiskappWarning
from riskapp.formats.shipped import FIRST_EXAMPLE
from riskapp.gui.application import start_application
from riskapp.gui.jobs import any_job_running
from riskapp.gui.self_test import analyses, files
from riskapp.gui.self_test.requiring import require
from riskapp.gui.shell.about import licence_notices
from riskapp.gui.shell.window import MainWindow
from riskapp.gui.shell.workspaces import WORKSPACES

Step = Callable[[Path], str]


def self_test(folder: Path) -> Iterator[str]:
    """Give a line for each step that passes, and raise at the first that does not."""
    start_application()
    # Qt only prints what goes wrong in a slot or a job.
    failures: list[BaseException] = []

    def note(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        failures.append(error)
        sys.__excepthook__(kind, error, trace)

    sys.excepthook = note
    # The engine comes first, so that every later step runs its machine code.
    steps: list[Step] = [analyses.engine, _contents, _window, *analyses.STEPS, *files.STEPS]
    for step in steps:
        start = time.perf_counter()
        with warnings.catch_warnings(action="ignore", category=RiskappWarning):
            outcome = step(folder)
        require(not failures, f"the window met {failures!r}")
        yield f"{outcome} ({time.perf_counter() - start:.1f} s)"


def _contents(_: Path) -> str:
    """Much is imported only when it is needed, so a build could lack it unnoticed."""
    modules = [module.name for module in pkgutil.walk_packages(riskapp.__path__, "riskapp.")]
    require(__name__ in modules, "its modules cannot be listed")
    for name in modules:
        import_module(name)
    if not getattr(sys, "frozen", False):
        return f"All {len(modules)} modules were imported"
    require("GNU LESSER GENERAL PUBLIC LICENSE" in licence_notices(), "it has no licence notices")
    return f"All {len(modules)} modules were imported, and the licence notices are there"


def _window(_: Path) -> str:
    window = MainWindow()
    window.show()
    window.files.open_example(FIRST_EXAMPLE)
    require(window.session.project.trees, "the example did not open")
    require(not QApplication.windowIcon().pixmap(32).isNull(), "the icon was not drawn")
    for entry in WORKSPACES:
        window.show_workspace(entry.title)
        QApplication.processEvents()
        while any_job_running():
            time.sleep(0.01)
            QApplication.processEvents()
        require(not window.grab().isNull(), f"{entry.title} was not drawn")
    window.files.close()
    window.hide()
    platform = QApplication.platformName()
    return f"The window opened, on Qt's {platform} platform, with every workspace"
