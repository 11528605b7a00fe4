"""Decode text whose file may not say how it is encoded."""

import codecs
import re
from collections.abc import Sequence
from pathlib import Path

from adam.errors import DataError, SettingProblem
from adam.io.reading import quotation, warn_of_guess

_MARKS = (  # UTF-32's little-endian mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Bytes that Windows-1252 leaves unassigned, or a whole word of another script.
_NOT_WESTERN = re.compile(rb"[\x81\x8d\x8f\x90\x9d]|[\xa1-\xff]{4}")
_REMEDY = "Set `encoding` to the one it was written in, such as windows-1252 or shift_jis."


def read_text(path: Path, encoding: str | None) -> str:
    """A text file's content. A byte-order mark outranks a stated encoding."""
    raw = path.read_bytes()
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), encoding)
    if encoding is None and raw[:2].count(0) == 1:
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise DataError("The file is a workbook or an archive, not text. Correct its extension.")
    text = decode(raw, encoding or choose_encoding([raw], path))
    if "\0" in text:
        raise DataError("The file holds zero bytes, so it is corrupt or not text. Export it again.")
    return text.lstrip("\ufeff").removesuffix("\x1a")  # DOS ends a file with Ctrl-Z


def choose_encoding(texts: Sequence[bytes], path: Path) -> str:
    """UTF-8 if all these texts are valid in it; else, with a warning, Windows-1252."""
    raw = b"\n".join(text for text in texts if not text.isascii())
    try:
        raw.decode("utf-8")
    except UnicodeDecodeError as error:
        sample = _around(raw, error.start)
    else:
        return "utf-8"
    if not could_be_windows_1252(raw):
        raise DataError(
            SettingProblem(
                f"The text is neither all UTF-8 nor all Windows-1252: {quotation(repr(sample))}.",
                "",
                _REMEDY,
                setting="encoding",
            )
        )
    cause = "The text is not UTF-8 and was read as Windows-1252"
    warn_of_encoding(path, cause, sample.decode("cp1252"))
    return "cp1252"


def warn_of_encoding(path: Path, cause: str, sample: str) -> None:
    shown = quotation(repr(sample))
    warn_of_guess(path, f"{cause}, as in {shown}.", "Set `encoding` to confirm or correct this.")


def could_be_windows_1252(raw: bytes) -> bool:
    """No part of it is UTF-8 beyond ASCII, and none looks like another script's code page."""
    return raw.decode("utf-8", "ignore").isascii() and not _NOT_WESTERN.search(raw)


def decode(raw: bytes, encoding: str) -> str:
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError as error:
        cause = f"The text is not valid {encoding}: {quotation(repr(_around(raw, error.start)))}."
        raise DataError(SettingProblem(cause, remedy=_REMEDY, setting="encoding")) from None


def _around(raw: bytes, at: int) -> bytes:
    return raw[max(at - 20, 0) : at].rpartition(b"\n")[2] + raw[at : at + 20].partition(b"\n")[0]
