"""The values that trials usually record, whether or not any subject of a trial has them yet.

These lists excuse a quoted value that nobody has. They never refuse one.
"""

from collections.abc import Collection
from functools import cache

from adam.standards.tables import read_table
from adam.standards.terminology import terminology

_ALIKE = (
    {"PROTOCOL DEVIATION", "PROTOCOL VIOLATION"},
    {"WITHDRAWAL BY SUBJECT", "WITHDRAWAL OF CONSENT"},
    {"NON-COMPLIANCE", "NON-COMPLIANCE WITH STUDY DRUG"},
    {"NOT RELATED", "UNRELATED", "NONE"},
    {"LIFE THREATENING", "LIFE-THREATENING"},
)
"""Terms of which a trial uses one, so that quoting another is a mistake."""
_SCALES = (
    ("UNLIKELY RELATED", "POSSIBLY RELATED", "PROBABLY RELATED", "DEFINITELY RELATED", "RELATED"),
    ("REMOTE", "UNLIKELY", "POSSIBLE", "PROBABLE", "DEFINITE", "RELATED"),
    ("MILD", "MODERATE", "SEVERE", "LIFE THREATENING", "FATAL"),
)


def is_usual(value: str | float, others: Collection[str | float]) -> bool:
    """Whether one list has both the value and these others, which the data do have.

    Data that follow no list may have a word of their own for the value, such as DIED for DEATH.
    """
    if any(value in each and not each.isdisjoint(others) for each in _ALIKE):
        return False
    return any(value in each and each.issuperset(others) for each in _lists())


def passed_over_on_scale(quoted: Collection[str | float], value: str | float) -> bool:
    """Whether a list has values on both sides of this one, on a scale, and does not have it."""
    for scale in _SCALES:
        places = [place for place, each in enumerate(scale) if each in map(_capitals, quoted)]
        if places and _capitals(value) in scale[places[0] + 1 : places[-1]]:
            return _capitals(value) not in map(_capitals, quoted)
    return False


def _capitals(value: str | float) -> str:
    return str(value).upper()


@cache
def _lists() -> list[frozenset[str | float]]:
    lists: list[frozenset[str | float]] = [frozenset({0.0, 1.0})]
    lists += [frozenset(row["values"].split("; ")) for row in read_table("usual-values.tsv")]
    return lists + [frozenset(each.term_codes) for each in terminology().values()]
