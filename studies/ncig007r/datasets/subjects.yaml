# yaml-language-server: $schema=../study.schema.json
# Sections 4, 9.2, 9.3 and 9.10: who took part, for how long, and who they were.

sources:
  DM:
  DS:
  SC:
  SV:
  IE:
  DV:

codelists:
  YESNO: {Y: "Yes", N: "No"}
  SEX: {M: Male, F: Female}
  RACE:
    WHITE: White
    BLACK OR AFRICAN AMERICAN: African-American or Black
    ASIAN: Asian
    NATIVE HAWAIIAN OR OTHER PACIFIC ISLANDER: Native Hawaiian or Other Pacific Islander
    AMERICAN INDIAN OR ALASKA NATIVE: American Indian or Alaskan Native
    MULTIPLE: More than one race
    UNKNOWN: Unknown
    NOT REPORTED: Not reported
    OTHER: Other
  ETHNIC:
    HISPANIC OR LATINO: Hispanic or Latino
    NOT HISPANIC OR LATINO: Not Hispanic or Latino
    NOT REPORTED: Not reported
    UNKNOWN: Unknown

settings:
  end_of_study: DSCAT = 'DISPOSITION EVENT' and DSSCAT = 'STUDY PARTICIPATION'
  end_of_treatment: DSCAT = 'DISPOSITION EVENT' and DSSCAT = 'STUDY TREATMENT'
  # In the order of Table 1.
  reasons:
    LOST TO FOLLOW-UP: Lost to follow-up
    DEATH: Died
    ADVERSE EVENT: Adverse event
    LOGISTICAL OR PRACTICAL REASONS: Logistical or practical reasons
    LACK OF EFFICACY: Lack of perceived efficacy
    CONFINEMENT IN A CONTROLLED ENVIRONMENT: Confinement in a controlled environment
    WITHDRAWAL BY SUBJECT: Subject withdrew consent
    CLINICAL DETERIORATION: Clinical deterioration
    PREFERS ANOTHER TREATMENT: Prefers another treatment
    NON-COMPLIANCE WITH STUDY SCHEDULE: Protocol non-compliance
    OTHER: Other reason
    SCREEN FAILURE: Screen failure
    MISSING: Missing
  high_school_years: 12
  counted_as_married: MARITAL = 'Legally Married'
  counted_as_employed: >-
    EMPLOY in ('Full-time, 35 hours a week or more', 'Part-time regular', 'Part-time irregular',
    'Military Service')

