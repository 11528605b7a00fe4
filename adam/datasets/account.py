"""What each step read and wrote, in counts, as a SAS log gives them."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from adam.errors import count_of


@dataclass(frozen=True)
class Written:
    """A variable, on the records that the step selected or, if it adds records, on those."""

    name: str
    filled: int
    left_missing: int


@dataclass(frozen=True)
class PlacedNote:
    """A note of the study file, and a variable whose method carries it."""

    text: str
    variable: str
    parameter: str
    """The one parameter that the rule holds on, or blank."""


@dataclass(frozen=True)
class DerivedRecords:
    """What a step says of the records that have one DTYPE."""

    derivation_type: str
    text: str
    is_of_value: bool
    """Whether this is their rule for AVAL, and not the reason that they were added."""


@dataclass(frozen=True)
class StepAccount:
    keys: tuple[str | int, ...]
    """The way to the step, from its dataset's entry in the study file."""
    step: str
    read: int
    selected: int
    added: int = 0
    """Below zero if the step removed records."""
    inputs: tuple[tuple[str, int], ...] = ()
    """The other datasets that it read, with their numbers of records."""
    meeting: int | None = None
    """The records that met its `where`."""
    written: tuple[Written, ...] = ()
    notes: tuple[PlacedNote, ...] = ()
    derived_records: tuple[DerivedRecords, ...] = ()

    @property
    def told_inputs(self) -> list[str]:
        told = [f"{count_of(count, f'{name} record')} read" for name, count in self.inputs]
        return told if self.meeting is None else [*told, f"{self.meeting:,} met the condition"]

    @property
    def told_variables(self) -> list[str]:
        return [
            f"{each.name} {each.filled:,} filled, {each.left_missing:,} left missing"
            for each in self.written
        ]

    def __str__(self) -> str:
        change = f"{self.added:,} added" if self.added >= 0 else f"{-self.added:,} removed"
        records = f"{count_of(self.read, 'record')} read, {self.selected:,} selected, {change}"
        return f"{self.step}: {'; '.join([records, *self.told_inputs, *self.told_variables])}."


def written_by(
    before: pd.DataFrame, after: pd.DataFrame, names: Sequence[str]
) -> tuple[Written, ...]:
    """`before` and `after` hold only the records that the step was given and gave back."""
    added = len(after) - len(before)
    written = []
    for name in (name for name in dict.fromkeys(names) if name in after):
        now = int(after[name].count())
        filled = max(now - (int(before[name].count()) if name in before else 0), 0)
        missing = added - filled if 0 < added >= filled else len(after) - now
        written.append(Written(name, filled, missing))
    return tuple(written)
