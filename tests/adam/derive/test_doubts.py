"""What the steps warn of, and that a stated rule ends it. Expected values are worked by hand."""

import warnings

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adam import DataError, DefinitionError
from adam.derive import (
    add_aggregate,
    add_baseline,
    add_category,
    add_change,
    add_first_flag,
    add_flag,
    add_last_flag,
    add_lookup,
    add_parameter_records,
    add_parameters,
    add_range_indicator,
    add_recode,
    add_responder_records,
    add_sequence,
    add_summary_records,
    add_variable,
    add_visits,
)
from adam.derive.frames import as_step_input
from adam.derive.original_units import check_original_units
from adam.warning import CodedWarning
from tests.tables import table, values

SUBJECT = table("USUBJID \n 1")


def run(step, data, column, /, **arguments):
    """The values of a column after the step, and the code and count of each warning."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = step(data, **arguments)
    assert all(isinstance(each.message, CodedWarning) for each in caught)
    told = [(each.message.code, each.message.details.count) for each in caught]
    return values(result[column]), told


def of_one(**columns):
    return pd.DataFrame(columns).assign(USUBJID="1")


def formula(value, **columns):
    return run(add_variable, of_one(**columns), "Z", name="Z", value=value)


def statistic_of(source, value, statistic, **options):
    options |= {"name": "Z", "source": source, "value": value, "statistic": statistic}
    return run(add_aggregate, SUBJECT, "Z", **options)


def looked_up(source, value, order, **options):
    options |= {"name": "Z", "source": source, "value": value, "order": order}
    return run(add_lookup, SUBJECT, "Z", **options)


# Missing values


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        (None, (["2021-03-28"], [("missing-passed-over", 1)])),
        ("skip", (["2021-03-28"], [])),
        ("blank", ([None], [])),
    ],
)
def test_the_end_of_a_treatment_that_goes_on(rule, expected):
    doses = of_one(EXENDTC=["2021-03-28", None])
    assert statistic_of(doses, "date(EXENDTC)", "max", if_missing=rule) == expected


def test_what_was_not_done_or_not_measured_is_no_gap():
    doses = of_one(EXDOSE=[10, None], EXOCCUR=["Y", "N"])
    assert statistic_of(doses, "EXDOSE", "sum") == ([10], [])
    assert statistic_of(of_one(AVAL=[2, 4, None]), "AVAL", "mean") == ([3], [])
    assert statistic_of(of_one(X=[2, None]), "X", "count") == ([1], [])
    assert statistic_of(of_one(X=[float("nan")]), "X", "max") == ([None], [])


@pytest.mark.parametrize(
    ("rule", "added", "told"),
    [(None, [3], [("missing-passed-over", 1)]), ("skip", [3], []), ("blank", [], [])],
)
def test_a_total_that_lacks_a_term(rule, added, told):
    data = table("USUBJID | AVAL \n 1 | 1 \n 1 | 2 \n 1 | . \n 2 | 7")
    options = {"statistic": "sum", "by": "USUBJID", "values": {"DTYPE": "SUM"}, "if_missing": rule}
    assert run(add_summary_records, data, "AVAL", **options) == ([1, 2, None, 7, *added, 7], told)


def test_a_statistic_of_a_condition():
    data = of_one(X=[5, 1, None])
    assert statistic_of(data, "X > 2", "mean") == ([1 / 3], [("missing-passed-over", 1)])
    assert statistic_of(data, "X > 2", "mean", if_missing="skip") == ([0.5], [])
    assert statistic_of(data, "X > 2", "sum") == ([1], [])
    assert statistic_of(data, "X > 2", "count") == ([3], [("denominator", 2)])


def test_a_record_that_loses_for_want_of_a_sort_value():
    doses = of_one(DAY=[1, None], DOSE=[10, 20], DRUG=["A", "A"])
    assert looked_up(doses, "DOSE", "DAY", pick="last") == ([10], [("missing-passed-over", 1)])
    assert looked_up(doses, "DRUG", "DAY", pick="last") == (["A"], [])
    assert looked_up(doses, "DOSE", ["DAY is not missing", "DAY"], pick="last") == ([10], [])
    assert looked_up(doses, "DOSE", ["DAY is missing", "DAY"]) == ([10], [])
    assert looked_up(doses, "DOSE", ["DOSE", "DAY"]) == ([10], [])
    flagged = run(add_last_flag, doses, "Z", name="Z", order="DAY")
    assert flagged == (["Y", None], [("missing-passed-over", 1)])


def test_a_cap_does_not_stand_in_for_a_missing_value_unremarked():
    assert formula("min(X, 9)", X=[12, None]) == ([9, 9], [("missing-passed-over", 1)])
    assert formula("min(coalesce(X, 9), 9)", X=[12, None]) == ([9, 9], [])
    assert formula("min(X, Y)", X=[12, None], Y=[3, 4]) == ([3, 4], [])


def test_a_formula_without_a_value():
    terms = {"X": [1, 1, 0, None], "Y": [2, 0, 0, 0]}
    assert formula("X / Y", **terms) == ([0.5, None, None, None], [("left-missing", 1)])
    assert formula("coalesce(X / Y, 0)", **terms) == ([0.5, 0, 0, 0], [])
    assert formula("log(X)", X=[1, 0]) == ([0, None], [("left-missing", 1)])


@pytest.mark.parametrize(
    ("name", "where", "told"),
    [
        ("OLDFL", "AGE >= 65", [("missing-passed-over", 1)]),
        ("OLDFL", "AGE is not missing and AGE >= 65", []),
        ("OLDFL", "SEX = 'F' and AGE >= 65", []),
        ("PPROTFL", "AGE >= 65", []),
    ],
)
def test_a_missing_number_that_passes_for_no(name, where, told):
    data = of_one(AGE=[70, None], SEX=["F", "M"])
    assert run(add_flag, data, name, name=name, where=where, otherwise="N") == (["Y", "N"], told)


def test_a_missing_value_and_categories():
    def groups(data, **options):
        return run(add_category, data, "Z", name="Z", **options)

    races = of_one(RACE=["WHITE", None])
    found = groups(races, categories={"W": "RACE = 'WHITE'", "O": "RACE != 'WHITE'"})
    assert found == (["W", "O"], [("missing-passed-over", 1)])
    assert groups(races, categories={"W": "RACE = 'WHITE'"}, otherwise="O") == (["W", None], [])
    found = groups(of_one(RESPFL=["Y", None]), categories={"R": "RESPFL = 'Y'"}, otherwise="O")
    assert found == (["R", None], [("left-missing", 1)])


@pytest.mark.parametrize(("otherwise", "told"), [("Missing", [("left-missing", 1)]), ("65", [])])
def test_a_number_between_two_categories(otherwise, told):
    options = {"name": "Z", "categories": {"L": "X < 65", "H": "X > 65"}, "otherwise": otherwise}
    found = run(add_category, of_one(X=[60, 65, 70]), "Z", **options)
    assert found == (["L", otherwise, "H"], told)


def test_tied_baselines_in_words_have_no_mean():
    data = of_one(PARAMCD="X", AVAL=float("nan"), AVALC=["POS", "NEG"], ADY=1)
    found = run(add_baseline, data, "BASEC", where="ADY <= 1", order="ADY", ties="mean")
    assert found == ([None, None], [("left-missing", 2)])


def test_a_response_that_is_known_though_a_value_is_missing():
    data = of_one(PARAMCD="A", AVAL=[0, 5], CHG=[float("nan")] * 2)
    options = {"code": "R", "parameter": "R", "of": "A"}
    found = run(add_responder_records, data, "AVALC", response="AVAL = 0 or CHG < 0", **options)
    assert found == ([None] * 4, [("left-missing", 1)])
    found = run(add_responder_records, data, "AVALC", response="AVAL = 0 and CHG < 0", **options)
    assert found == ([None] * 4, [])


def test_a_range_indicator_without_any_limit():
    data = of_one(AVAL=[1.0], ANRLO=[float("nan")], ANRHI=[float("nan")])
    assert run(add_range_indicator, data, "ANRIND") == ([None], [("left-missing", 1)])


# Orders


def test_numbers_held_as_text():
    doses = of_one(CYCLE=["9", "10"], TABLETS=["84", "112"], DOSE=[40, 20])
    told = [("numbers-as-text", 1)]
    assert statistic_of(doses, "TABLETS", "max") == (["84"], told)
    assert statistic_of(doses, "number(TABLETS)", "max") == ([112], [])
    assert looked_up(doses, "DOSE", "CYCLE", pick="last") == ([40], told)
    assert looked_up(doses, "DOSE", "number(CYCLE)", pick="last") == ([20], [])
    assert looked_up(doses, "DOSE", "text(CYCLE)", pick="last") == ([40], [])
    assert formula("X > '5'", X=["9", "10"]) == ([1, 0], told)
    assert formula("max(X, Y)", X=["9", "1", None], Y=["10", "2", "3"]) == (["9", "2", "3"], told)
    assert run(add_sequence, doses, "ASEQ", order="CYCLE") == ([2, 1], [("numbers-as-text", 2)])


@given(st.lists(st.integers(0, 120), min_size=1, max_size=6, unique=True))
def test_text_draws_a_warning_exactly_where_its_numbers_give_another_result(numbers):
    texts = [str(number) for number in numbers]
    is_wrong = max(texts) != str(max(numbers))
    assert bool(statistic_of(of_one(X=texts), "X", "max")[1]) == is_wrong
    assert bool(looked_up(of_one(X=texts), "X", "X desc")[1]) == is_wrong


@pytest.mark.parametrize(
    ("name", "texts", "code"),
    [
        ("AEREL", ["DEFINITE", "UNLIKELY"], "order-not-stated"),
        ("AESEV", ["LIFE THREATENING", "MILD"], "order-not-stated"),
        ("AVISIT", ["Week 12", "Week 8"], "numbers-as-text"),
        ("VISIT", ["End of Study", "Week 8"], "order-not-stated"),
        ("AVISIT", ["Week 4", "Week 8"], None),
        ("AESEV", ["MILD", "SEVERE"], None),
        ("AESER", ["N", "Y"], None),
        ("AETERM", ["Cough", "Rash"], None),
        ("_END", ["2021-03-09", "2021-03-10T08:00"], None),
    ],
)
def test_words_in_the_order_of_the_alphabet(name, texts, code):
    expected = (texts[1:], [(code, 1)] if code else [])
    assert statistic_of(of_one(**{name: texts}), name, "max") == expected
    assert looked_up(of_one(**{name: texts}), name, name, pick="last") == expected


@pytest.mark.parametrize(("numbers", "told"), [([0, 8], []), ([99, 8], [("order-not-stated", 1)])])
def test_the_number_of_a_visit_tells_whether_the_alphabet_is_right(numbers, told):
    data = of_one(AVISIT=["Other", "Week 8"], AVISITN=numbers)
    assert run(add_last_flag, data, "Z", name="Z", order="AVISIT") == ([None, "Y"], told)


# Floating-point noise


def test_noise_does_not_break_a_tie_that_the_next_key_breaks():
    def first(highest, order):
        data = of_one(X=[0.3, highest], DAY=[1, 2])
        return run(add_first_flag, data, "Z", name="Z", order=order)

    assert first(0.1 + 0.2, ["X desc", "DAY"]) == (["Y", None], [])
    assert first(0.3 + 1e-7, ["X desc", "DAY"]) == ([None, "Y"], [])
    assert first(0.1 + 0.2, "X desc") == ([None, "Y"], [("order-not-stated", 1)])


def test_noise_is_no_change():
    data = of_one(AVAL=[20.900000000000002, 20.9000001], BASE=20.9)
    changes, _ = run(add_change, data, "CHG", records="all")
    assert changes == [0, pytest.approx(1e-7)]
    assert formula("X > 0", X=[20.900000000000002 - 20.9, 1e-7, 3e-15]) == ([0, 1, 1], [])
    assert formula("X > 1000000", X=[1000000.0000001]) == ([1], [])
    assert statistic_of(of_one(X=[0.1, 0.2, -0.3]), "X", "sum") == ([0], [])
    assert formula("floor(X * 100)", X=[1310.11]) == ([131011], [])


@given(st.integers(0, 200_000), st.integers(1, 50))
def test_a_change_in_tenths_is_on_the_edge_that_it_equals(base, change):
    edge = change / 10
    terms = {"X": [(base + change) / 10], "Y": [base / 10]}
    assert formula(f"X - Y >= {edge} and X - Y <= {edge}", **terms) == ([1], [])


# Dates and times


def test_a_datetime_against_a_date_that_its_name_does_not_show():
    times = {"ADTM": pd.to_datetime(["2021-03-08T09:00"]), "ENDT": pd.to_datetime(["2021-03-01"])}
    assert formula("ADTM <= ENDT + 7", **times) == ([0], [("time-unknown", 1)])
    assert formula("date(ADTM) <= ENDT + 7", **times) == ([1], [])
    assert formula("ADTM >= ENDT + 7", **times) == ([1], [])
    assert formula("ADTM <= ENDT + 8", **times) == ([1], [])


def test_dates_compared_as_text():
    dates = {"LBDTC": ["2021-03-15T08:00", "2021-03", "2021-02", None], "RFSTDTC": "2021-03-15"}
    told = [("time-unknown", 1), ("partial-date", 1)]
    assert formula("LBDTC <= RFSTDTC", **dates) == ([0, 1, 1, 0], told)


@pytest.mark.parametrize(
    ("timing", "change", "told"),
    [
        ({"ADY": [None, None]}, None, [("left-missing", 1)]),
        ({"ADY": [None, None], "AVISITN": [1, 2]}, 60, []),
        ({"ADY": [1, 1]}, None, []),
        ({"ADY": [1, 1], "ISTPTNUM": [1, 2]}, None, [("left-missing", 1)]),
    ],
)
def test_a_change_that_cannot_be_placed(timing, change, told):
    data = of_one(PARAMCD="AB", AVAL=[20, 80], BASE=20, ABLFL=["Y", None], **timing)
    assert run(add_change, data, "CHG") == ([None, change], told)


def test_a_value_that_may_be_the_baseline():
    data = table("""
        USUBJID | AVAL | ADT        | TRTSDT     | VISITNUM
        1       | 1    | 2021-03-01 | 2021-03-05 | 1
        1       | 2    | .          | 2021-03-05 | 5    # a later visit
        2       | 3    | .          | 2021-03-05 | 1
        3       | 4    | .          | .          | 1    # never dosed
    """).assign(PARAMCD="X")
    found = run(add_baseline, data, "BASE", where="ADT <= TRTSDT")
    assert found == ([1, 1, None, None], [("left-missing", 1)])
    assert run(add_baseline, data, "BASE", where="VISITNUM < 0")[1] == [("left-missing", 4)]


# Parameters, units and names

LABORATORY = of_one(LBTESTCD=["ALT", "AST"], LBSTRESN=[20, 30], LBSTRESU="U/L", LBDY=[1, 2])


def test_several_parameters_in_one_value():
    told = [("parameters-pooled", 2)]
    assert statistic_of(LABORATORY, "LBSTRESN", "max") == ([30], told)
    assert looked_up(LABORATORY, "LBSTRESN", "LBDY") == ([20], told)
    assert statistic_of(LABORATORY, "LBSTRESN", "max", where="LBTESTCD in ('ALT', 'AST')")[1] == []
    answers = of_one(QSTESTCD=["Q1", "Q2"], QSSTRESN=[1, 2])
    assert statistic_of(answers, "QSSTRESN", "sum") == ([3], [])


def test_several_units_in_one_value():
    doses = of_one(EXDOSE=[500, 1], EXDOSU=["mg", "g"])
    assert statistic_of(doses, "EXDOSE", "sum") == ([501], [("parameters-pooled", 2)])
    assert statistic_of(doses, "EXDOSE * (1 + 999 * (EXDOSU = 'g'))", "sum") == ([1500], [])


@pytest.mark.parametrize(("result", "told"), [(90, [("unit-missing", 1)]), (None, [])])
def test_a_record_without_a_unit(result, told):
    data = of_one(LBTESTCD="GLUC", LBSTRESN=[5, result], LBSTRESU=["mmol/L", None])
    found = run(add_parameters, data, "PARAM", code="LBTESTCD", test="LBTESTCD", unit="LBSTRESU")
    assert found == (["GLUC (mmol/L)"] * 2, told)


def test_the_parts_of_a_result_beyond_a_limit():
    texts = [">500", "<= 0.5", "≥2 U/L", "20", "HEMOLYZED", None]
    assert formula("limit(X)", X=texts) == ([500, 0.5, 2, None, None, None], [])
    assert formula("limit_sign(X)", X=texts) == ([">", "<=", ">=", None, None, None], [])
    assert formula("limit(X)", X=[20.0]) == ([None], [])
    for text in (">1,000", "<1:40", "<LLOQ"):
        assert formula("limit_sign(X)", X=[text]) == ([text[0]], [])
        with pytest.raises(DataError, match="not a plain number"):
            formula("limit(X)", X=[text])


def test_a_statistic_that_would_lose_a_result_beyond_a_limit():
    data = of_one(LBTESTCD="ALT", LBSTRESN=[20, None], LBSTRESC=["20", ">500"])
    assert statistic_of(data, "LBSTRESN", "max") == ([20], [("result-not-numeric", 1)])
    assert statistic_of(data, "coalesce(LBSTRESN, limit(LBSTRESC))", "max") == ([500], [])


@pytest.mark.parametrize(
    ("visits", "expected"),
    [
        (["Week 1", "WEEK 2"], ([1, None], [("other-spelling", 1)])),
        (["V1", "V2"], ([None, None], [("left-missing", 2)])),
        (["Week 1", "Week 3"], ([1, None], [])),
    ],
)
def test_the_keys_of_a_lookup(visits, expected):
    data, source = of_one(VISIT=["Week 1", "Week 2"]), of_one(VISIT=visits, Z=[1, 2])
    assert run(add_lookup, data, "Z", name="Z", source=source, by=["USUBJID", "VISIT"]) == expected


def test_a_mapping_that_misses_a_spelling():
    data = of_one(X=["HIGH", "High", "LOW"])
    options = {"name": "Z", "source": "X", "values": {"HIGH": 1, "VERY HIGH": 2}}
    found = run(add_recode, data, "Z", unlisted="blank", **options)
    assert found == ([1, None, None], [("other-spelling", 1)])


VITALS = table("""
    USUBJID | PARAMCD | AVAL | ADT        | AVISITN | HTBL
    1       | HEIGHT  | 160  | 2022-03-01 | 0       | 160
    1       | WEIGHT  | 64   | 2022-03-01 | 0       | 160
    1       | WEIGHT  | 60   | 2022-03-15 | 1       | 160
