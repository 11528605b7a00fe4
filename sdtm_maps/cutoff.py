"""The source data as they stood at the end of a day."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date

import pandas as pd

from adam.dates.iso8601 import earliest_days
from adam.errors import DataError, Problem
from adam.frames.columns import as_plain_text
from adam.metadata import Dataset

_ARMS = ("ARMCD", "ARM", "ACTARMCD", "ACTARM")
_EXPOSURE = ("EX", "EC")


def cut_off(
    domains: Mapping[str, Dataset], day: date, log: Callable[[str], None]
) -> dict[str, Dataset]:
    """Leave out what began after `day`, and reopen what ended after it."""
    last = pd.Timestamp(day)
    entered = _entered(domains["DM"].data, last) if "DM" in domains else None
    cut = {}
    for name, domain in domains.items():
        data, prefix = domain.data, name[:2]
        if entered is not None and "USUBJID" in data:
            data = data[data["USUBJID"].isin(entered) | data["USUBJID"].isna()]
        if name == "DM":
            data, undated = _subjects(data, _randomizations(domains), last), 0
        else:
            began = _first_known(data, f"{prefix}STDTC", f"{prefix}DTC")
            data, undated = _reopened(data[~(began > last)], prefix, last), began.isna().sum()
        text = f"  {name}: {len(domain.data) - len(data):,} records are after the cut-off"
        log(text + f"; {undated:,} have no date and are kept" * bool(undated))
        cut[name] = replace(domain, data=data.reset_index(drop=True))
    return cut


def _first_known(data: pd.DataFrame, *names: str) -> pd.Series:
    dates = pd.Series(pd.NaT, index=data.index, dtype="datetime64[us]")
    for name in (name for name in names if name in data):
        dates = dates.fillna(earliest_days(data[name]))
    return dates


def _entered(dm: pd.DataFrame, last: pd.Timestamp) -> pd.Series:
    entered = dm["USUBJID"][~(_first_known(dm, "RFICDTC", "DMDTC", "RFSTDTC") > last)]
    if entered.empty:
        cause = f"No subject had entered the study by {last:%Y-%m-%d}."
        raise DataError(Problem(cause, "--cutoff", "Give a later day."))
    return entered


def _randomizations(domains: Mapping[str, Dataset]) -> pd.Series:
    """By subject, the day of randomization in DS, or else the reference start in DM."""
    dm = domains["DM"].data
    days = _first_known(dm, "RFSTDTC").set_axis(dm["USUBJID"])
    if "DS" in domains and "DSDECOD" in (ds := domains["DS"].data):
        ds = ds[as_plain_text(ds["DSDECOD"]).str.upper() == "RANDOMIZED"]
        stated = _first_known(ds, "DSSTDTC", "DSDTC").groupby(ds["USUBJID"]).min()
        days = stated.reindex(days.index).fillna(days)
    return days


def _subjects(dm: pd.DataFrame, randomized: pd.Series, last: pd.Timestamp) -> pd.DataFrame:
    waiting = (randomized.reindex(dm["USUBJID"]) > last).set_axis(dm.index)
    undosed, alive = (_first_known(dm, name) > last for name in ("RFXSTDTC", "DTHDTC"))
    dm = _cleared(dm, waiting, *_ARMS)
    dm = _cleared(dm, undosed, "ACTARMCD", "ACTARM", "RFXENDTC")
    dm = _cleared(dm, alive, "DTHFL")
    return _without_later_dates(_ending_on(dm, "RFXENDTC", last), last, keep="DMDTC")


def _reopened(data: pd.DataFrame, prefix: str, last: pd.Timestamp) -> pd.DataFrame:
    if (end := f"{prefix}ENDTC") in data:
        later = earliest_days(data[end]) > last
        data = _cleared(data, later, f"{prefix}ENDY", f"{prefix}DUR")
        if prefix in _EXPOSURE:
            data = _ending_on(data, end, last)
        if prefix == "AE":
            outcome = {"AEOUT": "NOT RECOVERED/NOT RESOLVED", "AESDTH": "N"}
            known = (name for name in outcome if name in data)
            data = data.assign(
                **{n: data[n].mask(later & data[n].notna(), outcome[n]) for n in known}
            )
    return _without_later_dates(data, last, keep=f"{prefix}DTC")


def _ending_on(data: pd.DataFrame, name: str, last: pd.Timestamp) -> pd.DataFrame:
    if name not in data:
        return data
    return data.assign(
        **{name: data[name].mask(earliest_days(data[name]) > last, f"{last:%Y-%m-%d}")}
    )


def _without_later_dates(data: pd.DataFrame, last: pd.Timestamp, keep: str) -> pd.DataFrame:
    for name in [name for name in data if name.endswith("DTC") and name != keep]:
        data = _cleared(data, earliest_days(data[name]) > last, name, name.removesuffix("TC") + "Y")
    return data


def _cleared(data: pd.DataFrame, rows: pd.Series, *names: str) -> pd.DataFrame:
    return data.assign(**{name: data[name].mask(rows) for name in names if name in data})
