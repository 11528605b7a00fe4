# yaml-language-server: $schema=../study.schema.json
# Sections 5.2 to 6: the analyses that the text calls for and the appendix has no shell for.
# Section 3.6 wants each efficacy outcome in both populations.

settings:
  significance: 0.05
  interaction_level: 0.10
  primary_model: AVAL ~ TRT01P*TIMING + SITEID + SEVERITY
  primary_rule: {TRT01P*TIMING: $interaction_level}
  primary_without_site: AVAL ~ TRT01P*TIMING + SEVERITY
  adjusted_for: SITEID + SEVERITY
  adjustment: site and severity stratum
  site_model: AVAL ~ TRT01P*SITEID + TRT01P*SEVERITY
  notes_on_model: ["Where treatment interacts with timing, the test of each is averaged over the other."]
  induction_model: INDUCTFL ~ TRT01P*LUSEDAYS
  notes_on_induction:
    - The odds ratio is at the mean number of days from last opioid use to randomization. The test
      of treatment alone is at 0 days.
  term_names:
    {TRT01P: Treatment, SITEID: Site, TIMING: Timing, SEVERITY: Severity, MINORITY: Minority status,
     LUSEHRS: Hours, BAGS: Bags}
  no_estimate: [not_fitted: {}]
  exploratory: {term_labels: $term_names, fallback: $no_estimate}
  time_to_relapse: {dataset: ADTTE, where: PARAMCD = 'RELAPSE'}
  hazard_ratio: "{hazard_ratio} ({hazard_ratio_lower}, {hazard_ratio_upper})"
  ratios_part:
    title: Hazard ratios, XR-NTX to BUP-NX
    across: [arm, statistic]
    sizes: false
    show: {Hazard Ratio (95% CI): $hazard_ratio, p-value: "{p}"}
  wald_tests: {DF: "{num_df}", Chi-square: "{chisq}", p-value: "{effect_p}"}
  note_on_cox: >-
    Cox model with Breslow's ties and Wald limits. A hazard ratio above 1 means earlier relapse on
    XR-NTX.
  weekly_scores:
    - {row: Opioid craving (VAS), code: VASOPI}
    - {row: Nicotine craving (VAS), code: VASNIC}
    - {row: Trails A (seconds), code: TRAILA}
    - {row: Trails B (seconds), code: TRAILB}
    - {row: Stroop word, code: STROOPW}
    - {row: Stroop color, code: STROOPC}
    - {row: Stroop color-word, code: STROOPCW}
  repeated_scores:
    - {for_each: $weekly_scores, row: $row, code: $code, weeks: AVISITN <= 24}
    # The plan's Table 1 has one hypothesis for the first month, and another for the rest.
    - for_each: [{scale: HAM-D, score: HAMD}, {scale: SOWS, score: SOWS}]
      items:
        - {row: "$scale, Weeks 1 to 4", code: $score, weeks: AVISITN <= 4}
        - {row: "$scale, Weeks 8 to 24", code: $score, weeks: 4 < AVISITN <= 24}
    - {row: RAB sex risk, code: RABSEX, weeks: AVISITN <= 36}
  means: {N: "{n}", LS Mean (SE): "{lsmean} ({lsmean_se})"}
  difference: {Difference (95% CI): "{diff} ({diff_lower}, {diff_upper})", p-value: "{p}"}
  mixed_model:
    model: AVAL ~ TRT01P + C(AVISITN) + BASE + $adjusted_for
    show: $means
    beside: $difference
    fallback: $no_estimate
  odds_ratio: {Odds Ratio (95% CI): "{odds_ratio} ({odds_ratio_lower}, {odds_ratio_upper})", p-value: "{p}"}
  counted_outcomes:
    - {row: Abstinent weeks per week assessed, of: ABSWEEKS, exposure: ASSWEEKS}
    - {row: Visits present and clean until relapse, of: CLEANVIS, exposure: null}
    - $counted_days
  counted_days: [{row: Abstinent days until relapse, of: ABSDAYS, exposure: null}]
  count_model:
    show: {N: "{n}", Adjusted Mean (95% CI): "{rate:2} ({rate_lower:2}, {rate_upper:2})"}
    beside: {Ratio (95% CI): "{rate_ratio} ({rate_ratio_lower}, {rate_ratio_upper})", p-value: "{p}"}
    fallback: [count_model: {distribution: poisson}, not_fitted: {}]

