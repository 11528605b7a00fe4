import contextlib

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from adam import DefinitionError, io
from adamkit.study.expansion import read_study
from adamkit.study.loading import load_study
from tests.tiny import STUDY


def unfolded(tmp_path, text, encoding="utf-8"):
    (tmp_path / "study.yaml").write_text(text, encoding=encoding)
    return read_study(tmp_path / "study.yaml")[0]


def test_nothing_written_is_lost(tmp_path):
    document = unfolded(
        tmp_path, "a: [N, NO, 01, 2.10, 1e3, 2020-01-01, 3, -0.5, true, '3', $5, $$x]"
    )
    assert document["a"] == [
        "N",
        "NO",
        "01",
        "2.10",
        "1e3",
        "2020-01-01",
        3,
        -0.5,
        True,
        "3",
        "$5",
        "$x",
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_on_windows(tmp_path, encoding):
    assert unfolded(tmp_path, "a: ±\r\nb: 2\r\n", encoding) == {"a": "±", "b": 2}


def test_settings_defaults_and_repetition(tmp_path):
    text = """
settings:
  heavy: {men: 5}
  shared: {title: Week $week, set: itt}
  two: [x, y]
spliced: [w, $two, z]
rule: DRINKS >= $heavy.men
rows:
  - for_each: [{week: 1}, {week: 2}]
    use: $shared
    set: pp
    number: $week
crossed:
  - for_each: {a: [1, 2], b: $two}
    items: ["$a$b", "${a}0"]
"""
    assert unfolded(tmp_path, text) == {
        "spliced": ["w", "x", "y", "z"],
        "rule": "DRINKS >= 5",
        "rows": [{"title": f"Week {n}", "set": "pp", "number": n} for n in (1, 2)],
        "crossed": ["1x", "10", "1y", "10", "2x", "20", "2y", "20"],
    }


def test_included_files_keep_their_own_lines(tiny):
    tiny.edit("format: 1", "format: 1\ninclude: [m*.yaml]")
    tiny.write(
        "more.yaml",
        "outputs:\n  - {table: 2, title: B, set: safety, analyses: [{summary: {of: AGE}}]}",
    )
    assert [output.name for output in load_study(tiny.root).definition.outputs] == [
        "Table 1",
        "Table 2",
    ]
    tiny.write("more.yaml", "\nsources: {VS: }")
    with pytest.raises(
        DefinitionError, match="more.yaml, line 2: VS is given twice.*study.yaml, line 9"
    ):
        load_study(tiny.root)


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("arms:", "arm:", "line 3: Unknown key arm. Did you mean arms?"),
        ("flag: SAFFL", "flg: SAFFL", "line 5: Unknown key flg. Did you mean flag?"),
        ("title: Age", "titel: Age", "line 32: Unknown key titel. Did you mean title?"),
        ("of: AGE", "of: AGE, lable: x", "line 35: Unknown key lable. Did you mean label?"),
        (
            "add_study_day",
            "add_studyday",
            "line 27: Unknown key add_studyday. Did you mean add_study_day?",
        ),
        ("{where: ADY", "{were: ADY", "line 28: Unknown key were. Did you mean where?"),
        (
            "ADY <= 1}",
            "ADY <= 1, ties: avg}",
            "line 28: ties should be 'error' or 'mean', not 'avg'.",
        ),
        ("ADY <= 1", "ADY =< 1", 'line 28: Cannot read "ADY =< 1"'),
        ("value: VSSTRESN", "value: $result", "line 25: $result is not defined"),
        (
            "value: VSSTRESN",
            "value: VSSTRESN, label: X",
            "line 25: label is not an argument: put it beside",
        ),
        ("source: VS\n", "source: VX\n", "line 20: VX is not among the study's sources"),
        (
            "codelist: ARM",
            "codelist: ARMS",
            "line 15: There is no codelist ARMS. Did you mean ARM?",
        ),
        ("set: safety", "set: safty", "Did you mean safety?"),
        ("    label: Vital Signs\n", "", "line 18: `label` is required."),
        ("    source: VS\n", "    source: VS\n    source: DM\n", "line 21: source is given twice"),
        ("  VS:", "\tVS:", "line 8: This is not valid YAML"),
        ("format: 1", "format: 2", "Upgrade adamkit."),
        (
            "add_date: {name: TRTSDT, source: RFSTDTC}",
            "add_lookup: {name: ADT, source: ADVS}",
            " needs ",
        ),
    ],
)
def test_one_mistake_gives_one_message_with_its_line(tiny, old, new, told):
    tiny.edit(old, new)
    with pytest.raises(DefinitionError) as caught:
        load_study(tiny.root)
    assert told in str(caught.value)
    assert len(caught.value.problems) == 1


def test_mistakes_in_steps_and_outputs_come_together(tiny):
    tiny.edit("title: Age", "titel: Age")
    tiny.edit("value: VSSTRESN", "value: round(VSSTRESN, 1)")
    with pytest.raises(DefinitionError, match="(?s)titel.*quotes around a value that has a comma"):
        load_study(tiny.root)


@pytest.mark.parametrize(
    "text",
    ["settings: {a: [$a]}\nb: $a", "a: &a [*a]", "a: " + "[" * 3000],
    ids=["setting", "alias", "nesting"],
)
def test_endless_files_are_refused(tmp_path, text):
    with pytest.raises(DefinitionError, match="nests more than"):
        unfolded(tmp_path, text)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=150)
@given(
    st.integers(0, len(STUDY)),
    st.integers(0, 25),
    st.sampled_from(
        ["", "[", "{a: 1}", ": ", "\n", "- ", "$x", "use: 1, ", "for_each: 1\n", "\0", "[]", "null"]
    ),
)
def test_a_damaged_study_loads_or_is_explained(tiny, start, length, text):
    tiny.write("study.yaml", STUDY[:start] + text + STUDY[start + length :])
    with contextlib.suppress(DefinitionError):
        assert "ADSL" in load_study(tiny.root).plan.datasets


EDITING_STEP = """\
import pandas as pd
from adam.derive import Frame, describe, step

@step
def add_highest(data: pd.DataFrame, *, of: Frame) -> pd.DataFrame:
    describe("HIGHEST", "The highest pulse, capped at 50.", label="Highest", type="float")
    of.loc[of["VSSTRESN"] > 50, "VSSTRESN"] = 50
    return data.assign(HIGHEST=data["USUBJID"].map(of.groupby("USUBJID")["VSSTRESN"].max()))
"""


def test_a_step_that_edits_a_frame_it_is_given_changes_no_other_dataset(tiny):
    tiny.write("derivations.py", EDITING_STEP)
    tiny.edit("otherwise: N}\n", "otherwise: N}\n      - add_highest: {of: VS}\n")
    tiny.build()
    assert io.read(tiny.out / "adam/advs.xpt").data["AVAL"].tolist() == [60, 66, 70]  # as in VS


@pytest.mark.parametrize("name", ["VS", "ADVS"])
def test_a_name_in_small_letters_is_refused(tiny, name):
    tiny.edit(f"  {name}:\n", f"  {name.lower()}:\n")
    assert f"Write {name.lower()} in capitals" in tiny.refused()
