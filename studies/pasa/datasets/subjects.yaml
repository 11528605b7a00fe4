# yaml-language-server: $schema=../study.schema.json
# Sections 5, 8.1, 8.2 and 8.4: participants, analysis sets, visits and deviations.

sources:
  DM:
  DS:
  SC:
  SV:
  DV: {supplemental: true, optional: [DVREAS], labels: {DVREAS: Reason for Deviation}}

codelists:
  SEX: {M: Male, F: Female}
  SITE: {"01": Tuscaloosa, "02": Connecticut, "03": Wayne State}
  YESNO: {Y: "Yes", N: "No"}
  EDUCATION: [High school or less, Some college, College degree]

settings:
  least_percent_of_pills: 80
  # Week 8 is 56 days after baseline, and its window opens 7 days sooner.
  least_days_of_pills: 49
  end_of_study: DSCAT = 'DISPOSITION EVENT' and DSSCAT = 'STUDY PARTICIPATION'
  end_of_treatment: DSCAT = 'DISPOSITION EVENT' and DSSCAT = 'STUDY TREATMENT'

datasets:
  ADSL:
    source: DM
    keep: [ETHNIC]
    variables:
      SEX: {codelist: SEX}
      SITEID: {codelist: SITE}
    steps:
      - add_date: {name: RFICDT, source: RFICDTC}
      - add_lookup: {name: RANDDT, source: DS, value: date(DSSTDTC), where: DSDECOD = 'RANDOMIZED'}
        note: Randomization is at the baseline visit (4.3), so this is the plan's baseline date.
      - add_variable: {name: TRT01P, value: ARM}
        codelist: ARM
      - add_code: {name: TRT01PN, source: TRT01P, codelist: ARMN}
      - add_date: {name: TRTSDT, source: RFXSTDTC}
      - add_date: {name: TRTEDT, source: RFXENDTC}
      - add_flag: {name: ITTFL, where: RANDDT is not missing, otherwise: N}
      - for_each:
          - {name: ANTIDEP, label: Antidepressant Use, codes: YESNO}
          - {name: MILSERV, label: Served in the US Military, codes: YESNO}
          - {name: SCDISAB, label: Service-Connected Disability, codes: YESNO}
          - {name: EDULEVEL, label: Education, codes: EDUCATION}
        add_lookup: {name: $name, source: SC, value: SCSTRESC, where: SCTESTCD = '$name'}
        label: $label
        codelist: $codes

      # 5.2: the per-protocol population
      - for_each: [{week: 0, visit: Baseline}, {week: 4, visit: Week 4}]
        add_exists_flag:
          name: INJ${week}FL
          source: EC
          where: VISITNUM = $week and ECOCCUR = 'Y'
          otherwise: N
        label: Injection Received at $visit Flag
      - for_each: [{name: _DISP, test: DISPAMT}, {name: _TAKEN, test: TAKENAMT}]
        add_aggregate:
          name: $name
          source: DA
          value: DASTRESN
          statistic: sum
          where: DATESTCD = '$test' and VISITNUM <= 8
      - add_variable: {name: PILLPCT8, value: 100 * _TAKEN / _DISP}
        label: Pills Taken Through Week 8 (%)
      - add_analysis_set:
          name: PPROTFL
          reason: PPREAS
          requires:
            Not randomized: ITTFL = 'Y'
            No injection at baseline: INJ0FL = 'Y'
            No injection at Week 4: INJ4FL = 'Y'
            Stopped pills before Week 8: TRTEDT - RANDDT >= $least_days_of_pills
            Took too few pills: PILLPCT8 >= $least_percent_of_pills
        note: Pills must go on into the Week 8 window, or an early dropout could count as adherent.

      # 8.1: disposition
      - for_each:
          - {event: $end_of_study, status: EOSSTT, reason: DCSREAS}
          - {event: $end_of_treatment, status: EOTSTT, reason: DCTREAS}
        items:
          - add_lookup: {name: _$status, source: DS, value: DSDECOD, where: $event}
          - add_category:
              name: $status
              categories:
                COMPLETED: _$status = 'COMPLETED'
                DISCONTINUED: _$status is not missing and _$status != 'COMPLETED'
                ONGOING: _$status is missing
            only: ITTFL = 'Y'
          - add_variable: {name: $reason, value: _$status}
            only: $status = 'DISCONTINUED'
      - add_lookup: {name: SCRFREAS, source: DS, value: DSTERM, where: DSDECOD = 'SCREEN FAILURE'}
        label: Reason for Screen Failure
      - add_lookup: {name: EOSDT, source: DS, value: date(DSSTDTC), where: $end_of_study}
      - add_aggregate: {name: _SEEN, source: SV, value: date(SVSTDTC), statistic: max}
      - add_duration: {name: STUDYDUR, start: RANDDT, end: "coalesce(EOSDT, _SEEN)"}
        label: Participant Days
        note: A participant who is still in the study counts up to the last visit.

  ADSV:
    label: Visits Analysis Dataset
    kind: OTHER
    source: SV
    adsl: $subject_variables
    keys: [USUBJID, VISITNUM, ADT]
    keep: [VISIT]
    structure: One record per subject and visit held
    steps:
      - add_date: {name: ADT, source: SVSTDTC}
      - $by_visit

  ADDV:
    label: Protocol Deviations Analysis Dataset
    kind: OCCDS
    source: DV
    adsl: $subject_variables
    keys: [USUBJID, DVSEQ]
    keep: [DVTERM, DVDECOD, DVREAS, VISIT, DVSTDTC]
    variables: {DVREAS: {label: Reason for Deviation}}
    structure: One record per subject and deviation
    steps:
      - add_date: {name: ASTDT, source: DVSTDTC}
      - add_study_day: {name: ASTDY, date: ASTDT, reference: RANDDT}
