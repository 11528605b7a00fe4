"""The difference between two proportions of the same subjects."""

from math import sqrt

from adam.errors import DefinitionError
from analysis.basic.contingency import Counts, as_counts
from analysis.basic.proportions import proportion
from analysis.basic.results import Estimate


def paired_difference(counts: Counts, *, alpha: float = 0.05) -> Estimate:
    """The share in the first row less that in the first column of a 2 x 2 table of pairs.

    The limits are method 10 of Newcombe (1998), Statistics in Medicine 17:2635-2650.
    """
    if (table := as_counts(counts)).shape != (2, 2):
        raise DefinitionError("Paired proportions are compared from a 2 x 2 table.")
    (both, first), (second, neither) = table.tolist()
    size = both + first + second + neither
    if not size:
        return Estimate()
    totals = both + first, both + second
    one, two = (proportion(total, size, method="wilson", alpha=alpha) for total in totals)
    margins = totals[0] * (size - totals[0]) * totals[1] * (size - totals[1])
    cross = both * neither - first * second
    phi = (max(cross - size / 2, 0) if cross > 0 else cross) / sqrt(margins) if margins else 0.0

    def margin(a: float, b: float) -> float:
        return sqrt(max(a * a - 2 * phi * a * b + b * b, 0))

    difference = (first - second) / size
    return Estimate(
        estimate=difference,
        lower=difference - margin(one.estimate - one.lower, two.upper - two.estimate),
        upper=difference + margin(one.upper - one.estimate, two.estimate - two.lower),
    )
