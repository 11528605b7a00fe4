"""Expected records are picked by hand from the rows in conftest.py."""

import json
import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adam import io
from adam.derive.links import pairs_in_range
from adam.frames.columns import with_plain_text
from adamkit.trace import store
from adamkit.trace.reading import BY_SUBJECT, Trace
from tests.adamkit.trace.conftest import DATA, STUDY, write_study
from tests.studies.checks import tracing as checks
from tests.tlf.reading import tables


def named(trace, found, *variables):
    table = trace.table(found.dataset)
    rows = [tuple(table.value(name, row) for name in variables) for row in found.rows]
    return rows if variables[1:] else [row[0] for row in rows]


def cell(trace, name, row, column):
    output = trace.output(name)
    (place,) = (c for c in output.cells() if (c.row, c.column) == (row, column))
    return place.text, [output.statistic(number) for number in place.statistics]


def row_of(table, condition):
    (row,) = table.data.query(condition).index
    return row


def test_a_mean_leaves_out_the_missing_value_and_the_untreated(trace):
    text, (mean, _) = cell(trace, "t-1", 4, 2)
    assert text.startswith("45.0")
    assert named(trace, mean.parts[0], "USUBJID") == ["S1", "S3"]
    assert mean.parts[0].conditions == [
        "subjects with SAFFL = 'Y'",
        "in Placebo",
        "AGE is not missing",
    ]


def test_a_model_names_its_complete_cases_in_all_arms(trace):
    _, (lsmean, _) = cell(trace, "t-1", 8, 2)
    assert lsmean.name == "lsmean"
    assert named(trace, lsmean.parts[0], "USUBJID") == ["S1", "S3", "S4", "S5"]


@pytest.mark.parametrize(
    ("place", "records"),
    [
        ("Any / Placebo", [("S1", 1), ("S1", 2), ("S2", 1)]),
        ("Cough / Placebo", [("S1", 1), ("S1", 2)]),
        ("MILD / Placebo", [("S2", 1)]),  # S1's mild cough is not their worst
        ("SEVERE / Placebo", [("S1", 1), ("S1", 2)]),
    ],
)
def test_a_percentage_tells_its_numerator_from_its_denominator(trace, place, records):
    output = trace.output("t-2")
    found = map(output.statistic, range(len(output.content["statistics"])))
    (percent,) = (s for s in found if (s.name, s.place) == ("percent", place))
    numerator, denominator = percent.parts
    assert (numerator.role, denominator.role) == ("Numerator", "Denominator")
    assert named(trace, numerator, "USUBJID", "CESEQ") == records
    assert (denominator.dataset, named(trace, denominator, "USUBJID")) == (
        "ADSL",
        ["S1", "S2", "S3"],
    )


def test_never_names_the_subjects_counted_even_if_they_have_no_record(trace):
    output = trace.output("t-2")
    found = map(output.statistic, range(len(output.content["statistics"])))
    (percent,) = (s for s in found if (s.name, s.place) == ("percent", "Placebo"))
    numerator, theirs, denominator = percent.parts
    assert named(trace, numerator, "USUBJID") == ["S2", "S3"]
    assert named(trace, theirs, "USUBJID", "CESEQ") == [("S2", 1)]
    assert named(trace, denominator, "USUBJID") == ["S1", "S2", "S3"]


def test_a_row_of_a_listing_names_all_its_records(trace):
    listed = [c.listed for c in trace.output("l-1").cells() if c.listed and c.column == 2]
    assert [named(trace, each, "CESEQ") for each in listed] == [[1, 2], [1], [1]]


def test_a_summary_leads_to_its_days_and_a_day_to_its_reports(trace):
    table = trace.table("ADTLFB")
    heavy, observed = trace.origins(table, row_of(table, "USUBJID == 'S1' and PARAMCD == 'PHDD'"))
    # The 9th and 17th are outside the week, the 12th has no amount, and the 13th is not at risk.
    assert named(trace, observed, "ADT") == ["2020-01-10", "2020-01-11", "2020-01-16"]
    assert named(trace, heavy, "ADT") == ["2020-01-10"]
    assert heavy.exact and heavy.role.startswith("Numerator")
    reports = [trace.origins(table, day) for day in observed.rows]
    assert [named(trace, found, "SUSEQ") for (found,) in reports] == [[2, 3], [4], [7]]


