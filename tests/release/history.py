"""The releases whose users we must not break, and their files as git keeps them."""

import io
import os
import subprocess
import tarfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]

RELEASES = [
    # The `format` in the manifest of its output folders, and its commit. Rows are only added.
    (1, "de89fd361a2c4afca9fae9e2fb53ee18a14fb1df"),
]
COMMITS = [pytest.param(commit, id=commit[:7]) for _, commit in RELEASES]


def archive(commit, *paths):
    """These paths of the commit, or all of it. Without the history the test skips, but not in CI."""
    try:
        done = subprocess.run(["git", "archive", commit, *paths], cwd=ROOT, capture_output=True)
    except FileNotFoundError:
        cause = "git is not installed"
    else:
        if done.returncode == 0:
            return tarfile.open(fileobj=io.BytesIO(done.stdout))
        cause = done.stderr.decode(errors="replace").strip()
    reason = f"release {commit[:7]} needs a clone with its whole history ({cause})"
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)


def released_files(commit, *paths):
    """The content of each file, by its path from the root."""
    with archive(commit, *paths) as files:
        return {each.name: files.extractfile(each).read() for each in files if each.isfile()}


def check_out(commit, folder, *paths):
    for name, content in released_files(commit, *paths).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder
