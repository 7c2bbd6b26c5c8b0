"""The command line, with Windows' shell and code pages simulated."""

import io
import json
import sys
from types import SimpleNamespace

import pytest

from riskapp.cli import app

GATE = """<opsa-mef><define-fault-tree name="T"><define-gate name="Top">
<label>Δp ≥ 2 bar</label><or><basic-event name="Pompa-ł"/><basic-event name="B"/></or>
</define-gate></define-fault-tree></opsa-mef>"""
DATA = """<opsa-mef><model-data>
<define-basic-event name="Pompa-ł"><float value="0.5"/></define-basic-event>
<define-basic-event name="B"><float value="0.5"/></define-basic-event>
</model-data></opsa-mef>"""


@pytest.fixture(autouse=True)
def _model(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (folder := tmp_path / "rev [2]").mkdir()
    for name, text in (("gate.xml", GATE), ("data.xml", DATA), ("~$gate.xml", "locked")):
        (folder / name).write_text(text, "utf-8")


@pytest.fixture
def on_windows(run, monkeypatch):
    class Windows(SimpleNamespace):
        def __getattr__(self, name):
            return getattr(sys, name)

    monkeypatch.setattr(app, "sys", Windows(platform="win32"))
    return run


def test_wildcards_are_expanded(on_windows):
    assert (
        on_windows("analyze", "--json", "rev [2]/*.xml").json["results"][0]["probability"] == 0.75
    )
    assert "*.dft: " in on_windows("analyze", "*.dft").err


def test_an_options_value_is_no_pattern(on_windows):
    assert "'rev*'" in on_windows("analyze", "rev [2]/????.xml", "--top", "rev*").err


def redirected(monkeypatch, *words):
    """Give the bytes of `riskapp ... > file` where the code page is Western Europe's."""
    file = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setattr(sys, "stdout", file)
    with pytest.raises(SystemExit, match="0"):
        app.main(["analyze", "rev [2]/gate.xml", "rev [2]/data.xml", *words])
    return file.buffer.getvalue()


def test_redirected_text_is_utf_8_and_json_reads_in_any_code_page(monkeypatch):
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    assert "Δp ≥ 2 bar" in redirected(monkeypatch).decode("utf-8")
    (result,) = json.loads(redirected(monkeypatch, "--json").decode("ascii"))["results"]
    assert "Pompa-ł" in result["events"]


def test_an_encoding_that_the_user_chose_stays(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    assert "\\u2265 2 bar" in redirected(monkeypatch).decode("cp1252")
