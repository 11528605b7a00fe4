"""What every model of a study file has: a formula, labels for its terms, and notes of choices."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Annotated, Any, ClassVar, Literal, Self

import pandas as pd
from pydantic import AfterValidator, Field

from adam.dates.cutoff import cutoff_day
from adam.errors import DefinitionError, Problem, suggest
from adam.results import Level
from adam.settings import Names
from analysis.design import LinearFit, parse_formula
from analysis.design.classes import sorted_order
from analysis.errors import FitError
from analysis.planned.checks.classes import warn_of_numbers_as_text
from analysis.planned.checks.eventless import check_zeros
from analysis.planned.core.base import Analysis
from analysis.planned.core.criteria import InArms, at_levels
from analysis.planned.core.memory import compute_once
from analysis.planned.core.population import ARM, Group
from analysis.planned.core.records import Records, require_one_each
from analysis.planned.core.statistics import (
    Levels,
    StatisticNames,
    Statistics,
    estimates,
    reason,
)
from analysis.planned.core.subgroups import PARAMETER
from analysis.planned.models.cases import (
    within,
)
from analysis.planned.models.simplifying import Simplification


def _readable(text: str) -> str:
    try:
        response = parse_formula(text).response
    except DefinitionError as error:
        raise ValueError(str(error)) from None
    if not response:
        raise ValueError("The model has no response. Write it as RESPONSE ~ terms.")
    return text


ModelFormula = Annotated[str, AfterValidator(_readable)]


@dataclass
class Account:
    """What a model found, and a footnote for each choice that the data made."""

    findings: list[Statistics] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def add(self, other: "Account") -> None:
        self.findings += other.findings
        self.notes += other.notes


class Model(Analysis):
    """A subclass fits one `by` group in `_account`."""

    model: ModelFormula
    """The formula, such as CHG ~ TRT01P + SITEGR1 + BASE. C() makes a number a class."""
    covariates: Names = Field(default=[])
    """Further terms, added to the formula in this order."""
    term_labels: dict[str, str] = Field(default={})
    """What to call variables in the names of effects, in place of their own labels."""
    alpha: float = Field(default=0.05, gt=0, lt=1)
    """Limits are two-sided at 1 - alpha."""
    if_unfitted: Simplification | None = None
    """The arms and covariates to leave out if it cannot be fitted, before any `fallback`."""

    is_model = True
    _computed: ClassVar[list[Any]] = [None, None, None]
    """The latest model computed, its records and its accounts, whose notes are asked for next."""

    @property
    def formula(self) -> str:
        return " + ".join([self.model, *self.covariates])

    @property
    def variable(self) -> str:
        return parse_formula(self.model).variables[0]

    @property
    def _repeats(self) -> list[str]:
        """The variables that tell a subject's records apart."""
        return []

    def reads(self) -> list[str]:
        return [*parse_formula(self.formula).variables, *self._repeats]

    def classes(self, records: Records) -> list[str]:
        return [*self.by, *self._classes(records), *self._repeats]

    def check(self, records: Records) -> None:
        super().check(records)
        formula = parse_formula(self.formula)
        stated = [*formula.classes, *self._repeats, records.treatment]
        warn_of_numbers_as_text(records, [n for n in formula.predictors if n not in stated])

    def check_eventless(self, records: Records) -> None:
        check_zeros(records, self.variable, self.by)

    def _parted_by(self, records: Records) -> list[str]:
        # A model that has the parameter as a term, or as its visit, means to hold several.
        named = (name for name in self.reads() if PARAMETER.fullmatch(name))
        return [*self.by, *named]

    def compute(self, records: Records) -> Iterator[Statistics]:
        accounts = list(self._accounts(records))
        self._computed[:] = [self, records, accounts]
        for levels, account in accounts:
            group = at_levels(levels)
            for found in account.findings:
                yield within(group, found)._replace(levels=(*levels, *found.levels))

    def documentation(self) -> list[str]:
        return [f"Model as planned: {self.formula}. Text variables and C() terms are classes."]

    def notes(self, records: Records) -> list[str]:
        model, given, accounts = self._computed
        if model is not self or given is not records:
            accounts = self._accounts(records)
        return [_place(levels) + note for levels, account in accounts for note in account.notes]

    @abstractmethod
    def _account(self, data: pd.DataFrame, records: Records) -> Account:
        """It may read the variables, arms and levels of `records`, but only `data`'s values."""

    def _prepared(self, data: pd.DataFrame, records: Records) -> pd.DataFrame:
        """Sorted, so that not even the last digit depends on the order of the rows."""
        other = " If another variable tells the records apart, such as APERIOD, name it in visit."
        require_one_each(data, self._repeats, other * bool(self._repeats))
        names = list(dict.fromkeys(["USUBJID", *self.reads(), ARM]))
        order = sorted_order(data, names, missing_first=False)
        return data[names].take(order).reset_index(drop=True)

    def _accounts(self, records: Records) -> Iterator[tuple[Levels, Account]]:
        if records.data.empty:
            raise FitError("There is no record to analyse.")
        settings = (
            self.key,
            [value for name, value in self if name not in self.DISPLAY_KEYS],
            [
                (records.variables[name].label, records.variables[name].type)
                for name in self.reads()
            ],
            [_order(records, name) for name in self._classes(records) if name != "USUBJID"],
            records.treatment,
            records.population.arms,
        )
        groups, failures = list(records.split(self.by)), list[str]()
        for levels, part in groups:
            data = self._prepared(part, records)
            try:
                yield levels, compute_once(settings, data, partial(self._simplified, data, records))
            except FitError as error:
                failures.append(_place(levels) + reason(error))
                # At a cut-off, a visit that few have reached must not cost the earlier ones.
                if cutoff_day() is None or self.fallback or len(failures) == len(groups):
                    raise FitError(failures[0]) from None
                note = f"The model could not be fitted to the data so far. {reason(error)}"
                yield levels, Account(notes=[note])

    def _simplified(self, data: pd.DataFrame, records: Records) -> Account:
        """The account of the full model, or else of the first simpler one that can be fitted."""
        if not self.if_unfitted:
            return self._account(data, records)
        self.if_unfitted.check(records)
        try:
            return self._account(data, records)
        except FitError as error:
            why = reason(error)
        classes = {name: self._label(name, records) for name in self._classes(records)}
        steps = self.if_unfitted.steps(self.covariates, classes, data, records)
        dropped = []
        for step in steps:
            dropped.append(step.left_out)
            model = self._with_covariates(step.covariates)
            with suppress(FitError):
                account = model._account(step.data, step.records)
                note = (
                    f"The full model could not be fitted. {why} As planned, these were left out "
                    f"in turn until it could: {'; '.join(dropped)}."
                )
                kept = (InArms(tuple(arm.name for arm in step.records.population.arms)),)
                findings = [
                    within(kept, f)._replace(warnings=(note, *f.warnings)) for f in account.findings
                ]
                gone = [a for a in records.population.arms if a not in step.records.population.arms]
                others = replace(records, population=replace(records.population, arms=tuple(gone)))
                findings += [f._replace(warnings=(note,)) for f in self._unmodelled(data, others)]
                return Account(findings, account.notes)
        tried = f", also without {' and '.join(dropped)}" * bool(dropped)
        raise FitError(f"{why.rstrip('.')}{tried}.")

    def _with_covariates(self, covariates: list[str]) -> Self:
        return self.model_copy(update={"covariates": covariates})

    def _unmodelled(self, data: pd.DataFrame, records: Records) -> Iterator[Statistics]:
        """What is still reported of the arms of `records`, which the model had to leave out."""
        return iter(())

    def _classes(self, records: Records) -> list[str]:
        classes = parse_formula(self.formula).classes
        names = dict.fromkeys(self.reads())
        return [n for n in names if n in classes or records.variables[n].type == "text"]

    def _label(self, effect: str, records: Records) -> str:
        def label(name: str) -> str:
            own = records.variables[name].label if name in records.variables else ""
            return self.term_labels.get(name) or own or name

        return "*".join(map(label, effect.split("*")))

    def _compared(self, used: pd.DataFrame, records: Records) -> list[tuple[Group, Group]]:
        """The pairs of arms, once it is clear that each reference is among the records used."""
        pairs = self.pairs(records, default_to_first=True)
        for _, reference in pairs:
            if not used[records.treatment].eq(reference.name).any():
                raise FitError(f"The reference arm, {reference.name}, has no usable record.")
        return pairs

    def _require_treatment(self, records: Records) -> None:
        if records.treatment not in parse_formula(self.formula).predictors:
            raise DefinitionError(
                f"The model lacks the treatment variable, {records.treatment}. "
                "Add it, or name another in treatment."
            )


