"""Events, and subjects with an event, over the time for which subjects were followed."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from math import fsum, nan

import pandas as pd

from adam.errors import DataError, DefinitionError
from adam.frames.columns import require, show_records
from adam.results import Level
from analysis.planned.findings import Statistics
from analysis.planned.records import Levels, Mask, Records

_TAIL = 0.025


def with_rates(
    findings: Iterable[Statistics],
    exposure: str,
    per: float,
    records: Records,
    by: Sequence[str],
    among: Mask,
) -> Iterator[Statistics]:
    """The findings, and after each count its rates. `among` marks the subjects of ADSL at risk."""
    times = _times(records, exposure, by, among)
    groups = {records.arm(group): group for group in records.population.groups}

    @cache
    def total_of(arm: Level, levels: Levels) -> float:
        return fsum(times.iloc[records.members(groups[arm], levels, among).index])

    is_whole = not by and among[records.population.members.index].all()
    summed = f"{per:g} of {exposure}, summed over the {'analysis set' if is_whole else 'subgroup'}"
    for found in findings:
        yield found
        if "events" in found.values and found.arm:
            total = total_of(found.arm, found.levels[: len(by)])
            scale = per / total if total else nan
            found = found._replace(denominator=total)
            rate = per * found.values["events"] / total if total else nan
            values = {"rate": rate, "total_exposure": total}
            yield found._replace(values=values, method=f"Records per {summed}")
            count = found.values["count"]
            lower, upper = _poisson_limits(count)
            values = {"incidence": count, "incidence_lower": lower, "incidence_upper": upper}
            yield found._replace(
                values={name: scale * value for name, value in values.items()},
                method=f"Subjects per {summed}; exact 95% Poisson limits",
            )


def _times(records: Records, exposure: str, by: Sequence[str], among: Mask) -> pd.Series:
    population = records.population
    adsl = population.adsl.data
    require(adsl, [exposure], "ADSL")
    if adsl[exposure].dtype.kind != "f":
        raise DefinitionError(f"exposure is a number, such as of days, unlike {exposure}.")
    if others := [name for name in by if name not in adsl]:
        raise DefinitionError(
            f"A rate by {others[0]} needs the time of each group, which only ADSL gives. "
            "Add the variable to ADSL or, if it describes the events, name it in terms."
        )
    if population.members["USUBJID"].duplicated().any():
        raise DataError(
            f"Subjects of the set {population.name} have several arms, and {exposure} does not "
            "tell their time in each. Use a set with one arm for each subject, such as a period's."
        )
    at_risk = adsl.iloc[population.members.index[among[population.members.index]]]
    if (unknown := ~(at_risk[exposure] >= 0)).any():
        shown = show_records(at_risk[unknown], [exposure])
        raise DataError(f"A rate needs every subject's time, and none below 0, unlike {shown}.")
    return adsl[exposure]


@cache
def _poisson_limits(count: float) -> tuple[float, float]:
    """Garwood's limits for the mean of a count."""
    from scipy.special import gammaincinv

    lower = gammaincinv(count, _TAIL) if count else 0.0
    return float(lower), float(gammaincinv(count + 1, 1 - _TAIL))
