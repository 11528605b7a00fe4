"""The whole simulated trial."""

import numpy as np

from adam.metadata import Dataset
from studies.simulation.pasa import efficacy, treatment
from studies.simulation.pasa import subjects as people
from studies.simulation.pasa.cohort import make_trial
from studies.simulation.trial import require_enough


def simulate(seed: int, subjects: int = 90) -> list[Dataset]:
    """Every domain, for this many randomized subjects and the screen failures beside them."""
    require_enough(subjects, 20)
    first, *streams = np.random.default_rng(seed).spawn(4)
    trial, visits = make_trial(first, subjects)
    parts = zip((people, efficacy, treatment), streams, strict=True)
    return [domain for part, rng in parts for domain in part.domains(rng, trial, visits)]
