"""Reads times and censoring, and counts risk sets."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from adam.errors import DefinitionError
from adam.frames.noise import without_noise
from analysis.basic.records import Floats, Integers, numbers, refuse

Flags = NDArray[np.bool_]


def status_variable(censor: str | None, event: str | None) -> str:
    if censor and event:
        raise DefinitionError("Name either a censor variable or an event variable, not both.")
    return event or censor or "CNSR"


def outcomes(
    data: pd.DataFrame, time: str, censor: str | None, event: str | None
) -> tuple[Floats, Flags]:
    """The times, and whether each is an event's. Times that differ only by noise are tied."""
    name = status_variable(censor, event)
    times, status = without_noise(numbers(data, time)), numbers(data, name)
    refuse(data, times < 0, time, "is negative")
    if event:
        refuse(data, ~np.isin(status, (0, 1)), name, "must be 1 for an event and 0 otherwise")
        return times, status == 1
    rule = "must be 0 for an event and a positive whole number otherwise"
    refuse(data, (status < 0) | (status % 1 != 0), name, rule)
    return times, status == 0


def status_warnings(event: str | None) -> tuple[str, ...]:
    if event != "CNSR":
        return ()
    return (
        "CNSR = 1 was taken as an event, but in ADaM it means censored. "
        'Unless that is intended, give censor="CNSR".',
    )


def repeated_subjects(data: pd.DataFrame) -> tuple[str, ...]:
    """Several records for a subject usually mean that no parameter was selected."""
    if "USUBJID" not in data or not (extra := data["USUBJID"].dropna().duplicated().sum()):
        return ()
    return (f"{extra:,} records repeat a USUBJID, and each was counted as another subject.",)


def risk_sets(
    times: Floats, events: Flags, groups: Integers, size: int
) -> tuple[Floats, Floats, Floats, Floats]:
    """The distinct times and, by time and group, the numbers at risk, failing and censored."""
    distinct, at = np.unique(times, return_inverse=True)
    cells = at * size + groups
    failed, censored = (
        np.bincount(cells, flags, len(distinct) * size).reshape(-1, size).astype(float)
        for flags in (events, ~events)
    )
    return distinct, np.cumsum((failed + censored)[::-1], axis=0)[::-1], failed, censored
