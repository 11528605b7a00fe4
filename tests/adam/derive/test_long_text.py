import random

import pandas as pd
import pytest

from adam import io
from adam.derive import add_text_parts
from adam.errors import DataError, DefinitionError

LONG = "sore arm " * 23 + "today"


def parts(texts, count=2, **more):
    data = pd.DataFrame({"USUBJID": map(str, range(len(texts))), "X": texts}, dtype="string")
    names = [f"X{n}" for n in range(count)]
    found = add_text_parts(data, source="X", names=names, **more)
    return [[part for part in row if isinstance(part, str)] for row in found[names].to_numpy()]


def test_text_is_split_between_words_and_only_a_long_word_is_cut():
    found = parts(["one two three", "one two", "abcdefghij", "ééééé", None], length=7)
    assert found == [["one two", " three"], ["one two"], ["abcdefg", "hij"], ["ééé", "éé"], []]
    assert parts([]) == []


@pytest.mark.parametrize("length", [5, 12, 30])
def test_the_parts_fit_and_lose_nothing(length):
    chance = random.Random(length)

    def word():
        return "".join(chance.choices("aé€😀\n", k=chance.randint(1, 5)))

    texts = [" ".join(word() for _ in range(chance.randint(1, 4))) for _ in range(200)]
    for text, found in zip(texts, parts(texts, 24, length=length), strict=True):
        assert "".join(found) == text
        assert all(len(part.encode()) <= length for part in found)
        if all(len(word.encode()) < length for word in text.split(" ")):
            assert all(part.startswith(" ") for part in found[1:])


def test_what_cannot_be_held_is_an_error():
    with pytest.raises(DataError, match=r"needs more than 2 parts on .*USUBJID=1.* Give 3 `names`"):
        parts(["a", "one two six"], length=4)
    with pytest.raises(DataError, match="more blanks in a row"):
        parts(["a" + " " * 9 + "b"], 5, length=4)
    with pytest.raises(DefinitionError, match="Only the first may be X"):
        add_text_parts(pd.DataFrame({"X": ["a"]}), source="X", names=["Y", "X"])


def test_a_long_verbatim_reaches_xpt_by_the_remedy_that_its_error_names(tiny):
    tiny.write("data/ae.csv", f"USUBJID,AESEQ,AETERM\nT-001,1,{LONG}\nT-002,1,rash\n")
    tiny.edit("  VS:\n", "  VS:\n  AE:\n")
    entry = "{label: Events, kind: OCCDS, source: AE, keys: [USUBJID, AESEQ], keep: [AETERM]}"
    tiny.edit("outputs:", f"  ADEV: {entry}\noutputs:")
    assert "add_text_parts" in tiny.refused()
    step = "add_text_parts: {source: AETERM, names: [AETERM, AETERM1]}"
    tiny.edit("[AETERM]}", f"[AETERM], steps: [{{{step}}}]}}")
    tiny.build("--only", "adam")
    events = io.read(tiny.out / "adam" / "adev.xpt").data
    assert events["AETERM"].tolist() == [LONG[:197], "rash"]
    assert events["AETERM1"][0] == " sore arm today"
