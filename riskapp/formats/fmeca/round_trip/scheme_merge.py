"""Merges what was edited on the Scales sheet: the scheme, its scales and its limits."""

from dataclasses import replace

from riskapp.formats.fmeca import exported
from riskapp.formats.fmeca.round_trip.decisions import Decisions, Versions
from riskapp.formats.fmeca.round_trip.returned import Returned
from riskapp.model.fmeca_schemes import Scale, Scheme, rating_text


def merged_scheme(ours: Scheme, returned: Returned, decisions: Decisions) -> Scheme:
    if (theirs := returned.scheme) is None:
        return ours
    sides = (exported.as_read(returned.base.scheme), exported.as_read(ours), theirs)
    if len({side.kind for side in sides}) > 1:
        versions = Versions(*map(exported.scheme_text, sides))
        return theirs if decisions.takes_text("scheme", "Scheme", versions) else ours
    scales = {rating: f"{scale.name} scale" for rating, scale in ours.scales.items()}
    for name, subject in (exported.LIMITS | scales).items():
        versions = Versions(*(_setting_text(getattr(side, name)) for side in sides))
        if decisions.takes_text(name, subject, versions):
            ours = replace(ours, **{name: getattr(theirs, name)})
    return ours


def rescaled_ratings(ours: Scheme, returned: Returned, names: list[str]) -> set[str]:
    """Pick the ratings that they gave on a scale that the worksheet no longer has."""
    old = returned.base.scheme
    return {
        name
        for name in names
        if _levels(ours, name) not in (_levels(old, name), _levels(returned.scheme or old, name))
    }


def _levels(scheme: Scheme, rating: str) -> list[int | str]:
    scale = scheme.scale_of(rating)
    return [level.value for level in scale.levels] if scale else []


def _setting_text(setting: Scale | int | str | None) -> str:
    if not isinstance(setting, Scale):
        return rating_text(setting)
    levels = "; ".join(map(str, setting.levels))
    return f"{setting.name}{' (assumed)' if setting.assumed else ''}: {levels}"
