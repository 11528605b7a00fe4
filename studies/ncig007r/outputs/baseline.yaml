# yaml-language-server: $schema=../study.schema.json
# Section 9.3: demographics and other baseline characteristics.

outputs:
  - table: 11
    title: Demographic Characteristics
    use: $compared_table
    analyses:
      - summary: {use: $continuous, of: AGE, label: Age (years)}
      - for_each:
          - {of: SEX, label: Gender at Birth}
          - {of: RACEGR1, label: Race}
          - {of: ETHNIC, label: Ethnicity}
        counts: {use: $categorical, of: $of, label: $label, show: {N: "{n}", n (%): "{count} ({percent}%)"}}
      - counts: {use: $categorical, of: RACEETH}
      - summary: {use: $continuous, of: EDUCYRS}
      - for_each: {of: [EDUCGR1, MARITAL, MARITGR1, EMPLOY, EMPLGR1, INCOME, OCCUP]}
        counts: {use: $categorical, of: $of}
    footnotes_cover: percentages
    footnotes: $notes_on_both_kinds

  - table: 12
    title: Baseline DSM-5 Disorders
    set: fas
    dataset: ADQF
    where: PARCAT1 = 'MINI DIAGNOSES'
    total: true
    analyses:
      - subjects: {label: "DSM-5 Disorders [1]", by: DISORDER, having: DIAGFL = 'Y'}
    footnotes: "[1] Current, past or recurrent, as assessed by the MINI. Percentages are of N."

  - table: 13
    title: Baseline Drinking-related Behavior and Characteristics
    use: $compared_table
    dataset: ADBL
    analyses:
      - counts: {use: $categorical, of: GOAL}
      - counts: {use: $yes_or_no, of: GOALNHFL, label: "Goal of No Heavy Alcohol Use [2]"}
      - counts:
          use: $yes_or_no
          of: GOALRDFL
          label: Goal of at Least $goal_reduction_percent% Reduction in Drinks per Week [3]
      - summary: {use: $continuous, of: GOALRED, label: "Reduction Intended in Drinks per Week (%) [3]"}
      - for_each:
          - {code: MOTIVATN, scale: Motivation to Reach Goal}
          - {code: CONFIDNC, scale: Confidence to Reach Goal}
        summary: {use: $baseline_score, dataset: ADQF, where: PARAMCD = '$code'}
      - counts:
          use: $categorical
          of: AUDSEV
          hide_zeros: true
          labels: {Moderate: Moderate (4 or 5 symptoms), Severe: Severe (6 or more symptoms)}
      - counts: {use: $categorical, of: AUDSYM, label: AUD Number of Symptoms}
      - summary: {use: $continuous, of: AUDSYM, label: AUD Number of Symptoms (continuous)}
      - for_each: {of: [AGEDRINK, INPATNT, HOSPILL, OUTPATNT, DETOX, GROUPS]}
        summary: {use: $continuous, of: $of}
      - for_each:
          - {code: SVGROUP, label: Attended Self-Help Meetings Before the Study}
          - {code: SVPROF, label: Saw a Health Professional About Drinking Before the Study}
        counts:
          use: $yes_or_no
          of: AVALC
          label: $label
          dataset: ADQF
          where: PARAMCD = '$code' and AVISITN = 0
    footnotes_cover: percentages
    footnotes:
      - $notes_on_both_kinds
      - >-
        [2] No heavy drinking day, and at most $low_risk_drinks_per_week.M drinks a week for a man or
        $low_risk_drinks_per_week.F for a woman.
      - "[3] The week that the subject aims for, against the 28 days before consent."

  - table: 14
    title: Baseline Drinking by TLFB
    use: $compared_table
    dataset: ADTLFB
    stub: Parameter
    formats: {test_marks: $test_marks, decimals: {min: 1, max: 1}}
    analyses:
      - for_each:
          - {code: PHDD, endpoint: Percentage of Heavy Drinking Days}
          - {code: DPW, endpoint: Drinks/Week}
          - {code: DPDD, endpoint: Drinks/Drinking Day}
          - {code: PDA, endpoint: Percentage Days Abstinent}
        items:
          - for_each:
              - {of: AVAL, visit: Baseline, when: Pre-screening Days -1 to -28}
              - {of: AVAL, visit: Pre-randomization, when: 7 Days Prior to Randomization}
              - {of: PCHG, visit: Pre-randomization, when: "Percent Change [2]"}
            summary:
              use: $continuous
              of: $of
              label: $endpoint ($when)
              where: PARAMCD = '$code' and AVISIT = '$visit'
      - counts:
          use: $categorical
          of: AVALC
          label: WHO Risk Level
          where: PARAMCD = 'WHORISK' and ABLFL = 'Y'
          categories: $who_levels
          hide_zeros: true
    footnotes_cover: percentages
    footnotes:
      - $notes_on_both_kinds
      - >-
        [2] From pre-screening to the 7 days before randomization. It does not exist where the
        pre-screening value is 0.

  - table: 15
    title: Baseline Other Substance Use
    use: $compared_table
    dataset: ADBL
    stub: Parameter
    allow_empty: true
    analyses:
      - counts: {use: $yes_or_no, of: SMOKERFL, label: Cigarette Smoker}
      - summary: {use: $continuous, of: CIGWK, label: "Cigarettes per Week, Among Smokers", where: SMOKERFL = 'Y'}
      - counts: {use: $yes_or_no, of: ANYNICFL, label: Any Nicotine Use}
      - counts: {use: $yes_or_no, of: OTHNICFL, label: Any Other Nicotine Product Use}
      - summary:
          use: $continuous
          of: NICDAYS
          label: Days of Other Nicotine Use per Week, Among Users
          where: OTHNICFL = 'Y'
      - counts:
          use: $categorical
          of: AVALC
          label: THC in Urine at Screening
          dataset: ADPOC
          where: PARAMCD = 'THC' and AVISIT = 'Screening' and ANL01FL = 'Y'
    footnotes_cover: percentages
    footnotes: $notes_on_both_kinds

  - table: 16
    title: Baseline POMS
    use: $scores_table
    analyses:
      - for_each:
          - {code: POMSTEN, scale: Tension-Anxiety}
          - {code: POMSDEP, scale: Depression-Dejection}
          - {code: POMSANG, scale: Anger-Hostility}
          - {code: POMSFAT, scale: Fatigue-Inertia}
          - {code: POMSCON, scale: Confusion-Bewilderment}
          - {code: POMSVIG, scale: Vigor-Activity}
          - {code: POMSTMD, scale: Total Mood Disturbance}
        summary: $baseline_score

  - table: 17
    title: Baseline Alcohol-Related Craving, Consequences, and Withdrawal
    use: $scores_table
    stub: Parameter
    analyses:
      - for_each:
          - {code: UDSTOT, scale: Urge to Drink Total Score}
          - {code: IDSREW, scale: IDS Reward Drinking Score}
          - {code: IDSREL, scale: IDS Relief Drinking Score}
        summary: $baseline_score
      - for_each: [{flag: REWARDFL, label: "IDS Reward Drinker [2]"}]
        subjects: $baseline_flag
      - for_each: [{code: CIWATOT, scale: CIWA-AR}]
        summary: $baseline_score
      - for_each: [{flag: CIWAFL, label: Subjects with Withdrawal Symptoms (CIWA-AR ≥ $ciwa_withdrawal)}]
        subjects: $baseline_flag
    footnotes_cover: percentages
    footnotes:
      - $notes_on_both_kinds
      - >-
        [2] A reward score of $ids_high_from.reward or more with a relief score under
        $ids_high_from.relief. The plan gives no cut points; these are a setting of the study.

  - table: 18
    title: Baseline Mood Questionnaires
    use: $scores_table
    stub: Scale
    analyses:
      - for_each:
          - {under: BIS, code: BISTOT, scale: Total Score}
          - {under: BIS, code: BISSC, scale: Self-Control}
          - {under: BIS, code: BISIB, scale: Impulsive Behavior}
          - {under: "", code: STAITOT, scale: STAI (T-Anxiety Scale)}
          - {under: BPAQ, code: BPAQPHY, scale: Physical Aggression}
          - {under: BPAQ, code: BPAQANG, scale: Anger}
          - {under: BPAQ, code: BPAQVER, scale: Verbal Aggression}
          - {under: BPAQ, code: BPAQHOS, scale: Hostility}
          - {under: "", code: HKTOT, scale: Hyperkatifeia Total Score}
        summary: {use: $baseline_score, under: $under}

  - table: 19
    title: Baseline ECR-RS
    use: $scores_table
    stub: Subscale
    analyses:
      - for_each: [{code: ECRANX, scale: Attachment-Related Anxiety}]
        summary: {use: $baseline_score, formats: {precision: 1}}

  - table: 20
    title: Baseline SNAQ
    use: $scores_table
    stub: SNAQ
    analyses:
      - for_each: [{code: SNAQTOT, scale: Total Score}]
        summary: $baseline_score
      - counts:
          use: $categorical
          dataset: ADBL
          of: SNAQFL
          label: Dichotomized
          categories: {N: "> $snaq_at_risk", Y: ≤ $snaq_at_risk}
    footnotes_cover: percentages
    footnotes: $notes_on_both_kinds

  - table: 21
    title: Baseline PROMIS Subscales
    use: $scores_table
    stub: Subscale
    analyses:
      - for_each: $promis_scales
        summary: {use: $baseline_score, formats: {precision: 1}}
    footnotes:
      - "[1] $note_on_values"
      - The values are T-scores. Their limits are licensed, and print only if the study file has them.

  - table: 22
    title: Baseline UPSIT
    use: $compared_table
    dataset: ADBL
    stub: UPSIT
    analyses:
      - counts: {use: $categorical, of: UPSITCAT, label: Categories}
    footnotes_cover: percentages
    footnotes: [$note_on_percentages, "[1] $note_on_categories"]

