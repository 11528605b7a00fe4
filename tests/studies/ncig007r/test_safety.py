"""Sections 9.6.1 to 9.6.4, worked by hand from the plan and the study's rulings."""

import pytest

from adamkit.study.loading import load_study
from studies.simulation.ncig007r.adverse_events import QUALIFIERS
from tests.studies.ncig007r.tiny_trial import assert_rows, derive, records, subjects
from tests.tables import values

TRIAL = subjects("""
    USUBJID | LASTDOSE | END | REASON
    A       | 83       | 84  | COMPLETED
    B       | 38       | 40  | ADVERSE EVENT
    C       | 50       | 58  | ADVERSE EVENT
    D       | 20       | 30  | LOST TO FOLLOW-UP
    E       | .        | -2  | SCREEN FAILURE
""")


def test_laboratory_repeats_and_unscheduled_visits():
    # `counts` is the expected ANL01FL, and `at` the expected AVISITN.
    samples = records(
        """
        USUBJID | VISITNUM | LBDTC     | LBSTRESN | at | counts | CHG
        A       | 0        | d-10      | 90       | 0  | .      | .
        A       | 0.1      | d-3       | 30       | 0  | Y      | .   # repeated before Week 1
        A       | 6        | d35T09:00 | 31       | 6  | .      | 1
        A       | 6        | d35T11:00 | 32       | 6  | Y      | 2   # the last up to the visit
        A       | 6        | d37       | 33       | 6  | .      | 3   # a repeat after the visit
        A       | 6.1      | d45       | 34       | .  | .      | 4   # Week 8 missed, but no dropout
        A       | 10       | d63       | .        | 10 | .      | .
        A       | 10       | d65       | 35       | 10 | Y      | 5   # the visit's only result
        A       | 13       | d84       | 36       | 13 | Y      | 6
        A       | 13.1     | d88       | 37       | .  | .      | 7
        B       | 0        | d-10      | 20       | 0  | Y      | .
        B       | 6        | d35       | 21       | 6  | Y      | 1
        B       | 6.1      | d37       | 22       | 8  | .      | 2
        B       | 90       | d40       | 23       | 8  | Y      | 3   # Week 8 missed through dropout
        C       | 0        | d-10      | 20       | 0  | Y      | .
        C       | 6        | d35       | 21       | 6  | Y      | 1
        C       | 90       | d58       | 22       | 10 | Y      | 2   # Week 8 had already passed
        D       | 0        | d-10      | 20       | 0  | Y      | .
        D       | 2.1      | d10       | 21       | .  | .      | 1   # between two visits held
        D       | 4        | d21       | .        | .  | .      | .
        E       | 0        | d-10      | 99       | 0  | .      | .
        E       | 0.1      | d-4       | 98       | 0  | Y      | .   # never randomized
        """,
        LBCAT="CHEMISTRY",
        LBTESTCD="ALT",
        LBTEST="ALT",
    )
    names = {0: "SCREENING", 90: "EARLY TERMINATION"} | {n: f"WEEK {n}" for n in range(1, 14)}
    samples["VISIT"] = [names.get(number, "UNSCHEDULED") for number in samples["VISITNUM"]]
    visits = samples.drop_duplicates(["USUBJID", "VISITNUM"])
    visits = visits.assign(SVSTDTC=visits["LBDTC"].str[:10], SVENDTC=visits["LBDTC"].str[:10])
    adlb = derive("ADLB", **TRIAL, LB=samples, SV=visits)
    expected = samples.rename(columns={"at": "AVISITN", "counts": "ANL01FL"})
    assert_rows(adlb, expected, "AVISITN ANL01FL CHG")


