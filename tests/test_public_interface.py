"""What is public is kept for ever, so it changes only on purpose."""

import pytest

from tests.public_interface import LISTING, public_interface
from tests.release.history import COMMITS, released_files


def test_the_public_interface_is_the_one_listed():
    listed, found = set(LISTING.read_text(encoding="utf-8").splitlines()), set(public_interface())
    gone, new = sorted(listed - found), sorted(found - listed)
    assert not gone, "Users rely on these, which are gone or changed:\n" + "\n".join(gone)
    assert not new, f"Make these private, or add them to {LISTING.name}:\n" + "\n".join(new)


@pytest.mark.parametrize("commit", COMMITS)
def test_no_released_line_has_left_the_list(commit):
    [released] = released_files(commit, "tests/public_interface.txt").values()
    listed = set(LISTING.read_text(encoding="utf-8").splitlines())
    gone = [line for line in released.decode().splitlines() if line not in listed]
    assert not gone, "A release has these, so they must stay:\n" + "\n".join(gone)


@pytest.mark.parametrize(
    ("ci", "outcome"), [("", pytest.skip.Exception), ("true", pytest.fail.Exception)]
)
def test_a_release_that_git_lacks_is_skipped_but_fails_in_ci(ci, outcome, monkeypatch):
    monkeypatch.setenv("CI", ci)
    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception)) as raised:
        released_files("1" * 40)
    assert raised.type is outcome
    assert "needs a clone with its whole history" in str(raised.value)
