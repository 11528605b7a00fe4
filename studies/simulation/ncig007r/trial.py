"""The whole simulated trial."""

import zlib

import numpy as np

from adam.errors import DefinitionError
from adam.metadata import Dataset
from studies.simulation.ncig007r import (
    adverse_events,
    drinking,
    exposure,
    history,
    questionnaires,
    safety,
)
from studies.simulation.ncig007r import subjects as people
from studies.simulation.ncig007r.cohort import make_cohort
from studies.simulation.trial import require_enough

PARTS = (people, exposure, adverse_events, safety, history, questionnaires, drinking)


def simulate(seed: int, subjects: int = 100) -> list[Dataset]:
    """Every domain, for this many randomized subjects and the screen failures beside them."""
    if seed < 0:
        raise DefinitionError(f"The seed is {seed}. Give a whole number from 0 up.")
    require_enough(subjects, 20)
    cohort = make_cohort(np.random.default_rng(seed), subjects)
    # Each part has its own stream, so a change in one leaves the data of the others alone.
    return [
        domain
        for part in PARTS
        for domain in part.domains(
            np.random.default_rng([seed, zlib.crc32(part.__name__.encode())]), cohort
        )
    ]
