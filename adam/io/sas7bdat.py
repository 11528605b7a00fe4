"""Read SAS's own datasets, through pyreadstat."""

import codecs
import unicodedata
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from adam.errors import DataError, Problem, SettingProblem
from adam.frames.columns import as_text
from adam.io.encodings import decode, warn_of_encoding
from adam.io.reading import (
    Options,
    assemble,
    damaged_file_error,
    note,
    note_special_missings,
    quotation,
)
from adam.io.sas import Format, from_sas
from adam.io.spelling import map_distinct
from adam.metadata import Dataset, Variable

# pyreadstat's converter holds back the last letter of Hebrew or Vietnamese text, in case an accent
# follows, and gives it to the next value. So it passes the bytes through, and Python decodes them.
_BYTES = "latin1"
_ENCODING_AT = 70
_UNSTATED = (0, 204)
_CODECS = {  # by SAS's number for the encoding
    20: "utf-8",
    28: "ascii",
    **{28 + part: f"iso8859-{part}" for part in range(1, 12)},
    **{60 + last: f"cp125{last}" for last in range(9)},
    **{40: "iso8859-15", 227: "iso8859-14", 242: "iso8859-13"},
    **{41: "cp437", 42: "cp850", 43: "cp852", 44: "cp857", 45: "cp858", 46: "cp862", 47: "cp864"},
    **{48: "cp865", 49: "cp866", 50: "cp869", 51: "cp874", 55: "cp720", 56: "cp737", 57: "cp775"},
    **{58: "cp860", 59: "cp863", 69: "mac-roman", 70: "mac-arabic", 72: "mac-greek"},
    **{75: "mac-turkish", 163: "mac-iceland", 245: "mac-croatian", 246: "mac-cyrillic"},
    **{247: "mac-romanian", 118: "cp950", 123: "big5", 125: "gb18030", 126: "gbk", 205: "gb18030"},
    **{134: "euc-jp", 136: "cp932", 138: "cp932", 140: "euc-kr", 141: "cp949", 142: "cp949"},
    **{167: "iso2022-jp", 168: "iso2022-kr", 248: "shift-jisx0213"},
}
_HELD_BACK = ("cp1255", "cp1258")
_WESTERN = ("cp1252", "iso8859-1", "iso8859-15")


def read_sas7bdat(path: Path, options: Options) -> Dataset:
    data, meta = _parse(path, _BYTES)
    decoded = _decoded(_texts(data, meta), path, options.encoding)
    if decoded is None:
        (data, meta), decoded = _parse(path, None), {}

    def text(raw: str) -> str:
        return decoded.get(raw, raw)

    columns, special = [], {}
    for raw, values in data.items():
        name, label = text(raw), text(meta.column_names_to_labels.get(raw) or "")
        stated = meta.original_variable_types.get(raw) or ""
        display = str(Format.parse(stated) or stated)
        if meta.readstat_variable_types[raw] == "string":
            variable = Variable(
                name, label, "text", display, meta.variable_storage_width[raw] or None
            )
            columns.append((variable, as_text(map_distinct(values, text) if decoded else values)))
        else:
            numbers = pd.to_numeric(values, errors="coerce")  # .A arrives as "A"
            special[name] = int((numbers.isna() & values.notna()).sum())
            variable = Variable(name, label, format=display)
            columns.append(from_sas(variable, np.asarray(numbers, np.float64), path))
    note_special_missings(path, special)
    return assemble(path.stem, columns, text(meta.file_label or ""))


def _parse(path: Path, encoding: str | None) -> tuple[pd.DataFrame, Any]:
    import pyreadstat

    try:
        data, meta = pyreadstat.read_sas7bdat(
            str(path), encoding=encoding, user_missing=True, disable_datetime_conversion=True
        )
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError) as error:
        if isinstance(error, UnicodeError) or any(
            words in str(error) for words in ("encoding", "character set")
        ):
            cause = f"The text cannot be decoded: {error}."
            if encoding:  # pyreadstat refuses a header whose encoding it does not know
                remedy = "Save the dataset again from SAS, in UTF-8."
                raise DataError(Problem(cause, "", remedy)) from None
            remedy = "Set `encoding` to the right one."
            raise DataError(SettingProblem(cause, "", remedy, setting="encoding")) from None
        raise damaged_file_error("a sas7bdat file", error) from None
    return data, meta


def _texts(data: pd.DataFrame, meta: Any) -> list[str]:
    """The names, labels and values that are not plain ASCII. An escape begins another script."""
    texts = {meta.file_label, *data.columns, *meta.column_labels}
    for name, kind in meta.readstat_variable_types.items():
        if kind == "string":
            texts.update(data[name].dropna().unique())
    return sorted(
        text for text in texts if text and (not text.isascii() or "\x1b" in text or "\x0e" in text)
    )


def _decoded(texts: list[str], path: Path, given: str | None) -> Mapping[str, str] | None:
    """What each text stands for. None if only pyreadstat may know the encoding."""
    if not texts:
        return {}
    if given:
        return _decode_all(texts, given, path)
    with path.open("rb") as file:
        number = file.read(_ENCODING_AT + 1)[-1]
    stated = _CODECS.get(number)
    could_be_utf8 = _is_utf8(texts)
    if number in _UNSTATED:
        decoded = _decode_all(texts, "utf-8" if could_be_utf8 else "cp1252", path)
        if not could_be_utf8:
            cause = "The file names no encoding, and its text was read as Windows-1252"
            warn_of_encoding(path, cause, decoded[texts[0]])
        return decoded
    if stated is None:
        return None
    try:
        decoded = _decode_all(texts, stated, path)
    except DataError:
        if stated in _HELD_BACK:
            raise
        return None  # its tables have a few characters that Python's lack
    if stated in _WESTERN and could_be_utf8:
        cause = f"The text was read as {stated}, which the file names, but it looks like UTF-8"
        warn_of_encoding(path, cause, decoded[texts[0]])
    return decoded


def _is_utf8(texts: Iterable[str]) -> bool:
    try:
        return not "\n".join(texts).encode(_BYTES).decode("utf-8").isascii()
    except UnicodeDecodeError:
        return False


def _decode_all(texts: list[str], encoding: str, path: Path) -> dict[str, str]:
    decoded, cut = {}, []
    for text in texts:
        raw = text.encode(_BYTES)
        try:
            decoded[text] = raw.decode(encoding)
        except UnicodeDecodeError:
            decoded[text] = _without_last_part(raw, encoding)
            cut.append(decoded[text])
    if cut:
        shown = quotation(repr(cut[0]))
        note(path, f"Text ends in a part of a character, which was dropped, as after {shown}.")
    if codecs.lookup(encoding).name == "cp1258":  # it holds a letter and its tone apart
        return {raw: unicodedata.normalize("NFC", text) for raw, text in decoded.items()}
    return decoded


def _without_last_part(raw: bytes, encoding: str) -> str:
    """SAS cuts text at a count of bytes, which may fall inside a character."""
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(raw, final=False)
    except UnicodeDecodeError:
        return decode(raw, encoding)
    # Latin-1's "café" is also "caf" and the start of a character in UTF-8.
    return decode(raw, encoding) if codecs.lookup(encoding).name == "utf-8" else text
