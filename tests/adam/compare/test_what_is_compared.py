"""Two datasets agree only in what was compared. Expected values are worked by hand."""

from datetime import datetime

import pandas as pd
import pyarrow as pa
import pytest

from adam.compare import Explanation, compare, explain
from adam.errors import DataWarning

RECORDS = ["records_only_in_base", "records_only_in_qc"]
VARIABLES = ["variable_only_in_base", "variable_only_in_qc"]
BASE = pd.DataFrame({"ID": ["a", "b"], "X": [1, 2]})


def found(comparison):
    return [(d.kind, d.variable, d.count) for d in comparison.unexplained]


@pytest.mark.parametrize(
    ("qc", "options", "cause"),
    [
        (BASE, {"where": "ID = 'z'"}, "No record meets ID = 'z'"),
        (BASE.assign(ID=["A", "B"]), {"keys": "ID", "ignore": RECORDS}, "No record of BASE pairs"),
        (BASE[:0], {"ignore": "records_only_in_base"}, "No record of BASE pairs"),
        (BASE.set_axis(["P", "Q"], axis=1), {"ignore": VARIABLES}, "no variable in common"),
        (
            BASE.set_axis(["ID", "Y"], axis=1),
            {"keys": "ID", "ignore": VARIABLES},
            "only their keys",
        ),
        (BASE, {"ignore": ["values", "attributes", *RECORDS, *VARIABLES]}, "Every kind"),
    ],
)
def test_nothing_compared_is_no_agreement(qc, options, cause):
    result = explain(compare(BASE, qc, **options), [])
    assert (result.agrees, result.differences) == (False, ())
    assert cause in result.why_not_compared


@pytest.mark.parametrize(
    ("base", "qc", "ignore"),
    [
        (BASE[:0], BASE[:0], []),  # no adverse event has occurred
        (BASE, BASE[:1], RECORDS),  # QC of a sample
        (BASE, BASE[["ID"]], VARIABLES),  # QC of who is in a set
        (BASE, BASE[:0], ["values", *RECORDS]),  # an empty shell
    ],
)
def test_a_comparison_of_a_part_may_agree(base, qc, ignore):
    assert compare(base, qc, "ID", ignore=ignore).agrees


def test_the_only_record_may_be_explained():
    result = compare(BASE[:1], BASE[:0], "ID")
    stated = {"kind": "records_only_in_base", "reason": "It came after the QC."}
    mark = explain(result, [Explanation(**stated)]).lapses[0].cause.split()[-1]
    assert explain(result, [Explanation(**stated, count=1, fingerprint=mark)]).agrees


def test_an_index_is_compared_if_the_other_side_has_its_name():
    base, qc = BASE.set_index("ID"), BASE.assign(ID=["a", "c"])
    assert found(compare(base, qc.set_index("ID"))) == [("values", "ID", 1)]
    assert found(compare(base, qc)) == [("values", "ID", 1)]
    assert compare(base, BASE[::-1], "ID").agrees
    assert compare(BASE.rename_axis("row"), BASE).agrees
    assert compare(BASE.set_index("ID", drop=False), BASE).agrees


@pytest.mark.parametrize("dtype", ["int64", "Int64", "uint64"])
def test_integers_too_long_for_a_float_keep_their_last_digit(dtype):
    base, qc = (pd.DataFrame({"N": [2**53 + last, 2**60]}, dtype=dtype) for last in (0, 1))
    assert found(compare(base, qc)) == [("values", "N", 1)]


CLOCK = pd.Series(pd.to_datetime(["2022-03-01 08:30", "2022-07-01 23:30", None]))
PARIS = CLOCK.dt.tz_localize("Europe/Paris")
WRITTEN = ["2022-03-01T08:30:00+01:00", "2022-07-01T23:30:00+02:00"]
ZONED = {
    "utc": CLOCK.dt.tz_localize("UTC"),
    "paris": PARIS,
    "arrow": PARIS.astype(pd.ArrowDtype(pa.timestamp("us", "Europe/Paris"))),
    "objects": pd.Series([*map(datetime.fromisoformat, WRITTEN), None], dtype=object),
    "text": pd.Series([*WRITTEN, None]),
    "readr": pd.Series(["2022-03-01T08:30:00Z", "2022-07-01 23:30:00 UTC", "NA"]),
}


@pytest.mark.parametrize("form", ZONED)
def test_against_no_zone_the_clock_times_are_compared(form):
    qc = pd.DataFrame({"T": ZONED[form]})
    with pytest.warns(DataWarning, match="T: QC has a time zone") as notes:
        assert compare(pd.DataFrame({"T": CLOCK}), qc, ignore=["type"]).agrees
    assert len(notes) == 1
    with pytest.warns(DataWarning, match="T: BASE has a time zone"):
        later = compare(qc, pd.DataFrame({"T": CLOCK + pd.Timedelta(hours=1)}), ignore=["type"])
    assert found(later) == [("values", "T", 2)]


@pytest.mark.parametrize("form", ["paris", "arrow", "objects"])
def test_with_a_zone_on_both_sides_the_instants_are_compared(form):
    base = pd.DataFrame({"T": ZONED[form]})
    same = pd.to_datetime(["2022-03-01 07:30", "2022-07-01 21:30", None], utc=True)
    with pytest.warns(DataWarning, match="in UTC"):
        assert compare(base, pd.DataFrame({"T": same})).agrees
        assert found(compare(base, pd.DataFrame({"T": ZONED["utc"]}))) == [("values", "T", 2)]
