"""What ADSL, ADTLFB, ADTTE, ADAE and ADQS must hold by their nature, beyond the published rules.

A study may have a reason to break one of these rules, so a build only warns of it.
"""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from adam.frames.keys import by_value
from adam.frames.noise import difference
from adam.metadata import Dataset
from adam.schema.rules import NUMERIC, Prohibition, check, checks_in, has, names_matching, present

expectation = partial(Prohibition, warning=True, fails_schema=True)
# ADaM has no variable but PARAM to say that AVAL is a change or a logarithm.
_SIGNED = r"(?i)\b(?:change|chg|difference|reduction|decrease|log(?:\d+|arithm)?|ln)\b"
_OCCASION = ("ASEQ", "APHASE", "APERIOD", "ASPER", "AVISIT", "AVISITN", "ATPT", "ATPTN", "DTYPE")
_DAY = ("BASETYPE", "VISIT", "VISITNUM", "ADT", "ADTM", "ADY", "ASTDT", "AENDT")


def record_identity(dataset: Dataset) -> tuple[str, ...]:
    """The variables in which no two records agree, if the dataset's nature says so."""
    if dataset.kind == "AE":
        needed, further = ["USUBJID", "AESEQ"], present(dataset, *_OCCASION)
    elif dataset.kind == "TTE":
        needed, further = ["USUBJID", "PARAMCD"], present(dataset, *_OCCASION)
    elif dataset.name.startswith(("ADTLFB", "ADQS")):
        needed, further = ["USUBJID", "PARAMCD"], present(dataset, *_OCCASION, *_DAY)
        if dataset.name.startswith("ADQS"):  # a form may be filled in twice, unlike a day
            further += tuple(names_matching(dataset, r"(QS|SRC)SEQ|ANL\d\dFL"))
    else:
        return ()
    return (*needed, *further) if has(dataset, needed) else ()


@check(None, "ADSL", "BDS", "TTE")
def possible_values(dataset: Dataset) -> Iterator[Prohibition]:
    if dataset.kind == "ADSL" and has(dataset, ["AGE"], *NUMERIC):
        yield expectation("AGE is negative", ("AGE",), lambda d: d["AGE"] < 0)
    if not has(dataset, ["AVAL"], *NUMERIC):
        return
    if dataset.kind == "TTE":
        yield from _event_times(dataset)
    elif dataset.name.startswith("ADTLFB"):
        yield from _amounts(dataset)
    elif dataset.name.startswith("ADQS"):
        yield from _scores(dataset)


def _event_times(dataset: Dataset) -> Iterator[Prohibition]:
    if has(dataset, ["CNSR"]):
        yield expectation(
            "AVAL is a negative time",
            ("AVAL", "CNSR"),
            lambda d: (d["AVAL"] < 0) & d["CNSR"].notna(),
            "Leave out events before the origin, or correct the dates.",
        )
    if has(dataset, ["CNSR"]) and dataset.name.startswith("ADTTE"):
        yield expectation(
            "CNSR is missing beside a time",
            ("CNSR", "AVAL"),
            lambda d: d["CNSR"].isna() & d["AVAL"].notna(),
            "Say whether the time is that of an event or is censored.",
        )
    if has(dataset, ["ADT", "STARTDT"], "date") or has(dataset, ["ADT", "STARTDT"], *NUMERIC):
        yield expectation(
            "ADT is before STARTDT", ("ADT", "STARTDT"), lambda d: d["ADT"] < d["STARTDT"]
        )


def _amounts(dataset: Dataset) -> Iterator[Prohibition]:
    if not has(dataset, ["PARAM"], "text"):
        return

    def param_has(data: pd.DataFrame, pattern: str) -> pd.Series:
        return by_value(data["PARAM"], lambda texts: texts.str.contains(pattern, na=False))

    remedy = "Correct the source. If the parameter is a change or a logarithm, say so in PARAM."
    yield expectation(
        "AVAL is a negative amount",
        ("AVAL", "PARAM"),
        lambda d: _exceeds(0, d["AVAL"]) & ~param_has(d, _SIGNED),
        remedy,
    )
    yield expectation(
        "AVAL is a percentage above 100",
        ("AVAL", "PARAM"),
        lambda d: _exceeds(d["AVAL"], 100) & param_has(d, r"\(%\)$") & ~param_has(d, _SIGNED),
        remedy,
    )


def _scores(dataset: Dataset) -> Iterator[Prohibition]:
    if has(dataset, ["SCALELO", "SCALEHI"], *NUMERIC):
        yield expectation(
            "AVAL is outside SCALELO to SCALEHI",
            ("AVAL", "SCALELO", "SCALEHI"),
            lambda d: _exceeds(d["SCALELO"], d["AVAL"]) | _exceeds(d["AVAL"], d["SCALEHI"]),
        )


def _exceeds(left: pd.Series | float, right: pd.Series | float) -> pd.Series:
    """Greater, by more than floating-point noise."""
    gap: pd.Series = left - right
    found = gap > 0
    return found & (difference(left, right) > 0) if found.any() else found


CHECKS = checks_in(globals())
