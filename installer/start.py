"""Sets Riskapp up in `.venv` and starts it. Needs only Python 3.11 or later.

python installer/start.py         open the space tug example
python installer/start.py test    run the tests; further words go to pytest
python installer/start.py build   build the standalone application
"""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / "python"
OLDEST_PYTHON = (3, 11)


def main(words: list[str]) -> int:
    if sys.version_info[:2] < OLDEST_PYTHON:
        sys.exit(f"Riskapp needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if not words:
        set_up("")
        return show_example()
    if words[0] == "test":
        set_up("dev")
        if reason := obstacle("why_no_drawing"):
            sys.exit(f"The tests cannot run. {reason}")
        return run("-m", "pytest", "-n", "auto", "--dist", "worksteal", *words[1:])
    if words == ["build"]:
        set_up("standalone")
        return run(str(ROOT / "installer" / "build.py"))
    print(__doc__)
    return 0 if words[0] in ("-h", "--help") else 2


def set_up(extra: str) -> None:
    """Install, unless this same checkout and list of dependencies is installed already."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = VENV / f"installed-{extra or 'program'}"
    if not works():
        print(f"Making a virtual environment in {VENV}", flush=True)
        if subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)]):
            shutil.rmtree(VENV, ignore_errors=True)
            sys.exit("That failed. On Debian or Ubuntu, run: sudo apt-get install python3-venv")
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing Riskapp and its libraries. The first time takes a few minutes.", flush=True)
    target = f".[{extra}]" if extra else "."
    if run("-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e", target):
        sys.exit("The installation failed. Check the network connection, and run this again.")
    # Now, so that neither the first command nor the first large tree has to wait for it.
    run("-m", "compileall", "-q", "riskapp")
    run("-m", "riskapp.analysis.machine_code.library")
    stamp.write_text(wanted)


def works() -> bool:
    try:
        return subprocess.run([PYTHON, "-c", "import pip"], capture_output=True).returncode == 0
    except OSError:
        return False


def show_example() -> int:
    reason = obstacle("why_no_window")
    if not reason:
        return run("-m", "riskapp", "open", "--example", "cubesat")
    status = run("-m", "riskapp", "analyze", str(Path("models", "cubesat.risk")))
    print(f"\nNo window opened. {reason}\nThe commands work without one: {SCRIPTS / 'riskapp'} -h")
    return status


def obstacle(question: str) -> str:
    code = f"from riskapp.figures.preflight import {question}; print({question}() or '')"
    return subprocess.check_output([PYTHON, "-c", code], cwd=ROOT, text=True).strip()


def run(*arguments: str) -> int:
    return subprocess.call([PYTHON, *arguments], cwd=ROOT)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
