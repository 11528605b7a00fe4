"""Logistic regression, and the ladder that fits the model to the number of events."""

from collections.abc import Iterator
from typing import Any, Literal

import pandas as pd
from pydantic import Field

from adam.errors import DefinitionError, Problem, suggest
from adam.frames.columns import show_value
from adam.results import Level
from adam.settings import Settings
from analysis import basic, generalized
from analysis.design import ModelTerm, parse_formula
from analysis.errors import FitError
from analysis.generalized.binary import LogisticFit
from analysis.planned.core.comparisons import method_name
from analysis.planned.core.lines import ODDS_RATIO, P_VALUE, WITH_EVENT, interval
from analysis.planned.core.records import Records
from analysis.planned.core.statistics import (
    USED,
    WALD_TEST,
    RecordsUsed,
    Statistics,
    choice,
    estimates,
    reason,
    uses_of_share,
    values_of,
    with_limits,
)
from analysis.planned.models.base import Account, EffectModel
from analysis.planned.models.binary import BinaryModel
from analysis.planned.models.cases import (
    Cases,
    cases_of,
    complete,
    in_arms,
    of_fit,
)

_RISK = with_limits("risk_percent", "se")
_ODDS = with_limits("odds_ratio") | {"p": "wald_p"}
_COEFFICIENT = {"estimate": "coefficient", "se": "coefficient_se"} | WALD_TEST
_RATIO, _CRUDE = with_limits("effect_ratio"), with_limits("crude_odds_ratio")


class Ladder(Settings):
    """Add `covariates` only as far as the events allow.

    A model that separates the outcomes loses its last covariate, and at last gives way to
    Fisher's test.
    """

    fisher_below: int = Field(default=5, ge=0)
    """With fewer events there is no model, and Fisher's exact test compares the arms."""
    events_per_covariate: int = Field(default=10, ge=1)
    """Each term needs this many. The treatment counts, and a class variable counts once."""
    events: Literal["rarer", "as_coded"] = "rarer"
    """Count the rarer outcome, or the event itself."""
    pool: dict[str, int] = Field(default={})
    """Class variables such as the site, each with the events below which levels are pooled."""


