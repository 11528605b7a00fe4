"""What subject data a build keeps beside its datasets and outputs."""

from adamkit.trace.reading import Trace

SUPPVS = """\
USUBJID,IDVAR,IDVARVAL,QNAM,QVAL
T-001,VSSEQ,1,CUFF,LARGE
T-001,VSSEQ,1,NURSE,Madeup
"""


def test_the_trace_has_only_keys_and_the_source_variables_that_are_used(tiny):
    tiny.write("data/suppvs.csv", SUPPVS)
    tiny.edit("  VS:\n", "  VS: {supplemental: true}\n")
    tiny.edit("    source: VS\n", "    source: VS\n    where: DOMAIN = 'VS'\n")
    flag = "add_flag: {name: LARGEFL, where: CUFF = 'LARGE'}\n        label: Large Cuff Flag"
    tiny.edit("add_change:", flag)
    tiny.edit("STUDYID,DOMAIN", "STUDYID,INVNAM", "data/dm.csv")
    assert "hold subject data" in tiny.build("--only", "adam")
    trace = Trace(tiny.out)
    dm = "STUDYID USUBJID SUBJID SITEID AGE AGEU SEX RACE ARM RFSTDTC"
    assert list(trace.table("DM").variables) == dm.split()
    vs = "STUDYID DOMAIN USUBJID VSSEQ VSTESTCD VSTEST VSSTRESN VSDTC CUFF"
    assert list(trace.table("VS").variables) == vs.split()


def test_without_a_trace_only_the_datasets_and_outputs_name_a_subject(tiny, adamkit):
    tiny.edit("60,2020-01-10", "60,2999-01-10", "data/vs.csv")
    tiny.build()
    traced = tiny.files()
    assert b"T-001" in traced["index.html"] and b"T-001" in traced["build.log"]

    assert "USUBJID=T-001" in tiny.build("--no-trace")
    files = tiny.files()
    assert set(files) == {name for name in traced if not name.startswith(("trace/", "cache/"))}
    assert {name for name in files if b"T-00" in files[name]} == {"adam/adsl.xpt", "adam/advs.xpt"}
    changed = {name for name in files if files[name] != traced[name]}
    assert changed - {"adam/validation.json"} == {"index.html", "build.log", "manifest.json"}
    page = files["index.html"].decode()
    assert "future-date" in page and 'href="tlf/t-1.docx"' in page and 'href="#output' not in page
    assert "built with --no-trace" in adamkit("trace", tiny.out, expect=2)

    tiny.build()
    assert tiny.files() == traced
