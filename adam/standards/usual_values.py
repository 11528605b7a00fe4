"""The values that a variable usually has, whether or not any subject of a trial has them yet.

These lists excuse a quoted value that nobody has. They never refuse one.
"""

import re
from functools import cache

from adam.standards.tables import read_table
from adam.standards.variables import standard_codelist

_ANSWERS = frozenset({"Y", "N", "U", "NA"})


@cache
def usual_values(name: str) -> list[frozenset[str | float]]:
    """Each list that a variable of this name may follow. Any may be a yes or no."""
    lists: list[frozenset[str | float]] = [
        frozenset(row["values"].split("; "))
        for row in read_table("usual-values.tsv")
        if re.fullmatch(row["variables"], name)
    ]
    if standard := standard_codelist(name):
        lists.append(frozenset(standard.values))
    if name == "CNSR":
        lists.append(frozenset({0.0, 1.0}))
    return [*lists, _ANSWERS]