def test_a_score_leads_to_its_own_items_although_they_were_not_kept(trace):
    table = trace.table("ADQS")
    (items,) = trace.origins(table, row_of(table, "AVISITN == 2"))
    assert named(trace, items, "QSSEQ", "QSTESTCD") == [(4, "Q1"), (6, "Q3")]
    (averaged,) = trace.origins(table, row_of(table, "AVISITN == 9"))
    assert averaged.exact and named(trace, averaged, "AVISITN") == [2, 3]
    found = {
        each.role: each for each in trace.sources(table, row_of(table, "AVISITN == 3"), "BASE")
    }
    assert named(trace, found["The baseline record"], "AVISITN") == [1]


def test_an_event_time_leads_to_the_record_that_srcdom_and_srcseq_name(trace):
    table = trace.table("ADTTE")
    (event,), (censored,) = (list(table.links(row)) for row in (0, 1))
    assert (event.dataset, named(trace, event, "USUBJID", "CESEQ")) == ("CE", [("S1", 2)])
    assert (censored.dataset, named(trace, censored, "USUBJID")) == ("ADSL", ["S2"])


@pytest.mark.parametrize(
    ("dataset", "row", "name", "chosen"), [("ADSL", 0, "LASTCE", 2), ("ADCE", 1, "FIRSTCE", 1)]
)
def test_a_lookup_leads_to_the_record_chosen(trace, dataset, row, name, chosen):
    found = trace.sources(trace.table(dataset), row, name)[-1]
    assert (found.exact, named(trace, found, "CESEQ")) == (True, [chosen])


def test_a_link_by_subject_alone_says_so(trace):
    found = {each.role: each for each in trace.sources(trace.table("ADTTE"), 0, "ADT")}
    assert (found[BY_SUBJECT].exact, named(trace, found[BY_SUBJECT], "CESEQ")) == (False, [1, 2])


def test_a_copied_value_leads_to_its_one_record(trace):
    (found,) = trace.sources(trace.table("ADCE"), 1, "CESEV")
    assert found.exact and named(trace, found, "CESEQ", "CESEV") == [(2, "SEVERE")]


def test_the_stored_datasets_and_cells_are_those_published(trace, small_build):
    for name in (name for name, entry in trace.datasets.items() if entry["adam"]):
        assert with_plain_text(trace.table(name).data).equals(
            io.read(small_build / "adam" / f"{name.lower()}.xpt").data
        )
    printed = [
        text.strip() for row in tables(small_build / "tlf" / "t-2.docx")[0][1] for text in row[1:]
    ]
    stored = [c.text for c in trace.output("t-2").cells() if c.row > 1 and c.column > 1]
    assert stored == printed


@pytest.mark.parametrize("check", [name for name in vars(checks) if name.startswith("check_")])
def test_the_checks_of_every_build_hold(small_build, check):
    getattr(checks, check)(small_build)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_the_recomputation_notices_one_wrong_record(small_build, tmp_path):
    out = shutil.copytree(small_build, tmp_path / "out")
    content = store.read(out, "output-t-1")
    for each in content["sets"]:
        each["bits"] = (each["bits"] & ~1).astype(np.uint8)
    store.write(out, "output-t-1", content)
    with pytest.raises(AssertionError, match="t-1"):
        checks.recomputed(out)


def test_the_command_goes_from_a_cell_to_the_source(adamkit, small_build):
    assert "Table 3: Heavy days" in adamkit("trace", small_build)
    assert "[4]  Mean (SD)" in adamkit("trace", small_build, "t-3")
    text = adamkit("trace", small_build, "T-3.docx", "--cell", 4, 2)
    for expected in (
        "mean = 33.33",
        "Descriptive statistics",
        "PARAMCD = 'PHDD'",
        "SUSEQ=3  SUTRT=WINE",
    ):
        assert expected in text
    answer = json.loads(adamkit("trace", small_build, "t-2.1.2", "--json", "--limit", 1))
    numerator, denominator = answer["statistics"][0]["records"]
    assert (numerator["numbers"], numerator["subjects"], len(numerator["shown"])) == (
        [1, 2, 3],
        2,
        1,
    )
    assert denominator["numbers"] == [1, 2, 3]


