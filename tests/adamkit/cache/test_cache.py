"""A build that reuses earlier work gives the bytes of one that starts afresh."""

import os
import random
import re
import shutil

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adam import Dataset, Variable
from adam.frames.columns import DTYPES
from adam.frames.packing import pack, unpack
from adamkit.build import sources
from adamkit.cache import keys
from adamkit.trace import store
from adamkit.trace.datasets import write_dataset
from adamkit.trace.reading import TracedDataset
from tlf.outputs import making

PULSE = """\
  - table: "2"
    title: Pulse
    set: safety
    analyses:
      - summary: {dataset: ADVS, of: AVAL, where: ABLFL = 'Y'}
"""
STEP = """\
import pandas as pd
from pathlib import Path
from adam.derive import describe, step

@step
def add_scaled(data: pd.DataFrame) -> pd.DataFrame:
    describe("SCALED", "AVAL, scaled.", label="Scaled", type="float", sources=["AVAL"])
    return data.assign(SCALED=data["AVAL"] * float(Path({factor!r}).read_text()))
"""
NOTHING = "Nothing has changed"


@pytest.fixture
def study(tiny):
    tiny.edit("{of: AGE}\n", "{of: AGE}\n" + PULSE)
    tiny.build()
    return tiny


def rebuilt(study, *options):
    """How many datasets and outputs were reused, once the files are known to be the fresh ones."""
    said, reusing, out = study.build(*options), study.files(), study.out
    study.out = study.root / "fresh"
    shutil.rmtree(study.out, ignore_errors=True)
    study.build(*options)
    fresh, study.out = study.files(), out
    assert [name for name in reusing | fresh if reusing.get(name) != fresh.get(name)] == []
    counts = re.findall(r"(\d+) of \d+ (?:datasets|outputs)", said)
    return NOTHING if NOTHING in said else tuple(map(int, counts)) or (0, 0)


def test_with_nothing_changed_no_file_is_touched(study):
    stamps = {path: path.stat().st_mtime_ns for path in study.out.rglob("*")}
    study.edit("60", "60", "data/vs.csv")  # saved again, with a later time
    said = study.build()
    assert NOTHING in said
    assert "Conformance: 0 errors" in said
    assert {path: path.stat().st_mtime_ns for path in study.out.rglob("*")} == stamps


EDITS = [
    # file, old, new, reused datasets and outputs
    ("study.yaml", "title: Pulse", "title: Heart rate", (2, 1)),
    ("study.yaml", "format: 1", "format: 1  # a comment", (2, 2)),
    ("study.yaml", "ABLFL = 'Y'", "ADY = 1", (2, 1)),
    ("study.yaml", "label: Safety Set", "label: Treated", (2, 0)),
    ("study.yaml", "outputs:", "report: {paper: a4}\noutputs:", (2, 0)),
    ("study.yaml", "ADY <= 1", "ADY <= 8", (1, 1)),
    ("study.yaml", "label: Vital Signs", "label: Vitals", (1, 1)),
    ("study.yaml", "TRTSDT is not missing", "AGE > 45", (0, 0)),
    ("study.yaml", "A tiny trial}", "A tiny trial, date: 2021-03-04}", (0, 0)),
    (
        "study.yaml",
        "[{name: Placebo}, {name: Active}]",
        "[{name: Active}, {name: Placebo}]",
        (0, 0),
    ),
    ("study.yaml", "  VS:\n", "  VS: {where: VSSEQ = '1'}\n", (0, 1)),
    ("data/vs.csv", "Pulse,60", "Pulse,61", (0, 1)),
    ("data/dm.csv", "01,40", "01,41", (0, 0)),
]


