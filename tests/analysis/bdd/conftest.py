import pytest

from riskapp.analysis.machine_code.kernel import Kernel


@pytest.fixture(params=["plain", "compiled"])
def both_paths(request, monkeypatch):
    """Run a test with every kernel as plain Python, and again with every kernel compiled."""

    def runs_compiled(kernel, work, progress):
        if request.param == "compiled":
            assert kernel.load(progress)
        return request.param == "compiled"

    monkeypatch.setattr(Kernel, "runs_compiled", runs_compiled)
