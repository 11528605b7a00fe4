"""A build's warnings: where they show, how a study accepts one, and the account of its steps."""

import json

import docx
import pytest

MISSPELT = "      - add_flag: {name: ANL01FL, where: PARAMCD = 'Pulse'}\n"
WAIVER = "waivers: [{check: value-not-found, %s reason: The code is kept for the extension.}]\n"


@pytest.fixture
def misspelt(tiny):
    tiny.edit("      - add_change:\n", f"      - add_change:\n{MISSPELT}")
    return tiny


def warnings_in(text):
    return [line for line in text.splitlines() if line.startswith("Warning")]


def read(tiny, name):
    return (tiny.out / name).read_text(encoding="utf-8")


def guide(tiny):
    word = docx.Document(tiny.out / "adam" / "adrg.docx")
    cells = [cell.text for table in word.tables for row in table.rows for cell in row.cells]
    return "\n".join([*(each.text for each in word.paragraphs), *cells])


def test_a_right_study_passes_strict(tiny):
    assert tiny.build("--strict").endswith("Finished with 0 warnings.\n")


def test_a_warning_has_its_code_line_count_records_and_remedy_everywhere(misspelt):
    told = misspelt.build()
    assert warnings_in(told) == [
        "Warning [value-not-found] study.yaml, line 30 (ADVS): PARAMCD is never 'Pulse'. This "
        "concerns 3 records: [USUBJID=T-001 VSSEQ=1 PARAMCD=PULSE], [USUBJID=T-001 VSSEQ=2 "
        "PARAMCD=PULSE], [USUBJID=T-002 VSSEQ=1 PARAMCD=PULSE]. Did you mean PULSE?"
    ]
    log = read(misspelt, "build.log")
    assert warnings_in(log) == warnings_in(told)
    assert told.splitlines()[-1] == log.splitlines()[-1] == "Finished with 1 warning."
    assert "PARAMCD is never &#x27;Pulse&#x27;" in read(misspelt, "index.html")
    assert json.loads(read(misspelt, "manifest.json"))["warnings"] == {"standing": 1, "accepted": 0}
    assert "an explanation of these warnings" in guide(misspelt)
    assert "T-001" not in guide(misspelt)


def test_a_cached_build_repeats_its_warnings_at_their_present_lines(misspelt):
    first = misspelt.build("--only", "adam", "--strict", expect=1)
    again = misspelt.build("--only", "adam", "--strict", expect=1)
    assert "Nothing has changed" in again
    assert warnings_in(again) == warnings_in(first)
    assert again.count("Finished with 1 warning.") == 1

    misspelt.edit("format: 1\n", "format: 1\n# A comment\n")
    moved = misspelt.build("--only", "adam", "--strict", expect=1)
    assert "reused: 2 of 2 datasets" in moved
    assert "line 31 (ADVS)" in moved


def test_a_worker_hands_its_warnings_over(misspelt):
    misspelt.edit("{of: AGE}", "{of: AGE, where: \"upper(RACE) != 'White'\"}")
    alone = warnings_in(misspelt.build("--jobs", 1))
    assert "line 36 (Table 1)" in alone[1]
    assert warnings_in(misspelt.build("--jobs", 2, "--force")) == alone


def test_a_failed_build_still_shows_its_warnings(misspelt):
    misspelt.edit(MISSPELT, MISSPELT + "      - add_variable: {name: _X, value: NOSUCH}\n")
    assert "line 30 (ADVS): PARAMCD is never 'Pulse'" in misspelt.refused()


def test_a_waiver_accepts_a_warning_and_the_guide_prints_its_reason(misspelt):
    misspelt.edit(
        "outputs:", WAIVER % "dataset: ADVS, variables: PARAMCD, values: Pulse," + "outputs:"
    )
    told = misspelt.build("--strict")
    assert warnings_in(told) == []
    assert told.endswith("Finished with 0 warnings, and 1 accepted by a waiver.\n")
    for text in (guide(misspelt), read(misspelt, "build.log"), read(misspelt, "index.html")):
        assert "The code is kept for the extension." in text
    assert json.loads(read(misspelt, "adam/validation.json"))["unused_waivers"] == []


@pytest.mark.parametrize(
    "scope", ["dataset: ADSL,", "variables: AVAL,", "values: Temp,", "at_most: 2,", "output: t-1,"]
)
def test_a_waiver_accepts_only_what_it_names(misspelt, scope):
    misspelt.edit("outputs:", WAIVER % scope + "outputs:")
    assert "matches no warning" in misspelt.build("--strict", expect=1)


def test_a_misspelt_code_in_a_waiver_is_refused(tiny):
    tiny.edit("outputs:", "waivers: [{check: no-visits, reason: Unscheduled.}]\noutputs:")
    assert "Did you mean no-visit?" in tiny.refused()


def test_the_log_and_the_page_account_for_each_step(tiny):
    steps = (
        "      - add_exists_flag: {name: _HIGH, source: VS, where: VSSTRESN > 65}\n"
        "        only: ADY > 1\n"
        "      - add_summary_records: {statistic: mean, by: [USUBJID, PARAMCD, PARAM], values: {DTYPE: AVERAGE}}\n"
    )
    tiny.edit("      - add_baseline:", f"{steps}      - add_baseline:")
    tiny.build("--only", "adam")
    log = read(tiny, "build.log")
    for line in [
        "line 11, source DM: 3 records read, 2 selected, 0 added.",
        "line 21, subjects in ADSL: 4 records read, 3 selected, 0 added.",
        "line 28, add_exists_flag: 3 records read, 1 selected, 0 added; 4 VS records read; "
        "3 met the condition; _HIGH 1 filled, 0 left missing.",
        "line 30, add_summary_records: 3 records read, 3 selected, 2 added;",
        "line 32, add_change: 5 records read, 5 selected, 0 added; CHG 1 filled, 4 left missing",
    ]:
        assert line in log
    assert "CHG 1 filled, 4 left missing" in read(tiny, "index.html")


