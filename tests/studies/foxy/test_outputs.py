"""The simulated study, built once. Expected values are worked here from its XPT files."""

from zipfile import ZipFile

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from scipy import optimize, stats

from tlf.outputs.making import NO_RECORDS


@pytest.fixture(scope="module")
def results(foxy_build):
    return pd.read_csv(
        foxy_build / "results" / "results.csv", keep_default_na=False, na_values={"value": ""}
    )


def xpt(folder, name):
    return pyreadstat.read_xport(str(folder / "adam" / f"{name}.xpt"))[0]


def test_all_58_analyses_have_results_and_every_estimate_exists(results, foxy_build):
    assert {f"t-6-1a-{number}" for number in range(1, 59)} <= set(results["output"])
    estimates = results[results["statistic"].isin(["diff", "odds_ratio", "coefficient", "exact_p"])]
    assert estimates["value"].notna().all()
    assert not results["warning"].str.contains("could not be fitted").any()
    with ZipFile(foxy_build / "tlf" / "all.docx") as report:
        assert NO_RECORDS.encode() not in report.read("word/document.xml")


def test_the_primary_analysis_is_generalized_least_squares_at_the_reml_correlation(
    results, foxy_build
):
    data = xpt(foxy_build, "adqs").query(
        "PARAMCD == 'NPI07' and ANL01FL == 'Y' and PPROTRFL == 'Y' and DOSSCHED == 'ETD'"
    )
    data = data.dropna(subset="CHG")
    columns = [
        np.ones(len(data)),
        data["APERIOD"] == 2,
        data["SEX"] == "F",
        data["TRTP"] == "Oxytocin",
    ]
    x, y = np.column_stack(columns).astype(float), data["CHG"].to_numpy()
    z = pd.get_dummies(data["USUBJID"]).to_numpy(float)

    def fit(ratio):
        weights = np.linalg.inv(np.eye(len(y)) + ratio * z @ z.T)
        unscaled = np.linalg.inv(x.T @ weights @ x)
        beta = unscaled @ x.T @ weights @ y
        variance = (y - x @ beta) @ weights @ (y - x @ beta) / (len(y) - 4)
        determinants = np.linalg.slogdet(weights)[1] + np.linalg.slogdet(unscaled)[1]
        return (
            (len(y) - 4) * np.log(variance) - determinants,
            beta[3],
            np.sqrt(variance * unscaled[3, 3]),
        )

    best = optimize.minimize_scalar(lambda r: fit(r)[0], bounds=(0, 20), options={"xatol": 1e-9})
    _, difference, se = fit(best.x)
    df = len(y) - np.linalg.matrix_rank(np.hstack([x, z]))
    ours = results[results["output"] == "t-6-1a-1"].groupby("statistic")["value"].last()
    expected = [difference, se, df, stats.t.cdf(difference / se, df)]
    assert list(ours[["diff", "diff_se", "diff_df", "one_sided_p"]]) == pytest.approx(
        expected, rel=1e-5
    )
    assert difference < 0  # the simulator lowers apathy


def test_the_forest_plot_repeats_the_subgroup_tables(results):
    differences = results[results["statistic"] == "diff"]
    tables = differences["output"].isin([f"t-6-1a-{number}" for number in (1, 5, 6, 7, 8, 9)])
    drawn = differences[differences["output"] == "f-2"].set_index("group")["value"]
    assert len(drawn) == 1 + 2 + 2 + 2 + 3 + 3
    assert drawn.to_dict() == differences[tables].set_index("group")["value"].to_dict()


def test_the_flow_loses_nobody(results, foxy_build):
    counts = results.query("output == 'f-1' and statistic == 'count' and group == ''")
    boxes = [counts["value"][counts["analysis"] == f"f-1.{n}"].sum() for n in range(1, 11)]
    screened, failed, randomized, allocated, out_itt, itt, out_mitt, mitt, out_pp, pp = boxes
    assert screened == len(xpt(foxy_build, "adsl"))
    assert screened - failed == randomized == allocated == 100
    assert (allocated - out_itt, itt - out_mitt, mitt - out_pp) == (itt, mitt, pp)
    assert min(boxes) > 0


def test_the_pairs_are_those_dosed_in_both_periods(results, foxy_build):
    both = (xpt(foxy_build, "adsl")[["TRT01A", "TRT02A"]] != "").all(axis=1).sum()
    pairs = results.query("output == 't-6-1a-55' and statistic == 'pairs'")
    assert set(pairs.groupby("group")["value"].sum()) == {both}


def test_dose_schedules_are_printed_in_words(foxy_build):
    with ZipFile(foxy_build / "tlf" / "t-6-1a-58.docx") as table:
        text = table.read("word/document.xml").decode()
    assert all(f">Every {days}<" in text for days in ("day", "other day", "third day"))
