"""The study's own YAML on a few inline subjects. Every expected value is worked by hand.

Day 0 is 1 January 2022. Periods run over days 0-42 and 84-126 unless a table says otherwise.
"""

import warnings
from dataclasses import replace
from datetime import date, timedelta

import pandas as pd
import pytest

from adam import DataWarning
from adam.datasets.building import derive_datasets
from adam.frames.columns import DTYPES
from adamkit.study.loading import load_study
from studies.simulation.foxy.trial import simulate
from tests.tables import table, values

VISITS = {
    "SC": (1, "SCREENING", -14),
    "B1": (2, "BASELINE 1", 0),
    "E1": (3, "END OF TREATMENT 1", 42),
    "B2": (4, "BASELINE 2", 84),
    "E2": (5, "END OF TREATMENT 2", 126),
    "ET": (90, "EARLY TERMINATION", 100),
}
ALL = "SC B1 E1 B2 E2"
# LAST1 and LAST2 are the days of the last doses, and TAKEN the doses taken of 100.
SUBJECTS = table(f"""
    USUBJID  | ARMCD   | AGE | CDR | VISITS         | LAST1 | LAST2 | DONE | TAKEN1 | TAKEN2
    full     | ETD-PBO | 66  | 1   | {ALL}          | 42    | 126   | 2    | 70     | 100
    late     | PBO-ETD | 67  | 2.5 | {ALL}          | 12    | 95    | 2    | 90     | 90
    days     | PBO-ED  | 50  | 0.5 | {ALL}          | 39    | 122   | 2    | 90     | 90
    careless | EOD-PBO | 50  | 2   | {ALL}          | 42    | 126   | 2    | 100    | 69
    no-diary | EOD-PBO | 50  | 2   | {ALL}          | 42    | 126   | 2    | 100    | .
    missed   | ED-PBO  | 50  | 1   | SC B1 B2 E2    | 42    | 126   | 2    | 90     | 90
    left-2   | PBO-EOD | 50  | 1   | SC B1 E1 B2 ET | 42    | 99    | 1    | 90     | 90
    washout  | ETD-PBO | 50  | 1   | SC B1 E1       | 42    | .     | 1    | 90     | .
    left-1   | PBO-ETD | 50  | 1   | SC B1          | 10    | .     | 0    | 90     | .
    absent   | ETD-PBO | 50  | 1   | SC             | .     | .     | 0    | .      | .
    failed   | .       | 50  | 1   | SC             | .     | .     | 0    | .      | .
""")


def day(number):
    return str(date(2022, 1, 1) + timedelta(int(number)))


def at(subject, visit, domain, time=""):
    number, name, when = VISITS[visit]
    return {"USUBJID": subject, "VISITNUM": number, "VISIT": name, f"{domain}DTC": day(when) + time}


def form(subject, visit, category, **answers):
    return [
        at(subject, visit, "QS") | {"QSCAT": category, "QSTESTCD": c, "QSTEST": c, "QSSTRESN": v}
        for c, v in answers.items()
    ]


def items(stem, answers):
    return {f"{stem}{number:02}": value for number, value in enumerate(answers, 1)}


def npi(subject, visit, frequency, severity, **others):
    answers = items("NPIP", [0] * 6 + [1] + [0] * 5) | {"NPIF07": frequency, "NPIS07": severity}
    return form(subject, visit, "NPI", **answers | {"NPID07": 2} | others)


