"""Several parameters must not enter one statistic unnoticed."""

import pytest

from adam import AdamkitError
from tests.tables import table
from tests.tlf.outputs.small_outputs import made, values

RESULTS = table("""
    USUBJID | PARAMCD | PARAM           | AVAL | CHG | ANRHI | ANRIND
    1       | ALT     | ALT (U/L)       | 20   | 2   | 40    | NORMAL
    1       | AST     | AST (U/L)       | 50   | -1  | 40    | HIGH
    1       | SODIUM  | Sodium (mmol/L) | 140  | 1   | 145   | NORMAL
    2       | ALT     | ALT (U/L)       | 24   | 3   | 40    | NORMAL
    2       | SODIUM  | Sodium (mmol/L) | 138  | -2  | 145   | NORMAL
""")


def run(analysis, records=RESULTS):
    return made(f"analyses: [{analysis}]", records)


@pytest.mark.parametrize(
    "analysis",
    [
        "summary: {of: AVAL, each: record}",
        "summary: {of: CHG, each: record, by: SEX}",
        "correlations: {candidates: YEARS}",
        "loess: {over: YEARS}",
        "sums: {of: AVAL, out_of: ANRHI}",
        "subjects: {worst: AVAL}",
    ],
)
def test_values_in_different_units_stop_the_build(analysis):
    with pytest.raises(AdamkitError, match=r"several parameters.*ALT.*SODIUM.*U/L, mmol/L"):
        run(analysis)


@pytest.mark.parametrize(
    "analysis",
    [
        "subjects: {having: AVAL > 100}",
        "subjects: {where: AVAL > 100}",
        "subjects: {never: AVAL > 100}",
        "subjects: {having: AVAL - CHG > 100}",
        "subjects: {having: PARAMCD = 'ALT' and AVAL > 30 or AVAL > 100}",
        "summary: {of: AVAL, each: record, where: PARAMCD != 'SODIUM'}",
    ],
)
def test_what_may_be_meant_draws_a_warning(analysis):
    assert run(analysis).codes == ["parameters-pooled"]


@pytest.mark.parametrize(
    "analysis",
    [
        "subjects: {having: ANRIND = 'HIGH'}",
        "subjects: {having: AVAL > 1.2 * ANRHI}",
        "subjects: {having: AVAL is not missing}",
        "subjects: {having: CHG > 0}",
        "subjects: {having: CHG > 0.1 * AVAL}",
        "subjects: {having: AVAL > 100, by: PARAM}",
        "subjects: {having: AVAL > 100, terms: PARAM}",
        "subjects: {having: AVAL > 30, where: \"PARAMCD in ('ALT', 'AST')\"}",
        "subjects: {having: PARAMCD = 'ALT' and AVAL > 30 or PARAMCD = 'SODIUM' and AVAL > 139}",
        "counts: {of: ANRIND, each: record}",
        "summary: {of: AVAL, by: PARAM}",
    ],
)
def test_a_right_use_of_several_parameters_draws_none(analysis):
    assert run(analysis).codes == []


def test_nobody_has_a_high_value_of_the_parameter_meant():
    output = run("subjects: {where: PARAMCD = 'ALT', having: AVAL > 100}")
    assert (values(output, "count"), output.codes) == ({"A": 0, "B": 0}, [])


def test_one_parameter_in_two_units_draws_a_warning():
    records = RESULTS[RESULTS["PARAMCD"] == "ALT"].assign(AVALU=["U/L", "ukat/L"])
    assert run("summary: {of: AVAL}", records).codes == ["parameters-pooled"]


DERIVED = RESULTS.assign(PCHG=[11.0, -2, 0.7, 14, -1.4], X=[3.0, 3.9, 4.9, 3.2, 4.8])


@pytest.mark.parametrize(
    "analysis",
    ["subjects: {having: X > 4}", "correlations: {of: X, candidates: YEARS}"],
)
@pytest.mark.parametrize(
    ("sources", "codes"),
    [
        (("ADX.AVAL",), ["parameters-pooled"]),
        (("ADX.AVAL", "ADX.ANRHI"), []),
        (("ADVS.AVAL",), []),
    ],
)
def test_lineage_tells_which_variables_are_results(analysis, sources, codes):
    assert made(f"analyses: [{analysis}]", DERIVED, {"X": sources}).codes == codes


def test_a_percent_change_needs_its_parameters_named():
    assert run("subjects: {having: PCHG >= 12}", DERIVED).codes == ["parameters-pooled"]
    named = "subjects: {having: PCHG >= 12, where: \"PARAMCD in ('ALT', 'SODIUM')\"}"
    assert run(named, DERIVED).codes == []


@pytest.mark.parametrize("analysis", ["subjects: {having: AVAL >= 3}", "subjects: {worst: AVAL}"])
def test_grades_on_one_scale_may_be_taken_together(analysis):
    grades = RESULTS.assign(PARAM=RESULTS["PARAMCD"], AVAL=[0.0, 3, 1, 4, 2])
    assert run(analysis, grades).codes == []
    assert run(analysis, grades.assign(AVAL=[0.0, 3, 1, 4, 27])).codes == ["parameters-pooled"]
