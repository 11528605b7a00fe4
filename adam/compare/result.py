"""What a comparison found."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, get_args

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from adam.frames.columns import NUMBER
from adam.metadata import Dataset

Kind = Literal[
    "dataset_only_in_base",
    "dataset_only_in_qc",
    "duplicate_keys_in_base",
    "duplicate_keys_in_qc",
    "records_only_in_base",
    "records_only_in_qc",
    "values",
    "variable_only_in_base",
    "variable_only_in_qc",
    "type",
    "label",
    "length",
    "format",
    "order",
    "dataset_label",
]
KINDS: tuple[Kind, ...] = get_args(Kind)
ATTRIBUTES: tuple[Kind, ...] = ("type", "label", "length", "format", "order", "dataset_label")
Ignorable = Literal["attributes", Kind]
IGNORABLE: tuple[Ignorable, ...] = get_args(Ignorable)
Rows = NDArray[np.intp]


def kinds_of(words: Iterable[Ignorable]) -> set[Kind]:
    """The kinds that these words stand for."""
    groups = (ATTRIBUTES if word == "attributes" else (word,) for word in words)
    return {kind for group in groups for kind in group}


@dataclass(frozen=True, eq=False)
class Difference:
    """One kind of difference, in one variable if the kind concerns variables."""

    kind: Kind
    variable: str = ""
    base: str = ""
    qc: str = ""
    """The two types, labels, lengths, formats or positions."""
    base_rows: Rows | None = None
    qc_rows: Rows | None = None
    """Positions of the records, from 0, in the order of the keys. For values they are in pairs."""
    reason: str = ""
    """Why it is accepted. Blank while it is unexplained."""

    @property
    def has_records(self) -> bool:
        return self.base_rows is not None or self.qc_rows is not None

    @property
    def count(self) -> int:
        rows = self.qc_rows if self.base_rows is None else self.base_rows
        return 1 if rows is None else len(rows)


@dataclass(frozen=True)
class Lapse:
    """An explanation that was not accepted."""

    position: int
    """Among the explanations, from 0."""
    reason: str
    cause: str


@dataclass(frozen=True, eq=False)
class Comparison:
    """Both datasets, and how they differ. QC's variables are spelt as BASE spells them."""

    base: Dataset
    qc: Dataset
    differences: tuple[Difference, ...] = ()
    keys: tuple[str, ...] = ()
    """Without keys, records were paired by position."""
    matched_records: int = 0
    compared_variables: tuple[str, ...] = ()
    """The variables that both sides have."""
    within_tolerance: Mapping[str, int] = field(default_factory=dict)
    """By variable, how many values are unequal but within the tolerance."""
    same_record_order: bool = True
    lapses: tuple[Lapse, ...] = ()
    why_not_compared: str = ""
    """Blank, unless `where` or `ignore` left nothing that could have differed."""

    @property
    def unexplained(self) -> tuple[Difference, ...]:
        return tuple(each for each in self.differences if not each.reason)

    @property
    def agrees(self) -> bool:
        """Something was compared, every difference is explained, and every explanation holds."""
        return not (self.why_not_compared or self.unexplained or self.lapses)

    def largest_difference(self, difference: Difference) -> float | None:
        """The largest absolute difference between two unequal numbers, if there are any."""
        sides = (self.base, difference.base_rows), (self.qc, difference.qc_rows)
        name = difference.variable
        if difference.kind != "values" or any(s.data[name].dtype != NUMBER for s, _ in sides):
            return None
        base, qc = (side.data[name].to_numpy()[rows] for side, rows in sides)
        with np.errstate(over="ignore"):
            gaps = np.abs(base - qc)
        return float(gaps[np.isfinite(gaps)].max(initial=0)) or None

    def records(self, difference: Difference, limit: int | None = None) -> pd.DataFrame:
        """A difference's records: their row numbers from 1, their keys, and any unequal values.

        Columns that are not keys have a space in their names, so that they meet no variable's.
        """
        numbers, keys, values = {}, {}, {}
        for side, dataset, rows in (
            ("QC", self.qc, difference.qc_rows),
            ("BASE", self.base, difference.base_rows),
        ):
            if rows is None:
                continue
            rows, data = rows[:limit], dataset.data
            numbers[f"{side} row"] = np.asarray(data.index[rows]) + 1
            keys = {name: data[name].array.take(rows) for name in self.keys}
            if difference.kind == "values":
                values[f"{side} value"] = data[difference.variable].array.take(rows)
        return pd.DataFrame(dict(sorted(numbers.items())) | keys | dict(sorted(values.items())))
