# yaml-language-server: $schema=../study.schema.json
# Exposure and the availability of the primary outcome: Tables 11 to 14, Figure 6A.

outputs:
  - table: 11
    title: Summary of Treatment Exposure by Treatment Arm
    use: $site_columns
    set: itt_by_site
    dataset: ADEFF
    across: [analysis, statistic]
    stub: CTP
    analyses:
      - for_each:
          - {arm: BUP-NX, unit: Days, actual: BUPDAYS, expected: BUPEXP}
          - {arm: XR-NTX, unit: Injections, actual: INJACT, expected: INJEXP}
        items:
          - subjects: {label: $arm, having: TRTP = '$arm', show: {Randomized: "{count}"}}
          - sums:
              label: $arm
              of: $actual
              out_of: $expected
              show: {Expected $unit: "{expected:0}", Actual $unit: "{sum}", Exposure: "{percent}%"}
    footnotes:
      - Exposure is of inducted participants, from induction to the start of relapse or Day
        $last_day, whichever is first. An injection is expected for each
        $days_between_injections days begun.

  - table: 12
    title: Summary of XR-NTX Injections and Injection Intervals by CTP
    use: $site_columns
    set: ntx_by_site
    analyses:
      - subjects: {label: Participants Randomized to XR-NTX, show: $count}
      - counts:
          {label: Number of Injections, dataset: ADEFF, of: INJTOTAL, missing: "", show: $share}
      - summary:
          {label: Injection Intervals (days), dataset: ADEX, of: INJGAP, each: record, show: $statistics}
    footnotes:
      - Percentages are of those who had an injection.
      - An interval is the time between consecutive injections, so a participant may have several.

  - table: 13
    title: Summary of BUP-NX Prescribed Daily Dose by CTP
    use: $site_columns
    set: bup_by_site
    dataset: ADEFF
    analyses:
      - subjects: {label: Participants Randomized to BUP-NX, show: $count}
      - summary: {label: Maximum Daily Dose (mg), of: MAXDOSE, show: $statistics}
      - summary: {label: Minimum Daily Dose (mg), of: MINDOSE, show: $statistics}

  - figure: 6A
    title: Participant-level Prescribed Daily Dose of Buprenorphine
    set: as_treated
    arms: BUP-NX
    dataset: ADEX
    analyses: [courses: {of: DAYDOSE, day: ASTDAY, until: AENDAY}]
    plot: {timelines: {x: Days from randomization, colour_title: Daily dose (mg), height: 5}}
    footnotes: [Each row is a participant. White is a day with no dose recorded.]

  - table: 14
    title: Availability of Primary Outcome by Treatment Arm (Day $first_day to Day $last_day)
    use: $arms_and_total
    dataset: ADEFF
    across: statistic
    sizes: false
    stub: Treatment Arm
    analyses:
      - subjects: {show: {Participants Randomized: "{count}"}}
      - for_each: $collections
        sums:
          of: ${kind}COLL
          out_of: ${kind}EXP
          show:
            $heading | Collected: "{sum}"
            $heading | Expected: "{expected:0}"
            $heading | Percent: "{percent}%"
      - $availability
    footnotes:
      - Of inducted participants, to Day $last_day or the last day of the relapse event, whichever
        is first.
      - $note_on_availability

settings:
  collections: [{kind: UDS, heading: Urine Drug Screens}, {kind: TLFB, heading: TLFB Days}]
  availability:
    - sums:
        of: [UDSCOLL, TLFBCOLL]
        out_of: [UDSEXP, TLFBEXP]
        show: {Availability of Primary Outcome: "{percent}%"}
  note_on_availability: Availability is the mean of the two percentages.
