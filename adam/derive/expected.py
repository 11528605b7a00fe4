"""Records that every subject is due, whether or not anything was collected."""

from collections.abc import Collection, Mapping, Sequence
from typing import Annotated

import pandas as pd
from pydantic import Field

from adam.dates.cutoff import cutoff_day, cutoff_rule, is_after_cutoff
from adam.derive.arguments import Frame, NewName
from adam.derive.computed import (
    as_parameter,
    describe_parameter_variables,
    refuse_existing_parameters,
)
from adam.derive.declaration import step
from adam.derive.description import describe, describe_records
from adam.derive.followback.windows import Window, Windows, describe_windows, last_day_rule
from adam.derive.frames import append, as_step_input, need, with_constants
from adam.derive.phrases import in_words, where_phrase
from adam.expression import Condition, select
from adam.warning import warn


@step
def add_expected_records(
    data: pd.DataFrame,
    *,
    subjects: Frame,
    among: Condition | None = None,
    windows: Windows,
    parameters: Annotated[Mapping[NewName, str], Field(min_length=1)],
) -> pd.DataFrame:
    """A record with no value for each subject, window and parameter, for later steps to fill.

    `among` chooses the subjects, and `parameters` maps PARAMCD to PARAM. ASTDT and AENDT are the
    window's first and last day. A subject who lacks a window's anchor gets no record for it.
    A window that ends after a data cut-off is not due yet, and gets none either.
    """
    describe_parameter_variables()
    describe_records(
        f"{in_words(parameters)}: a record for each window of each subject{where_phrase(among)}."
        + cutoff_rule(" A window that ends after {cutoff} has none.")
    )
    describe_spans(windows, subjects)
    refuse_existing_parameters(data, list(parameters))
    spans = spans_of(as_step_input(subjects[select(subjects, among)]), windows)
    warn_of_no_spans(spans, parameters)
    spans = spans[~is_after_cutoff(spans["AENDT"])]
    return append(data, *(as_parameter(spans, code, name) for code, name in parameters.items()))


def warn_of_no_spans(spans: pd.DataFrame, codes: Collection[str]) -> None:
    if spans.empty and cutoff_day() is None:
        warn(
            "no-records",
            f"No record of {in_words(codes)} is added, as no chosen subject has a window's anchor.",
            "Correct `among`, or the anchors.",
            variables=["PARAMCD"],
            values=codes,
        )


def describe_spans(windows: Sequence[Window], subjects: pd.DataFrame) -> None:
    describe_windows(windows, subjects, "The window that the record is for")
    describe("ASTDT", "The first day of the window.", sources=["AVISIT"], type="date")
    describe("AENDT", last_day_rule(), sources=["AVISIT"], type="date")


def spans_of(subjects: pd.DataFrame, windows: Sequence[Window]) -> pd.DataFrame:
    """A row for each window of each subject who has its anchor."""
    need(subjects, "USUBJID")
    parts = []
    for window in windows:
        first, last = window.limits(subjects)
        part = with_constants(
            subjects[["USUBJID"]],
            AVISIT=window.name,
            AVISITN=window.number,
            ASTDT=first,
            AENDT=last,
        )
        parts.append(part[first.notna()])
    return append(*parts)
