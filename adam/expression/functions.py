"""The functions that an expression may call."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import reduce

import numpy as np
import pandas as pd

from adam.dates import iso8601
from adam.dates.cutoff import cutoff_day
from adam.errors import DataError, DefinitionError, some, suggest
from adam.expression.text_functions import TEXT_FUNCTIONS
from adam.expression.values import alike, as_kind, blank, kind_of
from adam.frames.columns import DATETIME, NUMBER, TEXT, as_text, show_value
from adam.frames.keys import Distinct, by_value
from adam.frames.noise import is_near
from adam.rounding import round_half_away

Function = Callable[..., pd.Series]
LIMIT = r"\s*([<>]=?|[≤≥])\s*([-+]?\d*\.?\d*(?:[eE][-+]?\d+)?)(.*)"
"""A result beyond a limit: its sign, its number, and what follows."""


class UnreadableValueError(DataError):
    """A function cannot convert some values. `rows` says which, so that records can be named."""

    rows: pd.Index


@dataclass
class _Functions:
    """By name: the function, and the fewest and most arguments (None for no limit).

    A function that takes no argument is given the index of the records.
    """

    entries: dict[str, tuple[Function, int, int | None]] = field(default_factory=dict)

    def add(
        self, name: str, fewest: int = 1, most: int | None = 1
    ) -> Callable[[Function], Function]:
        def register(function: Function) -> Function:
            self.entries[name] = (function, fewest, most)
            return function

        return register

    def check(self, name: str, count: int) -> Function:
        if name not in self.entries:
            raise DefinitionError(f"There is no function {name}. {suggest(name, self.entries)}")
        function, fewest, most = self.entries[name]
        if not fewest <= count <= (count if most is None else most):
            span = (
                f"{fewest} or more"
                if most is None
                else " or ".join(map(str, sorted({fewest, most})))
            )
            raise DefinitionError(f"{name}() takes {span} arguments, not {count}.")
        return function


FUNCTIONS = _Functions({**TEXT_FUNCTIONS})


def _refuse(bad: pd.Series, values: pd.Series, fault: str) -> None:
    if bad.any():
        shown = some(sorted(repr(value) for value in values[bad].unique()))
        error = UnreadableValueError(f"{values.name or 'A value'} has {shown}, {fault}")
        error.rows = values.index[bad]
        raise error


def _add_numeric(name: str, function: Function) -> None:
    FUNCTIONS.add(name)(lambda values: function(as_kind(values, "number", f"{name}()")))


def _without_noise(values: pd.Series) -> pd.Series:
    """0.1 * 30 is stored just above 3, and its ceiling must still be 3."""
    nearest = values.round()
    return values.mask(is_near(values, nearest, 1.0), nearest)


_add_numeric("abs", np.abs)
_add_numeric("exp", np.exp)
_add_numeric("sqrt", np.sqrt)
_add_numeric("log", np.log)
_add_numeric("log10", np.log10)
_add_numeric("floor", lambda values: np.floor(_without_noise(values)))
_add_numeric("ceil", lambda values: np.ceil(_without_noise(values)) + 0.0)


@FUNCTIONS.add("round", 1, 2)
def _round(values: pd.Series, decimals: pd.Series | None = None) -> pd.Series:
    places = [0.0] if decimals is None else as_kind(decimals, "number", "round()").unique()
    if len(places) > 1 or any(place % 1 != 0 or abs(place) > 15 for place in places):
        raise DefinitionError("round() takes a whole count of decimals: round(X, 1) for tenths.")
    return round_half_away(as_kind(values, "number", "round()"), int(next(iter(places), 0)))


@FUNCTIONS.add("coalesce", 2, None)
def _coalesce(*operands: pd.Series) -> pd.Series:
    return reduce(lambda a, b: a.where(a.notna(), b), alike(operands, "coalesce()"))


@FUNCTIONS.add("min", 2, None)
def _min(*operands: pd.Series) -> pd.Series:
    return reduce(lambda a, b: a.where((a <= b) | b.isna(), b), alike(operands, "min()"))


@FUNCTIONS.add("max", 2, None)
def _max(*operands: pd.Series) -> pd.Series:
    return reduce(lambda a, b: a.where((a >= b) | b.isna(), b), alike(operands, "max()"))


@FUNCTIONS.add("upper")
def _upper(values: pd.Series) -> pd.Series:
    return by_value(as_kind(values, "text", "upper()"), lambda text: text.str.upper())


@FUNCTIONS.add("lower")
def _lower(values: pd.Series) -> pd.Series:
    return by_value(as_kind(values, "text", "lower()"), lambda text: text.str.lower())


@FUNCTIONS.add("proper")
def _proper(values: pd.Series) -> pd.Series:
    return by_value(as_kind(values, "text", "proper()"), lambda text: text.str.title())


@FUNCTIONS.add("text")
def _text(values: pd.Series) -> pd.Series:
    return by_value(values, lambda each: each.map(show_value, na_action="ignore").astype(TEXT))


@FUNCTIONS.add("number")
def _number(values: pd.Series) -> pd.Series:
    if kind_of(values) != "text":
        return as_kind(values, "number", "number()")
    numbers = by_value(
        as_text(values),
        lambda text: pd.to_numeric(text.astype(object), errors="coerce").astype(NUMBER),
    )
    _refuse(values.notna() & ~np.isfinite(numbers), values, "which is not a number.")
    return numbers


def _limit_parts(values: pd.Series, user: str) -> tuple[Distinct, pd.DataFrame]:
    if kind_of(values) == "number":  # a column without such a result may be read as numbers
        values = blank("text", values.index)
    distinct = Distinct(as_kind(values, "text", user))
    return distinct, distinct.values.str.extract(f"^{LIMIT}$")


@FUNCTIONS.add("limit")
def _limit(values: pd.Series) -> pd.Series:
    """The number in a result such as >500; missing for any other result."""
    distinct, parts = _limit_parts(values, "limit()")
    # 1,000 and 1:40 can each be read in two ways, so only a unit may follow the number.
    is_plain = parts[2].str.fullmatch(r"\s*([^\d\s,.:/+-].*)?", na=False)
    numbers = pd.to_numeric(parts[1].where(is_plain).astype(object), errors="coerce").astype(NUMBER)
    _refuse(
        distinct.spread(parts[0].notna() & numbers.isna()),
        values,
        "whose limit is not a plain number. Respell it with the source's `recode`.",
    )
    return distinct.spread(numbers)


@FUNCTIONS.add("limit_sign")
def _limit_sign(values: pd.Series) -> pd.Series:
    distinct, parts = _limit_parts(values, "limit_sign()")
    return distinct.spread(parts[0].replace({"≤": "<=", "≥": ">="}).astype(TEXT))


@FUNCTIONS.add("date")
def _date(values: pd.Series) -> pd.Series:
    if kind_of(values) == "date":
        return values.dt.normalize()
    dates = iso8601.complete_dates(as_kind(values, "text", "date()"))
    _refuse(
        values.notna() & dates.isna(),
        values,
        "which is not a complete date. Derive it with add_date, which can impute.",
    )
    return dates


@FUNCTIONS.add("cutoff", 0, 0)
def _cutoff(index: pd.Index) -> pd.Series:
    """The day of the data cut-off; missing if there is none."""
    return pd.Series(cutoff_day() or pd.NaT, index, DATETIME, name="cutoff()")


@FUNCTIONS.add("as_imputed")
def _as_imputed(values: pd.Series) -> pd.Series:
    """The datetime itself. The call says that an imputed time is meant to count."""
    return as_kind(values, "date", "as_imputed()")
