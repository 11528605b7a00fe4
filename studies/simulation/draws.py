"""Small vectorised helpers for random draws and text."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from adam.frames.coded_text import PLAIN_TEXT, as_coded_text, few_texts, is_text

Array = NDArray[Any]
Generator = np.random.Generator


def choose(rng: Generator, weights: Mapping[str, float], size: int) -> Array:
    """Draw keys in proportion to their weights."""
    shares = np.array(list(weights.values()))
    return rng.choice(list(weights), size, p=shares / shares.sum())


def deal(rng: Generator, weights: Mapping[str, float], size: int) -> Array:
    """Keys in random order, each as near its share as can be, so a rare one is not left to luck."""
    bounds = np.cumsum(list(weights.values())) / sum(weights.values())
    places = np.searchsorted(bounds, (np.arange(size) + 0.5) / max(size, 1))
    return rng.permutation(np.array(list(weights))[places])


def happens(rng: Generator, probability: ArrayLike, size: int | tuple[int, ...]) -> Array:
    return np.asarray(rng.random(size) < np.asarray(probability))


def spelt(values: pd.Series, spell: Callable[[Any], str] = "{:.12g}".format) -> pd.Series:
    """Values as text, spelling each distinct one once; missing stays missing."""
    codes, distinct = pd.factorize(values)
    texts = few_texts([*map(spell, distinct), None])  # code -1 takes the last
    return pd.Series(texts.take(codes), values.index, copy=False)


def where(condition: pd.Series, text: str) -> pd.Series:
    """The text where the condition holds, and else missing."""
    return spelt(condition.astype(float).where(condition), lambda _: text)


def crossed(left: pd.DataFrame, right: pd.DataFrame) -> pd.DataFrame:
    """Each row on the left with each on the right, text being held compactly before it grows."""
    sides = (
        (left, np.repeat(np.arange(len(left)), len(right))),
        (right, np.tile(np.arange(len(right)), len(left))),
    )
    columns = {
        name: _compact(values).take(rows) for side, rows in sides for name, values in side.items()
    }
    return pd.DataFrame(columns, copy=False)


def _compact(values: pd.Series) -> Any:
    return (
        as_coded_text(values if is_text(values) else values.astype(PLAIN_TEXT))
        if values.dtype.kind == "O"
        else values.array
    )
