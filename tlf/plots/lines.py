"""A statistic over visits, as lines."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Self

from pydantic import model_validator

from adam.results import Result
from tlf.plots.core.canvas import COLOURS, LINES, MARKERS, series
from tlf.plots.core.grouped import Grouped

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class LinePlot(Grouped):
    """A statistic over the last `by` variable or a model's visits, a line for each arm."""

    key = "lines"

    statistic: str = "mean"
    """What to draw, such as mean, lsmean or percent."""
    limits: tuple[str, str] | None = None
    """The statistics at the ends of the bars, such as [lsmean_lower, lsmean_upper]."""
    plus_minus: str | None = None
    """In place of `limits`, the length of the bars on either side, such as se."""

    @model_validator(mode="after")
    def _one_kind_of_bar(self) -> Self:
        if self.limits and self.plus_minus:
            raise ValueError("Give limits or plus_minus, not both.")
        return self

    def _draw(self, axes: Axes, results: Sequence[Result]) -> list[Result]:
        lines = series(results, self.statistic)
        bounds = [series(results, n) for n in self.limits or filter(None, [self.plus_minus])]
        places = self._places(axes, lines)
        for number, ((name, points), colour, line, marker) in enumerate(
            zip(lines.items(), cycle(COLOURS), cycle(LINES), cycle(MARKERS))
        ):
            shift = (number - (len(lines) - 1) / 2) * 0.012 * len(places) * bool(bounds)
            x = [places.index(result.levels[-1:]) + shift for result in points]
            y = [result.value for result in points]
            axes.plot(x, y, line, marker=marker, markersize=4, color=colour, label=name)
            ends = [[result.value for result in bound[name]] for bound in bounds]
            if self.plus_minus:
                ends = [[m + s * e for m, e in zip(y, ends[0], strict=True)] for s in (-1, 1)]
            if ends:
                axes.vlines(x, ends[0], ends[1], color=colour, linewidth=0.9)
        axes.set_xlim(-0.5, len(places) - 0.5)
        drawn = [r for group in (lines, *bounds) for points in group.values() for r in points]
        return drawn + self._compare(axes, results, places)
