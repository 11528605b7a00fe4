# yaml-language-server: $schema=../study.schema.json
# Exposure, and each subject's outcomes up to relapse: Tables 11 to 22, 28 and 29.

sources:
  EX:

codelists:
  UDS: [Positive, Negative, Missing]

settings:
  days_between_injections: 28
  dose_is_known: EXDOSE > 0
  heavy_day: (this.SEX = 'M' and SUDOSE >= 5) or (this.SEX = 'F' and SUDOSE >= 4)
  relapse_record: {source: ADTTE, where: PARAMCD = 'RELAPSE'}
  opioid_days: {source: ADTLFB, value: AVAL}
  in_window: SUCAT = 'TLFB' and this.ASTDT <= date(SUSTDTC) <= this.AENDT

  # These need to know which days were asked about.
  followback_steps:
    # Tables 15 and 17
    - add_aggregate:
        use: $opioid_days
        name: PCTUSE21
        value: 100 * AVAL
        statistic: mean
        where: PARAMCD = 'OPIOID' and 0 <= ADAY <= 21
      label: Opioid Use Days, Day 0 to 21 (%)
      note: Of the days reported; nobody reports the days in detoxification.
    # Tables 19 and 20
    - add_variable: {name: _LAST_FREE, value: "coalesce(RELAPSDT - 1, min(REPENDT, _KNOWN_UNTIL))"}
    - add_variable: {name: RISKDAYS, value: _LAST_FREE - RANDDT - $first_day + 1}
      only: RELAPSFL = 'Y' or _LAST_FREE >= RANDDT + $first_day
      label: Days from Day $first_day Until Relapse
      note: The day of relapse is not counted. With no relapse, the days end with the assessment.
    - add_aggregate:
        use: $opioid_days
        name: ABSDAYS
        statistic: count
        where: ANL01FL = 'Y' and AVAL = 0 and ADT <= this._LAST_FREE
      label: Abstinent Days Until Relapse
    - add_variable: {name: PCTUSE, value: "coalesce(100 * (1 - ABSDAYS / RISKDAYS), 100)"}
      only: RISKDAYS is not missing
      label: Opioid Use Days Until Relapse (%)
      note: A missing day is a use day, and relapse on Day $first_day gives 100 (Table 19).
    # Table 14
    - add_variable: {name: TLFBEXP, value: "max(AVAILDT - RANDDT - $first_day + 1, 0)"}
      only: AVAILDT is not missing
      label: TLFB Days Expected
    - add_aggregate:
        use: $opioid_days
        name: TLFBCOLL
        statistic: count
        where: PARAMCD = 'OPIOID' and ADAY >= $first_day and ADT <= this.AVAILDT
      only: INDUCTFL = 'Y'
      label: TLFB Days Collected

