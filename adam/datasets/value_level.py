"""Which of a variable's rules hold on which records: its value-level metadata.

Records are told apart by parameter and derivation type where there are parameters, and otherwise
by the steps' own conditions.
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from adam.derive.scopes import both, scoped_rule
from adam.errors import AdamkitError
from adam.expression import select, variables_in
from adam.expression.clauses import as_check, as_literal, conjuncts, spelt
from adam.expression.syntax import Node, parse
from adam.frames.keys import (
    distinct_records,
    firsts,
    group_numbers,
    keys_of,
    rows_of_groups,
    value_ranks,
)
from adam.metadata import Codelist

Kind = tuple[str, str]
"""A kind of record: its PARAMCD and DTYPE, blank where missing."""
_KEYS = ("PARAMCD", "DTYPE")
_OF_A_PARAMETER = re.compile(r"PARAM(CD|N|TYP)?|PARCAT\d+|DTYPE|[A-Z]{2}(S?CAT|TESTCD|TEST)")


@dataclass(frozen=True)
class Statement:
    """What one step said of one variable."""

    step: int
    only: str
    """The records that the study gave the step."""
    named: str
    """Those that the step itself says the rule holds on."""
    rule: str
    line: str
    """The rule under its condition, as the variable's whole method has it."""
    sources: tuple[str, ...]
    codelist: Codelist | None = None
    notes: tuple[str, ...] = ()
    """The study's notes that the rule carries."""

    @property
    def where(self) -> str:
        return both(self.only, self.named)

    def value_required(self, name: str) -> str:
        """The one value of this variable on the records that it holds on, or blank."""
        for node in conjuncts(parse(self.where)) if self.where else ():
            check = as_check(node)
            if check and (check.variable, check.comparator) == (name, "EQ"):
                return check.values[0]
        return ""


@dataclass(frozen=True)
class Share:
    """Records on which the same statements hold, and the lines that say so."""

    where: str
    lines: tuple[str, ...]
    statements: tuple[Statement, ...]


@dataclass
class Kinds:
    """The kinds of record in a dataset, and the step that added each."""

    added_by: dict[Kind, int] = field(default_factory=dict)
    _parameters: dict[str, int] = field(default_factory=dict)
    _rows: dict[Kind, Any] = field(default_factory=dict)
    _facts: dict[Kind, dict[str, str]] = field(default_factory=dict)

    def note(self, step: int, data: pd.DataFrame, adds_records: bool) -> None:
        if "PARAMCD" not in data:
            return
        # Records that a step only names, such as those of the source, were there before it.
        step = step if adds_records and self.added_by else -1
        for kind in sorted(_kinds(distinct_records(data, [n for n in _KEYS if n in data]))):
            self.added_by.setdefault(kind, step)
            self._parameters.setdefault(kind[0], step)

    def settle(self, data: pd.DataFrame) -> None:
        """Learn what is the same on all the records of each kind, once the steps have run."""
        if "PARAMCD" not in data or data["PARAMCD"].hasnans:
            return
        self._rows = _rows_by_kind(data)
        self._facts = {kind: {} for kind in self._rows}
        for name in filter(_OF_A_PARAMETER.fullmatch, data):
            values = data[name].array
            codes = value_ranks(data[name])[0]
            for kind, rows in self._rows.items():
                if ((own := codes[rows]) == own[0]).all():
                    value = values[rows[0]] if own[0] else ""
                    if isinstance(value, str | float):
                        self._facts[kind][name] = spelt(value)

    def shares(self, statements: Sequence[Statement], name: str, data: pd.DataFrame) -> list[Share]:
        """Conditions that no record meets two of, or none if one method says it as well."""
        if _OF_A_PARAMETER.fullmatch(name) or not any(each.where for each in statements):
            return []
        read = variables_in(*(each.where for each in statements))
        if not (self._rows and any(map(_OF_A_PARAMETER.fullmatch, read))):
            return _by_condition(statements, name, data)
        shares = self._by_kind(statements, data[name].notna().to_numpy())
        return shares if len(shares) > 1 or name in ("AVAL", "AVALC") else []

    def _by_kind(self, statements: Sequence[Statement], filled: Any) -> list[Share]:
        held: dict[str, dict[str, dict[str, Statement]]] = defaultdict(dict)
        for kind, rows in self._rows.items():
            lines = self._lines(statements, kind)
            if filled[rows].any():
                lines = lines or {each.line: each for each in statements}
            elif not any(
                each.where and line == each.rule and each.step >= self.added_by.get(kind, -1)
                for line, each in lines.items()
            ):
                lines = {}
            held[kind[0]][kind[1]] = lines
        alike: dict[tuple[tuple[str, ...], str | None], list[str]] = defaultdict(list)
        said: dict[tuple[str, ...], dict[Statement, None]] = defaultdict(dict)
        divided = {code for code, own in held.items() if len(set(map(tuple, own.values()))) > 1}
        typed = {(tuple(lines), dtype) for code in divided for dtype, lines in held[code].items()}
        for code, by_type in held.items():
            # A parameter joins those that DTYPE divides if it can, so that a rule is stated once.
            by_dtype = all((tuple(lines), dtype) in typed for dtype, lines in by_type.items())
            for dtype, lines in by_type.items():
                if lines:
                    alike[tuple(lines), dtype if by_dtype else None].append(code)
                    said[tuple(lines)].update(dict.fromkeys(lines.values()))
        return [
            Share(_condition(list(dict.fromkeys(codes)), dtype), lines, tuple(said[lines]))
            for (lines, dtype), codes in alike.items()
        ]

    def _lines(self, statements: Sequence[Statement], kind: Kind) -> dict[str, Statement]:
        makers = {self.added_by.get(kind, -1), self._parameters.get(kind[0], -1)} - {-1}
        adding = set(self.added_by.values()) - {-1}
        holding = []
        for each in statements:
            # A step that adds a kind of record speaks of those records, unless it says otherwise.
            if each.step in adding and each.step not in makers and not each.named:
                continue
            given, named = (
                _truth(parse(condition), self._facts[kind]) if condition else True
                for condition in (each.only, each.named)
            )
            if named is False:
                continue
            if each.step in makers and not given:  # `only` chose what they were made from
                rule = each.rule if named else scoped_rule(each.named, each.rule)
                holding.append((f"{rule} Only records where {each.only} are used.", each))
            elif given is not False:
                holding.append((each.rule if given and named else each.line, each))
        start = max((each.step for _, each in holding if each.step in makers), default=-1)
        return {line: each for line, each in holding if each.step >= start}


