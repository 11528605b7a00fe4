# yaml-language-server: $schema=study.schema.json
settings:
  dermatologic: TRTEMFL = 'Y' and CQ01NAM is not missing
  safety_variables: [$subject_variables, $planned_treatment, $actual_treatment, SAFFL]
  weekly_visits:
    - for_each: {week: [2, 4, 6, 8, 12, 16, 20, 24, 26]}
      name: Week $week
      number: $week
      collected: WEEK $week

datasets:
  ADAE:
    source: AE
    adsl: [$subject_variables, $actual_treatment, SAFFL]
    keep: [AESTDY, AEENDY, AESEV, AEACN, AEOUT, AESCAN, AESCONG, AESDISAB, AESDTH, AESHOSP,
           AESLIFE, AESOD, AETRTEM]
    structure: One record per subject and adverse event record
    steps:
      - add_date: {name: ASTDT, source: AESTDTC, impute: day, to: first}
      - add_study_day: {name: ASTDY, date: ASTDT}
      - add_date: {name: AENDT, source: AEENDTC}
      - add_study_day: {name: AENDY, date: AENDT}
      - add_duration: {name: ADURN, start: ASTDT, end: AENDT, unit_variable: ADURU}
        only: ASTDTF is missing
      - add_treatment_emergent_flag: {missing_start: not_emergent, use_imputed: true}
      - add_occurrence_flags:
      - add_query:
          name: CQ01NAM
          text: DERMATOLOGIC EVENTS
          where: >-
            AEDECOD contains ('APPLICATION', 'DERMATITIS', 'ERYTHEMA', 'BLISTER')
            or (AEBODSYS = 'SKIN AND SUBCUTANEOUS TISSUE DISORDERS'
            and AEDECOD not in ('COLD SWEAT', 'HYPERHIDROSIS', 'ALOPECIA'))
      - add_first_flag: {name: AOCC01FL, where: $dermatologic, order: [ASTDT, AESEQ]}
        label: 1st Occurrence 01 Flag for CQ01
      - add_first_flag: {name: AOCC02FL, where: TRTEMFL = 'Y' and AESER = 'Y', order: [ASTDT, AESEQ]}
        label: 1st Occurrence 02 Flag for Serious

  ADTTE:
    adsl: $safety_variables
    steps:
      - add_time_to_event_records:
          code: TTDE
          parameter: Time to First Dermatologic Event (days)
          subjects: ADSL
          where: SAFFL = 'Y'
          start: TRTSDT
          events:
            - {source: ADAE, where: $dermatologic, date: ASTDT, description: Dermatologic event}
          censoring:
            - {source: ADSL, date: RFENDT, description: End of study participation}

  ADVS:
    label: Vital Signs Analysis Dataset
    source: VS
    adsl: $safety_variables
    keep: [VISIT]
    keys: [USUBJID, PARAMCD, ATPTN, AVISITN, ADT, VISITNUM, VSSEQ]
    structure: One record per subject, parameter, time point and assessment
    steps:
      - add_parameters: {code: VSTESTCD, test: VSTEST, unit: VSSTRESU}
      - add_variable: {name: AVAL, value: VSSTRESN}
      - add_date: {name: ADT, source: VSDTC}
      - add_study_day:
      - add_variable: {name: ATPT, value: VSTPT}
      - add_variable: {name: ATPTN, value: VSTPTNUM}
      - add_visits:
          visits: [{name: Baseline, number: 0, collected: BASELINE}, $weekly_visits]
          unassigned: VISIT in ('AMBUL ECG PLACEMENT', 'AMBUL ECG REMOVAL', 'RETRIEVAL')
      # Blood pressure and pulse have a baseline for each position.
      - add_variable: {name: BASETYPE, value: ATPT}
      - add_baseline: {where: VSBLFL = 'Y'}
      - add_analysis_flag: {order: ADT}
      - add_selected_records:
          where: 4 <= AVISITN <= 26
          order: AVISITN
          pick: last
          values: {AVISIT: End of Treatment, AVISITN: 99, DTYPE: LOV}
      - add_change: {variables: [CHG, PCHG]}
      - add_on_treatment_flag:

  ADLB:
    label: Laboratory Analysis Dataset
    source: LB
    adsl: $safety_variables
    keep: [VISIT, LBSTRESC, LBNRIND]
    keys: [USUBJID, PARAMCD, ADT, VISITNUM, LBSEQ]
    structure: One record per subject, parameter and result
    steps:
      - add_parameters: {code: LBTESTCD, test: LBTEST, unit: LBSTRESU}
      - add_variable: {name: PARCAT1, value: LBCAT}
      - add_variable: {name: AVAL, value: LBSTRESN}
      - add_variable: {name: AVAL, value: missing}
        only: limit_sign(LBSTRESC) is not missing
        note: A result beyond a limit of quantification is not analysed.
      - add_date: {name: ADT, source: LBDTC}
      - add_study_day:
      - add_visits:
          visits: [{name: Baseline, number: 0, collected: SCREENING 1}, $weekly_visits]
          unassigned: VISIT in ('BASELINE', 'AMBUL ECG PLACEMENT', 'AMBUL ECG REMOVAL', 'RETRIEVAL')
      - add_variable: {name: ANRLO, value: LBSTNRLO}
      - add_variable: {name: ANRHI, value: LBSTNRHI}
      - add_range_indicator:
      - add_baseline: {where: LBBLFL = 'Y'}
      - add_analysis_flag: {order: ADT}
      - add_change:
      - add_shift:
      - add_criterion:
          text: More than 1.5 times the upper limit of normal
          where: AVAL > 1.5 * ANRHI
      - add_on_treatment_flag:
