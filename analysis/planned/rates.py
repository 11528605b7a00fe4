"""Events over the time for which subjects were followed."""

from collections.abc import Iterable, Iterator
from math import nan

from adam.columns import require, show_records
from adam.errors import DataError, DefinitionError
from analysis.planned.findings import (
    Finding,
)
from analysis.planned.records import Records


def with_rates(
    findings: Iterable[Finding], exposure: str, per: float, records: Records
) -> Iterator[Finding]:
    """The findings, and after each count of events its rate."""
    population = records.population
    adsl = population.adsl.data
    require(adsl, [exposure], "ADSL")
    if adsl[exposure].dtype.kind != "f":
        raise DefinitionError(f"exposure is a number, such as of days, unlike {exposure}.")
    if population.members["USUBJID"].duplicated().any():
        raise DataError(
            f"Subjects of the set {population.name} have several arms, and {exposure} does not "
            "tell their time in each. Use a set with one arm for each subject, such as a period's."
        )
    adsl = adsl[adsl["USUBJID"].isin(population.members["USUBJID"])]
    if (unknown := ~(adsl[exposure] >= 0)).any():
        shown = show_records(adsl[unknown], [exposure])
        raise DataError(f"A rate needs every subject's time, and none below 0, unlike {shown}.")
    times = adsl.set_index("USUBJID")[exposure].sort_index()
    totals = {
        records.arm(group): times[times.index.isin(population.members_of(group)["USUBJID"])].sum()
        for group in population.groups
    }
    method = f"Records per {per:g} of {exposure}, summed over the analysis set"
    for found in findings:
        yield found
        if "events" in found.values and found.arm:
            total = totals[found.arm]
            rate = per * found.values["events"] / total if total else nan
            values = {"rate": rate, "total_exposure": total}
            yield found._replace(values=values, method=method, denominator=total)
