"""The Action Priority of the AIAG-VDA handbook (2019), for design and process FMEAs."""

from bisect import bisect_left

# The highest rating of each band. A rating between two bands falls in the worse.
SEVERITY_BANDS = (1, 3, 6, 8, 10)
OCCURRENCE_BANDS = (1, 3, 5, 7, 10)
DETECTION_BANDS = (1, 4, 6, 10)

# PRIORITIES[severity band][occurrence band][detection band], each from the least to the worst.
PRIORITIES = (
    ("LLLL", "LLLL", "LLLL", "LLLL", "LLLL"),
    ("LLLL", "LLLL", "LLLL", "LLLL", "LLMM"),
    ("LLLL", "LLLL", "LLLM", "LMMM", "MMHH"),
    ("LLLL", "LLMM", "MMMH", "MHHH", "HHHH"),
    ("LLLL", "LLMH", "MHHH", "HHHH", "HHHH"),
)


def priority(severity: float, occurrence: float, detection: float) -> str | None:
    """Look up H, M or L. There is none for a rating outside 1 to 10."""
    if not all(1 <= rating <= 10 for rating in (severity, occurrence, detection)):
        return None
    row = PRIORITIES[bisect_left(SEVERITY_BANDS, severity)]
    return row[bisect_left(OCCURRENCE_BANDS, occurrence)][bisect_left(DETECTION_BANDS, detection)]
