"""`analyze` on the space tug, and Monte Carlo against its targets and against SCRAM.

The comparison needs `scram` on the path, and the folder of Aralia trees as the argument.
"""

import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

from measure import RISKAPP, report, seconds, whole_process

from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.tops.assess import assess
from riskapp.formats.importing import read_model

ROOT = Path(__file__).parents[1]
SPACE_TUG = ROOT / "models" / "space-tug.risk"
SCRAM_TRIALS = 10_000


def trials_time(path, samples):
    """Solving and sampling, in a process that has already started."""
    project = read_model([path]).project
    top = next(iter(project.trees.values())).top
    options = AnalysisOptions(only_probability=True, samples=samples)
    return seconds(lambda: assess(project, top, options))


def process_time(command):
    return seconds(lambda: whole_process(command))


def space_tug(folder):
    command = [*RISKAPP, "analyze", SPACE_TUG]
    empty_caches = dict.fromkeys(("NUMBA_CACHE_DIR", "XDG_CACHE_HOME"), str(folder / "cache"))
    first, _ = whole_process(command, **empty_caches)
    report("analyze the space tug, very first run", first, 1.5)
    report("analyze the space tug, whole process", process_time(command), 1.5)
    report("100,000 trials of the space tug", trials_time(SPACE_TUG, 100_000), 1)
    with_trials = process_time([*command, "--samples", 100_000])
    report("analyze the space tug with 100,000 trials, whole process", with_trials, 1.5 + 1)


def baobab1(aralia, folder):
    """Its data is fixed, so each probability becomes a lognormal with an error factor of 3."""
    lognormal = (
        r'<lognormal-deviate>\g<0><float value="3"/><float value="0.95"/></lognormal-deviate>'
    )
    path = folder / "baobab1.xml"
    path.write_text(re.sub(r"<float [^>]*/>", lognormal, (aralia / path.name).read_text()))
    trials = ["--uncertainty", "true", "--num-trials", SCRAM_TRIALS]
    scram = process_time(["scram", "--bdd", "-l", 1, *trials, "-o", os.devnull, path])
    ours = [*RISKAPP, "analyze", path, "--only", "probability", "--samples", SCRAM_TRIALS]
    whole_process(ours)  # Fills the compiler's cache.
    report("10,000 trials of baobab1, against SCRAM", trials_time(path, SCRAM_TRIALS), scram)
    report("the same as a whole process, against SCRAM", process_time(ours), scram)


if __name__ == "__main__":
    aralia = Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT.parent / "shared" / "aralia"
    with tempfile.TemporaryDirectory() as scratch:
        space_tug(Path(scratch))
        if shutil.which("scram") and aralia.is_dir():
            baobab1(aralia, Path(scratch))
        else:
            print("baobab1 is left out: it needs scram, and the Aralia folder as the argument.")
