# yaml-language-server: $schema=study.schema.json
# NCIG-007R, after its statistical analysis plan, version 1.0 of 7 September 2023.
# Section, table and listing numbers in this folder are the plan's.
format: 1

study:
  id: NCIG-007R
  title: Intranasal Oxytocin for the Treatment of Alcohol Use Disorder
  sponsor: National Institute on Alcohol Abuse and Alcoholism
  date: 2026-12-20

include: [datasets/*.yaml, outputs/*.yaml, rulings.yaml]

arms:
  - {name: Placebo, code: 1}
  - {name: Oxytocin, code: 2}

blinding:
  # The diary counts sprays, and the vials are numbered by visit, in both arms alike.
  # In QS, Placebo is a subject's guess at the exit interview.
  allow: [EX.EXDOSE, DA.DAREFID, QS.QSORRES, QS.QSSTRESC]

# Section 4
analysis_sets:
  consented: {label: All Consented Subjects, treatment: []}
  randomized: {label: All Randomized Subjects, flag: RANDFL}
  fas: {label: Full Analysis Set, flag: FASFL}

dictionaries:
  MedDRA: "26.0"

settings:
  # What every other dataset takes from ADSL.
  subject_variables:
    [SUBJID, SITEID, AGE, SEX, RANDFL, FASFL, RFICDT, RANDDT, TRTSDT, TRTEDT,
     {TRTP: TRT01P, TRTPN: TRT01PN}]
