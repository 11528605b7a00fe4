# yaml-language-server: $schema=../study.schema.json
# Section 12.1.4: safety. The models of Tables 109 to 112 and 115 are with the other models.

outputs:
  - table: 89
    title: Overall Summary of Adverse Events
    use: $adverse_events
    total: true
    analyses:
      - subjects: {label: Number of AEs, show: $events_only}
      - subjects: {label: Number of SAEs, having: AESER = 'Y', show: $events_only}
      - for_each:
          - {what: AE, having: null}
          - {what: SAE, having: AESER = 'Y'}
          - {what: "AE related to study product [2]", having: RELGR1 = 'Related'}
        subjects:
          label: Number (%) of subjects with at least one $what
          having: $having
          test: chi_square
          beside: $p_column
      - for_each:
          - {by: severity, row: Mild, having: ASEV = 'Mild'}
          - {by: severity, row: Moderate, having: ASEV = 'Moderate'}
          - {by: severity, row: Severe, having: ASEV = 'Severe'}
          - {by: severity, row: Life-threatening, having: ASEV = 'Life-threatening'}
          - {by: relationship to study product, row: At least possibly related, having: RELGR1 = 'Related'}
          - {by: relationship to study product, row: Unrelated, having: RELGR1 = 'Not related'}
          - {by: SAE status, row: "No", having: AESER = 'N'}
          - {by: SAE status, row: "Yes", having: AESER = 'Y'}
        subjects: {under: Number of AEs by $by, label: $row, having: $having, show: $events_only}
    footnotes:
      - "AE: adverse event. SAE: serious adverse event. $note_on_emergence"
      - "[1] Chi-square test."
      - "[2] Possibly, probably or definitely related, or with no relationship stated."

  - for_each:
      - {tested: 90, graded: 95, during: "", when: on or after the first dose, where: TRTEMFL = 'Y'}
      - {tested: 91, graded: 96, during: " During Weeks 1 & 2", when: in these weeks, where: $in_weeks_1_2}
      - {tested: 92, graded: 97, during: " During Weeks 3-12", when: in these weeks, where: $in_weeks_3_12}
    items:
      - table: $tested
        title: Number and Percentage of Subjects with Adverse Events$during
        use: $adverse_events
        where: $where
        stub: $term_stub
        analyses:
          - subjects: {use: $by_term, test: fisher, tested_terms: AEBODSYS, beside: $p_column}
        footnotes: [$note_on_terms, Only events that start $when are counted., $note_on_fisher]
      - table: $graded
        title: Number and Percentage of Subjects with Adverse Events by Maximum Severity$during
        use: $adverse_events
        where: $where
        stub: $term_stub
        across: [arm, category]
        analyses:
          - subjects: {use: $by_term, worst: ASEV}
        footnotes:
          - Percentages are of N. A subject counts once in a row, at the highest severity.
          - Only events that start $when are counted.

  - for_each: [{number: 93, arm: Oxytocin}, {number: 94, arm: Placebo}]
    table: $number
    title: Summary of Subjects with Adverse Events by Severity and Relationship – $arm
    use: $adverse_events
    arms: $arm
    stub: [SOC, MedDRA PT]
    across: [arm, analysis, category]
    font_size: 8
    analyses:
      - subjects: {use: $by_relationship, worst: [ASEV, RELGR1], worst_first: RELGR1}
      - subjects: {use: $by_relationship, worst: RELGR1, worst_first: RELGR1, label: All Grades}
      - subjects: {use: $by_relationship, under: All Grades, label: R + NR}
    footnotes:
      - >-
        Each cell gives subjects (percent of N). A subject counts once in a row, at the highest
        severity and the closest relationship, which may be those of different events.
      - >-
        R: possibly, probably or definitely related, or not stated. NR: unrelated or unlikely to be related.
        PT: preferred term. SOC: system organ class. $note_on_emergence

  - table: 98
    title: Number and Percentage of Subjects with Adverse Events Occurring in ≥ 5%
    use: $adverse_events
    stub: $term_stub
    analyses:
      - subjects: {use: $by_term, overall: "", at_least: 5, test: fisher, beside: $p_column}
    footnotes: [$note_on_terms, $note_on_emergence, $note_on_fisher]

  - for_each:
      - {number: 99, of: Study, flag: DCSTUDFL}
      - {number: 100, of: Study Medication, flag: DCDRUGFL}
    table: $number
    title: Number and Percentage of Subjects with Adverse Events Leading to Discontinuation of $of
    use: $adverse_events
    stub: $term_stub
    analyses:
      - subjects: {use: $by_term, having: $flag = 'Y'}
    footnotes: [$note_on_terms, $note_on_emergence]

  # The shells of Tables 101 and 114 name the chi-square test; 9.6.5 and 9.6.7 name Fisher's.
  - table: 101
    title: CIWA-AR Score ≥ $ciwa_withdrawal at Least Once During Treatment
    set: fas
    dataset: ADQS
    where: PARAMCD = 'CIWAANY'
    total: true
    allow_empty: true
    analyses:
      - subjects: {under: $ciwa_row, label: Never, having: AVAL = 0, denominator: observed}
      - subjects: {under: $ciwa_row, label: At Least Once, having: AVAL = 1, use: $with_effect_sizes}
    footnotes_cover: percentages
    footnotes:
      - Percentages are of the subjects assessed after the first dose. $note_on_effect_sizes
      - $note_on_fisher

  - table: 102
    title: Summary of Vital Signs and Body Weights
    set: fas
    dataset: ADVS
    where: ANL01FL = 'Y' and PARAMCD != 'WEIGHT'
    stub: Parameter
    across: statistic
    sizes: false
    down: [PARAM, AVISIT]
    formats: {decimals: {sd: 1, min: 1, max: 1}}
    analyses:
      - summary: {of: AVAL, by: [PARAM, AVISIT], show: $maximum_first}
      - summary: {use: $change_from_baseline, show: $maximum_first}
    footnotes:
      - The baseline of weight is screening; that of a vital sign is the last value before the first dose.

  - table: 103
    title: Incidence of Abnormal Findings on Physical Exam in Nasal Mucosa
    set: fas
    dataset: ADPE
    where: ANL02FL = 'Y'
    analyses:
      - subjects: {label: Abnormal nasal mucosa, having: CRIT1FL = 'Y'}
    footnotes: Subjects with an abnormal finding at any time after the first dose, and percent of N.

  - table: 104
    title: Summary of Other Services Used During Treatment Period
    set: fas
    dataset: ADEXIT
    stub: Services
    analyses:
      - for_each:
          - {of: MEETINGS, label: Self-Help Meetings, precision: 0}
          - {of: MEETWK, label: Self-Help Meetings per Week, precision: 1}
        summary:
          of: $of
          label: $label
          formats: {precision: $precision}
          show: {N: "{n}", Mean: "{mean}", SD: "{sd}", Median: "{median}", Min-Max: "({min} – {max})"}
      - subjects:
          label: Visited Another Health Professional to Reduce Drinking
          where: PROFFL is not missing
          having: PROFFL = 'Y'
          denominator: observed
          show: {N: "{n}", "Yes, n (%)": "{count} ({percent}%)"}
      - subjects:
          label: Type of Professional
          where: PROFFL is not missing
          having: PROFFL = 'Y'
          denominator: observed
          terms: PROFTYPE
          overall: Any
          at_least: 5
    footnotes_cover: percentages
    footnotes: Use since the study began, as reported at Week 13. Percentages are of those who answered.

  - table: 105
    title: Summary of ECG Results
    set: fas
    dataset: ADEG
    where: ANL01FL = 'Y'
    arms: [Oxytocin, Placebo]
    stub: Result
    analyses:
      - counts: {of: AVALC, by: AVISIT}
    footnotes: "Percentages are of n, the subjects with a result. ECG: electrocardiogram."

  - table: 106
    title: Summary of Blood Chemistries
    set: fas
    dataset: ADLB
    where: ANL01FL = 'Y'
    stub: Test
    across: [arm, statistic]
    down: [PARAM, AVISIT]
    analyses:
      - for_each:
          - {tests: "in ('ALT', 'AST', 'SODIUM')", decimals: {}}
          - {tests: "not in ('ALT', 'AST', 'SODIUM')", decimals: {mean: 2, sd: 3, median: 2, min: 2, max: 2}}
        items:
          - summary:
              of: AVAL
              by: [PARAM, AVISIT]
              where: PARAMCD $tests
              show: $statistics_across
              formats: {decimals: $decimals}
          - summary:
              use: $change_from_baseline
              where: PARAMCD $tests and CHG is not missing
              show: $statistics_across
              formats: {decimals: $decimals}
    footnotes:
      - >-
        Baseline is screening. Of repeated samples, the last up to the visit is used. An unscheduled
        sample counts only where it stands for a visit missed through dropout.

  - table: 107
    title: >-
      Summary of Positive Urine Drug Tests, Pregnancy Test or BAC > 0.000 Any Time During the Study
    set: fas
    dataset: ADPOC
    where: ANL02FL = 'Y'
    stub: Test
    formats: {decimals: {percent: 0}}
    analyses:
      - subjects: {use: $positive, by: PARAM}
    footnotes:
      - Each cell gives the subjects with a positive result / those tested (percent).
      - >-
        Urine and pregnancy tests count after the first dose, and blood alcohol concentration (BAC)
        at any clinic visit, as sections 9.6.2 and 9.6.4 of the plan say.

  - table: 108
    title: BPAQ – $each_evaluation
    use: $each_score
    analyses:
      - for_each: $bpaq_scales
        summary: {use: $score_by_week, label: $scale}

  - table: 113
    title: SNAQ – Untransformed, $each_evaluation
    use: $each_score
    analyses:
      - for_each: {code: [SNAQTOT]}
        summary: $score_by_week

  - table: 114
    title: SNAQ Score ≤ $snaq_at_risk at Each Visit During Treatment
    set: fas
    dataset: ADQS
    where: PARAMCD = 'SNAQTOT' and AVISITN > 0 and ANL01FL = 'Y' and AVAL is not missing
    total: true
    analyses:
      - subjects:
          use: $with_effect_sizes
          label: SNAQ Score ≤ $snaq_at_risk
          by: AVISIT
          having: CRIT1FL = 'Y'
    footnotes_cover: percentages
    footnotes:
      - Percentages are of the subjects with a score at the visit. $note_on_effect_sizes
      - $note_on_fisher

  - table: 116
    title: Frequency of Subjects with Suicidal Ideation Any Time During the Study
    set: fas
    dataset: ADQS
    where: PARAMCD = 'CSSANY'
    analyses:
      - subjects: {label: Subjects reporting suicidal ideation by C-SSRS, having: AVAL = 1}
    footnotes:
      - "After the first dose; percentages are of N. C-SSRS: Columbia-Suicide Severity Rating Scale."
      - The shell has a p-value, but section 9.6.1 of the plan rules out a test.

  # Sections 9.6.2 and 9.6.4 ask for this, and the plan has no shell for it.
  - table: S23
    title: Positive Urine Drug Tests, Pregnancy Tests and BAC > 0.000 by Visit
    set: fas
    dataset: ADPOC
    where: ANL01FL = 'Y' and CRIT1FL is not missing
    total: true
    stub: [Test, Visit]
    analyses:
      - subjects: {use: $positive, by: [PARAM, AVISIT]}
    footnotes:
      - >-
        Each cell gives the subjects with a positive result / those tested (percent).
        BAC: blood alcohol concentration.

