"""Which names tell a treatment, and what becomes of the codes of arms."""

import pandas as pd
import pytest

from adam.frames.columns import TEXT
from adam.metadata import Dataset, Variable
from sdtm_maps.blinding import Blind, Blinding
from sdtm_maps.treatment_names import DrugNames, is_treatment_variable

TELLING = """EC.ECTRT EC.ECDOSE EX.EXDOSFRM EX.EXROUTE EX.ACTDOSMG EXIV.EXDOSE DA.DALOT DA.KITNO
SE.ETCD DM.RANDTRT DM.TRT01A DS.ARM AE.AEDOSE AE.LASTDOSE XD.XDTRT DOSING.EXDOSE PCPL.PCSTRESN"""
HARMLESS = """DM.ARM DM.ARMNRS CM.CMTRT CM.CMDOSE SU.SUDOSE TLFB.SUDOSE PR.PRTRT AE.AETRTEM TA.ARM
EX.EXSTDTC EX.EXSTRTPT EC.ECOCCUR DA.DASTRESN DA.DATESTCD LB.LBREFID SE.EPOCH PCL.QSSTRESN"""


@pytest.mark.parametrize(("names", "tells"), [(TELLING, True), (HARMLESS, False)])
def test_treatment_variables_are_known_by_name(names, tells):
    assert [n for n in names.split() if is_treatment_variable(*n.split(".")) != tells] == []


def test_a_drug_is_found_in_any_case_and_without_its_strength():
    drugs = DrugNames(["Xanomeline High Dose", "BUP 2 mg + NTX", "A", "Study Drug"])
    texts = ["XANOMELINE stopped", "bup 2 MG + ntx held", "A study drug", "Bupropion", None]
    replaced = drugs.replace_in(pd.Series(texts, dtype=TEXT))
    assert list(replaced.dropna()) == ["STUDY DRUG stopped", "STUDY DRUG held", *texts[2:4]]
    assert not DrugNames(["A"]).occur_in(pd.Series(["A", "1"], dtype=TEXT))


def dummy(**columns):
    data = pd.DataFrame({"USUBJID": list("1234"), **columns}).astype(TEXT)
    dm = Dataset("DM", data, {name: Variable(name) for name in data})
    return Blind("dummy", ("Placebo", "Active")).with_new_arms({"DM": dm}, None)["DM"].data


def test_a_subject_with_no_arm_keeps_a_code_that_is_no_arms():
    dm = dummy(ARM=["PLACEBO", "Active", "Screen Failure", None], ARMCD=["P", "A", "Scrnfail", "A"])
    assert set(dm["ARM"][:2]) == {"Dummy A", "Dummy B"}
    assert set(dm["ARMCD"][:2]) == {"DUMMYA", "DUMMYB"}
    assert dm["ARMCD"][2] == "Scrnfail" and pd.isna(dm["ARMCD"][3])


def test_an_allowed_guess_is_renamed_but_a_true_treatment_is_not():
    answers = {"GUESS": ["Placebo", "No idea"], "GIVEN": ["Placebo", "Active"]}
    data = pd.DataFrame(answers | {"REMARK": answers["GUESS"]}).astype(TEXT)
    blind, rules = Blind("dummy", ("Placebo", "Active")), Blinding(allow=["QS.GUESS", "QS.GIVEN"])
    renamed = blind.with_answers_renamed(Dataset("QS", data, {}), rules).data
    assert list(renamed.iloc[0]) == ["Dummy A", "Placebo", "Placebo"]


def test_a_crossovers_sequence_is_dealt_with_its_code():
    dm = dummy(ARM=["On / Off"] * 3 + ["Off / On"], ARMCD=["10"] * 3 + ["01"])
    pairs = sorted(dm[["ARM", "ARMCD"]].to_numpy().tolist())
    assert pairs == [["Off / On", "01"]] * 2 + [["On / Off", "10"]] * 2
