# yaml-language-server: $schema=study.schema.json
# FOXY (protocol FTDOXY17EF), after its statistical analysis plan of 22 November 2023.
# Section and analysis numbers in this folder are the plan's.
format: 1

study:
  id: FTDOXY17EF
  title: Intranasal Oxytocin for Frontotemporal Dementia (FOXY)
  date: 2026-12-20

include: [datasets/*.yaml, outputs/*.yaml, rulings.yaml]

report:
  primary: ["t-6-1a-?", t-6-2-1, t-6-2-2, f-2]
  secondary: [t-4-2-1, "t-6-1a-[12]?", "t-6-1a-3[0-46-9]", "t-6-1a-4[0-3]"]

arms:
  - {name: Placebo, code: 1}
  - {name: Oxytocin, code: 2}

blinding:
  stand_ins: {EX.EXTRT: ""}   # so a period's actual treatment is the planned one
  allow: [EX.EXCAT]           # the period

dictionaries:
  MedDRA: "26.0"

settings:
  # Section 3.1. The interim analysis that chose it belongs to the protocol. Q3D is ETD.
  target: ETD
  # Sections 4.2 and 4.3
  least_compliance: 70
  caregiver_days: 30
  patient_days: 3
  ecg_minutes: {from: 0, to: 25}
  # Section 6.2, and not the 65 of analysis 7
  older_from: 67

  planned: {treatment: [TRT01P, TRT02P]}
  sequences: [{name: Oxytocin / Placebo}, {name: Placebo / Oxytocin}]

# Section 4.3
analysis_sets:
  screened: {label: All Screened Participants, treatment: []}
  randomized: {label: All Randomized Participants, flag: RANDFL, treatment: TRTSEQP, arms: $sequences}
  itt:
    label: Intent-to-Treat Population, All Dose Schedules, as Treated
    flag: ITTFL
    where: TRTSDT is not missing
    treatment: [TRT01A, TRT02A]
  mitt: {use: $planned, label: "Modified Intent-to-Treat Population, All Dose Schedules", flag: MITTFL}
  mitt_target:
    use: $planned
    label: Modified Intent-to-Treat Population, Target Dose ($target), Stages 1 and 2
    flag: MITTFL
    where: DOSSCHED = '$target'
  ppp: {use: $planned, label: "Per-Protocol Population, All Dose Schedules", flag: PPROTFL}
  ppp_target:
    use: $planned
    label: Per-Protocol Population, Target Dose ($target), Stages 1 and 2
    flag: PPROTFL
    where: DOSSCHED = '$target'

  # Sensitivity analyses
  ppp_no_new_medication:
    use: $planned
    label: Per-Protocol Population, Target Dose ($target), No New Medication for Behaviour or Cognition
    flag: PPROTFL
    where: DOSSCHED = '$target' and NEWMEDFL = 'N'
  ppp_valid_rsms:
    use: $planned
    label: Per-Protocol Population, All Dose Schedules, No Invalid RSMS Form
    flag: PPROTFL
    where: RSMSIVFL = 'N'
  mitt_target_both:
    use: $planned
    label: Modified Intent-to-Treat Population, Target Dose ($target), Dosed in Period 2
    flag: MITTFL
    where: DOSSCHED = '$target' and TR02SDT is not missing

  # The same participants in other columns
  ppp_pooled: {label: "Per-Protocol Population, All Dose Schedules", flag: PPROTFL, treatment: []}
  itt_period_1:
    label: Intent-to-Treat Population, Dosed in Period 1
    flag: ITTFL
    where: TRT01A is not missing
    treatment: TRT01A
  itt_period_2:
    label: Intent-to-Treat Population, Dosed in Period 2
    flag: ITTFL
    where: TRT02A is not missing
    treatment: TRT02A
  itt_by_regimen:
    label: Intent-to-Treat Population, All Dose Schedules
    flag: ITTFL
    treatment: [REGIM01, REGIM02]
    arms: [{name: Oxytocin ED}, {name: Oxytocin EOD}, {name: Oxytocin ETD}, {name: Placebo}]
  itt_by_cohort:
    label: Intent-to-Treat Population
    flag: ITTFL
    treatment: COHORT
    arms:
      - for_each: {schedule: [ED, EOD, ETD]}
        items: [{name: Stage 1 $schedule - Placebo}, {name: Stage 1 Placebo - $schedule}]
      - {name: Stage 2 $target - Placebo}
      - {name: Stage 2 Placebo - $target}
