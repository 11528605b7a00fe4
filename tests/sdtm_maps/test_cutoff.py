"""What is learnt after 30 June 2021 does not survive. Expected values are read off the rows."""

from datetime import date

import pandas as pd

from sdtm_maps import Source
from sdtm_maps.cutoff import cut_off
from sdtm_maps.load import load_coded_domains

DM = """STUDYID,USUBJID,RFICDTC,RFSTDTC,RFXSTDTC,RFXENDTC,RFPENDTC,DTHDTC,DTHFL,ARM
S,dies,2021-05-01,2021-05-10,2021-05-10,,2021-07-21,2021-07-21,Y,A
S,dead,2021-05-01,2021-05-10,2021-05-10,,2021-06-21,2021-06-21,Y,A
S,fails,2021-06-28,,,,2021-07-02,,,Screen Failure
"""
OPEN = "NOT RECOVERED/NOT RESOLVED"


def cut(folder, sources=None, **texts):
    for name, text in {"DM": DM, **texts}.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    declared = {"DM": Source(), **(sources or dict.fromkeys(texts, Source()))}
    return cut_off(load_coded_domains(folder, declared).datasets, date(2021, 6, 30), [].append)


def rows(domain, *names):
    return [["" if pd.isna(v) else v for v in row] for row in domain.data[list(names)].to_numpy()]


def test_a_later_death_or_screen_failure_is_not_known(tmp_path):
    assert rows(cut(tmp_path)["DM"], "USUBJID", "ARM", "DTHFL", "RFXENDTC") == [
        ["dead", "A", "Y", ""],
        ["dies", "A", "", "2021-06-30"],
        ["fails", "", "", ""],
    ]


def test_an_outcome_with_no_date_stands_only_if_the_subject_had_left(tmp_path):
    events = """USUBJID,AESEQ,AESTDTC,AEENDTC,AEOUT,AESDTH,AETOXGR
dead,1,2021-06-10,,FATAL,Y,5
dead,2,2021-06-01,,RECOVERED/RESOLVED,N,1
dies,1,2021-06-10,,FATAL,Y,5
dies,2,2021-06-01,,RECOVERED/RESOLVED,N,1
"""
    assert rows(cut(tmp_path, AE=events)["AE"], "AEOUT", "AESDTH", "AETOXGR") == [
        ["FATAL", "Y", "5"],
        ["RECOVERED/RESOLVED", "N", "1"],
        [OPEN, "N", ""],
        [OPEN, "N", "1"],
    ]


def test_dosing_that_goes_on_ends_with_the_cut_off(tmp_path):
    doses = """USUBJID,EXSEQ,EXDOSFRQ,EXSTDTC,EXENDTC
dead,1,QD,2021-05-10,
dies,1,QD,2021-05-10,2021-05-31
dies,2,QD,2021-06-01,
"""
    assert rows(cut(tmp_path, EX=doses)["EX"], "EXENDTC") == [[""], ["2021-05-31"], ["2021-06-30"]]
    single = cut(tmp_path, EX=doses.replace("QD", "ONCE"))["EX"]
    assert rows(single, "EXENDTC") == [[""], ["2021-05-31"], [""]]


def test_a_later_report_of_earlier_days_is_left_out(tmp_path):
    days = "USUBJID,SUSEQ,SUSTDTC,SUDTC\ndies,1,2021-06-20,2021-06-30\ndies,2,2021-06-29,2021-07-05"
    assert rows(cut(tmp_path, SU=days)["SU"], "SUSEQ") == [[1]]


def test_undated_records_go_by_their_visit_or_the_event_that_they_tell_of(tmp_path):
    found = cut(
        tmp_path,
        DS="USUBJID,DSSEQ,DSDECOD,DSSTDTC\ndead,1,DEATH,\ndies,1,DEATH,",
        SV="USUBJID,VISITNUM,SVOCCUR,SVSTDTC\n"
        "dies,1,N,\ndies,2,Y,2021-06-01\ndies,3,N,\ndies,4,Y,2021-07-10",
        VS="USUBJID,VSSEQ,VISITNUM,VSDY,VSDTC\ndies,1,2,,\ndies,2,4,,\ndies,3,,52,\ndies,4,,53,",
    )
    assert rows(found["DS"], "USUBJID") == [["dead"]]
    assert rows(found["SV"], "VISITNUM") == [[1], [2]]
    assert rows(found["VS"], "VSSEQ") == [[1], [3]]  # 30 June is Day 52


def test_a_qualifier_with_a_later_date_goes_with_those_named_like_it(tmp_path):
    texts = {
        "AE": "USUBJID,AESEQ,AESTDTC\ndies,1,2021-06-01/2021-07-15\ndies,2,2021-07-02",
        "SUPPAE": """USUBJID,RDOMAIN,IDVAR,IDVARVAL,QNAM,QVAL
dies,AE,AESEQ,1,HOSPDT,2021-07-03
dies,AE,AESEQ,1,HOSPFL,Y
dies,AE,AESEQ,1,SITE,ARM
dies,AE,AESEQ,2,SITE,LEG
""",
    }
    merged = cut(tmp_path, {"AE": Source(supplemental=True)}, **texts)["AE"]
    assert rows(merged, "AESTDTC", "HOSPDT", "HOSPFL", "SITE") == [
        ["2021-06-01/2021-06-30", "", "", "ARM"]
    ]
    assert rows(cut(tmp_path, **texts)["SUPPAE"], "QVAL") == [["Y"], ["ARM"]]
