"""What lines and bars put on the axes, from results written by hand."""

import pytest
from matplotlib.figure import Figure

from adam.errors import DefinitionError
from adam.results import Level, Provenance, Result
from tlf.plots.bars import BarPlot
from tlf.plots.lines import LinePlot

A, B = (Level("arm", "TRTP", name, name, order) for order, name in enumerate("AB"))
EARLY, LATE = (Level("by", "AVISIT", f"Week {n}", f"Week {n}", n) for n in (2, 10))


def results(*rows):
    source = Provenance("f-1", "f-1.1", "ADQS", "all")
    return [
        Result(f"{number}.{name}", source, name, value, "", arm, reference, levels)
        for number, (levels, arm, reference, values) in enumerate(rows)
        for name, value in values.items()
    ]


def drawn(plot, *rows):
    figure = Figure()
    plot._fill(figure, results(*rows))
    return figure.axes


def test_the_star_goes_by_the_unrounded_p_value_of_each_visit():
    (axes,) = drawn(
        LinePlot(comparison="d = {cohens_d:2}", star_below=0.05),
        *(((visit,), arm, None, {"mean": 1}) for visit in (LATE, EARLY) for arm in (A, B)),
        ((LATE,), B, A, {"cohens_d": -0.615, "p": 0.0499}),
        ((EARLY,), B, A, {"cohens_d": 0.4, "p": 0.05}),
    )
    assert [label.get_text() for label in axes.get_xticklabels()] == ["Week 2", "Week 10"]
    texts = {text.get_position()[0]: text.get_text() for text in axes.texts}
    assert texts == {0: "d = 0.40", 1: "d = -0.62*"}


def test_each_panel_has_its_own_values_and_bars():
    tests = [Level("by", "PARAM", name, name) for name in ("ALT", "AST")]
    panels = drawn(
        LinePlot(panels=True, plus_minus="se"),
        ((tests[0], EARLY), A, None, {"mean": 30, "se": 2}),
        ((tests[1], EARLY), A, None, {"mean": 50, "se": 5}),
    )
    ends = {a.get_title(): list(a.collections[0].get_segments()[0][:, 1]) for a in panels}
    assert ends == {"ALT": [28, 32], "AST": [45, 55]}


def test_bars_carry_their_values_even_at_zero():
    (axes,) = drawn(
        BarPlot(value="{count} ({percent}%)"),
        ((), A, None, {"percent": 0, "count": 0}),
        ((), B, None, {"percent": 63.75, "count": 51}),
    )
    assert [bar.get_height() for bar in axes.patches] == [0, 63.75]
    assert [text.get_text() for text in axes.texts] == ["0 (0.0%)", "51 (63.8%)"]


def test_a_comparison_that_was_not_made_is_an_error():
    with pytest.raises(DefinitionError, match="no analysis makes one"):
        drawn(BarPlot(star_below=0.05), ((), A, None, {"percent": 1}))
