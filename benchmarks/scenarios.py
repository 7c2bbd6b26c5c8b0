"""Event trees the size of a plant's, beside SCRAM, and how soon results follow an edit."""

import random
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from lxml import etree
from measure import RISKAPP, report, seconds, whole_process

from riskapp.analysis.bdd.kernels.bdd import run_program
from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.scenarios.assess import assess_scenarios
from riskapp.formats.importing import read_model
from riskapp.model.progress import Progress

TUG = Path(__file__).parents[1] / "tests" / "data" / "event-trees" / "tug-mission.xml"
SYSTEMS, SUPPORTS, TRAINS, SEQUENCES = 12, 4, 3, 30
PARTS_PER_TRAIN, SWITCHES, CONFIGURATIONS = 12, 100, 4
SCRAM_CAP = 30


class Plant:
    """Front-line systems of three trains, which share the trains of their support systems.

    As in models converted from other programs, house events are events of probability 0 or 1,
    and only the sequences that end in damage are kept. SCRAM folds only true house events, so
    with `houses` the same model is written with those.
    """

    def __init__(self, seed, *, houses=False):
        self.random = random.Random(seed)
        self.root = etree.Element("opsa-mef")
        self.logic = etree.SubElement(self.root, "define-fault-tree", name="Plant")
        self.data = etree.SubElement(self.root, "model-data")
        self.switches = [(self.house if houses else self.event)(at % 2) for at in range(SWITCHES)]
        supports = []
        for _ in range(SUPPORTS):
            supports.append(self.trains(supports[-1:]))
        self.systems = [self.system(self.random.sample(supports, 2)) for _ in range(SYSTEMS)]
        self.event_tree()

    def event(self, probability=None):
        if probability is None:
            probability = 10 ** self.random.uniform(-5, -2)
        element = etree.SubElement(self.data, "define-basic-event", name=f"E{len(self.data)}")
        etree.SubElement(element, "float", value=str(probability))
        return element.get("name")

    def house(self, occurs):
        element = etree.SubElement(self.data, "define-house-event", name=f"E{len(self.data)}")
        etree.SubElement(element, "constant", value="true" if occurs else "false")
        return element.get("name")

    def gate(self, connective, inputs, **attributes):
        element = etree.SubElement(self.logic, "define-gate", name=f"G{len(self.logic)}")
        formula = etree.SubElement(element, connective, attributes)
        for name in inputs:
            etree.SubElement(formula, "event", name=name)
        return element.get("name")

    def trains(self, supports):
        common = self.event()
        trains = []
        for train in range(TRAINS):
            parts = [self.event() for _ in range(PARTS_PER_TRAIN)]
            ways = [self.configuration(parts) for _ in range(CONFIGURATIONS)]
            trains.append(self.gate("or", [common, *ways, *(own[train] for own in supports)]))
        return trains

    def configuration(self, parts):
        """The parts that one line-up needs: some alone, some in pairs, each behind a switch."""
        pick = self.random.sample
        singles = [self.gate("and", [part, *pick(self.switches, 1)]) for part in pick(parts, 8)]
        pairs = [self.gate("and", pick(parts, 2)) for _ in range(4)]
        guarded = [self.gate("and", [pair, *pick(self.switches, 1)]) for pair in pairs]
        return self.gate("and", [self.gate("or", singles + guarded), *pick(self.switches, 1)])

    def system(self, supports):
        trains = self.trains(supports)
        if self.random.random() < 0.5:
            return self.gate("and", trains)
        return self.gate("atleast", trains, min="2")

    def event_tree(self):
        ways = set()
        while len(ways) < SEQUENCES:
            way = tuple(self.random.random() < 0.25 for _ in self.systems)
            ways |= {way} if any(way) else set()
        etree.SubElement(self.root, "define-initiating-event", {"name": "I", "event-tree": "T"})
        tree = etree.SubElement(self.root, "define-event-tree", name="T")
        for at in range(SYSTEMS):
            etree.SubElement(tree, "define-functional-event", name=f"F{at}")
        names = {way: f"S{at}" for at, way in enumerate(sorted(ways))}
        for name in names.values():
            etree.SubElement(tree, "define-sequence", name=name)
        self.grow(etree.SubElement(tree, "initial-state"), (), names)

    def grow(self, parent, way, names):
        if way in names:
            etree.SubElement(parent, "sequence", name=names[way])
            return
        depth = len(way)
        fork = etree.SubElement(parent, "fork", {"functional-event": f"F{depth}"})
        for fails in sorted({own[depth] for own in names if own[:depth] == way}):
            path = etree.SubElement(fork, "path", state="failure" if fails else "success")
            formula = etree.SubElement(path, "collect-formula")
            holder = formula if fails else etree.SubElement(formula, "not")
            etree.SubElement(holder, "gate", name=self.systems[depth])
            self.grow(path, (*way, fails), names)


