"""A study's own analyses and plots, and the modules beside them. Numbers are worked by hand."""

import csv
import json
import sys

import pytest

from adamkit.study.loading import load_study
from adamkit.study.own_code import StudyCode
from adamkit.trace.reading import Trace
from tests.tlf.reading import tables

ANALYSES = '''\
from analysis import Analysis, FitError


class Doubled(Analysis):
    """Twice the sum."""

    of: str
    """What to add up."""
    fails: bool = False

    title = "Doubled sum"
    default_lines = {"Twice": "{twice}", "Share": "{share}"}
    decimals = {"twice": "+1", "share": 2}

    def compute(self, records):
        from factors import FACTOR

        if self.fails:
            raise FitError("It was told to fail.")
        for arm in self.each_arm(records):
            used = arm.where(f"{self.of} > 60")
            yield used.statistics({"twice": FACTOR * used.data[self.of].sum()}, "Twice the sum")
            share = len(used) / len(arm.members())
            yield used.statistics({"share": share}, "Share", out_of=arm.members())
'''
PLOTS = """\
from tlf import Plot


class Dots(Plot):
    def draw(self, axes, results):
        axes.plot(results["arm"], results["twice"], "o")
        return ["twice"]
"""
OWN = "doubled: {dataset: ADVS, of: AVAL, where: ADY = 8 or ADY < 0}"


@pytest.fixture
def study(tiny):
    tiny.write("analyses.py", ANALYSES)
    tiny.write("factors.py", "FACTOR = 2\n")
    tiny.edit("summary: {of: AGE}", OWN)
    return tiny


def cells(study):
    return tables(study.out / "tlf" / "t-1.docx")[0][1]


def test_an_own_analysis_is_in_the_table_the_results_the_trace_and_define(study):
    study.write("plots.py", PLOTS)
    figure = f"  - {{figure: 2, title: Dots, set: safety, analyses: [{OWN}], plot: {{dots: {{}}}}}}"
    study.edit("outputs:", f"outputs:\n{figure}")
    study.build("--jobs", 2)
    assert cells(study) == [["Twice", "132.0", "140.0"], ["Share", "1.00", "1.00"]]
    with (study.out / "results" / "results.csv").open(encoding="utf-8") as file:
        rows = [r for r in csv.DictReader(file) if r["statistic"] == "twice"]
    assert [(r["arm"], r["value"], r["method"]) for r in rows[:2]] == [
        ("Placebo", "132.0", "Twice the sum"),
        ("Active", "140.0", "Twice the sum"),
    ]
    trace = Trace(study.out)
    table, advs = trace.output("t-1"), trace.table("ADVS")
    twice, share = table.statistic(2), table.statistic(3)
    assert [advs.value("AVAL", row) for row in twice.parts[0].rows] == [66]
    assert [(p.role, p.dataset, len(p.rows)) for p in share.parts] == [
        ("Numerator", "ADVS", 1),
        ("Denominator", "ADSL", 1),
    ]
    drawn = trace.output("f-2")
    assert {drawn.statistic(n).name for n in drawn.content["body"][0]["statistics"]} == {"twice"}
    define = (study.out / "adam" / "define.xml").read_text(encoding="utf-8")
    assert "Doubled sum of AVAL" in define
    assert "Twice the sum. Statistics: twice." in define
    hashed = json.loads((study.out / "manifest.json").read_text())["study_files"]
    assert set(hashed) == {"study.yaml", "analyses.py", "factors.py", "plots.py"}
    assert (study.out / "programs" / "factors.py").is_file()
    assert not list(study.root.rglob("__pycache__"))
    assert "factors" not in sys.modules

    study.write("factors.py", "FACTOR = 3\n")
    study.build()
    assert cells(study)[0] == ["Twice", "198.0", "210.0"]


def test_an_own_analysis_has_a_fallback_and_can_be_one(study):
    study.edit(OWN, OWN.replace("{", "{fails: true, fallback: [doubled: {fails: false}], "))
    study.build()
    assert cells(study)[0] == ["Twice", "132.0", "140.0"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("FACTOR *", "1 / 0 *", "analyses.py, line 22: ZeroDivisionError"),
        ("data[self.of].sum()", "data['BASE'].sum()", "Doubled uses BASE, which it has not asked"),
        (".sum()}", "}", "gave a Series for twice. A statistic is one number"),
        ('{"share": share}', '{"Share": share}', "names a statistic 'Share'"),
        ("yield used.statistics({", "yield dict(a={", "line 22: SyntaxError"),
        ("fails: bool", "notes: bool", "cannot have a key called notes"),
        ('"{twice}"', '"twice"', "'twice' is not a cell template"),
        ('"+1"', '"one"', "The decimals of twice must be like 2"),
        ("import FACTOR", "import FACTORS", "line 16: ImportError"),
        ("class Doubled", "class Doubles", "Unknown key doubled. Did you mean doubles?"),
        ("of: str", "off: str", "Unknown key of. Did you mean off?"),
    ],
)
def test_a_fault_in_an_own_analysis_is_told_with_its_place(study, old, new, message):
    study.edit(old, new, "analyses.py")
    assert message in study.refused()


def test_a_fault_in_a_module_beside_it_is_told_with_that_modules_line(study):
    study.write("factors.py", "def twice():\n    return 1 / 0\n\n\nFACTOR = 2\n")
    study.edit("import FACTOR", "import twice; twice()", "analyses.py")
    assert "factors.py, line 2: ZeroDivisionError" in study.refused()


def test_several_records_of_a_subject_stop_an_own_analysis(study):
    study.edit(", where: ADY = 8 or ADY < 0", "")
    assert "takes one record per subject" in study.refused()


def test_a_script_that_only_has_the_name_is_not_run(tiny):
    tiny.write("analyses.py", "import analysis\nraise SystemExit('It ran.')\n")
    assert load_study(tiny.root).files == [tiny.root / "study.yaml"]


def test_an_own_analysis_keeps_its_key_if_a_built_in_one_has_it_too(study):
    study.edit("class Doubled", "class Summary", "analyses.py")
    study.edit("doubled:", "summary:")
    assert load_study(study.root).definition.outputs[0].analyses[0].is_own


def test_init_renews_the_editors_help_with_the_own_keys(study, adamkit):
    adamkit("init", study.root)
    schema = json.loads((study.root / "study.schema.json").read_text())["$defs"]
    assert schema["analysis"]["properties"]["doubled"]["description"] == "Twice the sum."
    assert schema["Doubled"]["properties"]["of"]["description"] == "What to add up."


def test_each_study_has_its_own_modules_and_packages(tmp_path):
    for name in "ab":
        files = {
            "main.py": "import json, tools.sums\nfrom tools import NAME\n",
            "json.py": "raise SystemExit('It hid a module of Python.')",
            "tools/__init__.py": "from .names import NAME\n",
            "tools/names.py": f"NAME = {name!r}\n",
            "tools/sums.py": "from . import names\nTWICE = 2 * names.NAME\n",
            "unused.py": "",
        }
        for file, text in files.items():
            (tmp_path / name / file).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name / file).write_text(text)
        code, main = StudyCode(tmp_path / name), tmp_path / name / "main.py"
        module = code.run(main)
        assert (name, 2 * name) == (module.NAME, module.tools.sums.TWICE)
        covered = {path.relative_to(main.parent).as_posix() for path in code.files(main)}
        assert covered == files.keys() - {"json.py", "unused.py"}
