"""No record loses its visit or period in silence. Expected values are worked by hand."""

import pandas as pd
import pytest

from adam.derive import (
    add_analysis_flag,
    add_carried_records,
    add_period,
    add_selected_records,
    add_visits,
)
from adam.errors import DataWarning, DefinitionError
from adam.warning import CodedWarning
from tests.tables import table, values

pytestmark = pytest.mark.filterwarnings("error::adam.warning.CodedWarning")
WEEK_8 = [{"name": "Week 8", "number": 8, "collected": "WEEK 8"}]
WINDOWS = [
    {"name": "Week 1", "number": 1, "low": 2, "high": 10},
    {"name": "Week 2", "number": 2, "low": 12, "high": 20},
]


def visits(*names):
    return pd.DataFrame({"VISIT": names})


def test_case_and_spacing_do_not_lose_a_visit():
    data = visits("WEEK 8", "Week 8", " WEEK8").assign(AVAL=[24, 300, 162])
    with pytest.warns(DataWarning, match=r"'Week 8' as 'WEEK 8' \(2 records\)"):
        result = add_visits(data, visits=WEEK_8)
    assert values(result["AVISITN"]) == [8, 8, 8]


def test_records_with_no_visit_are_counted_by_visit():
    data = visits("WEEK 8", "WK 8", "WK 8", "", "SCREENING", "UNSCHEDULED 1.1", "Follow-up")
    with pytest.warns(CodedWarning, match=r"no-visit.*'WK 8' 2, missing 1\. This concerns 3"):
        add_visits(data, visits=WEEK_8)
    stated = add_visits(data, visits=WEEK_8, unassigned="VISIT = 'WK 8' or VISIT is missing")
    assert stated["AVISITN"].count() == 1


def test_a_screening_visit_counts_once_the_study_lists_one():
    listed = [{"name": "Screening", "number": 0, "collected": "SCREENING"}]
    with pytest.warns(CodedWarning, match="'SCREENING VISIT' 1"):
        add_visits(visits("SCREENING", "SCREENING VISIT"), visits=listed)


def test_a_misspelt_collected_visit():
    with pytest.warns(CodedWarning) as caught:
        add_visits(visits("WEEK 8"), visits=[WEEK_8[0] | {"collected": "WEK 8"}])
    assert {each.message.code for each in caught} == {"no-visit", "value-not-found"}


def test_records_outside_the_windows():
    data = table("""
        VISIT    | ADT        | ADY | AVAL
        DAY 1    | 2020-01-01 | 1   | 1  # wholly before the windows
        WEEK 1   | 2020-01-08 | 8   | 1
        WEEK 1   | 2020-01-11 | 11  | 1  # in the gap
        WEEK 1   | 2020-01-08 | .   | 1  # never dosed
        WEEK 1   | .          | .   | .  # not done
        WEEK 2   | 2020-01-15 | 15  | 1
        WEEK 2   | 2020-01-21 | 21  | 1  # too late
        WEEK 2   | .          | .   | 1  # undated
        MONTH 6  | 2020-06-28 | 180 | 1  # wholly after the windows
    """)
    with pytest.warns(CodedWarning, match=r"by VISIT: 'WEEK 2' 2, 'WEEK 1' 1\. This concerns 3"):
        add_visits(data, visits=WINDOWS)


def test_noise_does_not_move_a_day_out_of_its_window():
    data = pd.DataFrame({"ADY": [(0.1 + 0.2) / 0.3 * 10]})
    assert data["ADY"][0] > 10
    assert values(add_visits(data, visits=WINDOWS)["AVISITN"]) == [1]
    with pytest.raises(DefinitionError, match="`day` needs a number"):
        add_visits(pd.DataFrame({"ADY": ["8"]}), visits=WINDOWS)


def dosed(text):
    limits = {"TR01SDTM": "01-10T09:00", "TR01EDTM": "01-20T09:00", "TR02SDTM": "02-10T09:00"}
    return table(text).assign(**{n: pd.Timestamp(f"2020-{v}") for n, v in limits.items()})


def periods(end):
    return {"One": {"start": "TR01SDTM", "end": end}, "Two": {"start": "TR02SDTM"}}


