"""The whole simulated trial."""

import numpy as np

from adam.errors import DefinitionError
from adam.metadata import Dataset
from studies.simulation.trial import require_enough
from studies.simulation.xbot import medication, questionnaires, safety, subjects, substances
from studies.simulation.xbot.cohort import make_cohort

_PARTS = (subjects, medication, substances, questionnaires, safety)


def simulate(seed: int, subjects: int = 600) -> list[Dataset]:
    """Every domain, for this many randomized subjects and the screen failures beside them."""
    if seed < 0:
        raise DefinitionError(f"The seed is {seed}. Give a whole number from 0 up.")
    require_enough(subjects, 40)
    cohort = make_cohort(np.random.default_rng(seed), subjects)
    # Each part has its own stream, so a change in one leaves the data of the others alone.
    return [
        domain
        for number, part in enumerate(_PARTS, 1)
        for domain in part.domains(np.random.default_rng([seed, number]), cohort)
    ]
