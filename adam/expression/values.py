"""The kinds of value in an expression, and which may meet."""

import operator
from collections.abc import Sequence
from typing import Literal

import numpy as np
import pandas as pd

from adam.errors import DefinitionError
from adam.frames.columns import DATETIME, NUMBER, TEXT, TIME

ValueKind = Literal["number", "text", "date", "time", "condition"]
RELATIONS = {
    "=": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_DTYPES = {"number": NUMBER, "text": TEXT, "date": DATETIME, "time": TIME, "condition": NUMBER}


def kind_of(values: pd.Series) -> ValueKind:
    kinds: dict[str, ValueKind] = {"f": "number", "M": "date", "m": "time", "b": "condition"}
    return kinds.get(values.dtype.kind, "text")


def is_untyped(values: pd.Series) -> bool:
    """The literal `missing`, which fits any kind."""
    return bool(values.dtype == object)


def blank(kind: ValueKind, index: pd.Index) -> pd.Series:
    return pd.Series(np.nan, index=index, dtype=_DTYPES[kind])


def as_kind(values: pd.Series, kind: ValueKind, user: str) -> pd.Series:
    """The values, if they are of that kind. A condition counts as 1 or 0."""
    if is_untyped(values):
        return blank(kind, values.index)
    if kind == "number" and kind_of(values) == "condition":
        return values.astype(NUMBER)
    if kind_of(values) != kind:
        raise DefinitionError(f"{user} needs a {kind} value, but {_described(values)}.")
    return values


def alike(operands: Sequence[pd.Series], user: str) -> list[pd.Series]:
    """The operands, if they are all of one kind."""
    typed = [operand for operand in operands if not is_untyped(operand)]
    kinds = {kind_of(operand).replace("condition", "number"): operand for operand in typed}
    if len(kinds) > 1:
        raise DefinitionError(
            f"{user} cannot mix kinds: {' and '.join(map(_described, kinds.values()))}. "
            "Put text in quotes, or convert with number(), text() or date()."
        )
    kind = kind_of(typed[0]) if typed else "number"
    return [as_kind(each, "number" if kind == "condition" else kind, user) for each in operands]


def _described(values: pd.Series) -> str:
    kind = kind_of(values)
    return f"{values.name or 'one value'} is {'text' if kind == 'text' else 'a ' + kind}"
