"""The values that trials usually record, whether or not any subject of a trial has them yet.

These lists excuse a quoted value that nobody has. They never refuse one.
"""

from collections.abc import Collection
from functools import cache

from adam.standards.tables import read_table
from adam.standards.terminology import terminology


def is_usual(value: str | float, others: Collection[str | float]) -> bool:
    """Whether one list has both the value and these others, which the data do have.

    Data that follow no list may have a word of their own for the value, such as DIED for DEATH.
    """
    return any(value in each and each.issuperset(others) for each in _lists())


@cache
def _lists() -> list[frozenset[str | float]]:
    lists: list[frozenset[str | float]] = [frozenset({0.0, 1.0})]
    lists += [frozenset(row["values"].split("; ")) for row in read_table("usual-values.tsv")]
    return lists + [frozenset(each.term_codes) for each in terminology().values()]
