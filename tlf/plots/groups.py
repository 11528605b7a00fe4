"""A statistic over visits or other groups, as lines or bars, with the comparison at each."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from math import isnan
from typing import TYPE_CHECKING, Any, Self

from pydantic import Field, model_validator

from adam.errors import DefinitionError, Problem, suggest
from adam.results import Level, Result
from tlf.layout.formats import Formats, Template, is_below, statistics_in
from tlf.plots.canvas import COLOURS, LINES, MARKERS, Plot, by_first_level, series

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_Place = tuple[Level, ...]
_FILLS = (("#D9D9D9", ""), ("#0072B2", ""), ("#F2B48A", "//"), ("#7FCEB9", ".."), ("white", "xx"))


class _Grouped(Plot):
    panels: bool = False
    """Draw a panel for each value of the first `by` variable."""
    comparison: Template | None = None
    """Written above each group for each pair of arms, such as "d = {cohens_d:2}"."""
    star_below: float | None = Field(default=None, gt=0, lt=1)
    """Put * after a comparison whose p is below this, before rounding."""
    labels: dict[str, str] = Field(default={})
    """What to print on the axis in place of the labels of some groups."""

    def _panels(self, results: Sequence[Result]) -> dict[str, list[Result]]:
        return by_first_level(results) if self.panels else super()._panels(results)

    def _places(self, axes: Axes, lines: Mapping[str, list[Result]]) -> list[_Place]:
        """The groups in order, which are marked on the axis at 0, 1, 2 and so on."""
        places = list(dict.fromkeys(r.levels[-1:] for points in lines.values() for r in points))
        places.sort(key=lambda place: [level.order for level in place])
        names = [place[0].label if place else "" for place in places]
        axes.set_xticks(range(len(places)), [self.labels.get(name, name) for name in names])
        return places

    def _compare(self, axes: Axes, results: Sequence[Result], places: list[_Place]) -> list[Result]:
        if not self.comparison and not self.star_below:
            return []
        pairs = _by_cell(r for r in results if r.reference and r.levels[-1:] in places)
        several = len({key[1:] for key in pairs}) > 1
        texts, used = defaultdict(list), list[Result]()
        for (levels, arm, reference), found in pairs.items():
            text = _filled(self.comparison, found, used) if self.comparison else ""
            if self.star_below:
                _filled("{p}", found, used)
                text += "*" * is_below(found["p"].value, self.star_below)
            names = [level.label for level in levels[:-1]]
            names += [f"{arm.label} vs. {reference.label}"] * several
            if text:
                texts[levels[-1:]].append(f"{', '.join(names)}: {text}" if names else text)
        if not pairs:
            raise DefinitionError("The plot marks comparisons of arms, but no analysis makes one.")
        for place, lines in texts.items():
            position = (places.index(place), 1)
            axes.text(*position, "\n".join(lines), transform=axes.get_xaxis_transform(), **_ABOVE)
        return used


_ABOVE: dict[str, Any] = {"ha": "center", "va": "bottom", "gid": "above"}


class LinePlot(_Grouped):
    """A statistic over the last `by` variable or a model's visits, a line for each arm."""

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


class BarPlot(_Grouped):
    """A statistic as bars from zero: one for each arm, within the last `by` variable's groups."""

    statistic: str = "percent"
    """What to draw."""
    value: Template | None = None
    """Written on each bar, such as "{percent}%". By default, the statistic."""

    def _draw(self, axes: Axes, results: Sequence[Result]) -> list[Result]:
        lines = series(results, self.statistic, whole=True)
        places, cells, used = self._places(axes, lines), _by_cell(results), list[Result]()
        width = min(0.7 / len(lines), 0.4)
        for number, ((name, bars), (fill, hatch)) in enumerate(zip(lines.items(), cycle(_FILLS))):
            shift = (number - (len(lines) - 1) / 2) * width
            x = [places.index(result.levels[-1:]) + shift for result in bars]
            heights = [0 if isnan(result.value) else result.value for result in bars]
            look: dict[str, Any] = {"color": fill, "hatch": hatch, "edgecolor": "black"}
            drawn = axes.bar(x, heights, 0.92 * width, linewidth=0.6, label=name, **look)
            template = self.value or f"{{{self.statistic}}}"
            texts = [_filled(template, cells[r.levels, r.arm, r.reference], used) for r in bars]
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


def _by_cell(results: Iterable[Result]) -> dict[Any, dict[str, Result]]:
    cells: dict[Any, dict[str, Result]] = defaultdict(dict)
    for result in results:
        cells[result.levels, result.arm, result.reference][result.statistic] = result
    return cells


def _filled(template: str, found: Mapping[str, Result], used: list[Result]) -> str:
    """The text of a template. The results that it prints are added to `used`."""
    DefinitionError.raise_any(
        Problem(f"The plot needs {name}, which was not computed.", remedy=suggest(name, found))
        for name in statistics_in(template)
        if name not in found
    )
    used += [found[name] for name in statistics_in(template)]
    values = {name: result.value for name, result in found.items()}
    return Formats(bare_zero=False).fill(template, values)
