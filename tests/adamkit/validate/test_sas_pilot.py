"""Each finding on CDISC's SAS-made ADaM is true.

The files are read again with pyreadstat and pyarrow, the faults are found afresh with plain pandas,
and the standard is CDISC's own tables. The two lists must be equal.
"""

import json
import re
from dataclasses import dataclass

import pandas as pd
import pyarrow.parquet as pq
import pyreadstat
import pytest

from adamkit.validate.folder import validate_folder


@dataclass
class File:
    data: pd.DataFrame
    label: str | None
    labels: dict
    formats: dict | None


def read(path):
    if path.suffix == ".xpt":
        data, header = pyreadstat.read_xport(path)
        labels, formats = header.column_names_to_labels, header.original_variable_types
        return File(data, header.file_label or "", labels, formats)
    table = pq.read_table(path)
    labels = {field.name: field.metadata[b"label"].decode() for field in table.schema}
    return File(table.to_pandas(), table.schema.metadata[b"label"].decode(), labels, None)


@pytest.fixture(scope="module")
def pilot(reference):
    folder = reference / "cdisc-pilot"
    paths = [path for path in (folder / "adam").iterdir() if path.suffix != ".xml"]
    report = validate_folder(folder / "adam", folder / "sdtm")
    return json.loads(json.dumps(report)), {path.stem.upper(): read(path) for path in paths}


def found(pilot, check):
    """Each finding as its dataset, last variable and count."""
    return sorted(
        (each["dataset"], "".join(each["variables"][-1:]), each["count"])
        for each in pilot[0]["findings"]
        if each["check"] == check
    )


def guide(reference, name):
    return pd.read_csv(reference / "standards" / f"{name}-variables.csv")


def test_no_check_has_findings_but_those_confirmed_here(pilot):
    checks = {each["check"] for each in pilot[0]["findings"]}
    assert checks == {"4", "5", "6", "7", "8", "21", "31", "35", "50", "55"}


def test_4_no_xpt_file_has_a_label_and_one_label_has_a_lone_apostrophe(pilot):
    faulty = [name for name, file in pilot[1].items() if not file.label or "'" in file.label]
    assert found(pilot, "4") == sorted((name, "", 1) for name in faulty)


def test_5_adae_predates_three_variables_that_occds_requires(pilot):
    assert found(pilot, "5") == [("ADAE", n, 1) for n in ("AEBDSYCD", "AEENDTC", "AESTDTC")]
    assert not {"AEBDSYCD", "AEENDTC", "AESTDTC"} & set(pilot[1]["ADAE"].data)


def test_6_labels_are_not_those_of_the_current_guides(pilot, reference):
    rows = pd.concat([guide(reference, "adamig-1.3"), guide(reference, "occds-1.1")])
    standard = dict(zip(rows["Variable Name"], rows["Variable Label"], strict=True))
    expected = []
    for dataset, file in pilot[1].items():
        for name, label in file.labels.items():
            number = (re.findall(r"\d+", name) or ["none"])[0]
            for index in ("", "xx"):  # rule 709 exempts names with w, y or zz
                right = standard.get(name.replace(number, index) if index else name, "")
                right = re.sub(rf"\b{index}\b", number, right) if index else right
                if right and label != right:
                    expected.append((dataset, name, 1))
    assert found(pilot, "6") == sorted(set(expected))


def test_7_dthfl_is_labelled_otherwise_in_dm(pilot, reference):
    dm = read(reference / "cdisc-pilot" / "sdtm" / "dm.xpt")
    assert dm.labels["DTHFL"] != pilot[1]["ADSL"].labels["DTHFL"]
    assert found(pilot, "7") == [("ADSL", "DTHFL", 1)]


def test_8_labels_and_formats_differ_from_adsl(pilot):
    adsl, expected = pilot[1]["ADSL"], []
    for dataset, file in pilot[1].items():
        for name in set(file.labels) & set(adsl.labels):
            expected += [(dataset, name, 1)] * (file.labels[name] != adsl.labels[name])
            if file.formats and file.formats[name] != adsl.formats[name]:
                expected.append((dataset, name, 1))
    assert found(pilot, "8") == sorted(expected)


def test_21_day_is_no_unit(pilot, reference):
    terms = pd.read_csv(reference / "standards" / "terminology.csv")
    units = set(terms.loc[terms["codelist"] == "UNIT", "term"])
    assert "DAYS" in units
    assert "DAY" not in units
    assert found(pilot, "21") == [("ADAE", "ADURU", (pilot[1]["ADAE"].data.ADURU == "DAY").sum())]


def test_31_parameter_codes_begin_with_an_underscore(pilot):
    assert found(pilot, "31") == [
        (name, "PARAMCD", pilot[1][name].data.PARAMCD.str.startswith("_").sum())
        for name in ("ADLBC", "ADLBH")
    ]


def test_35_advs_has_a_baseline_for_each_time_point_but_no_basetype(pilot):
    advs = pilot[1]["ADVS"].data
    sizes = advs[advs.ABLFL == "Y"].groupby(["USUBJID", "PARAMCD"]).size()
    assert "BASETYPE" not in advs
    assert found(pilot, "35") == [("ADVS", "ABLFL", sizes[sizes > 1].sum())]


def test_50_trtemfl_is_n_on_the_65_events_that_are_not_emergent(pilot):
    assert (pilot[1]["ADAE"].data.TRTEMFL == "N").sum() == 65
    assert found(pilot, "50") == [("ADAE", "TRTEMFL", 65)]


def test_55_define_is_of_version_1(pilot, reference):
    text = (reference / "cdisc-pilot" / "adam" / "define.xml").read_bytes()
    assert b'def:DefineVersion="1.0.0"' in text
    assert found(pilot, "55") == [("", "", 1)]
    assert {each["status"] for each in pilot[0]["checks"][55:72]} == {"not run"}
