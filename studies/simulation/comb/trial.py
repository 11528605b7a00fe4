"""The whole simulated trial."""

import numpy as np

from adam.metadata import Dataset
from studies.simulation.comb import efficacy, treatment
from studies.simulation.comb import subjects as people
from studies.simulation.comb.cohort import make_trial
from studies.simulation.trial import require_enough


def simulate(seed: int, subjects: int = 360) -> list[Dataset]:
    """Every domain, for this many randomized subjects and the screen failures beside them."""
    require_enough(subjects, 40)
    first, *streams = np.random.default_rng(seed).spawn(4)
    trial, visits = make_trial(first, subjects)
    parts = zip((people, efficacy, treatment), streams, strict=True)
    return [domain for part, rng in parts for domain in part.domains(rng, trial, visits)]
