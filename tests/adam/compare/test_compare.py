"""Expected values are worked by hand, or by the plain-Python comparison in the property test."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adam import Dataset, DefinitionError, Variable
from adam.compare import Explanation, Tolerance, compare, explain


def found(comparison):
    return [(d.kind, d.variable, d.count) for d in comparison.unexplained]


def frame(**columns):
    return pd.DataFrame(columns)


def test_each_kind_of_record_difference_with_its_records():
    base = frame(ID=["a", "b", "c", "c"], X=[1, 2, 3, 4], OLD=1)
    qc = frame(id=["d", "c", "b"], x=[9, 4, 2.5], NEW=1)
    result = compare(base, qc, ["Id"])
    assert found(result) == [
        ("duplicate_keys_in_base", "", 2),
        ("records_only_in_base", "", 2),
        ("records_only_in_qc", "", 1),
        ("values", "X", 1),
        ("variable_only_in_base", "OLD", 1),
        ("variable_only_in_qc", "NEW", 1),
    ]
    duplicates, lone, _, values, *_ = map(result.records, result.differences)
    assert sorted(duplicates["BASE row"]) == [3, 4]
    assert lone["BASE row"].tolist() == [1, 3]  # row 4 has an identical twin
    assert values.to_dict("records") == [
        {"BASE row": 2, "QC row": 3, "ID": "b", "BASE value": 2, "QC value": 2.5}
    ]
    assert result.largest_difference(result.differences[3]) == 0.5
    assert not result.same_record_order


def test_attributes_and_one_variable_out_of_place():
    data = frame(A=["x"], B=[1.0], C=[1.0], D=[1.0])
    variables = {"A": Variable("A", "One", length=4)} | {
        n: Variable(n, type="float", format="8.2") for n in "BCD"
    }
    changed = variables | {
        "A": Variable("A", "one", length=8),
        "B": Variable("B", type="integer", format="8.2"),  # still a number
        "C": Variable("C", type="float", format="8.1"),
        "D": Variable("D", type="text", format="8.2"),
    }
    qc = Dataset("Y", data.assign(D="1")[list("BCDA")], changed, "Label")
    result = compare(Dataset("X", data, variables), qc)
    assert [(d.kind, d.variable, d.base, d.qc) for d in result.differences] == [
        ("type", "D", "number", "text"),
        ("label", "A", "One", "one"),
        ("length", "A", "4", "8"),
        ("format", "C", "8.2", "8.1"),
        ("order", "A", "1", "4"),
        ("dataset_label", "", "", "Label"),
    ]


DAY = pd.Timestamp("2021-01-05")


@pytest.mark.parametrize(
    ("base", "qc", "equal"),
    [
        ("a", "a  ", True),
        ("a", " a", False),
        ("a", "A", False),
        ("", None, True),
        ("NA", "", False),
        (0.0, np.nan, False),
        (0.0, -0.0, True),
        (0.3, 0.1 + 0.2, True),
        (0.0, 1e-300, False),
        (1e15, 1e15 + 1, False),
        (np.inf, np.inf, True),
        (np.inf, 1.5, False),
        (1.5, "1.50", True),
        (1.0, "001", False),
        (np.nan, "NA", True),
        (np.nan, ".", True),
        (np.nan, "<5", False),
        (DAY, 22285.0, True),  # 61 years with 16 leap days, and 4 days, since 1960
        (DAY, 22286.0, False),
        (DAY, "2021-01-05", True),
        (DAY, "05JAN2021", True),
        (DAY, "2021-01", False),
        (DAY, "2021-01-05T00:00:00Z", True),
        (DAY, DAY + pd.Timedelta(seconds=1), False),
        (DAY + pd.Timedelta(hours=1), 22285.0 * 86400 + 3600, True),
        (DAY + pd.Timedelta(hours=1), "05JAN2021:01:00:00", True),
        (pd.Timedelta(minutes=90), "1:30", True),
        (pd.Timedelta(minutes=90), 5400.0, True),
    ],
)
@pytest.mark.filterwarnings("ignore:.* has a time zone")
def test_equal_values_are_also_equal_keys(base, qc, equal):
    for left, right in ((base, qc), (qc, base)):
        for keys in ([], ["X"]):
            assert compare(frame(X=[left]), frame(X=[right]), keys, ignore=["type"]).agrees == equal


@pytest.mark.parametrize(
    ("base", "qc", "bounds", "equal"),
    [
        (1, 1.01, {"absolute": 0.01}, True),
        (1, 1.0100001, {"absolute": 0.01}, False),
        (1000, 1001, {"relative": 0.001}, True),
        (1, 1.002, {"relative": 0.001}, False),
        (0, 1e-9, {"absolute": 1e-8, "relative": 0.001}, True),
        (0.3, 0.1 + 0.2, {}, False),
        (1, np.nan, {"absolute": 99}, False),
        (1, np.inf, {"relative": 0.5}, False),
        (DAY, 22286, {"absolute": 99}, False),
    ],
)
def test_tolerance(base, qc, bounds, equal):
    result = compare(frame(X=[base]), frame(X=[qc]), tolerance=Tolerance(**bounds), ignore=["type"])
    assert result.agrees == equal
    assert result.within_tolerance == ({"X": 1} if equal else {})


def test_a_variable_s_tolerance_serves_it_alone_and_no_tolerance_joins_keys():
    base, qc = frame(K=[1], X=[1], Y=[1]), frame(K=[1], X=[1.4], Y=[1.4])
    wide = Tolerance(absolute=5)
    assert found(compare(base, qc, "K", tolerances={"x": wide})) == [("values", "Y", 1)]
    assert compare(base, qc.assign(K=2), "K", tolerance=wide).matched_records == 0


def test_a_selection_keeps_the_row_numbers():
    result = compare(frame(K=[1, 2], X=[1, 2]), frame(K=[1, 2], X=[0, 0]), "K", where="K > 1")
    assert result.records(result.differences[0])["BASE row"].tolist() == [2]


def test_every_wrong_argument_is_named():
    with pytest.raises(DefinitionError) as error:
        compare(
            frame(AVAL=[1]),
            frame(AVAL=[1]),
            ["AVL"],
            tolerances={"B": Tolerance()},
            ignore=["lable"],
        )
    assert len(error.value.problems) == 4
    assert "Did you mean AVAL?" in str(error.value)


RECORDS = st.lists(
    st.tuples(
        st.sampled_from(["a", "b", None]),
        st.sampled_from([1.0, 2.0, None]),
        st.sampled_from([0.0, 1.0, 2.0]),
    ),
    max_size=8,
)


@given(RECORDS, RECORDS, st.randoms(use_true_random=False))
def test_counts_equal_plain_python_s_whatever_the_order(base, qc, random):
    def run():
        types = {"A": "string", "B": float, "X": float}
        return compare(
            *(pd.DataFrame(rows, columns=list(types)).astype(types) for rows in (base, qc)),
            ["A", "B"],
        )

    left, right = (Counter(row[:2] for row in rows) for rows in (base, qc))
    pairs, identical = (left & right).total(), (Counter(base) & Counter(qc)).total()
    expected = {
        "duplicate_keys_in_base": sum(n for n in left.values() if n > 1),
        "duplicate_keys_in_qc": sum(n for n in right.values() if n > 1),
        "records_only_in_base": len(base) - pairs,
        "records_only_in_qc": len(qc) - pairs,
        "values": pairs - identical,
    }
    first = run()
    assert {d.kind: d.count for d in first.differences} == {k: n for k, n in expected.items() if n}
    random.shuffle(base)
    random.shuffle(qc)
    second = run()
    for one, other in zip(first.differences, second.differences, strict=True):
        shown = (
            r.filter(regex="^[AB]$|value") for r in (first.records(one), second.records(other))
        )
        pd.testing.assert_frame_equal(*shown)


BASE = frame(K=[1, 2, 3, 4], FL=["", "", "Y", "Y"], X=[1.0, 2.0, 3.0, 4.0])
QC = BASE.assign(FL=["N", "N", "Y", "Y"])


def sealed(comparison, **settings):
    """The explanation, completed as the message of its lapse says."""
    draft = Explanation(reason="Known.", **settings)
    [lapse] = explain(comparison, [draft]).lapses
    words = lapse.cause.replace(",", "").split()
    return draft.model_copy(update={"count": int(words[-3]), "fingerprint": words[-1]})


def test_an_explanation_holds_in_any_order_of_records():
    known = sealed(compare(BASE, QC, "K"), kind="values", variables="fl")
    result = explain(compare(BASE[::-1], QC, "K"), [known])
    assert result.agrees
    assert [(d.reason, d.count) for d in result.differences] == [("Known.", 2)]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["N", "N", "N", "Y"], "written for 2, and now matches 3"),
        (["N", "", "Y", "Y"], "written for 2, and now matches 1"),
        (["N", "Y", "Y", "Y"], "not the same ones"),  # another value
        (["N", "", "N", "Y"], "not the same ones"),  # another record
        (["", "", "Y", "Y"], "matches no difference"),
    ],
)
def test_an_explanation_hides_nothing_further(flags, cause):
    known = sealed(compare(BASE, QC, "K"), kind="values")
    result = explain(compare(BASE, QC.assign(FL=flags), "K"), [known])
    assert cause in result.lapses[0].cause
    assert not result.agrees
    assert result.unexplained == result.differences


def test_a_condition_leaves_the_other_records_unexplained():
    comparison = compare(BASE, QC.assign(FL="N"), "K")
    known = sealed(comparison, kind="values", where_base="FL is missing", where_qc="FL = 'N'")
    result = explain(comparison, [known])
    assert result.records(*result.unexplained)["K"].tolist() == [3, 4]


def test_one_lapse_causes_no_other():
    comparison = compare(BASE, QC.assign(FL="N"), "K")
    first = sealed(comparison, kind="values", where_base="K = 1")
    rest = sealed(explain(comparison, [first]), kind="values")
    result = explain(comparison, [first.model_copy(update={"count": 9}), rest])
    assert [lapse.position for lapse in result.lapses] == [0]
    assert found(result) == [("values", "FL", 1)]


def test_named_variables_need_no_fingerprint_but_each_must_match():
    comparison = compare(BASE.assign(A=1, B=1), BASE, "K")
    known = Explanation(reason="Ours.", kind="variable_only_in_base", variables="A")
    assert found(explain(comparison, [known])) == [("variable_only_in_base", "B", 1)]
    stale = explain(comparison, [known.model_copy(update={"variables": ["A", "B", "C"]})])
    assert "no difference in C" in stale.lapses[0].cause


def test_an_explained_label_does_not_cover_another():
    base = Dataset("D", frame(A=["x"]), {"A": Variable("A", "One")})
    first, second = (
        compare(base, replace(base, variables={"A": Variable("A", label)}))
        for label in ("Two", "Three")
    )
    known = sealed(first, kind="label")
    assert explain(first, [known]).agrees
    assert not explain(second, [known]).agrees


@pytest.mark.parametrize("name", ["ADT", "ADTM", "atm"])
def test_a_date_held_as_a_number_has_no_tolerance_unless_one_names_it(name):
    base, qc = (pd.DataFrame({name: [1925539200.0 + late]}) for late in (0, 1200))
    loose = Tolerance(relative=1e-6)
    assert not compare(base, qc, tolerance=loose).agrees
    assert compare(base, qc, tolerances={name: loose}).agrees
