# yaml-language-server: $schema=../study.schema.json
# Sections 9.6.2 to 9.6.4: what is measured in the clinic.

sources:
  LB:
  RP:
  VS:
  EG:
  PE:

settings:
  screening_visit: {name: Screening, number: 0, collected: SCREENING}
  safety_visits:
    - $screening_visit
    - for_each: {week: [1, 2, 3, 4, 6, 8, 10, 13]}
      name: Week $week
      number: $week
      collected: WEEK $week
  scheduled_clinic_visit: VISITNUM in (0, 1, 2, 3, 4, 6, 8, 10, 13)
  # The Week 1 visit comes before the first dose, on the same day.
  before_dosing: ADT <= RANDDT
  after_dosing: ADT > TRTSDT
  vital_signs_baseline: $before_dosing
  weight_baseline: AVISIT = 'Screening'

codelists:
  LABVISIT: {0: Screening, 6: Week 6, 8: Week 8, 10: Week 10, 13: Week 13}
  VSPARAM:
    - Pulse Rate (BEATS/MIN)
    - Systolic Blood Pressure (mmHg)
    - Diastolic Blood Pressure (mmHg)
    - Weight (lb)
    - Weight (kg)

datasets:
  # 9.6.2: blood chemistry (Table 106, Listing 32, Figure 25)
  ADLB:
    label: Blood Chemistry Analysis Dataset
    source: LB
    where: LBCAT = 'CHEMISTRY'
    adsl: [$subject_variables, EOSSTT]
    keep: [VISITNUM, VISIT, LBTEST, LBSTRESC, LBSTRESU, LBSTAT]
    keys: [USUBJID, PARAMCD, ADT, LBSEQ]
    structure: One record per subject, parameter and sample
    steps:
      - add_parameters: {code: LBTESTCD, test: LBTEST, unit: LBSTRESU}
      - add_variable: {name: AVAL, value: LBSTRESN}
      - add_date: {name: ADT, source: LBDTC}
      - add_study_day:

      # An unscheduled sample stands for a visit that was missed through dropout.
      - for_each: [{name: _LASTWEEK, value: VISITNUM}, {name: _LASTSEEN, value: date(SVSTDTC)}]
        add_aggregate:
          {name: $name, source: SV, value: $value, statistic: max, where: $scheduled_clinic_visit}
      - add_variable: {name: _WEEK, value: "max(floor((ADT - RANDDT) / 7) + 1, _LASTWEEK + 1)"}
        only: >-
          not ($scheduled_clinic_visit) and EOSSTT = 'DISCONTINUED' and ADT > _LASTSEEN
          and _LASTWEEK < 13
      - add_category:
          name: AVISIT
          first_wins: true
          categories:
            Screening: VISIT = 'SCREENING' or RANDDT is missing or $before_dosing
            Week 6: VISIT = 'WEEK 6' or _WEEK <= 6
            Week 8: VISIT = 'WEEK 8' or _WEEK <= 8
            Week 10: VISIT = 'WEEK 10' or _WEEK <= 10
            Week 13: VISIT = 'WEEK 13' or _WEEK > 10
          otherwise: ""
        note: >-
          Section 9.6.2. A sample up to randomization repeats screening. An unscheduled sample after
          a dropout's last scheduled clinic visit stands for the first chemistry visit still to come.
          Any other unscheduled sample is only listed.
      - add_code: {name: AVISITN, source: AVISIT, codelist: LABVISIT}

      # Of repeated samples, the last one up to the visit is analysed.
      - add_lookup: {name: _VISITEND, source: SV, value: date(SVENDTC), by: [USUBJID, VISITNUM]}
      - add_variable: {name: _DAYSLATE, value: "max(ADT - _VISITEND, 0)"}
        only: AVISITN > 0
      - add_analysis_flag: {order: [_DAYSLATE, LBDTC desc]}
        note: >-
          Section 9.6.2. Of repeats, the last up to the day of the clinic visit is used. A repeat
          after that day is used only if the visit has no other result.
      - add_baseline: {where: AVISITN = 0 and ANL01FL = 'Y'}
      - add_change:

      - add_variable: {name: ANRLO, value: LBSTNRLO}
      - add_variable: {name: ANRHI, value: LBSTNRHI}
      - add_range_indicator:
      - add_recode: {name: RANGEFLG, source: ANRIND, values: {HIGH: H, LOW: L}, unlisted: blank}
        label: High or Low Result
      - add_category:
          name: LBEVAL
          first_wins: true
          categories:
            WNL: ANRIND = 'NORMAL' and LBCLSIG != 'Y'
            Abnormal, NCS: LBCLSIG = 'N'
            Abnormal, CS: LBCLSIG = 'Y'
        label: Evaluation of Result

  # 9.6.2 and 9.6.4: urine drugs, pregnancy and breath alcohol (Table 107, Listings 34 and 35)
  ADPOC:
    label: Point-of-Care Tests Analysis Dataset
    source: LB
    where: LBCAT != 'CHEMISTRY'
    adsl: $subject_variables
    keep: [VISITNUM, VISIT]
    keys: [USUBJID, PARAMCD, ADT, LBSEQ]
    structure: One record per subject, parameter and test
    steps:
      - add_variable: {name: PARAMCD, value: LBTESTCD}
      - add_recode:
          name: PARAM
          source: PARAMCD
          values:
            THC: THC
            COCAINE: Cocaine
            OPIATE: Opioids
            METHAMPH: Methamphetamine
            AMPHET: Amphetamine
            BNZDZPN: Benzodiazepines
            BUPREN: Buprenorphine
            METHDN: Methadone
            OXYCDN: Oxycodone
            MDMA: MDMA
            BARB: Barbiturates
            ETG: Ethyl Glucuronide
            HCG: Pregnancy
            ETHANOL: Blood Alcohol Concentration (%)
      - add_variable: {name: PARCAT1, value: LBCAT}
      - add_variable: {name: AVAL, value: LBSTRESN}
        only: PARAMCD = 'ETHANOL'
      - add_recode: {name: AVALC, source: LBSTRESC, values: {NEGATIVE: Negative, POSITIVE: Positive}}
        only: PARAMCD != 'ETHANOL'
      - add_flag: {name: DONEFL, where: LBSTAT is missing, otherwise: N}
        label: Test Performed Flag
        codelist: YESNO
      - add_date: {name: ADT, source: LBDTC}
      - add_datetime: {name: ADTM, source: LBDTC, impute: second}
      - add_study_day:
      - add_visits: {visits: $safety_visits}
      - add_criterion: {text: Positive, where: AVALC = 'Positive', otherwise: N}
        only: PARAMCD != 'ETHANOL'
      - add_criterion: {text: BAC > 0.000, where: AVAL > 0, otherwise: N}
        only: PARAMCD = 'ETHANOL'
      - add_analysis_flag: {order: [CRIT1FL desc, LBDTC desc, LBSEQ]}
        note: Where a test was repeated at a visit, a positive result counts.
      - add_flag:
          name: ANL02FL
          where: >-
            CRIT1FL is not missing and PARAMCD != 'ETG' and ($after_dosing or PARAMCD = 'ETHANOL')
        note: >-
          The results that Table 107 counts. Its title says any time in the study, but the text says
          after the start of treatment for urine (9.6.2), and any clinic visit for alcohol (9.6.4).

  # 9.9: birth control, beside the visit's pregnancy test (Listing 33)
  ADRP:
    label: Birth Control Analysis Dataset
    source: RP
    where: RPTESTCD = 'BCMETHOD'
    adsl: $subject_variables
    keep: [VISITNUM, VISIT]
    keys: [USUBJID, PARAMCD, ADT, RPSEQ]
    structure: One record per subject, visit and method
    steps:
      - add_parameters: {code: RPTESTCD, test: RPTEST}
      - add_variable: {name: AVALC, value: proper(RPSTRESC)}
      - add_date: {name: ADT, source: RPDTC}
      - add_visits: {visits: $safety_visits}
      - for_each:
          - {name: PREGDT, value: ADT, label: Date of Pregnancy Test}
          - {name: PREGRES, value: AVALC, label: Result of Pregnancy Test}
        add_lookup:
          name: $name
          source: ADPOC
          value: $value
          by: [USUBJID, VISITNUM]
          where: PARAMCD = 'HCG' and AVALC is not missing
          order: [AVALC desc, ADT desc]
        label: $label
      - add_flag: {name: PREGDNFL, where: PREGRES is not missing, otherwise: N}
        label: Pregnancy Test Performed Flag
        codelist: YESNO

  # 9.6.3: vital signs and weight (Table 102, Listing 36)
  ADVS:
    label: Vital Signs Analysis Dataset
    source: VS
    adsl: $subject_variables
    keep: [VISITNUM, VISIT]
    keys: [USUBJID, PARAMCD, ADT, VSSEQ]
    structure: One record per subject, parameter and measurement
    variables:
      PARAM: {codelist: VSPARAM}
    steps:
      - add_parameters: {code: VSTESTCD, test: VSTEST, unit: VSSTRESU}
      - add_variable: {name: AVAL, value: VSSTRESN}
      - add_date: {name: ADT, source: VSDTC}
      - add_parameter_records:
          code: WEIGHTLB
          parameter: Weight (lb)
          value: WEIGHT / 0.45359237
          by: [USUBJID, VSSEQ]
          keep: [ADT, VISITNUM, VISIT, VSDTC]
        note: Table 102 is in pounds, and Listing 36 in kilograms.
      - add_study_day:
      - add_visits: {visits: $safety_visits}
      - add_analysis_flag: {order: [VSDTC desc, VSSEQ desc]}
      - add_baseline: {where: $vital_signs_baseline, order: [VSDTC, VSSEQ]}
        only: PARAMCD not in ('WEIGHT', 'WEIGHTLB')
        note: >-
          Section 9.6.3 sets change from baseline apart from change from screening, so baseline is
          the last value before the first dose, though the shell shows a change at Week 1.
      - add_baseline: {where: $weight_baseline, order: [VSDTC, VSSEQ]}
        only: PARAMCD in ('WEIGHT', 'WEIGHTLB')
      - add_change:

  # 9.6.3: ECG (Table 105)
  ADEG:
    label: ECG Analysis Dataset
    source: EG
    where: EGTESTCD = 'INTP'
    adsl: $subject_variables
    keep: [VISITNUM, VISIT]
    keys: [USUBJID, PARAMCD, ADT, EGSEQ]
    structure: One record per subject and ECG
    steps:
      - add_parameters: {code: EGTESTCD, test: EGTEST}
      - add_category:
          name: AVALC
          categories:
            Normal: EGSTRESC = 'NORMAL'
            Abnormal, Not Clinically Significant: EGSTRESC = 'ABNORMAL' and EGCLSIG = 'N'
            Abnormal, Clinically Significant: EGSTRESC = 'ABNORMAL' and EGCLSIG = 'Y'
      - add_date: {name: ADT, source: EGDTC}
      - add_study_day:
      - add_visits:
          visits:
            - $screening_visit
            - {name: End of Study, number: 13, collected: [WEEK 13, EARLY TERMINATION]}
      - add_analysis_flag: {order: [EGDTC desc, EGSEQ desc]}

  # 3.3.4: physical examination and the nasal mucosa (Table 103, Listing 13)
  ADPE:
    label: Physical Examination Analysis Dataset
    source: PE
    adsl: $subject_variables
    keep: [VISITNUM, VISIT, PEORRES]
    keys: [USUBJID, PARAMCD, ADT, PESEQ]
    structure: One record per subject, body system and examination
    steps:
      - add_parameters: {code: PETESTCD, test: PETEST}
      - add_category: {name: AVALC, categories: {Normal: PESTRESC = 'NORMAL'}, otherwise: Abnormal}
      - add_date: {name: ADT, source: PEDTC}
      - add_study_day:
      - add_visits: {visits: $safety_visits}
      - add_criterion: {text: Abnormal finding, where: AVALC = 'Abnormal', otherwise: N}
      - add_flag: {name: ANL02FL, where: PARAMCD = 'NASAL' and AVALC is not missing and $after_dosing}
        note: The examinations that Table 103 counts, being those of treatment and follow-up (3.3.4).
