"""Sets Riskapp up in `.venv` and starts it. Needs only Python 3.11 or later.

python installer/start.py         open an example
python installer/start.py test    run the tests; further words go to pytest
python installer/start.py build   build the standalone application
"""

from __future__ import annotations

import hashlib
import os
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
OLDEST_PYTHON = (3, 11)
NEWEST_PYTHON_ON_INTEL_MAC = (3, 13)  # numba's last release for it, 0.62, has no later wheel.
EXAMPLE = "cubesat"

# Without a wheel pip would try to compile these, which takes LLVM, and fail obscurely.
PIP_OPTIONS = ("--only-binary=llvmlite,numba", "--prefer-binary", "--disable-pip-version-check")


def main(words: list[str]) -> int:
    """Do what the words after the script's name ask, and give the exit status."""
    if reason := why_not_this_python():
        sys.exit(reason)
    if not words:
        set_up("")
        return show_example()
    if words[0] == "test":
        set_up("dev")
        if reason := obstacle("why_no_drawing"):
            sys.exit(f"The tests cannot run. {reason}")
        # The tests write their small files in UTF-8, on Windows too.
        os.environ["PYTHONUTF8"] = "1"
        return run("-m", "pytest", "-n", "auto", "--dist", "worksteal", *words[1:])
    if words == ["build"]:
        set_up("standalone")
        return run(str(ROOT / "installer" / "build.py"))
    print(__doc__)
    return 0 if words[0] in ("-h", "--help") else 2


def why_not_this_python() -> str:
    """Say why Riskapp cannot be installed with the Python that runs this, or give ''."""
    this = f"this is {platform.python_version()}"
    if sys.version_info[:2] < OLDEST_PYTHON:
        return f"Riskapp needs Python 3.11 or later, and {this}."
    is_intel_mac = (platform.system(), platform.machine()) == ("Darwin", "x86_64")
    if is_intel_mac and sys.version_info[:2] > NEWEST_PYTHON_ON_INTEL_MAC:
        return (
            f"On an Intel Mac Riskapp needs Python 3.11, 3.12 or 3.13, and {this}: the library "
            "numba has no release for a later one there. Run this again with one of those."
        )
    return ""


def set_up(extra: str) -> None:
    """Install, unless this same checkout and list of dependencies is installed already."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = VENV / f"installed-{extra or 'program'}"
    if not works():
        print(f"Making a virtual environment in {VENV}", flush=True)
        if subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)]):
            shutil.rmtree(VENV, ignore_errors=True)
            sys.exit("That failed. On Debian or Ubuntu, run: sudo apt-get install python3-venv")
    if stamp.exists() and stamp.read_text("utf-8") == wanted:
        return
    print("Installing Riskapp and its libraries. The first time takes a few minutes.", flush=True)
    install(f".[{extra}]" if extra else ".")
    # Now, so that neither the first command nor the first large tree has to wait for it.
    run("-m", "compileall", "-q", "riskapp")
    run("-m", "riskapp.analysis.machine_code.library")
    stamp.write_text(wanted, "utf-8")


def install(target: str) -> None:
    """Run pip, and stop with the cause if it fails."""
    command = [str(PYTHON), "-m", "pip", "install", "--quiet", *PIP_OPTIONS, "-e", target]
    done = subprocess.run(command, cwd=ROOT, stderr=subprocess.PIPE, text=True, errors="replace")
    print(done.stderr, end="", file=sys.stderr)
    if done.returncode:
        sys.exit(f"The installation failed. {why_pip_failed(done.stderr)}")


def why_pip_failed(output: str) -> str:
    """Name the cause and its remedy, from what pip printed."""
    # With no network pip also finds 'no matching distribution', so that is looked for later.
    if re.search("connection broken|Could not fetch URL|ProxyError|SSLError|timed out", output):
        return "Check the network connection and any proxy, and run this again."
    if "No space left" in output:
        return "The disk is full. Riskapp's libraries need about 1 GB."
    if "Long Path" in output:
        return "A path is too long for Windows. Move this folder nearer the top of the drive."
    missing = re.search(
        r"(?:No matching distribution found|Failed building wheel) for ([\w.-]+)", output
    )
    if missing or "ResolutionImpossible" in output:
        library = f"The library {missing[1]}" if missing else "One of the libraries"
        system = f"{platform.system()} {platform.machine()}"
        return (
            f"{library} has no ready-made release for Python {platform.python_version()} on "
            f"{system}. Try a 64-bit Python 3.13."
        )
    return "The messages above say why."


def works() -> bool:
    """Say whether the virtual environment is there, and its Python starts."""
    try:
        return subprocess.run([PYTHON, "-c", "import pip"], capture_output=True).returncode == 0
    except OSError:
        return False


def show_example() -> int:
    """Open the example or, where no window can open, print its results."""
    reason = obstacle("why_no_window")
    if not reason:
        return run("-m", "riskapp", "open", "--example", EXAMPLE)
    status = run("-m", "riskapp", "analyze", str(Path("models", f"{EXAMPLE}.risk")))
    print(f"\nNo window opened. {reason}\nThe commands work without one: {SCRIPTS / 'riskapp'} -h")
    return status


def obstacle(question: str) -> str:
    """Ask a function of `figures.preflight`, in the virtual environment."""
    code = f"from riskapp.figures.preflight import {question}; print({question}() or '')"
    return subprocess.check_output([PYTHON, "-c", code], cwd=ROOT, text=True).strip()


def run(*arguments: str) -> int:
    """Run the virtual environment's Python in the checkout, and give its exit status."""
    return subprocess.call([PYTHON, *arguments], cwd=ROOT)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
