"""Division for figures that may be infinite, or have no value."""

import numpy as np
from numpy.typing import NDArray


def ratio(dividend: float, divisor: float) -> float:
    """Divide. Anything over 0 is infinite, and 0 over 0 is NaN."""
    with np.errstate(all="ignore"):
        return float(np.divide(dividend, divisor))


def ratio_or_zero(part: NDArray[np.float64], whole: NDArray[np.float64]) -> NDArray[np.float64]:
    """Divide probabilities, giving 0 where the condition, `whole`, cannot happen."""
    return np.asarray(np.divide(part, whole, out=np.zeros_like(part), where=whole != 0))
