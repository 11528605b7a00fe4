# yaml-language-server: $schema=study.schema.json
# The CDISC SDTM/ADaM Pilot Project. Its data are CDISC's, and are not part of adamkit.
format: 1

study:
  id: CDISCPILOT01
  title: Xanomeline Transdermal Therapeutic System in Mild to Moderate Alzheimer's Disease
  sponsor: CDISC SDTM/ADaM Pilot Project
  date: 2026-12-20

include: [adsl.yaml, efficacy.yaml, safety.yaml, outputs.yaml]

arms:
  - {name: Placebo, code: 0}
  - {name: Xanomeline Low Dose, code: 54}
  - {name: Xanomeline High Dose, code: 81}

analysis_sets:
  itt: {label: Intent-to-Treat Population, flag: ITTFL}
  safety: {label: Safety Population, flag: SAFFL, treatment: TRT01A}
  efficacy: {label: Efficacy Population, flag: EFFFL}

sources:
  DM:
  DS:
  EX:
  SV:
  SC:
  MH:
  AE: {supplemental: true, optional: [AETRTEM], labels: {AETRTEM: TREATMENT EMERGENT FLAG}}
  QS:
  VS:
  LB:

dictionaries:
  MedDRA: "8.0"

codelists:
  SEX: {M: Male, F: Female}
