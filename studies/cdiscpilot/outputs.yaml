# The displays of the study report of 27 June 2006, under its numbers.

report:
  primary: [t-14-3-01, t-14-3-02, t-14-3-11]

outputs:
  - table: "14-1.01"
    title: Summary of Populations
    set: itt
    total: true
    stub: Population
    formats: {decimals: {percent: 0}}
    analyses:
      - subjects: {label: Intent-To-Treat (ITT), having: ITTFL = 'Y'}
      - subjects: {label: Safety, having: SAFFL = 'Y'}
      - subjects: {label: Efficacy, having: EFFFL = 'Y'}
      - subjects: {label: Complete Week 24, having: COMP24FL = 'Y'}
      - subjects: {label: Complete Study, having: EOSSTT = 'COMPLETED'}
    footnotes:
      - Percentages are of N, the subjects randomized.
      - >-
        ITT: randomized. Safety: received study treatment. Efficacy: treated, with both an ADAS-Cog
        and a CIBIC+ assessment after baseline.

  - table: "14-2.01"
    title: Summary of Demographic and Baseline Characteristics
    set: itt
    total: true
    stub: Characteristic
    formats: {decimals: {percent: 0, min: 1, max: 1, p: 4}}
    analyses:
      - summary: {use: $baseline_summary, of: AGE, label: Age (y)}
      - counts:
          use: $baseline_counts
          of: AGEGR1
          label: Age group
          categories: {"<65": <65 yrs, "65-80": 65-80 yrs, ">80": ">80 yrs"}
      - counts: {use: $baseline_counts, of: SEX, label: Sex}
      - counts: {use: $baseline_counts, of: RACEGR1, label: Race (Origin)}
      - summary: {use: $baseline_summary, of: MMSETOT, label: MMSE}
      - summary: {use: $baseline_summary, of: DURDIS, label: Duration of disease (months)}
      - counts:
          use: $baseline_counts
          of: DURDSGR1
          label: Duration of disease group
          categories: {"<12": <12 months, ">=12": ">=12 months"}
      - summary: {use: $baseline_summary, of: EDUCLVL, label: Years of education}
      - summary: {use: $baseline_summary, of: WEIGHTBL, label: Baseline weight (kg)}
      - summary: {use: $baseline_summary, of: HEIGHTBL, label: Baseline height (cm)}
      - summary: {use: $baseline_summary, of: BMIBL, label: Baseline BMI (kg/m²)}
      - counts: {use: $baseline_counts, of: BMIBLGR2, label: "Baseline BMI group [2]"}
    footnotes_on: every_page
    footnotes:
      - >-
        [1] One-way analysis of variance for continuous variables; Pearson's chi-square test for
        categories. Percentages are of n.
      - >-
        [2] A subject whose BMI is missing is counted under <25, as in the 2006 study report
        (ADSL.BMIBLGR2). ADSL.BMIBLGR1 leaves such a subject missing.
      - >-
        BMI: body mass index. MMSE: Mini-Mental State Examination. Duration of disease runs from
        the onset of Alzheimer's disease to the first visit.

  - table: "14-3.01"
    title: "ADAS-Cog (11): Change from Baseline to Week 24, LOCF"
    set: efficacy
    dataset: ADQS
    where: PARAMCD = 'ACTOT' and AVISIT = 'Week 24' and ANL01FL = 'Y'
    treatment: TRTP
    analyses:
      - summary: {of: BASE, label: Baseline, show: $score_lines}
      - summary: {of: AVAL, label: Week 24, show: $score_lines}
      - summary: {of: CHG, label: Change from baseline, show: $score_lines}
      - ancova: {use: $dose_response, model: CHG ~ TRTPN + SITEGR1 + BASE}
      - ancova: {use: $pairwise, model: CHG ~ TRTP + SITEGR1 + BASE}
    footnotes:
      - >-
        [1] Analysis of covariance with dose (0, 54, 81 mg) as a continuous variable, site group as
        a factor and the baseline score as a covariate.
      - >-
        [2] The same model with treatment as a factor. Each difference is the column's arm less the
        arm named; p-values are not adjusted for multiple comparisons.
      - $efficacy_abbreviations

  - table: "14-3.02"
    title: "CIBIC+: Summary at Week 24, LOCF"
    set: efficacy
    dataset: ADQS
    where: PARAMCD = 'CIBICVAL' and AVISIT = 'Week 24' and ANL01FL = 'Y'
    treatment: TRTP
    analyses:
      - summary: {of: AVAL, label: Week 24, show: $score_lines}
      - ancova: {use: $dose_response, model: AVAL ~ TRTPN + SITEGR1}
      - ancova: {use: $pairwise, model: AVAL ~ TRTP + SITEGR1}
    footnotes:
      - >-
        [1] Analysis of covariance with dose (0, 54, 81 mg) as a continuous variable and site group
        as a factor.
      - >-
        [2] The same model with treatment as a factor. Each difference is the column's arm less the
        arm named; p-values are not adjusted for multiple comparisons.
      - $efficacy_abbreviations

  - table: "14-3.11"
    title: "ADAS-Cog (11): Repeated Measures Analysis of Change from Baseline to Week 24"
    set: efficacy
    dataset: ADQS
    where: PARAMCD = 'ACTOT' and AVISITN > 0 and ANL01FL = 'Y' and DTYPE is missing
    treatment: TRTP
    analyses:
      - mmrm:
          model: CHG ~ TRTP*AVISIT + SITEGR1 + BASE*AVISIT
          visit: AVISIT
          covariance: us
          df: kenward-roger-linear
          lsmeans: overall
          against: [Placebo, Xanomeline Low Dose]
          show:
            LS mean (SE) [1]: "{lsmean} ({lsmean_se})"
            Difference of LS means (SE): "{diff} ({diff_se})"
            95% CI: "({diff_lower}, {diff_upper})"
            p-value: "{p}"
    footnotes:
      - >-
        [1] LS means and their differences are averaged over Weeks 8, 16 and 24, as in the 2006
        study report; they are not the estimates at Week 24.
      - >-
        Mixed model of the observed changes, with treatment, visit, site group, baseline score, and
        treatment and baseline score by visit; REML, unstructured covariance, Kenward-Roger degrees
        of freedom. Each difference is the column's arm less the arm named; p-values are not
        adjusted for multiple comparisons.
      - "CI: confidence interval. LS: least squares. SE: standard error."

  - table: "14-5.01"
    title: Incidence of Treatment-Emergent Adverse Events by Treatment Group
    set: safety
    dataset: ADAE
    where: TRTEMFL = 'Y'
    stub: "System organ class\n   Preferred term"
    formats: {p_floor: false, p_ceiling: 0.99, star_below: 0.15}
    analyses:
      - subjects:
          terms: [AEBODSYS, AEDECOD]
          overall: ANY BODY SYSTEM
          by_frequency: AEDECOD
          frequency_in: Xanomeline High Dose
          test: fisher
          against: Placebo
          show: {"n (%) [events]": "{count} ({percent}%) [{events}]"}
          beside: {"Fisher's exact p-value": "{p}"}
    footnotes_on: every_page
    footnotes:
      - >-
        Each cell gives subjects (percent of N) [events]. A subject counts once in a row. An event
        is treatment-emergent if it starts on or after the first dose.
      - >-
        P-values are two-sided, and blank where neither arm had the event; * marks p < 0.15, and
        0.000 is below 0.0005. Terms are sorted by falling number of subjects on the high dose.

  - listing: "16.2.7"
    title: Adverse Events
    set: safety
    dataset: ADAE
    pages: TRT01A
    font_size: 8
    sort: [USUBJID, ASTDT, AESEQ]
    columns:
      - {of: USUBJID, label: Subject}
      - {of: [AGE, SEX], label: Age/sex, separator: /, decode: false}
      - {of: [AEBODSYS, AEDECOD], label: System organ class / preferred term}
      - {of: AESTDTC, label: Date, under: Start}
      - {of: ASTDY, label: "Day [1]", under: Start}
      - {of: AEENDTC, label: End date}
      - {of: AESEV, label: Severity, decode: false}
      - {of: AESER, label: Serious, decode: false}
      - {of: AEREL, label: Relation to drug}
      - {of: AEOUT, label: Outcome}
      - {of: TRTEMFL, label: "TE [2]", decode: false}
    footnotes_on: every_page
    footnotes:
      - >-
        [1] Day 1 is the day of the first dose. Dates are as collected; the day of a date that has
        only a year and month is that of the first of the month.
      - "[2] Y: treatment-emergent, that is, starting on or after the first dose."

  - figure: "14-1"
    title: Time to First Dermatologic Event by Treatment Group
    set: safety
    dataset: ADTTE
    where: PARAMCD = 'TTDE'
    formats: {decimals: {percent: 0, median: 0, p: 4}}
    analyses:
      - kaplan_meier:
          conf_type: linear
          show:
            Subjects with an event: "{events} ({percent}%)"
            Median time to the event, days (95% CI): "{median} ({median_lower}, {median_upper})"
            Log-rank p-value, all arms: "{p}"
    plot:
      survival: {x: Study day, y: Probability of no event, height: 3.9}
    footnotes:
      - >-
        Kaplan-Meier estimates. Subjects without an event are censored at the end of their study
        participation. Limits of the median come from untransformed Greenwood intervals. CI:
        confidence interval. NE: not estimable.

settings:
  baseline_summary:
    test: anova
    show: {n: "{n}", Mean: "{mean}", SD: "{sd}", Median: "{median}", Min: "{min}", Max: "{max}"}
    beside: {"p-value [1]": "{p}"}
  baseline_counts:
    test: chi_square
    beside: {"p-value [1]": "{p}"}
  score_lines:
    n: "{n}"
    Mean (SD): "{mean} ({sd})"
    Median (min, max): "{median} ({min}, {max})"
  dose_response:
    effects: {TRTPN: "Dose response p-value [1]"}
    show: {"": "{effect_p}"}
  pairwise:
    label: "Pairwise comparisons [2]"
    against: [Placebo, Xanomeline Low Dose]
    show:
      Difference of LS means (SE): "{diff} ({diff_se})"
      95% CI: "({diff_lower}, {diff_upper})"
      p-value: "{p}"
  efficacy_abbreviations: >-
    CI: confidence interval. LOCF: last observation carried forward. LS: least squares.
    SD: standard deviation. SE: standard error.
