"""The levels of a class variable: which one a value names, and doubts about spelling and order."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from adam.errors import some
from adam.frames.columns import show_value
from adam.frames.noise import is_near
from adam.frames.spellings import plain_spelling

_NUMBER = re.compile(r"(?:(?<!\w)-)?\d+(?:\.\d+)?")
_MISSING_AS_TEXT = {"", ".", "nan", "NaN", "<NA>", "NaT"}  # NA and None are often real levels
_MOST_LEVELS = 20_000  # more are identifiers, and too slow to compare


def find_level(levels: Sequence[Any], wanted: object) -> int | None:
    """Where the level that `wanted` names stands. 1, 1.0, "1" and True name the same one.

    Trailing blanks do not count, as in SAS, but the case of letters does.
    """
    if isinstance(wanted, str):
        wanted = wanted.rstrip(" ")
    if wanted is not pd.NA and wanted in levels:
        return levels.index(wanted)
    if not pd.api.types.is_scalar(wanted) or pd.isna(wanted):
        return None
    shown = [show_value(level) for level in levels]
    both_numbers = isinstance(wanted, Real) and all(isinstance(each, Real) for each in levels)
    if not both_numbers and show_value(wanted) in shown:
        return shown.index(show_value(wanted))
    # Two texts are compared as text: sections 1.1 and 1.10 differ.
    found = [
        at
        for at, level in enumerate(levels)
        if not (isinstance(level, str) and isinstance(wanted, str))
        and is_near(_as_number(level), _as_number(wanted))
    ]
    return found[0] if len(found) == 1 else None


def _as_number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return np.nan


def _spelling(level: object) -> str:
    return plain_spelling(str(level).removesuffix(".0"))


def other_spellings(levels: Iterable[Any], wanted: object) -> list[Any]:
    """The levels that are `wanted` in another spelling, as y and Yes are Y."""
    return [level for level in levels if _spelling(level) == _spelling(wanted)]


def spelling_warnings(name: str, levels: Sequence[Any]) -> tuple[str, ...]:
    """Warn of one value that is spelt in several ways, and of text that stands for missing."""
    if len(levels) > _MOST_LEVELS or not any(isinstance(level, str) for level in levels):
        return ()
    spellings = defaultdict(list)
    for level in levels:
        spellings[_spelling(level)].append(level)
    warnings = []
    if several := [" and ".join(map(repr, own)) for own in spellings.values() if len(own) > 1]:
        warnings.append(
            f"{name} has {some(several)}, which were taken as different values. "
            "If they mean the same, spell them alike."
        )
    if blank := [repr(level) for level in levels if str(level).strip() in _MISSING_AS_TEXT]:
        warnings.append(
            f"{name} has the text {some(blank)}, which was taken as a value. "
            "If it means missing, make it blank."
        )
    return tuple(warnings)


def doubtful_order(name: str, levels: Sequence[Any], dtype: object) -> str:
    """A sentence that gives the order of the levels, if nobody seems to have chosen it.

    The alphabet's order is trusted in an ordered Categorical, and where only a rising number
    differs. A number that rises and falls, as in Week 10, Week 2, is trusted only if it was chosen.
    """
    if not any(isinstance(level, str) for level in levels):
        return ""
    texts = [str(level) for level in levels]
    declared, is_ordered = texts, False
    if isinstance(dtype, pd.CategoricalDtype):
        declared, is_ordered = [str(each) for each in dtype.categories], bool(dtype.ordered)
    alphabetical = declared == sorted(declared)
    if len({"".join(_NUMBER.sub("", text).split()) for text in texts}) > 1:
        trusted = is_ordered or not alphabetical
    else:
        numbers = [[float(part) for part in _NUMBER.findall(text)] for text in texts]
        chosen = not alphabetical and (is_ordered or numbers == sorted(numbers, reverse=True))
        trusted = chosen or numbers == sorted(numbers)
    if trusted:
        return ""
    which = "alphabetical order" if alphabetical else "the order of its categories"
    return f"{name} is text, and was taken in {which}: {some(texts, 12)}."
