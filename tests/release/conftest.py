import pytest

from tests.release.engine import modules_outside
from tests.release.history import ROOT


@pytest.fixture(autouse=True)
def only_this_clone_s_code_runs_in_this_process():
    yield
    assert not modules_outside(ROOT)
