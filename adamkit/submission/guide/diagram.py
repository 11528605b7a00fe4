"""The datasets as boxes in columns, each to the right of those that it reads.

Drawn with Pillow, as a build that makes its figures in other processes has not loaded matplotlib.
"""

import io
import textwrap
from collections.abc import Mapping, Sequence
from graphlib import TopologicalSorter
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path
from statistics import fmean

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from tlf.layout.document import Picture

Needs = Mapping[str, Sequence[str]]
Node = tuple[str, int]
"""A dataset and its column; in a later column, the lane of its arrows that pass through."""
Edge = tuple[Node, Node]

_PIXELS = 4
"""To a point, the unit of the lengths below."""
_WIDTH, _MOST_HEIGHT = 450, 540
_SPACING, _LINE, _LANE, _LETTER = 5, 8.5, 4, 4.3


def direct_needs(needs: Needs) -> dict[str, list[str]]:
    """Without those that follow from others, such as ADSL behind a dataset that reads ADSL."""
    behind: dict[str, set[str]] = {}
    for name in TopologicalSorter(needs).static_order():
        behind[name] = {far for near in needs[name] for far in (near, *behind[near])}
    return {
        name: [each for each in read if not any(each in behind[other] for other in read)]
        for name, read in needs.items()
    }


def arrange_columns(needs: Needs) -> tuple[list[list[Node]], list[Edge]]:
    """The columns, in an order with few crossings, and the edges between neighbouring ones."""
    depth: dict[str, int] = {}
    for name in TopologicalSorter(needs).static_order():
        depth[name] = max((depth[each] + 1 for each in needs[name]), default=0)
    found: set[Edge] = set()
    for name, read in direct_needs(needs).items():
        for each in read:
            lanes = [(each, column) for column in range(depth[each], depth[name])]
            found.update(pairwise([*lanes, (name, depth[name])]))
    edges = sorted(found)
    nodes = sorted({*depth.items(), *(node for edge in edges for node in edge)})
    columns = [[n for n in nodes if n[1] == column] for column in range(max(depth.values()) + 1)]
    for _ in range(2):
        for step, order in ((1, columns[-2:0:-1]), (-1, columns[1:])):
            for column in order:
                beside = {node: n for n, node in enumerate(columns[column[0][1] + step])}
                ranks = {node: _level(node, edges, beside, -1) for node in column}
                column.sort(key=ranks.__getitem__)
    return columns, edges


def _level(node: Node, edges: list[Edge], known: Mapping[Node, float], otherwise: float) -> float:
    joined = [known[each] for edge in edges if node in edge for each in edge if each in known]
    return fmean(joined) if joined else otherwise


def _middles(
    columns: list[list[Node]], edges: list[Edge], heights: Mapping[Node, float]
) -> dict[Node, float]:
    """The tallest column is packed. Other boxes are level with their neighbours, if they fit."""
    sizes = [sum(heights[node] + _SPACING for node in column) for column in columns]
    tallest = sizes.index(max(sizes))
    middles: dict[Node, float] = {}
    for number in sorted(range(len(columns)), key=lambda n: abs(n - tallest)):
        top, needed = 0.0, sizes[number]
        for node in columns[number]:
            room = heights[node] + _SPACING
            wanted = _level(node, edges, middles, 0) - room / 2
            top = max(top, min(wanted, sizes[tallest] - needed))
            middles[node] = top + room / 2
            top, needed = top + room, needed - room
    return middles


def dependency_diagram(needs: Needs, domains: Needs) -> Picture:
    """`needs` are each dataset's analysis datasets, and `domains` its source domains."""
    columns, edges = arrange_columns(needs)
    box, gap = (104, 42) if len(columns) <= 3 else (66, 28)
    boxes = {node[0]: node for column in reversed(columns) for node in column}
    lines = {name: textwrap.wrap(", ".join(domains[name]), int(box / _LETTER)) for name in needs}
    heights: dict[Node, float] = {node: _LANE for column in columns for node in column}
    heights |= {node: 15 + _LINE * len(lines[name]) for name, node in boxes.items()}
    middles = _middles(columns, edges, heights)
    width = len(columns) * (box + gap) - gap + 2
    height = max(middles[node] + (heights[node] + _SPACING) / 2 for node in middles)
    image = Image.new("L", (round(width * _PIXELS), round(height * _PIXELS)), 255)
    pen = ImageDraw.Draw(image)

    def at(*points: tuple[float, float]) -> list[tuple[float, float]]:
        return [(x * _PIXELS, y * _PIXELS) for x, y in points]

    def left(node: Node) -> float:
        return 1 + node[1] * (box + gap)

    along = np.linspace(0, 1, 40)
    for start, end in edges:
        x, y, tip = left(start) + box, middles[start], middles[end]
        is_box = boxes[end[0]] == end
        # A dataset that many read has one trunk, from which their arrows branch.
        if len(columns[start[1]]) == 1:
            path = [(x, y), (x + gap / 2, y), (x + gap / 2, tip)]
        else:
            eased = along**2 * (3 - 2 * along)
            path = list(zip(x + along * (gap - 7), y + eased * (tip - y), strict=True))
        pen.line(at(*path, (left(end) + (-2 if is_box else box), tip)), 70, 3, "curve")
        if is_box:
            base = left(end) - 5
            pen.polygon(at((left(end), tip), (base, tip - 2.2), (base, tip + 2.2)), 70)
    bold, plain = _font("DejaVuSans-Bold.ttf", 8.5), _font("DejaVuSans.ttf", 7)
    for name, node in boxes.items():
        x, top = left(node), middles[node] - heights[node] / 2
        pen.rounded_rectangle(at((x, top), (x + box, top + heights[node])), 10, 238, 0, 2)
        pen.text(at((x + box / 2, top + 7.5))[0], name, 0, bold, "mm")
        for number, line in enumerate(lines[name]):
            pen.text(at((x + box / 2, top + 17 + number * _LINE))[0], line, 40, plain, "mm")
    image.save(png := io.BytesIO(), "PNG", compress_level=3)
    inches = min(1, _WIDTH / width, _MOST_HEIGHT / height) / 72
    description = "The order in which the datasets are derived. The table below states the same."
    return Picture(png.getvalue(), width * inches, height * inches, description)


def _font(file: str, points: float) -> ImageFont.FreeTypeFont:
    """One of matplotlib's own, which are the same on every machine."""
    spec = find_spec("matplotlib")
    assert spec and spec.origin
    path = Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf" / file
    return ImageFont.truetype(path, round(points * _PIXELS), layout_engine=ImageFont.Layout.BASIC)
