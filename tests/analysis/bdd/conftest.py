import math

import pytest

from riskapp.analysis.bdd.kernels import native, runtime


@pytest.fixture(params=["plain", "compiled"])
def both_paths(request, monkeypatch):
    """Run a test with every kernel as plain Python, and again with every kernel compiled."""
    least_work = -1 if request.param == "compiled" else math.inf
    monkeypatch.setattr(runtime, "_WORK_WORTH_LOADING", least_work)
    monkeypatch.setattr(runtime, "_WORK_WORTH_COMPILING", least_work)
    if request.param == "plain":
        monkeypatch.setattr(native, "LIBRARY", native.Library())
