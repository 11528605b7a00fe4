# yaml-language-server: $schema=../study.schema.json
# Analyses 1 to 47 of Table 6.1A. Table 6.1A.n is analysis n.
settings:
  secondary: Secondary Endpoint
  sensitivity: Secondary Endpoint, Sensitivity Analysis
  superiority:
    use: $crossover
    one_sided: less
    show:
      n: "{n}"
      LS mean (SE): "{lsmean:2} ({lsmean_se:2})"
      Difference (SE): "{diff:2} ({diff_se:2})"
      95% CI: "({diff_lower:2}, {diff_upper:2})"
      One-sided p-value: "{one_sided_p:4}"
  superiority_note: >-
    The test is one-sided at the 2.5% level, for a lower change on oxytocin. The limits are two-sided.

  apathy_per_protocol:
    set: ppp_target
    dataset: ADQS
    treatment: TRTP
    where: $npi_apathy.where and $pp_forms and CHG is not missing
  without_sex: CHG ~ C(APERIOD) + TRTP
  subgroups:
    - {number: 5, by: SEX, name: Sex, model: $without_sex}
    - {number: 6, by: CDRGR1, name: Severity, model: $crossover.model}
    - {number: 7, by: AGEGR1, name: Age, model: $crossover.model}
    - {number: 8, by: RS53576, name: OXTR rs53576 Genotype, model: $crossover.model}
    - {number: 9, by: FTDTYPE, name: FTD Subtype, model: $crossover.model}
  subgroup_note: >-
    Sex is not in the model of a single sex. Mild: FTLD-CDR of 1 or less. The age split is that of
    section 6.2. A participant whose subgroup is unknown is in no row.

  cgic_counts:
    counts:
      of: AVAL
      label: Rating
      categories: {1: 1 Marked improvement, 2: "2", 3: "3", 4: 4 No change, 5: "5", 6: "6", 7: 7 Marked worsening}
      show: {n (%): "{count} ({percent}%)"}
  cgic_table:
    use: $analysis
    title: $of.name at the End of Treatment
    where: $of.where and $among.forms and AVAL is not missing

  predictors:
    reference: {SEX: M, TRTSEQP: Placebo / Oxytocin, RS53576: GG, RS225429: GG}
    term_labels: {TRTSEQP: Order, AGE: Age (years)}
    show:
      Coefficient (SE): "{coefficient} ({coefficient_se})"
      95% CI: "({coefficient_lower}, {coefficient_upper})"
      Two-sided p-value: "{p}"
      n: "{n}"
      R-square: "{r_square}"
  section_model: APDIFF ~ ATROF + ATRAC + ATRFI + ATRMT + ATRPO + ESTRBL + TESTBL + SEX + TRTSEQP

