"""Check an instrument's answers, and lay them out with a row for each form."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from adam.derive.instruments.declaration import Answers, Instrument
from adam.derive.instruments.wording import allowed_phrase
from adam.errors import Problem
from adam.frames.columns import show_records

Array = NDArray[Any]
_SHOWN = 20


@dataclass(frozen=True, eq=False)
class Forms:
    """The item records of one instrument. A form is one subject's answers on one occasion."""

    instrument: Instrument
    records: pd.DataFrame
    row: Array
    """For each record, the number of its form, from 0."""
    column: Array
    """For each record, the place of its item in the instrument."""

    @cached_property
    def present(self) -> pd.DataFrame:
        """Whether the item has a record, answered or not."""
        present = np.zeros((self.row.max(initial=-1) + 1, len(self.instrument.answers)), bool)
        present[self.row, self.column] = True
        return pd.DataFrame(present, columns=list(self.instrument.answers))

    @cached_property
    def _values(self) -> Array:
        values = self.records["AVAL"].to_numpy(float, copy=True)
        for allowed, members in self._by_range():
            values[members & np.isin(values, allowed.unanswered)] = np.nan
        return np.asarray(values)

    def _by_range(self) -> Iterator[tuple[Answers, Array]]:
        for allowed in self.instrument.items.values():
            sharing = np.array([each is allowed for each in self.instrument.answers.values()])
            yield allowed, sharing[self.column]

    def faults(self, by: Sequence[str]) -> Iterator[Problem]:
        shown = [*by, *(["VISIT"] if "VISIT" in self.records else []), "PARAMCD", "AVAL"]
        answered = ~np.isnan(self._values)
        for allowed, members in self._by_range():
            if (wrong := members & answered & ~_is_allowed(self._values, allowed)).any():
                yield Problem(
                    f"An answer must be {allowed_phrase(allowed)}, and is not on "
                    f"{show_records(self.records[wrong], shown, _SHOWN)}.",
                    remedy="Correct the data, or the instrument's `items`.",
                )
        cell = self.row * len(self.instrument.answers) + self.column
        counts = np.bincount(cell[answered], minlength=self.present.size)
        if (twice := answered & (counts[cell] > 1)).any():
            yield Problem(
                f"An item is answered twice: {show_records(self.records[twice], shown, _SHOWN)}.",
                remedy="Add what separates the answers to `by`, or choose one with `where`.",
            )

    def points(self) -> dict[str, pd.Series]:
        """What each item scores on each form."""
        answered = ~np.isnan(self._values)
        table = np.full(self.present.shape, np.nan, order="F")
        table[self.row[answered], self.column[answered]] = self._values[answered]
        columns = {}
        for place, (code, allowed) in enumerate(self.instrument.answers.items()):
            values = pd.Series(table[:, place])
            if allowed.points:
                values = values.map(dict(allowed.points))
            columns[code] = (
                sum(allowed.limits) - values if code in self.instrument.reversed else values
            )
        return columns


def _is_allowed(values: Array, allowed: Answers) -> Array:
    if allowed.points:
        return np.isin(values, list(allowed.points))
    low, high = allowed.limits
    inside = np.isfinite(values) & (values >= low) & (values <= high)
    return np.asarray(inside & (values == np.rint(values)) if allowed.whole else inside)
