# yaml-language-server: $schema=../study.schema.json
sources: {AE: {}, EG: {}, VS: {}, LB: {}}

codelists:
  AESEV: {MILD: Mild, MODERATE: Moderate, SEVERE: Severe}

datasets:
  # Section 6.4
  ADAE:
    source: AE
    adsl: $subject_variables
    keep: [AESEV, AEREL, AEACN, AEOUT]
    variables:
      AESEV: {codelist: AESEV}
      ONSETN: {label: Timing of Onset (N)}
    steps:
      - add_date: {name: ASTDT, source: AESTDTC, impute: month, prefer: TRTSDT, not_after: AEENDTC}
        note: >-
          The plan has no rule. A partial start is the day of the first dose if it can be, and
          else its earliest day.
      - add_study_day: {name: ASTDY, date: ASTDT}
      - add_date: {name: AENDT, source: AEENDTC}
      - add_study_day: {name: AENDY, date: AENDT}
      - add_treatment_emergent_flag:
      - add_variable: {name: _ONSET, value: "coalesce(ASTDT, TRTSDT)"}
        only: TRTEMFL = 'Y'
      - add_period:
          date: _ONSET
          unassigned: TRTEMFL is missing
          periods:
            Period 1: {start: TR01SDT, end: TR02SDT - 1}
            Period 2: {start: TR02SDT}
        note: An event in the washout belongs to the period before it.
      - add_category:
          name: ONSET
          code: ONSETN
          first_wins: true
          categories:
            While dosing: (APERIOD = 1 and not _ONSET > TR01EDT) or (APERIOD = 2 and not _ONSET > TR02EDT)
            After the last dose of the period: APERIOD is not missing
        only: TRTEMFL = 'Y'
        label: Timing of Onset
      - add_occurrence_flags:

  ADEG:
    label: ECG Analysis Dataset
    source: EG
    adsl: [$subject_variables, TR01EDTM, TR02EDTM]
    keep: [VISIT]
    keys: [USUBJID, PARAMCD, ADT, ADTM, VISITNUM]
    structure: One record per subject, parameter and ECG
    steps:
      - add_parameters: {code: EGTESTCD, test: EGTEST, unit: EGSTRESU}
      - add_variable: {name: AVAL, value: EGSTRESN}
      - add_date: {name: ADT, source: EGDTC}
      - add_datetime: {name: ADTM, source: EGDTC, impute: second}
      - add_parameter_records:
          code: QTCF
          parameter: QTcF Interval (ms)
          value: QTAG / (RRAG / 1000) ** (1 / 3)
          by: [USUBJID, VISITNUM, VISIT, ADT]
          keep: [ADTM, ATMF]
        note: Fridericia's correction, from QT and RR in milliseconds.
      - $by_period
      - for_each: {n: [1, 2]}
        add_duration: {name: ARELTM, start: "TR0${n}EDTM", end: ADTM, unit: minutes, unit_variable: ARELTMU}
        only: APERIOD = $n and AVISITN = 6
      - add_flag:
          name: ANL02FL
          where: ANL01FL = 'Y' and $ecg_minutes.from <= ARELTM <= $ecg_minutes.to
        note: >-
          The window of section 4.2, which also speaks of 15 to 25 minutes. It applies to the ECG at
          the end of treatment, as the baseline ECG comes before the dose.

  ADVS:
    label: Vital Signs Analysis Dataset
    source: VS
    adsl: $subject_variables
    keep: [VISIT]
    keys: [USUBJID, PARAMCD, ADT, VSSEQ]
    structure: One record per subject, parameter and measurement
    steps:
      - add_parameters: {code: VSTESTCD, test: VSTEST, unit: VSSTRESU}
      - add_variable: {name: AVAL, value: VSSTRESN}
      - add_date: {name: ADT, source: VSDTC}
      - $by_period

  ADLB:
    label: Laboratory Analysis Dataset
    source: LB
    adsl: $subject_variables
    keep: [VISIT]
    keys: [USUBJID, PARAMCD, ADT, LBSEQ]
    structure: One record per subject, parameter and result
    steps:
      - add_parameters: {code: LBTESTCD, test: LBTEST, unit: LBSTRESU}
      - add_variable: {name: AVAL, value: LBSTRESN}
      - add_date: {name: ADT, source: LBDTC}
      - $by_period

  # Section 4.2 and analysis 58
  ADDA:
    label: Compliance Analysis Dataset
    source: DA
    adsl: $subject_variables
    keys: [USUBJID, PARAMCD, APERIOD, DASEQ]
    structure: One record per subject, parameter, period and entry
    steps:
      - add_parameters: {code: DATESTCD, test: DATEST, unit: DASTRESU}
      - add_variable: {name: AVAL, value: DASTRESN}
      - add_category:
          name: APERIODC
          code: APERIOD
          categories: {Period 1: DACAT = 'TREATMENT PERIOD 1', Period 2: DACAT = 'TREATMENT PERIOD 2'}
      - add_parameter_records:
          code: COMPLY
          parameter: Doses Taken (%)
          value: 100 * DOSETAKE / (DOSETAKE + DOSEMISS)
          by: [USUBJID, APERIOD, APERIODC]
      - add_parameter_records:
          code: GPERDOSE
          parameter: Weight Used per Dose Taken (g)
          value: (DISPWT - RETWT) / DOSETAKE
          by: [USUBJID, APERIOD, APERIODC]
      - for_each: {n: [1, 2]}
        add_variable: {name: TRTA, value: "TRT0${n}A"}
        only: APERIOD = $n
        codelist: ARM
