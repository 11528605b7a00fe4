# yaml-language-server: $schema=../study.schema.json
# What the plan's text calls for and its appendices omit, numbered by section.

settings:
  week_8: {AVISIT: Week 8}
  by_outcome: {by: RESP8FL, labels: {Y: Outcome known, N: Outcome missing}}
  patterns:
    YYY: Complete
    YYN: Missing from Week 12
    YNN: Missing from Week 8
    NNN: Missing throughout
    NYY: Missing at Week 4 only
    YNY: Missing at Week 8 only
    NNY: Missing at Weeks 4 and 8
    NYN: Missing at Weeks 4 and 12

outputs:
  # 5.2: the per-protocol population
  - table: 5.2.1
    title: The Per-Protocol Population
    set: itt
    total: true
    footnotes: A participant is counted under the first reason that applies.
    analyses:
      - subjects: {label: In the per-protocol population, having: PPROTFL = 'Y'}
      - counts: {of: PPREAS, label: Reason for exclusion, denominator: set, missing: "", show: $share, hide_zeros: true}
  - table: 5.2.2
    use: $response_table
    title: Primary Composite Outcome, Per Protocol
    set: per_protocol
    where: PARAMCD = 'RESP' and ANL01FL = 'Y'
    footnotes: $response_notes
  - for_each:
      - {number: 5.2.3, set: per_protocol, title: "Continuous Outcomes at Week 8, Per Protocol"}
      - {number: 7.6.2, set: two_sites, title: "Continuous Outcomes at Week 8, at the Two Main Sites"}
    table: $number
    title: $title
    set: $set
    across: [arm, statistic]
    footnotes: [$heavy_day_note, $mixed_model_notes]
    analyses:
      - for_each: $scores
        items:
          - for_each: [{label: Value, from: null}, {label: Change from baseline, from: Baseline}]
            mmrm:
              use: $mixed_model
              dataset: $dataset
              where: PARAMCD = '$code' and ANL01FL = 'Y'
              under: $name
              label: $label
              change_from: $from
              only: $week_8
              labels: {Week 8: ""}
              show: $estimates

  # 7.1: normality
  - table: "7.1"
    title: Checks of Normality of the Changes at Week 8, with Non-Parametric Tests
    set: itt
    across: statistic
    sizes: false
    footnotes:
      - >-
        Residuals of the change on treatment, sex and antidepressant use. Whatever their shape, the
        changes are also compared with the first arm's by the Hodges-Lehmann shift and Wilcoxon's test.
      - $heavy_day_note
    analyses:
      - for_each: $scores
        residuals:
          dataset: $dataset
          where: PARAMCD = '$code' and AVISITN = 8 and ANL01FL = 'Y'
          label: $name
          model: CHG ~ TRT01P + SEX + ANTIDEP
          if_not_normal: wilcoxon
          not_normal_below: 1
          against: Placebo
          fallback: [not_fitted: {}]
          show:
            n: "{n}"
            Skewness: "{skewness}"
            Kurtosis: "{kurtosis}"
            Shapiro-Wilk p-value: "{normality_p}"
            Shift (95% CI): "{location_shift:1} ({location_shift_lower:1}, {location_shift_upper:1})"
            Wilcoxon p-value: "{p}"

  # 7.3: missing data
  - table: 7.3.1
    title: Patterns of Missing Data by Treatment Group
    set: itt
    total: true
    dataset: ADMISS
    footnotes: ["Patterns over Weeks 4, 8 and 12. Fisher's exact test of all arms.", $heavy_day_note]
    analyses:
      - subjects: {label: Left the study early, dataset: ADSL, having: EOSSTT = 'DISCONTINUED', test: fisher}
      - for_each: [{of: RESPPATT, label: Composite response}, {of: CAPSPATT, label: CAPS-5}, {of: PHDDPATT, label: "%HDD"}]
        counts: {of: $of, label: $label, categories: $patterns, test: fisher, show: $share, hide_zeros: true}
  - table: 7.3.2
    title: Participants With and Without the Primary Outcome at Week 8
    set: itt
    total: only
    dataset: ADMISS
    across: [arm, RESP8FL]
    sizes: false
    analyses:
      - for_each: [{of: AGE, label: Age (years)}, {of: CAPSBL, label: Baseline CAPS-5}, {of: PHDDBL, label: Baseline %HDD}]
        summary: {of: $of, label: $label, use: $by_outcome, show: $continuous}
      - for_each: [{of: SEX, label: Sex}, {of: SITEID, label: Site}, {of: ANTIDEP, label: Antidepressant use}]
        counts: {of: $of, label: $label, use: $by_outcome, show: $share}
  - table: 7.3.3
    title: Tests of Systematic Differences in Who Has the Primary Outcome at Week 8
    set: itt
    dataset: ADMISS
    across: statistic
    footnotes: Wald tests in one logistic regression of whether the outcome is known.
    analyses:
      - logistic:
          model: RESP8FL ~ TRT01P + AGE + CAPSBL + PHDDBL
          covariates: [SEX, ANTIDEP]
          effects: {TRT01P: Treatment, AGE: Age, CAPSBL: Baseline CAPS-5, PHDDBL: Baseline %HDD, SEX: Sex, ANTIDEP: Antidepressant use}
          if_unfitted: $adjusted.if_unfitted
          fallback: [not_fitted: {}]
          show: {DF: "{num_df}", Chi-square: "{chisq}", p-value: "{effect_p}"}
  - table: 7.3.4
    use: $response_table
    title: Primary Composite Outcome, with a Missing Outcome as No Response
    set: itt
    where: PARAMCD = 'RESPNR'
    footnotes:
      - $response_notes
      - The plan asks for a sensitivity analysis if the patterns differ, and names none. This one is always made.

  # 7.6: sites
  - table: 7.6.1
    use: $response_table
    title: Primary Composite Outcome at the Two Main Sites
    set: two_sites
    where: PARAMCD = 'RESP' and ANL01FL = 'Y'
    footnotes: $response_notes

  # 7.7: multiplicity
  - table: "7.7"
    title: Secondary Outcomes at Week 8, with the False Discovery Rate Controlled
    set: itt
    false_discovery_rate: true
    across: statistic
    sizes: false
    footnotes:
      - >-
        The plan does not list its secondary outcomes. They are taken to be the two that section 9.1
        tests formally, for the 2 mg arm. A result that is not significant is inconclusive.
      - Models as in Tables B.c and B.d. p-values are adjusted by Benjamini and Hochberg's method.
      - $heavy_day_note
    analyses:
      - for_each:
          - {dataset: ADQS, code: CAPSTOT, label: Change in CAPS-5 total (9.3.1), from: Baseline}
          - {dataset: ADTLFB, code: PHDD, label: "%HDD (9.3.2)", from: null}
        mmrm:
          use: $mixed_model
          dataset: $dataset
          where: PARAMCD = '$code' and ANL01FL = 'Y'
          label: $label
          change_from: $from
          only: {AVISIT: Week 8, arm: BUP 2 mg + NTX}
          labels: {Week 8: ""}
          show:
            Difference from placebo (95% CI): "{diff} ({diff_lower}, {diff_upper})"
            p-value: "{p}"
            Adjusted p-value: "{adjusted_p}"

  # 8.2: deviations
  - table: "8.2"
    title: Incidence of Protocol Deviations
    set: itt
    total: true
    dataset: ADDV
    allow_empty: true
    footnotes: Participant days run from randomization to the end of the study, both included.
    analyses:
      - subjects:
          terms: DVDECOD
          overall: Any deviation
          exposure: STUDYDUR
          per: 1000
          show:
            Participants, n (%): "{count} ({percent}%)"
            Deviations / participant days: "{events} / {total_exposure:0}"
            Rate per 1,000 days: "{rate:2}"
          formats: {bare_zero: false}

  # 8.3 and 9.6: adherence
  - listing: 8.3.1
    title: Missed Pills
    set: itt
    dataset: ADDA
    where: PARAMCD = 'MISSED' and DTYPE is missing and AVAL > 0
    allow_empty: true
    sort: [TRTP, USUBJID, AVISITN]
    columns: [$participant, {of: AVISIT, label: Visit}, {of: ADT, label: Date of count}, {of: AVAL, label: Pills missed}, {of: MISSREAS, label: Reason}]
  - listing: 8.3.2
    title: Missed Injections
    set: itt
    dataset: ADEC
    where: PARAMCD = 'MISSED' and DTYPE is missing and AVAL > 0
    allow_empty: true
    sort: [TRTP, USUBJID, AVISITN]
    columns: [$participant, {of: AVISIT, label: Visit}, {of: ADT, label: Date}, {of: ECREASOC, label: Reason}]
  - figure: "8.3"
    title: Serum Buprenorphine and Norbuprenorphine in the Active Arms
    set: itt
    arms: [BUP 2 mg + NTX, BUP 8 mg + NTX]
    dataset: ADPC
    where: ANL01FL = 'Y'
    footnotes: [$box_note, A level below the limit of the assay counts as 0.]
    analyses: [summary: {of: AVAL, by: [PARAM, AVISIT], show: {}}]
    plot: {boxes: {panels: true, y: Serum level}}
  - table: 9.6.1
    title: Serum Buprenorphine and Norbuprenorphine by Treatment Group
    set: itt
    dataset: ADPC
    where: ANL01FL = 'Y'
    formats: {precision: 1}
    footnotes: Pooled t-tests. A level below the limit of the assay counts as 0.
    analyses: [summary: {of: AVAL, by: [PARAM, AVISIT], test: t_test, against: Placebo, show: $continuous}]
  - table: 9.6.2
    title: Missed Pills and Injections by Visit and Treatment Group
    set: itt
    total: true
    where: PARAMCD = 'MISSED'
    footnotes: Of the participants whose dosing log has that visit.
    analyses:
      - for_each: [{dataset: ADDA, what: Pills}, {dataset: ADEC, what: Injections}]
        items:
          - subjects: {use: $responders, dataset: $dataset, under: $what, label: Participants who missed any, having: AVAL > 0, by: AVISIT, allow_empty: true}
          - summary:
              dataset: $dataset
              under: $what
              label: Number missed (mean per participant)
              of: AVAL
              by: AVISIT
              show: {"": "{sum} ({mean})"}

  # 9.3: the parts of the composite, and its sensitivity analyses
  - table: 9.3.1
    title: The Composite Outcome and Its Two Parts, as Observed
    set: itt
    dataset: ADEFF
    where: PARAMCD in ('RESP', 'CAPSRESP', 'WHORESP') and ANL01FL = 'Y'
    footnotes: Responders, of the participants with a value.
    analyses: [subjects: {having: AVAL = 1, by: [PARAM, AVISIT], use: $responders}]
  - table: 9.3.2
    use: $response_table
    title: Primary Composite Outcome, in Those at High or Very High WHO Risk at Baseline
    set: itt
    where: PARAMCD = 'RESP' and ANL01FL = 'Y' and WHOBL >= 3
    footnotes: [$response_notes, N in the headings is that of the whole population.]
  - for_each: [{dataset: ADTLFB14, code: PHDD}]
    table: 9.3.3
    use: $score_table
    title: Change in Percent Heavy Drinking Days, with a 14-Day Look-Back
    set: itt
    footnotes: [$heavy_day_note, $mixed_model_notes]
  - for_each: [{dataset: ADLB, code: PETH}]
    table: 9.4.4
    use: $score_table
    title: Change in PEth (ng/mL) by Treatment Group
    set: itt
    footnotes: [A negative result counts as 5 ng/mL., $mixed_model_notes]

  # 3.1.1 and 5.2: adverse events to Week 8
  - for_each:
      - {number: 9.5.1, period: Weeks 1-8, set: itt}
      - {number: 5.2.4, period: Weeks 1-8, set: per_protocol}
    table: $number
    use: $event_risks
    title: Risk of Adverse Events Through Week 8
    set: $set
