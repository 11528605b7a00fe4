"""Several records of one day: parts of its total, or reports of it from several interviews."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from adam.derive.aggregates import aggregate
from adam.derive.followback.reports import DAY, REPORT, SUBSTANCE, Reading
from adam.derive.frames import append
from adam.derive.ordering import group_ids, leaders
from adam.errors import DataError
from adam.expression import compare, variables_in
from adam.frames.columns import NUMBER, is_sequence, show_records
from adam.frames.keys import repeats, value_ranks
from adam.warning import warn

VISIT, DENIED = "_VISIT", "_DENIED"
"""What tells apart the interviews of one date, or of none; and 1 where SUOCCUR gave a 0."""
_VISIT_VARIABLES = ("VISITNUM", "VISIT")
_TOLD = [*REPORT, VISIT]


def by_interview(
    reports: pd.DataFrame, records: pd.DataFrame, reading: Reading, by_visit: bool
) -> pd.DataFrame:
    """The reports with DENIED and VISIT. A day is split by visit only if every record has one."""
    denied = reading.occurs(records, "N") & (reports["AVAL"] == 0)
    visits = pd.Series(np.nan, records.index)
    if by_visit and (name := next((n for n in _VISIT_VARIABLES if n in records), None)):
        groups = group_ids(reports, REPORT)
        visits = pd.Series(value_ranks(records[name])[0], records.index, float)
        visits = visits.mask(groups.isin(groups[records[name].isna()]))
    return reports.assign(**{VISIT: visits, DENIED: denied.astype(float)})


def has_ordered_visits(records: pd.DataFrame) -> bool:
    return "VISITNUM" in records and records["VISITNUM"].dtype == NUMBER


def without_needless_denials(reports: pd.DataFrame) -> pd.DataFrame:
    """No beer says nothing of a day on which the same interview has wine, even of no amount."""
    groups, denied = group_ids(reports, _TOLD), reports[DENIED] == 1
    return reports[~(denied & groups.isin(groups[~denied]))]


def added_up(reports: pd.DataFrame, sequence: str | None, chooses_visit: bool) -> pd.DataFrame:
    """One record for each interview's day. Visits that disagree are summed unless one is chosen."""
    days = _summed(reports, sequence)
    if chooses_visit or not (differ := _differ(days, REPORT)).any():
        return days
    warn(
        "records-repeated",
        "Two visits report different amounts for one day, and `add_up` sums them.",
        "Set `disagreement` to first or last, which goes by VISITNUM, or give the date of each "
        "report in `interview`.",
        records=days[differ],
        variables=["ADT", "AVAL"],
    )
    return _summed(days.assign(**{VISIT: days[VISIT].mask(differ)}), sequence)


def _summed(reports: pd.DataFrame, sequence: str | None) -> pd.DataFrame:
    groups = group_ids(reports, _TOLD)
    numbers, heads = groups.to_numpy(), ~groups.duplicated().to_numpy()
    sizes = np.bincount(numbers)
    complete = np.bincount(numbers, reports["AVAL"].notna()) == sizes
    totals = aggregate(reports["AVAL"], groups, "sum").reindex(range(len(sizes)))
    days = reports[heads].assign(AVAL=totals.where(complete).to_numpy())
    days[DENIED] = (np.bincount(numbers, reports[DENIED]) > 0).astype(float)
    if sequence:
        days[sequence] = days[sequence].where(sizes == 1)
    return days


def warn_of_copies(reports: pd.DataFrame, whole: pd.DataFrame, amounts: Sequence[str]) -> None:
    """Of records that `add_up` sums, though nothing shows them to be parts of a day.

    `whole` has every variable of the source. `amounts` are those that do not count as a
    difference where the interview is unknown.
    """
    used = reports["AVAL"] > 0
    names = [n for n in whole if not (is_sequence(n) or n in _VISIT_VARIABLES)]
    compared = whole.assign(_TOLD=group_ids(reports, _TOLD))[used]
    unknown = (reports["INTERVIEW"].isna() & reports[VISIT].isna())[used]
    copies = repeats(compared, ["_TOLD", *names])
    if amounts and unknown.any():
        copies |= unknown & repeats(compared, ["_TOLD", *(n for n in names if n not in amounts)])
    warn(
        "records-repeated",
        "`add_up` sums records of one day that may be repeated reports, as no beverage, occasion "
        "or interview tells them apart.",
        "Give the date of each report in `interview`, or remove the repeats from the source.",
        records=reports[used][copies],
        variables=["ADT", "AVAL"],
    )


