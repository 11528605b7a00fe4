"""One order of the records, so that results are the same to the last bit however they arrived."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from adam.frames.columns import require
from analysis.design import Design, build_design, parse_formula
from analysis.design.classes import Codes, sorted_order
from analysis.design.matrix import IDENTIFYING


def sorted_design(
    data: pd.DataFrame, formula: str, reference: Mapping[str, Any] | None, keys: list[str]
) -> tuple[pd.DataFrame, Design, Codes]:
    """The data sorted by the keys and then the model's variables, their design, and where each
    record used stood in the input."""
    parsed = parse_formula(formula)
    names = list(dict.fromkeys([*keys, *parsed.variables]))
    require(data, names)
    if not (wanted := data.columns.isin([*names, *IDENTIFYING])).all():
        data = data.loc[:, wanted]
    # A repeated column is for the design to refuse.
    order = sorted_order(data, names if data.columns.is_unique else [], missing_first=True)
    if (np.diff(order) < 0).any():
        data = data.iloc[order]
    design = build_design(data, parsed, reference=reference, also=keys)
    return data, design, order[design.used]
