"""A statistic as bars."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from math import isnan
from typing import TYPE_CHECKING, Any

from adam.formats import Template
from adam.results import Result
from tlf.plots.core.canvas import series
from tlf.plots.core.grouped import FILLS, Grouped, by_cell, cell_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class BarPlot(Grouped):
    """A statistic as bars from zero: one for each arm, within the last `by` variable's groups."""

    key = "bars"

    statistic: str = "percent"
    """What to draw."""
    value: Template | None = None
    """Written on each bar, such as "{percent}%". By default, the statistic."""

    def _draw(self, axes: Axes, results: Sequence[Result]) -> list[Result]:
        lines = series(results, self.statistic, whole=True)
        places, cells, used = self._places(axes, lines), by_cell(results), list[Result]()
        width = min(0.7 / len(lines), 0.4)
        for number, ((name, bars), (fill, hatch)) in enumerate(zip(lines.items(), cycle(FILLS))):
            shift = (number - (len(lines) - 1) / 2) * width
            x = [places.index(result.levels[-1:]) + shift for result in bars]
            heights = [0 if isnan(result.value) else result.value for result in bars]
            look: dict[str, Any] = {"color": fill, "hatch": hatch, "edgecolor": "black"}
            drawn = axes.bar(x, heights, 0.92 * width, linewidth=0.6, label=name, **look)
            template = self.value or f"{{{self.statistic}}}"
            texts = [cell_text(template, cells[r.levels, r.arm, r.reference], used) for r in bars]
            axes.bar_label(drawn, texts, padding=2)
            used += bars
        margin = 1.0 if len(places) == 1 else 0.6
        axes.set_xlim(-margin, len(places) - 1 + margin)
        axes.margins(y=0.16)
        if not any(result.value < 0 for bars in lines.values() for result in bars):
            axes.set_ylim(0, max(axes.get_ylim()[1], 1))
            if self.statistic == "percent":
                axes.set_yticks([y for y in axes.get_yticks() if y <= min(axes.get_ylim()[1], 100)])
        axes.tick_params(axis="x", length=0)
        return used + self._compare(axes, results, places)
