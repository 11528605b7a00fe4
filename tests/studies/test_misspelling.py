"""benchmarks/misspellings.py tries every literal. This tries a seeded sample."""

import random
from collections import Counter

import pytest

from tests.studies.misspelling import SILENT, STOPPED, WARNED, Trial


@pytest.fixture(scope="module")
def trial(tmp_path_factory):
    return Trial("pasa", tmp_path_factory.mktemp("misspelling"))


def test_no_misspelt_literal_changes_a_result_in_silence(trial):
    slips = random.Random(1).sample(trial.slips(seed=1), 40)
    outcomes = {str(slip): trial.outcome(slip) for slip in slips}
    assert [slip for slip, outcome in outcomes.items() if outcome == SILENT] == []
    counts = Counter(outcomes.values())
    assert counts[WARNED] >= 5
    assert counts[STOPPED] >= 5


def test_a_misspelt_effect_of_a_model_that_is_then_simplified(trial):
    [slip] = [each for each in trial.slips(seed=1) if each.path[-2:] == ("effects", "ANTIDEP")]
    assert trial.outcome(slip) == WARNED
