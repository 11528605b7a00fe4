"""A row for each subject over days, drawn from the results of `courses`."""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil
from typing import TYPE_CHECKING, Any

from adam.errors import DefinitionError
from adam.results import Level, Result
from tlf.plots.core.canvas import Plot, time_of
from tlf.plots.core.courses import courses_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARKS = (("_", "#0072B2"), ("+", "#D55E00"), ("o", "#000000"), ("^", "#CC79A7"), ("s", "#009E73"))
_MOST_PANELS = 4
_ROW = 7
"""The points that a row needs if its subject is to be named."""


class TimelinePlot(Plot):
    """A row for each subject: a mark for each category, or a bar coloured by its number."""

    key = "timelines"

    colour_title: str = ""
    """The title of the colour scale."""

    def _fill(self, figure: Figure, results: Sequence[Result]) -> list[Result]:
        courses = courses_of(results, ("day", "value", "last_day"))
        room = (self.height - 0.9) * 72
        columns = min(ceil(len(courses) * _ROW / room), _MOST_PANELS)
        rows, subjects = ceil(len(courses) / columns), list(courses)
        named = rows * _ROW <= room + _ROW
        panels = figure.subplots(1, columns, sharex=True, squeeze=False)[0]
        values = [result.value for result in results if result.statistic == "value"]
        figure.subplots_adjust(
            0.09 if named else 0.04,
            0.5 / self.height,
            0.95 if values else 0.99,
            1 - 0.35 / self.height,
            0.1 + 0.3 * named,
        )
        marks: dict[Level, Any] = {}
        for number, axes in enumerate(panels):
            own = subjects[number * rows : (number + 1) * rows]
            placed = [(y, result) for y, subject in enumerate(own) for result in courses[subject]]
            if values:
                bars = _bars(axes, placed, min(0.8 * room / rows, 8), values)
            else:
                marks |= _marks(axes, placed, min(0.95 * room / rows, 5))
            axes.set_ylim(rows - 0.2, -0.8)
            axes.set_yticks(range(len(own)) if named else [])
            axes.set_yticklabels([who.label for _, who in own] if named else [], size=6)
            axes.tick_params(axis="y", length=0)
        if values:
            figure.colorbar(bars, ax=list(panels), label=self.colour_title, fraction=0.04, pad=0.02)
        else:
            order = sorted(marks, key=lambda level: level.order)
            look: dict[str, Any] = {"loc": "upper center", "markerscale": 1.6, "ncols": 6}
            figure.legend([marks[level] for level in order], [lv.label for lv in order], **look)
        figure.supxlabel(self.x)
        figure.supylabel(self.y or f"Subjects (n = {len(subjects)})", x=0.005)
        return [result for course in courses.values() for result in course]


def _marks(axes: Axes, placed: list[tuple[int, Result]], size: float) -> dict[Level, Any]:
    points: dict[Level, list[tuple[float, int]]] = {}
    for y, result in placed:
        if result.statistic == "day":
            points.setdefault(result.levels[-1], []).append((result.value, y))
    if any(level.order >= len(_MARKS) for level in points):
        raise DefinitionError(f"A timeline can tell {len(_MARKS)} categories apart. Group them.")
    drawn = {}
    for level, own in points.items():
        marker, colour = _MARKS[int(level.order)]
        look: dict[str, Any] = {"markersize": size, "markerfacecolor": "none", "color": colour}
        (drawn[level],) = axes.plot(*zip(*own, strict=True), marker, markeredgewidth=0.8, **look)
    return drawn


def _bars(axes: Axes, placed: list[tuple[int, Result]], width: float, scale: list[float]) -> Any:
    from matplotlib.collections import LineCollection

    spans: list[list[tuple[float, int]]] = []
    for y, result in placed:
        if result.statistic == "value":
            spans.append([(time_of(result), y), (time_of(result) + 1, y)])
        else:  # the last day follows its value
            spans[-1][1] = (result.value + 1, y)
    values = [result.value for _, result in placed if result.statistic == "value"]
    bars = LineCollection(
        spans, array=values, cmap="viridis_r", linewidths=width, antialiased=False
    )
    bars.set_clim(min(scale), max(scale))
    axes.add_collection(bars)
    axes.autoscale_view()
    return bars
