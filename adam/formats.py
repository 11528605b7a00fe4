"""Numbers as text: cell templates such as `{mean} ({sd})`, rounded as SAS rounds."""

import math
import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import cache
from typing import Annotated, Self

from pydantic import AfterValidator, Field, field_validator

from adam.frames.noise import RELATIVE_NOISE
from adam.rounding import round_half_away
from adam.settings import Settings

STATISTIC_NAME = "[a-z][a-z0-9_]*"
_FIELD = re.compile(rf"\{{({STATISTIC_NAME})(?::(\d{{1,2}}s?))?\}}")
Digits = Annotated[int, Field(ge=0, le=12)] | Annotated[str, Field(pattern=r"^[1-9]s$")]

Decimals = Mapping[str, int | str]
"""By statistic: a number of decimals, "2s" for significant digits, or "+1" beyond the data's."""
_COMMON: Decimals = {
    **dict.fromkeys(("min", "max", "sum"), "+0"),
    **dict.fromkeys(("mean", "median", "q1", "q3", "lsmean", "diff"), "+1"),
    **dict.fromkeys(("sd", "se"), "+2"),
    **dict.fromkeys(("n", "n_subjects", "count", "cumulative", "events", "missing"), 0),
    **dict.fromkeys(("num_df", "df"), 0),
    **dict.fromkeys(("percent", "den_df"), 1),
    **dict.fromkeys(("f", "t", "chisq", "skewness", "kurtosis"), 2),
}
"""The statistics that several analyses give. An analysis states the decimals of its own."""
_declared: set[str] = set()


def check_decimals(decimals: Decimals) -> None:
    for name, digits in decimals.items():
        if not re.fullmatch(r"\+?\d|1[0-2]|[1-9]s", str(digits)):
            raise ValueError(
                f'The decimals of {name} must be like 2, "2s" or "+1", not {digits!r}.'
            )


def declare_statistics(names: Iterable[str]) -> None:
    """These are not to be taken for misspellings, however like a common statistic they are."""
    _declared.update(names)


@cache
def statistics_in(template: str) -> tuple[str, ...]:
    """The statistics that a template prints, in order."""
    return tuple(match[1] for match in _FIELD.finditer(template))


def check_template(template: str) -> str:
    if not statistics_in(template) or re.search("[{}]", _FIELD.sub("", template)):
        raise ValueError(
            f"{template!r} is not a cell template. Name statistics in braces, with decimals "
            'if you wish: "{mean} ({sd:2})".'
        )
    return template


Template = Annotated[str, AfterValidator(check_template)]
Lines = dict[str, Template]
"""Templates, each under the label of its row or column."""