def _kinds(data: pd.DataFrame) -> list[Kind]:
    keys = [
        data[n].fillna("").astype(str).tolist() if n in data else [""] * len(data) for n in _KEYS
    ]
    return list(zip(*keys, strict=True))


def _rows_by_kind(data: pd.DataFrame) -> dict[Kind, Any]:
    numbers = group_numbers(keys_of(data, [name for name in _KEYS if name in data]))
    rows = rows_of_groups(numbers)
    return dict(sorted(zip(_kinds(data.take(firsts(numbers))), rows, strict=False)))


def _truth(node: Node, facts: Mapping[str, str]) -> bool | None:
    """None where the facts do not decide it."""
    if node.kind in ("and", "or", "not"):
        parts = [_truth(operand, facts) for operand in node.operands]
        if node.kind == "not":
            return None if parts[0] is None else not parts[0]
        deciding = node.kind == "or"
        return deciding if deciding in parts else None if None in parts else not deciding
    check = as_check(node)
    if check is None or check.variable not in facts or check.comparator not in ("EQ", "NE", "IN"):
        return None
    return (facts[check.variable] in check.values) != (check.comparator == "NE")


def _condition(codes: list[str], dtype: str | None) -> str:
    listed = ", ".join(map(as_literal, codes))
    parameters = f"PARAMCD in ({listed})" if len(codes) > 1 else f"PARAMCD = {listed}"
    if dtype is None:
        return parameters
    return f"{parameters} and DTYPE " + (f"= {as_literal(dtype)}" if dtype else "is missing")


def _by_condition(statements: Sequence[Statement], name: str, data: pd.DataFrame) -> list[Share]:
    groups: dict[str, list[Statement]] = defaultdict(list)
    for each in statements:
        groups[each.where].append(each)
    if len(groups) < 2 or "" in groups or name in variables_in(*groups):
        return []
    try:
        met = np.sum([select(data, condition) for condition in groups], axis=0)
    except AdamkitError:  # a study's own step may word a condition loosely
        return []
    if (met > 1).any() or (data[name].notna() & (met == 0)).any():
        return []
    return [Share(where, tuple(s.rule for s in own), tuple(own)) for where, own in groups.items()]