def scram(path):
    """Give its time and each sequence's probability. Listing only order 1 is its quickest way."""
    start = time.perf_counter()
    command = ["scram", "--bdd", "--probability", "true", "-l", "1", path]
    try:
        done = subprocess.run(command, capture_output=True, check=True, timeout=SCRAM_CAP)
    except subprocess.TimeoutExpired:
        return SCRAM_CAP, {}
    sequences = etree.fromstring(done.stdout).iterfind("results/initiating-event/sequence")
    elapsed = time.perf_counter() - start
    return elapsed, {own.get("name"): float(own.get("value")) for own in sequences}


def probabilities(path):
    result = assess_scenarios(read_model([path]).project, AnalysisOptions(only_probability=True))
    return {own.name: own.probability for own in result.initiators[0].sequences}


def measure_plant(seed, folder):
    plant, path = Plant(seed), folder / f"plant-{seed}.xml"
    path.write_bytes(etree.tostring(plant.root))
    print(f"Plant {seed}: {len(plant.logic):,} gates, {len(plant.data):,} events")
    ours = probabilities(path)
    command = [*RISKAPP, "analyze", path, "--initiating-event", "I", "--json"]
    elapsed, megabytes = whole_process([*command, "--only", "probability"])
    report("  Every sequence's probability, as a command", elapsed, 3)
    report("  Its memory", megabytes, 1000, "MB")
    warm = seconds(lambda: probabilities(path))
    their_time, theirs = scram(path)
    what = "  In a started process, with reading, against SCRAM"
    report(what if theirs else f"{what} (stopped)", warm, their_time)
    folded = folder / "with-houses.xml"
    folded.write_bytes(etree.tostring(Plant(seed, houses=True).root))
    their_time, theirs = scram(folded)
    what = "  The same, against SCRAM given house events"
    report(
        what if theirs else f"{what} (stopped)",
        warm,
        their_time,
    )
    # SCRAM prints six digits, and can lose them in a very rare sequence.
    if errors := [abs(ours[name] / value - 1) for name, value in theirs.items() if value > 1e-11]:
        report(f"  Largest relative difference, in {len(errors)} sequences", max(errors), 1e-4, "")
    elapsed, megabytes = whole_process(command)
    print(f"  With cut sets and importance: {elapsed:.3g} s, {megabytes:.0f} MB")


def main():
    if not shutil.which("scram"):
        sys.exit("SCRAM is not installed. On Debian it is the package 'scram'.")
    run_program.load(Progress())  # Compiled once, as in use.
    tug = read_model([TUG]).project
    report(
        "The tug's scenarios, solved afresh in full", seconds(lambda: assess_scenarios(tug), 9), 0.2
    )
    with tempfile.TemporaryDirectory() as folder:
        for seed in map(int, sys.argv[1:] or "123"):
            measure_plant(seed, Path(folder))


if __name__ == "__main__":
    main()
