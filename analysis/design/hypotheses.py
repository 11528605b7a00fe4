"""SAS's Type I, II and III estimable functions.

The rows are in SAS's basis (the identity on the term's own free columns), because the
Satterthwaite df of a test with several rows depend on the basis.
"""

from typing import Literal

import numpy as np

from analysis.design.algebra import Array, independent_columns, left_null_space
from analysis.design.classes import ModelTerm
from analysis.design.matrix import Design


def hypothesis(design: Design, term: ModelTerm, kind: Literal[1, 2, 3] = 3) -> Array:
    """Independent rows over the columns of `design.x`; none if the term cannot be tested."""
    if kind == 1:
        functions = _adjusted_for(design, term, design.terms[: design.terms.index(term)])
    else:
        others = tuple(t for t in design.terms if t is not term and not t.contains(term))
        functions = (_adjusted_for if kind == 2 else _type3)(design, term, others)
    return functions[:, design.kept]


def _mask(design: Design, terms: tuple[ModelTerm, ...]) -> np.typing.NDArray[np.bool_]:
    mask = np.zeros(design.root.shape[1], dtype=bool)
    for term in terms:
        mask[term.columns] = True
    return mask


def _adjusted_for(design: Design, term: ModelTerm, others: tuple[ModelTerm, ...]) -> Array:
    before, own = design.root[:, _mask(design, others)], design.root[:, term.columns]
    kept, basis = independent_columns(np.hstack([before, own]))
    free = [index - before.shape[1] for index in kept if index >= before.shape[1]]
    added = basis[:, len(kept) - len(free) :].T
    return np.asarray(np.linalg.solve(added @ own[:, free], added @ design.root))


def _type3(design: Design, term: ModelTerm, others: tuple[ModelTerm, ...]) -> Array:
    """Estimable functions free of the other terms, and orthogonal to the containing terms'."""
    units = design.units
    form = design.general_form * units[design.kept, None] / units
    foreign = form[:, _mask(design, others)]
    # A row that alone fills a foreign column can take no part, which keeps the rest small.
    sole = (foreign != 0).sum(axis=0) == 1
    candidates = ~(foreign[:, sole] != 0).any(axis=1)
    foreign = foreign[candidates]
    foreign = foreign[:, foreign.any(axis=0)]
    free = left_null_space(foreign / np.abs(foreign).max(axis=0, initial=0)) @ form[candidates]
    containing = left_null_space(free[:, term.columns]) @ free
    pivots, basis = independent_columns(free[:, term.columns], np.full(len(term.cells), 10.0))
    functions = basis.T @ free
    if len(containing):
        directions = np.linalg.qr(containing.T)[0]
        functions -= functions @ directions @ directions.T
    functions *= units
    return np.asarray(np.linalg.solve(functions[:, term.columns][:, pivots], functions))
