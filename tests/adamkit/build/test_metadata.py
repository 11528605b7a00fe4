"""What the steps say of their variables, and a study's own steps."""

import pytest

from adam.datasets.building import derive_datasets
from adamkit.study.loading import load_study
from sdtm_maps import Source, load_domains

pytestmark = pytest.mark.filterwarnings("ignore::adam.DataWarning")


def advs(tiny, *steps):
    tiny.edit("      - add_change:\n", "".join(f"      - {step}\n" for step in steps))
    domains = load_domains(tiny.root / "data", {"DM": Source(), "VS": Source()}).datasets
    return derive_datasets(load_study(tiny.root).plan, domains, False, lambda name: None)["ADVS"]


def test_origins_and_sources(tiny):
    variables = advs(tiny, "add_change:").variables
    told = {
        name: (variables[name].origin, *variables[name].sources)
        for name in ("TRTP", "AVAL", "ADY", "CHG")
    }
    assert told == {
        "TRTP": ("Predecessor", "ADSL.TRT01P"),
        "AVAL": ("Predecessor", "VS.VSSTRESN"),
        "ADY": ("Derived", "ADVS.ADT", "ADSL.TRTSDT"),
        "CHG": ("Derived", "ADVS.AVAL", "ADVS.BASE"),
    }
    assert "ADY <= 1" in variables["ABLFL"].method
    assert (variables["TRTP"].label, variables["TRTP"].codelist.values) == (
        "Planned Treatment",
        ["Placebo", "Active"],
    )
    assert (variables["ADT"].type, variables["ADY"].type, variables["AVAL"].type) == (
        "date",
        "integer",
        "float",
    )


def test_a_working_variable_is_dropped_but_its_rule_is_told(tiny):
    dataset = advs(
        tiny,
        "add_lookup: {name: _AGE, source: DM, value: AGE}",
        "{add_flag: {name: ANL01FL, where: _AGE > 45}, note: Section 9.}",
    )
    assert "_AGE" not in dataset.data
    assert dataset.variables["ANL01FL"].sources == ("DM.AGE",)
    assert dataset.variables["ANL01FL"].method.splitlines() == [
        "'Y' if _AGE > 45; otherwise blank. Section 9.",
        "_AGE (not kept): AGE of the DM record with the same USUBJID.",
    ]


def test_added_records_get_their_subject_variables_and_a_method(tiny):
    dataset = advs(
        tiny,
        "add_summary_records: {statistic: max, by: [USUBJID, PARAMCD], values: {DTYPE: MAXIMUM}}",
    )
    added = dataset.data[dataset.data["DTYPE"].notna()]
    assert added[["STUDYID", "TRTP", "AVAL"]].to_numpy().tolist() == [
        ["TINY", "Placebo", 66],
        ["TINY", "Active", 70],
    ]
    assert dataset.variables["AVAL"].origin == "Derived"
    assert dataset.variables["AVAL"].method.startswith(
        "Equal to VSSTRESN.\nWhere DTYPE = 'MAXIMUM': the maximum"
    )


def own_step(tiny, *body):
    lines = "".join(f"    {line}\n" for line in body)
    header = "from adam.derive import *\n@step\ndef add_double(data, *, times: int = 2):\n"
    tiny.write("derivations.py", header + lines)


def test_an_own_step_made_of_built_in_ones_needs_no_description(tiny):
    own_step(tiny, "return add_variable(data, name='TWICE', value=f'AVAL * {times}')")
    dataset = advs(tiny, "{add_double: {times: 3}, label: Tripled}")
    assert dataset.data["TWICE"].tolist() == [180, 198, 210]
    assert dataset.variables["TWICE"].method == "AVAL * 3."


@pytest.mark.parametrize(
    ("body", "told"),
    [
        ("return data.assign(TWICE=1)", "wrote TWICE without a call of describe()"),
        ("return data.assign(AVAL=data.AVAL * 2)", "wrote AVAL without"),
        ("return data.head(1)", "turned 3 records into 1"),
        ("return data.drop(columns='ADY')", "dropped ADY"),
        ("return None", "must return a DataFrame"),
        ("return data['AVL']", "derivations.py, line 4: KeyError: 'AVL'"),
        ("return (", "derivations.py, line 4: SyntaxError"),
    ],
)
def test_an_own_step_may_do_nothing_untold(tiny, body, told):
    own_step(tiny, body)
    tiny.edit("add_change:", "add_double:")
    assert told in tiny.refused()
