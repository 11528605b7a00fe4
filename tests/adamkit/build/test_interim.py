"""Cut-offs and blinded builds. Expected values are worked by hand from the rows beside them."""

import io
import json
import random
import zipfile
from datetime import date

import pandas as pd
import pytest

from adam import io as adam_io
from sdtm_maps import Source, load_domains
from sdtm_maps.cutoff import cut_off

CUT = {
    "DM": """STUDYID,USUBJID,RFICDTC,RFSTDTC,RFXSTDTC,RFXENDTC,RFENDTC,DTHDTC,DTHFL,ARM,ACTARM
S,on,2021-05-01,2021-05-10,2021-05-10,2021-07-20,2021-07-21,2021-07-21,Y,A,A
S,undosed,2021-06-20,2021-07-01,2021-07-01,2021-08-01,,,,B,B
S,waiting,2021-06-30,2021-07-05,2021-07-05,2021-08-01,,,,A,A
S,late,2021-07-01,2021-07-09,2021-07-09,2021-08-01,,,,B,B
""",
    "DS": """USUBJID,DSSEQ,DSDECOD,DSSTDTC
undosed,1,RANDOMIZED,2021-06-30
on,1,DEATH,2021-07-21
""",
    "AE": """USUBJID,AESEQ,AESTDTC,AEENDTC,AEENDY,AEOUT,AESDTH
on,1,2021-06-30T23:59,2021-07-21,73,FATAL,Y
on,2,2021-07-01,,,,N
on,3,2021-06,2021-06-30,52,RECOVERED/RESOLVED,N
on,4,2021-07,,,,N
on,5,,,,,N
late,1,2020,,,,N
""",
    "EX": "USUBJID,EXSEQ,EXSTDTC,EXENDTC\non,1,2021-05-10,2021-07-20\n",
}


def rows(domain, *names):
    return [["" if pd.isna(v) else v for v in row] for row in domain.data[list(names)].to_numpy()]


