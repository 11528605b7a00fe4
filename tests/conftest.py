import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings
from typer.testing import CliRunner

from adamkit.cli import app
from adamkit.workspace import parallel
from tests.tiny import Tiny

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")
pytest.register_assert_rewrite("tests.tables", "tests.manual.reader")

# Tests already share the cores, so a build forks only where a test gives --jobs.
parallel.cores = lambda: 1
gc.set_threshold(50_000, 20, 20)

REFERENCE = Path(__file__).resolve().parents[2] / "shared" / "reference"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Keep tests that share a costly fixture in one process, so that it is made once."""
    for item in items:
        by_parameter = getattr(item, "callspec", None) and item.callspec.params.get("out")
        builds = [n for n in (*item.fixturenames, str(by_parameter)) if n.endswith("_build")]
        item.add_marker(
            pytest.mark.xdist_group(builds[0] if builds else item.nodeid.split("::")[0])
        )


@pytest.fixture(scope="session")
def reference():
    """The folder of real trial data and SAS results, which the project may not ship."""
    if not REFERENCE.is_dir():
        reason = "the reference data are not in ../shared/reference (see docs/testing.md)"
        if os.environ.get("CI") == "true":
            pytest.fail(reason)
        pytest.skip(reason)
    return REFERENCE


@pytest.fixture(scope="session")
def adamkit():
    """Run the command in this process. An exception that would print a traceback fails the test."""

    def run(*arguments, expect=0):
        result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == expect, result.output
        return result.output

    return run


@pytest.fixture(scope="session")
def pilot_build(adamkit, reference, tmp_path_factory):
    """The output folder of the CDISC pilot, built from its real SDTM."""
    out = tmp_path_factory.mktemp("pilot")
    adamkit("build", "cdiscpilot", "--data", reference / "cdisc-pilot" / "sdtm", "--out", out)
    return out


@pytest.fixture
def tiny(tmp_path, adamkit):
    return Tiny(tmp_path, adamkit)
