"""Flags on events: first occurrences, and the queries that they belong to."""

from collections.abc import Sequence
from typing import Annotated, Literal

import pandas as pd
from pydantic import Field

from adam.derive.arguments import Order
from adam.derive.declaration import step
from adam.derive.description import describe
from adam.derive.frames import put, text_where
from adam.derive.positions import flag_one
from adam.derive.variables import codelist_of
from adam.expression import Condition, select, variables_in


@step
def add_occurrence_flags(
    data: pd.DataFrame,
    *,
    where: Condition = "TRTEMFL = 'Y'",
    order: Order = ("ASTDT", "AESEQ"),
    body_system: str = "AEBODSYS",
    term: str = "AEDECOD",
) -> pd.DataFrame:
    """A subject's first event: overall (AOCCFL), by body system (AOCCSFL), by term (AOCCPFL)."""
    levels: dict[str, Sequence[str]] = {
        "AOCCFL": [],
        "AOCCSFL": [body_system],
        "AOCCPFL": [body_system, term],
    }
    for name, within in levels.items():
        data = flag_one(data, name, ["USUBJID", *within], order, where, "first", gaps_matter=False)
    return data


@step
def add_query(
    data: pd.DataFrame,
    *,
    name: Annotated[str, Field(pattern=r"^(CQ|SMQ)[0-9]{2}NAM$")],
    text: str,
    where: Condition,
    code: int | None = None,
    scope: Literal["BROAD", "NARROW"] | None = None,
) -> pd.DataFrame:
    """The name of a customised or standardised query, on the records that belong to it.

    A standardised query's `code` and `scope` go to SMQzzCD and SMQzzSC.
    """
    member = select(data, where)
    root = name.removesuffix("NAM")
    rule = f"'{text}' if {where}; otherwise blank."
    describe(name, rule, sources=variables_in(where), codelist=codelist_of(name, [text]))
    columns = {name: text_where(member, text)}
    if code is not None:
        describe(f"{root}CD", f"{code} where {name} is filled.", sources=[name], type="integer")
        columns[f"{root}CD"] = pd.Series(float(code), index=data.index).where(member)
    if scope:
        describe(f"{root}SC", f"'{scope}' where {name} is filled.", sources=[name], type="text")
        columns[f"{root}SC"] = text_where(member, scope)
    return put(data, **columns)
