"""Subjects with no record, subgroups and their denominators. Numbers are worked by hand.

Subjects 1-8 alternate between arms A and B. 1, 2, 5 and 6 are women, and only 8 is Asian.
"""

import pytest

from adam import AdamkitError
from tests.studies.checks.tracing import recomputed
from tests.tables import table
from tests.tlf.outputs.small_outputs import made, rows, values

EVENTS = table("""
    USUBJID | TERM  | GENDER | AESER
    1       | Cough | F      | Y
    5       | Cough | F      | N
    3       | Cough | M      | N
    3       | Rash  | M      | N
    7       | Rash  | M      | N
""")
COUGHS = table("USUBJID | TERM \n" + "1 | Cough \n" * 3)
RESULTS = table("""
    USUBJID | PARAMCD | AVISIT | AVAL | ANRIND | BNRIND
    1       | ALT     | Week 1 | 20   | NORMAL | NORMAL
    2       | ALT     | Week 1 | 22   | NORMAL | NORMAL
    3       | ALT     | Week 1 | 140  | HIGH   | HIGH
    5       | ALT     | Week 1 | .    | .      | HIGH
    1       | ALT     | Week 2 | 30   | NORMAL | NORMAL
""")
RATE = "exposure: YEARS, per: 100"


@pytest.mark.parametrize(
    ("keys", "counts"),
    [
        ("never: AESER = 'Y'", {"A": 3, "B": 4}),
        ("never: TERM is not missing", {"A": 0, "B": 4}),
        ("never: AESER = 'Y', having: TERM is not missing", {"A": 3, "B": 0}),
        ("never: TERM = 'Rash', denominator: observed", {"A": 2, "B": 0}),
        ("never: AESER = 'Y', by: SEX", {"F A": 1, "F B": 2, "M A": 2, "M B": 2}),
        ("never: AESER = 'Y', where: SEX = 'F', denominator: set", {"A": 1, "B": 2}),
    ],
)
def test_never_counts_the_subjects_who_have_no_record(keys, counts):
    output = made(f"analyses: [subjects: {{{keys}}}]", EVENTS)
    assert (values(output, "count"), output.warnings) == (counts, [])


@pytest.mark.parametrize(
    ("keys", "missing"),
    [
        ("where: AVISIT = 'Week 1'", {"A": 2, "B": 3}),
        ("where: AVISIT = 'Week 1' and AVAL is not missing", {"A": 2, "B": 3}),
        ("where: AVISIT = 'Week 1' and SEX = 'F'", {"A": 1, "B": 1}),
        ("by: AVISIT", {"Week 1 A": 2, "Week 1 B": 3, "Week 2 A": 3, "Week 2 B": 4}),
        ("where: AVISIT = 'Week 1', by: SEX", {"F A": 1, "F B": 1, "M A": 1, "M B": 2}),
        ("each: record", {"A": 1, "B": 0}),
    ],
)
def test_n_and_missing_add_up_to_the_subjects_of_the_group(keys, missing):
    output = made(f"analyses: [summary: {{of: AVAL, {keys}}}]", RESULTS)
    assert values(output, "missing") == missing


def test_missing_says_so_where_a_subject_with_no_record_has_no_group():
    keys = "of: AVAL, where: AVISIT = 'Week 1', by: BNRIND, show: {Missing: '{missing}'}"
    output = made(f"analyses: [summary: {{{keys}}}]", RESULTS)
    assert values(output, "missing") == {"HIGH A": 1, "HIGH B": 0, "NORMAL A": 0, "NORMAL B": 0}
    assert "not the subjects with no record" in output.notes[0]


@pytest.mark.parametrize(
    ("keys", "last"),
    [
        ("where: AVISIT = 'Week 1'", ["Missing", "2", "3"]),
        ("where: AVISIT = 'Week 2', denominator: set", ["Missing", "3 (75.0%)", "4 (100.0%)"]),
        ("where: AVISIT = 'Week 2', missing: Not done", ["Not done", "3", "4"]),
        ("where: AVISIT = 'Week 2'", ["NORMAL", "1 (100.0%)", "0 (NE)"]),
        ("where: ANRIND = 'HIGH', denominator: set", ["HIGH", "1 (25.0%)", "0"]),
    ],
)
def test_the_missing_row_of_counts(keys, last):
    assert rows(made(f"analyses: [counts: {{of: ANRIND, {keys}}}]", RESULTS))[-1] == last


def test_groups_side_by_side_all_have_the_missing_row_of_any():
    blank = RESULTS.assign(ANRIND=RESULTS["ANRIND"].mask(RESULTS["USUBJID"] == "3"))
    text = "{arms: A, across: BNRIND, analyses: [counts: {of: ANRIND, by: BNRIND, each: record}]}"
    assert values(made(text, blank), "count")["NORMAL Missing A"] == 0


