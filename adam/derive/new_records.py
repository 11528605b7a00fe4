"""What the steps that add records share: which variables a new record takes."""

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from adam.derive.aggregates import Statistic, aggregate
from adam.derive.arguments import Constant, Pick
from adam.derive.description import describe
from adam.derive.frames import need, with_constants
from adam.derive.ordering import group_ids
from adam.derive.phrases import value_phrase
from adam.derive.surroundings import surroundings
from adam.errors import DataError, DefinitionError
from adam.frames.arrays import Array
from adam.frames.columns import NUMBER, show_records
from adam.frames.keys import keys_of, values_at
from adam.metadata import Codelist, Term

_FAMILIES = {
    "USUBJID": "STUDYID",
    "PARAMCD": r"PARAMN?|PARCAT\d+N?",
    "AVISITN?": "AVISITN?|AWRANGE|AWLO|AWHI|AWTARGET|AWU",
    "VISIT(NUM)?": "VISIT(NUM)?",
    "ATPTN?": "ATPTN?",
    "APERIODC?": "APERIODC?|TRT[PA]N?",
    "APHASEN?": "APHASEN?",
}
_DATES = ("ADT", "ADY", "ADTM")
_FROM_BASELINE = r"P?CHG|R2BASE|SHIFT\d+"


def companions(data: pd.DataFrame, names: Iterable[str]) -> list[str]:
    """These variables and those that follow from them, as PARAM does from PARAMCD."""
    names = list(names)
    patterns = [kin for key, kin in _FAMILIES.items() if any(re.fullmatch(key, n) for n in names)]
    kin = [name for name in data.columns if any(re.fullmatch(p, name) for p in patterns)]
    return list(dict.fromkeys([*names, *kin]))


def group_records(
    data: pd.DataFrame,
    by: Sequence[str],
    groups: pd.Series,
    *,
    keep: Sequence[str] = (),
    shared: Sequence[str] = (),
    dated: Pick | None = None,
) -> pd.DataFrame:
    """A record for each group, indexed by its number.

    Variables in `keep` must have one value in the group. Those in `shared`, and the companions of
    `by`, are missing where they have several.
    """
    need(data, *keep, "ADT" if dated else None)
    names = list(dict.fromkeys([*companions(data, [*by, *keep]), *shared]))
    numbers, index = pd.factorize(groups, sort=True)
    columns = {}
    for name in names:
        rows, several = single_values(data[name], numbers, len(index))
        if name in keep and several.any():
            raise DataError(
                f"{name} has several values within "
                f"{show_records(data[several[numbers]], [*by, name])}. "
                "Add it to `by`, or take it out of `keep`."
            )
        columns[name] = values_at(data[name], np.where(several, -1, rows), index)
    records = pd.DataFrame(columns, index, copy=False)
    records.attrs = dict(data.attrs)
    for name in _DATES if dated else ():
        if name in data:
            records[name] = aggregate(data[name], groups, "min" if dated == "first" else "max")
    return records


def single_values(values: pd.Series, groups: Array, count: int) -> tuple[Array, Array]:
    """For each group: a record that has a value (or -1), and whether another differs from it."""
    [filled] = np.nonzero(values.notna().to_numpy())
    rows, several = np.full(count, -1), np.zeros(count, bool)
    rows[groups[filled]] = filled
    differ = np.asarray(values.array.take(filled) != values.array.take(rows[groups[filled]]))
    if values.dtype == NUMBER and differ.any():
        keys = keys_of(values.to_frame("value"), ["value"])  # which ignore floating-point noise
        differ = keys[filled] != keys[rows[groups[filled]]]
    several[groups[filled][differ]] = True
    return rows, several


def summarise(
    data: pd.DataFrame,
    by: Sequence[str],
    statistic: Statistic,
    *,
    keep: Sequence[str] = (),
    shared: Sequence[str] = (),
    dated: Pick | None = None,
    min_count: int = 1,
) -> pd.DataFrame:
    """A record for each group that has enough values, with their statistic as AVAL."""
    need(data, "AVAL")
    data = data[data["AVAL"].notna()]
    groups = group_ids(data, by)
    records = group_records(data, by, groups, keep=keep, shared=shared, dated=dated)
    records["AVAL"] = aggregate(data["AVAL"], groups, statistic)
    return records[groups.value_counts().reindex(records.index) >= min_count]


def assign(records: pd.DataFrame, values: Mapping[str, Constant], whose: str) -> pd.DataFrame:
    """Set constants on new records ('' clears), and say so in each variable's method."""
    for name, value in values.items():
        text = {"AVISITN": "AVISIT", "PARAMN": "PARAM", "ATPTN": "ATPT"}.get(name, "")
        terms = () if value == "" else (Term(value, str(values.get(text, ""))),)
        describe(
            name,
            f"{value_phrase(value) if terms else 'Blank'} on {whose}.",
            codelist=None if name.endswith("FL") else Codelist(name, terms),
        )
    return with_constants(records, **values)


def refuse_after_change(data: pd.DataFrame) -> None:
    """A copied baseline record would keep a missing change, and drop out of the analysis."""
    known = surroundings(data)
    for name in data.columns:
        if not re.fullmatch(_FROM_BASELINE, name) or data[name].isna().all():
            continue
        if known.derived is None or name in known.derived:
            raise DefinitionError(
                f"{name} is already derived, and would be wrong on the new records. "
                "Move add_change and add_shift after this step."
            )
        if name in known.kept:
            raise DefinitionError(
                f"{name} comes from the source, and would be wrong on the new records. "
                "Take it out of `keep`, or add these records in the source, before add_change."
            )
