"""Subjects who have no result to hold against a condition, and so count as not meeting it."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from adam.expression.syntax import names_in, parse, walk
from adam.frames.keys import firsts, keys_of
from analysis.planned.core.population import ARM
from analysis.planned.core.records import Records

_RESULT = re.compile(r"AVALC?|BASEC?|P?CHG|R2\w+|[AB]NRIND|ATOXGR\w?|(AVAL|CHG|PCHG)CAT\d")
"""A blank flag or reason means no, but a blank one of these means that nobody knows."""


def results_tested(*conditions: str | None) -> list[str]:
    """The results that the conditions compare, unless they say what a missing value means."""
    trees = [parse(condition) for condition in conditions if condition]
    nodes = (node for tree in trees for node in walk(tree))
    if any(n.kind in ("is missing", "missing") or n.value == "coalesce" for n in nodes):
        return []
    return list(dict.fromkeys(n for tree in trees for n in names_in(tree) if _RESULT.fullmatch(n)))


def without_results(records: Records, names: Sequence[str], by: Sequence[str]) -> pd.DataFrame:
    """A record of each subject who, in some `by` group, has records but none with any of these."""
    data = records.data
    known = data[list(names)].notna().any(axis=1).to_numpy()
    if not names or known.all():
        return data.iloc[:0]
    keys = keys_of(data, dict.fromkeys(["USUBJID", ARM, *by]))
    lacking = data[~np.isin(keys, keys[known])]
    return lacking.iloc[firsts(keys_of(lacking, ["USUBJID"]))] if len(lacking) else lacking
