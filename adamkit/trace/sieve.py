"""Sets of records, named once for each analysis. A statistic's records are those in several."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from adam.frames.columns import show_value
from adam.results import Level, Result
from adamkit.trace.store import Array, Stored
from analysis.design.classes import factorized
from analysis.planned import Population
from analysis.planned.population import ARM

Marks = tuple[int, ...]
"""Sets by their numbers, standing for the records that are in all of them."""


class Part(NamedTuple):
    """The records that play one role in a statistic."""

    role: str
    marks: Marks
    by_subject: bool = False
    """The statistic counts their subjects, and not the records themselves."""
    note: str = ""


@dataclass
class Sets:
    """All that one output's statistics refer to."""

    selections: list[Stored] = field(default_factory=list)
    sets: list[Stored] = field(default_factory=list)


class Sieve:
    """Marks the rows of one selection. `data` is indexed by position in its dataset."""

    def __init__(
        self,
        kept: Sets,
        dataset: str,
        data: pd.DataFrame,
        population: Population,
        words: Iterable[str | None],
        shown: Iterable[str],
    ) -> None:
        self.data, self.population, self._kept = data, population, kept
        self._numbers: dict[Hashable, int] = {}
        self._levels: dict[Hashable, Marks] = {}
        self._masks: dict[int, Array] = {}
        self._codes: dict[str, tuple[Array, dict[Any, int]]] = {}
        self._groups = {g.name: g for g in (*population.groups, *population.arms)}
        self._selection = len(kept.selections)
        kept.selections.append(
            {
                "dataset": dataset,
                "rows": data.index.to_numpy(),
                "conditions": list(filter(None, words)),
                "variables": list(dict.fromkeys(shown)),
            }
        )
        self.everything = self.mark("", lambda: np.ones(len(data), bool))

    def mark(self, words: str, find: Callable[[], Any], key: Hashable = None) -> Marks:
        """The set that `find` gives. `key` tells apart sets that have the same words."""
        if (number := self._numbers.get((words, key))) is None:
            mask = np.asarray(find(), bool)  # first, as it may mark other sets
            number = self._numbers[words, key] = len(self._kept.sets)
            self._masks[number] = mask
            bits = np.packbits(mask, bitorder="little")
            self._kept.sets.append({"selection": self._selection, "words": words, "bits": bits})
        return (number,)

    def mask(self, marks: Marks) -> Array:
        masks = [self._masks[number] for number in (*self.everything, *marks)]
        return np.asarray(np.logical_and.reduce(masks))

    def codes(self, name: str) -> tuple[Array, dict[Any, int]]:
        """A number for each row's value (-1 if missing), and the number of each value."""
        if name not in self._codes:
            codes, values = factorized(self.data[name])
            known = {value: number for number, value in enumerate(values)}
            if self.data[name].dtype.kind in "mM":
                known = {show_value(value): number for value, number in known.items()}
            self._codes[name] = codes, known | {"": -1}
        return self._codes[name]

    def at(self, levels: Iterable[Level]) -> Marks:
        marks: Marks = ()
        for level in levels:
            if (key := (level.variable, level.value)) not in self._levels:
                self._levels[key] = self._at_level(level)
            marks += self._levels[key]
        return marks

    def _at_level(self, level: Level) -> Marks:
        if level.value is None:
            return ()
        codes, known = self.codes(level.variable)
        return self.mark(level.condition, lambda: codes == known.get(level.value, -2))

    def filled(self, names: Iterable[str]) -> Marks:
        unique = list(dict.fromkeys(names))
        words = " and ".join(f"{name} is not missing" for name in unique)
        return self.mark(words, lambda: np.all([self.codes(n)[0] >= 0 for n in unique], axis=0))

    def arms(self, names: Sequence[str]) -> Marks:
        def find() -> Array:
            codes, known = self.codes(ARM)
            return np.asarray(np.any([codes == known.get(name, -2) for name in names], axis=0))

        return self.mark(f"in {' or '.join(names)}", find)

    def of_result(self, result: Result) -> Marks:
        """The result's arm, the pair that it compares, or all the arms."""
        if result.arm and result.reference:
            return self.arms([str(result.arm.value), str(result.reference.value)])
        if not result.arm:
            return self.everything
        return self.arms(self._groups[str(result.arm.value)].arms)

    def subjects_of(self, mask: Array) -> Array:
        """Marks every row of the subjects who have one of these rows."""
        codes, known = self.codes("USUBJID")
        return np.asarray(np.bincount(codes[mask], minlength=len(known))[codes] > 0)


def members_of(kept: Sets, population: Population, shown: Sequence[str] = ()) -> Sieve:
    """The ADSL records of an analysis set, one for each arm of a subject."""
    adsl, members = population.adsl, population.members
    names = [name for name in dict.fromkeys(shown) if name in adsl.data and name != "USUBJID"]
    lent = {name: adsl.data[name].array.take(members.index) for name in names}
    data = members.assign(**lent) if lent else members
    chosen = population.analysis_set
    return Sieve(kept, adsl.name, data, population, [chosen.condition], [*chosen.treatment, *names])
