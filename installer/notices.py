"""Gathers the licence notices of all that a standalone build contains, into one text."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from riskapp.version import VERSION

_NOTICE_NAME = re.compile(r"(^|[-_.])(licen[cs]es?|copying|notice|copyright)", re.IGNORECASE)
_CODE_SUFFIXES = (".py", ".pyc", ".pyi", ".so", ".pyd")
_RULE = "=" * 79

_QT = """\
Qt and Qt for Python (PySide6 and Shiboken6) are copyright The Qt Company Ltd
and other contributors. Riskapp uses them, unchanged, under the GNU Lesser
General Public License, version 3. That licence follows, and then the GNU
General Public License, on which it builds.

They are separate shared libraries, in the folders PySide6 and shiboken6. You
may replace them with versions of your own, and reverse engineer Riskapp to
debug those.

Their source:            https://download.qt.io/official_releases/qt/
                         https://download.qt.io/official_releases/QtForPython/
Others' code within Qt:  https://doc.qt.io/qt-6/licenses-used-in-qt.html
"""
_QT_DISTRIBUTIONS = ("pyside6", "shiboken6")


def gather_notices(bundled: Iterable[Path]) -> str:
    """Give the notices for these files, which are named by where the build took them from."""
    files = {path.resolve() for path in bundled}
    sections = {f"Python {platform.python_version()}": _python_licence()}
    for distribution in _distributions_of(files):
        title = f"{distribution.name} {distribution.version}"
        if not distribution.name.lower().startswith(_QT_DISTRIBUTIONS):
            sections[title] = _notices_of(distribution)
        elif not any(known.startswith("Qt ") for known in sections):
            texts = [_standard_licence("LGPL-3.0"), _standard_licence("GPL-3.0")]
            sections[f"Qt and Qt for Python {distribution.version}"] = "\n".join([_QT, *texts])
    sections |= _system_notices(files)
    contents = "".join(f"  {title}\n" for title in sections)
    parts = [f"Riskapp {VERSION} contains this software, under the licences below.\n\n{contents}"]
    parts += [f"{_RULE}\n{title}\n{_RULE}\n\n{text.strip()}\n" for title, text in sections.items()]
    return "\n".join(parts)


def _standard_licence(name: str) -> str:
    """Give a licence's text from the SPDX list. Qt's wheels name theirs, but leave it out."""
    return _text(Path(str(metadata.distribution("spdx").locate_file(f"spdx/data/{name}.txt"))))


def _python_licence() -> str:
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):  # Windows has it in the second.
        if (path := Path(folder, "LICENSE.txt")).is_file():
            return _text(path)
    raise SystemExit("This Python has no LICENSE.txt, which the build must carry.")


def _distributions_of(files: set[Path]) -> list[metadata.Distribution]:
    """Find the installed libraries that these files belong to, in the order of their names."""
    found = []
    for distribution in metadata.distributions():
        root = Path(str(distribution.locate_file(""))).resolve()
        is_bundled = any(root / file in files for file in distribution.files or ())
        if is_bundled and distribution.name != "riskapp":
            found.append(distribution)
    return sorted(found, key=lambda distribution: distribution.name.lower())


def _notices_of(distribution: metadata.Distribution) -> str:
    """Give a library's licence files, with those of the fonts and code that it carries."""
    texts = [
        f"--- {file}\n\n{_text(Path(file.locate()))}"
        for file in distribution.files or ()
        if any(map(_NOTICE_NAME.search, file.parts)) and file.suffix not in _CODE_SUFFIXES
    ]
    if not texts:
        raise SystemExit(f"{distribution.name} has no licence file, which the build must carry.")
    return "\n".join(texts)


def _system_notices(files: set[Path]) -> dict[str, str]:
    """Give the notices of the libraries that a Linux build copies from the system.

    Debian and Ubuntu keep one for each package. On another Linux, the libraries are only named.
    """
    in_system = (path for path in files if str(path).startswith(("/usr/lib", "/lib")))
    libraries = sorted(path for path in in_system if re.match(r"lib.*\.so", path.name))
    sections, unknown = {}, []
    for library in libraries:
        package = _debian_package_of(library)
        if package and (notice := Path("/usr/share/doc", package, "copyright")).is_file():
            sections[package] = _text(notice)
        else:
            unknown.append(library.name)
    common = re.findall(r"/usr/share/common-licenses/[\w.-]*\w", "\n".join(sections.values()))
    sections = dict(sorted(sections.items()))
    sections |= {name: _text(Path(name)) for name in sorted(set(common)) if Path(name).is_file()}
    if unknown:
        print(f"Warning: no licence notice was found for {', '.join(unknown)}.", file=sys.stderr)
        sections["Other system libraries, whose notices were not found"] = "\n".join(unknown)
    return sections


def _debian_package_of(library: Path) -> str:
    if not shutil.which("dpkg-query"):
        return ""
    # By its last folder only, since dpkg may know /usr/lib as /lib.
    command = ["dpkg-query", "--search", f"*/{library.parent.name}/{library.name}"]
    return subprocess.run(command, capture_output=True, encoding="utf-8").stdout.partition(":")[0]


def _text(path: Path) -> str:
    return path.read_text("utf-8", errors="replace").replace("\f", "")