def conduct():
    rows = {name: [] for name in ("DM", "DS", "SC", "SV", "EX", "DA", "QS")}
    for s in SUBJECTS.to_dict("records"):
        who, arm = {"USUBJID": s["USUBJID"]}, s["ARMCD"]
        rows["DM"] += [s | {"SUBJID": s["USUBJID"], "SITEID": "01", "SEX": "F", "ARM": arm}]
        rows["QS"] += form(s["USUBJID"], "SC", "FTLD-CDR", CDRGLOB=s["CDR"])
        for visit in s["VISITS"].split():
            rows["SV"] += [at(s["USUBJID"], visit, "SVST")]
            if visit != "SC":
                rows["QS"] += form(s["USUBJID"], visit, "ACE-III", **items("ACE", [10, 9, 8, 7, 6]))
        end = "COMPLETED" if s["DONE"] == 2 else "WITHDRAWAL BY SUBJECT"
        event = who | {"DSCAT": "DISPOSITION EVENT", "DSSTDTC": day(126)}
        rows["DS"] += [event | {"DSSCAT": "STUDY PARTICIPATION", "DSDECOD": end}]
        if pd.isna(arm):
            continue
        rows["DS"] += [who | {"DSDECOD": "RANDOMIZED", "DSSTDTC": day(-5)}]
        rows["SC"] += [who | {"SCTESTCD": "STAGE", "SCSTRESN": 1}]
        for n, drug in enumerate(arm.split("-"), 1):
            if pd.isna(last := s[f"LAST{n}"]):
                continue
            period, taken = f"TREATMENT PERIOD {n}", s[f"TAKEN{n}"]
            dates = {"EXSTDTC": day(84 * (n - 1)), "EXENDTC": day(last) + "T09:00"}
            name = "PLACEBO" if drug == "PBO" else "OXYTOCIN"
            rows["EX"] += [who | dates | {"EXCAT": period, "EXTRT": name}]
            rows["DS"] += [
                event | {"DSSCAT": period, "DSDECOD": end if n > s["DONE"] else "COMPLETED"}
            ]
            rows["DA"] += [
                who | {"DACAT": period, "DATESTCD": code, "DATEST": code, "DASTRESN": count}
                for code, count in {
                    "DOSETAKE": taken,
                    "DOSEMISS": 100 - taken,
                    "DISPWT": 260,
                    "RETWT": 120,
                }.items()
            ]
    return rows


def sources():
    rows = conduct()
    rows["QS"] += [
        *npi("full", "B1", 4, 3, NPIP01=1, NPIF01=2, NPIS01=2, NPID01=5),
        *npi("full", "E1", 3, 2),
        *npi("full", "B2", 4, 2),
        *npi("full", "E2", 3, 3, NPIP02=None),
        *(row for visit in ("B1", "E1", "B2", "E2") for row in npi("late", visit, 2, 2)),
        *npi("left-2", "B2", 2, 2),
        *npi("left-2", "ET", 3, 3),
        *form("full", "B1", "IRI", **items("IRI", [1] * 28)),
        *form("full", "B1", "CBI-R", **items("CBI", [1] * 40 + [4, 4, 3, 2, 0])),
        *form("full", "B1", "SOI", **items("SOI", range(8))),
        *form("full", "E1", "CGIC", CGIC01=2, CGIC02=3),
        *form(
            "full",
            "B1",
            "EFER",
            EFERANG=1,
            EFERDIS=2,
            EFERFEA=0,
            EFERHAP=5,
            EFERNEU=4,
            EFERSAD=3,
            EFERSUR=2,
        ),
        *(
            r
            for v in ("B1", "E1", "B2", "E2")
            for r in form("full", v, "RSMS", **items("RSMS", [1] * 13))
        ),
    ]
    rows["DV"] = table("""
        USUBJID | DVDECOD              | DVSCAT  | DVSTDTC
        full    | INVALID RESPONSES    | RSMS    | 2022-01-01
        full    | INVALID RESPONSES    | NPI     | 2022-02-12  # only the IRI and RSMS can be invalid
        full    | ADMINISTRATION ERROR | ACE-III | 2022-05-07
    """)
    rows["CM"] = table("""
        USUBJID  | CMSCAT | CMSTDTC          | CMCAT
        full     | NEW    | 2022-02-13       | BEHAVIOUR OR COGNITION  # first day of the washout
        full     | NEW    | 2022-01-10       | GENERAL
        full     | PRIOR  | 2022             | BEHAVIOUR OR COGNITION
        late     | NEW    | 2022-02          | BEHAVIOUR OR COGNITION  # his dosing ended in January
        days     | NEW    | 2022-03          | BEHAVIOUR OR COGNITION  # period 2 starts on 26 March
        careless | NEW    | 2022-02-12T20:00 | BEHAVIOUR OR COGNITION  # last day of period 1
        missed   | NEW    | .                | BEHAVIOUR OR COGNITION
        washout  | NEW    | 2022-04-01       | BEHAVIOUR OR COGNITION  # never began period 2
    """)
    rows["AE"] = table("""
        USUBJID | AESTDTC
        full    | 2021-12-31
        full    | 2022-01     # may be the day of the first dose
        full    | 2022-03-25  # the last day of the washout
        full    | 2022-03-26
        washout | 2022-04-20
    """).assign(AETERM="FALL", AEDECOD="FALL", AEBODSYS="INJURY", AESER="N")
    rows["EG"] = [
        at("full", visit, "EG", time) | {"EGTESTCD": code, "EGTEST": code, "EGSTRESN": value}
        for visit, time, qt, rr in (
            ("B1", "T08:30", 400, 1000),
            ("E1", "T09:25", 369, 729),
            ("B2", "T08:30", 336, 512),
            ("E2", "T09:26", 440, 1331),
        )
        for code, value in {"QTAG": qt, "RRAG": rr}.items()
    ]
    rows["VS"] = [
        at("full", "B1", "VS") | {"VSTESTCD": "WEIGHT", "VSTEST": "Weight", "VSSTRESN": 70}
    ]
    rows["LB"] = [
        at("full", visit, "LB") | {"LBTESTCD": code, "LBTEST": code, "LBSTRESN": value}
        for visit, code, value in (
            ("B1", "ESTRDIOL", 40),
            ("B2", "ESTRDIOL", 50),
            ("E1", "OXYTCSF", 30),
            ("E2", "OXYTCSF", 18),
        )
    ]
    return rows


