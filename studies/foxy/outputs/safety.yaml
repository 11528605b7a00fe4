# yaml-language-server: $schema=../study.schema.json
# Analyses 48 to 58 of Table 6.1A, and section 6.4.
settings:
  measured: ANL01FL = 'Y' and CHG is not missing
  in_window: ANL02FL = 'Y' and CHG is not missing
  measurement_table:
    title: Change in $name
    dataset: $dataset
    treatment: TRTP
    where: PARAMCD = '$code' and $records
    footnotes: [$change_note $note, $model_note]
    analyses: [$values_and_change, random_intercept: $crossover]
  every_ecg: Every ECG counts, whenever it was taken.
  ecg_window: >-
    An end-of-treatment ECG counts if it was taken $ecg_minutes.from to $ecg_minutes.to minutes after
    the dose. One outside that window takes out its period, not the participant.

  events: {set: itt, dataset: ADAE, treatment: TRTA, allow_empty: true}
  washout_note: An event in the washout belongs to the period before it.
  pairs_note: >-
    Pairs are the participants dosed in both periods. The p-value is McNemar's, exact and two-sided.
    The limits of the difference are Newcombe's for paired proportions.
  pair_tests:
    Oxytocin - Placebo, proportion (95% CI): "{risk_difference} ({risk_difference_lower}, {risk_difference_upper})"
    p-value: "{exact_p}"
  with_events: {"n (%) [events]": "{count} ({percent}%) [{events}]"}

outputs:
  - use: $measurement_table
    table: 6.1A.$number
    subtitles: Safety Endpoint
    set: mitt
    for_each:
      - {number: 48, name: QTcF Interval (ms), dataset: ADEG, code: QTCF, records: $measured, note: $every_ecg}
      - {number: 49, name: QTcF Interval (ms) Within the ECG Window, dataset: ADEG, code: QTCF, records: $in_window, note: $ecg_window}
      - {number: 50, name: Serum Sodium (mmol/L), dataset: ADLB, code: SODIUM, records: $measured, note: ""}
      - {number: 51, name: Heart Rate (beats/min), dataset: ADVS, code: PULSE, records: $measured, note: ""}
      - {number: 52, name: Systolic Blood Pressure (mmHg), dataset: ADVS, code: SYSBP, records: $measured, note: ""}
      - {number: 53, name: Diastolic Blood Pressure (mmHg), dataset: ADVS, code: DIABP, records: $measured, note: ""}

  - table: 6.1A.54
    title: CSF Oxytocin (pg/mL) at the End of Treatment
    subtitles: Exploratory Endpoint, Optional Substudy
    set: ppp
    dataset: ADLB
    treatment: TRTP
    where: PARAMCD = 'OXYTCSF' and ANL01FL = 'Y' and AVAL is not missing
    allow_empty: true
    formats: {precision: 1}
    footnotes:
      - Levels after either period are compared, as in section 6.1. There is no baseline sample.
      - $model_note
    analyses:
      - summary: {use: $mean, of: AVAL, label: End of treatment}
      - random_intercept: {use: $crossover, model: AVAL ~ C(APERIOD) + SEX + TRTP, fallback: [not_fitted: {}]}

  - for_each:
      - {number: 55, name: Adverse Events, kind: adverse event, counted: TRTEMFL = 'Y'}
      - {number: 56, name: Serious Adverse Events, kind: serious adverse event, counted: TRTEMFL = 'Y' and AESER = 'Y'}
    use: $events
    table: 6.1A.$number
    title: $name by Treatment Period
    subtitles: Safety Endpoint
    footnotes: [$washout_note, $pairs_note]
    where: TRTEMFL = 'Y'
    analyses:
      - subjects: {having: $counted, terms: [AEBODSYS, AEDECOD], overall: Any $kind}
      - mcnemar: {having: $counted, terms: AEDECOD, overall: Any $kind}
    parts:
      - title: Pairs of periods, by the treatment under which a participant had the event
        across: category
        stub: Preferred term
        sizes: false
        show: {"": "{pairs} ({pairs_percent}%)"}
        beside: $pair_tests
      - title: Participants with an event, n (%) [events]
        stub: System organ class / Preferred term
        show: $with_events

  - table: 6.1A.57
    title: Withdrawals by Regimen
    subtitles: Safety Endpoint
    set: itt_by_regimen
    treatment: DCSREGIM
    where: EOSSTT = 'DISCONTINUED'
    allow_empty: true
    footnotes:
      - >-
        N: participants who entered a period on the regimen. A withdrawal counts under the regimen
        of the last period entered, and one in the washout under that of period 1.
      - "ED: every day; EOD: every other day; ETD: every third day."
    analyses:
      - subjects: {terms: DCSREAS, overall: Withdrew for any reason, by_frequency: DCSREAS}

  - table: 6.1A.58
    title: Compliance by Dose Schedule and Period
    subtitles: Safety Endpoint
    set: itt
    dataset: ADDA
    treatment: TRTA
    where: AVAL is not missing
    across: [arm, statistic]
    down: DOSSCHED
    sizes: false
    footnotes:
      - Compliance is the doses taken, as a percentage of those that the diary has as taken or missed.
      - >-
        Within a period, a two-sample t-test with pooled variance. Over both, a paired t-test of the
        participants who have both periods. Tests are two-sided.
      - The weight used from the bottles is a check on the diary, and enters no rule.
    analyses:
      - for_each: {n: [1, 2]}
        summary:
          label: Period $n, doses taken (%)
          set: itt_period_$n
          where: PARAMCD = 'COMPLY' and APERIOD = $n
          of: AVAL
          by: DOSSCHED
          test: t_test
          show: {n: "{n}", Mean (SD): "{mean} ({sd})"}
      - paired_t:
          label: Both periods, doses taken (%)
          where: PARAMCD = 'COMPLY'
          of: AVAL
          by: DOSSCHED
          show: {}
          beside:
            p-value: "{p}"
            Pairs: "{n}"
            Oxytocin - Placebo (95% CI): "{diff} ({diff_lower}, {diff_upper})"
      - summary:
          label: Weight used per dose taken (g)
          where: PARAMCD = 'GPERDOSE'
          of: AVAL
          by: DOSSCHED
          show: {n: "{n}", Mean (SD): "{mean:2} ({sd:2})"}

  # Sections 6.1 and 6.4: the nature, severity and timing of events
  - table: 6.4.1
    use: $events
    title: Adverse Events by Severity and Timing
    where: TRTEMFL = 'Y'
    footnotes: [$washout_note A participant counts once in a row.]
    analyses:
      - subjects: {label: Any adverse event, show: $with_events}
      - subjects: {label: Worst severity, worst: AESEV}
      - subjects: {label: Onset, terms: ONSET, overall: "", show: $with_events}
      - subjects: {label: Relationship to treatment, terms: AEREL, overall: "", show: $with_events}
      - subjects: {label: Led to stopping treatment, having: AEACN = 'DRUG WITHDRAWN', show: $with_events}
  - listing: 3
    use: $events
    title: Adverse Events
    where: TRTEMFL = 'Y'
    pages: TRTA
    sort: [USUBJID, ASTDT]
    footnotes: $washout_note
    columns:
      - {of: USUBJID, label: Participant}
      - {of: DOSSCHED, label: Schedule, decode: false}
      - {of: APERIOD, label: Period}
      - {of: AEDECOD, label: Preferred term}
      - {of: AESTDTC, label: Start}
      - {of: AEENDTC, label: End}
      - {of: AESEV, label: Severity}
      - {of: AESER, label: Serious, decode: false}
      - {of: AEREL, label: Relationship}
      - {of: AEACN, label: Action}
