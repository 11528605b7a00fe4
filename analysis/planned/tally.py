"""Counts subjects once under each term, and under the worst grade that they reach there."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from operator import getitem
from typing import Any

from adam.results import Level
from analysis.planned.findings import Statistics, share
from analysis.planned.records import Levels

Key = tuple[Any, ...]
Scale = Sequence[tuple[int, Level]]
"""Grades in the order of display, each with its rank."""


class Tally:
    """One group's subjects and records under each combination of terms, and of grades."""

    def __init__(self, hits: Iterable[Key], terms: int, scales: Sequence[Scale], base: int) -> None:
        """Each hit is a subject, so many terms, and then a grade on each scale."""
        self.scales, self.base = scales, base
        orders = [{grade.value: rank for rank, grade in scale} for scale in scales]
        held: dict[tuple[Key, str], list[Key]] = defaultdict(list)
        for subject, *values in hits:
            ranks = tuple(map(getitem, orders, values[terms:]))
            for depth in range(terms + 1):
                held[tuple(values[:depth]), subject].append(ranks)
        self.subjects = Counter(key for key, _ in held)
        self.events = Counter((key, each) for (key, _), own in held.items() for each in own)
        self.worst = Counter(
            (key, tuple(map(max, zip(*own, strict=True)))) for (key, _), own in held.items()
        )

    def add_subjects(self, number: int) -> None:
        """Count subjects who have no record, and so no term or grade."""
        self.subjects[()] += number
        self.worst[(), ()] += number

    def findings(self, key: Key, levels: Levels, arm: Level) -> Iterator[Statistics]:
        base = self.base
        for combination in product(*self.scales):
            ranks, grades = tuple(n for n, _ in combination), [g for _, g in combination]
            values = share(self.worst[key, ranks], base)
            values |= {"n": base, "events": self.events[key, ranks]}
            method = "Subjects with at least one record"
            if grades:
                names = " and the highest ".join(grade.variable for grade in grades)
                method = f"Subjects, each once under the highest {names}"
            yield Statistics(values, method, (*levels, *grades), arm, None, base)
