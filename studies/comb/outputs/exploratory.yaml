# yaml-language-server: $schema=../study.schema.json
# Sections 6.5 and 6.6: exploratory analyses. The plan names their subjects and gives no models.

settings:
  exploratory_note: Exploratory. The p-values are two-sided, and are not adjusted for multiplicity.
  correlation: {method: spearman, show: {r (n): "{correlation:2} ({n})", p-value: "{p}"}}
  every_change: [{for_each: [$primary_endpoints, $secondary_endpoints], items: [$change]}]
  subgroups:
    - {g: 1, factor: SEX, heading: Gender, others: BASE, remark: $arm_note}
    - {g: 2, factor: FAMHIST, heading: Family History, others: SEX + BASE, remark: $arm_note}
    - g: 3
      factor: RISKLVL
      heading: Consumption Level
      others: SEX + BASE
      remark: >-
        Grams a day at baseline for men (women): low up to 40 (20), moderate up to 60 (40), high up
        to 100 (60), and very high above that.
    - g: 4
      factor: EARLYFL
      heading: Early Response
      others: SEX + BASE
      remark: An early responder's grams a day at Visit 2 are at most half of those at screening.
  interval: "{diff} ({diff_lower}, {diff_upper})"
  # Needs the keys of a subgroup.
  in_subgroups:
    use: $endpoint
    where: PARAMCD = '$code' and AVISITN = $at and ANL01FL = 'Y' and CHG is not missing and $factor is not missing
    label: $name
    model: CHG ~ TRT01P*$factor + $others
    within: $factor
    against: Placebo
    effects: {"TRT01P*$factor": Interaction with treatment}
    show: {n: "{n}", Difference (95% CI): $interval}
    beside: {p-value: "{effect_p}"}
    fallback: $unfitted
  subgroup_note: >-
    The primary model with the subgroup and its interaction with treatment added. A secondary
    endpoint takes the same model.

outputs:
  - table: S6.5.2.1
    title: Correlation of Alcohol and Nicotine Consumption
    set: mitt
    dataset: ADEP
    across: [analysis, statistic]
    footnotes: [Spearman's rank correlation with the arms pooled., $exploratory_note]
    analyses:
      - for_each: [{of: NICBL, label: Baseline Nicotine Uses}, {of: NICCHG, label: Change in Nicotine Uses}]
        correlations: {use: $correlation, of: $of, label: $label, candidates: [GPDBL, GPDCHG, PETHCHG, HDDCHG]}

  - table: S6.5.3
    title: Correlation of the Primary with the Secondary Endpoints
    set: mitt
    dataset: ADEP
    across: [analysis, statistic]
    footnotes: [Spearman's rank correlation with the arms pooled., $exploratory_note]
    analyses:
      - for_each: $primary_endpoints
        correlations: {use: $correlation, of: $change, label: Change in $name, candidates: $every_change}

  - for_each: [{n: 1, drug: BUP, name: Bupropion}, {n: 2, drug: VAR, name: Varenicline}]
    table: S6.5.4.$n
    title: Correlation of the Endpoints with the Plasma Concentration of $name
    subtitles: Subjects randomized to $name, alone or in combination
    set: mitt
    arms: [VAR + BUP, $drug]
    dataset: ADEP
    across: [analysis, statistic]
    footnotes: [Spearman's rank correlation with the two arms pooled., $exploratory_note]
    analyses:
      - for_each: {visit: [4, 6]}
        correlations: {use: $correlation, of: "${drug}V$visit", label: Visit $visit, candidates: $every_change}

  - for_each: $both_primary
    items:
      - table: S6.5.5.$n
        use: $parameter
        title: "$name: Treatments Compared at Each Visit"
        set: mitt
        where: PARAMCD = '$code' and 3 <= AVISITN <= 9 and ANL01FL = 'Y' and CHG is not missing
        footnotes:
          - >-
            Mixed model of the change from baseline on treatment, visit, their interaction, gender and
            the baseline value; unstructured covariance; Satterthwaite's degrees of freedom.
          - $exploratory_note
        analyses:
          - mmrm:
              model: CHG ~ TRT01P*AVISIT + SEX + BASE
              visit: AVISIT
              df: satterthwaite
              against: Placebo
              term_labels: {use: $terms, AVISIT: Visit}
              fallback: [mmrm: {covariance: cs}, not_fitted: {}]
        parts:
          - {title: Type III tests, across: statistic, show: {use: $f_tests, Error DF: "{den_df}"}}
          - title: Change from baseline
            show: {LS mean (SE): "{lsmean} ({lsmean_se})", Difference (95% CI): $interval, p-value: "{p}"}

      - table: S6.5.6.$n
        use: $endpoint
        title: "$name: Multiple Regression of the Change on Treatment and Demographics"
        set: mitt
        across: statistic
        footnotes: [The primary model with the characteristics of Appendix E added., $exploratory_note]
        analyses:
          - regression:
              model: $primary_model
              covariates: [AGE, WEIGHTBL, DEBUTAGE, FAMHIST, MARISTAT, EDULEVEL]
              reference: {TRT01P: Placebo, SEX: M, FAMHIST: N, MARISTAT: MARRIED OR COHABITING, EDULEVEL: UPPER SECONDARY}
              term_labels: $terms
              fallback: $unfitted
              show: {Coefficient: "{coefficient:4}", 95% CI: "({coefficient_lower:4}, {coefficient_upper:4})", p-value: "{p}"}

  - table: S6.5.6.3
    title: Correlation of the Primary Endpoints with Demographics
    set: mitt
    dataset: ADEP
    across: [analysis, statistic]
    footnotes: [Spearman's rank correlation with the arms pooled., $exploratory_note]
    analyses:
      - for_each: $primary_endpoints
        correlations:
          {use: $correlation, of: $change, label: Change in $name, candidates: [AGE, SEX, WEIGHTBL, DEBUTAGE, FAMHIST]}

  - for_each: [{factor: NICDAILY, others: SEX + BASE}]
    table: S6.5.2.2
    title: Treatment Effects on Alcohol by Daily Nicotine Use at Baseline
    set: mitt
    variables_from: ADEP
    footnotes: [$subgroup_note, $exploratory_note]
    analyses:
      - for_each: $primary_endpoints
        ancova: $in_subgroups

  - for_each: $subgroups
    items:
      - for_each:
          - {n: 1, kind: Primary, endpoints: $primary_endpoints}
          - {n: 2, kind: Secondary, endpoints: $secondary_endpoints}
        table: S6.6.${g}.$n
        title: Treatment Effects on the $kind Endpoints by $heading
        set: mitt
        variables_from: ADEP
        footnotes: [$subgroup_note, $remark, $exploratory_note]
        analyses:
          - for_each: $endpoints
            ancova: $in_subgroups
      - table: S6.6.${g}.3
        title: Daily Nicotine Use at Visit 8 by $heading
        set: mitt
        dataset: ADQS
        variables_from: ADEP
        where: PARAMCD = 'NICDAILY' and AVISITN = 8 and ANL01FL = 'Y' and $factor is not missing
        formats: {bare_zero: false}
        footnotes: ["Fisher's exact test of the four arms, as subgroups may be small.", $remark, $exploratory_note]
        analyses: [subjects: {having: AVAL = 1, by: $factor, denominator: observed, test: fisher, allow_empty: true, show: $of_n}]
