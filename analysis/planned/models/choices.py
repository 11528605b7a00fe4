"""The choices that a plan leaves to the data: a transformation, a covariance, an imputation."""

from functools import partial
from math import isnan, nan
from typing import Annotated, Any

import pandas as pd
from pydantic import Discriminator, Field, Tag

from adam.rounding import round_half_away
from adam.settings import Settings
from analysis import basic, linear
from analysis.basic.transformation import Name
from analysis.design import parse_formula
from analysis.errors import FitError
from analysis.linear.imputation import Method
from analysis.linear.structures import Covariance
from analysis.planned.core.memory import compute_once
from analysis.planned.core.statistics import (
    USED,
    RecordsUsed,
    Statistics,
    choice,
    sentence,
)
from analysis.planned.models.base import Account, ModelFormula
from analysis.planned.models.cases import (
    complete,
    in_model,
)

STRUCTURES = {
    "us": "unstructured",
    "cs": "compound symmetry",
    "ar1": "autoregressive",
    "toep": "Toeplitz",
    "csh": "heterogeneous compound symmetry",
    "ar1h": "heterogeneous autoregressive",
    "toeph": "heterogeneous Toeplitz",
    "vc": "independent",
}
_FUNCTIONS = {"none": "none", "sqrt": "square root", "log": "logarithm", "inverse": "inverse"}
_CHOSEN = " (chosen)"


class TransformationChoice(Settings):
    """Transform the response to bring its skewness and kurtosis, arms pooled, nearest to zero."""

    among: list[Name] = Field(default=["none", "sqrt", "log", "inverse"], min_length=1)
    """The candidates. The earlier wins a tie."""
    skewness_within: float = Field(default=1.0, ge=0)
    """A response is left alone if its skewness is this near zero, and its kurtosis too."""
    kurtosis_within: float = Field(default=2.0, ge=0)
    """The same for excess kurtosis. At 2, a flat or U-shaped response needs to be skewed too."""

    def make(self, data: pd.DataFrame, response: str) -> tuple[basic.Transformation, Account]:
        values = data[[response]].dropna()
        made, account = compute_once(self, values, partial(self._choose, values, response))
        return made, Account([*account.findings], [*account.notes])

    def _choose(self, values: pd.DataFrame, response: str) -> tuple[basic.Transformation, Account]:
        made = basic.choose_transformation(values, response, **dict(self))
        method = "Transformation with the least |skewness| + |excess kurtosis|, arms pooled"
        if "none" in self.among:
            limits = self.skewness_within, self.kurtosis_within
            method += "; none if they are within {:g} and {:g}".format(*limits)
        findings = []
        for row in made.candidates.to_dict("records"):
            chosen = row["name"] == made.name
            label = sentence(_FUNCTIONS[row["name"]]) + _CHOSEN * chosen
            shape = {name: row[name] for name in ("shift", "skewness", "kurtosis")}
            level = choice("transformation", row["name"], label)
            used = [RecordsUsed(USED, complete(response))]
            findings.append(Statistics({**shape, "chosen": chosen}, method, (level,), used=used))
        return made, Account(findings, [*made.warnings] or [self._note(made)])

    def _note(self, made: basic.Transformation) -> str:
        shapes = {
            row["name"]: f"skewness {_number(row['skewness'], 2)}, "
            f"kurtosis {_number(row['kurtosis'], 2)}"
            for row in made.candidates.to_dict("records")
        }
        if made.name == "none":
            return (
                f"The data chose no transformation ({shapes['none']}), so transformed and "
                "untransformed results are the same."
            )
        before = f"; untransformed, {shapes['none']}" if "none" in shapes else ""
        return (
            f"The data chose the transformation {formula_of(made)} ({shapes[made.name]}{before}). "
            "Tests and Cohen's d are from the transformed model unless marked; LS means, "
            "differences and limits are from the same model of the untransformed values."
        )


def formula_of(made: basic.Transformation) -> str:
    shifted = f"y + {made.shift:g}" if made.shift else "y"
    forms = {"none": "y", "sqrt": "sqrt({})", "log": "ln({})", "inverse": "-1/({})"}
    return forms[made.name].format(shifted)