class Repeated(Model):
    """A model of several records per subject."""

    visit: str = "AVISITN"
    """The variable that tells a subject's records apart, such as AVISIT or APERIOD."""

    @property
    def _repeats(self) -> list[str]:
        return [self.visit]


class ArmModel(Model):
    """A model that compares the arms' LS means."""

    weights: Literal["equal", "proportional"] = "equal"
    """How LS means average over the other class variables."""

    @property
    def _options(self) -> dict[str, Any]:
        return {"weights": self.weights, "alpha": self.alpha}

    def _each_arm(
        self, table: pd.DataFrame, names: StatisticNames, records: Records
    ) -> Iterator[Statistics]:
        rows = table.set_index("level").to_dict("index")
        for group in records.population.arms:
            yield estimates(rows.get(group.name, {}), names)._replace(arm=records.arm(group))

    def _each_pair(
        self,
        compare: Callable[..., pd.DataFrame],
        names: StatisticNames,
        used: pd.DataFrame,
        records: Records,
    ) -> Iterator[Statistics]:
        """`compare` is a method of the fit, such as its `odds_ratios`."""
        for group, reference in self._compared(used, records):
            table = compare(records.treatment, reference.name, **self._options)
            found = estimates(table.set_index("level").to_dict("index").get(group.name, {}), names)
            yield found._replace(**records.pair(group, reference))