def test_a_subject_with_no_event_is_not_missing():
    keys = "of: AESER, where: TERM = 'Rash', denominator: set"
    assert rows(made(f"analyses: [counts: {{{keys}}}]", EVENTS))[-1] == ["Y", "0", "0"]


def test_none_of_nobody_is_not_a_plain_zero():
    output = made("analyses: [subjects: {by: RACE, show: {'': '{count}/{n}'}}]", EVENTS)
    assert rows(output) == [["ASIAN", "0/0", "0"], ["WHITE", "4/4", "0"]]


def test_the_rate_of_a_subgroup_is_of_its_own_time():
    women = made(f"analyses: [subjects: {{where: SEX = 'F', {RATE}}}]", COUGHS)
    assert (values(women, "rate")["A"], values(women, "percent")["A"]) == (150, 50)
    assert (women.warnings, len(women.notes)) == ([], 1)
    by_sex = made(f"analyses: [subjects: {{by: SEX, {RATE}}}]", COUGHS)
    assert values(by_sex, "rate") == {"F A": 150, "F B": 0, "M A": 0, "M B": 0}


def test_a_rate_of_deaths_is_of_everyone_s_time():
    output = made(f"analyses: [subjects: {{where: DTHFL = 'Y', {RATE}}}]", COUGHS)
    assert (values(output, "total_exposure")["A"], output.warnings) == (4, [])


def test_the_incidence_is_of_subjects_with_exact_limits():
    # Exact limits of a Poisson count: 0.0253 to 5.5716 for 1, and 0 to -ln(0.025) for 0.
    output = made(f"analyses: [subjects: {{{RATE}}}]", COUGHS)
    assert (values(output, "rate"), values(output, "incidence")) == (
        {"A": 75, "B": 0},
        {"A": 25, "B": 0},
    )
    lower, upper = (values(output, f"incidence_{side}") for side in ("lower", "upper"))
    assert lower == pytest.approx({"A": 25 * 0.025318, "B": 0}, rel=1e-4)
    assert upper == pytest.approx({"A": 25 * 5.5716, "B": 25 * 3.6889}, rel=1e-4)


def test_a_subgroup_that_adsl_lacks_draws_a_warning_and_a_footnote():
    output = made("analyses: [subjects: {by: GENDER}]", EVENTS)
    assert output.codes == ["denominator"] and "Use SEX" in output.warnings[0].remedy
    assert output.notes == ("Percentages by Gender are of the whole arm, and not of each group.",)
    assert made("analyses: [subjects: {by: GENDER, denominator: set}]", EVENTS).codes == []
    by_event = made("analyses: [subjects: {by: TERM}]", EVENTS)
    assert (by_event.codes, by_event.notes) == ([], ())


def test_a_variable_that_differs_from_adsl_s_draws_a_warning():
    output = made("analyses: [subjects: {by: SEX}]", EVENTS.assign(SEX="F"))
    assert "differs from SEX in ADSL" in output.warnings[0].cause


@pytest.mark.parametrize(
    ("analysis", "codes"),
    [
        ("subjects: {where: SEX = 'F'}", ["denominator"]),
        ("subjects: {dataset: ADSL, where: SEX = 'F', having: DTHFL = 'Y'}", ["denominator"]),
        ("counts: {dataset: ADSL, where: SEX = 'F', of: RACE, denominator: set}", ["denominator"]),
        ("subjects: {having: SEX = 'F'}", []),
        ("subjects: {where: SEX = 'F', show: {n: '{count}'}}", []),
        ("subjects: {where: SEX = 'F', denominator: set}", []),
        ("subjects: {where: SEX = 'F', by: SEX}", []),
        ("subjects: {where: YEARS > 0}", []),
        ("subjects: {dataset: ADSL, where: SEX = 'F'}", []),
        ("counts: {dataset: ADSL, where: DTHFL = 'Y', of: RACE, denominator: set}", []),
    ],
)
def test_a_subgroup_in_where_is_not_taken_for_the_whole_arm_in_silence(analysis, codes):
    assert made(f"analyses: [{analysis}]", EVENTS).codes == codes


def test_subgroups_side_by_side_have_the_same_terms():
    def body(keys):
        text = f"{{arms: A, across: [arm, SEX], analyses: [subjects: {{by: SEX, {keys}}}]}}"
        return rows(made(text, EVENTS))

    terms = [["Cough", "2 (100.0%)", "1 (50.0%)"], ["Rash", "0", "2 (100.0%)"]]
    assert body("terms: TERM, overall: ''") == terms
    assert body("terms: TERM, overall: '', at_least: 60") == terms


def test_subgroups_one_below_another_keep_their_own_terms():
    output = made("{arms: A, analyses: [subjects: {by: SEX, terms: TERM, overall: ''}]}", EVENTS)
    assert [row[0] for row in rows(output)] == ["F", "Cough", "M", "Cough", "Rash"]


