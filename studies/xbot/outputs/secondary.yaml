# yaml-language-server: $schema=../study.schema.json
# The secondary outcomes described: Tables 23 to 32, Figures 10 to 17.

settings:
  scores: {set: itt, dataset: ADQS, where: ANL01FL = 'Y'}
  problem_scores:
    - {code: ASIDRUG, row: "ASI-Lite: Drug Use"}
    - {code: ASIALC, row: "ASI-Lite: Alcohol Use"}
    - {code: ASIFAM, row: "ASI-Lite: Family and Social"}
    - {code: ASIEMP, row: "ASI-Lite: Employment"}
    - {code: ASILEG, row: "ASI-Lite: Legal Status"}
    - {code: ASIMED, row: "ASI-Lite: Medical Status"}
    - {code: ASIPSY, row: "ASI-Lite: Psychiatric Status"}
    - {code: EQ5D, row: EQ-5D Index}
  in_week: {by: AVISIT, denominator: observed}
  note_on_windows: >-
    Week 0 is the 30 days before consent, and the others are the visit windows. Percentages are of
    those who reported on a day of the window.
  note_on_eot: "EOT: the visit at an early end of medication."

outputs:
  - for_each:
      - table: 23
        title: Trails A and B
        rows: [{code: TRAILA, row: Trails A (seconds)}, {code: TRAILB, row: Trails B (seconds)}]
        precision: 0
        note: $note_on_eot
      - table: 24
        title: Stroop Color and Word Scores
        rows:
          - {code: STROOPW, row: Word Score}
          - {code: STROOPC, row: Color Score}
          - {code: STROOPCW, row: Color-Word Score}
        precision: 0
        note: $note_on_eot
      - table: 31
        title: Problems Related to Drug Abuse
        rows: $problem_scores
        precision: 2
        note: The rows are the seven ASI-Lite areas of section 5.5.6. All scores are as collected.
      - table: 32
        title: HIV Risk
        rows:
          - {code: SEXN, row: Times Had Penetrative Sex in the Past 30 Days}
          - {code: SEXNOCON, row: Times Without a Condom}
          - {code: RABSEX, row: RAB Sex Risk Score}
        precision: 0
        note: "RAB: Risk Assessment Battery."
    table: $table
    title: Summary of $title by Treatment Arm
    use: $scores
    total: true
    across: [arm, AVISIT]
    formats: {precision: $precision}
    analyses:
      - for_each: $rows
        summary: {label: $row, where: PARAMCD = '$code', of: AVAL, by: AVISIT, show: $statistics}
    footnotes: [$note]

  - for_each:
      - {table: 25, title: Subacute Withdrawal per HAM-D, code: HAMD}
      - {table: 26, title: Subacute Withdrawal per SOWS, code: SOWS}
      - {table: 27, title: Opioid Craving (VAS), code: VASOPI}
    table: $table
    title: Summary of $title by Treatment Arm
    use: $scores
    total: true
    analyses:
      - summary: {where: PARAMCD = '$code' and AVISITN <= 24, of: AVAL, by: AVISIT, show: $statistics}

  - for_each:
      - {figure: 10, code: TRAILA, name: Trails A, last: 25}
      - {figure: 11, code: TRAILB, name: Trails B, last: 25}
      - {figure: 12, code: STROOPW, name: Stroop Word Score, last: 25}
      - {figure: 13, code: STROOPC, name: Stroop Color Score, last: 25}
      - {figure: 14, code: STROOPCW, name: Stroop Color-Word Score, last: 25}
      - {figure: 15, code: HAMD, name: HAM-D Score, last: 24}
      - {figure: 16, code: SOWS, name: SOWS Score, last: 24}
      - {figure: 17, code: VASOPI, name: VAS Score, last: 24}
    figure: $figure
    title: Boxplots of $name by Treatment Arm
    use: $scores
    analyses:
      - summary: {where: PARAMCD = '$code' and AVISITN <= $last, of: AVAL, by: AVISIT, show: {}}
    plot: {boxes: {x: Week, y: $name, height: 4.6}}
    footnotes: [Boxes show the quartiles and median. Whiskers reach the least and greatest values.]

  - table: 28
    title: Summary of Self-Reported Alcohol Use by Treatment Arm
    use: $arms_and_total
    dataset: ADSU
    down: AVISIT
    analyses:
      - subjects: {use: $in_week, label: Alcohol Use, having: ALCFL = 'Y'}
      - summary: {label: Drinks per Day, of: DPD, by: AVISIT, show: $statistics, formats: {precision: 1}}
      - subjects: {use: $in_week, label: Any Heavy Drinking Day, having: HEAVYFL = 'Y'}
    footnotes_cover: percentages
    footnotes:
      - $note_on_windows
      - A heavy drinking day has 5 or more drinks for a man, and 4 or more for a woman.

  - table: 29
    title: Summary of Self-Reported Other Drug Use by Treatment Arm
    use: $arms_and_total
    dataset: ADSU
    down: AVISIT
    analyses:
      - subjects: {use: $in_week, label: Participants Available, show: $count}
      - for_each:
          - {flag: DRUGFL, row: Any Substance Use}
          - {flag: THCFL, row: Cannabis Use}
          - {flag: COCFL, row: Cocaine Use}
          - {flag: STIMFL, row: Stimulant Use}
        subjects: {use: $in_week, label: $row, having: $flag = 'Y'}
    footnotes_cover: percentages
    footnotes: [$note_on_windows, Any substance is any but opioids and alcohol.]

  - table: 30
    title: Summary of Self-Reported Tobacco Use by Treatment Arm
    use: $scores
    total: true
    stub: Cigarettes per Day
    analyses:
      - counts:
          where: PARAMCD = 'CIGCAT'
          of: AVAL
          categories: {0: 10 or less, 1: 11-20, 2: 21-30, 3: 31 or more}
          by: AVISIT
    footnotes: [Week 0 is the past 30 days. Percentages are of those who answered (n).]
