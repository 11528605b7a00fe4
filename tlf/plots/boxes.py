"""Box plots, drawn from the results of `summary`."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from math import isnan
from typing import TYPE_CHECKING, Any

from adam.results import Result
from tlf.plots.core.canvas import series
from tlf.plots.core.grouped import FILLS, Grouped

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PARTS = ("min", "q1", "median", "q3", "max", "mean")


class BoxPlot(Grouped):
    """Quartiles, median and mean of each arm, with whiskers to the least and greatest values."""

    key = "boxes"

    def _draw(self, axes: Axes, results: Sequence[Result]) -> list[Result]:
        parts = [series(results, name, whole=True) for name in _PARTS]
        places, width = self._places(axes, parts[0]), min(0.75 / len(parts[0]), 0.3)
        # Under an axis titled Week, "Week 4" is 4, so that many visits fit.
        names = [text.get_text().removeprefix(f"{self.x} ") for text in axes.get_xticklabels()]
        axes.set_xticks(range(len(places)), names)
        line: dict[str, Any] = {"color": "black", "linewidth": 0.7}
        for number, (name, (fill, hatch)) in enumerate(zip(parts[0], cycle(FILLS))):
            shift = (number - (len(parts[0]) - 1) / 2) * width
            boxes = [
                [places.index(box[0].levels[-1:]) + shift, *(result.value for result in box)]
                for box in zip(*(part[name] for part in parts), strict=True)
                if not isnan(box[0].value)
            ]
            if not boxes:
                continue
            x, least, q1, median, q3, greatest, mean = zip(*boxes, strict=True)
            axes.vlines(x, least, greatest, zorder=1, **line)
            heights = [high - low for low, high in zip(q1, q3, strict=True)]
            look: dict[str, Any] = {"color": fill, "hatch": hatch, "edgecolor": "black"}
            axes.bar(x, heights, 0.84 * width, q1, linewidth=0.7, label=name, zorder=2, **look)
            for y, half, thick in ((least, 0.2, 0.7), (greatest, 0.2, 0.7), (median, 0.42, 1.6)):
                left, right = ([each + side * half * width for each in x] for side in (-1, 1))
                axes.hlines(y, left, right, color="black", linewidth=thick, zorder=3)
            axes.plot(x, mean, "D", markersize=3, markerfacecolor="white", zorder=4, **line)
        axes.plot([], [], "D", markersize=3, markerfacecolor="white", label="Mean", **line)
        axes.use_sticky_edges = False
        axes.set_xlim(-0.6, len(places) - 0.4)
        drawn = [result for part in parts for boxes in part.values() for result in boxes]
        return drawn + self._compare(axes, results, places)
