"""The order of a variable's values, and whether anyone but adamkit chose it."""

import re
from collections.abc import Collection, Iterable
from math import inf

from adam.frames.spellings import plain_spelling
from adam.metadata import Codelist
from adam.standards import terminology

_NUMBER = re.compile(r"((?:(?<![^\s(])-)?[0-9]+(?:\.[0-9]+)?)")
_UNRELATED = "not related, unrelated, none"
_UNLIKELY = "unlikely, unlikely related, remote"
_OF_EVENTS = (
    ("none", "mild", "moderate", "severe", "life threatening", "fatal, death"),
    (
        _UNRELATED,
        _UNLIKELY,
        "possible, possibly, possibly related",
        "probable, probably, probably related",
        "definite, definitely, definitely related",
    ),
    (_UNRELATED, _UNLIKELY, "related"),
    (
        "recovered/resolved, recovered, resolved",
        "recovering/resolving, recovering, resolving, recovered/resolved with sequelae, "
        "not recovered/not resolved, not recovered, not resolved, ongoing",
        "fatal, death, died",
    ),
    ("unknown", "fatal, death, died"),
)
"""Grades from the least to the worst. They only judge an order: none is ever used as one."""
_OF_RESULTS = (("normal", "abnormal, high"), ("negative", "positive"), ("n, na, u", "y"))
"""A study may well reverse these, as for the lowest result."""
_RANKS = [
    {plain_spelling(word): rank for rank, grade in enumerate(scale) for word in grade.split(", ")}
    for scale in (*_OF_EVENTS, *_OF_RESULTS)
]


def is_plainly_worse(value: object, other: object, *, events_only: bool = False) -> bool:
    """Whether any reader would rank the value above the other, as FATAL above RECOVERED."""
    ours, theirs = plain_spelling(str(value)), plain_spelling(str(other))
    scales = _RANKS[: len(_OF_EVENTS)] if events_only else _RANKS
    return any(ranks.get(ours, -inf) > ranks.get(theirs, inf) for ranks in scales)


def ranks_its_terms(codelist: Codelist) -> bool:
    """Whether the study chose its order. CDISC's lists, and those of parameters, are sorted."""
    if codelist.name in ("PARAM", "PARAMCD", "NRIND"):
        return False
    published = terminology().get(codelist.name)
    return not published or codelist.values != list(published.term_codes)


def order_by_number(texts: Collection[str]) -> dict[str, float]:
    """A place for each text, if those with digits differ in one number, as Week 2 and Week 10 do.

    A text without digits keeps its side of them in the alphabet, at an infinite place.
    """
    pieces = {text: parts for text in texts if len(parts := _NUMBER.split(text)) > 1}
    if len({tuple(parts[::2]) for parts in pieces.values()}) != 1:
        return {}
    columns = zip(*(parts[1::2] for parts in pieces.values()), strict=True)
    varying = [column for column in columns if len(set(column)) > 1 or len(pieces) == 1]
    if len(varying) != 1:
        return {}
    places, first = dict(zip(pieces, map(float, varying[0]), strict=True)), min(pieces)
    return {text: places.get(text, -inf if text < first else inf) for text in texts}


def order_remedy(name: str, values: Iterable[object], direction: str) -> str:
    listed = ", ".join(map(str, values))
    return f"List its values ({listed}) {direction}, as order: {{{name}: [...]}}."
