# yaml-language-server: $schema=../study.schema.json
sources:
  DM:
  DS:
  IE:
  SC:

codelists:
  SEX: {M: Male, F: Female, U: Chose not to answer}
  RACE:
    AMERICAN INDIAN OR ALASKA NATIVE: American Indian or Alaska Native
    ASIAN: Asian
    BLACK OR AFRICAN AMERICAN: Black or African American
    NATIVE HAWAIIAN OR OTHER PACIFIC ISLANDER: Native Hawaiian or Pacific Islander
    WHITE: White
    OTHER: Other
    MULTIPLE: Multiracial
    UNKNOWN: Unknown
    NOT REPORTED: Chose not to answer
  ETHNIC:
    NOT HISPANIC OR LATINO: Not Hispanic or Latino
    HISPANIC OR LATINO: Hispanic or Latino
    NOT REPORTED: Chose not to answer
  EDUCAT:
    - Less than high school
    - High school graduate
    - GED or equivalent
    - Some college, no degree
    - Associate's degree, vocational
    - Associate's degree, academic
    - Bachelor's degree
    - Master's degree
    - Professional school degree
    - Doctoral degree
    - Don't know
    - Refused
  MARITAL:
    [Married, Widowed, Divorced, Separated, Never married, Living with partner, Refused, Don't know]
  EMPLOY:
    [Working now, Temporarily laid off or on leave, Unemployed, Retired, Disabled, Keeping house,
     Student, Other]
  OPIOID:
    BUPRENORPHINE: Buprenorphine
    OPIOID ANALGESICS: Opioid analgesics
    METHADONE: Methadone
    HEROIN: Heroin
  AGREE: {1: Strongly disagree, 2: Disagree, 3: Neutral, 4: Agree, 5: Strongly agree}
  SCRNOUT: [Ineligible, Screening not completed, "Eligible, not randomized", Randomized]
  SCRNREAS: [Left the program, Not eligible, Declined research, Other]
  NINDREAS:
    - Could not tolerate detoxification
    - Failed naloxone challenge
    - No negative urine
    - Left before induction
    - Rejected the assignment
    - Met relapse criteria
    - Reached end of induction window
  DCTREAS:
    - Pregnancy
    - Felt treatment was not working
    - Incarcerated
    - Withdrew consent
    - Moved from area
    - Death
    - Met relapse criteria
    - Side effects
    - Side effects after a dose reduction
    - Contraindicated medication
    - Refused
    - Left and never returned
    - New psychiatric or medical condition
    - Illness that precludes the medication
    - Felt cured
    - Other
  DCSREAS:
    - Lost to follow-up
    - Protocol deviation
    - Practical problems
    - Moved from area
    - Incarcerated
    - Adverse event
    - Other clinical reason
    - Psychiatric risk
    - Withdrew consent
    - Death
    - Other
  CRITERIA:
    INCL02: Aged 18 or more
    INCL03: Opioid use disorder
    INCL04: Opioid use in the past 30 days
    INCL05: Accepts either treatment
    INCL09: Agrees to birth control
    INCL06: Health good enough
    INCL07: Able to consent
    INCL08: Speaks English
    EXCL01: Serious medical, psychiatric or substance use condition
    EXCL02: Liver tests above 5 times normal
    EXCL03: Suicidal or homicidal ideation
    EXCL04: Allergy
    EXCL05: Methadone maintenance
    EXCL06: Pain that needs opioids
    EXCL07: Pending legal action
    EXCL08: Pregnant or breastfeeding
    EXCL09: Body habitus

settings:
  early_within_hours: 72
  severe_from_bags: 6
  dollars_a_bag: 10
  early_randomizers_assessed: 100
  randomization: {source: DS, where: DSDECOD = 'RANDOMIZED'}
  primary_opioid: {source: SU, where: SUCAT = 'PRIMARY OPIOID'}
  collected_demographics: [ETHNIC, DTHFL]

  entry_steps:
    - add_date: {name: RFICDT, source: RFICDTC}
    - add_date: {name: DTHDT, source: DTHDTC}

  # Table 9
  background_steps:
    - for_each:
        - {name: EDUCAT, test: EDULEVEL, label: Education Completed}
        - {name: MARITAL, test: MARISTAT, label: Marital Status}
        - {name: EMPLOY, test: EMPJOB, label: Employment}
      add_lookup: {name: $name, source: SC, value: SCSTRESC, where: SCTESTCD = '$test'}
      label: $label
      codelist: $name

  # Sections 1.3.1, 5.1 and 5.2
  variable_labels:
    RANDTMF: {label: Randomization Time Imputation Flag}
    LUSETMF: {label: Last Opioid Use Time Imputation Flag}
  timing_steps:
    - add_lookup: {use: $randomization, name: _RANDOMIZED, value: DSSTDTC}
    - add_datetime: {name: RANDDTM, source: _RANDOMIZED, impute: second}
      label: Datetime of Randomization
    - add_lookup: {name: _LAST_USE, source: SU, value: SUENDTC, where: SUCAT = 'LAST OPIOID USE'}
    - add_datetime: {name: LUSEDTM, source: _LAST_USE, impute: hour, to: first}
      label: Datetime of Last Opioid Use
      note: A missing time is 00:00 (5.1).
    - add_variable: {name: LUSEHRS, value: (RANDDTM - as_imputed(LUSEDTM)) * 24}
      label: Hours from Last Use to Randomization
    - add_variable: {name: LUSEDAYS, value: RANDDT - date(LUSEDTM)}
      label: Days from Last Use to Randomization
    - add_aggregate:
        name: _SITE_EARLY
        value: LUSEHRS <= $early_within_hours
        statistic: mean
        by: SITEID
        where: LUSEHRS is not missing
    - add_category:
        name: TIMING
        first_wins: true
        categories:
          Early: LUSEHRS <= $early_within_hours or (LUSEHRS is missing and _SITE_EARLY > 0.5)
          Late: RANDFL = 'Y'
      only: RANDFL = 'Y'
      label: Randomization Timing
      note: >-
        With no date of last use, the site's more common group (5.1). The plan has no rule for a
        tie, which is taken as late.
    - add_flag: {name: TIMIMPFL, where: RANDFL = 'Y' and LUSEHRS is missing}
      label: Timing Imputed from Site Flag
    - add_category:
        name: LUSEGR1
        categories:
          Within 24 hours: LUSEHRS <= 24
          24 to 72 hours: 24 < LUSEHRS <= 72
          More than 72 hours: LUSEHRS > 72
      label: Time Since Last Use Group 1
    - add_sequence: {name: _EARLY_RANK, by: [], order: [RANDDTM, USUBJID]}
      only: TIMING = 'Early'
    - add_flag:
        {name: EARLY1FL, where: TIMING = 'Early' and _EARLY_RANK <= $early_randomizers_assessed, otherwise: N}
      label: First Early Randomizers Flag

  # Section 1.5 and the footnotes of Tables 5 and 7
  severity_steps:
    - add_lookup: {use: $primary_opioid, name: OPIOID, value: SUTRT}
      label: Primary Opioid Before Admission
      codelist: OPIOID
    - add_lookup: {use: $primary_opioid, name: _ROUTE, value: SUROUTE}
    - add_lookup: {use: $primary_opioid, name: _AMOUNT, value: SUDOSE}
    - add_lookup: {use: $primary_opioid, name: _UNIT, value: SUDOSU}
    - add_variable: {name: BAGS, value: 0}
      only: RANDFL = 'Y' and (OPIOID != 'HEROIN' or _ROUTE != 'INTRAVENOUS')
      label: Bags of Intravenous Heroin a Day
    - add_variable: {name: BAGS, value: _AMOUNT}
      only: BAGS is missing and _UNIT = 'BAG'
    - add_variable: {name: BAGS, value: round(_AMOUNT / $dollars_a_bag)}
      only: BAGS is missing and _UNIT = 'USD'
    - add_category:
        name: SEVERITY
        categories:
          Low Severity: BAGS < $severe_from_bags
          High Severity: BAGS >= $severe_from_bags
      label: Opioid Severity Stratum
    - add_category:
        name: TIMSEV
        categories:
          Early Randomizers and Low Severity: TIMING = 'Early' and SEVERITY = 'Low Severity'
          Early Randomizers and High Severity: TIMING = 'Early' and SEVERITY = 'High Severity'
          Late Randomizers and Low Severity: TIMING = 'Late' and SEVERITY = 'Low Severity'
          Late Randomizers and High Severity: TIMING = 'Late' and SEVERITY = 'High Severity'
      label: Randomization Timing by Severity

  # The footnotes of Table 16
  attitude_steps:
    - for_each:
        - {name: PREFBUP, label: Prefers BUP-NX}
        - {name: PREFNTX, label: Prefers XR-NTX}
        - {name: MOTBUP, label: Sure to Take BUP-NX}
        - {name: MOTNTX, label: Sure to Take XR-NTX}
      add_lookup: {name: $name, source: QS, value: QSSTRESN, where: QSTESTCD = '$name'}
      label: $label
      codelist: AGREE
    - add_category:
        name: PREFER
        categories:
          Preferred Neither Treatment: PREFBUP < 4 and PREFNTX < 4
          BUP-NX Preference: PREFBUP >= 4 and PREFNTX < 4
          XR-NTX Preference: PREFBUP < 4 and PREFNTX >= 4
          Preferred Either Treatment: PREFBUP >= 4 and PREFNTX >= 4
      label: Baseline Preference
    - add_category:
        name: MOTIVE
        categories:
          Motivated for Neither Treatment: MOTBUP < 4 and MOTNTX < 4
          BUP-NX Motivated: MOTBUP >= 4 and MOTNTX < 4
          XR-NTX Motivated: MOTBUP < 4 and MOTNTX >= 4
          Motivated for Both Treatments: MOTBUP >= 4 and MOTNTX >= 4
      label: Baseline Motivation

  # Tables 1, 2, 4, 6 and 8
  disposition_steps:
    - add_lookup: {name: SCRNOUT, source: DS, value: DSDECOD, where: DSSCAT = 'SCREENING'}
      label: Outcome of Screening
    - add_variable: {name: SCRNOUT, value: "'Randomized'"}
      only: RANDFL = 'Y'
      codelist: SCRNOUT
    - add_lookup: {name: SCRNREAS, source: DS, value: DSTERM, where: DSSCAT = 'SCREENING'}
      label: Reason Not Randomized
      codelist: SCRNREAS
    - add_flag:
        name: ELIGFL
        where: SCRNOUT in ('Randomized', 'Eligible, not randomized')
        otherwise: N
      label: Eligible Screen Flag
    - add_lookup: {name: NINDREAS, source: DS, value: DSDECOD, where: DSSCAT = 'INDUCTION'}
      label: Reason for Induction Failure
      codelist: NINDREAS
    - for_each:
        - {status: EOTSTT, reason: DCTREAS, part: STUDY TREATMENT}
        - {status: EOSSTT, reason: DCSREAS, part: STUDY PARTICIPATION}
      items:
        - add_lookup: {name: _$status, source: DS, value: DSDECOD, where: DSSCAT = '$part'}
        - add_category:
            name: $status
            categories:
              COMPLETED: _$status = 'Completed'
              DISCONTINUED: _$status is not missing and _$status != 'Completed'
        - add_variable: {name: $reason, value: _$status}
          only: $status = 'DISCONTINUED'
          codelist: $reason
    - add_lookup:
        {name: EOSDT, source: DS, value: date(DSSTDTC), where: DSSCAT = 'STUDY PARTICIPATION'}
    - add_exists_flag: {name: WK28FL, source: SV, where: $attended and VISITNUM = 28, otherwise: N}
      label: Week 28 Visit Completed Flag
    - add_flag: {name: COMPLFL, where: EOSSTT = 'COMPLETED', otherwise: N}
      note: A completer attended the Week 36 visit (Table 4 of the appendix).

  induction_time_steps:
    - add_lookup: {name: _FIRST_DOSE, source: EX, value: EXSTDTC, order: EXSTDTC}
    - add_datetime: {name: TRTSDTM, source: _FIRST_DOSE, impute: second}

datasets:
  ADSL:
    source: DM
    keep: $collected_demographics
    variables:
      SEX: {codelist: SEX}
      RACE: {codelist: RACE}
      ETHNIC: {codelist: ETHNIC}
      use: $variable_labels
    steps:
      - $entry_steps
      - add_lookup: {use: $randomization, name: RANDDT, value: date(DSSTDTC)}
      - add_flag: {name: RANDFL, where: RANDDT is not missing, otherwise: N}
      - add_flag: {name: ITTFL, where: RANDFL = 'Y', otherwise: N}
      - add_variable: {name: TRT01P, value: ARM}
        codelist: ARM
      - add_code: {name: TRT01PN, source: TRT01P, codelist: ARMN}

      # Sections 3.6 and 5.2.1: induction
      - add_aggregate: {name: TRTSDT, source: EX, value: date(EXSTDTC), statistic: min}
      - $induction_time_steps
      - add_aggregate: {name: TRTEDT, source: EX, value: date(EXENDTC), statistic: max}
      - add_flag: {name: INDUCTFL, where: TRTSDT is not missing, otherwise: N}
        label: Inducted (As-Treated Population) Flag
        note: Any injection or dispensed dose, however late (5.2.1).
      - add_flag: {name: SAFFL, where: INDUCTFL = 'Y', otherwise: N}
      - add_variable: {name: TRT01A, value: TRT01P}
        only: INDUCTFL = 'Y'
        codelist: ARM
      - add_code: {name: TRT01AN, source: TRT01A, codelist: ARMN}
      - add_category:
          name: INDUCT
          categories: {Induction failure: INDUCTFL = 'N', Inducted: INDUCTFL = 'Y'}
        only: RANDFL = 'Y'
        label: Induction Status
      - add_study_day: {name: INDDAY, date: TRTSDT, reference: RANDDT, day_zero: true}
        label: Days from Randomization to Induction
      - add_exists_flag:
          name: TRT24FL
          source: EX
          where: date(EXENDTC) >= this.RANDDT + 136 and date(EXSTDTC) <= this.RANDDT + 195
          otherwise: N
        label: Completed 24 Weeks of Treatment Flag
        note: Medication within the windows of Weeks 20 to 24 (Table 22).

      - add_category:
          name: AGEGR1
          code: AGEGR1N
          categories:
            "< 18": AGE < 18
            18 - < 25: 18 <= AGE < 25
            25 - < 35: 25 <= AGE < 35
            35 - < 45: 35 <= AGE < 45
            45 - < 55: 45 <= AGE < 55
            55 - < 65: 55 <= AGE < 65
            65 - < 75: 65 <= AGE < 75
            75+: AGE >= 75
      - add_category:
          name: MINORITY
          first_wins: true
          categories:
            Minority: ETHNIC = 'HISPANIC OR LATINO'
              or (RACE is not missing and RACE not in ('WHITE', 'UNKNOWN', 'NOT REPORTED'))
            Not minority: RACE = 'WHITE' and ETHNIC = 'NOT HISPANIC OR LATINO'
          otherwise: ""
        label: Minority Status
        note: Section 5.6 does not define it; anyone but a non-Hispanic White is taken as minority.
      - $background_steps
      - $timing_steps
      - $severity_steps
      - $attitude_steps
      - $assessment_period_steps
      - $disposition_steps

  ADIE:
    label: Unmet Eligibility Criteria
    kind: OTHER
    source: IE
    adsl: [SUBJID, SITEID]
    keep: [IETEST, IECAT, IESEQ]
    keys: [USUBJID, IETESTCD]
    variables:
      IETESTCD: {codelist: CRITERIA}
