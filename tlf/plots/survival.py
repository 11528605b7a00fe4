"""Kaplan-Meier curves."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

from adam.dates.cutoff import cutoff_day
from adam.results import Result
from tlf.plots.core.canvas import COLOURS, LINES, Plot, series, time_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class SurvivalPlot(Plot):
    """Kaplan-Meier curves with censoring marks and the numbers at risk."""

    key = "survival"

    cumulative: bool = False
    """Draw the probability of the event, rising from 0, in place of survival."""

    def _fit_margins(self, figure: Figure, legend: float) -> None:
        """The numbers at risk and the names beside them have to be measured."""
        figure.tight_layout(rect=(0, 0, 1, 1 - legend / self.height), pad=0.8)
        figure.set_layout_engine(None)

    def _draw(self, axes: Axes, results: Sequence[Result]) -> list[Result]:
        # A curve starts at time 0, and has a second point there if a subject's time is 0.
        points = {
            (r.source.analysis, r.arm, r.levels): r for r in results if r.statistic == "curve"
        }
        curves = series([*points.values()] or results, "curve")
        censored, at_risk = (
            series(results, "curve_censored", required=False),
            series(results, "at_risk"),
        )
        for row, ((name, curve), colour, line) in enumerate(
            zip(curves.items(), cycle(COLOURS), cycle(LINES))
        ):
            heights = {time_of(r): 1 - r.value if self.cumulative else r.value for r in curve}
            times, values = [0, *heights], [float(not self.cumulative), *heights.values()]
            axes.step(times, values, line, where="post", color=colour, linewidth=1.2, label=name)
            marks = [time_of(result) for result in censored.get(name, [])]
            axes.plot(marks, [heights[t] for t in marks], "+", color=colour, markersize=6)
            for result in at_risk[name]:
                _below(axes, f"{result.value:.0f}", time_of(result), row + 1, color=colour)
            _below(axes, name, None, row + 1, color=colour)
        _below(axes, "Number at risk", None, 0, weight="bold")
        axes.plot([], [], "+", color="0.3", markersize=6, label="Censored")
        axes.set_xticks([time_of(result) for result in next(iter(at_risk.values()))])
        if cutoff_day() is not None:  # the curves may end long before the planned times
            axes.update_datalim([(time, 0) for time in axes.get_xticks()])
        axes.margins(x=0.02)
        title = "Probability of the event" if self.cumulative else "Probability of no event"
        axes.set(ylim=(-0.02, 1.03), xlabel="Time", ylabel=title)
        return [r for group in (curves, censored, at_risk) for s in group.values() for r in s]


def _below(axes: Axes, text: str, time: float | None, row: int, **style: Any) -> None:
    """Write in the table under the axis: at a time, or with none in its margin."""
    axes.annotate(
        text,
        (time or 0, 0),
        xycoords="axes fraction" if time is None else ("data", "axes fraction"),
        xytext=(-10 if time is None else 0, -40 - 11.5 * row),
        textcoords="offset points",
        ha="right" if time is None else "center",
        annotation_clip=False,
        **style,
    )
