"""Functions that cut, split and clean text, under SAS's names. Positions count characters."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import pandas as pd

from adam.errors import DataError
from adam.expression.values import ValueKind, as_kind
from adam.frames.columns import NUMBER, as_text, show_value
from adam.frames.keys import combine_ranks, firsts, group_numbers, value_ranks, values_at

_DELIMITERS = " !$%&()*+,-./;<^|"
"""SAS's, on an ASCII system."""


def _substr(text: str | None, start: float | None, *size: float | None) -> str | None:
    if text is None or start is None or None in size:
        return None
    rest = text[_whole(start, "substr()", "position", least=1) - 1 :]
    return rest[: _whole(size[0] or 0, "substr()", "length", least=0)] if size else rest


def _scan(text: str | None, place: float | None, delimiters: str | None = _DELIMITERS) -> Any:
    if text is None or place is None or not delimiters:
        return None
    words, number = re.findall(f"[^{re.escape(delimiters)}]+", text), _whole(place, "scan()")
    if not 0 < abs(number) <= len(words):
        return None
    return words[number - 1 if number > 0 else number]


def _index(text: str | None, part: str | None) -> int | None:
    return text.find(part) + 1 if text and part else None


def _length(text: str | None) -> int | None:
    return len(text.rstrip(" ")) if text else None


def _strip(text: str | None) -> str | None:
    return text and text.strip()


def _compbl(text: str | None) -> str | None:
    return text and re.sub(r"\s+", " ", text)


def _compress(text: str | None, characters: str | None = " ") -> str | None:
    return text and text.translate(dict.fromkeys(map(ord, characters or "")))


def _tranwrd(text: str | None, old: str | None, new: str | None) -> str | None:
    return text.replace(old, new or "") if text and old else text


def _catx(separator: str | None, *texts: str | None) -> str:
    return (separator or "").join(filter(None, map(_strip, texts)))


def _whole(number: float, user: str, noun: str = "position", least: int | None = None) -> int:
    whole = round(number)
    if abs(number - whole) > 1e-9 or (least is not None and whole < least):
        bound = "" if least is None else f" of {least} or more"
        raise DataError(
            f"{user} was given the {noun} {show_value(number)}, and needs a whole number{bound}. "
            "Correct it, or leave those records out with `only`."
        )
    return whole


def _on_columns(
    name: str, function: Callable[..., Any], kinds: Sequence[ValueKind], *operands: pd.Series
) -> pd.Series:
    """The function runs once for each distinct set of arguments. The last kind repeats."""
    columns = [
        as_kind(operand, kinds[min(place, len(kinds) - 1)], f"{name}()")
        for place, operand in enumerate(operands)
    ]
    groups = group_numbers(combine_ranks([*map(value_ranks, columns)], len(columns[0])))
    rows = firsts(groups)
    distinct = (values_at(column, rows).astype(object) for column in columns)
    found = pd.Series(
        list(map(function, *(each.where(each.notna(), None) for each in distinct))), dtype=object
    )
    results = found.astype(NUMBER) if function in (_index, _length) else as_text(found)
    return values_at(results, groups, columns[0].index)


_SIGNATURES: list[tuple[str, Callable[..., Any], Sequence[ValueKind], int, int | None]] = [
    ("substr", _substr, ["text", "number"], 2, 3),
    ("scan", _scan, ["text", "number", "text"], 2, 3),
    ("index", _index, ["text"], 2, 2),
    ("length", _length, ["text"], 1, 1),
    ("strip", _strip, ["text"], 1, 1),
    ("compbl", _compbl, ["text"], 1, 1),
    ("compress", _compress, ["text"], 1, 2),
    ("tranwrd", _tranwrd, ["text"], 3, 3),
    ("catx", _catx, ["text"], 3, None),
]
TEXT_FUNCTIONS = {
    name: (partial(_on_columns, name, function, kinds), fewest, most)
    for name, function, kinds, fewest, most in _SIGNATURES
}
"""By name: the function, and the fewest and most arguments."""
