"""Loss of rank in a design, told in the user's terms."""

from collections.abc import Iterable, Mapping

import numpy as np

from adam.errors import Problem, some
from adam.frames.columns import show_value
from analysis.design.algebra import Array, independent_columns
from analysis.design.classes import Factor, ModelTerm, combine
from analysis.errors import FitError


def diagnose_aliasing(
    terms: tuple[ModelTerm, ...],
    factors: Mapping[str, Factor],
    kept: list[int],
    general_form: Array,
) -> tuple[str, ...]:
    """Stop at a term that others wholly explain; describe any lesser loss of rank."""
    single = [name for name, factor in factors.items() if len(factor.levels) == 1]
    warnings = [
        f"{name} has only the level {show_value(factors[name].levels[0])}, so it has no effect."
        for name in single
    ]
    problems = []
    owner = np.repeat(np.arange(len(terms)), [len(term.cells) for term in terms])
    for index, term in enumerate(terms):
        if any(t.contains(term) for t in terms[:index]):
            continue
        empty = _empty_cells(term, terms, factors)
        if empty:
            warnings.append(
                f"{term.name} has no record at {empty}; what needs it is not estimable."
            )
        rank = int((owner[kept] == index).sum())
        # Margins shared with any earlier term are expected to be aliased.
        margins = _shared_margins(term, terms[:index])
        expected = len(term.cells) - len(independent_columns(margins)[0])
        if rank >= expected:
            continue
        involved = owner[kept][np.abs(general_form[:, term.columns]).sum(axis=1) > 0]
        others = [terms[i] for i in np.unique(involved) if i != index]
        named = [t.name for t in others if (t.classes or t.covariates) and not term.contains(t)]
        cause = f"is aliased with {some(named)}" if named else "does not vary"
        if rank == 0:
            remedy = "Remove it from the model."
            problems.append(Problem(f"{term.name} {cause} in the records analysed.", remedy=remedy))
        else:
            warnings.append(
                f"{term.name} {cause} in part, and keeps {rank} of its {expected} degrees of "
                "freedom; what needs the others is not estimable."
            )
    FitError.raise_any(problems)
    return tuple(warnings)


def _shared_margins(term: ModelTerm, earlier: Iterable[ModelTerm]) -> Array:
    """Indicators, over a term's cells, of each margin that an earlier term already spans."""
    margins = [np.zeros((len(term.cells), 0))]
    for other in earlier:
        if sorted(other.covariates) == sorted(term.covariates):
            shared = [term.cells[:, i] for i, n in enumerate(term.classes) if n in other.classes]
            cell, example = combine(shared, len(term.cells))
            margins.append(np.eye(len(example))[cell])
    return np.hstack(margins)


def _empty_cells(term: ModelTerm, terms: Iterable[ModelTerm], factors: Mapping[str, Factor]) -> str:
    """The combinations that a crossed term lacks. A nested term lacks most, by design."""
    shape = [len(factors[name].levels) for name in term.classes]
    mains = {t.classes[0] for t in terms if len(t.classes) == 1}
    nested = bool(mains & set(term.classes)) and len(term.cells) == max(shape, default=1)
    if term.covariates or nested or not len(term.cells) < np.prod(shape, dtype=float) < 1e6:
        return ""
    absent = np.ones(shape, dtype=bool)
    absent[tuple(term.cells.T)] = False
    cells = np.argwhere(absent)
    texts = [
        " ".join(
            f"{name}={show_value(factors[name].levels[code])}"
            for name, code in zip(term.classes, cell, strict=True)
        )
        for cell in cells[:5]
    ]
    return some(texts, total=len(cells))
