"""Every number of the PROC MIXED cases. Each case names its SAS listing, or R, in `produced_by`.

SAS stops slightly short of the optimum, so the reference data allow, beyond the printed digit,
1e-3 in an estimate, 2e-4 in a standard error, 0.1 in a df, 0.3% in a covariance parameter and
1e-4 in -2 log-likelihood. What is computed from those is allowed what they imply.
"""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from adam.rounding import round_half_away
from analysis import FitError
from analysis.linear import ancova, mmrm
from tests.analysis.linear.cases import Checker, cases, read, row_of

ESTIMATE, SE, DF = 1e-3, 2e-4, 0.1
LABELS = {"effect", "levels", "minus", "term", "level"}


def fit_case(case):
    spec, data = case["spec"], read(case)
    reference = spec.get("reference", {})
    if case["id"].startswith("r_"):  # R's coding: the first level is the reference
        classes = [n for n in data if n in spec["formula"] and data[n].dtype.kind not in "if"]
        classes += [n for n in data if f"C({n})" in spec["formula"]]
        reference = {name: data[name].min() for name in classes} | reference
    if "visit" not in spec:
        model = {"random": spec["subject"]}
        if "random" not in spec:
            model = {"subject": spec["subject"], "covariance": "cs"}
    else:
        data[spec["visit"]] = pd.Categorical(data[spec["visit"]].astype(str), spec["visit_order"])
        model = {key: spec[key] for key in ("subject", "visit", "covariance")}
    return mmrm(
        data,
        spec["formula"],
        df=spec.get("df_method"),
        method=spec.get("method", "reml"),
        empirical=spec.get("vcov") == "empirical",
        reference=reference,
        **model,
    )


def check_estimate(check, what, row, expected):
    t = abs(row["t"])
    slack = (ESTIMATE + t * SE) / row["se"]
    tails = 2 * stats.t.sf([max(t - slack, 0), t], [row["df"] - DF, row["df"]])
    limit = ESTIMATE + SE * (row["upper"] - row["estimate"]) / row["se"]
    allowed = {"estimate": ESTIMATE, "se": SE, "df": DF, "t": slack, "p": tails[0] - tails[1]}
    for name in expected.keys() - LABELS:
        check.number(f"{what} {name}", row[name], expected[name], allowed.get(name, limit))


def check_test(check, what, row, expected):
    row["chisq"] = row["f"] * row["num_df"]
    row["p_chisq"] = stats.chi2.sf(row["chisq"], row["num_df"])
    for name in expected.keys() - LABELS:
        # SAS's early stop moves a p-value by up to 2e-4: see test_sas_stops_short.
        absolute = {"den_df": DF, "p": 2e-4, "p_chisq": 2e-4}.get(name, 0)
        relative = 3e-4 if name in ("f", "chisq") else 0
        check.number(f"{what} {name}", row[name], expected[name], absolute, relative)


def coefficient(fit, expected, alpha=0.05):
    """The row of a coefficient that SAS names by effect and levels, or R by gluing them."""
    table = fit.coefficients(alpha=alpha)
    table["term"] = [str(sorted(term.replace("=", "").split(":"))) for term in table["term"]]
    if "term" in expected:
        parts = expected["term"].strip("()").split(":")
    else:
        names, levels = expected["effect"].split("*"), expected["levels"] or [""]
        parts = [f"{name}{level}" for name, level in zip(names, levels, strict=True)]
    return row_of(table, term=str(sorted(parts)))


def lsmean(fit, expected, at):
    def level(parts):
        return parts if len(parts) > 1 else parts[0]

    if "minus" not in expected:
        return row_of(fit.lsmeans(expected["effect"], at=at), level=level(expected["levels"]))
    table = fit.differences(expected["effect"], level(expected["minus"]), at=at)
    return row_of(table, level=level(expected["levels"]))


def is_mixed(case):
    return "PROC MIXED" in case["sas"] and "converged" not in case["expected"]


