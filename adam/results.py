"""Results as data: what analyses write, and all that tables and figures may read of them."""

import csv
import io
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import pandas as pd

Role = Literal["arm", "by", "term", "category", "effect", "time", "comparison"]
NOT_TESTED = "not_tested"
"""The `test` of a p-value that a testing hierarchy withholds."""


@dataclass(frozen=True, slots=True)
class Level:
    """One coordinate of a result: an arm, a visit, a coded term, a category, a model effect."""

    role: Role
    variable: str
    value: str | float | None
    """None stands for all values together, and blank for the missing value."""
    label: str
    order: float = field(default=0, compare=False)
    """Sorts arms and `by` groups that several analyses share. Labels break ties."""

    @property
    def condition(self) -> str:
        """The records of this level, in the language of study files."""
        if self.value is None:
            return ""
        if self.value == "":
            return f"{self.variable} is missing"
        if isinstance(self.value, str):
            return "{} = '{}'".format(self.variable, self.value.replace("'", "''"))
        return f"{self.variable} = {self.value:.15g}"


@dataclass(frozen=True, slots=True)
class Provenance:
    """What the results of one analysis have in common."""

    output: str
    analysis: str
    dataset: str
    analysis_set: str
    selection: str = ""
    variable: str = ""
    decimals: Mapping[str, int | str] = field(default_factory=dict, compare=False)
    """The decimals that the analysis gives its own statistics, unless a study says otherwise."""


@dataclass(frozen=True, slots=True)
class Result:
    """One unrounded statistic. NaN is a value that the data do not let us estimate."""

    id: str
    source: Provenance
    statistic: str
    value: float
    method: str
    arm: Level | None = None
    reference: Level | None = None
    """The arm that `arm` is compared with."""
    levels: tuple[Level, ...] = ()
    denominator: float | None = None
    warning: str = ""
    test: str = ""
    """For a p-value, its test as study files name it."""


COLUMNS = (
    *("result", "output", "analysis", "dataset", "analysis_set", "selection", "variable"),
    *("treatment", "arm", "reference", "group", "level"),
    *("statistic", "value", "denominator", "method", "warning"),
)
CSV_HEADER = ",".join([*COLUMNS, "simulated"]) + "\n"


def as_table(results: Iterable[Result], simulated: bool = False) -> pd.DataFrame:
    """The tidy table, a row per result, as results.csv has it."""
    return _table(io.StringIO(CSV_HEADER + as_csv(results, simulated)))


def read_results(path: Path | None) -> pd.DataFrame:
    """The table of a results.csv. With no file, it has no rows."""
    return _table(path or io.StringIO(CSV_HEADER))


def _table(source: Path | io.StringIO) -> pd.DataFrame:
    table = pd.read_csv(source, dtype=str, keep_default_na=False)
    # By Python's own conversion, which gives back every digit.
    numbers = {n: [float(text or "nan") for text in table[n]] for n in ("value", "denominator")}
    return table.assign(**numbers).astype(dict.fromkeys(numbers, float))


def as_csv(results: Iterable[Result], simulated: bool) -> str:
    """The same as lines of CSV under CSV_HEADER, at full precision."""
    text, mark = io.StringIO(), "Y" if simulated else "N"
    csv.writer(text, lineterminator="\n").writerows(
        (*place, _number(value), _number(denominator), method, warning, mark)
        for *place, value, denominator, method, warning in map(_row, results)
    )
    return text.getvalue()


def _number(value: Any) -> float | None:
    return None if value is None or math.isnan(value) else float(value)


def _row(result: Result) -> tuple[object, ...]:
    source, arm, reference = result.source, result.arm, result.reference
    groups = [level.condition for level in result.levels if level.role in ("by", "term")]
    others = [
        level.value if level.role == "effect" else level.condition
        for level in result.levels
        if level.role not in ("by", "term")
    ]
    return (
        *(result.id, source.output, source.analysis, source.dataset, source.analysis_set),
        *(source.selection, source.variable),
        *((arm.variable, arm.value) if arm else ("", "")),
        reference.value if reference else "",
        " and ".join(filter(None, groups)),
        " and ".join(map(str, filter(None, others))),
        *(result.statistic, result.value, result.denominator, result.method, result.warning),
    )