outputs:
  # Section 5.2
  - table: S1
    title: Induction of the First $early_randomizers_assessed Early Randomizers
    set: itt
    where: EARLY1FL = 'Y'
    sizes: false
    analyses:
      - subjects: {label: Early Randomizers Assessed, show: $count}
      - subjects: {label: Inducted, having: INDUCTFL = 'Y', denominator: observed, test: fisher}
    footnotes:
      - Fisher's exact test, two-sided, at $significance. The plan records that the trial's own
        assessment was significant, so the primary model starts with the interaction (5.3.3).

  # Sections 5.3.3, 5.4 and 6
  - for_each:
      - {table: S2, set: itt, code: RELAPSE, title: Primary Analysis of Time to Relapse, notes: []}
      - {table: S3, set: as_treated, code: RELAPSE, title: Analysis of Time to Relapse, notes: []}
      - for_each: [{number: S4, population: itt}, {number: S5, population: as_treated}]
        table: $number
        set: $population
        code: RELAPSEC
        title: "Sensitivity Analysis of Time to Relapse: Dropouts Censored"
        notes: [A dropout is censored at the last weekly visit attended.]
    table: $table
    title: $title
    set: $set
    dataset: ADTTE
    where: PARAMCD = '$code'
    analyses:
      - cox:
          model: $primary_model
          keep_below: $primary_rule
          proportionality: {alpha: $significance, times: [28, 84, 140]}
          labels: {At time 28: Day 28, At time 84: Day 84, At time 140: Day 140}
          term_labels: $term_names
          fallback: [cox: {model: $primary_without_site}, not_fitted: {}]
    parts:
      - show: {Participants: "{n}", Relapses: "{events}"}
      - {use: $ratios_part, title: "Hazard ratios, XR-NTX to BUP-NX, assuming proportional hazards"}
      - title: Hazard ratios in the final model, with time-dependent terms
        across: [arm, statistic]
        sizes: false
        show:
          Hazard Ratio (95% CI): "{remedied_ratio} ({remedied_ratio_lower}, {remedied_ratio_upper})"
          p-value: "{remedied_p}"
      - {title: Wald tests in the initial model, across: statistic, show: $wald_tests}
      - title: Score tests of proportional hazards, against log time
        across: statistic
        show: {DF: "{ph_df:0}", Chi-square: "{ph_chisq:2}", p-value: "{ph_p}"}
    footnotes: [$note_on_cox, $notes_on_model, $note_on_relapse, $notes]

  - table: S6
    title: Success Rates at Week 24
    set: itt
    dataset: ADTTE
    across: [arm, statistic]
    sizes: false
    analyses:
      - for_each: [{code: RELAPSE, row: Primary definition}, {code: RELAPSEC, row: Dropouts censored}]
        items:
          - for_each: $both_sets
            kaplan_meier:
              under: $row
              label: $set_name
              set: $set
              where: PARAMCD = '$code'
              times: [$last_day]
              against: BUP-NX
              labels: {"$last_day": ""}
              show: {N: "{n}", Success Rate (95% CI): "{survival} ({survival_lower}, {survival_upper})"}
              beside:
                XR-NTX less BUP-NX (95% CI): "{survival_difference} ({survival_difference_lower}, {survival_difference_upper})"
    footnotes:
      - The Kaplan-Meier proportion without relapse at Day $last_day, with log-log limits. The
        difference has Wald limits from Greenwood's variances.

  # Sections 5.4 and 5.6
  - for_each: [{table: S7, set: itt}, {table: S8, set: as_treated}]
    table: $table
    title: Interactions of Treatment in Time to Relapse
    use: $time_to_relapse
    set: $set
    analyses:
      - cox: {use: $exploratory, label: Stratification factors, model: $site_model}
      - for_each:
          - {row: Gender, name: SEX, known: "SEX in ('M', 'F')"}
          - {row: Minority status, name: MINORITY, known: null}
        cox:
          label: $row
          model: AVAL ~ TRT01P*$name + $adjusted_for
          where: $known
          effects: {TRT01P*$name: Treatment*$row}
          term_labels: $term_names
          fallback: $no_estimate
    parts:
      - {title: Wald tests, across: statistic, show: $wald_tests, beside: {Gail-Simon p-value: "{qualitative_p}"}}
      - $ratios_part
    footnotes:
      - $note_on_cox Each heading is one model, adjusted for $adjustment. A ratio or test is
        averaged with equal weights over any other factor that interacts with treatment.
      - Gail and Simon's test is for a reversal of the effect. It matters where the interaction is
        significant, at $significance for site and $interaction_level for the severity stratum.

  - figure: S1
    title: Hazard Ratios of Relapse in Subgroups
    use: $time_to_relapse
    set: itt
    analyses:
      - cox: {model: AVAL ~ TRT01P + $adjusted_for, show: {}, fallback: $no_estimate}
      - cox: {model: $site_model, term_labels: $term_names, show: {}, fallback: $no_estimate}
    plot:
      forest:
        statistic: hazard_ratio
        ratio: true
        x: Hazard ratio, XR-NTX to BUP-NX
        headings: {SITEID: Site, SEVERITY: Severity stratum}
        labels: {"Severity: Low Severity": Low, "Severity: High Severity": High}
    footnotes: [$note_on_cox The subgroups are those of the first model of Table S7.]

  - table: S9
    title: Time Since Last Use and Bags of Heroin as Continuous Modifiers of Time to Relapse
    use: $time_to_relapse
    set: itt
    analyses:
      - for_each:
          - row: Linear in hours
            model: TRT01P*LUSEHRS + $adjusted_for
            effects: {LUSEHRS: Hours, TRT01P*LUSEHRS: Treatment*Hours}
            at: {LUSEHRS: [24, 72, 120]}
          - row: Quadratic in hours
            model: TRT01P*LUSEHRS + TRT01P*LUSEHRS:LUSEHRS + $adjusted_for
            effects: {TRT01P*LUSEHRS*LUSEHRS: Treatment*Hours squared}
            at: {LUSEHRS: [24, 72, 120]}
          - row: Linear in bags a day
            model: TRT01P*BAGS + SITEID
            effects: {BAGS: Bags, TRT01P*BAGS: Treatment*Bags}
            at: {BAGS: [0, 6, 12]}
        cox: {use: $exploratory, label: $row, model: AVAL ~ $model, effects: $effects, at: $at}
    parts: [{title: Wald tests, across: statistic, show: $wald_tests}, $ratios_part]
    footnotes: [$note_on_cox All are adjusted for site and those of hours also for severity stratum.]

  - table: S10
    title: Screening of Baseline Variables as Moderators of Success at Week 24
    set: itt
    dataset: ADEFF
    variables_from: ADBASE
    across: statistic
    stub: Interaction with Treatment
    analyses:
      - for_each:
          name:
            [AGE, MINORITY, TIMING, SEVERITY, PREFER, MOTIVE, IVUSE, OPICOST, FAMALC, FAMOPI,
             FAMDRUG, HERCURR, RXCURR, ONSETAGE, USEYEARS, FIRSTTRT, STIMBL, SEDBL, HEAVYBL, THCBL,
             HAMDBL, ASIPSYBL, PSYHX, MEDHX, LEGALHX, LEGALSUP, DISCOMF, SOWSBL]
        logistic:
          model: RELAPSFL ~ TRT01P*$name
          where: $name is not missing
          effects: {TRT01P*$name: ""}
          coefficients: false
          term_labels: $term_names
          show: {DF: "{num_df}", Chi-square: "{chisq}", p-value: "{effect_p}"}
          fallback: [not_fitted: {label: $name}]
    footnotes:
      - Each row is the Wald test in a logistic model of relapse on treatment, the variable and
        their interaction, among those with a value. This is exploratory, with no adjustment for
        multiple tests.

  # Section 5.5.1
  - table: S11
    title: Logistic Model of Induction Success
    set: itt
    analyses:
      - logistic:
          model: $induction_model
          term_labels: $term_names
          coefficients: false
          fallback: [subjects: {having: INDUCTFL = 'Y', test: fisher}]
    parts:
      - {show: {Inducted: "{count} ({percent}%)"}}
      - {title: "Odds of induction, XR-NTX to BUP-NX", across: statistic, sizes: false, show: $odds_ratio}
      - title: Wald tests
        across: statistic
        show: {DF: "{num_df}", Chi-square: "{chisq}", p-value: "{effect_p}"}
    footnotes: $notes_on_induction

  # Section 5.5
  - for_each:
      - {set: itt, abstinence: S12, continuous: S14, weekly: S16, sex: S18}
      - {set: as_treated, abstinence: S13, continuous: S15, weekly: S17, sex: S19}
    items:
      - table: $abstinence
        title: Models of Opioid Abstinence
        set: $set
        dataset: ADEFF
        across: [arm, statistic]
        analyses:
          - logistic:
              label: Relapse by Week 24 [1]
              model: RELAPSFL ~ TRT01P + $adjusted_for
              show: {N: "{n}", Adjusted Mean (95% CI): "{risk_percent:1}% ({risk_percent_lower:1}, {risk_percent_upper:1})"}
              beside: {Ratio (95% CI): "{odds_ratio} ({odds_ratio_lower}, {odds_ratio_upper})", p-value: "{p}"}
              fallback: $no_estimate
          - for_each: $counted_outcomes
            count_model:
              {use: $count_model, label: "$row [2]", model: $of ~ TRT01P + $adjusted_for, exposure: $exposure}
        footnotes:
          - Ratios are of XR-NTX to BUP-NX, adjusted for $adjustment. [1] Logistic model and odds
            ratio. [2] Negative binomial model and ratio of means.
          - An abstinent week is one that is not a use week (section 5.3.1).

      - table: $continuous
        title: Mixed Models of the Continuous Secondary Outcomes
        set: $set
        dataset: ADQS
        where: ANL01FL = 'Y' and AVISITN > 0 and BASE is not missing
        across: [arm, statistic]
        formats: {precision: 1, decimals: {lsmean_se: 2}}
        analyses:
          - for_each: $repeated_scores
            random_intercept: {use: $mixed_model, label: $row, where: PARAMCD = '$code' and $weeks}
          - for_each: $problem_scores
            random_intercept:
              use: $mixed_model
              label: $row
              where: PARAMCD = '$code'
              formats: {precision: 2, decimals: {lsmean_se: 3}}
          - ancova:
              label: FTND at Week 24
              where: PARAMCD = 'FTND' and AVISITN = 24
              model: AVAL ~ TRT01P + BASE + $adjusted_for
              show: $means
              beside: $difference
              fallback: $no_estimate
        footnotes:
          - Fixed effects are treatment, week, the baseline score, $adjustment; participant is
            random. FTND has one later visit, and so neither week nor participant.
          - The difference is XR-NTX less BUP-NX. N has a baseline and a later score. No adjustment
            is made for multiple tests.

      - table: $weekly
        title: Logistic Mixed Models of Weekly Substance Use
        set: $set
        dataset: ADSU
        where: AVISITN > 0
        across: [arm, statistic]
        analyses:
          - for_each:
              - {row: Opioid use week, dataset: ADUSE, of: AVAL, where: "AVAL is not missing and ADT <= TRTEDT + 28 * (TRT01P = 'XR-NTX')"}
              - {row: Alcohol use, dataset: ADSU, of: ALCFL, where: null}
              - {row: Any heavy drinking day, dataset: ADSU, of: HEAVYFL, where: null}
              - {row: Any other drug use, dataset: ADSU, of: DRUGFL, where: null}
            glmm:
              label: $row
              dataset: $dataset
              where: $where
              model: $of ~ TRT01P + AVISITN + $adjusted_for
              method: laplace
              lsmeans: overall
              show: {N: "{n}"}
              beside: $odds_ratio
              fallback: $no_estimate
        footnotes:
          - Odds of use on XR-NTX to BUP-NX, the same in every week. Fixed effects are treatment,
            week as a number, $adjustment; participant is random (Laplace's approximation).
          - Opioid use is at visits attended while on medication, which runs to the last dose of
            BUP-NX or 28 days after the last injection.

      - table: $sex
        title: Models of Sexual Risk Behavior at Week 24
        set: $set
        dataset: ADQS
        where: ANL01FL = 'Y' and AVISITN = 24
        across: [arm, statistic]
        analyses:
          - for_each: [{code: SEXN, row: Times had sex}, {code: SEXNOCON, row: Times without a condom}]
            count_model:
              {use: $count_model, label: $row, where: PARAMCD = '$code', model: AVAL ~ TRT01P + $adjusted_for}
        footnotes:
          - Counts in the past 30 days. Negative binomial models adjusted for $adjustment. Ratios
            are of XR-NTX to BUP-NX.

  # Section 3.7
  - table: S20
    title: Residuals of the Continuous Secondary Outcomes at Week 24
    set: itt
    dataset: ADQS
    where: ANL01FL = 'Y' and AVISITN = 24 and BASE is not missing
    across: statistic
    analyses:
      - for_each:
          - $weekly_scores
          - {row: HAM-D, code: HAMD}
          - {row: SOWS, code: SOWS}
          - {row: RAB sex risk, code: RABSEX}
          - $problem_scores
          - {row: FTND, code: FTND}
        residuals:
          label: $row
          where: PARAMCD = '$code'
          model: AVAL ~ TRT01P + BASE + $adjusted_for
          show:
            N: "{n}"
            Skewness: "{skewness}"
            Excess Kurtosis: "{kurtosis}"
            Shapiro-Wilk p-value: "{normality_p}"
            Studentized Residuals Beyond 3: "{outliers}"
          fallback: $no_estimate
    footnotes:
      - From least-squares models of treatment, the baseline score, $adjustment. They guide the
        choice of a transformation for Tables S14 and S15, where none is applied.
