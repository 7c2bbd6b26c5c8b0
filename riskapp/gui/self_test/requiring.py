"""How a step of the self-test fails."""

import math

from riskapp.model.errors import RiskappError


def require(passed: object, what: str) -> None:
    """Stop the self-test unless `passed` is true. `what` says what is wrong then."""
    if not passed:
        raise RiskappError(f"The self-test failed: {what}.", "Install Riskapp again.")


def require_close(found: float, right: float, what: str) -> None:
    """Stop the self-test unless a figure agrees with its right value to nine digits."""
    require(math.isclose(found, right, rel_tol=1e-9), f"{what} is {found}, and should be {right}")
