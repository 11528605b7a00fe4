"""Pieces of method text."""

from collections.abc import Iterable, Mapping, Sequence

from adam.derive.arguments import split_direction
from adam.frames.columns import show_value


def in_words(items: Iterable[object], word: str = "and") -> str:
    *rest, last = [show_value(item) for item in items] or [""]
    return f"{', '.join(rest)} {word} {last}" if rest else last


def value_phrase(value: object) -> str:
    return f"'{value}'" if isinstance(value, str) else show_value(value)


def where_phrase(condition: str | None) -> str:
    return f" where {condition}" if condition else ""


def order_phrase(order: Sequence[str]) -> str:
    keys = [f"{key} descending" if down else key for key, down in map(split_direction, order)]
    return f" in order of {', then '.join(keys)}" if keys else ""


def otherwise_phrase(value: object) -> str:
    return f"otherwise {value_phrase(value) if value else 'blank'}"


def filled_phrase(names: Sequence[str]) -> str:
    return f"{in_words(names)} {'is' if len(names) == 1 else 'are'} filled"


def assignments(values: Mapping[str, object]) -> str:
    return in_words(f"{name} = {value_phrase(value)}" for name, value in values.items())
