# yaml-language-server: $schema=study.schema.json
# CTN-0051 (X:BOT), after its statistical analysis plan, version 3.0 of 27 April 2017.
# Section, table and figure numbers in this folder are the plan's, and its days count from
# randomization as Day 0. The study xbot-public extends this one.
format: 1

study:
  id: CTN-0051
  title: Extended-Release Naltrexone vs. Buprenorphine for Opioid Treatment (X:BOT)
  sponsor: NIDA Clinical Trials Network
  date: 2026-12-20

include: [datasets/*.yaml, outputs/*.yaml, rulings.yaml]

arms:
  - {name: BUP-NX, code: 1}
  - {name: XR-NTX, code: 2}

# The trial is open-label: the pattern of a subject's dosing records tells the arm, under any blind.
blinding:
  stand_ins: {EX.EXTRT: STUDY DRUG, EX.EXDOSE: 1}

# Section 3.6
analysis_sets:
  consented: {label: All Consented Participants, treatment: []}
  screen_failures: {label: Screen Failures, where: RANDFL = 'N', treatment: []}
  itt: {label: Intent-to-Treat Population, flag: ITTFL}
  as_treated: {label: As-Treated Population, flag: INDUCTFL}
  early: {label: Early Randomizers, flag: ITTFL, where: TIMING = 'Early'}
  late: {label: Late Randomizers, flag: ITTFL, where: TIMING = 'Late'}
  # For the outputs that show sites where others show arms
  consented_by_site: {use: $by_site, label: All Consented Participants}
  itt_by_site: {use: $by_site, label: Intent-to-Treat Population, flag: ITTFL}
  bup_by_site: {use: $by_site, label: Participants Randomized to BUP-NX, where: TRT01P = 'BUP-NX'}
  ntx_by_site: {use: $by_site, label: Participants Randomized to XR-NTX, where: TRT01P = 'XR-NTX'}

report:
  primary: ["t-1[5-8]", "t-s[2-69]", f-6b, "f-[7-9]"]
  secondary: [t-19, "t-2?", "t-3[0-2]", "t-s1[1-9]"]
  formats: {decimals: {hazard_ratio: 2, remedied_ratio: 2, odds_ratio: 2, rate_ratio: 2}}

dictionaries:
  MedDRA: "19.0"

settings:
  # The community treatment programs (CTPs)
  sites: {site: [01, 02, 03, 04, 05, 06, 07, 08]}
  by_site: {treatment: SITEID, arms: [{for_each: $sites, name: $site, label: Site $site}]}

  # What every other dataset takes from ADSL.
  subject_variables: [SUBJID, SITEID, ITTFL, INDUCTFL, RANDDT, {TRTP: TRT01P, TRTPN: TRT01PN}]
  # The plan's day of a record, beside ADaM's, which has no day 0.
  record_days:
    - add_study_day: {reference: RANDDT}
    - add_study_day: {name: ADAY, reference: RANDDT, day_zero: true}
      label: Analysis Day (Randomization Is Day 0)
