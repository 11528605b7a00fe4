"""Steps called from Python: `only`, `label`, and frames as other libraries give them."""

import inspect
import io
import pydoc
import warnings
from datetime import date, time
from decimal import Decimal

import pandas as pd
import pytest

from adam import DataError, DefinitionError, derive
from adam.derive import (
    add_baseline,
    add_change,
    add_date,
    add_flag,
    add_lookup,
    add_selected_records,
    add_study_day,
    add_summary_records,
    add_variable,
    describe,
    step,
)
from adam.derive.description import transcribing

ZONED = pd.to_datetime(["2022-03-01", "2022-03-02", None], utc=True)
ODD = {
    "zoned": pd.Series(ZONED),
    "category": pd.Series(pd.Categorical(["b", "a", "b"], ["b", "a", "c"], ordered=True)),
    "lists": pd.Series([[1], [], [2, 3]]),
    "booleans": pd.Series([True, False, True]),
    "nullable booleans": pd.Series([True, None, False], dtype="boolean"),
    "mixed": pd.Series([1, "a", None]),
    "mixed dates": pd.Series([date(2020, 1, 1), "unknown", 3]),
    "periods": pd.Series(pd.period_range("2020-01", periods=3, freq="M")),
    "long integers": pd.Series([2**53 + 1, 1, 2]),
}


def results():
    return pd.DataFrame(
        {"USUBJID": ["A", "A", "B"], "PARAMCD": "X", "AVISITN": [1, 2, 1], "AVAL": [5.0, 7.0, 9.0]}
    )


@step
def add_reversed_double(data, *, name: str):
    describe(name, "Twice AVAL.", sources=["AVAL"], label="Double")
    return data.assign(**{name: data["AVAL"] * 2}).iloc[::-1]


def test_only_hides_records_from_the_step_and_keeps_them_in_place():
    found = derive.add_aggregate(
        results(), name="TOTAL", value="AVAL", statistic="sum", only="AVAL != 5"
    )
    assert found["TOTAL"].fillna(-1).tolist() == [-1, 7, 9]
    own = add_reversed_double(results().set_axis(list("xyz")), name="TWO", only="AVAL != 7")
    assert own["TWO"].fillna(-1).to_dict() == {"x": 10, "y": -1, "z": 18}
    assert own.index.tolist() == list("xyz")


def test_only_chooses_the_records_that_new_ones_are_made_from():
    found = add_summary_records(
        results(), statistic="sum", by="PARAMCD", values={"DTYPE": "SUM"}, only="USUBJID = 'A'"
    )
    assert sorted(found["AVAL"]) == [5, 7, 9, 12]


def test_only_draws_no_warning_of_a_value_that_it_hides():
    data = results().assign(SEX=["F", "F", "M"])
    with warnings.catch_warnings(action="error"):
        found = add_flag(data, name="MALEFL", where="SEX = 'M'", otherwise="N", only="AVAL < 9")
    assert found["MALEFL"].fillna("").tolist() == ["N", "N", ""]


def test_a_wrong_only_names_its_key():
    with pytest.raises(DefinitionError, match=r"add_variable\.only"):
        add_variable(results(), name="X", value="1", only="AVAL >")


def test_labels_survive_a_chain_of_steps():
    data = results()
    data.attrs = {"labels": {"AVAL": "Mine"}, "study": "S1"}
    found = add_variable(data, name="HALF", value="AVAL / 2", label="Half")
    found = add_reversed_double(found, name="TWO")
    found = add_baseline(found, where="AVISITN = 1", order="AVISITN")
    found = add_summary_records(found, statistic="sum", by="USUBJID", values={"DTYPE": "SUM"})
    assert found.attrs["study"] == "S1"
    assert found.attrs["labels"] == {
        "AVAL": "Mine",
        "HALF": "Half",
        "TWO": "Double",
        "ABLFL": "Baseline Record Flag",
        "BASE": "Baseline Value",
        "DTYPE": "Derivation Type",
    }
    assert data.attrs["labels"] == {"AVAL": "Mine"}


def test_a_copied_variable_keeps_its_label():
    source = pd.DataFrame({"USUBJID": ["A", "B"], "HAIR": ["RED", "GREY"]})
    source.attrs["labels"] = {"HAIR": "Hair Colour"}
    assert (
        add_lookup(results(), name="HAIR", source=source).attrs["labels"] == source.attrs["labels"]
    )


def test_a_step_keeps_its_own_arguments_called_only_and_label():
    @step
    def add_pair(data, *, only: int, label: int):
        return data.assign(PAIR=only + label)

    assert add_pair(results(), only=1, label=2)["PAIR"].tolist() == [3, 3, 3]
    assert str(inspect.signature(add_pair)) == "(data, *, only, label)"


def test_a_step_called_by_another_states_its_only_and_label():
    with transcribing() as told:
        add_variable(results(), name="HIGH", value="AVAL", only="AVAL > 5", label="High")
    assert told.variables[0].scope.condition == "AVAL > 5"
    assert told.labels == {"HIGH": "High"}


def test_an_own_step_may_read_any_name_and_change_values_without_describing_them():
    @step
    def add_scaled(data, *, factors: derive.Frame):
        return data.assign(AVAL=data["AVAL"] * factors[2020][0] + data[7])

    data = results().assign(ODD=ZONED).set_axis(list("xyz"))
    data[7] = [1, 2, 3]
    found = add_scaled(data, factors=pd.DataFrame({2020: [10]}))
    pd.testing.assert_frame_equal(found[["ODD", 7]], data[["ODD", 7]])
    assert found["AVAL"].tolist() == [51, 72, 93]


