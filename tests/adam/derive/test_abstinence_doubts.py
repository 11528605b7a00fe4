"""Screens, weeks and runs on doubtful data. Any warning that a test does not expect fails it."""

import pandas as pd
import pytest

from adam.derive import add_run_flag, add_screen_records, add_use_week_records
from adam.warning import CodedWarning
from tests.tables import table, values

pytestmark = pytest.mark.filterwarnings("error::adam.warning.CodedWarning")

SUBJECTS = table("USUBJID | TRT01P | RANDDT \n A | X | 2020-01-01")
TESTS = table("""
    USUBJID | LBDTC      | VISITNUM | LBTESTCD | LBSTRESC
    A       | 2020-01-08 | 1        | OPI      | NEGATIVE
    A       | 2020-01-08 | 1        | OXY      | NEGATIVE
    A       | 2020-01-08 | 1        | TEMP     | OK
""")
POSITIVES = table("USUBJID | LBDTC | LBTESTCD | LBSTRESC \n A | 2020-01-08 | OPI | POSITIVE")
VISITS = table("USUBJID | ADT | VISITNUM \n A | 2020-01-08 | 1 \n A | 2020-01-15 | 2")
SAMPLES = VISITS.assign(PARAMCD="UDS", AVAL=0.0, INVREAS=None)
DAYS = table(
    "USUBJID | ADT | PARAMCD | AVAL \n A | 2020-01-06 | USE | 1 \n A | 2020-01-10 | USE | 0"
)


def screens(**more):
    settings = {
        "source": TESTS,
        "sample": "VISITNUM",
        "panels": {"X": ["OPI", "OXY"], "Y": ["BUP"]},
        "validity": {"Cold": {"test": "TEMP", "passes": "OK"}},
    }
    made = add_screen_records(
        pd.DataFrame(), code="UDS", parameter="Urine", subjects=SUBJECTS, **settings | more
    )
    return values(made["AVALC"])


def test_sound_screens():
    assert screens() == ["Negative"]
    assert screens(positives=POSITIVES) == ["Positive"]  # though nobody took OXY


@pytest.mark.parametrize(
    ("more", "told"),
    [
        ({"panels": {"X": ["OPI", "OXYC"]}}, "value-not-found.*OXYC"),
        ({"positives": POSITIVES, "panels": {"X": ["OPIATES"]}}, "value-not-found.*OPIATES"),
        ({"positives": pd.concat([POSITIVES, POSITIVES.assign(LBTESTCD="Oxy")])}, "Oxy"),
        ({"validity": {"Cold": {"test": "TMP", "passes": "OK"}}}, "value-not-found.*TMP"),
        ({"validity": {"Cold": {"test": "TEMP", "passes": "Ok"}}}, "value-not-found.*'Ok'"),
        ({"positives": POSITIVES.assign(LBSTRESC="")}, "counts as negative"),
        ({"source": pd.concat([TESTS, POSITIVES.assign(LBTESTCD="", VISITNUM=1)])}, "on no panel"),
        (
            {"source": TESTS.assign(LBORRES="POS", LBSTRESC=["", "NEGATIVE", "OK"])},
            "left-missing.*LBORRES",
        ),
        ({"source": TESTS.assign(VISITNUM=[1, 1, None])}, "no-visit.*no VISITNUM"),
        ({"where": "VISITNUM > 1"}, "no-records"),
    ],
)
def test_doubtful_screens(more, told):
    with pytest.warns(CodedWarning, match=told):
        screens(**more)


def weeks(visits=VISITS, samples=SAMPLES, number="VISITNUM", use="AVAL > 0", days=DAYS):
    made = add_use_week_records(
        pd.DataFrame(),
        code="USEWEEK",
        parameter="Use Week",
        subjects=SUBJECTS,
        anchor="RANDDT",
        calendar=[
            {"name": f"W{n}", "number": n, "low": 7 * n - 3, "high": 7 * n + 3} for n in (1, 2)
        ],
        visits={"source": visits, "number": "VISITNUM"},
        screens={"source": samples, "number": number},
        use_days={"source": days, "where": use},
    )
    return values(made["AVAL"])


def test_sound_weeks():
    assert weeks() == weeks(number=None) == [1, 0]
    assert weeks(samples=SAMPLES.assign(VISITNUM=[1, 99])) == [1, 1]  # an unscheduled sample


@pytest.mark.parametrize(
    ("more", "told"),
    [
        ({"use": "PARAMCD = 'USE'"}, "show no use.*2020-01-10"),
        ({"samples": SAMPLES.assign(PARAMCD=["UDS", "THC"])}, "parameters-pooled"),
        ({"samples": SAMPLES.assign(VISITNUM=[1, None])}, "no-visit.*1 record"),
        ({"samples": SAMPLES.assign(VISITNUM=[10, 20])}, "no-visit.*2 records"),
        (
            {"samples": SAMPLES.assign(ADT=VISITS["ADT"] + pd.Timedelta(days=1)), "number": None},
            "no-visit",
        ),
        ({"days": DAYS.assign(ADT=pd.Timestamp("2020-01-03"))}, "records-left-out.*no week"),
        ({"visits": VISITS[:1]}, "no-visit.*AVISITN=2"),
        ({"visits": VISITS.assign(VISITNUM=[2, 1])}, "dates-out-of-order"),
        ({"visits": VISITS.assign(VISITNUM=[10, 20]), "samples": SAMPLES[:0]}, "no-records"),
    ],
)
def test_doubtful_weeks(more, told):
    with pytest.warns(CodedWarning, match=told):
        weeks(**more)


def test_doubtful_runs():
    data = pd.DataFrame({"USUBJID": "A", "PARAMCD": "USE", "AVISITN": [2, 4], "AVAL": 1})
    run = {"name": "RUNFL", "where": "AVAL = 1", "length": 2}
    with pytest.warns(CodedWarning, match="never rises by 1"):
        add_run_flag(data, along="AVISITN", **run)
    assert values(add_run_flag(data, along="AVISITN / 2", **run)["RUNFL"]) == ["Y", None]
    with pytest.warns(CodedWarning, match="parameters-pooled"):
        add_run_flag(data.assign(PARAMCD=["A", "B"]), along="AVISITN / 2", by="USUBJID", **run)
