# yaml-language-server: $schema=../study.schema.json
# Section 7 and the rest of the appendix: Tables 33 to 52, Figures 18 to 23 and S2, the narratives.

settings:
  adverse_events: {dataset: ADAE, allow_empty: true}
  emergent: TRTEMFL = 'Y'
  emergent_serious: TRTEMFL = 'Y' and AESER = 'Y'
  mid_p: {test: fisher_mid_p, beside: {Mid-p: "{p}"}}
  of_records: {each: record, show: $share}
  note_on_emergence: >-
    An event is treatment emergent if it started after induction: by time where both times are
    known, and otherwise from the next day.
  note_on_mid_p: "Mid-p: Fisher's exact test of participants, two-sided, with no adjustment."
  note_on_grey: Serious events are shaded grey.
  event_listing: {dataset: ADAE, allow_empty: true, sort: [$by_participant, ASTDT], font_size: 8}
  onset: [{of: AETERM, label: Description}, {of: AESTDTC, label: Onset Date}]
  coded_terms:
    - {of: AEDECOD, label: Preferred Term, under: MedDRA}
    - {of: AEBODSYS, label: System Organ Class, under: MedDRA}
  outcomes:
    RECOVERED/RESOLVED: Resolved
    RECOVERED/RESOLVED WITH SEQUELAE: Resolved with sequelae
    RECOVERING/RESOLVING: Resolving
    NOT RECOVERED/NOT RESOLVED: Not resolved
    FATAL: Fatal
    UNKNOWN: Unknown
  actions:
    DOSE NOT CHANGED: Dose not changed
    DOSE REDUCED: Dose reduced
    DRUG INTERRUPTED: Drug interrupted
    DRUG WITHDRAWN: Drug withdrawn
    NOT APPLICABLE: Not applicable
  event_details:
    - $participant
    - $onset
    - {of: ASEV, label: Severity}
    - {of: AREL, label: Relatedness}
    - {of: AEOUT, label: Outcome, labels: $outcomes}
    - {of: AEENDTC, label: Resolution Date}
    - {of: SERTYPE, label: Associated With}
  about_participant: >-
    This participant ({SEX}, aged {AGE}) consented on {RFICDT}.
  about_treatment:
    - Randomization to {TRT01P} was on {RANDDT}.
    - Study medication began on {TRTSDT} and was last recorded on {TRTEDT}.
    - "There was no induction: {NINDREAS}."
  note_on_narratives: Filled from the data, for a clinician to review and complete.
  grades: {0: Absent, 1: Grade 1, 2: Grade 2, 3: Grade 3, 4: Attempt}
  agreement: {1: Strongly disagree, 2: Disagree, 3: Neutral, 4: Agree, 5: Strongly agree}
  suicidality_items:
    - {figure: 18, code: HAMD03, item: HAM-D Question 3, topic: Suicide, answers: $grades}
    - {figure: 19, code: CHRT14, item: CHRT Question 14, topic: Suicidal Thoughts, answers: $agreement}
    - {figure: 20, code: CHRT15, item: CHRT Question 15, topic: Thoughts of a Method, answers: $agreement}
    - {figure: 21, code: CHRT16, item: CHRT Question 16, topic: Suicide Plan, answers: $agreement}
  transaminases:
    - {figure: 22, code: AST, name: Aspartate Aminotransferase}
    - {figure: 23, code: ALT, name: Alanine Aminotransferase}
  raised: {yellow: CRIT1FL = 'Y', red: CRIT2FL = 'Y'}