def test_help_shows_a_plain_signature_and_the_docstring():
    signature = str(inspect.signature(add_date))
    assert signature.startswith("(data, *, name, source, ")
    assert signature.endswith(", only=None, label=None)")
    page = pydoc.render_doc(add_date, renderer=pydoc.plaintext)
    assert "only=None" in page and add_date.__doc__.splitlines()[0] in page
    assert "Annotated" not in page


@pytest.mark.parametrize("kind", ODD)
def test_an_unused_column_and_the_index_pass_through(kind):
    data = results().assign(ODD=ODD[kind]).set_axis(pd.Index(["r", "r", "q"], name="row"))
    data[7] = [1, 2, 3]
    found = add_variable(data, name="HALF", value="AVAL / 2", only="AVAL > 5")
    pd.testing.assert_frame_equal(found[["ODD", 7]], data[["ODD", 7]])
    assert list(found) == [*data, "HALF"]
    assert found["HALF"].fillna(0).tolist() == [0, 3.5, 4.5]


@pytest.mark.parametrize("kind", ODD)
def test_an_unused_column_follows_its_record_when_records_are_added(kind):
    data = results().assign(ODD=ODD[kind])
    copied = add_selected_records(data, order="AVAL", pick="last", values={"DTYPE": "MAXIMUM"})
    expected = data["ODD"].take([0, 1, 2, 1, 2]).reset_index(drop=True)
    pd.testing.assert_series_equal(copied["ODD"], expected)
    summed = add_summary_records(data, statistic="sum", by="USUBJID", values={"DTYPE": "SUM"})
    assert summed["ODD"][:2].tolist() == data["ODD"][:2].tolist()
    assert summed["ODD"][3:].isna().all()
    reversed_ = add_reversed_double(data, name="TWO")
    pd.testing.assert_series_equal(reversed_["ODD"], data["ODD"].iloc[::-1])


@pytest.mark.parametrize(
    ("kind", "cause"),
    [
        ("zoned", "has a time zone"),
        ("lists", "holds values of type list"),
        ("mixed dates", "holds values of type date"),
    ],
)
def test_a_column_that_cannot_be_read_is_refused_if_the_step_reads_it(kind, cause):
    data = results().assign(ODD=ODD[kind])
    with pytest.raises(DataError, match=f"ODD {cause}"):
        add_variable(data, name="X", value="ODD")
    with pytest.raises(DataError, match=f"ODD {cause}"):
        add_variable(data, name="ODD", value="1")
    with pytest.raises(DataError, match=f"ODD {cause}"):
        add_lookup(results(), name="X", source=data, value="ODD", order="AVAL")
    assert add_lookup(results(), name="X", source=data, value="AVAL", order="AVAL")["X"][2] == 9


def test_a_named_index_becomes_a_column_when_records_are_added():
    data = results().set_axis(pd.Index([30, 10, 20], name="LINE"))
    summed = add_summary_records(data, statistic="sum", by="PARAMCD", values={"DTYPE": "SUM"})
    assert summed["LINE"].fillna(0).to_dict() == {0: 30, 1: 10, 2: 20, 3: 0}


def test_a_zoned_time_that_would_place_a_record_after_baseline_is_refused():
    data = add_baseline(results().assign(ADTM=ZONED), where="AVISITN = 2", order="AVISITN")
    assert add_change(data)["CHG"].isna().all()
    with pytest.raises(DataError, match="ADTM has a time zone"):
        add_change(data.assign(ADTM=ZONED[[1, 0, 2]]))


def _from_parquet(data, **options):
    file = io.BytesIO()
    data.to_parquet(file)
    return pd.read_parquet(file, **options)


@pytest.mark.parametrize(
    "read",
    [
        lambda data: data,
        lambda data: data.convert_dtypes(),
        lambda data: data.astype({"USUBJID": "category", "ADT": "category"}),
        lambda data: data.assign(ADT=data["ADT"].fillna(""), AGE=[Decimal(50), Decimal(60)]),
        _from_parquet,
        lambda data: _from_parquet(data, dtype_backend="pyarrow"),
        lambda data: _from_parquet(data, dtype_backend="numpy_nullable"),
    ],
)
def test_steps_read_frames_as_other_libraries_give_them(read):
    data = read(
        pd.DataFrame(
            {
                "USUBJID": ["A", "B"],
                "AGE": [50, 60],
                "RFSTDTC": ["2020-01-10", ""],
                "ADT": [date(2020, 1, 12), None],
                "ATM": [time(8, 30), None],
            }
        )
    )
    found = add_study_day(add_date(data, name="TRTSDT", source="RFSTDTC"), date="ADT")
    found = add_variable(found, name="NEXT", value="AGE + 1", only="USUBJID = 'A'")
    assert found[["ADY", "NEXT"]].fillna(0).to_numpy().tolist() == [[3, 51], [0, 0]]
    assert found["ATM"][0] == pd.Timedelta(hours=8.5)


def test_a_column_that_a_csv_file_left_empty_serves_as_any_kind():
    data = pd.read_csv(io.StringIO("USUBJID,AEENDTC,AESER\n1,,\n2,,\n"))
    found = add_date(data, name="AENDT", source="AEENDTC")
    with warnings.catch_warnings(action="ignore"):
        found = add_flag(found, name="SERFL", where="AESER = 'Y'", otherwise="N")
    assert found["AENDT"].isna().all() and found["SERFL"].tolist() == ["N", "N"]
