"""Importing a long parts list, and finding its lightest stock of spares."""

import json
import random
import subprocess
import tempfile
from pathlib import Path

from measure import RISKAPP, report, whole_process

HEADER = (
    "Subsystem,Component,Assembly,Part number,Quantity,Failure rate (FPMH),Duty cycle,Mass (kg)"
)


def parts_list(count, seed):
    """Rates and masses each span four decades, and every 25 parts form an assembly."""
    rng, lines = random.Random(seed), [HEADER]
    for at in range(count):
        subsystem, assembly = f"System {at // 250}", f"Unit {at // 25}"
        if at % 25 == 0:
            lines.append(f"{subsystem},{assembly},,U-{at},{rng.randint(1, 2)},,,")
        rate, mass = 10 ** rng.uniform(-2, 2), 10 ** rng.uniform(-2, 2)
        figures = f"{rng.randint(1, 8)},{rate:.4g},{rng.choice([1, 0.5, 0.25])},{mass:.4g}"
        lines.append(f"{subsystem},Part {at},{assembly},P-{at},{figures}")
    return "\n".join(lines) + "\n"


def solved(folder, count, seed):
    """Give the time and the memory of `solve`, and whether it proved its stock the lightest."""
    project, parts = folder / f"{count}-{seed}.risk", folder / "parts.csv"
    parts.write_text(parts_list(count, seed))
    (study := folder / "spares.toml").write_text(
        'kind = "part-spares"\nperiod = "2 year"\nconfidence = 0.99\n'
    )
    whole_process([*RISKAPP, "import", project, parts, study])
    command = [*RISKAPP, "solve", project, "--json"]
    (result,) = json.loads(subprocess.check_output(command))["results"]
    return (*whole_process(command), result["exact"])


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (text := folder / "long.csv").write_text(parts_list(5000, 0))
        elapsed, _ = whole_process([*RISKAPP, "import", folder / "a.risk", text])
        report("Parts: import 5,000, .csv", elapsed, 3)
        book = folder / "long.xlsx"
        whole_process([*RISKAPP, "export", folder / "a.risk", "parts", "-o", book])
        elapsed, _ = whole_process([*RISKAPP, "import", folder / "b.risk", book])
        report("Parts: import 5,000, .xlsx", elapsed, 3)
        times, memories, proofs = zip(
            *(solved(folder, 200, seed) for seed in range(3)), strict=True
        )
        report("Spares: 200 parts, slowest of 3", max(times), 2)
        report("Spares: peak memory", max(memories), 1024, "MB")
        report("Spares: stocks that were not proved the lightest", proofs.count(False), 0, "")


if __name__ == "__main__":
    main()