def test_adverse_event_periods_and_days():
    events = records(
        """
        AESTDTC | AEENDTC | AEREL    | APHASE           | TRTEMFL | ASTDAY | ASTDY | ADURN | RELGR1
        d-1     | d2      | UNLIKELY | Before treatment | .       | -1     | -1    | 4     | Not related
        d0      | d0      | POSSIBLY | Weeks 1-2        | Y       | 0      | 1     | 1     | Related
        d13     | d20     | .        | Weeks 1-2        | Y       | 13     | 14    | 8     | Related
        d14     | .       | PROBABLY | Weeks 3-12       | Y       | 14     | 15    | .     | Related
        d83     | .       | PROBABLY | Weeks 3-12       | Y       | 83     | 84    | .     | Related
        d84     | .       | PROBABLY | Follow-up        | Y       | 84     | 85    | .     | Related
        2023-01 | d9      | PROBABLY | Weeks 1-2        | Y       | .      | 1     | .     | Related
        2023-02 | .       | PROBABLY | Weeks 3-12       | Y       | .      | 32    | .     | Related
        2022    | .       | PROBABLY | Before treatment | .       | .      | -365  | .     | Related
        """,
        USUBJID="A",
        AETERM="HEADACHE",
    )
    assert_rows(
        derive("ADAE", **TRIAL, AE=events), events, "APHASE TRTEMFL ASTDAY ASTDY ADURN RELGR1"
    )


def test_serious_events():
    events = records(
        """
        AESTDTC | AESLIFE | AEACN            | AEDISCON | SAECAT           | CONSTUFL | CONDRGFL
        d11     | Y       | DOSE NOT CHANGED | N        | Life-threatening | Y        | Y
        d37     | N       | DRUG WITHDRAWN   | Y        | Hospitalization  | N        | N
        """,
        USUBJID="B",
        AETERM="FALL",
        AESER="Y",
        AESHOSP="Y",
    )
    diary = records("EXSTDTC | EXENDTC | EXDOSE \n d0|d9|5 \n d10|d12|0 \n d13|d38|10", USUBJID="B")
    adae = derive("ADAE", **TRIAL, AE=events, EX=diary)
    assert_rows(adae, events, "SAECAT CONSTUFL CONDRGFL")
    assert values(adae["LSTDOSDT"]) == ["2023-01-10", "2023-02-07"]


def test_vital_signs_change_from_week_1_and_weight_from_screening():
    signs = records(
        """
        VSTESTCD | VSTEST     | VSSTRESU  | VISIT     | VSDTC | VSSTRESN
        PULSE    | Pulse Rate | BEATS/MIN | SCREENING | d-10  | 80
        PULSE    | Pulse Rate | BEATS/MIN | WEEK 1    | d0    | 70
        PULSE    | Pulse Rate | BEATS/MIN | WEEK 6    | d35   | 75
        WEIGHT   | Weight     | kg        | SCREENING | d-10  | 100
        WEIGHT   | Weight     | kg        | WEEK 1    | d0    | 99
        WEIGHT   | Weight     | kg        | WEEK 6    | d35   | 90
        """,
        USUBJID="A",
    )
    week_6 = derive("ADVS", **TRIAL, VS=signs).query("AVISIT == 'Week 6'")
    assert values(week_6["PARAMCD"]) == ["PULSE", "WEIGHT", "WEIGHTLB"]
    assert values(week_6["CHG"]) == pytest.approx([5, -10, -22.0462], abs=1e-4)


def test_what_table_107_counts():
    tests = records(
        """
        LBTESTCD | LBDTC | LBSTRESC | LBSTRESN | CRIT1FL | ANL02FL
        ETG      | d7    | POSITIVE | .        | Y       | .        # not a row of the table
        ETHANOL  | d-10  | 0.001    | 0.001    | Y       | Y        # any clinic visit
        ETHANOL  | d7    | 0.000    | 0        | N       | Y
        THC      | d0    | POSITIVE | .        | Y       | .        # before the first dose
        THC      | d7    | NEGATIVE | .        | N       | Y
        THC      | d14   | .        | .        | .       | .
        """,
        USUBJID="A",
        LBCAT="POINT OF CARE",
    )
    assert_rows(derive("ADPOC", **TRIAL, LB=tests), tests, "CRIT1FL ANL02FL")


def test_the_qualifiers_of_events_are_optional_as_no_event_may_have_them_yet():
    source = load_study("ncig007r").definition.sources["AE"]
    assert set(source.optional) == set(QUALIFIERS)
