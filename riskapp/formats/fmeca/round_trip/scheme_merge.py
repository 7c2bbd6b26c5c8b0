"""Merges what was edited on the Scales sheet: the scheme, its scales and its limits."""

from collections.abc import Iterable
from dataclasses import replace

from riskapp.analysis.fmeca import risk
from riskapp.display.numbers import counted
from riskapp.formats.fmeca import exported
from riskapp.formats.fmeca.round_trip.decisions import Decisions, Versions
from riskapp.formats.fmeca.round_trip.returned import Returned
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.fmeca_scales import plain_category, with_nasa_spelling, with_scale
from riskapp.model.fmeca_schemes import Scale, Scheme, SchemeKind, rating_text


def merged_scheme(worksheet: Worksheet, returned: Returned, decisions: Decisions) -> Scheme:
    """`worksheet` is ours, with its single points marked."""
    ours = worksheet.scheme
    if (theirs := returned.scheme) is None:
        return ours
    sides = (exported.as_read(returned.base.scheme), exported.as_read(ours), theirs)
    if len({side.kind for side in sides}) > 1:
        versions = Versions(*map(exported.scheme_text, sides))
        note = _clearing_note(worksheet.modes, ours, theirs)
        return theirs if decisions.takes_text("scheme", "Scheme", versions, note) else ours
    scales = {rating: f"{scale.name} scale" for rating, scale in ours.scales.items()}
    for name, subject in (exported.LIMITS | scales).items():
        versions = Versions(*(_setting_text(getattr(side, name)) for side in sides))
        if versions.theirs != versions.exported:
            changed = replace(ours, **{name: getattr(theirs, name)})
            note = _clearing_note(worksheet.modes, ours, changed)
            if decisions.takes_text(name, subject, versions, note):
                ours = changed
    return ours


def with_spellings(scheme: Scheme, modes: Iterable[FailureMode]) -> Scheme:
    """Put the rows' NASA categories such as 1R2 on the scale, as typing them here would."""
    if scheme.kind is not SchemeKind.NASA:
        return scheme
    scale = scheme.severity
    for category in {c for mode in modes for c in (mode.severity, mode.residual_severity)}:
        scale = with_nasa_spelling(scale, rating_text(category))
    return with_scale(scheme, "severity", scale)


def _clearing_note(modes: Iterable[FailureMode], old: Scheme, new: Scheme) -> str:
    cleared = sum(1 for mode in modes if risk.verdict(mode, old) and not risk.verdict(mode, new))
    return f"It takes {counted(cleared, 'row')} off the critical items list." if cleared else ""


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
    values = [level.value for level in scale.levels] if scale else []
    if scheme.kind is SchemeKind.NASA:
        # A further spelling, such as 1R2, gives no other category a new meaning.
        return [value for value in values if plain_category(str(value)) in ("", str(value))]
    return values


def _setting_text(setting: Scale | int | str | None) -> str:
    if not isinstance(setting, Scale):
        return rating_text(setting)
    levels = "; ".join(map(str, setting.levels))
    return f"{setting.name}{' (assumed)' if setting.assumed else ''}: {levels}"