@pytest.mark.parametrize(("name", "old", "new", "reused"), EDITS)
def test_an_edit_remakes_what_it_bears_on_and_no_more(study, name, old, new, reused):
    before = (study.root / name).stat()
    study.edit(old, new, name)
    os.utime(study.root / name, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert rebuilt(study) == reused


def test_new_wording_needs_no_analysis(study, monkeypatch):
    figure = "{figure: 1, title: Ages, set: safety, analyses: [summary: {of: AGE}], plot: {bars: {statistic: mean}}}"
    study.edit("outputs:\n", f"outputs:\n  - {figure}\n")
    study.build()
    study.edit("title: Ages,", "title: Safety Set, footnotes: In years., font_size: 8,")
    study.edit("title: Pulse", "title: Pulse\n    subtitles: At baseline")
    with monkeypatch.context() as patched:
        patched.delattr(making, "run")
        assert "1 of 3 outputs" in study.build()
    assert rebuilt(study) == NOTHING


def test_a_walk_through_edits_and_options_is_never_stale(study):
    chance, done = random.Random(8), set()
    options = [(), ("--only", "adam"), ("--outputs", "t-2"), ("--cutoff", "2020-01-12")]
    options += [("--blind", "dummy"), ("--dataset-json",)]
    for option in [*chance.sample(options, len(options)), ()]:
        rebuilt(study, *option)
        name, old, new, _ = edit = chance.choice(EDITS)
        study.edit(*((new, old) if edit in done else (old, new)), name)
        done ^= {edit}


def test_links_follow_a_dataset_that_only_srcdom_names(tiny):
    pointing = """\
  ADONE: {label: One, kind: OTHER, source: DM, keys: [USUBJID], steps: []}
  ADTWO:
    label: Two
    kind: OTHER
    source: ADONE
    keys: [USUBJID]
    steps: [add_variable: {name: SRCDOM, value: "'ADVS'"}]
"""
    tiny.edit("outputs:\n", pointing + "outputs:\n")
    tiny.build()
    links = store.read(tiny.out, store.dataset_file("ADTWO"))["links"]
    assert "ADVS" in [link["dataset"] for link in links]
    tiny.edit("    source: VS\n", "    source: VS\n    where: VSSEQ = 1\n")
    assert rebuilt(tiny) == (2, 1)


def test_a_file_that_an_include_comes_to_match(tiny):
    tiny.edit("format: 1", "format: 1\ninclude: more*.yaml")
    tiny.write("more.yaml", "rulings: {Age: In years.}")
    tiny.build()
    tiny.write("more2.yaml", "outputs:\n" + PULSE)
    assert rebuilt(tiny) == (2, 1)


def test_a_second_file_for_a_domain_is_still_refused(study):
    shutil.copy(study.root / "data/vs.csv", study.root / "data/VS.xlsx")
    assert "VS has several files" in study.refused()


def test_a_step_of_the_study_runs_each_time_as_it_may_read_anything(study, tmp_path_factory):
    factor = tmp_path_factory.mktemp("elsewhere") / "factor.txt"
    factor.write_text("2")
    study.write("derivations.py", STEP.format(factor=str(factor)))
    study.edit("      - add_change:\n", "      - add_change:\n      - add_scaled:\n")
    study.edit("of: AVAL", "of: SCALED")
    study.build()
    assert rebuilt(study) == (1, 2)
    factor.write_text("3")
    assert rebuilt(study) == (1, 1)
    results = pd.read_csv(study.out / "results/results.csv")
    assert results.query("output == 't-2' and statistic == 'mean'")["value"].tolist() == [180, 210]


def test_only_a_bundled_simulator_is_taken_on_trust(adamkit, tmp_path):
    adamkit("init", "pasa", tmp_path)
    assert keys.simulator_key(tmp_path)
    with (tmp_path / "simulate.py").open("a") as file:
        file.write("import my_own\n")
    assert keys.simulator_key(tmp_path) is None


def test_our_code_is_part_of_every_key(study, monkeypatch, tmp_path_factory):
    root = tmp_path_factory.mktemp("install")
    (module := root / "tlf" / "formats.py").parent.mkdir()
    monkeypatch.setattr(keys, "ROOT", root)
    monkeypatch.setattr(keys, "BUNDLED", root / "studies")
    monkeypatch.setattr(keys, "software_key", keys.software_key.__wrapped__)
    module.write_text("DIGITS = 1")
    study.build()
    assert NOTHING in study.build()
    module.write_text("DIGITS = 2")
    assert rebuilt(study) == (0, 0)


def test_the_date_of_the_build_is_part_of_the_keys(study, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    assert rebuilt(study) == (2, 0)


def test_lost_files_and_damaged_records_are_made_again(study):
    (study.out / "tlf/t-1.docx").unlink()
    (study.out / "cache/dataset-advs.gz").write_bytes(b"damaged")
    assert rebuilt(study) == (1, 1)
    shutil.rmtree(study.out / "cache")
    study.adamkit("package", study.out, study.root / "m5")
    assert rebuilt(study) == (0, 0)


def test_an_edited_file_is_neither_reused_nor_lost(study):
    (study.out / "tlf/t-1.docx").write_bytes(b"mine")
    assert "changed after adamkit wrote it" in study.refused()
    assert rebuilt(study, "--force") == (0, 0)


def test_an_unchanged_file_stays_in_place(study):
    """So it may be open in Word."""
    before = (study.out / "tlf/t-1.docx").stat().st_ino
    study.edit("title: Pulse", "title: Heart rate")
    study.build()
    assert (study.out / "tlf/t-1.docx").stat().st_ino == before


def test_notes_come_back_with_what_is_reused(study):
    text = (study.root / "data/dm.csv").read_text().replace("002,01", "002,É1")
    (study.root / "data/dm.csv").write_bytes(text.encode("cp1252"))
    notes = [line for line in study.build().splitlines() if line.startswith(("Note", "Warning"))]
    assert any("(DM): dm.csv" in note for note in notes)
    study.edit("title: Pulse", "title: Heart rate")
    for _ in ("in part", "in whole"):
        assert set(notes) <= set(study.build().splitlines())


def test_a_blinded_build_keeps_no_key_that_the_true_arms_decide(study):
    study.build("--blind", "dummy")
    blinded = study.files()
    study.edit("WHITE,Placebo", "WHITE,Active", "data/dm.csv")
    study.edit("ASIAN,Active", "ASIAN,Placebo", "data/dm.csv")
    assert rebuilt(study, "--blind", "dummy") == (0, 2)
    assert study.files() == blinded


def test_data_that_change_during_the_build_stop_it(tiny, monkeypatch):
    load = sources.load_coded_domains

    def meanwhile(*arguments):
        tiny.edit("Pulse,60", "Pulse,100", "data/vs.csv")
        return load(*arguments)

    monkeypatch.setattr(sources, "load_coded_domains", meanwhile)
    assert "changed while the build was reading" in tiny.refused()


VALUES = {
    "text": st.text(min_size=1),
    "float": st.floats(allow_nan=False, allow_infinity=False).map(lambda x: x + 0.0),
    "date": st.dates().map(lambda day: np.datetime64(day, "us")),
    "datetime": st.datetimes().map(np.datetime64),
    "time": st.integers(-(10**12), 10**12).map(lambda n: np.timedelta64(n, "us")),
}


@given(st.lists(st.tuples(*(st.none() | each for each in VALUES.values())), max_size=5))
def test_a_dataset_comes_back_from_the_trace_exactly(tmp_path_factory, rows):
    out = tmp_path_factory.getbasetemp()
    data = pd.DataFrame(
        {
            kind: pd.Series(
                np.array([r[n] for r in rows], object if n == 0 else DTYPES[kind]),
                dtype=DTYPES[kind],
            )
            for n, kind in enumerate(VALUES)
        }
    )
    variables = {kind: Variable(kind, type=kind) for kind in VALUES}
    write_dataset(out, Dataset("X", data, variables), pack(data))
    table = TracedDataset(store.read(out, store.dataset_file("X")))
    restored = table.data
    pd.testing.assert_frame_equal(restored, data, check_exact=True)
    pd.testing.assert_frame_equal(unpack(table.packed()), data, check_exact=True)