settings:
  compared_table: {set: fas, total: true, stub: Characteristic, formats: {test_marks: $test_marks}}
  scores_table: {use: $compared_table, dataset: ADQS, footnotes: "[1] $note_on_values"}
  note_on_percentages: Percentages are of the subjects with a value.
  notes_on_both_kinds: [$note_on_percentages, "[1] $note_on_values $note_on_categories"]

  continuous:
    use: $compare_values
    beside: $p_column
    show:
      N: "{n}"
      Mean (SD): "{mean} ({sd})"
      Median: "{median}"
      Min-Max: "({min} – {max})"
      Scale Min-Max: "({scale_min:0} – {scale_max:0})"
  baseline_score:
    use: $continuous
    of: AVAL
    label: $scale
    where: PARAMCD = '$code' and ABLFL = 'Y'
    scale: [SCALELO, SCALEHI]
  categorical: {use: $compare_categories, beside: $p_column, show: {n (%): "{count} ({percent}%)"}}
  yes_or_no: {use: $categorical, categories: {Y: "Yes", N: "No"}}
  baseline_flag:
    use: $categorical
    label: $label
    dataset: ADBL
    where: $flag is not missing
    having: $flag = 'Y'
    denominator: observed
  who_levels: [Abstinent, Low Risk, Medium Risk, High Risk, Very High Risk]
