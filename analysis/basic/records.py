"""Checks a call's variables and picks the records that an analysis can use."""

from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api import types

from adam.errors import DataError, DefinitionError, Problem, some, suggest
from adam.frames.columns import require, show_records, show_value
from adam.frames.noise import apparent_size, merge_near, without_noise
from analysis.design import as_factor
from analysis.design.levels import find_level, other_spellings, spelling_warnings
from analysis.design.parameters import pooled_parameters

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def as_names(names: str | Sequence[str] | None) -> list[str]:
    return [] if names is None else [names] if isinstance(names, str) else list(names)


def check_choice(option: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise DefinitionError(
            Problem(f"{value!r} is not a choice of {option}.", remedy=suggest(str(value), choices))
        )


def refuse(data: pd.DataFrame, bad: Any, name: str, rule: str) -> None:
    """Stop, naming the records, if `name` breaks the rule on any."""
    if np.any(bad):
        raise DataError(f"{name} {rule}: {show_records(data[np.asarray(bad)], [name])}.")


def numbers(data: pd.DataFrame, name: str) -> Floats:
    """A numeric variable, with NaN for missing."""
    require(data, [name])
    column = data[name]
    if column.dtype == object:
        column = column.mask(column.isna(), np.nan).infer_objects()
    if not types.is_numeric_dtype(column) and column.notna().any():
        raise DefinitionError(f"{name} is not numeric. Name a numeric variable.")
    if not types.is_numeric_dtype(column):
        return np.full(len(column), np.nan)
    values: Floats = column.to_numpy(dtype=float, na_value=np.nan)
    refuse(data, np.isinf(values), name, "is infinite")
    return values


def complete(data: pd.DataFrame, names: Iterable[str]) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """The records that have all these variables, with any warnings about them and the others.

    Blank text is missing too, as it is in SAS and in files read from it.
    """
    wanted = list(dict.fromkeys(names))
    require(data, wanted)
    gaps = {}
    doubts: list[str] = []
    for name in wanted:
        if types.is_numeric_dtype(data[name]):
            gap = np.asarray(data[name].isna())
        else:
            factor = as_factor(data[name])
            gap = factor.codes < 0
            doubts += spelling_warnings(name, factor.levels)
        if gap.any():
            gaps[name] = gap
    if gaps:
        dropped = np.any(list(gaps.values()), axis=0)
        left_out = (
            f"{dropped.sum():,} of {len(data):,} records were left out for a missing value of "
            f"{' or '.join(gaps)}."
        )
        data, doubts = data[~dropped], [left_out, *doubts]
    return data, (*doubts, *pooled_parameters(data, wanted))


def codes_and_levels(column: pd.Series) -> tuple[Integers, list[Any]]:
    """Codes and the levels that occur: in a categorical's own order, or else sorted."""
    factor = as_factor(column)
    return factor.codes.astype(np.int64), list(factor.levels)


def combined_codes(data: pd.DataFrame, names: Sequence[str]) -> Integers:
    """A code for each combination of the variables' levels, in the order of the levels."""
    codes = np.zeros(len(data), dtype=np.int64)
    for name in names:
        inner, levels = codes_and_levels(data[name])
        codes = np.unique(codes * (len(levels) + 1) + inner + 1, return_inverse=True)[1]
    return codes


def show_levels(levels: Iterable[Hashable]) -> str:
    return some(map(show_value, levels), 10) or "none"


def as_level(levels: Sequence[Any], wanted: Any) -> Any:
    """The level that `wanted` names, as the data hold it, or else `wanted` itself."""
    position = find_level(levels, wanted)
    return wanted if position is None else levels[position]


def two_levels(name: str, present: Sequence[Any], level: Any, reference: Any) -> tuple[Any, Any]:
    """The two groups to compare; one that is absent and was not named is None."""
    level, reference = as_level(present, level), as_level(present, reference)
    named = [value for value in (level, reference) if value is not None]
    others = [value for value in present if value not in named]
    if len(named) == 2 and level == reference:
        raise DefinitionError(f"The level and the reference are both {show_value(level)}.")
    if len(named) + len(others) > 2 and len(named) < 2:
        raise DefinitionError(
            f"{name} has the levels {show_levels(present)}. "
            "Name the two to compare as level and reference."
        )
    rest = iter(others)
    level = next(rest, None) if level is None else level
    return level, next(rest, None) if reference is None else reference


def empty_group(group: str, level: Any, present: Sequence[Any] = ()) -> str:
    which = f"a second level of {group}" if level is None else f"{group} = {show_value(level)}"
    reason = f"There are no usable records with {which}, so nothing was compared."
    if level not in present and (alike := other_spellings(present, level)):
        return f"{reason} Did you mean {alike[0]!r}?"
    return reason


def two_samples(
    data: pd.DataFrame, value: str, group: str, level: Any, reference: Any
) -> tuple[tuple[Any, Any], Floats, Floats, tuple[str, ...]]:
    """The two groups' names, their sorted values without noise, and any warnings."""
    require(data, [value, group])
    codes, levels = codes_and_levels(data[group])
    pair = two_levels(group, levels, level, reference)
    own = [levels.index(name) if name in levels else len(levels) for name in pair]
    # Another spelling of either group is not compared, but must draw its warning.
    alike = [levels.index(each) for name in pair for each in other_spellings(levels, name)]
    warnings = complete(data[np.isin(codes, [*own, *alike, -1])], [value, group])[1]
    values = without_noise(np.where(np.isin(codes, own), numbers(data, value), np.nan))
    first, second = (np.sort(values[(codes == code) & ~np.isnan(values)]) for code in own)
    empty = [name for name, sample in zip(pair, (first, second), strict=True) if not len(sample)]
    return pair, first, second, (*warnings, *(empty_group(group, name, levels) for name in empty))


def one_sample(data: pd.DataFrame, value: str, minus: str | None) -> tuple[Floats, tuple[str, ...]]:
    """Sorted values, or sorted differences within pairs, without noise."""
    used, warnings = complete(data, [value, *as_names(minus)])
    values = numbers(used, value)
    sizes = np.abs(values)
    if minus:
        others = numbers(used, minus)
        scale = np.maximum(apparent_size(values), apparent_size(others))
        values = values - others
        sizes = merge_near(np.abs(values), scale)
    # Sizes are merged, since a signed rank ties a rise with an equal fall.
    return np.sort(np.sign(values) * without_noise(sizes) + 0.0), warnings


def is_constant(values: Floats) -> bool:
    """Whether the values differ by no more than floating-point noise."""
    return not len(values) or not np.ptp(without_noise(values))
