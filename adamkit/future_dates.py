"""Source dates that had not come yet when the study was built. Most are slips in the year."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

import pandas as pd

from adam import iso8601
from adam.errors import DefinitionError, Problem
from adam.keys import Distinct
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
    for name, variable in domain.variables.items():
        rules = source.future_dates
        rule = rules.get(name) if isinstance(rules, Mapping) else rules
        is_date = variable.type in ("date", "datetime") or name.endswith("DTC")
        if rule == "keep" or not is_date:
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


def _after(values: pd.Series, last: pd.Timestamp) -> pd.Series | None:
    """True where even the first day that a value can mean is later. None if none is."""
    if values.dtype.kind == "M":
        later = values >= last + pd.Timedelta(days=1)
        return later if later.any() else None
    distinct = Distinct(values)
    later = iso8601.earliest_days(distinct.values) > last
    return pd.Series(later.to_numpy()[distinct.places], values.index) if later.any() else None
