"""Cut sets in the words of their events, for a reader who does not know the short names."""

from riskapp.analysis.quantify.results import CutSet
from riskapp.analysis.scenarios.results import ScenarioCutSet


def cut_set_words(cut_set: CutSet | ScenarioCutSet) -> str:
    """Join its events' labels with 'and'. An event with no label goes by its name."""
    members = zip(cut_set.names, cut_set.labels, strict=True)
    return " and ".join(label or name for name, label in members)


def cut_set_description(cut_set: CutSet | ScenarioCutSet) -> str:
    """Give the words to stand beside its names, or '' where they would only repeat them."""
    return cut_set_words(cut_set) if any(cut_set.labels) else ""
