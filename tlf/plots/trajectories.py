"""A line for each subject over days, drawn from the results of `courses`."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

from adam.results import Result
from tlf.plots.core.canvas import COLOURS, LINES, MARKERS, Plot, time_of
from tlf.plots.core.courses import courses_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class TrajectoryPlot(Plot):
    """A line for each subject, styled by arm and named at its highest point."""

    key = "trajectories"

    lines_at: list[float] = []
    """Values at which to rule a line, such as a limit of normal."""

    def _draw(self, axes: Axes, results: Sequence[Result]) -> list[Result]:
        courses = courses_of(results, ("value",))
        styles = list(zip(COLOURS, cycle(LINES), cycle(MARKERS)))
        for (arm, who), course in courses.items():
            colour, line, marker = styles[int(arm.order if arm else 0) % len(styles)]
            points = [(time_of(result), result.value) for result in course]
            look: dict[str, Any] = {"marker": marker, "markersize": 3, "linewidth": 0.9}
            name = arm.label if arm else None
            axes.plot(*zip(*points, strict=True), line, color=colour, label=name, **look)
            peak = max(points, key=lambda point: point[1])
            axes.annotate(who.label, peak, (3, 2), textcoords="offset points", size=6, color=colour)
        for value in self.lines_at:
            axes.axhline(value, color="0.4", linestyle=":", linewidth=1)
        return [result for course in courses.values() for result in course]
