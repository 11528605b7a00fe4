# yaml-language-server: $schema=study.schema.json
# X:BOT on the de-identified data of its real participants, as project CTN-0094 harmonised them
# (public.ctn0094data 1.0.6, MIT licence; R. Balise, G. Odom, A. Calderon and the CTN-0094 team).
# The rules are those of xbot. This file says how these data differ, and what they cannot give.
extends: ../xbot

study:
  title: X:BOT, from the public CTN-0094 data

sources:
  DM:
    file: demographics.csv
    rename: {who: [USUBJID, SUBJID], is_male: SEX, is_hispanic: ETHNIC}
    constants: {STUDYID: CTN-0051, AGEU: YEARS}
    recode:
      SEX: {"Yes": M, "No": F}
      ETHNIC: {"Yes": HISPANIC OR LATINO, "No": NOT HISPANIC OR LATINO}
      RACE: {White: WHITE, Black: BLACK OR AFRICAN AMERICAN, Other: OTHER, Refused/missing: UNKNOWN}
  SITES:
    file: site_masked.csv
    rename: {who: USUBJID, site_masked: SITEID}
    keys: [USUBJID]
  # Everyone is here twice. Both rows are read, and a build stops if they differ.
  DS:
    use: $days
    file: randomization.csv
    rename: {who: USUBJID, which: DSSEQ, treatment: ARM, when: DSSTDTC}
    constants: {DSDECOD: RANDOMIZED}
    recode:
      ARM: {Inpatient BUP: BUP-NX, Inpatient NR-NTX: XR-NTX}
  EX:
    use: $days
    file: treatment.csv
    rename: {who: USUBJID, amount: EXDOSE, when: [EXSTDTC, EXENDTC]}
    constants: {EXTRT: STUDY MEDICATION}  # the file does not say which
    number_by: [EXSTDTC]
  SV:
    use: $days
    file: visit.csv
    rename: {who: USUBJID, visit: [VISIT, VISITNUM], what: SVOCCUR, when: SVSTDTC}
    recode:
      SVOCCUR: {visit: Y, no visit: N, MISSING: null}
      VISITNUM:
        {WK0: 0, WK1: 1, WK2: 2, WK3: 3, WK4: 4, WK5: 5, WK6: 6, WK7: 7, WK8: 8, WK9: 9, WK10: 10,
         WK11: 11, WK12: 12, WK13: 13, WK14: 14, WK15: 15, WK16: 16, WK17: 17, WK18: 18, WK19: 19,
         WK20: 20, WK21: 21, WK22: 22, WK23: 23, WK24: 24, M1F: 28, M3F: 36, EOT: 50}
  # Only days of use have rows.
  SU:
    use: $days
    file: all_drugs.csv
    rename: {who: USUBJID, what: SUTRT, source: SUCAT, when: SUSTDTC}
    where: SUCAT = 'TFB'
    recode:
      SUCAT: {TFB: TLFB}
      SUTRT:
        Heroin: HEROIN
        Opioid: OPIOID ANALGESICS
        Codeine: OPIOID ANALGESICS
        Fentanyl: OPIOID ANALGESICS
        Methadone: METHADONE
        Buprenorphine: BUPRENORPHINE
    unlisted: keep
    number_by: [SUSTDTC, SUTRT]
  # A row for each urine sample, and apart from them its positive results.
  LB:
    use: $days
    file: uds_temp.csv
    rename: {who: USUBJID, was_temp_ok: LBSTRESC, when: LBDTC}
    constants: {LBCAT: DRUG SCREEN, LBTESTCD: TEMP}
    recode:
      LBSTRESC: {1: IN RANGE, 0: OUT OF RANGE}
    number_by: [LBDTC]
  LBPOS:
    use: $days
    file: all_drugs.csv
    rename: {who: USUBJID, what: LBTESTCD, when: LBDTC}
    where: SOURCE = 'UDS'
    constants: {LBCAT: DRUG SCREEN, LBSTRESC: POSITIVE}
    number_by: [LBDTC, LBTESTCD]

