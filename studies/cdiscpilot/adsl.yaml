# yaml-language-server: $schema=study.schema.json
datasets:
  ADSL:
    source: DM
    where: ARMCD != 'Scrnfail'
    keep: [ACTARM, ETHNIC, DTHFL, RFSTDTC, RFENDTC]
    variables:
      SEX: {codelist: SEX}
      ARM: {codelist: ARM}
      ACTARM: {codelist: ARM}
    steps:
      # Treatment
      - add_variable: {name: TRT01P, value: ARM}
        codelist: ARM
      - add_code: {name: TRT01PN, source: TRT01P, codelist: ARMN}
      - add_variable: {name: TRT01A, value: ARM}
        codelist: ARM
        note: ACTARM is not used, as it puts high-dose subjects who left during titration on the low dose.
      - add_code: {name: TRT01AN, source: TRT01A, codelist: ARMN}
      - add_lookup: {name: TRTSDT, source: SV, value: date(SVSTDTC), where: VISITNUM = 3}
      - add_lookup: {name: TRTEDT, source: EX, value: date(EXENDTC), order: [EXSTDTC, EXSEQ], pick: last}
      - add_lookup: {name: TRTEDT, source: DS, value: date(DSSTDTC), where: $disposition}
        only: TRTEDT is missing
      - add_duration: {name: TRTDURD, start: TRTSDT, end: TRTEDT}

      # Disposition
      - add_date: {name: RFENDT, source: RFENDTC}
        label: Date of Discontinuation/Completion
      - add_lookup: {name: DCDECOD, source: DS, value: DSDECOD, where: $disposition}
        label: Standardized Disposition Term
      - add_category:
          name: EOSSTT
          categories: {COMPLETED: DCDECOD = 'COMPLETED', ONGOING: DCDECOD is missing}
          otherwise: DISCONTINUED
      - add_variable: {name: DCSREAS, value: DCDECOD}
        only: EOSSTT = 'DISCONTINUED'

      # Analysis sets
      - add_flag: {name: ITTFL, where: ARMCD is not missing, otherwise: N}
      - add_flag: {name: SAFFL, where: ITTFL = 'Y' and TRTSDT is not missing, otherwise: N}
      - for_each: [{flag: _ADAS, test: ACTOT}, {flag: _CIBIC, test: CIBIC}]
        add_exists_flag: {name: $flag, source: QS, where: QSTESTCD = '$test' and VISITNUM > 3}
      - add_analysis_set:
          name: EFFFL
          reason: EFFREAS
          requires:
            Not treated: SAFFL = 'Y'
            No ADAS-Cog after baseline: _ADAS = 'Y'
            No CIBIC+ after baseline: _CIBIC = 'Y'
        label: Efficacy Population Flag
      - for_each: [{week: 8, visit: 8}, {week: 16, visit: 10}, {week: 24, visit: 12}]
        add_exists_flag:
          name: COMP${week}FL
          source: SV
          where: VISITNUM = $visit and date(SVSTDTC) <= this.RFENDT
          otherwise: N
        label: Completers of Week $week Population Flag

      # Demographics
      - add_site_group: {fewest_per_arm: 3, pooled: "900"}
      - add_category:
          name: AGEGR1
          code: AGEGR1N
          categories: {"<65": AGE < 65, "65-80": 65 <= AGE <= 80, ">80": AGE > 80}
      - add_category:
          name: RACEGR1
          code: RACEGR1N
          first_wins: true
          categories:
            Caucasian: RACE = 'WHITE' and ETHNIC != 'HISPANIC OR LATINO'
            African Descent: RACE = 'BLACK OR AFRICAN AMERICAN' and ETHNIC != 'HISPANIC OR LATINO'
            Hispanic: ETHNIC = 'HISPANIC OR LATINO'
          otherwise: Other
      - add_lookup: {name: EDUCLVL, source: SC, value: SCSTRESN, where: SCTESTCD = 'EDLEVEL'}
        label: Years of Education

      # Baseline characteristics
      - for_each:
          - {name: HEIGHTBL, test: HEIGHT, visit: 1, label: Baseline Height (cm)}
          - {name: WEIGHTBL, test: WEIGHT, visit: 3, label: Baseline Weight (kg)}
        add_lookup:
          name: $name
          source: VS
          value: round(VSSTRESN, 1)
          where: VSTESTCD = '$test' and VISITNUM = $visit
        label: $label
      - add_variable:
          name: BMIBL
          value: round(WEIGHTBL / (HEIGHTBL / 100) ** 2, 1)
        label: Baseline BMI (kg/m^2)
      - add_category:
          name: BMIBLGR1
          categories: {"<25": BMIBL < 25, "25-<30": 25 <= BMIBL < 30, ">=30": BMIBL >= 30}
        label: Pooled Baseline BMI Group 1
      - add_category:
          name: BMIBLGR2
          categories:
            "<25": BMIBL < 25 or BMIBL is missing
            "25-<30": 25 <= BMIBL < 30
            ">=30": BMIBL >= 30
        label: Pooled Baseline BMI Group 2
        note: This is the grouping of the 2006 study report, which counts a missing BMI under <25.
      - add_lookup: {name: VISIT1DT, source: SV, value: date(SVSTDTC), where: VISITNUM = 1}
        label: Date of Visit 1
      - add_lookup: {name: DISONSDT, source: MH, value: date(MHSTDTC), where: MHCAT = 'PRIMARY DIAGNOSIS'}
        label: Date of Onset of Disease
      - add_duration: {name: DURDIS, start: DISONSDT, end: VISIT1DT, unit: months, decimals: 1}
        label: Duration of Disease (Months)
      - add_category: {name: DURDSGR1, categories: {"<12": DURDIS < 12, ">=12": DURDIS >= 12}}
        label: Pooled Disease Duration Group 1
      - add_aggregate:
          name: MMSETOT
          source: QS
          value: QSSTRESN
          statistic: sum
          where: QSCAT = 'MINI-MENTAL STATE'
          min_count: 6
        label: MMSE Total

settings:
  disposition: DSCAT = 'DISPOSITION EVENT'
  # What every other dataset takes from ADSL.
  subject_variables: [SITEID, AGE, AGEGR1, AGEGR1N, RACE, SEX, TRTSDT, TRTEDT]
  planned_treatment: {TRTP: TRT01P, TRTPN: TRT01PN}
  actual_treatment: {TRTA: TRT01A, TRTAN: TRT01AN}
