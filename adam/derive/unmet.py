"""Conditions that ask for a test at a visit, or in a manner, at which it was never made."""

import re
from collections.abc import Sequence

import pandas as pd

from adam.derive.frames import name_of
from adam.derive.phrases import in_words
from adam.errors import some
from adam.expression import select
from adam.expression.literals import distinct_values, without_literal_checks
from adam.expression.syntax import Node, names_in
from adam.frames.columns import show_value
from adam.warning import warn

_WHAT = re.compile(r"PARAM(CD|N)?|PARCAT\d+N?|\w\w(TEST(CD)?|S?CAT)")
_WHEN_OR_HOW = re.compile(
    r"A?VISIT(N|NUM|DY)?|ATPTN?|APERIODC?|APHASE|EPOCH|ABLFL|ADY|BASETYPE|DTYPE"
    r"|\w\w(TPT(NUM)?|BLFL|LOBXFL|DY|POS|SPEC|LOC|LAT|METHOD|EVAL|STRESU|ORRESU)"
)


def check_test_is_found(
    data: pd.DataFrame, source: pd.DataFrame, parts: Sequence[Node], name: str
) -> None:
    """For a step that matched nothing. `parts` are the conditions that its `where` joins by `and`.

    Only those on what was measured, when and how are judged, since an event or a result may be
    one that nobody has had. So may a part that no record meets, such as a visit yet to come.
    """
    if data.empty or not any(each == "PARAMCD" or each[2:] == "TESTCD" for each in source.columns):
        return
    what = [part for part in parts if all(map(_WHAT.fullmatch, names_in(part)))]
    when = [part for part in parts if all(map(_WHEN_OR_HOW.fullmatch, names_in(part)))]
    if not what:
        return
    with without_literal_checks():
        met = [select(source, part) for part in (*what, *when)]
    if not all(rows.any() for rows in met):
        return
    left = met[0]
    for part, rows in zip((*what, *when), met, strict=True):
        if not (left & rows).any():
            select(source, part)  # so that its values are checked against all the records
            _warn_of_no_match(source[left], names_in(what[0]), names_in(part), name)
            return
        left = left & rows


def _warn_of_no_match(
    records: pd.DataFrame, test: Sequence[str], failing: Sequence[str], name: str
) -> None:
    held = some(map(show_value, distinct_values(records[failing[0]]))) or "blank"
    warn(
        "left-missing",
        f"{name} takes no value from {name_of(records)}, as no record of the {in_words(test)} that "
        f"`where` asks for meets its condition on {in_words(failing)}. On those records "
        f"{failing[0]} is {held}.",
        "Correct `where`. If those results are yet to come, accept this with a waiver.",
        records=records,
        variables=[name, *test, *failing],
    )
