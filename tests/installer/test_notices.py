from pathlib import Path

import networkx
import PySide6
import shiboken6

from installer.notices import gather_notices


def test_the_notices_are_those_of_what_is_bundled():
    notices = gather_notices(Path(module.__file__) for module in (networkx, PySide6, shiboken6))
    assert "PYTHON SOFTWARE FOUNDATION LICENSE" in notices
    assert "NetworkX Developers" in notices
    assert notices.count("GNU LESSER GENERAL PUBLIC LICENSE") == 1
    assert "GNU GENERAL PUBLIC LICENSE" in notices
    assert "matplotlib" not in notices
