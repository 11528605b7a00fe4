"""What an output ran."""

from typing import NamedTuple

from analysis.planned import Outcome, Population
from tlf.outputs.analyses import Shown


class CompletedAnalysis(NamedTuple):
    """One of an output's analyses, or the fallback that stood in for it."""

    id: str
    analysis: Shown
    population: Population
    label: str
    outcome: Outcome
