"""Runs of consecutive days, weeks or visits."""

from typing import Annotated

import pandas as pd
from pydantic import Field

from adam.derive.arguments import Names, NewName
from adam.derive.declaration import step
from adam.derive.description import describe
from adam.derive.frames import flag, put
from adam.derive.ordering import group_ids
from adam.derive.phrases import in_words
from adam.errors import DataError, some
from adam.expression import Condition, Expression, evaluate, select, variables_in
from adam.expression.literals import distinct_values
from adam.expression.values import as_kind, kind_of
from adam.frames.columns import show_records
from adam.warning import warn


@step
def add_run_flag(
    data: pd.DataFrame,
    *,
    name: NewName,
    where: Condition,
    length: Annotated[int, Field(ge=1)],
    along: Expression = "ADT",
    by: Names = ("USUBJID", "PARAMCD"),
) -> pd.DataFrame:
    """Y on the first record of each run of `length` or more consecutive records that meet `where`.

    Records are consecutive if `along`, a date or a whole number such as AVISITN, rises by 1. So a
    day or week with no record ends a run. As an event of `add_time_to_event_records`, the flag
    dates the event at the start of the earliest run.
    """
    describe(
        name,
        f"'Y' on the first of {length} or more records with the same "
        f"{in_words(by)} and consecutive "
        f"values of {along}, where {where}; otherwise blank. A value with no record ends a run.",
        sources=[*variables_in(where, along), *by],
        type="text",
    )
    met = data[select(data, where)]
    places = pd.DataFrame({"group": group_ids(met, by), "place": _places(met, along)})
    faults = {
        f"{along} is missing or not whole": ~(places["place"] % 1 == 0),
        f"Two records have the same {along}": places.dropna().duplicated(keep=False),
    }
    if found := [
        f"{cause} on {show_records(met.loc[rows.index[rows]], [*by, *variables_in(along)])}. "
        "Narrow `where`, or add to `by`."
        for cause, rows in faults.items()
        if rows.any()
    ]:
        raise DataError(*found)
    places = places.sort_values(["group", "place"])
    starts = (places["group"].diff() != 0) | (places["place"].diff() != 1)
    if length > 1 and starts.all():
        _warn_if_never_consecutive(data, name, along, by)
    _warn_of_parameters(met, name, [*by, *variables_in(where)])
    lengths = starts.groupby(starts.cumsum()).transform("size")
    firsts = places.index[starts & (lengths >= length)]
    return put(data, **{name: flag(pd.Series(data.index.isin(firsts)))})


def _warn_if_never_consecutive(data: pd.DataFrame, name: str, along: str, by: Names) -> None:
    try:
        places = pd.DataFrame({"group": group_ids(data, by), "place": _places(data, along)})
    except DataError:  # on a record that `where` leaves out, so no fault of the study
        return
    steps = places.sort_values(["group", "place"]).diff()
    steps = steps["place"][(steps["group"] == 0) & (steps["place"] > 0)]
    if len(steps) and steps.min() > 1:
        warn(
            "left-missing",
            f"{along} never rises by 1 from one record to the next, so there can be no run and "
            f"{name} is blank throughout.",
            "Give `along` a number that counts the visits, such as AVISITN / 2 for every other "
            "week.",
            variables=[name, *variables_in(along)],
        )


def _warn_of_parameters(met: pd.DataFrame, name: str, named: list[str]) -> None:
    if "PARAMCD" not in met or any(each.startswith("PAR") for each in named):
        return
    if len(codes := distinct_values(met["PARAMCD"])) > 1:
        warn(
            "parameters-pooled",
            f"A run for {name} may join records of several parameters: {some(codes)}.",
            "Add PARAMCD to `by`, or name the parameters that count in `where`.",
            variables=[name, "PARAMCD"],
        )


def _places(records: pd.DataFrame, along: str) -> pd.Series:
    values = evaluate(records, along)
    if kind_of(values) == "date":
        return (values.dt.normalize() - pd.Timestamp(0)).dt.days.astype(float)
    return as_kind(values, "number", "`along`")
