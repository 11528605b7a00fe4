"""The records that an output's statistics used, as sets of bits. Each criterion is stored once."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from adamkit.trace.store import Stored
from analysis.planned.core.base import Analysis
from analysis.planned.core.criteria import Criterion, Mask
from analysis.planned.core.records import Records
from analysis.planned.core.statistics import RecordsUsed
from analysis.planned.core.subsets import Subset

Marks = tuple[int, ...]
"""Sets by their numbers, standing for the records that are in all of them."""


@dataclass
class RecordSets:
    selections: list[Stored] = field(default_factory=list)
    sets: list[Stored] = field(default_factory=list)

    def marker(self, records: Records, analysis: Analysis | None) -> Callable[[RecordsUsed], Marks]:
        """A function that gives the sets of any of these records that a statistic used."""
        population, chosen = records.population, records.population.analysis_set

        @cache
        def selection(of_members: bool) -> Callable[[Criterion | None], int]:
            if of_members or analysis is None:
                read = [*analysis.by, *analysis.subject_reads()] if analysis else []
                shown = [*chosen.treatment, *(n for n in read if n in population.adsl.data)]
                shown = [name for name in shown if name != "USUBJID"]
                name = population.adsl.name
                return self._select(records.all_members, name, [chosen.condition], shown)
            words = [chosen.condition and f"subjects with {chosen.condition}", analysis.where]
            shown = [*filter(None, [analysis.treatment]), *analysis.by, *analysis.reads()]
            return self._select(records.all, analysis.dataset, words, shown)

        def marks(use: RecordsUsed) -> Marks:
            return tuple(map(selection(use.of_members), use.criteria or [None]))

        return marks

    def _select(
        self, whole: Subset, dataset: str, conditions: Iterable[str | None], shown: Iterable[str]
    ) -> Callable[[Criterion | None], int]:
        """Store a selection. The function stores those of it that meet a criterion, or else all."""
        selection = len(self.selections)
        self.selections.append(
            {
                "dataset": dataset,
                "rows": whole.positions,
                "conditions": list(filter(None, conditions)),
                "variables": list(dict.fromkeys(shown)),
            }
        )

        @cache
        def number(criterion: Criterion | None) -> int:
            mask: Mask = whole.meets(criterion) if criterion else np.ones(len(whole), bool)
            words, bits = criterion.words if criterion else "", np.packbits(mask, bitorder="little")
            self.sets.append({"selection": selection, "words": words, "bits": bits})
            return len(self.sets) - 1

        return number
