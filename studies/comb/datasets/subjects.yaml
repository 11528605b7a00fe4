# yaml-language-server: $schema=../study.schema.json
# Sections 4, 6.1.6 and 6.1.7, Appendices D and E: subjects, analysis sets and deviations.

sources:
  DM:
  DS:
  SC:
  SV:
  DA:
  DV:

codelists:
  SEX: {M: Male, F: Female}
  YESNO: {Y: "Yes", N: "No"}
  CIVIL: {MARRIED OR COHABITING: Married or cohabiting, SINGLE: Single, DIVORCED: Divorced, WIDOWED: Widowed}
  EDUCATION:
    COMPULSORY: Compulsory school (grundskola)
    UPPER SECONDARY: Upper secondary school (gymnasium)
    UNIVERSITY UP TO 3 YEARS: University, up to 3 years
    UNIVERSITY OVER 3 YEARS: University, over 3 years
    OTHER: Other

settings:
  # Appendix D, in capsules: the first kit, all seven kits, a full course, and the most returned.
  imp_1: {imp: 1, first_kit: 11, supply: 221, course: 179, most_returned: 78}
  imp_2: {imp: 2, first_kit: 7, supply: 217, course: 175, most_returned: 77}
  later_kit: 35
  ineligible: DVDECOD = 'ELIGIBILITY'
  important: DVCAT = 'IMPORTANT'