@pytest.mark.parametrize("case", cases("mmrm", is_mixed) + cases("crossover", is_mixed))
def test_proc_mixed(reference, case):
    fit, check = fit_case(case), Checker(case)
    at = case["spec"].get("lsmeans_at")
    for key, expected in case["expected"].items():
        match key:
            case "n_obs_used":
                check.number(key, fit.n_used, expected)
            case "n_subjects_printed":  # SAS counts subjects with no response, and BIC shows it
                count = (fit.aic - fit.neg2_loglik) / 2
                check.number(key, np.exp((fit.bic - fit.neg2_loglik) / count), expected, 1e-6)
            case "neg2_loglik" | "neg2_loglik_last_iteration" | "aic" | "aicc" | "bic":
                check.number(key, getattr(fit, key.removesuffix("_last_iteration")), expected, 1e-4)
            case "covariance_parameters":
                found = fit.covariance_parameters.set_index("parameter")["estimate"]
                assert set(found.index) == set(expected)
                for name, value in expected.items():
                    check.number(name, found[name], value, relative=3e-3)
            case "covariance_matrix":
                np.testing.assert_allclose(fit.covariance_matrix, expected, rtol=3e-3)
            case "fixed_effects":
                assert len(expected) == len(fit._beta)
                for row in expected:
                    check_estimate(check, row, coefficient(fit, row), row)
            case "contrast":
                row = coefficient(fit, expected, alpha=1 - expected["level"])
                check_estimate(check, key, row, expected)
            case "lsmeans" | "lsmean_differences" | "lsmean_difference_unrounded":
                for row in expected if isinstance(expected, list) else [expected]:
                    check_estimate(check, row, lsmean(fit, row, at), row)
            case "type2" | "type3":
                table = getattr(fit, key)()
                assert len(table) == len(expected)
                table["effect"] = [sorted(effect.split("*")) for effect in table["effect"]]
                for row in expected:
                    found = row_of(table, effect=sorted(row["effect"].split("*")))
                    check_test(check, f"{key} {row['effect']}", found, row)
            case "slices":
                table = fit.slices("ARMCD", by="AVISIT")
                for row in expected:
                    check_test(check, row, row_of(table, AVISIT=row["level"]), row)
            case _:
                pytest.fail(f"{key} is not checked")
    check.finish()


@pytest.mark.parametrize("case", cases("mmrm", lambda case: "converged" in case["expected"]))
def test_where_sas_does_not_converge(reference, case):
    assert case["expected"]["converged"] is False
    assert ancova(read(case), case["spec"]["formula"]).n_used == int(case["expected"]["n_obs_used"])
    with pytest.raises(FitError, match="did not converge"):
        fit_case(case)


@pytest.mark.parametrize("case", cases("mmrm", lambda c: c["id"] == "fev_cells_us_between_within"))
def test_sas_stops_short(reference, case):
    """SAS prints p = 0.5405 for SEX, and we 0.5407. Plain GLS at SAS's printed covariance gives
    SAS's value, and our covariance has the higher likelihood."""
    fit = fit_case(case)
    sigma = np.zeros((4, 4))
    sigma[np.tril_indices(4)] = [
        float(v) for v in case["expected"]["covariance_parameters"].values()
    ]
    sigma += np.tril(sigma, -1).T
    records, x = fit._design.records, fit._design.x
    visit, subject = records["AVISIT"].cat.codes.to_numpy(), records["USUBJID"].to_numpy()
    w = np.linalg.inv(sigma[np.ix_(visit, visit)] * (subject[:, None] == subject))
    vcov = np.linalg.inv(x.T @ w @ x)
    sex = fit._design.labels.index("SEX=Female")
    t = (vcov @ x.T @ w @ records["FEV1"].to_numpy())[sex] / np.sqrt(vcov[sex, sex])
    assert 2 * stats.t.sf(abs(t), 193) == pytest.approx(0.5405, abs=5e-5)
    assert fit.neg2_loglik < float(case["expected"]["neg2_loglik_last_iteration"])


def test_pilot_table_14_3_11(reference):
    """The CDISC pilot's study report, and a later SAS run of the same model read at Week 24."""
    folder = reference / "cdisc-pilot"
    tables = json.loads((folder / "published.json").read_text(encoding="utf-8"))["tables"]
    data = pd.read_parquet(folder / "adam" / "adqsadas.parquet")
    data = data.query("PARAMCD == 'ACTOT' and EFFFL == 'Y' and ANL01FL == 'Y' and AVISITN > 0")
    fit = mmrm(
        data[data["DTYPE"].fillna("") == ""],
        "CHG ~ C(TRTPN)*C(AVISITN) + SITEGR1 + BASE*C(AVISITN)",
        subject="USUBJID",
        visit="AVISITN",
        df="kenward-roger",
    )
    assert (fit.n_used, fit.n_subjects) == (539, 234)

    def assert_printed(values, printed):
        decimals = [len(text.partition(".")[2]) for text in printed]
        rounded = [round_half_away(v, d) for v, d in zip(values, decimals, strict=True)]
        assert rounded == [float(text) for text in printed]

    published = tables["14-3.11"]["published"]
    assert_printed(fit.lsmeans("TRTPN")["estimate"], published["lsmean"])
    assert_printed(fit.lsmeans("TRTPN")["se"], published["lsmean_se"])
    pairs = {"low_vs_placebo": (54, 0), "high_vs_placebo": (81, 0), "high_vs_low": (81, 54)}
    for key, (level, minus) in pairs.items():
        row = fit.differences("TRTPN", minus).set_index("level").loc[level]
        assert_printed(row.drop("df"), list(published[key].values()))

    published = tables["14-3.11-week24"]["published"]
    means = fit.lsmeans("TRTPN", by="AVISITN").query("AVISITN == 24")
    assert_printed(means["estimate"], published["lsmean"])
    pairs = fit.differences("TRTPN", by="AVISITN").query("AVISITN == 24 and level == 0")
    for key, column in (("diff", "estimate"), ("p", "p")):
        printed = [published[f"placebo_minus_{dose}"][key] for dose in ("low", "high")]
        assert_printed(pairs[column], printed)
