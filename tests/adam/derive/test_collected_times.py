"""Times and partial dates that lie behind a derived date. Expected values are worked by hand."""

import warnings

import pandas as pd
import pytest
from ruamel.yaml import YAML

from adam.datasets.building import derive_dataset
from adam.datasets.declaration import DatasetEntry
from adam.datasets.plan import BUILT_IN, make_plan
from adam.frames.columns import infer_type, normalise
from adam.metadata import Dataset, Variable
from adam.warning import CodedWarning
from tests.tables import values

FROM_DM = "add_date: {name: TRTSDT, source: RFXSTDTC, impute: none}"
FROM_EX = "add_aggregate: {name: TRTSDT, source: EX, value: date(EXSTDTC), statistic: min}"
LAST_DOSE = "add_date: {name: TRTEDT, source: RFXENDTC, impute: none}"
DATES = ["add_date: {name: ADT, source: XXDTC}", "add_study_day:"]


def domain(name, **columns):
    data = pd.DataFrame(columns).assign(STUDYID="T", USUBJID="1")
    data = pd.DataFrame({each: normalise(data[each]) for each in data})
    return Dataset(
        name, data, {each: Variable(each, each, infer_type(data[each])) for each in data}
    )


def derived(times, *steps, first="2021-01-04T08:00", last="2021-06-30", start=FROM_DM):
    """A subject's records at these times after the steps, and each warning's code and count."""
    numbers = range(1, len(times) + 1)
    made = {
        "DM": domain("DM", RFXSTDTC=[first], RFXENDTC=[last]),
        "EX": domain("EX", EXSTDTC=["2021-01-04T20:00", first, "2021-01-05T06:00"]),
        "XX": domain("XX", XXDTC=times, XXSEQ=numbers, AVAL=numbers, PARAMCD="X"),
    }
    stated = {
        "ADSL": {"source": "DM", "steps": [start, LAST_DOSE]},
        "ADXX": {"source": "XX", "steps": [*DATES, *steps], "adsl": ["TRTSDT", "TRTEDT"]},
    }
    stated["ADXX"] |= {"label": "X", "kind": "OTHER", "keys": ["USUBJID", "XXSEQ"]}
    entries = {
        name: DatasetEntry.model_validate(
            each | {"steps": [*map(YAML(typ="safe").load, each["steps"])]}
        )
        for name, each in stated.items()
    }
    plan = make_plan(entries, made, BUILT_IN, {}, {}, str)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for name in entries:
            made[name], _ = derive_dataset(name, plan, made, False)
    told = [each.message.details for each in caught if isinstance(each.message, CodedWarning)]
    return made["ADXX"].data, [(each.code, each.count) for each in told]


@pytest.mark.parametrize("start", [FROM_DM, FROM_EX])
@pytest.mark.parametrize(
    ("time", "arguments", "told"),
    [
        ("T10:00", "where: ADT <= TRTSDT", [("time-unknown", 1)]),
        ("T10:00", "where: ADY <= 1", [("time-unknown", 1)]),
        ("T10:00", "where: ADY <= 1, ignore_times: true", []),
        ("T08:00", "where: ADY <= 1", []),
        ("T07:30", "where: ADY <= 1", []),
        ("", "where: ADY <= 1", []),
    ],
)
def test_a_baseline_by_date_that_follows_the_dose(start, time, arguments, told):
    times = ["2021-01-03T07:30", f"2021-01-04{time}"]
    data, found = derived(times, f"add_baseline: {{{arguments}}}", start=start)
    assert (values(data["BASE"]), found) == ([2, 2], told)


@pytest.mark.parametrize(
    "step", ["add_treatment_emergent_flag: {start: ADT, end: ADT,", "add_on_treatment_flag: {"]
)
def test_a_flag_by_date_on_a_record_that_precedes_the_dose(step):
    times = ["2021-01-04T07:00", "2021-01-04T09:00", "2021-01-04"]
    assert derived(times, step + "}")[1] == [("time-unknown", 1)]
    assert derived(times, step + "}", first="2021-01-04")[1] == []
    assert derived(times, step + " ignore_times: true}")[1] == []


@pytest.mark.parametrize(
    ("name", "where", "told"),
    [
        ("TRTEMFL", "ADT >= TRTSDT", [("time-unknown", 1)]),
        ("ONTRTFL", "ADY >= 1", [("time-unknown", 1)]),
        ("TRTEMFL", "ADT > TRTSDT", []),
        ("TRTEMFL", "ADT >= TRTSDT or XXSEQ = 1", []),
        ("DAY1FL", "ADT = TRTSDT", []),
    ],
)
def test_a_treatment_flag_by_hand_on_a_record_that_precedes_the_dose(name, where, told):
    times = ["2021-01-04T07:00", "2021-01-04T09:00", "2021-01-04"]
    assert derived(times, f"{{add_flag: {{name: {name}, where: {where}}}, label: F}}")[1] == told


@pytest.mark.parametrize(
    ("time", "where", "told"),
    [
        ("04", "ADY < 1", [("left-missing", 1)]),
        ("04", "ADY <= 1", []),
        ("04", "ADY < 1 or XXBLFL = 'Y'", []),
        ("04T09:00", "ADY < 1", []),
        ("05", "ADY < 1", []),
    ],
)
def test_no_baseline_though_the_source_flags_one(time, where, told):
    steps = [
        "{add_flag: {name: XXBLFL, where: XXSEQ > 0}, label: F}",
        "{add_variable: {name: SERIES, value: XXSEQ}, label: S}",
        f"add_baseline: {{by: [USUBJID, PARAMCD, SERIES], where: {where}}}",
    ]
    assert derived(["2021-01-03", f"2021-01-{time}"], *steps)[1] == told


@pytest.mark.parametrize(("last", "flags"), [("2021-03", ["Y", None]), (None, ["Y", "Y"])])
def test_a_partial_last_dose_has_still_come(last, flags):
    # 30 days after 31 March is 30 April.
    data, told = derived(
        ["2021-04-30", "2021-05-01"],
        "add_treatment_emergent_flag: {start: ADT, end: ADT, days_after: 30}",
        "add_on_treatment_flag: {days_after: 30}",
        "add_phase: {phases: {Y: {start: TRTSDT, end: TRTEDT + 30}}}",
        last=last,
    )
    assert [values(data[name]) for name in ("TRTEMFL", "ONTRTFL", "APHASE")] == [flags] * 3
    assert told == []


def test_a_partial_first_dose_does_not_pass_for_no_treatment():
    step = "add_treatment_emergent_flag: {start: ADT, end: ADT}"
    assert derived(["2021-05-01"], step, first="2021-01")[1] == [("partial-date", 1)]
    assert derived(["2021-05-01"], step, first=None)[1] == []
