"""What to say of a file that no reader takes: what it seems to be, and what is read."""

import re
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from riskapp.display.numbers import listed
from riskapp.formats.sheets.workbook import Workbook
from riskapp.formats.trees.messages import shortened
from riskapp.formats.trees.text import ascii_start
from riskapp.model.errors import InputError

WHAT_IS_READ = (
    "Riskapp reads fault trees as Open-PSA, Galileo, FTAP or gate tables; tables of FMECA, "
    "functions, matrices, parts, shared data, phases, fixes, experts, judgements or event data; "
    "and study files."
)
_AS_TREE = "Export it from its program in one of these forms."
_AS_TABLE = "Copy its table into a spreadsheet, and save that as .xlsx or .csv."
_BY_HAND = "A drawing holds no logic that can be read: list its gates in a table."


class _Format(NamedTuple):
    name: str
    remedy: str
    pattern: str = ""  # Found in the ASCII of the file's start.
    extensions: str = ""


_FORMATS = (
    _Format("a PDF document", _AS_TABLE, r"\A%PDF-"),
    _Format("a Word document", _AS_TABLE, r"\A\{\\rtf|\APK(?s:.*)word/document", ".doc .docx .odt"),
    _Format("a presentation", _AS_TABLE, extensions=".ppt .pptx .odp"),
    _Format("a picture", _BY_HAND, r"\A(?:PNG\n|GIF8[79]a|.{0,4}JFIF)", ".png .jpg .jpeg .bmp"),
    _Format("a diagram", _BY_HAND, r"<(?:svg|mxfile)\b", ".vsd .vsdx .drawio"),
    _Format("a Graphviz diagram", _BY_HAND, r"^(?:strict )?digraph\b"),
    _Format("a web page", _AS_TABLE, r"(?i)\A\s*+<(?:!doctype html|html|table)"),
    _Format("a CAFTA model", "Save it from CAFTA as FTAP (.ftp).", extensions=".caf .rr"),
    _Format("a database", _AS_TREE, r"\A(?:SQLite format|.{0,4}Standard (?:Jet|ACE) DB)"),
    _Format("an archive", "Unpack it, and import its files.", extensions=".zip .gz .7z .rar .tar"),
    _Format("an OpenFTA model", _AS_TREE, extensions=".fta .ped"),
    _Format("a fault tree for PFTA or SFTA", _AS_TREE, r"^Gate: .*\n- "),
    _Format(
        "a fault tree in equations, as Aralia and XFTA write them",
        _AS_TREE,
        r"^[\w.-]++ *+:= *+[(@~\w]|^gate [\w.-]++ *+=",
    ),
    _Format(
        "Galileo with no top event",
        'Add a line like toplevel "System";',
        r'^"[^"\n]++" ++(?:and|or) ++".*;$',
    ),
    _Format("JSON", _AS_TREE, r'\A\s*+(?:\[\s*+)?\{\s*+"'),
    _Format("YAML", _AS_TREE, extensions=".yaml .yml"),
    _Format("XML, but not Open-PSA", _AS_TREE, r"\A\s*+<[?!]?[A-Za-z]"),
)


def foreign_format_error(path: Path, content: bytes) -> InputError | None:
    """Name the format of a file that could not be read, if it is one that is often met."""
    start = ascii_start(content)
    for known in _FORMATS:
        has_extension = path.suffix.lower() in known.extensions.split()
        if has_extension or (known.pattern and re.search(known.pattern, start, re.MULTILINE)):
            problem = f"This seems to be {known.name}, which cannot be imported."
            return InputError(problem, f"{WHAT_IS_READ} {known.remedy}", file=path)
    return None


def unknown_table_error(workbook: Workbook) -> InputError:
    """Quote the likely header of a table that no reader takes, and say what would be read."""
    rows = [cells for sheet in workbook.sheets for cells in islice(sheet.rows.values(), 10)]
    texts = [shortened(text) for text in max(rows, key=len, default={}).values()]
    if len(texts) > 1:
        headings = listed([f"'{text}'" for text in texts], most=5)
        problem = f"This seems to be a table headed {headings}, which is of no known kind."
    elif texts:
        problem = f"This seems to be plain text, starting with '{texts[0]}'."
    else:
        problem = "There is nothing in its cells."
    return InputError(
        problem,
        f"{WHAT_IS_READ} Give a table headings such as 'Gate, Type, Inputs', 'Failure mode', "
        "'Function', 'Expert' or 'Event', or say what the file holds with --as.",
        file=workbook.path,
    )
