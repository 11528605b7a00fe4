"""Conditions that fail on a day only because a number or a date is missing."""

import pandas as pd

from adam.expression import select, variables_in
from adam.expression.literals import without_literal_checks
from adam.expression.syntax import Node, names_in, parse, walk
from adam.frames.columns import TEXT
from adam.warning import warn


def warn_of_undecided(
    data: pd.DataFrame, condition: str, failed: pd.Series, key: str, consequence: str
) -> None:
    """`failed` marks the records that matter and do not meet the condition, given as `key`."""
    tree = parse(condition)
    gaps = {name: data[name].isna() & failed for name in _unguarded(data, tree)}
    if not (lacking := [name for name, rows in gaps.items() if rows.any()]):
        return
    records = data[pd.concat(gaps, axis=1).any(axis=1)]
    with without_literal_checks():
        records = records[_may_hold(records, tree, lacking)]
    warn(
        "missing-passed-over",
        f"`{key}` cannot be decided where {' or '.join(lacking)} is missing, so {consequence}.",
        f"Say in `{key}` what a missing value means, with `is missing` or coalesce().",
        records=records,
        variables=[*lacking, "ADT", *variables_in(condition)],
    )


def _unguarded(data: pd.DataFrame, tree: Node) -> list[str]:
    """Blank text is an ordinary value, as in a flag."""
    guards = (
        node
        for node in walk(tree)
        if node.kind == "is missing" or (node.kind == "call" and node.value == "coalesce")
    )
    guarded = {name for node in guards for name in names_in(node)}
    return [name for name in names_in(tree) if name not in guarded and data[name].dtype != TEXT]


def _may_hold(records: pd.DataFrame, node: Node, lacking: list[str]) -> pd.Series:
    if node.kind in ("and", "or"):
        parts = pd.concat([_may_hold(records, part, lacking) for part in node.operands], axis=1)
        return parts.all(axis=1) if node.kind == "and" else parts.any(axis=1)
    unknown = records[[name for name in names_in(node) if name in lacking]].isna().any(axis=1)
    return select(records, node) | unknown
