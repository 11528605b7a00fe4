"""The reference cases. SAS's numbers are from PSIAIMS/CAMIS (commit 74a06c1); r_ cases from R.

A failure prints the SAS statements and the listing that the case was taken from.
"""

import json

import pyreadstat
import pytest

import analysis
from tests.analysis.basic.cases import check_case, mismatches, read_cases


def status(spec):
    return {"event": spec.get("event"), "censor": spec.get("censored")}


def product_limit(times):
    def compute(data, spec):
        fit = analysis.kaplan_meier(data, spec["time"], spec.get("group"), **status(spec))
        names = {spec.get("group"): "group", "events": "n_failed", "left": "n_left"}
        return {
            "quartiles": fit.quantiles().rename(columns=names),
            "landmarks": fit.at(times).rename(columns=names),
        }

    return compute


def rank_tests(data, spec):
    names, options = (spec["time"], spec["group"]), {"strata": spec.get("strata"), **status(spec)}
    tests = {t: analysis.log_rank(data, *names, test=t, **options) for t in ("logrank", "wilcoxon")}
    return {name: {**vars(test), "chisq": test.statistic} for name, test in tests.items()}


def cox(data, spec):
    terms = " + ".join(spec.get("covariates") or [f"C({spec['group']})"])
    options = {name: spec.get(name) for name in ("ties", "strata", "reference")}
    fit = analysis.cox(data, f"{spec['time']} ~ {terms}", **status(spec), **options)
    names = {"estimate": "hazard_ratio", "log_estimate": "estimate", "log_se": "se"}
    ratios = fit.hazard_ratios().rename(columns=names)
    tests = {"score_chisq": fit.score.statistic, "wald_chisq": fit.wald.statistic}
    return {**ratios.iloc[0], **vars(fit), **tests, "coefficients": ratios}


CASES = {
    "whas_km": product_limit([1, 3, 5]),
    "km_plateau_censored": product_limit([80, 100, 120]),
    "km_plateau_event": product_limit([80, 100, 120]),
    "whas_logrank": rank_tests,
    "r_whas_logrank_stratified": rank_tests,
    "r_lung_logrank_3_groups": rank_tests,
    "whas_cox_breslow": cox,
    "r_whas_cox_breslow": cox,
    "r_whas_cox_breslow_stratified": cox,
    "r_whas_cox_efron": cox,
    "r_whas_cox_efron_stratified": cox,
}


@pytest.mark.parametrize("name", CASES)
def test_case(reference, name):
    # PHREG stops just short of the optimum, which moves its chi-square by one in the last digit.
    check_case(reference, "survival", name, CASES[name], slack={"wald_chisq": 1})


def test_no_case_is_left_out(reference):
    assert set(read_cases(reference, "survival")) == set(CASES)


def test_the_pilots_figure_14_1(reference):
    """The CDISC pilot's report, from the ADTTE that SAS made. Its limits are untransformed."""
    folder = reference / "cdisc-pilot"
    tables = json.loads((folder / "published.json").read_text(encoding="utf-8"))["tables"]
    adtte = pyreadstat.read_xport(str(folder / "adam" / "adtte.xpt"))[0]
    fit = analysis.kaplan_meier(adtte, "AVAL", "TRTAN", conf_type="linear")
    medians, counts = fit.quantiles([50]), fit.counts
    ours = {
        "n": counts["n"],
        "events": counts["events"],
        "events_pct": (100 * counts["events"] / counts["n"]).round(),
        "median": medians["estimate"],
        "median_lcl": medians["lower"],
        "median_ucl": medians["upper"],
        "logrank_p": analysis.log_rank(adtte, "AVAL", "TRTAN").p,
    }
    assert not list(mismatches(ours, tables["figure-14-1"]["published"], "figure-14-1", {}))
