"""Checks of the basic data structure, time to event included."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from adam.frames.arrays import Array
from adam.frames.keys import by_value, group_numbers, keys_of, repeats, values_at
from adam.metadata import Dataset
from adam.schema.declared import NAME, NAME_RULE
from adam.schema.rules import (
    NUMERIC,
    PARAMETER_KINDS,
    Prohibition,
    absent,
    check,
    checks_in,
    determines,
    differs,
    filled_only_with,
    has,
    names_matching,
    never_null,
    one_to_one,
    present,
    readable,
)

_BASELINE_OF = {"BASE": "AVAL", "BASEC": "AVALC", "BNRIND": "ANRIND", "BTOXGR": "ATOXGR"}
# Wide enough for another order of floating-point operations, too narrow for a rounded value.
_TOLERANCE = 1e-9


@check(30, *PARAMETER_KINDS)
def parameter_and_value(dataset: Dataset) -> Iterator[Prohibition]:
    yield from readable(dataset, "The parameter", ["PARAM", "PARAMCD"])
    yield from map(never_null, present(dataset, "PARAM", "PARAMCD"))
    if not present(dataset, "AVAL", "AVALC"):
        yield Prohibition(
            f"AVAL or AVALC is required in a dataset of kind {dataset.kind}", about="AVAL"
        )


@check(31, *PARAMETER_KINDS)
def parameter_codes(dataset: Dataset) -> Iterator[Prohibition]:
    if has(dataset, ["PARAMCD"], "text"):
        yield Prohibition(
            "PARAMCD is not shaped like a variable name",
            ("PARAMCD",),
            lambda d: by_value(d["PARAMCD"], lambda codes: ~codes.str.match(f"{NAME}$", na=True)),
            NAME_RULE,
        )


@check(32, *PARAMETER_KINDS)
def parameter_matches_code(dataset: Dataset) -> Iterator[Prohibition]:
    yield from readable(dataset, "The parameter", ["PARAM", "PARAMCD"])
    for code in present(dataset, "PARAMCD", "PARAMN"):
        if has(dataset, ["PARAM"]):
            yield from one_to_one(code, "PARAM")


@check(33, *PARAMETER_KINDS)
def one_category_per_parameter(dataset: Dataset) -> Iterator[Prohibition]:
    yield from readable(dataset, "The parameter", ["PARAMCD"])
    if has(dataset, ["PARAMCD"]):
        yield from (
            determines("PARAMCD", n) for n in names_matching(dataset, r"(PARCAT|M?CRIT)\d+")
        )


@check(34, *PARAMETER_KINDS)
def value_matches_text(dataset: Dataset) -> Iterator[Prohibition]:
    yield from readable(dataset, "The parameter", ["PARAMCD"])
    for pair in (("AVISIT", "AVISITN"), ("ATPT", "ATPTN"), ("AVAL", "AVALC")):
        if has(dataset, ["PARAMCD", *pair]):
            yield from one_to_one(*pair, ("PARAMCD",))


def _baseline_group(dataset: Dataset) -> tuple[str, ...]:
    """The variables that share a baseline, or none if the dataset cannot have baselines."""
    if has(dataset, ["USUBJID", "PARAMCD", "ABLFL"], "text"):
        return present(dataset, "USUBJID", "PARAMCD", "BASETYPE")
    return ()


def _no_baseline_group(dataset: Dataset, *subjects: str) -> Iterator[Prohibition]:
    for name in present(dataset, *subjects):
        yield from readable(dataset, name, ["USUBJID", "PARAMCD", "ABLFL"], "text")


def _baseline_rows(data: pd.DataFrame, group: tuple[str, ...]) -> tuple[Array, Array]:
    """For every record, how many baseline records its group has, and the position of one."""
    groups = group_numbers(keys_of(data, group))
    [flagged] = np.nonzero((data["ABLFL"] == "Y").to_numpy())
    positions = np.full(groups.max(initial=0) + 1, -1)
    positions[groups[flagged]] = flagged
    return np.bincount(groups[flagged], minlength=len(positions))[groups], positions[groups]


@check(35, *PARAMETER_KINDS)
def one_baseline(dataset: Dataset) -> Iterator[Prohibition]:
    yield from _no_baseline_group(dataset, "ABLFL")
    if group := _baseline_group(dataset):
        yield Prohibition(
            f"ABLFL is Y more than once per {', '.join(group)}",
            (*group, "ABLFL"),
            lambda d: repeats(d.loc[d["ABLFL"] == "Y", list(group)], group).reindex(
                d.index, fill_value=False
            ),
            "Break the tie, or tell the baselines apart with BASETYPE.",
        )


@check(36, *PARAMETER_KINDS)
def baseline_has_record(dataset: Dataset) -> Iterator[Prohibition]:
    if not (bases := present(dataset, "BASE", "BASEC")):
        return
    yield from absent(dataset, "ABLFL", bases[0])
    yield from _no_baseline_group(dataset, *bases)
    if group := _baseline_group(dataset):
        yield Prohibition(
            f"{' or '.join(bases)} is filled, but no record of the same {', '.join(group)} "
            "has ABLFL = Y",
            (*group, *bases, "ABLFL"),
            lambda d: d[list(bases)].notna().any(axis=1) & (_baseline_rows(d, group)[0] == 0),
        )


@check(37, *PARAMETER_KINDS)
def baseline_value(dataset: Dataset) -> Iterator[Prohibition]:
    group = _baseline_group(dataset)
    yield from _no_baseline_group(dataset, *_BASELINE_OF)
    for base in present(dataset, *_BASELINE_OF):
        value, types = _BASELINE_OF[base], NUMERIC if base == "BASE" else ["text"]
        yield from readable(dataset, base, [base, value], *types)
        if group and has(dataset, [base, value], *types):
            yield _equals_baseline(base, value, group)


def _equals_baseline(base: str, value: str, group: tuple[str, ...]) -> Prohibition:
    def broken(data: pd.DataFrame) -> pd.Series:
        count, first = _baseline_rows(data, group)
        expected = values_at(data[value], first, data.index)
        # With no baseline record or with several, checks 35 and 36 speak.
        return (count == 1) & data[base].notna() & differs(data[base], expected)

    cause = f"{base} is not the {value} of the baseline record"
    return Prohibition(cause, (*group, base, value, "ABLFL"), broken)


@check(38, *PARAMETER_KINDS)
def baseline_type(dataset: Dataset) -> Iterator[Prohibition]:
    bases = present(dataset, "BASE", "BASEC")
    if bases and has(dataset, ["PARAMCD", "BASETYPE"]):
        yield Prohibition(
            "BASETYPE is missing beside a baseline value, though the parameter uses it",
            ("PARAMCD", "BASETYPE", *bases),
            lambda d: (
                d["BASETYPE"].isna()
                & d[list(bases)].notna().any(axis=1)
                & d["PARAMCD"].isin(d.loc[d["BASETYPE"].notna(), "PARAMCD"].unique())
            ),
        )


def _formula(
    dataset: Dataset, name: str, words: str, compute: Callable[[pd.Series, pd.Series], pd.Series]
) -> Iterator[Prohibition]:
    def broken(data: pd.DataFrame) -> pd.Series:
        expected = compute(data["AVAL"], data["BASE"])
        error = (data[name] - expected).abs()
        return data[name].notna() & ~(error <= _TOLERANCE * data[name].abs().clip(lower=1))

    if has(dataset, [name]):
        yield from readable(dataset, name, [name, "AVAL", "BASE"], *NUMERIC)
    if has(dataset, [name, "AVAL", "BASE"], *NUMERIC):
        shown = (*present(dataset, "PARAMCD"), name, "AVAL", "BASE")
        yield Prohibition(f"{name} is not {words}", shown, broken)


@check(39, *PARAMETER_KINDS)
def change(dataset: Dataset) -> Iterator[Prohibition]:
    return _formula(dataset, "CHG", "AVAL - BASE", lambda aval, base: aval - base)


@check(40, *PARAMETER_KINDS)
def relative_change(dataset: Dataset) -> Iterator[Prohibition]:
    words = "100 * (AVAL - BASE) / BASE"
    yield from _formula(dataset, "PCHG", words, lambda aval, base: 100 * (aval - base) / base)
    yield from _formula(dataset, "R2BASE", "AVAL / BASE", lambda aval, base: aval / base)


@check(42, *PARAMETER_KINDS)
def criteria(dataset: Dataset) -> Iterator[Prohibition]:
    for text in names_matching(dataset, r"CRIT\d+"):
        yield from absent(dataset, f"{text}FL", text)
    for flag in names_matching(dataset, r"CRIT\d+FL"):
        yield from absent(dataset, flag[:-2], flag)
        if has(dataset, [flag[:-2]]):
            yield filled_only_with(flag, flag[:-2])


@check(43, *PARAMETER_KINDS)
def one_category_per_value(dataset: Dataset) -> Iterator[Prohibition]:
    for category in names_matching(dataset, r"(AVAL|BASE|CHG|PCHG)CAT\d"):
        yield from readable(dataset, category, ["PARAMCD", value := category[:-4]])
        if has(dataset, ["PARAMCD", value]):
            yield determines(value, category, ("PARAMCD",))


@check(47, *PARAMETER_KINDS)
def censoring_codes(dataset: Dataset) -> Iterator[Prohibition]:
    if dataset.kind == "TTE":
        for name in ("AVAL", "CNSR"):
            yield from absent(dataset, name, "Time to event")
    if has(dataset, ["CNSR"], *NUMERIC):
        yield Prohibition(
            "CNSR is not a whole number from 0 up",
            ("CNSR",),
            lambda d: (d["CNSR"] < 0) | (d["CNSR"] % 1 > 0),
        )


@check(48, *PARAMETER_KINDS)
def event_times(dataset: Dataset) -> Iterator[Prohibition]:
    for name in present(dataset, "EVNTDESC", "CNSDTDSC"):
        yield from absent(dataset, "CNSR", name)
    if has(dataset, ["CNSR"]):
        for choices in (["AVAL"], ["STARTDT", "STARTDTM"], ["ADT", "ADTM"]):
            if others := present(dataset, *choices):
                yield filled_only_with("CNSR", *others)
            elif choices != ["AVAL"]:  # the guide permits this, and PMDA's rules do not
                cause = f"There is no {' or '.join(choices)} beside CNSR"
                yield Prohibition(cause, warning=True, about=choices[0])
        for name in present(dataset, "EVNTDESC", "CNSDTDSC"):
            yield filled_only_with(name, "CNSR")


CHECKS = checks_in(globals())
