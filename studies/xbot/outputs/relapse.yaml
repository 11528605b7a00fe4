# yaml-language-server: $schema=../study.schema.json
# The primary outcome described: Tables 15 to 22, Figures 5 and 6B to 9.

settings:
  early_use:
    - summary: {of: PCTUSE21, label: "Opioid Use Days on TLFB, Day 0 to 21 (%)", show: $statistics}
  notes_on_early_use: [Participants give no TLFB while in detoxification.]
  only_relapsed: Time to relapse is summarized only for those who relapsed.
  group_statistics:
    {N: "{n}", Mean (SD): "{mean} ({sd})", "Median (Min, Max)": "{median} ({min}, {max})"}
  relapse_status: {of: RELAPSE, show: $share}
  completion_status:
    of: TRT24FL
    categories: {Y: Completed 24 Weeks, N: Did Not Complete}
    show: $share

outputs:
  - for_each:
      - {table: 15, by: Treatment Arm, set: itt}
      - {table: 17, by: CTP, set: itt_by_site}
    table: $table
    title: Summary of Primary Outcome (Relapse) by $by
    set: $set
    total: true
    dataset: ADEFF
    analyses:
      - counts: {use: $relapse_status}
      - summary: {of: RELDAY, show: $statistics}
      - $early_use
      - for_each:
          - {week: 0, when: Randomization (Day 0)}
          - {week: 1, when: Week 1 (Day 3-12)}
          - {week: 2, when: Week 2 (Day 10-16)}
          - {week: 3, when: Week 3 (Day 17-23)}
        counts: {of: UDSWK$week, label: UDS Result at $when, show: $share}
    footnotes:
      - $note_on_relapse
      - $only_relapsed
      - "UDS: urine drug screen for non-prescribed opioids. An invalid sample is missing."
      - $notes_on_early_use

  - for_each: $each_arm
    figure: 5$part
    title: "UDS for Day 0 to Day 21: $arm"
    set: itt
    arms: $arm
    dataset: ADUSE
    where: coalesce(ADAY, AWLO) <= 21
    analyses:
      - courses:
          of: URINE
          categories: {Negative: Negative, Positive: Positive, Missing: Missing}
          day: [ADAY, AWLO]
    plot: {timelines: {x: Days from randomization, height: 5}}
    footnotes: [Each row is a participant. A missed visit is marked on the first day of its window.]

  - for_each: [{part: C, arm: BUP-NX}, {part: D, arm: XR-NTX}]
    figure: 5$part
    title: "TLFB for Day 0 to Day 21: $arm"
    set: itt
    arms: $arm
    dataset: ADTLFB
    where: PARAMCD = 'OPIOID' and 0 <= ADAY <= 21
    analyses: [courses: {categories: {0: No opioid use, 1: Illicit opioid use}, day: ADAY}]
    plot: {timelines: {x: Days from randomization, height: 5}}
    footnotes: [Each row is a participant who reported on any of these days. Other days are blank.]

  - for_each:
      - {figure: 6B, title: "", by: [], height: 4.4}
      - {figure: 7, title: "Randomization Timing Status and ", by: TIMING, height: 4.8}
      - {figure: 8, title: "Opioid Severity Level and ", by: SEVERITY, height: 4.8}
      - {figure: 9, title: "Randomization Timing, Opioid Severity Level and ", by: [TIMING, SEVERITY], height: 5.1}
    figure: $figure
    title: Kaplan-Meier Plot of Time to Relapse by ${title}Treatment Arm
    set: itt
    dataset: ADTTE
    where: PARAMCD = 'RELAPSE'
    analyses: [kaplan_meier: {by: $by, times: [0, 21, 42, 63, 84, 105, 126, 147, 167], show: {}}]
    plot: {survival: {x: Days from randomization, y: Proportion without relapse, height: $height}}
    footnotes: [$note_on_relapse]

  - for_each:
      - table: 16
        title: Primary Outcome (Time to Relapse)
        of: RELDAY
        also: [$preference, $motivation]
        notes: [$only_relapsed, $notes_on_attitudes]
      - table: 19
        title: Percent Days of Illicit Opioid Use
        of: PCTUSE
        also: []
        notes:
          - On TLFB, from Day $first_day until relapse. A missing day is a use day, and relapse on
            Day $first_day gives 100%.
      - table: 20
        title: Abstinent Days
        of: ABSDAYS
        also: []
        notes: ["On TLFB, from Day $first_day until relapse. A missing day is not abstinent."]
      - table: 21
        title: Number of Visits 'Present and Clean'
        of: CLEANVIS
        also: []
        notes:
          - Visits from Day $first_day until relapse with a valid urine that was negative for
            non-protocol opioids.
    table: $table
    title: Summary of $title for Groups of Interest
    set: itt
    dataset: ADEFF
    across: [arm, statistic]
    analyses:
      - summary: {label: Total, of: $of, show: $group_statistics}
      - {for_each: $strata, summary: {use: $in_group, of: $of, show: $group_statistics}}
      - summary: {use: $inducted, of: $of, show: $group_statistics}
      - {for_each: $also, summary: {use: $in_group, of: $of, show: $group_statistics}}
    footnotes: [$notes, $notes_on_strata]

  - for_each:
      - {table: 18, title: Relapse Status, status: $relapse_status, also: [], notes: [$note_on_relapse]}
      - table: 22
        title: Number Completing 24 Weeks of Treatment
        status: $completion_status
        also: $preference
        notes: [Completion is XR-NTX given or BUP-NX dispensed in Weeks 20 to 24., $notes_on_attitudes]
    table: $table
    title: Summary of $title for the Groups of Interest
    set: itt
    dataset: ADEFF
    across: [arm, category]
    analyses:
      - counts: {label: Total, use: $status}
      - {for_each: [$strata, $also], counts: {use: [$in_group, $status]}}
      - counts: {use: [$inducted, $status]}
    footnotes_cover: percentages
    footnotes: [Percentages are of the row's participants in the arm., $notes, $notes_on_strata]
