# yaml-language-server: $schema=../study.schema.json
# Figure 1, Tables 1 to 6 and the listings; sections 4.2.1, 6.1, 6.1.6, 6.1.7 and 6.2.
# An output that Appendix A omits takes its section's number after an S.

settings:
  appendix_e: {decimals: {percent: 0, mean: 2s, sd: 2s}}
  sets:
    - {name: Safety set, flag: SAFFL, reason: SAFREAS}
    - {name: mITT set, flag: MITTFL, reason: MITTREAS}
    - {name: PP set 1 (PEth), flag: PPROT1FL, reason: PP1REAS}
    - {name: PP set 2 (HDD), flag: PPROT2FL, reason: PP2REAS}
  words:
    ADVERSE EVENT: Adverse event
    LOST TO FOLLOW-UP: Lost to follow-up
    PHYSICIAN DECISION: Physician decision
    PROTOCOL DEVIATION: Protocol deviation
    WITHDRAWAL BY SUBJECT: Withdrawal by subject
  kinds_of_event:
    - {name: Adverse events, kind: AETERM is not missing}
    - {name: Serious adverse events, kind: AESER = 'Y'}
  ineligible_note: A subject randomized in error is in no analysis set (4.2.2), and is in the listings.
  pill_note: >-
    Per protocol allows $imp_1.most_returned capsules of IMP 1 and $imp_2.most_returned of IMP 2 to
    be returned. A kit never given out or never counted is taken as returned in full.
  deviations:
    dataset: ADDV
    allow_empty: true
    sort: [TRT01P, USUBJID, ASTDT]
    columns:
      - {of: TRT01P, label: Treatment}
      - {of: USUBJID, label: Subject}
      - {of: DVSTDTC, label: Date}
      - {of: ASTDY, label: Day}
      - {of: DVDECOD, label: Type}
      - {of: DVTERM, label: Deviation}
      - {of: IMPORTFL, label: Important}

