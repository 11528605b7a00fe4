"""Variables taken from other records: lookups, existence flags and aggregates."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import pandas as pd

from adam.columns import identifiers, is_sequence
from adam.derive.arguments import Frame, Names, NewName, Order, Otherwise, Pick
from adam.derive.declaration import describe, step
from adam.derive.frames import flag, name_of, need, put
from adam.derive.ordering import group_ids, leaders, order_variables, refuse_ties
from adam.derive.phrases import listed, order_phrase, otherwise_phrase, where_phrase
from adam.errors import DefinitionError
from adam.expression import Condition, Expression, evaluate, select, variables_in
from adam.expression.selections import count_selection
from adam.expression.syntax import Node, names_in, parse
from adam.expression.values import as_kind
from adam.keys import (
    all_matches,
    distinct_records,
    first_matches,
    firsts,
    picked,
    shared_keys,
    values_at,
)

Statistic = Literal["count", "sum", "mean", "median", "sd", "min", "max"]
THIS = "this."
MATCH = "_match"
STATISTIC_WORDS = {
    "sd": "sample standard deviation",
    "count": "number of values",
    "min": "minimum",
    "max": "maximum",
}


def matching(
    data: pd.DataFrame,
    source: pd.DataFrame,
    by: Sequence[str],
    where: str | None,
    reads: Sequence[str],
) -> tuple[pd.DataFrame, pd.Series]:
    """The source records that qualify, each with a MATCH number, and each data record's number.

    Data records that are alike in `by` and in the `this.` variables share a number, so the join
    grows with the distinct questions asked, not with the records that ask them.
    """
    names = list(dict.fromkeys([*variables_in(where), *reads]))
    own = [name.removeprefix(THIS) for name in names if name.startswith(THIS)]
    theirs = [name for name in names if not name.startswith(THIS)]
    need(data, *by, *own)
    need(source, *by, *theirs)
    for key in by:
        if data[key].dtype != source[key].dtype:
            raise DefinitionError(f"{key} has another type in {name_of(source)}, so cannot match.")
    numbers = group_ids(data, [*dict.fromkeys([*by, *own])])
    asking = picked(data, [*by, *own], firsts(numbers.to_numpy()))

    early, late = _split(where)
    candidates, carried = source, [*by, *identifiers(source), *theirs]
    for condition in early:
        candidates = picked(candidates, carried, np.flatnonzero(select(candidates, condition)))
    found, asked = all_matches(*shared_keys(candidates, asking, by))
    pairs = picked(candidates, carried, found)
    for name in own:
        pairs[THIS + name] = values_at(asking[name], asked)
    pairs[MATCH] = asked
    for condition in late:
        pairs = pairs[select(pairs, condition)]
    count_selection(where, len(pairs) if late else len(candidates))
    return pairs, numbers


def _split(where: str | None) -> tuple[list[Node], list[Node]]:
    """The parts of a condition that can be tested before the join, and the rest."""
    if where is None:
        return [], []
    tree = parse(where)
    parts = tree.operands if tree.kind == "and" else (tree,)
    late = [part for part in parts if any(name.startswith(THIS) for name in names_in(part))]
    return [part for part in parts if part not in late], late


def spread(values: pd.Series, numbers: pd.Series) -> pd.Series:
    """Values indexed by group number, laid out on the records that have those numbers."""
    places = first_matches(numbers.to_numpy(), values.index.to_numpy(np.intp))
    return values_at(values, places, numbers.index)


def qualified(source: pd.DataFrame, names: Sequence[str]) -> list[str]:
    return [
        name.removeprefix(THIS) if name.startswith(THIS) else f"{name_of(source)}.{name}"
        for name in names
    ]


def sequence_variable(source: pd.DataFrame) -> str | None:
    """The variable that numbers a subject's records, if there is one."""
    names = [name for name in source.columns if is_sequence(name)]
    return "ASEQ" if "ASEQ" in source else next(iter(names), None)


