# yaml-language-server: $schema=../study.schema.json
# Section 4: Tables 9 and 10. The arms are not compared.

settings:
  with_quartiles:
    N: "{n}"
    Mean (SD): "{mean} ({sd})"
    Median (Q1, Q3): "{median} ({q1}, {q3})"
    Min, Max: "{min}, {max}"

outputs:
  - table: 9
    title: Summary of Baseline Characteristics by Treatment Arm
    use: $arms_and_total
    stub: Characteristic
    analyses:
      - counts: {of: SEX, label: Gender, denominator: set, show: $share}
      - summary: {of: AGE, label: Age (years), show: $with_quartiles}
      - counts: {of: AGEGR1, label: Age Group, denominator: set, show: $share}
      - for_each: {name: [ETHNIC, RACE, EDUCAT, MARITAL, EMPLOY]}
        counts: {of: $name, denominator: set, show: $share}

  - table: 10
    title: Summary of Baseline Moderators by Treatment Arm
    use: $arms_and_total
    dataset: ADBASE
    analyses:
      - for_each: {name: [IVUSE, OPIOID, SEVERITY]}
        counts: {of: $name, show: $share}
      - summary: {of: OPICOST, show: $with_quartiles}
      - for_each:
          name: [LIVING, FAMALC, FAMOPI, FAMDRUG, MOTBUP, MOTNTX, HEREVER, HERCURR, RXEVER, RXCURR]
        counts: {of: $name, show: $share}
      - for_each: {name: [AGE, ONSETAGE, USEYEARS]}
        summary: {of: $name, show: $with_quartiles}
      - counts: {of: FIRSTTRT, show: $share}
      - counts: {of: PASTSUCC, where: FIRSTTRT = 'N', show: $share}
      - for_each: {name: [STIMBL, SEDBL, HEAVYBL, THCBL]}
        counts: {of: $name, show: $share}
      - summary: {of: HAMDBL, show: $with_quartiles}
      - summary: {of: ASIPSYBL, show: $with_quartiles, formats: {precision: 2}}
      - for_each: {name: [PSYHX, MEDHX, LEGALHX, LEGALSUP]}
        counts: {of: $name, show: $share}
      - for_each: {name: [DISCOMF, SOWSBL]}
        summary: {of: $name, show: $with_quartiles}
    footnotes_cover: percentages
    footnotes:
      - Percentages are of those with an answer. Success of past treatment is of those treated before.
      - A heavy drinking day has 5 or more drinks for a man, and 4 or more for a woman. Substance
        use is that of the 30 days before consent.
