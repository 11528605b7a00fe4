"""Quoted values against the data. Each expected warning was decided by reading the case."""

import warnings

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adam import CodedWarning
from adam.derive import add_category, add_flag, add_treatment_emergent_flag
from adam.frames.spellings import is_slip_of, plain_spelling


def codes(step, data, **arguments):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        step(pd.DataFrame(data), **arguments)
    return [each.message.code for each in caught if isinstance(each.message, CodedWarning)]


NOT_FOUND, OTHER = ["value-not-found"], ["other-spelling"]


@pytest.mark.parametrize(
    ("name", "values", "condition", "expected"),
    [
        ("DSDECOD", ["ADVERSE EVENT"], "DSDECOD = 'Adverse Event'", NOT_FOUND),
        ("DSDECOD", ["ADVERSE EVENT"], "'ADVERSE EVNT' != DSDECOD", NOT_FOUND),
        ("DSDECOD", ["COMPLETED", "DIED"], "DSDECOD in ('COMPLETED', 'DEATH')", NOT_FOUND),
        ("DSDECOD", ["COMPLETED", "ADVERSE EVENT"], "DSDECOD = 'DEATH'", []),
        ("DSDECOD", ["COMPLETED", "COMPLETE"], "DSDECOD = 'COMPLETED'", OTHER),
        ("AEREL", ["RELATED", "Related"], "AEREL = 'RELATED'", OTHER),
        ("AEREL", ["RELATED", "Related"], "upper(AEREL) = 'RELATED'", []),
        ("AEREL", ["RELATED", "Related"], "AEREL = 'RELATED' or AEREL = 'Related'", []),
        ("AEREL", ["RELATED", "UNRELATED"], "AEREL in ('RELATED', 'Related')", []),
        ("AEREL", ["POSSIBLY RELATED"], "AEREL = 'POSSIBLE'", NOT_FOUND),
        ("AEREL", ["RELATED", "PROBABLY RELATED"], "AEREL in ('RELATED', 'POSSIBLY RELATED')", OTHER),
        ("AESEV", ["MILD", "MODERATE", "SEVERE"], "AESEV in ('MODERATE', 'SEVERE')", []),
        ("DCSREAS", ["PROTOCOL DEVIATION"], "DCSREAS != 'PROTOCOL VIOLATION'", NOT_FOUND),
        ("DCSREAS", ["PROTOCOL DEVIATION"], "DCSREAS in ('PROTOCOL VIOLATION', 'PROTOCOL DEVIATION')", []),
        ("AESER", ["N"], "AESER = 'Y'", []),
        ("AESER", ["No"], "AESER = 'Y'", NOT_FOUND),
        ("AESER", ["Y", "Yes"], "coalesce(AESER, 'N') = 'Y'", OTHER),
        ("AESEV", [" MILD", "MILD"], "AESEV = 'MILD'", OTHER),
        ("AEOUT", ["UNKNOWN"], "AEOUT = 'FATAL'", []),
        ("AEOUT", [None], "AEOUT = 'Anything'", []),
        ("AETERM", ["SKIN RASH"], "AETERM contains ('rash')", NOT_FOUND),
        ("AETERM", ["SKIN RASH"], "AETERM contains ('RAHS')", NOT_FOUND),
        ("AETERM", ["SKIN RASH", "Rash"], "AETERM contains ('RASH')", OTHER),
        ("AETERM", ["RASH"], "upper(AETERM) = 'Rash'", NOT_FOUND),
        ("AETERM", ["Car crash", "RASH"], "AETERM contains ('RASH', 'SEIZURE')", []),
        ("AEDECOD", ["Hypertension"], "AEDECOD = 'Hypotension'", []),
        ("MHDECOD", ["Hepatitis B"], "MHDECOD = 'Hepatitis C'", []),
        ("AEDECOD", ["Diarrhoea"], "AEDECOD = 'Diarrhea'", NOT_FOUND),
        ("AEDECOD", ["HAEMORRHAGE", "RETINAL HEMORRHAGE"], "AEDECOD contains ('HAEMORRHAG')", OTHER),
        ("AETERM", ["HEADACHE", "BAD HEADACE"], "AETERM contains ('HEADACHE')", OTHER),
        ("DSDECOD", ["RANDOMIZED", "RANDOMISED"], "DSDECOD = 'RANDOMIZED'", OTHER),
        ("_EOS", ["DEATH", "LOST TO FOLLOW-UP"], "_EOS = 'COMPLETED'", []),
        ("AVALC", ["PR", "SD", "PD"], "AVALC in ('CR', 'PR')", []),
        ("AVALC", ["PARTIAL", "STABLE"], "AVALC in ('CR', 'PR')", NOT_FOUND * 2),
        ("VISIT", ["WEEK 8", "Week 08"], "VISIT = 'WEEK 8'", OTHER),
        ("VISIT", ["WEEK 1", "WEEK -1", "WEEK 10", "WEEK 1.1"], "VISIT = 'WEEK 1'", []),
        ("BLOOD", ["A+", "A-", "A"], "BLOOD = 'A'", []),
        ("COURSE", ["TYPICAL", "ATYPICAL", "Group A", "Group B"], "COURSE in ('TYPICAL', 'Group A')", []),
        ("CAT", ["NPI", "ACE"], "CAT in ('ace', 'NPI') or (CAT != 'ACE' and CAT != 'NPI')", NOT_FOUND),
        ("TRT", ["Placebo", None], "coalesce(TRT, TRT) = 'Plaecbo'", NOT_FOUND),
        ("VISITNUM", [1, 8], "VISITNUM = 80", NOT_FOUND),
        ("VISITNUM", [1, 8], "VISITNUM in (8, 12)", []),
        ("AVAL", [1, 8], "AVAL = 80", []),
    ],
)  # fmt: skip
def test_a_condition(name, values, condition, expected):
    assert codes(add_flag, {name: values}, name="XFL", where=condition) == expected