datasets:
  ADSL:
    source: DM
    variables:
      SEX: {codelist: SEX}
    steps:
      - add_date: {name: RFICDT, source: RFICDTC}
      - add_lookup: {name: RANDDT, source: DS, value: date(DSSTDTC), where: DSDECOD = 'RANDOMIZED'}
      - add_flag: {name: RANDFL, where: RANDDT is not missing, otherwise: N}
      - add_variable: {name: TRT01P, value: ARM}
        only: RANDFL = 'Y'
        codelist: ARM
      - add_code: {name: TRT01PN, source: TRT01P, codelist: ARMN}
      - for_each: [{drug: VAR, name: Varenicline}, {drug: BUP, name: Bupropion}]
        add_flag: {name: "${drug}FL", where: "TRT01P contains ('$drug')", otherwise: N}
        only: RANDFL = 'Y'
        label: Randomized to $name Flag
      - add_date: {name: TRTSDT, source: RFXSTDTC}
      - add_date: {name: TRTEDT, source: RFXENDTC}
      - add_aggregate: {name: LSTVISDT, source: SV, value: date(SVSTDTC), statistic: max, where: VISITNUM <= 9}
        label: Date of Last Visit up to Visit 9

      # Appendix E
      - for_each:
          - {name: MARISTAT, label: Civil Status, codes: CIVIL}
          - {name: EDULEVEL, label: Education, codes: EDUCATION}
          - {name: FAMHIST, label: Family History of Alcohol Abuse, codes: YESNO}
        add_lookup: {name: $name, source: SC, value: SCSTRESC, where: SCTESTCD = '$name'}
        label: $label
        codelist: $codes
      - add_lookup: {name: _DEBUT, source: SC, value: SCSTRESC, where: SCTESTCD = 'DEBUTAGE'}
      - add_variable: {name: DEBUTAGE, value: number(_DEBUT)}
        label: Age at Alcohol Debut (years)
      - add_lookup: {name: WEIGHTBL, source: VS, value: VSSTRESN, where: VSTESTCD = 'WEIGHT' and VISITNUM = 1}
        label: Body Weight (kg)

      # 4.1.1, 4.1.3 and 4.2.2
      - add_exists_flag: {name: INELIGFL, source: DV, where: $ineligible, otherwise: N}
        label: Randomized in Error Flag
      - add_exists_flag: {name: _SCREEN, source: SV, where: VISITNUM = 1}
      - add_analysis_set:
          name: MITTFL
          reason: MITTREAS
          requires:
            Not randomized: RANDFL = 'Y'
            Not eligible: INELIGFL = 'N'
            No screening visit: _SCREEN = 'Y'
            No dose taken: TRTSDT is not missing
        label: Modified Intention-to-Treat Set Flag
      - add_exists_flag: {name: _EVENT, source: AE, where: AESTDTC >= this.RFXSTDTC}
        only: not (LSTVISDT >= TRTSDT)
      - add_analysis_set:
          name: SAFFL
          reason: SAFREAS
          requires:
            Not randomized: RANDFL = 'Y'
            Not eligible: INELIGFL = 'N'
            No dose taken: TRTSDT is not missing
            No data after dosing: LSTVISDT >= TRTSDT or _EVENT = 'Y'
        note: >-
          Data after dosing are a visit or an adverse event. Section 4.2.2 takes a subject who was
          randomized in error out of every set, and so out of this one.

      # Appendix D
      - for_each: [$imp_1, $imp_2]
        items:
          - add_aggregate:
              name: _TAKEN$imp
              source: DA
              value: $first_kit * (DASPID = '1') + $later_kit * (DASPID != '1') - DASTRESN
              statistic: sum
              where: DATESTCD = 'RETAMT' and DACAT = 'IMP $imp'
          - add_variable: {name: "IMP${imp}RET", value: "$supply - coalesce(_TAKEN$imp, 0)"}
            only: TRTSDT is not missing
            label: IMP $imp Capsules Returned
            note: >-
              A kit that was never given out or never counted is taken as returned in full, or a
              subject who left early would pass the pill count.
          - add_variable: {name: "IMP${imp}PCT", value: "100 * ($supply - IMP${imp}RET) / $course"}
            label: IMP $imp Capsules Taken (% of Planned)

      # 4.1.2
      - for_each:
          - set: 1
            name: PEth
            source: LB
            result: LBTESTCD = 'PETH' and (LBSTRESN is not missing or $below_limit)
          - set: 2
            name: TLFB
            source: SU
            result: $followback and SUDOSE is not missing and date(SUDTC) - date(SUSTDTC) <= $look_back
        items:
          - for_each:
              - {at: 1, visits: VISITNUM = 1}
              - {at: 4, visits: VISITNUM = 4}
              - {at: 56, visits: "VISITNUM in (5, 6)"}
              - {at: 78, visits: "VISITNUM in (7, 8)"}
            add_exists_flag: {name: "_SET${set}V$at", source: $source, where: $visits and $result}
          - add_analysis_set:
              name: PPROT${set}FL
              reason: PP${set}REAS
              requires:
                Not in the mITT set: MITTFL = 'Y'
                Too few capsules of IMP 1: IMP1RET <= $imp_1.most_returned
                Too few capsules of IMP 2: IMP2RET <= $imp_2.most_returned
                No result at screening: _SET${set}V1 = 'Y'
                No result at Visit 4: _SET${set}V4 = 'Y'
                No result at Visit 5 or 6: _SET${set}V56 = 'Y'
                No result at Visit 7 or 8: _SET${set}V78 = 'Y'
            label: Per-Protocol Set $set ($name) Flag
            note: >-
              The 80% rule is the count of Appendix D, which covers all seven kits, although
              section 4.1.2 ends the period at Visit 8.

      # 6.1.6
      - add_lookup: {name: _END, source: DS, value: DSDECOD, where: DSCAT = 'DISPOSITION EVENT'}
      - add_category:
          name: EOSSTT
          categories:
            COMPLETED: _END = 'COMPLETED'
            DISCONTINUED: _END is not missing and _END != 'COMPLETED'
            ONGOING: _END is missing
        only: RANDFL = 'Y'
      - add_variable: {name: DCSREAS, value: _END}
        only: EOSSTT = 'DISCONTINUED'
      - add_lookup: {name: SCRFREAS, source: DS, value: DSTERM, where: DSDECOD = 'SCREEN FAILURE'}
        label: Reason for Screen Failure

  # 6.1.7
  ADDV:
    label: Protocol Deviations Analysis Dataset
    kind: OCCDS
    source: DV
    adsl: $subject_variables
    keys: [USUBJID, DVSEQ]
    keep: [DVTERM, DVDECOD, DVSTDTC]
    structure: One record per subject and deviation
    steps:
      - add_date: {name: ASTDT, source: DVSTDTC}
      - add_study_day: {name: ASTDY, date: ASTDT}
      - add_flag: {name: IMPORTFL, where: $important, otherwise: N}
        label: Important Deviation Flag
        codelist: YESNO