""")


def computed(value, data=VITALS, column="AVAL", by=("USUBJID", "ADT"), **options):
    options |= {"code": "BMI", "parameter": "BMI", "value": value, "by": by}
    found, told = run(add_parameter_records, data, column, **options)
    return found[len(data) :], told


@pytest.mark.parametrize("by", [["USUBJID", "ADT"], ["USUBJID", "ADT", "HTBL"]])
def test_a_formula_of_parameters_reads_a_variable_of_the_group(by):
    assert computed("WEIGHT / (HTBL / 100) ** 2", by=by) == (pytest.approx([25, 23.4375]), [])


def test_a_computed_parameter_takes_the_visit_of_its_date():
    assert computed("WEIGHT / 2", column="AVISITN") == ([0, 1], [])


def test_a_formula_of_parameters_that_cannot_be_computed():
    assert computed("WEIGTH / HEIGHT") == ([], [("value-not-found", 0)])
    assert computed("max(3 * WEIGTH, HEIGHT)") == ([160], [("value-not-found", 0)])
    assert computed("WEIGHT / HEIGHT") == ([0.4], [("left-missing", 1)])
    assert computed("WEIGHT / HEIGHT", where="AVISITN = 0") == ([0.4], [])
    assert computed("WEIGHT", where="AVAL > 999") == ([], [("no-records", 0)])
    varying = VITALS.assign(HTBL=[150, 160, 160])
    assert computed("coalesce(HEIGHT, WEIGHT) / HTBL", varying) == ([0.375], [("left-missing", 2)])


def test_a_computed_parameter_fills_the_gaps_of_a_collected_one():
    data = pd.concat([VITALS, VITALS[:1].assign(PARAMCD="BMI", AVAL=25)])
    assert computed("WEIGHT / 2.56", data, where="AVISITN > 0") == ([23.4375], [])
    with pytest.raises(DefinitionError, match=r"already in the data for .*2022-03-01"):
        computed("WEIGHT / 2.56", data)


def test_a_daily_mean_that_loses_its_visit():
    data = VITALS.assign(AVISIT="Day 1")
    options = {"statistic": "mean", "by": ["PARAMCD", "ADT"], "values": {"DTYPE": "AVERAGE"}}
    assert run(add_summary_records, data, "AVISIT", **options)[1] == [("no-visit", 3)]
    assert run(add_summary_records, data, "AVISIT", keep="AVISIT", **options) == (["Day 1"] * 6, [])


# Limits, imputed times, computed keys, doses and visits


@pytest.mark.parametrize(
    ("value", "other_limit", "told"),
    [(310, 40, [("missing-passed-over", 1)]), (30, 40, []), (310, float("nan"), [])],
)
def test_a_normal_result_that_lacks_its_upper_limit(value, other_limit, told):
    data = of_one(PARAMCD=["ALT", "ALT", "K"], AVAL=[25, value, 4], ANRHI=[other_limit, None, 5])
    assert run(add_range_indicator, data.assign(ANRLO=3), "ANRIND") == (["NORMAL"] * 3, told)


@pytest.mark.parametrize(
    ("value", "count"),
    [
        ("0 <= (ASTDTM - TRTSDTM) * 1440 <= 30", 1),
        ("120 <= (ASTDTM - TRTSDTM) * 1440 <= 150", 2),
        ("abs(ASTDTM - TRTSDTM) * 1440 <= 30", 1),
        ("ASTDTM >= TRTSDTM", 1),
        ("(ASTDTM - TRTSDTM) * 24", 3),
        ("date(ASTDTM) >= date(TRTSDTM)", 0),
        ("ASTTMF is missing and ASTDTM >= TRTSDTM", 0),
        ("(as_imputed(ASTDTM) - TRTSDTM) * 24", 0),
        ("max(ASTDTM, TRTSDTM)", 0),
    ],
)
def test_an_imputed_time_that_decides_a_formula(value, count):
    data = table("""
        ASTDTM           | ASTTMF | TRTSDTM
        2021-01-04T00:00 | H      | 2021-01-04T09:00
        2021-01-04T11:00 | M      | 2021-01-04T09:00
        2021-01-09T00:00 | H      | 2021-01-04T09:00
        2021-01-04T09:10 | S      | 2021-01-04T09:00
    """)
    told = run(add_variable, data, "Z", name="Z", value=value)[1]
    assert told == ([("time-unknown", count)] if count else [])


def test_an_imputed_time_that_decides_a_join():
    events = table("USUBJID | ASTDTM | ASTTMF \n 1 | 2021-01-04 | H")
    doses = table("USUBJID | EXSTDTM | EXDOSE \n 1 | 2021-01-04T09:00 | 5")
    options = {"name": "EXDOSE", "source": doses, "where": "EXSTDTM <= this.ASTDTM"}
    assert run(add_lookup, events, "EXDOSE", **options) == ([None], [("time-unknown", 1)])


def test_a_computed_key_matches_and_groups_without_its_noise():
    data = of_one(MGKG=[0.1 + 0.2, 0.7 - 0.4, 0.3000001], AVAL=[1, 3, 7])
    levels = pd.DataFrame({"MGKG": [0.3, 1], "LEVEL": [2, 3]})
    found = run(add_lookup, data, "LEVEL", name="LEVEL", source=levels, by="MGKG")
    assert found == ([2, 2, None], [])
    recode = {"name": "Z", "source": "MGKG", "values": {0.3: 2}, "unlisted": "blank"}
    assert run(add_recode, data, "Z", **recode) == ([2, 2, None], [])
    means = add_summary_records(data, statistic="mean", by="MGKG", values={"DTYPE": "AVERAGE"})[3:]
    assert values(means["AVAL"]) == [2, 7]
    assert values(means["MGKG"]) == pytest.approx([0.3, 0.3000001], abs=1e-12)


def test_long_identifiers_are_not_noise():
    data = of_one(KIT=[1e15, 1e15 + 1])
    counts = run(add_aggregate, data, "Z", name="Z", value="KIT", statistic="count", by="KIT")
    assert counts == ([1, 1], [])


@pytest.mark.parametrize(
    ("drugs", "where", "told"),
    [
        (["PEMBROLIZUMAB", "CARBOPLATIN"], None, [("parameters-pooled", 2)]),
        (["ABC-123", "ABC-456"], None, [("parameters-pooled", 2)]),
        (["A", "B"], "EXTRT in ('A', 'B')", []),
        (["Drug X 10 mg", "DRUG X 20MG"], None, []),
        (["DRUG X LOW DOSE", "DRUG X"], None, []),
        (["PLACEBO", "DRUG X"], None, []),
    ],
)
def test_doses_of_several_drugs_in_one_total(drugs, where, told):
    doses = of_one(EXTRT=drugs, EXDOSE=[10, 20])
    assert statistic_of(doses, "EXDOSE", "sum", where=where) == ([30], told)
    copied = doses.assign(AVAL=doses["EXDOSE"])
    assert statistic_of(copied, "AVAL", "sum", where=where) == ([30], told)


def test_inputs_of_one_visit_on_two_dates():
    data = table("""
        USUBJID | AVISIT  | ADT        | PARAMCD | AVAL
        1       | Week 0  | 2021-01-04 | GLUC    | 9
        1       | Week 0  | 2021-01-04 | INSULIN | 5
        1       | Week 12 | 2021-03-29 | GLUC    | 9
        1       | Week 12 | 2021-03-30 | INSULIN | 10
    """)
    options = {"code": "HOMAIR", "parameter": "HOMA-IR", "value": "GLUC * INSULIN / 22.5"}
    with pytest.warns(CodedWarning, match="not with the same ADT"):
        add_parameter_records(data, by=["USUBJID", "ADT"], **options)
    by_visit = run(add_parameter_records, data, "AVAL", by=["USUBJID", "AVISIT"], **options)
    assert by_visit == ([9, 5, 9, 10, 2, 4], [])


@pytest.mark.parametrize(
    ("visits", "days", "count"),
    [
        (["WEEK 12", "WEEK 24"], [85, 269], 1),  # a listed visit has its name
        (["V3", "V4"], [85, 169], 1),  # it is just beside an empty window
        (["V3", "V9"], [85, 365], 0),
        (["V4", "V5"], [160, 190], 0),
    ],
)
def test_a_visit_after_the_last_window(visits, days, count):
    windows = [
        {"name": "Week 12", "number": 12, "low": 2, "high": 126},
        {"name": "Week 24", "number": 24, "low": 127, "high": 167},
    ]
    told = run(add_visits, of_one(VISIT=visits, ADY=days), "AVISIT", visits=windows)[1]
    assert told == ([("no-visit", count)] if count else [])


@pytest.mark.parametrize(
    ("other", "told"),
    [
        ({"name": "Week 9", "collected": "WEEK 9"}, []),
        ({"name": "Early Termination", "collected": "ET"}, [("no-visit", 1)]),
        ({"name": "Week 9", "low": 60}, [("no-visit", 1)]),
    ],
)
def test_early_termination_among_nominal_visits(other, told):
    data = of_one(VISIT=["WEEK 8", "EARLY TERMINATION"], ADY=[56, None])
    visits = [{"name": "Week 8", "number": 8, "collected": "WEEK 8"}, {"number": 9, **other}]
    assert run(add_visits, data, "AVISITN", visits=visits) == ([8, None], told)


@pytest.mark.parametrize(
    ("where", "flags", "told"),
    [
        ("DTHDT <= TRTEDT + 30", ["N", "Y", "N"], []),
        ("ADT <= TRTEDT + 30", ["N", "Y", "N"], [("missing-passed-over", 2)]),
    ],
)
def test_a_milestone_without_a_date_has_not_come(where, flags, told):
    data = table("""
        DTHDT      | TRTEDT     | ADT
        .          | 2021-02-01 | .
        2021-02-10 | 2021-02-01 | 2021-02-10
        .          | .          | 2021-02-10
    """)
    assert run(add_flag, data, "FL", name="FL", where=where, otherwise="N") == (flags, told)


@pytest.mark.parametrize("dose", [0, None])
def test_a_placebo_run_in_adds_nothing_to_a_total(dose):
    doses = of_one(EXTRT=["PLACEBO", "DRUG X"], EXDOSE=[dose, 20], EXDOSU=["TABLET", "mg"])
    assert statistic_of(doses, "EXDOSE", "sum") == ([20], [])


@pytest.mark.parametrize(
    ("step", "more"), [(add_lookup, {}), (add_aggregate, {"statistic": "max"})]
)
@pytest.mark.parametrize(
    ("where", "records", "found"),
    [
        ("VSTESTCD = 'HEIGHT' and VISITNUM = 1", 2, ([170], [])),
        ("VSTESTCD = 'HEIGHT' and VISITNUM = 2", 2, ([None], [("left-missing", 1)])),
        ("VSTESTCD = 'HEIGHT' and VISITNUM = 2", 0, ([None], [])),
        ("VSTESTCD = 'HEIGHT' and VISITNUM > 2", 2, ([None], [])),
        ("VSTESTCD = 'HEIGHT' and VSSTRESN < 100", 2, ([None], [])),
    ],
)
def test_a_test_that_is_sought_at_another_visit(step, more, where, records, found):
    signs = of_one(VSTESTCD=["HEIGHT", "WEIGHT"], VISITNUM=[1, 2], VSSTRESN=[170, 80])
    arguments = {"source": signs[:records], "value": "VSSTRESN", "where": where, **more}
    assert run(step, SUBJECT, "X", name="X", **arguments) == found


@pytest.mark.parametrize(
    ("parameter", "units", "standard", "analysed", "told"),
    [
        ("Glucose", ["mmol/L", "mg/dL"], [5, 10], [5, 180], [1]),
        ("Glucose (mmol/L)", ["mg/dL", "mg/dL"], [0.3, 10], [5, 180], [2]),
        ("Glucose (mmol/L)", ["mmol/L", "mg/dL"], [5, 10], [5, 10], []),
        ("Glucose (mg/dL)", ["mg/dL", "MG/DL"], [0.3, 10], [5, 180], []),
        ("Glucose (fasting)", ["mg/dL", "mg/dL"], [0.3, 10], [5, 180], []),
        ("Sodium (mmol/L)", ["mmol/L", "mEq/L"], [5, 180], [5, 180], []),
    ],
)
def test_original_results_in_another_unit(parameter, units, standard, analysed, told):
    data = of_one(
        LBORRES=["5", "180", "HEMOLYZED"],
        LBORRESU=[*units, None],
        LBSTRESN=[*standard, None],
        AVAL=[*analysed, None],
    )
    data = as_step_input(data.assign(PARAMCD="X", PARAM=parameter, LBSTRESU="mmol/L"))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        check_original_units(data, ["LBORRES"])
    assert [each.message.details.count for each in caught] == told
