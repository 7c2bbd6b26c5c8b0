"""Riskapp: functional analysis, FMECA, fault trees and logistics in one model.

The names in `__all__` are the public API. All else is internal, and free to change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from riskapp.version import VERSION as __version__  # noqa: N811  # The name that tools look for.

if TYPE_CHECKING:
    from riskapp.api import (
        Project,
        RiskappError,
        RiskappWarning,
        analyze,
        check,
        compare,
        example,
        export,
        fmeca,
        import_files,
        load,
        plan,
        report,
        save,
        scenarios,
        solve,
    )

__all__ = [
    "Project",
    "RiskappError",
    "RiskappWarning",
    "__version__",
    "analyze",
    "check",
    "compare",
    "example",
    "export",
    "fmeca",
    "import_files",
    "load",
    "plan",
    "report",
    "save",
    "scenarios",
    "solve",
]


def __getattr__(name: str) -> object:
    """Load the API on first use, so that a command does not pay for it."""
    if name not in __all__:
        raise AttributeError(f"module 'riskapp' has no attribute '{name}'")
    return getattr(import_module("riskapp.api"), name)


def __dir__() -> list[str]:
    """Let completion offer the API's names before they are loaded."""
    return __all__
