"""Builds the standalone application in `dist/`, tests it away from the checkout, and packs it."""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from riskapp.cli.app import WINDOWED_PROGRAM
from riskapp.gui.shell.about import NOTICES_FILE
from riskapp.version import VERSION

ROOT = Path(__file__).resolve().parents[1]
INSTALLER, BUILD, DIST = ROOT / "installer", ROOT / "build", ROOT / "dist"
FOLDER = DIST / "riskapp"
PACKAGE = DIST / f"riskapp-{VERSION}-{sys.platform}-{platform.machine().lower()}"


def main() -> None:
    """Build for the system that this runs on."""
    draw_icons(BUILD / "icons")
    run(
        sys.executable,
        "-m",
        "PyInstaller",
        "--noconfirm",
        "--log-level=WARN",
        INSTALLER / "riskapp.spec",
    )
    shutil.copy(BUILD / NOTICES_FILE, FOLDER)
    self_test()
    packer = {"win32": pack_for_windows, "darwin": pack_for_macos}.get(sys.platform, pack_for_linux)
    print(f"Built {packer()}")


def draw_icons(folder: Path) -> None:
    """Turn the program's SVG icon into the forms that Windows and macOS need."""
    from PySide6.QtGui import QImage, QPainter
    from PySide6.QtSvg import QSvgRenderer

    folder.mkdir(parents=True, exist_ok=True)
    image = QImage(256, 256, QImage.Format.Format_ARGB32)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(ROOT / "resources" / "riskapp.svg")).render(painter)
    for name in ("riskapp.ico", "riskapp.icns"):
        if not image.save(str(folder / name)):
            sys.exit(f"Qt could not write {name}.")


def self_test() -> None:
    """Run a copy in a folder of its own, where nothing of the checkout can be found."""
    with tempfile.TemporaryDirectory() as scratch:
        copy = shutil.copytree(FOLDER, Path(scratch, "riskapp"), symlinks=True)
        environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTHON")}
        environment["NUMBA_CACHE_DIR"] = str(Path(scratch, "cache"))  # Empty, as a new user's is.
        program = copy / ("riskapp.exe" if sys.platform == "win32" else "riskapp")
        subprocess.run([program, "self-test"], cwd=scratch, env=environment, check=True)


def pack_for_linux() -> Path:
    """Make an archive, with the script that adds Riskapp to the desktop."""
    for file in (*(INSTALLER / "linux").iterdir(), ROOT / "resources" / "riskapp.svg"):
        shutil.copy(file, FOLDER)
    (FOLDER / WINDOWED_PROGRAM).symlink_to("riskapp")
    return Path(shutil.make_archive(str(PACKAGE), "gztar", DIST, FOLDER.name))


def pack_for_windows() -> Path:
    """Make an installer or, without Inno Setup, a zip."""
    if not shutil.which("iscc"):
        print("Inno Setup (iscc) is not on the path, so this is a zip and not an installer.")
        return Path(shutil.make_archive(str(PACKAGE), "zip", DIST, FOLDER.name))
    script = INSTALLER / "windows" / "riskapp.iss"
    run("iscc", f"/DVersion={VERSION}", f"/O{DIST}", f"/F{PACKAGE.name}", script)
    return Path(f"{PACKAGE}.exe")


def pack_for_macos() -> Path:
    """Make a disk image of the application."""
    image = Path(f"{PACKAGE}.dmg")
    run(
        "hdiutil", "create", "-ov", "-volname", "Riskapp", "-srcfolder", DIST / "Riskapp.app", image
    )
    return image


def run(*command: str | Path) -> None:
    """Run a command in the checkout, and stop if it fails."""
    subprocess.run(command, cwd=ROOT, check=True)


if __name__ == "__main__":
    main()
