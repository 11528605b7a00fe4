"""Gail and Simon's (1985) test that an effect changes direction between subgroups."""

from math import comb

import numpy as np
import pandas as pd

from analysis.basic.records import complete, numbers, refuse
from analysis.basic.results import Significance, chi_square_tail


def gail_simon(
    subgroups: pd.DataFrame, estimate: str = "log_estimate", se: str = "log_se"
) -> Significance:
    """Test for a qualitative interaction, given each subgroup's independent estimate.

    Zero must mean no effect. The default names are those of `fit.hazard_ratios(..., by=...)`.
    """
    used, warnings = complete(subgroups, [estimate, se])
    if "level" in used and 1 < used["level"].nunique() <= len(used) / 2:
        warnings += (
            "The rows of several comparisons were taken as the subgroups of one. "
            "Select the rows of one level.",
        )
    errors = numbers(used, se)
    refuse(used, errors <= 0, se, "must be positive")
    z = np.sort(numbers(used, estimate) / errors)
    if (free := len(z) - 1) < 1:
        return Significance(warnings=(*warnings, "There is no test without two subgroups."))
    q = float(min((z[z > 0] ** 2).sum(), (z[z < 0] ** 2).sum()))
    p = sum(comb(free, h) / 2**free * chi_square_tail(q, h).p for h in range(1, free + 1))
    return Significance(q, p=p, warnings=warnings)
