"""Types of step arguments that a study file gives by name or in short."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

import pandas as pd
from pydantic import (
    AfterValidator,
    PlainValidator,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
    WithJsonSchema,
)

from adam.derive.handover import for_running_code
from adam.derive.plain_frames import FOR_OWN_STEP, readable
from adam.errors import suggest
from adam.expression import Expression
from adam.metadata import Codelist
from adam.settings import ONE_OR_MORE, message_of
from adam.settings import Names as Names


@dataclass(frozen=True)
class Lookups:
    """The validation context through which names in a study file become objects."""

    frame: Callable[[str], pd.DataFrame]
    codelists: Mapping[str, Codelist]


def _frame(value: object, info: ValidationInfo) -> pd.DataFrame:
    if isinstance(value, pd.DataFrame):
        return for_running_code(readable(value, any_names=info.context is FOR_OWN_STEP))
    if isinstance(value, str) and isinstance(info.context, Lookups):
        return info.context.frame(value)
    raise ValueError("Give a DataFrame or, in a study file, the name of a source or dataset.")


def _codelist(value: object, info: ValidationInfo) -> Codelist:
    if isinstance(value, Codelist):
        return value
    if not (isinstance(value, str) and isinstance(info.context, Lookups)):
        raise ValueError("Give a Codelist or, in a study file, the name of one.")
    known = info.context.codelists
    if value not in known:
        raise ValueError(f"There is no codelist {value}. {suggest(value, known)}")
    return known[value]


def _new_name(name: str) -> str:
    if not re.fullmatch(r"[A-Z][A-Z0-9_]{0,7}|_\w+", name):
        raise ValueError(
            f"{name} cannot name a variable. Use up to 8 capitals, digits or underscores, "
            "or start with _ for a working variable that is not kept."
        )
    return name


def split_direction(key: str) -> tuple[str, bool]:
    """An ordering key's expression, and whether it is descending."""
    expression, descending = re.subn(r"(?i)\s+desc(ending)?\s*$", "", key)
    return expression, bool(descending)


_expression: TypeAdapter[str] = TypeAdapter(Expression)


def _order_key(key: str) -> str:
    try:
        _expression.validate_python(split_direction(key)[0])
    except ValidationError as error:
        raise ValueError(message_of(error.errors()[0])) from None
    return key


_BY_NAME = WithJsonSchema({"type": "string"})

Frame = Annotated[pd.DataFrame, PlainValidator(_frame), _BY_NAME]
"""Another dataset: a DataFrame in Python, its name in a study file."""
NamedCodelist = Annotated[Codelist, PlainValidator(_codelist), _BY_NAME]
NewName = Annotated[str, AfterValidator(_new_name)]
Expressions = Annotated[Sequence[Expression], ONE_OR_MORE]
Order = Annotated[Sequence[Annotated[str, AfterValidator(_order_key)]], ONE_OR_MORE]
"""Expressions to sort by, each optionally followed by `desc`."""
Constant = str | float
Pick = Literal["first", "last"]
Otherwise = Literal["N"] | None
