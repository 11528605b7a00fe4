"""What is kept of the data: the ADaM datasets, the domains that they read, and their links."""

from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from adam.datasets.derivation import Derivation
from adam.dates.relative_days import with_day_counts
from adam.derive.links import Link
from adam.expression import select, variables_in
from adam.frames.arrays import in_fewest_bytes, looked_up
from adam.frames.coded_text import CodedText
from adam.frames.columns import show_value
from adam.frames.keys import firsts, group_numbers, keys_of
from adam.frames.packing import Packed, pack, unpack
from adam.metadata import Dataset, Rule
from adamkit.trace import store
from adamkit.trace.links import Origins
from adamkit.trace.store import Array, Stored


def origins_of(derivation: Derivation, dataset: Dataset) -> Stored:
    origins = Origins(derivation, dataset)
    return {
        "links": [_link(link) for link in origins.links() if len(link.pairs.rows)],
        "looked_up": origins.looked_up(),
    }


def contents_entry(dataset: Dataset, columns: Packed, *, is_adam: bool) -> Stored:
    """A dataset's line of the contents. `columns` stand for its data."""
    entry = {
        "name": dataset.name,
        "label": dataset.label,
        "adam": is_adam,
        "records": len(next(iter(columns.values())).codes),
        "one_each": "USUBJID" in columns and unpack(columns, ["USUBJID"])["USUBJID"].is_unique,
    }
    if dataset.given_file:
        entry["file"] = dataset.given_file
    return entry


def write_dataset(
    out: Path, dataset: Dataset, columns: Packed, origins: Stored | None = None
) -> Stored:
    """Gives its line of the contents. `columns` stand for its data. A domain has no origins."""
    entry = contents_entry(dataset, columns, is_adam=origins is not None)
    content = {
        **entry,
        "keys": dataset.keys,
        "comment": dataset.comment,
        "variables": _variables(dataset, columns),
        **(origins or {"links": [], "looked_up": {}}),
    }
    store.write(out, store.dataset_file(dataset.name), content)
    return entry


def write_domain(out: Path, domain: Dataset, blinded: bool, days_since: str | None) -> Stored:
    shown = _keys_only(domain) if blinded else domain
    shown = with_day_counts(shown, days_since) if days_since else shown
    return write_dataset(out, shown, pack(shown.data))


def _keys_only(domain: Dataset) -> Dataset:
    """A value that no dataset shows, such as a remark or a drug level, could tell the arm."""
    kept = {n: v for n, v in domain.variables.items() if n in ("USUBJID", *domain.keys)}
    comment = "The build is blinded, so these records are given by their keys alone."
    return replace(domain, data=domain.data[list(kept)], variables=kept, comment=comment)


def _link(link: Link) -> Stored:
    pairs = {name: in_fewest_bytes(array) for name, array in vars(link.pairs).items()}
    named = {"dataset": link.dataset, "words": link.words, "variables": link.variables}
    return {**named, "exact": bool(link.exact), **pairs}


def _variables(dataset: Dataset, columns: Packed) -> list[Stored]:
    """`codes` has each record's place in `values`, whose first is the missing value.

    `ruled` has its place in `rules`, whose first is the rule of all the records together.
    """
    stored = []

    @cache
    def kinds(*names: str) -> tuple[Array, pd.DataFrame]:
        data = unpack(columns, names)
        numbers = group_numbers(keys_of(data, names))
        return in_fewest_bytes(numbers), data.take(firsts(numbers))

    @cache
    def meeting(where: str, *names: str) -> Array:
        return np.asarray(select(kinds(*names)[1], where))

    for name, variable in dataset.variables.items():
        column = columns[name]
        distinct, codes = (
            column.as_first_seen()
            if isinstance(column, CodedText)
            else (column.values[1:], column.codes)
        )
        entry = {key: getattr(variable, key) for key in ("name", "label", "type", "origin")}
        entry |= {"values": [None, *_plain(pd.Index(distinct))], "codes": codes}
        rules = [Rule("", variable.method, variable.sources), *variable.rules]
        if dataset.given_file:
            entry["origin"] = "Given"
            rules = [Rule("", f"The value is read from {dataset.given_file}, and is not derived.")]
        entry["rules"] = [
            {"method": f"{rule.method}\n{variable.comment}".strip(), "sources": rule.sources}
            for rule in rules
        ]
        read = sorted(variables_in(*(rule.where for rule in variable.rules)))
        if read and set(read) <= set(columns) and len(codes):
            met = [meeting(rule.where, *read) for rule in variable.rules]
            entry["ruled"] = looked_up(
                in_fewest_bytes(np.select(met, range(1, len(met) + 1))), kinds(*read)[0]
            )
        stored.append(entry)
    return stored


def _plain(values: pd.Index) -> list[Any]:
    if values.dtype.kind == "m":
        return [str(value).removeprefix("0 days ") for value in values]
    if values.dtype.kind == "M" or (values.dtype.kind == "f" and np.isinf(values).any()):
        return list(map(show_value, values))
    return list(values.tolist())