class TestFutureDates:
    @pytest.fixture
    def typed(self, tiny):
        tiny.edit("A tiny trial}", "A tiny trial, date: 2020-06-01}")
        tiny.edit("66,2020-01-17", "66,2030-01-17", "data/vs.csv")
        tiny.edit("70,2020-01-09", "70,2020-06-01T23:00", "data/vs.csv")
        return tiny

    def test_a_date_after_the_study_date_draws_a_warning(self, typed):
        [warning] = warnings_in(typed.build("--only", "adam"))
        assert warning.startswith("Warning [future-date] study.yaml, line 8 (VS): VSDTC has dates")
        assert "1 record: [USUBJID=T-001 VSSEQ=2 VSDTC=2030-01-17]" in warning

    def test_a_column_of_dates_need_not_have_the_standard_name(self, typed):
        typed.edit("VSDTC", "TAKEN")
        typed.edit("VSDTC", "TAKEN", "data/vs.csv")
        assert "TAKEN has dates after" in typed.build("--only", "adam")

    def test_without_a_study_date_the_future_begins_tomorrow(self, tiny):
        tiny.edit("66,2020-01-17", "66,2920-01-17", "data/vs.csv")
        assert "after the day of the build" in tiny.build("--only", "adam")

    @pytest.mark.parametrize(("rule", "filled"), [("keep", 3), ("{VSDTC: missing}", 2)])
    def test_a_source_states_its_rule(self, typed, rule, filled):
        typed.edit("  VS:\n", f"  VS: {{future_dates: {rule}}}\n")
        assert "future-date" not in typed.build("--only", "adam")
        assert f"ADT {filled} filled" in read(typed, "build.log")

    def test_a_rule_that_would_change_from_day_to_day_is_refused(self, tiny):
        tiny.edit("  VS:\n", "  VS: {future_dates: missing}\n")
        assert "State `date` under `study`" in tiny.refused()


LAST = """\
  ADLAST:
    label: Last Pulse
    source: ADVS
    adsl: [TRT01P]
    keys: [USUBJID, PARAMCD, ADT]
    keep: [AVAL]
    steps:
      - add_flag: {name: ABLFL, where: ADY > 100}
"""


def test_a_flag_that_survives_from_the_source_draws_a_warning(tiny):
    tiny.edit("outputs:", f"{LAST}outputs:")
    [warning] = warnings_in(tiny.build("--only", "adam"))
    assert "[value-kept]" in warning
    assert "ABLFL was in the data already" in warning
    tiny.edit("ADY > 100}\n", "ADY > 100}\n        only: ABLFL is missing\n")
    tiny.build("--only", "adam", "--strict")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("source: VSDTC", "source: VSADMDTC"),
        ("    keys: [USUBJID, PARAMCD", "    keep: [VSADMDTC]\n    keys: [USUBJID, PARAMCD"),
    ],
)
def test_a_qualifier_that_no_record_has_yet_is_met_with_optional(tiny, old, new):
    tiny.write("data/suppvs.csv", "STUDYID,RDOMAIN,USUBJID,IDVAR,IDVARVAL,QNAM,QLABEL,QVAL\n")
    tiny.edit("  VS:\n", "  VS: {supplemental: true}\n")
    tiny.edit(old, new)
    assert "list it under `optional` in the source VS" in tiny.refused()
    tiny.edit("true}", "true, optional: [VSADMDTC], labels: {VSADMDTC: Admission}}")
    tiny.build("--only", "adam")


def test_an_output_may_quote_a_value_that_only_subjects_without_records_have(tiny):
    tiny.edit("002,01,50", "002,02,50", "data/dm.csv")
    tiny.edit("TINY,VS,T-002,1,PULSE,Pulse,70,2020-01-09\n", "", "data/vs.csv")
    analysis = "summary: {of: AVAL, dataset: ADVS, where: \"ABLFL = 'Y' and SITEID != '02'\"}"
    tiny.edit("summary: {of: AGE}", analysis)
    tiny.build("--strict")


def test_an_analysis_set_warns_once_at_its_own_line(tiny):
    tiny.edit("flag: SAFFL}", "where: \"upper(RACE) != 'Asian'\"}")
    [warning] = warnings_in(tiny.build())
    assert "study.yaml, line 5 (ADSL): RACE" in warning


def test_two_steps_that_spell_one_visit_differently(tiny):
    steps = (
        "      - add_visits: {visits: [{name: Week 1, number: 1, low: 2, high: 10}], unassigned: ADY <= 1}\n"
        "      - add_expected_records: {subjects: ADSL, parameters: {DUE: Due},\n"
        "          windows: [{name: WEEK 1, number: 1, anchor: TRTSDT, weeks: 1}]}\n"
    )
    tiny.edit("      - add_baseline:", f"{steps}      - add_baseline:")
    assert "AVISITN 1 is named both 'WEEK 1' and 'Week 1'" in tiny.build("--only", "adam")
