"""Settings of a source that match nothing, or only some of the file's spellings."""

import warnings

import pytest

from adam import CodedWarning
from sdtm_maps import Source, load_domains

LB = """\
USUBJID,LBSEQ,LBTESTCD,LBCAT,RESULT,FASTING
1,1,Na,Chemistry,NA,Y
1,2,K,CHEMISTRY,n/a,Y
"""


def warned(folder, text, **settings):
    (folder / "lb.csv").write_text(text)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        load_domains(folder, {"LB": Source(**settings)})
    found = [each.message.details for each in caught if isinstance(each.message, CodedWarning)]
    return [(each.code, *each.variables) for each in found]


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"missing": ["NA"]}, [("other-spelling", "RESULT")]),
        ({"missing": ["NA", "n/a", "ND"]}, []),
        ({"where": "LBCAT = 'CHEMISTRY'"}, [("other-spelling", "LBCAT")]),
        ({"recode": {"LBCAT": {"Chemistry": "C"}}, "unlisted": "keep"}, [("other-spelling", "LBCAT")]),
        ({"recode": {"LBCAT": {"Chemistry": "CHEMISTRY", "Urine": "URINE"}}, "unlisted": "keep"}, []),
        ({"recode": {"LBCAT": {"Chemstry": "C"}}, "unlisted": "keep"}, [("value-not-found", "LBCAT")]),
        ({"optional": ["FASTNG"]}, [("value-not-found", "FASTNG")]),
        ({"optional": ["LBSCAT", "HEMOLYS"]}, []),
    ],
)  # fmt: skip
def test_a_setting(tmp_path, settings, expected):
    assert warned(tmp_path, LB, **settings) == expected


def test_numbering_does_not_hide_a_row_that_was_entered_twice(tmp_path):
    text = "USUBJID,LBTESTCD\n1,K\n1,K\n"
    assert warned(tmp_path, text, number_by=["LBTESTCD"]) == [("records-repeated", "LBTESTCD")]
    assert warned(tmp_path, text, number_by=["LBTESTCD"], duplicates="drop") == []


def test_a_missing_code_that_is_written_as_another_number(tmp_path):
    text = "USUBJID,LBSEQ,LBSTRESN\n1,1,-99\n1,2,-99.0\n1,3,99\n"
    assert warned(tmp_path, text, missing=["-99"]) == [("other-spelling", "LBSTRESN")]
    assert warned(tmp_path, text, missing=["-99", "-99.0"]) == []


def test_numbering_by_the_names_of_visits(tmp_path):
    text = "USUBJID,LBTESTCD,VISIT,VISITNUM\n1,K,WEEK 4,4\n1,K,WEEK 24,24\n1,ALT,WEEK 4,4\n"
    assert warned(tmp_path, text, number_by=["LBTESTCD", "VISIT"]) == [("numbers-as-text", "VISIT")]
    assert warned(tmp_path, text, number_by=["LBTESTCD", "VISITNUM", "VISIT"]) == []
