"""What an output ran."""

from typing import NamedTuple

from analysis.planned.core.base import Analysis
from analysis.planned.core.population import Population
from analysis.planned.core.running import Outcome


class CompletedAnalysis(NamedTuple):
    """One of an output's analyses, or the fallback that stood in for it."""

    id: str
    analysis: Analysis
    population: Population
    label: str
    outcome: Outcome
