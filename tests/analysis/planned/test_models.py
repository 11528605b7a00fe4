"""The choices that the data make within a planned model. Agreement with R is tested by study."""

from math import asin, log, sqrt

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from adam import AdamkitError
from adam.warning import CodedWarning
from adamkit.build.shared_fits import share_fits
from analysis import basic, linear
from analysis.errors import FitError
from analysis.planned.ancova import Ancova
from analysis.planned.core import memory
from analysis.planned.core.population import Cohort, Population
from analysis.planned.core.running import run
from analysis.planned.correlations import Correlations
from analysis.planned.loess import Loess
from analysis.planned.logistic import Logistic
from analysis.planned.mmrm import Mmrm
from analysis.planned.not_fitted import NotFitted
from analysis.planned.power import Power
from tests.analysis.planned.trial import ARMS, SETS, dataset

LADDER = {"model": "Y ~ TRT01P", "covariates": ["SITE", "X"], "ladder": {"pool": {"SITE": 3}}}
REPEATED = {"dataset": "ADQS", "model": "AVAL ~ TRT01P*AVISIT + BASE", "visit": "AVISIT"}
CHOICE = {"among": ["ar1", "cs", "us"], "model": "AVAL ~ TRT01P"}


def subjects(size, **columns):
    names = [f"{number:03}" for number in range(size)]
    return pd.DataFrame({"USUBJID": names, "TRT01P": ["A", "B"] * (size // 2), **columns})


def analyse(analysis, adsl, *fallbacks, **others):
    data = {name: dataset(name, table) for name, table in {"ADSL": adsl, **others}.items()}
    population = Population.find(Cohort(set="all", arms=["A", "B"]), ARMS, SETS, data["ADSL"])
    return run([analysis, *fallbacks], population, data, output="t-1", name="t-1.1")


def found(outcome, statistic):
    return {
        " ".join(str(level.value) for level in (*r.levels, r.arm) if level): r.value
        for r in outcome.results
        if r.statistic == statistic
    }


def chosen(outcome):
    results = (r for r in outcome.results if r.statistic == "chosen" and r.value)
    return {r.levels[-1].variable: r.levels[-1].value for r in results}


def sites(*events, size=30):
    """Sites of one size with these numbers of events, which alternate between the arms."""
    y = np.concatenate([np.arange(size) < count for count in events]).astype(int)
    names = np.repeat([f"S{n}" for n in range(1, len(events) + 1)], size)
    return subjects(len(y), Y=y, SITE=names, X=np.arange(len(y)) * 7 % 11)


def weekly(size=40, rho=0.8, seed=1):
    """Autoregressive scores at weeks whose names do not sort in the order of time."""
    rng, weeks = np.random.default_rng(seed), np.array([8, 9, 10, 11])
    noise = rng.multivariate_normal(np.zeros(4), rho ** abs(weeks[:, None] - weeks), size)
    adsl = subjects(size)
    data = adsl[["USUBJID"]].assign(BASE=rng.normal(size=size))
    data = data.merge(pd.DataFrame({"AVISITN": weeks}), how="cross").assign(AVAL=noise.ravel())
    return adsl, data.assign(AVISIT="Week " + data["AVISITN"].astype(str))


@pytest.mark.parametrize(
    ("events", "model"),
    [
        ((2, 2), "fisher"),  # 4 events
        ((3, 2), "Y ~ TRT01P"),  # 5
        ((10, 9), "Y ~ TRT01P"),  # 19: the treatment is the one covariate
        ((10, 10), "Y ~ TRT01P + SITE"),  # 20
        ((15, 14), "Y ~ TRT01P + SITE"),  # 29
        ((15, 15), "Y ~ TRT01P + SITE + X"),  # 30
        ((28, 28), "fisher"),  # 56 events, but 4 of the rarer outcome
        ((18, 2), "Y ~ TRT01P + X"),  # pooling leaves one site, whose place the next takes
    ],
)
def test_the_events_decide_the_rung(events, model):
    assert chosen(analyse(Logistic(**LADDER), sites(*events))) == {"model": model}


def test_events_may_be_counted_as_coded():
    model = Logistic(model="Y ~ TRT01P", ladder={"events": "as_coded"})
    assert chosen(analyse(model, sites(28, 28))) == {"model": "Y ~ TRT01P"}


@pytest.mark.parametrize(
    ("events", "pooled"),
    [
        ((12, 3, 10), []),  # 3 events are enough
        ((12, 2, 10, 1), ["S2", "S4"]),  # together they have 3
        ((12, 2, 10, 0), ["S2", "S3", "S4"]),  # together too few, so the next smallest joins
        ((12, 1, 10), ["S2", "S3"]),
        ((18, 29, 20), ["S2", "S3"]),  # of the rarer outcome: 12, 1 and 10
    ],
)
def test_sparse_sites_are_pooled(events, pooled):
    outcome = analyse(Logistic(**LADDER), sites(*events))
    assert list(found(outcome, "pooled")) == pooled
    assert found(outcome, "num_df")[
        "SITE None" if len(events) - len(pooled) > 1 else "SITE S1"
    ] == (len(events) - max(len(pooled), 1))
    assert any(f"{' + '.join(pooled)} were pooled" in n for n in outcome.notes) == bool(pooled)


def test_a_model_of_treatment_alone_is_the_two_by_two_table():
    # By hand: B has 6 of 10 and A 2 of 10, so the odds ratio is (6/4)/(2/8).
    data = subjects(20, Y=list("YYYY" + "NY" * 4 + "N" * 8))
    outcome = analyse(Logistic(model="Y ~ TRT01P"), data)
    assert found(outcome, "odds_ratio") == pytest.approx({"B": 6})
    assert found(outcome, "risk_percent") == pytest.approx({"A": 20, "B": 60})
    assert found(outcome, "coefficient") == pytest.approx(
        {"Intercept": log(1 / 4), "TRT01P B": log(6)}
    )
    assert found(outcome, "coefficient_se")["TRT01P B"] == pytest.approx(
        sqrt(1 / 6 + 1 / 4 + 5 / 8)
    )
    assert found(outcome, "cohens_h")["B"] == pytest.approx(2 * (asin(0.6**0.5) - asin(0.2**0.5)))


def test_separation_steps_down_and_prints_nothing_of_the_failed_fit():
    data = subjects(20, Y=[0, 1] * 6 + [0] * 8)
    outcome = analyse(Logistic(model="Y ~ TRT01P", ladder={}), data)
    assert found(outcome, "p") == pytest.approx({"B": 2 * 210 / 38760})  # 2 C(10,6) / C(20,6)
    assert not found(outcome, "coefficient")
    assert "could not be fitted" in outcome.notes[0]
    with pytest.raises(FitError, match="separation"):
        analyse(Logistic(model="Y ~ TRT01P"), data)


def test_a_site_with_only_events_costs_the_term():
    outcome = analyse(Logistic(**LADDER), sites(10, 4, 4, 3, 3, size=10))
    assert chosen(outcome) == {"model": "Y ~ TRT01P"}
    assert "The model with Trt01P, Site could not be fitted" in outcome.notes[0]


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.integers(0, 12), min_size=1, max_size=5), st.randoms(use_true_random=False))
def test_the_ladder_always_ends_in_one_p_value_whatever_the_order(events, random):
    data = sites(*events, size=12)
    (p,) = found(outcome := analyse(Logistic(**LADDER), data), "p").values()
    assert 0 < p <= 1 or (np.isnan(p) and data["Y"].nunique() == 1)
    shuffled = data.iloc[random.sample(range(len(data)), len(data))]
    assert repr(analyse(Logistic(**LADDER), shuffled)) == repr(outcome)


def test_tests_are_transformed_and_estimates_are_not():
    y = np.exp(2 * np.random.default_rng(0).normal(size=60))
    outcome = analyse(Ancova(model="Y ~ TRT01P", transformation={}), subjects(60, Y=y))
    logged = basic.t_test(subjects(60, Y=np.log(y)), "Y", "TRT01P").pooled.p
    raw = basic.t_test(subjects(60, Y=y), "Y", "TRT01P").pooled.p
    assert chosen(outcome) == {"transformation": "log"}
    assert found(outcome, "lsmean") == pytest.approx({"A": y[::2].mean(), "B": y[1::2].mean()})
    assert found(outcome, "diff")["B"] == pytest.approx(y[1::2].mean() - y[::2].mean())
    assert found(outcome, "p")["B"] == pytest.approx(logged)
    assert found(outcome, "effect_p")["TRT01P"] == pytest.approx(logged)
    assert found(outcome, "untransformed_p")["B"] == pytest.approx(raw)
    assert "ln(y)" in outcome.notes[0]


def test_the_covariance_is_chosen_in_its_own_model_with_visits_in_time_order():
    adsl, data = weekly()
    outcome = analyse(Mmrm(**REPEATED, covariance=CHOICE), adsl, ADQS=data)
    by_number = {"subject": "USUBJID", "visit": "AVISITN", "covariance": "ar1"}
    simple = linear.mmrm(data.merge(adsl), "AVAL ~ TRT01P", **by_number)
    assert found(outcome, "aicc")["ar1"] == pytest.approx(simple.aicc)
    assert chosen(outcome) == {"covariance": "ar1"}
    assert not any(result.warning for result in outcome.results)
    alone = analyse(Mmrm(**REPEATED, covariance=CHOICE, stop_after="covariance"), adsl, ADQS=data)
    assert {result.statistic for result in alone.results} == {"aicc", "aicc_gap", "chosen"}


def test_a_structure_that_fails_is_named_and_has_no_number():
    adsl, data = weekly()
    apart = data["AVISITN"] != np.where(data["USUBJID"] < "020", 8, 11)
    outcome = analyse(Mmrm(**REPEATED, covariance=CHOICE), adsl, ADQS=data[apart])
    assert np.isnan(found(outcome, "aicc")["us"])
    assert "unstructured not fitted" in outcome.notes[0]


def test_the_next_structure_is_taken_if_the_full_model_fails(monkeypatch):
    def fit(self, data, structure, real=Mmrm._fit):
        if structure == "ar1":
            raise FitError("No.")
        return real(self, data, structure)

    monkeypatch.setattr(Mmrm, "_fit", fit)
    adsl, data = weekly(seed=2)
    outcome = analyse(Mmrm(**REPEATED, covariance=CHOICE), adsl, ADQS=data)
    assert found(outcome, "aicc_gap")["ar1"] == 0
    assert chosen(outcome)["covariance"] != "ar1"
    assert "could not be fitted with autoregressive" in outcome.notes[0]


@pytest.mark.parametrize(("missed", "method"), [(11, "monotone"), (9, "mcmc")])
def test_the_pattern_decides_how_every_subject_is_imputed(missed, method):
    adsl, data = weekly()
    data = data[(data["USUBJID"] > "004") | (data["AVISITN"] != missed)]
    imputation = {"model": "AVAL ~ BASE", "seed": 1, "imputations": 3}
    # Subject 039 has no selected record, but has a baseline on the others.
    model = Mmrm(**REPEATED, covariance="cs", imputation=imputation, where="USUBJID != '039'")
    outcome = analyse(model, adsl, ADQS=data)
    assert found(outcome, "imputed") == {method: 5 + 4}
    assert set(found(outcome, "n").values()) == {20}
    reseeded = model.model_copy(
        update={"imputation": model.imputation.model_copy(update={"seed": 2})}
    )
    assert found(analyse(reseeded, adsl, ADQS=data), "diff") != found(outcome, "diff")


def test_imputing_nothing_gives_the_observed_estimates():
    adsl, data = weekly()
    imputation = {"model": "AVAL ~ BASE", "seed": 1, "imputations": 2}
    pooled = analyse(Mmrm(**REPEATED, imputation=imputation), adsl, ADQS=data)
    plain = analyse(Mmrm(**REPEATED), adsl, ADQS=data)
    for statistic in ("lsmean", "diff", "diff_se", "cohens_d"):
        assert found(pooled, statistic) == pytest.approx(found(plain, statistic))


def test_the_last_fallback_gives_no_estimate():
    outcome = analyse(Ancova(model="Y ~ TRT01P"), subjects(6, Y=[1] * 6), NotFitted())
    assert [(r.statistic, r.value) for r in outcome.results] == [("subjects", 3), ("subjects", 3)]
    assert "could not be fitted. Y is the same in every record" in outcome.results[0].warning


@pytest.mark.parametrize("on_disk", [False, True])
def test_a_model_is_fitted_again_only_if_its_settings_or_data_differ(
    monkeypatch, tmp_path, on_disk
):
    monkeypatch.setattr(memory, "_stores", [memory._Recent()])
    if on_disk:
        share_fits(tmp_path)
    fits, real = [], linear.ancova
    monkeypatch.setattr(linear, "ancova", lambda *given: fits.append(1) or real(*given))
    data, model = subjects(6, Y=[1, 2, 4, 3, 5, 9]), Ancova(model="Y ~ TRT01P")
    assert analyse(model, data) == analyse(model, data[::-1])
    assert len(fits) == 1
    analyse(Ancova(model="Y ~ TRT01P", alpha=0.1), data)
    analyse(model, data.assign(Y=[1, 2, 4, 3, 5, 9 + 1e-12]))
    assert len(fits) == 3
    assert len(list(tmp_path.iterdir())) == 3 * on_disk


def test_screening_averages_each_subject_and_shows_no_arm():
    # The means are 1, 2, 3, 4. By hand, r is 0.8 with X, and -2/sqrt(5) with being male.
    adsl = subjects(4, X=[1, 3, 2, 4], Z=[1, 2, 2, 1], GOAL=list("MMWW"))
    scores = pd.DataFrame({"USUBJID": adsl["USUBJID"].repeat(2), "AVAL": [0, 2, 2, 2, 1, 5, 4, 4]})
    screening = Correlations(dataset="ADQS", candidates=["X", "Z", "GOAL"], notable_from=0.8)
    outcome = analyse(screening, adsl, ADQS=scores.reset_index(drop=True))
    assert found(outcome, "notable") == pytest.approx({"X": 0.8, "GOAL": -2 / sqrt(5)})
    assert found(outcome, "correlation")["Z"] == pytest.approx(0)
    assert not any(result.arm for result in outcome.results)


def test_loess_follows_a_straight_line_in_each_arm():
    x = np.arange(40.0)
    outcome = analyse(
        Loess(of="Y", over="X", cut=10, smooth=0.5), subjects(40, X=x, Y=x * (1 + x % 2))
    )
    assert found(outcome, "fitted")["X 10.0 A"] == pytest.approx(10)
    assert found(outcome, "fitted")["X 11.0 B"] == pytest.approx(22)
    assert found(outcome, "n_below") == {"X A": 5, "X B": 5}


def test_power_agrees_with_r():
    # power.t.test(n = 44, delta = 0.6, strict = TRUE), likewise n = 10, and with power = 0.8.
    outcome = analyse(Power(effect_size=0.6, enrolled=50, attrition=0.12), subjects(20))
    assert {r.statistic: r.value for r in outcome.results} == pytest.approx(
        {"evaluable": 44, "power": 0.794670016, "evaluable_needed": 45, "enrolled_needed": 52}
        | {"n": 10, "achieved_power": 0.245932060}
    )


@pytest.mark.parametrize(
    ("analysis", "message"),
    [
        (Logistic(model="X ~ TRT01P"), "X must be 1 or 0"),
        (Logistic(model="Y ~ X"), "lacks the treatment"),
        (Logistic(**LADDER | {"ladder": {"pool": {"SIET": 3}}}), "Did you mean SITE"),
        (Logistic(**LADDER, effects={"SEX": "Sex"}), "no effect SEX"),
        (Correlations(of="Y", candidates="SITE"), "over two values"),
        (Loess(of="SITE", over="X"), "not numeric"),
    ],
)
def test_mistakes_are_named(analysis, message):
    with pytest.raises(AdamkitError, match=message):
        analyse(analysis, sites(10, 10, 10))


def test_stop_after_needs_its_choice():
    with pytest.raises(ValidationError, match="not left to the data"):
        Mmrm(**REPEATED, stop_after="covariance")


def test_imputation_keeps_to_the_subgroup_of_where():
    adsl, data = weekly()
    adsl = adsl.assign(SEX=["F"] * 30 + ["M"] * 10, DONE=["Y"] * 30 + ["N"] * 10)
    keys = {"covariance": "cs", "imputation": {"model": "AVAL ~ BASE", "seed": 1, "imputations": 2}}
    women = analyse(Mmrm(**REPEATED, **keys, where="SEX = 'F'"), adsl, ADQS=data[1:])
    assert set(found(women, "n").values()) == {15}
    with pytest.warns(CodedWarning, match="others are imputed"):
        analyse(Mmrm(**REPEATED, **keys, where="DONE = 'Y'"), adsl, ADQS=data[1:])


def test_a_measurement_held_as_text_is_not_a_class_in_silence():
    adsl = subjects(24, Y=np.arange(24) * 7 % 11, WEIGHT=[str(60 + n // 2) for n in range(24)])
    with pytest.warns(CodedWarning, match="class with 12 levels"):
        analyse(Ancova(model="Y ~ TRT01P + WEIGHT"), adsl)
