"""Tables, listings and figures: results arranged, rounded and written to Word. No statistics.

Users reach it through the study file. These names are for `adamkit`, and are not public.
"""

from tlf.document import Cell, Document, Grid, Page, Picture, Row
from tlf.formats import Formats
from tlf.listing import Column, list_records
from tlf.pivot import Block, Layout, arrange
from tlf.plots import (
    BarPlot,
    BoxPlot,
    CurvePlot,
    FlowPlot,
    ForestPlot,
    LinePlot,
    ResidualPlot,
    SurvivalPlot,
    TimelinePlot,
    TrajectoryPlot,
)
from tlf.word import Chapter, write_report, write_word

__all__ = [
    "BarPlot",
    "Block",
    "BoxPlot",
    "Cell",
    "Chapter",
    "Column",
    "CurvePlot",
    "Document",
    "FlowPlot",
    "ForestPlot",
    "Formats",
    "Grid",
    "Layout",
    "LinePlot",
    "Page",
    "Picture",
    "ResidualPlot",
    "Row",
    "SurvivalPlot",
    "TimelinePlot",
    "TrajectoryPlot",
    "arrange",
    "list_records",
    "write_report",
    "write_word",
]
