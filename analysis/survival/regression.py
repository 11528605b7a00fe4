"""Cox's proportional hazards model, as PROC PHREG fits it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from adam.errors import DefinitionError, Problem, suggest
from adam.frames.noise import without_noise
from analysis.basic.records import (
    Floats,
    Integers,
    as_names,
    check_choice,
    combined_codes,
    numbers,
    refuse,
)
from analysis.basic.results import Significance, chi_square_tail
from analysis.design import Design, build_design
from analysis.design.links import RatioFit
from analysis.design.lsmeans import At, By, Weights
from analysis.errors import FitError
from analysis.generalized.newton import (
    Basis,
    canonical_order,
    maximise,
    refuse_levels_without,
)
from analysis.generalized.wald import (
    Likelihood,
    WaldFit,
    design_warnings,
    fit_statistics,
    wald_rows,
)
from analysis.survival.outcomes import outcomes, repeated_subjects, status_variable, status_warnings
from analysis.survival.partial_likelihood import PartialLikelihood, Stratum

TimeFunction = Literal["log", "identity"]
_FUNCTIONS: dict[str, Callable[[Any], Any]] = {"log": np.log, "identity": lambda time: time}
_SUFFIXES = {"log": "log(time)", "identity": "time"}
_MONOTONE = "it orders the event times perfectly (monotone likelihood)."


@dataclass(frozen=True, eq=False)
class _TimeTerms:
    """The columns of the design that also enter multiplied by a function of time."""

    effects: dict[str, Integers]
    function: TimeFunction

    @classmethod
    def of(
        cls, design: Design, names: Sequence[str] | None, function: TimeFunction
    ) -> "_TimeTerms":
        check_choice("time_function", function, _FUNCTIONS)
        mains = {
            term.name: columns
            for term in design.effects
            if len(term.classes + term.covariates) == 1 and len(columns := design.columns_of(term))
        }
        DefinitionError.raise_any(
            Problem(f"{name} is not a main effect of the model.", remedy=suggest(name, mains))
            for name in names or ()
            if name not in mains
        )
        return cls({name: mains[name] for name in (mains if names is None else names)}, function)

    @property
    def columns(self) -> Integers:
        return np.array([column for own in self.effects.values() for column in own], dtype=np.int64)

    def positions(self) -> dict[str, Integers]:
        """Where each effect's parameters stand among the time-dependent ones."""
        return {
            name: np.flatnonzero(np.isin(self.columns, own)) for name, own in self.effects.items()
        }

    def labels(self, design: Design) -> list[str]:
        return [f"{design.labels[column]}:{_SUFFIXES[self.function]}" for column in self.columns]

    def extend(
        self, design: Design, likelihood: PartialLikelihood, basis: Basis
    ) -> tuple[PartialLikelihood, Basis]:
        if not self.effects:
            return likelihood, basis
        times = np.concatenate([stratum.times for stratum in likelihood.strata])
        if self.function == "log" and times.min() <= 0:
            raise FitError(
                Problem(
                    "An event at time 0 has no logarithm.",
                    remedy='Use time_function="identity".',
                )
            )
        function = _FUNCTIONS[self.function]
        spread = basis.spread[self.columns] * (np.abs(function(times)).max() or 1.0)
        varying = np.linalg.inv(basis.back)[:, self.columns] / spread
        return (
            replace(likelihood, varying=varying, function=function),
            basis.followed_by(np.diag(1 / spread), self.labels(design), spread),
        )