@pytest.fixture(scope="module")
def adam():
    given, domains = sources(), {}
    for layout in simulate(1, 30):
        data = pd.DataFrame(given[layout.name]).assign(STUDYID="FTDOXY17EF")
        data[f"{layout.name}SEQ"] = data.index + 1
        types = {name: DTYPES[variable.type] for name, variable in layout.variables.items()}
        domains[layout.name] = replace(layout, data=data.reindex(columns=list(types)).astype(types))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)  # most NPI items are never asked here
        made = derive_datasets(load_study("foxy").plan, domains, False, lambda _: None)
    return {name: dataset.data for name, dataset in made.items()}


def assert_has(data, keys, text):
    expected = table(text)
    found = expected[keys].astype(object).merge(data.astype(object), how="left")
    for name in expected:
        assert values(found[name]) == pytest.approx(values(expected[name])), name


def test_each_population_and_the_first_reason_for_leaving_it(adam):
    expected = """
        USUBJID  | RANDFL | ITTFL | MITTFL | PPROTFL | PPREAS
        full     | Y      | Y     | Y      | Y       | .  # exactly 70%
        late     | Y      | Y     | Y      | Y       | .
        careless | Y      | Y     | Y      | N       | Compliance too low or unknown  # 100% and 69%
        no-diary | Y      | Y     | Y      | N       | Compliance too low or unknown
        missed   | Y      | Y     | Y      | N       | Did not complete every visit
        left-2   | Y      | Y     | Y      | N       | Did not complete every visit
        washout  | Y      | Y     | Y      | N       | Did not complete every visit
        left-1   | Y      | Y     | N      | N       | Not in the mITT population
        absent   | Y      | N     | N      | N       | Not in the mITT population
        failed   | N      | N     | N      | N       | Not in the mITT population
    """
    assert_has(adam["ADSL"], ["USUBJID"], expected)


def test_sequences_schedules_subgroups_and_withdrawals(adam):
    expected = """
        USUBJID | COHORT                | TRT01P   | TRT02P   | TRT02A   | DCSREGIM     | AGEGR1     | CDRGR1
        full    | Stage 1 ETD - Placebo | Oxytocin | Placebo  | Placebo  | .            | Under 67   | Mild
        late    | Stage 1 Placebo - ETD | Placebo  | Oxytocin | Oxytocin | .            | 67 or over | Moderate
        left-2  | Stage 1 Placebo - EOD | Placebo  | Oxytocin | Oxytocin | Oxytocin EOD | Under 67   | Mild
        washout | Stage 1 ETD - Placebo | Oxytocin | Placebo  | .        | Oxytocin ETD | Under 67   | Mild
        left-1  | Stage 1 Placebo - ETD | Placebo  | Oxytocin | .        | Placebo      | Under 67   | Mild
    """
    assert_has(adam["ADSL"], ["USUBJID"], expected)


def test_a_medication_is_new_if_it_may_have_begun_during_a_period(adam):
    adsl = adam["ADSL"]
    assert set(adsl["USUBJID"][adsl["NEWMEDFL"] == "Y"]) == {"days", "careless", "missed"}


