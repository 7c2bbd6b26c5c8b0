import json
import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if os.name == "nt":  # With no display, Qt finds no fonts there unless it is told where they are.
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of sample files."""
    return Path(__file__).parent / "data"


@pytest.fixture(scope="session")
def aralia():
    """The Aralia benchmark trees, which have their own licence and stay outside the project."""
    folder = Path(__file__).parents[2] / "shared" / "aralia"
    if not folder.is_dir():
        pytest.skip("the Aralia trees are not beside the checkout")
    return folder


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def run(capsys):
    """Run a command as the shell would: `run("analyze", path, "--json").json`."""
    from riskapp.cli.app import main

    def run_command(*words):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(word) for word in words])
        return Outcome(stop.value.code, *capsys.readouterr())

    return run_command
