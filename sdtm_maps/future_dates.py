"""Source dates that had not come yet when the study was built. Most are slips in the year."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

import pandas as pd
import pyarrow.compute as pc

from adam.dates import iso8601
from adam.errors import DefinitionError, Problem
from adam.frames.coded_text import TEXT, as_coded_text
from adam.frames.keys import Distinct
from adam.metadata import Dataset
from adam.warning import concerning, warn
from sdtm_maps import Source


def with_future_dates_ruled(
    domain: Dataset, source: Source, stated: date | None
) -> tuple[Dataset, int]:
    """The domain under its `future_dates` rule, and the count of its dates that are in the future.

    The future begins after the study's `stated` date or, without one, after today.
    """
    last, data, count = pd.Timestamp(stated or date.today()), domain.data, 0
    for name in domain.variables:
        rules = source.future_dates
        rule = rules.get(name) if isinstance(rules, Mapping) else rules
        if rule == "keep" or not _holds_dates(data[name]):
            continue
        if rule == "missing" and stated is None:
            cause = "`future_dates: missing` would give other results from one day to the next."
            raise DefinitionError(Problem(cause, domain.name, "State `date` under `study`."))
        if (later := _after(data[name], last)) is None:
            continue
        count += int(later.sum())
        if rule == "missing":
            data = data.assign(**{name: data[name].mask(later)})
            continue
        limit = f"the study's date, {stated}" if stated else "the day of the build"
        with concerning("sources", domain.name, dataset=domain.name):
            warn(
                "future-date",
                f"{name} has dates after {limit}.",
                "Correct them, or set `future_dates` of this source to keep or to missing.",
                records=data[later],
                variables=[name],
            )
    return replace(domain, data=data), count


def _holds_dates(values: pd.Series) -> bool:
    if values.dtype != TEXT:
        return bool(values.dtype.kind == "M")
    if str(values.name).endswith("DTC"):
        return True
    # A raw export may give its dates any name.
    terms = as_coded_text(values).terms.drop_null()
    whole = pc.any(pc.match_substring_regex(terms, r"^\d{4}-\d\d-\d\d(T|$)")).as_py()
    return bool(whole) and not iso8601.invalid(pd.Series(values.unique())).any()


def _after(values: pd.Series, last: pd.Timestamp) -> pd.Series | None:
    """True where even the first day that a value can mean is later. None if none is."""
    if values.dtype.kind == "M":
        later = values >= last + pd.Timedelta(days=1)
        return later if later.any() else None
    distinct = Distinct(values)
    later = iso8601.earliest_days(distinct.values) > last
    return pd.Series(later.to_numpy()[distinct.places], values.index) if later.any() else None
