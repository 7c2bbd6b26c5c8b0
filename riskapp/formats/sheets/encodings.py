"""Bytes to text, for files that do not say how they are encoded."""

import codecs
import re
import unicodedata

from riskapp.model.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = {"cp1252": "Windows-1252", "mac_roman": "Mac Roman", "cp850": "DOS 850"}
_OTHERS = ["cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030"]
_USUAL = set("àáâãäçèéêëìíîïñòóôõöùúûüßœåæøÀÁÂÃÄÇÈÉÊÍÑÓÔÕÖÚÜ°µ±×²³ºª€£§«»¿¡·’\u2018“”–—…•\xa0")
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19]")
_ODD_WORD = re.compile(r"[a-z][À-Þ]|[^\W\d][\u201a„…‡“”•–—·][a-z]|[À-ÿ]{3}")
_SAMPLE = 200_000
_MOST_ODDITY = 0.15  # Western text may have a few rare signs; a wrong code page gives many.


def decode(content: bytes) -> tuple[str, str]:
    """Give the text and, where it had to be guessed, the name of its code page."""
    text, guessed = _decoded(content)
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    sample = text[:_SAMPLE]
    # Pasted text may bring a few control characters, but not one in a hundred.
    if "\x00" in text or len(_CONTROLS.findall(sample)) > 2 + len(sample) / 100:
        raise _not_text()
    return unicodedata.normalize("NFC", text), guessed


def _not_text() -> InputError:
    return InputError("This is neither a spreadsheet nor a text file.", "Save it as .xlsx or .csv.")


def _decoded(content: bytes) -> tuple[str, str]:
    if encoding := _wide_encoding(content):
        try:
            return content.decode(encoding), ""
        except UnicodeDecodeError:
            raise InputError(
                "The text is damaged or cut short.", "Save it again as .xlsx or UTF-8 CSV."
            ) from None
    content = content.removeprefix(codecs.BOM_UTF8)
    try:
        return content.decode("utf-8"), ""
    except UnicodeDecodeError:
        if b"\x00" in content.rstrip(b"\x00"):
            raise _not_text() from None
        text = content.decode("utf-8", "replace")
        special = len(text) - len(text.encode("ascii", "ignore"))
        if special > 2 * text.count("\ufffd"):  # Most of them were valid.
            return text, "UTF-8 with some damaged characters"
        encoding = _code_page(content)
        return content.decode(encoding, "replace"), _WESTERN.get(encoding, encoding)


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows in its Latin letters, of which every other byte is zero.
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(content: bytes) -> str:
    """Prefer a Western code page: on a few accents, statistics pick exotic ones."""
    lines = content[: 50 * _SAMPLE].splitlines()
    sample = b"\n".join(line for line in lines if not line.isascii())[:_SAMPLE]
    oddities = {encoding: _oddity(sample.decode(encoding, "replace")) for encoding in _WESTERN}
    western = min(oddities, key=oddities.__getitem__)
    if oddities[western] < _MOST_ODDITY:
        return western
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=[western, *_OTHERS]).best()
    return best.encoding if best else western


def _oddity(text: str) -> float:
    """The share of the accents and signs that no Western language would put there."""
    special = [character for character in text if not character.isascii()]
    odd = sum(character not in _USUAL for character in special) + len(_ODD_WORD.findall(text))
    return odd / max(1, len(special))
