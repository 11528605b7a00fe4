# yaml-language-server: $schema=../study.schema.json
# What sections 7 and 9 call for and the plan's list of outputs omits.

settings:
  # 9.4.3
  screening:
    use: $endpoint_records
    label: $name
    candidates: [GOAL, AGE, YRSDRINK]
    notable_from: 0.2
  covariance_note: >-
    From REML fits of the transformed endpoint, with the arm as the only fixed effect.
    AICc: Akaike's information criterion, corrected for a finite sample. NE: not estimable.

outputs:
  # 9.1
  - table: S1
    title: Choice of Transformation for Each Continuous Endpoint
    set: fas
    total: only
    analyses:
      - for_each: $repeated_endpoints
        mmrm: {use: $mixed_model, label: $name, stop_after: transformation}
      - for_each: $single_endpoints
        ancova: {use: $single_model, label: $name, stop_after: transformation}
    parts:
      - stub: [Endpoint, Transformation]
        across: statistic
        show: {Constant Added: "{shift:1}", Skewness: "{skewness}", Kurtosis: "{kurtosis}"}
    footnotes: >-
      From the values that each model analyses, arms and weeks pooled. Kurtosis is the excess over
      that of a normal distribution. An endpoint is left alone if its skewness is within
      $transformation_choice.skewness_within of zero and its kurtosis within
      $transformation_choice.kurtosis_within; otherwise the least sum of their sizes is chosen.

  # 9.4.1
  - table: S2
    title: Choice of Covariance Structure for Each Repeated Endpoint
    set: fas
    analyses:
      - for_each: $repeated_endpoints
        mmrm: {use: $mixed_model, label: $name, stop_after: covariance}
    parts:
      - stub: [Endpoint, Structure]
        across: statistic
        show: {AICc: "{aicc:1}", Above the Least: "{aicc_gap:1}"}
    footnotes: $covariance_note
  - for_each: [$primary_endpoint]
    figure: S1
    title: $name, AICc by Covariance Structure
    set: fas
    analyses: [mmrm: {use: $mixed_model, stop_after: covariance, show: {}}]
    plot:
      bars: {statistic: aicc_gap, value: "AICc {aicc:1}\n(+{aicc_gap:1})", y: AICc above the least}
    footnotes: $covariance_note

  # 9.4.3
  - table: S3
    title: Blinded Screening of Covariates, Correlations with the Efficacy Endpoints
    set: fas
    total: only
    analyses:
      - for_each: $efficacy_endpoints
        correlations: {use: $screening, under: Continuous (Pearson), method: pearson}
      - for_each: $responder_endpoints
        items:
          - for_each: [{use: $drinking_responders, records: AVISIT = 'Weeks 3-12'}]
            correlations: {use: $screening, under: Dichotomous (Spearman), method: spearman}
      - for_each: $nicotine_endpoints
        correlations: {use: $screening, under: Dichotomous (Spearman), method: spearman}
    parts:
      - {stub: Endpoint, across: [effect, statistic], show: {n: "{n}", r: "{correlation:2}"}}
      - title: Correlations of at Least 0.20 in Size, before Rounding
        stub: Endpoint
        across: [effect, statistic]
        show: {r: "{notable:2}"}
    footnotes: >-
      The arms are pooled. A repeated endpoint is each subject's mean over the weeks of its model.
      No covariate is added by this table alone: the plan also asks for clinical judgement.

  # 7
  - table: S4
    title: The Sample-Size Statement, Recalculated
    set: fas
    analyses:
      - for_each: [$primary_endpoint]
        power: {use: $endpoint_records, effect_size: 0.6, enrolled: 50, attrition: 0.12, target_power: 0.8}
    footnotes: >-
      Section 7 plans 50 subjects per arm, 12% attrition, Cohen's d of 0.60 and a two-sided level of
      0.05, and states a power of 0.80. Power is that of the two-sample t-test with equal variances.
      Subjects analysed are those with the primary endpoint in at least one of Weeks 3-12.
