import shutil
from contextlib import chdir

import pytest

from tests.manual.reader import PAGES, Reader


@pytest.fixture(scope="session")
def tutorial_build(adamkit, tmp_path_factory):
    """The folder that following the tutorial leaves."""
    folder = tmp_path_factory.mktemp("tutorial")
    with chdir(folder):
        Reader(adamkit).follow(PAGES["docs/tutorial.md"])
    return folder


@pytest.fixture
def reader(adamkit, tutorial_build, tmp_path, monkeypatch):
    """One who has finished the tutorial, and has a PDF to stand for a finished guide."""
    shutil.copytree(tutorial_build, tmp_path, dirs_exist_ok=True)
    (tmp_path / "adrg.pdf").write_bytes(b"%PDF-1.4\n")
    monkeypatch.chdir(tmp_path)
    return Reader(adamkit)