class CovarianceChoice(Settings):
    """Take the structure with the least AICc, by REML, on the transformed response."""

    among: list[Covariance] = Field(min_length=1)
    """The candidates. The earlier wins a tie."""
    model: ModelFormula | None = None
    """The model in which they are compared, if not that of the analysis."""
    random: str | None = None
    """A random intercept in that model alone, such as USUBJID(TRTP)."""

    def compare(self, data: pd.DataFrame, formula: str, visit: str) -> dict[Covariance, Any]:
        """Each candidate's AICc, or why it could not be fitted."""
        formula = self.model or formula
        names = list(dict.fromkeys(["USUBJID", visit, *parse_formula(formula).variables]))
        used = data if self.random else data[names]
        order = list(used[visit].cat.categories) if used[visit].dtype == "category" else None
        settings = (self, formula, visit, order)
        return compute_once(settings, used, partial(self._criteria, used, formula, visit))

    def _criteria(self, data: pd.DataFrame, formula: str, visit: str) -> dict[Covariance, Any]:
        found: dict[Covariance, Any] = {}
        for name in self.among:
            try:
                options: dict[str, Any] = {"covariance": name, "random": self.random}
                found[name] = linear.mmrm(
                    data, formula, subject="USUBJID", visit=visit, **options
                ).aicc
            except FitError as failure:
                found[name] = failure.problems[0].cause
        return found

    @staticmethod
    def ranked(criteria: dict[Covariance, Any]) -> list[Covariance]:
        fitted = [name for name, value in criteria.items() if not isinstance(value, str)]
        if not fitted:
            raise FitError(f"No covariance structure could be fitted: {_simplest(criteria)}")
        return sorted(fitted, key=lambda name: round(criteria[name], 6))

    def account(self, criteria: dict[Covariance, Any], used: Covariance, formula: str) -> Account:
        ranked = self.ranked(criteria)
        model = (self.model or formula) + f", random {self.random}" * bool(self.random)
        findings, listed = [], []
        response = parse_formula(formula).variables[0]
        cases = in_model(complete(response, *parse_formula(self.model or formula).variables))
        for name, value in criteria.items():
            failed = isinstance(value, str)
            aicc = nan if failed else value
            values = {"aicc": aicc, "aicc_gap": aicc - criteria[ranked[0]], "chosen": name == used}
            level = choice(
                "covariance", name, sentence(STRUCTURES[name]) + _CHOSEN * (name == used)
            )
            method = f"AICc of {model} (REML)"
            findings.append(
                Statistics(
                    values, method, (level,), warnings=(value,) if failed else (), used=cases
                )
            )
            listed.append(f"{STRUCTURES[name]} {_number(aicc, 1)}")
        note = f"Covariance: {STRUCTURES[used]}, chosen by AICc ({'; '.join(listed)})."
        if better := ranked[: ranked.index(used)]:
            names = " or ".join(STRUCTURES[name] for name in better)
            note += f" The full model could not be fitted with {names}."
        return Account(findings, [note])


CovarianceSetting = Annotated[
    Annotated[Covariance, Tag("covariance")] | Annotated[CovarianceChoice, Tag("The choice")],
    Discriminator(lambda given: "covariance" if isinstance(given, str) else "The choice"),
]
"""A structure or a choice, told apart first so that a mistake gets one message."""


class Imputation(Settings):
    """Impute the missing responses of every subject in the set, and pool by Rubin's rules."""

    model: ModelFormula
    """The response on variables with one value per subject. The other visits are implied."""
    seed: int = Field(ge=0)
    """The same seed gives the same results."""
    imputations: int = Field(default=25, ge=2)
    """How many datasets are completed."""
    method: Method = "auto"
    """`auto` is regression if the missing values are monotone, and otherwise MCMC."""
    burn_in: int = Field(default=200, ge=1)
    """Iterations of MCMC before the first imputation."""
    thin: int = Field(default=100, ge=1)
    """Iterations of MCMC between imputations."""

    def complete(self, data: pd.DataFrame, visit: str) -> linear.Imputations:
        return linear.impute(
            data,
            self.model,
            subject="USUBJID",
            visit=visit,
            seed=self.seed,
            imputations=self.imputations,
            method=self.method,
            burn_in=self.burn_in,
            thin=self.thin,
        )

    def account(self, completed: linear.Imputations) -> Account:
        how = {"mcmc": "Markov chain Monte Carlo", "monotone": "regression"}[completed.method]
        why = ""
        if self.method == "auto":
            why = f", as the pattern is {'not ' * (completed.method == 'mcmc')}monotone"
        values = {
            "chosen": 1,
            "imputed": int(completed.imputed.sum()),
            "imputations": self.imputations,
            "seed": self.seed,
        }
        note = (
            f"{values['imputed']:,} of {len(completed.imputed):,} values were imputed "
            f"{self.imputations} times by {how}{why} (seed {self.seed})."
        )
        level = choice("imputation", completed.method, sentence(how))
        found = Statistics(
            values, f"Multiple imputation from {self.model} and the visits", (level,)
        )
        return Account([found], [note, *completed.warnings])


def _simplest(criteria: dict[Covariance, Any]) -> str:
    text = str(criteria.get("cs") or next(iter(criteria.values())))
    return text if text[:2].isupper() else text[0].lower() + text[1:]


def _number(value: float, decimals: int) -> str:
    return "not fitted" if isnan(value) else f"{round_half_away(value, decimals):.{decimals}f}"
