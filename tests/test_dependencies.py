"""pyproject.toml allows no version that is known to fail, and allows those that we test."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
ALLOWED = {each.name: each.specifier for each in map(Requirement, PROJECT["dependencies"])}


@pytest.mark.parametrize(
    ("name", "version", "fault"),
    [
        ("filelock", "3.29.7", "it cannot lock a file that is already open"),
        ("lxml", "6.0.0", "defineutils cannot be installed with it"),
        ("pillow", "10.0.0", "the guide's diagram cannot be drawn"),
        ("pydantic", "2.13.5", "an analysis with nested settings cannot be described"),
        ("pyreadstat", "1.3.5", "it returns the deleted rows of a sas7bdat file"),
        ("scipy", "1.14.1", "the power of a t test is wrong in the sixth digit"),
        ("typer", "0.18.0", "no command starts"),
    ],
)
def test_a_version_that_fails_is_not_allowed(name, version, fault):
    assert version not in ALLOWED[name], fault


def test_every_dependency_has_a_tested_version_that_is_allowed():
    lines = (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines()
    tested = dict(line.split("==") for line in lines if not line.startswith("#"))
    assert [name for name, allowed in ALLOWED.items() if tested[name] not in allowed] == []
