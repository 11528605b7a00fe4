import numpy as np
import pytest

from adamkit.trace import store


@pytest.mark.parametrize("limit", [0, 2**23], ids=["in parts", "whole"])
def test_a_file_gives_back_what_was_stored_however_it_was_compressed(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(store, "_WORTH_SHARING", limit)
    arrays = [np.random.default_rng(1).integers(0, 10**n, 10**n - 1) for n in range(6)]
    store.write(tmp_path, "data", {"name": "≥", "arrays": arrays})
    content = store.read(tmp_path, "data")
    assert content["name"] == "≥"
    assert all(map(np.array_equal, content["arrays"], arrays))
