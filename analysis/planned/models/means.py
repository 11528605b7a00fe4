"""Linear models, reported as LS means, differences between arms and Type III tests."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from math import nan
from typing import Any, Literal, Self

import pandas as pd
from pydantic import Field, model_validator

from adam.errors import DefinitionError
from adam.settings import Names
from analysis import linear
from analysis.design import parse_formula
from analysis.linear.residuals import NormalFit
from analysis.planned.core.lines import (
    P_VALUE,
    limits,
)
from analysis.planned.core.records import Records
from analysis.planned.core.statistics import (
    F_TEST,
    Levels,
    StatisticNames,
    Statistics,
    estimates,
    left_out,
    sentence,
    with_limits,
)
from analysis.planned.models.base import Account, EffectModel
from analysis.planned.models.cases import (
    cases_of,
    in_model,
    of_fit,
    with_n,
)
from analysis.planned.models.choices import CovarianceChoice, TransformationChoice, formula_of

_Rows = dict[tuple[Any, ...], dict[str, Any]]


DIFF, LSMEAN = with_limits("diff", "se", "df"), with_limits("lsmean", "se", "df")
_TEST = {"p": "p", "d": "cohens_d"}
_UNTRANSFORMED = DIFF | {"p": "untransformed_p", "d": "untransformed_d"}
_TRANSFORMED = with_limits("transformed_diff", "se", "df") | _TEST


class MeansModel(EffectModel):
    """A subclass fits the data in `_fits`."""

    within: Names = Field(default=[])
    """Class variables of the model within whose levels the arms are compared."""
    one_sided: Literal["less", "greater"] | None = None
    """Add one_sided_p, for the alternative that the difference is less or greater than zero."""
    transformation: TransformationChoice | None = None
    """Let the data choose a transformation. It gives the tests; estimates stay untransformed."""
    stop_after: Literal["transformation", "covariance"] | None = None
    """Make the choices up to this one, report it alone, and fit no further."""

    default_lines = {
        "LS mean (SE)": "{lsmean} ({lsmean_se})",
        "Difference (SE)": "{diff} ({diff_se})",
        "95% CI": limits("diff"),
        **P_VALUE,
    }

    @model_validator(mode="after")
    def _has_the_choice(self) -> Self:
        choices = (TransformationChoice, CovarianceChoice)
        if self.stop_after and not isinstance(getattr(self, self.stop_after, None), choices):
            raise ValueError(f"stop_after names {self.stop_after}, which is not left to the data.")
        return self

    def reads(self) -> list[str]:
        return [*super().reads(), *self.within]

    @abstractmethod
    def _fits(self, scales: list[pd.DataFrame]) -> tuple[list[list[NormalFit]], str, Account]:
        """For the data on each scale, a fit (or one per imputation); the method; any choices."""

    def _slices(self) -> list[tuple[Sequence[str], Levels]]:
        """The variables of each set of LS means, and any level that names the set."""
        return [(self.within, ())]

    def _ordered(self, data: pd.DataFrame, records: Records) -> pd.DataFrame:
        return data

    def _account(self, data: pd.DataFrame, records: Records) -> Account:
        by_arm = records.treatment in parse_formula(self.formula).predictors
        if not by_arm and not self.effects:
            raise DefinitionError(
                f"The model lacks the treatment variable, {records.treatment}. Add it, name "
                "another in treatment, or name the effects to test."
            )
        account, scales, scale = Account(), [data], ""
        if self.transformation:
            made, account = self.transformation.make(data, self.variable)
            if self.stop_after == "transformation":
                return Account(account.findings)
            if made.name != "none":
                scales.append(data.assign(**{self.variable: made.apply(data[self.variable])}))
                scale = f", on {formula_of(made)}"
        fits, method, chosen = self._fits([self._ordered(each, records) for each in scales])
        if self.stop_after:
            return Account(chosen.findings)
        account.add(chosen)

        methods = (sentence(method), sentence(method) + scale)
        cases = cases_of(fits[0][0])
        findings = list(self._by_arm(fits, methods, records)) if by_arm else []
        if len(fits[-1]) == 1:  # F tests are not pooled over imputations
            tests = self._effect_tests(fits[-1][0], F_TEST, records)
            findings += of_fit(methods[1], (), cases, tests)
        warnings = [warning for each in fits for fit in each for warning in fit.warnings]
        warnings += left_out(fits[0][0].n_excluded)
        shared = tuple(dict.fromkeys(warnings))
        findings = [
            found._replace(warnings=(*shared, *found.warnings), used=found.used or in_model(cases))
            for found in findings
        ]
        return Account(findings + account.findings, account.notes)

    def _by_arm(
        self, fits: list[list[NormalFit]], methods: tuple[str, str], records: Records
    ) -> Iterator[Statistics]:
        treatment, used = records.treatment, fits[0][0]._design.records
        pairs = self._compared(used, records)
        reports: list[tuple[int, StatisticNames]] = [(0, DIFF | _TEST)]
        if self.transformation:
            reports = [(0, _UNTRANSFORMED), (-1, _TRANSFORMED)]
        for names, suffix in self._slices():
            by = names or None
            means = self._pooled(
                (f.lsmeans(treatment, by, **self._options) for f in fits[0]), names
            )
            differences = {
                name: [
                    self._pooled(
                        (f.cohens_d(treatment, name, by, **self._options) for f in each), names
                    )
                    for each in fits
                ]
                for name in dict.fromkeys(reference.name for _, reference in pairs)
            }
            counts = used.groupby([treatment, *names], observed=True)["USUBJID"].nunique()
            sizes = {key if names else (key,): n for key, n in counts.items()}
            for levels in product(*(records.categories(name, "by") for name in names)):
                key, where = tuple(level.value for level in levels), (*levels, *suffix)
                if not any(cell[1:] == key for cell in sizes):
                    continue
                for group in records.population.arms:
                    cell = (group.name, *key)
                    found = estimates(means.get(cell, {}), LSMEAN, where)
                    found = found._replace(method=methods[0], arm=records.arm(group))
                    yield with_n(found, sizes.get(cell, 0), cases_of(fits[0][0]))
                for group, reference in pairs:
                    for scale, statistics in reports:
                        row = differences[reference.name][scale].get((group.name, *key), {})
                        yield self._difference(row, statistics, where)._replace(
                            method=methods[scale],
                            arm=records.arm(group),
                            reference=records.arm(reference),
                        )

    def _difference(
        self, row: Mapping[str, Any], statistics: StatisticNames, where: Levels
    ) -> Statistics:
        if self.one_sided and statistics["p"] == "p":
            favours = (row.get("estimate", nan) < 0) == (self.one_sided == "less")
            half = row.get("p", nan) / 2
            row = {**row, "one_sided": half if favours else 1 - half}
            statistics = {**statistics, "one_sided": "one_sided_p"}
        return estimates(row, statistics, where)

    def _pooled(self, tables: Iterable[pd.DataFrame], names: Sequence[str]) -> _Rows:
        each = list(tables)
        table = linear.pool(each, alpha=self.alpha) if len(each) > 1 else each[0]
        return {tuple(row[n] for n in ("level", *names)): row for row in table.to_dict("records")}
