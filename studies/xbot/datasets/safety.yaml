# yaml-language-server: $schema=../study.schema.json
# Section 7, and Tables 48 to 52.

sources:
  AE:
  CE: {supplemental: true, optional: [TREATMNT], labels: {TREATMNT: Treatment Given}}
  RP:
    supplemental: true
    optional: [AWAREDTC, DRUGACN]
    labels: {DRUGACN: Action Taken with Study Drug}
  DV:
    supplemental: true
    optional: [ENTRYDTC, OPENDTC, PREVENT, IRBREP]
    labels:
      ENTRYDTC: Date Entered in the Database
      OPENDTC: Date of Site Endorsement
      PREVENT: Plan to Prevent Recurrence
      IRBREP: IRB Reporting Required

codelists:
  REACTION:
    [Pain, Abscess, Sterile abscess, Necrosis, Cellulitis, Tenderness, Induration, Swelling,
     Erythema, Bruising, Pruritus, Nodule, Hematoma, Other]
  DVLEVEL: [Major, Minor]
  DVCAT:
    - Informed consent procedures
    - Eligibility criteria
    - Laboratory assessments
    - Study procedures or assessments
    - Adverse event
    - Randomization procedures
    - Study medication management
    - Study behavioral intervention
    - Other significant deviations

settings:
  raised_transaminase: 45
  high_transaminase: 225

datasets:
  ADAE:
    source: AE
    adsl: [$subject_variables, SAFFL, TRTSDT, TRTSDTM, TRTEDT, {TRTA: TRT01A, TRTAN: TRT01AN}]
    keep: [AESEV, AEACN, AEOUT, AESDTH, AESLIFE, AESHOSP, AESDISAB, AESCONG, AESMIE]
    structure: One record per subject and adverse event
    steps:
      - add_date: {name: AENDT, source: AEENDTC}
      - add_date: {name: ASTDT, source: AESTDTC, impute: day, prefer: TRTSDT + 1, not_after: AENDT}
        note: The plan has no rule for partial dates. An event that may be emergent is taken to be.
      - add_datetime: {name: ASTDTM, source: AESTDTC, impute: second}
      - add_study_day: {name: ASTDY, date: ASTDT, reference: RANDDT}
      - add_study_day: {name: AENDY, date: AENDT, reference: RANDDT}
      - add_study_day: {name: ASTDAY, date: ASTDT, reference: RANDDT, day_zero: true}
        label: Start Day (Randomization Is Day 0)
      - add_treatment_emergent_flag:
          first_day: not_emergent
          times: {start: ASTDTM, treatment_start: TRTSDTM}
        note: After induction (7.4.1); by time where both are known, else from the next day (Table 33).
      - add_occurrence_flags:
      - add_recode:
          name: ASEV
          source: AESEV
          values: {MILD: Grade 1-Mild, MODERATE: Grade 2-Moderate, SEVERE: Grade 3-Severe}
      - add_category:
          name: AREL
          categories: {Not Related: AEREL = 'NOT RELATED', Related: AEREL = 'RELATED'}
      - add_category:
          name: SERTYPE
          first_wins: true
          categories:
            Death: AESDTH = 'Y'
            Life-threatening: AESLIFE = 'Y'
            Hospital admission or longer stay: AESHOSP = 'Y'
            Persistent or significant incapacity: AESDISAB = 'Y'
            Congenital anomaly: AESCONG = 'Y'
            Important medical event: AESMIE = 'Y'
        only: AESER = 'Y'
        label: Type of Serious Event
        note: An event that meets several criteria counts under the first.
      - add_query:
          name: CQ01NAM
          text: SUICIDALITY
          where: >-
            upper(AEDECOD) in ('SUICIDE ATTEMPT', 'SUICIDAL IDEATION', 'DEPRESSION SUICIDAL',
            'SELF INJURIOUS BEHAVIOR', 'SELF INJURIOUS BEHAVIOUR')

  # Table 44, Figures 22 and 23
  ADLB:
    label: Liver Function Analysis Dataset
    source: LB
    where: LBCAT = 'LIVER FUNCTION'
    adsl: $subject_variables
    keep: [VISIT, LBSEQ]
    keys: [USUBJID, PARAMCD, AVISITN]
    steps:
      - add_parameters: {code: LBTESTCD, test: LBTEST, unit: LBSTRESU}
      - add_variable: {name: AVAL, value: LBSTRESN}
      - add_date: {name: ADT, source: LBDTC}
      - $record_days
      - add_visits: {visits: $visits}
      - add_baseline: {where: AVISITN = 0}
      - add_change:
      - add_flag: {name: ANL01FL, where: AVAL is not missing}
      - for_each: [{n: 1, limit: $raised_transaminase}, {n: 2, limit: $high_transaminase}]
        add_criterion: {name: CRIT$n, text: Above $limit IU/L, where: AVAL > $limit, otherwise: N}
        only: PARAMCD in ('ALT', 'AST')
      - add_exists_flag: {name: RAISEDFL, where: CRIT1FL = 'Y'}
        label: ALT or AST Ever Above $raised_transaminase IU/L Flag
      - add_exists_flag: {name: HIGHFL, by: [USUBJID, PARAMCD], where: CRIT2FL = 'Y'}
        label: This Test Ever Above $high_transaminase IU/L Flag

  # Tables 45 and 46
  ADCE:
    label: Injection Site Abnormalities Dataset
    kind: OCCDS
    source: CE
    where: CECAT = 'INJECTION SITE ABNORMALITY'
    adsl: $subject_variables
    keep: [CETERM, CESEV, TREATMNT]
    keys: [USUBJID, CESEQ]
    variables:
      CETERM: {codelist: REACTION}
    steps:
      - add_date: {name: ASTDT, source: CESTDTC}
      - add_date: {name: AENDT, source: CEENDTC}
      - add_recode: {name: ASEV, source: CESEV, values: {MILD: Mild, MODERATE: Moderate, SEVERE: Severe}}
      - add_aggregate:
          {name: INJDT, source: ADEX, value: ASTDT, statistic: max, where: ASTDT <= this.ASTDT}
        label: Date of Injection
      - add_lookup: {name: INJNUM, source: ADEX, where: ASTDT = this.INJDT}

  # Table 48
  ADRP:
    label: Pregnancies Dataset
    kind: OTHER
    source: RP
    where: RPTESTCD = 'PREGOUT'
    adsl: $subject_variables
    keep: [DRUGACN]
    keys: [USUBJID, RPSEQ]
    structure: One record per subject and pregnancy
    steps:
      - add_date: {name: AWAREDT, source: AWAREDTC}
        label: Date Staff Became Aware
      - add_variable: {name: OUTCOME, value: RPSTRESC}
        label: Pregnancy Outcome
      - add_date: {name: OUTDT, source: RPDTC}
        label: Date of Pregnancy Outcome

  # Tables 49 to 52
  ADDV:
    label: Protocol Deviations Dataset
    kind: OCCDS
    source: DV
    adsl: $subject_variables
    keep: [DVTERM, DVDECOD, DVCAT, DVSCAT, PREVENT, IRBREP]
    keys: [USUBJID, DVSEQ]
    structure: One record per subject and deviation
    variables:
      DVCAT: {codelist: DVCAT}
      DVSCAT: {codelist: DVLEVEL}
      IRBREP: {codelist: YESNO}
    steps:
      - add_date: {name: ASTDT, source: DVSTDTC}
      - add_date: {name: ENTRYDT, source: ENTRYDTC}
        label: Date Entered in the Database
      - add_variable: {name: SITEDAYS, value: ASTDT - date(OPENDTC)}
        label: Days from Site Endorsement