def test_the_command_gives_a_value_the_rule_of_its_own_record(adamkit, small_build):
    where = "USUBJID = 'S1' and PARAMCD = 'PHDD'"
    text = adamkit("trace", small_build, "adtlfb.aval", "--where", where)
    assert "100 * NUMER / DENOM" in text and "NUMER=1  DENOM=3" in text
    assert "summed within an interview" not in text
    assert "summed within an interview" in adamkit(
        "trace", small_build, "ADTLFB.AVAL", "--record", 1
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["t-9"], "no output or dataset t-9"),
        (["t-1", "--cell", 99, 1], "No cell starts"),
        (["t-1.1.999"], "prints no result"),
        (["ADSL.AEG"], "Did you mean AGE?"),
        (["ADSL"], "Name a variable"),
        (["ADSL.AGE", "--record", 7], "None of the 6 records"),
        (["ADSL.AGE", "--where", "AGEE > 1"], "AGEE"),
        (["ADSL.AGE", "--cell", 1, 1], "--cell goes with"),
        (["t-1", "--record", 1], "go with a variable"),
    ],
)
def test_a_bad_question_is_explained(adamkit, small_build, arguments, message):
    assert message in adamkit("trace", small_build, *arguments, expect=2)


def test_a_missing_damaged_or_later_trace_is_refused(adamkit, small_build, tmp_path):
    assert "There is no trace/contents.js" in adamkit("trace", tmp_path, expect=2)
    whole = (small_build / "trace" / "contents.js").read_bytes()
    (tmp_path / "trace").mkdir()
    for content, message in [
        (whole[:-20], "damaged"),
        (whole[:-23] + b'")', "damaged"),
        (whole.replace(b"(1,", b"(2,"), "A later adamkit"),
    ]:
        (tmp_path / "trace" / "contents.js").write_bytes(content)
        assert message in adamkit("trace", tmp_path, expect=2)


def test_a_blinded_trace_has_no_source_value(adamkit, tmp_path):
    write_study(tmp_path, STUDY)
    header, *rows = DATA["ce"].splitlines()
    remarks = [f"{header},CEREMARK", *(f"{row},Stopped Active {n}" for n, row in enumerate(rows))]
    (tmp_path / "data" / "ce.csv").write_text("\n".join(remarks), encoding="utf-8")
    out = tmp_path / "out"
    adamkit("build", tmp_path, "--data", tmp_path / "data", "--out", out, "--blind", "dummy")
    for path in (out / "trace").glob("*.js"):
        text = str(store.read(out, path.stem))
        assert "Active" not in text and "Placebo" not in text, path.name
    assert list(Trace(out).table("CE").variables) == ["USUBJID", "CESEQ"]
    assert "CESEQ=2" in adamkit("trace", out, "ADCE.CESEV", "--record", 2)


@given(st.lists(st.integers(0, 2**32 - 1)), st.text())
def test_what_is_stored_is_read_back(tmp_path_factory, numbers, text):
    folder = tmp_path_factory.getbasetemp()
    store.write(folder, "any", {"text": text, "numbers": np.array(numbers, np.int64)})
    content = store.read(folder, "any")
    assert (content["text"], content["numbers"].tolist()) == (text, numbers)


@given(st.lists(st.integers(0, 9)), st.integers(0, 9), st.integers(0, 9))
def test_a_range_of_keys_gives_just_those_targets(keys, low, high):
    pairs = pairs_in_range(np.array([0]), [low], [high], np.arange(len(keys)), np.array(keys))
    found = pairs.targets[pairs.starts[0] : pairs.stops[0]]
    assert sorted(found) == [n for n, key in enumerate(keys) if low <= key <= high]