outputs:
  - figure: 1
    title: CONSORT Diagram
    set: randomized
    allow_empty: true
    footnotes: $arm_note
    analyses:
      - subjects: {label: Enrolled, set: enrolled}
      - subjects: {label: Not randomized, set: enrolled, having: RANDFL = 'N', terms: SCRFREAS}
      - subjects: {label: Randomized, set: enrolled, having: RANDFL = 'Y'}
      - subjects: {label: Allocated, under: Allocation}
      - subjects: {label: Took a dose, under: Allocation, having: TRTSDT is not missing}
      - subjects: {label: Took no dose, under: Allocation, having: TRTSDT is missing}
      - subjects: {label: Completed, under: Follow-up, having: EOSSTT = 'COMPLETED'}
      - subjects:
          {label: Discontinued, under: Follow-up, having: EOSSTT = 'DISCONTINUED', terms: DCSREAS, labels: $words}
      - for_each: $sets
        subjects: {label: $name, under: Analysis, having: $flag = 'Y'}
    plot: {flow: {aside: Not randomized, height: 4.9}}

  - table: S6.1.6.1
    title: Disposition
    set: randomized
    total: true
    allow_empty: true
    footnotes: [Percentages are of the randomized subjects., $arm_note]
    analyses:
      - subjects: {label: Enrolled, set: enrolled, show: {n: "{count}"}}
      - subjects: {label: Randomized, show: {n: "{count}"}}
      - subjects: {label: Took at least one dose, having: TRTSDT is not missing}
      - subjects: {label: Took no dose, having: TRTSDT is missing}
      - subjects: {label: Completed the study, having: EOSSTT = 'COMPLETED'}
      - subjects:
          {label: Discontinued, having: EOSSTT = 'DISCONTINUED', terms: DCSREAS, overall: Any reason, labels: $words}

  - table: S6.1.6.2
    title: Analysis Sets and Reasons for Exclusion
    set: randomized
    total: true
    allow_empty: true
    footnotes:
      - A subject counts under the first reason that applies, in the order of section 4.1.
      - $pill_note
      - $ineligible_note
    analyses:
      - for_each: $sets
        items:
          - subjects: {under: $name, label: Included, having: $flag = 'Y'}
          - subjects: {under: $name, label: Excluded, having: $flag = 'N', terms: $reason, overall: Any reason}

  - table: S6.1.7
    title: Important Protocol Deviations
    set: mitt
    total: true
    dataset: ADDV
    where: IMPORTFL = 'Y'
    allow_empty: true
    analyses: [subjects: {terms: DVDECOD, overall: At least one important deviation}]

  - table: S4.2.1
    title: Compliance by Pill Count and by Plasma Level
    set: mitt
    total: true
    footnotes_cover: percentages
    footnotes: [$pill_note, Percentages for plasma are of the subjects who gave a sample.]
    analyses:
      - for_each: [$imp_1, $imp_2]
        items:
          - summary: {under: IMP $imp, label: Capsules taken (% of planned), of: "IMP${imp}PCT"}
          - subjects:
              under: IMP $imp
              label: At most $most_returned capsules returned
              having: IMP${imp}RET <= $most_returned
      - for_each: [{drug: VAR, name: Varenicline}, {drug: BUP, name: Bupropion}]
        subjects:
          under: Found in every plasma sample
          label: $name
          dataset: ADPC
          where: PARAMCD = '$drug' and ANL01FL = 'Y'
          never: PCSTRESC contains ('<')
          denominator: observed

  - table: S6.2
    title: Valid Data in the Treatment Period, Arms Pooled
    set: randomized
    total: only
    dataset: ADEP
    analyses:
      - for_each: {variable: [PETHVISN, HDDVISN]}
        counts: {of: $variable, categories: [0, 1, 2, 3, 4, 5], show: $share}
      - subjects: {label: Excluded from the mITT set, having: MITTFL = 'N', allow_empty: true}

  - table: 1
    title: "Baseline Characteristics: Quantitative Data"
    set: mitt
    formats: $appendix_e
    footnotes: [Means and SDs have two significant digits (Appendix E)., $heavy_day_note, $arm_note]
    analyses:
      - for_each: $primary_endpoints
        summary: {use: $parameter, where: PARAMCD = '$code' and ABLFL = 'Y', of: AVAL, label: $name}
      - summary: {of: AGE, label: Age (years)}
      - summary: {of: WEIGHTBL, formats: {precision: 1}}
      - summary: {of: DEBUTAGE}

  - table: 2
    title: "Baseline Characteristics: Frequency Data"
    set: mitt
    formats: $appendix_e
    footnotes: ["Percentages are of n, and are whole numbers (Appendix E).", $arm_note]
    analyses:
      - counts: {of: SEX, label: Gender}
      - for_each: {variable: [MARISTAT, EDULEVEL, FAMHIST]}
        counts: {of: $variable}

  - table: 3
    title: Adverse Events and Serious Adverse Events over Time
    set: safety
    total: true
    dataset: ADAE
    allow_empty: true
    footnotes:
      - Subjects (% of the safety set) [events], by time of onset. Week 1 begins with the first dose.
      - $ineligible_note
    analyses:
      - for_each: $kinds_of_event
        subjects: {label: $name, where: $kind, terms: ONSET, overall: At any time, show: $share_and_events}

  - table: 4
    title: Adverse Events and Serious Adverse Events by Organ Class
    set: safety
    total: true
    dataset: ADAE
    where: TRTEMFL = 'Y'
    allow_empty: true
    footnotes: ["Subjects (%) [events], from the first dose to the end of follow-up.", $ineligible_note]
    analyses:
      - for_each: $kinds_of_event
        subjects: {label: $name, where: $kind, terms: [AEBODSYS, AEDECOD], show: $share_and_events}

  - table: 5
    title: Medical History by MedDRA Organ Class and Preferred Term
    set: safety
    total: true
    dataset: ADMH
    analyses: [subjects: {terms: [MHBODSYS, MHDECOD], overall: Any condition}]

  - table: 6
    title: Concomitant Medication by ATC Class
    set: safety
    total: true
    dataset: ADCM
    where: ONTRTFL = 'Y'
    footnotes: A medication is concomitant if its dates may overlap the days of dosing.
    analyses: [subjects: {terms: [ATCCLASS, CMDECOD], overall: Any medication}]

  # 6.1, for the safety measures of Appendix C
  - for_each:
      - {n: 1, name: Laboratory Tests, dataset: ADLB, chosen: PARCAT1 = 'SAFETY', precision: 1}
      - {n: 2, name: Vital Signs, dataset: ADVS, chosen: PARAMCD is not missing, precision: 0}
      - {n: 3, name: MADRS and DUDIT, dataset: ADQS, chosen: "PARAMCD in ('MADRSTOT', 'DUDITTOT')", precision: 0}
    table: S6.1.$n
    title: "Safety Measures: $name"
    set: safety
    dataset: $dataset
    where: $chosen and ANL01FL = 'Y'
    formats: {precision: $precision}
    analyses: [summary: {of: AVAL, by: [PARAM, AVISIT]}]

  - listing: 1
    use: $deviations
    title: Reported Protocol Deviations
    set: mitt
    footnotes: Day 1 is the day of the first dose. Listing 1.1 has the other randomized subjects.

  - listing: "1.1"
    use: $deviations
    title: Reported Protocol Deviations of Subjects Outside the mITT Set
    set: randomized
    where: MITTFL = 'N'

  - listing: 2
    title: Reported Serious and Other Adverse Events
    set: randomized
    dataset: ADAE
    allow_empty: true
    pages: TRT01P
    font_size: 8
    sort: [USUBJID, ASTDT]
    footnotes: Day 1 is the day of the first dose. The day of a partial date is imputed.
    columns:
      - {of: USUBJID, label: Subject}
      - {of: SAFFL, label: Safety Set}
      - {of: [AEBODSYS, AEDECOD], label: Organ Class / Preferred Term}
      - {of: AESTDTC, label: Start}
      - {of: ASTDY, label: Day}
      - {of: AEENDTC, label: End}
      - {of: AESER, label: Serious}
      - {of: AESEV, label: Severity}
      - {of: AEREL, label: Causality}
      - {of: AEOUT, label: Outcome}