def aggregate(values: pd.Series, groups: pd.Series, statistic: Statistic) -> pd.Series:
    """By group, over the values that are not missing."""
    present = values.dropna()
    if statistic not in ("count", "min", "max"):
        # A floating-point sum depends on the order of its terms, so fix the order.
        present = as_kind(values, "number", f"A {statistic}").dropna().sort_values()
    return present.groupby(groups.reindex(present.index)).agg(
        "std" if statistic == "sd" else statistic
    )


def _same(by: Sequence[str]) -> str:
    return f" with the same {listed(by)}" if by else ""


@step
def add_lookup(
    data: pd.DataFrame,
    *,
    name: NewName,
    source: Frame | None = None,
    value: Expression | None = None,
    by: Names = ("USUBJID",),
    where: Condition | None = None,
    order: Order = (),
    pick: Pick = "first",
) -> pd.DataFrame:
    """`value` (by default the variable `name`) from one matching record of `source`.

    The source is by default this dataset. In `value`, `where` and `order` a name is the source's,
    and `this.NAME` this record's. Where several records match, `order` and `pick` choose; it is an
    error if their values still differ.
    """
    source, value = data if source is None else source, value or name
    reads = [*variables_in(value), *order_variables(order)]
    is_copy = parse(value).kind == "name"
    record = f"{pick} {name_of(source)} record" if order else f"{name_of(source)} record"
    describe(
        name,
        f"{value} of the {record}{_same(by)}{where_phrase(where)}{order_phrase(order)}.",
        sources=qualified(source, [*reads, *variables_in(where)]),
        origin="Predecessor" if is_copy and not where and not order else "Derived",
        like=qualified(source, [value])[0] if is_copy else "",
    )
    pairs, numbers = matching(data, source, by, where, reads)
    chosen = leaders(pairs, [MATCH], order, pick)
    answers = pd.DataFrame({MATCH: chosen[MATCH], "value": evaluate(chosen, value)})
    if not answers[MATCH].is_unique:
        answers = distinct_records(answers, [MATCH, "value"])
        undecided = chosen[MATCH].isin(answers[MATCH][answers[MATCH].duplicated()])
        shown = [*by, *variables_in(value)]
        refuse_ties(chosen, undecided, shown, order, ", or a narrower `where`")
    return put(data, **{name: spread(answers["value"].set_axis(answers[MATCH]), numbers)})


@step
def add_exists_flag(
    data: pd.DataFrame,
    *,
    name: NewName,
    source: Frame | None = None,
    by: Names = ("USUBJID",),
    where: Condition | None = None,
    otherwise: Otherwise = None,
) -> pd.DataFrame:
    """Y if `source` (by default this dataset) has a matching record. See `add_lookup`."""
    source = data if source is None else source
    describe(
        name,
        f"'Y' if {name_of(source)} has a record{_same(by)}{where_phrase(where)}; "
        f"{otherwise_phrase(otherwise)}.",
        sources=qualified(source, variables_in(where) or by),
        type="text",
    )
    pairs, numbers = matching(data, source, by, where, [])
    return put(data, **{name: flag(numbers.isin(pairs[MATCH]), otherwise)})


@step
def add_aggregate(
    data: pd.DataFrame,
    *,
    name: NewName,
    source: Frame | None = None,
    value: Expression,
    statistic: Statistic,
    by: Names = ("USUBJID",),
    where: Condition | None = None,
    min_count: int = 1,
) -> pd.DataFrame:
    """A statistic of `value` over the matching records of `source` (by default this dataset).

    With fewer than `min_count` values the result is missing, except that a count is 0.
    """
    source = data if source is None else source
    rule = (
        f"The {STATISTIC_WORDS.get(statistic, statistic)} of {value} over the {name_of(source)} "
        f"records{_same(by)}{where_phrase(where)}"
    )
    rule += f"; missing with fewer than {min_count} values." if min_count > 1 else "."
    describe(name, rule, sources=qualified(source, variables_in(value, where)))
    pairs, numbers = matching(data, source, by, where, variables_in(value))
    values = evaluate(pairs, value)
    counts = spread(aggregate(values, pairs[MATCH], "count"), numbers).fillna(0)
    if statistic == "count":
        return put(data, **{name: counts})
    results = spread(aggregate(values, pairs[MATCH], statistic), numbers)
    return put(data, **{name: results.where(counts >= min_count)})
