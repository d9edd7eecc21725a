"""Decode a text file, however Windows or a spreadsheet saved it."""

import codecs
import re

from synth._util.errors import InputError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 100_000


def decode(content: bytes) -> tuple[str, list[str]]:
    """The text with \\n for each line end, and a note if its encoding had to be guessed."""
    notes = []
    if wide := _wide_encoding(content):
        try:
            text = content.decode(wide)
        except UnicodeDecodeError:
            raise InputError("is damaged or cut short. Save it again, as UTF-8.") from None
    else:
        content = content.removeprefix(codecs.BOM_UTF8)
        try:
            text = content.decode()
        except UnicodeDecodeError:
            encoding = _legacy_encoding(content[:_SAMPLE_BYTES])
            text = content.decode(encoding, errors="replace")
            how = "some letters are lost" if encoding == "UTF-8" else f"is read as {encoding}"
            fix = "If letters look wrong, save it as UTF-8."
            notes.append(f"it is not valid UTF-8, and {how}. {fix}")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"is not plain text: line {line} has a zero byte. Save it as text.")
    text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS programs end a file with Ctrl-Z
    return text.replace("\r\n", "\n").replace("\r", "\n"), notes


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows itself by the zero beside each ASCII character.
    even, odd = (content[start:_SAMPLE_BYTES:2] for start in (0, 1))
    if odd.count(0) > len(odd) / 2 and not even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and not odd.count(0):
        return "utf-16-be"
    return None


def _legacy_encoding(sample: bytes) -> str:
    as_utf8 = sample.decode(errors="replace")
    damaged = as_utf8.count("\ufffd")
    if sum(not character.isascii() for character in as_utf8) > 3 * damaged:
        return "UTF-8"  # with a few damaged characters
    # Accented letters stand among ASCII ones, and Cyrillic letters among each other.
    accented = len(re.findall(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]", sample))
    cyrillic = len(re.findall(rb"[\xc0-\xff][\xb7*./]?[\xc0-\xff]|\d ?[\xcd\xec\xf1\xf7]", sample))
    return "Windows-1251" if cyrillic > accented else "Windows-1252"
