"""Drafts of whole trials. Expected values are those of the pilot's study report and its SAS ADaM."""

import json
import shutil

import pandas as pd
import pytest

from adam.io import read

ARMS = ["Placebo", "Xanomeline Low Dose", "Xanomeline High Dose", "Total"]


@pytest.fixture(scope="module")
def pilot(adamkit, reference, tmp_path_factory):
    """Without its large findings domains, for speed. The plan's actual treatment is ARM."""
    root = tmp_path_factory.mktemp("draft")
    (root / "sdtm").mkdir()
    for name in ("dm.xpt", "ds.xpt", "ex.xpt", "ae.xpt", "ts.xpt", "define.xml"):
        shutil.copyfile(reference / "cdisc-pilot" / "sdtm" / name, root / "sdtm" / name)
    told = " ".join(adamkit("init", root / "study", "--from", root / "sdtm").split())
    assert "differs from the planned arm for 12 subjects" in told
    adsl = root / "study" / "adsl.yaml"
    adsl.write_text(adsl.read_text("utf-8").replace("value: ACTARM", "value: ARM"), "utf-8")
    tables = [f"--outputs=t-14-{number}" for number in ("1-1", "1-2", "3-1-2")]
    adamkit("build", root / "study", "--data", root / "sdtm", "--out", root, "--jobs=1", *tables)
    return root


@pytest.fixture(scope="module")
def published(reference):
    text = (reference / "cdisc-pilot" / "published.json").read_text("utf-8")
    return {number: table["published"] for number, table in json.loads(text)["tables"].items()}


def by_arm(out, query, arms=ARMS):
    results = pd.read_csv(out / "results" / "results.csv").fillna({"group": ""})
    return results.query(query).set_index("arm")["value"][arms].tolist()


def counts(cells):
    return [int(cell.split()[0]) for cell in cells]


def test_disposition_and_demographics_are_as_published(pilot, published):
    sets, baseline = published["14-1.01"], published["14-2.01"]
    for analysis, row in [(1, "Intent-To-Treat (ITT)"), (2, "Safety"), (3, "Complete Study")]:
        query = f"result.str.startswith('t-14-1-1.{analysis}.') and statistic == 'count'"
        assert by_arm(pilot, query) == counts(sets[row])
    for name, decimals in {"Mean": 1, "SD": 2, "Median": 1, "Min": 1, "Max": 1}.items():
        found = by_arm(pilot, f"variable == 'AGE' and statistic == '{name.lower()}'")
        assert [f"{value:.{decimals}f}" for value in found] == baseline["Age (y)"][name]
    women = by_arm(pilot, """level == "SEX = 'F'" and statistic == 'count'""")
    assert women == counts(baseline["Sex"]["Female"])


def test_adverse_events_are_as_published(pilot, published):
    for row, cells in published["14-5.01"].items():
        terms = [] if row == "ANY BODY SYSTEM" else row.split(" | ")
        named = zip(("AEBODSYS", "AEDECOD"), terms, strict=False)
        group = " and ".join(f"{name} = '{term}'" for name, term in named)
        query = f"output == 't-14-3-1-2' and statistic == 'count' and group == {group!r}"
        assert by_arm(pilot, query, ARMS[:3]) == counts(cells[:3]), row
    assert 'Dictionary="MedDRA" Version="8.0"' in (pilot / "adam/define.xml").read_text("utf-8")


def test_dates_of_dosing_are_those_of_sas(pilot, reference):
    ours, theirs = (
        read(folder / "adam" / "adsl.xpt").data.set_index("USUBJID").sort_index()
        for folder in (pilot, reference / "cdisc-pilot")
    )
    assert ours["TRTSDT"].tolist() == theirs["TRTSDT"].tolist()
    ended = ours["TRTEDT"].notna()  # SAS takes the other six from DS, a rule of the study's own
    assert ended.sum() == 248
    assert ours["TRTEDT"][ended].tolist() == theirs["TRTEDT"][ended].tolist()


def test_a_simulated_trial_builds_as_drafted(adamkit, tmp_path):
    data, study, out = tmp_path / "sdtm", tmp_path / "study", tmp_path / "out"
    adamkit("simulate", "foxy", "--out", data, "--subjects", 30)
    for slow in ("qs.xpt", "lb.xpt", "eg.xpt"):
        (data / slow).unlink()
    assert "differs from the planned arm for 0" in " ".join(
        adamkit("init", study, "--from", data).split()
    )
    assert "SIMULATED" in adamkit("build", study, "--data", data, "--out", out, "--jobs", 1)
    made = {path.stem: read(path).data for path in (out / "adam").glob("*.xpt")}
    assert sorted(made) == ["adae", "adsl", "advs"]
    assert len(made["adsl"]) == 30