class Formats(Settings):
    """How numbers print. An analysis overrides its output, which overrides the report."""

    precision: int = Field(default=0, ge=0, le=10)
    """Decimals of the data. Means, medians and limits get one more, SDs and SEs two."""
    decimals: dict[str, Digits] = Field(default={})
    """Decimals by statistic, such as `{percent: 0, p: 4}`; `2s` is two significant digits."""
    p_floor: bool = True
    """Print a p-value below the last decimal as <0.001."""
    p_ceiling: float | None = Field(default=None, gt=0, lt=1)
    """Print a larger p-value as, say, >0.99. By default, >0.999 at three decimals."""
    star_below: float | None = Field(default=None, gt=0, lt=1)
    """Put * after a p-value that is below this before rounding."""
    test_marks: dict[str, str] = {}
    """What to print after the p-value of a test, such as `{t_test: (t), wilcoxon: (w)}`."""
    bare_zero: bool = True
    """Print a count of zero as 0, without its percentage, unless it is out of nobody."""
    not_estimable: str = "NE"
    """Printed for a statistic that the data do not give."""
    not_tested: str = "not tested"
    """Printed for the p-value of a step that `fixed_sequence` does not reach."""

    @field_validator("decimals")
    @classmethod
    def _spelt_right(cls, given: dict[str, Digits]) -> dict[str, Digits]:
        # Methods bring statistics of their own, so only a near miss of a common one is refused.
        known = [*_COMMON, "p"]
        for name in given:
            close = get_close_matches(name.lower(), known, n=1, cutoff=0.8)
            if close and name not in {*known, *_declared} and "_" not in name:
                raise ValueError(f"There is no statistic {name}. Did you mean {close[0]}?")
        return given

    def overridden_by(self, other: Self) -> Self:
        changes = {name: getattr(other, name) for name in other.model_fields_set}
        return self.model_copy(update=changes | {"decimals": self.decimals | other.decimals})

    def fill(
        self, template: str, values: Mapping[str, float], usual: Decimals | None = None
    ) -> str:
        """The text of a cell. `usual` are the decimals that the analysis gives its statistics."""
        names = statistics_in(template)
        is_zero = names[0] in ("count", "events") and values[names[0]] == 0
        # None of nobody is not a finding of none.
        of_nobody = any(math.isnan(values[n]) or (n == "n" and not values[n]) for n in names)
        if self.bare_zero and is_zero and not of_nobody:
            return "0"
        if all(math.isnan(values[name]) for name in names):
            return self.not_estimable
        text = _FIELD.sub(
            lambda m: self._number(m[1], values[m[1]], m[2] or self._digits(m[1], usual or {})),
            template,
        )
        return text.replace(f"{self.not_estimable}%", self.not_estimable)

    def _number(self, statistic: str, value: float, stated: int | str) -> str:
        if math.isnan(value):
            return self.not_estimable
        if math.isinf(value):
            return "Inf" if value > 0 else "-Inf"
        digits = str(stated)
        decimals = _significant(value, int(digits[:-1])) if digits[-1] == "s" else int(digits)
        if is_p_value(statistic):
            mark = "*" if self.star_below and is_below(value, self.star_below) else ""
            return self._p_value(value, decimals) + mark
        if statistic.endswith("percent") and 0 < value < 100:
            # Some is not none, and nearly all is not all.
            step, rounded = 10.0**-decimals, round_half_away(value, decimals)
            if rounded in (0, 100):
                return (
                    f">{with_decimals(100 - step, decimals)}"
                    if rounded
                    else f"<{with_decimals(step, decimals)}"
                )
        return with_decimals(value, decimals)

    def _digits(self, statistic: str, usual: Decimals) -> int | str:
        if statistic in self.decimals:
            return self.decimals[statistic]
        if is_p_value(statistic):
            return self.decimals.get("p", usual.get(statistic, 3))
        if (digits := usual.get(statistic, _COMMON.get(statistic))) is not None:
            return self.precision + int(digits) if _follows_data(digits) else digits
        estimate, _, part = statistic.rpartition("_")
        if part in ("lower", "upper"):
            return self._digits(estimate, usual)
        if part == "df":
            return 1
        if part == "se" and _follows_data(usual.get(estimate, _COMMON.get(estimate))):
            return self._digits("se", usual)
        return 3

    def _p_value(self, value: float, decimals: int) -> str:
        step = 10.0**-decimals
        if self.p_floor and is_below(value, step):
            return f"<{with_decimals(step, decimals)}"
        if self.p_ceiling and is_below(self.p_ceiling, value):
            return f">{self.p_ceiling:g}"
        if is_below(1 - step, value):
            return f">{with_decimals(1 - step, decimals)}"
        return with_decimals(value, decimals)


def is_below(value: float, limit: float) -> bool:
    """An exact p of 1 in 20 is not below 0.05, whichever way its last bit fell."""
    return value < limit and not math.isclose(value, limit, rel_tol=RELATIVE_NOISE)


def with_decimals(value: float, decimals: int) -> str:
    """A number with so many decimals; halves go away from zero, and zero has no sign."""
    return f"{round_half_away(value, decimals):.{max(decimals, 0)}f}"


def _follows_data(digits: int | str | None) -> bool:
    return str(digits).startswith("+")


def is_p_value(statistic: str) -> bool:
    return statistic in ("p", "p_value", "pvalue") or statistic.endswith("_p")


def _significant(value: float, digits: int) -> int:
    """The decimals that show so many significant digits, once 9.96 has become 10."""
    if value == 0:
        return digits - 1
    rounded = round_half_away(value, digits - 1 - math.floor(math.log10(abs(value))))
    return digits - 1 - math.floor(math.log10(abs(rounded)))
