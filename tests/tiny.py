"""A study of three subjects, for tests to edit and build."""

STUDY = """\
format: 1
study: {id: TINY, title: A tiny trial}
arms: [{name: Placebo}, {name: Active}]
analysis_sets:
  safety: {label: Safety Set, flag: SAFFL}
sources:
  DM:
  VS:
datasets:
  ADSL:
    source: DM
    where: ARM is not missing
    steps:
      - add_variable: {name: TRT01P, value: ARM}
        codelist: ARM
      - add_date: {name: TRTSDT, source: RFSTDTC}
      - add_flag: {name: SAFFL, where: TRTSDT is not missing, otherwise: N}
  ADVS:
    label: Vital Signs
    source: VS
    adsl: [TRTSDT, {TRTP: TRT01P}]
    keys: [USUBJID, PARAMCD, ADT, VSSEQ]
    steps:
      - add_parameters: {code: VSTESTCD, test: VSTEST}
      - add_variable: {name: AVAL, value: VSSTRESN}
      - add_date: {name: ADT, source: VSDTC}
      - add_study_day:
      - add_baseline: {where: ADY <= 1}
      - add_change:
outputs:
  - table: "1"
    title: Age
    set: safety
    analyses:
      - summary: {of: AGE}
"""
DM = """\
STUDYID,DOMAIN,USUBJID,SUBJID,SITEID,AGE,AGEU,SEX,RACE,ARM,RFSTDTC
TINY,DM,T-001,001,01,40,YEARS,F,WHITE,Placebo,2020-01-10
TINY,DM,T-002,002,01,50,YEARS,M,ASIAN,Active,2020-01-11
TINY,DM,T-003,003,01,60,YEARS,M,WHITE,,
"""
VS = """\
STUDYID,DOMAIN,USUBJID,VSSEQ,VSTESTCD,VSTEST,VSSTRESN,VSDTC
TINY,VS,T-001,1,PULSE,Pulse,60,2020-01-10
TINY,VS,T-001,2,PULSE,Pulse,66,2020-01-17
TINY,VS,T-002,1,PULSE,Pulse,70,2020-01-09
TINY,VS,T-003,1,PULSE,Pulse,80,2020-01-09
"""


class Tiny:
    """A study folder and its data, to edit and build."""

    def __init__(self, root, adamkit):
        self.root, self.out, self.adamkit = root, root / "out", adamkit
        (root / "data").mkdir()
        for name, text in {"study.yaml": STUDY, "data/dm.csv": DM, "data/vs.csv": VS}.items():
            self.write(name, text)

    def write(self, name, text):
        (self.root / name).write_text(text, encoding="utf-8")

    def edit(self, old, new, name="study.yaml"):
        text = (self.root / name).read_text(encoding="utf-8")
        assert old in text
        self.write(name, text.replace(old, new))

    def build(self, *options, expect=0):
        data = self.root / "data"
        return self.adamkit(
            "build", self.root, "--data", data, "--out", self.out, *options, expect=expect
        )

    def refused(self):
        """The messages of a build that must fail and leave nothing behind."""
        before = sorted(self.root.rglob("*"))
        messages = self.build(expect=2)
        assert sorted(self.root.rglob("*")) == before
        return messages

    def files(self):
        paths = (path for path in self.out.rglob("*") if path.is_file())
        return {path.relative_to(self.out).as_posix(): path.read_bytes() for path in paths}
