"""The search for the best plans of fixes, on Aralia trees. Give their folder as the argument."""

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import RISKAPP, report, seconds, whole_process

from riskapp.analysis.fixes.planning import Planner
from riskapp.analysis.prepare.basis import basis_of
from riskapp.formats.importing import read_model

ROOT = Path(__file__).parents[1]
# A target is this share of the way from no fix to the safest plan, on a logarithmic scale.
SHARES = (0.5, 0.9)


def planner_of(*files):
    project = read_model(files).project
    (tree,) = project.trees.values()
    return Planner(basis_of(project, tree.top), project.fixes.values())


def random_fixes(events, seed):
    """Forty fixes with one or two effects each. Twelve of them form groups of three."""
    rng, lines = random.Random(seed), ["Fix,Cost,Group,Event,Rate factor,Added units"]
    for at in range(40):
        start = f"Fix {at},{rng.randint(100, 2000)},{f'choice {at // 3}' if at < 12 else ''}"
        for event in rng.sample(events, rng.randint(1, 2)):
            effect = f"{rng.uniform(0.05, 0.7):.2f}," if rng.random() < 0.6 else ",1"
            lines.append(f"{start},{event},{effect}")
    return "\n".join(lines) + "\n"


def main(aralia):
    files = aralia / "baobab2.xml", ROOT / "tests/data/decisions/baobab2-fixes.csv"
    report("Fixes: the front of baobab2", seconds(lambda: planner_of(*files).search()), 0.5)
    tree, runs = aralia / "baobab1.xml", []
    events = [event.name for event in read_model([tree]).project.events.values()]
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(3):
            (table := Path(folder, "fixes.csv")).write_text(random_fixes(events, seed))
            front = planner_of(tree, table).search(effort=10**8).front
            for share in SHARES:
                target = front[0].risk ** (1 - share) * front[-1].risk ** share
                command = [*RISKAPP, "plan", tree, table, "--target", str(target), "--json"]
                found = json.loads(subprocess.check_output(command, stderr=subprocess.DEVNULL))
                runs.append((*whole_process(command), found["exact"]))
    times, memories, proofs = zip(*runs, strict=True)
    report("Fixes: a target among 40 on baobab1, as a command, slowest of 6", max(times), 10)
    report("Fixes: peak memory", max(memories), 1024, "MB")
    report("Fixes: plans that were not proved the cheapest", proofs.count(False), 0, "")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else ROOT.parent / "shared" / "aralia")
