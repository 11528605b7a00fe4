"""Compare two datasets. The result is a structure by kind of difference; reports are its views."""

from adam.compare.comparing import compare
from adam.compare.explanations import Explanation, explain
from adam.compare.values import Tolerance

__all__ = ["Explanation", "Tolerance", "compare", "explain"]
