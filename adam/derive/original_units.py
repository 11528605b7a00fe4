"""Analysis values that are taken from --ORRES, and so are in the units of the site."""

from collections.abc import Iterable

import pandas as pd

from adam.derive.results import mixed_records
from adam.errors import some
from adam.frames.columns import NUMBER, TEXT
from adam.frames.keys import by_value
from adam.frames.spellings import plain_spelling
from adam.warning import warn


def check_original_units(data: pd.DataFrame, read: Iterable[str]) -> None:
    """For a dataset whose steps have all run. `read` are the variables that AVAL comes from."""
    if "AVAL" not in data or "PARAMCD" not in data or data["AVAL"].dtype != NUMBER:
        return
    for result in (name for name in read if name[2:] == "ORRES" and name in data):
        unit = f"{result}U"
        if unit not in data or data[unit].dtype != TEXT:
            continue
        records = data[_in_another_unit(data, result, unit)]
        warn(
            "parameters-pooled",
            f"AVAL is {result} as it was collected, in {some(sorted(records[unit].unique()))}, "
            "but PARAM or other records of the parameter have another unit.",
            f"Take AVAL from {result[:2]}STRESN, or convert it. If the units are the same, give "
            "them one name with the source's `recode`.",
            records=records,
            variables=["AVAL", "PARAMCD", unit],
        )


def _in_another_unit(data: pd.DataFrame, result: str, unit: str) -> pd.Series:
    number = by_value(
        data[result],
        lambda each: pd.to_numeric(each.astype(object), errors="coerce").astype(NUMBER),
    )
    counted = data["AVAL"] != 0  # none is none in any unit
    if "DTYPE" in data:
        counted &= data["DTYPE"].isna()
    collected = counted & (data["AVAL"] == number) & data[unit].notna()
    units = data[unit].where(collected)
    known = set(data[unit].dropna().unique())
    standard, standard_unit = f"{result[:2]}STRESN", f"{result[:2]}STRESU"
    if standard in data and standard_unit in data and data[standard_unit].dtype == TEXT:
        # A value that needed no conversion is in the standard unit, whatever the site calls it.
        is_standard = counted & (data["AVAL"] == data[standard]) & data[standard_unit].notna()
        units = units.mask(is_standard, data[standard_unit])
        collected &= ~is_standard
        known |= set(data[standard_unit].dropna().unique())
    kinds = pd.DataFrame({"PARAMCD": data["PARAMCD"], unit: units})
    differs = data.index.isin(mixed_records(kinds, counted, ["PARAMCD"], unit).index)
    if "PARAM" not in data:
        return collected & differs
    # What PARAM has in brackets need not be a unit, so it counts only if the data have it as one.
    stated = _plain(by_value(data["PARAM"], lambda each: each.str.extract(r".* \((.+)\)$")[0]))
    is_unit = stated.isin([*map(plain_spelling, known)])
    return collected & ((is_unit & (stated != _plain(units))) | differs)


def _plain(texts: pd.Series) -> pd.Series:
    return by_value(texts, lambda each: each.map(plain_spelling, na_action="ignore").astype(TEXT))
