"""Comparisons of arms that are tested in a fixed order, until one is not significant."""

from collections import defaultdict
from collections.abc import Sequence
from math import nan
from typing import Self

from pydantic import Field, model_validator

from adam.errors import DefinitionError, Problem, suggest
from adam.results import NOT_TESTED, Level
from adam.settings import Settings
from analysis import basic
from analysis.planned.core.population import Group
from analysis.planned.core.statistics import Levels, Statistics


class FixedSequence(Settings):
    """A testing hierarchy. Each `by` group, visit or term has its own."""

    steps: list[tuple[str, str]] = Field(min_length=1)
    """The comparisons in order, each as [arm, reference]."""
    alpha: float = Field(default=0.05, gt=0, lt=1)
    """A step is significant if its two-sided p, before rounding, is at most this."""

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        pairs = [frozenset(step) for step in self.steps]
        for number, pair in enumerate(pairs):
            if len(pair) < 2 or pair in pairs[:number]:
                raise ValueError(f"Step {number + 1} must compare two arms, and no pair twice.")
        return self

    def pairs(self, arms: Sequence[Group]) -> list[tuple[Group, Group]]:
        known = {arm.name: arm for arm in arms}
        DefinitionError.raise_any(
            Problem(f"fixed_sequence names {name}, which is no arm.", remedy=suggest(name, known))
            for name in dict.fromkeys(name for step in self.steps for name in step)
            if name not in known
        )
        return [(known[arm], known[reference]) for arm, reference in self.steps]

    @property
    def note(self) -> str:
        return (
            f"The steps are tested in order, each at the two-sided {100 * self.alpha:g}% level. "
            "After the first that is not significant, the others are estimated and not tested. "
            "Confidence limits are not adjusted."
        )

    def applied(self, findings: Sequence[Statistics]) -> list[Statistics]:
        """Each comparison under its step, with no p-value if the testing did not reach it."""
        places = [self._place(found) for found in findings]
        families: dict[Levels, dict[int, float]] = defaultdict(dict)
        for found, place in zip(findings, places, strict=True):
            if place is not None and "p" in found.values:
                families[found.levels][place] = found.values["p"]
        if not families and any(place is not None for place in places):
            raise DefinitionError("fixed_sequence needs a p-value for each pair. Ask for a test.")
        reached = {levels: self._reached(p_values) for levels, p_values in families.items()}
        return [
            found if place is None else _as_step(found, place, reached.get(found.levels))
            for found, place in zip(findings, places, strict=True)
        ]

    def _place(self, found: Statistics) -> int | None:
        if not found.arm or not found.reference:
            return None
        return self.steps.index((str(found.arm.value), str(found.reference.value)))

    def _reached(self, p_values: dict[int, float]) -> int:
        """How many steps are tested. One that gave no p-value stops the testing."""
        ordered = [p_values.get(place, nan) for place in range(len(self.steps))]
        return int(basic.fixed_sequence(ordered, alpha=self.alpha)["tested"].sum())


def _as_step(found: Statistics, place: int, reached: int | None) -> Statistics:
    pair = " vs. ".join(level.label for level in (found.arm, found.reference) if level)
    step = Level("comparison", "step", place + 1, f"Step {place + 1}: {pair}")
    found = found._replace(levels=(*found.levels, step))
    withheld = {name: nan for name in found.values if name == "p" or name.endswith("_p")}
    if reached is None or place < reached or not withheld:
        return found
    method = f"{found.method}; not tested, as step {reached} was not significant"
    return found._replace(values={**found.values, **withheld}, method=method, test=NOT_TESTED)
