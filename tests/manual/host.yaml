# The study around the manual's YAML fragments. A fragment fenced as `yaml NAME` replaces the setting
# NAME, and any other replaces top-level entries.
settings:
  steps: []
  analyses: [subjects: {}]
  windows: [{name: Week 1, number: 1, anchor: RANDDT, weeks: 1}]
  add_daily_records: {}
  scores: {TOTAL: {name: Total, sum: all}}

format: 1
study: {id: MANUAL, title: The manual's examples}
arms: [{name: Placebo}, {name: Low}, {name: High}]
sources: {DM: , AE: , DS: , LB: , QS: , SU: , SV: , VS: , INTERVIEWS: , NORMS: , WEIGHTS: }
analysis_sets:
  screened: {label: Screened, treatment: []}
  randomized: &randomized {label: Randomized, flag: RANDFL}
  safety: *randomized
  efficacy: *randomized
  fas: *randomized
  itt: *randomized
  mitt: *randomized
  by_treatment: {label: Randomized, flag: RANDFL, treatment: [TRT01P, TRT02P]}

datasets:
  ADSL: {source: DM}
  ADAE: {source: AE}
  ADTTE: {}
  ADVS: &findings {label: Findings, keys: USUBJID}
  ADLB: *findings
  ADQS: *findings
  ADTLFB: *findings
  ADEFF:
    use: *findings
    steps:
      - $steps
      - add_windows: {subjects: ADSL, windows: $windows}
      - add_daily_records: {use: $add_daily_records, code: DRINKS, parameter: Drinks, subjects: ADSL, source: SU}
      - add_score_records:
          by: USUBJID
          instruments:
            Form:
              items: {"FREQ1, SEV1, ASKED1, DOM2-DOM9, SLEEPT, SLEEP01-SLEEP08": [0, 4]}
              scores: $scores

outputs:
  - {table: host, title: Host, set: itt, dataset: ADEFF, analyses: $analyses}
