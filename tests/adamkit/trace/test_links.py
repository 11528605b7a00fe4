"""Links follow their records through later steps. Expected records are picked by hand.

In conftest.py, S1 answers Q1 to Q3 at visits 1 to 3, with QSSEQ from 1 and AVAL one less.
"""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adam import AdamkitError
from adam.datasets.building import derive_dataset
from adam.derive.links import pairs_by_keys
from adamkit.study.loading import load_study
from adamkit.trace.links import Origins
from sdtm_maps import Source, load_domains
from tests.adamkit.trace.conftest import write_study

pytestmark = pytest.mark.filterwarnings("ignore::adam.DataWarning")

STUDY = """\
format: 1
study: {id: SMALL, title: Small}
arms: [{name: Placebo}, {name: Active}]
sources: {DM: , QS: , CE: }
datasets:
  ADSL: {source: DM}
  ADQS:
    label: Scores
    source: QS
    where: QSSEQ > 1
    keys: [USUBJID, PARAMCD, AVAL]
    steps:
      - add_parameters: {code: QSTESTCD, test: QSTESTCD}
      - add_variable: {name: AVAL, value: QSSTRESN}
"""
OWN = """\
from adam.derive import *

@step
def add_shuffle(data):
    describe_records("The record with AVAL 3 is left out.")
    return data[data["AVAL"] != 3].sort_values("AVAL", ascending=False, ignore_index=True)

@step
def add_severe(data, *, source: Frame, spoil: bool = False):
    describe("SEVERE", "1.")
    result = data.assign(SEVERE=1).iloc[::-1]
    severe = source[source["CESEV"] == "SEVERE"]
    severe = severe.reset_index(drop=True) if spoil else severe
    describe_links("Severe", result[result["AVAL"] > 7], severe, variables=["SEVERE"])
    return result
"""
SUM = "add_summary_records: {statistic: sum, by: [USUBJID, PARAMCD], values: {DTYPE: SUM}}"
SUMMED = "The records whose sum this is"


@pytest.fixture
def derived(tmp_path):
    def derive(*steps, traced=True):
        write_study(tmp_path, STUDY + "".join(f"      - {{{step}}}\n" for step in steps))
        (tmp_path / "derivations.py").write_text(OWN, encoding="utf-8")
        plan = load_study(tmp_path).plan
        sources = {name: Source() for name in ("DM", "QS", "CE")}
        inputs = dict(load_domains(tmp_path / "data", sources).datasets)
        inputs["ADSL"] = derive_dataset("ADSL", plan, inputs, False)[0]
        dataset, derivation = derive_dataset("ADQS", plan, inputs, False, traced=traced)
        return Origins(derivation, dataset)

    return derive


def led_to(origins, words):
    """By AVAL of each record, the AVAL or the sequence number of each record that it leads to."""
    found = {}
    for link in (link for link in origins.links() if link.words.startswith(words)):
        assert link.exact
        own = origins.dataset.data["AVAL"]
        shown = (
            own
            if link.dataset == "ADQS"
            else origins.inputs[link.dataset].data[f"{link.dataset}SEQ"]
        )
        pairs = link.pairs
        for row, start, stop in zip(pairs.rows, pairs.starts, pairs.stops, strict=True):
            targets = sorted(shown.iloc[pairs.targets[start:stop].astype(int)])
            found.setdefault(own[row], []).append((link.dataset, *targets))
    return found


def test_a_link_survives_only_and_a_later_step_that_adds_rivals(derived):
    origins = derived(
        f"{SUM}, only: PARAMCD = 'Q2' and AVAL > 1",
        "add_selected_records: {order: AVAL, values: {DTYPE: MINIMUM}}, only: DTYPE is missing",
    )
    assert led_to(origins, SUMMED) == {11: [("ADQS", 4, 7)]}


def test_a_record_that_an_own_step_drops_is_found_in_the_source(derived):
    origins = derived(SUM, "add_shuffle: {}")
    assert led_to(origins, SUMMED) == {
        9: [("ADQS", 6), ("QS", 4)],
        12: [("ADQS", 1, 4, 7)],
        15: [("ADQS", 2, 5, 8)],
    }


def test_a_copy_has_the_links_of_its_original(derived):
    origins = derived(
        f"{SUM}, only: PARAMCD = 'Q1'",
        "add_basetype_records: {basetypes: {A: AVAL > 0, B: AVAL > 8}}",
    )
    assert led_to(origins, SUMMED) == {9: [("ADQS", 3, 6), ("ADQS", 3, 6)]}


def test_a_baseline_that_is_a_mean_leads_on_to_the_records_that_tie(derived):
    origins = derived(
        "add_baseline: {where: VISITNUM > 1, order: PARAMCD, ties: mean}, only: PARAMCD = 'Q1'"
    )
    assert led_to(origins, "The baseline") == {value: [("ADQS", 4.5)] for value in (3, 4.5, 6)}
    assert led_to(origins, "The records whose mean") == {4.5: [("ADQS", 3, 6)]}


def test_a_link_of_a_working_variable_explains_the_variables_made_from_it(derived):
    origins = derived(
        "add_aggregate: {name: _N, source: CE, value: CESEQ, statistic: max, "
        "where: CESEQ < this.AVAL}, only: AVAL < 4",
        "add_variable: {name: EVENTS, value: _N}",
    )
    assert led_to(origins, "The records that") == {1: [("CE",)], 2: [("CE", 1)], 3: [("CE", 1, 2)]}
    assert [link.variables for link in origins.links()][-1] == ["EVENTS"]
    assert origins.looked_up() == {}


def test_an_own_step_states_its_links(derived):
    origins = derived("add_severe: {source: CE}, only: PARAMCD = 'Q3'")
    assert led_to(origins, "Severe") == {8: [("CE", 2)]}


def test_sources_that_lost_their_index_are_refused(derived):
    with pytest.raises(AdamkitError, match="not rows of a frame that the step was given"):
        derived("add_severe: {source: CE, spoil: true}")


def test_steps_gather_no_links_if_the_build_is_not_traced(derived):
    assert led_to(derived(SUM, traced=False), SUMMED) == {}


_DAY = st.one_of(st.just(np.nan), st.integers(0, 6).map(float))
_GROUP = st.integers(0, 2)


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.lists(st.tuples(_GROUP, _DAY, _DAY)), st.lists(st.tuples(_GROUP, _DAY)))
def test_a_span_leads_to_just_the_records_within_it(spans, days):
    own = pd.DataFrame(spans, columns=["G", "LOW", "HIGH"], dtype=float)
    other = pd.DataFrame(days, columns=["G", "DAY"], dtype=float)
    pairs = pairs_by_keys(own, other, ["G"], ("DAY", "LOW", "HIGH"))
    for (group, low, high), start, stop in zip(spans, pairs.starts, pairs.stops, strict=True):
        inside = [n for n, (its, day) in enumerate(days) if its == group and low <= day <= high]
        assert sorted(pairs.targets[start:stop]) == inside