def test_the_conditions_of_one_step_may_share_out_the_spellings():
    categories = {"Upper": "X = 'LOW'", "Lower": "X = 'low'"}
    assert codes(add_category, {"X": ["LOW", "low"]}, name="Y", categories=categories) == []
    categories = {"Low": "X = 'LOW'", "Other": "X != 'low' and X != 'LOW' or X = 'hgih'"}
    assert codes(add_category, {"X": ["LOW", "HIGH"]}, name="Y", categories=categories) == NOT_FOUND


def test_python_is_shown_the_callers_line_and_the_details():
    data = pd.DataFrame({"USUBJID": ["1", "2"], "SEX": ["F", "f"]})
    with pytest.warns(CodedWarning) as caught:
        add_flag(data, name="XFL", where="SEX = 'F'")
    assert caught[0].filename == __file__
    details = caught[0].message.details
    assert (details.count, details.samples) == (1, ("[USUBJID=2 SEX=f]",))


def test_a_step_that_is_run_again_warns_of_what_it_keeps():
    days = {"ASTDT": "04-10", "AENDT": "04-11", "TRTSDT": "03-01", "TRTEDT": "03-31"}
    events = pd.DataFrame({name: [pd.Timestamp(f"2022-{day}")] for name, day in days.items()})
    flagged = add_treatment_emergent_flag(events, days_after=30)
    assert codes(add_treatment_emergent_flag, flagged, days_after=0) == ["value-kept"]
    assert codes(add_treatment_emergent_flag, flagged, days_after=30) == []


words = st.text("ABCDEFGH", min_size=4, max_size=12)


@given(words, st.data())
def test_any_one_slip_is_recognised(word, data):
    at = data.draw(st.integers(0, len(word) - 2))
    head, first, second, tail = word[:at], word[at], word[at + 1], word[at + 2 :]
    for middle in (second, f"{first}X{second}", f"X{second}", second + first):
        assert is_slip_of(head + middle + tail, word)
    assert not is_slip_of(f"{head}XYZ{tail}", word)


@given(words, st.integers(1, 99))
def test_case_spaces_and_leading_zeros_do_not_make_another_value(word, number):
    assert plain_spelling(f"{word} {number}") == plain_spelling(f" {word.lower()}_{number:03}")
    assert not is_slip_of(f"{word} {number}", f"{word} {number + 1}")
