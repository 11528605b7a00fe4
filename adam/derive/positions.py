"""Flags and numbers that come from a record's place in its group."""

from collections.abc import Sequence

import pandas as pd

from adam.derive.arguments import Names, NewName, Order, Pick
from adam.derive.declaration import step
from adam.derive.description import describe
from adam.derive.frames import flag_on, need, put
from adam.derive.ordering import choose, order_variables, strict_ranks
from adam.derive.phrases import in_words, order_phrase, where_phrase
from adam.expression import Condition, select, variables_in
from adam.expression.text_order import numeric_twins
from adam.frames.columns import identifiers


def flag_one(
    data: pd.DataFrame,
    name: str,
    by: Sequence[str],
    order: Sequence[str],
    where: str | None,
    pick: Pick,
    gaps_matter: bool = True,
) -> pd.DataFrame:
    describe(
        name,
        f"'Y' on the {pick} record{order_phrase(order)} for each {in_words(by)}"
        f"{f', among those{where_phrase(where)}' if where else ''}. A tie stops the build.",
        sources=[*by, *order_variables(order), *variables_in(where)],
        type="text",
    )
    eligible = select(data, where)
    need(data, *by, *order_variables(order))
    keys = order_variables(order)
    read = dict.fromkeys([*identifiers(data), *by, *keys, *numeric_twins(data, keys)])
    candidates = (data[list(read)] if by else data)[eligible]
    chosen = choose(candidates, by, order, pick, gaps_matter=gaps_matter)
    return put(data, **{name: flag_on(data, chosen.index)})


@step
def add_first_flag(
    data: pd.DataFrame,
    *,
    name: NewName,
    by: Names = ("USUBJID",),
    where: Condition | None = None,
    order: Order,
) -> pd.DataFrame:
    """Y on the first record of each group, among those that meet `where`. A tie is an error."""
    return flag_one(data, name, by, order, where, "first")


@step
def add_last_flag(
    data: pd.DataFrame,
    *,
    name: NewName,
    by: Names = ("USUBJID",),
    where: Condition | None = None,
    order: Order,
) -> pd.DataFrame:
    """Y on the last record of each group, among those that meet `where`. A tie is an error."""
    return flag_one(data, name, by, order, where, "last")


@step
def add_sequence(
    data: pd.DataFrame, *, name: NewName = "ASEQ", by: Names = ("USUBJID",), order: Order
) -> pd.DataFrame:
    """1, 2, 3 and so on within each group. A tie is an error."""
    rule = f"The record's number within {in_words(by)}{order_phrase(order)}."
    describe(name, rule, sources=[*by, *order_variables(order)], type="integer")
    return put(data, **{name: strict_ranks(data, by, order)})
