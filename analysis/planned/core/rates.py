"""Events, and subjects with an event, over the time for which subjects were followed."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from math import fsum, nan

import pandas as pd

from adam.errors import DataError, DefinitionError
from adam.frames.columns import require, show_records
from adam.results import Level
from analysis.planned.core.records import Records, Restriction
from analysis.planned.core.statistics import (
    DENOMINATOR,
    Levels,
    RecordsUsed,
    Statistics,
    uses_of_share,
)
from analysis.planned.core.subsets import Subset

_TAIL = 0.025


def with_rates(
    findings: Iterable[Statistics],
    exposure: str,
    per: float,
    records: Records,
    by: Sequence[str],
    among: Sequence[Restriction],
) -> Iterator[Statistics]:
    """The statistics, and after each count its rates. `among` tells the subjects at risk."""
    at_risk = records.members(None, (), among)
    times = _times(records, exposure, by, at_risk)
    groups = {records.arm(group): group for group in records.population.groups}

    @cache
    def total_of(arm: Level, levels: Levels) -> tuple[float, RecordsUsed]:
        members = records.members(groups[arm], levels, among)
        return fsum(times.iloc[members.positions]), members.use(DENOMINATOR)

    is_whole = not by and len(at_risk) == len(records.all_members)
    summed = f"{per:g} of {exposure}, summed over the {'analysis set' if is_whole else 'subgroup'}"
    for found in findings:
        yield found
        if "events" in found.values and found.arm and isinstance(found.used, dict):
            events, subjects = found.used["events"], found.used["count"]
            total, base = total_of(found.arm, found.levels[: len(by)])
            scale = per / total if total else nan
            found = found._replace(denominator=total)
            rate = per * found.values["events"] / total if total else nan
            values = {"rate": rate, "total_exposure": total}
            used = uses_of_share(events, base, ("events", "rate")) | {"total_exposure": [base]}
            yield found._replace(values=values, method=f"Records per {summed}", used=used)
            count = found.values["count"]
            lower, upper = _poisson_limits(count)
            values = {"incidence": count, "incidence_lower": lower, "incidence_upper": upper}
            yield found._replace(
                values={name: scale * value for name, value in values.items()},
                method=f"Subjects per {summed}; exact 95% Poisson limits",
                used=uses_of_share(subjects, base)["percent"],
            )


def _times(records: Records, exposure: str, by: Sequence[str], members: Subset) -> pd.Series:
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
    at_risk = adsl.iloc[members.positions]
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
