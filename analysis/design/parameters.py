"""The check that an analysis of a BDS dataset is of one parameter."""

import re
from collections.abc import Collection

import pandas as pd

from adam.errors import some
from analysis.design.classes import factorize_sorted

_OF_A_PARAMETER = re.compile(r"AVALC?|BASEC?|P?CHG|R2BASE")
_NAMES_A_PARAMETER = {"PARAMCD", "PARAM", "PARAMN"}


def pooled_parameters(records: pd.DataFrame, names: Collection[str]) -> tuple[str, ...]:
    """Warn if the variables analysed hold the values of several parameters, not told apart."""
    values = [name for name in names if _OF_A_PARAMETER.fullmatch(str(name))]
    if not values or _NAMES_A_PARAMETER & {*names} or list(records).count("PARAMCD") != 1:
        return ()
    if len(codes := factorize_sorted(records["PARAMCD"])[1]) < 2:
        return ()
    return (
        f"{values[0]} was pooled over the parameters {some(codes)}. "
        "Select one PARAMCD, unless that is intended.",
    )
