"""Checks the order that decides which of a subject's values is the worst."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from adam.errors import DataError, Problem
from adam.frames.keys import distinct_records, group_numbers, keys_of
from adam.results import Level
from adam.warning import warn
from analysis.planned.core.ordering import is_plainly_worse, order_remedy
from analysis.planned.core.records import Records, places_of

_Pair = tuple[int, int]


def check_worst(
    records: Records, data: pd.DataFrame, name: str, cells: Sequence[Sequence[str]]
) -> None:
    """`data` has the records that count. A subject counts once in each group of each of `cells`."""
    if records.variables[name].type != "text" and not records.variables[name].codelist:
        return
    levels = records.categories(name, "category", unused=True)
    outranked: dict[_Pair, pd.DataFrame] = {}
    for names in cells:
        outranked = _outranked(data, name, names, levels) | outranked
    is_stated, is_listed = records.has_order(name), name in records.selection.order
    wrong = [(a, b) for a, b in outranked if _is_worse(levels[a], levels[b], is_listed)]
    unsure = [(a, b) for a, b in outranked if not _is_worse(levels[b], levels[a], False)]
    if not (doubtful := wrong or ([] if is_stated else unsure)):
        return
    lower, higher = (levels[place].label for place in doubtful[0])
    how = "in the study's order" if is_stated else "though the study states no order for it"
    cause = (
        f"worst ranks {name} {how}, and a subject who has both {lower} and {higher} "
        f"counts under {higher}."
    )
    remedy = order_remedy(name, (level.value for level in levels), "from the least to the worst")
    if wrong and not is_stated:
        raise DataError(Problem(cause, remedy=remedy))
    subjects = pd.concat(outranked[pair] for pair in doubtful).drop_duplicates("USUBJID")
    warn(
        "order-not-stated", cause, remedy, records=subjects, variables=[name], counted_in="subject"
    )


def _is_worse(level: Level, other: Level, events_only: bool) -> bool:
    pairs = (level.value, other.value), (level.label, other.label)
    return any(is_plainly_worse(*pair, events_only=events_only) for pair in pairs)


def _outranked(
    data: pd.DataFrame, name: str, cell: Sequence[str], levels: Sequence[Level]
) -> dict[_Pair, pd.DataFrame]:
    """The records that give way to another, by the place of their value and that of the other's."""
    found = distinct_records(data, list(dict.fromkeys([*cell, name])))
    if found.empty:
        return {}
    places, groups = places_of(found[name], [lv.value for lv in levels]), keys_of(found, cell)
    groups = group_numbers(groups)
    highest = np.zeros(groups.max() + 1, int)
    np.maximum.at(highest, groups, places)
    beaten = places < highest[groups]
    pairs = found[beaten].groupby([places[beaten], highest[groups][beaten]])
    return {(int(lower), int(higher)): own for (lower, higher), own in pairs}
