"""Doses: which are of one drug, and which are of none."""

import re
from collections.abc import Sequence

import pandas as pd

from adam.derive.results import mixed_records
from adam.derive.surroundings import surroundings
from adam.errors import some
from adam.expression import variables_in
from adam.expression.syntax import is_condition, parse
from adam.frames.columns import NUMBER, TEXT
from adam.frames.keys import by_value
from adam.warning import warn

_PLACEBO = r"placebo|vehicle|\bpbo\b"
_STRENGTH = re.compile(
    r"\b[\d.,]+\s*([mµunk]?g|mcg|ml|iu|u|units?|%)(/\w+)*(?!\w)|\b(low|mid|medium|high|dose)\b",
    re.IGNORECASE,
)


def of_placebo(records: pd.DataFrame, value: str) -> pd.Series:
    """True where `value` is the dose of a placebo, which often has none."""
    drug = f"{value[:2]}TRT"
    if value[2:] != "DOSE" or drug not in records or records[drug].dtype != TEXT:
        return pd.Series(False, records.index)
    return by_value(
        records[drug], lambda each: each.str.contains(f"^(?:{_PLACEBO})", case=False, na=False)
    )


def check_treatments(
    records: pd.DataFrame, by: Sequence[str], value: str, where: str | None, name: str
) -> None:
    """Warn where doses of several drugs are pooled. Placebo, or another strength, is no other."""
    if is_condition(parse(value)):
        return
    stated = [*by, *variables_in(value, where, surroundings(records).only)]
    for dose in ("EXDOSE", "ECDOSE", "CMDOSE"):
        drug = f"{dose[:2]}TRT"
        if dose not in records or drug not in records or drug in stated:
            continue
        if records[drug].dtype != TEXT or records[dose].dtype != NUMBER:
            continue
        given = records[dose] > 0
        if value == "AVAL":
            given &= records["AVAL"] == records[dose]
        elif dose not in variables_in(value) or (dose == "CMDOSE" and value != dose):
            continue  # a formula may give equivalent doses of other medications
        drugs = by_value(records[drug], lambda each: each.map(_drug).astype(TEXT))
        pooled = records.loc[mixed_records(records.assign(**{drug: drugs}), given, by, drug).index]
        warn(
            "parameters-pooled",
            f"{name} pools the doses of several treatments: {some(sorted(pooled[drug].unique()))}.",
            f"Name the values of {drug} that count in `where`.",
            records=pooled,
            variables=[name, drug],
        )


def _drug(treatment: object) -> str | None:
    if not isinstance(treatment, str) or re.search(_PLACEBO, treatment, re.IGNORECASE):
        return None
    return " ".join(re.findall(r"\w+", _STRENGTH.sub("", treatment))) or None
