"""Applies a condition, unless a slip of the keyboard would make it match the wrong records."""

from collections.abc import Iterator, Mapping

import pandas as pd

from adam.dates.cutoff import cutoff_day
from adam.errors import DefinitionError, Problem, suggest
from adam.expression import select
from adam.expression.literals import Known, Value, checking_literals, distinct_values
from adam.expression.quoted import check_quoted
from adam.expression.syntax import parse, walk
from adam.metadata import Variable
from adam.standards import is_usual
from analysis.design.classes import factorize_sorted

_LISTED_FROM_DATA = ("PARAMCD", "PARAM")
"""Their codelists hold what occurs, so they do not tell what may be absent."""


def all_of(*conditions: str | None) -> str | None:
    """The condition that all of these hold."""
    given = [condition for condition in conditions if condition]
    loose = [len(given) > 1 and parse(condition).kind == "or" for condition in given]
    return " and ".join(f"({c})" if b else c for c, b in zip(given, loose, strict=True)) or None


def meets_condition(
    data: pd.DataFrame,
    variables: Mapping[str, Variable],
    condition: str | None,
    allow_empty: bool,
    adsl: pd.DataFrame,
) -> pd.Series:
    """True where the condition holds. Quoted text must be a value that its variable can have.

    A value in ADSL is one, though its subjects may have no record here. Any value may be yet
    to come in a dataset that is empty, or that is cut off.
    """

    def in_adsl(name: str) -> list[Value]:
        return distinct_values(adsl[name]) if name in adsl else []

    allow_empty = allow_empty or data.empty or cutoff_day() is not None
    chosen = select(data, condition)
    problems = []
    quoted = {text for _, text in _quoted_values(condition)}
    for name, text in _quoted_values(condition):
        declared = _declared(variables[name])
        if text in declared:
            continue
        known = [*declared, *factorize_sorted(data[name])[1], *in_adsl(name)]
        if name in _LISTED_FROM_DATA:
            declared = []
        known += ["Y", "N"] * (name.endswith("FL") and not declared)
        if variables[name].type != "text" or not text or text in known:
            continue
        others = [each for each in known if each not in quoted]
        if not declared and known and is_usual(text, others):
            continue
        misspelt = _folded(text) in map(_folded, known)
        if declared or misspelt or not allow_empty:
            remedy = suggest(text, map(str, known))
            if not declared and not misspelt:
                remedy += " If the value may be absent, set allow_empty: true."
            problems.append(Problem(f"{name} is never '{text}'.", condition or "", remedy.strip()))
    DefinitionError.raise_any(problems)
    if condition:
        with checking_literals(lambda _, name: Known(in_adsl(name), _declared(variables[name]))):
            check_quoted(data, parse(condition), may_be_absent=allow_empty)
    return chosen


def _declared(variable: Variable) -> list[str | float]:
    return variable.codelist.values if variable.codelist else []


def _folded(value: object) -> str:
    return "".join(str(value).casefold().split())


def _quoted_values(condition: str | None) -> Iterator[tuple[str, str]]:
    for node in walk(parse(condition)) if condition else ():
        if node.kind == "in" or (node.kind == "compare" and node.value in ("=", "!=")):
            names = [str(side.value) for side in node.operands if side.kind == "name"]
            texts = [str(side.value) for side in node.operands if side.kind == "text"]
            yield from ((name, text) for name in names for text in texts)