class Logistic(BinaryModel, EffectModel):
    """Logistic regression of a response coded 1 and 0 or Y and N, on one record per subject.

    By arm: n, count, percent; the adjusted risk_percent (_se, _lower, _upper).
    By pair: p, cohens_h; from a model odds_ratio and wald_p, else crude_odds_ratio and fisher_p.
    By effect and level: num_df, coefficient, coefficient_se, chisq, effect_p, effect_ratio.
    Ratios have _lower and _upper.
    """

    ladder: Ladder | None = None
    """Let the number of events decide the model."""
    coefficients: bool = True
    """If false, each effect has only its Wald test: num_df, chisq, effect_p."""

    title = "Logistic regression"
    default_lines = (
        WITH_EVENT | ODDS_RATIO | interval("Unadjusted odds ratio", "crude_odds_ratio") | P_VALUE
    )
    optional_statistics = (
        "fisher_p",
        *(s for each in (_RISK, _ODDS, _COEFFICIENT, _RATIO, _CRUDE) for s in each.values()),
    )

    def describe(self) -> str:
        return f"logistic regression {self.formula}"

    def _account(self, data: pd.DataFrame, records: Records) -> Account:
        known = data.dropna(subset=self.variable)
        self._compared(known, records)
        account = Account(
            [*self._observed(known, self._answered, records), *self._effect_sizes(known, records)]
        )
        if self.ladder:
            account.add(self._climb(self.ladder, known, records))
        else:
            account.findings += self._modelled(known, self.formula, records)
        if lacking := len(data) - len(known):
            account.notes.append(f"Subjects left out for a missing response: {lacking:,}.")
        return account

    def _unmodelled(self, data: pd.DataFrame, records: Records) -> Iterator[Statistics]:
        return self._observed(data.dropna(subset=self.variable), self._answered, records)

    @property
    def _answered(self) -> Cases:
        return complete(self.variable)

    def _tables(self, data: pd.DataFrame, records: Records) -> Iterator[tuple[Any, dict[str, Any]]]:
        """The 2 x 2 table of each pair of arms, and the place and records of its statistics."""
        for pair in self.pairs(records, default_to_first=True):
            responses = [arm.of(data)[self.variable] for arm in pair]
            table = [[int(y.sum()), int(len(y) - y.sum())] for y in responses]
            place = records.pair(*pair)
            both = RecordsUsed(USED, (*self._answered, *in_arms(*place.values())))
            used = uses_of_share([self._events(both.criteria, records)], both)["percent"]
            yield table, place | {"used": used}

    def _effect_sizes(self, data: pd.DataFrame, records: Records) -> Iterator[Statistics]:
        for table, place in self._tables(data, records):
            values = {"cohens_h": basic.compare_proportions(table).cohens_h}
            yield Statistics(values, "Cohen's h of the observed proportions", **place)

    def _climb(self, ladder: Ladder, data: pd.DataFrame, records: Records) -> Account:
        counted = int(ladder.events == "as_coded" or 2 * data[self.variable].sum() <= len(data))
        is_event = data[self.variable] == counted
        events = int(is_event.sum())
        tally = f"{events} of {len(data)} subjects had the event"
        if not counted:
            tally = f"The rarer outcome is no event, in {events} of {len(data)} subjects"
        room = events // ladder.events_per_covariate - len(parse_formula(self.model).terms)
        data, offered, pooled = self._pool(ladder, data, is_event, records)
        allowed, notes = offered[: max(room, 0)], list[str]()

        for size in range(len(allowed), -1, -1) if events >= ladder.fisher_below else ():
            formula = " + ".join([self.model, *allowed[:size]])
            terms = ", ".join(self._label(n, records) for n in parse_formula(formula).predictors)
            try:
                account = Account(self._modelled(data, formula, records))
            except FitError as failure:
                notes.append(f"The model with {terms} could not be fitted. {reason(failure)}")
                continue
            passed = self.covariates.index(allowed[-1]) + 1 if allowed else 0
            if len(allowed) >= room and (unaffordable := self.covariates[passed:]):
                names = (parse_formula(term).predictors for term in unaffordable)
                listed = ", ".join(self._label("*".join(each), records) for each in names)
                tally += f", too few at {ladder.events_per_covariate} a covariate for {listed}"
            rung = choice("model", formula, terms)
            account.notes = [" ".join([f"{tally}.", *notes, f"Terms in the model: {terms}."])]
            for term, pooling in pooled.items():
                if term in allowed[:size] or (term not in offered and room > 0):
                    account.add(pooling)
            break
        else:
            account, rung = Account(list(self._exact(data, records))), choice("model", "fisher", "")
            tally += f", fewer than the {ladder.fisher_below} that a model needs" * (not notes)
            account.notes = [" ".join([f"{tally}.", *notes, "Fisher's exact test is used."])]
        values = {"chosen": 1, "ladder_events": events}
        method, used = "The model that the events allow", [RecordsUsed(USED, self._answered)]
        account.findings.append(Statistics(values, method, (rung,), used=used))
        return account

    def _pool(
        self, ladder: Ladder, data: pd.DataFrame, is_event: pd.Series, records: Records
    ) -> tuple[pd.DataFrame, list[str], dict[str, Account]]:
        """The data with sparse levels pooled, the covariates that still vary, and what was done."""
        terms = {"*".join(parse_formula(term).predictors): term for term in self.covariates}
        offered, accounts = list(self.covariates), {}
        for name, least in ladder.pool.items():
            if name not in terms:
                cause = f"pool names {name}, which is not one of the covariates."
                raise DefinitionError(Problem(cause, remedy=suggest(name, terms)))
            levels = data[name].map(show_value, na_action="ignore")
            tally = is_event.groupby(levels).agg(["sum", "size"]).sort_values(["sum", "size"])
            sparse = int((tally["sum"] < least).sum())
            if not sparse:
                continue
            # The pool takes in the next smallest level for as long as it is sparse itself.
            size = max(sparse, int((tally["sum"].cumsum() < least).sum()) + 1)
            members = sorted(tally.index[:size])
            label = " + ".join(members)
            data = data.assign(**{name: levels.mask(levels.isin(members), label)})
            note = f"{self._label(name, records)} {label} were pooled"
            note += f", so that none has fewer than {least} events"
            if size >= len(tally):
                offered.remove(terms[name])
                note += "; that leaves one level, and no term"
            method = f"Levels pooled, without regard to arm, until none has under {least} events"
            used = [RecordsUsed(USED, self._answered)]
            findings = [
                Statistics({"pooled": 1}, method, (Level("category", name, each, each),), used=used)
                for each in members
            ]
            accounts[terms[name]] = Account(findings, [f"{note}."])
        return data, offered, accounts

    def _exact(self, data: pd.DataFrame, records: Records) -> Iterator[Statistics]:
        for table, place in self._tables(data, records):
            test = basic.fisher_exact(table)
            values = {"p": test.p, "fisher_p": test.p}
            yield Statistics(values, method_name("fisher"), warnings=test.warnings, **place)
            crude = basic.compare_proportions(table, alpha=self.alpha)
            values = values_of(crude.odds_ratio, _CRUDE)
            method = "Unadjusted odds ratio with Wald limits"
            yield Statistics(values, method, warnings=crude.warnings, **place)

    def _modelled(self, data: pd.DataFrame, formula: str, records: Records) -> list[Statistics]:
        treatment, used = records.treatment, data.dropna(subset=[*parse_formula(formula).variables])
        reference = self._compared(used, records)[0][1].name
        fit = generalized.logistic(data, formula, reference={treatment: reference})
        risks = fit.probabilities(treatment, **self._options).set_index("level") * 100
        findings = [*self._parameters(fit, records)]
        findings += self._each_arm(risks.reset_index(), _RISK, records)
        for found in self._each_pair(fit.odds_ratios, _ODDS, used, records):
            findings.append(found._replace(values={**found.values, "p": found.values["wald_p"]}))
        method = f"logistic regression {formula}, Wald tests and limits"
        return of_fit(method, fit.warnings, cases_of(fit), findings)

    def _parameters(self, fit: LogisticFit, records: Records) -> Iterator[Statistics]:
        rows = fit.coefficients(alpha=self.alpha).assign(num_df=1).to_dict("records")
        tests = {row["effect"]: row for row in fit.type3().to_dict("records")}
        ratios = fit.odds_ratios(alpha=self.alpha).set_index("term").to_dict("index")
        terms = {term.name: term for term in fit._design.terms}
        planned = ["*".join(term) for term in parse_formula(self.formula).terms]
        for effect in self._wanted(["Intercept", *planned], records):
            if (term := terms.get(str(effect.value))) is None:
                continue
            if not self.coefficients:
                yield from (
                    [estimates(tests[term.name], WALD_TEST, (effect,))]
                    if term.name in tests
                    else []
                )
                continue
            columns = fit._design.columns_of(term)
            if len(columns) > 1:
                overall = Level("category", term.name, None, "Overall")
                yield estimates(tests[term.name], WALD_TEST, (effect, overall))
            for column in columns:
                row, where = rows[column], (effect, *_coded(fit, term, column, records))
                yield estimates(row, _COEFFICIENT, where)
                if row["term"] in ratios:
                    yield estimates(ratios[row["term"]], _RATIO, where)


def _coded(fit: LogisticFit, term: ModelTerm, column: int, records: Records) -> Iterator[Level]:
    """The level that a coefficient is of. A main effect's label names its reference too."""
    design = fit._design
    cell = term.cells[design.kept[column] - term.columns.start]
    for name, code in zip(term.classes, cell, strict=True):
        labels = {level.value: level.label for level in records.categories(name, "category")}
        if name == records.treatment:
            labels = {arm.name: arm.label for arm in records.population.arms}
        values = [design.factors[name].levels[each] for each in (code, term.cells[-1][0])]
        own, reference = (labels.get(value, show_value(value)) for value in values)
        alone = term.name == name and design.formula.intercept
        yield Level("category", name, values[0], f"{own} vs. {reference}" if alone else own)