@dataclass(frozen=True, eq=False)
class _Solution:
    """What is kept of the fitting. `estimates` are the fixed coefficients, then those of time."""

    likelihood: PartialLikelihood
    basis: Basis
    time_terms: _TimeTerms
    estimates: Floats
    vcov: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class CoxFit(WaldFit, RatioFit, Likelihood):
    """A Cox model. `likelihood_ratio`, `score` and `wald` test that every coefficient is zero.

    `differences` are log hazard ratios. LS-means themselves are not estimable.
    """

    n_events: int
    neg2_loglik_null: float
    likelihood_ratio: Significance
    score: Significance
    wald: Significance
    time: float | None = None  # set by `at_time`
    _solution: _Solution = field(repr=False)

    def hazard_ratios(
        self,
        effect: str | None = None,
        reference: Any = None,
        by: By = None,
        *,
        at: At = None,
        weights: Weights = "equal",
        alpha: float = 0.05,
    ) -> pd.DataFrame:
        """`differences` as ratios: estimate, df, lower, upper, p, chisq, log_estimate, log_se.

        `by` gives them within the levels of an interacting variable. Without an effect, a row
        for each `term` that is in no interaction (a covariate: per unit).
        """
        self._require_time()
        return self._ratios(effect, reference, by, at, weights, alpha)

    def at_time(self, time: float) -> "CoxFit":
        """The fit with its time-dependent terms evaluated at this time."""
        solution, size = self._solution, len(self._beta)
        terms = solution.time_terms
        if not (time > 0 if terms.function == "log" else time >= 0):
            raise DefinitionError(f"The model has no value at time {time}. Give a positive time.")
        rows = np.eye(size, len(solution.estimates))
        rows[terms.columns, size + np.arange(len(terms.columns))] = _FUNCTIONS[terms.function](time)
        beta, vcov = rows @ solution.estimates, rows @ solution.vcov @ rows.T
        return replace(self, _beta=beta, _vcov=vcov, time=time)

    def coefficients(self, *, alpha: float = 0.05) -> pd.DataFrame:
        if self.time is not None:
            return super().coefficients(alpha=alpha)
        solution = self._solution
        labels = [*self._design.labels, *solution.time_terms.labels(self._design)]
        return wald_rows(labels, solution.estimates, solution.vcov, alpha)

    def type3(self) -> pd.DataFrame:
        """Wald tests. That of a time-dependent term is SAS's usual test of proportionality."""
        table, solution, rows = super().type3(), self._solution, []
        if self.time is not None or not solution.time_terms.effects:
            return table
        for name, positions in solution.time_terms.positions().items():
            own = len(self._beta) + positions
            test = _quadratic(solution.estimates[own], solution.vcov[np.ix_(own, own)])
            label = f"{name}*{_SUFFIXES[solution.time_terms.function]}"
            values = {"num_df": test.df, "den_df": np.inf, "f": test.statistic / test.df}
            rows.append({"effect": label, **values, "p": test.p, "chisq": test.statistic})
        return pd.concat([table, pd.DataFrame(rows)], ignore_index=True)

    def slices(
        self, effect: str, by: By = None, *, at: At = None, weights: Weights = "equal"
    ) -> pd.DataFrame:
        self._require_time()
        return super().slices(effect, by, at=at, weights=weights)

    def proportional_hazards_test(
        self, effects: str | Sequence[str] | None = None, *, time_function: TimeFunction = "log"
    ) -> pd.DataFrame:
        """Score tests that main effects are constant in time (Grambsch and Therneau).

        Columns: effect, chisq, df, p. The last row, "Global", tests them together.
        """
        solution, size = self._solution, len(self._beta)
        if solution.time_terms.effects:
            raise DefinitionError("This model has time-dependent terms: type3() tests them.")
        terms = _TimeTerms.of(self._design, as_names(effects) or None, time_function)
        if not terms.effects:
            raise DefinitionError("The model has no main effect to test.")
        likelihood, _ = terms.extend(self._design, solution.likelihood, solution.basis)
        theta = np.linalg.solve(solution.basis.back, solution.estimates)
        _, score, information = likelihood(np.r_[theta, np.zeros(len(terms.columns))])
        cross = information[:size, size:]
        left = information[size:, size:] - cross.T @ np.linalg.solve(
            information[:size, :size], cross
        )
        rows = []
        for name, own in [*terms.positions().items(), ("Global", np.arange(len(left)))]:
            variance = left[np.ix_(own, own)]
            testable = np.linalg.eigvalsh(variance)[0] > 1e-10 * np.abs(information).max()
            test = _quadratic(score[size + own], variance) if testable else Significance()
            rows.append((name, test.statistic, len(own), test.p))
        return pd.DataFrame(rows, columns=["effect", "chisq", "df", "p"])

    def _estimate(self, *arguments: Any, **options: Any) -> pd.DataFrame:
        self._require_time()
        return super()._estimate(*arguments, **options)

    def _require_time(self) -> None:
        if self.time is None and self._solution.time_terms.effects:
            raise DefinitionError("This model's ratios change with time. Choose one by at_time().")


