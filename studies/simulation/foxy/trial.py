"""The whole simulated trial."""

import numpy as np

from adam.errors import DefinitionError
from adam.metadata import Dataset
from studies.simulation.foxy import ratings, safety, subjects, treatment
from studies.simulation.foxy.cohort import make_cohort
from studies.simulation.trial import require_enough


def simulate(seed: int, randomized: int = 100) -> list[Dataset]:
    """Every domain, for this many randomized subjects and the screen failures beside them."""
    if seed < 0:
        raise DefinitionError(f"The seed is {seed}. Give a whole number from 0 up.")
    require_enough(randomized, 30)
    # Each part has its own stream, so a change in one leaves the data of the others alone.
    parts = (subjects, treatment, ratings, safety)
    first, *streams = np.random.default_rng(seed).spawn(1 + len(parts))
    cohort = make_cohort(first, randomized)
    return [
        domain
        for part, rng in zip(parts, streams, strict=True)
        for domain in part.domains(rng, cohort)
    ]
