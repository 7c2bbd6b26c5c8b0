"""Writes each kind of file, and reads back those that can be imported."""

from pathlib import Path

from riskapp import api
from riskapp.exports import PARTS
from riskapp.formats.shipped import FIRST_EXAMPLE
from riskapp.gui.self_test.requiring import require, require_close
from riskapp.model.project import Project

_FTAP = "DARK + SWITCH LAMPS\nLAMPS * L1 L2\nENDTREE\nIMPORT\n0.1 SWITCH\n0.2 L1\n0.5 L2\n"
_FIRST_BYTES = {
    ".docx": b"PK",
    ".html": b"<!DOCTYPE",
    ".pdf": b"%PDF",
    ".png": b"\x89PNG",
    ".svg": b"<",
    ".xlsx": b"PK",
}


def _tree_formats(folder: Path) -> str:
    (folder / "lamp.ftp").write_text(_FTAP, "utf-8")
    project = api.import_files(Project(), folder / "lamp.ftp")
    for extension in (".xml", ".dft", ".xlsx", ".csv"):
        path = folder / f"lamp{extension}"
        api.export(project, "tree", path)
        (result,) = api.analyze(api.import_files(Project(), path))
        require_close(result["probability"], 0.19, f"the probability read from {path.name}")
    return "An FTAP tree kept its probability through Open-PSA, Galileo and gate tables"


def _project_and_workbook(folder: Path) -> str:
    project = api.example(FIRST_EXAMPLE)
    api.save(project, folder / "saved.risk")
    require(api.load(folder / "saved.risk") == project, "a saved project came back changed")
    api.export(project, "fmeca", folder / "fmeca.xlsx")
    modes = api.fmeca(api.import_files(Project(), folder / "fmeca.xlsx"))
    require(len(modes) == len(api.fmeca(project)) > 0, "rows of a workbook were lost")
    return f"A project, and a workbook of {len(modes)} failure modes, were written and read"


def _exports(folder: Path) -> str:
    project = api.example(FIRST_EXAMPLE)
    top = project.gates[next(iter(project.trees.values())).top].name
    names = [f"{what}{part.extensions[0]}" for what, part in PARTS.items()]
    for name in [*names, "tree.svg", "tree.png"]:
        path = folder / name
        api.export(project, path.stem, path, name=top if path.stem == "cut-sets" else None)
        _require_whole(path)
    return f"All {len(PARTS)} parts of a project were exported"


def _reports(folder: Path) -> str:
    for extension in (".pdf", ".docx", ".html", ".xlsx"):
        path = folder / f"report{extension}"
        # The plots take long, so only one has them all. The trees have tables, drawings and plots.
        api.report(api.example(FIRST_EXAMPLE), path, only=() if extension == ".pdf" else "trees")
        _require_whole(path)
    return "Reports were written as PDF, Word, HTML and Excel"


def _require_whole(path: Path) -> None:
    content = path.read_bytes()
    start = _FIRST_BYTES.get(path.suffix, b"")
    require(content and content.startswith(start), f"{path.name} is not whole")


STEPS = (_tree_formats, _project_and_workbook, _exports, _reports)