class EffectModel(ArmModel):
    """One that also tests its effects."""

    effects: dict[str, str] = Field(default={})
    """The effects whose tests are wanted, each with its label. By default, all."""

    def _with_covariates(self, covariates: list[str]) -> Self:
        model = super()._with_covariates(covariates)
        kept = ["*".join(term) for term in parse_formula(model.formula).terms]
        effects = {name: label for name, label in self.effects.items() if name in kept}
        return model.model_copy(update={"effects": effects})

    def _label(self, effect: str, records: Records) -> str:
        return self.effects.get(effect) or super()._label(effect, records)

    def _wanted(self, effects: Sequence[str], records: Records) -> list[Level]:
        """The effects to report: those named, or else main effects and then interactions."""
        DefinitionError.raise_any(
            Problem(f"The model has no effect {name}.", remedy=suggest(name, effects))
            for name in self.effects
            if name not in effects
        )
        names = self.effects or sorted(effects, key=lambda name: name.count("*"))
        return [Level("effect", "effect", name, self._label(name, records)) for name in names]

    def _effect_tests(
        self, fit: LinearFit, names: StatisticNames, records: Records
    ) -> list[Statistics]:
        tests = {row["effect"]: row for row in fit.type3().to_dict("records")}
        wanted = self._wanted(list(tests), records)
        return [estimates(tests[level.value], names, (level,)) for level in wanted]


def _order(records: Records, name: str) -> object:
    """What decides the order and labels of a class variable's levels."""
    codelist = records.variables[name].codelist
    if codelist and codelist.terms:
        return codelist, records.selection.order.get(name)
    return records.categories(name, "by")


def _place(levels: Levels) -> str:
    return "".join(f"{level.label}: " for level in levels)
