"""Finds out beforehand whether Qt can start, because it aborts the process when it cannot."""

import ctypes
import os
import sys
from pathlib import Path

from riskapp.model.errors import RiskappError

# What Qt's X11 plug-in needs and does not bring, with the Debian and Ubuntu package of each.
_BASE_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
_X11_LIBRARIES = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb.so.1": "libxcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


def why_no_window() -> str | None:
    """Give the reason and its remedy, or None if a window can open."""
    if sys.platform in ("win32", "darwin"):
        return None
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    if platform and not platform.startswith("xcb"):
        return why_no_drawing()
    if not platform and _wayland_is_there():
        return why_no_drawing()
    if not os.environ.get("DISPLAY"):
        return "There is no display (DISPLAY is not set). Run it from a desktop to get the window."
    if reason := _missing(_BASE_LIBRARIES | _X11_LIBRARIES):
        return reason
    if not _x_server_answers():
        return f"The display '{os.environ['DISPLAY']}' does not answer. Run it from a desktop."
    return None


def why_no_drawing() -> str | None:
    """Even with no window, Qt needs some libraries to draw diagrams and reports."""
    return None if sys.platform in ("win32", "darwin") else _missing(_BASE_LIBRARIES)


def require_drawing() -> None:
    """Stop with the remedy if Qt's libraries are missing, before Qt is imported."""
    if reason := why_no_drawing():
        raise RiskappError("Diagrams and reports cannot be drawn.", reason)


def _missing(libraries: dict[str, str]) -> str | None:
    packages = [package for library, package in libraries.items() if not _loads(library)]
    if not packages:
        return None
    return (
        "Qt needs system libraries that are missing here. On Debian or Ubuntu, install them with:\n"
        f"    sudo apt-get install {' '.join(packages)}"
    )


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _wayland_is_there() -> bool:
    socket = os.environ.get("WAYLAND_DISPLAY")
    return bool(socket) and Path(os.environ.get("XDG_RUNTIME_DIR", ""), socket or "").exists()


def _x_server_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    failed = xcb.xcb_connection_has_error(connection)
    xcb.xcb_disconnect(connection)
    return not failed
