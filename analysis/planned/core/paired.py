"""Comparisons within the subjects who had both of two arms."""

from collections.abc import Iterator

from pydantic import Field

from adam.errors import DataError
from analysis.planned.core.base import Analysis
from analysis.planned.core.population import Group
from analysis.planned.core.records import Records


class Paired(Analysis):
    alpha: float = Field(default=0.05, gt=0, lt=1)
    """Limits are two-sided at 1 - alpha."""

    def _pairs(self, records: Records) -> Iterator[tuple[tuple[Group, Group], set[str]]]:
        """Each arm with its reference, and the subjects who had both."""
        population = records.population
        if not population.is_crossover:
            raise DataError(
                f"A paired analysis needs subjects with two arms, but the set {population.name} "
                "gives each one. List a variable for each period in its treatment."
            )
        for pair in self.pairs(records, default_to_first=True):
            one, other = (set(population.members_of(arm)["USUBJID"]) for arm in pair)
            yield pair, one & other
