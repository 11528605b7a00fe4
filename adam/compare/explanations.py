"""Accept differences for a stated reason: those that were examined, and no others."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import Field, StringConstraints

from adam.compare.result import KINDS, Comparison, Difference, Kind, Lapse
from adam.compare.values import TypedColumn, spelt
from adam.errors import located
from adam.expression import Condition, select
from adam.frames.columns import NUMBER, infer_type
from adam.io.spelling import map_distinct
from adam.settings import ONE_OR_MORE, Names, Settings

_DIGITS = 16
_APART = "\x1f"


class Explanation(Settings):
    """Differences that someone has examined and accepted."""

    reason: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
    """Why they are acceptable."""
    kind: Annotated[list[Kind], ONE_OR_MORE, Field(min_length=1)]
    """One kind of difference, or several."""
    variables: Names = []
    """Only in these variables, each of which must differ."""
    where_base: Condition | None = None
    """Only where BASE's record meets this."""
    where_qc: Condition | None = None
    """Only where QC's record meets this."""
    count: int | None = None
    """How many differences were examined."""
    fingerprint: str | None = None
    """A hash of their keys and values, which a comparison prints if it is absent."""

    @property
    def _names_them_all(self) -> bool:
        """It can match only what it spells out, so it needs no fingerprint."""
        kind, *more = self.kind
        named = kind.startswith("variable_only") and bool(self.variables)
        return not more and (named or kind.startswith("dataset_only"))


def explain(comparison: Comparison, explanations: Sequence[Explanation]) -> Comparison:
    """Give differences their reasons. Each explanation chooses from what earlier ones left.

    One that does not match exactly what it was written for explains nothing, and is a lapse.
    """
    left, settled, lapses = list(comparison.differences), [], list(comparison.lapses)
    for position, explanation in enumerate(explanations):
        with located(f"explanation {position + 1}"):
            parts = [_split(comparison, each, explanation) for each in left]
        chosen = [taken for taken, _ in parts if taken]
        left = [rest for _, rest in parts if rest]
        if cause := _objection(comparison, chosen, explanation):
            lapses.append(Lapse(position, explanation.reason, cause))
            # Later explanations still do not see these, or one lapse would cause others.
            chosen = [replace(each, reason="") for each in chosen]
        settled += chosen
    differences = sorted([*left, *settled], key=lambda each: KINDS.index(each.kind))
    return replace(comparison, differences=tuple(differences), lapses=tuple(lapses))


def _split(
    comparison: Comparison, difference: Difference, explanation: Explanation
) -> tuple[Difference | None, Difference | None]:
    """The part of a difference that the explanation speaks of, and the rest."""
    names = {name.upper() for name in explanation.variables}
    if difference.reason or difference.kind not in explanation.kind:
        return None, difference
    if names and difference.variable.upper() not in names:
        return None, difference
    meets = np.ones(difference.count, bool)
    for side, dataset, rows, condition in (
        ("BASE", comparison.base, difference.base_rows, explanation.where_base),
        ("QC", comparison.qc, difference.qc_rows, explanation.where_qc),
    ):
        if condition and rows is None:
            return None, difference
        if condition:
            data = dataset.data.copy(deep=False)
            data.attrs["name"] = side
            meets &= select(data, condition).to_numpy(bool)[rows]

    def part(chosen: np.ndarray, reason: str) -> Difference | None:
        base, qc = (
            None if rows is None else rows[chosen]
            for rows in (difference.base_rows, difference.qc_rows)
        )
        return (
            replace(difference, base_rows=base, qc_rows=qc, reason=reason) if chosen.any() else None
        )

    return part(meets, explanation.reason), part(~meets, "")


def _objection(comparison: Comparison, chosen: list[Difference], explanation: Explanation) -> str:
    if not chosen:
        return "It matches no difference. Remove it."
    variables, kinds = {d.variable.upper() for d in chosen}, {d.kind for d in chosen}
    idle = [name for name in explanation.variables if name.upper() not in variables]
    idle += [kind for kind in explanation.kind if kind not in kinds]
    if idle:
        return f"It matches no difference in {', '.join(idle)}. Take that out of it."
    stated = explanation.count, explanation.fingerprint
    if explanation._names_them_all and stated == (None, None):
        return ""
    count, mark = sum(each.count for each in chosen), _fingerprint(comparison, chosen)
    if stated == (count, mark):
        return ""
    if None in stated:
        cause = "It does not yet say which differences were examined."
    elif count != explanation.count:
        cause = f"It was written for {explanation.count:,}, and now matches {count:,}."
    else:
        cause = "It matches as many differences as it was written for, but not the same ones."
    return f"{cause} If the reason holds for all, give it count: {count}, fingerprint: {mark}"


def _fingerprint(comparison: Comparison, differences: list[Difference]) -> str:
    """Of what differs and how. It ignores the order of keyed records, and the files' formats."""
    lines = []
    for each in differences:
        start = _APART.join([each.kind, each.variable.upper(), each.base, each.qc])
        if not each.has_records:
            lines.append(start)
            continue
        records = comparison.records(each)
        if comparison.keys:
            records = records.drop(columns=["BASE row", "QC row"], errors="ignore")
        texts = [_text(values).fillna("").tolist() for _, values in records.items()]
        lines += [_APART.join([start, *cells]) for cells in zip(*texts, strict=True)]
    return hashlib.sha256("\x1e".join(sorted(lines)).encode()).hexdigest()[:_DIGITS]


def _text(values: pd.Series) -> pd.Series:
    if values.dtype.kind in "fi":  # the last digits of a fraction vary between machines
        numbers = values.astype(NUMBER) + 0.0
        return map_distinct(numbers, lambda x: f"{x:.0f}" if x % 1 == 0 else f"{x:.12g}")
    return spelt(TypedColumn(values, infer_type(values)))
