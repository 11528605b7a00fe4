"""Kaplan-Meier estimates, with PROC LIFETEST's quantiles and limits."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from adam.errors import DefinitionError
from adam.frames.columns import show_value
from adam.frames.noise import apparent_size, is_near
from analysis.basic.records import (
    Floats,
    as_names,
    check_choice,
    codes_and_levels,
    complete,
    show_levels,
)
from analysis.basic.results import critical_z, normal_p
from analysis.design.levels import find_level
from analysis.errors import FitError
from analysis.survival.outcomes import (
    Flags,
    outcomes,
    repeated_subjects,
    risk_sets,
    status_variable,
    status_warnings,
)

ConfType = Literal["loglog", "linear", "log", "asinsqrt", "logit"]
_Function = Callable[[Any], Any]
# Each is increasing: the function, its derivative, and its inverse held within 0 to 1.
_TRANSFORMS: dict[str, tuple[_Function, _Function, _Function]] = {
    "loglog": (
        lambda s: -np.log(-np.log(s)),
        lambda s: -1 / (s * np.log(s)),
        lambda g: np.exp(-np.exp(-g)),
    ),
    "linear": (lambda s: s, np.ones_like, lambda g: np.clip(g, 0, 1)),
    "log": (np.log, lambda s: 1 / s, lambda g: np.minimum(np.exp(g), 1)),
    "asinsqrt": (
        lambda s: np.arcsin(np.sqrt(s)),
        lambda s: 0.5 / np.sqrt(s * (1 - s)),
        lambda g: np.sin(np.clip(g, 0, np.pi / 2)) ** 2,
    ),
    "logit": (
        lambda s: np.log(s / (1 - s)),
        lambda s: 1 / (s * (1 - s)),
        lambda g: 1 / (1 + np.exp(-g)),
    ),
}
_FUZZ = 1e-10  # a product of fractions that should be exactly 0.5 seldom is


@dataclass(frozen=True)
class KaplanMeier:
    """Survival curves. Every table starts with a column named after the group variable, if any.

    `counts`: n, events, censored. `curve`: a row for time 0 and for each observed time, with time,
    at_risk, events, censored, survival, se (Greenwood's), lower, upper. NaN is "not estimable".
    """

    counts: pd.DataFrame
    curve: pd.DataFrame
    group: str | None
    conf_type: ConfType
    alpha: float
    warnings: tuple[str, ...] = ()

    def quantiles(self, percents: Sequence[float] = (25, 50, 75)) -> pd.DataFrame:
        """Times by which these percentages have failed: percent, estimate, lower, upper."""
        if not all(0 < percent < 100 for percent in percents):
            raise DefinitionError(f"Percentages lie between 0 and 100, unlike {list(percents)}.")
        rows = [
            {**key, "percent": percent, **self._quantile(curve, 1 - percent / 100)}
            for key, curve in self._curves()
            for percent in percents
        ]
        return pd.DataFrame(rows)

    def at(self, times: float | Sequence[float]) -> pd.DataFrame:
        """The curve at these times; beyond a last time that is censored it is not estimable.

        Columns: time, at_risk (just before the time, as printed under a plot), events (so far),
        left (just after it, SAS's Number Left), survival, se, lower, upper.
        """
        wanted = np.atleast_1d(np.asarray(times, dtype=float))
        if not (wanted >= 0).all():
            raise DefinitionError(f"Times cannot be negative or missing: {wanted.tolist()}.")
        parts = []
        for key, curve in self._curves():
            observed, at_risk = curve["time"].to_numpy(), np.r_[curve["at_risk"], 0]
            moments = _as_observed(wanted, observed)
            row = np.searchsorted(observed, moments, side="right") - 1
            estimates = curve[["survival", "se", "lower", "upper"]].iloc[row]
            unknown = (moments > observed[-1]) & (curve["survival"].iloc[-1] > 0)
            counts = {
                "time": wanted,
                "at_risk": at_risk[np.searchsorted(observed, moments)],
                "events": curve["events"].cumsum().to_numpy()[row],
                "left": at_risk[row + 1],
            }
            known = {name: np.where(unknown, np.nan, estimates[name]) for name in estimates}
            parts.append(pd.DataFrame({**key, **counts, **known}))
        return pd.concat(parts, ignore_index=True)

    def differences(self, times: float | Sequence[float], *, reference: Any) -> pd.DataFrame:
        """Survival less the reference group's: level, time, estimate, se, lower, upper, p."""
        levels = self.counts[self.group].tolist() if self.group else []
        if (position := find_level(levels, reference)) is None:
            raise DefinitionError(
                f"The reference {show_value(reference)} is not among the groups "
                f"({show_levels(levels)})."
            )
        reference, table, z = levels[position], self.at(times), critical_z(self.alpha)
        base, others = table[table[self.group] == reference], table[table[self.group] != reference]
        survival, base_se = (np.tile(base[name], len(levels) - 1) for name in ("survival", "se"))
        estimate = others["survival"].to_numpy() - survival
        se = np.hypot(others["se"].to_numpy(), base_se)
        se[se == 0] = np.nan
        return pd.DataFrame(
            {
                "level": others[self.group].to_numpy(),
                "time": others["time"].to_numpy(),
                "estimate": estimate,
                "se": se,
                "lower": np.maximum(estimate - z * se, -1),
                "upper": np.minimum(estimate + z * se, 1),
                "p": [normal_p(ratio) for ratio in estimate / se],
            }
        )

    def _curves(self) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
        if self.group is None:
            yield {}, self.curve
            return
        for level in self.counts[self.group]:
            yield {self.group: level}, self.curve[self.curve[self.group] == level]

    def _quantile(self, curve: pd.DataFrame, target: float) -> dict[str, float]:
        steps = curve[curve["events"] > 0]
        times, survival = np.r_[steps["time"], np.nan], steps["survival"].to_numpy()
        # On a plateau at the target these differ, and the second is NaN if no event ends it.
        reached, passed = (survival > target + _FUZZ).sum(), (survival > target - _FUZZ).sum()
        result = {"estimate": (times[reached] + times[passed]) / 2}
        # Brookmeyer and Crowley: the event times whose limits hold the target, up to the next one.
        inside = np.flatnonzero((steps["lower"] <= target) & (target <= steps["upper"]))
        if not len(inside):
            return {**result, "lower": np.nan, "upper": np.nan}
        after = inside[-1] + 1
        closed = after < len(survival) and survival[after] > 0
        return {**result, "lower": times[inside[0]], "upper": times[after] if closed else np.nan}


def _as_observed(times: Floats, observed: Floats) -> Floats:
    """Each time, or the observed time from which it differs only by noise."""
    after = np.minimum(np.searchsorted(observed, times), len(observed) - 1)
    for neighbours in (observed[np.maximum(after - 1, 0)], observed[after]):
        times = np.where(is_near(times, neighbours, apparent_size(neighbours)), neighbours, times)
    return times


def kaplan_meier(
    data: pd.DataFrame,
    time: str = "AVAL",
    group: str | None = None,
    *,
    censor: str | None = None,
    event: str | None = None,
    conf_type: ConfType = "loglog",
    alpha: float = 0.05,
) -> KaplanMeier:
    """Estimate survival in each group.

    `censor` (CNSR unless another is named) is 0 for an event, as in ADaM. Or else name `event`,
    which is 1 for an event and 0 otherwise. `conf_type` is SAS's CONFTYPE.
    """
    check_choice("conf_type", conf_type, _TRANSFORMS)
    z = critical_z(alpha)
    used, warnings = complete(data, [time, status_variable(censor, event), *as_names(group)])
    if used.empty:
        raise FitError(f"There are no records with {time} and a status to estimate survival from.")
    times, events = outcomes(used, time, censor, event)
    codes, levels = (
        codes_and_levels(used[group]) if group else (np.zeros(len(used), dtype=int), [None])
    )
    counts, curves = [], []
    for code, level in enumerate(levels):
        key, own = {group: level} if group else {}, codes == code
        n, failed = int(own.sum()), int(events[own].sum())
        curve = _curve(times[own], events[own], conf_type, z)
        if group in (*curve, "n", "left", "percent", "estimate"):
            raise DefinitionError(f"{group} is the name of a result. Rename the variable.")
        counts.append({**key, "n": n, "events": failed, "censored": n - failed})
        curves.append(pd.DataFrame({**key, **curve}))
    table = pd.concat(curves, ignore_index=True)
    warnings += repeated_subjects(used) + status_warnings(event)
    return KaplanMeier(pd.DataFrame(counts), table, group, conf_type, alpha, warnings)


def _curve(times: Floats, events: Flags, conf_type: str, z: float) -> dict[str, Any]:
    distinct, *sets = risk_sets(times, events, np.zeros(len(times), dtype=np.int64), 1)
    at_risk, failed, censored = (
        np.r_[start, column[:, 0]] for start, column in zip((len(times), 0, 0), sets, strict=True)
    )
    survival = np.cumprod(1 - failed / at_risk)
    greenwood = np.cumsum(failed / (at_risk * np.maximum(at_risk - failed, 1)))
    se = survival * np.sqrt(greenwood)
    forward, slope, back = _TRANSFORMS[conf_type]
    interior = np.where(se > 0, survival, np.nan)  # there are no limits at 0 or 1
    margin = z * se * slope(interior)
    return {
        "time": np.r_[0.0, distinct],
        "at_risk": at_risk.astype(int),
        "events": failed.astype(int),
        "censored": censored.astype(int),
        "survival": survival,
        "se": se,
        "lower": back(forward(interior) - margin),
        "upper": back(forward(interior) + margin),
    }
