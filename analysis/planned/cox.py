"""The Cox model, with rules for its interactions and for hazards that are not proportional."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, Literal, Self

import pandas as pd
from pydantic import Field, model_validator

from adam.errors import DefinitionError
from adam.results import Level
from adam.settings import Settings
from analysis import survival
from analysis.design import parse_formula
from analysis.planned.checks.eventless import check_censoring
from analysis.planned.core.criteria import At
from analysis.planned.core.lines import (
    P_VALUE,
    N,
    interval,
    limits,
)
from analysis.planned.core.records import Records
from analysis.planned.core.statistics import (
    COUNTED,
    WALD_TEST,
    Levels,
    RecordsUsed,
    StatisticNames,
    Statistics,
    estimates,
    with_limits,
)
from analysis.planned.models.base import Account, EffectModel
from analysis.planned.models.cases import (
    Cases,
    cases_of,
    in_arms,
    of_fit,
    with_n,
)

_Level = Annotated[float, Field(gt=0, lt=1)]
_CONSTANCY = {"df": "ph_df", "chisq": "ph_chisq", "p": "ph_p"}
_RATIO = with_limits("hazard_ratio") | {"p": "p"}
_REMEDIED = with_limits("remedied_ratio") | {"p": "remedied_p"}


class Proportionality(Settings):
    """Test each main effect against log time, and fit again with that term for any that fail."""

    alpha: _Level = 0.05
    """An effect fails if its p-value is below this."""
    times: list[Annotated[float, Field(gt=0)]] = Field(min_length=1)
    """When to give the hazard ratio, if it is the treatment that fails."""


class Cox(EffectModel):
    """Proportional hazards regression, on one record per subject.

    By arm: n, events. By pair: hazard_ratio (_lower, _upper) and p, within the levels of each
    variable that interacts with treatment. By effect, Wald tests: num_df, chisq, effect_p; for
    such an interaction also Gail and Simon's qualitative_p. With `proportionality`, by main
    effect: ph_chisq, ph_df, ph_p; if any fails, remedied_ratio (_lower, _upper) and remedied_p.
    """

    censor: str = "CNSR"
    """The variable that is 0 for an event."""
    ties: Literal["breslow", "efron"] = "breslow"
    """The default is PROC PHREG's."""
    keep_below: dict[str, _Level] = Field(default={})
    """Interactions, such as TRT01P*SEX, each with the p-value below which it stays in the model."""
    at: dict[str, list[float]] = Field(default={})
    """For a number that interacts with treatment, the values at which to give the ratio."""
    proportionality: Proportionality | None = None
    """Check that hazards are proportional, and remedy it where they are not."""

    title = "Cox regression"
    default_lines = {
        **N,
        "Events": "{events}",
        **interval("Hazard ratio", "hazard_ratio"),
        **P_VALUE,
        "Hazard ratio with time-dependent terms": "{remedied_ratio} " + limits("remedied_ratio"),
    }
    optional_statistics = ("qualitative_p", *_REMEDIED.values())

    @model_validator(mode="after")
    def _names_its_terms(self) -> Self:
        formula = parse_formula(self.formula)
        known = ["*".join(term) for term in formula.terms if len(term) > 1]
        if stray := [name for name in self.keep_below if name not in known]:
            raise ValueError(
                f"keep_below names {stray[0]}, but the model's interactions are "
                f"{', '.join(known) or 'none'}."
            )
        if stray := [name for name in self.at if name not in formula.predictors]:
            raise ValueError(f"at names {stray[0]}, which is not in the model.")
        return self

    def reads(self) -> list[str]:
        return [*super().reads(), self.censor]

    def check_eventless(self, records: Records) -> None:
        check_censoring(records, self.censor, self.by)

    def describe(self) -> str:
        return self._method(self.formula)

    def _method(self, formula: str) -> str:
        return f"Cox model {formula} ({self.ties.capitalize()} ties, Wald tests and limits)"

    def _account(self, data: pd.DataFrame, records: Records) -> Account:
        self._require_treatment(records)
        fit = survival.cox(data, self.formula, censor=self.censor, ties=self.ties)
        used = fit._design.records
        tests = {row["effect"]: row for row in fit.type3().to_dict("records")}
        found = self._effect_tests(fit, WALD_TEST, records)
        cases = cases_of(fit)  # the later fits are of the same records
        for group in records.population.arms:
            status, arm = (
                used[self.censor][used[records.treatment] == group.name],
                records.arm(group),
            )
            event = At(Level("category", self.censor, 0.0, ""))
            counted = [RecordsUsed(COUNTED, (*cases, *in_arms(arm), event))]
            events = Statistics({"events": status.eq(0).sum()}, "", arm=arm, used=counted)
            found.append(with_n(events, len(status), cases))
        account = Account(of_fit(self.describe(), fit.warnings, cases, found))

        dropped = [name for name, level in self.keep_below.items() if not tests[name]["p"] < level]
        for name, level in self.keep_below.items():
            verdict = "not below {:g}, so the hazard ratios are from the model without it"
            verdict = verdict if name in dropped else "below {:g}, so it stays in the model"
            label = self._label(name, records)
            account.notes.append(f"The p-value of {label} is {verdict.format(level)}.")
        formula = _without(self.formula, dropped)
        if dropped:
            fit = survival.cox(used, formula, censor=self.censor, ties=self.ties)
        method = self._method(formula)
        account.findings += of_fit(method, fit.warnings, cases, self._ratios(fit, records, _RATIO))
        method = f"Gail and Simon's test of the hazard ratios, in the {method}"
        account.findings += of_fit(method, fit.warnings, cases, self._qualitative(fit, records))
        if self.proportionality:
            account.add(self._remedied(self.proportionality, fit, formula, cases, records))
        return account

    def _modifiers(self, fit: survival.CoxFit, records: Records) -> list[str]:
        """The variables that interact with treatment."""
        terms = (term for term in fit._design.formula.terms if records.treatment in term)
        return list(dict.fromkeys(n for term in terms for n in term if n != records.treatment))

    def _strata(
        self, fit: survival.CoxFit, records: Records
    ) -> Iterator[tuple[Levels, dict[str, Any], dict[str, Any]]]:
        """Where ratios are wanted: the levels, how to ask for them, and which row is meant."""
        if not (modifiers := self._modifiers(fit, records)):
            yield (), {}, {}
        for name in modifiers:
            label = self._label(name, records)
            if name in fit._design.factors:
                for n, level in enumerate(records.categories(name, "by")):
                    named = Level("by", name, level.value, f"{label}: {level.label}", n)
                    yield (named,), {"by": name}, {name: level.value}
            elif not self.at.get(name):
                raise DefinitionError(f"The hazard ratio varies with {name}. Give values in at.")
            for value in self.at.get(name, ()):
                named = Level("by", name, value, f"{label}: {value:g}", value)
                yield (named,), {"at": {name: value}}, {}

    def _ratios(
        self, fit: survival.CoxFit, records: Records, names: StatisticNames, when: Levels = ()
    ) -> Iterator[Statistics]:
        for levels, options, key in self._strata(fit, records):
            for group, reference in self._compared(fit._design.records, records):
                rows = self._table(fit, records, reference.name, **options).to_dict("records")
                wanted = {"level": group.name, **key}.items()
                row: Mapping[str, Any] = next((r for r in rows if r.items() >= wanted), {})
                yield estimates(row, names, (*levels, *when))._replace(
                    **records.pair(group, reference)
                )

    def _table(
        self, fit: survival.CoxFit, records: Records, reference: str, **options: Any
    ) -> pd.DataFrame:
        return fit.hazard_ratios(records.treatment, reference, **options, **self._options)

    def _qualitative(self, fit: survival.CoxFit, records: Records) -> Iterator[Statistics]:
        """Gail and Simon's test is of one contrast, so it needs exactly two arms."""
        treatment, arms = records.treatment, records.population.arms
        for term in fit._design.formula.terms if len(arms) == 2 else ():
            others, name = [n for n in term if n != treatment], "*".join(term)
            if len(term) == 2 and len(others) == 1 and others[0] in fit._design.factors:
                test = survival.gail_simon(self._table(fit, records, arms[0].name, by=others[0]))
                effect = Level("effect", "effect", name, self._label(name, records))
                yield Statistics({"qualitative_p": test.p}, "", (effect,), warnings=test.warnings)

    def _remedied(
        self,
        rule: Proportionality,
        fit: survival.CoxFit,
        formula: str,
        cases: Cases,
        records: Records,
    ) -> Account:
        *rows, _ = fit.proportional_hazards_test().to_dict("records")
        found = [
            estimates(
                row, _CONSTANCY, (Level("effect", "effect", name, self._label(name, records)),)
            )
            for row in rows
            for name in [row["effect"]]
        ]
        method = f"score test of a term in log time, in the {self._method(formula)}"
        findings = of_fit(method, fit.warnings, cases, found)
        if not (failed := [row["effect"] for row in rows if row["p"] < rule.alpha]):
            return Account(findings, [f"No test of proportional hazards is below {rule.alpha:g}."])
        fit = survival.cox(
            fit._design.records, formula, censor=self.censor, ties=self.ties, time_dependent=failed
        )
        found = []
        for time in sorted(set(rule.times)) if records.treatment in failed else [None]:
            when = (
                () if time is None else (Level("time", self.variable, time, f"At time {time:g}"),)
            )
            found += self._ratios(fit.at_time(time or 1), records, _REMEDIED, when)
        method = f"{self._method(formula)} with log time by {', '.join(failed)}"
        labels = " and ".join(self._label(name, records) for name in failed)
        note = (
            f"Hazards are not proportional for {labels} (p below {rule.alpha:g}), "
            "so the final model includes the interaction with log time."
        )
        return Account(findings + of_fit(method, fit.warnings, cases, found), [note])


def _without(text: str, dropped: Sequence[str]) -> str:
    if not dropped:
        return text
    formula = parse_formula(text)
    terms = (
        ":".join(f"C({name})" if name in formula.classes else name for name in term)
        for term in formula.terms
        if "*".join(term) not in dropped
    )
    return f"{formula.response} ~ {' + '.join(terms)}"
