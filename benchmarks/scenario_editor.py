"""How quickly the scenarios' figures follow an edit, in the whole window at 1366 x 768."""

import os
import statistics
import tempfile
import time
from functools import partial
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_DATA_HOME"] = tempfile.mkdtemp()

from editor import wait_until
from measure import report

from riskapp.formats.importing import read_model
from riskapp.gui.application import start_application
from riskapp.gui.jobs import any_job_running
from riskapp.gui.shell.window import MainWindow
from riskapp.model.edits.event_trees import end_in, link_fork
from riskapp.model.edits.faulttree import change
from riskapp.model.laws import Probability
from riskapp.model.scenarios.instructions import Fraction

MODEL = Path(__file__).parents[1] / "tests" / "data" / "event-trees" / "tug-mission.xml"


def edits(project):
    """Change an event's data, a fork's logic and an end state by turns, 30 times in all."""
    (tree,) = project.event_trees.values()
    event = next(event.key for event in project.events.values() if event.name == "Computer")
    last_row = list(tree.unfolded())[-1]
    fork = tree.fork_of(last_row[-1].key).key
    for turn in range(10):
        yield partial(change, key=event, data=Probability(0.011 + turn / 1000))
        yield partial(link_fork, tree=tree.key, fork=fork, failure=Fraction(0.1 + turn / 100))
        name = ("Stranded", "Collided")[turn % 2]
        yield partial(end_in, tree=tree.key, path=last_row[-1].key, name=name)


def times_on_tab(window, title, result):
    """Give the milliseconds from each edit until the tab has painted the new result."""
    window.session.open(read_model([MODEL]).project)
    workspace, times = window.show_workspace("Scenarios"), []
    workspace.tabs.setCurrentIndex(list(workspace.pages).index(title))
    for edit in edits(window.session.project):
        wait_until(lambda: not any_job_running())
        old, start = result(workspace.page), time.perf_counter()
        window.session.apply("Edit", edit)
        wait_until(lambda old=old: result(workspace.page) not in (None, old))
        workspace.repaint()
        times.append(1000 * (time.perf_counter() - start))
    return times


if __name__ == "__main__":
    application = start_application()
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    for title, result in {
        "Event tree": lambda page: page.view.scene.found,
        "End states": lambda page: page.result,
    }.items():
        times = times_on_tab(window, title, result)
        report(f"{title}: results follow an edit, median", statistics.median(times), 200, "ms")
        report(f"{title}: the slowest of 30", max(times), 200, "ms")
    window.files.close()
    os._exit(0)
