# yaml-language-server: $schema=study.schema.json
# PASA AS140026-A5, after its statistical analysis plan, version 4.0.
# Section numbers in this folder are the plan's.
format: 1

study:
  id: AS140026-A5
  title: Kappa Opioid Receptor Antagonism for Alcohol Use Disorder with PTSD
  sponsor: PASA Consortium
  date: 2026-12-20

include: [datasets/*.yaml, outputs/*.yaml, rulings.yaml]

arms:
  - {name: Placebo, code: 0}
  - {name: BUP 2 mg + NTX, code: 2}
  - {name: BUP 8 mg + NTX, code: 8}   # closed early, and still in the analysis (5.1)

blinding:
  allow: [EC.ECREASOC]   # why an injection was missed, as the blinded site recorded it

# Section 5
analysis_sets:
  consented: {label: All Consented Participants, treatment: []}
  itt: {label: Intention-to-Treat Population, flag: ITTFL}
  per_protocol: {label: Per-Protocol Population, flag: PPROTFL}
  by_site:
    label: Intention-to-Treat Population
    flag: ITTFL
    treatment: SITEID
    arms: [{name: "01", label: Tuscaloosa}, {name: "02", label: Connecticut}, {name: "03", label: Wayne State}]
  two_sites:
    label: Intention-to-Treat Population, Without Wayne State
    flag: ITTFL
    where: SITEID != '03'

dictionaries:
  MedDRA: "24.1"

settings:
  subject_variables: [ITTFL, PPROTFL, RANDDT, {TRTP: TRT01P, TRTPN: TRT01PN}]
  # 7.9: a record belongs to the visit at which it was collected, in its window or not.
  visits:
    - {name: Baseline, number: 0, collected: [SCREENING, BASELINE]}
    - for_each: {week: [1, 2, 4, 6, 8, 10, 12]}
      name: Week $week
      number: $week
      collected: WEEK $week
  by_visit:
    - add_study_day: {reference: RANDDT}
    - add_visits: {visits: $visits}
      note: A visit outside its window of 7 days either way is a deviation, and is still analysed (7.9).
  from_baseline:
    - add_analysis_flag: {order: ADT desc}
    - add_baseline: {where: AVISIT = 'Baseline' and ANL01FL = 'Y'}
      note: The latest value of the screening and baseline visits (7.9).
    - add_change: {records: all}
