"""The flow of subjects through a trial, as CONSORT draws it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from textwrap import wrap
from typing import TYPE_CHECKING, Any

from pydantic import Field

from adam.errors import DefinitionError, Problem, suggest
from adam.results import Level, Result
from adam.settings import Names
from tlf.layout.pivot import Block
from tlf.plots.core.canvas import Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_TOTAL = "Total"
_SIZES = (9, 8.5, 8, 7.5, 7, 6.5, 6)
# In ems: the width allowed for a character, a line's height, a box's padding, the gap below it.
_CHARACTER, _LINE, _PADDING, _GAP = 0.56, 1.22, 0.45, 1.3
_INK: dict[str, Any] = {"color": "black", "linewidth": 0.7}


@dataclass(frozen=True)
class _Box:
    row: int
    aside: bool
    stem: float
    """Where its arm's line runs, in points from the left, as are the next two."""
    left: float
    width: float
    lines: list[str]

    def height(self, size: float) -> float:
        return size * (_LINE * len(self.lines) + 2 * _PADDING)


class FlowPlot(Plot):
    """A box for each `subjects` analysis, from the top, with a line for each of its `terms`.

    An analysis of a set without arms has one box, and any other has one for each arm.
    Analyses that follow each other with the same `under` share a box.
    """

    key = "flow"

    aside: Names = Field(default=[])
    """The boxes, by `under` or else `label`, of those who leave the flow."""
    height: float = Field(default=5.2, ge=2, le=5.5)
    """Inches."""

    replaces_table = True

    def results_of(self, blocks: Sequence[Block]) -> list[Result]:
        """The counts, each under the name of its box and then the label of its line."""
        results: list[Result] = []
        for number, block in enumerate(blocks, 1):
            counts = [result for result in block.results if result.statistic == "count"]
            if not block.label or all(r.levels and r.levels[0].value is not None for r in counts):
                raise DefinitionError(
                    f"Analysis {number} cannot be a box of the flow diagram. "
                    "Use subjects, with a label and without by."
                )
            box = Level("by", "", None, block.under or block.label)
            for result in counts:
                terms = [
                    block.labels.get(lv.label, lv.label)
                    for lv in result.levels
                    if lv.value is not None
                ]
                line = "  " * len(terms) + terms[-1] if terms else block.label
                if result.value or not terms:
                    results.append(replace(result, levels=(box, replace(box, label=line))))
        known = [result.levels[0].label for result in results]
        DefinitionError.raise_any(
            Problem(f"aside names {name}, which is no box.", remedy=suggest(name, known))
            for name in self.aside
            if name not in known
        )
        return results

    def _fill(self, figure: Figure, results: Sequence[Result]) -> list[Result]:
        width, height = figure.get_size_inches() * 72
        rows = _rows(results)
        for size in _SIZES:
            boxes = list(self._boxes(rows, width, size))
            tall = [max(b.height(size) for b in boxes if b.row == n) for n in range(len(rows))]
            spare = height - 4 - sum(tall)
            if spare >= _GAP * size * (len(rows) - 1):
                break
        else:
            raise DefinitionError(
                "The flow diagram does not fit its height. Raise that, or show fewer lines."
            )
        gap = min(spare / max(len(rows) - 1, 1), 3 * size)
        tops = [2 + sum(tall[:row]) + gap * row for row in range(len(rows))]
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
        axes.set_axis_off()
        for box in boxes:
            _draw_box(axes, box, tops[box.row], size)
        _connect(axes, boxes, tops, size, gap)
        return [result for _, arms in rows for lines in arms.values() for result in lines]

    def _boxes(self, rows: list[_Row], width: float, size: float) -> list[_Box]:
        boxes: list[_Box] = []
        named = False
        for row, (name, arms) in enumerate(rows):
            aside, lane = name in self.aside, width / len(arms)
            for number, (arm, results) in enumerate(arms.items()):
                if len(arms) == 1:
                    stem = width / 2
                    left, wide = (stem + 24, stem - 28) if aside else (0.32 * width, 0.36 * width)
                else:
                    stem = lane * (number + 0.1)
                    left, wide = (
                        (stem + 14, 0.87 * lane - 14)
                        if aside
                        else (stem - 0.07 * lane, 0.94 * lane)
                    )
                texts = [arm] * (len(arms) > 1 and not named)
                texts += [f"{r.levels[1].label} (n = {r.value:.0f})" for r in results]
                fitting = int((wide - 2 * _PADDING * size) / (_CHARACTER * size))
                lines = [line for text in texts for line in _wrapped(text, fitting)]
                boxes.append(_Box(row, aside, stem, left, wide, lines))
            named |= len(arms) > 1
        return boxes


_Row = tuple[str, dict[str, list[Result]]]
"""The name of a box, and its lines in each arm."""


def _rows(results: Sequence[Result]) -> list[_Row]:
    rows: list[_Row] = []
    for result in results:
        name = result.levels[0].label
        if not rows or rows[-1][0] != name:
            rows.append((name, {}))
        rows[-1][1].setdefault(result.arm.label if result.arm else _TOTAL, []).append(result)
    for _, arms in rows:
        if len(arms) > 1:
            arms.pop(_TOTAL, None)
    return rows


def _wrapped(text: str, characters: int) -> list[str]:
    """A count stays on one line, and a term is indented by its depth."""
    indent = " " * 2 * (len(text) - len(text.lstrip()))
    whole = text.strip().replace("(n = ", "(n\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}")
    return wrap(whole, characters, initial_indent=indent, subsequent_indent=f"{indent}  ")


def _draw_box(axes: Axes, box: _Box, top: float, size: float) -> None:
    from matplotlib.patches import Rectangle

    look: dict[str, Any] = {"facecolor": "white" if box.aside else "0.94", "edgecolor": "black"}
    axes.add_patch(Rectangle((box.left, top), box.width, box.height(size), linewidth=0.7, **look))
    for number, line in enumerate(box.lines):
        baseline = top + size * (_PADDING + _LINE * number + 0.92)
        axes.text(box.left + size * _PADDING, baseline, line, size=size)


def _connect(axes: Axes, boxes: list[_Box], tops: list[float], size: float, gap: float) -> None:
    """Each box hangs from the last one above it that is in the flow."""
    for box in boxes:
        above = [each for each in boxes if each.row < box.row and not each.aside]
        above = [each for each in above if each.row == above[-1].row]
        top = tops[box.row]
        for parent in [each for each in above if each.stem == box.stem] or above:
            start = tops[parent.row] + parent.height(size)
            turn = top - 0.6 * gap
            path = [(parent.stem, start), (parent.stem, turn), (box.stem, turn)]
            middle = top + box.height(size) / 2
            path += (
                [(box.stem, middle), (box.left - 2, middle)] if box.aside else [(box.stem, top - 2)]
            )
            axes.plot(*zip(*path, strict=True), **_INK)
            axes.plot(*path[-1], ">" if box.aside else "v", markersize=3.5, **_INK)