def test_a_subgroup_with_no_event_has_a_row_unless_where_leaves_it_out():
    output = made("analyses: [subjects: {by: RACE}]", EVENTS)
    assert rows(output) == [["ASIAN", "0 (NE)", "0"], ["WHITE", "4 (100.0%)", "0"]]
    output = made("analyses: [subjects: {by: RACE, where: RACE = 'WHITE'}]", EVENTS)
    assert [row[0] for row in rows(output)] == ["WHITE"]


def test_a_missing_result_is_not_a_non_event_in_silence():
    def output(keys):
        return made(f"analyses: [subjects: {{having: AVAL > 100, {keys}}}]", RESULTS)

    (warning,) = output("denominator: observed").warnings
    assert (warning.code, warning.samples) == ("missing-passed-over", ("[USUBJID=5 AVAL=missing]",))
    settled = output("denominator: observed, where: AVAL is not missing")
    assert (settled.codes, settled.notes, values(settled, "n")["A"]) == ([], (), 2)
    of_set = output("where: AVAL is not missing")
    assert of_set.codes == [] and "no result are in the denominators" in of_set.notes[0]


def test_percentages_of_another_set_than_the_heading_s_say_so():
    output = made("analyses: [subjects: {label: Any, set: women}]", EVENTS)
    assert output.notes == ("Any: Percentages are based on another set than the headings: Women.",)


def test_the_headings_of_a_subgroup_s_table_say_that_n_is_of_the_set():
    output = made("{where: SEX = 'F', analyses: [summary: {of: AVAL, by: AVISIT}]}", RESULTS)
    assert output.notes == ("N is the size of the analysis set, before the selection by Sex.",)


def test_a_listing_of_every_subject_keeps_to_its_subgroup():
    keys = "listing: 1, where: SEX = 'F', every_subject: true, columns: [of: USUBJID, of: TERM]"
    listed = [["1", "Cough"], ["2", ""], ["5", "Cough"], ["6", ""]]
    assert rows(made(f"{{{keys}}}", EVENTS)) == listed


def test_a_rate_by_a_variable_of_the_records_is_refused():
    with pytest.raises(AdamkitError, match="name it in terms"):
        made(f"analyses: [subjects: {{by: TERM, {RATE}}}]", EVENTS)


def test_the_trace_names_the_subjects_behind_these_counts(tiny):
    tiny.edit("    where: ARM is not missing\n", "")
    tiny.edit(
        "otherwise: N}\n", "otherwise: N}\n      - {add_variable: {name: TRTDURD, value: AGE}}\n"
    )
    more = "".join(
        f"TINY,DM,T-00{n},00{n},01,{n}0,YEARS,{sex},WHITE,Placebo,2020-01-10\n"
        for n, sex in zip(range(4, 8), "FFMM", strict=True)
    )
    tiny.edit("TINY,DM,T-003", f"{more}TINY,DM,T-003", "data/dm.csv")
    shown = "show: {Rate: '{rate}', Incidence: '{incidence}', Subjects: '{count} ({percent})'}"
    analyses = [
        "summary: {of: AVAL, where: ADY <= 1 and SEX = 'F', show: {Missing: '{missing}'}}",
        "counts: {of: AVAL, where: ADY > 1, denominator: set}",
        "subjects: {never: AVAL > 65, by: SEX}",
        f"subjects: {{where: SEX = 'F', exposure: TRTDURD, {shown}}}",
    ]
    tables = (
        f"  - {{table: {n}, title: T, set: safety, dataset: ADVS, analyses: [{each}]}}\n"
        for n, each in enumerate(analyses, 2)
    )
    tiny.edit("outputs:\n", "outputs:\n" + "".join(tables))
    tiny.build("--jobs", "1")
    checked = recomputed(tiny.out)
    assert checked["t-2"]["missing"] and checked["t-3"]["percent"] and checked["t-4"]["percent"]
    assert checked["t-5"].keys() >= {"rate", "incidence", "percent"}


BASELINES = table("""
    USUBJID | PARAMCD | BASE | AVAL | ANRHI
    1       | ALT     | 9    | 410  | .
    2       | ALT     | 7    | 150  | 40
    3       | HDL     | 7    | 2    | .
""")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("analyses: [subjects: {where: BASE >= 8}]", ["denominator"]),
        ("analyses: [subjects: {where: BASE >= 8, denominator: observed}]", []),
        ("analyses: [subjects: {where: BASE is not missing}]", []),
        ("analyses: [subjects: {having: AVAL > 3 * ANRHI}]", ["missing-passed-over"]),
        ("analyses: [subjects: {where: AVAL > 3 * ANRHI}]", ["missing-passed-over"]),
        ("analyses: [subjects: {having: ANRHI is not missing and AVAL > 3 * ANRHI}]", []),
    ],
)
def test_conditions_on_a_baseline_or_a_limit(text, expected):
    records = BASELINES if "ANRHI" in text else BASELINES[:2]
    assert made(text, records).codes == expected
