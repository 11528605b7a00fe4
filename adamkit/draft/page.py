"""Write a draft as YAML that a person can read, with each guess as a comment above its rule."""

import json
import re
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from adamkit.study.editor_schema import SCHEMA_FILE

WIDTH = 100
MARK = "# REVIEW: "
Entry = dict[Any, Any]


@dataclass(frozen=True, eq=False)
class Review:
    """A guess. It stands in a list as an item, or in a mapping as a key."""

    text: str

    def __str__(self) -> str:
        return "".join(each if each.isprintable() else " " for each in self.text)


@dataclass(frozen=True)
class Setting:
    """A citation of one of the study's settings."""

    name: str


def review(text: str) -> Entry:
    """To unpack into a mapping."""
    return {Review(text): None}


def literal(text: str) -> str:
    """Text as a condition quotes it."""
    return "'" + text.replace("'", "''") + "'"


def among(name: str, values: Iterable[str], *, negated: bool = False) -> str:
    texts = [literal(value) for value in values]
    if len(texts) == 1:
        return f"{name} {'!=' if negated else '='} {texts[0]}"
    return f"{name} {'not ' * negated}in ({', '.join(texts)})"


def render(document: Entry) -> tuple[str, list[tuple[int, Review]]]:
    """The file's text, and each guess with its line."""
    lines = [f"# yaml-language-server: $schema={SCHEMA_FILE}"]
    reviews = []
    for depth, content in _mapping(document, 0):
        if depth == 0 and len(lines) > 1:
            lines.append("")
        margin = " " * depth
        if isinstance(content, Review):
            reviews.append((len(lines) + 1, content))
            lines += textwrap.wrap(
                str(content), WIDTH, initial_indent=margin + MARK, subsequent_indent=margin + "#   "
            )
        else:
            lines.append(margin + content)
    return "\n".join(lines) + "\n", reviews


def _mapping(entry: Entry, depth: int) -> Iterator[tuple[int, str | Review]]:
    for key, value in entry.items():
        if isinstance(key, Review):
            yield depth, key
        elif value in ({}, []):
            yield depth, f"{_scalar(key)}: {_flow(value)}"
        elif not isinstance(value, dict | list):
            yield depth, f"{_scalar(key)}: {_scalar(value, flow=False)}".rstrip()
        elif (short := _flow(value)) and depth + len(f"{key}: {short}") <= WIDTH and depth:
            yield depth, f"{_scalar(key)}: {short}"
        elif isinstance(value, list) and all(isinstance(item, str) for item in value):
            yield from _words(f"{_scalar(key)}: [", value, depth)
        else:
            yield depth, f"{_scalar(key)}:"
            nested = _items(value, depth + 2) if isinstance(value, list) else None
            yield from nested or _mapping(dict(value), depth + 2)


def _items(items: list[Any], depth: int) -> Iterator[tuple[int, str | Review]]:
    for item in items:
        if isinstance(item, Review):
            yield depth, item
            continue
        short = _flow(item)
        flat = not isinstance(item, dict) or not any(
            isinstance(value, dict) or value is None for value in item.values()
        )
        if short and flat and (depth + len(short) < WIDTH - 1 or not isinstance(item, dict)):
            yield depth, f"- {short}"
        else:
            (_, first), *rest = _mapping(item, depth + 2)
            yield depth, f"- {first}"
            yield from rest


def _words(line: str, words: list[str], depth: int) -> Iterator[tuple[int, str]]:
    margin = depth
    for word in map(_scalar, words):
        if margin + len(line + word) >= WIDTH and not line.endswith("["):
            yield margin, line.rstrip()
            line, margin = "", depth + 2
        line += f"{word}, "
    yield margin, line.removesuffix(", ") + "]"


def _flow(value: Any) -> str:
    """On one line; blank if it holds a comment, or a list of steps or analyses."""
    if isinstance(value, Review):
        return ""
    if isinstance(value, list):
        parts = [_flow(item) for item in value]
        deep = any(isinstance(item, dict) and "{" in _flow(item)[1:] for item in value)
        return f"[{', '.join(parts)}]" if all(parts) and not deep else ""
    if isinstance(value, dict):
        pairs = [(_flow(key), _flow(item)) for key, item in value.items()]
        return "{" + ", ".join(map(": ".join, pairs)) + "}" if all(map(all, pairs)) else ""
    return _scalar(value)


def _scalar(value: Any, flow: bool = True) -> str:
    if isinstance(value, Setting):
        return f"${value.name}"
    if not isinstance(value, str):
        return "" if value is None else json.dumps(value)
    text = value.replace("$", "$$")
    plain = re.fullmatch(rf"[A-Za-z_][A-Za-z0-9_ ()'=<>!./|{'' if flow else ','}-]*(?<! )", text)
    if plain and text.lower() not in ("true", "false", "null"):
        return text
    quoted = json.dumps(text, ensure_ascii=False)
    return "".join(each if each.isprintable() else f"\\U{ord(each):08X}" for each in quoted)
