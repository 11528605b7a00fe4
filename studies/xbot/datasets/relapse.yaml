# yaml-language-server: $schema=../study.schema.json
# Section 5.3: the primary outcome. ADUDS and ADTLFB feed the weeks of ADUSE, and those ADTTE.

sources:
  SV:
  SU:
  LB:

settings:
  first_day: 21
  last_day: 167
  weeks_for_relapse: 4
  days_for_relapse: 7
  attended: SVOCCUR = 'Y'

  # At a data cut-off, the Week 24 visit of these participants may still be held.
  still_assessed: cutoff() is not missing and WK24FL = 'N' and RANDDT + 195 > cutoff()
  # Table 3
  weeks:
    - {week: 1, low: 3, high: 12}
    - {week: 2, low: 10, high: 16}
    - {week: 3, low: 17, high: 23}
    - {week: 4, low: 24, high: 30}
    - {week: 5, low: 31, high: 37}
    - {week: 6, low: 38, high: 44}
    - {week: 7, low: 45, high: 51}
    - {week: 8, low: 52, high: 58}
    - {week: 9, low: 59, high: 65}
    - {week: 10, low: 66, high: 72}
    - {week: 11, low: 73, high: 79}
    - {week: 12, low: 80, high: 86}
    - {week: 13, low: 87, high: 93}
    - {week: 14, low: 94, high: 100}
    - {week: 15, low: 101, high: 107}
    - {week: 16, low: 108, high: 114}
    - {week: 17, low: 115, high: 121}
    - {week: 18, low: 122, high: 128}
    - {week: 19, low: 129, high: 135}
    - {week: 20, low: 136, high: 142}
    - {week: 21, low: 143, high: 149}
    - {week: 22, low: 150, high: 156}
    - {week: 23, low: 157, high: 163}
    - {week: 24, low: 164, high: 195}

  # Buprenorphine is use in the XR-NTX arm only.
  urine_panels:
    BUP-NX: [OPI2000, OPI300, OXY, MTD]
    XR-NTX: [OPI2000, OPI300, OXY, MTD, BUP]
  opioids: ('HEROIN', 'OPIOID ANALGESICS', 'METHADONE')
  urine_samples:
    sample: [VISITNUM, VISIT, LBREFID]
    validity:
      Temperature not in range: {test: TEMP, passes: IN RANGE}
      Adulteration not ruled out: {test: ADULT, passes: NEGATIVE}
  urine_order: [ADT, VISITNUM, LBREFID]
  weekly_urines: {source: ADUDS, number: VISITNUM}

  # SU has the days of use, and a record of the days that each interview asked about.
  interviews:
    source: SU
    where: SUCAT = 'TLFB INTERVIEW' and this.RANDFL = 'Y'
    start: date(SUSTDTC)
    end: date(SUENDTC)
    interview: date(SUDTC)
  window_steps:
    - add_window_records:
        of: OPIOID
        subjects: ADSL
        windows:
          - {name: Week 0, number: 0, anchor: RFICDT, days: [-30, -1]}
          - {for_each: $weeks, name: Week $week, number: $week, anchor: RANDDT, days: [$low, $high]}
        min_days: {USEDAYS: 1}
      note: Week 0 is the 30 days before consent.
  followback_keys: [USUBJID, PARAMCD, AVISITN, ADT]

  # Steps of ADSL
  assessment_period_steps:
    - add_lookup: {name: WK24DT, source: SV, value: date(SVSTDTC), where: $attended and VISITNUM = 24}
      label: Date of Week 24 Visit
    - add_flag: {name: WK24FL, where: WK24DT is not missing, otherwise: N}
      label: Week 24 Visit Completed Flag
    - add_variable: {name: _CLOSING_VISIT, value: WK24DT}
      only: WK24DT >= RANDDT + 164
    - add_variable: {name: ASSENDT, value: "coalesce(_CLOSING_VISIT, RANDDT + $last_day)"}
      label: End Date of Relapse Assessment
      note: The Week 24 visit, or Day $last_day if it was missed or came before its window.
    - add_variable: {name: REPENDT, value: "coalesce(_CLOSING_VISIT - 1, RANDDT + $last_day)"}
      label: Last Date of Self-Report Assessed
    - add_aggregate:
        name: _LAST_WEEK
        source: SV
        value: VISITNUM
        statistic: max
        where: $attended and 1 <= VISITNUM <= 23 and VISITNUM = floor(VISITNUM)
    - add_variable: {name: LASTWEEK, value: "coalesce(_LAST_WEEK, 0)"}
      only: RANDFL = 'Y'
      label: Last Weekly Visit Before Week 24
    - add_flag:
        name: DROPFL
        where: RANDFL = 'Y' and (LASTWEEK < 20 or WK24FL = 'N') and not ($still_assessed)
        otherwise: N
      label: Dropped Out of Weekly Visits Flag
      note: >-
        Sections 5.4 and 6 do not define a dropout. It is taken as one who missed Week 24, or all
        of Weeks 20 to 23, since those who had left were invited back for Week 24.
    - add_lookup:
        name: _LAST_VISIT
        source: SV
        value: date(SVSTDTC)
        where: $attended and VISITNUM = this.LASTWEEK and VISITNUM > 0
    - add_variable: {name: DROPDT, value: "coalesce(_LAST_VISIT, RANDDT)"}
      only: DROPFL = 'Y'
      label: Date of Last Visit Before Dropout

  # Table 4: the reason for the first use week sets the start of the event.
  first_week_reasons:
    - {reason: Missing urine and self-report}
    - {reason: Positive urine and self-report}
    - {reason: Self-report}
    - {reason: Positive urine}
    - {reason: Missing urine}
  run_of_days: {source: ADTLFB, date: ADT, description: $days_for_relapse consecutive use days}
  run_of_weeks:
    source: ADUSE
    date: USESTDT
    description: "$weeks_for_relapse consecutive use weeks: $reason"
  relapse: {subjects: ADSL, where: ITTFL = 'Y', start: RANDDT, day_zero: true}
  end_of_assessment:
    - {source: ADSL, where: ASSENDT = WK24DT, date: ASSENDT, description: No relapse by Week 24 visit}
    - {source: ADSL, date: ASSENDT, description: No relapse by Day $last_day}

