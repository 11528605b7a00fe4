"""Smooth curves over the points that they follow."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

from adam.results import Result
from tlf.plots.core.canvas import COLOURS, LINES, MARKERS, Plot, by_first_level, series, time_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class CurvePlot(Plot):
    """The curves of `loess` over the means that they smooth, a panel for each variable."""

    key = "curves"

    def _panels(self, results: Sequence[Result]) -> dict[str, list[Result]]:
        return by_first_level(results)

    def _draw(self, axes: Axes, results: Sequence[Result]) -> list[Result]:
        points, curves = series(results, "observed"), series(results, "fitted", required=False)
        for (name, observed), colour, line, marker in zip(
            points.items(), cycle(COLOURS), cycle(LINES), cycle(MARKERS)
        ):
            faint: dict[str, Any] = {"markersize": 2.5, "alpha": 0.35, "markeredgewidth": 0}
            axes.plot(*_coordinates(observed), marker, color=colour, **faint)
            axes.plot(*_coordinates(curves.get(name, [])), line, color=colour, label=name)
        for cut in (result for result in results if result.statistic == "cut"):
            axes.axvline(cut.value, color="0.4", linestyle=":", linewidth=1, label="Cut point")
        return [r for r in results if r.statistic in ("observed", "fitted", "cut", "smooth")]


def _coordinates(points: Sequence[Result]) -> tuple[list[float], list[float]]:
    return [time_of(result) for result in points], [result.value for result in points]
