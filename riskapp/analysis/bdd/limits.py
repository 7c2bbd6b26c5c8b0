"""The memory limit, and what happens past it."""

from riskapp.model.errors import RiskappError

DEFAULT_MEMORY = 4 * 10**9

# The interpreter, the libraries, the compiler and the model itself.
_RESERVED = 250 * 10**6


class TooLargeError(RiskappError):
    """An exact answer does not fit in the memory allowed."""

    def __init__(self, what: str = "The exact solution") -> None:
        super().__init__(
            f"{what} does not fit in the memory limit.", "Allow more memory, or settle for bounds."
        )


def room_for_diagrams(memory: int) -> int:
    """The bytes that diagrams may take when the whole process may take `memory`."""
    return max(memory - _RESERVED, memory // 8)