settings:
  days: {days_since: consent}

  collected_demographics: [ETHNIC, MARITAL]
  entry_steps:
    - add_lookup: {name: SITEID, source: SITES}
      note: Eight masked groups, made by splitting and merging the true sites.
    - add_lookup: {name: ARM, source: DS}
  background_steps:
    - for_each:
        - {name: EDUCAT, column: EDUCATION, label: Education Completed}
        - {name: EMPLOY, column: JOB, label: Employment}
      add_variable: {name: $name, value: $column}
      label: $label
      codelist: $name
  variable_labels:
    MARITAL: {label: Marital Status, codelist: MARITAL}
  induction_time_steps: []
  timing_steps: []
  severity_steps: []
  attitude_steps: []
  disposition_steps: []

  urine_panels:
    BUP-NX: [Opioid, Oxycodone, Methadone]
    XR-NTX: [Opioid, Oxycodone, Methadone, Buprenorphine]
  urine_samples:
    sample: [LBSEQ]
    positives: LBPOS
    validity:
      Temperature not in range: {test: TEMP, passes: IN RANGE}
  urine_order: [ADT, LBSEQ]
  # Samples have no visit label, so a visit has those of its day.
  weekly_urines: {source: ADUDS}

  interviews: null
  window_steps: []
  followback_steps: []
  followback_keys: [USUBJID, PARAMCD, ADT]
  # 1 is the code of an injection, and not a dose of buprenorphine.
  dose_is_known: EXDOSE > 1

  # Outputs. With no timing or severity, the models adjust for site alone.
  sites: {site: ["10", "15", "16", "18", "27", "30", "31", "36"]}
  primary_model: AVAL ~ TRT01P + SITEID
  primary_rule: {}
  primary_without_site: AVAL ~ TRT01P
  adjusted_for: SITEID
  adjustment: site
  site_model: AVAL ~ TRT01P*SITEID
  induction_model: INDUCTFL ~ TRT01P
  notes_on_induction: ["The plan's model also has the days since last use, which these data lack."]
  notes_on_model:
    - The plan's model also has randomization timing, its interaction with treatment, and severity
      stratum, which these data lack. Sites are masked groups, not the true sites.
  strata: []
  preference: []
  motivation: []
  notes_on_strata: [These data lack the timing and severity by which the plan also groups.]
  notes_on_attitudes: []
  screening_outcome: []
  induction_failure_reason: []
  induction_failures: []
  later_milestones: []
  early_use: []
  notes_on_early_use:
    - Samples have no visit label here, so a visit has those of its day. Most Week 0 visits on BUP-NX
      have none, and the arms should not be compared on that row.
  counted_days: []
  collections: [{kind: UDS, heading: Urine Drug Screens}]
  availability: []
  note_on_availability: These data do not say on which days TLFB was collected.

codelists:
  EDUCAT: [Less than HS, HS/GED, More than HS]
  MARITAL: [Married or Partnered, Separated/Divorced/Widowed, Never married]
  EMPLOY: [Full Time, Part Time, Unemployed, Student, Other]

rulings:
  Sites in the public data: SITEID is one of eight masked groups, not a true site.
  Urines in the public data: >-
    They have no visit label, so a visit has the samples of its day. A sample with no positive row
    that day is negative, and a positive with no sample is invalid.
  Visits in the public data: A randomized participant with no row missed every week.
  Self-report in the public data: >-
    Heroin, Opioid, Codeine, Fentanyl and Methadone are use, and Buprenorphine is on XR-NTX. Kratom
    is not. A day with no row may be abstinent or never asked about, so only days of use are kept.

waivers:
  - check: 13
    variables: "*DT"
    reason: >-
      The public data were de-identified by replacing each date with the days since consent. The
      date variables hold those counts, and a date format would show days that never were.
  - check: dates-out-of-order
    dataset: ADUSE
    variables: AVISITN
    at_most: 39
    reason: >-
      Some visits in the public data are dated before the visit of the week before. The data cannot
      be queried, so each visit keeps its own week and date.
  - check: no-visit
    dataset: ADUSE
    variables: URINE
    at_most: 172
    reason: >-
      The public urines have no visit label, so a sample from a day with no attended visit cannot
      be given to a week.

left_out:
  - reason: The public data have no adverse events, liver tests, pregnancies or protocol deviations.
    sources: [AE, CE, RP, DV]
    datasets: [ADAE, ADLB, ADCE, ADRP, ADDV]
  - reason: The public data have no questionnaire scores, and few of the baseline moderators.
    sources: [QS, SC, MH]
    datasets: [ADQS, ADSUI, ADBASE]
  - reason: The public data have no outcomes of screening, and no reasons for stopping.
    sources: [IE]
    datasets: [ADIE]
    outputs: [t-1, t-4, t-8, f-2]
  - reason: The public data cannot tell an abstinent day from one that was never asked about.
    datasets: [ADSU]
    outputs: [t-19, t-20, f-5c, f-5d]
  - reason: The public data have no time of last opioid use, and no severity stratum.
    outputs: [t-3, t-5, t-5a, t-5b, t-7, t-s1, t-s9, f-7, f-8, f-9]
  - reason: The public data have no calendar dates.
    outputs: [f-3, f-4a, f-4b]