def _quadratic(vector: Floats, variance: Floats) -> Significance:
    scale = np.sqrt(np.diag(variance))
    solved = np.linalg.solve(variance / np.outer(scale, scale), vector / scale)
    return chi_square_tail(float(vector / scale @ solved), len(vector))


def cox(
    data: pd.DataFrame,
    formula: str,
    *,
    censor: str | None = None,
    event: str | None = None,
    strata: str | Sequence[str] | None = None,
    ties: Literal["breslow", "efron"] = "breslow",
    entry: str | None = None,
    time_dependent: str | Sequence[str] | None = None,
    time_function: TimeFunction = "log",
    reference: Mapping[str, Any] | None = None,
) -> CoxFit:
    """Fit a model such as `AVAL ~ TRTP*SEX + AGE`. See `kaplan_meier` for `censor` and `event`.

    Main effects named in `time_dependent` also enter multiplied by `time_function` of time.
    With `entry`, a record is at risk after that time only, so a covariate can change in time.
    """
    check_choice("ties", ties, ("breslow", "efron"))
    also = [status_variable(censor, event), *as_names(strata), *as_names(entry)]
    design = build_design(data, formula, reference=reference, also=also, absorb_intercept=True)
    records, size = design.records, design.x.shape[1]
    if design.formula.response is None or not design.effects:
        raise DefinitionError("Write the formula of a Cox model as TIME ~ terms.")
    terms = _TimeTerms.of(design, as_names(time_dependent), time_function)
    times, events = outcomes(records, design.formula.response, censor, event)
    starts = np.full(len(times), -np.inf)
    warnings = design_warnings(design) + status_warnings(event)
    if entry:
        times, starts = np.split(without_noise(np.r_[times, numbers(records, entry)]), 2)
    else:
        warnings += repeated_subjects(records)
    refuse(records, starts >= times, str(entry), f"must be before {design.formula.response}")
    refuse_levels_without(design, {"events": events})
    if not size:
        raise FitError("No effect of the model varies in the records analysed.")
    layers = combined_codes(records, as_names(strata))
    order = canonical_order(design.x, events, starts, times, layers)
    x, times, starts, events, layers = (a[order] for a in (design.x, times, starts, events, layers))
    basis = Basis.of(x - x.mean(axis=0), design.labels)
    blocks = [
        Stratum.of(basis.z[rows], starts[rows], times[rows], events[rows])
        for rows in np.split(np.arange(len(times)), np.flatnonzero(np.diff(layers)) + 1)
        if events[rows].any()
    ]
    likelihood, basis = terms.extend(
        design, PartialLikelihood(tuple(blocks), ties == "efron"), basis
    )
    zero = np.zeros(len(basis.labels))
    theta, loglik, information = maximise(likelihood, zero, basis, _MONOTONE)
    null, null_score, null_information = likelihood(zero)
    estimates, vcov = basis.back @ theta, basis.covariance(np.linalg.inv(information))
    return CoxFit(
        _design=design,
        _beta=estimates[:size],
        _vcov=vcov[:size, :size],
        warnings=warnings,
        n_events=int(events.sum()),
        neg2_loglik_null=-2 * null,
        likelihood_ratio=chi_square_tail(2 * (loglik - null), len(theta)),
        score=_quadratic(null_score, null_information),
        wald=chi_square_tail(float(theta @ information @ theta), len(theta)),
        _solution=_Solution(likelihood, basis, terms, estimates, vcov),
        **fit_statistics(loglik, len(theta), int(events.sum())),
    )
