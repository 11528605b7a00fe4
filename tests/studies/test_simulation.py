"""The simulated pilot: its shape is the real pilot's, and its records agree with each other."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pyreadstat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adam.errors import DefinitionError
from adam.frames.columns import plain_dataset, with_plain_text
from adam.metadata import SIMULATED_FLAG
from adam.schema import validate
from studies.cdiscpilot.simulate import simulate
from studies.simulation.cdiscpilot.cohort import SCHEDULE
from studies.simulation.visits import add_unscheduled, attend, dropout_days

DOMAINS = ["DM", "EX", "DS", "AE", "SUPPAE", "SV", "SC", "MH", "QS", "VS", "LB"]
# From the ADAS-Cog(11) scoring rule of the pilot.
MAXIMA = {
    f"ACITM{n:02}": {1: 10, 7: 8, 8: 12}.get(n, 5) for n in (1, 2, *range(4, 9), *range(11, 15))
}


def frames(seed, subjects):
    return {dataset.name: with_plain_text(dataset.data) for dataset in simulate(seed, subjects)}


@pytest.fixture(scope="module")
def datasets():
    return {dataset.name: plain_dataset(dataset) for dataset in simulate(1)}


@pytest.fixture(scope="module")
def large():
    return frames(2, 900)


def real(reference, domain):
    path = next((reference / "cdisc-pilot" / "sdtm").glob(f"{domain.lower()}.*"))
    if path.suffix == ".xpt":
        data, header = pyreadstat.read_xport(path)
        return data, header.column_names_to_labels
    table = pq.read_table(path)
    return table.to_pandas(), {f.name: f.metadata[b"label"].decode() for f in table.schema}


def test_every_record_is_marked_and_fits_its_metadata(datasets):
    assert list(datasets) == DOMAINS
    for name, dataset in datasets.items():
        assert set(dataset.data[SIMULATED_FLAG]) == {"Y"}
        keys = {"DM": (), "SV": ("VISITNUM",), "SUPPAE": ("IDVARVAL",)}.get(name, (f"{name}SEQ",))
        validate(replace(dataset, keys=("USUBJID", *keys)))


@pytest.mark.parametrize("domain", DOMAINS)
def test_variables_and_codes_are_the_real_pilots(reference, datasets, large, domain):
    data, labels = real(reference, domain)
    ours = datasets[domain].variables
    assert [(n, v.label) for n, v in ours.items()][:-1] == list(labels.items())
    assert [ours[n].type == "text" for n in data] == [t.kind == "O" for t in data.dtypes]
    coded = r"ARM|CAT$|TESTCD|STRESU|DSDECOD|AEDECOD|AEBODSYS|AEREL|AEOUT|EXTRT|EXDOS|VSTPT|RACE"
    for name in data.filter(regex=coded):
        assert set(large[domain][name].dropna()) <= set(data[name]), name
    assert not set(large[domain]["USUBJID"]) & set(data["USUBJID"])


def test_planned_visits_are_the_real_pilots(reference, large):
    def plan(visits):
        return set(visits[["VISITNUM", "VISIT", "VISITDY"]].dropna().itertuples(index=False))

    assert plan(large["SV"]) == plan(real(reference, "SV")[0])


def test_the_seed_alone_decides(datasets):
    for name, data in frames(1, 90).items():
        pd.testing.assert_frame_equal(data, datasets[name].data)
    assert not frames(2, 90)["DM"]["AGE"].equals(datasets["DM"].data["AGE"])


@settings(max_examples=2)
@given(st.integers(0, 10_000), st.integers(20, 60))
def test_the_domains_agree_in_any_small_trial(seed, subjects):
    sdtm = frames(seed, subjects)
    dm = sdtm["DM"].set_index("USUBJID")
    treated = dm[dm["ARMCD"] != "Scrnfail"]
    assert (len(treated), len(dm)) == (subjects, subjects + subjects // 5)
    per_arm = pd.crosstab(treated["SITEID"], treated["ARMCD"]).min(axis=1)
    assert (per_arm >= 3).sum() >= 2 and (per_arm < 3).any()
    first_dose = sdtm["EX"].groupby("USUBJID")["EXSTDTC"].min()
    baseline = sdtm["SV"].query("VISITNUM == 3").set_index("USUBJID")["SVSTDTC"]
    assert first_dose.to_dict() == baseline.to_dict() == treated["RFSTDTC"].to_dict()
    leaving = sdtm["DS"].query("DSCAT == 'DISPOSITION EVENT'").set_index("USUBJID")
    assert leaving.index.equals(dm.index)
    assert leaving.loc[treated.index, "DSSTDTC"].tolist() == treated["RFENDTC"].tolist()


def test_study_days_follow_from_dates(large):
    start = pd.to_datetime(large["DM"].set_index("USUBJID")["RFSTDTC"])
    for domain, stem in [("EX", "EXEN"), ("AE", "AEST"), ("DS", "DSST"), ("LB", "LB")]:
        data = large[domain]
        dates = pd.to_datetime(data[f"{stem}DTC"].str[:10], format="%Y-%m-%d", errors="coerce")
        days = (dates - data["USUBJID"].map(start)).dt.days
        np.testing.assert_array_equal(data[f"{stem}DY"], np.where(days < 0, days, days + 1))


def test_it_has_the_awkward_records_of_a_real_trial(large):
    ae, ex, sv = large["AE"], large["EX"], large["SV"]
    assert set(ae["AESTDTC"].str.len()) == {4, 7, 10}
    assert ae["AEENDTC"].isna().any() and (ae["AESTDY"] < 0).any()
    assert not (ae["AESTDY"] > ae["AEENDY"]).any() and not (ex["EXSTDY"] > ex["EXENDY"]).any()
    blank, last = ex["EXENDTC"].isna(), ~ex.duplicated("USUBJID", keep="last")
    assert blank.any() and last[blank].all()
    assert sv["VISIT"].str.startswith("UNSCHEDULED").any()
    assert (large["QS"].query("QSTESTCD == 'ACTOT' and VISITNUM == 8")["QSDY"] > 70).any()
    assert large["LB"]["LBSTRESC"].str.startswith("<").any()
    assert (large["VS"]["VSSTAT"] == "NOT DONE").any()
    died = large["DM"].query("DTHFL == 'Y'")["USUBJID"]
    assert len(died) and ae.query("AEOUT == 'FATAL'")["USUBJID"].tolist() == died.tolist()
    assert set(large["DS"].query("DSDECOD == 'ADVERSE EVENT'")["USUBJID"]) <= set(ae["USUBJID"])


def test_range_indicators_follow_from_results(large):
    lb = large["LB"].dropna(subset="LBSTRESN")
    outside = [lb["LBSTRESN"] < lb["LBSTNRLO"], lb["LBSTRESN"] > lb["LBSTNRHI"]]
    assert (lb["LBNRIND"] == np.select(outside, ["LOW", "HIGH"], "NORMAL")).all()


def test_the_total_is_the_prorated_sum_of_its_items(large):
    wide = large["QS"].pivot(index=["USUBJID", "VISITNUM"], columns="QSTESTCD", values="QSSTRESN")
    wide = wide.dropna(subset="ACTOT")
    items = wide[list(MAXIMA)]
    assert items.isna().any(axis=None) and (items.max() <= pd.Series(MAXIMA)).all()
    possible = (items.notna() * pd.Series(MAXIMA)).sum(axis=1)
    np.testing.assert_allclose(wide["ACTOT"], items.sum(axis=1) * 70 / possible)


def test_the_set_effects_are_recovered(large):
    dose = large["DM"].set_index("USUBJID")["ARMCD"].map({"Pbo": 0, "Xan_Lo": 54, "Xan_Hi": 81})
    totals = large["QS"].query("QSTESTCD == 'ACTOT'").set_index("USUBJID")
    week_24 = totals.query("VISITNUM == 12 and QSDY > 160")["QSSTRESN"]
    change = (week_24 - totals.query("VISITNUM == 3")["QSSTRESN"]).dropna()
    fit, covariance = np.polyfit(dose[change.index], change, 1, cov=True)
    errors = np.sqrt(np.diag(covariance))
    assert errors[0] < 0.01
    assert (np.abs(fit - [-0.05, 2.5]) < 3 * errors).all()
    on_skin = large["AE"].query("AEDECOD.str.contains('APPLICATION')")["USUBJID"].unique()
    assert (
        dose.index.isin(on_skin)[dose == 81].mean() > 2 * dose.index.isin(on_skin)[dose == 0].mean()
    )


@settings(max_examples=20)
@given(st.integers(0, 10_000), st.floats(0, 1))
def test_visits_keep_their_order_and_end_once(seed, share):
    rng = np.random.default_rng(seed)
    dropout = pd.Series(dropout_days(rng, np.full(30, share), 200))
    visits = add_unscheduled(rng, attend(rng, SCHEDULE, dropout, off_schedule=0.3), share=0.3)
    assert not any(visits.duplicated(["subject", name]).any() for name in ("day", "VISITNUM"))
    assert visits.dropna(subset="VISITDY").groupby("subject")["VISITNUM"].diff().min() > 0
    assert visits["last"].equals(~visits.duplicated("subject", keep="last"))
    early = visits[visits["early_end"]]
    assert early["day"].tolist() == dropout[early["subject"]].tolist()


@pytest.mark.parametrize(("seed", "subjects", "words"), [(1, 19, "20 or more"), (-1, 90, "seed")])
def test_bad_requests_are_refused(seed, subjects, words):
    with pytest.raises(DefinitionError, match=words):
        simulate(seed, subjects)
