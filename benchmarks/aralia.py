"""Riskapp and SCRAM side by side on the Aralia trees: answers, times and peak memory.

    python benchmarks/aralia.py FOLDER [TREE ...] [--cap SECONDS]

FOLDER holds the trees and `expected.csv`. The output is a Markdown table, then the targets.
"""

import argparse
import csv
import json
import math
import os
import re
import shutil
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from pathlib import Path

from measure import RISKAPP, report

SLOW_FOR_SCRAM = 0.2
HEADER = (
    "Tree",
    *("P: SCRAM", "warm", "ratio", "process"),
    *("P + count: SCRAM", "warm", "ratio", "process", "ratio"),
    *("MB: SCRAM", "ours"),
)


@dataclass
class Run:
    """One process. Its answer is None if it was stopped at the cap, or failed."""

    seconds: float
    megabytes: float
    answer: object


@dataclass
class Row:
    name: str
    scram_probability: Run
    scram_count: Run
    warm: dict
    probability: Run
    analyze: Run


def run(command, read, cap=None):
    """Time a process until `read` has its answer, and then end it."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [str(word) for word in command], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    )
    timer = threading.Timer(cap or threading.TIMEOUT_MAX, process.kill)
    timer.start()
    try:
        answer = read(process.stdout)
        seconds = time.perf_counter() - start
    finally:
        timer.cancel()
        process.stdout.close()  # SCRAM ends at its next write.
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    return Run(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), answer)


def read_scram(output):
    """Stop before the cut sets themselves, which can take many gigabytes."""
    for line in output:
        if b"<sum-of-products" in line:
            return dict(re.findall(r'(\w+)="([^"]*)"', line.decode()))
    return None


def read_json(output):
    return json.loads(output.read() or "null")


def time_warm(path):
    """In a process that has everything loaded, time each stage, reading the file included."""
    import numpy as np

    from riskapp.analysis.bdd.kernels import bdd
    from riskapp.analysis.bdd.solution import solve
    from riskapp.analysis.events.probability import event_probabilities
    from riskapp.analysis.prepare.preparing import logic_of
    from riskapp.formats.openpsa.reader import add_open_psa
    from riskapp.model.progress import Progress
    from riskapp.model.project import Project

    bdd.run_program.load(Progress())
    clock = [time.perf_counter()]
    project = add_open_psa(Project(), [path]).project
    solution = solve(logic_of(project, next(iter(project.trees.values())).top))
    case = event_probabilities(project, solution.events, 8760.0)
    solution.probability(case)
    clock.append(time.perf_counter())
    cut_sets = solution.cut_sets()
    clock.append(time.perf_counter())
    solution.sensitivity(case)
    cut_sets.fussell_vesely(case[0])
    clock.append(time.perf_counter())
    probability, cut_sets, importance = np.diff(clock)
    return {"probability": probability, "count": probability + cut_sets, "importance": importance}


def measure_tree(path, cap):
    def best_of_few(command, read, cap=None, seconds=lambda run: run.seconds):
        runs = [run(command, read, cap)]
        if runs[0].seconds < 3:
            runs += [run(command, read, cap) for _ in range(2)]
        return min(runs, key=seconds)

    scram = ["scram", "--bdd", "--probability", "true", path, "-l"]
    warm = [sys.executable, __file__, "--warm", path]
    return Row(
        path.stem,
        best_of_few([*scram, 1], read_scram, cap),
        best_of_few([*scram, 1000], read_scram, cap),
        best_of_few(warm, read_json, seconds=lambda run: run.answer["count"]).answer,
        best_of_few([*RISKAPP, "analyze", path, "--json", "--only", "probability"], read_json),
        best_of_few([*RISKAPP, "analyze", path, "--json"], read_json),
    )


def wrong_answers(row, expected):
    """Compare ours with the recorded answers, and with SCRAM's of this run."""
    (ours,), (alone,) = row.analyze.answer["results"], row.probability.answer["results"]
    for source in (expected, row.scram_probability.answer or {}):
        for result in (ours, alone) if source.get("probability") else ():
            if not math.isclose(result["probability"], float(source["probability"]), rel_tol=1e-5):
                yield f"probability {result['probability']}, not {source['probability']}"
    for count in (expected["cut_sets"], (row.scram_count.answer or {}).get("products")):
        if count and ours["cut_sets"]["count"] != int(count):
            yield f"{ours['cut_sets']['count']} cut sets, not {count}"
    by_order = enumerate(map(int, expected["by_order"].split()), start=1)
    if expected["by_order"] and ours["cut_sets"]["by_order"] != {
        str(o): n for o, n in by_order if n
    }:
        yield "other counts by order"


