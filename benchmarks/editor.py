"""How quickly the fault-tree editor answers, in the whole window at 1366 x 768."""

import os
import random
import statistics
import tempfile
import time
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from measure import RISKAPP, report, whole_process
from PySide6.QtCore import QEventLoop, QSettings, QStandardPaths, Qt, QTimer

from riskapp.figures.drawing_options import DrawingLayout
from riskapp.formats.project_file import load_project, save_project
from riskapp.formats.shipped import example_path
from riskapp.gui.application import start_application
from riskapp.gui.jobs import any_job_running, stop_all_jobs
from riskapp.gui.shell.window import MainWindow
from riskapp.model.edits.faulttree import change
from riskapp.model.edits.faulttree_copies import add_copies
from riskapp.model.faulttree import Event, FaultTree, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import by_key, put
from riskapp.model.laws import Probability, Rate
from riskapp.model.project import Project
from riskapp.model.quantities import Quantity

PARTS = ["Pump", "Isolation valve", "Controller", "Power converter", "Temperature sensor"]
FAULTS = ["fails", "sticks open", "does not start on demand", "drifts"]


def generated(event_count, uses_of_each):
    """Gates of four inputs, OR and AND by turns. Shuffled repeats make it very hard to solve."""
    chance = random.Random(1)
    events = [
        Event(
            name=f"BE{number}",
            label=f"{chance.choice(PARTS)} {number} {chance.choice(FAULTS)}",
            data=Probability(chance.uniform(0.001, 0.05)),
        )
        for number in range(event_count)
    ]
    level = [event.key for _ in range(uses_of_each) for event in chance.sample(events, len(events))]
    gates, kind = [], GateKind.OR
    while len(level) > 1:
        row = [
            Gate(
                name=f"G{len(gates) + at // 4}",
                label=f"{chance.choice(PARTS)} group {len(gates) + at // 4} lost",
                kind=kind,
                inputs=tuple(level[at : at + 4]),
            )
            for at in range(0, len(level), 4)
        ]
        gates, level = gates + row, [gate.key for gate in row]
        kind = GateKind.AND if kind is GateKind.OR else GateKind.OR
    tree = FaultTree(name="Generated", top=level[0])
    return Project(trees=by_key(tree), gates=by_key(*gates), events=by_key(*events))


def wait_until(done):
    """Run the event loop until something is true. Gives the time of each of its turns."""
    loop, turns = QEventLoop(), [time.perf_counter()]
    timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: (turns.append(time.perf_counter()), done() and loop.quit()))
    timer.start()
    loop.exec()
    timer.stop()
    return turns


def until_painted(view, action, done=lambda: True):
    """Time an action until the window has painted its outcome."""
    start = time.perf_counter()
    action()
    if not done():
        wait_until(done)
    view.viewport().repaint()
    return time.perf_counter() - start


def rest(window):
    wait_until(lambda: window.problems.is_current and not any_job_running())


def has_results(view):
    return view.results.get(view.top) is not None and view.top in view.marks.values


def edit_times(window, done):
    """Add an event, label it, change its gate and undo all that, a few times over."""
    workspace, session = window.workspace, window.session
    view, times = workspace.view, []
    for node in [node for node in view.diagram.nodes if not node.container][:5]:
        gate = view.use_of(node).gate
        edits = [
            lambda project, key=node.key, gate=gate: add_copies(project, gate, [key]),
            lambda project, key=node.key: change(project, key, label="A rather longer label"),
            lambda project, gate=gate: change(project, gate, kind=GateKind.AT_LEAST),
        ]
        view.select([node.id])
        steps = [lambda edit=edit: session.apply("Edit", edit) for edit in edits]
        for step in steps + [session.undo_stack.undo] * len(steps):
            rest(window)
            times.append(until_painted(view, step, done))
    return times


def opening(window, folder):
    save_project(generated(2000, 1), folder / "large.risk")
    start = time.perf_counter()
    window.files.open(folder / "large.risk")
    view = window.show_workspace("Fault trees").view
    wait_until(lambda: view.nodes)
    view.viewport().repaint()
    report("2,000 events: open the file and draw it", time.perf_counter() - start, 2)


def large_edits(window):
    """With every gate expanded, since so large a tree opens with most of them collapsed."""
    view = window.workspace.view
    view.set_collapsed(())
    for layout in (DrawingLayout.COMPACT, DrawingLayout.STANDARD):
        view.set_tree_layout(layout)
        times, what = edit_times(window, lambda: True), f"2,000 events, {layout}: an edit redraws"
        report(f"{what}, median", 1000 * statistics.median(times), 100, "ms")
        report(f"{what}, slowest of 30", 1000 * max(times), 100, "ms")


def large_pdf(folder):
    command = [*RISKAPP, "export", folder / "large.risk", "tree", "-o", folder / "large.pdf"]
    report("2,000 events, standard: the PDF, as a command", whole_process(command)[0], 20)


def space_tug(window):
    window.session.open(load_project(example_path("space-tug")))
    times = edit_times(window, lambda: has_results(window.workspace.view))
    report("Space tug: results follow an edit, median", 1000 * statistics.median(times), 100, "ms")
    report("Space tug: results follow an edit, slowest of 30", 1000 * max(times), 200, "ms")


def with_spare_gates(project, count):
    """Give every event a rate, and make some of the lowest gates warm spares."""
    rate = Rate(Quantity(2e-5, "/h"))
    events = [replace(event, data=rate, dormancy=0.3) for event in project.events.values()]
    spares = [replace(gate, kind=GateKind.SPARE) for gate in list(project.gates.values())[:count]]
    return replace(project, events=by_key(*events), gates=put(project.gates, *spares))


def dynamic_tree(window):
    window.session.open(with_spare_gates(generated(30, 1), 3))
    view, events, times = window.workspace.view, list(window.session.project.events), []
    for key in events[:15]:
        rest(window)

        def edit(key=key):
            data = Rate(Quantity(random.Random(key).uniform(1e-5, 5e-5), "/h"))
            window.session.apply("Edit", lambda project: change(project, key, data=data))

        times.append(until_painted(view, edit, lambda: has_results(view)))
    median = 1000 * statistics.median(times)
    report("30 events, 3 spare gates: results follow an edit, median", median, 200, "ms")


def long_analysis(window):
    view, strip = window.workspace.view, window.workspace.strip
    window.session.open(generated(500, 4))
    view.viewport().repaint()
    end, stale = time.perf_counter() + 5, []

    def scroll_about():
        stale.append(view.top in view.marks.values or "Probability" in strip.line.text())
        view.verticalScrollBar().setValue(len(stale) % 200)
        return time.perf_counter() > end

    turns = wait_until(scroll_about)
    if not view.results.job.running:
        raise RuntimeError("The hard tree was solved too soon to measure anything.")
    stall = max(later - earlier for earlier, later in pairwise(turns))
    report("Long analysis: the window's longest stall", 1000 * stall, 100, "ms")
    report("Long analysis: frames with the last project's result", sum(stale), 0, "")
    cancel = until_painted(view, strip.job_bar.cancel_button.click, lambda: not any_job_running())
    report("Long analysis: cancel, until every thread has stopped", cancel, 1)


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    QStandardPaths.setTestModeEnabled(True)
    with tempfile.TemporaryDirectory() as folder:
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        start_application()
        window = MainWindow()
        window.resize(1366, 768)
        window.show()
        opening(window, Path(folder))
        large_edits(window)
        large_pdf(Path(folder))
        space_tug(window)
        dynamic_tree(window)
        long_analysis(window)
        stop_all_jobs()
        window.files.close()


if __name__ == "__main__":
    main()
