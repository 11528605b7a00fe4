"""A model's studentized residuals, against its fitted values and against normal quantiles."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from adam.results import Result
from tlf.plots.core.canvas import COLOURS, NothingToPlotError, Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PANELS = {"fitted": "By fitted value", "quantile": "By normal quantile"}


class ResidualPlot(Plot):
    """Residuals against fitted values and normal quantiles, from `residuals` with `points`."""

    key = "residuals"

    y: str = "Studentized residual"
    """The title of the vertical axis."""

    def _panels(self, results: Sequence[Result]) -> dict[str, list[Result]]:
        points = [result for result in results if result.statistic == "studentized"]
        if len({(point.source, point.levels[:-1]) for point in points}) != 1:
            raise NothingToPlotError(
                "The plot needs one residuals analysis, with points: true and without by."
            )
        own = [result for result in results if result.source == points[0].source]
        return {
            title: [*(result for result in own if result.statistic == name), *points]
            for name, title in _PANELS.items()
        }

    def _draw(self, axes: Axes, results: Sequence[Result]) -> list[Result]:
        across = results[0].statistic
        x, y = ([r.value for r in results if r.statistic == n] for n in (across, "studentized"))
        axes.axline((0, 0), slope=float(across == "quantile"), color="0.4", linewidth=0.8)
        axes.scatter(x, y, s=9, color=COLOURS[1], alpha=0.6, linewidths=0)
        return list(results)
