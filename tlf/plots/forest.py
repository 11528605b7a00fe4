"""A forest plot: a row for each comparison of arms, with its estimate and limits."""

from __future__ import annotations

from collections.abc import Sequence
from math import isfinite
from typing import TYPE_CHECKING, Any

from pydantic import Field

from adam.errors import DefinitionError, Problem, suggest
from adam.formats import Template
from adam.results import Result
from tlf.plots.core.canvas import NothingToPlotError, Plot
from tlf.plots.core.grouped import by_cell, cell_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_Cell = dict[str, Result]
_Row = tuple[str, int, _Cell]
"""A label, its indent, and its results; a heading has none."""
_CHARACTER = 0.0072
"""The share of the figure's width to allow for a character."""


class ForestPlot(Plot):
    """Each comparison of arms in the order of the analyses, under its `by` variable."""

    key = "forest"

    statistic: str = "diff"
    """What to draw. Its _lower and _upper are the ends of the line."""
    ratio: bool = False
    """Use a logarithmic axis, on which no effect is 1."""
    overall: str = "Overall"
    """The label of a comparison that has no `by` group."""
    headings: dict[str, str] = Field(default={})
    """The heading over the groups of each `by` variable. By default, its name."""
    labels: dict[str, str] = Field(default={})
    """What to print in place of the labels of some groups."""
    columns: dict[str, Template] = Field(default={})
    """Text at the right, by heading. By default, the estimate and its limits."""

    def _fill(self, figure: Figure, results: Sequence[Result]) -> list[Result]:
        rows, used = self._rows(results), list[Result]()
        usual = "{#:2} ({#_lower:2}, {#_upper:2})".replace("#", self.statistic)
        columns = [
            [heading, *(cell_text(template, cell, used) if cell else "" for _, _, cell in rows)]
            for heading, template in (self.columns or {"Estimate (CI)": usual}).items()
        ]
        widths = [_CHARACTER * (max(map(len, texts)) + 3) for texts in columns]
        left = _CHARACTER * (max(len(label) + 2 * indent for label, indent, _ in rows) + 4)
        right, bottom = 1 - sum(widths), 0.5 / self.height
        if right - left < 0.15:
            raise DefinitionError(
                "The labels and columns leave no room for the plot. Shorten them."
            )
        axes = figure.add_axes((left, bottom, right - left - 0.01, 1 - bottom - 0.3 / self.height))
        used += self._intervals(axes, rows)

        from matplotlib.transforms import blended_transform_factory

        across = blended_transform_factory(figure.transFigure, axes.transData)
        text: dict[str, Any] = {"transform": across, "va": "center"}
        for y, (label, indent, _) in enumerate(rows):
            weight = "normal" if indent else "bold"
            axes.text(0.005 + 2 * _CHARACTER * indent, y, label, weight=weight, **text)
        top = 1 - 0.17 / self.height
        for width, (heading, *texts) in zip(widths, columns, strict=True):
            right += width
            figure.text(right - 0.01, top, heading, ha="right", va="center", weight="bold")
            for y, each in enumerate(texts):
                axes.text(right - 0.01, y, each, ha="right", **text)
        return used

    def _rows(self, results: Sequence[Result]) -> list[_Row]:
        analyses: dict[str, list[Result]] = {}
        for result in filter(lambda result: result.reference, results):
            analyses.setdefault(result.source.analysis, []).append(result)
        cells = [cell for own in analyses.values() for cell in by_cell(own).items()]
        drawn = [(key, cell) for key, cell in cells if self.statistic in cell]
        if not drawn:
            cause = f"The plot needs {self.statistic} between arms, which no analysis gives."
            known = sorted({name for _, cell in cells for name in cell})
            raise NothingToPlotError(Problem(cause, remedy=suggest(self.statistic, known)))
        several = len({key[1:] for key, _ in drawn}) > 1
        rows, above = list[_Row](), ""
        for (levels, arm, reference), cell in drawn:
            heading = ", ".join(self.headings.get(lv.variable, lv.variable) for lv in levels)
            if heading and heading != above:
                rows.append((heading, 0, {}))
            label = ", ".join(self.labels.get(lv.label, lv.label) for lv in levels) or self.overall
            label += f": {arm.label} vs. {reference.label}" * several
            rows.append((label, int(bool(heading)), cell))
            above = heading
        return rows

    def _intervals(self, axes: Axes, rows: list[_Row]) -> list[Result]:
        names, used = [self.statistic + end for end in ("", "_lower", "_upper")], list[Result]()
        axes.axvline(float(self.ratio), color="0.5", linewidth=0.8, linestyle="--")
        for y, (_, indent, cell) in enumerate(rows):
            if not cell:
                continue
            cell_text("".join(f"{{{name}}}" for name in names), cell, used)
            estimate, *limits = (cell[name].value for name in names)
            if all(map(isfinite, limits)):
                axes.plot(limits, [y, y], color="black", linewidth=1, marker="|", markersize=5)
            axes.plot(estimate, y, "s" if indent else "D", color="black", markersize=5)
        if self.ratio:
            axes.set_xscale("log", base=2)
            axes.xaxis.set_major_formatter("{x:g}")
        axes.set(xlabel=self.x, yticks=[], ylim=(len(rows) - 0.4, -0.6))
        axes.spines["left"].set_visible(False)
        return used
