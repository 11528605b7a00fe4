"""`adamkit.build`, and the user's files that have the names of our packages."""

import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import adamkit
from adam import AdamkitError, CodedWarning

ROOT = Path(adamkit.__file__).parents[1]
BUILD = "import adamkit; print(len(adamkit.build('.', 'data', only='adam').datasets))"
TABLE = """\
import pandas, tlf
adsl = pandas.DataFrame({"USUBJID": ["1"], "TRT01P": "A", "AGE": 41})
print(tlf.table(adsl, analyses=[{"summary": {"of": "AGE"}}]))
"""


def test_a_build_gives_what_it_wrote_even_if_nothing_has_changed(tiny):
    for _ in range(2):
        built = adamkit.build(tiny.root, data=tiny.root / "data", out=tiny.out)
        assert list(built.datasets["ADVS"].data["CHG"].dropna()) == [6]
        means = built.results[built.results["statistic"] == "mean"]
        assert dict(zip(means["arm"], means["value"], strict=True)) == {"Placebo": 40, "Active": 50}
        assert built.warnings == []
    assert len(pd.read_csv(tiny.out / "results" / "results.csv")) == len(built.results)


def test_a_build_gives_and_shows_its_warnings_and_needs_no_folder(tiny):
    tiny.edit("where: ARM is not missing", "where: ARM is not missing and SEX != 'f'")
    before = set(tiny.root.iterdir())
    with pytest.warns(CodedWarning, match="study.yaml, line"):
        built = adamkit.build(str(tiny.root), str(tiny.root / "data"), only="adam")
    assert len(built.warnings) == 1
    assert built.results.empty
    assert set(tiny.root.iterdir()) == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"only": "sdtm", "jobs": 0}, "(?s)only should be 'adam'.*jobs should be greater"),
        ({"data": {"DM": pd.DataFrame()}}, "data is a folder of source files"),
        ({"mask_key": "key.txt"}, "mask_key goes with"),
        ({"cutoff": "01/02/2020"}, "cutoff should be a valid date"),
    ],
)
def test_wrong_arguments_are_told(tiny, arguments, message):
    with pytest.raises(AdamkitError, match=message):
        adamkit.build(tiny.root, **arguments)


def python(folder, *arguments):
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    done = subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True
    )
    return done.stdout + done.stderr


def test_the_command_runs_whatever_files_lie_in_the_folder(tiny):
    for name in ("adam", "analysis", "define", "sdtm_maps", "studies", "tlf"):
        tiny.write(f"{name}.py", "raise SystemExit('It ran.')")
    said = python(tiny.root, "-m", "adamkit", "build", ".", "--data", "data", "--out", "out")
    assert "Finished with 0 warnings." in said


@pytest.mark.parametrize(("program", "printed"), [(BUILD, "2\n"), (TABLE, "41.0 (NE)")])
def test_a_script_may_have_the_name_of_a_package_but_a_file_beside_it_is_named(
    tiny, program, printed
):
    tiny.write("analysis.py", program)
    tiny.write("other.py", program.replace("import pandas, tlf", "import tlf; tlf.table"))
    assert python(tiny.root, "analysis.py").count(printed) == 1
    assert "analysis.py hides the package analysis" in python(tiny.root, "other.py")
