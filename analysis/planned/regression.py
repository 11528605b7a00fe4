"""Linear regression, reported by its coefficients."""

import pandas as pd
from pydantic import Field

from adam.errors import suggest
from adam.frames.columns import show_value
from adam.results import Level
from adam.warning import warn
from analysis import linear
from analysis.planned.core.lines import (
    P_VALUE,
    N,
    limits,
)
from analysis.planned.core.records import Records
from analysis.planned.core.statistics import (
    Statistics,
    estimates,
    left_out,
    with_limits,
)
from analysis.planned.models.base import Account, Model
from analysis.planned.models.cases import (
    cases_of,
    of_fit,
)

_COEFFICIENT = with_limits("coefficient", "se", "df") | {"p": "p"}


class Regression(Model):
    """Least squares on one record per subject, with no arms to compare.

    n and r_square. By term: coefficient (_se, _df, _lower, _upper) and p.
    """

    reference: dict[str, str | float] = Field(default={})
    """For class variables, the level that the others are compared with."""

    default_lines = {
        "Coefficient (SE)": "{coefficient} ({coefficient_se})",
        "95% CI": limits("coefficient"),
        **P_VALUE,
        **N,
        "R-square": "{r_square}",
    }

    def _makes_comparisons(self) -> bool:
        return False

    def describe(self) -> str:
        return f"linear regression {self.formula}"

    def check(self, records: Records) -> None:
        super().check(records)
        for name in self.reference:
            if name not in records.variables:  # a fallback's model may lack a real variable
                warn(
                    "value-not-found",
                    f"reference names {name}, which is no variable, so it has no effect.",
                    suggest(name, self._classes(records)),
                    values=[name],
                )

    def _account(self, data: pd.DataFrame, records: Records) -> Account:
        usable = data.dropna(subset=self.reads())
        # A subgroup may lack a reference level, and a fallback the whole variable.
        reference = {
            name: level
            for name, level in self.reference.items()
            if name in usable and (usable[name].eq(level).any() or not _known(level, name, records))
        }
        fit = linear.ancova(data, self.formula, reference=reference)
        rows = fit.coefficients(alpha=self.alpha).to_dict("records")
        terms = [row["term"] for row in rows]
        findings = [
            estimates(row, _COEFFICIENT, (self._term(row["term"], terms, usable, records),))
            for row in rows
        ]
        findings.append(Statistics({"n": fit.n_used, "r_square": fit.r_square}, ""))
        warnings = [*fit.warnings, *left_out(fit.n_excluded)]
        return Account(of_fit(self.describe(), warnings, cases_of(fit), findings))

    def _term(self, term: str, terms: list[str], used: pd.DataFrame, records: Records) -> Level:
        """A coefficient in words, such as Sex: Female vs. Male."""
        name, is_level, value = term.partition("=")
        label = self._label(term, records)
        if is_level and name in self._classes(records):
            present = set(used[name])
            levels = [lv for lv in records.categories(name, "by") if lv.value in present]
            labels = {show_value(level.value): level.label for level in levels}
            if value in labels:
                base = [text for key, text in labels.items() if f"{name}={key}" not in terms]
                against = f" vs. {base[0]}" if len(base) == 1 else ""
                label = f"{self._label(name, records)}: {labels[value]}{against}"
        return Level("effect", "effect", term, label)


def _known(level: str | float, name: str, records: Records) -> bool:
    codelist = records.variables[name].codelist
    return bool(records.unselected[name].eq(level).any() or (codelist and level in codelist.values))
