"""Remembers costly fits by their settings and data, so that outputs which share one fit it once."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

import pandas as pd

from adam.frames.columns import NUMBER
from analysis.design.classes import factorize_sorted
from analysis.errors import FitError

T = TypeVar("T")
_MOST_KEPT = 500


class Store(Protocol):
    def get(self, key: str, /) -> Any:
        """What was put under the key, or None."""

    def __setitem__(self, key: str, value: Any, /) -> None: ...


@dataclass
class _Recent:
    kept: dict[str, Any] = field(default_factory=dict)

    def get(self, key: str) -> Any:
        return self.kept.get(key)

    def __setitem__(self, key: str, value: Any) -> None:
        self.kept[key] = value
        if len(self.kept) > _MOST_KEPT:
            del self.kept[next(iter(self.kept))]


_stores: list[Store] = [_Recent()]


def remember_in(store: Store) -> None:
    """Keep this process's fits in a store that other processes can read."""
    _stores[0] = store


def compute_once(settings: object, data: pd.DataFrame, work: Callable[[], T]) -> T:
    """What `work` gives, which must depend on nothing but the settings' repr and the data."""
    digest = hashlib.sha256(repr((settings, list(data), len(data))).encode())
    for _, column in data.items():
        codes, levels = (
            (column.to_numpy(), []) if column.dtype == NUMBER else factorize_sorted(column)
        )
        digest.update(ascii(levels).encode() + codes.tobytes())
    key, store = digest.hexdigest(), _stores[0]
    if (kept := store.get(key)) is None:
        try:
            kept = (work(), ())
        except FitError as failure:
            kept = (None, failure.problems)
        store[key] = kept
    FitError.raise_any(kept[1])
    answer: T = kept[0]
    return answer
