"""The results of `courses`, sorted by subject."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from adam.results import Level, Result
from tlf.plots.core.canvas import NothingToPlotError

if TYPE_CHECKING:
    pass

Courses = dict[tuple[Level | None, Level], list[Result]]
"""The results of each arm and subject."""


def courses_of(results: Sequence[Result], statistics: Sequence[str]) -> Courses:
    courses: Courses = {}
    for result in results:
        who = next((level for level in result.levels if level.variable == "USUBJID"), None)
        if who and result.statistic in statistics:
            courses.setdefault((result.arm, who), []).append(result)
    if not courses or len({result.source for result in results}) > 1:
        raise NothingToPlotError(f"The plot needs one courses analysis that gives {statistics[0]}.")
    return courses
