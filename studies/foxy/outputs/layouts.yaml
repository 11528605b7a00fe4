# yaml-language-server: $schema=../study.schema.json
# What the analyses of Table 6.1A share.
settings:
  # The endpoints: where each is found, and which way is better.
  npi_apathy: {name: NPI Apathy Domain, where: PARAMCD = 'NPI07', higher: worse}
  faces: {name: Facial Expression Recognition, higher: better,
          where: "PARAMCD in ('FACETOT', 'FACENEU', 'FACEPOS', 'FACENEG')"}
  iri_concern: {name: IRI Empathic Concern, where: PARAMCD = 'IRIEC', higher: better}
  iri_total: {name: IRI Total, where: PARAMCD = 'IRITOT', higher: better}
  rsms: {name: RSMS Total, where: PARAMCD = 'RSMSTOT', higher: better}
  apathy_distress: {name: NPI Apathy Caregiver Distress, where: PARAMCD = 'NPICD07', higher: worse}
  total_distress: {name: NPI Total Caregiver Distress, where: PARAMCD = 'NPICDTOT', higher: worse}
  npi_total: {name: NPI Total, where: PARAMCD = 'NPITOT', higher: worse}
  observation: {name: Social Observation Total, where: PARAMCD = 'SOITOT', higher: better}
  cbi_motivation: {name: CBI-R Motivation, where: PARAMCD = 'CBIMOT', higher: worse}
  cbi_total: {name: CBI-R Total, where: PARAMCD = 'CBITOT', higher: worse}
  ace: {name: ACE-III Total, where: PARAMCD = 'ACETOT', higher: better}
  cgic_apathy: {name: CGIC Apathy, where: PARAMCD = 'CGICAP'}
  cgic_overall: {name: CGIC Overall, where: PARAMCD = 'CGICOV'}

  # The populations: each is a set of participants, and of their forms.
  pp_forms: ANL01FL = 'Y' and PPROTRFL = 'Y'
  pp_target: {set: ppp_target, forms: $pp_forms}
  pp_all: {set: ppp, forms: $pp_forms}
  pp_stable: {set: ppp_no_new_medication, forms: $pp_forms}
  pp_valid: {set: ppp_valid_rsms, forms: $pp_forms}
  mitt_target: {set: mitt_target, forms: ANL01FL = 'Y'}
  mitt_all: {set: mitt, forms: ANL01FL = 'Y'}
  mitt_both: {set: mitt_target_both, forms: ANL01FL = 'Y'}

  mean: {show: {Mean (SD): "{mean} ({sd})"}}
  estimates:
    n: "{n}"
    LS mean (SE): "{lsmean:2} ({lsmean_se:2})"
    Difference (SE): "{diff:2} ({diff_se:2})"
    95% CI: "({diff_lower:2}, {diff_upper:2})"
    Two-sided p-value: "{p}"
  # Section 6.2. The plan names no fallback, so a model that cannot be fitted prints NE.
  crossover:
    label: Mixed model
    model: CHG ~ C(APERIOD) + SEX + TRTP
    visit: APERIOD
    allow_unfitted: true
    show: $estimates
  model_note: >-
    Mixed model: period, sex and treatment are fixed and participant is random (REML, containment
    degrees of freedom). N: participants in the population; n: those with a value in the model.
  change_note: Change is from the baseline of the same period.
  values_and_change:
    - summary: {use: $mean, of: BASE, label: Baseline}
    - summary: {use: $mean, of: AVAL, label: End of treatment}
    - summary: {use: $mean, of: CHG, label: Change}

  # A table for a row with a number, a role, an endpoint and a population.
  analysis:
    table: 6.1A.$number
    subtitles: $role
    set: $among.set
    dataset: ADQS
    treatment: TRTP
  change_table:
    use: $analysis
    title: Change in $of.name
    where: $of.where and $among.forms and CHG is not missing
    footnotes: [$change_note Higher scores are $of.higher., $model_note]
    analyses: [$values_and_change, random_intercept: $crossover]

  # A row for each of several parameters or subgroups
  in_rows:
    across: [statistic, arm]
    sizes: false
  row_model:
    use: $crossover
    label: ""
    show: {n: "{n}", LS mean (SE): "{lsmean:2} ({lsmean_se:2})"}
    beside:
      Oxytocin - Placebo (95% CI): "{diff:2} ({diff_lower:2}, {diff_upper:2})"
      Two-sided p-value: "{p}"
  rows_note: >-
    Mixed model for each row: period, sex and treatment are fixed and participant is random (REML,
    containment degrees of freedom). n: participants with a value in the model.
