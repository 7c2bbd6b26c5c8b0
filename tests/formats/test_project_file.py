import contextlib
import json
import random
import subprocess
import sys
import time

import pytest

import riskapp
from riskapp.formats.migrations import MIGRATIONS
from riskapp.formats.project_file import (
    FORMAT_VERSION,
    fingerprint,
    load_project,
    project_bytes,
    save_project,
)
from riskapp.formats.shipped import EXAMPLES, example_path
from riskapp.model.errors import InputError, RiskappError
from tests.formats.current_format import schema


@pytest.fixture
def sample(data):
    return data / "projects" / "version-1.risk"


def test_the_format_does_not_change_without_a_migration(data):
    """docs/architecture.md says how to change it."""
    saved = data / "projects" / f"version-{FORMAT_VERSION}.schema.json"
    assert schema() == json.loads(saved.read_text("utf-8"))
    assert sorted(MIGRATIONS) == list(range(1, FORMAT_VERSION))
    newest = data / "projects" / f"version-{FORMAT_VERSION}.risk"
    assert project_bytes(load_project(newest)) == newest.read_bytes()


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_each_released_format_opens_whole(run, data, version):
    path = data / "projects" / f"version-{version}.risk"
    saved = json.loads(path.read_text("utf-8"))["project"]
    project = load_project(path)
    for name in saved.keys() - {"title", "settings"}:
        assert list(getattr(project, name)) == list(saved[name])
    assert run("check", path, "--json").json["errors"] == []
    results = {result["top"]: result for result in run("analyze", path, "--json").json["results"]}
    assert results["ArmLost"]["probability"] == pytest.approx(0.104896)
    assert results["NoPower"]["probability"] == pytest.approx(0.00172564, rel=1e-5)


@pytest.mark.parametrize("name", EXAMPLES)
def test_saving_an_example_again_changes_no_byte(name):
    assert project_bytes(riskapp.example(name)) == example_path(name).read_bytes()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_a_windows_editor_is_the_same(sample, tmp_path, encoding):
    (tmp_path / "p.risk").write_text(sample.read_text("utf-8"), encoding, newline="\r\n")
    assert load_project(tmp_path / "p.risk") == load_project(sample)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 99', "format version 99.*newer Riskapp"),
        ('"inputs": [', '"imputs": [', "gates > .* > imputs"),
        ('"kind": "or"', '"kind": "maybe"', "gates > .* > kind"),
        ('"kind": "or"', '"kind": "or", "kind": "and"', "'kind' is given twice"),
        ('"value": 0.2,', '"value": NaN,', "events > "),
        ('"unit": "h"', '"unit": "parsec"', "not a known unit"),
        ('"One of everything"', '"\\ud800"', "not valid Unicode"),
        ('"project": {', '"project": <<<<<<< HEAD', "line 4"),
    ],
)
def test_damage_is_refused_with_its_place(sample, tmp_path, old, new, message):
    (tmp_path / "p.risk").write_text(sample.read_text("utf-8").replace(old, new, 1), "utf-8")
    with pytest.raises(InputError, match=rf"p\.risk.*{message}"):
        load_project(tmp_path / "p.risk")


@pytest.mark.filterwarnings("ignore::riskapp.RiskappWarning")
def test_the_fingerprint_follows_the_inputs_and_not_the_keys(data):
    def imported(*names):
        return fingerprint(
            riskapp.import_files(riskapp.Project(), *(data / "panel" / n for n in names))
        )

    assert imported("tree.xml") == imported("tree.xml") != imported("tree.xml", "experts.csv")


def damaged(document, chance):
    """Replace or remove a few values anywhere in a parsed file."""
    places, waiting = [], [document["project"]]
    while waiting:
        node = waiting.pop()
        for key in node if isinstance(node, dict) else range(len(node)):
            places.append((node, key))
            if isinstance(node[key], dict | list):
                waiting.append(node[key])
    keys = [node[key] for node, key in places if key == "key"]
    for node, key in chance.sample(places, 2):
        if isinstance(node[key], str):
            node[key] = chance.choice(["", "x", chance.choice(keys), chance.choice(keys)])
        elif isinstance(node[key], int | float):
            node[key] = chance.choice([0, -1, 1, 2, 0.5, 10**12, 1e308, 1e-320, None])
        else:
            node[key] = chance.choice([type(node[key])(), type(node[key])(), None, "x"])
    return document


@pytest.mark.filterwarnings("ignore::riskapp.RiskappWarning")
@pytest.mark.parametrize("seed", range(4))
def test_a_damaged_project_gives_results_or_a_plain_error(sample, tmp_path, seed):
    chance, opened = random.Random(seed), 0
    for _ in range(25):
        (tmp_path / "p.risk").write_text(
            json.dumps(damaged(json.loads(sample.read_bytes()), chance))
        )
        with contextlib.suppress(RiskappError):
            project = load_project(tmp_path / "p.risk")
            opened += 1
            riskapp.check(project)
            riskapp.analyze(project)
    assert opened


SAVE_FOR_EVER = """
import sys
from pathlib import Path
from riskapp.formats.project_file import load_project, save_project
projects = [load_project(Path(name)) for name in sys.argv[2:]]
print(flush=True)
while True:
    for project in projects:
        save_project(project, Path(sys.argv[1]))
"""


def test_killing_the_process_during_saves_leaves_a_whole_project(tmp_path):
    path, sources = tmp_path / "p.risk", [example_path(name) for name in EXAMPLES]
    projects, chance = [load_project(source) for source in sources], random.Random(1)
    save_project(projects[0], path)
    for _ in range(8):
        command = [sys.executable, "-c", SAVE_FOR_EVER, path, *sources]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as saver:
            assert saver.stdout.readline()
            time.sleep(chance.uniform(0, 0.08))
            saver.kill()
        assert load_project(path) in projects


SAVE_UNDER_A_LIMIT = """
import os, resource, signal, sys
from pathlib import Path
from riskapp.formats.project_file import load_project, save_project
project = load_project(Path(sys.argv[2]))
os.chdir(sys.argv[1])
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
{limit}
save_project(project, Path("p.risk"))
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX limits and modes")
@pytest.mark.parametrize(
    "limit",
    [
        pytest.param("resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))", id="full disk"),
        pytest.param("os.chmod('.', 0o555); os.getuid() or os.setuid(65534)", id="read-only"),
    ],
)
def test_a_refused_write_leaves_the_last_saved_project(tmp_path, limit):
    save_project(riskapp.Project(), tmp_path / "p.risk")
    code = SAVE_UNDER_A_LIMIT.format(limit=limit)
    done = subprocess.run(
        [sys.executable, "-c", code, tmp_path, example_path("space-tug")], capture_output=True
    )
    tmp_path.chmod(0o755)
    assert b"InputError: p.risk: The file cannot be written" in done.stderr
    assert [load_project(path) for path in tmp_path.iterdir()] == [riskapp.Project()]
