"""What is known of a table or figure. Analysis Results Metadata and ARS are made from this."""

from collections.abc import Mapping
from dataclasses import dataclass, field

Coordinates = tuple[tuple[str, str | float | None], ...]
"""Variables and their values. None stands for all values together."""
Value = tuple[str, str, float, str | None, str | None, Coordinates]
"""Statistic, method, value, arm, reference arm and coordinates. A tuple, as there are many."""


@dataclass(frozen=True)
class AnalysedSet:
    """An analysis set, and the groups in which an output shows it."""

    name: str
    label: str
    condition: str = ""
    """On ADSL."""
    treatment: tuple[str, ...] = ()
    """The variables of ADSL that name a subject's arms."""
    arms: tuple[str, ...] = ()
    """The arms analysed, if they are not all the arms."""
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Each arm, pool and total, with the arms that it holds."""


@dataclass(frozen=True)
class AnalysisRun:
    """An analysis as it ran: where the planned one could not be fitted, its fallback."""

    id: str
    name: str
    subjects: AnalysedSet
    datasets: tuple[str, ...]
    """The dataset of its records, then those that lend a variable which that one lacks."""
    variable: str
    selection: str = ""
    treatment: str = ""
    """The variable that names each record's arm, if it is not the set's."""
    by: tuple[str, ...] = ()
    reads: tuple[str, ...] = ()
    """The variables of its model or summary."""
    in_define: bool = False
    """It is inferential, or a user wrote it, so a reviewer needs its method."""
    documentation: str = ""
    code: str = ""
    """Its entry in a study file, with the defaults written out."""
    values: tuple[Value, ...] = ()


@dataclass(frozen=True)
class Display:
    """A table, listing or figure."""

    id: str
    name: str
    title: str
    file: str
    """Its path within the build's folder."""
    analyses: tuple[AnalysisRun, ...] = ()
    subtitles: tuple[str, ...] = ()
    footnotes: tuple[str, ...] = ()
    reason: str = "SPECIFIED IN SAP"
    purpose: str = "EXPLORATORY OUTCOME MEASURE"


def owner(name: str, run: AnalysisRun, variables: Mapping[str, Mapping[str, object]]) -> str | None:
    """The dataset from which the analysis takes a variable."""
    return next((each for each in run.datasets if name in variables[each]), None)
