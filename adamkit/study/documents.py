"""YAML files as plain values that remember their file and line."""

import codecs
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from pathlib import Path
from typing import Any

from ruamel.yaml.cyaml import CBaseLoader
from ruamel.yaml.error import YAMLError
from ruamel.yaml.events import CollectionEndEvent, CollectionStartEvent
from ruamel.yaml.nodes import MappingNode, ScalarNode

from adam.errors import DefinitionError, Problem
from adam.io.encodings import could_be_windows_1252
from adam.settings import KeyPath

MAX_BYTES = 5_000_000
MAX_DEPTH = 60
MAX_VALUES = 2_000_000
_WORDS = {"true": True, "false": False, "null": None, "~": None, "": None}


class Keys(dict[Any, Any]):
    """A mapping, with the place of each key."""

    def __init__(self, place: str) -> None:
        super().__init__()
        self.place = place
        self.places: dict[Any, str] = {}

    def put(self, key: Any, value: Any, place: str) -> None:
        self[key] = value
        self.places[key] = place


class Items(list[Any]):
    """A list, with the place of each item."""

    def __init__(self, place: str) -> None:
        super().__init__()
        self.place = place
        self.places: dict[Any, str] = {}

    def put(self, value: Any, place: str) -> None:
        self.places[len(self)] = place
        self.append(value)


@dataclass
class Budget:
    """Aliases and repetition can make a small file endless."""

    values: int = MAX_VALUES

    def spend(self, depth: int, place: str, size: int = 1) -> None:
        self.values -= size
        if depth > MAX_DEPTH:
            cause = f"This nests more than {MAX_DEPTH} deep. Does something refer to itself?"
            raise DefinitionError(Problem(cause, place))
        if self.values < 0:
            raise DefinitionError(Problem(f"This grows past {MAX_VALUES:,} values.", place))


def without_places(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: without_places(value) for key, value in node.items()}
    return [without_places(item) for item in node] if isinstance(node, list) else node


def locate(document: Keys, path: KeyPath) -> str:
    """The place of the deepest part of the path that the document has."""
    place, node = document.place, document
    for part in path:
        if isinstance(node, Keys | Items) and part in node.places:
            place, node = node.places[part], node[part]
    return place


def read_document(path: Path, name: str) -> Keys:
    """`name` is what messages call the file."""
    document: Keys = _copy(_parsed(_text(path, name), name), depth=2)
    return document


def _copy(node: Any, depth: int) -> Any:
    """Only the sections and their entries are ever added to or replaced."""
    if not (depth and isinstance(node, Keys | Items)):
        return node
    copied = type(node)(node.place)
    copied.places.update(node.places)
    if isinstance(copied, Keys) and isinstance(node, Keys):
        copied.update((key, _copy(value, depth - 1)) for key, value in node.items())
    elif isinstance(copied, Items):
        copied.extend(node)
    return copied


@lru_cache(maxsize=256)
def _parsed(text: str, name: str) -> Keys:
    """Under --watch all the files but one are as they were."""
    try:
        _refuse_deep_nesting(text, name)
        root = CBaseLoader(text).get_single_node()
    except YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        raise DefinitionError(
            Problem(
                f"This is not valid YAML: {getattr(error, 'problem', None) or error}.",
                f"{name}, line {mark.line + 1}" if mark else name,
                _remedy(text, mark.line if mark else 0),
            )
        ) from None
    if not isinstance(root, MappingNode):
        raise DefinitionError(Problem("A study file holds keys and values.", name))
    if "&" in text:  # an anchor
        Budget().spend(0, name, _size(root, {}))
    problems: list[Problem] = []
    document: Keys = _plain(root, name, 0, Budget(), problems)
    DefinitionError.raise_any(problems)
    return document


def _size(node: Any, known: dict[int, int]) -> int:
    """The values that aliases unfold to, counted without unfolding them."""
    if id(node) not in known:
        known[id(node)] = 1
        if not isinstance(node, ScalarNode):
            parts = chain(*node.value) if isinstance(node, MappingNode) else node.value
            known[id(node)] += sum(_size(part, known) for part in parts)
    return known[id(node)]


