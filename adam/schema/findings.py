"""The list of checks, and what they find."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Literal

import pandas as pd

from adam.errors import Problem, some
from adam.frames.columns import first_records
from adam.standards.tables import read_table

SAMPLES = 5
_SAMPLES_IN_A_MESSAGE = 3
Severity = Literal["error", "warning", "unchecked"]


@dataclass(frozen=True)
class Entry:
    """A check as reports list it."""

    id: str
    title: str
    rules: str
    """The published rules that it stands for."""
    subjects: str
    """A pattern of variable names. With no such variable it has nothing to check."""


@cache
def catalogue() -> Mapping[str, Entry]:
    return {row["id"]: Entry(**row) for row in read_table("checks.tsv")}


@dataclass(frozen=True)
class Finding:
    """A broken rule or, with the severity `unchecked`, what a check could not look at."""

    check: str
    message: str
    dataset: str = ""
    variables: tuple[str, ...] = ()
    severity: Severity = "error"
    count: int = 1
    samples: tuple[Mapping[str, str], ...] = ()
    remedy: str = ""
    name: str = ""
    """Of the part of the check that found it."""
    waiver: str | None = None

    def problem(self) -> Problem:
        cause = self.message
        if self.samples:
            shown = map(show_sample, self.samples)
            cause += f" on {self.count:,} record{'s' * (self.count > 1)}: "
            cause += some(shown, _SAMPLES_IN_A_MESSAGE, total=self.count)
        check = " ".join(dict.fromkeys(filter(None, (self.check, self.name))))
        where = ", ".join(filter(None, (self.dataset, f"check {check}")))
        return Problem(f"{cause}.", where, self.remedy)


def show_sample(sample: Mapping[str, str]) -> str:
    return f"[{' '.join(f'{name}={value}' for name, value in sample.items())}]"


def samples_of(
    data: pd.DataFrame, faulty: pd.Series, variables: Iterable[str]
) -> tuple[Mapping[str, str], ...]:
    """The first faulty records in order of their values, whatever the order of the rows."""
    return tuple(first_records(data.loc[faulty], variables, SAMPLES))
