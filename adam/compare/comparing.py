"""Find every difference between two datasets."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import repeat
from typing import cast

import numpy as np
import pandas as pd

from adam.compare.matching import Matching, Pair, match
from adam.compare.preparing import prepare, select_where
from adam.compare.result import (
    ATTRIBUTES,
    IGNORABLE,
    KINDS,
    Comparison,
    Difference,
    Ignorable,
    Kind,
    Rows,
    kinds_of,
)
from adam.compare.values import NUMBERS, Tolerance, TypedColumn, align, unequal, within
from adam.errors import DefinitionError, Problem, suggest
from adam.frames.columns import TEXT, plain_dataset
from adam.io.sas import Format
from adam.metadata import Dataset, Variable

_NOT_IN_FRAMES: tuple[Kind, ...] = ("label", "length", "format", "dataset_label")
_LONE_RECORDS: set[Kind] = {"records_only_in_base", "records_only_in_qc"}
_LONE_VARIABLES: set[Kind] = {"variable_only_in_base", "variable_only_in_qc"}
_THREADS = 2  # each holds a copy of two columns


def compare(
    base: Dataset | pd.DataFrame,
    qc: Dataset | pd.DataFrame,
    keys: Sequence[str] | None = None,
    *,
    tolerance: Tolerance | None = None,
    tolerances: Mapping[str, Tolerance] | None = None,
    where: str | None = None,
    ignore: Collection[Ignorable] = (),
) -> Comparison:
    """Compare the records that meet `where`, pairing them by `keys`.

    `keys` default to those of the datasets; with none, records pair by position. `tolerances`, by
    variable, come before `tolerance`, which does not reach names that end in DT, DTM or TM. Kinds
    in `ignore` are left out, as are the attributes that a DataFrame cannot have. Names match in
    any letter case. If `where` or `ignore` leaves nothing to compare, the two do not agree.
    """
    ignored = kinds_of(cast(list[Ignorable], [ignore]) if isinstance(ignore, str) else ignore)
    if not (isinstance(base, Dataset) and isinstance(qc, Dataset)):
        ignored.update(_NOT_IN_FRAMES)
    came_coded = _has_coded_text(base) and _has_coded_text(qc)
    base, qc = prepare(base, qc)
    base, qc = select_where(base, "BASE", where), select_where(qc, "QC", where)
    names = {name.upper(): name for name in base.variables}
    keys = base.keys or qc.keys if keys is None else [keys] if isinstance(keys, str) else keys
    keys = tuple(dict.fromkeys(names.get(key.upper(), key) for key in keys))
    tolerances = {names.get(n.upper(), n): each for n, each in (tolerances or {}).items()}
    shared = [name for name in base.variables if name in qc.variables]
    _check(base, qc, keys, tolerances, ignored)

    pairs = {name: (_column(base, name), _column(qc, name)) for name in shared}
    others = [pairs[name] for name in sorted(shared) if name not in keys]
    rows = match([pairs[key] for key in keys], others, (len(base.data), len(qc.data)))
    found = [*_of_records(rows), *_of_variables(base, qc, shared)]
    tolerated = {}
    with ThreadPoolExecutor(_THREADS) as pool:
        bounds = [tolerances.get(name, _general(name, tolerance)) for name in pairs]
        results = list(pool.map(_differing, pairs.values(), repeat(rows), bounds))
    for name, (differing, forgiven) in zip(pairs, results, strict=True):
        if len(differing):
            found.append(
                Difference(
                    "values", name, base_rows=rows.base[differing], qc_rows=rows.qc[differing]
                )
            )
        if forgiven:
            tolerated[name] = forgiven
    hidden = {each.kind for each in found} & ignored
    found = sorted((d for d in found if d.kind not in ignored), key=lambda d: KINDS.index(d.kind))
    in_order = bool((np.diff(rows.qc[np.argsort(rows.base)]) > 0).all())
    if not came_coded:
        base, qc = plain_dataset(base), plain_dataset(qc)
    result = Comparison(
        base, qc, tuple(found), keys, len(rows.base), tuple(shared), tolerated, in_order
    )
    return replace(result, why_not_compared=_why_not_compared(result, where, ignored, hidden))


def _has_coded_text(side: Dataset | pd.DataFrame) -> bool:
    """Only the command gives such, and it has no need of plain text, which takes more memory."""
    return TEXT in (side.data if isinstance(side, Dataset) else side).dtypes.tolist()


def _general(name: str, tolerance: Tolerance | None) -> Tolerance | None:
    """A date or a time has no tolerance, also where its file holds it as a plain number."""
    is_loose = tolerance and (tolerance.absolute or tolerance.relative)
    return None if is_loose and name.upper().endswith(("DT", "TM")) else tolerance


def _why_not_compared(
    result: Comparison, where: str | None, ignored: set[Kind], hidden: set[Kind]
) -> str:
    """`hidden` are the ignored kinds that occur. Those not ignored speak for themselves."""
    shared = set(result.compared_variables)
    if where and not len(result.base.data) and not len(result.qc.data):
        return f"No record meets {where}."
    if ignored >= {"values", *_LONE_RECORDS, *_LONE_VARIABLES, *ATTRIBUTES}:
        return "Every kind of difference between the two is ignored."
    if not shared and hidden & _LONE_VARIABLES:
        return "BASE and QC have no variable in common."
    if "values" in ignored:  # as when a dataset is set against an empty shell
        return ""
    if not result.matched_records and hidden & _LONE_RECORDS:
        return "No record of BASE pairs with one of QC."
    if shared <= set(result.keys) and hidden >= _LONE_VARIABLES:
        return "BASE and QC have only their keys in common."
    return ""


def _check(
    base: Dataset,
    qc: Dataset,
    keys: Sequence[str],
    tolerances: Collection[str],
    ignore: Collection[str],
) -> None:
    problems = [
        Problem(f"The key {key} is not in {side}.", remedy=suggest(key, dataset.variables))
        for side, dataset in (("BASE", base), ("QC", qc))
        for key in keys
        if key not in dataset.variables
    ]
    numeric = [n for each in (base, qc) for n, v in each.variables.items() if v.type in NUMBERS]
    problems += [
        Problem(
            f"{name} has a tolerance, but is no numeric variable.", remedy=suggest(name, numeric)
        )
        for name in tolerances
        if name not in numeric
    ]
    problems += [
        Problem(f"{kind} is no kind of difference.", remedy=suggest(kind, IGNORABLE))
        for kind in sorted(ignore)
        if kind not in KINDS
    ]
    DefinitionError.raise_any(problems)


def _column(dataset: Dataset, name: str) -> TypedColumn:
    return TypedColumn(dataset.data[name], dataset.variables[name].type)


def _differing(pair: Pair, rows: Matching, tolerance: Tolerance | None) -> tuple[Rows, int]:
    """Which pairs differ, and how many more would but for the tolerance."""
    aligned = align(*pair)
    base, qc = aligned.base.take(rows.base), aligned.qc.take(rows.qc)
    unreadable = aligned.base_unreadable[rows.base] | aligned.qc_unreadable[rows.qc]
    differing = np.flatnonzero(unequal(base, qc) | unreadable)
    if not aligned.are_numbers:
        return differing, 0
    close = within(base.to_numpy()[differing], qc.to_numpy()[differing], tolerance)
    return differing[~close], int(close.sum())


def _of_records(rows: Matching) -> Iterator[Difference]:
    candidates = (
        Difference("duplicate_keys_in_base", base_rows=rows.duplicates_in_base),
        Difference("duplicate_keys_in_qc", qc_rows=rows.duplicates_in_qc),
        Difference("records_only_in_base", base_rows=rows.only_in_base),
        Difference("records_only_in_qc", qc_rows=rows.only_in_qc),
    )
    return (each for each in candidates if each.count)


def _of_variables(base: Dataset, qc: Dataset, shared: list[str]) -> Iterator[Difference]:
    yield from (Difference("variable_only_in_base", n) for n in base.variables if n not in shared)
    yield from (Difference("variable_only_in_qc", n) for n in qc.variables if n not in shared)
    for name in shared:
        left, right = _attributes(base.variables[name]), _attributes(qc.variables[name])
        for kind in left:
            if kind in right and left[kind] != right[kind]:
                yield Difference(kind, name, left[kind], right[kind])
    # One variable out of place is one difference, though it shifts all the others.
    theirs = [name for name in qc.variables if name in shared]
    runs = SequenceMatcher(None, shared, theirs, autojunk=False).get_matching_blocks()
    in_place = {name for start, _, size in runs for name in shared[start : start + size]}
    for place, name in enumerate(shared):
        if name not in in_place and theirs[place] != name:
            yield Difference("order", name, str(place + 1), str(theirs.index(name) + 1))
    if base.label.rstrip() != qc.label.rstrip():
        yield Difference("dataset_label", "", base.label, qc.label)


def _attributes(variable: Variable) -> dict[Kind, str]:
    display = variable.display_format
    attributes: dict[Kind, str] = {
        "type": "number" if variable.type in NUMBERS else variable.type,
        "label": variable.label.rstrip(),
        "format": str(Format.parse(display) or display),
    }
    if variable.length:
        attributes["length"] = str(variable.length)
    return attributes
