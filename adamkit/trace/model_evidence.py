"""The records that a model's statistics used: its complete cases, after the choices it made."""

import re
from functools import lru_cache

from adam.results import Result
from adamkit.trace.evidence import COUNTED, DENOMINATOR, NUMERATOR, USED, Run
from adamkit.trace.sieve import Marks, Part
from analysis import planned
from analysis.design import parse_formula
from analysis.planned.denominators import subgroup_restrictions
from analysis.planned.models.binary import OBSERVED

MODELLED = "In the model"
_IMPUTED = "A visit at which one of these subjects has no value was imputed."


def of_model(run: Run, result: Result) -> list[Part]:
    analysis, sieve, statistic = run.analysis, run.sieve, result.statistic
    choice = next((level.variable for level in run.inner(result, "category")), "")
    answered = run.by(result) + sieve.filled([result.source.variable])
    if choice == "transformation":
        return [Part(USED, answered + _arms_kept(run, result))]
    if choice == "covariance":
        names = _variables(analysis.covariance.model or _formula(run, result))
        return [Part(MODELLED, answered + _arms_kept(run, result) + sieve.filled(names))]
    is_logistic = isinstance(analysis, planned.Logistic)
    if is_logistic and not result.method.startswith("Logistic regression"):
        return _observed(run, result, answered + sieve.of_result(result))

    needed = _needed(run, result)
    cell = sieve.of_result(result) + sieve.at(run.inner(result, "by"))
    if getattr(analysis, "imputation", None):
        return _imputed(run, result, [name for name in needed if name != analysis.variable])
    complete = run.by(result) + sieve.filled(needed)
    if result.method == OBSERVED:
        return _observed(run, result, complete + cell)
    complete += _arms_kept(run, result)
    if statistic == "n" and result.arm:
        return [Part(COUNTED, complete + cell, True)]
    if statistic == "events":
        return [Part(COUNTED, complete + cell + run.meeting(f"{analysis.censor} = 0"))]
    if isinstance(analysis, planned.RiskDifference | planned.Residuals) and result.reference:
        return [Part(USED, complete + sieve.of_result(result))]
    return [Part(MODELLED, complete, statistic == "n_subjects")]


@lru_cache
def _variables(formula: str) -> tuple[str, ...]:
    return tuple(parse_formula(formula).variables)


def _observed(run: Run, result: Result, marks: Marks) -> list[Part]:
    """Statistics of the events as they were seen."""
    name = run.analysis.variable
    words = f"{name} = 'Y'" if run.records.variables[name].type == "text" else f"{name} = 1"
    events = marks + run.sieve.mark(words, lambda: run.sieve.data[name].isin([1, "Y"]))
    if result.statistic == "count":
        return [Part(COUNTED, events)]
    if result.statistic == "percent" or result.reference:
        return [Part(NUMERATOR, events), Part(DENOMINATOR, marks)]
    return [Part(COUNTED if result.statistic == "n" else USED, marks)]


def _siblings(run: Run, result: Result) -> list[Result]:
    """The results of the same `by` group that the model itself gave."""
    return [other for other in run.by_group[run.by(result)] if other.method != OBSERVED]


def _formula(run: Run, result: Result) -> str:
    """The model as it was fitted. One that may lose covariates names those kept in its method."""
    analysis = run.analysis
    if not (analysis.if_unfitted or getattr(analysis, "ladder", None)):
        return str(analysis.formula)
    if _is_left_out(run, result):
        return str(analysis.formula)
    methods = {other.method for other in (result, *_siblings(run, result))}
    stated = [text for text in methods if analysis.model in text]
    kept = [
        term
        for term in analysis.covariates
        if not stated or any(re.search(rf"\+ {re.escape(term)}(?!\w)", text) for text in stated)
    ]
    return " + ".join([analysis.model, *kept])


def _needed(run: Run, result: Result) -> list[str]:
    """The variables that a record must have to be in the model."""
    analysis = run.analysis
    keys = ["censor", "exposure", *["visit"] * isinstance(analysis, planned.Mmrm | planned.Glmm)]
    others = (getattr(analysis, key, None) for key in keys)
    names = [*_variables(_formula(run, result)), *filter(None, others)]
    if imputation := getattr(analysis, "imputation", None):
        names += _variables(imputation.model)
    return names


def _modelled_arms(run: Run, result: Result) -> list[str]:
    """An arm that had to be left out has only its observed counts among the results."""
    names = [arm.name for arm in run.records.population.arms]
    if not (rule := run.analysis.if_unfitted):
        return names
    seen = {
        arm.value for each in _siblings(run, result) for arm in (each.arm, each.reference) if arm
    }
    return [name for name in names if name in seen or name not in rule.drop_arms or not seen]


def _is_left_out(run: Run, result: Result) -> bool:
    return bool(result.arm and result.arm.value not in _modelled_arms(run, result))


def _arms_kept(run: Run, result: Result) -> Marks:
    return run.sieve.arms(_modelled_arms(run, result)) if run.analysis.if_unfitted else ()


def _imputed(run: Run, result: Result, covariates: list[str]) -> list[Part]:
    """Subjects with no selected record join the model from ADSL."""
    sieve, members, is_count = run.sieve, run.members, result.statistic == "n"
    seen = sieve.filled(covariates) + (sieve.of_result(result) if is_count else ())
    absent = members.mark(
        "the subject has no selected record",
        lambda: ~members.data["USUBJID"].isin(sieve.data["USUBJID"]),
    )
    absent += run.within(subgroup_restrictions(run.records))
    absent += members.of_result(result) if is_count else ()
    note = "Every visit was imputed, for those of them who have all the covariates."
    return [
        Part(COUNTED if is_count else MODELLED, seen, is_count, _IMPUTED),
        Part("Wholly imputed", absent, True, note),
    ]
