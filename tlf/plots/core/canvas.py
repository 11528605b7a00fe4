"""What every plot shares: its panels, style and legend, and results sorted into series."""

from __future__ import annotations

import io
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import cycle, islice
from math import ceil, sqrt
from typing import TYPE_CHECKING, Any, ClassVar

from pydantic import Field

from adam.errors import DefinitionError, Problem, suggest
from adam.kinds import Kind, Kinds
from adam.results import Level, Result
from adam.user_code import running_user_code
from tlf.layout.document import SIMULATED_MARK, Picture
from tlf.layout.pivot import Block
from tlf.plots.core.own import drawn_results, results_frame

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

COLOURS = ("#000000", "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00")
LINES = ("-", "--", "-.", ":")
MARKERS = "os^Dv"
_WIDTH = 8.9
_NOTHING = "Nothing is drawn: the model could not be fitted. See the notes."
_STYLE = {
    "font.size": 8.5,
    "axes.titlesize": 8.5,
    "figure.labelsize": 8.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "text.parse_math": False,
}


PLOTS: Kinds[Plot] = Kinds("plot", "tlf.plots", lambda: Plot)


class NothingToPlotError(DefinitionError):
    """No result has what the plot draws: a mistake, unless it is too early in the trial."""


class Plot(Kind):
    """A kind of plot. The fields of a subclass are its keys in a study file.

    class Means(Plot):
        def draw(self, axes, results):
            axes.bar(results["arm"], results["mean"])
            return ["mean"]
    """

    x: str = ""
    """The title of the horizontal axis."""
    y: str = ""
    """The title of the vertical axis."""
    height: float = Field(default=4.0, ge=2, le=5.5)
    """Inches."""

    replaces_table: ClassVar[bool] = False
    """It prints its numbers itself, so the analyses' lines are not shown under it."""

    def results_of(self, blocks: Sequence[Block]) -> list[Result]:
        """What it draws from."""
        return [result for block in blocks for result in block.results]

    def picture(self, results: Sequence[Result], simulated: bool) -> Picture:
        from matplotlib import style
        from matplotlib.figure import Figure

        # Only the fallback that gives no estimate counts `subjects`.
        results = [result for result in results if result.statistic != "subjects"]
        height = self.height if results else 1.2
        # The default style first, so that a user's matplotlibrc cannot change a figure.
        with style.context(["default", _STYLE]):
            figure = Figure(figsize=(_WIDTH, height), dpi=200)
            drawn = self._fill(figure, results) if results else []
            if not results:
                figure.text(0.5, 0.15, _NOTHING, ha="center")
            if simulated:
                mark: dict[str, Any] = {"size": 34, "color": "#C00000", "alpha": 0.2}
                figure.text(0.5, 0.5, SIMULATED_MARK, ha="center", **mark)
            png = _png(figure)
        return Picture(png, _WIDTH, height, "", tuple(result.id for result in drawn))

    def _fill(self, figure: Figure, results: Sequence[Result]) -> list[Result]:
        panels = self._panels(results)
        columns = ceil(sqrt(len(panels)))
        grid = figure.add_gridspec(ceil(len(panels) / columns), columns)
        drawn, entries = list[Result](), dict[str, Any]()
        for number, (title, own) in enumerate(panels.items()):
            axes = figure.add_subplot(grid[number])
            drawn += self._draw(axes, own)
            axes.grid(axis="y", color="0.9", linewidth=0.6)
            axes.set_axisbelow(True)
            if title:
                axes.set_title(title, y=1)
                axes.locator_params(axis="y", nbins=5)
            handles, labels = axes.get_legend_handles_labels()
            entries |= dict(zip(labels, handles, strict=True))
        if len(panels) > 1:
            figure.supxlabel(self.x)
            figure.supylabel(self.y)
        else:
            axes.set(xlabel=self.x or axes.get_xlabel(), ylabel=self.y or axes.get_ylabel())
        abreast = min(max(140 // (max(map(len, entries), default=0) + 10), 1), 5)
        if entries:
            place: dict[str, Any] = {"loc": "upper center", "ncols": abreast, "handlelength": 3}
            figure.legend(list(entries.values()), list(entries), **place)
        self._fit_margins(figure, 0.22 * ceil(len(entries) / abreast))
        return drawn

    def _fit_margins(self, figure: Figure, legend: float) -> None:
        """Leave room, in inches, for the usual labels: measuring them costs as much as drawing."""
        rows, columns = figure.axes[0].get_subplotspec().get_geometry()[:2]  # type: ignore[union-attr]
        above = max(
            (t.get_text().count("\n") for t in figure.axes[0].texts if t.get_gid()), default=0
        )
        top, bottom = legend + 0.25 + 0.14 * above, 0.3 + 0.2 * bool(self.x)
        high = (self.height - top - bottom - 0.55 * (rows - 1)) / rows
        wide = (_WIDTH - 0.9 - 0.6 * (columns - 1)) / columns
        figure.subplots_adjust(
            left=0.8 / _WIDTH,
            right=1 - 0.1 / _WIDTH,
            top=1 - top / self.height,
            bottom=bottom / self.height,
            wspace=0.6 / wide,
            hspace=0.55 / max(high, 0.1),
        )

    def _panels(self, results: Sequence[Result]) -> dict[str, list[Result]]:
        """The results of each panel, under its title."""
        return {"": list(results)}

    def _draw(self, axes: Axes, results: Sequence[Result]) -> list[Result]:
        """Draw, and return the results that were used."""
        looks = list(islice(zip(cycle(COLOURS), cycle(LINES)), 12))
        axes.set_prop_cycle(color=[c for c, _ in looks], linestyle=[line for _, line in looks])
        with running_user_code(type(self).draw.__code__.co_filename):
            named = self.draw(axes, results_frame(results))
        return drawn_results(results, named, type(self).__name__)

    def draw(self, axes: Axes, results: pd.DataFrame) -> Iterable[str] | None:
        """Draw on matplotlib axes, and return the names of the statistics that were drawn.

        `results` has a row for each arm or comparison in each group, and a column for each
        statistic. With None, the trace lists them all.
        """
        raise DefinitionError(f"The plot {type(self).__name__} has no `draw` method.")


def _png(figure: Figure) -> bytes:
    """Drawn once, where `savefig` would draw twice, and without the unused alpha channel."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    pixels, size = FigureCanvasAgg(figure).print_to_buffer()  # type: ignore[no-untyped-call]
    png = io.BytesIO()
    image = Image.frombuffer("RGBA", size, pixels).convert("RGB")
    image.save(png, "png", dpi=(figure.dpi, figure.dpi), compress_level=2)
    return png.getvalue()


def by_first_level(results: Iterable[Result]) -> dict[str, list[Result]]:
    """The results under the label of their first level, which they then no longer have."""
    panels: dict[str, list[Result]] = {}
    for result in (result for result in results if result.levels):
        first, *rest = result.levels
        panels.setdefault(first.label, []).append(replace(result, levels=tuple(rest)))
    if not panels:
        raise NothingToPlotError("Panels are made by the first variable of by, and there is none.")
    return panels


def series(
    results: Sequence[Result], statistic: str, *, required: bool = True, whole: bool = False
) -> dict[str, list[Result]]:
    """The results of a statistic along their last dimension, by the name of their line.

    With `whole`, a result needs neither an arm nor a level.
    """
    found: dict[str, dict[tuple[Level, ...], Result]] = {}
    alone = {result.arm.value for result in results if result.arm} == {"Total"}
    for result in results:
        is_point = result.arm and result.levels and result.levels[-1].value is not None
        if result.statistic == statistic and (whole or is_point):
            arm = None if alone and result.levels[:-1] else result.arm
            name = ", ".join(level.label for level in (*result.levels[:-1], arm) if level)
            name += f" vs. {result.reference.label}" if result.reference else ""
            if found.setdefault(name, {}).setdefault(result.levels[-1:], result) is not result:
                raise DefinitionError(f"Two analyses give {statistic} for {name}. Plot only one.")
    if required and not found:
        known = sorted({r.statistic for r in results if whole or (r.levels and r.arm)})
        over = " by arm over visits or time" * (not whole)
        cause = f"The plot needs {statistic}{over}, which no analysis gives."
        raise NothingToPlotError(Problem(cause, remedy=suggest(statistic, known)))
    return {name: list(points.values()) for name, points in found.items()}


def time_of(result: Result) -> float:
    return next(float(level.value or 0) for level in result.levels if level.role == "time")
