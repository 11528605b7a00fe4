"""Outputs of plain DataFrames. Numbers are worked by hand."""

import pandas as pd
import pytest
from lxml import html

import tlf
from adam import AdamkitError, CodedWarning
from analysis import Analysis
from tests.tlf.reading import page_text, tables

ADSL = pd.DataFrame(
    {
        "USUBJID": list("12345"),
        "TRT01P": ["Placebo", "Placebo", "Active", "Active", "Active"],
        "TRT01PN": [0, 0, 1, 1, 1],
        "TRT01A": ["Placebo", "Active", "Active", "Active", ""],
        "SAFFL": list("YYYYN"),
        "AGE": [20, 30, 40, 50, 90],
    },
    index=[9, 9, 7, 3, 1],
)
ADAE = pd.DataFrame({"USUBJID": list("113"), "AEDECOD": ["<b>Rash</b>", "<b>Rash</b>", "Itch $1$"]})
ADTTE = ADSL[["USUBJID"]].assign(TRTP=ADSL["TRT01P"], PARAMCD="OS", AVAL=range(1, 6), CNSR=0)
AGE = {"analyses": [{"summary": {"of": "AGE"}}]}
EVENTS = {"dataset": "ADAE", "analyses": [{"subjects": {"terms": "AEDECOD"}}]}


def values(output, statistic):
    rows = output.results[output.results["statistic"] == statistic]
    return list(zip(rows["arm"], rows["value"], strict=True))


def test_a_table_has_its_results_and_writes_word(tmp_path):
    made = tlf.table(ADSL, table="14.1", title="Age", total=True, study={"id": "S1"}, **AGE)
    assert values(made, "mean") == [("Placebo", 25), ("Active", 60), ("Total", 46)]
    path = made.to_docx(tmp_path / "new" / "age.docx")
    ((header, body),) = tables(path)
    assert header == [["", "Placebo\n(N=2)", "Active\n(N=3)", "Total\n(N=5)"]]
    assert body[2] == ["Mean (SD)", "25.0 (7.07)", "60.0 (26.46)", "46.0 (27.02)"]
    assert "Protocol S1" in page_text(path)
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize(
    "keys",
    [
        {"set": {"label": "Safety", "flag": "SAFFL", "treatment": "TRT01A"}},
        {"set": {"label": "Safety", "flag": "SAFFL"}, "treatment": "TRT01A"},
    ],
)
def test_the_set_chooses_the_subjects_and_their_arms(keys):
    assert values(tlf.table(ADSL, **keys, **AGE), "mean") == [("Active", 40), ("Placebo", 20)]


def test_arms_follow_a_categorical_and_the_key_arms():
    ordered = ADSL.assign(TRT01P=pd.Categorical(ADSL["TRT01P"], ["Active", "Placebo"]))
    assert [arm for arm, _ in values(tlf.table(ordered, **AGE), "N")] == ["Active", "Placebo"]
    assert values(tlf.table(ADSL, arms=ADSL["TRT01P"][2:].unique(), **AGE), "N") == [("Active", 3)]


def test_percentages_are_of_adsl_and_text_stays_text_in_html():
    made = tlf.table({"ADSL": ADSL, "adae": ADAE}, title="<i>AE</i>", **EVENTS)
    page = html.fromstring(made._repr_html_())
    rows = [[cell.text_content() for cell in row] for row in page.iterfind(".//tbody/tr")]
    assert rows[:2] == [["Any", "1 (50.0%)", "1 (33.3%)"], ["<b>Rash</b>", "1 (50.0%)", "0"]]
    assert not page.xpath("//b | //i")


def test_a_figure_of_one_record_per_subject_needs_no_adsl(tmp_path):
    made = tlf.figure(ADTTE, analyses=[{"kaplan_meier": {}}], plot={"survival": {}})
    assert values(made, "median") == [("Active", 4), ("Placebo", 1.5)]
    assert '<img alt="" style="width:8.9in' in made._repr_html_()
    assert "N is the number of subjects who have a record in ADTTE." in str(made)
    assert "Source: ADTTE." in page_text(made.to_docx(tmp_path / "f.docx"))


def test_a_listing_has_every_record_and_a_screen_shows_the_first(tmp_path):
    many = pd.concat([ADAE] * 100).assign(SIMFL="Y")
    made = tlf.listing(many, columns=["AEDECOD"])
    assert len(tables(made.to_docx(tmp_path / "l.docx"))[0][1]) == 300
    for shown in (str(made), made._repr_html_()):
        assert "the first 200 of 300 rows" in shown
        assert "SIMULATED DATA" in shown
    assert "90" in str(tlf.listing(ADSL.assign(TRT01P=None), columns=[{"of": "AGE"}]))


