"""Counts subjects once under each term, and under the worst grade that they reach there."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from operator import getitem
from typing import Any

from adam.results import Level
from analysis.planned.core.criteria import Among
from analysis.planned.core.statistics import (
    COUNTED,
    DENOMINATOR,
    THEIRS,
    Levels,
    Statistics,
    share,
    uses_of_share,
)
from analysis.planned.core.subsets import Subset

Key = tuple[Any, ...]
Scale = Sequence[tuple[int, Level]]
"""Grades in the order of display, each with its rank."""


@dataclass(frozen=True)
class Counted:
    """Who is counted in one or more arms, and out of whom."""

    hits: Subset
    """The records that make a subject count."""
    base: Subset
    """The subjects of the denominator, or their records."""
    never: Subset | None = None
    """The set's subjects who count, where a subject with no record does."""


class Tally:
    """One group's subjects and records under each combination of terms, and of grades."""

    def __init__(self, counted: Counted, terms: Sequence[str], scales: Mapping[str, Scale]) -> None:
        self.counted, self._scales = counted, list(scales.values())
        self.base = len(counted.base.distinct("USUBJID"))
        orders = [{grade.value: rank for rank, grade in scale} for scale in self._scales]
        data, depth = counted.hits.data, len(terms)
        columns = (
            data[n].astype(object).to_numpy(na_value="") for n in ("USUBJID", *terms, *scales)
        )
        held: dict[tuple[Key, str], list[Key]] = defaultdict(list)
        for subject, *values in zip(*columns, strict=True):
            ranks = tuple(map(getitem, orders, values[depth:]))
            for size in range(depth + 1):
                held[tuple(values[:size]), subject].append(ranks)
        self.subjects = Counter(key for key, _ in held)
        self._events = Counter((key, each) for (key, _), own in held.items() for each in own)
        self._worst: dict[tuple[Key, Key], list[str]] = defaultdict(list)
        for (key, subject), own in held.items():
            self._worst[key, tuple(map(max, zip(*own, strict=True)))].append(subject)
        if counted.never is not None:
            self._worst[(), ()] = counted.never.distinct("USUBJID")
            self.subjects[()] = len(self._worst[(), ()])

    def statistics(self, key: Key, terms: Levels) -> Iterator[Statistics]:
        hits, never = self.counted.hits.at(*terms), self.counted.never
        base = self.counted.base.use(DENOMINATOR, by_subject=True)
        for combination in product(*self._scales):
            ranks, grades = tuple(n for n, _ in combination), [g for _, g in combination]
            subjects, theirs, method = (
                self._worst[key, ranks],
                hits,
                "Subjects with at least one record",
            )
            if grades:
                names = " and the highest ".join(grade.variable for grade in grades)
                method = f"Subjects, each once under the highest {names}"
                words = " and ".join(f"the subject's highest {g.condition}" for g in grades)
                theirs = hits.narrow(Among(words, "USUBJID", subjects))
            counted = [theirs.use(COUNTED, by_subject=True)]
            if never is not None:
                counted = [never.use(COUNTED, by_subject=True), hits.use(THEIRS)]
            events = hits.at(*grades)
            values = share(len(subjects), self.base)
            values |= {"n": self.base, "events": self._events[key, ranks]}
            used = uses_of_share(counted, base) | {"n": [base], "events": [events.use(COUNTED)]}
            yield events.statistics(values, method, used=used)._replace(denominator=self.base)
