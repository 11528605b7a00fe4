"""Subjects who had no event must not drop out of an analysis unnoticed, though dropouts may."""

import pandas as pd
import pytest

from adam import AdamkitError
from tests.tlf.outputs.small_outputs import made, rows, values

EVENTS = {"USUBJID": ("CE.USUBJID",)}
POISSON = "count_model: {model: AVAL ~ TRT01P, exposure: YEARS, distribution: poisson}"


def run(analysis, results, sources=None, **more):
    """The first subjects have these results, and the others have no record."""
    subjects = list("12345678")[: len(results)]
    records = pd.DataFrame({"USUBJID": subjects, "PARAMCD": "X", "AVAL": results, **more})
    return made(f"analyses: [{analysis}]", records, sources)


def test_a_count_model_of_only_those_with_an_event_warns_and_zeros_settle_it():
    (warning,) = run(POISSON, [2.0, 1, 3, 1, 1]).warnings
    assert (warning.code, warning.count) == ("denominator", 3)
    mended = run(POISSON, [2.0, 1, 3, 1, 1, 0, 0, 0])
    # A has 6 events in 4 years, and B has 2.
    assert (values(mended, "rate_ratio"), mended.codes) == ({"B": pytest.approx(2 / 6)}, [])


@pytest.mark.parametrize(
    "analysis",
    [
        POISSON,
        "ancova: {model: AVAL ~ TRT01P}",
        "summary: {of: AVAL}",
        "summary: {of: AVAL, by: SEX}",
        "counts: {of: AVAL}",
        "subjects: {having: AVAL < 2}",
        "count_model: {model: AVAL ~ TRT01P, fallback: [not_fitted: {}]}",
        "sums: {of: AVAL, out_of: YEARS, where: AVAL is not missing}",
    ],
)
@pytest.mark.parametrize("blanks", [[], [None] * 3])
def test_counts_of_events_with_no_zero(analysis, blanks):
    (warning,) = run(analysis, [2.0, 1, 3, 1, 1, *blanks], EVENTS).warnings
    assert (warning.code, warning.count) == ("denominator", 3)


@pytest.mark.parametrize(
    ("analysis", "results", "sources"),
    [
        (POISSON, [2.0, 0, 3, 1, 1], EVENTS),
        (POISSON, [12.0, 9, 30, 7, 15], None),
        (POISSON, [2.0, 1, 3, 1, 1, 1, 1, 2], EVENTS),
        ("summary: {of: AVAL}", [2.0, 1, 3, 1, 1], None),
        ("subjects: {having: AVAL >= 2}", [2.0, 1, 3, 1, 1], EVENTS),
        ("summary: {of: AVAL}", [2.0, 1, 3, 1, 1], EVENTS | {"AVAL": ("CE.CESTDTC",)}),
        ("summary: {of: AVAL, where: AVAL > 0}", [2.0, 1, 3, 1, 1], EVENTS),
        ("summary: {of: AVAL, where: SEX = 'F'}", [2.0, 1, 3, 1, 1, 1], EVENTS),
        ("ancova: {model: AVAL ~ TRT01P}", [2.0, 1, 3, 1, 1], None),
    ],
)
def test_dropouts_lengths_and_stated_selections_draw_none(analysis, results, sources):
    assert run(analysis, results, sources).codes == []


@pytest.mark.parametrize("analysis", ["kaplan_meier: {}", "cox: {model: AVAL ~ TRT01P}"])
@pytest.mark.parametrize(("last", "codes"), [(0.0, ["denominator"]), (1.0, [])])
def test_times_of_which_none_is_censored(analysis, last, codes):
    assert run(analysis, [5.0, 3, 2, 8, 9], CNSR=[0, 0, 0, 0, last]).codes == codes


def test_each_parameter_is_judged_alone_and_each_subgroup_is_not():
    times = {"results": [5.0, 3, 2, 8, 9], "CNSR": [0.0, 0, 0, 1, 0]}
    assert run("kaplan_meier: {by: SEX}", **times).codes == []
    by_parameter = run("kaplan_meier: {by: PARAMCD}", **times, PARAMCD=list("XXYYY"))
    assert by_parameter.codes == ["denominator"]


@pytest.mark.parametrize(("last", "codes"), [(1.0, ["denominator"]), (0.0, [])])
def test_responses_that_are_all_events(last, codes):
    analysis = "logistic: {model: AVAL ~ TRT01P, ladder: {fisher_below: 5}}"
    assert run(analysis, [1.0, 1, 1, 1, last]).codes == codes


@pytest.mark.parametrize(("keys", "codes"), [("", ["denominator"]), (", denominator: set", [])])
def test_counts_of_a_flag_that_is_never_n(keys, codes):
    assert run(f"counts: {{dataset: ADSL, of: DTHFL{keys}}}", [1.0]).codes == codes


OBSERVED = "subjects: {label: High, having: AVAL > 1, denominator: observed"


def test_a_footnote_says_what_a_percentage_is_of_unless_that_is_n_or_is_printed():
    results = [2.0, 1, 3, 1, 1]
    hidden = run(OBSERVED + "}", results)
    assert rows(hidden) == [["High", "2 (66.7%)", "0"]]
    assert hidden.footnotes == ("Percentages are of the subjects with data, and not of N.",)
    assert run(OBSERVED + ', show: {n: "{count}/{n} ({percent}%)"}}', results).footnotes == ()
    assert run(OBSERVED + "}", [*results, 1, 1, 1]).footnotes == ()
    mixed = run(OBSERVED + "}, subjects: {label: Assessed}", results)
    assert mixed.footnotes == ("High: Percentages are of the subjects with data, and not of N.",)


@pytest.mark.parametrize(("cover", "footnotes"), [("percentages", 1), ("[]", 2)])
def test_the_footnote_gives_way_if_the_study_says_that_its_own_covers_it(cover, footnotes):
    own = f"footnotes: [Percentages are of those assessed.], footnotes_cover: {cover}"
    records = pd.DataFrame({"USUBJID": ["1", "2"], "PARAMCD": "X", "AVAL": [2.0, 1]})
    output = made(f"{{{own}, analyses: [{OBSERVED}}}]}}", records)
    assert len(output.footnotes) == footnotes


def test_a_fallback_says_that_it_serves_every_group():
    analysis = "count_model: {model: AVAL ~ TRT01P, by: SEX, fallback: [not_fitted: {}]}"
    (note,) = run(analysis, [0.0, 2, 2, 2, 2, 2, 2, 2]).notes
    assert "The planned fallback is shown for every group" in note


def test_a_missing_variable_of_sdtm_is_not_taken_for_a_slip():
    with pytest.raises(AdamkitError, match=r"no variable AESEV.*under keep"):
        run("counts: {of: AESEV}", [1.0], AESER="N")
