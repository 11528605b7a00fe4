"""The simpler models that a plan allows when the full one cannot be fitted."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from adam.errors import DefinitionError, Problem, suggest
from adam.settings import Names, Settings
from analysis.design import parse_formula
from analysis.planned.core.population import ARM
from analysis.planned.core.records import Records


@dataclass(frozen=True)
class Simpler:
    """A model's input after one more thing is left out."""

    left_out: str
    covariates: list[str]
    data: pd.DataFrame
    records: Records


class Simplification(Settings):
    """What to leave out, one after another, until the model can be fitted."""

    drop_arms: Names = []
    """These arms go first, in this order."""
    drop_covariates: bool = False
    """Then `covariates`, starting with the class variable whose smallest level is smallest."""

    def check(self, records: Records) -> None:
        known = records.population.study_arms
        DefinitionError.raise_any(
            Problem(f"drop_arms names {name}, which is no arm.", remedy=suggest(name, known))
            for name in self.drop_arms
            if name not in known
        )

    def steps(
        self,
        covariates: Sequence[str],
        classes: Mapping[str, str],
        data: pd.DataFrame,
        records: Records,
    ) -> Iterator[Simpler]:
        """`classes` has the label of each class variable. `data` has the usable records."""
        for name in self.drop_arms:
            population = records.population
            labels = {arm.name: arm.label for arm in population.arms}
            if name in labels and len(labels) > 2:
                arms = tuple(arm for arm in population.arms if arm.name != name)
                records = replace(records, population=replace(population, arms=arms))
                data = data[data[ARM] != name]
                yield Simpler(f"the arm {labels[name]}", list(covariates), data, records)
        names = {term: "*".join(parse_formula(term).predictors) for term in covariates}
        smallest = {
            term: data.groupby(name)["USUBJID"].nunique().min()
            for term, name in names.items()
            if self.drop_covariates and name in classes
        }
        for term in sorted(smallest, key=smallest.__getitem__):
            covariates = [other for other in covariates if other != term]
            yield Simpler(classes[names[term]], covariates, data, records)
