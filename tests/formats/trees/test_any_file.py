"""What holds for every reader of trees, and for a file that none of them takes."""

import csv
import random
from pathlib import Path

import pytest

from riskapp import api
from riskapp.formats.importing import read_model
from riskapp.formats.trees import named_tree, text
from riskapp.model.errors import InputError
from tests.formats.trees.test_ftap import FEED
from tests.formats.trees.test_galileo import PUMPS
from tests.formats.trees.test_gate_table import WITH_DATA, WITHOUT_DATA

CASES = Path(__file__).parents[4] / "shared" / "other-formats"
SAMPLES = {
    "tree.dft": [PUMPS],
    "tree.ftp": [FEED],
    "tree.csv": [*WITH_DATA.values(), *WITHOUT_DATA.values()],
}
SCRAPS = [
    *' \n\t,;"=-+*/0²é\0',
    "or",
    "not ",
    "1e999",
    "9" * 30,
    "P1",
    "Top",
    "house",
    "vote",
    "[]",
]


@pytest.mark.skipif(not CASES.is_dir(), reason="the cases are not beside the checkout")
def test_the_cases_of_each_format_hold(run):
    with (CASES / "expected.csv").open(encoding="utf-8") as table:
        cases = list(csv.DictReader(table))
    assert cases
    for case in cases:
        (result,) = run("analyze", CASES / case["files"], "--json").json["results"]
        assert result["top"] == case["top"]
        assert result["probability"] == pytest.approx(float(case["probability"]), rel=1e-5)


@pytest.mark.parametrize("name", SAMPLES)
def test_the_commands_take_each_format(run, tmp_path, name):
    (tmp_path / name).write_text(SAMPLES[name][0])
    assert run("check", tmp_path / name).out == "0 errors, 0 warnings.\n"
    assert "1 fault tree" in run("import", tmp_path / "new.risk", tmp_path / name).out
    assert run("import", tmp_path / "new.risk", tmp_path / name).out.startswith("Left")
    direct = run("analyze", tmp_path / name, "--json").json["results"][0]
    assert api.analyze(api.load(tmp_path / "new.risk"))[0]["probability"] == direct["probability"]


def damaged(sample, chance):
    for _ in range(chance.randint(1, 3)):
        at, other = chance.randrange(len(sample)), chance.randrange(len(sample))
        new = chance.choice(["", chance.choice(SCRAPS), sample[other : other + 20]])
        sample = sample[:at] + new + sample[at + chance.choice([0, 1, 1, 4]) :]
    return sample


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_is_refused_plainly_or_gives_a_sound_project(read, name):
    chance, refusals = random.Random(1), []
    for _ in range(200):
        sample = damaged(chance.choice(SAMPLES[name]), chance)
        try:
            project = read(sample, name).project
        except InputError as refusal:
            refusals.append(refusal)
        else:
            assert all(problem["severity"] != "error" for problem in api.check(project)), sample
    assert 20 < len(refusals) < 190
    assert [str(error) for error in refusals if not (error.file and error.remedy)] == []


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("limit", ["MAX_NODES", "MAX_INPUTS", "MAX_NAME_LENGTH"])
def test_a_file_past_a_limit_is_refused(read, monkeypatch, name, limit):
    monkeypatch.setattr(named_tree, limit, 4)
    with pytest.raises(InputError, match="the limit of 4"):
        read(SAMPLES[name][0], name)


def test_a_long_text_is_refused(read):
    with pytest.raises(InputError, match="limit of 20 MB"):
        read(PUMPS + " " * text.MAX_BYTES)


@pytest.mark.parametrize(
    ("name", "content", "seems"),
    [
        ("tree.json", b'{"gates": [{"name": "Top"}]}', "JSON"),
        ("tree", b"%PDF-1.7\n\x00\x01", "a PDF document"),
        ("tree.docx", b"PK\x03\x04 word/document.xml", "a Word document"),
        ("tree", b"\x89PNG\r\n\x1a\n\x00\x00", "a picture"),
        ("plant.caf", b"\x00\x01\x02", "a CAFTA model"),
        ("tree.txt", b"Gate: TOP\n- type: OR\n- inputs: A, B\n", "for PFTA"),
        ("tree.txt", b"Plant\ng1 := (a & b)\n", "in equations"),
        ("tree.txt", b'"Top" or "A" "B";\n"A" lambda=1;\n', "Galileo with no top event"),
        ("tree.gv", b"digraph tree {\n a -> b\n}", "a Graphviz diagram"),
        ("tree.xml", b"<model/>", "starts with <model>"),
        ("menu.csv", b"Dish,Price\nSoup,4\n", "a table headed 'Dish' and 'Price'"),
        ("notes.txt", b"Call back\n", "plain text, starting with 'Call back'"),
    ],
)
def test_a_foreign_file_is_told_what_it_seems_to_be_and_what_is_read(
    tmp_path, name, content, seems
):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=seems) as refusal:
        read_model([tmp_path / name])
    assert "Open-PSA, Galileo, FTAP or gate tables" in refusal.value.remedy