outputs:
  - for_each:
      - {table: 33, coded: 35, kind: Adverse Events, where: $emergent, types: []}
      - table: 34
        coded: 36
        kind: Serious Adverse Events
        where: $emergent_serious
        types: [counts: {use: $of_records, label: Type of Event, of: SERTYPE}]
    items:
      - table: $table
        title: Summary of Treatment Emergent $kind by Treatment Arm
        use: $adverse_events
        set: as_treated
        total: true
        where: $where
        analyses:
          - subjects: {use: $mid_p, label: Participants with Treatment Emergent $kind}
          - subjects: {label: Number of Treatment Emergent $kind, show: $events}
          - $types
          - counts: {use: $of_records, label: Severity of Event, of: ASEV}
          - counts: {use: $of_records, label: Relationship of Event, of: AREL}
        footnotes_cover: percentages
        footnotes:
          - N is the participants inducted. Below the first row, percentages are of events.
          - $note_on_emergence
          - $note_on_mid_p
      - table: $coded
        title: Summary of Treatment Emergent MedDRA Coded $kind by Treatment Arm
        use: $adverse_events
        set: as_treated
        total: true
        where: $where
        across: [arm, statistic]
        stub: System Organ Class / Preferred Term
        analyses:
          - subjects:
              use: $mid_p
              terms: [AEBODSYS, AEDECOD]
              by_frequency: [AEBODSYS, AEDECOD]
              overall: Participants with at least one event
              show: {N (%): "{count} ({percent}%)", Events: "{events}"}
        footnotes: [A participant counts once in a row., $note_on_emergence, $note_on_mid_p]

  - for_each:
      - {table: 37, title: Treatment Emergent Adverse Events, where: $emergent}
      - table: 38
        title: Non-Treatment Emergent Adverse Events in Randomized Participants
        where: TRTEMFL != 'Y'
    table: $table
    title: Listing of $title by Treatment Arm
    use: $event_listing
    set: itt
    where: $where
    pages: TRTP
    shade: {grey: AESER = 'Y'}
    columns: [$event_details, $coded_terms]
    footnotes: [$note_on_grey, $note_on_emergence]

  - table: 39
    title: Listing of Non-Treatment Emergent Adverse Events Among Screen Failures
    use: $event_listing
    set: screen_failures
    shade: {grey: AESER = 'Y'}
    columns: [$event_details, $coded_terms]
    footnotes: [$note_on_grey]

  - table: 40
    title: Listing of Serious Adverse Events by Treatment Arm
    use: $event_listing
    set: itt
    where: AESER = 'Y'
    pages: TRTP
    sort: [AEBODSYS, AEDECOD, $by_participant, ASTDT]
    columns: [$event_details, {of: AEACN, label: Action Taken, labels: $actions}, $coded_terms]

  - table: 41
    title: Listing of Deaths by Treatment Arm
    use: $event_listing
    set: itt
    where: AESDTH = 'Y' or AEOUT = 'FATAL'
    pages: TRTP
    columns:
      - $participant
      - $onset
      - {of: DTHDT, label: Date of Death}
      - {of: AREL, label: Relatedness}
      - $coded_terms

  - listing: N1
    title: Serious Adverse Event Narratives
    use: $adverse_events
    set: consented
    where: AESER = 'Y'
    sort: [$by_participant, ASTDT]
    columns:
      - {of: SUBJID, label: Participant}
      - {of: AEDECOD, label: Event}
      - label: Narrative
        labels: {use: [$outcomes, $actions]}
        sentences:
          - $about_participant
          - $about_treatment
          - The event, reported as "{AETERM}", began on {AESTDTC}.
          - That was Day {ASTDAY}.
          - "It was serious because of: {SERTYPE}."
          - It was rated {ASEV}, and {AREL} to study medication.
          - "Action with the medication: {AEACN}."
          - "Outcome: {AEOUT}."
          - It ended on {AEENDTC}.
          - The participant died on {DTHDT}.
    footnotes: [$note_on_narratives, Randomization is Day 0.]

  - table: 42
    title: Listing of Participants with HAM-D or CHRT Responses Indicating Potential Suicidality
      by Treatment Arm
    set: itt
    dataset: ADSUI
    where: IDEAVFL = 'Y'
    allow_empty: true
    pages: TRTP
    sort: $by_participant
    rows: [USUBJID, ADT]
    columns:
      - $participant
      - {of: ADT, label: Date of Assessment}
      - {of: ADAY, label: Study Day}
      - for_each: $suicidality_items
        of: AVALC
        where: PARAMCD = '$code'
        label: "$item: $topic"
        shade: {yellow: IDEAFL = 'Y', red: "ATTMPTFL = 'Y' or AVAL = 5"}
    footnotes:
      - Visits with an endorsed item are listed. Yellow is 1 to 3 on the HAM-D item, or Agree on a
        CHRT item. Red is an attempt (4), or Strongly agree. Randomization is Day 0.

  - table: 43
    title: Summary of Participants with Responses Indicating Potential Suicidality by Treatment Arm
    use: $arms_and_total
    dataset: ADSUI
    allow_empty: true
    analyses:
      - for_each: [{scale: CHRT, items_of: PARAMCD != 'HAMD03'}, {scale: HAM-D, items_of: PARAMCD = 'HAMD03'}]
        items:
          - for_each: [{when: Screening, visits: AVISITN = 0}, {when: Any Follow-up Visit, visits: AVISITN > 0}]
            subjects:
              label: Suicidal Ideation on $scale at $when
              having: $items_of and $visits and IDEAFL = 'Y'
      - subjects:
          {label: Suicide Attempt on HAM-D at Any Follow-up Visit, having: AVISITN > 0 and ATTMPTFL = 'Y'}
      - subjects:
          {label: "Adverse Event of Suicidality [1]", dataset: ADAE, having: CQ01NAM = 'SUICIDALITY'}
    footnotes:
      - Ideation is Agree or Strongly agree on CHRT item 14, 15 or 16, or 1 or more on HAM-D item 3.
        An attempt is 4 on that item.
      - "[1] Coded as suicide attempt, suicidal ideation, self injurious behavior or depression suicidal."

  - for_each: $suicidality_items
    items:
      - for_each: $each_arm
        figure: $figure$part
        title: "Participant-level Plot of $item, $topic: $arm"
        set: itt
        arms: $arm
        dataset: ADSUI
        where: PARAMCD = '$code' and IDEAPFL = 'Y'
        allow_empty: true
        analyses: [courses: {of: AVAL, categories: $answers, day: ADAY}]
        plot: {timelines: {x: Days from randomization, height: 4.8}}
        footnotes: [Each row is a participant who ever endorsed the item.]

  - for_each: $transaminases
    figure: $figure
    title: Participant-level Trajectories for Participants with $name > $high_transaminase IU/L
      by Treatment Arm
    set: itt
    dataset: ADLB
    where: PARAMCD = '$code' and HIGHFL = 'Y'
    allow_empty: true
    analyses: [courses: {day: ADAY}]
    plot:
      trajectories:
        x: Days from randomization
        y: $name (IU/L)
        lines_at: [$raised_transaminase, $high_transaminase]
        height: 4.8
    footnotes: [Dotted lines are at $raised_transaminase and $high_transaminase IU/L.]

  # Section 7.4
  - figure: S2
    title: Mean Change from Baseline in Liver Function Tests by Treatment Arm
    set: as_treated
    dataset: ADLB
    where: ANL01FL = 'Y' and AVISITN > 0 and PARAMCD != 'ALB'
    analyses: [summary: {of: CHG, by: [PARAM, AVISIT], show: {}}]
    plot: {lines: {panels: true, limits: [mean_lower, mean_upper], y: Mean change (95% CI), height: 5}}
    footnotes: [$note_on_eot]

  - table: 44
    title: Listing of Liver Function Tests for ALT and AST Exceeding $raised_transaminase IU/L
      by Treatment Arm
    set: itt
    dataset: ADLB
    where: RAISEDFL = 'Y' and PARAMCD in ('AST', 'ALT')
    allow_empty: true
    pages: TRTP
    sort: $by_participant
    rows: USUBJID
    columns:
      - $participant
      - for_each: $transaminases
        items:
          - for_each: {visit: [Week 0, Week 4, Week 12, Week 24, EOT]}
            of: AVAL
            where: PARAMCD = '$code' and AVISIT = '$visit'
            under: $name (IU/L)
            label: $visit
            shade: $raised
          - text: "{AVAL} ({AVISIT})"
            where: PARAMCD = '$code' and AVISITN not in (0, 4, 12, 24, 25)
            under: $name (IU/L)
            label: Other
            shade: $raised
    footnotes:
      - Yellow is above $raised_transaminase IU/L, and red above $high_transaminase IU/L. Week 0 is
        baseline. $note_on_eot

  - table: 45
    title: Summary of Injection Site Abnormalities by CTP
    use: $site_columns
    set: ntx_by_site
    dataset: ADCE
    allow_empty: true
    analyses:
      - subjects: {label: Participants Randomized to XR-NTX, dataset: ADSL, show: $count}
      - subjects: {label: Participants with an Abnormality}
      - subjects: {label: Abnormalities Reported, show: $events}
      - counts: {use: $of_records, label: Type of Abnormality, of: CETERM}
      - counts: {use: $of_records, label: Severity of Abnormality, of: ASEV}
    footnotes: [Percentages of type and severity are of the abnormalities reported.]

  - table: 46
    title: Listing of Injection Site Abnormalities
    set: as_treated
    dataset: ADCE
    allow_empty: true
    sort: [$by_participant, ASTDT]
    columns:
      - $participant
      - {of: INJDT}
      - {of: INJNUM}
      - {of: ASTDT, label: Event Start Date}
      - {of: AENDT, label: Event Resolution Date}
      - {of: CETERM, label: Abnormal Event}
      - {of: ASEV, label: Severity}
      - {of: TREATMNT, label: Treatment}

  - table: 47
    title: Summary of Withdrawal Symptoms (SOWS Composite Score) at Induction by Treatment Arm
    set: as_treated
    dataset: ADBASE
    formats: {not_estimable: N/A}
    analyses:
      - for_each: {name: [SOWSPRE, SOWSNAL, SOWSPOST, SOWSCHG2, SOWSCHG]}
        summary: {of: $name, show: $statistics}
    footnotes:
      - Only the XR-NTX arm has a naloxone challenge. The score runs from 0 to 64. A change is the
        score after induction less the earlier one, so a negative change is an improvement.

  - table: 48
    title: Listing of Pregnancies by Treatment Arm
    set: itt
    dataset: ADRP
    allow_empty: true
    pages: TRTP
    sort: $by_participant
    columns:
      - $participant
      - {of: RANDDT}
      - {of: AWAREDT}
      - {of: DRUGACN, label: Action Taken with Study Drug}
      - {of: OUTCOME}
      - {of: OUTDT}

  - listing: N2
    title: Live Birth Narratives
    set: itt
    dataset: ADRP
    where: OUTCOME = 'Live birth'
    allow_empty: true
    sort: $by_participant
    columns:
      - {of: SUBJID, label: Participant}
      - label: Narrative
        sentences:
          - $about_participant
          - $about_treatment
          - Staff learned of the pregnancy on {AWAREDT}.
          - "Action with the medication: {DRUGACN}."
          - A live birth followed on {OUTDT}.
    footnotes: [$note_on_narratives]

  - for_each:
      - {table: 49, title: "in Randomized Participants, by Treatment Arm", set: itt}
      - {table: 50, title: Among Screen Failures, set: screen_failures}
    table: $table
    title: Summary of Protocol Deviations $title
    set: $set
    total: true
    dataset: ADDV
    allow_empty: true
    analyses:
      - subjects: {label: Participants with Protocol Deviations}
      - subjects: {label: Number of Protocol Deviations, show: $events}
      - for_each: {level: [Major, Minor]}
        items:
          - subjects: {label: Number of $level Deviations, having: DVSCAT = '$level', show: $events}
          - counts: {use: $of_records, label: Type of $level Deviation, where: DVSCAT = '$level', of: DVDECOD}
    footnotes_cover: percentages
    footnotes: [Percentages of types are of the major or of the minor deviations.]

  - for_each:
      - {table: 51, title: in Randomized Participants, set: itt, arm: [{of: TRTP, label: Arm}]}
      - {table: 52, title: Among Screen Failures, set: screen_failures, arm: []}
    table: $table
    title: Listing of Protocol Deviations $title by Deviation Category
    set: $set
    dataset: ADDV
    allow_empty: true
    pages: DVCAT
    sort: [$by_participant, ASTDT]
    font_size: 8
    columns:
      - $participant
      - $arm
      - {of: ASTDT, label: Date of Deviation}
      - {of: SITEDAYS}
      - {of: ENTRYDT, label: Date Entered}
      - {of: DVSCAT, label: Level}
      - {of: DVDECOD, label: Deviation Type}
      - {of: DVTERM, label: Description}
      - {of: PREVENT, label: Plan to Prevent Recurrence}
      - {of: IRBREP, label: IRB Reporting Required}
