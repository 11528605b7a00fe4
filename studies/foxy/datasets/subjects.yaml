# yaml-language-server: $schema=../study.schema.json
sources: {DM: {}, DS: {}, SV: {}, SC: {}, EX: {}, DA: {}, CM: {}, DV: {}}

codelists:
  SEX: {M: Male, F: Female}
  DOSSCHED: {ED: Every day, EOD: Every other day, ETD: Every third day}
  FTDTYPE: [bvFTD, svPPA, nfPPA]
  GENOTYPE: [GG, AG, AA]

settings:
  end_of_study: DSCAT = 'DISPOSITION EVENT' and DSSCAT = 'STUDY PARTICIPATION'
  # An ISO date with '-99' or 'T99' after it sorts after every day or time that it holds.
  new_in_period: >-
    CMCAT = 'BEHAVIOUR OR COGNITION' and CMSCAT != 'PRIOR' and this.TR0${n}SDT is not missing
    and (CMSTDTC is missing or (CMSTDTC || '-99' >= text(this.TR0${n}SDT)
    and CMSTDTC <= text(this.TR0${n}EDT) || 'T99'))

datasets:
  ADSL:
    source: DM
    keep: [ACTARM, ETHNIC]
    variables:
      SEX: {codelist: SEX}
      CDRGR1N: {label: Severity (N)}
    steps:
      - add_date: {name: RFICDT, source: RFICDTC}
      - add_lookup: {name: RANDDT, source: DS, value: date(DSSTDTC), where: DSDECOD = 'RANDOMIZED'}
      - add_flag: {name: RANDFL, where: RANDDT is not missing, otherwise: N}

      # Section 3.1: stages, dose schedules and sequences
      - add_lookup: {name: STAGE, source: SC, value: SCSTRESN, where: SCTESTCD = 'STAGE'}
        label: Trial Stage
      - add_recode:
          name: DOSSCHED
          source: ARMCD
          values: {ED-PBO: ED, PBO-ED: ED, EOD-PBO: EOD, PBO-EOD: EOD, ETD-PBO: ETD, PBO-ETD: ETD}
        only: RANDFL = 'Y' and STAGE = 1
        label: Dose Schedule
        codelist: DOSSCHED
        note: The plan's Q3D and ETD are one schedule. The target dose is $target.
      - add_variable: {name: DOSSCHED, value: "'$target'"}
        only: RANDFL = 'Y' and STAGE = 2
        codelist: DOSSCHED
        note: Stage 2 randomizes only the order of treatments, on the target schedule.
      - add_category:
          name: TRTSEQP
          code: TRTSEQPN
          categories:
            Oxytocin / Placebo: ARMCD contains '-PBO'
            Placebo / Oxytocin: ARMCD contains 'PBO-'
        only: RANDFL = 'Y'
      - add_recode:
          name: TRT01P
          source: TRTSEQP
          values: {Oxytocin / Placebo: Oxytocin, Placebo / Oxytocin: Placebo}
        codelist: ARM
      - add_recode: {name: TRT02P, source: TRT01P, values: {Oxytocin: Placebo, Placebo: Oxytocin}}
        codelist: ARM
      - add_variable:
          name: COHORT
          value: "'Stage ' || text(STAGE) || ' ' || DOSSCHED || ' - Placebo'"
        only: TRT01P = 'Oxytocin'
        label: Stage, Dose Schedule and Sequence
      - add_variable: {name: COHORT, value: "'Stage ' || text(STAGE) || ' Placebo - ' || DOSSCHED"}
        only: TRT01P = 'Placebo'

      # Each period's treatment, dates, outcome and compliance
      - for_each: {n: [1, 2]}
        items:
          - add_code: {name: "TRT0${n}PN", source: "TRT0${n}P", codelist: ARMN}
          - add_lookup:
              name: TRT0${n}A
              source: EX
              value: "coalesce(proper(EXTRT), this.TRT0${n}P)"
              where: EXCAT = 'TREATMENT PERIOD $n'
            codelist: ARM
          - add_code: {name: "TRT0${n}AN", source: "TRT0${n}A", codelist: ARMN}
          - add_lookup:
              name: TR0${n}SDT
              source: EX
              value: date(EXSTDTC)
              where: EXCAT = 'TREATMENT PERIOD $n'
              order: EXSTDTC
          - add_lookup:
              name: _LAST$n
              source: EX
              value: EXENDTC
              where: EXCAT = 'TREATMENT PERIOD $n'
              order: EXSTDTC
              pick: last
          - add_date: {name: "TR0${n}EDT", source: _LAST$n}
          - add_datetime: {name: "TR0${n}EDTM", source: _LAST$n, impute: second}
          - add_lookup:
              name: _END$n
              source: DS
              value: DSDECOD
              where: DSSCAT = 'TREATMENT PERIOD $n'
          - add_category:
              name: EOT0${n}STT
              categories: {COMPLETED: _END$n = 'COMPLETED'}
              otherwise: DISCONTINUED
          - for_each: {test: [TAKE, MISS]}
            add_aggregate:
              name: _$test$n
              source: DA
              value: DASTRESN
              statistic: sum
              where: DATESTCD = 'DOSE$test' and DACAT = 'TREATMENT PERIOD $n'
          - add_variable: {name: "TR0${n}CMP", value: 100 * _TAKE$n / (_TAKE$n + _MISS$n)}
            label: Compliance in Period 0$n (%)
            note: Section 4.2. The diary decides; bottle weights are only shown beside it.
          - add_exists_flag: {name: _NEW$n, source: CM, where: $new_in_period}
      - add_variable: {name: TRTSDT, value: "min(TR01SDT, TR02SDT)"}
      - add_variable: {name: TRTEDT, value: "max(TR01EDT, TR02EDT)"}
      - add_category:
          name: TRTSEQA
          code: TRTSEQAN
          categories:
            Oxytocin / Placebo: TRT01A = 'Oxytocin' and TRT02A = 'Placebo'
            Placebo / Oxytocin: TRT01A = 'Placebo' and TRT02A = 'Oxytocin'
            Oxytocin only: TRT01A != 'Placebo' and (TRT02A is missing or TRT02A = 'Oxytocin')
            Placebo only: TRT01A != 'Oxytocin' and (TRT02A is missing or TRT02A = 'Placebo')
        only: TRTSDT is not missing

      # Section 5.2
      - add_lookup: {name: EOSDT, source: DS, value: date(DSSTDTC), where: $end_of_study}
      - add_lookup: {name: _END, source: DS, value: DSDECOD, where: $end_of_study}
      - add_category:
          name: EOSSTT
          categories: {COMPLETED: _END = 'COMPLETED', ONGOING: _END is missing}
          otherwise: DISCONTINUED
      - add_variable: {name: DCSREAS, value: _END}
        only: EOSSTT = 'DISCONTINUED'

      # Section 4.3
      - add_exists_flag: {name: _BASELINE, source: QS, where: VISIT = 'BASELINE 1' and QSSTRESN is not missing}
      - for_each:
          - {n: 1, visit: SCREENING}
          - {n: 2, visit: BASELINE 1}
          - {n: 3, visit: END OF TREATMENT 1}
          - {n: 4, visit: BASELINE 2}
          - {n: 5, visit: END OF TREATMENT 2}
        add_exists_flag: {name: _VISIT$n, source: SV, where: VISIT = '$visit' and SVSTDTC is not missing}
      - add_analysis_set:
          name: ITTFL
          reason: ITTREAS
          requires:
            Not randomized: RANDFL = 'Y'
            No baseline assessment: _BASELINE = 'Y'
      - add_analysis_set:
          name: MITTFL
          reason: MITTREAS
          requires:
            Not in the ITT population: ITTFL = 'Y'
            Completed neither treatment period: EOT01STT = 'COMPLETED' or EOT02STT = 'COMPLETED'
        label: Modified Intent-To-Treat Population Flag
        note: >-
          Section 4.3 decides. Section 6.2 would also leave out those not dosed in period 2, which
          is done in the paired safety analyses and in a supplementary analysis.
      - add_analysis_set:
          name: PPROTFL
          reason: PPREAS
          requires:
            Not in the mITT population: MITTFL = 'Y'
            Did not complete every visit: >-
              _VISIT1 = 'Y' and _VISIT2 = 'Y' and _VISIT3 = 'Y' and _VISIT4 = 'Y' and _VISIT5 = 'Y'
            Compliance too low or unknown: >-
              TR01CMP >= $least_compliance and TR02CMP >= $least_compliance
        note: The timing and validity rules take out single forms, not participants. See ADQS.PPROTRFL.
      - add_flag: {name: SAFFL, where: TRTSDT is not missing, otherwise: N}
      - add_flag: {name: NEWMEDFL, where: _NEW1 = 'Y' or _NEW2 = 'Y', otherwise: N}
        label: New Behaviour or Cognition Drug Flag
        note: >-
          Section 4.2. A start in the washout does not count. A partial or unknown start counts if
          it may lie between the first and the last dose of a period.
      - add_exists_flag:
          name: RSMSIVFL
          source: DV
          where: DVDECOD = 'INVALID RESPONSES' and DVSCAT = 'RSMS'
          otherwise: N
        label: Any Invalid RSMS Form Flag
        note: For analysis 22.

      # Analysis 57
      - for_each:
          - {n: 1, entered: ITTFL = 'Y'}
          - {n: 2, entered: TR02SDT is not missing}
        items:
          - add_variable: {name: REGIM0$n, value: "'Oxytocin ' || DOSSCHED"}
            only: $entered and coalesce(TRT0${n}A, TRT0${n}P) = 'Oxytocin'
            label: Regimen in Period 0$n
          - add_variable: {name: REGIM0$n, value: "'Placebo'"}
            only: $entered and coalesce(TRT0${n}A, TRT0${n}P) = 'Placebo'
      - add_variable: {name: DCSREGIM, value: "coalesce(REGIM02, REGIM01)"}
        only: EOSSTT = 'DISCONTINUED'
        label: Regimen at Withdrawal
        note: A withdrawal in the washout belongs to period 1.

      # Table 1 and the subgroups of section 6.2
      - add_category:
          name: AGEGR1
          code: AGEGR1N
          categories: {Under $older_from: AGE < $older_from, $older_from or over: AGE >= $older_from}
        note: The split is that of section 6.2, not the 65 years printed with analysis 7.
      - for_each:
          - {name: FTDTYPE, test: FTDTYPE, label: FTD Subtype, codes: FTDTYPE}
          - {name: RS53576, test: OXTR1, label: OXTR rs53576 Genotype, codes: GENOTYPE}
          - {name: RS225429, test: OXTR2, label: OXTR rs2254298 Genotype, codes: GENOTYPE}
        add_lookup: {name: $name, source: SC, value: SCSTRESC, where: SCTESTCD = '$test'}
        label: $label
        codelist: $codes
      - for_each:
          - {name: FTDGENE, value: SCSTRESC, label: FTD Genetic Mutation}
          - {name: HANDDOM, value: SCSTRESC, label: Handedness}
          - {name: EDUYRNUM, value: SCSTRESN, label: Years of Education}
        add_lookup: {name: $name, source: SC, value: $value, where: SCTESTCD = '$name'}
        label: $label
      - for_each:
          - {name: CDRGLOB, label: FTLD-CDR at Screening}
          - {name: MMSETOT, label: MMSE at Screening}
          - {name: FBITOT, label: FBI at Screening}
        add_lookup:
          name: $name
          source: QS
          value: QSSTRESN
          where: QSTESTCD = '$name' and VISIT = 'SCREENING'
        label: $label
      - add_category:
          name: CDRGR1
          code: CDRGR1N
          categories: {Mild: CDRGLOB <= 1, Moderate: CDRGLOB > 1}
        label: Severity
        note: Section 3.2. Section 5.1 admits scores up to 2.5, so any score above 1 is moderate.
      - add_lookup:
          name: WEIGHTBL
          source: VS
          value: VSSTRESN
          where: VSTESTCD = 'WEIGHT' and VISIT in ('SCREENING', 'BASELINE 1') and VSSTRESN is not missing
          order: VSDTC
          pick: last
        label: Baseline Weight (kg)