class Harmonic(Analysis):
    of: str
    default_lines = {"Harmonic mean": "{hmean}"}

    def compute(self, records):
        for arm in self.each_arm(records):
            yield arm.statistics({"hmean": 1 / (1 / arm.data[self.of]).mean()}, "Harmonic mean")


class Heights(tlf.Plot):
    def draw(self, axes, results):
        assert results.to_dict("list") == {
            "analysis": [1],
            "arm": ["Placebo"],
            "reference": [None],
            "SAFFL": ["Y"],
            "hmean": [pytest.approx(24)],
        }
        axes.bar(results["arm"], results["hmean"])


def test_an_own_analysis_and_plot_are_passed_as_instances():
    own = Harmonic(of="AGE", by="SAFFL", formats={"decimals": {"hmean": 1}})
    assert "24.0\n" in str(tlf.figure(ADSL, arms="Placebo", analyses=[own], plot=Heights()))


def test_a_dataset_that_is_passed_and_not_named_draws_a_warning():
    with pytest.warns(CodedWarning, match="ADAE was passed, but the output reads only ADSL"):
        tlf.table({"ADSL": ADSL, "ADAE": ADAE}, analyses=[{"subjects": {"label": "Any event"}}])


class Share(Analysis):
    p: float = 0.5

    def compute(self, records):
        for arm in self.each_arm(records, repeated=True):
            percent = 100 * arm.data["USUBJID"].nunique() / len(arm.members())
            yield arm.statistics({"percent": percent, "p": self.p}, "Share", out_of=arm.members())


def test_an_own_percentage_has_its_denominator_and_the_warnings_of_a_built_in_one():
    own = Share(dataset="ADAE", where="AGE < 25", show={"%": "{percent}"})
    with pytest.warns(CodedWarning, match="still in the denominators"):
        made = tlf.table({"ADSL": ADSL, "ADAE": ADAE}, analyses=[own])
    shares = made.results.query("statistic == 'percent'")
    assert shares[["value", "denominator"]].to_numpy().tolist() == [[50, 2], [0, 3]]
    assert "narrows the counts, and not their denominators" in str(made)


@pytest.mark.parametrize(
    ("data", "keys", "message"),
    [
        (ADAE, EVENTS, "do not say who is in each arm"),
        (ADAE.iloc[1:].assign(TRTA="A"), EVENTS, "do not say who is in each arm"),
        (ADSL, EVENTS, "There is no dataset ADAE"),
        ({"ADAE": ADAE}, EVENTS, "The data have no ADSL"),
        ({"ADSL": ADSL.iloc[1:], "ADAE": ADAE}, EVENTS, "ADAE has records of no subject in ADSL"),
        ({"ADSL": pd.concat([ADSL, ADSL.iloc[:1]])}, AGE, "more than one record of a subject"),
        (ADSL[["USUBJID", "AGE"]], AGE, "the arms are not known"),
        (ADSL.drop(columns="USUBJID"), AGE, "USUBJID"),
        (ADSL, {"treatment": "TRT01A", **AGE}, "has subjects in none of the study's arms"),
        (ADSL, {"treatment": "TRT01PN", **AGE}, "An arm's name is text"),
        (ADSL, {"arms": "placebo", **AGE}, "Did you mean Placebo"),
        (ADSL, {"set": "safety", **AGE}, "takes the set itself"),
        (ADSL, {"totals": True, **AGE}, "tlf.table.totals: Unknown key totals. Did you mean total"),
        (ADSL, {"analyses": [{"summary": {"off": "AGE"}}]}, "summary.off: Unknown key off"),
        (ADSL, {"analyses": [Share()]}, "Share has no lines"),
        (ADSL, {"analyses": [Share]}, "Give an instance"),
        (ADSL, {"analyses": [Share(p=1.7)]}, "gave 1.7 for p, which is no p-value"),
        ("adsl.xpt", AGE, "A DataFrame or a Dataset is needed"),
    ],
)
def test_what_would_give_a_wrong_table_is_refused(data, keys, message):
    with pytest.raises(AdamkitError, match=message):
        tlf.table(data, **keys)


def test_a_kaplan_meier_table_of_one_arm_has_no_test():
    made = tlf.table(ADTTE, arms="Active", analyses=[{"kaplan_meier": {}}])
    assert values(made, "median") == [("Active", 4)]
    assert "Log-rank" not in str(made)
