"""The marks that people put in a matrix."""

from collections.abc import Collection

from riskapp.model.errors import InputError
from riskapp.model.functions import Role

WRITTEN = {Role.NEEDED: "x", Role.REDUNDANT: "R", Role.UNCONFIRMED: "x?"}
LEGEND = (
    "x: needed. R: redundant; any one of a function's redundant components is enough. "
    "x?: paired in an FMECA, and not yet confirmed as either."
)

_YES = {"y", "yes", "true", "oui", "ja", "si", "sì", "sí", "sim"}
_NEEDED = {*"x×✓✔☑✅✗✘√●•■*+1p", "xx", "1.0", "needed", "required", "primary", "prime", *_YES}
_REDUNDANT = {
    "r", "b", "(x)", "[x]", "(r)", "xr", "x(r)", "red", "redundant", "redundancy", "alt",
    "alternative", "backup", "back-up", "spare", "standby",
}  # fmt: skip
_EMPTY = {*"-–—.0☐", "0.0", "no", "non", "nein", "false", "n/a", "na"}
_CIRCLES = {"o", "○", "◯", "〇"}  # noqa: RUF001 - these are different characters on purpose.
_KNOWN = _NEEDED | _REDUNDANT | _EMPTY | _CIRCLES | {"n", "x?"}


def is_mark(text: str) -> bool:
    """Whether a cell is a known mark, which includes those for 'no', such as a dash."""
    return _plain(text) in _KNOWN


def read_marks(texts: Collection[str]) -> tuple[dict[str, Role | None], dict[str, str]]:
    """Give each of a sheet's marks its role and, where that was a guess, a sentence to say so."""
    used = set(map(_plain, texts))
    roles: dict[str, Role | None] = {}
    guesses = {}
    for text in texts:
        roles[text], is_sure = _read_mark(_plain(text), used)
        if not is_sure:
            guesses[text] = (
                f"The mark '{text[:40]}' was read as {roles[text] or 'empty'}, here and wherever "
                "else it stands. Write x for needed and R for redundant."
            )
    return roles, guesses


def _read_mark(mark: str, used: set[str]) -> tuple[Role | None, bool]:
    """Give a mark's role, and whether that is sure. Some depend on the sheet's other marks."""
    others_mean_needed = bool(used & _NEEDED)
    if mark == "n" and others_mean_needed:  # 'No', which is sure beside 'yes'.
        return None, bool(used & _YES)
    if mark == "n":  # 'Needed', which is sure beside R.
        return Role.NEEDED, "r" in used
    if mark in _CIRCLES:
        return (Role.REDUNDANT, False) if others_mean_needed else (Role.NEEDED, True)
    if mark == WRITTEN[Role.UNCONFIRMED]:
        return Role.UNCONFIRMED, True
    if mark in _EMPTY:
        return None, True
    return (Role.REDUNDANT if mark in _REDUNDANT else Role.NEEDED), mark in _KNOWN


def typed_role(text: str) -> Role | None:
    """Read one mark that was typed or pasted into the matrix."""
    if text and not is_mark(text):
        raise InputError(f"'{text[:40]}' is not a mark.", "Use x for needed and R for redundant.")
    return read_marks([text])[0][text] if text else None


def _plain(text: str) -> str:
    return text[:20].casefold().replace(" ", "").replace("\ufe0f", "")
