"""Answers that were collected in words, and have no AVAL."""

import re

import numpy as np
import pandas as pd

from adam.derive.instruments.declaration import Instrument
from adam.derive.instruments.items import spelt_out
from adam.errors import some
from adam.expression.literals import distinct_values
from adam.frames.arrays import Array
from adam.frames.columns import TEXT
from adam.frames.spellings import plain_spelling
from adam.warning import warn


def text_variables(data: pd.DataFrame) -> list[str]:
    """The variables that may hold an answer's words, the most standardized first."""
    patterns = ("AVALC", r"\w\wSTRESC", r"\w\wORRES")
    return [n for p in patterns for n in data if re.fullmatch(p, n) and data[n].dtype == TEXT]


def numbers_for_words(blank: pd.DataFrame, name: str, instrument: Instrument) -> Array:
    """The answers of item records that have no AVAL. Words that nothing explains draw a warning."""
    texts = text_variables(blank)
    numbers, explained = np.full(len(blank), np.nan), np.zeros(len(blank), bool)
    for entry, allowed in instrument.items.items():
        if not allowed.words:
            continue
        words = {plain_spelling(word): number for word, number in allowed.words.items()}
        own = blank["PARAMCD"].isin(spelt_out(entry)).to_numpy()
        for variable in texts:
            for text in distinct_values(blank[variable]):
                if (plain := plain_spelling(str(text))) in words:
                    rows = own & ~explained & (blank[variable] == text).to_numpy()
                    numbers[rows] = np.nan if words[plain] is None else words[plain]
                    explained |= rows
    _warn_of_words(blank[~explained & blank["PARAMCD"].isin(instrument.items_read())], texts, name)
    return numbers


def _warn_of_words(blank: pd.DataFrame, texts: list[str], name: str) -> None:
    # With a number in the source, or with a status, the study or the site left AVAL out on purpose.
    meant = [each for each in blank if re.fullmatch(r"\w\w(STRESN|STAT)", each)]
    unread = blank[blank[texts].notna().any(axis=1) & blank[meant].isna().all(axis=1)]
    if unread.empty:
        return
    variable = next(each for each in texts if unread[each].notna().any())
    said = distinct_values(unread[variable])
    warn(
        "result-not-numeric",
        f"An item of {name} has an answer in {variable} ({some(said)}) but no AVAL, so it counts "
        "as unanswered.",
        "Give each answer its number in the item's `words`, or null if it is no answer.",
        records=unread,
        variables=["AVAL", "PARAMCD", variable],
        values=said,
    )
