"""The simulated study's outputs, against the plan's list and against sums of its XPT files."""

import re

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from tests.tlf.reading import page_text, tables
from tlf.outputs.making import NO_RECORDS

LETTERED = {4: "ab", 5: "abcd", 6: "ab", 18: "ab", 19: "ab", 20: "ab", 21: "ab"}
APPENDIX = [
    *(f"t-{number}" for number in (*range(1, 53), "5a", "5b")),
    *(f"f-{number}{part}" for number in range(1, 24) for part in LETTERED.get(number, [""])),
    *("l-n1", "l-n2"),
]


@pytest.fixture(scope="module")
def results(xbot_build):
    return pd.read_csv(xbot_build / "results" / "results.csv", keep_default_na=False, dtype=str)


def dataset(out, name):
    return pyreadstat.read_xport(out / "adam" / f"{name}.xpt")[0]


def values(results, analysis, statistic):
    rows = results[(results["analysis"] == analysis) & (results["statistic"] == statistic)]
    return rows["value"].astype(float).tolist()


def test_every_output_of_the_appendix_has_content_and_every_model_fits(xbot_build, results):
    for stem in APPENDIX:
        assert NO_RECORDS not in page_text(xbot_build / "tlf" / f"{stem}.docx"), stem
    assert not results["warning"].str.contains("could not be fitted").any()


def test_the_primary_model_agrees_with_statsmodels(xbot_build, results):
    from statsmodels.duration.hazard_regression import PHReg

    data = dataset(xbot_build, "adtte").query("PARAMCD == 'RELAPSE'")
    data = data.merge(dataset(xbot_build, "adsl")[["USUBJID", "TIMING", "SEVERITY"]])
    terms = pd.get_dummies(data[["TIMING", "SITEID", "SEVERITY"]], drop_first=True)
    for timing in ("Early", "Late"):
        terms[timing] = (data["TRTP"] == "XR-NTX") & (data["TIMING"] == timing)
    fit = PHReg(data["AVAL"], terms.to_numpy(float), data["CNSR"].eq(0), ties="breslow").fit()
    assert values(results, "t-s2.1", "hazard_ratio") == pytest.approx(np.exp(fit.params[-2:]))
    lower = np.exp(fit.conf_int()[-2:, 0])
    assert values(results, "t-s2.1", "hazard_ratio_lower") == pytest.approx(lower)


def test_the_flow_diagram_loses_nobody(results):
    consented, failed, randomized, allocated, not_inducted, inducted = (
        np.array(values(results[results["group"] == ""], f"f-1.{box}", "count"))
        for box in range(1, 7)
    )
    assert consented - failed == randomized == allocated.sum() == 600
    assert (allocated - not_inducted).tolist() == inducted.tolist()


def test_availability_is_the_mean_of_two_ratios_of_sums(xbot_build, results):
    sums = dataset(xbot_build, "adeff").sum(numeric_only=True)
    expected = 50 * (sums["UDSCOLL"] / sums["UDSEXP"] + sums["TLFBCOLL"] / sums["TLFBEXP"])
    assert values(results, "t-14.4", "percent")[-1] == pytest.approx(expected)


def test_each_event_is_in_one_listing_and_each_serious_one_has_a_narrative(xbot_build):
    def rows(stem):
        return [row for _, body in tables(xbot_build / "tlf" / f"{stem}.docx") for row in body]

    adae = dataset(xbot_build, "adae")
    assert sum(len(rows(stem)) for stem in ("t-37", "t-38", "t-39")) == len(adae)
    serious = adae[adae["AESER"] == "Y"]
    told = [
        (who, re.search(r"began on (\S+)\.", text.split('",')[1])[1])
        for who, _, text in rows("l-n1")
    ]
    assert sorted(told) == sorted(zip(serious["SUBJID"], serious["AESTDTC"], strict=True))


def test_weekly_drug_use_has_one_odds_ratio_over_the_weeks_after_baseline(xbot_build, results):
    from analysis import glmm

    data = dataset(xbot_build, "adsu").query("AVISITN > 0")
    data = data.merge(dataset(xbot_build, "adsl")[["USUBJID", "SEVERITY"]])
    data = data.assign(USE=data["DRUGFL"].eq("Y") * 1.0, NTX=data["TRTP"].eq("XR-NTX") * 1.0)
    fit = glmm(data, "USE ~ NTX + AVISITN + SITEID + SEVERITY", subject="USUBJID", method="laplace")
    expected = np.exp(fit.coefficients().set_index("term").loc["NTX", "estimate"])
    assert values(results, "t-s16.4", "odds_ratio") == pytest.approx([expected], rel=1e-4)
