"""Checks of ADSL, and of other datasets against it."""

from collections.abc import Iterator
from functools import cache, partial

import pandas as pd

from adam.errors import some
from adam.frames.columns import DTYPES
from adam.frames.keys import positions_in, values_at
from adam.metadata import Dataset
from adam.schema.rules import (
    NUMERIC,
    PARAMETER_KINDS,
    Check,
    Prohibition,
    absent,
    cannot_check,
    check,
    checks_in,
    differs,
    family,
    has,
    names_matching,
    never_null,
    only_values,
    present,
    readable,
)
from adam.standards.variables import POPULATION_FLAGS


@check(22, "ADSL")
def one_record_per_subject(dataset: Dataset) -> Iterator[Prohibition]:
    if has(dataset, ["USUBJID"]):
        yield Prohibition(
            "USUBJID repeats", ("USUBJID",), lambda d: d["USUBJID"].duplicated(keep=False)
        )


@check(25, "ADSL")
def population_flags(dataset: Dataset) -> Iterator[Prohibition]:
    if not names_matching(dataset, ".*FL"):
        remedy = f"Add one of {some(POPULATION_FLAGS, 7)}."
        yield Prohibition("ADSL needs a population flag", remedy=remedy)
    yield from map(never_null, present(dataset, *POPULATION_FLAGS))


@check(27, "ADSL")
def periods(dataset: Dataset) -> Iterator[Prohibition]:
    for actual in names_matching(dataset, r"TRT\d\dA"):
        yield from absent(dataset, actual[:-1] + "P", actual)
    planned = names_matching(dataset, r"TRT\d\dP")
    for name in planned:
        if (period := int(name[3:5])) > 1:
            yield from absent(dataset, f"TRT{period - 1:02}P", name)
        if len(planned) > 1:
            for edge in "SE":
                yield from absent(dataset, f"TR{period:02}{edge}DT", "A study of several periods")


@check(28, "ADSL")
def treatment_end(dataset: Dataset) -> Iterator[Prohibition]:
    if not (ends := names_matching(dataset, r"TR\d\dEDT")):
        return
    types = NUMERIC if has(dataset, ends, *NUMERIC) else ("date",)
    yield from readable(dataset, "The end of treatment", ["TRTEDT", *ends], *types)
    if has(dataset, ["TRTEDT", *ends], *types):
        yield Prohibition(
            f"TRTEDT is not the latest of {', '.join(ends)}",
            ("TRTEDT", *ends),
            lambda d: d[ends].notna().any(axis=1) & (d["TRTEDT"] != d[ends].max(axis=1)),
        )


@check(29, "ADSL")
def randomization_date(dataset: Dataset) -> Iterator[Prohibition]:
    if has(dataset, ["RANDFL"], "text"):
        dated = present(dataset, "RANDDT")
        yield Prohibition(
            "RANDDT is not filled exactly where RANDFL is Y",
            ("RANDFL", *dated),
            lambda d: (d["RANDFL"] == "Y") != d[list(dated)].notna().any(axis=1),
        )


CHECKS = checks_in(globals())


def checks_against(adsl: Dataset) -> list[Check]:
    """The checks that need ADSL beside the dataset."""
    return [
        Check("agrees-with-adsl", 8, partial(_agrees, adsl)),
        Check("subject-in-adsl", 9, partial(_known_subjects, adsl)),
        Check("treatments-of-adsl", 44, partial(_treatments, adsl)),
        Check("periods-of-adsl", 45, partial(_known_periods, adsl)),
    ]


def _agrees(adsl: Dataset, dataset: Dataset) -> Iterator[Prohibition]:
    yield from readable(dataset, "Agreement with ADSL", ["USUBJID"], "text")
    if not has(dataset, ["USUBJID"], "text"):
        return
    positions = cache(lambda: positions_in(adsl.data, dataset.data, ["USUBJID"]))

    def broken(name: str, data: pd.DataFrame) -> pd.Series:
        return differs(data[name], values_at(adsl.data[name], positions())) & (positions() >= 0)

    for name in present(adsl, *dataset.variables):
        here, there = dataset.variables[name], adsl.variables[name]
        remedy = "Copy it from ADSL, or give it another name."
        pairs = {
            # A blank label is check 4's.
            "label": (here.label or there.label, there.label or here.label),
            "type": (family(here.type), family(there.type)),
            "format": (here.display_format, there.display_format),
        }
        for what, (ours, theirs) in pairs.items():
            if ours != theirs:
                cause = f"The {what} of {name} is {ours!r}, but {theirs!r} in ADSL"
                yield Prohibition(cause, remedy=remedy, about=name)
        if DTYPES[here.type] != DTYPES[there.type]:
            yield cannot_check(f"{name} was not compared: its type differs in ADSL", name)
        elif name != "USUBJID":
            yield Prohibition(
                f"{name} differs from ADSL.{name}", (name,), partial(broken, name), remedy
            )


def _known_subjects(adsl: Dataset, dataset: Dataset) -> Iterator[Prohibition]:
    yield from readable(dataset, "The subject", ["USUBJID"], "text")
    if has(dataset, ["USUBJID"], "text"):
        yield only_values("USUBJID", adsl.data["USUBJID"].array, "USUBJID is not in ADSL")


def _treatments(adsl: Dataset, dataset: Dataset) -> Iterator[Prohibition]:
    any_treatment = r"TRT(\d\d|SEQ)?[PA]|(TRT|TR\d\d|TSEQ)[PA]G\d+|ARM|ACTARM"
    if dataset.kind in PARAMETER_KINDS and not names_matching(dataset, any_treatment):
        yield Prohibition(
            "There is no treatment variable", remedy="Add TRTP, or copy TRT01P from ADSL."
        )
    for name in names_matching(dataset, "TRT[PA]", "text"):
        sources = names_matching(adsl, rf"TRT\d\d{name[-1]}", "text")
        values = [value for source in sources for value in adsl.data[source].dropna().unique()]
        yield only_values(name, values, f"{name} is not a value of TRTxx{name[-1]} in ADSL")


def _known_periods(adsl: Dataset, dataset: Dataset) -> Iterator[Prohibition]:
    if has(dataset, ["APERIOD"], *NUMERIC):
        planned = [name[3:5] for name in names_matching(adsl, r"TRT\d\dP")]
        known = [int(xx) for xx in planned if has(adsl, [f"TR{xx}SDT", f"TR{xx}EDT"])]
        yield only_values("APERIOD", known, "APERIOD has no TRTxxP, TRxxSDT and TRxxEDT in ADSL")
