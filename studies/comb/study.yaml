# yaml-language-server: $schema=study.schema.json
# COMB (EudraCT 2018-000048-24), after its statistical analysis plan, version 3.
# Section numbers in this folder are the plan's.
format: 1

study:
  id: COMB
  title: Varenicline and Bupropion, Together and Alone, for Alcohol Use Disorder
  sponsor: University of Gothenburg
  date: 2026-12-20

include: [datasets/*.yaml, outputs/*.yaml, rulings.yaml]

# 3.1
arms:
  - {name: VAR + BUP, code: 1}
  - {name: VAR, code: 2}
  - {name: BUP, code: 3}
  - {name: Placebo, code: 4}

blinding:
  allow: [DA.DASPID]   # the first kit or a later one, in every arm alike

# 4.1: every set is analysed as randomized.
analysis_sets:
  enrolled: {label: All Enrolled Subjects, treatment: []}
  randomized: {label: All Randomized Subjects, flag: RANDFL}
  mitt: {label: Modified Intention-to-Treat Set, flag: MITTFL}
  pp1: {label: Per-Protocol Set 1 (PEth), flag: PPROT1FL}
  pp2: {label: Per-Protocol Set 2 (HDD), flag: PPROT2FL}
  safety: {label: Safety Set, flag: SAFFL}

dictionaries:
  MedDRA: "25.1"
  WHODrug: Global B3 September 2022

settings:
  subject_variables: [MITTFL, SAFFL, TRTSDT, {TRTP: TRT01P, TRTPN: TRT01PN}]
  visit_numbers: [1, 2, 3, 4, 5, 6, 7, 8, 9]
  by_visit:
    - add_study_day:
    - add_visits:
        visits:
          - for_each: {visit: $visit_numbers}
            name: Visit $visit
            number: $visit
            collected: VISIT $visit
      note: A record belongs to the visit at which it was collected, in its window or not.
    - add_analysis_flag: {order: ADT, where: AVISITN is not missing}
      note: If a visit has two values, the earlier is analysed.

  # 6.1.2 and 6.1.5. Needs $averaged, a condition that chooses the parameters.
  steady_state_mean:
    - add_summary_records:
        statistic: mean
        by: [USUBJID, PARAMCD]
        where: $averaged and 4 <= AVISITN <= 8 and ANL01FL = 'Y'
        values: {AVISIT: Visits 4-8, AVISITN: 48, DTYPE: AVERAGE, ANL01FL: Y}
      note: The mean is of the visits that have a value. Nothing is imputed (6.1.5).
  # Far below what is measured. It makes changes that are equal on paper tie in the rank tests.
  change_decimals: 10
  # 6.1.1
  screening_baseline:
    add_baseline: {where: AVISITN = 1 and ANL01FL = 'Y'}
    note: Baseline is the screening visit, even where it has no value and Visit 2 has one (6.1.1).
