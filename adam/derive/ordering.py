"""Choosing records in an order that the study states. A tie is an error, never an accident."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

import numpy as np
import pandas as pd

from adam.derive.arguments import Pick, split_direction
from adam.derive.frames import need
from adam.derive.results import is_result
from adam.errors import DataError
from adam.expression import evaluate, variables_in
from adam.expression.syntax import parse
from adam.expression.text_order import rival_orders
from adam.frames.arrays import Array
from adam.frames.columns import NUMBER, infer_type, show_records
from adam.frames.keys import combine_ranks, group_numbers, keys_of, repeats, sort_order, value_ranks
from adam.frames.noise import without_noise
from adam.warning import warn


def group_ids(data: pd.DataFrame, by: Sequence[str]) -> pd.Series:
    """A number for each group. A missing value is a value like any other."""
    need(data, *by)
    return pd.Series(group_numbers(keys_of(data, by)), data.index, copy=False)


def order_variables(order: Sequence[str]) -> list[str]:
    return variables_in(*(split_direction(key)[0] for key in order))


@dataclass(frozen=True)
class _Key:
    expression: str
    values: pd.Series
    backwards: bool
    missing_first: bool = False

    def codes(self) -> tuple[Array, int]:
        codes, above = value_ranks(self.values)
        codes = codes.astype(np.int64)
        in_order = above - codes if self.backwards else codes
        return np.where(codes == 0, 0 if self.missing_first else above, in_order), above + 1


_Tell = Callable[[pd.DataFrame, list[str]], None]


class _Ranking:
    """Each record's place in its group, from 1 and shared by ties; missing values come behind."""

    def __init__(
        self, data: pd.DataFrame, by: Sequence[str], order: Sequence[str], pick: Pick
    ) -> None:
        self.data, self.pick = data, pick
        self.groups = group_ids(data, by).to_numpy()
        self.stated: list[_Key] = []
        # Noise is consulted only after every stated key, and `check` tells if it then decides.
        self.noisy: list[_Key] = []
        for expression, descending in map(split_direction, order):
            key = _Key(expression, evaluate(data, expression), descending != (pick == "last"))
            if key.values.dtype == NUMBER and infer_type(key.values) == "float":
                merged = pd.Series(without_noise(key.values), data.index)
                if not merged.equals(key.values):
                    self.noisy.append(key)
                    key = replace(key, values=merged)
            self.stated.append(key)
        self.places = self._places([*self.stated, *self.noisy])

    def _places(self, keys: Sequence[_Key]) -> Array:
        groups, size = self.groups, len(self.data)
        parts = [(groups, int(groups.max(initial=0)) + 1)]
        numbers = combine_ranks(chain(parts, (key.codes() for key in keys)), size)
        positions, count = sort_order(numbers), np.arange(size)
        group_start, tie_start = (
            np.maximum.accumulate(np.where(np.diff(each[positions], prepend=-1) != 0, count, 0))
            for each in (groups, numbers)
        )
        places = np.empty(size, dtype="int64")
        places[positions] = tie_start - group_start + 1
        return places

    def check(self, differs: Callable[[Array], Array], picks_one: bool, gaps_matter: bool) -> None:
        """Warn of what decides the result, though the study may not mean it to.

        `differs` tells, from other places, the records on which the result would be another.
        """
        for at, key in enumerate(self.stated):
            for rival, tell in self._rivals(key, picks_one and at == 0, gaps_matter):
                keys = [*self.stated[:at], rival, *self.stated[at + 1 :], *self.noisy]
                if (changed := differs(self._places(keys))).any():
                    tell(self.data[changed], variables_in(key.expression))
                    break
        if self.noisy and (changed := differs(self._places(self.stated))).any():
            warn(
                "order-not-stated",
                f"Records tie on {self.noisy[0].expression} but for floating-point error, which "
                "then decides their order.",
                "Add a variable to `order` that separates them.",
                records=self.data[changed],
                variables=variables_in(*(key.expression for key in self.stated)),
            )

    def _rivals(self, key: _Key, decisive: bool, gaps_matter: bool) -> Iterator[tuple[_Key, _Tell]]:
        for rival in rival_orders(key.values, parse(key.expression), self.data, decisive=decisive):
            yield replace(key, values=rival.places), rival.warn
        # A blank flag means no, and a result that was not measured is neither highest nor lowest.
        names = variables_in(key.expression)
        meant = any(is_result(name) or name.endswith(("FL", "DTYPE")) for name in names)
        if gaps_matter and not meant and key.values.hasnans:
            tell = partial(_warn_of_missing_key, key.expression, self.pick)
            yield replace(key, missing_first=True), tell


def _warn_of_missing_key(key: str, pick: Pick, records: pd.DataFrame, names: list[str]) -> None:
    is_wanted = "is missing" if pick == "first" else "is not missing"
    warn(
        "missing-passed-over",
        f"A record with no {key} may be the {pick}, but another is taken.",
        f"Leave it out with `where`, or place it with coalesce(). To rank it behind the others, "
        f"put `{key} {is_wanted}` before {key} in `order`.",
        records=records,
        variables=names,
    )


def leaders(
    data: pd.DataFrame,
    by: Sequence[str],
    order: Sequence[str],
    pick: Pick = "first",
    *,
    gaps_matter: bool = False,
    read: Sequence[str] | None = None,
) -> pd.DataFrame:
    """The first or last record of each group, with any that tie with it.

    If `gaps_matter`, a record that loses only for want of a sort value draws a warning. Where
    only some variables are `read` from the record, another with the same values is as good.
    """
    need(data, *by)
    if not order:
        return data
    ranking = _Ranking(data, by, order, pick)
    leading = ranking.places == 1

    def differs(places: Array) -> Array:
        others = np.asarray((places == 1) & ~leading)
        if read is not None and others.any():
            answers = keys_of(data, [*by, *read])
            others &= ~np.isin(answers, answers[leading])
        return others

    ranking.check(differs, picks_one=True, gaps_matter=gaps_matter)
    return data[leading]


def choose(
    data: pd.DataFrame,
    by: Sequence[str],
    order: Sequence[str],
    pick: Pick = "first",
    *,
    gaps_matter: bool = False,
) -> pd.DataFrame:
    """The one first or last record of each group."""
    chosen = leaders(data, by, order, pick, gaps_matter=gaps_matter)
    refuse_ties(chosen, repeats(chosen, by or chosen.columns), by, order)
    return chosen


def strict_ranks(data: pd.DataFrame, by: Sequence[str], order: Sequence[str]) -> pd.Series:
    """Each record's place in its group, where no two may tie."""
    ranking = _Ranking(data, by, order, "first")
    places = pd.DataFrame({"group": ranking.groups, "place": ranking.places}, data.index)
    refuse_ties(data, repeats(places, ["group", "place"]), by, order)
    ranking.check(lambda other: other != ranking.places, picks_one=False, gaps_matter=False)
    return places["place"]


def refuse_ties(
    data: pd.DataFrame, tied: pd.Series, by: Sequence[str], order: Sequence[str], remedy: str = ""
) -> None:
    if tied.any():
        shown = [name for name in (*by, *order_variables(order)) if not name.startswith("_")]
        fault = f"tie on {', '.join(order)}" if order else "qualify where one is needed"
        raise DataError(
            f"Records {fault}: {show_records(data[tied], shown, limit=6)}. "
            f"Give an `order` that separates them{remedy}."
        )
