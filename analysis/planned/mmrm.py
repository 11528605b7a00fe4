"""The mixed model for repeated measures."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from math import inf
from typing import Any, Literal

import pandas as pd

from adam.dates.cutoff import cutoff_day
from adam.errors import DefinitionError
from adam.results import Level
from adam.warning import warn
from analysis import linear
from analysis.design import parse_formula
from analysis.errors import FitError
from analysis.linear.mixed import DfMethod
from analysis.linear.residuals import NormalFit
from analysis.linear.structures import Covariance
from analysis.planned.checks.denominators import subgroup_restrictions, warn_of_imputed
from analysis.planned.core.ordering import order_remedy
from analysis.planned.core.population import ARM
from analysis.planned.core.records import Records
from analysis.planned.core.statistics import (
    COUNTED,
    MODELLED,
    Levels,
    RecordsUsed,
    Statistics,
    estimates,
)
from analysis.planned.core.subsets import Subset
from analysis.planned.models.base import Account, Repeated
from analysis.planned.models.cases import (
    complete,
    in_arms,
)
from analysis.planned.models.choices import CovarianceChoice, CovarianceSetting, Imputation
from analysis.planned.models.means import DIFF, LSMEAN, MeansModel

_IMPUTED = "A visit at which one of these subjects has no value was imputed."
_WHOLLY_IMPUTED = "Every visit was imputed, for those of them who have all the covariates."
_UNORDERED = ("us", "cs", "csh", "vc")
"""The covariance structures in which the order of the visits plays no part."""


class Mmrm(MeansModel, Repeated):
    """A mixed model for repeated measures, with the statistics of `ancova`.

    For each candidate of a covariance choice: aicc, aicc_gap (above the least), chosen.
    """

    covariance: CovarianceSetting = "us"
    """The structure within a subject, or how to choose it."""
    df: DfMethod = "between-within"
    """The method for denominator degrees of freedom. The default is PROC MIXED's."""
    lsmeans: Literal["by_visit", "overall", "both"] = "by_visit"
    """Estimate at each visit, averaged over the visits, or both."""
    change_from: str | float | None = None
    """A visit of the model, such as Baseline. LS means and differences are of changes from it."""
    imputation: Imputation | None = None
    """Analyse after multiple imputation. There are then no tests of effects."""

    title = "MMRM"

    def reads(self) -> list[str]:
        models = (getattr(part, "model", None) for part in (self.covariance, self.imputation))
        others = [name for model in models if model for name in parse_formula(model).variables]
        return [*super().reads(), *others]

    def describe(self) -> str:
        if isinstance(self.covariance, str):
            return self._method(self.covariance)
        return f"repeated-measures model {self.formula}"

    def _method(self, structure: Covariance) -> str:
        options = f"REML, covariance {structure}, df {self.df}"
        pooled = ", pooled over imputations by Rubin's rules" * bool(self.imputation)
        return f"repeated-measures model {self.formula} ({options}){pooled}"

    def check(self, records: Records) -> None:
        super().check(records)
        if self.imputation:
            warn_of_imputed(records)
        structures = getattr(self.covariance, "among", [self.covariance])
        needs_order = self.imputation or any(each not in _UNORDERED for each in structures)
        if not needs_order or records.has_order(self.visit):
            return
        if len(visits := [level.label for level in records.categories(self.visit, "by")]) > 2:
            warn(
                "order-not-stated",
                f"The model depends on the order of {self.visit}, which the study does not state.",
                order_remedy(self.visit, visits, "in their order in time"),
                variables=[self.visit],
            )

    def compute(self, records: Records) -> Iterator[Statistics]:
        found = super().compute(records)
        return self._with_imputed_subjects(found, records) if self.imputation else found

    def _with_imputed_subjects(
        self, findings: Iterator[Statistics], records: Records
    ) -> Iterator[Statistics]:
        """The fits used completed data, whose records are the selected ones and the absent."""
        absent = self._absent(records)
        seen = complete(*self._needed_to_impute())
        for found in findings:
            if found.levels and found.levels[0].variable in ("transformation", "covariance"):
                yield found  # these choices are made on the observed values
                continue
            added = absent.use("Wholly imputed", by_subject=True, note=_WHOLLY_IMPUTED)
            used = dict.fromkeys(found.values, (RecordsUsed(MODELLED, seen, note=_IMPUTED), added))
            if "n" in used:
                arm = in_arms(found.arm)
                counted = RecordsUsed(COUNTED, (*seen, *arm), by_subject=True, note=_IMPUTED)
                used["n"] = (counted, added._replace(criteria=(*added.criteria, *arm)))
            yield found._replace(used={**used})

    def _absent(self, records: Records) -> Subset:
        """The subjects of the set, or of its subgroup, who have no selected record."""
        members = records.members(None, (), subgroup_restrictions(records))
        return members.lacking(records.all, "the subject has no selected record")

    def _needed_to_impute(self) -> list[str]:
        return [name for name in self.reads() if name != self.variable]

    def _prepared(self, data: pd.DataFrame, records: Records) -> pd.DataFrame:
        if self.imputation and len(added := self._never_seen(data, records)):
            data = pd.concat([data, added.dropna(axis=1, how="all")])
        return super()._prepared(data, records)

    def _never_seen(self, data: pd.DataFrame, records: Records) -> pd.DataFrame:
        """A record with no response for each subject of the set, or subgroup, who has none.

        Its covariates are those on which the subject's other records of the parameter agree.
        """
        if self.by:
            raise DefinitionError("imputation cannot be combined with by. Declare each analysis.")
        absent, others = self._absent(records).data, records.unselected
        if "PARAMCD" in others:
            others = others[others["PARAMCD"].isin(data["PARAMCD"].unique())]
        unknown = {"USUBJID", self.variable, self.visit, records.treatment}
        names = [name for name in dict.fromkeys(self.reads()) if name not in unknown]
        subjects = others[others["USUBJID"].isin(absent["USUBJID"])].groupby("USUBJID")[names]
        agreed = subjects.first().where(subjects.nunique() == 1)
        first = {self.visit: data[self.visit].min(), records.treatment: absent[ARM]}
        return absent.join(agreed, on="USUBJID").assign(**first)

    def _ordered(self, data: pd.DataFrame, records: Records) -> pd.DataFrame:
        """Visits in their order in time, which lags and monotone patterns depend on."""
        if records.variables[self.visit].type != "text":
            return data
        levels = records.categories(self.visit, "by")
        if len({level.order for level in levels}) < len(levels):
            return data  # the order is not known, and the model warns where it matters
        visits = pd.Categorical(data[self.visit], [level.value for level in levels], ordered=True)
        return data.assign(**{self.visit: visits.remove_unused_categories()})

    def _fits(self, scales: list[pd.DataFrame]) -> tuple[list[list[NormalFit]], str, Account]:
        account, criteria = Account(), {}
        if isinstance(chooser := self.covariance, CovarianceChoice):
            observed = scales[-1].dropna(subset=self.variable)
            criteria = chooser.compare(observed, self.formula, self.visit)
            structures = chooser.ranked(criteria)
        else:
            structures = [chooser]
        versions = [[data] for data in scales]
        if self.stop_after:
            versions = []
        elif self.imputation:
            versions, account = self._imputed(self.imputation, scales)
        for structure in structures:
            try:
                fits = [[self._fit(data, structure) for data in each] for each in versions]
                break
            except FitError as failure:
                if structure == structures[-1]:
                    raise FitError(replace(failure.problems[0], where="")) from None
        if isinstance(chooser, CovarianceChoice):
            account.add(chooser.account(criteria, structure, self.formula))
        return fits, self._method(structure), account

    def _imputed(
        self, imputation: Imputation, scales: list[pd.DataFrame]
    ) -> tuple[list[list[pd.DataFrame]], Account]:
        usable = scales[0][self._needed_to_impute()].notna().all(axis=1)
        completed = [imputation.complete(data[usable], self.visit) for data in scales]
        account = imputation.account(completed[-1])
        if len(scales) > 1:
            account.notes.append("Each scale was imputed on its own, with the same seed.")
        if cutoff_day() is not None:
            account.notes.append(
                "Values are also imputed at visits that a subject had not reached by the cut-off."
            )
        subjects = scales[0]["USUBJID"]
        if lacking := subjects.nunique() - subjects[usable].nunique():
            account.notes.append(f"Subjects left out for a missing covariate: {lacking:,}.")
        return [list(each) for each in completed], account

    def _fit(self, data: pd.DataFrame, structure: Covariance) -> NormalFit:
        return linear.mmrm(
            data,
            self.formula,
            subject="USUBJID",
            visit=self.visit,
            covariance=structure,
            df=self.df,
        )

    def _by_arm(
        self, fits: list[list[NormalFit]], methods: tuple[str, str], records: Records
    ) -> Iterator[Statistics]:
        findings = super()._by_arm(fits, methods, records)
        if self.change_from is None:
            return findings
        if self.within or self.transformation or self.imputation or self.lsmeans != "by_visit":
            raise DefinitionError(
                "change_from cannot be combined with within, transformation, imputation or lsmeans."
            )
        later = (found for found in findings if found.levels[0].value != self.change_from)
        return (self._as_change(found, fits[0][0], records.treatment) for found in later)

    def _as_change(self, found: Statistics, fit: NormalFit, treatment: str) -> Statistics:
        """An LS mean or a difference at a visit, less the same at the visit `change_from`."""
        arms = [(a.value, sign) for a, sign in ((found.arm, 1), (found.reference, -1)) if a]
        visits = ((found.levels[0].value, 1), (self.change_from, -1))
        cells = {(arm, visit): sign * way for arm, sign in arms for visit, way in visits}
        row: Mapping[str, Any] = {}
        if all(arm in fit._design.factors[treatment].levels for arm, _ in arms):
            row = (
                fit.contrast(f"{treatment}*{self.visit}", cells, **self._options).iloc[0].to_dict()
            )
        if found.reference:
            change = self._difference(row, DIFF | {"p": "p"}, found.levels)
        else:
            change = estimates(row, LSMEAN, found.levels)
            change = change._replace(
                values={"n": found.values["n"], **change.values}, used=found.used
            )
        method = f"{found.method}; change from {self.change_from}"
        return change._replace(method=method, arm=found.arm, reference=found.reference)

    def _slices(self) -> list[tuple[Sequence[str], Levels]]:
        by_visit = ([*self.within, self.visit], ())
        overall = (self.within, (Level("by", self.visit, None, "Overall", inf),))
        choices: dict[str, list[tuple[Sequence[str], Levels]]] = {
            "by_visit": [by_visit],
            "overall": [(self.within, ())],
            "both": [by_visit, overall],
        }
        return choices[self.lsmeans]
