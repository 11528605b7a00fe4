"""Pieces of method text."""

from collections.abc import Iterable, Mapping, Sequence

from adam.derive.arguments import split_direction
from adam.frames.columns import show_value


def listed(items: Iterable[object], word: str = "and") -> str:
    *rest, last = [show_value(item) for item in items] or [""]
    return f"{', '.join(rest)} {word} {last}" if rest else last


def quoted(value: object) -> str:
    return f"'{value}'" if isinstance(value, str) else show_value(value)


def where_phrase(condition: str | None) -> str:
    return f" where {condition}" if condition else ""


def order_phrase(order: Sequence[str]) -> str:
    keys = [f"{key} descending" if down else key for key, down in map(split_direction, order)]
    return f" in order of {', then '.join(keys)}" if keys else ""


def otherwise_phrase(value: object) -> str:
    return f"otherwise {quoted(value) if value else 'blank'}"


def filled_phrase(names: Sequence[str]) -> str:
    return f"{listed(names)} {'is' if len(names) == 1 else 'are'} filled"


def assignments(values: Mapping[str, object]) -> str:
    return listed(f"{name} = {quoted(value)}" for name, value in values.items())
