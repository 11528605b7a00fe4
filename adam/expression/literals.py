"""The one check of the values that a study quotes: each must match the data, in every spelling."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from difflib import SequenceMatcher

import pandas as pd

from adam.dates.cutoff import cutoff_day
from adam.errors import some, suggest
from adam.frames.columns import show_value
from adam.frames.spellings import (
    in_one_english,
    is_near_miss,
    is_slip_of,
    is_variant_of,
    plain_spelling,
)
from adam.standards import coding_dictionary, is_usual, passed_over_on_scale
from adam.warning import warn

Value = str | float
_VERBATIM = re.compile(r"(AE|CE|MH|DV|HO)(TERM|MODIFY|DECOD)|(CM|PR)(TRT|MODIFY|DECOD|CLAS|INDC)")
_SIMILAR = 0.75


@dataclass(frozen=True)
class Known:
    """What a build knows of a variable, beyond the records that a step is given."""

    occurring: Collection[Value] = ()
    declared: Collection[Value] = ()
    """The values that the study or a step says that it can have."""


@dataclass(frozen=True)
class _Quoted:
    """One list of values, and the variable that should have them."""

    data: pd.DataFrame
    name: str
    respelt: Callable[[str], str] | None
    in_part: bool
    may_be_absent: bool
    literals: tuple[Value, ...]


Lookup = Callable[[str, str], Known]
"""From the name of a dataset and that of its variable."""


@dataclass
class _Statement:
    lookup: Lookup | None
    quoted: dict[tuple[object, ...], _Quoted] = field(default_factory=dict)


_statement: ContextVar[_Statement | None] = ContextVar("statement", default=None)


@contextmanager
def checking_literals(lookup: Lookup | None = None) -> Iterator[None]:
    """Check what the block's expressions quote, once it ends and all of its lists are known."""
    if _statement.get():
        yield
        return
    statement = _Statement(lookup)
    token = _statement.set(statement)
    try:
        yield
    finally:
        _statement.reset(token)
    told: set[object] = set()
    for quoted in statement.quoted.values():
        beside = (each for each in statement.quoted.values() if each.name == quoted.name)
        named = {literal for each in beside for literal in each.literals}
        dataset = str(quoted.data.attrs.get("name", ""))
        _judge(quoted, named, lookup(dataset, quoted.name) if lookup else Known(), told)


@contextmanager
def without_literal_checks() -> Iterator[None]:
    """For conditions that adamkit itself writes."""
    token = _statement.set(None)
    try:
        yield
    finally:
        _statement.reset(token)


def is_checking_literals() -> bool:
    return _statement.get() is not None


def check_literals(
    data: pd.DataFrame,
    name: str,
    literals: Iterable[Value],
    *,
    may_be_absent: bool = False,
    in_part: bool = False,
    respelt: Callable[[str], str] | None = None,
) -> None:
    """Warn of a literal that the variable never has, or has in another spelling as well.

    If it `may_be_absent`, as a planned visit may, only a near miss draws the warning. `in_part`
    looks for it inside the values, and `respelt` is applied to the values first.
    """
    with checking_literals():
        statement = _statement.get()
        assert statement is not None
        listed = tuple(dict.fromkeys(literals))
        key = data.attrs.get("name"), name, respelt, in_part, may_be_absent, listed
        if key not in statement.quoted or len(data) > len(statement.quoted[key].data):
            statement.quoted[key] = _Quoted(data, name, respelt, in_part, may_be_absent, listed)


def distinct_values(values: pd.Series) -> list[Value]:
    return sorted(value for value in values.unique().tolist() if not pd.isna(value))


def _judge(quoted: _Quoted, named: Collection[Value], known: Known, told: set[object]) -> None:
    """`named` is all that the statement quotes of the variable; `told` has drawn a warning."""
    here = distinct_values(quoted.data[quoted.name])
    anywhere = [*dict.fromkeys([*here, *known.occurring])]
    if not anywhere:
        return
    if len(quoted.literals) > 1 and not quoted.in_part:
        _warn_of_gaps(quoted, [each for each in here if not _matches_any(quoted, named, each)])
    for literal in quoted.literals:
        if (
            isinstance(literal, str) != isinstance(anywhere[0], str)
            or (quoted.name, literal) in told
        ):
            continue
        is_found = any(_matches(quoted, literal, each) for each in anywhere)
        # Another list of the statement may take the other spelling, but cannot mend this one.
        listed = named if is_found else quoted.literals
        unnamed = [each for each in here if not _matches_any(quoted, listed, each)]
        others = [each for each in unnamed if _is_other_spelling(quoted, literal, each, known)]
        if is_found and others:
            _warn_of_other_spellings(quoted, literal, others)
        elif not is_found and (others or not _is_excused(quoted, literal, anywhere, known)):
            unnamed = [each for each in anywhere if not _matches_any(quoted, listed, each)]
            _warn_not_found(quoted, literal, others or _near(quoted, literal, unnamed), anywhere)
        else:
            continue
        told.add((quoted.name, literal))


def _spelt(quoted: _Quoted, value: Value) -> Value:
    return quoted.respelt(value) if quoted.respelt and isinstance(value, str) else value


def _matches(quoted: _Quoted, literal: Value, value: Value) -> bool:
    value = _spelt(quoted, value)
    return str(literal) in str(value) if quoted.in_part else literal == value


