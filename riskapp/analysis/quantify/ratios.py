"""Division for figures that may be infinite, or have no value."""

import numpy as np


def ratio(dividend: float, divisor: float) -> float:
    """Divide. Anything over 0 is infinite, and 0 over 0 is NaN."""
    with np.errstate(all="ignore"):
        return float(np.divide(dividend, divisor))
