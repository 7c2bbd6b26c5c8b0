# PyInstaller's recipe. Run it through `python installer/start.py build`.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules

ROOT = Path(SPECPATH).parent
sys.path.insert(0, str(ROOT))
from installer.notices import gather_notices
from riskapp.analysis.machine_code import cache, library, sources
from riskapp.gui.shell.about import NOTICES_FILE
from riskapp.version import VERSION

# The engine is shipped compiled, so that the first large tree does not wait.
if not library.load_all():
    sys.exit("The engine could not be compiled.")
KERNELS = [next(filter(Path.exists, cache.cache_files(family))) for family in sources.FAMILIES]

ICON = str(ROOT / "build" / "icons" / ("riskapp.icns" if sys.platform == "darwin" else "riskapp.ico"))

analysis = Analysis(
    [str(ROOT / "riskapp" / "__main__.py")],
    pathex=[str(ROOT)],
    datas=[
        *((str(path), "riskapp/analysis/machine_code") for path in KERNELS),
        *((str(ROOT / name), f"riskapp/_shipped/{name}") for name in ("docs", "models", "resources")),
    ],
    # Commands, workspaces, solvers and report writers are imported by name.
    hiddenimports=collect_submodules("riskapp"),
    hooksconfig={"matplotlib": {"backends": ["Agg", "PDF", "SVG"]}},
    # python-docx finds its templates by a path through its own source folders.
    module_collection_mode={"docx": "pyz+py"},
    # readline would bring a library that is under the GPL.
    excludes=["tkinter", "pytest", "hypothesis", "mypy", "IPython", "readline"],
)

NOTICES = ROOT / "build" / NOTICES_FILE
bundled = [*analysis.scripts, *analysis.pure, *analysis.binaries, *analysis.datas]
NOTICES.write_text(gather_notices(Path(source) for _, source, _ in bundled if source), "utf-8")
analysis.datas.append((f"riskapp/_shipped/resources/{NOTICES_FILE}", str(NOTICES), "DATA"))

archive = PYZ(analysis.pure)


def program(name, console):
    icon = None if sys.platform == "linux" else ICON
    return EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon)


# Windows and macOS need one program for the desktop, with no console, and one for the terminal.
# On Linux the first is a link to the second.
programs = [program("riskapp", console=True)]
if sys.platform != "linux":
    programs.append(program("riskapp-window", console=False))
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="riskapp")

if sys.platform == "darwin":
    import plistlib

    with (ROOT / "installer" / "macos" / "Info.plist").open("rb") as additions:
        BUNDLE(
            folder,
            name="Riskapp.app",
            icon=ICON,
            version=VERSION,
            bundle_identifier="app.riskapp.Riskapp",
            info_plist=plistlib.load(additions),
        )