def _matches_any(quoted: _Quoted, literals: Collection[Value], value: Value) -> bool:
    if quoted.in_part:
        return any(_matches(quoted, literal, value) for literal in literals)
    return _spelt(quoted, value) in literals


def _is_other_spelling(quoted: _Quoted, literal: Value, value: Value, known: Known) -> bool:
    if not (isinstance(literal, str) and isinstance(value, str)):
        return False
    if quoted.in_part:
        # Only from the start of a word: ALT is not another spelling of a part of Health.
        start = r"\b" if literal[0].isalnum() else ""
        if re.search(start + re.escape(in_one_english(literal)), in_one_english(value)):
            return True
        words, size = value.split(), len(literal.split())
        parts = (" ".join(words[at : at + size]) for at in range(len(words)))
        return any(is_variant_of(literal, part) for part in parts)
    if plain_spelling(literal) == plain_spelling(value):
        return True
    distinct = quoted.name.endswith("CD") or {literal, value} <= {*known.declared}
    return not distinct and is_variant_of(literal, value)


def _near(quoted: _Quoted, literal: Value, values: Iterable[Value]) -> list[Value]:
    """The values of which the literal may be a slip."""
    if not isinstance(literal, str):
        return []
    if not quoted.in_part:
        return [each for each in values if is_near_miss(literal, str(each))]
    sizes = range(max(len(literal) - 1, 3), len(literal) + 2)
    return [
        text
        for text in map(str, values)
        if any(
            is_slip_of(literal, text[word.start() : word.start() + size])
            for word in re.finditer(r"\b\w", text)
            for size in sizes
        )
    ]


def _is_excused(
    quoted: _Quoted, literal: Value, occurring: Collection[Value], known: Known
) -> bool:
    """Whether it is a right value that nobody has."""
    named = quoted.literals
    unnamed = [each for each in occurring if not _matches_any(quoted, named, each)]
    if any(_matches(quoted, literal, each) for each in known.declared):
        strays = (str(each) for each in unnamed if each not in known.declared)
        return not any(_is_similar(str(literal), each) for each in strays)
    if is_usual(literal, [_spelt(quoted, each) for each in unnamed]):
        return True
    found = [each for each in named if any(_matches(quoted, each, one) for one in occurring)]
    if any(plain_spelling(str(each)) == plain_spelling(str(literal)) for each in found):
        return True  # a list of the spellings that the data may have
    if found and not isinstance(literal, str):
        return True  # a list of visits or periods, of which these data have some
    may_come = quoted.may_be_absent or cutoff_day() is not None
    is_open = coding_dictionary(quoted.name) or _VERBATIM.fullmatch(quoted.name)
    return bool(may_come or is_open) and not _near(quoted, literal, unnamed)


def _is_similar(text: str, other: str) -> bool:
    ours, theirs = plain_spelling(text), plain_spelling(other)
    if re.sub(r"\D", "", ours) != re.sub(r"\D", "", theirs):
        return False
    return SequenceMatcher(None, ours, theirs).ratio() >= _SIMILAR


def _shown(value: Value) -> str:
    return f"'{value}'" if isinstance(value, str) else show_value(value)


def _records_with(quoted: _Quoted, values: Collection[Value]) -> pd.DataFrame | None:
    records = quoted.data[quoted.data[quoted.name].isin(values)]
    return records if len(records) else None


def _warn_of_other_spellings(quoted: _Quoted, literal: Value, others: list[Value]) -> None:
    warn(
        "other-spelling",
        f"{_shown(literal)} does not match {some(map(_shown, others))}, "
        f"which {quoted.name} also has.",
        "Name each spelling, compare with upper(), or recode the source's values.",
        records=_records_with(quoted, others),
        variables=[quoted.name],
        values=[show_value(literal)],
    )


def _warn_of_gaps(quoted: _Quoted, unnamed: list[Value]) -> None:
    if gaps := [each for each in unnamed if passed_over_on_scale(quoted.literals, each)]:
        warn(
            "other-spelling",
            f"The list has values of {quoted.name} on both sides of {some(map(_shown, gaps))}, "
            "but leaves that out.",
            "Add it to the list, or accept this with a waiver.",
            records=_records_with(quoted, gaps),
            variables=[quoted.name],
            values=map(show_value, gaps),
        )


def _warn_not_found(
    quoted: _Quoted, literal: Value, near: list[Value], occurring: list[Value]
) -> None:
    name = quoted.name
    if near:
        remedy = f"Did you mean {some(show_value(_spelt(quoted, each)) for each in near)}?"
    else:
        choices = [show_value(_spelt(quoted, each)) for each in occurring]
        offered = suggest(literal, choices) if isinstance(literal, str) else ""
        remedy = (
            f"{offered or f'It has {some(choices, 25)}.'} If the value is right and nobody has it "
            f"yet, list it under {name} in the study's codelists."
        )
    subject = f"{name}, with its case changed," if quoted.respelt else name
    warn(
        "value-not-found",
        f"{subject} {'never contains' if quoted.in_part else 'is never'} {_shown(literal)}.",
        remedy,
        records=_records_with(quoted, near),
        variables=[name],
        values=[show_value(literal)],
    )