datasets:
  ADUDS:
    label: Urine Drug Screen Analysis Dataset
    adsl: $subject_variables
    keys: [USUBJID, PARAMCD, ASEQ]
    structure: One record per subject and urine sample
    steps:
      - add_screen_records:
          use: $urine_samples
          code: OPIUDS
          parameter: Urine Positive for Non-Protocol Opioids
          subjects: ADSL
          source: LB
          where: LBCAT = 'DRUG SCREEN' and this.RANDFL = 'Y'
          panels: $urine_panels
        note: A sample whose validity is not recorded is invalid (5.3.1).
      - $record_days
      - add_sequence: {order: $urine_order}

  ADTLFB:
    label: Timeline Followback Analysis Dataset
    adsl: [$subject_variables, REPENDT]
    keys: $followback_keys
    structure: One record per subject and day, or per subject, parameter and window of days
    steps:
      - add_daily_records:
          code: OPIOID
          parameter: Non-Protocol Opioid Use in the Day
          subjects: ADSL
          source: SU
          where: >-
            SUCAT = 'TLFB' and this.RANDFL = 'Y'
            and (SUTRT in $opioids or (SUTRT = 'BUPRENORPHINE' and this.TRT01P = 'XR-NTX'))
          amount: 1
          unit: null
          covered: $interviews
        note: Buprenorphine is use in the XR-NTX arm only.
      - $record_days
      - add_flag: {name: ANL01FL, where: $first_day <= ADAY and ADT <= REPENDT}
        note: The days on which relapse is assessed (5.3.1).
      - add_run_flag: {name: RUNFL, where: AVAL = 1 and ANL01FL = 'Y', length: $days_for_relapse}
        label: First of $days_for_relapse Consecutive Use Days Flag
      - $window_steps
      - add_sequence: {order: $followback_keys}

  ADUSE:
    label: Weekly Opioid Use Analysis Dataset
    adsl: $subject_variables
    keys: [USUBJID, PARAMCD, AVISITN]
    steps:
      - add_use_week_records:
          code: USEWEEK
          parameter: Opioid Use Week
          subjects: ADSL
          where: ITTFL = 'Y'
          anchor: RANDDT
          calendar:
            - {name: Week 0, number: 0, low: 0, high: 0}
            - {for_each: $weeks, name: Week $week, number: $week, low: $low, high: $high}
          first_day: $first_day
          last_day: $last_day
          visits: {source: SV, where: $attended, number: VISITNUM, date: date(SVSTDTC)}
          screens: $weekly_urines
          use_days: {source: ADTLFB, where: PARAMCD = 'OPIOID' and AVAL = 1}
        note: >-
          Section 5.3.1. A Week 3 visit before Day $first_day gives no use week, and a missed one
          is a use week from Day $first_day. One valid urine outweighs an invalid one.
      - $record_days
      - add_study_day: {name: USEDAY, date: USESTDT, reference: RANDDT, day_zero: true}
        label: Start Day of Use in Week (Table 4)
      - add_run_flag: {name: RUNFL, where: AVAL = 1, along: AVISITN, length: $weeks_for_relapse}
        label: First of $weeks_for_relapse Consecutive Use Weeks Flag
      - add_lookup:
          name: RUNENDT
          value: coalesce(ADT, AENDT)
          where: this.RUNFL = 'Y' and AVISITN = this.AVISITN + $weeks_for_relapse - 1
        label: End Date of the Qualifying Weeks
      - add_sequence: {order: AVISITN}

  ADTTE:
    adsl: $subject_variables
    steps:
      - add_time_to_event_records:
          use: $relapse
          code: RELAPSE
          parameter: Time to Relapse (days)
          events:
            - {use: $run_of_days, where: RUNFL = 'Y'}
            - for_each: $first_week_reasons
              use: $run_of_weeks
              where: RUNFL = 'Y' and USEREAS = '$reason'
          censoring: $end_of_assessment
        note: Section 5.3.2. Randomization is Day 0.
      - add_time_to_event_records:
          use: $relapse
          code: RELAPSEC
          parameter: Time to Relapse, Dropouts Censored (days)
          events:
            - {use: $run_of_days, where: RUNFL = 'Y' and not ADT + $days_for_relapse > this.DROPDT}
            - for_each: $first_week_reasons
              use: $run_of_weeks
              where: >-
                RUNFL = 'Y' and USEREAS = '$reason'
                and (this.DROPFL = 'N' or AVISITN + $weeks_for_relapse - 1 <= this.LASTWEEK)
          censoring:
            - {source: ADSL, date: DROPDT, description: Dropped out, code: 2}
            - $end_of_assessment
          censor_at: first
        note: >-
          Sections 5.4 and 6. Nothing after a dropout's last weekly visit counts toward an event;
          a visit missed before then is still a use week.
