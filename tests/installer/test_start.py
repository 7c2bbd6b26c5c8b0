import platform
import tomllib
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement

from installer import start
from riskapp.formats.shipped import FIRST_EXAMPLE


@pytest.mark.parametrize(
    ("system", "machine", "takes_newer"),
    [("darwin", "x86_64", False), ("darwin", "arm64", True), ("linux", "x86_64", True)],
)
def test_only_an_intel_mac_is_held_to_its_last_wheels(system, machine, takes_newer):
    project = tomllib.loads((start.ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    computer = {"sys_platform": system, "platform_machine": machine}
    needs = [Requirement(text) for text in project["dependencies"]]
    needs = [need for need in needs if not need.marker or need.marker.evaluate(computer)]

    def allows(name, version):
        return all(version in need.specifier for need in needs if need.name == name)

    assert allows("numba", "0.62.1")
    assert allows("llvmlite", "0.45.1")
    assert allows("numba", "0.63.0") == allows("llvmlite", "0.46.0") == takes_newer


def test_a_python_too_new_for_an_intel_mac_is_refused_before_any_download(monkeypatch):
    monkeypatch.setattr(platform, "system", lambda: "Darwin")
    reasons = {}
    for machine, minor in (("x86_64", 13), ("x86_64", 14), ("arm64", 14)):
        monkeypatch.setattr(platform, "machine", lambda machine=machine: machine)
        monkeypatch.setattr(start, "sys", SimpleNamespace(version_info=(3, minor, 0)))
        reasons[machine, minor] = start.why_not_this_python()
    assert "numba has no release" in reasons.pop(("x86_64", 14))
    assert set(reasons.values()) == {""}


NO_WHEEL = "ERROR: No matching distribution found for numba>=0.62\n"


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        (NO_WHEEL, "The library numba has no ready-made release"),
        (
            f"WARNING: Retrying after connection broken by 'NewConnectionError'\n{NO_WHEEL}",
            "network",
        ),
        ("OSError: [Errno 28] No space left on device", "disk is full"),
        ("HINT: this system does not have Windows Long Path support enabled.", "too long"),
        ("Something else", "messages above"),
    ],
)
def test_a_failed_installation_names_its_cause(output, cause):
    reason = start.why_pip_failed(output)
    assert cause in reason
    assert ("network" in reason) == (cause == "network")


def test_it_opens_the_first_example():
    assert start.EXAMPLE == FIRST_EXAMPLE