def cells(row):
    def scram(run):
        return f"{run.seconds:.2f}" if run.answer else f"> {run.seconds:.0f}"

    def against(seconds, run):
        return f"{seconds:.2f}", f"{seconds / run.seconds:.2f}" if run.answer else "-"

    return (
        row.name,
        scram(row.scram_probability),
        *against(row.warm["probability"], row.scram_probability),
        f"{row.probability.seconds:.2f}",
        scram(row.scram_count),
        *against(row.warm["count"], row.scram_count),
        *against(row.analyze.seconds, row.scram_count),
        f"{row.scram_count.megabytes:.0f}",
        f"{row.analyze.megabytes:.0f}",
    )


def report_targets(rows):
    def worst(what, figures, target, unit=""):
        if figures:
            name = max(figures, key=figures.get)
            report(f"{what}, worst: {name}", figures[name], target, unit)

    if counted := [row for row in rows if row.scram_count.answer]:
        total = sum(row.scram_count.seconds for row in counted)
        print(f"SCRAM counted {len(counted)} of {len(rows)} trees, in {total:.1f} s")
        warm = sum(row.warm["count"] for row in counted)
        report("Probability and count, warm, over SCRAM's", warm / total, 0.03, "")
        whole = sum(row.analyze.seconds for row in counted)
        report("riskapp analyze, over SCRAM's", whole / total, 0.3, "")
        lost_warm = sum(row.scram_count.seconds < row.warm["count"] for row in counted)
        lost_whole = sum(row.scram_count.seconds < row.analyze.seconds for row in counted)
        print(f"SCRAM is the quicker on {lost_warm} trees warm, and on {lost_whole} as a process")
    slow = [row for row in rows if row.scram_probability.seconds > SLOW_FOR_SCRAM]
    ratios = {row.name: row.warm["probability"] / row.scram_probability.seconds for row in slow}
    worst("Probability, warm, over SCRAM's", ratios, 1)
    extra = {row.name: row.analyze.seconds - row.warm["count"] for row in rows}
    worst("Whole process on top of the solving", extra, 1, "s")
    shares = {row.name: row.warm["importance"] / row.warm["count"] for row in rows}
    worst("Importance over the solving", shares, 1)
    worst("Peak memory", {row.name: row.analyze.megabytes for row in rows}, 4000, "MB")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("trees", nargs="*", help="default: all that have a known answer")
    parser.add_argument("--cap", type=float, default=60, help="seconds that SCRAM gets for a run")
    parser.add_argument("--warm", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.warm:
        print(json.dumps(time_warm(options.folder)))
        return
    if not shutil.which("scram"):
        sys.exit("SCRAM is not installed. On Debian it is the package 'scram'.")
    with (options.folder / "expected.csv").open() as file:
        expected = {row["tree"]: row for row in csv.DictReader(file) if row["probability"]}
    if unknown := [name for name in options.trees if name not in expected]:
        sys.exit(f"There is no known answer for {', '.join(unknown)}.")
    print(f"| {' | '.join(HEADER)} |\n|---|{'--:|' * (len(HEADER) - 1)}")
    rows, wrong = [], []
    for name in options.trees or expected:
        rows.append(measure_tree(options.folder / f"{name}.xml", options.cap))
        print(f"| {' | '.join(cells(rows[-1]))} |", flush=True)
        wrong += [f"WRONG: {name}: {what}" for what in wrong_answers(rows[-1], expected[name])]
    print()
    report_targets(rows)
    print("\n".join(wrong) or "Every answer agrees.")
    sys.exit(bool(wrong))


if __name__ == "__main__":
    main()
