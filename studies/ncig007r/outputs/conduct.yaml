# yaml-language-server: $schema=../study.schema.json
# Section 12.1.1: disposition, participation and compliance.

outputs:
  - table: 1
    title: Subject Disposition – All Consented Subjects
    set: consented
    total: true
    sizes: false
    analyses:
      - subjects: {label: Consented, show: $number_only}
      - subjects: {label: Screen failed, having: SCRNFFL = 'Y'}
      - subjects: {label: Randomized, set: randomized, show: $number_only}
      - subjects: {label: Randomized but took no medication, set: randomized, having: FASFL = 'N'}
      - for_each:
          - {row: Randomized and took at least one dose (Full Analysis Set), flag: FASFL}
          - {row: "Completed [2]", flag: COMPLFL}
          - {row: "Discontinued medication, remained in the study", flag: DCTSTYFL}
          - {row: "Discontinued medication, dropped out of the study", flag: DCTOUTFL}
        subjects: {label: $row, set: randomized, having: $flag = 'Y', test: fisher, beside: $p_column}
      - for_each: [{of: DCSREAS, what: the study}, {of: DCTREAS, what: medication}]
        counts:
          of: $of
          label: Reason for discontinuing $what
          set: randomized
          where: $of is not missing
          allow_empty: true
          denominator: set
          hide_zeros: true
          show: {n (%): "{count} ({percent}%)"}
    footnotes:
      - Screen failures are a percentage of those consented; all else, of those randomized.
      - $note_on_fisher
      - "[2] Had the Week 13 visit, in the clinic or by telephone."

  - table: 2
    title: Reasons for Screen Failure – All Consented Subjects
    set: consented
    dataset: ADIE
    where: SCRNFFL = 'Y'
    allow_empty: true
    stub: [Category, Reason]
    across: [arm, statistic]
    analyses:
      - subjects: {terms: [ACAT1, IETEST], overall: Any criterion, subtotal: Any, denominator: set}
    footnotes:
      - Percentages are of all consented subjects. A subject may have several reasons.

  - table: 3
    title: Exposure to Investigational Products Based on Subject Diary
    use: $exposure_table
    analyses:
      - for_each: [{code: SPRAYS, dose: $sprays_per_dose, what: insufflations}]
        items:
          - summary: {use: $by_week, label: "Insufflations [2]", labels: $weeks_with_doses}
          - summary: {use: $by_period}
    footnotes:
      - $notes_on_exposure
      - "[2] In brackets, the doses prescribed in the week × the insufflations of a dose."

  - table: 4
    title: Percent Compliance to Investigational Products Based on Subject Diary
    use: $exposure_table
    analyses:
      - for_each: [{code: SPRAYPC, what: "insufflations, %"}]
        items: [summary: {use: $by_week, label: "Insufflations, % [2]"}, summary: {use: $by_period}]
    footnotes:
      - $notes_on_exposure
      - "[2] Insufflations taken, as a percentage of those that the protocol prescribes for the period."

  - table: 5
    title: Exposure to Investigational Products Based on Weight of Vials
    use: $exposure_table
    analyses:
      - for_each: [{code: IU, dose: $iu_per_dose, what: IU}]
        items:
          - summary: {use: $by_week, label: "IU [2]", labels: $weeks_with_doses}
          - summary: {use: $by_period}
      - summary: {use: $exposure, label: Mean IU a day, where: PARAMCD = 'IUDAY'}
    footnotes:
      - $notes_on_exposure
      - "[2] In brackets, the doses prescribed in the week × the IU of a dose."
      - $note_on_placebo_units

  - table: 6
    title: Percent Compliance to Investigational Products Based on Weight of Vials
    use: $exposure_table
    analyses:
      - for_each: [{code: IUPC, what: "IU, %"}]
        items: [summary: {use: $by_week, label: "IU, % [2]"}, summary: {use: $by_period}]
    footnotes:
      - $notes_on_exposure
      - "[2] IU taken, as a percentage of those that the protocol prescribes for the period."
      - $note_on_placebo_units

  - table: 7
    title: Summary of Medical History
    set: fas
    dataset: ADMH
    allow_empty: true
    stub: $term_stub
    analyses:
      - subjects: {terms: [MHBODSYS, MHDECOD], overall: "- Any Medical History -", subtotal: "- Overall -"}
    footnotes: $note_on_terms

  - table: 8
    title: Exit Interview
    use: $compared_table
    dataset: ADEXIT
    stub: Question
    analyses:
      - counts: {use: $categorical, of: EXGUESS}
      - counts:
          use: $yes_or_no
          of: GUESSFL
          label: Correctly Guessed Medication (subjects who guessed one)
          missing: ""
      - for_each: {answer: [EXWHY, EXHELP, EXEXPER, EXFRIEND, EXAGAIN, EXPLEASE]}
        counts: {use: $categorical, of: $answer}
    footnotes_cover: percentages
    footnotes: [$note_on_percentages, "[1] $note_on_categories"]

  # The shell tests each week, but 9.7 tests only the overall rate.
  - table: 9
    title: Research Participation by Treatment Group and Week
    set: fas
    stub: "Study Week [2]"
    across: [arm, statistic]
    analyses:
      - counts:
          of: LSTWEEK
          label: ""
          categories:
            {1: Week 1, 2: Week 2, 3: Week 3, 4: Week 4, 5: Week 5, 6: Week 6, 7: Week 7, 8: Week 8,
             9: Week 9, 10: Week 10, 11: Week 11, 12: Week 12, 13: Week 13}
          cumulative: at_least
          denominator: set
          show: {n: "{count}", Cumulative n: "{cumulative}", Cumulative %: "{cumulative_percent}%"}
      - subjects:
          label: "Complete drinking data, Weeks 1-12 [3]"
          dataset: ADTLFB
          where: PARAMCD = 'REPDAYS'
          having: CRIT1FL = 'Y'
          test: fisher
          show: {Cumulative n: "{count}", Cumulative %: "{percent}%"}
          beside: $p_column
    footnotes:
      - "[1] Fisher's exact test, two-sided. As section 9.7 of the plan says, single weeks are not tested."
      - "[2] n: subjects whose last week this was. Cumulative: those who took part through this week."
      - "[3] Drinking was reported for every day."

  - table: 10
    title: >-
      Number and Percent of Subjects with Drinking Data Provided by the Brief Drinking Questionnaire
      instead of the TLFB
    set: fas
    dataset: ADTLFB
    where: PARAMCD in ('NHDD', 'ABSTIN')
    stub: Study Week
    across: [arm, statistic]
    analyses:
      - subjects: {use: $brief_instead, where: AVISITN >= 3 and AVISITN <= 12, by: AVISIT, hide_zeros: true}
      - subjects: {use: $brief_instead, where: AVISIT = 'Weeks 3-12', label: Overall}
    footnotes:
      - "Weeks in which nobody's data came from the questionnaire are left out. TLFB: timeline followback."
      - $note_on_fisher

  # Section 9.2 asks for these, and the plan has no shells for them.
  - table: S21
    title: Protocol Deviations by Type
    set: fas
    dataset: ADDV
    allow_empty: true
    total: true
    stub: Type of deviation
    analyses:
      - subjects:
          terms: ACAT1
          overall: Any deviation
          show: {"": "{count} ({percent}%) [{events}]"}
    footnotes: Each cell gives subjects (percent of N) [deviations].

  - table: S22
    title: Retention and Missing Drinking Observations by Week
    set: fas
    dataset: ADPART
    stub: Study Week
    total: true
    across: [analysis, arm]
    analyses:
      - subjects: {label: Still in the study, by: AVISIT, where: PARAMCD = 'INSTUDY', having: AVALC = 'Y'}
      - subjects:
          label: Weekly drinking endpoints missing
          by: AVISIT
          where: PARAMCD = 'DRINKOBS'
          having: AVALC = 'N'
    footnotes:
      - >-
        Each cell gives subjects (percent of N). A week is missing if it has under $days_for_a_week
        observed days at risk. Drinking is followed to the end of Week 12.

