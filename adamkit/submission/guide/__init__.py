"""The Analysis Data Reviewer's Guide, drafted from what a build knows."""

from adamkit.submission.guide.facts import Facts
from adamkit.submission.guide.outline import GUIDE, write_guide

__all__ = ["GUIDE", "Facts", "write_guide"]