settings:
  adverse_events: {set: fas, dataset: ADAE, where: TRTEMFL = 'Y', treatment: TRTA, allow_empty: true}
  in_weeks_1_2: TRTEMFL = 'Y' and APHASE = 'Weeks 1-2'
  in_weeks_3_12: TRTEMFL = 'Y' and APHASE = 'Weeks 3-12'
  by_term: {terms: [AEBODSYS, AEDECOD], overall: "- Any Adverse Events -", subtotal: "- Overall -"}
  by_relationship:
    use: $by_term
    labels: {Related: R, Not related: NR}
    show: {"": "{count} ({percent}%)"}
  term_stub: "MedDRA System Organ Class/\n   Preferred Term"
  events_only: {"": "{events}"}
  note_on_terms: Percentages are of N. A subject counts once in a row.
  note_on_emergence: Only events that start on or after the first dose are counted.

  ciwa_row: CIWA-AR Score ≥ $ciwa_withdrawal
  with_effect_sizes:
    denominator: observed
    test: fisher
    against: Placebo
    effect_sizes: true
    beside:
      use: $p_column
      Cohen's h: "{cohens_h:2}"
      Odds Ratio: "{odds_ratio}"
      95% CI | OR Lower CI: "{odds_ratio_lower}"
      95% CI | OR Upper CI: "{odds_ratio_upper}"
  note_on_effect_sizes: >-
    Cohen's h and the odds ratio (OR) compare oxytocin with placebo. CI: Wald confidence interval.
    NE: not estimable.
  bpaq_scales:
    - {code: BPAQPHY, scale: Physical Aggression}
    - {code: BPAQVER, scale: Verbal Aggression}
    - {code: BPAQHOS, scale: Hostility}
    - {code: BPAQANG, scale: Anger}

  maximum_first: {N: "{n}", Mean: "{mean}", SD: "{sd}", Median: "{median}", Max: "{max}", Min: "{min}"}
  change_from_baseline:
    {of: CHG, label: Change from baseline, by: [PARAM, AVISIT], where: CHG is not missing}
  positive:
    having: CRIT1FL = 'Y'
    denominator: observed
    labels: {Blood Alcohol Concentration (%): BAC > 0.000}
    show: {"": "{count}/{n} ({percent}%)"}
    formats: {bare_zero: false}