datasets:
  ADSL:
    source: DM
    keep: [ACTARM, ETHNIC, DTHFL]
    variables:
      SEX: {codelist: SEX}
      RACE: {codelist: RACE}
      ETHNIC: {codelist: ETHNIC}
      ARM: {codelist: ARM}
      ACTARM: {codelist: ARM}
      FASFL: {codelist: YESNO}
      RANDFL: {codelist: YESNO}
    steps:
      # Enrolment and treatment (Listing 2)
      - add_date: {name: RFICDT, source: RFICDTC}
      - add_exists_flag: {name: _UNMET, source: IE}
      - add_flag: {name: ELIGFL, where: _UNMET is missing, otherwise: N}
        label: Met All Eligibility Criteria Flag
        codelist: YESNO
      - add_lookup: {name: RANDDT, source: DS, value: date(DSSTDTC), where: DSDECOD = 'RANDOMIZED'}
      - add_lookup: {name: KITNUM, source: DS, value: DSREFID, where: DSDECOD = 'RANDOMIZED'}
        label: Kit Number
      - add_variable: {name: TRT01P, value: ARM}
        codelist: ARM
      - add_code: {name: TRT01PN, source: TRT01P, codelist: ARMN}
      - add_variable: {name: TRT01A, value: ACTARM}
        codelist: ARM
      - add_code: {name: TRT01AN, source: TRT01A, codelist: ARMN}
      - add_date: {name: TRTSDT, source: RFXSTDTC}
      - add_date: {name: TRTEDT, source: RFXENDTC}
      - add_duration: {name: TRTDURD, start: TRTSDT, end: TRTEDT}

      # 4: analysis sets (Listing 5)
      - add_flag: {name: RANDFL, where: RANDDT is not missing, otherwise: N}
      - add_analysis_set:
          name: FASFL
          reason: FASREAS
          requires:
            Not randomized: RANDFL = 'Y'
            Took no study medication: TRTSDT is not missing
      - add_flag: {name: SAFFL, where: FASFL = 'Y', otherwise: N}
        note: The full analysis set serves for safety as well as efficacy (section 4).

      # 9.2: disposition (Table 1, Listing 1)
      - add_lookup: {name: EOSDT, source: DS, value: date(DSSTDTC), where: $end_of_study}
      - add_study_day: {name: EOSDAY, date: EOSDT, reference: RANDDT, day_zero: true}
        label: End of Study Day, Counted from Day 0
        note: Day 0 is the day of randomization.
      - for_each:
          - {status: EOSSTT, reason: DCSREAS, detail: DCSREASP, event: $end_of_study, of: RFICDT}
          - {status: EOTSTT, reason: DCTREAS, detail: DCTREASP, event: $end_of_treatment, of: TRTSDT}
        items:
          - add_lookup:
              {name: _$status, source: DS, value: "coalesce(DSDECOD, 'MISSING')", where: $event}
          - add_category:
              name: $status
              first_wins: true
              categories:
                COMPLETED: _$status = 'COMPLETED'
                DISCONTINUED: _$status is not missing
                ONGOING: $of is not missing
          - add_recode: {name: $reason, source: _$status, values: $reasons}
            only: $status = 'DISCONTINUED'
          - add_lookup: {name: $detail, source: DS, value: DSTERM, where: $event and DSDECOD = 'OTHER'}
      - add_flag: {name: SCRNFFL, where: DCSREAS = 'Screen failure', otherwise: N}
        label: Screen Failure Flag
        codelist: YESNO
      - add_exists_flag: {name: COMPLFL, source: SV, where: VISIT = 'WEEK 13', otherwise: N}
        codelist: YESNO
        note: The visit may be in the clinic or by telephone (Table 1).
      - add_flag:
          name: DCTSTYFL
          where: EOTSTT = 'DISCONTINUED' and EOSSTT != 'DISCONTINUED'
          otherwise: N
        label: Stopped Medication, Stayed in Study Flag
        codelist: YESNO
      - add_flag:
          name: DCTOUTFL
          where: EOTSTT = 'DISCONTINUED' and EOSSTT = 'DISCONTINUED'
          otherwise: N
        label: Stopped Medication, Left Study Flag
        codelist: YESNO
      - add_variable: {name: LSTWEEK, value: "13"}
        only: COMPLFL = 'Y'
        label: Last Study Week of Participation
      - add_variable: {name: LSTWEEK, value: "min(floor(EOSDAY / 7) + 1, 12)"}
        only: COMPLFL = 'N' and EOSDAY is not missing
        note: A subject takes part in the week of leaving, and in Week 13 only by its visit.
      - add_date: {name: DTHDT, source: DTHDTC}
      - add_lookup: {name: DTHCAUS, source: AE, value: AEDECOD, where: AESDTH = 'Y', order: AESEQ}
      - add_exists_flag: {name: CONFFL, source: HO, otherwise: N}
        label: Ever Confined or Incarcerated Flag
        codelist: YESNO
      - add_aggregate: {name: CONFNUM, source: HO, value: HOSTDTC, statistic: count}
        label: Number of Confinements
      - add_lookup: {name: CONFSDT, source: HO, value: date(HOSTDTC), order: [HOSTDTC, HOENDTC desc]}
        label: Start Date of First Confinement
      - add_lookup: {name: CONFEDT, source: HO, value: date(HOENDTC), order: [HOSTDTC, HOENDTC desc]}
        label: End Date of First Confinement

      # 9.3: demographics (Table 11, Listing 6)
      - add_recode:
          name: RACEGR1
          source: RACE
          values:
            WHITE: White
            BLACK OR AFRICAN AMERICAN: African-American or Black
            ASIAN: Asian
            NATIVE HAWAIIAN OR OTHER PACIFIC ISLANDER: Native Hawaiian or Other Pacific Islander
            AMERICAN INDIAN OR ALASKA NATIVE: American Indian or Alaskan Native
            MULTIPLE: More than one race
            UNKNOWN: Unknown or not reported
            NOT REPORTED: Unknown or not reported
            OTHER: Other
        note: Table 11 has two rows that would hold another race; it is counted under Other.
      - add_category:
          name: RACEETH
          first_wins: true
          categories:
            White: RACE = 'WHITE' and ETHNIC != 'HISPANIC OR LATINO'
            Black: RACE = 'BLACK OR AFRICAN AMERICAN' and ETHNIC != 'HISPANIC OR LATINO'
            Hispanic: ETHNIC = 'HISPANIC OR LATINO'
            Other: RACE is not missing
        label: Race/Ethnicity
      - add_lookup: {name: EDUCYRS, source: SC, value: SCSTRESN, where: SCTESTCD = 'EDULEVEL'}
        label: Education (years)
      - add_category:
          name: EDUCGR1
          categories:
            High school or less: EDUCYRS <= $high_school_years
            More than high school: EDUCYRS > $high_school_years
        label: Education
      - for_each: {test: [MARISTAT, EMPSTAT, INCOME, OCCUP]}
        add_lookup: {name: _$test, source: SC, value: SCSTRESC, where: SCTESTCD = '$test'}
      - add_recode:
          name: MARITAL
          source: _MARISTAT
          values:
            LEGALLY MARRIED: Legally Married
            LIVING WITH PARTNER: Living with Partner / Cohabiting
            WIDOWED: Widowed
            SEPARATED: Separated
            DIVORCED: Divorced
            NEVER MARRIED: Never Married
            UNKNOWN: Unknown
        label: Marital Status
      - add_category: {name: MARITGR1, categories: {Married: $counted_as_married}, otherwise: Not Married}
        only: MARITAL != 'Unknown'
        label: Marital Status Group
        note: The plan does not define the two groups.
      - add_recode:
          name: EMPLOY
          source: _EMPSTAT
          values:
            FULL-TIME: Full-time, 35 hours a week or more
            PART-TIME REGULAR: Part-time regular
            PART-TIME IRREGULAR: Part-time irregular
            STUDENT: Student
            MILITARY SERVICE: Military Service
            UNEMPLOYED: Unemployed
            RETIRED OR DISABLED: Retired/Disabled
            HOMEMAKER: Homemaker
            CONTROLLED ENVIRONMENT: In controlled environment
            UNKNOWN: Unknown
        label: Employment Pattern (last 30 days)
      - add_category: {name: EMPLGR1, categories: {Employed: $counted_as_employed}, otherwise: Unemployed}
        only: EMPLOY != 'Unknown'
        label: Employment
        note: The plan does not define the two groups.
      - add_recode:
          name: INCOME
          source: _INCOME
          values:
            0-15000: $$0-$$15,000
            15001-30000: $$15,001-$$30,000
            30001-45000: $$30,001-$$45,000
            45001-60000: $$45,001-$$60,000
            60001-75000: $$60,001-$$75,000
            75001-90000: $$75,001-$$90,000
            90001-105000: $$90,001-$$105,000
            105001-120000: $$105,001-$$120,000
            OVER 120000: ">$$120,000"
        label: Income
      - add_recode:
          name: OCCUP
          source: _OCCUP
          values:
            EXECUTIVE: Corporate Executive or Major Professional
            MANAGER: Business Manager or Minor Professional
            ADMINISTRATOR: Business Administrator, Small Business Owner, or Semi-professional
            CLERICAL: Clerical Worker, Sales, or Technician
            SKILLED: Skilled Worker
            SEMI-SKILLED: Semi-skilled Worker
            UNSKILLED: Unskilled Worker
            OTHER: Other Occupation
            UNEMPLOYED: Unemployed (not paid for services)
            NEVER WORKED: Never Worked
        label: Occupation

  # 9.2 and 9.7: retention and missing observations (Table 9)
  ADPART:
    label: Research Participation Analysis Dataset
    adsl: [$subject_variables, LSTWEEK]
    keys: [USUBJID, PARAMCD, AVISITN]
    steps:
      - add_expected_records:
          subjects: ADSL
          windows: [$weekly_windows, {name: Week 13, number: 13, anchor: RANDDT, weeks: 13}]
          parameters: {INSTUDY: Took Part in the Week}
      - add_flag: {name: _YES, where: LSTWEEK >= AVISITN, otherwise: N}
        only: PARAMCD = 'INSTUDY' and LSTWEEK is not missing
      - add_variable: {name: _YES, value: "'Y'"}
        only: PARAMCD = 'INSTUDY' and LSTWEEK is missing and cutoff() is not missing
      - add_expected_records:
          subjects: ADSL
          windows: $weekly_windows
          parameters: {DRINKOBS: Drinking Observed in the Week}
      - add_exists_flag:
          name: _YES
          source: ADTLFB
          by: [USUBJID, AVISITN]
          where: PARAMCD = 'PHDD' and AVAL is not missing
          otherwise: N
        only: PARAMCD = 'DRINKOBS'
      - add_variable: {name: AVALC, value: _YES}
        codelist: YESNO
      - add_recode: {name: AVAL, source: AVALC, values: {Y: 1, N: 0}}

  # 9.10: screen failures (Table 2, Listing 3)
  ADIE:
    label: Unmet Eligibility Criteria Dataset
    kind: OTHER
    source: IE
    adsl: [$subject_variables, SCRNFFL]
    keep: [IETESTCD, IETEST]
    keys: [USUBJID, IESEQ]
    structure: One record per subject and criterion not met
    steps:
      - add_recode: {name: ACAT1, source: IECAT, values: {INCLUSION: Inclusion, EXCLUSION: Exclusion}}

  # 9.2: protocol deviations (Listing 4)
  ADDV:
    label: Protocol Deviations Analysis Dataset
    kind: OCCDS
    source: DV
    adsl: $subject_variables
    keep: [DVTERM, DVDECOD]
    keys: [USUBJID, DVSEQ]
    structure: One record per subject and deviation
    steps:
      - add_date: {name: ASTDT, source: DVSTDTC}
      - add_recode:
          name: ACAT1
          source: DVDECOD
          values:
            ELIGIBILITY CRITERIA NOT MET: Inclusion or exclusion criteria not met
            SOURCE DOCUMENTATION NOT AVAILABLE: Source documentation not available
            PREGNANCY TEST NOT PERFORMED: Pregnancy test not performed
            DATA NOT OBTAINED OR OBTAINED LATE: Data missed or late through site error
            INFORMED CONSENT DEVIATION: Informed consent deviation
            AE/SAE REPORTING DEVIATION: AE/SAE reporting deviation
            OTHER: Other deviation