datasets:
  ADEX:
    label: Exposure Analysis Dataset
    kind: OCCDS
    source: EX
    adsl: $subject_variables
    keep: [EXTRT, EXDOSE]
    keys: [USUBJID, EXSEQ]
    structure: One record per subject and injection, or run of days on one dose
    steps:
      - add_date: {name: ASTDT, source: EXSTDTC}
      - add_date: {name: AENDT, source: EXENDTC}
      - add_study_day: {name: ASTDAY, date: ASTDT, reference: RANDDT, day_zero: true}
        label: Start Day (Randomization Is Day 0)
      - add_study_day: {name: AENDAY, date: AENDT, reference: RANDDT, day_zero: true}
        label: End Day (Randomization Is Day 0)
      - add_variable: {name: DAYDOSE, value: EXDOSE}
        only: TRTP = 'BUP-NX' and $dose_is_known
        label: Daily Dose of Buprenorphine (mg)
      - add_sequence: {name: INJNUM, order: ASTDT}
        only: TRTP = 'XR-NTX'
        label: Injection Number
      - add_lookup: {name: INJGAP, value: this.ASTDT - ASTDT, where: INJNUM = this.INJNUM - 1}
        only: TRTP = 'XR-NTX'
        label: Days Since Previous Injection

  ADEFF:
    label: Subject-Level Outcomes Dataset
    kind: OTHER
    source: ADSL
    where: ITTFL = 'Y'
    adsl: $subject_variables
    keys: [USUBJID]
    steps:
      # Tables 15 to 18
      - add_lookup: {use: $relapse_record, name: _CENSORED, value: CNSR}
      - add_flag: {name: RELAPSFL, where: _CENSORED = 0, otherwise: N}
        label: Relapsed Flag
      - add_category:
          name: RELAPSE
          categories: {Relapsed: RELAPSFL = 'Y', Not Relapsed: RELAPSFL = 'N'}
        label: Relapse Status
      - add_lookup: {use: $relapse_record, name: RELAPSDT, value: ADT}
        only: RELAPSFL = 'Y'
        label: Start Date of Relapse
      - add_study_day: {name: RELDAY, date: RELAPSDT, reference: RANDDT, day_zero: true}
        label: Time to Relapse (days)
      - for_each: {week: [0, 1, 2, 3]}
        add_lookup: {name: UDSWK$week, source: ADUSE, value: URINE, where: AVISITN = $week}
        label: UDS Result at Week $week
        codelist: UDS

      # Table 21 and section 5.5.2
      - add_aggregate:
          name: CLEANVIS
          source: ADUSE
          value: AVAL
          statistic: count
          where: URINE = 'Negative' and not ADT >= this.RELAPSDT
        label: Visits Present and Clean Until Relapse
      - add_aggregate: {name: ASSWEEKS, source: ADUSE, value: AVAL, statistic: count}
        label: Weeks Assessed
      - add_aggregate: {name: ABSWEEKS, source: ADUSE, value: 1 - AVAL, statistic: sum, if_missing: skip}
        label: Abstinent Weeks, Confirmed by Urine

      # Table 14
      - add_lookup: {use: $relapse_record, name: _RULE, value: SRCDOM}
      - add_variable: {name: _EVENT_END, value: RELAPSDT + $days_for_relapse - 1}
        only: _RULE = 'ADTLFB'
      - add_aggregate: {name: _EVENT_END, source: ADUSE, value: RUNENDT, statistic: min, if_missing: skip}
        only: _RULE = 'ADUSE'
      # At a data cut-off, self-report is due only for the weeks whose visit was held or missed.
      - add_aggregate: {name: _LAST_DUE, source: ADUSE, value: AENDT, statistic: max, if_missing: skip}
      - add_variable: {name: _KNOWN_UNTIL, value: "coalesce(_LAST_DUE, RANDDT)"}
        only: $still_assessed
      - add_variable: {name: AVAILDT, value: "min(_EVENT_END, RANDDT + $last_day, _KNOWN_UNTIL)"}
        only: INDUCTFL = 'Y'
        label: Last Date Primary Outcome Is Expected
      - for_each:
          - {name: UDSEXP, word: Expected, also: ""}
          - {name: UDSCOLL, word: Collected, also: " and MISSREAS not in ('Visit missed', 'No sample')"}
        add_aggregate:
          name: $name
          source: ADUSE
          value: AVAL
          statistic: count
          where: min(ADT, RANDDT + AWLO) <= this.AVAILDT$also
        only: INDUCTFL = 'Y'
        label: UDS $word
      - $followback_steps

      # Tables 11 to 13
      - add_variable: {name: EXPENDT, value: "min(RELAPSDT, RANDDT + $last_day, cutoff())"}
        only: INDUCTFL = 'Y'
        label: End Date of Exposure Period
      - add_variable: {name: _DAYS, value: "max(EXPENDT - TRTSDT + 1, 0)"}
        only: INDUCTFL = 'Y'
      - add_variable: {name: BUPEXP, value: _DAYS}
        only: TRT01A = 'BUP-NX'
        label: Expected Days of BUP-NX
        note: From induction to the onset of relapse or Day $last_day, both included (Table 11).
      - add_aggregate:
          name: BUPDAYS
          source: ADEX
          value: max(min(AENDT, this.EXPENDT) - ASTDT + 1, 0)
          statistic: sum
        only: TRT01A = 'BUP-NX'
        label: Actual Days of BUP-NX
      - add_variable: {name: INJEXP, value: ceil(_DAYS / $days_between_injections)}
        only: TRT01A = 'XR-NTX'
        label: Expected Injections
        note: One for each $days_between_injections days begun.
      - add_aggregate:
          {name: INJACT, source: ADEX, value: INJNUM, statistic: count, where: ASTDT <= this.EXPENDT}
        only: TRT01A = 'XR-NTX'
        label: Actual Injections in Exposure Period
      - add_aggregate: {name: INJTOTAL, source: ADEX, value: INJNUM, statistic: max}
        label: Number of Injections
      - add_aggregate: {name: MAXDOSE, source: ADEX, value: DAYDOSE, statistic: max, if_missing: skip}
        label: Maximum Daily Dose of BUP-NX (mg)
      - add_aggregate: {name: MINDOSE, source: ADEX, value: DAYDOSE, statistic: min, if_missing: skip}
        label: Minimum Daily Dose of BUP-NX (mg)

  # Tables 28 and 29
  ADSU:
    label: Alcohol and Other Drug Use Dataset
    kind: OTHER
    source: ADTLFB
    where: PARAMCD = 'USEDAYS'
    adsl: [$subject_variables, SEX]
    keep: [AVISIT, ASTDT, AENDT, NDAYS]
    keys: [USUBJID, AVISITN]
    structure: One record per subject and visit window that has a reported day
    steps:
      - add_aggregate:
          {name: _DRINKS, source: SU, value: SUDOSE, statistic: sum, where: SUTRT = 'ALCOHOL' and $in_window}
      - add_variable: {name: DPD, value: "coalesce(_DRINKS, 0) / NDAYS"}
        label: Drinks per Day
        note: Over all reported days, abstinent ones included.
      - for_each:
          - {name: ALCFL, label: Alcohol Use, rule: SUTRT = 'ALCOHOL'}
          - {name: HEAVYFL, label: Any Heavy Drinking Day, rule: SUTRT = 'ALCOHOL' and ($heavy_day)}
          - {name: THCFL, label: Cannabis Use, rule: SUTRT = 'CANNABIS'}
          - {name: COCFL, label: Cocaine Use, rule: SUTRT = 'COCAINE'}
          - {name: STIMFL, label: Amphetamine-Type Stimulant Use, rule: SUTRT = 'AMPHETAMINE'}
          - {name: SEDFL, label: Sedative Use, rule: SUTRT = 'BENZODIAZEPINE'}
          - name: DRUGFL
            label: Any Other Drug Use
            rule: SUTRT not in $opioids and SUTRT not in ('BUPRENORPHINE', 'ALCOHOL')
        add_exists_flag: {name: $name, source: SU, where: $rule and $in_window, otherwise: N}
        label: $label Flag
