# yaml-language-server: $schema=../study.schema.json
# Screening, randomization, induction and disposition: Tables 1 to 8, Figures 1 to 4.

outputs:
  - figure: 1
    title: CONSORT Diagram
    set: consented
    allow_empty: true
    analyses:
      - subjects: {label: Consented}
      - subjects: {label: Not randomized, having: RANDFL = 'N', terms: $screening_outcome}
      - subjects: {label: Randomized, having: RANDFL = 'Y'}
      - subjects: {label: Allocated (intent-to-treat), set: itt}
      - subjects: {label: Not inducted, set: itt, having: INDUCTFL = 'N', terms: $induction_failure_reason}
      - subjects: {under: Treatment, label: Inducted (as-treated), set: as_treated}
      - for_each:
          - {row: Completed 24 weeks of treatment, having: TRT24FL = 'Y'}
          - {row: Attended Week 24, having: WK24FL = 'Y'}
          - $later_milestones
        subjects: {under: Treatment, label: " $row", set: as_treated, having: $having}
    plot: {flow: {aside: [Not randomized, Not inducted], height: 4.9}}
    footnotes: [The last boxes count inducted participants only.]

  - figure: 2
    title: Randomization Status by CTP
    set: consented
    analyses: [subjects: {by: [SCRNOUT, SITEID], denominator: observed, show: {}}]
    plot: {bars: {statistic: count, x: CTP, y: Participants, height: 4.6}}

  - for_each:
      - {figure: 3, title: Overall Expected vs. Actual, target: 600, where: null}
      - {figure: 4A, title: "Early Randomizers: Expected vs. Actual", target: 250, where: TIMING = 'Early'}
      - {figure: 4B, title: "Late Randomizers: Expected vs. Actual", target: 350, where: TIMING = 'Late'}
    figure: $figure
    title: $title Randomizations
    set: itt
    total: only
    where: $where
    analyses: [accrual: {of: RANDDT, target: $target, show: {}}]
    plot: {lines: {statistic: cumulative, x: Month of recruitment, y: Participants randomized}}
    footnotes:
      - The plan projects $target participants (section 3.3) and gives no rate, so they are expected
        evenly over the months that recruitment took.

  - table: 1
    title: Summary of Consents, Eligible Screens and Randomizations by CTP
    use: $site_columns
    set: consented_by_site
    across: statistic
    stub: CTP
    analyses:
      - subjects: {show: {Number of Consents: "{count}"}}
      - subjects: {having: ELIGFL = 'Y', show: {Number of Eligible Screens: "{count}"}}
      - subjects:
          having: RANDFL = 'Y'
          show: {Number Randomized: "{count}", Percent of Consents Randomized: "{percent}%"}
      - subjects:
          where: ELIGFL = 'Y'
          having: RANDFL = 'Y'
          denominator: observed
          show: {Percent of Eligible Screens Randomized: "{percent}%"}

  - table: 2
    title: Summary of Screen Failures by CTP
    use: $site_columns
    set: consented_by_site
    allow_empty: true
    analyses:
      - subjects: {label: Number Consented, show: $count}
      - subjects: {label: Screen Failures, having: RANDFL = 'N' and SCRNOUT is not missing}
      - subjects: {label: Ineligible, having: SCRNOUT = 'Ineligible'}
      - subjects:
          label: Eligibility Criteria Not Met [1]
          dataset: ADIE
          where: SCRNOUT = 'Ineligible'
          terms: IETESTCD
          overall: ""
          denominator: observed
      - for_each:
          - {row: Screening Visit Not Completed, outcome: Screening not completed}
          - {row: "Eligible, but Not Randomized", outcome: "Eligible, not randomized"}
        items:
          - subjects: {label: $row, having: SCRNOUT = '$outcome'}
          - counts: {label: "Reasons [2]", of: SCRNREAS, where: SCRNOUT = '$outcome', show: $share}
    footnotes:
      - "[1] Percentages are of the ineligible, who may fail several criteria. A criterion that
        everyone met is not shown."
      - "[2] Percentages are of the row above. All others are of those consented."

  - table: 3
    title: Summary of the Timing of Randomization by CTP
    use: $site_columns
    set: itt_by_site
    across: statistic
    stub: CTP
    analyses:
      - subjects: {show: {Randomized: "{count}"}}
      - for_each: {timing: [Early, Late]}
        subjects: {having: TIMING = '$timing', show: {$timing Randomizers: "{count} ({percent}%)"}}
    footnotes: [$note_on_timing]

  - table: 4
    title: Summary of Participant Study Disposition by Treatment Arm
    use: $arms_and_total
    allow_empty: true
    analyses:
      - subjects: {label: Randomized, show: $count}
      - subjects: {label: Completed the Week 24 Visit, having: WK24FL = 'Y'}
      - subjects: {label: Completed the Week 28 Visit, having: WK28FL = 'Y'}
      - subjects: {label: "Study Completers [1]", having: COMPLFL = 'Y'}
      - subjects: {label: Early Terminations, having: EOSSTT = 'DISCONTINUED'}
      - counts:
          label: Reasons for Early Termination [2]
          of: DCSREAS
          where: EOSSTT = 'DISCONTINUED'
          show: $share
    footnotes_cover: percentages
    footnotes: ["[1] Completed the Week 36 visit.", "[2] Percentages are of the early terminations."]

  - for_each:
      - {table: 5, whose: "", set: itt}
      - {table: 5a, whose: " for Early Randomizers", set: early}
      - {table: 5b, whose: " for Late Randomizers", set: late}
    table: $table
    title: Randomization by CTP and Stratification Factor$whose
    set: $set
    total: true
    stub: [CTP, Opioid Severity Level]
    analyses:
      - subjects: {by: [SITEID, SEVERITY], denominator: observed, show: $count}
      - subjects: {label: Total, by: SEVERITY, denominator: observed, show: $count}
    footnotes: $notes_on_strata

  - table: 6
    title: Summary of Study Medication Induction by Treatment Arm
    use: $arms_and_total
    analyses:
      - counts: {of: INDUCT, show: $share}
      - $induction_failures
      - summary: {label: Time to Study Medication Induction (days), of: INDDAY, show: $statistics}
    footnotes_cover: percentages
    footnotes:
      - Induction is a first injection of XR-NTX or a first dispensing of BUP-NX.
      - Percentages of reasons are of the induction failures.

  - table: 7
    title: Summary of Induction Status for the Groups of Interest
    set: itt
    across: [arm, category]
    analyses:
      - counts: {label: Total, use: $induction_status}
      - {for_each: [$strata, $preference], counts: {use: [$in_group, $induction_status]}}
    footnotes_cover: percentages
    footnotes: [Percentages are of the row's participants in the arm., $notes_on_strata, $notes_on_attitudes]

  - table: 8
    title: Summary of Early Medication Terminations by Treatment Arm
    set: as_treated
    total: true
    allow_empty: true
    analyses:
      - subjects: {label: Early Medication Terminations, having: EOTSTT = 'DISCONTINUED'}
      - counts:
          label: Reasons for Early Medication Termination
          of: DCTREAS
          where: EOTSTT = 'DISCONTINUED'
          show: $share
    footnotes_cover: percentages
    footnotes: [Percentages of reasons are of the early terminations.]

settings:
  screening_outcome: SCRNOUT
  induction_failure_reason: NINDREAS
  later_milestones: [{row: Completed the study (Week 36), having: COMPLFL = 'Y'}]
  induction_status:
    {of: INDUCTFL, categories: {Y: Inducted, N: Not Inducted}, show: $share}
  induction_failures:
    - counts:
        label: Reasons for Induction Failure (% of failures)
        of: NINDREAS
        where: INDUCTFL = 'N'
        allow_empty: true
        show: $share
