"""Builds at a cut-off: with next to no data, and with other data after it."""

import random
import zipfile

import pandas as pd
import pytest

from adam import io
from tests.adamkit.build.later_facts import differing_files, write_other_future

EVENTS = """\
  ADAE:
    kind: OTHER
    label: Events
    source: AE
    keep: [AETERM, AEOUT, AEENDTC]
    keys: [USUBJID, AESEQ]
outputs:
  - table: 2
    title: Events
    set: safety
    dataset: ADAE
    analyses: [subjects: {label: Rash, having: AETERM = 'RASH', test: fisher}]
  - table: 3
    title: Change
    set: safety
    dataset: ADVS
    where: ADY = 8
    analyses: [ancova: {model: CHG ~ TRT01P + BASE}]
  - {listing: 1, title: Events, set: safety, dataset: ADAE, columns: [of: AETERM, of: AEOUT]}
"""
AE = "STUDYID,USUBJID,AESEQ,AETERM,AESTDTC,AEENDTC,AEOUT\n"


@pytest.fixture
def trial(tiny):
    tiny.edit("outputs:\n", EVENTS)
    tiny.edit("  VS:\n", "  VS:\n  AE:\n")
    tiny.write("data/ae.csv", AE + "TINY,T-001,1,RASH,2020-01-15,,\n")
    return tiny


def results(trial, output):
    table = pd.read_csv(trial.out / "results" / "results.csv")
    return table[table["output"] == output]


def test_the_first_day_gives_zeros_and_says_why_there_is_no_model(trial):
    assert "Warning" not in trial.build("--cutoff", "2020-01-10")
    assert results(trial, "t-2").query("statistic == 'count'")["value"].tolist() == [0, 0]
    [warning] = results(trial, "t-3")["warning"].dropna().unique()
    assert "There is no record to analyse. No estimate or test is given" in warning


def test_a_group_that_is_not_known_yet_is_left_out_with_a_footnote(trial):
    trial.edit("M,ASIAN", "M,", "data/dm.csv")
    trial.edit("{of: AGE}", "{of: AGE, by: RACE}")
    trial.build("--cutoff", "2020-01-11", "--outputs", "t-1")
    assert results(trial, "t-1").query("statistic == 'n'")["value"].tolist() == [1, 0]
    with zipfile.ZipFile(trial.out / "tlf" / "t-1.docx") as word:
        assert b"Records of 1 subject had no Race by" in word.read("word/document.xml")


def test_a_preview_knows_the_cut_off_too(trial):
    trial.edit(
        "      - add_flag: {name: SAFFL",
        "      - add_variable: {name: DCUTDT, value: cutoff()}\n"
        "        label: Date of Cut-off\n"
        "      - add_flag: {name: SAFFL",
    )
    options = "--data", trial.root / "data", "--out", trial.out, "--cutoff", "2020-01-10"
    assert "Model not fitted" in trial.adamkit("preview", trial.root, "t-3", "ADSL", *options)
    [adsl] = trial.out.rglob("adsl.xpt")
    assert io.read(adsl).data["DCUTDT"].tolist() == [pd.Timestamp("2020-01-10")]


def test_a_misspelt_value_is_still_an_error_in_whole_data(trial):
    trial.edit("'RASH'", "'RUSH'")
    assert "AETERM is never 'RUSH'" in trial.build("--outputs", "t-2", expect=2)


def test_no_events_yet_need_no_cut_off(trial):
    trial.write("data/ae.csv", AE)
    trial.build("--outputs", "t-2")
    assert results(trial, "t-2").query("statistic == 'count'")["value"].tolist() == [0, 0]


def test_an_empty_set_draws_a_warning(trial):
    trial.edit("flag: SAFFL}", "flag: SAFFL, where: AGE > 90}")
    assert "No subject is in the analysis set safety" in trial.build("--outputs", "t-1")
    assert results(trial, "t-1").query("statistic == 'N'")["value"].tolist() == [0, 0]


def write_trial(folder, draw):
    def day(number):
        return f"{pd.Timestamp('2020-01-01') + pd.Timedelta(days=number):%Y-%m-%d}"

    dm, vs, ae = [], [], []
    for number in range(12):
        subject, start = {"STUDYID": "TINY", "USUBJID": f"T-{number:02}"}, 4 * number
        about = {"SUBJID": str(number), "SITEID": "1", "AGE": 40.0 + number, "AGEU": "YEARS"}
        about |= {"SEX": "F", "RACE": "WHITE", "ARM": ("Placebo", "Active")[number % 2]}
        dates = {"RFSTDTC": day(start), "RFPENDTC": day(start + 30), "DTHDTC": "", "DTHFL": ""}
        dm.append(subject | about | dates)
        for week in range(4):
            pulse = {"VSTESTCD": "PULSE", "VSTEST": "Pulse", "VSSTRESN": draw.uniform(50, 90)}
            vs.append(subject | pulse | {"VSSEQ": week + 1.0, "VSDTC": day(start + 7 * week)})
            onset = start + draw.randrange(20)
            event = {"AETERM": draw.choice(["RASH", "COUGH"]), "AEOUT": "RECOVERED/RESOLVED"}
            event |= {"AESTDTC": day(onset), "AEENDTC": day(onset + draw.randrange(10))}
            ae.append(subject | event | {"AESEQ": week + 1.0})
    folder.mkdir()
    for name, records in {"dm": dm, "vs": vs, "ae": ae}.items():
        io.write(pd.DataFrame(records), folder / f"{name}.xpt")


def test_a_visit_that_few_have_reached_does_not_cost_the_earlier_ones(trial):
    write_trial(trial.root / "xpt", random.Random(1))
    trial.edit("where: ADY = 8", "where: ADY > 1")
    trial.edit("+ BASE}", "+ BASE, by: ADY}")
    # By 22 January four subjects have had Day 8, and only the first has had Day 22.
    options = "--data", trial.root / "xpt", "--out", trial.out, "--cutoff", "2020-01-22"
    trial.adamkit("build", trial.root, *options, "--outputs", "t-3")
    assert results(trial, "t-3").query("statistic == 'n'")["value"].tolist() == [2, 2]
    with zipfile.ZipFile(trial.out / "tlf" / "t-3.docx") as word:
        assert b"22: The model could not be fitted" in word.read("word/document.xml")


@pytest.mark.parametrize(("seed", "cutoff"), [(1, "2020-01-12"), (2, "2020-02-10")])
def test_the_build_is_the_same_whatever_the_data_hold_after_the_cut_off(trial, seed, cutoff):
    root = trial.root
    write_trial(root / "one", random.Random(seed))
    write_other_future(root / "one", root / "other", cutoff, seed)
    for name in ("one", "other"):
        options = "--data", root / name, "--out", root / f"{name}-out", "--cutoff", cutoff
        trial.adamkit("build", root, *options)
    assert differing_files(root / "one-out", root / "other-out") == []
