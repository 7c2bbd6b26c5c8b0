"""Dynamic fault trees beside Storm, and each family grown until it is too large.

The comparison needs `stormpy`, and the folder of the public benchmarks as the argument. Times are
for reading and solving, in a process that has already started.
"""

import csv
import multiprocessing
import sys
import tempfile
import time
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from measure import RISKAPP, report, seconds, whole_process

from riskapp.analysis.machine_code.library import load_all
from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.tops.assess import assess
from riskapp.formats.importing import read_model
from riskapp.model.quantities import Quantity

STORM_PATIENCE = 20  # Seconds.


def solve(path, hours):
    project = read_model([path]).project
    settings = replace(project.settings, mission_time=Quantity(hours, "h"))
    top = next(iter(project.trees.values())).top
    return assess(replace(project, settings=settings), top, AnalysisOptions(only_probability=True))


def storm_solves(path, hours, answer):
    import stormpy
    import stormpy.dft

    def work():
        tree = stormpy.dft.prepare_for_analysis(stormpy.dft.load_dft_galileo_file(str(path)))
        question = stormpy.parse_properties(f'Pmax=? [F<={hours} "failed"]')
        environment = stormpy.dft.DftEnvironment()  # It uses symmetry and don't-cares unasked.
        environment.analysis_environment.use_modularisation = True
        return stormpy.dft.analyze_dft(tree, question, environment=environment)[0]

    start, value = time.perf_counter(), work()
    first = time.perf_counter() - start
    answer.send((value, seconds(work, 5) if first < 1 else first))


def storm(path, hours):
    """Give Storm's value and time, or None if it takes too long."""
    if not find_spec("stormpy"):
        return None
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.Process(target=storm_solves, args=(path, hours, theirs))
    process.start()
    theirs.close()  # So that an error there is one here, and not taken for slowness.
    found = ours.recv() if ours.poll(STORM_PATIENCE) else None
    process.kill()
    return found


def public_benchmarks(folder):
    with (folder / "expected.csv").open(encoding="utf-8") as table:
        cases = list(csv.DictReader(table))
    our_sum = storms_sum = slowest = 0.0
    for case in cases:
        path, hours = folder / case["file"], float(case["time"])
        if abs(solve(path, hours).probability / float(case["unreliability"]) - 1) > 1e-6:
            raise RuntimeError(f"{path.name} has a wrong answer.")
        ours, theirs = seconds(lambda p=path, h=hours: solve(p, h), 5), storm(path, hours)
        print(f"{path.name:<28}{ours:8.4f} s   Storm {f'{theirs[1]:.4f} s' if theirs else 'none'}")
        slowest = max(slowest, ours)
        if theirs:
            our_sum, storms_sum = our_sum + ours, storms_sum + theirs[1]
    if storms_sum:
        report(
            f"Sum, {our_sum:.3f} s over Storm's {storms_sum:.3f} s", our_sum / storms_sum, 0.3, ""
        )
    report("Slowest tree", slowest, 2)
    memory = max(whole_process([*RISKAPP, "analyze", folder / case["file"]])[1] for case in cases)
    report("Memory of a whole analysis, largest", memory, 1000, "MB")


def numbered(template, count):
    return [template.replace("#", str(number)) for number in range(count)]


def modules(count):
    """Computing modules under an AND, each with two disks, which share one spare memory."""
    return [
        f"Top and {' '.join(numbered('M#', count))}",
        *numbered("M# or Disks# Memory# Power; Disks# wsp D#a D#b; Memory# wsp R# Shared", count),
        *numbered("D#a lambda=1; D#b lambda=1 dorm=0.5; R# lambda=0.3", count),
        "Shared lambda=0.3 dorm=0.5; Power lambda=0.01",
    ]


def spares(count):
    """Half of some channels must fail. They share as many warm spares as there are channels."""
    pool = " ".join(numbered("S#", count))
    return [
        f"Top vot{count // 2} {' '.join(numbered('C#', count))}",
        *numbered(f"C# wsp P# {pool}; P# lambda=1; S# lambda=1 dorm=0.3", count),
    ]


def cascade(depth):
    """Each priority-AND has the one before it as an input, beside a group of three events."""
    gates = [f"G{level + 1} pand G{level} Group{level}" for level in range(depth)]
    groups = numbered("Group# and A# B# C#; A# lambda=1; B# lambda=1; C# lambda=1", depth)
    return [f"Top or G{depth}; G0 lambda=1", *gates, *groups]


def processor_pools(triads):
    """Triads with a spare each. A network element takes down one processor of every triad."""
    lines = [f"Top or {' '.join(numbered('T#', triads))}"]
    lines += numbered("T# 2of3 G#a G#b G#c; S# lambda=0.2 dorm=0", triads)
    for column in "abc":
        lines += numbered(f"G#{column} csp P#{column} S#; P#{column} lambda=0.2", triads)
        dependents = " ".join(numbered(f"P#{column}", triads))
        lines.append(f"D{column} fdep N{column} {dependents}; N{column} lambda=0.03")
    return [*lines, f"Dd fdep Nd {' '.join(numbered('S#', triads))}; Nd lambda=0.03"]


FAMILIES = {
    modules: (4, 8, 16, 32),
    spares: (4, 8, 16, 32, 64),
    cascade: (4, 8, 10, 12),
    processor_pools: (2, 4, 6, 8, 10),
}


def grown_families(folder):
    for family, sizes in FAMILIES.items():
        is_storm_left = True
        for size in sizes:
            path = folder / f"{family.__name__}-{size}.dft"
            path.write_text(";\n".join(["toplevel Top", *family(size), ""]).replace("; ", ";\n"))
            start, result = time.perf_counter(), solve(path, 1.0)
            ours, theirs = time.perf_counter() - start, storm(path, 1.0) if is_storm_left else None
            is_storm_left = theirs is not None
            states = [cluster.states for cluster in result.dynamic.clusters]
            method = "simulated" if None in states else f"{max(states):,} states"
            beside = f"Storm {theirs[1]:.3f} s" if theirs else "Storm none"
            if theirs and result.probability and abs(theirs[0] / result.probability - 1) > 1e-4:
                beside += f", {theirs[0]:.6g} for our {result.probability:.6g}"
            print(f"{path.stem:<22}{ours:8.3f} s  {method:<18}{beside}", flush=True)
            if result.simulation:
                break


if __name__ == "__main__":
    shared = Path(__file__).parents[2] / "shared" / "dft-benchmarks"
    benchmarks = Path(sys.argv[1]) if len(sys.argv) > 1 else shared
    load_all()
    if benchmarks.is_dir():
        public_benchmarks(benchmarks)
    with tempfile.TemporaryDirectory() as scratch:
        grown_families(Path(scratch))
