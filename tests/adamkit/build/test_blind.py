"""Whoever has which arm, a build with dummy arms shows the user the same bytes."""

import random
import shutil

import pandas as pd
import pytest

from adam import io

DATASETS = """\
  ADEX: {label: Exposure, kind: OTHER, source: EX, keys: [USUBJID, EXSTDTC], keep: [EXTRT, GIVEN]}
  ADEC: {label: Doses, kind: OTHER, source: EC, keys: [USUBJID, ECSEQ], keep: [ECTRT, ECDOSE]}
  ADEV: {label: Events, kind: OTHER, source: AE, keys: [USUBJID, AESEQ], keep: [AEACNOTH]}
  ADPC: {label: Levels, kind: OTHER, source: PC, keys: [USUBJID, PCSEQ], keep: [PCSTRESN]}
  ADXD:
    label: Infusions
    kind: OTHER
    source: XD
    keys: [USUBJID, XDSEQ]
    steps:
      - add_variable: {name: AMOUNT, value: 2 * XDDOSE}
        label: Amount
blinding:
  stand_ins: {EX.EXTRT: STUDY DRUG}
outputs:
"""
SOURCES = """\
  DM: {recode: {ARM: {Placebo: Placebo, Active: Active, Failed: Screen Failure}}, missing: [NA]}
  EX: {keys: [USUBJID, EXTRT, EXSTDTC], supplemental: true, missing: [NA]}
  EC: {number_by: [ECDOSE]}
  AE: {labels: {AEACNOTH: Other Action Taken}}
  DA:
  PC:
  XD:
"""
ARMS = ["Placebo", "Placebo", "Placebo", "Active", "Active", "Active"]
IDS = [f"T-{n:03}" for n in range(1, 7)]


def tables_of(arms):
    """Every domain, with all that follows from the arms."""
    arm = pd.Series(arms)
    active = arm == "Active"
    drug, dose = active.map({True: "Zanubrin", False: "Saline"}), (10 * active).astype(str)
    ids = pd.DataFrame({"STUDYID": "TINY", "USUBJID": IDS})
    dm = ids.assign(SUBJID=IDS, SITEID="01", AGE=range(20, 26), AGEU="YEARS", SEX="F", RACE="WHITE")
    dm = dm.assign(ARM=arm, ARMCD=arm.str[0], ACTARMCD=arm.str[0], RFSTDTC="2020-01-10")
    failure = dm[:1].assign(USUBJID="T-007", SUBJID="7", ARM="Failed", ARMCD="Scrnfail")
    qualifiers = [
        ids.assign(QNAM="GIVEN", QLABEL="Given", QVAL=drug),
        ids.assign(QNAM="ACTDOSE", QLABEL="Actual Dose", QVAL=dose)[active],
    ]
    events = ids.assign(
        AESEQ=1, AETERM="Rash from " + drug, AEACNOTH=drug.str.upper() + " WITHDRAWN"
    )
    return {
        "dm": pd.concat([dm, failure.assign(ACTARMCD="Scrnfail")], ignore_index=True),
        "ex": ids.assign(EXTRT=drug, EXDOSE=dose, EXSTDTC="2020-01-10"),
        "suppex": pd.concat(qualifiers, ignore_index=True),
        "ec": ids.assign(ECTRT=arm, ECDOSE=dose),
        "ae": events,
        "da": ids.assign(DASEQ=1, DAREFID=arm.str[0] + "-17", KITTYPE=arm.str[0]),
        "pc": ids.assign(PCSEQ=1, PCSTRESN="3.5")[active],
        "xd": ids.assign(XDSEQ=1, XDTRT=drug + " infusion", XDDOSE=dose),
    }


def first_row_twice(table):
    return pd.concat([table, table[:1]], ignore_index=True)


def in_first_row(name, change):
    return lambda t: t.assign(**{name: t[name].mask(t.index == t.index[0], change(t[name]))})


# Each fault is a file, what is done to it, and what the user is then told.
PASSING = [
    ("ec", first_row_twice, "records-repeated"),
    ("ex", in_first_row("EXDOSE", lambda dose: dose + " mg"), "Done"),
    ("ex", in_first_row("EXTRT", lambda drug: drug + "\t"), "Done"),
    ("pc", in_first_row("PCSTRESN", lambda level: "<" + level), "Done"),
]
STOPPING = [
    ("ex", in_first_row("EXSTDTC", lambda day: day + "0"), "'2020-01-100'"),
    ("ex", first_row_twice, "[USUBJID=T-001 EXSTDTC=2020-01-100]"),
    ("dm", in_first_row("ARM", lambda arm: arm + "!"), "`recode` does not list"),
    ("ec", lambda table: table.rename(columns={"ECTRT": ""}), "has no name"),
    ("xd", in_first_row("USUBJID", lambda id: id + "x"), "'T-001x'"),
]


