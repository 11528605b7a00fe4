# yaml-language-server: $schema=../study.schema.json
# Sections 7.3 and 9.2: questionnaires, PEth, the composite response and what is missing of it.

sources:
  QS:
  LB:

settings:
  caps_response: CAPSCHG <= -10
  who_response: WHOCHG <= -1
  negative_peth: 5
  response_visits:
    - for_each: {week: [4, 8, 12]}
      name: Week $week
      number: $week
      anchor: RANDDT
      weeks: $week

datasets:
  ADQS:
    label: Questionnaires Analysis Dataset
    source: QS
    adsl: $subject_variables
    keep: [VISIT]
    keys: [USUBJID, PARAMCD, VISITNUM, ADT]
    structure: One record per subject, score and visit
    steps:
      - add_parameters: {code: QSTESTCD, test: QSTEST}
      - add_variable: {name: AVAL, value: QSSTRESN}
        note: VR-12 scores are taken as collected, as the plan does not print their weights.
      - add_date: {name: ADT, source: QSDTC}
      - add_score_records:
          by: [USUBJID, VISITNUM, ADT]
          keep_items: []
          instruments:
            CAPS-5:
              items: {CAPS01-CAPS20: [0, 4]}
              scores: {CAPSTOT: {name: CAPS-5 Total Severity Score, sum: all}}
            PCL-5:
              items: {PCL01-PCL20: [0, 4]}
              scores: {PCLTOT: {name: PCL-5 Total Score, sum: all}}
            PHQ-9:
              items: {PHQ01-PHQ09: [0, 3]}
              scores: {PHQTOT: {name: PHQ-9 Total Score, sum: all}}
        note: Nothing is imputed (7.3), so a total needs every item.
      - $by_visit
      - $from_baseline

  ADLB:
    label: PEth Analysis Dataset
    source: LB
    where: LBTESTCD = 'PETH'
    adsl: $subject_variables
    keep: [VISIT, LBSTRESC]
    keys: [USUBJID, PARAMCD, ADT, LBSEQ]
    structure: One record per subject and sample
    steps:
      - add_parameters: {code: LBTESTCD, test: LBTEST, unit: LBSTRESU}
      - add_variable: {name: AVAL, value: LBSTRESN}
      - add_variable: {name: AVAL, value: $negative_peth}
        only: upper(LBSTRESC) = 'NEGATIVE'
        note: The middle of the range that the assay cannot detect (9.4.4).
      - add_date: {name: ADT, source: LBDTC}
      - $by_visit
      - $from_baseline

  ADEFF:
    label: Composite Response Analysis Dataset
    adsl: $subject_variables
    keys: [USUBJID, PARAMCD, AVISITN]
    steps:
      - add_expected_records:
          subjects: ADSL
          windows: $response_visits
          parameters:
            RESP: Composite Response
            CAPSRESP: CAPS-5 Response
            WHORESP: WHO Risk Level Response
            RESPNR: Composite Response, Missing as None
      - for_each:
          - {name: CAPSCHG, source: ADQS, code: CAPSTOT, label: Change in CAPS-5 Total}
          - {name: WHOCHG, source: ADTLFB, code: WHORISK, label: Change in WHO Risk Level}
        add_lookup:
          name: $name
          source: $source
          value: CHG
          by: [USUBJID, AVISITN]
          where: PARAMCD = '$code' and ANL01FL = 'Y'
        label: $label
      - add_lookup: {name: WHOBL, source: ADTLFB, value: AVAL, where: PARAMCD = 'WHORISK' and ABLFL = 'Y'}
        label: Baseline WHO Risk Level
      - add_variable:
          name: AVAL
          value: CAPSCHG is not missing and WHOCHG is not missing and $caps_response and $who_response
        only: >-
          PARAMCD = 'RESPNR' or (PARAMCD = 'RESP' and CAPSCHG is not missing and WHOCHG is not missing)
        note: >-
          A fall of at least one WHO level counts, as in section 9.2; section 3.2.1 has "more than
          one". RESP needs both parts, even if the known one is no response.
      - add_variable: {name: AVAL, value: $caps_response}
        only: PARAMCD = 'CAPSRESP' and CAPSCHG is not missing
      - add_variable: {name: AVAL, value: $who_response}
        only: PARAMCD = 'WHORESP' and WHOCHG is not missing
      - add_recode: {name: AVALC, source: AVAL, values: {1: Y, 0: N}}
      - add_flag: {name: ANL01FL, where: AVAL is not missing}

  ADMISS:
    label: Missing Data Analysis Dataset
    kind: OTHER
    source: ADSL
    # At a data cut-off, only those who could have had Week 12.
    where: ITTFL = 'Y' and not RANDDT + 83 > cutoff()
    keep: [TRT01P]
    keys: [USUBJID]
    steps:
      - for_each:
          - {stem: RESP, source: ADEFF, code: RESP, label: Response}
          - {stem: CAPS, source: ADQS, code: CAPSTOT, label: CAPS-5}
          - {stem: PHDD, source: ADTLFB, code: PHDD, label: "%HDD"}
        items:
          - for_each: {week: [4, 8, 12]}
            add_exists_flag:
              name: $stem${week}FL
              source: $source
              where: PARAMCD = '$code' and AVISITN = $week and ANL01FL = 'Y'
              otherwise: N
            label: $label Known at Week $week Flag
          - add_variable: {name: "${stem}PATT", value: "${stem}4FL || ${stem}8FL || ${stem}12FL"}
            label: $label Known at Weeks 4, 8 and 12
      - for_each:
          - {name: CAPSBL, source: ADQS, code: CAPSTOT, label: Baseline CAPS-5 Total}
          - {name: PHDDBL, source: ADTLFB, code: PHDD, label: Baseline Heavy Drinking Days (%)}
        add_lookup: {name: $name, source: $source, value: AVAL, where: PARAMCD = '$code' and ABLFL = 'Y'}
        label: $label
