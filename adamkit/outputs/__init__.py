"""A study's tables, listings and figures: their part of the study file, and how each is made."""

from adamkit.outputs.making import (
    Context,
    MadeOutput,
    check_output,
    make_output,
)
from adamkit.outputs.settings import Figure, Listing, Output, Report, Table
from adamkit.outputs.sharing import share_fits
from analysis.planned import AnalysisSet, Arm

__all__ = [
    "AnalysisSet",
    "Arm",
    "Context",
    "Figure",
    "Listing",
    "MadeOutput",
    "Output",
    "Report",
    "Table",
    "check_output",
    "make_output",
    "share_fits",
]
