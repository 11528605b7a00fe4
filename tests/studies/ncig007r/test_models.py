"""The study's models as its files declare them: against R, by simulation, and in a small trial."""

import json
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from adam.metadata import StudyInfo
from adamkit.study.loading import load_study
from benchmarks.operating_characteristics import primary_results
from tests.analysis.planned.trial import dataset
from tests.tlf.reading import make_word, tables
from tlf.outputs.making import Context

HERE = Path(__file__).parent
# Written by models.R (nlme, emmeans and glm), with the simulated values that it read.
FROM_R = json.loads((HERE / "models-r.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def study():
    return load_study("ncig007r")


@pytest.fixture(scope="module")
def context(study):
    wide = pd.read_csv(HERE / "models-data.csv", dtype={"SITEID": str})
    data = pd.wide_to_long(wide, "AVAL", ["USUBJID", "PARAMCD"], "AVISITN", sep=".")
    data = data.dropna(subset="AVAL").reset_index()
    visits = ("Week " + data["AVISITN"].astype(str)).replace("Week 103", "Weeks 3-12")
    data = data.assign(AVISIT=visits, ANL01FL="Y")
    subjects = data.drop_duplicates("USUBJID").rename(columns={"TRTP": "TRT01P"})
    frames = {
        "ADSL": subjects[["USUBJID", "TRT01P"]].assign(FASFL="Y"),
        "ADBL": subjects[["USUBJID", "STAIGR1"]].assign(SMOKERFL="N"),
        "ADTLFB": data[data["PARAMCD"] != "POMSDEP"].drop(columns="STAIGR1"),
        "ADQS": data[data["PARAMCD"] == "POMSDEP"].drop(columns="STAIGR1"),
    }
    datasets = {name: dataset(name, frame.reset_index(drop=True)) for name, frame in frames.items()}
    facts = study.definition.arms, study.definition.analysis_sets, study.definition.report
    return Context(StudyInfo("S", "Trial", simulated=True), *facts, datasets, study.created)


@pytest.fixture
def make(study, context, tmp_path):
    outputs = {output.id: output for output in study.definition.outputs}
    return lambda name, context=context: make_word(outputs[name], context, tmp_path)


@pytest.mark.parametrize(
    ("name", "choices"),
    [
        ("t-24", ["transformation = 'none'", "covariance = 'toep'"]),
        ("t-71", ["transformation = 'log'", "covariance = 'toep'"]),
        ("t-121", ["transformation = 'none'", "covariance = 'toep'"]),
        ("t-34", ["model = 'AVAL ~ TRTP + SITEID'"]),
    ],
)
def test_results_agree_with_r(make, name, choices):
    results = make(name).results
    assert list(results.query("statistic == 'chosen' and value == 1")["level"]) == choices
    overall = results[~results["group"].str.contains("Week")]
    overall = overall[overall["level"] != "covariance = 'us'"]  # too slow in nlme
    overall = overall.assign(active=overall["arm"] == "Oxytocin")
    for statistic, expected in FROM_R[name].items():
        rows = overall[overall["statistic"] == statistic]
        found = rows.sort_values(["group", "active"], kind="stable")["value"]
        # nlme stops its search at a relative change of 1e-6 in the likelihood.
        assert list(found) == pytest.approx(expected, rel=2e-4), statistic


def test_the_primary_table_has_the_shell_s_rows_and_names_its_choices(make):
    made = make("t-24")
    (_, tests), (_, means) = tables(made.path)
    assert [row[0] for row in tests] == ["Arm", "Week", "Site", "Baseline", "Arm*Week"]
    assert [row[0] for row in means[::2]] == [*(f"Week {n}" for n in range(3, 13)), "Overall"]
    assert means[-2][7] == f"{FROM_R['t-24']['diff'][0]:.3f}"
    assert any(note.startswith("Covariance: Toeplitz") for note in made.document.footnotes)


def test_a_figure_draws_the_results_of_its_table(make):
    table, figure = make("t-71"), make("f-16")
    drawn = figure.results[figure.results["result"].isin(figure.document.body[0].results)]
    assert set(drawn["statistic"]) == {"lsmean", "lsmean_lower", "lsmean_upper", "p", "cohens_d"}
    keys = ["arm", "group", "statistic", "value"]
    assert len(drawn.merge(table.results, on=keys)) == len(drawn) == 4 * (2 * 3 + 2)


@pytest.mark.parametrize("name", ["t-82", "f-13"])
def test_a_subgroup_with_no_subject_says_that_there_is_no_model(make, name):
    made = make(name)
    assert set(made.results["statistic"]) == {"N", "subjects"}
    assert "could not be fitted. There is no record" in made.document.footnotes[-1]


def test_too_few_subjects_give_no_number(make, context):
    adsl = context.datasets["ADSL"]
    few = replace(adsl, data=adsl.data.groupby("TRT01P").head(3))
    made = make("t-25", replace(context, datasets={**context.datasets, "ADSL": few}))
    assert set(made.results["statistic"]) == {"N", "subjects"}
    assert "could not be fitted" in made.document.footnotes[-1]


def test_every_output_of_the_plan_s_models_is_declared(study):
    declared = {output.id for output in study.definition.outputs}
    numbers = [24, 25, 27, 29, 31, *range(33, 65), 66, 68, *range(70, 77), 78, 79, 80, 82, 84, 85]
    numbers += [86, 88, 109, 110, 111, 112, 115, *range(117, 126), *range(127, 136, 2)]
    assert {*(f"t-{n}" for n in numbers), *(f"f-{n}" for n in range(1, 26))} <= declared


@pytest.mark.parametrize("effect", [0, -30])
def test_the_primary_analysis_recovers_the_effect(effect):
    """A guard against gross error. The benchmark has the trials that a rate of 5% needs."""
    results = primary_results(4, effect)
    # The estimate's SD is about 6, so that of a mean of four is about 3.
    assert results["diff"].mean() == pytest.approx(effect, abs=9)
    rejected = (results["p"] < 0.05).sum()
    assert rejected >= 3 if effect else rejected <= 1