def test_apathy_changes_from_the_baseline_of_its_own_period(adam):
    expected = """
        USUBJID | PARAMCD | VISITNUM | APERIOD | TRTP     | AVAL | BASE | CHG | ANL01FL
        full    | NPI07   | 2        | 1       | Oxytocin | 12   | 12   | .   | .
        full    | NPI07   | 3        | 1       | Oxytocin | 6    | 12   | -6  | Y
        full    | NPI07   | 4        | 2       | Placebo  | 8    | 8    | .   | .
        full    | NPI07   | 5        | 2       | Placebo  | 9    | 8    | 1   | Y
        left-2  | NPI07   | 90       | 2       | Oxytocin | 9    | 4    | 5   | Y
    """
    assert_has(adam["ADQS"], ["USUBJID", "PARAMCD", "VISITNUM"], expected)


def test_each_instrument_is_scored(adam):
    expected = """
        PARAMCD  | VISITNUM | AVAL
        NPITOT   | 2        | 16  # 4 x 3 + 2 x 2
        NPITOT   | 5        | .   # one domain was not asked
        NPICD07  | 2        | 2
        NPICDTOT | 2        | 7
        IRIEC    | 2        | 13  # 4 items of 1, and 3 reversed to 3
        IRITOT   | 2        | 46  # 19 + 9 x 3
        RSMSTOT  | 2        | 19  # 11 + 2 x 4
        CBIMOT   | 2        | 13
        CBITOT   | 2        | 53
        ACETOT   | 2        | 40
        SOITOT   | 2        | 28
        FACETOT  | 2        | 17
        FACEPOS  | 2        | 7
        FACENEG  | 2        | 6
        FACENEU  | 2        | 4
        CGICAP   | 3        | 2
        CGICOV   | 3        | 3
    """
    assert_has(adam["ADQS"].query("USUBJID == 'full'"), ["PARAMCD", "VISITNUM"], expected)


def test_late_and_invalid_forms_leave_the_per_protocol_analyses(adam):
    expected = """
        USUBJID  | PARAMCD | VISITNUM | LDOSDAYS | PPROTRFL | PPRREAS
        late     | NPI07   | 3        | 30       | Y        | .
        late     | NPI07   | 5        | 31       | .        | Too long after the last dose
        days     | ACETOT  | 3        | 3        | Y        | .
        days     | ACETOT  | 5        | 4        | .        | Too long after the last dose
        full     | RSMSTOT | 3        | 0        | .        | Invalid baseline form
        full     | RSMSTOT | 5        | 0        | Y        | .
        full     | NPI07   | 3        | 0        | Y        | .
        full     | ACETOT  | 5        | 0        | .        | Invalid form
        careless | ACETOT  | 3        | 0        | .        | Not in the per-protocol population
    """
    assert_has(adam["ADQS"], ["USUBJID", "PARAMCD", "VISITNUM"], expected)
    assert values(adam["ADSL"].query("RSMSIVFL == 'Y'")["USUBJID"]) == ["full"]


def test_qtcf_and_its_window(adam):
    expected = """
        PARAMCD | VISITNUM | AVAL | CHG | ARELTM | ANL01FL | ANL02FL
        QTCF    | 3        | 410  | 10  | 25     | Y       | Y  # 369 / 0.9, less 400
        QTCF    | 5        | 400  | -20 | 26     | Y       | .  # 440 / 1.1, less 336 / 0.8
    """
    assert_has(adam["ADEG"], ["PARAMCD", "VISITNUM"], expected)


def test_an_event_in_the_washout_belongs_to_the_period_before(adam):
    expected = """
        AESEQ | TRTEMFL | APERIOD | TRTA     | ONSETN
        1     | .       | .       | .        | .
        2     | Y       | 1       | Oxytocin | 1
        3     | Y       | 1       | Oxytocin | 2
        4     | Y       | 2       | Placebo  | 1
        5     | Y       | 1       | Oxytocin | 2
    """
    assert_has(adam["ADAE"], ["AESEQ"], expected)


def test_compliance_and_the_predictors_of_response(adam):
    expected = """
        USUBJID | PARAMCD  | APERIOD | TRTA     | AVAL
        full    | COMPLY   | 1       | Oxytocin | 70
        full    | GPERDOSE | 1       | Oxytocin | 2  # 140 g over 70 doses
        full    | COMPLY   | 2       | Placebo  | 100
    """
    assert_has(adam["ADDA"], ["USUBJID", "PARAMCD", "APERIOD"], expected)
    expected = """
        USUBJID | APDIFF | CSFDIFF | ESTRBL
        full    | -7     | 12      | 40
        late    | .      | .       | .  # the form of period 2 came too late
    """
    assert_has(adam["ADBIO"], ["USUBJID"], expected)
