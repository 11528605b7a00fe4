# yaml-language-server: $schema=../study.schema.json
# Sections 9.5 and 9.6: adverse events, vital signs and adherence.

sources:
  AE:
  VS:
  DA: {supplemental: true, optional: [DAMISREA], labels: {DAMISREA: Reason for Missed Tablets}}
  EC: {supplemental: true, optional: [ECREASOC], labels: {ECREASOC: Reason for Occur Value}}
  PC:

settings:
  related: AEREL is missing or AEREL != 'NOT RELATED'
  undetected_drug_level: 0
  overall: {AVISIT: Overall, AVISITN: 99, DTYPE: SUM}

datasets:
  ADAE:
    source: AE
    adsl: [$subject_variables, TRTSDT, TRTEDT]
    keep: [AESEV, AEREL, AEOUT, AESDTH]
    structure: One record per subject and adverse event
    steps:
      - add_date: {name: ASTDT, source: AESTDTC, impute: month, prefer: TRTSDT, not_after: AEENDTC}
        note: The plan has no rule for partial dates. An event that may be emergent is taken to be.
      - add_study_day: {name: ASTDY, date: ASTDT, reference: RANDDT}
      - add_date: {name: AENDT, source: AEENDTC}
      - add_study_day: {name: AENDY, date: AENDT, reference: RANDDT}
      - add_treatment_emergent_flag:
      - add_category:
          name: SEVGR1
          categories:
            Mild or moderate: AESEV in ('MILD', 'MODERATE')
            Severe or greater: AESEV not in ('MILD', 'MODERATE')
        note: An event of unknown severity counts as severe.
      - add_category:
          name: RELGR1
          categories: {Not related: not ($related), Related: $related}
        note: An event of unknown relationship counts as related.

  ADAESUM:
    label: Adverse Event Outcomes Analysis Dataset
    adsl: [$subject_variables, DCSREAS, EOSDT]
    keys: [USUBJID, PARAMCD, AVISITN]
    steps:
      - add_expected_records:
          subjects: ADSL
          windows:
            - {name: Weeks 1-8, number: 8, anchor: RANDDT, days: [0, 56]}
            - {name: Whole study, number: 99, anchor: RANDDT, days: [0, 365]}
          parameters:
            ANYAE: Any Adverse Event
            RELAE: Any Related Event
            SEVAE: Any Severe Event
            SERAE: Any Serious Event
            DEATH: Any Fatal Event
            WITHDRAW: Withdrawal for an Adverse Event
        note: Section 9.5.1 covers the whole study, and the objective of section 3.1.1 its first 8 weeks.
      - for_each:
          - {code: ANYAE, kind: AETERM is not missing}
          - {code: RELAE, kind: RELGR1 = 'Related'}
          - {code: SEVAE, kind: SEVGR1 = 'Severe or greater'}
          - {code: SERAE, kind: AESER = 'Y'}
          - {code: DEATH, kind: AEOUT = 'FATAL'}
        add_exists_flag:
          name: AVALC
          source: ADAE
          where: TRTEMFL = 'Y' and $kind and not (ASTDT > this.AENDT)
          otherwise: N
        only: PARAMCD = '$code'
      - add_flag: {name: AVALC, where: DCSREAS = 'ADVERSE EVENT' and EOSDT <= AENDT, otherwise: N}
        only: PARAMCD = 'WITHDRAW'
      - add_recode: {name: AVAL, source: AVALC, values: {Y: 1, N: 0}}

  ADVS:
    label: Vital Signs Analysis Dataset
    source: VS
    adsl: $subject_variables
    keep: [VISIT]
    keys: [USUBJID, PARAMCD, ADT, VSSEQ]
    structure: One record per subject, parameter and assessment
    steps:
      - add_parameters: {code: VSTESTCD, test: VSTEST, unit: VSSTRESU}
      - add_variable: {name: AVAL, value: VSSTRESN}
      - add_date: {name: ADT, source: VSDTC}
      - $by_visit
      - $from_baseline

  ADDA:
    label: Pill Count Analysis Dataset
    source: DA
    adsl: $subject_variables
    keys: [USUBJID, PARAMCD, AVISITN]
    steps:
      - add_parameters: {code: DATESTCD, test: DATEST}
      - add_variable: {name: AVAL, value: DASTRESN}
        note: Each count covers the days since the one before it.
      - add_date: {name: ADT, source: DADTC}
      - $by_visit
      - add_parameter_records:
          {code: MISSED, parameter: Pills Missed, value: DISPAMT - TAKENAMT, by: [USUBJID, AVISITN], dated: last}
      - add_lookup: {name: MISSREAS, source: DA, value: DAMISREA, where: DAMISREA is not missing and date(DADTC) = this.ADT}
        only: PARAMCD = 'MISSED'
        label: Reason for Missed Pills
      - add_summary_records: {statistic: sum, by: [USUBJID, PARAMCD], values: $overall}
      - for_each: [{code: TAKENPCT, of: TAKENAMT, word: Taken}, {code: MISSPCT, of: MISSED, word: Missed}]
        add_parameter_records:
          code: $code
          parameter: Pills $word (% of Dispensed)
          value: 100 * $of / DISPAMT
          by: [USUBJID, AVISITN]

  ADEC:
    label: Injections Analysis Dataset
    source: EC
    adsl: $subject_variables
    keep: [ECREASOC]
    variables: {ECREASOC: {label: Reason for Occur Value}}
    keys: [USUBJID, PARAMCD, AVISITN]
    steps:
      - add_variable: {name: PARAMCD, value: "'MISSED'"}
      - add_variable: {name: PARAM, value: "'Injections Missed'"}
      - add_recode: {name: AVAL, source: ECOCCUR, values: {Y: 0, N: 1}}
        note: An injection is due if the dosing log has a record of it, so none is due after dropout.
      - add_date: {name: ADT, source: ECSTDTC}
      - $by_visit
      - add_parameter_records:
          {code: RECEIVED, parameter: Injections Received, value: 1 - MISSED, by: [USUBJID, AVISITN], dated: last}
      - add_summary_records: {statistic: sum, by: [USUBJID, PARAMCD], values: $overall}

  ADPC:
    label: Serum Drug Level Analysis Dataset
    source: PC
    adsl: $subject_variables
    keep: [VISIT, PCSTRESC]
    keys: [USUBJID, PARAMCD, ADT, PCSEQ]
    structure: One record per subject, analyte and sample
    steps:
      - add_parameters: {code: PCTESTCD, test: PCTEST, unit: PCSTRESU}
      - add_variable: {name: AVAL, value: PCSTRESN}
      - add_variable: {name: AVAL, value: $undetected_drug_level}
        only: PCSTRESC contains ('<')
        note: The plan gives no value for a level below the limit of the assay.
      - add_date: {name: ADT, source: PCDTC}
      - $by_visit
      - add_analysis_flag: {order: ADT}
