"""The records on which a rule holds: as a condition, and as method text words it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from adam.errors import DefinitionError
from adam.expression.clauses import as_literal
from adam.expression.syntax import is_condition, parse, walk
from adam.frames.columns import show_value

QUOTED = r"((?<!\w)'(?:[^']|'')*'(?!\w))"


@dataclass(frozen=True)
class Scope:
    condition: str
    """In the language of study files. Blank if a study's own step words its records loosely."""
    words: str

    def within(self, outer: str | None) -> "Scope":
        """The records that also meet another condition."""
        if not outer:
            return self
        first, second = outer, self.words
        if reads_as_condition(outer) and any(node.kind == "or" for node in walk(parse(outer))):
            first = f"({outer})"
        if self.condition and parse(self.condition).kind == "or":
            second = f"({second})"
        is_known = self.condition and reads_as_condition(outer)
        return Scope(both(outer, self.condition) if is_known else "", f"{first} and {second}")


def scope_of(condition: str) -> Scope:
    return Scope(condition if reads_as_condition(condition) else "", condition)


def parameter_scope(code: str) -> Scope:
    return scope_of(f"PARAMCD = {as_literal(code)}")


def value_scope(name: str, value: str | float) -> Scope:
    return Scope(condition_of({name: value}), f"{name} is {_literal(value)}")


def condition_of(values: Mapping[str, str | float]) -> str:
    """That each variable has its value. Blank if a name cannot stand in a condition."""
    condition = " and ".join(f"{name} = {_literal(value)}" for name, value in values.items())
    return condition if reads_as_condition(condition) else ""


def _literal(value: str | float) -> str:
    return as_literal(value) if isinstance(value, str) else show_value(value)


def reads_as_condition(text: str) -> bool:
    try:
        return is_condition(parse(text))
    except DefinitionError:
        return False


def both(first: str | None, second: str) -> str:
    return f"({first}) and ({second})" if first and second else first or second


def scoped_rule(condition: str | None, sentence: str) -> str:
    """A rule that holds only where the condition does."""
    return f"Where {condition}: {as_clause(sentence)}" if condition and sentence else sentence


def as_clause(sentence: str) -> str:
    starts_with_word = re.match("[A-Z][a-z]|A [a-z]", sentence)
    return sentence[0].lower() + sentence[1:] if starts_with_word else sentence


def as_sentence(clause: str) -> str:
    starts_with_function = re.match(r"\w+\(", clause)
    return clause if starts_with_function else clause[:1].upper() + clause[1:]
