"""`adamkit compare` finds, between our ADaM and the SAS-made one, just what the plan explains."""

import json
from collections import Counter
from dataclasses import replace

from adam import io
from adamkit.study.folders import find_study

PLAN = find_study("cdiscpilot") / "comparison.yaml"


def test_every_difference_is_explained(adamkit, pilot_build, reference, tmp_path):
    target = tmp_path / "result.json"
    sas = reference / "cdisc-pilot" / "adam"
    adamkit("compare", pilot_build / "adam", sas, "--plan", PLAN, "--json", target)
    counts = Counter()
    for dataset in json.loads(target.read_bytes())["datasets"]:
        for each in dataset["differences"]:
            counts[dataset["name"], each["variable"]] += each["count"] * (each["kind"] == "values")
    # test_datasets.py finds the same with pandas alone.
    assert counts["ADSL", "BMIBLGR1"] == 1
    assert counts["ADAE", "TRTEMFL"] == 65
    assert counts["ADQS analysed", "ADT"] == 33 + 35
    assert {name for (name, variable), n in counts.items() if variable == "AVAL" and n} == {
        "ADQS not analysed"
    }


def test_a_fault_among_explained_records_is_found(adamkit, pilot_build, reference, tmp_path):
    adtte = io.read(pilot_build / "adam" / "adtte.xpt")
    data = adtte.data.copy()
    data.loc[0, "EVNTDESC"] = "Death"
    io.write(replace(adtte, data=data), tmp_path / "adtte.xpt")
    sas = reference / "cdisc-pilot" / "adam" / "adtte.xpt"
    adamkit("compare", pilot_build / "adam" / "adtte.xpt", sas, "--plan", PLAN)
    assert "not the same ones" in adamkit(
        "compare", tmp_path / "adtte.xpt", sas, "--plan", PLAN, expect=1
    )


def test_a_build_s_results_pair_one_to_one(adamkit, pilot_build, tmp_path):
    path = pilot_build / "results" / "results.csv"
    results = io.read(path)
    io.write(replace(results, data=results.data[::-1]), tmp_path / "results.parquet")
    assert "Keys (of a results table)" in adamkit(
        "compare", pilot_build, tmp_path / "results.parquet"
    )
