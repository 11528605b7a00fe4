"""A study of six subjects, small enough to trace by hand."""

import pytest

from adamkit.trace.reading import Trace

MARKUP = "<img src=x onerror=alert(1)> & </script>"
STUDY = f"""\
format: 1
study: {{id: SMALL, title: "A trial {MARKUP}"}}
arms: [{{name: Placebo}}, {{name: Active}}]
analysis_sets:
  safety: {{label: Safety Set, flag: SAFFL}}
codelists:
  GRADE: [MILD, SEVERE]
sources: {{DM: , CE: , SU: , QS: }}
datasets:
  ADSL:
    source: DM
    steps:
      - add_variable: {{name: TRT01P, value: ARM}}
        codelist: ARM
      - add_date: {{name: TRTSDT, source: RFSTDTC}}
      - add_flag: {{name: SAFFL, where: TRTSDT is not missing, otherwise: N}}
      - add_lookup: {{name: LASTCE, source: CE, value: CETERM, order: CESEQ, pick: last}}
        label: Last Event
  ADCE:
    label: Events
    kind: OCCDS
    source: CE
    keep: [CETERM, CESEV]
    keys: [USUBJID, CESEQ]
    steps:
      - add_lookup: {{name: FIRSTCE, source: CE, value: CETERM, order: CESEQ, pick: first}}
        label: First Event
    variables: {{CESEV: {{codelist: GRADE}}}}
  ADTLFB:
    adsl: [TRT01P]
    label: Followback
    keys: [USUBJID, PARAMCD, AVISITN, ADT]
    steps:
      - add_daily_records:
          {{code: DRINKS, parameter: Drinks, subjects: ADSL, source: SU, unit: null, add_up: true}}
      - add_window_records:
          of: DRINKS
          subjects: ADSL
          windows: [{{name: Week 1, number: 1, anchor: TRTSDT, weeks: 1}}]
          at_risk: ADT != date('2020-01-13')
          heavy: AVAL >= 5
          min_days: {{PHDD: 1}}
  ADQS:
    adsl: [TRT01P]
    label: Scores
    source: QS
    keys: [USUBJID, PARAMCD, AVISITN]
    steps:
      - add_parameters: {{code: QSTESTCD, test: QSTESTCD}}
      - add_variable: {{name: AVAL, value: QSSTRESN}}
      - add_score_records:
          by: [USUBJID, VISITNUM]
          keep_items: []
          instruments:
            Scale:
              items: {{Q1-Q3: [0, 9]}}
              scores: {{PAIR: {{name: Pair, sum: [Q1, Q3]}}}}
      - add_variable: {{name: AVISITN, value: VISITNUM}}
      - add_variable: {{name: AVISIT, value: text(VISITNUM)}}
      - add_summary_records:
          statistic: mean
          by: [USUBJID, PARAMCD]
          where: AVISITN > 1
          values: {{AVISIT: Mean, AVISITN: 9, DTYPE: AVERAGE}}
      - add_baseline: {{where: AVISITN = 1, order: AVISITN}}
  ADTTE:
    adsl: [TRT01P]
    steps:
      - add_time_to_event_records:
          code: SEVERE
          parameter: Severe event
          subjects: ADSL
          where: SAFFL = 'Y'
          start: TRTSDT
          events: [{{source: CE, where: CESEV = 'SEVERE', date: date(CESTDTC), description: Event}}]
          censoring: [{{source: ADSL, date: TRTSDT, description: None}}]
outputs:
  - table: "1"
    title: "Age {MARKUP}"
    set: safety
    analyses:
      - summary: {{of: AGE}}
      - ancova: {{model: AGE ~ TRT01P, label: Model}}
  - table: "2"
    title: Events
    set: safety
    dataset: ADCE
    analyses:
      - subjects: {{terms: CETERM, label: All}}
      - subjects: {{worst: CESEV, label: Worst}}
      - subjects: {{never: CESEV = 'SEVERE', label: Never severe}}
  - table: "3"
    title: Heavy days
    set: safety
    dataset: ADTLFB
    where: PARAMCD = 'PHDD'
    analyses:
      - summary: {{of: AVAL}}
  - listing: "1"
    title: Events
    set: safety
    dataset: ADCE
    rows: USUBJID
    columns: [{{of: USUBJID}}, {{of: CETERM}}]
"""
DATA = {
    "dm": """\
STUDYID,DOMAIN,USUBJID,SUBJID,SITEID,AGE,AGEU,SEX,RACE,ARM,RFSTDTC
SMALL,DM,S1,1,01,40,YEARS,F,WHITE,Placebo,2020-01-10
SMALL,DM,S2,2,01,,YEARS,M,WHITE,Placebo,2020-01-10
SMALL,DM,S3,3,01,50,YEARS,M,WHITE,Placebo,2020-01-10
SMALL,DM,S4,4,01,60,YEARS,F,WHITE,Active,2020-01-10
SMALL,DM,S5,5,01,66,YEARS,F,WHITE,Active,2020-01-10
SMALL,DM,S6,6,01,70,YEARS,F,WHITE,Placebo,
""",
    "ce": f"""\
STUDYID,DOMAIN,USUBJID,CESEQ,CETERM,CESEV,CESTDTC
SMALL,CE,S1,1,Cough,MILD,2020-01-11
SMALL,CE,S1,2,Cough,SEVERE,2020-01-12
SMALL,CE,S2,1,{MARKUP},MILD,2020-01-11
SMALL,CE,S4,1,Cough,MILD,2020-01-11
SMALL,CE,S6,1,Cough,SEVERE,2020-01-11
""",
    "su": """\
STUDYID,DOMAIN,USUBJID,SUSEQ,SUTRT,SUDOSE,SUSTDTC
SMALL,SU,S1,1,BEER,9,2020-01-09
SMALL,SU,S1,2,BEER,3,2020-01-10
SMALL,SU,S1,3,WINE,3,2020-01-10
SMALL,SU,S1,4,BEER,0,2020-01-11
SMALL,SU,S1,5,BEER,,2020-01-12
SMALL,SU,S1,6,BEER,8,2020-01-13
SMALL,SU,S1,7,BEER,1,2020-01-16
SMALL,SU,S1,8,BEER,7,2020-01-17
SMALL,SU,S4,1,BEER,7,2020-01-10
""",
    "qs": "STUDYID,DOMAIN,USUBJID,QSSEQ,QSTESTCD,QSSTRESN,VISITNUM\n"
    + "".join(f"SMALL,QS,S1,{n + 1},Q{n % 3 + 1},{n},{n // 3 + 1}\n" for n in range(9)),
}


def write_study(root, study=STUDY):
    (root / "data").mkdir()
    (root / "study.yaml").write_text(study, encoding="utf-8")
    for name, text in DATA.items():
        (root / "data" / f"{name}.csv").write_text(text, encoding="utf-8")


@pytest.fixture(scope="session")
def small_build(adamkit, tmp_path_factory):
    """Moved away from its study and its data, as a reviewer would get it."""
    root = tmp_path_factory.mktemp("small")
    write_study(root)
    adamkit("build", root, "--data", root / "data", "--out", root / "out")
    return (root / "out").rename(tmp_path_factory.mktemp("moved") / "a reviewer's copy #1")


@pytest.fixture
def trace(small_build):
    return Trace(small_build)