outputs:
  - for_each:
      - {number: 1, among: $pp_target, role: Primary Analysis}
      - {number: 2, among: $mitt_target, role: "Primary Endpoint, Supportive Analysis"}
      - {number: 3, among: $pp_all, role: "Primary Endpoint, Sensitivity Analysis"}
      - {number: 4, among: $pp_stable, role: "Primary Endpoint, Sensitivity Analysis"}
    use: $analysis
    title: Change in $npi_apathy.name
    where: $npi_apathy.where and $among.forms and CHG is not missing
    footnotes:
      - $change_note Higher scores are worse.
      - $model_note
      - $superiority_note
      - The model is that of Table 6.1A, with period. Table 6.2.1 adds the order of treatment.
    analyses: [$values_and_change, random_intercept: $superiority]

  - for_each: $subgroups
    use: [$apathy_per_protocol, $in_rows]
    table: 6.1A.$number
    title: Change in $npi_apathy.name by $name
    subtitles: Subgroup Analysis
    stub: $name
    footnotes: [$change_note Higher scores are worse., $rows_note, $subgroup_note]
    analyses:
      - random_intercept: {use: $row_model, model: $model, by: $by, where: $by is not missing}

  - figure: 2
    use: $apathy_per_protocol
    title: Effect on $npi_apathy.name by Subgroup
    footnotes: [The estimates are those of analyses 1 and 5 to 9., $subgroup_note]
    analyses:
      - random_intercept: {use: $crossover, label: Overall, show: {}}
      - for_each: $subgroups
        random_intercept: {use: $crossover, label: $name, show: {}, model: $model, by: $by, where: $by is not missing}
    plot:
      forest:
        x: Oxytocin - placebo, change in score (below zero favours oxytocin)
        height: 4.4
        headings: {SEX: Sex, CDRGR1: Severity, AGEGR1: Age, RS53576: OXTR rs53576, FTDTYPE: FTD subtype}
        columns:
          Participants: "{n_subjects}"
          Difference (95% CI): "{diff:2} ({diff_lower:2}, {diff_upper:2})"

  - for_each:
      - {number: 10, among: $pp_target, role: $secondary}
      - {number: 11, among: $pp_all, role: $sensitivity}
      - {number: 12, among: $mitt_target, role: $sensitivity}
    use: [$analysis, $in_rows]
    title: Change in $faces.name
    where: $faces.where and $among.forms and CHG is not missing
    footnotes:
      - $change_note The score is the number of faces named correctly.
      - "Positive: happy and surprised. Negative: angry, disgusted, fearful and sad."
      - $rows_note
    analyses: [random_intercept: {use: $row_model, by: PARAM}]

  - use: $change_table
    for_each:
      - {number: 13, of: $iri_concern, among: $pp_target, role: $secondary}
      - {number: 14, of: $iri_concern, among: $pp_all, role: $sensitivity}
      - {number: 15, of: $iri_concern, among: $mitt_target, role: $sensitivity}
      - {number: 16, of: $iri_total, among: $pp_target, role: $secondary}
      - {number: 17, of: $iri_total, among: $pp_all, role: $secondary}
      - {number: 18, of: $iri_total, among: $mitt_target, role: $sensitivity}
      - {number: 19, of: $rsms, among: $pp_target, role: $secondary}
      - {number: 20, of: $rsms, among: $pp_all, role: $secondary}
      - {number: 21, of: $rsms, among: $mitt_target, role: $sensitivity}
      - {number: 22, of: $rsms, among: $pp_valid, role: $sensitivity}
      - {number: 26, of: $apathy_distress, among: $pp_target, role: $secondary}
      - {number: 27, of: $apathy_distress, among: $pp_all, role: $secondary}
      - {number: 28, of: $apathy_distress, among: $mitt_target, role: $sensitivity}
      - {number: 29, of: $total_distress, among: $pp_target, role: $secondary}
      - {number: 30, of: $total_distress, among: $pp_all, role: $secondary}
      - {number: 31, of: $total_distress, among: $mitt_target, role: $sensitivity}
      - {number: 32, of: $npi_total, among: $pp_target, role: $secondary}
      - {number: 33, of: $npi_total, among: $pp_all, role: $secondary}
      - {number: 34, of: $npi_total, among: $mitt_target, role: $sensitivity}
      - {number: 35, of: $observation, among: $pp_all, role: Exploratory Endpoint}
      - {number: 40, of: $cbi_motivation, among: $pp_all, role: $secondary}
      - {number: 41, of: $cbi_motivation, among: $mitt_target, role: $sensitivity}
      - {number: 42, of: $cbi_total, among: $pp_all, role: $secondary}
      - {number: 43, of: $cbi_total, among: $mitt_target, role: $secondary}
      - {number: 45, of: $ace, among: $pp_target, role: Exploratory Endpoint}
      - {number: 46, of: $ace, among: $mitt_target, role: "Exploratory Endpoint, Supportive Analysis"}
      - {number: 47, of: $ace, among: $pp_all, role: Exploratory Endpoint}

  - for_each: [{number: 23, of: $cgic_apathy, among: $pp_target, role: $secondary}]
    use: $cgic_table
    footnotes: >-
      Proportional odds by generalized estimating equations, with period, sex and treatment, working
      independence within participant and sandwich standard errors. An odds ratio above 1 favours
      oxytocin.
    analyses:
      - $cgic_counts
      - ordinal_gee:
          label: Ordinal GEE
          visit: APERIOD
          model: AVAL ~ C(APERIOD) + SEX + TRTP
          show:
            n: "{n}"
            Odds ratio of a better rating: "{odds_ratio:2}"
            95% CI: "({odds_ratio_lower:2}, {odds_ratio_upper:2})"
            Two-sided p-value: "{p}"
          fallback: [not_fitted: {}]

  - use: $cgic_table
    for_each:
      - {number: 24, of: $cgic_apathy, among: $pp_all, role: $sensitivity}
      - {number: 25, of: $cgic_apathy, among: $mitt_target, role: $sensitivity}
      - {number: 36, of: $cgic_overall, among: $pp_target, role: $secondary}
      - {number: 37, of: $cgic_overall, among: $pp_all, role: $secondary}
      - {number: 38, of: $cgic_overall, among: $mitt_target, role: $sensitivity}
      - {number: 39, of: $cgic_overall, among: $mitt_all, role: $sensitivity}
    footnotes: ["The rating is itself a change, and is analysed as a number. Higher is worse.", $model_note]
    analyses:
      - $cgic_counts
      - random_intercept: {use: $crossover, model: AVAL ~ C(APERIOD) + SEX + TRTP}

  - table: 6.1A.44
    title: Predictors of the Response in $npi_apathy.name
    subtitles: Exploratory Analysis
    set: ppp_pooled
    dataset: ADBIO
    where: APDIFF is not missing
    across: statistic
    footnotes:
      - >-
        Linear regression of the change on oxytocin less the change on placebo. A coefficient below
        zero means a greater benefit.
      - >-
        Section 6.2 and Table 6.1A list different predictors, so each is fitted. CSF was optional,
        so it enters a third model, of those who gave it in both periods.
    analyses:
      - regression:
          use: $predictors
          label: Predictors of section 6.2
          model: $section_model
          fallback: [not_fitted: {}]
      - regression:
          use: $predictors
          label: With genotypes and age
          model: $section_model + RS53576 + RS225429 + AGE
          fallback: [not_fitted: {}]
      - regression:
          use: $predictors
          label: With genotypes, age and CSF oxytocin
          model: $section_model + RS53576 + RS225429 + AGE + CSFDIFF
          where: CSFDIFF is not missing
          allow_empty: true
          fallback: [regression: {model: APDIFF ~ SEX + TRTSEQP + CSFDIFF}, not_fitted: {}]
