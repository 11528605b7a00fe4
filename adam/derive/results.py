"""Checks of collected results: that none is lost for being in words, and that like meets like."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from adam.derive.surroundings import surroundings
from adam.errors import some
from adam.expression import select, variables_in
from adam.expression.functions import LIMIT
from adam.frames.columns import NUMBER, TEXT
from adam.frames.keys import Distinct, by_value, distinct_records, positions_in, repeats
from adam.frames.spellings import plain_spelling
from adam.warning import warn

_RESULT = re.compile(r"AVAL|BASE|P?CHG|R2BASE|(\w\w)(STRES[NC]|ORRES)")
_CHOOSES_PARAMETERS = re.compile(r"PARAM(CD|N)?|PARCAT\d+N?|\w\w(TEST(CD)?|S?CAT)")
_UNITS = {"STRESN": "STRESU", "STRESC": "STRESU", "ORRES": "ORRESU", "DOSE": "DOSU"}
_NO_RESULT = (
    r"N[./]?[AD]\.?|NOT (DONE|APPLICABLE|AVAILABLE|COLLECTED|ASSESSED|PERFORMED|ANSWERED)"
    r"|UNK(NOWN)?|MISSING|REFUSED|\."
)


def is_result(name: str) -> bool:
    return bool(_RESULT.fullmatch(name))


def qualifiers(data: pd.DataFrame, names: Sequence[str]) -> list[str]:
    """The variables that tell what these values are: their test, unit, status and text."""
    suffixes = ("TESTCD", "STRESC", "STRESU", "ORRES", "ORRESU", "DOSU", "STAT", "OCCUR")
    wanted = [name[:2] + suffix for name in names for suffix in suffixes]
    wanted += [f"{name[:2]}TRT" for name in names if name[2:] == "DOSE"]
    if "AVAL" in names:
        wanted += ["EXDOSE", "EXTRT"]
    return [name for name in dict.fromkeys(["PARAMCD", "PARAM", *wanted]) if name in data]


def not_done(data: pd.DataFrame) -> pd.Series:
    """True on the records that say that their test or event did not take place."""
    said = pd.Series(False, data.index)
    for name in data.columns:
        if word := {"STAT": "NOT DONE", "OCCUR": "N"}.get(name[2:]):
            said |= data[name] == word
    return said


def _matches(text: pd.Series, pattern: str) -> pd.Series:
    return by_value(
        text, lambda each: each.str.fullmatch(f"({pattern})", case=False, na=False)
    ).astype(bool)


def _in_words(data: pd.DataFrame, number: str, test: str, lacking: pd.Series) -> pd.DataFrame:
    """Of the `lacking` records, those with text in the place of the --STRESN that is expected."""
    names = (number[:2] + suffix for suffix in ("STRESC", "ORRES"))
    texts = [name for name in names if name in data and data[name].dtype == TEXT]
    if not texts or not (lacking := lacking & data[number].isna()).any():
        return data[:0]
    records = data[lacking]
    text = records[texts[0]].fillna(records[texts[-1]])
    expected = _matches(text, LIMIT) | _matches(text, r"[-+]?[\d.]+")
    if test in data:
        expected |= records[test].isin(data[test][data[number].notna()].unique())
    return records[text.notna() & expected & ~_matches(text, _NO_RESULT) & ~not_done(records)]


def _warn_of_words(records: pd.DataFrame, number: str, target: str, leave_out: str) -> None:
    text = next((n for n in (f"{number[:2]}STRESC", f"{number[:2]}ORRES") if n in records), "")
    warn(
        "result-not-numeric",
        f"A result is in words or beyond a limit and has no {number}, so it is not in {target}.",
        f"Give it a number, as with coalesce({number}, limit({text})). {leave_out}",
        records=records,
        variables=[target, "PARAMCD", f"{number[:2]}TESTCD", text],
    )


def check_results_read(records: pd.DataFrame, value: str, values: pd.Series, name: str) -> None:
    """Warn where a step reads --STRESN from records whose result is only text."""
    for number in (each for each in variables_in(value) if each[2:] == "STRESN"):
        lost = _in_words(records, number, f"{number[:2]}TESTCD", values.isna())
        _warn_of_words(lost, number, name, "If it is meant to be left out, say so in `where`.")


def check_analysis_values(data: pd.DataFrame, left_out: Iterable[str | None]) -> None:
    """For a dataset whose steps have all run, since any of them may fill AVAL or AVALC.

    `left_out` are the conditions of the records that the study says have no AVAL.
    """
    if "AVAL" not in data or "PARAMCD" not in data or data["AVAL"].dtype != NUMBER:
        return
    lacking = data["AVAL"].isna()
    for condition in left_out:
        if {*variables_in(condition)} <= {*data.columns}:
            lacking &= ~select(data, condition)
    if "AVALC" in data:
        lacking &= data["AVALC"].isna() | _beyond_a_limit(data)
    if "DTYPE" in data:
        lacking &= data["DTYPE"].isna()
    for number in (n for n in data.columns if n[2:] == "STRESN" and data[n].dtype == NUMBER):
        lost = _in_words(data, number, "PARAMCD", lacking)
        _warn_of_words(lost, number, "AVAL", _how_to_leave_out(data, lost, f"{number[:2]}SEQ"))
        if (unit := f"{number[:2]}STRESU") in data:
            unconverted = (data["AVAL"] == data[number]) & (data["AVAL"] != 0)
            _check_units(data, unconverted, ["PARAMCD"], unit, "AVAL")


def _beyond_a_limit(data: pd.DataFrame) -> pd.Series:
    """True on a result such as >14 of a parameter that has numbers, whose mean it would move."""
    beyond = pd.Series(False, data.index)
    for name in data.columns:
        if (name == "AVALC" or name[2:] == "STRESC") and data[name].dtype == TEXT:
            beyond |= _matches(data[name], LIMIT)
    return beyond & data["PARAMCD"].isin(data["PARAMCD"][data["AVAL"].notna()].unique())


def _how_to_leave_out(data: pd.DataFrame, lost: pd.DataFrame, sequence: str) -> str:
    """A record that a step made from another has that record's sequence number."""
    if len(lost) and {"USUBJID", sequence} <= {*data.columns}:
        codes = distinct_records(data, ["USUBJID", sequence, "PARAMCD"]).dropna()
        shared = codes[repeats(codes, ["USUBJID", sequence])]
        if (positions_in(shared, lost, ["USUBJID", sequence]) >= 0).any():
            return (
                "Do so before another parameter is derived from it. If it is meant to have no "
                "such parameter, leave it out with that step's `where`, and choose it with `only` "
                "beside `add_variable: {name: AVAL, value: missing}`."
            )
    return (
        "To leave it out, choose it with `only` beside `add_variable: {name: AVAL, value: "
        "missing}`. For a result in words, it is enough to put its text in AVALC."
    )


