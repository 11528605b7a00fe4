"""Text is held as codes inside the engine only. A user's code is given pandas' own."""

import pandas as pd
import pytest

import tlf
from adam import DataError, io
from adam.compare import compare
from adam.derive import Event, Frame, add_flag, add_parameters, step
from adam.frames.columns import with_coded_text
from adam.schema import ADSL, as_dataset, schema_for, validate
from adamkit import build
from analysis import Analysis
from sdtm_maps import Source, load_domains
from tests.tiny import DM, Tiny

STR = pd.StringDtype("pyarrow", na_value=float("nan"))
OWN_STEP = """\
from adam.derive import Frame, add_flag, describe, step


@step
def add_initials(data, *, source: Frame):
    flagged = add_flag(data, name="_OLD", where="AGE > 45", otherwise="N")
    describe("INITIALS", "The initials of the arm, the age group and the test.", label="Initials")
    test = data["USUBJID"].map(source.groupby("USUBJID")["VSTEST"].first().str[0])
    return data.assign(INITIALS=data["ARM"].str[0] + flagged["_OLD"].str.lower() + test)
"""


@pytest.fixture
def dm(tmp_path):
    (tmp_path / "dm.csv").write_text(DM)
    return tmp_path / "dm.csv"


def assert_plain(data):
    texts = [values for _, values in data.items() if values.dtype.kind == "O"]
    assert texts
    assert {(values.dtype, type(values.array)) for values in texts} == {
        (STR, STR.construct_array_type())
    }


def test_readers(dm):
    assert_plain(io.read(dm).data)
    assert_plain(io.convert(dm, dm.with_name("copy.xpt")).data)
    assert_plain(load_domains(dm.parent, {"DM": Source()}).datasets["DM"].data)


def test_a_dataset_made_of_a_frame_and_a_coerced_column(dm):
    frame = pd.read_csv(dm).astype({"SEX": "category"})
    assert_plain(as_dataset(frame).data)
    assert ADSL.columns["SEX"].dtype.coerce(frame["SEX"]).dtype == STR


def test_every_frame_that_a_users_analysis_is_given(dm):
    given = []

    class Look(Analysis):
        default_lines = {"n": "{n}"}

        def compute(self, records):
            given.extend([records.data, records.subjects, records.members(None).data])
            for arm in self.each_arm(records):
                given.append(arm.data)
                yield arm.statistics({"n": len(arm)}, "Count")

    tlf.table(io.read(dm).data[:2], analyses=[Look()])
    assert len(given) == 5
    for frame in given:
        assert_plain(frame)


def test_a_comparison(dm):
    data = io.read(dm).data
    found = compare(data, data.assign(SEX="F").astype({"ARM": object}), "USUBJID")
    for frame in (found.base.data, found.qc.data, found.records(found.differences[0])):
        assert_plain(frame)


def test_the_result_of_a_step_that_calls_others():
    data = pd.DataFrame({"USUBJID": ["1", "2"], "VSTESTCD": "PULSE", "VSTEST": "Pulse"})
    assert_plain(add_parameters(data, code="VSTESTCD", test="VSTEST"))


def test_every_frame_that_a_users_step_is_given(dm):
    given = []

    @step
    def look(data, *, source: Frame, events: list[Event]):
        given.extend([data, source, events[0].source])
        given.append(add_flag(data, name="OLDFL", where="AGE > 45"))
        return data

    data = with_coded_text(io.read(dm).data)
    event = Event(source=data, date="RFSTDTC", description="Start")
    result = look(data, source=data, events=[event.model_copy(update={"source": data})])
    assert len(given) == 4
    for frame in (*given, result, event.source):
        assert_plain(frame)


def test_a_users_step_in_a_build_and_the_datasets_that_it_gives(tmp_path):
    tiny = Tiny(tmp_path, None)
    tiny.write("derivations.py", OWN_STEP)
    tiny.edit("  ADVS:", "      - add_initials: {source: VS}\n  ADVS:")
    adsl = build(tmp_path, tmp_path / "data", only="adam").datasets["ADSL"].data
    assert adsl["INITIALS"].tolist() == ["PnP", "AyP"]
    assert_plain(adsl)


@pytest.mark.filterwarnings("ignore::adam.DataWarning")
def test_plain_text_is_checked_as_text(dm):
    dataset = io.read(dm)
    dataset.data.loc[0, "RACE"] = "x" * 201
    with pytest.raises(DataError, match="RACE is longer than 200 bytes"):
        validate(dataset)
    assert schema_for(dataset).columns["RACE"].validate(dataset.data) is not None
