"""What is public is kept for ever, so it changes only on purpose."""

from tests.public_interface import LISTING, public_interface


def test_the_public_interface_is_the_one_listed():
    listed, found = set(LISTING.read_text(encoding="utf-8").splitlines()), set(public_interface())
    gone, new = sorted(listed - found), sorted(found - listed)
    assert not gone, "Users rely on these, which are gone or changed:\n" + "\n".join(gone)
    assert not new, f"Make these private, or add them to {LISTING.name}:\n" + "\n".join(new)
