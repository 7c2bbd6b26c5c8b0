"""`riskapp self-test`"""

import os
import tempfile
from pathlib import Path

from riskapp.figures.preflight import require_drawing, why_no_window


def command() -> None:
    """Check this installation: the window, the engine, each analysis, and each kind of file."""
    require_drawing()
    if why_no_window():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    from riskapp.gui.self_test.steps import self_test

    with tempfile.TemporaryDirectory() as folder:
        for line in self_test(Path(folder)):
            print(line, flush=True)
    print("The self-test passed.")
