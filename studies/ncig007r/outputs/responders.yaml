# yaml-language-server: $schema=../study.schema.json
# Sections 9.4.2.1 and 9.4.2.4: the dichotomous endpoints and their logistic models.

settings:
  # 9.4.3. Covariates enter in this order as far as the events allow. `tables` holds the numbers of
  # each period's counts and of its model.
  responder_endpoints:
    - code: WHO1
      name: WHO 1-Level Decrease in Alcohol Consumption
      event: WHO 1-Level Decrease
      covariates: [SITEID]
      tables: {full: 33, full_model: 34, grace2: 35, grace2_model: 36, grace1: 37, grace1_model: 38, months: 39, months_model: 40}
      figures: {full: 6, grace: 10}
    - code: WHO2
      name: WHO 2-Level Decrease in Alcohol Consumption
      event: WHO 2-Level Decrease
      covariates: [SITEID]
      tables: {full: 41, full_model: 42, grace2: 43, grace2_model: 44, grace1: 45, grace1_model: 46, months: 47, months_model: 48}
      figures: {full: 7, grace: 11}
    - code: ABSTIN
      name: Subjects Abstinent from Alcohol
      event: Completely Abstinent
      covariates: [SITEID, PDABL]
      tables: {full: 49, full_model: 50, grace2: 51, grace2_model: 52, grace1: 53, grace1_model: 54, months: 55, months_model: 56}
      figures: {full: 5, grace: 9}
    - code: NHDD
      name: Subjects with No Heavy Drinking Days
      event: No Heavy Drinking Days
      covariates: [SITEID, PHDDBL]
      tables: {full: 57, full_model: 58, grace2: 59, grace2_model: 60, grace1: 61, grace1_model: 62, months: 63, months_model: 64}
      figures: {full: 4, grace: 8}
  # The plan's text calls for abstinence from any nicotine, and its list of tables omits it.
  nicotine_endpoints:
    - {use: $nicotine_abstinence, counts: 85, model: 86, code: CIGABS, name: Subjects Abstinent from Cigarettes among Smokers}
    - {use: $nicotine_abstinence, counts: S5, model: S6, code: NICABS, name: Subjects Abstinent from Any Nicotine among Nicotine Users}
  nicotine_abstinence:
    {dataset: ADQS, records: AVISIT = 'Weeks 6-13', period: Weeks 6-13, in_subgroup: true, whole_set: false, event: Completely Abstinent, covariates: [SITEID]}
  drinking_responders: {dataset: ADTLFB, in_subgroup: false, whole_set: true}

  logistic_model:
    use: $endpoint_records
    model: AVAL ~ TRTP
    covariates: $covariates
    term_labels: {use: $model_terms, TRTP: Treatment}
    against: Placebo
    ladder: {events: rarer, fisher_below: 5, events_per_covariate: 10, pool: {SITEID: 3}}
    fallback: [not_fitted: {}]
  responder_counts: {use: $endpoint_records, of: AVALC, categories: {Y: "Yes", N: "No"}, label: $event}
  responder_counts_note: Percentages are of n, the subjects for whom the endpoint is known.
  logistic_parameters:
    stub: [Parameter, Level]
    across: statistic
    show:
      DF: "{num_df}"
      Estimate: "{coefficient}"
      Standard Error: "{coefficient_se}"
      Wald Chi-Square: "{chisq:3}"
      Pr > Chi-Square: "{effect_p}"
      OR: "{effect_ratio}"
      95% CI | Lower: "{effect_ratio_lower}"
      95% CI | Upper: "{effect_ratio_upper}"
  fisher_instead:
    title: Fisher's Exact Test, in Place of the Model
    stub: Compared with Placebo
    across: statistic
    sizes: false
    show:
      Unadjusted OR: "{crude_odds_ratio}"
      95% CI | Lower: "{crude_odds_ratio_lower}"
      95% CI | Upper: "{crude_odds_ratio_upper}"
      p-value: "{fisher_p}"
  logistic_note: >-
    Odds are those of the event, $event. Estimates are log odds ratios; that of a continuous
    covariate is per unit. CI: Wald confidence interval. NE: not estimable. OR: odds ratio.
  responder_tables:
    - table: $counts
      title: $name – $period
      set: fas
      total: true
      sizes: $whole_set
      analyses: [counts: $responder_counts]
      footnotes: $responder_counts_note
    - table: $model
      title: $name – Full Model, Logistic Regression, $period
      set: fas
      analyses: [logistic: $logistic_model]
      parts: [$logistic_parameters, $fisher_instead]
      footnotes: $logistic_note

outputs:
  - for_each: $responder_endpoints
    items:
      - for_each:
          - {use: $drinking_responders, counts: $tables.full, model: $tables.full_model, records: AVISIT = 'Weeks 3-12', period: Weeks 3-12}
          - {use: $drinking_responders, counts: $tables.grace2, model: $tables.grace2_model, records: AVISIT = 'Weeks 9-12', period: Weeks 9-12 (2 Month Grace)}
          - {use: $drinking_responders, counts: $tables.grace1, model: $tables.grace1_model, records: AVISIT = 'Weeks 5-12', period: Weeks 5-12 (1 Month Grace)}
        items: $responder_tables
      - for_each: [{use: $drinking_responders, records: "AVISIT in ('Month 2', 'Month 3')"}]
        items:
          - table: $tables.months
            title: $name – Monthly
            set: fas
            total: true
            analyses: [counts: {use: $responder_counts, by: AVISIT}]
            footnotes: $responder_counts_note
          - table: $tables.months_model
            title: Monthly Summary of $name – Full Model
            set: fas
            arms: [Oxytocin, Placebo]
            analyses: [logistic: {use: $logistic_model, by: AVISIT, effects: {TRTP: Treatment}}]
            parts:
              - {use: $logistic_parameters, stub: [Model Month, Parameter, Level]}
              - title: Adjusted Prevalence Estimates
                stub: [Month, Arm]
                across: statistic
                sizes: false
                show:
                  Estimate (%): "{risk_percent:2}"
                  SE: "{risk_percent_se}"
                  OR: "{odds_ratio}"
                  OR 95% CI | Lower: "{odds_ratio_lower}"
                  OR 95% CI | Upper: "{odds_ratio_upper}"
                  p-value: "{wald_p}"
              - {use: $fisher_instead, stub: [Month, Compared with Placebo]}
            footnotes:
              - >-
                Each month has its own model, of which only the treatment is shown. Adjusted
                prevalences are its LS means as percentages: sites weigh equally, and other
                covariates stand at their means.
              - $logistic_note

  - for_each: $nicotine_endpoints
    items: $responder_tables
