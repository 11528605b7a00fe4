"""The tests of one output as a family, and the choice of the results that enter it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import nan

from adam.dates.cutoff import cutoff_day
from adam.errors import DefinitionError, Problem, some, suggest
from adam.results import Result
from adam.warning import warn
from analysis import basic
from tlf.layout.pivot import Block


def only(results: Sequence[Result], wanted: Mapping[str, Sequence[str]]) -> tuple[Result, ...]:
    """The results at these labels of each dimension. One that lacks a dimension is kept."""
    for dimension, labels in wanted.items():
        found = [_label(result, dimension) for result in results]
        known = dict.fromkeys(filter(None, found))
        is_whole = cutoff_day() is None  # otherwise a label may be yet to come
        if is_whole and known and not known.keys() & labels:
            cause = f"only names {dimension} {', '.join(labels)}, which no result has."
            raise DefinitionError(Problem(cause, remedy=suggest(labels[0], known)))
        if is_whole and not known and any(result.reference for result in results):
            raise DefinitionError(f"only names {dimension}, which is no dimension of the results.")
        if is_whole and known:
            _warn_of_absent(dimension, labels, list(known))
        results = [r for r, at in zip(results, found, strict=True) if at is None or at in labels]
    return tuple(results)


def _warn_of_absent(dimension: str, labels: Sequence[str], known: list[str | None]) -> None:
    if absent := [label for label in labels if label not in known]:
        warn(
            "value-not-found",
            f"only names {dimension} {some(absent)}, which no result has.",
            suggest(absent[0], filter(None, known)),
            variables=[dimension],
            values=absent,
        )


def _label(result: Result, dimension: str) -> str | None:
    if dimension == "arm":
        return str(result.arm.value) if result.arm else None
    return next((level.label for level in result.levels if level.variable == dimension), None)


def adjusted_id(test: Result) -> str:
    return f"{test.id}.1"


def with_false_discovery_rate(blocks: Sequence[Block]) -> tuple[list[Block], list[Result]]:
    """The blocks with adjusted_p beside each p, and those new results.

    An analysis that gave no test still counts once, so that its failure helps no other.
    """
    tests = [[r for r in block.results if r.statistic == "p"] for block in blocks]
    family = [r.value for each in tests for r in each] + [nan] * tests.count([])
    adjusted = iter(basic.benjamini_hochberg(family)["adjusted_p"])
    method = f"Benjamini-Hochberg adjustment over the {len(family)} tests of this output"
    added = [
        [
            replace(
                test,
                id=adjusted_id(test),
                statistic="adjusted_p",
                value=next(adjusted),
                method=method,
                test="",
            )
            for test in each
        ]
        for each in tests
    ]
    pairs = zip(blocks, added, strict=True)
    extended = [replace(block, results=(*block.results, *new)) for block, new in pairs]
    return extended, [result for new in added for result in new]
