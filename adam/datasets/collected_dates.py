"""The ISO 8601 text that a date was made from, found by its lineage, in any dataset."""

import numpy as np
import pandas as pd

from adam.datasets.lineage import Lineage
from adam.dates import iso8601
from adam.frames.columns import TEXT
from adam.frames.keys import distinct_records, positions_in, sorted_by, values_at


def collected_text(lineage: Lineage, records: pd.DataFrame, name: str) -> pd.Series | None:
    """For each record, the text behind this date. The result is named for the text's variable.

    A formula may lie between the two, so the caller must see that they agree.
    """
    for reference in lineage.first_sources(name):
        dataset, _, variable = reference.partition(".")
        if variable in records and lineage.qualified(variable) == reference:
            if records[variable].dtype == TEXT:
                return records[variable]
        elif dataset in lineage.inputs:
            source = lineage.inputs[dataset].data
            if variable in source and source[variable].dtype == TEXT:
                if "USUBJID" not in source:
                    return None
                return _of_subjects(source, variable, records, name).rename(reference)
    return None


def _of_subjects(source: pd.DataFrame, text: str, records: pd.DataFrame, date: str) -> pd.Series:
    """The subject's earliest text of that day. Failing that, the only text or the latest end."""
    own = source[["USUBJID", text]][source["USUBJID"].isin(records["USUBJID"].unique())]
    own = sorted_by(distinct_records(own, ["USUBJID", text]), ["USUBJID", text])
    own["day"] = iso8601.complete_dates(own[text])
    asked = pd.DataFrame({"USUBJID": records["USUBJID"], "day": records[date].dt.normalize()})
    same_day = np.where(asked["day"].notna(), positions_in(own, asked, ["USUBJID", "day"]), -1)
    is_last = ~own["USUBJID"].duplicated(keep="last" if text.endswith("ENDTC") else False)
    has_gap = own["USUBJID"].isin(own["USUBJID"][own[text].isna()])
    last = own[is_last & ~has_gap]
    others = values_at(last[text], positions_in(last, asked, ["USUBJID"]), records.index)
    return values_at(own[text], same_day, records.index).where(same_day >= 0, others)
