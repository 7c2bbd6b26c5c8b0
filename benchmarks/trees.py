"""Importing a fault tree of 10,000 gates and 20,001 events, in each format that lists them."""

import tempfile
from pathlib import Path

from measure import RISKAPP, report, whole_process

from riskapp.exports import export
from riskapp.formats.importing import read_model

GATES = 10_000


def write_table(path):
    """Each gate has three inputs, which are gates for as long as there are any left."""
    names = [f"G{number}" if number < GATES else f"E{number}" for number in range(3 * GATES + 1)]
    rows = ["Name,Type,Input 1,Input 2,Input 3,Probability"]
    for number, name in enumerate(names):
        inputs = names[3 * number + 1 : 3 * number + 4]
        if inputs:
            rows.append(f"{name},{('OR', 'AND', '2 of 3')[number % 3]},{','.join(inputs)},")
        else:
            rows.append(f"{name},basic,,,,{number * 1e-7:.3g}")
    path.write_text("\n".join(rows))


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_table(folder / "tree.csv")
        project = read_model([folder / "tree.csv"]).project
        for ending in (".csv", ".xlsx", ".dft"):
            path = folder / f"tree{ending}"
            if not path.exists():
                export(project, "tree", path)
            elapsed, _ = whole_process([*RISKAPP, "import", f"{path}.risk", path])
            report(f"`import` of {GATES:,} gates and their events, {ending}", elapsed, 3)


if __name__ == "__main__":
    main()
