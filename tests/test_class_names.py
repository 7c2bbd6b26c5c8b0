"""A class name means one thing, so that a search for it finds one definition."""

import re
from collections import Counter
from pathlib import Path

import riskapp


def test_no_two_classes_share_a_name():
    sources = (path.read_text("utf-8") for path in Path(riskapp.__file__).parent.rglob("*.py"))
    names = Counter(
        name for source in sources for name in re.findall(r"^class _?(\w+)", source, re.MULTILINE)
    )
    assert names["Project"] == 1
    assert [name for name, count in names.items() if count > 1] == []