def _remedy(text: str, line: int) -> str:
    """YAML often stumbles one line after the fault."""
    near = "".join(text.splitlines()[max(line - 1, 0) : line + 1])
    if "\xa0" in near:
        return "This line or the one above has a no-break space. Type a plain space there."
    if re.search(r'"[^"]*\\', near):
        return "In double quotes a backslash is an escape. Write a path with / or in single quotes."
    return (
        "Indent with spaces, not tabs, and put quotes around a value that has ': ' in it "
        "or starts with a quote or a sign."
    )


def _refuse_deep_nesting(text: str, name: str) -> None:
    """The C composer recurses without a limit, so look at the flat stream of events first."""
    depth = 0
    for event in iter(CBaseLoader(text).get_event, None):
        depth += isinstance(event, CollectionStartEvent) - isinstance(event, CollectionEndEvent)
        if depth > MAX_DEPTH:
            raise DefinitionError(Problem(f"This nests more than {MAX_DEPTH} deep.", name))


def _text(path: Path, name: str) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise DefinitionError(Problem(f"Cannot read it: {error.strerror}.", name)) from None
    if len(raw) > MAX_BYTES:
        raise DefinitionError(Problem(f"A study file may have {MAX_BYTES:,} bytes.", name))
    try:
        return raw.decode(_encoding(raw))
    except UnicodeDecodeError as error:
        line = raw[: error.start].count(b"\n") + 1
        raise DefinitionError(
            Problem("This is not UTF-8.", f"{name}, line {line}", "Save the file as UTF-8.")
        ) from None


def _encoding(raw: bytes) -> str:
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    return "cp1252" if not raw.isascii() and could_be_windows_1252(raw) else "utf-8-sig"


def tell_guessed_encodings(files: Iterable[Path], say: Callable[[str], None]) -> None:
    for path in files:
        if path.suffix != ".py" and _encoding(raw := path.read_bytes()) == "cp1252":
            line = next(each for each in raw.splitlines() if not each.isascii())
            say(
                f"Note: {path.name} is not UTF-8 and was read as Windows-1252, as in "
                f"{line.decode('cp1252').strip()!r}. If that is wrong, save it as UTF-8."
            )


def _plain(node: Any, name: str, depth: int, budget: Budget, problems: list[Problem]) -> Any:
    def place_of(part: Any) -> str:
        return f"{name}, line {part.start_mark.line + 1}"

    budget.spend(depth, place_of(node))
    if isinstance(node, ScalarNode):
        return node.value if node.style else _unquoted(node.value)
    if not isinstance(node, MappingNode):
        items = Items(place_of(node))
        for item in node.value:
            items.put(_plain(item, name, depth + 1, budget, problems), place_of(item))
        return items
    keys = Keys(place_of(node))
    for key_node, value in node.value:
        key = _plain(key_node, name, depth + 1, budget, problems)
        key = "use" if key == "<<" else key
        if isinstance(key, Keys | Items):
            problems.append(Problem("A key must be a plain name.", place_of(key_node)))
        elif key in keys:
            cause = f"{key} is given twice; the first is at {keys.places[key]}."
            problems.append(Problem(cause, place_of(key_node), "Keep one."))
        else:
            keys.put(key, _plain(value, name, depth + 1, budget, problems), place_of(key_node))
    return keys


@lru_cache(maxsize=4096)
def _unquoted(text: str) -> str | float | None:
    """A number only if nothing written is lost: site 01 and table 2.10 stay text, as does NO."""
    if text.lower() in _WORDS and text != "NULL":
        return _WORDS[text.lower()]
    if re.fullmatch(r"-?(0|[1-9][0-9]{0,14})", text):
        return int(text)
    if re.fullmatch(r"-?[0-9]+\.[0-9]+", text) and repr(float(text)) == text:
        return float(text)
    return text
