"""Choosing records in an order that the study states. A tie is an error, never an accident."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from adam.arrays import Array
from adam.columns import show_records
from adam.derive.arguments import Pick, split_direction
from adam.derive.frames import need
from adam.errors import DataError
from adam.expression import evaluate, variables_in
from adam.keys import folded, keys_of, numbered, ranked, repeats, sorting


def group_ids(data: pd.DataFrame, by: Sequence[str]) -> pd.Series:
    """A number for each group. A missing value is a value like any other."""
    need(data, *by)
    return pd.Series(numbered(keys_of(data, by)), data.index, copy=False)


def order_variables(order: Sequence[str]) -> list[str]:
    return variables_in(*(split_direction(key)[0] for key in order))


def ranks(
    data: pd.DataFrame, by: Sequence[str], order: Sequence[str], pick: Pick = "first"
) -> pd.Series:
    """Each record's place in its group, from 1 and shared by ties; missing values come behind."""
    groups = group_ids(data, by).to_numpy()
    parts = (_sort_key(data, key, pick == "last") for key in order)
    keys = folded([(groups, int(groups.max(initial=0)) + 1), *parts], len(data))
    positions, count = sorting(keys), np.arange(len(data))
    group_start, tie_start = (
        np.maximum.accumulate(np.where(np.diff(each[positions], prepend=-1) != 0, count, 0))
        for each in (groups, keys)
    )
    places = np.empty(len(data), dtype="int64")
    places[positions] = tie_start - group_start + 1
    return pd.Series(places, index=data.index)


def _sort_key(data: pd.DataFrame, key: str, backwards: bool) -> tuple[Array, int]:
    expression, descending = split_direction(key)
    codes, above = ranked(evaluate(data, expression))
    codes = codes.astype(np.int64)
    return np.where(
        codes == 0, above, above - codes if descending != backwards else codes
    ), above + 1


def leaders(
    data: pd.DataFrame, by: Sequence[str], order: Sequence[str], pick: Pick = "first"
) -> pd.DataFrame:
    """The first or last record of each group, with any that tie with it."""
    need(data, *by)
    return data[ranks(data, by, order, pick) == 1] if order else data


def choose(
    data: pd.DataFrame, by: Sequence[str], order: Sequence[str], pick: Pick = "first"
) -> pd.DataFrame:
    """The one first or last record of each group."""
    chosen = leaders(data, by, order, pick)
    refuse_ties(chosen, repeats(chosen, by or chosen.columns), by, order)
    return chosen


def strict_ranks(data: pd.DataFrame, by: Sequence[str], order: Sequence[str]) -> pd.Series:
    """Each record's place in its group, where no two may tie."""
    places = ranks(data, by, order)
    tied = repeats(
        pd.DataFrame({"group": group_ids(data, by), "place": places}), ["group", "place"]
    )
    refuse_ties(data, tied, by, order)
    return places


def refuse_ties(
    data: pd.DataFrame, tied: pd.Series, by: Sequence[str], order: Sequence[str], remedy: str = ""
) -> None:
    if tied.any():
        shown = [name for name in (*by, *order_variables(order)) if not name.startswith("_")]
        fault = f"tie on {', '.join(order)}" if order else "qualify where one is needed"
        raise DataError(
            f"Records {fault}: {show_records(data[tied], shown, limit=6)}. "
            f"Give an `order` that separates them{remedy}."
        )
