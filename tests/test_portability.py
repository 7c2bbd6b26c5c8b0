"""Habits that work on Linux and break on Windows."""

import ast
import re
from pathlib import Path

import riskapp

SOURCES = {path: path.read_text("utf-8") for path in Path(riskapp.__file__).parent.rglob("*.py")}


def calls_without_encoding(source):
    """The tests run in Python's UTF-8 mode, so they would not notice these on Windows either."""
    for call in ast.walk(ast.parse(source)):
        if isinstance(call, ast.Call) and not any(k.arg == "encoding" for k in call.keywords):
            name = getattr(call.func, "attr", "")
            first = getattr(call.args[0], "value", None) if call.args else None
            lacks_one = (name, len(call.args)) in (("read_text", 0), ("write_text", 1))
            if lacks_one or (name == "open" and first in ("r", "w", "a")):
                yield ast.unparse(call)


def test_text_files_are_opened_with_an_encoding():
    assert len(list(calls_without_encoding("p.read_text(); p.open('w'); p.open('rb')"))) == 2
    likely = [text for text in SOURCES.values() if re.search(r'(read|write)_text\(|open\("', text)]
    assert [call for text in likely for call in calls_without_encoding(text)] == []


def test_nothing_needs_posix():
    posix = re.compile(r"(import|from) (fcntl|grp|pwd|resource|termios)\b|os\.(fork|getuid)\(")
    assert [path.name for path, text in SOURCES.items() if posix.search(text)] == []
