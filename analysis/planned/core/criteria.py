"""What a record may be asked to meet. A criterion both selects records and says so in words.

An analysis computes from the records that its criteria select, and the trace stores what the same
criteria select, so the two cannot part.
"""

from collections.abc import Callable, Collection, Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from adam.frames.columns import show_value
from adam.frames.noise import difference
from adam.results import Level
from analysis.design.classes import Codes, factorize_sorted
from analysis.planned.core.population import ARM

Mask = NDArray[np.bool_]
Places = Codes | slice


class CodedRecords:
    """Records whose variables are numbered once, however many criteria test them."""

    def __init__(self, data: pd.DataFrame) -> None:
        self.data = data
        self._codes: dict[str, tuple[Codes, dict[Any, int]]] = {}

    @cached_property
    def index(self) -> Codes:
        return np.asarray(self.data.index)

    def codes(self, name: str) -> tuple[Codes, dict[Any, int]]:
        """A number for each record's value (-1 if it is missing), and the number of each value."""
        if name not in self._codes:
            codes, values = factorize_sorted(self.data[name])
            is_time = self.data[name].dtype.kind in "mM"
            known = {show_value(v) if is_time else v: n for n, v in enumerate(values)}
            self._codes[name] = codes, known
        return self._codes[name]

    def is_among(self, name: str, values: Iterable[object], places: Places) -> Mask:
        codes, known = self.codes(name)
        wanted = np.zeros(len(known) + 1, bool)
        wanted[[known[value] for value in values if value in known]] = True
        return wanted[codes[places]]


class Criterion(Hashable, Protocol):
    @property
    def words(self) -> str: ...

    def test(self, records: CodedRecords, places: Places) -> Mask:
        """Whether each of the records at these places meets it."""


@dataclass(frozen=True)
class At:
    """The records of a level. Its value is not None."""

    level: Level

    @property
    def words(self) -> str:
        return self.level.condition

    def test(self, records: CodedRecords, places: Places) -> Mask:
        codes, known = records.codes(self.level.variable)
        code = -1 if self.level.value == "" else known.get(self.level.value, -2)
        return np.asarray(codes[places] == code)


@dataclass(frozen=True)
class AtLeast:
    name: str
    limit: float

    @property
    def words(self) -> str:
        return f"{self.name} >= {self.limit:.15g}"

    def test(self, records: CodedRecords, places: Places) -> Mask:
        values = records.data[self.name].to_numpy(float)[places]
        return np.asarray(difference(values, self.limit) >= 0)


@dataclass(frozen=True)
class Filled:
    names: tuple[str, ...]

    @property
    def words(self) -> str:
        return " and ".join(f"{name} is not missing" for name in self.names)

    def test(self, records: CodedRecords, places: Places) -> Mask:
        known = [records.data[name].notna().to_numpy()[places] for name in self.names]
        return np.asarray(np.logical_and.reduce(known))


@dataclass(frozen=True)
class InArms:
    """Each record once, although a crossover puts a subject's record of ADSL in two arms."""

    arms: tuple[str, ...]

    @property
    def words(self) -> str:
        return f"in {' or '.join(self.arms)}"

    def test(self, records: CodedRecords, places: Places) -> Mask:
        own = records.is_among(ARM, self.arms, places)
        if not records.data.index.is_unique:
            own[own] = ~pd.Index(records.index[places][own]).duplicated()
        return own


@dataclass(frozen=True, eq=False)
class Among:
    """The records that have one of these values or, if `negated`, none of them."""

    words: str
    name: str
    values: Collection[object] | Callable[[], Iterable[object]]
    """A function, where only the trace needs them and they take work to find."""
    negated: bool = False

    def test(self, records: CodedRecords, places: Places) -> Mask:
        values = self.values() if callable(self.values) else self.values
        return records.is_among(self.name, values, places) ^ self.negated


@dataclass(frozen=True, eq=False)
class Marked:
    """The records that were found beforehand, as by a condition."""

    words: str
    marks: Mask
    """By position in the dataset."""

    def test(self, records: CodedRecords, places: Places) -> Mask:
        return self.marks[records.index[places]]


def at_levels(levels: Iterable[Level]) -> tuple[Criterion, ...]:
    return tuple(At(level) for level in levels if level.value is not None)