settings:
  exposure_table:
    set: fas
    dataset: ADEX
    stub: Period
    across: [arm, statistic]
    same_test: true
    formats: {test_marks: $test_marks, decimals: {sd: 1, min: 1, max: 1}}
  exposure: {use: $compare_values, of: AVAL, by: AVISIT, show: $statistics_across, beside: $p_column}
  by_week: {use: $exposure, where: PARAMCD = '$code' and AVISITN <= 12}
  by_period:
    use: $exposure
    label: Overall
    where: PARAMCD = '$code' and AVISITN > 100
    labels:
      Weeks 1-12: Total $what, Weeks 1-12
      Weeks 1-2: Total $what, Weeks 1-2
      Weeks 3-12: Total $what, Weeks 3-12
  weeks_with_doses:
    Week 1: Week 1 (7 × $dose)
    Week 2: Week 2 (7 × $dose)
    Week 3: Week 3 (14 × $dose)
    Week 4: Week 4 (14 × $dose)
    Week 5: Week 5 (14 × $dose)
    Week 6: Week 6 (14 × $dose)
    Week 7: Week 7 (14 × $dose)
    Week 8: Week 8 (14 × $dose)
    Week 9: Week 9 (14 × $dose)
    Week 10: Week 10 (14 × $dose)
    Week 11: Week 11 (14 × $dose)
    Week 12: Week 12 (14 × $dose)
  notes_on_exposure:
    - N counts the subjects whose amount is known for the period.
    - $note_on_one_test
  note_on_placebo_units: >-
    IU: international units. Placebo is counted in the IU that the same volume of oxytocin holds.
  brief_instead:
    having: FALLBKFL = 'Y'
    test: fisher
    show: {n: "{count}", "%": "{percent}%"}
    beside: $p_column
