"""Plots over visits or other groups, with the comparison of the arms at each."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from pydantic import Field

from adam.errors import Problem, suggest
from adam.formats import Formats, Template, is_below, statistics_in
from adam.results import Level, Result
from tlf.plots.core.canvas import NothingToPlotError, Plot, by_first_level

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_Place = tuple[Level, ...]
FILLS = (("#D9D9D9", ""), ("#0072B2", ""), ("#F2B48A", "//"), ("#7FCEB9", ".."), ("white", "xx"))


class Grouped(Plot):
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
        pairs = by_cell(r for r in results if r.reference and r.levels[-1:] in places)
        several = len({key[1:] for key in pairs}) > 1
        texts, used = defaultdict(list), list[Result]()
        for (levels, arm, reference), found in pairs.items():
            text = cell_text(self.comparison, found, used) if self.comparison else ""
            if self.star_below:
                cell_text("{p}", found, used)
                text += "*" * is_below(found["p"].value, self.star_below)
            names = [level.label for level in levels[:-1]]
            names += [f"{arm.label} vs. {reference.label}"] * several
            if text:
                texts[levels[-1:]].append(f"{', '.join(names)}: {text}" if names else text)
        if not pairs:
            raise NothingToPlotError(
                "The plot marks comparisons of arms, but no analysis makes one."
            )
        for place, lines in texts.items():
            position = (places.index(place), 1)
            axes.text(*position, "\n".join(lines), transform=axes.get_xaxis_transform(), **_ABOVE)
        return used


_ABOVE: dict[str, Any] = {"ha": "center", "va": "bottom", "gid": "above"}


def by_cell(results: Iterable[Result]) -> dict[Any, dict[str, Result]]:
    cells: dict[Any, dict[str, Result]] = defaultdict(dict)
    for result in results:
        cells[result.levels, result.arm, result.reference][result.statistic] = result
    return cells


def cell_text(template: str, found: Mapping[str, Result], used: list[Result]) -> str:
    """The text of a template. The results that it prints are added to `used`."""
    NothingToPlotError.raise_any(
        Problem(f"The plot needs {name}, which was not computed.", remedy=suggest(name, found))
        for name in statistics_in(template)
        if name not in found
    )
    used += [found[name] for name in statistics_in(template)]
    values = {name: result.value for name, result in found.items()}
    return Formats(bare_zero=False).fill(template, values, used[-1].source.decimals)