@pytest.fixture
def trial(tiny):
    tiny.edit("outputs:\n", DATASETS)
    tiny.edit("  DM:\n", SOURCES)
    tiny.edit("- add_flag:", "- add_date: {name: TRTEDT, source: RFSTDTC}\n      - add_flag:")
    tiny.edit("where: ARM is not missing", "where: ARMCD != 'Scrnfail'")
    return tiny


def seen(trial, tables, *options, expect=0):
    """All that a new build shows: the terminal, and the files."""
    shutil.rmtree(trial.out, ignore_errors=True)
    for name, table in tables.items():
        trial.write(f"data/{name}.csv", table.to_csv(index=False))
    return trial.build("--blind", "dummy", *options, expect=expect), trial.files()


def read(trial, name):
    return io.read(trial.out / "adam" / f"{name}.xpt").data


def test_permuting_the_arms_changes_nothing(trial):
    told, _ = first = seen(trial, tables_of(ARMS))
    assert "Withheld, to keep the blind: ADPC, PC, ADEC.ECTRT, ADEC.ECDOSE." in told
    assert list(read(trial, "adsl")["USUBJID"]) == IDS
    assert list(read(trial, "adec")) == ["STUDYID", "USUBJID", "ECSEQ"]
    assert read(trial, "adex")["GIVEN"].isna().all()
    assert set(read(trial, "adev")["AEACNOTH"]) == {"STUDY DRUG WITHDRAWN"}
    assert read(trial, "adxd")["AMOUNT"].isna().all()
    assert "XD.XDDOSE is withheld" in told and "EX.GIVEN is withheld" in told
    assert "AE.AETERM has text that names an arm or a study drug. List it" in told
    shuffler = random.Random(14)
    for _ in range(2):
        assert seen(trial, tables_of(shuffler.sample(ARMS, 6))) == first


@pytest.mark.parametrize(("faults", "code"), [(PASSING, 0), (STOPPING, 2)])
def test_no_fault_in_the_data_tells_an_arm(trial, faults, code):
    shown = []
    for arms in (ARMS, ARMS[::-1]):
        tables = tables_of(arms)
        for name, spoil, _ in faults:
            tables[name] = spoil(tables[name])
        shown.append(seen(trial, tables, "--only", "adam", expect=code))
    assert [message for _, _, message in faults if message not in shown[0][0]] == []
    assert shown[0] == shown[1]


def test_an_outcome_of_one_arm_alone_does_not_stop_the_build(tiny):
    ids = [f"T-{n:03}" for n in range(1, 51)]
    dm = pd.read_csv(tiny.root / "data" / "dm.csv")[:1].drop(columns="USUBJID")
    dm = dm.merge(pd.DataFrame({"USUBJID": ids}), how="cross").assign(SUBJID=ids)
    dm = dm.assign(AGE=[40] * 25 + [50] * 25)
    blocks, mixed = ["Placebo"] * 25 + ["Active"] * 25, ["Placebo", "Active"] * 25
    first, second = (
        seen(tiny, {"dm": dm.assign(ARM=a)}, "--only", "adam") for a in (blocks, mixed)
    )
    assert first == second


def test_a_step_that_reads_a_removed_variable_is_told_of_the_blind(trial):
    trial.edit("keep: [EXTRT, GIVEN]", "where: EXDOSE > 0")
    told, _ = seen(trial, tables_of(ARMS), expect=2)
    assert "EXDOSE" in told and "It is withheld to keep the blind." in told


def test_what_is_allowed_is_kept_and_draws_no_warning(trial):
    trial.edit("blinding:\n", "blinding:\n  allow: [XD.XDDOSE, EX.GIVEN, AE.AETERM]\n")
    told, _ = seen(trial, tables_of(ARMS), "--only", "adam")
    assert list(read(trial, "adxd")["AMOUNT"]) == [0, 0, 0, 20, 20, 20]
    assert "Finished with 0 warnings" in told