def warn_of_parts(reports: pd.DataFrame, records: pd.DataFrame, reading: Reading) -> None:
    """Of records that count once, though they are of different beverages or occasions."""
    if not variables_in(reading.amount):
        return
    beverage = reading.alcohol.variables if reading.alcohol else []
    kinds = [n for n in (*SUBSTANCE, *beverage, *variables_in(reading.date)) if n in records]
    groups = group_ids(reports, _TOLD)
    distinct = records.loc[reports.index, list(dict.fromkeys(kinds))].assign(_TOLD=groups)
    each_kind = distinct.drop_duplicates()["_TOLD"]
    mixed = groups.isin(each_kind[each_kind.duplicated()])
    some_known = groups.isin(groups[reports["AVAL"].notna()])
    not_all_zero = groups.isin(groups[reports["AVAL"] != 0])
    warn(
        "records-repeated",
        "An interview has records of one day for different beverages, substances or times, and "
        "only one of them is counted.",
        "Set `add_up: true` if they are parts of the day's total, or choose one with `where`.",
        records=reports[mixed & some_known & not_all_zero],
        variables=["ADT", "AVAL"],
    )


def one_report_a_day(
    reports: pd.DataFrame, disagreement: str, sequence: str | None, by_visit: bool
) -> pd.DataFrame:
    """One record a day. A report with no amount does not contradict one that has it."""
    repeated = repeats(reports, DAY)
    if not repeated.any():
        return reports
    rivals = reports[repeated].reindex(columns=list(dict.fromkeys([*reports, VISIT, DENIED])))
    order = ["AVAL is missing"]
    if disagreement == "error":
        rivals = _without_contradicted_denials(rivals)
    else:
        _warn_of_undated(rivals, disagreement)
        keys = ["INTERVIEW", VISIT] if by_visit else ["INTERVIEW"]
        order += [f"{key} desc" if disagreement == "last" else key for key in keys]
    rivals = leaders(rivals, DAY, order)
    if (differ := _differ(rivals, DAY)).any():
        records = show_records(rivals[differ], ["ADT", "INTERVIEW", "AVAL"], limit=6)
        raise DataError(
            f"Reports of one day disagree: {records}. "
            "Correct the source; or set `disagreement` to first or last, if they are from two "
            "interviews, or `add_up`, if they are parts of the day's total."
        )
    kept = rivals.sort_values(["INTERVIEW", *([sequence] if sequence else []), "AVAL"])
    return append(reports[~repeated], kept.drop_duplicates(DAY)[list(reports)])


def _differ(reports: pd.DataFrame, by: Sequence[str]) -> pd.Series:
    amounts = reports["AVAL"].groupby(group_ids(reports, by))
    return compare(amounts.transform("min"), "<", amounts.transform("max"))


def _without_contradicted_denials(rivals: pd.DataFrame) -> pd.DataFrame:
    days = group_ids(rivals, DAY)
    denied = rivals[DENIED] == 1
    contradicted = denied & days.isin(days[~denied & rivals["AVAL"].notna()]) & _differ(rivals, DAY)
    warn(
        "records-repeated",
        "Two reports of a day disagree, and one has SUOCCUR = N. The other is taken.",
        "Correct the source, or set `disagreement` to first or last.",
        records=rivals[contradicted],
        variables=["ADT", "INTERVIEW"],
    )
    return rivals[~contradicted]


def _warn_of_undated(rivals: pd.DataFrame, disagreement: str) -> None:
    rivals = rivals[rivals["AVAL"].notna()]
    days, undated = group_ids(rivals, DAY), rivals["INTERVIEW"].isna()
    if undated.any():
        warn(
            "missing-passed-over",
            f"Reports of one day disagree, and one has no interview date. The {disagreement} of "
            "those that have a date is taken.",
            "Give every report a date in `interview`.",
            records=rivals[undated & days.isin(days[~undated]) & _differ(rivals, DAY)],
            variables=["ADT", "AVAL"],
        )
