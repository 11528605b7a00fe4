"""The scores of one instrument, on all its forms at once."""

from dataclasses import dataclass
from math import inf

import numpy as np
import pandas as pd

from adam.derive.instruments import limits, tables
from adam.derive.instruments.answers import Forms
from adam.derive.instruments.declaration import Limits, Score
from adam.derive.variables import first_match
from adam.errors import DataError, DefinitionError
from adam.expression import compare, evaluate, select
from adam.expression.syntax import parse, walk
from adam.expression.values import as_kind
from adam.frames.columns import TEXT, show_records
from adam.frames.noise import merge_near
from adam.rounding import round_half_away
from adam.warning import warn


@dataclass(frozen=True, eq=False)
class Component:
    """An item or a score."""

    values: pd.Series
    limits: Limits
    counted: frozenset[str]
    """The items that NITEMS counts."""
    read: frozenset[str]
    """The items on which its value depends."""


class Scorer:
    """Scores in the order of their declaration, so that each can use those before it."""

    def __init__(self, forms: Forms, identities: pd.DataFrame) -> None:
        """`identities` has a row for each form, with the variables that name it."""
        self.instrument = forms.instrument
        self.present = forms.present
        self.identities = identities
        self.parts = {
            code: Component(values, self.instrument.answers[code].limits, own, own)
            for code, values in forms.points().items()
            for own in [frozenset([code])]
        }

    def score(self, code: str) -> pd.DataFrame:
        """The score's variables, for each form that has a record of one of its items."""
        score = self.instrument.scores[code]
        values, scale = self._raw(code, score)
        if score.lookup or score.lookup_table:
            table = tables.conversions(score)
            values = tables.look_up(values, table, self.identities, "raw")
            possible = table[tables.VALUE][table[tables.RAW].between(*scale)]
            scale = (possible.min(), possible.max()) if len(possible) else limits.UNKNOWN
        if score.zero_if:
            values = values.mask(select(self._table(code), score.zero_if), 0.0)
            scale = min(scale[0], 0), max(scale[1], 0)
        if score.formula:
            self._warn_of_undefined(code, score.formula, values)
        if score.range:
            low, high = score.range
            scale = -inf if low is None else low, inf if high is None else high
            self._refuse_outside(values, scale)
        part = self.parts[code] = Component(
            values,
            scale,
            frozenset().union(*(self.parts[each].counted for each in self.instrument.parts(code))),
            frozenset().union(*(self.parts[each].read for each in self.instrument.reads(code))),
        )
        answered = sum((self.parts[item].values.notna() for item in part.counted), 0)
        low, high = (np.nan if abs(limit) == inf else float(limit) for limit in scale)
        made = pd.DataFrame({"AVAL": values, "NITEMS": answered, "SCALELO": low, "SCALEHI": high})
        if score.categories:
            made["AVALCAT1"] = self._categories(values, score)
        return made[self.present[list(part.read)].any(axis=1)]

    def _table(self, code: str) -> pd.DataFrame:
        return pd.DataFrame({name: self.parts[name].values for name in self.instrument.reads(code)})

    def _raw(self, code: str, score: Score) -> tuple[pd.Series, Limits]:
        names = self.instrument.parts(code)
        if score.formula:
            tree = parse(score.formula)
            values = as_kind(evaluate(self._table(code), tree), "number", "A score")
            scale = limits.of_formula(tree, {n: part.limits for n, part in self.parts.items()})
            used = [str(node.value) for node in walk(tree) if node.kind == "name"]
        else:
            terms, ranges = self._terms(code, score, names)
            values, scale = (
                _statistic(score, terms, ranges),
                limits.of_statistic(score.kind, ranges),
            )
            used = names
        items = [item for name in used for item in self.parts[name].read]
        if len(items) > len(set(items)):
            # Parts that share an item cannot always reach their extremes together.
            scale = limits.UNKNOWN
        enough = self._table(code)[names].count(axis=1) >= self.instrument.fewest(code)
        values = values.where(enough) + score.constant
        # A difference inherits the noise of its parts.
        size = 0.0 if score.product else np.nan_to_num(self._table(code).abs().max().max())
        values = _rounded(pd.Series(merge_near(values, size), values.index), score.round)
        low, high = _rounded(pd.Series(scale) + score.constant, score.round)
        return values, (low, high)

    def _terms(
        self, code: str, score: Score, names: list[str]
    ) -> tuple[pd.DataFrame, list[Limits]]:
        """What each part adds, and the limits of that."""
        factors = self.instrument.weights(code)
        table = score.weight_table
        supplied = tables.weights_of(table, names) if table else {}
        terms, ranges = {}, []
        for name in names:
            part, rows = self.parts[name], supplied.get(name)
            if rows is not None and tables.RAW in rows:
                terms[name] = tables.look_up(part.values, rows, self.identities, name)
                ranges.append((rows[tables.VALUE].min(), rows[tables.VALUE].max()))
            else:
                factor = factors.get(name, 1.0) if rows is None else rows[tables.VALUE].item()
                terms[name] = part.values * factor
                ranges.append(limits.combine_limits(part.limits, "*", (factor, factor)))
        return pd.DataFrame(terms), ranges

    def _warn_of_undefined(self, code: str, formula: str, values: pd.Series) -> None:
        if any(node.kind == "missing" for node in walk(parse(formula))):
            return
        warn(
            "left-missing",
            f"{code} is missing though all its parts have a value, as after a division by 0.",
            "Say what the score is there, with `zero_if` or in `formula`.",
            records=self.identities[values.isna() & self._table(code).notna().all(axis=1)],
            variables=["AVAL", *self.identities],
            values=[code],
        )

    def _shown(self, values: pd.Series, rows: pd.Series) -> str:
        return show_records(self.identities.assign(AVAL=values)[rows], [*self.identities, "AVAL"])

    def _refuse_outside(self, values: pd.Series, scale: Limits) -> None:
        low, high = (pd.Series(limit, index=values.index, dtype=float) for limit in scale)
        if (outside := compare(values, "<", low) | compare(values, ">", high)).any():
            raise DataError(
                f"The score is outside its range on {self._shown(values, outside)}. "
                "Correct the data, or `range`."
            )

    def _categories(self, values: pd.Series, score: Score) -> pd.Series:
        scored = self.identities.assign(AVAL=values)
        matches = {
            label: select(scored, condition) & values.notna()
            for label, condition in score.categories.items()
        }
        labels = first_match(scored, matches, list(scored), "Make the conditions exclusive.")
        if (left := values.notna() & labels.isna()).any():
            raise DataError(f"No category holds {self._shown(values, left)}. Close the gap.")
        return labels.astype(TEXT)


def _statistic(score: Score, terms: pd.DataFrame, ranges: list[Limits]) -> pd.Series:
    if score.kind != "sum":
        return terms.agg("prod" if score.product else score.kind, axis=1).astype(float)
    total, answered = terms.sum(axis=1), terms.notna()
    if score.fill == "mean":
        filled = total * len(ranges) / answered.sum(axis=1)
    elif score.fill == "prorate":
        lows, highs = np.array(ranges).T
        if not np.isfinite(spans := highs - lows).all():
            raise DefinitionError("`fill: prorate` needs the lowest and highest of every part.")
        above = total - answered.mul(lows).sum(axis=1)
        filled = lows.sum() + above * spans.sum() / answered.mul(spans).sum(axis=1)
    else:
        return total
    return total.where(answered.all(axis=1), filled)


def _rounded(values: pd.Series, way: str | None) -> pd.Series:
    if way is None:
        return values
    # A prorated 21.000000000000004 is 21, and must not go up to 22.
    clean = round_half_away(values, 9)
    if way == "nearest":
        return round_half_away(clean)
    return np.ceil(clean) if way == "up" else np.floor(clean)
