"""What a check is, and the kinds of rule that several checks share.

A check reads a dataset's metadata and yields the rules that apply to it. A rule then looks at the
records. That split lets one definition serve as a pandera check and as a finding with samples.
"""

import operator
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce

import pandas as pd

from adam.frames.keys import combine_ranks, firsts, value_ranks
from adam.metadata import Dataset, DatasetClass

RecordTest = Callable[[pd.DataFrame], pd.Series]
NUMERIC = ("integer", "float")
PARAMETER_KINDS: tuple[DatasetClass, ...] = ("BDS", "TTE")
OCCURRENCE_KINDS: tuple[DatasetClass, ...] = ("OCCDS", "AE")


@dataclass(frozen=True)
class Prohibition:
    """Something that must not happen to these variables."""

    cause: str
    variables: tuple[str, ...] = ()
    broken: RecordTest | None = None
    """Marks the offending records. None when the metadata alone break the rule."""
    remedy: str = ""
    warning: bool = False
    about: str = ""
    """The variable whose metadata are at fault."""
    unchecked: bool = False
    """Not a fault: `cause` says what could not be checked, and why."""
    fails_schema: bool = False
    """Though only a warning in a build, it is an error to the schemas of the standard datasets."""


class NeverNull(Prohibition):
    """The rule that pandera states as a column that is not nullable."""


def cannot_check(cause: str, only: str = "") -> Prohibition:
    """`only` is the variable left out, if the check still runs on the others."""
    return Prohibition(cause, about=only, unchecked=True)


@dataclass(frozen=True)
class Check:
    """A named source of rules. `number` is blank for those that only hold data to metadata."""

    name: str
    number: int | None
    rules: Callable[[Dataset], Iterable[Prohibition]]
    kinds: tuple[DatasetClass, ...] = ()
    """The kinds of dataset it applies to; all of them if empty."""

    def applies_to(self, dataset: Dataset) -> bool:
        return self.applies_to_kind(dataset.kind)

    def applies_to_kind(self, kind: DatasetClass | None) -> bool:
        return not self.kinds or kind in self.kinds

    @property
    def entry(self) -> str:
        """Its id in the catalogue."""
        return str(self.number or self.name)

    @property
    def id(self) -> str:
        return f"{self.number} {self.name}" if self.number else self.name


def check(
    number: int | None, *kinds: DatasetClass
) -> Callable[[Callable[[Dataset], Iterable[Prohibition]]], Check]:
    """Make a check that bears the function's name."""
    return lambda rules: Check(rules.__name__.replace("_", "-"), number, rules, kinds)


def checks_in(namespace: dict[str, object]) -> list[Check]:
    return [item for item in namespace.values() if isinstance(item, Check)]


def names_matching(dataset: Dataset, pattern: str, *types: str) -> list[str]:
    """The variables whose whole name fits the pattern, of these types if any are given."""
    return [
        name
        for name, variable in dataset.variables.items()
        if re.fullmatch(pattern, name) and (not types or variable.type in types)
    ]


def has(dataset: Dataset, names: Iterable[str], *types: str) -> bool:
    """Whether all these variables exist, with one of these types if any are given."""
    found = (dataset.variables.get(name) for name in names)
    return all(each and (not types or each.type in types) for each in found)


def present(dataset: Dataset, *names: str) -> tuple[str, ...]:
    return tuple(name for name in names if name in dataset.variables)


def absent(dataset: Dataset, name: str, needed_by: str) -> Iterator[Prohibition]:
    if name not in dataset.variables:
        yield Prohibition(
            f"{needed_by} needs the variable {name}", remedy=f"Add {name}.", about=name
        )


def readable(
    dataset: Dataset, subject: str, names: Iterable[str], *types: str
) -> Iterator[Prohibition]:
    """Says so if `subject` cannot be checked for want of these variables, with these types."""
    if lacking := [name for name in names if not has(dataset, [name], *types)]:
        wanted = {(): "", NUMERIC: "numeric "}.get(types, f"{' or '.join(types)} ")
        yield cannot_check(f"{subject} was not checked: there is no {wanted}{', '.join(lacking)}")


def family(type_: str) -> str:
    """The two types that SAS, and so the standards, know."""
    return "text" if type_ == "text" else "numeric"


def only_values(
    name: str, values: Sequence[object], cause: str, remedy: str = "", warning: bool = False
) -> Prohibition:
    return Prohibition(
        cause, (name,), lambda d: d[name].notna() & ~d[name].isin(values), remedy, warning
    )


def never_null(name: str) -> Prohibition:
    return NeverNull(f"{name} is missing", (name,), lambda d: d[name].isna(), "It needs a value.")


def filled_only_with(name: str, *others: str) -> Prohibition:
    """Where `name` is filled, so is at least one of the others."""
    return Prohibition(
        f"{name} is filled without {' or '.join(others)}",
        (name, *others),
        lambda d: reduce(operator.and_, (d[other].isna() for other in others), d[name].notna()),
    )


def determines(key: str, value: str, within: tuple[str, ...] = ()) -> Prohibition:
    """Among the records that fill both, each `key` has one `value`."""
    groups = list(dict.fromkeys((*within, key)))

    def broken(data: pd.DataFrame) -> pd.Series:
        if not _has_rivals(data, groups, key, value):
            return pd.Series(False, index=data.index)
        filled = data[[*groups, value]].dropna(subset=[key, value])
        # The commonest value is probably the right one, so name the records with another.
        counts = filled.groupby([*groups, value], dropna=False)[value].transform("size")
        by_group = [filled[name] for name in groups]
        most = counts.groupby(by_group, dropna=False).transform("max")
        on_top = (counts == most).groupby(by_group, dropna=False).transform("sum")
        return ((counts < most) | (on_top > most)).reindex(data.index, fill_value=False)

    scope = f" within {' and '.join(within)}" if within else ""
    return Prohibition(f"One {key} has more than one {value}{scope}", (*groups, value), broken)


def _has_rivals(data: pd.DataFrame, groups: Sequence[str], key: str, value: str) -> bool:
    """Whether a group has two values, among the records that fill `key` and `value`."""
    filled = pd.notna(data[key].array) & pd.notna(data[value].array)
    parts = [
        (codes[filled], above)
        for codes, above in (value_ranks(data[name]) for name in (*groups, value))
    ]
    pairs = firsts(combine_ranks(parts, int(filled.sum())))
    return len(
        firsts(combine_ranks(((codes[pairs], n) for codes, n in parts[:-1]), len(pairs)))
    ) < len(pairs)


def one_to_one(first: str, second: str, within: tuple[str, ...] = ()) -> Iterator[Prohibition]:
    yield determines(first, second, within)
    yield determines(second, first, within)


def differs(left: pd.Series, right: pd.Series) -> pd.Series:
    """Unequal, where two missing values are equal."""
    return (left != right) & (left.notna() | right.notna())
