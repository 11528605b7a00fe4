"""Text that is too long for one variable."""

import re
from collections.abc import Sequence
from typing import Annotated

import pandas as pd
from pydantic import Field

from adam.derive.arguments import NewName
from adam.derive.declaration import step
from adam.derive.description import describe
from adam.derive.frames import need, put
from adam.derive.phrases import in_words
from adam.errors import DataError, DefinitionError
from adam.expression.values import as_kind
from adam.frames.columns import as_text, identifiers, show_records
from adam.frames.keys import Distinct


@step
def add_text_parts(
    data: pd.DataFrame,
    *,
    source: str,
    names: Annotated[Sequence[NewName], Field(min_length=2)],
    length: Annotated[int, Field(ge=4, le=200)] = 200,
) -> pd.DataFrame:
    """Split long text between words, over variables of at most `length` bytes each.

    The blanks between two parts begin the later one, so the parts joined are exactly the text. Only
    a word that fits no part is cut. Text that needs more parts than `names` has is an error. The
    first name may be `source` itself, which then keeps only the first part.

        add_text_parts(events, source="AETERM", names=["AETERM", "AETERM1"])
    """
    if len(set(names)) < len(names) or source in names[1:]:
        raise DefinitionError(f"Give each of `names` once. Only the first may be {source}.")
    for number, name in enumerate(names, 1):
        describe(
            name,
            f"Part {number} of {source}, which is split between words into parts of at most "
            f"{length} bytes. {in_words(names)}, joined, are the whole text.",
            sources=[source],
            type="text",
            label="" if name == source else f"Part {number} of {source.lstrip('_')}"[:40],
        )
    need(data, source)
    distinct = Distinct(as_kind(data[source], "text", "add_text_parts"))
    split = [_parts(text, length) for text in distinct.values.fillna("")]

    def refuse(faulty: list[bool], cause: str, remedy: str) -> None:
        if any(faulty):
            records = data.loc[distinct.spread(pd.Series(faulty)), identifiers(data)]
            raise DataError(f"{source} {cause} on {show_records(records)}. {remedy}")

    refuse(
        [not all(part.strip(" ") for part in parts) for parts in split],
        "has more blanks in a row than a part can hold",
        "Close them up with compbl().",
    )
    refuse(
        [len(parts) > len(names) for parts in split],
        f"needs more than {len(names)} parts",
        f"Give {max(map(len, split), default=0)} `names`.",
    )
    columns = {}
    for place, name in enumerate(names):
        texts = ["".join(parts[place : place + 1]) for parts in split]
        columns[name] = distinct.spread(as_text(pd.Series(texts, dtype=object)))
    if source in columns:
        data = data.assign(**{source: columns.pop(source)})
    return put(data, **columns)


def _parts(text: str, length: int) -> list[str]:
    """None ends in a blank, which XPT would lose."""
    parts = []
    while text:
        part = text[:length].encode()[:length].decode(errors="ignore")
        if part != text and (words := re.match(r"(?s).*[^ ](?= )", text[: len(part) + 1])):
            part = words[0]
        parts.append(part)
        text = text[len(part) :]
    return parts
