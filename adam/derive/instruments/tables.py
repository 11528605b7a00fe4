"""Conversion tables and weights, written in the study file or supplied as a source."""

from collections.abc import Sequence

import pandas as pd

from adam.derive.frames import name_of, need
from adam.derive.instruments.declaration import LookupTable, Score, WeightTable
from adam.errors import DataError, DefinitionError
from adam.expression import evaluate, select
from adam.frames.columns import NUMBER, show_records
from adam.rounding import round_half_away

RAW, VALUE = "_raw", "_value"
_DECIMALS = 9


def conversions(score: Score) -> pd.DataFrame:
    """RAW, VALUE and the variables that must match too."""
    if (table := score.lookup_table) is None:
        return pd.DataFrame({RAW: list(score.lookup), VALUE: list(score.lookup.values())})
    return _read(table, table.by, table.raw)


def weights_of(table: WeightTable, parts: Sequence[str]) -> dict[str, pd.DataFrame]:
    """For each part its VALUE, or a VALUE for each RAW answer."""
    rows = _read(table, [table.item], table.answer)
    found = {part: rows[rows[table.item] == part].drop(columns=table.item) for part in parts}
    if lacking := [part for part, own in found.items() if own.empty]:
        raise DataError(f"{name_of(table.source)} has no weight for {', '.join(lacking)}.")
    return found


def _read(table: LookupTable | WeightTable, keys: Sequence[str], raw: str | None) -> pd.DataFrame:
    need(table.source, *keys, raw, table.value)
    rows = table.source[select(table.source, table.where)]
    numbers = {RAW: raw, VALUE: table.value} if raw else {VALUE: table.value}
    read = rows[list(keys)].assign(**{new: _numbers(rows, old) for new, old in numbers.items()})
    read = read.drop_duplicates()
    unclear = read.duplicated([name for name in read if name != VALUE], keep=False)
    if (bad := unclear | read[list(numbers)].isna().any(axis=1)).any():
        shown = show_records(rows.loc[read.index[bad]], [*keys, *numbers.values()])
        raise DataError(
            f"{name_of(table.source)} has rows that are incomplete or disagree: {shown}. "
            "Correct them, or choose the rows with `where`."
        )
    return read


def _numbers(rows: pd.DataFrame, name: str) -> pd.Series:
    """A CSV or Excel file arrives as text."""
    return rows[name] if rows[name].dtype == NUMBER else evaluate(rows, f"number({name})")


def look_up(raw: pd.Series, table: pd.DataFrame, forms: pd.DataFrame, what: str) -> pd.Series:
    """The VALUE of each raw score. One that the table lacks is an error."""
    keys = [name for name in table if name not in (RAW, VALUE)]
    if unlike := [key for key in keys if table[key].dtype != forms[key].dtype]:
        raise DefinitionError(f"{unlike[0]} has another type in the table, so it cannot match.")
    asked = forms[keys].assign(**{RAW: round_half_away(raw, _DECIMALS)})
    table = table.assign(**{RAW: round_half_away(table[RAW], _DECIMALS)})
    found = asked.merge(table, how="left")[VALUE].set_axis(raw.index)
    if (lacking := raw.notna() & found.isna()).any():
        shown = show_records(forms.assign(**{what: raw})[lacking], [*forms, what])
        raise DataError(
            f"The table has no row for {shown}. Add one or, if the value is prorated, set `round`."
        )
    return found