def test_a_cut_off_shows_the_data_as_they_stood(tmp_path):
    for name, text in CUT.items():
        (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
    log = []
    domains = load_domains(tmp_path, dict.fromkeys(CUT, Source())).datasets
    cut = cut_off(domains, date(2021, 6, 30), log.append)
    assert rows(cut["DM"], "USUBJID", "ARM", "ACTARM", "RFXENDTC", "RFENDTC", "DTHFL") == [
        ["on", "A", "A", "2021-06-30", "", ""],
        ["undosed", "B", "", "", "", ""],
        ["waiting", "", "", "", "", ""],
    ]
    assert rows(cut["AE"], "AESEQ", "AEENDTC", "AEENDY", "AEOUT", "AESDTH") == [
        [1, "", "", "NOT RECOVERED/NOT RESOLVED", "N"],
        [3, "2021-06-30", 52, "RECOVERED/RESOLVED", "N"],
        [5, "", "", "", "N"],
    ]
    assert rows(cut["DS"], "DSDECOD") == [["RANDOMIZED"]]
    assert rows(cut["EX"], "EXENDTC") == [["2021-06-30"]]
    assert log == ["  AE: 1 record has no date, and is kept at the cut-off"]


def test_a_build_states_its_cut_off(tiny):
    tiny.build("--cutoff", "2020-01-10")
    advs = adam_io.read(tiny.out / "adam" / "advs.xpt").data
    assert advs["AVAL"].tolist() == [60]
    assert "Data cut-off 2020-01-10" in everything(tiny.files())["tlf/t-1.docx"]
    assert json.loads(tiny.files()["manifest.json"])["cutoff"] == "2020-01-10"
    tiny.edit("WHITE,,", "WHITE,,2020-01-12", "data/dm.csv")
    assert "No subject had entered" in tiny.build("--cutoff", "2019-01-01", expect=2)


DOSING = """\
  ADEX:
    label: Exposure
    kind: OTHER
    source: EX
    keep: [EXTRT]
    keys: [USUBJID, EXSEQ]
  ADPC:
    label: Drug Levels
    kind: OTHER
    source: PC
    keep: [PCSTRESN]
    keys: [USUBJID, PCSEQ]
blinding:
  stand_ins: {EX.EXTRT: STUDY DRUG}
outputs:
  - {listing: 1, title: Levels, set: safety, dataset: ADPC, columns: [of: PCSTRESN]}
  - table: 2
    title: Age
    set: safety
    analyses: [summary: {of: AGE, test: t_test, against: Placebo, where: TRT01P != 'Active' or AGE > 0}]
"""
ARMS = ["Placebo", "Active"] * 24


@pytest.fixture
def dosed(tiny):
    tiny.edit("outputs:\n", DOSING)
    tiny.edit("  VS:\n", "  VS:\n  EX:\n  PC:\n")
    tiny.edit(
        "      - add_flag:", "      - add_date: {name: TRTEDT, source: RFSTDTC}\n      - add_flag:"
    )
    assign(tiny, ARMS)
    return tiny


def assign(tiny, arms, **more):
    """Data in which the arm shows in DM, EX and PC, and in a note on reading."""
    ids = [f"T-{n:03}" for n in range(1, len(arms) + 1)]
    active = pd.Series(arms) == "Active"
    common = pd.DataFrame({"STUDYID": "TINY", "USUBJID": ids})
    dm = common.assign(SUBJID=ids, SITEID="01", AGE=range(20, 20 + len(ids)), AGEU="YEARS", SEX="F")
    dm = dm.assign(RACE="WHITE", ARM=arms, ARMCD=[arm[0] for arm in arms], ACTARM=arms)
    ex = common.assign(EXSEQ=1, EXTRT=[f" {arm}" for arm in arms], EXDOSE=10 * active, **more)
    tables = {
        "dm": dm.assign(RFSTDTC="2020-01-10"),
        "ex": ex.assign(EXLOT=[f"{arm}-{id}" for arm, id in zip(arms, ids, strict=True)]),
        "pc": common.assign(PCSEQ=1, PCSTRESN=3.5)[active],
    }
    for name, table in tables.items():
        tiny.write(f"data/{name}.csv", table.to_csv(index=False))


def everything(files):
    """The text of each file, with Word files unpacked."""

    def text(name, content):
        if name.endswith(".docx"):
            archive = zipfile.ZipFile(io.BytesIO(content))
            content = b"".join(map(archive.read, archive.namelist()))
        return content.decode("utf-8", "replace")

    return {name: text(name, content) for name, content in files.items()}


def test_no_file_of_a_dummy_build_depends_on_the_assignment(dosed):
    dosed.build()
    true = dosed.files()
    assert "Withheld, to keep the blind: ADPC, PC, Listing 1." in dosed.build("--blind", "dummy")
    first = dosed.files()
    withheld = {"adam/adpc.xpt", "tlf/l-1.docx", "programs/study.yaml"}
    withheld |= {f"trace/{name}.js" for name in ("data-adpc", "data-pc", "output-l-1")}
    assert set(true) - set(first) == withheld | {
        "cache/results-l-1.gz",
        "cache/word-l-1.gz",
        "cache/dataset-adpc.gz",
        "cache/whole.gz",
    }
    assert not [n for n, text in everything(first).items() if "Placebo" in text or "Active" in text]
    assert "DUMMY ARMS" in everything(first)["tlf/t-1.docx"]
    arms = adam_io.read(dosed.out / "adam" / "adsl.xpt").data["TRT01P"]
    assert arms.value_counts().to_dict() == {"Dummy A": 24, "Dummy B": 24}

    for others in (random.Random(1).sample(ARMS, len(ARMS)), ["Active"] * 40 + ["Placebo"] * 8):
        assign(dosed, others)
        dosed.build("--blind", "dummy")
        assert dosed.files() == first
    dosed.build()
    assert dosed.files()["adam/adsl.xpt"] != true["adam/adsl.xpt"]


def test_masked_files_do_not_tell_which_group_is_which(dosed):
    def masked(key):
        dosed.write("key.txt", key)
        dosed.build("--blind", "masked", "--mask-key", dosed.root / "key.txt")
        return dosed.files()

    first = masked("Active\nPlacebo\n")
    arms = adam_io.read(dosed.out / "adam" / "adsl.xpt").data["TRT01P"]
    assert arms.tolist() == ["Group B", "Group A"] * 24
    assert not [n for n, text in everything(first).items() if "Placebo" in text or "Active" in text]
    assign(dosed, ARMS[::-1])
    assert masked("Placebo\nActive\n") == first


def test_blinding_refuses_what_would_leak_or_mislead(dosed):
    def refused(*options):
        return dosed.build("--blind", *options, expect=2)

    assert "need a key file" in refused("masked")
    dosed.write("key.txt", "Active\nActive\n")
    assert "each arm once" in refused("masked", "--mask-key", dosed.root / "key.txt")
    assign(dosed, ARMS, EXCAT=[arm[0] for arm in ARMS])
    dosed.edit("blinding:\n", "blinding:\n  withhold: EX.EXCATT\n")
    assert "Did you mean EX.EXCAT?" in refused("dummy")
    dosed.edit("EXCATT", "EXCAT")
    dosed.edit("keep: [EXTRT]", "keep: [EXTRT, EXDOSE]")
    assert "EXDOSE" in refused("dummy")
    assert not dosed.out.exists()


def test_outputs_are_chosen_by_pattern(dosed):
    dosed.build("--outputs", "t-2", "--outputs", "l-*")
    made = {name for name in dosed.files() if name.startswith("tlf")}
    assert made == {"tlf/t-2.docx", "tlf/l-1.docx", "tlf/all.docx"}
    assert "No output matches f-1" in dosed.build("--outputs", "f-1", expect=2)
