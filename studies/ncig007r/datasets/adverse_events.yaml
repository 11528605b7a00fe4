# yaml-language-server: $schema=../study.schema.json
# Section 9.6.1: adverse events (Tables 89 to 100, Listings 26 to 29).

sources:
  AE:
    supplemental: true
    # Early in the trial no event has these qualifiers.
    optional: [AEACTION, AEDISCON, AEADMDTC, AEDISDTC, AEABATE, AERECUR]
    labels:
      AEACTION: Action Taken Due to Event
      AEDISCON: Led to Discontinuation of Study
      AEABATE: Abated After Study Drug Stopped
      AERECUR: Reappeared After Rechallenge

settings:
  related: AEREL in ('POSSIBLY', 'PROBABLY', 'DEFINITELY') or AEREL is missing
  adverse_event_periods:
    Before treatment: {end: RANDDT - 1}
    Weeks 1-2: {start: RANDDT, end: RANDDT + 13}
    Weeks 3-12: {start: RANDDT + 14, end: RANDDT + 83}
    Follow-up: {start: RANDDT + 84}

codelists:
  # The numbers that the listings print.
  SEVCODE: {1: Mild, 2: Moderate, 3: Severe, 4: Life-threatening}
  RELCODE: {1: Unrelated, 2: Unlikely, 3: Possibly, 4: Probably, 5: Definitely}
  YESNONA: {Y: "Yes", N: "No", NA: n/a}

datasets:
  ADAE:
    source: AE
    adsl: [$subject_variables, {TRTA: TRT01A, TRTAN: TRT01AN}, SAFFL, DTHDT, DTHCAUS]
    keep: [AETOXGR, AEACN, AEOUT, AESCONG, AESDISAB, AESDTH, AESHOSP, AESLIFE, AESMIE, AEACTION,
           AEABATE, AERECUR]
    structure: One record per subject and adverse event
    variables:
      AESER: {codelist: YESNO}
      AEABATE: {codelist: YESNONA}
      AERECUR: {codelist: YESNONA}
    steps:
      # Dates
      - add_date: {name: AENDT, source: AEENDTC}
      - add_date: {name: ASTDT, source: AESTDTC, impute: month, prefer: TRTSDT, not_after: AENDT}
        note: The plan has no rule for partial dates. This one counts an event wherever it could count.
      - add_study_day: {name: ASTDY, date: ASTDT}
      - add_study_day: {name: AENDY, date: AENDT}
      - add_study_day: {name: ASTDAY, date: ASTDT, reference: RANDDT, day_zero: true}
        only: ASTDTF is missing
        label: Start Day, Counted from Day 0
      - add_study_day: {name: AENDAY, date: AENDT, reference: RANDDT, day_zero: true}
        label: Stop Day, Counted from Day 0
      - add_duration: {name: ADURN, start: ASTDT, end: AENDT, unit_variable: ADURU}
        only: ASTDTF is missing
      - add_treatment_emergent_flag:
        note: Safety covers the whole of treatment and follow-up (3.3.4), so there is no last day.
      - add_phase: {date: ASTDT, phases: $adverse_event_periods}
        note: An event belongs to the period in which it starts.
      - add_occurrence_flags:

      # Severity and relationship
      - add_recode:
          name: ASEV
          source: AETOXGR
          values: {"1": Mild, "2": Moderate, "3": Severe, "4": Life-threatening}
      - add_code: {name: SEVCD, source: ASEV, codelist: SEVCODE}
        label: Severity Code
      - add_recode:
          name: AREL
          source: AEREL
          values:
            {UNRELATED: Unrelated, UNLIKELY: Unlikely, POSSIBLY: Possibly, PROBABLY: Probably,
             DEFINITELY: Definitely}
      - add_code: {name: ARELN, source: AREL, codelist: RELCODE}
      - add_category:
          name: RELGR1
          code: RELGR1N
          categories: {Not related: not ($related), Related: $related}
        note: The plan is silent on a missing relationship, which is taken as related.

      # Action and outcome
      - add_recode:
          name: ACTIONCD
          source: AEACTION
          values:
            {NONE: 1, TREATED WITH DRUGS: 2, NON-DRUG TREATMENT: 3, ER OR OUTPATIENT VISIT: 4,
             HOSPITALIZATION: 5, REFERRAL FOR TREATMENT: 6}
        label: Action Taken Code
      - add_recode:
          name: OUTCD
          source: AEOUT
          values:
            {RECOVERED/RESOLVED: 1, RECOVERED/RESOLVED WITH SEQUELAE: 2, RECOVERING/RESOLVING: 3,
             NOT RECOVERED/NOT RESOLVED: 3, UNKNOWN: 5, FATAL: 6}
        label: Outcome Code
        note: Listing 26 has no code for a fatal outcome, so 6 is added. No SDTM outcome gives its 4.
      - add_flag: {name: DCSTUDFL, where: AEDISCON = 'Y', otherwise: N}
        label: Led to Discontinuation of Study Flag
        codelist: YESNO
      - add_flag: {name: DCDRUGFL, where: AEACN = 'DRUG WITHDRAWN', otherwise: N}
        label: Led to Discontinuation of Drug Flag
        codelist: YESNO

      # Serious events (Listing 29)
      - add_category:
          name: SAECAT
          first_wins: true
          categories:
            Death: AESDTH = 'Y'
            Life-threatening: AESLIFE = 'Y'
            Hospitalization: AESHOSP = 'Y'
            Disability: AESDISAB = 'Y'
            Congenital Anomaly/Birth Defect: AESCONG = 'Y'
            Other Medically Important Event: AESMIE = 'Y'
        only: AESER = 'Y'
        label: Gravest SAE Category
        note: The categories are the six of section 9.6.1, not the seven of the shell.
      - add_date: {name: ADMITDT, source: AEADMDTC}
        label: Date of Admission to Hospital
      - add_date: {name: DISCHDT, source: AEDISDTC}
        label: Date of Discharge from Hospital
      - add_aggregate:
          name: LSTDOSDT
          source: EX
          value: min(date(EXENDTC), this.ASTDT)
          statistic: max
          where: EXDOSE > 0 and date(EXSTDTC) <= this.ASTDT
        only: AESER = 'Y'
        label: Date of Last Dose On or Before SAE
      - add_flag: {name: CONSTUFL, where: DCSTUDFL = 'N', otherwise: N}
        only: AESER = 'Y'
        label: Continued in Study After SAE Flag
        codelist: YESNO
      - add_flag: {name: CONDRGFL, where: DCDRUGFL = 'N' and TRTEDT > ASTDT, otherwise: N}
        only: AESER = 'Y'
        label: Continued Study Drug After SAE Flag
        codelist: YESNO
      - add_recode:
          name: SAEOUTCD
          source: AEOUT
          values:
            {RECOVERED/RESOLVED: 1, RECOVERING/RESOLVING: 2, NOT RECOVERED/NOT RESOLVED: 3,
             RECOVERED/RESOLVED WITH SEQUELAE: 4, FATAL: 5}
        only: AESER = 'Y' and AEOUT != 'UNKNOWN'
        label: SAE Outcome Code