def test_a_record_before_the_dose_stays_in_the_period_before():
    data = dosed("""
        ADTM             | LBDTC            | EXPECTED
        2020-01-10T08:00 | 2020-01-10T08:00 | .
        2020-02-09T20:00 | 2020-02-09T20:00 | 1
        2020-02-10T08:00 | 2020-02-10T08:00 | 1
        2020-02-10T10:00 | 2020-02-10T10:00 | 2
        .                | 2020-02-10       | 2
        .                | 2020-03          | 2
        .                | 2019             | .
    """)
    result = add_period(data, date="ADTM", periods=periods("TR02SDTM - 1"))
    assert values(result["APERIOD"]) == values(data["EXPECTED"])


def test_a_record_between_periods_or_with_no_date():
    data = dosed("ADTM \n 2020-01-01T08:00 \n 2020-01-25T08:00 \n . \n 2020-03-01T08:00")
    options = {"date": "ADTM", "periods": periods("TR01EDTM")}
    with pytest.warns(CodedWarning, match=r"no-visit.*APERIODC is blank.*2 records"):
        add_period(data, **options)
    stated = add_period(data, **options, unassigned="not ADTM >= TR02SDTM")
    assert values(stated["APERIOD"]) == [None, None, None, 2]


SERIES = """
    USUBJID | PARAMCD | AVISIT    | AVISITN | AVAL | ABLFL | ANL01FL
    1       | A       | Screening | -1      | 9    | .     | Y
    1       | A       | Baseline  | 0       | 5    | Y     | Y
    1       | A       | Week 2    | 2       | 6    | .     | Y
"""
WEEKS = [{"name": f"Week {number}", "number": number} for number in (1, 2, 3)]


def carried(data, **options):
    result = add_carried_records(data, **{"visits": WEEKS} | options)
    return result[len(data) :][["AVISITN", "AVAL"]].to_numpy().tolist()


def test_a_screening_value_is_not_carried_where_the_baseline_is_not():
    assert carried(table(SERIES)) == [[1, 5], [3, 6]]
    assert carried(table(SERIES), from_baseline=False) == [[3, 6]]
    assert carried(table(SERIES), from_baseline=False, method="WOCF", worst="highest") == [[3, 6]]
    assert carried(table(SERIES), visits=WEEKS[1:2]) == []


def test_a_baseline_that_cannot_be_carried():
    data = table(SERIES)[1:].assign(AVISIT=["", "Week 2"], AVISITN=[None, 2])
    with pytest.warns(CodedWarning, match="left-missing.*the baseline has no visit"):
        carried(data)
    assert carried(data, from_baseline=False) == [[3, 6]]


def test_a_second_method_that_finds_every_visit_filled():
    data = add_carried_records(table(SERIES), visits=WEEKS)
    with pytest.warns(CodedWarning, match="No BOCF record is added"):
        carried(data, method="BOCF")
    where = "ANL01FL = 'Y' and DTYPE is missing"
    assert carried(data, method="BOCF", where=where) == [[1, 5], [3, 5]]


def test_carrying_from_nothing_into_another_visit_or_by_no_rank():
    with pytest.warns(CodedWarning, match="No LOCF record is added"):
        carried(table(SERIES), where="AVAL > 100")
    with pytest.warns(CodedWarning, match="names or numbers a visit otherwise"):
        carried(table(SERIES), visits=[{"name": "Week 2", "number": 14}])
    worded = table(SERIES).assign(AVAL=[1, None, 2], AVALC=["1", ">100", "2"])
    with pytest.warns(CodedWarning, match="these results have AVALC alone"):
        carried(worded, method="WOCF", worst="highest")


def test_one_record_is_not_chosen_from_several_parameters_in_silence():
    data = table(SERIES).assign(PARAMCD=["A", "B", "A"])
    worst = {"order": "AVAL desc", "values": {"DTYPE": "MAXIMUM"}}
    with pytest.warns(CodedWarning, match="parameters-pooled.*A, B"):
        add_selected_records(data, by="USUBJID", **worst)
    with pytest.warns(CodedWarning, match="parameters-pooled"):
        add_analysis_flag(data, name="ANL02FL", by="USUBJID", order="AVAL")
    with pytest.warns(CodedWarning, match="parameters-pooled"):
        carried(data, by="USUBJID")
    assert len(add_selected_records(data, by="USUBJID", where="PARAMCD = 'A'", **worst)) == 4
    with pytest.warns(CodedWarning, match="No record with DTYPE = 'MAXIMUM' is added"):
        add_selected_records(data, where="AVISITN > 2", **worst)