def mixed_records(
    data: pd.DataFrame, rows: pd.Series, by: Sequence[str], kind: str
) -> pd.DataFrame:
    """Of these rows, those of the groups in which `kind` has several values."""
    if kind in by or data[kind].dtype != TEXT or data[kind].nunique() < 2:
        return data[:0]
    rows = rows & data[kind].notna()
    kinds = distinct_records(data[[*by, kind]][rows], [*by, kind])
    kinds[kind] = by_value(kinds[kind], lambda each: each.map(plain_spelling).astype(TEXT))
    kinds = distinct_records(kinds, [*by, kind])
    several = kinds[repeats(kinds, by)]
    if several.empty:
        return data[:0]
    return data[rows & np.asarray(positions_in(several, data, by) >= 0)]


def _check_units(
    data: pd.DataFrame, rows: pd.Series, by: Sequence[str], unit: str, name: str
) -> None:
    records = mixed_records(data, rows, by, unit)
    warn(
        "parameters-pooled",
        f"{name} pools values in several units: {some(sorted(records[unit].unique()))}.",
        "Convert them to one unit or keep them apart. If the units are the same, give them one "
        "name with the source's `recode`.",
        records=records,
        variables=[name, "PARAMCD", unit],
    )


def check_pooling(
    records: pd.DataFrame,
    by: Sequence[str],
    value: str,
    where: str | None,
    name: str,
    *,
    is_total: bool = False,
) -> None:
    """Warn where the values of a group are of several parameters, or in several units.

    A condition that chooses the parameters says that they belong together, and so does a total
    of answers that have no unit.
    """
    read = variables_in(value)
    stated = [*read, *variables_in(where, surroundings(records).only)]
    for each in read:
        test = "PARAMCD" if "PARAMCD" in records else f"{each[:2]}TESTCD"
        unit = each[:2] + _UNITS[each[2:]] if each[2:] in _UNITS else ""
        chosen = any(map(_CHOOSES_PARAMETERS.fullmatch, stated))
        if is_result(each) and test in records and not chosen:
            pooled = mixed_records(records, records[each].notna(), by, test)
            if len(pooled) and (not is_total or _has_units(pooled, unit)):
                warn(
                    "parameters-pooled",
                    f"{name} is taken from several parameters together: "
                    f"{some(sorted(pooled[test].unique()))}.",
                    f"Add {test} to `by`, or name the parameters that are meant in `where`.",
                    records=pooled,
                    variables=[name, test],
                )
                return
        if unit in records and unit not in stated:
            counted = records[each].notna()
            if each[2:] == "DOSE":  # none is none in any unit
                counted &= records[each] != 0
            _check_units(records, counted, by, unit, name)


def _has_units(records: pd.DataFrame, unit: str) -> bool:
    if unit in records:
        return bool(records[unit].notna().any())
    return "PARAM" in records and bool(Distinct(records["PARAM"]).values.str.endswith(")").any())
