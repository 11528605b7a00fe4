"""The sample is written by data/make_sample.R, which has the expected values."""

from pathlib import Path

import pandas as pd
import pytest

from adam import DataError, DataWarning
from adam.io import read
from adam.warning import CodedWarning
from tests.adam.io.helpers import values

SAMPLE = Path(__file__).parent / "data" / "sample.sas7bdat"


def test_values_and_metadata():
    with pytest.warns(DataWarning, match="1 special missing value .*: AVAL 1"):
        dataset = read(SAMPLE)
    assert values(dataset, "USUBJID") == ["001", "NA", None]
    assert values(dataset, "TERM") == ["Céphalée", " x", "y"]
    assert values(dataset, "AVAL") == [0, None, None]
    assert values(dataset, "ADT") == [pd.Timestamp("2021-01-05"), None, pd.Timestamp("1959-12-31")]
    assert values(dataset, "ADTM")[0] == pd.Timestamp("2021-01-05T14:30:15.5")
    assert dataset.variables["AVAL"].label == "Analysis Value"
    assert dataset.variables["TERM"].length == 10


@pytest.mark.parametrize("size", [100, 8192, 12_000, -1])
def test_a_truncated_file_is_refused(tmp_path, size):
    (tmp_path / "t.sas7bdat").write_bytes(SAMPLE.read_bytes()[:size])
    with pytest.raises(DataError, match="cut short"):
        read(tmp_path / "t.sas7bdat")


def test_undecodable_text_names_the_setting(tmp_path):
    path = tmp_path / "t.sas7bdat"
    path.write_bytes(SAMPLE.read_bytes().replace("Céphalée".encode(), b"C\xe9phal\xe9e  "))
    with pytest.raises(DataError, match="`encoding`"):
        read(path)
    with pytest.warns(DataWarning, match="special"):
        assert values(read(path, encoding="windows-1252"), "TERM")[0] == "Céphalée"


def in_encoding(folder, number, raw):
    """The sample with this encoding in its header, and these bytes as its first TERM."""
    content = bytearray(SAMPLE.read_bytes().replace("Céphalée".encode(), raw.ljust(10)))
    content[70] = number
    (folder / "t.sas7bdat").write_bytes(content)
    return folder / "t.sas7bdat"


@pytest.mark.filterwarnings("ignore:.*special missing")
def test_ascii_is_the_same_under_every_encoding_that_a_header_can_name(tmp_path):
    read_as, refusals = {}, set()
    for number in range(256):
        try:
            dataset = read(in_encoding(tmp_path, number, b"Headache"))
        except DataError as error:
            refusals.add(error.problems[0].remedy)
        else:
            read_as[number] = (*list(dataset.data)[:2], *values(dataset, "TERM"))
    assert set(read_as.values()) == {("USUBJID", "TERM", "Headache", " x", "y")}
    assert {20, 65, 68, 69, 71} <= set(read_as)
    assert refusals == {"Save the dataset again from SAS, in UTF-8."}


@pytest.mark.filterwarnings("ignore:.*special missing", "error::adam.warning.CodedWarning")
@pytest.mark.parametrize(
    ("number", "raw", "text"),
    [
        (68, b"S\xf4\xect", "Sốt"),
        (65, b"\xe7\xe5\xed", "חום"),
        (62, b"Fi\xe8vre \x80", "Fièvre €"),
        (61, b"\xc6\xe0\xf0", "Жар"),
        (69, b"Fi\x8fvre", "Fièvre"),
        (138, b"\x93\xaa\x92\xc9", "頭痛"),
        (138, b"\x93\xaa\x92", "頭"),  # cut inside its second character
        (167, b"\x1b$BF,\x1b(B", "頭"),
        (0, "Fièvre".encode(), "Fièvre"),
    ],
)
def test_text_in_the_encoding_of_the_header(tmp_path, number, raw, text):
    assert values(read(in_encoding(tmp_path, number, raw)), "TERM") == [text, " x", "y"]


@pytest.mark.filterwarnings("ignore:.*special missing")
@pytest.mark.parametrize("name", ["latin-1", "latin_1", "L1", "iso8859_15", "windows_1258"])
def test_any_name_of_an_encoding(tmp_path, name):
    assert values(read(in_encoding(tmp_path, 20, b"caf\xe9"), encoding=name), "TERM")[0] == "café"


@pytest.mark.filterwarnings("ignore:.*special missing")
@pytest.mark.parametrize(("number", "raw"), [(0, b"caf\xe9"), (62, "café".encode())])
def test_an_encoding_that_is_in_doubt(tmp_path, number, raw):
    with pytest.warns(CodedWarning, match="file-read-by-guess.*`encoding`"):
        read(in_encoding(tmp_path, number, raw))
