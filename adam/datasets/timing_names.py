"""Steps name their visits one by one, so one visit can come out of two steps with two names."""

from itertools import combinations

import pandas as pd

from adam.frames.columns import TEXT, show_value
from adam.frames.keys import distinct_records, repeats
from adam.frames.spellings import is_slip_of
from adam.warning import warn

_NUMBERED = {"AVISIT": "AVISITN", "ATPT": "ATPTN"}


def check_timing_names(data: pd.DataFrame) -> None:
    """ADaM lets parameters name a number differently, so only a near miss is doubted."""
    for name, number in _NUMBERED.items():
        if name not in data or number not in data or data[name].dtype != TEXT:
            continue
        pairs = distinct_records(data, [number, name]).dropna()
        for value, names in pairs[repeats(pairs, [number])].groupby(number)[name]:
            for first, second in combinations(sorted(names), 2):
                if is_slip_of(first, second):
                    warn(
                        "other-spelling",
                        f"{number} {show_value(value)} is named both '{first}' and '{second}', so "
                        "a condition or a row that names one leaves out the other.",
                        "Give it the same name in every step.",
                        records=data[data[name].isin([first, second])],
                        variables=[name, "PARAMCD"],
                        values=[first, second],
                    )
